//! Counts the bytes of live terms and machine cells on this thread.
//!
//! A library cannot choose the global allocator, so each kind of cell reports for itself.

use std::cell::Cell;

thread_local! {
    // Signed, because a cell may be dropped on another thread than the one that made it.
    static LIVE: Cell<i64> = const { Cell::new(0) };
}

/// A field of no size that counts `BYTES` against the memory limit for as long as it lives.
#[derive(Debug)]
pub(crate) struct Charge<const BYTES: usize>(());

impl<const BYTES: usize> Charge<BYTES> {
    #[inline]
    pub fn new() -> Self {
        add(BYTES as i64);
        Charge(())
    }
}

impl<const BYTES: usize> Drop for Charge<BYTES> {
    #[inline]
    fn drop(&mut self) {
        add(-(BYTES as i64));
    }
}

/// Like [`Charge`], for a size known only at run time.
#[derive(Debug, PartialEq, Eq, Hash)]
pub(crate) struct SizedCharge(i64);

impl SizedCharge {
    pub fn new(bytes: usize) -> Self {
        add(bytes as i64);
        SizedCharge(bytes as i64)
    }
}

impl Drop for SizedCharge {
    fn drop(&mut self) {
        add(-self.0);
    }
}

#[inline]
fn add(bytes: i64) {
    LIVE.with(|live| live.set(live.get().wrapping_add(bytes)));
}

pub(super) fn live() -> i64 {
    LIVE.get()
}
