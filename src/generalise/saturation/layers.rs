//! Decides which facts are about a term, for the option `layers(N)`.
//!
//! Following every argument would bring in the whole database: one molecule's `atm(d1, d1_1, c, 22)` would lead to
//! every other carbon atom. So a fact is about its first argument, and about another only if that is an *object*.
//! An object is a term of the example or the first argument of some fact, but never a number. `c` and `22` are not
//! objects.

use crate::logic::{Result, Store, Symbol, TermId, poll_now};
use rustc_hash::FxHashSet;

pub struct Layers {
    /// The facts that no layer has reached.
    facts: Vec<TermId>,
    objects: FxHashSet<TermId>,
}

impl Layers {
    pub fn new(store: &Store, facts: Vec<TermId>, example_terms: &FxHashSet<TermId>) -> Self {
        let subjects = facts.iter().filter_map(|&fact| store.args(fact).first());
        let is_number = |term| {
            use Symbol::{BigNumber, Float, Integer};
            matches!(store.as_symbol(term), Some(Integer(_) | Float(_) | BigNumber(_)))
        };
        let objects = subjects.chain(example_terms).copied().filter(|&term| !is_number(term)).collect();
        Self { facts, objects }
    }

    /// The facts about the `known` terms that were not given before, in the theory's order.
    pub fn next(&mut self, store: &Store, known: &FxHashSet<TermId>) -> Result<Vec<TermId>> {
        poll_now()?;
        let leads_here =
            |(position, arg)| known.contains(arg) && (position == 0 || self.objects.contains(arg));
        Ok(self.facts.extract_if(.., |fact| store.args(*fact).iter().enumerate().any(leads_here)).collect())
    }
}
