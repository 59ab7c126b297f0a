//! The rare rules for a value that meets a continuation: large integers, and what is blocked or stuck.

use super::interpret::Next;
use super::{Halt, Machine};
use crate::fast::block::{BlockId, BlockKind, Code};
use crate::fast::word::{WORD_BYTES, Word};
use crate::limits::Limit;
use crate::stop::Fault;
use crate::term::{Computed, Integer, Operator};

impl Machine<'_> {
    /// # Safety
    /// The continuation's frame was just popped, the value is current, and the nursery is not full.
    pub(super) unsafe fn continue_with(&mut self, id: BlockId, value: Word) -> Result<Next, Limit> {
        let program = self.program;
        let count = program.block(id).captures as usize;
        // SAFETY: the saved words lie under the frame, and a blocked elimination is far smaller than the slack.
        unsafe {
            let saved = self.stack.top.sub(count);
            self.stack.top = saved;
            let is_neutral = |value: Word| program.block(value.head()).kind == BlockKind::Neutral;
            let fault = match program.code(id) {
                _ if is_neutral(value) => None,
                Code::Operate(_) if is_neutral(saved.read()) => None,
                Code::Operate(op) => match self.compute(*op, saved.read(), value)? {
                    Ok(result) => return Ok(Next::Enter(result)),
                    Err(fault) => Some(fault),
                },
                Code::If(_) => Some(Fault::NotABoolean),
                Code::Case(_) => Some(Fault::NotAList),
                Code::Fix(_) => Some(Fault::NotAFunction),
                Code::Run(_) => unreachable!("it takes any value"),
            };
            let blocked = self.heap.next;
            blocked.write(Word::block(id.blocked()));
            blocked.add(1).copy_from_nonoverlapping(saved, count);
            blocked.add(1 + count).write(value);
            self.heap.next = blocked.add(count + 2);
            let blocked = Word::pointer(blocked);
            Ok(fault.map_or(Next::Enter(blocked), |fault| Next::Halt(blocked, Halt::Stuck(fault))))
        }
    }

    fn compute(&mut self, op: Operator, left: Word, right: Word) -> Result<Result<Word, Fault>, Limit> {
        let (Some(left), Some(right)) = (self.integer_of(left), self.integer_of(right)) else {
            return Ok(Err(Fault::NotAnInteger));
        };
        Ok(match op.apply(&left, &right, self.budget)? {
            Computed::Int(value) => {
                Ok(value.to_i64().and_then(Word::small).unwrap_or_else(|| self.large(value)))
            }
            Computed::Bool(value) => Ok(self.program.booleans[usize::from(value)]),
            Computed::DivisionByZero => Err(Fault::DivisionByZero),
        })
    }

    fn large(&mut self, value: Integer) -> Word {
        let object = self.allocate(BlockId::LARGE, []);
        // Only a collection frees the digits, so they count towards the next one.
        self.heap.spend(16 + value.bytes() / WORD_BYTES);
        self.heap.large_integers.insert(object, value);
        object
    }

    pub(super) fn integer_of(&self, value: Word) -> Option<Integer> {
        match value.is_small() {
            true => Some(value.as_small().into()),
            false => self.heap.large_integers.get(value).cloned(),
        }
    }
}
