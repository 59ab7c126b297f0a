//! The machine word, which says by its low bits what it is.
//!
//! | Bits | Meaning |
//! | --- | --- |
//! | `000` | a pointer to an object: a header, then fields |
//! | `x01` | a 62-bit integer |
//! | `010` | an update frame: a pointer to the thunk under evaluation |
//! | `110` | a block: an object's header, or on the stack a continuation frame |
//!
//! So the collector reads the stack and the heap word by word, and a function finds out whether it has
//! its arguments by testing one bit of each.

use super::block::BlockId;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[repr(transparent)]
pub(super) struct Word(pub u64);

pub(super) const WORD_BYTES: usize = 8;
pub(super) const TAG_MASK: u64 = 7;
pub(super) const SMALL_TAG: u64 = 1;
pub(super) const SMALL_SHIFT: u32 = 2;
/// Set in both kinds of frame, and in no value.
pub(super) const FRAME_BIT: u64 = 2;
pub(super) const UPDATE_TAG: u64 = 2;
pub(super) const BLOCK_TAG: u64 = 6;

impl Word {
    /// Fills a field that holds nothing.
    pub const PADDING: Word = Word(SMALL_TAG);

    #[inline(always)]
    pub fn small(value: i64) -> Option<Word> {
        let shifted = value << SMALL_SHIFT;
        (shifted >> SMALL_SHIFT == value).then_some(Word(shifted as u64 | SMALL_TAG))
    }

    #[inline(always)]
    pub fn number(value: u32) -> Word {
        Word(u64::from(value) << SMALL_SHIFT | SMALL_TAG)
    }

    #[inline(always)]
    pub fn pointer(object: *mut Word) -> Word {
        Word(object.expose_provenance() as u64)
    }

    #[inline(always)]
    pub const fn block(block: BlockId) -> Word {
        Word((block.0 as u64) << 3 | BLOCK_TAG)
    }

    #[inline(always)]
    pub fn update_frame(thunk: Word) -> Word {
        Word(thunk.0 | UPDATE_TAG)
    }

    #[inline(always)]
    pub fn is_small(self) -> bool {
        self.0 & SMALL_TAG != 0
    }

    #[inline(always)]
    pub fn is_frame(self) -> bool {
        self.0 & FRAME_BIT != 0
    }

    #[inline(always)]
    pub fn is_update_frame(self) -> bool {
        self.0 & TAG_MASK == UPDATE_TAG
    }

    #[inline(always)]
    pub fn is_block(self) -> bool {
        self.0 & TAG_MASK == BLOCK_TAG
    }

    #[inline(always)]
    pub fn as_small(self) -> i64 {
        self.0 as i64 >> SMALL_SHIFT
    }

    #[inline(always)]
    pub fn as_block(self) -> BlockId {
        BlockId((self.0 >> 3) as u32)
    }

    #[inline(always)]
    pub fn as_pointer(self) -> *mut Word {
        std::ptr::with_exposed_provenance_mut(self.0 as usize)
    }

    /// The thunk of an update frame.
    #[inline(always)]
    pub fn as_thunk(self) -> Word {
        Word(self.0 - UPDATE_TAG)
    }

    /// The block that says what this value is.
    ///
    /// # Safety
    /// The word is *current*: a small integer, a constant, or a pointer that no collection has outdated.
    #[inline(always)]
    pub unsafe fn head(self) -> BlockId {
        // SAFETY: a current pointer points at a header.
        if self.is_small() { BlockId::SMALL } else { unsafe { self.as_pointer().read().as_block() } }
    }

    /// # Safety
    /// The word is a current pointer to an object that has this field.
    #[inline(always)]
    pub unsafe fn field(self, index: usize) -> Word {
        // SAFETY: fields follow the header.
        unsafe { self.as_pointer().add(1 + index).read() }
    }

    /// The value of an evaluated thunk; any other word as it is. A value is never an indirection.
    ///
    /// # Safety
    /// The word is current.
    #[inline(always)]
    pub unsafe fn resolved(self) -> Word {
        // SAFETY: an indirection has one field.
        unsafe { if self.head() == BlockId::INDIRECTION { self.field(0) } else { self } }
    }
}
