//! Relations, joins, least models and bottom sets.

mod bottom;
mod demand;
mod fixpoint;
mod herbrand;
mod hypotheses;
mod join;
mod relation;
mod rule;
mod universe;

pub use bottom::{bottom_set, explained_clauses};
pub use herbrand::{Extension, Model};
pub use hypotheses::{Focus, Hypotheses};
pub use join::{Goal, Join, Registers, Sink, Source};
pub use relation::{Key, NO_ROW, Relation};
pub use universe::{Bounds, Terms};
