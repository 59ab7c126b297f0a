//! A fast path for the common case of read-back and of comparison, `λx₁…xₙ. y N₁…Nₚ`.
//!
//! Large results are nearly all of this shape. Here the value stays in a register, where the general
//! moves would pass it over the stack at every node.

use super::{Halt, Head, Machine};
use crate::fast::block::{BlockId, BlockKind};
use crate::fast::word::Word;
use crate::stop::Stop;
use crate::term::Level;

/// Is told each step that [`Machine::match_spines`] takes down the two values.
pub(in crate::fast) trait Trail {
    /// Goes under `arity` binders, and returns the level of the first.
    fn under(&mut self, arity: u32, binders: u32) -> Result<Level, Stop>;
    /// The pair of arguments stays on the stack, to be compared later.
    fn enter_operators(&mut self);
    fn enter_arguments(&mut self);
}

/// Receives the nodes that [`Machine::read_spine`] finds, in prefix order.
pub(in crate::fast) trait Scribe {
    /// Writes a run of abstractions, and returns the level of the first.
    fn abstractions(&mut self, names: &[u32]) -> Result<Level, Stop>;
    fn application(&mut self);
    fn variable(&mut self, bound_at: Level);
    /// A part stays on the stack, to be read later.
    fn postpone(&mut self);
    fn wants_more(&mut self) -> bool;
}

impl Machine<'_> {
    /// Reads the top value down its leftmost path, and on into the first argument of each variable. If it meets another
    /// kind of head, it returns that head and leaves its value on top of the stack.
    #[inline(always)]
    pub fn read_spine(&mut self, scribe: &mut impl Scribe) -> Result<Option<Head>, Stop> {
        let mut node = self.pop();
        // SAFETY: only the value in hand is used after an evaluation, and the operator of a neutral application
        // is evaluated already.
        unsafe {
            let level_of = |variable: Word| Level(variable.field(0).as_small() as u32);
            loop {
                let mut value = self.whnf(node)?;
                node = loop {
                    if value.head() == BlockId::APPLY {
                        scribe.application();
                        let (operator, argument) = (value.field(0), value.field(1));
                        if operator.head() == BlockId::VARIABLE {
                            scribe.variable(level_of(operator));
                            break argument;
                        }
                        self.push(argument)?;
                        scribe.postpone();
                        value = operator;
                    } else if value.head() == BlockId::VARIABLE {
                        scribe.variable(level_of(value));
                        return Ok(None);
                    } else if let Head::Function { arity, binders } = self.head_of(value) {
                        let level = scribe
                            .abstractions(&self.program.binders[binders as usize..][..arity as usize])?;
                        break self.whnf_under(value, arity, binders, level)?;
                    } else {
                        self.push(value)?;
                        return Ok(Some(self.head()));
                    }
                };
                if !scribe.wants_more() {
                    self.push(node)?;
                    scribe.postpone();
                    return Ok(None);
                }
            }
        }
    }

    /// Compares the top two values down their leftmost path, while both are abstractions or both are applications.
    /// Returns whether the path ended in equal parts. If not, the two parts that it ended in are on top.
    #[inline(always)]
    pub fn match_spines(&mut self, trail: &mut impl Trail) -> Result<bool, Stop> {
        let (mut right, mut left) = (self.pop(), self.pop());
        // SAFETY: each value waits on the stack while the other is evaluated, and the operator of a neutral
        // application is evaluated already.
        unsafe {
            let are_both = |left: Word, right: Word, block| left.head() == block && right.head() == block;
            let is_same = |left: Word, right: Word| {
                left == right || (are_both(left, right, BlockId::VARIABLE) && left.field(0) == right.field(0))
            };
            'evaluate: while left != right {
                (left, right) = self.with_each(left, right, |machine, node| machine.whnf(node))?;
                while left != right
                    && let Head::Function { arity, binders } = self.head_of(left)
                    && let Head::Function { arity: other, .. } = self.head_of(right)
                {
                    let (arity, level) = (arity.min(other), trail.under(arity.min(other), binders)?);
                    let body =
                        |machine: &mut Self, function| machine.whnf_under(function, arity, binders, level);
                    (left, right) = self.with_each(left, right, body)?;
                }
                while left != right && are_both(left, right, BlockId::APPLY) {
                    if is_same(left.field(0), right.field(0)) {
                        trail.enter_arguments();
                        (left, right) = (left.field(1), right.field(1));
                        continue 'evaluate;
                    }
                    self.push(left.field(1))?;
                    self.stack.push(right.field(1));
                    trail.enter_operators();
                    (left, right) = (left.field(0), right.field(0));
                }
                if is_same(left, right) {
                    break;
                }
                self.push(left)?;
                self.stack.push(right);
                return Ok(false);
            }
        }
        Ok(true)
    }

    /// # Safety
    /// Both words are current, and the stack has room for one.
    #[inline(always)]
    unsafe fn with_each(
        &mut self,
        left: Word,
        right: Word,
        evaluate: impl Fn(&mut Self, Word) -> Result<Word, Stop>,
    ) -> Result<(Word, Word), Stop> {
        // SAFETY: by the caller's promise.
        unsafe { self.stack.push(right) };
        let left = evaluate(self, left)?;
        let right = self.pop();
        // SAFETY: a word was just popped.
        unsafe { self.stack.push(left) };
        let right = evaluate(self, right)?;
        Ok((self.pop(), right))
    }

    /// # Safety
    /// The node is current.
    #[inline(always)]
    unsafe fn whnf(&mut self, node: Word) -> Result<Word, Stop> {
        // SAFETY: by the caller's promise, and a `HALT` is pushed before the machine runs.
        unsafe {
            let node = node.resolved();
            if self.is_evaluated(node) {
                return Ok(node);
            }
            self.push(Word::block(BlockId::HALT))?;
            self.run_to_value(node)
        }
    }

    /// # Safety
    /// The function is current.
    #[inline(always)]
    unsafe fn whnf_under(
        &mut self,
        function: Word,
        count: u32,
        binders: u32,
        level: Level,
    ) -> Result<Word, Stop> {
        self.push_variables(count, binders, level)?;
        // SAFETY: a `HALT` lies under the variables.
        unsafe { self.run_to_value(function) }
    }

    /// # Safety
    /// As for [`Machine::run`].
    #[inline(always)]
    unsafe fn run_to_value(&mut self, mut node: Word) -> Result<Word, Stop> {
        // SAFETY: by the caller's promise; native code gives back a current node, with the `HALT` still there.
        unsafe {
            if self.native.has_code(node.head()) {
                node = self.native.enter(node.head(), node, &mut self.stack, &mut self.heap);
                let top = self.stack.top.sub(1);
                if top.read() == Word::block(BlockId::HALT)
                    && self.program.block(node.head()).kind == BlockKind::Neutral
                    && !self.heap.is_full()
                {
                    self.stack.top = top;
                    return Ok(node);
                }
            }
            match self.run(node)? {
                Halt::Value => Ok(self.pop()),
                halt => self.head_after(halt).map(|_| node),
            }
        }
    }
}
