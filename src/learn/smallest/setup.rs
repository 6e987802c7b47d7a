//! Makes a [`Task`] from the terms that Prolog gives, and writes programs as terms for Prolog.

use super::answers::Answers;
use super::bias::{
    Bias, Bounds, Head, Learned, MAX_CHOICES, MAX_PLACES, MAX_VARIABLES, Places, Signature, first_variables,
};
use super::comparison::Comparison;
use super::task::{ERRORS_FIRST, Example, Program, Task};
use super::template::Template;
use crate::learn::constraints::{Clause, Constraints, Literal, place_type};
use crate::learn::pattern::{Shapes, instantiate};
use crate::learn::{Engine, Host};
use crate::logic::{Error, Functor, Result, Store, Sym, TermId};
use crate::model::Relation;
use rustc_hash::FxHashMap;

/// The most predicates that one program invents.
const MAX_INVENTED: usize = 3;

/// The arguments of a search. `methods/smallest/signatures.pl` makes the terms, and says how a signature is
/// written.
pub struct Input {
    /// A list of `Signature-BodyNumbers`, where the body signatures are numbered from 0.
    pub heads: TermId,
    /// A list of signatures.
    pub bodies: TermId,
    /// For each target that has clauses in the background, `Learned-Background-Facts`: the numbers of two signatures,
    /// and the list of the target's facts.
    pub given: TermId,
    pub constraints: TermId,
    /// The names for invented predicates, in order. With none, nothing is invented.
    pub invented_names: TermId,
    /// The same, for predicates that are invented to be negated.
    pub negated_names: TermId,
    pub positives: Vec<TermId>,
    pub negatives: Vec<TermId>,
    pub bounds: Bounds,
    pub is_noisy: bool,
    pub may_cover_negatives: bool,
    /// Set for a short search that wants only a program without errors, to the work that it may do.
    pub trial_work: Option<usize>,
}

pub fn task(host: &mut dyn Host, engine: &mut Engine, input: Input) -> Result<Task> {
    let (store, shapes, mut targets) = (host.store(), &mut engine.shapes, Vec::new());
    let (mut signatures, mut heads) = (Vec::new(), Vec::new());
    let (head_terms, bodies) =
        (store.expect_list(input.heads, "the heads")?, store.expect_list(input.bodies, "the bodies")?);
    let body_number = |store: &Store, term| {
        Ok((head_terms.len() + store.expect_index(term, bodies.len(), "a body signature")?) as u32)
    };
    for &pair in &head_terms {
        let (head, body) = store.expect_infix(pair, Sym::MINUS, "a head")?;
        let body =
            store.expect_list(body, "the body signatures")?.into_iter().map(|term| body_number(store, term));
        let mut body = body.collect::<Result<Vec<u32>>>()?;
        body.sort_unstable();
        heads.push(Head { signature: signatures.len() as u32, body });
        signatures.push(signature(store, shapes, &mut targets, head, true)?);
    }
    for &body in &bodies {
        signatures.push(signature(store, shapes, &mut targets, body, false)?);
    }
    let mut given_facts = Vec::new();
    let given_pair = |given| {
        let (pair, facts) = store.expect_infix(given, Sym::MINUS, "a given definition")?;
        given_facts.extend(store.expect_list(facts, "the given facts")?);
        let (head, body) = store.expect_infix(pair, Sym::MINUS, "a given definition")?;
        let (head, body) = (body_number(store, head)?, body_number(store, body)?);
        let is_alike = signatures[head as usize].shape == signatures[body as usize].shape;
        is_alike
            .then_some((head, body))
            .ok_or_else(|| Error::domain("signatures", pair, "their templates differ"))
    };
    let given = store
        .expect_list(input.given, "the given definitions")?
        .into_iter()
        .map(given_pair)
        .collect::<Result<_>>()?;
    let bounds = Bounds {
        max_vars: input.bounds.max_vars.min(MAX_VARIABLES),
        max_joined_vars: input.bounds.max_joined_vars.min(MAX_VARIABLES),
        ..input.bounds
    };
    let mut names = store.expect_list(input.invented_names, "the names of invented predicates")?;
    names.truncate(MAX_INVENTED);
    let inventions = add_inventions(store, shapes, &mut signatures, &names, targets.len(), bounds.max_vars)?;
    let mut names = store.expect_list(input.negated_names, "the names of negated predicates")?;
    names.truncate(MAX_INVENTED);
    let negations = add_negations(store, shapes, &mut signatures, &names, targets.len(), bounds.max_vars)?;
    let described = signatures.iter().map(|signature| (shapes.term(signature.shape), &signature.types[..]));
    let constraints = Constraints::new(store, input.constraints, described)?;
    let has_variables = input.positives.iter().chain(&input.negatives).any(|&atom| !store.is_ground(atom));
    let mut example = |&atom: &TermId| {
        let target = targets.iter().position(|&target| Some(target) == store.functor(atom));
        Ok(Example { atom: with_placeholders(store, atom)?, target: target.unwrap_or(usize::MAX) })
    };
    let positives = input.positives.iter().map(&mut example).collect::<Result<Vec<_>>>()?;
    let negatives = input.negatives.iter().map(&mut example).collect::<Result<Vec<_>>>()?;
    let answers = Answers::new(host, engine, &signatures, &given_facts, has_variables)?;
    let error_cost = if input.is_noisy { 1 } else { ERRORS_FIRST };
    if bounds.allow_singletons && bounds.max_constants >= MAX_CHOICES && !constraints.looks_at_literals() {
        heads.iter_mut().for_each(|head| drop_synonyms(&mut head.body, &signatures, &answers, engine));
    }
    Ok(Task {
        bias: Bias {
            signatures,
            heads,
            inventions,
            negations,
            given,
            bounds,
            constraints,
            is_finite: answers.is_finite(),
        },
        answers,
        positive_atoms: input.positives.into_iter().collect(),
        best: Program { errors: positives.len(), ..Program::default() },
        best_cost: positives.len() * error_cost,
        positives,
        negatives,
        error_cost,
        may_cover_negatives: input.may_cover_negatives,
        threads: engine.threads,
        proposals: Vec::new(),
        size_reached: 0,
    })
}

/// The search works on ground terms. A placeholder is a variable again whenever it is passed to Prolog; see
/// `prove/placeholders.pl`. What one literal binds it to is lost for the next, so Prolog has the last word on a program.
fn with_placeholders(store: &mut Store, atom: TermId) -> Result<TermId> {
    if store.is_ground(atom) {
        return Ok(atom);
    }
    let variables = store.variables(&[atom])?;
    let placeholder = |variable: &TermId| {
        let number = store.integer(variable.index() as i64);
        store.named("$unbound", &[number])
    };
    let placeholders = Vec::from_iter(variables.iter().map(placeholder));
    instantiate(store, atom, &variables, &placeholders)
}

/// Of the signatures that have the same places and the same facts, keeps the first.
///
/// Pruning: a clause with one of the others covers the same examples with the first in its place. That clause
/// is allowed too, unless a recall, a bound on constants or a constraint counts literals, or two literals become one and leave a
/// singleton.
fn drop_synonyms(body: &mut Vec<u32>, signatures: &[Signature], answers: &Answers, engine: &Engine) {
    let mut kept: FxHashMap<_, Vec<&Relation>> = FxHashMap::default();
    body.retain(|&number| {
        let signature = &signatures[number as usize];
        let Some(facts) = answers.facts(engine, number).filter(|_| signature.recall >= MAX_VARIABLES) else {
            return true;
        };
        let rows = || (0..facts.len()).map(|row| facts.row(row));
        let digest = rows().flatten().fold(0, |sum: usize, term| sum.wrapping_add(term.index()));
        let alike = kept
            .entry((&signature.types, signature.inputs, signature.outputs, facts.len(), digest))
            .or_default();
        let is_new = !alike.iter().any(|other| rows().all(|row| other.contains(row)));
        alike.extend(is_new.then_some(facts));
        is_new
    });
}

/// Reads one signature. A learned predicate that is not yet among `targets` is added to them.
fn signature(
    store: &mut Store,
    shapes: &mut Shapes,
    targets: &mut Vec<Functor>,
    term: TermId,
    is_head: bool,
) -> Result<Signature> {
    let malformed = || Error::domain("signature", term, "expected signature(Template, Places, Recall, Kind)");
    let &[template, places, recall, kind] = store.args(term) else { return Err(malformed()) };
    let (places, functor) =
        (store.expect_list(places, "the places")?, store.functor(template).ok_or_else(malformed)?);
    let (shape, variables) = shapes.of(store, template)?;
    if variables.len() != places.len() {
        return Err(malformed());
    } else if places.len() > MAX_PLACES {
        return Err(Error::resource(
            "places",
            format!("method(smallest) takes modes with at most {MAX_PLACES} places"),
        ));
    }
    let kind_name = store.functor(kind).and_then(|functor| store.text(functor.name)).ok_or_else(malformed)?;
    let comparison = (kind_name == "threshold").then(|| Comparison::read(store, kind)).transpose()?;
    let (is_learned, name) = (kind_name == "learned", store.text(functor.name).unwrap_or_default());
    let goal = if let ("\\+" | "not", &[goal]) = (name, store.args(template)) { goal } else { template };
    let mut signature = Signature {
        recall: store.expect_natural(recall, "the recall")?,
        is_relation: kind_name == "relation",
        is_negated: kind_name == "negated",
        is_linear: kind_name == "linear",
        comparison,
        operations: if name == "is" {
            operations(store, template)
        } else {
            usize::from(comparison.is_some())
        },
        constants: store.args(goal).iter().copied().filter(|&argument| store.is_ground(argument)).collect(),
        ..Signature::new(shape, Default::default())
    };
    for (number, &place) in places.iter().enumerate() {
        let direction = store.functor(place).and_then(|functor| store.text(functor.name));
        signature.inputs |= Places::from(direction == Some("+")) << number;
        signature.outputs |= Places::from(direction == Some("-")) << number;
        signature.open |= Places::from(direction == Some("#")) << number;
        let &kind = store.args(place).first().ok_or_else(malformed)?;
        signature.types.push(place_type(store, kind));
    }
    if is_head || is_learned {
        let number = targets.iter().position(|&target| target == functor).unwrap_or(targets.len());
        targets.extend((number == targets.len()).then_some(functor));
        signature.learned = Some(Learned {
            number,
            template: Template::new(store, template, &variables),
            is_invented: false,
        });
    }
    Ok(signature)
}

/// The number of operators in `Z is Expression`.
fn operations(store: &Store, goal: TermId) -> usize {
    let (mut count, mut pending) = (0, store.args(goal).to_vec());
    while let Some(term) = pending.pop() {
        count += usize::from(!store.args(term).is_empty());
        pending.extend(store.args(term));
    }
    count
}

/// The signature of an invented predicate without directions.
fn invented(
    store: &mut Store,
    shapes: &mut Shapes,
    name: TermId,
    number: usize,
    arity: usize,
) -> Result<Signature> {
    let (name, variables) =
        (store.expect_atom(name, "a name")?.to_owned(), shapes.variables(store, arity).to_vec());
    let atom = store.named(&name, &variables);
    let learned =
        Some(Learned { number, template: Template::new(store, atom, &variables), is_invented: true });
    Ok(Signature { learned, ..Signature::new(shapes.intern(atom, arity), vec![None; arity].into()) })
}

/// Adds the signatures of [`Bias::negations`]. Every argument of such a predicate is an input.
fn add_negations(
    store: &mut Store,
    shapes: &mut Shapes,
    signatures: &mut Vec<Signature>,
    names: &[TermId],
    first_number: usize,
    max_vars: usize,
) -> Result<Vec<Vec<(u32, u32)>>> {
    let mut negations = vec![Vec::new(); names.len()];
    for (number, &name) in names.iter().enumerate() {
        for arity in 1..=max_vars.min(MAX_PLACES) {
            let inputs = first_variables(arity) as Places;
            let head = Signature { inputs, ..invented(store, shapes, name, first_number + number, arity)? };
            let negation = store.named("\\+", &[shapes.term(head.shape)]);
            let call = Signature { shape: shapes.intern(negation, arity), is_negated: true, ..head.clone() };
            negations[number].push((signatures.len() as u32, signatures.len() as u32 + 1));
            signatures.extend([head, call]);
        }
    }
    Ok(negations)
}

/// Adds the signatures of invented predicates, and gives their numbers for each name. An invented predicate
/// may have any arity up to the largest in the bias. Where the bias has directions, its inputs come first,
/// and it has at least one.
fn add_inventions(
    store: &mut Store,
    shapes: &mut Shapes,
    signatures: &mut Vec<Signature>,
    names: &[TermId],
    first_number: usize,
    max_vars: usize,
) -> Result<Vec<Vec<u32>>> {
    let max_arity = signatures.iter().map(|signature| signature.types.len()).max().unwrap_or(0).min(max_vars);
    let is_directed = signatures.iter().any(|signature| signature.inputs | signature.outputs != 0);
    let mut inventions = Vec::new();
    for (number, &name) in (first_number..).zip(names) {
        let first = signatures.len() as u32;
        for arity in 1..=max_arity {
            let (undirected, all) =
                (invented(store, shapes, name, number, arity)?, first_variables(arity) as Places);
            let directed = (1..=arity)
                .map(|count| first_variables(count) as Places)
                .map(|inputs| (inputs, all & !inputs));
            for (inputs, outputs) in if is_directed { directed.collect() } else { vec![(0, 0)] } {
                signatures.push(Signature { inputs, outputs, ..undirected.clone() });
            }
        }
        inventions.push((first..signatures.len() as u32).collect());
    }
    Ok(inventions)
}

/// Writes a program as a list of `Head-Goals`.
pub fn program_term(task: &Task, store: &mut Store, program: &[Clause]) -> Result<TermId> {
    let mut clauses = Vec::new();
    for clause in program {
        let count = task.bias.types(clause).map_or(0, |types| types.len());
        let variables = Vec::from_iter((0..count).map(|_| store.fresh_var()));
        let mut atom = |literal: &Literal| {
            let values =
                Vec::from_iter(literal.variables.iter().map(|&variable| variables[usize::from(variable)]));
            let atom = task.answers.shapes().instance(store, task.bias.signature(literal).shape, &values)?;
            // The shape of `A >= 4.5` is `>=(A)`.
            let operator = store.functor(atom).filter(|_| literal.threshold != TermId::NONE);
            Ok(operator
                .map_or(atom, |operator| store.compound(operator.name, &[values[0], literal.threshold])))
        };
        let (head, goals) =
            (atom(&clause.head)?, clause.body.iter().map(&mut atom).collect::<Result<Vec<_>>>()?);
        let goals = store.list(&goals)?;
        clauses.push(store.pair(head, goals));
    }
    store.list(&clauses)
}
