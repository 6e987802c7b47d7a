//! What the operators ask of literals and clauses.

use super::{Clause, Error, Functor, Result, Store, TermId};

impl Store {
    pub fn predicate(&self, literal: TermId) -> Functor {
        self.functor(literal).expect("a literal is callable")
    }

    /// The distinct terms that are arguments of `literals`, at any depth.
    pub fn terms_of(&self, literals: &[TermId]) -> Result<Vec<TermId>> {
        let arguments: Vec<_> = literals.iter().flat_map(|&literal| self.args(literal)).copied().collect();
        self.subterms(&arguments)
    }
}

impl Clause {
    /// The clause without module qualifiers on its literals.
    pub fn unqualified(&self, store: &Store) -> Self {
        let strip = |mut literal| {
            while store.indicator(literal) == (":", 2)
                && !store.indicator(store.args(literal)[1]).0.is_empty()
            {
                literal = store.args(literal)[1];
            }
            literal
        };
        self.with_literals(self.literals().into_iter().map(strip).collect())
    }

    /// `role` tells the user which clause must be definite.
    pub fn only_head(&self, store: &mut Store, role: &str) -> Result<TermId> {
        match self.heads[..] {
            [head] => Ok(head),
            _ => Err(Error::domain(
                "definite_clause",
                self.to_term(store)?,
                format!("{role} must have one head"),
            )),
        }
    }
}
