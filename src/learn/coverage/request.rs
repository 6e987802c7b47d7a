//! What a search asks of the engine, and what it gets back.

use crate::learn::bits::Bits;

/// How much of a clause's coverage is wanted. Counting stops once the clause is sure to fall outside it.
#[derive(Clone, Copy)]
pub struct Demand {
    pub fewest_positives: usize,
    pub most_negatives: usize,
    /// Whether the set is wanted, and not only the counts.
    pub cover: bool,
}

impl Demand {
    pub const EVERYTHING: Self = Self { fewest_positives: 0, most_negatives: usize::MAX, cover: true };
}

/// A body whose extensions are tested.
pub struct Parent<'a> {
    pub body: &'a [u32],
    /// The examples to test, all of which the body covers.
    pub within: &'a Bits,
    pub demand: Demand,
}

/// A parent, by number, with one more literal or none.
#[derive(Clone, Copy)]
pub struct Test {
    pub parent: usize,
    pub literal: Option<u32>,
    /// Joins are not to be tried.
    pub in_prolog: bool,
}

pub enum Outcome {
    TooFewPositives,
    TooManyNegatives,
    /// The clause made the target loop.
    RanAway,
    Covers {
        positives: usize,
        negatives: usize,
        cover: Option<Bits>,
    },
}

impl Outcome {
    pub fn into_cover(self) -> Option<Bits> {
        if let Self::Covers { cover, .. } = self { cover } else { None }
    }
}
