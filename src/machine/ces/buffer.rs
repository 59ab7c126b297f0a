//! A stack whose room is made ahead of a batch of steps, so that the batch runs on a plain slice.

use crate::limits::Limit;
use std::ops::DerefMut;

/// `S` is a vector, or a borrowed slice of one.
#[derive(Default)]
pub(super) struct Buffer<S> {
    pub slots: S,
    pub len: usize,
}

impl<T: Copy, S: DerefMut<Target = [T]>> Buffer<S> {
    #[inline(always)]
    pub fn push(&mut self, item: T) {
        self.slots[self.len] = item;
        self.len += 1;
    }

    #[inline(always)]
    pub fn pop(&mut self) -> T {
        self.len -= 1;
        self.slots[self.len]
    }

    /// The item with `above` others on top of it.
    #[inline(always)]
    pub fn below(&mut self, above: usize) -> &mut T {
        &mut self.slots[self.len - 1 - above]
    }

    pub fn items(&self) -> &[T] {
        &self.slots[..self.len]
    }
}

impl<T: Copy> Buffer<Vec<T>> {
    #[inline]
    pub fn make_room(&mut self, more: usize, filler: T) -> Result<(), Limit> {
        if let Some(missing @ 1..) = (self.len + more).checked_sub(self.slots.len()) {
            self.slots.try_reserve(missing).map_err(|_| Limit::OutOfMemory)?;
            self.slots.resize(self.len + more, filler);
        }
        Ok(())
    }

    #[inline(always)]
    pub fn borrow(&mut self) -> Buffer<&mut [T]> {
        Buffer { slots: &mut self.slots, len: self.len }
    }

    pub fn bytes(&self) -> usize {
        size_of_val(&self.slots[..])
    }
}
