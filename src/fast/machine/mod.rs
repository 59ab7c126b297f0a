//! The push/enter machine, and its safe interface for read-back, `equal`, and input and output.
//!
//! A collection moves objects, so callers never hold one. They work on the machine's stack, as in Forth.

mod common;
mod interpret;
mod primitive;
mod sketch;
mod spine;
mod view;

pub(super) use spine::{Scribe, Trail};
pub(super) use view::Head;

use super::block::{BlockId, BlockKind, FIRST_SLOT, MAX_ARITY, Program};
use super::memory::{Heap, Stack};
use super::native::Native;
use super::word::Word;
use super::{Tuning, Watch};
use crate::limits::{Budget, Limit};
use crate::stop::{Fault, Stop};
use crate::term::Level;

/// Every word on the stack is current between calls.
pub(super) struct Machine<'a> {
    pub program: &'a Program,
    pub budget: &'a Budget,
    /// Bytes that the caller holds, such as the result so far.
    pub outside: usize,
    /// Further bytes that the caller holds for each word of the stack.
    pub outside_for_a_word: usize,
    pub watch: Option<Watch<'a>>,
    heap: Heap,
    stack: Stack,
    slots: Vec<u64>,
    native: Native,
    /// The collections left before an attempt is given up.
    fuel: Option<u32>,
    work_of_a_collection: u64,
}

/// Why the machine stopped. Except for `Input`, it leaves a value on top of the stack.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Halt {
    Value,
    /// The value is the ill-formed elimination, built as if it were neutral.
    Stuck(Fault),
    /// Push what the unread input stands for, and [`Machine::resume`].
    Input,
}

impl<'a> Machine<'a> {
    /// A machine with the program's terms on its stack, the first lowest.
    pub fn new(program: &'a Program, tuning: Tuning, budget: &'a Budget) -> Result<Machine<'a>, Stop> {
        let heap = Heap::new(tuning.nursery_words, program)?;
        let stack = Stack::new(heap.stride(), tuning.watermark_gap)?;
        let slots = vec![0; program.most_slots.max(FIRST_SLOT + 2) as usize];
        let native = Native::new(program, &heap, tuning);
        let mut machine = Machine {
            program,
            budget,
            outside: 0,
            outside_for_a_word: 0,
            watch: None,
            heap,
            stack,
            slots,
            native,
            fuel: None,
            work_of_a_collection: tuning.work_of_a_collection(),
        };
        machine.start();
        Ok(machine)
    }

    #[inline(always)]
    pub fn height(&self) -> usize {
        self.stack.len()
    }

    /// Pushes a copy of the value at a position from the bottom.
    pub fn copy(&mut self, position: usize) -> Result<(), Limit> {
        let value = self.stack.get(position);
        assert!(!value.is_frame());
        self.push(value)
    }

    /// Moves the value at a position from the bottom to the top, and leaves padding in its place.
    pub fn take(&mut self, position: usize) -> Result<(), Limit> {
        self.copy(position)?;
        self.stack.clear(position);
        Ok(())
    }

    #[inline(always)]
    pub fn discard(&mut self) {
        self.pop();
    }

    /// Reorders the top values: the `i`th lowest becomes what the `order[i]`th lowest was.
    #[inline(always)]
    pub fn shuffle<const N: usize>(&mut self, order: [usize; N]) {
        let mut values = [Word::PADDING; N];
        values.iter_mut().rev().for_each(|value| *value = self.pop());
        // SAFETY: as many words were just popped.
        order.into_iter().for_each(|from| unsafe { self.stack.push(values[from]) });
    }

    pub fn push_small(&mut self, value: i32) -> Result<(), Limit> {
        self.push(Word::small(value.into()).expect("it has 32 bits"))
    }

    /// Pushes a thunk that stops the machine with [`Halt::Input`].
    pub fn push_input(&mut self) -> Result<(), Limit> {
        let input = self.allocate(BlockId::INPUT, [Word::PADDING]);
        self.push(input)
    }

    /// Evaluates the top value to weak head normal form.
    #[inline(always)]
    pub fn force(&mut self) -> Result<Head, Stop> {
        let halt = self.call(0)?;
        self.head_after(halt)
    }

    #[inline(always)]
    pub fn head_after(&mut self, halt: Halt) -> Result<Head, Stop> {
        match halt {
            Halt::Value => Ok(self.head()),
            Halt::Stuck(fault) => Err(Stop::stuck(self.sketch_head(), fault)),
            Halt::Input => unreachable!("only a caller that pushed the input can be asked for it"),
        }
    }

    /// Replaces the top function by its body under `count` of its binders, evaluated. The new variables
    /// get the levels from `level` on, and the names from `binders` on.
    #[inline(always)]
    pub fn go_under(&mut self, count: u32, binders: u32, level: Level) -> Result<Halt, Stop> {
        let function = self.pop();
        self.push_variables(count, binders, level)?;
        // SAFETY: the function came from the stack, and there is a `HALT` to stop at.
        unsafe { self.run(function) }
    }

    /// Applies the top value to the `count` values under it, nearest first, and replaces them all by the evaluated
    /// result. `count` is at most two.
    #[inline(always)]
    pub fn call(&mut self, count: usize) -> Result<Halt, Stop> {
        // SAFETY: values on the stack are current.
        let node = unsafe { self.pop().resolved() };
        // SAFETY: the node came from the stack, so it is current.
        if count == 0 && unsafe { self.is_evaluated(node) } {
            // SAFETY: a word was just popped.
            unsafe { self.stack.push(node) };
            return Ok(Halt::Value);
        }
        let mut arguments = [Word::PADDING; 2];
        arguments[..count].iter_mut().rev().for_each(|argument| *argument = self.pop());
        self.push(Word::block(BlockId::HALT))?;
        arguments[..count].iter().try_for_each(|argument| self.push(*argument))?;
        // SAFETY: the node came from the stack, and there is a `HALT` to stop at.
        unsafe { self.run(node) }
    }

    /// Goes on after [`Halt::Input`], with the top value for the input. It panics if no call was interrupted.
    pub fn resume(&mut self) -> Result<Halt, Stop> {
        let node = self.pop();
        let has_frame = (0..self.height()).rev().any(|position| self.stack.get(position).is_frame());
        assert!(has_frame, "no call is waiting for input");
        // SAFETY: the node came from the stack. The lowest frame is always a `HALT`, and there is a frame.
        unsafe { self.run(node) }
    }

    /// Runs `work` on the top value for at most `fuel` collections. If it fails, the value is gone, and
    /// the thunks that it left unfinished make any later attempt on them fail.
    pub fn attempt(&mut self, fuel: u32, work: impl FnOnce(&mut Self) -> Result<Halt, Stop>) -> Option<Halt> {
        let (height, watch) = (self.height(), self.watch.take());
        self.fuel = Some(fuel);
        let halt = work(self).ok().filter(|halt| *halt != Halt::Input);
        (self.fuel, self.watch) = (None, watch);
        let value = halt.map(|_| self.pop());
        self.stack.truncate(height - 1, self.program);
        // SAFETY: the stack was at least this high.
        value.into_iter().for_each(|value| unsafe { self.stack.push(value) });
        halt
    }

    /// Tells the budget how much memory is in use.
    pub fn account(&mut self) {
        let outside = self.outside + self.outside_for_a_word * self.height();
        self.budget.hold(self.program.bytes + self.heap.bytes() + self.stack.bytes() + outside);
    }

    /// Whether the node is a value already, so that the machine need not run. A yes uses up one word of the nursery:
    /// reading back a cyclic value allocates nothing, and must still come to a collection, where limits are checked.
    ///
    /// # Safety
    /// The node is current.
    #[inline(always)]
    unsafe fn is_evaluated(&mut self, node: Word) -> bool {
        // SAFETY: by the caller's promise.
        let kind = self.program.block(unsafe { node.head() }).kind;
        let is_evaluated = matches!(kind, BlockKind::Neutral | BlockKind::Data | BlockKind::Function)
            && !self.heap.is_full();
        self.heap.next = self.heap.next.wrapping_add(usize::from(is_evaluated));
        is_evaluated
    }

    /// Pushes a `HALT`, and over it the arguments for going under binders.
    #[inline(always)]
    fn push_variables(&mut self, count: u32, binders: u32, level: Level) -> Result<(), Limit> {
        assert!(count as usize <= MAX_ARITY);
        self.push(Word::block(BlockId::HALT))?;
        for bound in (0..count).rev() {
            let variable = self.variable(level.under(bound), binders + bound);
            // SAFETY: the push above made headroom.
            unsafe { self.stack.push(variable) };
        }
        Ok(())
    }

    #[inline(always)]
    fn variable(&mut self, level: Level, binder: u32) -> Word {
        let name = self.program.binders[binder as usize];
        self.allocate(BlockId::VARIABLE, [Word::number(level.0), Word::number(name)])
    }

    /// Allocates an object. If the nursery is full it uses the slack beyond it, and the next evaluation collects first.
    #[inline(always)]
    fn allocate<const N: usize>(&mut self, block: BlockId, fields: [Word; N]) -> Word {
        assert!(self.heap.has_slack());
        let object = self.heap.next;
        // SAFETY: there is slack for a small object.
        unsafe {
            object.write(Word::block(block));
            object.add(1).cast::<[Word; N]>().write(fields);
            self.heap.next = object.add(1 + N);
        }
        Word::pointer(object)
    }

    #[inline(always)]
    fn push(&mut self, word: Word) -> Result<(), Limit> {
        self.stack.ensure_headroom(self.budget)?;
        // SAFETY: there is headroom.
        unsafe { self.stack.push(word) };
        Ok(())
    }

    #[inline(always)]
    fn pop(&mut self) -> Word {
        let value = self.stack.pop(self.program);
        assert!(!value.is_frame());
        value
    }

    #[inline(always)]
    fn peek(&self, depth: usize) -> Word {
        let value = self.stack.get(self.height() - 1 - depth);
        assert!(!value.is_frame());
        value
    }

    /// Collects garbage, and then does the periodic work: it checks the limits and installs newly compiled code.
    ///
    /// # Safety
    /// `node` is current, and only the word that this returns for it is used afterwards.
    #[cold]
    unsafe fn collect(&mut self, node: Word) -> Result<Word, Stop> {
        self.account();
        let budget = self.budget;
        // SAFETY: the stack's words are current, and the caller answers for the node.
        let collect = || unsafe { self.heap.collect(node, &mut self.stack, self.program, budget) };
        let node = budget.timed(|phases| &mut phases.collecting, collect)?;
        self.stack.ensure_headroom(self.budget)?;
        self.account();
        self.budget.work(self.work_of_a_collection)?;
        self.native.review(self.program, budget);
        if let Some(fuel) = &mut self.fuel {
            *fuel = fuel.checked_sub(1).ok_or(Limit::Cancelled)?;
        }
        self.watch.and_then(|watch| watch()).map_or(Ok(node), Err)
    }
}
