//! Freezing a clause's variables as new constants, and thawing them again.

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
    /// A symbol of the same arity that occurs nowhere else.
    pub fn twin(&mut self, functor: Functor) -> Functor {
        let constant = self.fresh_skolem();
        Functor { name: self.functor(constant).expect("it is a constant").name, ..functor }
    }
}

impl Skolems {
    pub fn contains(&self, term: TermId) -> bool {
        self.0.contains_key(&term)
    }

    pub fn restore(&self, store: &mut Store, clause: Clause) -> Result<Clause> {
        if self.0.is_empty() {
            return Ok(clause);
        }
        let thaw =
            |_: &mut Store, term| self.0.get(&term).map_or(Rewrite::Descend, |&var| Rewrite::Replace(var));
        Ok(clause.with_literals(store.rewrite(&clause.literals(), thaw)?))
    }
}
