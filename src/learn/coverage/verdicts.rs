//! What is known so far of the examples that a test covers. A _verdict_ says of one example whether it is covered.

use crate::learn::bits::Bits;
use std::ops::Range;
use std::sync::atomic::{AtomicBool, AtomicU64, Ordering};

/// Threads add to it without a lock: a verdict is the same whoever finds it, and its `covered` bit is
/// written before its `known` bit.
pub struct Verdicts {
    /// The words of `covered`, and then those of `known`.
    words: Box<[AtomicU64]>,
    complete: AtomicBool,
}

/// The words of a bit set that are not zero, each with its index.
pub type SparseWords = Vec<(usize, u64)>;

impl Verdicts {
    pub fn new(words: usize) -> Self {
        Self { words: (0..2 * words).map(|_| AtomicU64::new(0)).collect(), complete: AtomicBool::new(false) }
    }

    fn halves(&self) -> (&[AtomicU64], &[AtomicU64]) {
        self.words.split_at(self.words.len() / 2)
    }

    pub fn record(&self, word: usize, known: u64, covered: u64) {
        let (covered_words, known_words) = self.halves();
        if covered != 0 {
            covered_words[word].fetch_or(covered, Ordering::Relaxed);
        }
        if known != 0 {
            known_words[word].fetch_or(known, Ordering::Release);
        }
    }

    /// Sets every verdict at once.
    pub fn record_all(&self, covered: &Bits) {
        self.halves().0.iter().zip(&covered.0).for_each(|(word, &bits)| word.store(bits, Ordering::Relaxed));
        self.complete.store(true, Ordering::Release);
    }

    /// How many members of `within`, in `words`, are known to be covered, and how many have no verdict.
    /// If any has none, they are all put in those words of `unknown`.
    #[inline]
    pub fn tally(&self, within: &Bits, words: Range<usize>, unknown: &mut Bits) -> (usize, usize) {
        let (covered, known) = self.halves();
        let pairs = within.0[words.clone()].iter().zip(&covered[words.clone()]);
        if self.complete.load(Ordering::Acquire) {
            let counts = pairs.map(|(word, covered)| (word & covered.load(Ordering::Relaxed)).count_ones());
            return (counts.map(|count| count as usize).sum(), 0);
        }
        unknown.0.resize(within.0.len(), 0);
        let mut counts = (0, 0);
        for (((word, covered), known), unknown) in pairs.zip(&known[words.clone()]).zip(&mut unknown.0[words])
        {
            let known = known.load(Ordering::Acquire);
            *unknown = word & !known;
            counts.0 += (word & known & covered.load(Ordering::Relaxed)).count_ones() as usize;
            counts.1 += unknown.count_ones() as usize;
        }
        counts
    }

    /// Whether more than `most` members of `within`, in `words`, are known to be covered.
    #[inline]
    pub fn exceeds(&self, within: &Bits, words: Range<usize>, most: usize) -> bool {
        let mut count = 0;
        within.0[words.clone()].iter().zip(&self.halves().0[words]).any(|(word, covered)| {
            count += (word & covered.load(Ordering::Relaxed)).count_ones() as usize;
            count > most
        })
    }

    /// The members of `within` that are known to be covered.
    pub fn cover(&self, within: &Bits) -> Bits {
        Bits(
            within
                .0
                .iter()
                .zip(self.halves().0)
                .map(|(word, covered)| word & covered.load(Ordering::Relaxed))
                .collect(),
        )
    }
}
