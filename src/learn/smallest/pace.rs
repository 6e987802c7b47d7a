//! How many jobs to do at once.
//!
//! Work is counted, in units of about one look-up, and never timed. What is found in a batch changes the search
//! only after the batch. So neither the machine nor the number of threads changes the course of a search.

/// Enough to share among threads, and little enough that a better bound soon takes effect.
pub const BATCH_WORK: usize = 1 << 20;

pub struct Pace {
    batch: usize,
}

impl Default for Pace {
    fn default() -> Self {
        Self { batch: 2 }
    }
}

impl Pace {
    pub fn batch(&self) -> usize {
        self.batch
    }

    pub fn record(&mut self, jobs: usize, work: usize) {
        self.batch =
            (jobs * BATCH_WORK / work.max(1)).clamp(16.min(2 * self.batch), 2 * self.batch).min(1 << 16);
    }
}

/// What a step of a search came to.
pub enum Progress {
    /// It did so much work, and there is more to do.
    Working(usize),
    /// If it was exhaustive, no program of the search's kind costs less than the best.
    Finished { is_exhaustive: bool },
}

/// At most `most` of the numbers below `count`.
pub fn evenly_spaced(count: usize, most: usize) -> impl Iterator<Item = usize> {
    (0..count.min(most)).map(move |number| number * count / count.min(most))
}
