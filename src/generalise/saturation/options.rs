//! The options that decide how much a saturation adds.

use crate::logic::TermId;

#[derive(Clone, Copy, Default)]
pub struct SaturationOptions<'a> {
    /// The greatest height of a derivation.
    pub depth: Option<usize>,
    /// How many times to follow facts from the known terms to new ones.
    pub layers: usize,
    /// A head variable that a rule's body does not bind takes each known term, instead of becoming a new variable.
    pub instances: bool,
    /// Terms that are known beside the example's.
    pub more_terms: &'a [TermId],
}
