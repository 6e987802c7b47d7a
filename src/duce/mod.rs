//! Duce's propositional operators and their search.
//!
//! A [`Search`] proposes one rewrite at a time, the most compressing that it finds, and is told whether
//! to apply it. Symbols are numbers from 0; invented symbols follow the given ones.
//!
//! Take the rules `g :- a, b, c, d, e` and `h :- a, b, c, d, f`, which have 12 symbols.
//!
//! 1. `shared` finds that both bodies contain `a, b, c, d`, and offers the *move* "inter-construction on
//!    these symbols". Its formula in `operators` predicts a saving of one symbol.
//! 2. `search` takes the move with the highest saving. `rewriting` works out its *rewrite*, which is the
//!    rules `z :- a, b, c, d`, `g :- e, z` and `h :- f, z`, and counts 11 symbols. A move that generalises is
//!    also checked against the examples, by `evidence`.
//! 3. If the oracle accepts, `workspace` replaces the old rules. If not, it remembers the refusal.
//!
//! Two files stand apart from the search. `noise` finds a table's wrong rows before it starts, and `sample`
//! runs the operators backwards.

mod absorption;
mod bits;
mod evidence;
mod growth;
mod implications;
mod noise;
mod operators;
mod rewriting;
mod rule;
mod sample;
mod search;
mod shared;
#[cfg(test)]
mod tests;
mod theory;
mod workspace;

pub use evidence::shadowed_rules;
pub use noise::noisy_rows;
pub use operators::Operator;
pub use rule::{Rule, Symbol};
pub use sample::{Sample, characteristic_sample};
pub use search::Search;
pub use workspace::Task;
