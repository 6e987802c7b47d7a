//! The foreign predicates for subsumption, flattening, term partitions, inverse resolution and saturation.
//! `docs/operators.md` describes them.

mod induced;

use super::theory::{Purpose, read_program, read_program_clause, read_theory};
use crate::ffi::call::Call;
use crate::ffi::foreign::{Answers, Predicate, predicates};
use crate::generalise::{
    self, AbsorptionOptions, Absorptions, Covers, Definitions, Flattener, Identifications, Occurrences,
    Partition, Partitions, SaturationOptions, Style, Truncations,
};
use crate::logic::{self, Clause, Enumeration, Error, Resolvents, Result, Store, Substitution, Sym, TermId};
use induced::InducedWriter;
use std::rc::Rc;

pub const TABLE: &[Predicate] = predicates! {
    Semidet "theta_subsumes" "++" => theta_subsumes;
    Semidet "reduce_clause" "+-" => reduce_clause;
    Semidet "lgg" "++-" => lgg;
    Semidet "rlgg" "+++-" => rlgg;
    Nondet "resolvent" "++-" => resolvent;
    Semidet "flatten_clause" "+-" => flatten_clause;
    Semidet "flatten_clause" "+-+" => flatten_clause;
    Semidet "flatten_program" "+-" => flatten_program;
    Semidet "flatten_program" "+-+" => flatten_program;
    Semidet "unflatten" "+-" => |call| unflatten(call, &Definitions::default(), 1);
    Semidet "unflatten" "++-" => unflatten_with_definitions;
    Semidet "term_occurrences" "+-" => term_occurrences;
    Semidet "apply_term_mapping" "++-" => apply_term_mapping;
    Nondet "term_partition" "+-" => term_partition;
    Semidet "partition_clause" "++-" => partition_clause;
    Nondet "inverse_substitution" "+-" => inverse_substitution;
    Semidet "partition_geq" "+++" => partition_geq;
    Nondet "partition_cover" "++-" => partition_cover;
    Semidet "partition_join" "+++-" => partition_join;
    Nondet "absorb" "++-" => absorb;
    Nondet "absorb" "++-+" => absorb;
    Nondet "identify" "++-" => identify;
    Semidet "intra_construct" "++-" => |call| construct(call, generalise::intra_construct);
    Semidet "inter_construct" "++-" => |call| construct(call, generalise::inter_construct);
    Semidet "saturate" "++-" => saturate;
    Semidet "saturate" "++-+" => saturate;
    Nondet "truncation" "+-" => truncation;
};

/// Unifies argument `output` with each clause in turn, over new variables.
pub(super) fn clause_answers(clauses: impl Enumeration<Item = Clause> + 'static, output: usize) -> Answers {
    Answers::new(clauses, move |call, clause| call.unify_fresh_clause(output, &clause))
}

fn theta_subsumes(call: &mut Call) -> Result<bool> {
    let (general, specific) = (call.clause(0)?, call.clause(1)?);
    logic::subsumes(call.store(), &general, &specific)
}

fn reduce_clause(call: &mut Call) -> Result<bool> {
    let clause = call.clause(0)?;
    let reduced = logic::reduce(call.store(), &clause)?;
    call.unify_fresh_clause(1, &reduced)
}

fn lgg(call: &mut Call) -> Result<bool> {
    let (left, right) = (call.clause(0)?, call.clause(1)?);
    let general = generalise::lgg(call.store(), &left, &right)?;
    call.unify_fresh_clause(2, &general)
}

fn rlgg(call: &mut Call) -> Result<bool> {
    let (source, left, right) = (call.input(0), call.clause(1)?, call.clause(2)?);
    let examples = [&left.unqualified(call.store()), &right.unqualified(call.store())];
    let theory = read_theory(call.store(), source, &examples, Purpose::Saturation)?;
    let general = generalise::rlgg(call.store(), &theory, &left, &right)?;
    call.unify_fresh_clause(3, &general)
}

fn resolvent(call: &mut Call) -> Result<Answers> {
    Ok(clause_answers(Resolvents::new(call.clause(0)?, call.clause_apart(1)?), 2))
}

fn flatten_clause(call: &mut Call) -> Result<bool> {
    let term = call.input(0);
    let clause = read_program_clause(call.store(), term)?;
    flatten(call, &[clause], |_, flat| Ok(flat[0]))
}

fn flatten_program(call: &mut Call) -> Result<bool> {
    let theory = call.input(0);
    let clauses = read_program(call.store(), theory)?;
    flatten(call, &clauses, Store::list)
}

/// `assemble` makes the answer from the flat clauses.
fn flatten(
    call: &mut Call,
    clauses: &[Clause],
    assemble: fn(&mut Store, &[TermId]) -> Result<TermId>,
) -> Result<bool> {
    let options = call.options(2, &["style", "definitions"])?;
    let store = call.store();
    let style = options.get("style").map_or(Ok(Style::Equality), |style| read_style(store, style))?;
    let mut flattener = Flattener::new(store, style, clauses)?;
    let flat = clauses.iter().map(|clause| flattener.flatten(store, clause)?.to_term(store));
    let flat = flat.collect::<Result<Vec<_>>>()?;
    let flat = assemble(store, &flat)?;
    let Some(wanted) = options.get("definitions") else { return call.unify_shared(1, flat) };
    let definitions = Clause::theory_to_term(store, flattener.definitions())?;
    Ok(call.unify_shared(1, flat)? && call.unify_inside(wanted, definitions)?)
}

fn read_style(store: &Store, style: TermId) -> Result<Style> {
    let advice = "the styles are equality, shared, separate and linked";
    match store.expect_atom(style, "option style")? {
        "equality" => Ok(Style::Equality),
        "shared" => Ok(Style::Shared),
        "separate" => Ok(Style::Separate),
        "linked" => Ok(Style::Linked),
        _ => Err(Error::domain("flattening_style", style, advice)),
    }
}

fn unflatten_with_definitions(call: &mut Call) -> Result<bool> {
    let clauses = call.theory(1)?;
    let definitions = Definitions::new(call.store(), &clauses)?;
    unflatten(call, &definitions, 2)
}

fn unflatten(call: &mut Call, definitions: &Definitions, output: usize) -> Result<bool> {
    let flat = call.clause(0)?;
    let clause = generalise::unflatten(call.store(), &flat, definitions)?;
    clause.map_or(Ok(false), |clause| call.unify_fresh_clause(output, &clause))
}

fn occurrences(call: &mut Call) -> Result<Rc<Occurrences>> {
    let clause = call.clause(0)?;
    Occurrences::new(call.store(), clause).map(Rc::new)
}

fn partition(call: &mut Call, tree: &Occurrences, index: usize) -> Result<Partition> {
    let term = call.input(index);
    Partition::from_term(call.store(), tree, term)
}

fn unify_partition(
    call: &mut Call,
    output: usize,
    tree: &Occurrences,
    partition: &Partition,
) -> Result<bool> {
    let term = partition.to_term(call.store(), tree)?;
    call.unify_shared(output, term)
}

fn term_occurrences(call: &mut Call) -> Result<bool> {
    let pairs = occurrences(call)?.to_term(call.store())?;
    call.unify_shared(1, pairs)
}

fn apply_term_mapping(call: &mut Call) -> Result<bool> {
    let mapping = call.input(1);
    let mapped = occurrences(call)?.apply_mapping(call.store(), mapping)?;
    call.unify_fresh_clause(2, &mapped)
}

fn term_partition(call: &mut Call) -> Result<Answers> {
    let tree = occurrences(call)?;
    Ok(Answers::new(Partitions::new(tree.clone())?, move |call, found| {
        unify_partition(call, 1, &tree, &found)
    }))
}

fn partition_clause(call: &mut Call) -> Result<bool> {
    let tree = occurrences(call)?;
    let general = partition(call, &tree, 1)?.induce(call.store(), &tree)?;
    call.unify_fresh_clause(2, &general)
}

fn inverse_substitution(call: &mut Call) -> Result<Answers> {
    let mut writer = call.clause(0).and_then(|_| InducedWriter::new(call.raw(0)))?;
    Ok(Answers::new(Partitions::new(writer.tree())?, move |call, found| {
        call.raw(1).unify(writer.write(&found)?)
    }))
}

fn partition_geq(call: &mut Call) -> Result<bool> {
    let tree = occurrences(call)?;
    partition(call, &tree, 1)?.is_at_least(&partition(call, &tree, 2)?, &tree)
}

fn partition_cover(call: &mut Call) -> Result<Answers> {
    let tree = occurrences(call)?;
    let covers = Covers::new(tree.clone(), partition(call, &tree, 1)?)?;
    Ok(Answers::new(covers, move |call, higher| unify_partition(call, 2, &tree, &higher)))
}

fn partition_join(call: &mut Call) -> Result<bool> {
    let tree = occurrences(call)?;
    let supremum = partition(call, &tree, 1)?.join(&partition(call, &tree, 2)?, call.store(), &tree)?;
    unify_partition(call, 3, &tree, &supremum)
}

fn absorb(call: &mut Call) -> Result<Answers> {
    let names = ["substitution", "depth", "least_general", "linked", "drop", "exact", "order", "singletons"];
    let given = call.options(3, &names)?;
    let (clause, by) = (call.clause(0)?, call.clause(1)?);
    let store = call.store();
    let (by, substitution) = standardise_apart(store, &clause, &by, given.get("substitution"))?;
    let options = AbsorptionOptions {
        substitution,
        depth: given.natural(store, "depth")?,
        least_general: given.flag(store, "least_general")?,
        linked: given.flag(store, "linked")?,
        drop: given.flag(store, "drop")?,
        exact: given.flag(store, "exact")?,
        smallest_first: given.get("order").map_or(Ok(false), |order| is_smallest_first(store, order))?,
        without_singletons: given.get("singletons").is_some() && !given.flag(store, "singletons")?,
    };
    Ok(clause_answers(Absorptions::new(store, clause, by, options)?, 2))
}

fn is_smallest_first(store: &Store, order: TermId) -> Result<bool> {
    match store.expect_atom(order, "option order")? {
        "smallest" => Ok(true),
        "least_general" => Ok(false),
        _ => Err(Error::domain("absorption_order", order, "the orders are least_general and smallest")),
    }
}

/// Renames the variables that `by` shares with `clause`, and reads a list of `Var = Term` for the result.
/// A shared variable is `by`'s on the left of an equation, and the clause's on the right.
fn standardise_apart(
    store: &mut Store,
    clause: &Clause,
    by: &Clause,
    equations: Option<TermId>,
) -> Result<(Clause, Substitution)> {
    let (mut renaming, mut theta) = (Substitution::default(), Substitution::default());
    let taken = store.variable_set(&clause.literals())?;
    for variable in store.variables(&by.literals())? {
        renaming.bind(variable, if taken.contains(&variable) { store.fresh_var() } else { variable });
    }
    for equation in equations.map_or(Ok(Vec::new()), |list| store.expect_list(list, "option substitution"))? {
        let (variable, term) =
            store.expect_infix(equation, Sym::EQUALS, "a binding of option substitution")?;
        let wrong = |why| Error::domain("binding", equation, why);
        let foreign = || wrong("its left side must be a variable of the clause to absorb");
        let variable = renaming.get(variable).ok_or_else(foreign)?;
        if !theta.matches(store, variable, term)? {
            return Err(wrong("the substitution gives this variable two values"));
        }
    }
    Ok((by.with_literals(renaming.apply(store, &by.literals())?), theta))
}

fn identify(call: &mut Call) -> Result<Answers> {
    let (clause, by) = (call.clause(0)?, call.clause_apart(1)?);
    Ok(clause_answers(Identifications::new(call.store(), clause, by)?, 2))
}

type Construction = fn(&mut Store, &[Clause], TermId) -> Result<Option<Vec<Clause>>>;

fn construct(call: &mut Call, operator: Construction) -> Result<bool> {
    let (source, name, store) = (call.input(0), call.input(1), call.store());
    let clauses = read_program(store, source)?;
    let clauses = clauses.iter().map(|clause| clause.renamed(store)).collect::<Result<Vec<_>>>()?;
    let Some(theory) = operator(call.store(), &clauses, name)? else { return Ok(false) };
    let theory = Clause::theory_to_term(call.store(), &theory)?;
    call.unify_fresh(2, theory)
}

fn saturate(call: &mut Call) -> Result<bool> {
    let (source, example) = (call.input(0), call.clause(1)?);
    let options = call.options(3, &["depth", "layers", "instances", "derivations"])?;
    let store = call.store();
    let reach = SaturationOptions {
        depth: options.natural(store, "depth")?,
        layers: options.natural(store, "layers")?.unwrap_or(0),
        instances: options.flag(store, "instances")?,
        more_terms: &[],
    };
    let purpose = if reach.instances { Purpose::Instances } else { Purpose::Saturation };
    let theory = read_theory(store, source, &[&example.unqualified(store)], purpose)?;
    let saturation = generalise::saturate(store, &theory, &example, reach)?;
    let clause = saturation.clause.to_term(store)?;
    let Some(wanted) = options.get("derivations") else { return call.unify_shared(2, clause) };
    let edge = |(literal, premises): (_, Vec<_>)| store.list(&premises).map(|list| store.pair(literal, list));
    let edges = saturation.derivations.into_iter().map(edge).collect::<Result<Vec<_>>>()?;
    let graph = store.list(&edges)?;
    Ok(call.unify_shared(2, clause)? && call.unify_inside(wanted, graph)?)
}

fn truncation(call: &mut Call) -> Result<Answers> {
    let clause = call.clause(0)?;
    Ok(clause_answers(Truncations::new(call.store(), clause)?, 1))
}
