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
