//! Duce's propositional operators and their search.
//!
//! A [`Search`] proposes one rewrite at a time, the most compressing that it finds, and is told whether
//! to apply it. Symbols are numbers from 0; invented symbols follow the given ones.

mod absorption;
mod bits;
mod evidence;
mod growth;
mod operators;
mod rule;
mod sample;
mod search;
mod shared;
#[cfg(test)]
mod tests;
mod theory;
mod workspace;

pub use evidence::shadowed_rules;
pub use operators::Operator;
pub use rule::{Rule, Symbol};
pub use sample::{Sample, characteristic_sample};
pub use search::Search;
pub use workspace::Task;
