//! A limit on the steps of a search that may have no end.
//!
//! Steps are counted instead of time, so that a search stops at the same point on every machine. A step stands for
//! some tens of nanoseconds. The numbers that callers spend, such as 16 for each term, are rough costs in that
//! unit.

use super::{Error, Result, poll_now};

const STEPS_BETWEEN_POLLS: usize = 1 << 12;

#[derive(Clone)]
pub struct Budget {
    steps: usize,
    spent: usize,
    advice: &'static str,
}

impl Budget {
    /// `advice` ends the error's message, and names the option to set.
    pub fn new(steps: usize, advice: &'static str) -> Self {
        Self { steps, spent: 0, advice }
    }

    pub fn unlimited() -> Self {
        Self::new(usize::MAX, "")
    }

    /// Counts `steps`, and raises a resource error beyond the limit. It also polls, so callers need not.
    #[inline]
    pub fn spend(&mut self, steps: usize) -> Result<()> {
        let before = self.spent;
        self.spent = before.saturating_add(steps);
        if self.spent > self.steps {
            return Err(Error::resource("steps", format!("after {} steps, {}", self.steps, self.advice)));
        }
        if before / STEPS_BETWEEN_POLLS == self.spent / STEPS_BETWEEN_POLLS { Ok(()) } else { poll_now() }
    }

    pub fn spent(&self) -> usize {
        self.spent
    }

    /// Starts the count again, for searches whose limit applies to each answer.
    pub fn refill(&mut self) {
        self.spent = 0;
    }
}
