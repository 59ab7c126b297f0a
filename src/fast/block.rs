//! The block format, which the interpreter runs and the native tier translates.
//!
//! A block is straight-line code: bind its captures and arguments to slots, allocate, push, and enter a head.

use super::word::Word;
use crate::term::{Integer, Name, Operator};
use std::cell::Cell;

/// A longer run of abstractions is split, since each partial application copies the arguments so far.
pub(super) const MAX_ARITY: usize = 12;

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub(super) struct BlockId(pub u32);

impl BlockId {
    pub const SMALL: BlockId = BlockId(0);
    pub const INDIRECTION: BlockId = BlockId(1);
    pub const BLACK_HOLE: BlockId = BlockId(2);
    pub const LARGE: BlockId = BlockId(3);
    pub const FALSE: BlockId = BlockId(4);
    pub const TRUE: BlockId = BlockId(5);
    pub const NIL: BlockId = BlockId(6);
    pub const CONS: BlockId = BlockId(7);
    pub const VARIABLE: BlockId = BlockId(8);
    pub const FREE: BlockId = BlockId(9);
    pub const APPLY: BlockId = BlockId(10);
    pub const BRANCH: BlockId = BlockId(11);
    pub const INPUT: BlockId = BlockId(12);
    pub const HALT: BlockId = BlockId(13);
    pub const WATERMARK: BlockId = BlockId(14);

    /// The kind and the number of fields of each block above.
    pub const BUILT_IN: [(BlockKind, u32); 15] = [
        (BlockKind::Data, 0),
        (BlockKind::Indirection, 1),
        (BlockKind::BlackHole, 1),
        (BlockKind::Data, 0),
        (BlockKind::Data, 0),
        (BlockKind::Data, 0),
        (BlockKind::Data, 0),
        (BlockKind::Data, 2),    // head, tail
        (BlockKind::Neutral, 2), // level, name
        (BlockKind::Neutral, 1), // name
        (BlockKind::Neutral, 2), // operator, argument
        (BlockKind::Branch, 2),  // blocked elimination, subject
        (BlockKind::Input, 0),
        (BlockKind::Mark, 0),
        (BlockKind::Mark, 0),
    ];

    /// A function after `count` arguments. It has the same code, and holds them as further captures.
    #[inline(always)]
    pub fn applied_to(self, count: usize) -> BlockId {
        BlockId(self.0 + count as u32)
    }

    /// The block of the neutral object that this continuation leaves when it is blocked on a neutral value. The object
    /// holds the continuation's saved words, and then that value.
    pub fn blocked(self) -> BlockId {
        BlockId(self.0 + 1)
    }

    /// The inverse of [`BlockId::blocked`].
    pub fn unblocked(self) -> BlockId {
        BlockId(self.0 - 1)
    }

    #[inline(always)]
    pub fn index(self) -> usize {
        self.0 as usize
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum BlockKind {
    Function,
    Thunk,
    /// An evaluated thunk.
    Indirection,
    /// A thunk under evaluation.
    BlackHole,
    /// An integer, a Boolean or a list.
    Data,
    /// A variable, or an elimination that is blocked on one.
    Neutral,
    /// A frame that waits for a value. Its captures lie under it on the stack.
    Continuation,
    /// The thunk that runs a blocked elimination on a chosen subject, to read a branch back.
    Branch,
    /// The thunk of input that is not yet read.
    Input,
    /// A frame that belongs to the runtime.
    Mark,
    /// Variables that closures reach through a link, because there are too many to copy.
    Record,
}

pub(super) struct Block {
    pub kind: BlockKind,
    pub arity: u8,
    /// The object's fields, or the continuation's saved words.
    pub captures: u32,
    /// An index into [`Program::codes`].
    pub code: u32,
    /// Where the names of its binders start in [`Program::binders`].
    pub binders: u32,
}

/// What a block does. A continuation's value is in the slot after its captures.
pub(super) enum Code {
    Run(Body),
    /// Combines the saved left operand with the value.
    Operate(Operator),
    If(Box<[Body; 2]>),
    /// The second body has the head and the tail in the two slots after the value.
    Case(Box<[Body; 2]>),
    /// Runs if the value is a function.
    Fix(Body),
}

impl Code {
    #[cfg(feature = "jit")]
    pub fn bodies(&self) -> &[Body] {
        match self {
            Code::Run(body) | Code::Fix(body) => std::slice::from_ref(body),
            Code::Operate(_) => &[],
            Code::If(bodies) | Code::Case(bodies) => &bodies[..],
        }
    }
}

#[derive(Clone, Copy, Default)]
pub(super) struct Body {
    pub head: Atom,
    /// Where the words to allocate start in [`Program::atoms`]. The words to push follow.
    pub first_atom: u32,
    pub allocates: u32,
    pub pushes: u32,
    /// Where its steps start in [`Program::steps`].
    pub first_step: u32,
    pub steps: u32,
    /// How far the body moves the heap pointer: at least one word, and at least as many as it pushes. So
    /// a full nursery is the only check in any block, and it bounds time and stack as well.
    pub cost: u32,
    /// The index of this body's entry in the profile.
    #[cfg_attr(not(feature = "jit"), expect(dead_code))]
    pub site: u32,
}

/// What the interpreter needs to enter a block, packed into one cache line.
#[repr(align(64))]
pub(super) struct EntryPoint {
    pub kind: BlockKind,
    pub arity: u8,
    pub captures: u32,
    /// The code of a function or a thunk. Other kinds of block leave it empty.
    pub body: Body,
}

/// The word `slots[slot] + offset`: one form for variables, constants and new objects, with no branch.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Atom {
    pub slot: u32,
    pub offset: u64,
}

/// Always zero, for constants.
pub(super) const ZERO_SLOT: u32 = 0;
/// Where the body's allocation starts.
pub(super) const HEAP_SLOT: u32 = 1;
/// Captures start here. Arguments follow, and then what steps compute.
pub(super) const FIRST_SLOT: u32 = 2;

pub(super) enum Step {
    /// Follows the block's link from the record at depth `from` to the one at depth `to`. It loads `field` of that
    /// record, or with `None` the record itself.
    Fetch { into: u32, from: u32, to: u32, field: Option<u32> },
    /// Arithmetic that is cheaper than its thunk, if both operands are small integers already.
    Compute { into: u32, op: Operator, left: Atom, right: Atom, thunk: Atom },
}

/// A record's first field is the record above it, and its second skips further up.
pub(super) const RECORD_LINKS: u32 = 2;

/// The depth that a record's second field leads to.
pub(super) fn skip_from(depth: u32) -> u32 {
    depth & depth.wrapping_sub(1)
}

/// The fields to follow from the record at depth `from` to that at `to`: O(log² from) of them.
pub(super) fn route(mut from: u32, to: u32) -> impl Iterator<Item = usize> {
    std::iter::from_fn(move || {
        (from > to).then(|| {
            let skips = skip_from(from) >= to;
            from = if skips { skip_from(from) } else { from - 1 };
            usize::from(skips)
        })
    })
}

pub(super) struct Program {
    pub blocks: Vec<Block>,
    /// The size in words of each block's objects. It is a table of its own because the collector needs nothing else.
    pub sizes: Vec<u32>,
    pub entries: Vec<EntryPoint>,
    pub codes: Vec<Code>,
    pub atoms: Vec<Atom>,
    pub steps: Vec<Step>,
    pub binders: Vec<u32>,
    pub names: Vec<Name>,
    pub constants: Constants,
    /// The constants `False` and `True`, in that order.
    pub booleans: [Word; 2],
    pub nil: Word,
    pub large_integers: Vec<(Word, Integer)>,
    /// Leaves the program's terms on the stack, unevaluated.
    pub start: BlockId,
    pub sites: u32,
    pub most_slots: u32,
    pub greatest_cost: u32,
    /// Whether the program uses built-in data. If not, every value is a pointer.
    pub has_primitives: bool,
    /// Whether compiling with strict calls makes a difference.
    pub has_strict_calls: bool,
    pub bytes: usize,
}

impl Program {
    #[inline(always)]
    pub fn block(&self, id: BlockId) -> &Block {
        &self.blocks[id.index()]
    }

    #[inline(always)]
    pub fn code(&self, id: BlockId) -> &Code {
        &self.codes[self.block(id).code as usize]
    }

    pub fn steps_of(&self, body: &Body) -> &[Step] {
        &self.steps[body.first_step as usize..][..body.steps as usize]
    }
}

/// Objects outside the heap. They never change and never point into it, so the collector ignores them.
#[derive(Default)]
pub(super) struct Constants {
    chunks: Vec<Vec<Cell<Word>>>,
}

// SAFETY: no word is written once it is added.
unsafe impl Sync for Constants {}

impl Constants {
    pub fn add(&mut self, block: BlockId, fields: &[Word]) -> Word {
        const CHUNK_WORDS: usize = 256;
        // A chunk is never grown, since that would move it.
        if self.chunks.last().is_none_or(|chunk| chunk.capacity() - chunk.len() <= fields.len()) {
            self.chunks.push(Vec::with_capacity(CHUNK_WORDS.max(1 + fields.len())));
        }
        let chunk = self.chunks.last_mut().expect("one was just added");
        let start = chunk.len();
        chunk.push(Cell::new(Word::block(block)));
        chunk.extend(fields.iter().copied().map(Cell::new));
        Word::pointer(chunk.as_ptr().wrapping_add(start).cast_mut().cast())
    }
}
