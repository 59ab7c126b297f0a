//! One copying collection, after Cheney. It removes indirections, and the update frames of dead thunks.

use super::region::Span;
use super::stack::Stack;
use crate::fast::block::{BlockId, Program};
use crate::fast::word::Word;

/// A space being filled. The words from `scan` to `next` are copied, but still point at the originals.
#[derive(Clone, Copy)]
pub(super) struct Space {
    scan: *mut Word,
    pub next: *mut Word,
}

impl Space {
    pub fn at(start: *mut Word) -> Space {
        Space { scan: start, next: start }
    }
}

/// A minor collection moves young objects only; a `MAJOR` one moves the old as well.
pub(super) struct Collector<'a, const MAJOR: bool> {
    sizes: &'a [u32],
    young: Span,
    old: Span,
    pub to: Space,
    /// Where a major collection puts young objects, if they are to stay young.
    pub survivors: Option<Space>,
    /// Fields in `to` that point into `survivors`.
    pub crossing: Vec<*mut Word>,
}

impl<'a, const MAJOR: bool> Collector<'a, MAJOR> {
    pub fn new(program: &'a Program, young: Span, old: Span, to: Space) -> Self {
        Collector { sizes: &program.sizes, young, old, to, survivors: None, crossing: Vec::new() }
    }

    /// Copies all that these fields reach.
    ///
    /// # Safety
    /// Each field holds a current word, and the destination has room.
    pub unsafe fn trace_fields(&mut self, fields: impl Iterator<Item = *mut Word>) {
        // SAFETY: by the caller's promise.
        unsafe {
            fields.for_each(|field| field.write(self.forward(field.read())));
            self.scan();
        }
    }

    /// Copies all that the node and the stack above its watermark reach. An update frame does not keep
    /// its thunk alive: if nothing else does, nobody can ask for the value, and the frame goes.
    ///
    /// # Safety
    /// The node and the stack's words are current, and the destinations have room.
    pub unsafe fn trace_stack(&mut self, node: &mut Word, stack: &mut Stack) {
        let start = stack.above_watermark();
        // SAFETY: every word from `start` to the top is written, and `kept` never passes the one being read.
        unsafe {
            let words = (0..stack.top.offset_from_unsigned(start)).map(|index| start.add(index));
            self.trace_fields(std::iter::once(std::ptr::from_mut(node)).chain(words.clone()));
            let mut kept = start;
            for word in words.map(|word| word.read()) {
                let moved = if word.is_update_frame() {
                    self.moved(word.as_thunk()).map(Word::update_frame)
                } else {
                    Some(word)
                };
                if let Some(word) = moved {
                    kept.write(word);
                    kept = kept.add(1);
                }
            }
            stack.top = kept;
        }
    }

    /// Where an object is now, if anything reached it.
    ///
    /// # Safety
    /// The object was current when the collection began, and is no indirection.
    #[inline(always)]
    pub unsafe fn moved(&self, object: Word) -> Option<Word> {
        if !self.is_condemned(object) {
            return Some(object);
        }
        // SAFETY: the space that it was in is still there.
        let header = unsafe { object.as_pointer().read() };
        (!header.is_frame()).then_some(header)
    }

    #[inline(always)]
    fn is_condemned(&self, word: Word) -> bool {
        self.young.holds(word) || (MAJOR && self.old.holds(word))
    }

    /// Forwards every word that has been copied and not yet scanned. Headers and small integers are tagged, so the scan
    /// need not know where objects start.
    ///
    /// # Safety
    /// As for [`Collector::forward`].
    #[inline(always)]
    unsafe fn scan(&mut self) {
        // SAFETY: the words between `scan` and `next` are copies of current words.
        unsafe {
            loop {
                while self.to.scan < self.to.next {
                    let field = self.to.scan;
                    let word = self.forward(field.read());
                    field.write(word);
                    if MAJOR && self.young.holds(word) {
                        self.crossing.push(field);
                    }
                    self.to.scan = field.add(1);
                }
                match &mut self.survivors {
                    Some(Space { scan, next }) if MAJOR && *scan < *next => {
                        let field = std::mem::replace(scan, scan.add(1));
                        field.write(self.forward(field.read()));
                    }
                    _ => return,
                }
            }
        }
    }

    /// Copies the object that the word points to, if it must move, and returns the updated word. The header of the
    /// original is replaced by the new address.
    ///
    /// # Safety
    /// The word was current when the collection began, and the destination has room.
    #[inline(always)]
    unsafe fn forward(&mut self, mut word: Word) -> Word {
        // SAFETY: a condemned word points at a header or a new address, and `sizes` has every block.
        unsafe {
            while self.is_condemned(word) {
                let from = word.as_pointer();
                let header = from.read();
                if !header.is_frame() {
                    return header;
                }
                if header == Word::block(BlockId::INDIRECTION) {
                    word = word.field(0);
                    continue;
                }
                let space = match &mut self.survivors {
                    Some(survivors) if MAJOR && self.young.holds(word) => survivors,
                    _ => &mut self.to,
                };
                let (to, size) = (space.next, *self.sizes.get_unchecked(header.as_block().index()) as usize);
                space.next = to.add(size);
                copy_object(from, to, size);
                if header == Word::block(BlockId::BLACK_HOLE) {
                    to.add(1).write(Word::PADDING);
                }
                from.write(Word::pointer(to));
                return Word::pointer(to);
            }
        }
        word
    }
}

/// Most objects are tiny, so copying a fixed few words beats a loop whose length cannot be predicted.
///
/// # Safety
/// Both places have `size` words, and a few more that may be read and overwritten.
#[inline(always)]
unsafe fn copy_object(from: *mut Word, to: *mut Word, size: usize) {
    const CHUNK: usize = 4;
    let mut done = 0;
    loop {
        // SAFETY: every space ends in slack.
        unsafe { to.add(done).copy_from_nonoverlapping(from.add(done), CHUNK) };
        done += CHUNK;
        if done >= size {
            return;
        }
    }
}
