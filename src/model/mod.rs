//! Relations, joins, least models and bottom sets.

mod join;
mod relation;

pub use join::{Goal, Join, Registers, Sink, Source};
pub use relation::{Key, NO_ROW, Relation};
