//! The interpreter's main loop. It takes the [common rules](super::common), or enters native code that takes them, and
//! handles the rare rules itself.

use super::common::Pause;
use super::{Halt, Machine};
use crate::fast::block::{BlockId, BlockKind};
use crate::fast::word::Word;
use crate::stop::{Fault, Repetition, Stop};

pub(super) enum Next {
    Enter(Word),
    Halt(Word, Halt),
}

impl Machine<'_> {
    pub(super) fn start(&mut self) {
        let mut state = self.registers();
        // SAFETY: the nursery is empty, and the first body captures nothing.
        unsafe { state.execute(&self.program.entries[self.program.start.index()].body) };
        self.put_back(state);
    }

    /// Runs until a value meets `HALT`.
    ///
    /// # Safety
    /// `node` is current, and the stack has a `HALT`.
    #[inline(always)]
    pub(super) unsafe fn run(&mut self, node: Word) -> Result<Halt, Stop> {
        // SAFETY: by the caller's promise.
        unsafe {
            if self.native.is_on() { self.interpret::<true>(node) } else { self.interpret::<false>(node) }
        }
    }

    /// # Safety
    /// As for [`Machine::run`].
    #[inline(never)]
    unsafe fn interpret<const MAY_COMPILE: bool>(&mut self, mut node: Word) -> Result<Halt, Stop> {
        // Native code comes back when it cannot take the next step, so that one is the interpreter's.
        let mut is_my_turn = false;
        // SAFETY: each rule gives a current node, and only one that halts takes the `HALT`.
        unsafe {
            loop {
                let pause;
                (node, pause) = self.take_common_rules::<MAY_COMPILE>(node, std::mem::take(&mut is_my_turn));
                let next = match pause {
                    Pause::NurseryIsFull => Next::Enter(self.collect(node)?),
                    Pause::Hot(block) if self.native.is_ready(block, self.program, self.budget) => {
                        is_my_turn = true;
                        Next::Enter(self.native.enter(block, node, &mut self.stack, &mut self.heap))
                    }
                    Pause::Hot(_) => Next::Enter(node),
                    Pause::Watermark => {
                        self.stack.lower_watermark(self.program);
                        Next::Enter(node)
                    }
                    Pause::Value => match self.stack.pop(self.program) {
                        top if top == Word::block(BlockId::HALT) => Next::Halt(node, Halt::Value),
                        top if top.is_frame() => self.continue_with(top.as_block(), node)?,
                        argument => Next::Halt(
                            self.allocate(BlockId::APPLY, [node, argument]),
                            Halt::Stuck(Fault::NotAFunction),
                        ),
                    },
                    Pause::Node => match self.program.block(node.head()).kind {
                        BlockKind::Branch => Next::Enter(self.begin_branch(node)),
                        BlockKind::Input => {
                            self.begin_thunk(node);
                            return Ok(Halt::Input);
                        }
                        BlockKind::BlackHole => {
                            return Err(Stop::Loops(Repetition { period: None, engine: "fast" }));
                        }
                        _ => unreachable!("no term has this value"),
                    },
                };
                match next {
                    Next::Enter(entered) => node = entered,
                    Next::Halt(value, halt) => {
                        while halt != Halt::Value
                            && self.stack.pop(self.program) != Word::block(BlockId::HALT)
                        {
                        }
                        self.stack.push(value);
                        return Ok(halt);
                    }
                }
            }
        }
    }

    /// # Safety
    /// The thunk is current, and the nursery is not full.
    unsafe fn begin_thunk(&mut self, thunk: Word) {
        let mut state = self.registers();
        // SAFETY: by the caller's promise.
        unsafe { state.begin_thunk(thunk) };
        self.put_back(state);
        self.heap.next = self.heap.next.wrapping_add(1);
    }

    /// Puts a blocked elimination's frame back, and gives the subject that the branch is for.
    ///
    /// # Safety
    /// The branch is current, and the nursery is not full.
    unsafe fn begin_branch(&mut self, branch: Word) -> Word {
        // SAFETY: a blocked elimination holds the words that its continuation saved.
        unsafe {
            let (blocked, subject) = (branch.field(0), branch.field(1));
            let continuation = blocked.head().unblocked();
            let saved = self.program.block(continuation).captures as usize;
            self.begin_thunk(branch);
            (0..saved).for_each(|index| self.stack.push(blocked.field(index)));
            self.stack.push(Word::block(continuation));
            self.heap.next = self.heap.next.add(saved + 1);
            subject
        }
    }
}
