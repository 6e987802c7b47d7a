//! The calls of a theory, such as arithmetic and negation, as relations.
//!
//! The answers of a call are a relation that is filled on demand. For `big(X) :- size(X, N), c(N)`, where `c/1` is
//! a call, an extra rule `question(N) :- size(X, N)` collects the inputs that matter. Each new row of `question`
//! goes to the host, and the answers become rows of `c`.

use super::Relation;
use super::rule::Atom;
use crate::logic::{Functor, Result, Store, TermId};
use rustc_hash::{FxHashMap, FxHashSet};

/// The calls of a theory, by the relation of their answers.
#[derive(Default)]
pub struct CallTables(FxHashMap<usize, CallTable>);

pub struct CallTable {
    pub predicate: Functor,
    /// The inputs that the host has been asked about.
    pub asked: Relation,
}

impl CallTables {
    pub fn add(&mut self, relation: usize, predicate: Functor, inputs: usize) {
        self.0.insert(relation, CallTable { predicate, asked: Relation::new(inputs) });
    }

    pub fn table(&mut self, relation: usize) -> &mut CallTable {
        self.0.get_mut(&relation).expect("the relation is a call's")
    }

    /// The inputs of `atom`, if it is a call.
    pub fn inputs<'a>(&self, atom: &'a Atom) -> Option<&'a [TermId]> {
        self.0.get(&atom.relation).map(|table| &atom.args[..table.asked.arity()])
    }

    /// Removes and gives the first of `pending` that can run after `earlier`. A call can run only if they bind its
    /// inputs.
    pub fn take_ready(
        &self,
        store: &Store,
        pending: &mut Vec<Atom>,
        earlier: &[Atom],
    ) -> Result<Option<Atom>> {
        // Most rules have no call, and need no set of variables.
        let has_call = pending.first().is_some_and(|first| self.inputs(first).is_some());
        let bound = if has_call { variables_of(store, earlier)? } else { FxHashSet::default() };
        let is_ready = |atom: &Atom| {
            self.inputs(atom).is_none_or(|inputs| inputs.iter().all(|input| bound.contains(input)))
        };
        Ok(pending.iter().position(is_ready).map(|position| pending.remove(position)))
    }
}

pub fn variables_of(store: &Store, atoms: &[Atom]) -> Result<FxHashSet<TermId>> {
    let arguments: Vec<TermId> = atoms.iter().flat_map(|atom| &atom.args).copied().collect();
    store.variable_set(&arguments)
}
