//! θ-subsumption, as constraint satisfaction.
//!
//! Each literal of the general clause, and each of its compound subterms that holds a variable, is a
//! constraint. Its rows are the terms of the [`Target`] with the same functor. The `network` keeps the
//! constraints arc consistent. The `search` branches on the constraint with the fewest rows, and solves
//! parts that share no open variable independently.

mod network;
mod search;
mod target;
#[cfg(test)]
mod tests;

pub(super) use network::Colours;
pub use search::Matches;
pub use target::{Place, Target};

use super::{Clause, Result, Store, Substitution};

/// Whether some substitution makes `general` a subset of `specific`, whose variables count as constants.
/// The clauses need not be standardised apart.
pub fn subsumes(store: &Store, general: &Clause, specific: &Clause) -> Result<bool> {
    Matches::new(store, general, &Target::of(store, specific)?, &Substitution::default())?.advance(store)
}
