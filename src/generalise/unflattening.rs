//! Unflattening: resolves away the equalities and the flattening predicates in the body of a clause.

use crate::logic::{
    Clause, Error, Functor, Result, Store, Substitution, Sym, TermId, View, are_variants, poll,
};
use rustc_hash::FxHashMap;

/// The one atom that defines each flattening predicate.
#[derive(Default)]
pub struct Definitions(FxHashMap<Functor, TermId>);

impl Definitions {
    /// Takes `f_p(X, f(X))`, and also `f_p(X, Y) :- Y = f(X)`.
    pub fn new(store: &mut Store, clauses: &[Clause]) -> Result<Self> {
        let mut atoms = FxHashMap::default();
        for clause in clauses {
            let unit = unflatten(store, clause, &Self::default())?.filter(|unit| unit.body.is_empty());
            let why = match unit.as_ref().map(|unit| (unit, &unit.heads[..])) {
                Some((unit, &[atom])) => {
                    let first = *atoms.entry(store.predicate(atom)).or_insert(atom);
                    if are_variants(store, &Clause::fact(first), unit)? {
                        continue;
                    }
                    "a flattening predicate has two different definitions"
                }
                _ => "a flattening predicate is defined by one head, and at most equalities that hold",
            };
            return Err(Error::domain("flattening_definition", clause.to_term(store)?, why));
        }
        Ok(Self(atoms))
    }
}

/// `None` if the literals to resolve have no unifier, which makes the clause a tautology.
pub fn unflatten(store: &mut Store, flat: &Clause, definitions: &Definitions) -> Result<Option<Clause>> {
    Ok(resolve_away(store, flat, definitions)?.map(|(clause, _)| clause))
}

/// As [`unflatten`], and also gives the unifier, which has the value of each variable of `flat`.
pub(super) fn resolve_away(
    store: &mut Store,
    flat: &Clause,
    definitions: &Definitions,
) -> Result<Option<(Clause, Substitution)>> {
    let (mut lefts, mut rights) = (Vec::new(), Vec::new());
    let mut rest = Clause { heads: flat.heads.clone(), body: Vec::new() };
    for &literal in &flat.body {
        poll()?;
        if let View::Compound(Sym::EQUALS, &[left, right]) = store.view(literal) {
            // Binding the newer variable to the older keeps the chains of bindings short.
            lefts.push(left.max(right));
            rights.push(left.min(right));
        } else if let Some(&atom) = definitions.0.get(&store.predicate(literal)) {
            lefts.extend(store.renamed(&[atom])?);
            rights.push(literal);
        } else {
            rest.body.push(literal);
        }
    }
    let Some(unifier) = Substitution::unifier_of_lists(store, &lefts, &rights)? else {
        return Ok(None);
    };
    Ok(Some((rest.with_literals(unifier.resolve(store, &rest.literals())?), unifier)))
}
