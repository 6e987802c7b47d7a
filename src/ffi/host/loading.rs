//! The raw calls that move many facts into Prolog's database, or out of it.

use super::{AtomHandle, Term, check, outcome};
use crate::logic::Result;
use std::ffi::{c_int, c_void};
use std::ptr::{null, null_mut};
use swipl::fli::{atom_t, term_t};

// SAFETY: the declarations match shim.c. Those marked `safe` take only handles; see host.rs.
unsafe extern "C" {
    fn fg_put_ascii_atom(term: term_t, text: *const u8, length: usize) -> c_int;
    safe fn fg_put_integer(term: term_t, value: i64) -> c_int;
    safe fn fg_put_float(term: term_t, value: f64) -> c_int;
    safe fn fg_assert(term: term_t, module: atom_t) -> c_int;
    safe fn fg_lock_buffer(
        stream: term_t,
        locked: &mut *mut c_void,
        text: &mut *const u8,
        length: &mut usize,
    ) -> c_int;
    fn fg_unlock_buffer(locked: *mut c_void, used: usize) -> c_int;
    safe fn fg_open_query(goal: term_t) -> usize;
    fn fg_next_answer(query: usize) -> c_int;
    fn fg_cut_query(query: usize);
}

pub fn put_ascii_atom(term: Term, text: &[u8]) -> Result<()> {
    // SAFETY: the pointer and length are those of a live slice, which the host copies.
    check(unsafe { fg_put_ascii_atom(term.0, text.as_ptr(), text.len()) })
}

pub fn put_integer(term: Term, value: i64) -> Result<()> {
    check(fg_put_integer(term.0, value))
}

pub fn put_float(term: Term, value: f64) -> Result<()> {
    check(fg_put_float(term.0, value))
}

/// As `assertz(Module:Clause)`.
pub fn assert(clause: Term, module: AtomHandle) -> Result<()> {
    check(fg_assert(clause.0, module))
}

/// Shows `consume` the unread bytes in an input stream's buffer, and moves the stream past as many as it gives.
/// There are none if the stream's encoding does not extend ASCII.
pub fn consume_buffer(stream: Term, consume: impl FnOnce(&[u8]) -> Result<usize>) -> Result<()> {
    let (mut locked, mut start, mut length) = (null_mut(), null(), 0);
    check(fg_lock_buffer(stream.0, &mut locked, &mut start, &mut length))?;
    let mut text = Vec::new();
    if length > 0 {
        // SAFETY: the host has `length` bytes at `start`. They are copied, since `consume` may call Prolog.
        text.extend_from_slice(unsafe { std::slice::from_raw_parts(start, length) });
    }
    let used = consume(&text);
    // SAFETY: the stream was locked above, and the shim checks the count against its buffer.
    let unlocked = unsafe { fg_unlock_buffer(locked, *used.as_ref().unwrap_or(&0)) };
    used.and(check(unlocked))
}

/// Calls `visit` at each answer of `goal`, until it gives false. Gives whether every answer was visited.
/// References that `visit` makes last only until it returns, and older ones must not be changed.
pub fn for_each_answer(goal: Term, mut visit: impl FnMut() -> Result<bool>) -> Result<bool> {
    struct Query(usize);
    impl Drop for Query {
        fn drop(&mut self) {
            // SAFETY: the query is open, and is the innermost one.
            unsafe { fg_cut_query(self.0) }
        }
    }
    let query = Query(super::handle(fg_open_query(goal.0))?);
    // SAFETY: as above. The loop ends at the first failure.
    while outcome(unsafe { fg_next_answer(query.0) })? {
        if !visit()? {
            return Ok(false);
        }
    }
    Ok(true)
}
