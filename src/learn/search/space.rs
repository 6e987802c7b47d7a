//! What a search needs to know of the clauses that it may make.

use crate::learn::pattern::Pattern;
use std::sync::Arc;

/// Clauses with one head, whose bodies are drawn from numbered literals. The literals may be those of a bottom
/// clause, or all that a language allows: coverage needs only the [`Pattern`].
pub trait Space: Send {
    fn pattern(&self) -> &Arc<Pattern>;

    /// Puts in the empty `literals` those that may follow `body`, and could not before its last literal.
    fn newly_possible(&self, body: &[u32], literals: &mut Vec<u32>);

    fn is_recursive(&self, literal: u32) -> bool;

    /// Whether the body produces every output of the head.
    fn is_complete(&self, body: &[u32]) -> bool;

    /// How often the predicate of the last literal stands in the clause.
    fn repeats(&self, body: &[u32]) -> usize;
}
