//! The rules for a value that meets a continuation: operators, `if`, `case` and `fix`.

use super::interpret::{Next, write_each};
use super::{Halt, Machine};
use crate::fast::block::{BlockId, Code, FIRST_SLOT, Kind};
use crate::fast::word::{WORD_BYTES, Word};
use crate::limits::Limit;
use crate::stop::Fault;
use crate::term::{Computed, Integer, Operator};

impl<'a> Machine<'a> {
    /// # Safety
    /// The continuation's frame was just popped, the value is current, and the nursery is not full.
    pub(super) unsafe fn continue_with(&mut self, id: BlockId, value: Word) -> Result<Next<'a>, Limit> {
        let (program, slots) = (self.program, self.slot(FIRST_SLOT));
        let saved = program.block(id).captures as usize;
        // SAFETY: the saved words lie under the frame, and there are slots for them and for the value's parts.
        unsafe {
            let bottom = self.stack.top.sub(saved);
            self.stack.top = bottom;
            write_each(slots, saved, |index| bottom.add(index).read());
            slots.add(saved).write(value);
            let kind = |value: Word| program.block(value.head()).kind;
            let fault = match (program.code(id), value.head()) {
                (Code::Run(body), _) => return Ok(Next::Execute(body)),
                (Code::If(bodies), BlockId::TRUE) | (Code::Case(bodies), BlockId::NIL) => {
                    return Ok(Next::Execute(&bodies[0]));
                }
                (Code::If(bodies), BlockId::FALSE) => return Ok(Next::Execute(&bodies[1])),
                (Code::Case(bodies), BlockId::CONS) => {
                    write_each(slots.add(saved + 1), 2, |index| value.field(index));
                    return Ok(Next::Execute(&bodies[1]));
                }
                (Code::Fix(body), _) if kind(value) == Kind::Function => return Ok(Next::Execute(body)),
                _ if kind(value) == Kind::Neutral => None,
                (Code::Operate(_), _) if kind(slots.read()) == Kind::Neutral => None,
                (Code::Operate(op), _) => match self.compute(*op, slots.read(), value)? {
                    Ok(result) => return Ok(Next::Enter(result)),
                    Err(fault) => Some(fault),
                },
                (Code::If(_), _) => Some(Fault::NotABoolean),
                (Code::Case(_), _) => Some(Fault::NotAList),
                (Code::Fix(_), _) => Some(Fault::NotAFunction),
            };
            let blocked = self.heap.next;
            blocked.write(Word::block(id.blocked()));
            write_each(blocked.add(1), saved + 1, |index| slots.add(index).read());
            self.heap.next = blocked.add(saved + 2);
            let blocked = Word::pointer(blocked);
            Ok(fault.map_or(Next::Enter(blocked), |fault| Next::Halt(blocked, Halt::Stuck(fault))))
        }
    }

    fn compute(&mut self, op: Operator, left: Word, right: Word) -> Result<Result<Word, Fault>, Limit> {
        if let Some(result) = self.compute_small(op, left, right) {
            return Ok(Ok(result));
        }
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

    /// The result, if the operands and the result are all small.
    #[inline(always)]
    pub(super) fn compute_small(&self, op: Operator, left: Word, right: Word) -> Option<Word> {
        if !(left.is_small() && right.is_small()) {
            return None;
        }
        match op.apply_small(left.as_small(), right.as_small())? {
            Computed::Int(value) => value.to_i64().and_then(Word::small),
            Computed::Bool(value) => Some(self.program.booleans[usize::from(value)]),
            Computed::DivisionByZero => None,
        }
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
