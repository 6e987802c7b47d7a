//! Bottom sets: the negation of what a theory and a negated example say together.

use super::herbrand::{Model, atoms};
use super::{Bounds, Terms};
use crate::logic::{Clause, Result, Skolems, Store, TermId, poll};
use rustc_hash::FxHashMap;

/// An atom of a bottom set is also held in the store, which takes this many times its size in a list.
const CLAUSE_WEIGHT: usize = 6;

/// A theory with the negation of an example added.
pub(super) struct Refutand {
    pub clauses: Vec<Clause>,
    pub example: Clause,
    pub skolems: Skolems,
    /// Deep enough for the example's own terms.
    pub bounds: Bounds,
}

impl Refutand {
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
    pub fn keep_to_its_terms(&mut self, store: &Store) -> Result<()> {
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
    let refutand = Refutand::new(store, theory, example, bounds)?;
    let Some(mut model) = refutand.model(store)? else { return Ok(None) };
    let absent = model.complement(store, CLAUSE_WEIGHT)?;
    let bottom = Clause { heads: atoms(store, &absent)?, body: atoms(store, &model.into_extensions())? };
    refutand.skolems.restore(store, bottom).map(Some)
}

/// Definite clauses, any one of which gives the example when added to the theory. The body is the least
/// model, and the head is an atom that the theory and the negated example deny.
pub fn explained_clauses(
    store: &mut Store,
    theory: &[Clause],
    example: &Clause,
    bounds: Bounds,
) -> Result<Vec<Clause>> {
    let mut refutand = Refutand::new(store, theory, example, bounds)?;
    let Some(model) = refutand.model(store)? else { return Ok(Vec::new()) };
    let body = atoms(store, &model.into_extensions())?;
    // `h :- b, others` denies b when h is denied and the others hold. Each predicate gets a twin for denial.
    let (mut twins, mut originals) = (FxHashMap::default(), FxHashMap::default());
    let mut denial = |store: &mut Store, literal: TermId| {
        let predicate = store.functor(literal).expect("a literal is callable");
        let twin = *twins.entry(predicate).or_insert_with(|| store.twin(predicate));
        originals.insert(twin, predicate);
        let args = store.args(literal).to_vec();
        store.build(twin, &args)
    };
    for clause in refutand.clauses.clone() {
        for (position, &literal) in clause.body.iter().enumerate() {
            poll()?;
            let mut premises: Vec<_> = clause.heads.iter().map(|&head| denial(store, head)).collect();
            premises.extend(clause.body[..position].iter().chain(&clause.body[position + 1..]));
            refutand.clauses.push(Clause { heads: vec![denial(store, literal)], body: premises });
        }
    }
    let mut denied = refutand.model(store)?.map_or_else(Vec::new, Model::into_extensions);
    denied.retain(|(twin, ..)| originals.contains_key(twin));
    denied.iter_mut().for_each(|(twin, ..)| *twin = originals[twin]);
    let mut heads = atoms(store, &denied)?;
    heads.sort_by_key(|head| !refutand.example.heads.contains(head));
    let mut clauses = Vec::new();
    for head in heads {
        refutand
            .bounds
            .check((clauses.len() + 1) * body.len() * refutand.bounds.row_cost(32, true), "saturation")?;
        clauses.push(refutand.skolems.restore(store, Clause { heads: vec![head], body: body.clone() })?);
    }
    Ok(clauses)
}
