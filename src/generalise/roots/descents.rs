//! Descents: the clauses `Head :- Call` that can be resolved with a ground atom several times in a row.
//!
//! For `nat(s(s(0)))` and the degree 2, one of them is `nat(s(X)) :- nat(X)`. The method for recursive programs starts
//! from them. They are found as the pivots of a root are, but only the image of the head is known.

use super::derivation::Derivation;
use super::pivots::PivotSearch;
use super::requirement::{Language, Requirement};
use crate::logic::{Budget, Clause, Enumeration, Result, Store, TermId};

pub struct Descents {
    search: PivotSearch,
    budget: Budget,
}

impl Descents {
    pub fn new(
        store: &mut Store,
        atom: TermId,
        degree: usize,
        language: Language,
        mut budget: Budget,
    ) -> Result<Self> {
        budget.spend(degree.saturating_mul(16))?;
        let (derivation, requirement) = (Derivation::chain(degree), Requirement::Descent(atom, language));
        let search = PivotSearch::new(store, &derivation, requirement, 0..=usize::MAX, &mut budget)?;
        Ok(Self { search, budget })
    }
}

impl Enumeration for Descents {
    type Item = Clause;

    fn next(&mut self, store: &mut Store) -> Result<Option<Clause>> {
        let pivots = self.search.next(store, &mut self.budget)?;
        Ok(pivots.map(|pivots| Clause::new(vec![pivots[0]], vec![pivots[1]])))
    }
}
