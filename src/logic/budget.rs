//! A count of steps, for searches that may have no end.

use super::{Error, Result, poll, poll_now};

/// A charge of this many steps takes long enough for the host to be asked at once.
const LONG_STEP: usize = 512;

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

    /// Also polls.
    #[inline]
    pub fn spend(&mut self, steps: usize) -> Result<()> {
        self.spent = self.spent.saturating_add(steps);
        if self.spent > self.steps {
            return Err(Error::resource("steps", format!("after {} steps, {}", self.steps, self.advice)));
        }
        if steps < LONG_STEP { poll() } else { poll_now() }
    }

    pub fn spent(&self) -> usize {
        self.spent
    }

    pub fn refill(&mut self) {
        self.spent = 0;
    }
}
