//! Operators that invert resolution and implication.

mod flattening;
mod literals;
mod unflattening;

pub use flattening::{Flattener, Style};
pub use unflattening::{Definitions, unflatten};
