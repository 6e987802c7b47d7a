//! Skolemisation: replacing a clause's variables by new constants, and putting the variables back.

use super::{Clause, Functor, Result, Rewrite, Store, TermId};
use rustc_hash::FxHashMap;

/// The variable that each constant stands for.
pub struct Skolems(FxHashMap<TermId, TermId>);

impl Clause {
    pub fn skolemised(&self, store: &mut Store) -> Result<(Clause, Skolems)> {
        let mut variables = FxHashMap::default();
        let literals = store.rewrite_variables(&self.literals(), |store, variable| {
            let constant = store.fresh_skolem();
            variables.insert(constant, variable);
            Rewrite::Replace(constant)
        })?;
        Ok((self.with_literals(literals), Skolems(variables)))
    }
}

impl Store {
    /// A new symbol with the arity of `functor`, which differs from every symbol of the user's.
    pub fn fresh_functor(&mut self, functor: Functor) -> Functor {
        let constant = self.fresh_skolem();
        Functor { name: self.functor(constant).expect("it is a constant").name, ..functor }
    }
}

impl Skolems {
    pub fn contains(&self, term: TermId) -> bool {
        self.0.contains_key(&term)
    }

    /// Puts the variables back in place of their constants.
    pub fn restore(&self, store: &mut Store, clause: Clause) -> Result<Clause> {
        if self.0.is_empty() {
            return Ok(clause);
        }
        Ok(clause.with_literals(store.replace(&clause.literals(), &self.0)?))
    }
}
