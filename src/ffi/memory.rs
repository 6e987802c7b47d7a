//! Counts the heap that Rust holds, so that a computation is refused before an allocation fails:
//! a failed allocation would abort the host.

use crate::logic::{Error, Result};
use once_cell::sync::Lazy;
use std::alloc::{GlobalAlloc, Layout, System};
use std::cell::Cell;
use std::sync::atomic::{AtomicIsize, Ordering::Relaxed};

const MEGABYTE: usize = 1 << 20;
/// Threads report in steps of this size, so that they do not contend for the counter.
const REPORTING_STEP: isize = 1 << 15;
/// Keeps every id within 32 bits.
const CEILING: u64 = 15 << 30;

static HELD: AtomicIsize = AtomicIsize::new(0);

thread_local! {
    static UNREPORTED: Cell<isize> = const { Cell::new(0) };
}

struct Counting;

#[global_allocator]
static ALLOCATOR: Counting = Counting;

#[inline]
fn count(change: isize) {
    let unreported = UNREPORTED.get() + change;
    if unreported.abs() < REPORTING_STEP {
        UNREPORTED.set(unreported);
    } else {
        UNREPORTED.set(0);
        HELD.fetch_add(unreported, Relaxed);
    }
}

// SAFETY: every method hands its arguments to the system allocator unchanged.
unsafe impl GlobalAlloc for Counting {
    unsafe fn alloc(&self, layout: Layout) -> *mut u8 {
        count(layout.size() as isize);
        // SAFETY: the caller's promises are the system allocator's.
        unsafe { System.alloc(layout) }
    }

    unsafe fn alloc_zeroed(&self, layout: Layout) -> *mut u8 {
        count(layout.size() as isize);
        // SAFETY: as for `alloc`.
        unsafe { System.alloc_zeroed(layout) }
    }

    unsafe fn dealloc(&self, block: *mut u8, layout: Layout) {
        count(-(layout.size() as isize));
        // SAFETY: as for `alloc`.
        unsafe { System.dealloc(block, layout) }
    }

    unsafe fn realloc(&self, block: *mut u8, layout: Layout, size: usize) -> *mut u8 {
        count(size as isize - layout.size() as isize);
        // SAFETY: as for `alloc`.
        unsafe { System.realloc(block, layout, size) }
    }
}

/// A vector that doubles needs three times its size for a moment, so only a part of what there is can be held.
static LIMIT: Lazy<usize> = Lazy::new(|| {
    let soft_limit = |resource| {
        let mut limit = libc::rlimit { rlim_cur: libc::RLIM_INFINITY, rlim_max: 0 };
        // SAFETY: `limit` is a valid place for the answer, and stays infinite if the call fails.
        unsafe { libc::getrlimit(resource, &mut limit) };
        limit.rlim_cur
    };
    // SAFETY: `sysconf` only reads; it gives -1 for what it does not know.
    let (pages, page_size) =
        unsafe { (libc::sysconf(libc::_SC_PHYS_PAGES), libc::sysconf(libc::_SC_PAGESIZE)) };
    let physical = if pages > 0 && page_size > 0 { pages as u64 * page_size as u64 } else { u64::MAX };
    let allowed = soft_limit(libc::RLIMIT_AS).min(soft_limit(libc::RLIMIT_DATA));
    usize::try_from((physical / 3).min(allowed / 8).min(CEILING)).unwrap_or(usize::MAX)
});

pub fn check() -> Result<()> {
    if HELD.load(Relaxed).max(0) as usize <= *LIMIT {
        return Ok(());
    }
    Err(Error::resource("memory", format!("Ferrogol may hold {} MB in this process", *LIMIT / MEGABYTE)))
}
