//! Bottom sets: the negation of what a theory and a negated example say together.

use super::herbrand::{Model, atoms};
use super::{Bounds, Terms};
use crate::logic::{Clause, Result, Skolems, Store, TermId, poll};
use rustc_hash::FxHashMap;

/// How many times more memory an atom takes in a bottom set than in a model, since it is also held in the
/// store.
const CLAUSE_WEIGHT: usize = 6;

/// A theory with the negation of an example added.
pub(super) struct NegatedExample {
    pub clauses: Vec<Clause>,
    pub example: Clause,
    pub skolems: Skolems,
    /// The caller's bounds, raised if need be to admit the example's own terms.
    pub bounds: Bounds,
}

impl NegatedExample {
    pub fn new(store: &mut Store, theory: &[Clause], example: &Clause, mut bounds: Bounds) -> Result<Self> {
        let (example, skolems) = example.skolemised(store)?;
        if let Terms::ToDepth(depth) = &mut bounds.terms {
            let deepest = example.literals().iter().map(|&literal| store.depth(literal) as usize).max();
            *depth = deepest.unwrap_or(0).saturating_sub(1).max(*depth);
        }
        let goals = example.heads.iter().map(|&head| Clause::new(vec![], vec![head]));
        let facts = example.body.iter().map(|&literal| Clause::new(vec![literal], vec![]));
        let clauses = goals.chain(facts).chain(theory.iter().cloned()).collect();
        Ok(Self { clauses, example, skolems, bounds })
    }

    /// Bounds the universe to the ground terms that the clauses have.
    pub fn restrict_to_own_terms(&mut self, store: &Store) -> Result<()> {
        let literals = self.clauses.iter().flat_map(Clause::literals);
        let arguments: Vec<TermId> = literals.flat_map(|literal| store.args(literal)).copied().collect();
        let ground = store.subterms(&arguments)?.into_iter().filter(|&term| store.is_ground(term));
        self.bounds.terms = Terms::Among(ground.collect());
        Ok(())
    }

    /// `None` if the theory entails the example.
    pub fn model(&self, store: &mut Store) -> Result<Option<Model>> {
        Model::least(store, &self.clauses, self.bounds.clone())
    }
}

/// Muggleton's enlarged bottom set: the least model as the body, and the rest of the base as the heads.
pub fn bottom_set(
    store: &mut Store,
    theory: &[Clause],
    example: &Clause,
    bounds: Bounds,
) -> Result<Option<Clause>> {
    let negated = NegatedExample::new(store, theory, example, bounds)?;
    let Some(mut model) = negated.model(store)? else { return Ok(None) };
    let absent = model.complement(store, CLAUSE_WEIGHT)?;
    let bottom = Clause { heads: atoms(store, &absent)?, body: atoms(store, &model.into_extensions())? };
    negated.skolems.restore(store, bottom).map(Some)
}

/// Definite clauses, each of which entails the example when added to the theory. Every body is the least
/// model, and each head is an atom whose negation follows from the theory and the negated example.
pub fn explained_clauses(
    store: &mut Store,
    theory: &[Clause],
    example: &Clause,
    bounds: Bounds,
) -> Result<Vec<Clause>> {
    let mut negated = NegatedExample::new(store, theory, example, bounds)?;
    let Some(model) = negated.model(store)? else { return Ok(Vec::new()) };
    let body = atoms(store, &model.into_extensions())?;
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
    for clause in negated.clauses.clone() {
        for (position, &literal) in clause.body.iter().enumerate() {
            poll()?;
            let mut premises: Vec<_> = clause.heads.iter().map(|&head| denial(store, head)).collect();
            premises.extend(clause.body[..position].iter().chain(&clause.body[position + 1..]));
            negated.clauses.push(Clause { heads: vec![denial(store, literal)], body: premises });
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
