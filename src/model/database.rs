//! All the relations of a model, with the bounds on their size.
//!
//! Relations are known by their numbers. After [`UNIVERSE`] and [`FALSE`] come the answers of the theory's calls,
//! then the theory's predicates, and last the auxiliary relations that rules are compiled to use.

use super::Relation;
use super::calls::CallTables;
use super::rule::Atom;
use super::universe::{Bounds, Universe};
use crate::logic::{Calls, Result, Store};

/// The relation that holds the terms of the universe.
pub const UNIVERSE: usize = 0;
/// The relation without columns that is the head of every goal clause. It has a row once the theory is refuted.
pub const FALSE: usize = 1;

pub struct Database {
    pub relations: Vec<Relation>,
    pub universe: Universe,
    pub bounds: Bounds,
    pub calls: Calls,
    pub call_tables: CallTables,
    /// The relations from this one up to `first_auxiliary` hold the atoms of the model.
    pub first_predicate: usize,
    pub first_auxiliary: usize,
    /// How much of the limit on size has been used. See [`Bounds::row_cost`].
    pub cost: usize,
    /// The steps taken so far, in the unit of a `Budget`.
    pub work: usize,
}

impl Database {
    pub fn add_relation(&mut self, arity: usize) -> usize {
        self.relations.push(Relation::new(arity));
        self.relations.len() - 1
    }

    /// Adds a ground atom whose terms are within the bounds.
    pub fn insert(&mut self, atom: &Atom) -> Result<()> {
        if self.relations[atom.relation].insert(&atom.args) {
            self.cost += self.row_cost(atom.relation);
        }
        self.bounds.check(self.cost, "model")
    }

    pub fn row_cost(&self, relation: usize) -> usize {
        let is_predicate = (self.first_predicate..self.first_auxiliary).contains(&relation);
        self.bounds.row_cost(self.relations[relation].arity(), is_predicate)
    }

    /// As [`Universe::fill`], for the relation [`UNIVERSE`].
    pub fn fill_universe(&mut self, store: &mut Store, nesting: usize) -> Result<u32> {
        self.universe.fill(store, &mut self.relations[UNIVERSE], &self.bounds, nesting)
    }
}
