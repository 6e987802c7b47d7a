//! What a search asks of the engine, and what it gets back.

use super::cache::ComponentId;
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

/// A clause to test: a parent, by its number, with one more literal or none.
#[derive(Clone, Copy)]
pub struct Test {
    pub parent: usize,
    pub literal: Option<u32>,
    /// Prolog must prove the clause. The engine sets this when it finds that no join can.
    pub in_prolog: bool,
    /// The component that the literal ends. The engine notes it here, so that a second test need not find it again.
    pub(super) component: ComponentId,
}

impl Test {
    pub fn new(parent: usize, literal: Option<u32>, in_prolog: bool) -> Self {
        Self { parent, literal, in_prolog, component: ComponentId::UNKNOWN }
    }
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
