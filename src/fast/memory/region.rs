//! Address space from the system. Pages cost nothing until they are touched.

use crate::fast::word::{WORD_BYTES, Word};
use crate::limits::Limit;

pub(super) struct Region {
    start: *mut Word,
    words: usize,
    #[cfg(not(target_family = "wasm"))]
    _memory: memmap2::MmapMut,
    #[cfg(target_family = "wasm")]
    _memory: Vec<Word>,
}

impl Region {
    #[cfg(not(target_family = "wasm"))]
    pub fn new(words: usize) -> Result<Region, Limit> {
        // The system aligns a mapping for huge pages only if it is a whole number of them.
        let bytes = words.checked_mul(WORD_BYTES).and_then(|bytes| bytes.checked_next_multiple_of(2 << 20));
        let bytes = bytes.ok_or(Limit::OutOfMemory)?;
        let mut memory = memmap2::MmapMut::map_anon(bytes).map_err(|_| Limit::OutOfMemory)?;
        Ok(Region { start: memory.as_mut_ptr().cast(), words, _memory: memory })
    }

    #[cfg(target_family = "wasm")]
    pub fn new(words: usize) -> Result<Region, Limit> {
        let mut memory = Vec::new();
        memory.try_reserve_exact(words).map_err(|_| Limit::OutOfMemory)?;
        Ok(Region { start: memory.as_mut_ptr(), words, _memory: memory })
    }

    /// Asks for huge pages, since faulting in small ones can cost more than the work done in them.
    /// It is only advice, and wrong for a region that a small term barely touches.
    pub fn expect_heavy_use(self) -> Region {
        #[cfg(target_os = "linux")]
        let _ = self._memory.advise(memmap2::Advice::HugePage);
        self
    }

    pub fn start(&self) -> *mut Word {
        self.start
    }

    pub fn words(&self) -> usize {
        self.words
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
