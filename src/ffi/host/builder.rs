//! Builds long lists of compounds from their ends.

use super::{FunctorHandle, Term};
use crate::logic::{Error, Result};
use swipl::fli;

/// Makes compounds from the bottom up, which takes half the calls that unifying them does.
pub struct Builder {
    functor: FunctorHandle,
    result: Term,
    first_argument: fli::term_t,
    arity: usize,
}

impl Builder {
    pub fn new(functor: FunctorHandle, arity: usize) -> Result<Self> {
        let count = arity
            .try_into()
            .ok()
            .filter(|_| arity < 1 << 30)
            .ok_or_else(|| Error::resource("arity", "an atom is too wide"))?;
        // SAFETY: this thread is running a foreign predicate.
        let first_argument = unsafe { fli::PL_new_term_refs(count) };
        succeeded(first_argument != 0)?;
        Ok(Self { functor, result: Term::new()?, first_argument, arity })
    }

    /// The result refers to the compound until the next call.
    #[inline]
    pub fn build(&self, args: impl Iterator<Item = Term>) -> Result<Term> {
        for (offset, arg) in (0..self.arity).zip(args) {
            // SAFETY: `new` made this many consecutive references, in the frame of this call.
            unsafe { Term::from_raw(self.first_argument + offset) }.point_at(arg)?;
        }
        // SAFETY: the references are live, and as many as the functor has arguments.
        succeeded(unsafe { fli::PL_cons_functor_v(self.result.0, self.functor, self.first_argument) })?;
        Ok(self.result)
    }
}

/// Makes `list` refer to a list with one more item in front.
#[inline]
pub fn prepend(list: Term, item: Term) -> Result<()> {
    // SAFETY: both references are live.
    succeeded(unsafe { fli::PL_cons_list(list.0, item.0, list.0) })
}

/// The host's calls return an integer in some versions and a Boolean in others.
fn succeeded(code: impl Into<i64>) -> Result<()> {
    if code.into() != 0 { Ok(()) } else { Err(Error::Interrupted) }
}
