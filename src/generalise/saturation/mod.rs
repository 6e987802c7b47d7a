//! Rouveirol's saturation: adds to the body of an example what follows from it under a theory.
//!
//! On flattened clauses a rule fires only if the example has a flattening literal for each term in the rule's
//! head. The same effect is had here without flattening: the example's terms are listed as facts `known(Term)`,
//! and each rule asks for those of its head.

mod layers;
mod options;
mod rule;
mod saturator;

pub use options::SaturationOptions;

use super::unflattening::solve_equalities;
use crate::logic::{Clause, Result, Rewrite, Store, TermId, Theory};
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
    let Some((solved, values)) = solve_equalities(store, &example.unqualified(store))? else {
        return Ok(Saturation { clause, derivations: Vec::new() });
    };
    let mut derivations = Saturator::new(store, &theory.calls, &solved, options)?.run(store, &rules)?;
    // A flattened example has a variable for each of its terms, and the new literals use those variables too.
    let variables: FxHashMap<_, _> = values
        .into_iter()
        .rev()
        .filter(|&(_, value)| !store.is_var(value))
        .map(|(name, value)| (value, name))
        .collect();
    if !variables.is_empty() {
        let step = |_: &mut Store, term| {
            variables.get(&term).map_or(Rewrite::Descend, |&name| Rewrite::Replace(name))
        };
        for (literal, premises) in &mut derivations {
            (*literal, *premises) = (store.rewrite(&[*literal], step)?[0], store.rewrite(premises, step)?);
        }
    }
    clause.body.extend(derivations.iter().map(|&(literal, _)| literal));
    Ok(Saturation { clause, derivations })
}
