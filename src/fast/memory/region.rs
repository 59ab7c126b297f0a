//! Address space from the system, of which only the part in use costs memory.

use super::pages::Pages;
use crate::fast::word::{WORD_BYTES, Word};
use crate::limits::Limit;
use std::cell::RefCell;

/// Words are committed this many at a time, so that few collections have to ask the system.
const COMMIT_STEP: usize = (1 << 20) / WORD_BYTES;

pub(super) struct Region {
    start: *mut Word,
    words: usize,
    /// How many of the first words may be touched.
    usable: usize,
    /// `None` once [`Region::hand_on`] has given the pages away.
    pages: Option<Pages>,
}

thread_local! {
    /// The last machine's young spaces and stack. Mapping them afresh costs more than a small term's evaluation.
    static SPARE: RefCell<Vec<Region>> = const { RefCell::new(Vec::new()) };
}

impl Region {
    /// A region in which every word is usable at once.
    pub fn new(words: usize) -> Result<Region, Limit> {
        let mut region = Region::reserve(words)?;
        region.commit(words).map(|()| region)
    }

    /// A region that only reserves addresses. Only what [`Region::commit`] has granted may be touched.
    pub fn reserve(words: usize) -> Result<Region, Limit> {
        let mut pages = Pages::reserve(words).ok_or(Limit::OutOfMemory)?;
        let usable = if Pages::NEED_COMMITTING { 0 } else { words };
        Ok(Region { start: pages.start(), words, usable, pages: Some(pages) })
    }

    /// Makes the first `words` words usable, or the whole region if it is smaller.
    pub fn commit(&mut self, words: usize) -> Result<(), Limit> {
        if words.min(self.words) > self.usable {
            let end = words.next_multiple_of(COMMIT_STEP).min(self.words);
            let is_granted = self.pages.as_mut().is_some_and(|pages| pages.commit(self.usable..end));
            self.usable = is_granted.then_some(end).ok_or(Limit::OutOfMemory)?;
        }
        Ok(())
    }

    /// Reuses a region that an earlier machine handed on, without clearing it, or else maps a new one.
    pub fn spare_or_new(words: usize) -> Result<Region, Limit> {
        let spare = SPARE.try_with(|spare| {
            let mut spare = spare.borrow_mut();
            let fitting = spare.iter().position(|region| region.words == words);
            if fitting.is_none() {
                spare.clear();
            }
            fitting.map(|place| spare.swap_remove(place))
        });
        spare.ok().flatten().map_or_else(|| Region::new(words), Ok)
    }

    /// Leaves the memory to the thread's next machine. The owner must be on the point of being dropped.
    pub fn hand_on(&mut self) {
        const MOST_SPARE: usize = 2;
        let region = Region { pages: self.pages.take(), ..*self };
        let _ = SPARE.try_with(|spare| {
            let mut spare = spare.borrow_mut();
            if spare.len() < MOST_SPARE {
                spare.push(region);
            }
        });
    }

    /// Asks for huge pages, since faulting in small ones can cost more than the work done in them.
    /// It is only advice, and wrong for a region that a small term barely touches.
    pub fn expect_heavy_use(self) -> Region {
        self.pages.iter().for_each(Pages::prefer_huge);
        self
    }

    pub fn start(&self) -> *mut Word {
        self.start
    }

    pub fn words(&self) -> usize {
        self.words
    }

    pub fn usable(&self) -> usize {
        self.usable
    }
}

/// The addresses of a space.
#[derive(Clone, Copy, Default)]
pub(in crate::fast) struct Span {
    pub start: u64,
    pub bytes: u64,
}

impl Span {
    pub fn new(start: *mut Word, words: usize) -> Span {
        Span { start: Word::pointer(start).0, bytes: (words * WORD_BYTES) as u64 }
    }

    /// Whether the word is a pointer into the space. The rotation makes any tagged word too large.
    #[inline(always)]
    pub fn holds(self, word: Word) -> bool {
        word.0.wrapping_sub(self.start).rotate_right(2) < self.bytes >> 2
    }
}

/// The words from `start` up to `end`.
#[inline(always)]
pub(super) fn words_between(start: *mut Word, end: *mut Word) -> usize {
    (end.addr() - start.addr()) / WORD_BYTES
}

#[cfg(all(test, windows))]
mod tests {
    use super::*;
    use windows_sys::Win32::System::Memory::{MEM_COMMIT, MEMORY_BASIC_INFORMATION, VirtualQuery};

    /// The committed words of the region, as the system reports them.
    fn committed_words(region: &Region) -> usize {
        let mut facts = MEMORY_BASIC_INFORMATION::default();
        // SAFETY: the structure is writable, and has the size that is given.
        assert_ne!(unsafe { VirtualQuery(region.start().cast(), &mut facts, size_of_val(&facts)) }, 0);
        if facts.State == MEM_COMMIT { facts.RegionSize / WORD_BYTES } else { 0 }
    }

    #[test]
    fn only_what_is_asked_for_is_committed() {
        let mut region = Region::reserve(1 << 29).unwrap();
        assert_eq!(committed_words(&region), 0);
        for (asked, steps) in [(1, 1), (COMMIT_STEP + 1, 2), (5, 2)] {
            region.commit(asked).unwrap();
            assert_eq!([committed_words(&region), region.usable()], [steps * COMMIT_STEP; 2]);
        }
    }
}
