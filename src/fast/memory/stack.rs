//! The machine's stack, which grows upwards and holds arguments, frames and the read-back's work list.
//!
//! A *watermark* saves a minor collection from scanning it all. One word is swapped for a frame that no
//! code can pass, and everything under that frame is known to point only at old objects.

use super::region::{Region, words_between};
use crate::fast::block::{BlockId, MAX_ARITY, Program};
use crate::fast::word::{WORD_BYTES, Word};
use crate::limits::{Budget, Limit};

/// A function reads all its arguments before it tests any, so there must be words under the lowest.
const FLOOR: usize = MAX_ARITY;

pub(in crate::fast) struct Stack {
    region: Region,
    /// Just above the top word.
    pub top: *mut Word,
    /// Above this, less than `headroom` is left.
    limit: *mut Word,
    /// The most that code can push between two collections.
    headroom: usize,
    /// The watermark's position, and the word that it hides.
    watermark: Option<(usize, Word)>,
    /// How far under the top a watermark is put, so that it is not met again at once. At least 1.
    watermark_gap: usize,
    highest: usize,
}

impl Stack {
    pub fn new(headroom: usize, watermark_gap: usize) -> Result<Stack, Limit> {
        let region = Region::spare_or_new(FLOOR + 2 * headroom)?;
        // SAFETY: the region is larger than the floor.
        unsafe { (0..FLOOR).for_each(|position| region.start().add(position).write(Word::PADDING)) };
        let (top, limit) =
            (region.start().wrapping_add(FLOOR), region.start().wrapping_add(FLOOR + headroom));
        Ok(Stack { region, top, limit, headroom, watermark: None, watermark_gap, highest: 0 })
    }

    #[inline(always)]
    fn at(&self, position: usize) -> *mut Word {
        self.region.start().wrapping_add(FLOOR + position)
    }

    #[inline(always)]
    pub fn len(&self) -> usize {
        words_between(self.at(0), self.top)
    }

    /// The bytes of the stack that have been touched.
    pub fn bytes(&mut self) -> usize {
        self.highest = self.highest.max(self.len());
        self.highest * WORD_BYTES
    }

    #[inline(always)]
    pub fn ensure_headroom(&mut self, budget: &Budget) -> Result<(), Limit> {
        if self.top > self.limit { self.grow(budget) } else { Ok(()) }
    }

    #[cold]
    fn grow(&mut self, budget: &Budget) -> Result<(), Limit> {
        let used = FLOOR + self.len();
        let wanted = used + 2 * self.headroom;
        let can_stay = self.region.usable() < self.region.words() && wanted <= self.region.words();
        if can_stay {
            self.region.commit(wanted)?;
        } else {
            budget.afford((used * WORD_BYTES) as u64)?;
            let sized = |more: usize| Region::reserve(wanted + more);
            let mut region = sized(3 * used).or_else(|_| sized(used / 4))?.expect_heavy_use();
            region.commit(wanted)?;
            // SAFETY: both regions have at least `used` usable words, and nothing points into the stack.
            unsafe { region.start().copy_from_nonoverlapping(self.region.start(), used) };
            self.top = region.start().wrapping_add(used);
            self.region = region;
        }
        self.limit = self.region.start().wrapping_add(self.region.usable() - self.headroom);
        Ok(())
    }

    /// # Safety
    /// There is headroom: `ensure_headroom` was called within the last few pushes.
    #[inline(always)]
    pub unsafe fn push(&mut self, word: Word) {
        // SAFETY: by the caller's promise, `top` is inside the region.
        unsafe { self.top.write(word) };
        self.top = self.top.wrapping_add(1);
    }

    /// The word at a position from the bottom, even if the watermark hides it.
    #[inline(always)]
    pub fn get(&self, position: usize) -> Word {
        assert!(position < self.len());
        // SAFETY: every word under the top is written.
        let word = unsafe { self.at(position).read() };
        match self.watermark {
            Some((_, hidden)) if word == Word::block(BlockId::WATERMARK) => hidden,
            _ => word,
        }
    }

    /// Overwrites the value at a position from the bottom, so that the collector can free it.
    pub fn clear(&mut self, position: usize) {
        assert!(!self.get(position).is_frame());
        match &mut self.watermark {
            Some((at, hidden)) if *at == position => *hidden = Word::PADDING,
            // SAFETY: the position is under the top.
            _ => unsafe { self.at(position).write(Word::PADDING) },
        }
    }

    #[inline(always)]
    pub fn pop(&mut self, program: &Program) -> Word {
        assert!(self.top > self.at(0));
        let word = self.top.wrapping_sub(1);
        // SAFETY: the stack is not empty.
        unsafe {
            if word.read() == Word::block(BlockId::WATERMARK) {
                self.lower_watermark(program);
            }
            self.top = word;
            word.read()
        }
    }

    /// Drops everything above `len`, which must lie between two frames.
    pub fn truncate(&mut self, len: usize, program: &Program) {
        assert!(len <= self.len());
        self.top = self.at(len);
        if self.watermark.take_if(|(position, _)| *position >= len).is_some() {
            self.put_watermark_under(len, program);
        }
    }

    /// Moves the watermark further down, once the machine has met it.
    #[cold]
    pub fn lower_watermark(&mut self, program: &Program) {
        let end = self.remove_watermark() + 1;
        self.put_watermark_under(end, program);
    }

    /// Records that the whole stack points only at old objects.
    pub(super) fn raise_watermark(&mut self, program: &Program) {
        self.remove_watermark();
        self.put_watermark_under(self.len(), program);
    }

    /// Removes the watermark, and returns its position.
    pub(super) fn remove_watermark(&mut self) -> usize {
        let Some((position, hidden)) = self.watermark.take() else { return 0 };
        // SAFETY: the watermark is always under the top.
        unsafe { self.at(position).write(hidden) };
        position
    }

    /// Puts the watermark below `end`, but never on a continuation's saved words, which it pops without testing them.
    fn put_watermark_under(&mut self, mut end: usize, program: &Program) {
        let Some(goal) = end.checked_sub(self.watermark_gap) else { return };
        while end > goal {
            let word = self.get(end - 1);
            end -= 1 + if word.is_block() { program.block(word.as_block()).captures as usize } else { 0 };
        }
        if let Some(position) = end.checked_sub(1) {
            // SAFETY: the position is under the top.
            self.watermark =
                Some((position, unsafe { self.at(position).replace(Word::block(BlockId::WATERMARK)) }));
        }
    }

    /// Where the words start that may point at young objects.
    pub(super) fn above_watermark(&self) -> *mut Word {
        self.at(self.watermark.map_or(0, |(position, _)| position + 1))
    }
}

impl Drop for Stack {
    fn drop(&mut self) {
        const LITTLE: usize = 1 << 16;
        if self.highest < LITTLE && self.region.words() == FLOOR + 2 * self.headroom {
            self.region.hand_on();
        }
    }
}
