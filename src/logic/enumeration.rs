//! Lazy, fallible sequences of answers.

use super::{Result, Store};

/// An iterator that borrows the store only while it steps, so that it can wait between answers.
pub trait Enumeration {
    type Item;

    fn next(&mut self, store: &mut Store) -> Result<Option<Self::Item>>;

    /// True only if `next` is sure to give `None`. The host then leaves no choice point.
    fn is_done(&self) -> bool {
        false
    }
}

impl<T> Enumeration for std::vec::IntoIter<T> {
    type Item = T;

    fn next(&mut self, _: &mut Store) -> Result<Option<T>> {
        Ok(Iterator::next(self))
    }

    fn is_done(&self) -> bool {
        self.len() == 0
    }
}
