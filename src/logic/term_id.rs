//! The number by which a store knows a term.

/// A term of one store. The arguments of a term have smaller ids than the term.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct TermId(pub(super) u32);

impl TermId {
    /// Marks an empty slot. No store holds it.
    pub const NONE: TermId = TermId(u32::MAX);

    pub fn index(self) -> usize {
        self.0 as usize
    }
}
