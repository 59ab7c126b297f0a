//! The machine's common rules, which run with its state in the processor's registers.
//!
//! The state is a node to enter and the stack. Each turn of the loop looks at what the node is.

use super::Machine;
use crate::fast::block::{
    Atom, BlockId, BlockKind, Body, Code, EntryPoint, FIRST_SLOT, HEAP_SLOT, Program, Step, route,
};
use crate::fast::memory::Heap;
use crate::fast::word::Word;
use crate::term::{Computed, Integer, Operator};

/// Why no common rule was taken for the node.
#[derive(Clone, Copy)]
pub(super) enum Pause {
    NurseryIsFull,
    /// This block has native code, or it is time to think of compiling it.
    Hot(BlockId),
    /// The watermark hides a word that the rule needs.
    Watermark,
    /// The node is a value, and what is on top of the stack makes a rare case.
    Value,
    /// The node is of a rare kind.
    Node,
}

enum Next<'a> {
    Enter(Word),
    Execute(&'a Body),
    Pause(Word, Pause),
}

/// Local copies of the state that every rule needs. If the rules used the machine's own fields, the compiler would have
/// to reload them after every write to the heap.
pub(super) struct Registers<'a> {
    program: &'a Program,
    atoms: *const Atom,
    slots: *mut Word,
    top: *mut Word,
    next: *mut Word,
}

impl<'a> Machine<'a> {
    /// Takes common rules until none applies. With `MAY_COMPILE`, it counts and profiles for the native tier, and
    /// with `is_my_turn` it takes the first rule even if that has native code.
    ///
    /// # Safety
    /// `node` is current, and the stack has a `HALT`.
    #[inline(always)]
    pub(super) unsafe fn take_common_rules<const MAY_COMPILE: bool>(
        &mut self,
        mut node: Word,
        mut is_my_turn: bool,
    ) -> (Word, Pause) {
        let mut state = self.registers();
        let (entries, full_bit) = (self.program.entries.as_ptr(), self.heap.full_bit);
        // SAFETY: each turn starts with room in the nursery, which implies slack for the largest body, on
        // the stack and among the remembered thunks too. The node's block says what fields it has.
        let paused = unsafe {
            loop {
                if state.next.addr() & full_bit != 0 {
                    break (node, Pause::NurseryIsFull);
                }
                let id = node.head();
                if id == BlockId::INDIRECTION {
                    node = node.field(0);
                    continue;
                }
                let (entry, top) = (&*entries.add(id.index()), state.top.sub(1).read());
                let mut is_hot =
                    |block| MAY_COMPILE && self.native.count(block, std::mem::take(&mut is_my_turn));
                let next = if entry.kind == BlockKind::Function {
                    if is_hot(id) {
                        break (node, Pause::Hot(id));
                    }
                    match state.bind_arguments(entry) {
                        Ok(()) => state.call(node, entry),
                        Err(given) => {
                            if MAY_COMPILE && state.top.sub(1 + given).read().is_update_frame() {
                                self.native.saw_update(id, given);
                            }
                            state.apply_partly(node, entry, given, &self.heap)
                        }
                    }
                } else if entry.kind == BlockKind::Thunk {
                    if is_hot(id) {
                        break (node, Pause::Hot(id));
                    }
                    state.begin_thunk(node);
                    state.call(node, entry)
                } else if matches!(entry.kind, BlockKind::Data | BlockKind::Neutral) {
                    if top.is_block() && is_hot(top.as_block()) {
                        break (node, Pause::Hot(top.as_block()));
                    }
                    state.give(node, entry.kind, &self.heap)
                } else {
                    break (node, Pause::Node);
                };
                match next {
                    Next::Enter(entered) => node = entered,
                    Next::Execute(body) => {
                        node = state.execute(body);
                        if MAY_COMPILE {
                            self.native.saw_head(body, node);
                        }
                    }
                    Next::Pause(node, why) => break (node, why),
                }
            }
        };
        self.put_back(state);
        paused
    }

    #[inline(always)]
    pub(super) fn registers(&mut self) -> Registers<'a> {
        let (program, slots) = (self.program, self.slots.as_mut_ptr().cast());
        Registers { program, atoms: program.atoms.as_ptr(), slots, top: self.stack.top, next: self.heap.next }
    }

    #[inline(always)]
    pub(super) fn put_back(&mut self, Registers { top, next, .. }: Registers) {
        (self.stack.top, self.heap.next) = (top, next);
    }
}

impl<'a> Registers<'a> {
    /// Pops a function's arguments into their slots, or says how many lie above a frame.
    ///
    /// # Safety
    /// The stack has a frame.
    #[inline(always)]
    unsafe fn bind_arguments(&mut self, function: &EntryPoint) -> Result<(), usize> {
        let arity = usize::from(function.arity);
        // SAFETY: there is a slot for each capture and parameter, and no word under a frame is read.
        unsafe {
            let parameters = self.slots.add(FIRST_SLOT as usize + function.captures as usize);
            try_each(arity, |depth| {
                let word = self.top.sub(1 + depth).read();
                parameters.add(depth).write(word);
                if word.is_frame() { Err(depth) } else { Ok(()) }
            })?;
            self.top = self.top.sub(arity);
        }
        Ok(())
    }

    /// # Safety
    /// The closure is current, and has the captures of this entry.
    #[inline(always)]
    unsafe fn call(&mut self, closure: Word, entry: &'a EntryPoint) -> Next<'a> {
        // SAFETY: there is a slot for each capture.
        unsafe {
            write_each(self.slots.add(FIRST_SLOT as usize), entry.captures as usize, |index| {
                closure.field(index)
            });
        }
        Next::Execute(&entry.body)
    }

    /// A function with too few arguments is a value, which holds them as further captures.
    ///
    /// # Safety
    /// The function is current, a frame lies under `given` arguments, and the nursery is not full.
    #[inline(always)]
    unsafe fn apply_partly(
        &mut self,
        mut function: Word,
        entry: &EntryPoint,
        given: usize,
        heap: &Heap,
    ) -> Next<'a> {
        // SAFETY: by the caller's promise; a closure is far smaller than the slack.
        unsafe {
            if self.top.sub(1 + given).read() == Word::block(BlockId::WATERMARK) {
                return Next::Pause(function, Pause::Watermark);
            }
            if given > 0 {
                let (object, captures) = (self.next, entry.captures as usize);
                object.write(Word::block(function.head().applied_to(given)));
                write_each(object.add(1), captures, |index| function.field(index));
                write_each(object.add(1 + captures), given, |depth| self.top.sub(1 + depth).read());
                (self.top, self.next) = (self.top.sub(given), object.add(1 + captures + given));
                function = Word::pointer(object);
            }
            self.give(function, BlockKind::Function, heap)
        }
    }

    /// Starts to evaluate a thunk, and makes it a black hole. That detects loops, and frees what it had captured.
    ///
    /// # Safety
    /// The thunk is current, and there is headroom.
    #[inline(always)]
    pub unsafe fn begin_thunk(&mut self, thunk: Word) {
        // SAFETY: by the caller's promise.
        unsafe {
            thunk.as_pointer().write(Word::block(BlockId::BLACK_HOLE));
            self.top.write(Word::update_frame(thunk));
            self.top = self.top.add(1);
        }
    }

    /// Returns a value to whatever is on top of the stack.
    ///
    /// # Safety
    /// The value is current, the nursery is not full, and if the value is a function, the top word is a frame.
    #[inline(always)]
    unsafe fn give(&mut self, value: Word, kind: BlockKind, heap: &Heap) -> Next<'a> {
        // SAFETY: the stack is never empty. A thunk has a field, and each remembered one costs a word of the
        // nursery, so they fit.
        unsafe {
            let top = self.top.sub(1).read();
            if top.is_update_frame() {
                let thunk = top.as_thunk();
                thunk.as_pointer().cast::<[Word; 2]>().write([Word::block(BlockId::INDIRECTION), value]);
                if !heap.young.holds(thunk) {
                    heap.remembered_end.get().write(thunk);
                    heap.remembered_end.update(|end| end.add(1));
                    self.next = self.next.add(1);
                }
                self.top = self.top.sub(1);
                Next::Enter(value)
            } else if !top.is_frame() && kind == BlockKind::Neutral {
                let application = self.next;
                application.cast::<[Word; 3]>().write([Word::block(BlockId::APPLY), value, top]);
                (self.top, self.next) = (self.top.sub(1), application.add(3));
                Next::Enter(Word::pointer(application))
            } else if !top.is_frame() || top == Word::block(BlockId::HALT) {
                Next::Pause(value, Pause::Value)
            } else if top == Word::block(BlockId::WATERMARK) {
                Next::Pause(value, Pause::Watermark)
            } else {
                self.continue_with(top.as_block(), value, kind)
            }
        }
    }

    /// # Safety
    /// The continuation's frame is on top, and the value is current.
    #[inline(always)]
    unsafe fn continue_with(&mut self, id: BlockId, value: Word, kind: BlockKind) -> Next<'a> {
        let count = self.program.block(id).captures as usize;
        // SAFETY: the saved words lie under the frame, and there are slots for them and for the value's parts.
        unsafe {
            let (saved, slots) = (self.top.sub(1 + count), self.slots.add(FIRST_SLOT as usize));
            let body = match (self.program.code(id), value.head()) {
                (Code::Run(body), _) => body,
                (Code::If(bodies), BlockId::TRUE) | (Code::Case(bodies), BlockId::NIL) => &bodies[0],
                (Code::If(bodies), BlockId::FALSE) => &bodies[1],
                (Code::Case(bodies), BlockId::CONS) => {
                    write_each(slots.add(count + 1), 2, |index| value.field(index));
                    &bodies[1]
                }
                (Code::Fix(body), _) if kind == BlockKind::Function => body,
                (Code::Operate(op), _)
                    if let Some(result) = on_small(*op, saved.read(), value, self.program) =>
                {
                    self.top = saved;
                    return Next::Enter(result);
                }
                _ => return Next::Pause(value, Pause::Value),
            };
            write_each(slots, count, |index| saved.add(index).read());
            slots.add(count).write(value);
            self.top = saved;
            Next::Execute(body)
        }
    }

    /// Allocates, pushes, and gives the head.
    ///
    /// # Safety
    /// The nursery is not full, and the slots hold the block's captures and parameters.
    #[inline(always)]
    pub unsafe fn execute(&mut self, body: &Body) -> Word {
        let Body { first_atom, allocates, pushes, cost, steps, .. } = *body;
        // SAFETY: there are slots for the block that needs most, and slack for the body that costs most.
        unsafe {
            self.slots.add(HEAP_SLOT as usize).write(Word::pointer(self.next));
            if steps > 0 {
                take_steps(self.program, body, self.slots);
            }
            let allocated = self.atoms.add(first_atom as usize);
            let pushed = allocated.add(allocates as usize);
            write_each(self.next, allocates as usize, |index| word_of(&*allocated.add(index), self.slots));
            write_each(self.top, pushes as usize, |index| word_of(&*pushed.add(index), self.slots));
            (self.top, self.next) = (self.top.add(pushes as usize), self.next.add(cost as usize));
            word_of(&body.head, self.slots)
        }
    }
}

/// # Safety
/// As for [`Registers::execute`], and the slot of the heap is set.
#[inline(never)]
unsafe fn take_steps(program: &Program, body: &Body, slots: *mut Word) {
    // SAFETY: the slots hold current words, but for those that point to what the body is about to allocate.
    unsafe {
        let heap = slots.add(HEAP_SLOT as usize).read().as_pointer();
        let unwritten = heap..heap.add(body.allocates as usize);
        // An earlier step may have fallen back on a thunk that is not yet written.
        let operand = |atom| match word_of(atom, slots) {
            word if word.is_small() || unwritten.contains(&word.as_pointer()) => word,
            word => word.resolved(),
        };
        for step in program.steps_of(body) {
            let (into, word) = match step {
                Step::Fetch { into, from, to, field } => {
                    let path = route(*from, *to).chain(field.map(|field| field as usize));
                    (
                        into,
                        path.fold(slots.add(FIRST_SLOT as usize).read(), |record, field| record.field(field)),
                    )
                }
                Step::Compute { into, op, left, right, thunk } => {
                    let early = on_small(*op, operand(left), operand(right), program);
                    (into, early.unwrap_or_else(|| word_of(thunk, slots)))
                }
            };
            slots.add(*into as usize).write(word);
        }
    }
}

/// The result, if the operands and the result are all small.
#[inline(always)]
fn on_small(op: Operator, left: Word, right: Word, program: &Program) -> Option<Word> {
    if !(left.is_small() && right.is_small()) {
        return None;
    }
    match op.apply_small(left.as_small(), right.as_small())? {
        Computed::Int(Integer::Small(value)) => Word::small(value),
        Computed::Bool(value) => Some(program.booleans[usize::from(value)]),
        _ => None,
    }
}

/// # Safety
/// The atom's slot is written.
#[inline(always)]
unsafe fn word_of(atom: &Atom, slots: *mut Word) -> Word {
    // SAFETY: by the caller's promise.
    Word(unsafe { slots.add(atom.slot as usize).read() }.0.wrapping_add(atom.offset))
}

/// # Safety
/// `to` has room for `count` words.
#[inline(always)]
unsafe fn write_each(to: *mut Word, count: usize, word: impl Fn(usize) -> Word) {
    let Ok(()) = try_each(count, |index| -> Result<(), std::convert::Infallible> {
        // SAFETY: by the caller's promise. Being volatile, the writes are not made into a call.
        unsafe { to.add(index).write_volatile(word(index)) };
        Ok(())
    });
}

/// A loop for counts that are nearly always small. Its first iterations are unrolled by hand, because the set-up that
/// the compiler generates for a long loop costs more than they do.
#[inline(always)]
fn try_each<E>(count: usize, mut visit: impl FnMut(usize) -> Result<(), E>) -> Result<(), E> {
    macro_rules! in_a_row {
        ($($index:literal)*) => {$(
            if count == $index {
                return Ok(());
            }
            visit($index)?;
        )*};
    }
    in_a_row!(0 1 2 3 4 5 6 7);
    (8..count).try_for_each(visit)
}
