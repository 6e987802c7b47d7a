//! Decides which facts are about a term.
//!
//! Following every argument would bring in the whole database: from one molecule's `atm(d1, d1_1, c, 22)` to every
//! other carbon atom. So a fact is followed from its first argument, and from another only if that is an *object*:
//! a term of the example, or the first argument of some fact, and not a number. `c` and `22` are not objects.

use crate::logic::{Result, Store, Symbol, TermId, poll};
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
            matches!(
                store.as_symbol(term),
                Some(Symbol::Integer(_) | Symbol::Float(_) | Symbol::BigNumber(_))
            )
        };
        let objects = subjects.chain(example_terms).copied().filter(|&term| !is_number(term)).collect();
        Self { facts, objects }
    }

    /// The facts about the `known` terms that were not given before, in the theory's order.
    pub fn next(&mut self, store: &Store, known: &FxHashSet<TermId>) -> Result<Vec<TermId>> {
        let (mut reached, mut others) = (Vec::new(), Vec::new());
        for &fact in &self.facts {
            poll()?;
            let leads_here =
                |(position, arg)| known.contains(arg) && (position == 0 || self.objects.contains(arg));
            if store.args(fact).iter().enumerate().any(leads_here) { &mut reached } else { &mut others }
                .push(fact);
        }
        self.facts = others;
        Ok(reached)
    }
}
