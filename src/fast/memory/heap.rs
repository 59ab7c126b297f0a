//! The heap's spaces, and the policy for collecting them.
//!
//! Objects are allocated in the nursery. While little is reachable from the stack, it is copied between two survivor
//! spaces and not promoted, because one promoted thunk would drag the rest of a lazy list into the old space.

use super::collect::{Collector, Space};
use super::region::{Region, Span, words_between};
use super::stack::Stack;
use super::weak::WeakMap;
use crate::fast::block::Program;
use crate::fast::word::{WORD_BYTES, Word};
use crate::limits::{Budget, Limit};
use crate::term::{Integer, Level, Term};
use std::cell::Cell;

/// The most that one piece of native code, or one step of the runtime, may allocate or push.
pub(in crate::fast) const LEAST_SLACK: usize = 8192;

pub(in crate::fast) struct Heap {
    /// The next free word of the nursery.
    pub next: *mut Word,
    /// The nursery ends at an address where this bit comes on. Slack for one block lies beyond.
    pub full_bit: usize,
    /// The nursery, its slack and both survivor spaces.
    pub young: Span,
    /// The end of the remembered set, which lists the old thunks that have been updated. Native code appends to it too.
    pub remembered_end: Box<Cell<*mut Word>>,
    pub large_integers: WeakMap<Integer>,
    /// What a value was read back as, and under how many binders.
    pub read_back: WeakMap<(Term, Level)>,

    young_region: Region,
    nursery: *mut Word,
    nursery_words: usize,
    remembered: *mut Word,
    /// Fields of old objects that a major collection left pointing at survivors.
    crossing: Vec<*mut Word>,
    /// The two survivor spaces, with the occupied one first.
    survivor_spaces: [*mut Word; 2],
    survivor_words: usize,
    /// The cost, in words copied or scanned, of keeping objects young since the last promotion.
    pressure: usize,

    old: Option<Region>,
    old_words: usize,
    /// The words of digits promoted since the last major collection, which alone can free them.
    old_digits: usize,
    major_at: usize,
}

impl Heap {
    pub fn new(nursery_words: usize, program: &Program) -> Result<Heap, Limit> {
        let slack = LEAST_SLACK + program.greatest_cost as usize;
        let unit = nursery_words.max(slack).next_power_of_two();
        // In units: 2 to align, 1 of nursery, 1 of slack, 3 for each survivor space, 2 remembered.
        let region = Region::spare_or_new(12 * unit)?;
        let base = region.start().wrapping_add(region.start().align_offset(2 * unit * WORD_BYTES));
        let at = |units: usize| base.wrapping_add(units * unit);
        let (nursery, young) = (at(1).wrapping_sub(nursery_words), Span::new(base, 8 * unit));
        let mut large_integers = WeakMap::new(young);
        program.large_integers.iter().for_each(|(word, value)| large_integers.insert(*word, value.clone()));
        Ok(Heap {
            next: nursery,
            full_bit: unit * WORD_BYTES,
            young,
            remembered_end: Box::new(Cell::new(at(8))),
            large_integers,
            read_back: WeakMap::new(young),
            young_region: region,
            nursery,
            nursery_words,
            remembered: at(8),
            crossing: Vec::new(),
            survivor_spaces: [at(2), at(5)],
            survivor_words: 0,
            pressure: 0,
            old: None,
            old_words: 0,
            old_digits: 0,
            major_at: 0,
        })
    }

    /// The most words that can be allocated, pushed or remembered between two collections.
    pub fn stride(&self) -> usize {
        2 * self.full_bit / WORD_BYTES
    }

    #[inline(always)]
    pub fn is_full(&self) -> bool {
        self.next.addr() & self.full_bit != 0
    }

    /// Whether a few more words fit, even if the nursery is full.
    #[inline(always)]
    pub fn has_slack(&self) -> bool {
        Word::pointer(self.next.wrapping_add(8)).0 < self.young.start + 2 * self.full_bit as u64
    }

    /// Brings the next collection nearer, for work or memory outside the heap.
    pub fn spend(&mut self, words: usize) {
        let end = self.nursery.wrapping_add(self.nursery_words);
        self.next = self.next.max(self.next.wrapping_add(words.min(self.nursery_words)).min(end));
    }

    pub fn bytes(&self) -> usize {
        let young = self.nursery_words + 2 * self.survivor_words;
        (young + self.old_words) * WORD_BYTES + self.large_integers.bytes() + self.read_back.bytes()
    }

    /// Empties the nursery, and gives the new address of `node`. The budget must hold this heap's bytes.
    ///
    /// # Safety
    /// `node` and the words of the stack are current, and no other word of the heap is used afterwards.
    pub unsafe fn collect(
        &mut self,
        mut node: Word,
        stack: &mut Stack,
        program: &Program,
        budget: &Budget,
    ) -> Result<Word, Limit> {
        let keep_young = self.pressure < self.nursery_words / 4;
        // A major collection may copy all of the old space, so that can have only half of what is left.
        let others = budget.memory().saturating_sub((self.old_words * WORD_BYTES) as u64);
        let room = budget.limits().memory.map(|most| most.saturating_sub(others) as usize / WORD_BYTES / 2);
        let is_due = self.old_words + self.old_digits >= self.major_at;
        // SAFETY: the caller's promise is the one that both ask for.
        unsafe {
            if is_due || room.is_some_and(|room| self.old_words > room) {
                self.collect_all(&mut node, stack, program, keep_young)?;
                if let (Some(room), Some(most)) = (room, budget.limits().memory)
                    && self.old_words > room - room / 8
                {
                    return Err(Limit::Memory(most));
                }
            } else {
                let most_old = self.old_words + 3 * self.stride();
                self.old.iter_mut().try_for_each(|old| old.commit(most_old))?;
                self.collect_young(&mut node, stack, program, keep_young);
            }
        }
        Ok(node)
    }

    /// # Safety
    /// As for [`Heap::collect`]; and the old space has room for all that is young.
    unsafe fn collect_young(
        &mut self,
        node: &mut Word,
        stack: &mut Stack,
        program: &Program,
        keep_young: bool,
    ) {
        let old_start = self.old.as_ref().expect("the first collection is a major one").start();
        let old_end = old_start.wrapping_add(self.old_words);
        let mut collector = Collector::<false>::new(program, self.young, Span::default(), Space::at(old_end));
        let dirty = words_between(stack.above_watermark(), stack.top);
        // SAFETY: each remembered word is an old indirection, each crossing an old field, and both
        // destinations have room for all that is young.
        unsafe {
            // What an old object reaches is promoted at once, so that none is left pointing at the young.
            let remembered = words_between(self.remembered, self.remembered_end.get());
            let fields = (0..remembered).map(|index| self.remembered.add(index).read().as_pointer().add(1));
            collector.trace_fields(fields.chain(self.crossing.drain(..)));
            let promoted = collector.to.next;
            if keep_young {
                collector.to = Space::at(self.survivor_spaces[1]);
            }
            let start = collector.to.next;
            collector.trace_stack(node, stack);
            let copied = words_between(start, collector.to.next);
            self.old_words = words_between(old_start, if keep_young { promoted } else { collector.to.next });
            self.press(copied + dirty, keep_young);
            self.finish(&collector, if keep_young { copied } else { 0 });
        }
        if !keep_young {
            stack.raise_watermark(program);
        }
    }

    /// # Safety
    /// As for [`Heap::collect`].
    unsafe fn collect_all(
        &mut self,
        node: &mut Word,
        stack: &mut Stack,
        program: &Program,
        keep_young: bool,
    ) -> Result<(), Limit> {
        let most_young = 3 * self.stride();
        let most_live = self.old_words + self.survivor_words + words_between(self.nursery, self.next);
        let stack_words = stack.len();
        // Where nearly all survives, the program is building something, and copying that again soon is wasted.
        let growth = |live: usize| if live > most_live - most_live / 4 { 4 } else { 2 };
        let next_major = |live: usize| growth(live) * live + stack_words + 3 * self.nursery_words;
        let sized = |words: usize| Region::reserve(words + most_young);
        let to = sized(next_major(most_live)).or_else(|_| sized(most_live + most_live / 4))?;
        let mut to = if self.old.is_some() { to.expect_heavy_use() } else { to };
        to.commit(most_live + most_young)?;
        let from = self.old_span();
        let mut collector = Collector::<true>::new(program, self.young, from, Space::at(to.start()));
        collector.survivors = keep_young.then_some(Space::at(self.survivor_spaces[1]));
        stack.remove_watermark();
        // SAFETY: the new old space has room for everything, and a survivor space for all that is young.
        unsafe { collector.trace_stack(node, stack) };
        self.old_words = words_between(to.start(), collector.to.next);
        self.major_at = next_major(self.old_words).min(to.words() - most_young);
        let survivors =
            collector.survivors.map_or(0, |space| words_between(self.survivor_spaces[1], space.next));
        self.press(if keep_young { survivors + stack_words } else { 0 }, keep_young);
        // SAFETY: the old space that was collected is still mapped.
        unsafe { self.finish(&collector, survivors) };
        self.old_digits = 0;
        self.crossing = collector.crossing;
        self.old = Some(to);
        if self.old_words > 0 && self.old_words + survivors + stack_words < self.nursery_words / 16 {
            // SAFETY: the node and the stack were just made current.
            unsafe { self.make_all_young(node, stack, program) };
        } else if !keep_young {
            stack.raise_watermark(program);
        }
        Ok(())
    }

    /// Empties the old space, so that a run with little live data goes back to promoting nothing.
    ///
    /// # Safety
    /// As for [`Heap::collect`]; and all that lives fits a survivor space.
    unsafe fn make_all_young(&mut self, node: &mut Word, stack: &mut Stack, program: &Program) {
        let mut collector =
            Collector::<true>::new(program, self.young, self.old_span(), Space::at(self.survivor_spaces[1]));
        // SAFETY: by the caller's promise.
        unsafe {
            collector.trace_stack(node, stack);
            self.finish(&collector, words_between(self.survivor_spaces[1], collector.to.next));
        }
        self.crossing.clear();
        (self.old_words, self.pressure) = (0, self.survivor_words);
    }

    fn old_span(&self) -> Span {
        self.old.as_ref().map_or(Span::default(), |old| Span::new(old.start(), self.old_words))
    }

    /// Adds the work of one collection to `pressure`, in which earlier work counts for less and less.
    fn press(&mut self, words: usize, kept_young: bool) {
        self.pressure = words + if kept_young { self.pressure - self.pressure / 4 } else { 0 };
    }

    /// # Safety
    /// The spaces that the collector copied from are as it left them.
    unsafe fn finish<const MAJOR: bool>(&mut self, collector: &Collector<MAJOR>, survivor_words: usize) {
        // SAFETY: the keys were current before the collection.
        let moved = |object| unsafe { collector.moved(object) };
        self.large_integers.sweep(MAJOR, moved, |value| self.old_digits += value.bytes() / WORD_BYTES);
        self.read_back.sweep(MAJOR, moved, |_| ());
        if cfg!(debug_assertions) {
            // Any use of an outdated word now fails at once, where it might have passed by luck.
            let emptied = [
                (self.nursery, words_between(self.nursery, self.next)),
                (self.survivor_spaces[0], self.survivor_words),
            ];
            // SAFETY: both were in use up to there, and all that lived in them has moved.
            emptied.into_iter().for_each(|(start, words)| unsafe { start.write_bytes(0xd8, words) });
        }
        self.survivor_spaces.swap(0, 1);
        self.survivor_words = survivor_words;
        self.remembered_end.set(self.remembered);
        self.next = self.nursery;
    }
}

impl Drop for Heap {
    fn drop(&mut self) {
        // Only an unused region is worth keeping. After a collection, too many of its pages are resident.
        if self.old.is_none() {
            self.young_region.hand_on();
        }
    }
}
