//! Bottom sets: the negation of what a theory and a negated example say together.

use super::herbrand::{Model, atoms};
use super::universe::{Bounds, Terms, infinite_universe};
use crate::logic::{Clause, Error, Result, Skolems, Store, TermId, Theory, poll};
use rustc_hash::FxHashMap;

/// How many times more memory an atom takes in a bottom set than in a model, since it is also held in the
/// store.
const CLAUSE_WEIGHT: usize = 6;

/// A theory with the negation of an example added.
pub(super) struct NegatedExample {
    pub theory: Theory,
    /// Skolemised, and without its tests.
    pub example: Clause,
    /// The comparisons and negations in the example's body. They are not atoms of the model.
    pub tests: Vec<TermId>,
    pub skolems: Skolems,
    /// The caller's bounds, raised if need be to admit the example's own terms.
    pub bounds: Bounds,
}

impl NegatedExample {
    pub fn new(store: &mut Store, theory: &Theory, example: &Clause, mut bounds: Bounds) -> Result<Self> {
        let (mut example, skolems) = example.skolemised(store)?;
        if !example.body.is_empty() {
            theory.calls.assume(store, &example.body)?;
        }
        let tests = example
            .body
            .extract_if(.., |literal| store.is_comparison(*literal) || store.is_negation(*literal));
        let tests = tests.collect();
        if let Terms::ToDepth(depth) = &mut bounds.terms {
            let deepest = example.literals().iter().map(|&literal| store.depth(literal) as usize).max();
            *depth = deepest.unwrap_or(0).saturating_sub(1).max(*depth);
        }
        let goals = example.heads.iter().map(|&head| Clause::new(vec![], vec![head]));
        let facts = example.body.iter().map(|&literal| Clause::new(vec![literal], vec![]));
        let clauses = goals.chain(facts).chain(theory.clauses.iter().cloned()).collect();
        Ok(Self { theory: Theory { clauses, calls: theory.calls.clone() }, example, tests, skolems, bounds })
    }

    /// Refuses an example whose predicate Prolog runs, since Prolog would not see a hypothesis for it.
    pub fn check_learnable(&self, store: &mut Store) -> Result<()> {
        let is_fixed = |head: &&TermId| self.theory.calls.depend_on(store.predicate(**head));
        let Some(&head) = self.example.heads.iter().find(is_fixed) else { return Ok(()) };
        let why = "no clause can be added to this predicate, because Prolog runs it: it is negated in the theory, \
                   or has a cut or an input that only a built-in uses";
        let predicate = store.predicate(head);
        let indicator = [store.constant(predicate.name), store.integer(predicate.arity.into())];
        Err(Error::domain("open_predicate", store.named("/", &indicator), why))
    }

    /// `None` if the theory entails the example.
    pub fn model(&self, store: &mut Store) -> Result<Option<Model>> {
        Model::least(store, &self.theory, self.bounds.clone())
    }
}

/// Muggleton's enlarged bottom set: the least model as the body, and the rest of the base as the heads.
pub fn bottom_set(
    store: &mut Store,
    theory: &Theory,
    example: &Clause,
    bounds: Bounds,
) -> Result<Option<Clause>> {
    let negated = NegatedExample::new(store, theory, example, bounds)?;
    let Some(mut model) = negated.model(store)? else { return Ok(None) };
    let absent = model.complement(store, CLAUSE_WEIGHT)?;
    let body = [atoms(store, &model.into_extensions())?, negated.tests].concat();
    let bottom = Clause { heads: atoms(store, &absent)?, body };
    negated.skolems.restore(store, bottom).map(Some)
}

/// Groups of definite clauses, each of which entails the example when added to the theory. If the model is
/// infinite, they are about the written terms only, and come with the error to raise after them.
pub fn explained_clauses(
    store: &mut Store,
    theory: &Theory,
    example: &Clause,
    mut bounds: Bounds,
) -> Result<(Vec<Vec<Clause>>, Option<Error>)> {
    let mut error = None;
    if !matches!(bounds.terms, Terms::Written) {
        match saturated_denials(store, theory, example, bounds.clone()) {
            Err(Error::Resource { resource: "depth" | "steps", .. })
                if matches!(bounds.terms, Terms::All) => {}
            finite => return Ok((vec![finite?], None)),
        }
        (bounds.terms, error) = (Terms::Written, Some(infinite_universe()));
    }
    let clauses = saturated_denials(store, theory, example, bounds)?;
    // A fact with variables has many instances. Recursion on just one of them is much quicker to find.
    let mut linear = Vec::new();
    for clause in &clauses {
        let recursive = clause.recursive_literals(store);
        for &kept in recursive.iter().filter(|_| recursive.len() > 1) {
            poll()?;
            let is_kept = |position: &usize| *position == kept || recursive.binary_search(position).is_err();
            let body = (0..clause.body.len()).filter(is_kept).map(|position| clause.body[position]).collect();
            linear.push(Clause { heads: clause.heads.clone(), body });
        }
    }
    Ok((vec![linear, clauses], error))
}

/// Every body is the least model, and each head is an atom whose negation follows from the theory and the
/// negated example.
fn saturated_denials(
    store: &mut Store,
    theory: &Theory,
    example: &Clause,
    bounds: Bounds,
) -> Result<Vec<Clause>> {
    let mut negated = NegatedExample::new(store, theory, example, bounds)?;
    let Some(model) = negated.model(store)? else { return Ok(Vec::new()) };
    negated.check_learnable(store)?;
    let body = [atoms(store, &model.into_extensions())?, negated.tests.clone()].concat();
    // By `h :- b, others`, b is false if h is false and the others hold. A new predicate for each old one
    // holds its false atoms.
    let (mut renamed, mut originals) = (FxHashMap::default(), FxHashMap::default());
    let mut denial = |store: &mut Store, literal: TermId| {
        let predicate = store.predicate(literal);
        let fresh = *renamed.entry(predicate).or_insert_with(|| store.fresh_functor(predicate));
        originals.insert(fresh, predicate);
        let args = store.args(literal).to_vec();
        store.build(fresh, &args)
    };
    for clause in negated.theory.clauses.clone() {
        for (position, &literal) in clause.body.iter().enumerate() {
            poll()?;
            let predicate = store.predicate(literal);
            if theory.calls.inputs(predicate).is_some() || theory.calls.depend_on(predicate) {
                continue;
            }
            let mut premises: Vec<_> = clause.heads.iter().map(|&head| denial(store, head)).collect();
            premises.extend(clause.body[..position].iter().chain(&clause.body[position + 1..]));
            negated.theory.clauses.push(Clause { heads: vec![denial(store, literal)], body: premises });
        }
    }
    let mut denied = negated.model(store)?.map_or_else(Vec::new, Model::into_extensions);
    denied.retain(|(fresh, ..)| originals.contains_key(fresh));
    denied.iter_mut().for_each(|(fresh, ..)| *fresh = originals[fresh]);
    let mut heads = atoms(store, &denied)?;
    heads.sort_by_key(|head| !negated.example.heads.contains(head));
    let mut clauses = Vec::new();
    for head in heads {
        negated
            .bounds
            .check((clauses.len() + 1) * body.len() * negated.bounds.row_cost(32, true), "saturation")?;
        clauses.push(negated.skolems.restore(store, Clause { heads: vec![head], body: body.clone() })?);
    }
    Ok(clauses)
}
