//! Sequences of answers that are computed one at a time, as Prolog backtracks into a foreign predicate.

use super::{Error, Result, Store};

/// An iterator that borrows the store only while it steps, so that it can wait between answers.
pub trait Enumeration {
    type Item;

    fn next(&mut self, store: &mut Store) -> Result<Option<Self::Item>>;

    /// True only if `next` is sure to give `None`. The host then leaves no choice point.
    fn is_done(&self) -> bool {
        false
    }
}

/// Gives the answers of an enumeration, and then raises an error if there is one. The error tells the user that
/// more answers exist than could be given.
pub struct ThenError<E>(pub E, pub Option<Error>);

impl<E: Enumeration> Enumeration for ThenError<E> {
    type Item = E::Item;

    fn next(&mut self, store: &mut Store) -> Result<Option<E::Item>> {
        match self.0.next(store)? {
            None => self.1.take().map_or(Ok(None), Err),
            item => Ok(item),
        }
    }

    fn is_done(&self) -> bool {
        self.0.is_done() && self.1.is_none()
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
