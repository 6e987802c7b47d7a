//! The relations of a model, with what bounds their size.

use super::Relation;
use super::calls::CallTables;
use super::rule::Atom;
use super::universe::{Bounds, Universe};
use crate::logic::{Calls, Result};

/// The relation that holds the terms of the universe.
pub const UNIVERSE: usize = 0;
/// The head of every goal.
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
    /// The size so far, in the unit of [`Bounds::check`].
    pub cost: usize,
    /// A measure of the time spent so far.
    pub work: usize,
}

impl Database {
    pub fn add_relation(&mut self, arity: usize) -> usize {
        self.relations.push(Relation::new(arity));
        self.relations.len() - 1
    }

    /// `atom` is ground and within the bounds.
    pub fn insert(&mut self, atom: &Atom) -> Result<()> {
        if self.relations[atom.relation].insert(&atom.args) {
            self.cost += self.row_cost(atom.relation);
        }
        self.bounds.check(self.cost, "model")
    }

    pub fn row_cost(&self, relation: usize) -> usize {
        self.bounds.row_cost(
            self.relations[relation].arity(),
            (self.first_predicate..self.first_auxiliary).contains(&relation),
        )
    }
}
