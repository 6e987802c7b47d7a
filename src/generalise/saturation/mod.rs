//! Rouveirol's saturation: adds to the body of an example what follows from it under a theory.
//!
//! Rouveirol flattens the clauses first. A rule then fires only if the example has a flattening literal for each
//! term in the rule's head, which keeps the result finite. The same effect is had here without flattening. To
//! saturate `p([a])` under `list([])` and `list([H|T]) :- list(T)`:
//!
//! 1. The example's terms, `[a]`, `a` and `[]`, are listed as facts `known(Term)`.
//! 2. `rule` gives the second clause the extra condition `known([H|T])`.
//! 3. `saturator` adds the fact `list([])`, whose argument is known. The rule then adds `list([a])`, and nothing
//!    more, because no longer list is known.

mod layers;
mod options;
mod rule;
mod saturator;

pub use options::SaturationOptions;

use super::unflattening::{Definitions, resolve_away};
use crate::logic::{Clause, Result, Store, TermId, Theory};
use rustc_hash::FxHashMap;
use saturator::Saturator;

pub struct Saturation {
    pub clause: Clause,
    /// Each added literal, with the premises of a shallowest derivation.
    pub derivations: Vec<(TermId, Vec<TermId>)>,
}

/// The theory must share no variable with the example.
pub fn saturate(
    store: &mut Store,
    theory: &Theory,
    example: &Clause,
    options: SaturationOptions,
) -> Result<Saturation> {
    let rules = theory.clauses.iter().map(|clause| rule::Rule::new(store, clause, &theory.calls, options));
    let rules = rules.collect::<Result<Vec<_>>>()?;
    let mut clause = example.clone();
    // An example whose equalities cannot hold is a tautology, to which nothing need be added.
    let plain = example.unqualified(store);
    let Some((solved, unifier)) = resolve_away(store, &plain, &Definitions::default())? else {
        return Ok(Saturation { clause, derivations: Vec::new() });
    };
    let mut derivations = Saturator::new(store, &theory.calls, &solved, options)?.run(store, &rules)?;
    // A flattened example has a variable for each of its terms, and the new literals use those variables too.
    let (variables, mut variable_of) = (store.variables(&plain.literals())?, FxHashMap::default());
    for (value, variable) in unifier.resolve(store, &variables)?.into_iter().zip(variables) {
        if !store.is_var(value) {
            variable_of.entry(value).or_insert(variable);
        }
    }
    for (literal, premises) in derivations.iter_mut().filter(|_| !variable_of.is_empty()) {
        (*literal, *premises) =
            (store.replace(&[*literal], &variable_of)?[0], store.replace(premises, &variable_of)?);
    }
    clause.body.extend(derivations.iter().map(|&(literal, _)| literal));
    Ok(Saturation { clause, derivations })
}
