//! Tests that blocks really get native code. If the back end failed, all other tests would still pass, interpreted.

use super::*;
use crate::fast::compile::{Calls, compile};
use crate::limits::Limits;
use crate::term::Term;

#[test]
fn hot_code_runs_natively() {
    let (term, budget): (Term, _) = (r"\x. x + 1".parse().unwrap(), Budget::new(&Limits::none()));
    let tuning = Tuning::new(Tier::Native, &budget);
    let program = compile(&[&term], Calls::Lazy, tuning.widest, &budget).unwrap();
    let mut heap = Heap::new(tuning.nursery_words, &program).unwrap();
    let mut stack = Stack::new(heap.stride(), tuning.watermark_gap).unwrap();
    let mut native = Native::new(&program, &heap, tuning);
    let first_push = program.entries[program.start.index()].body.first_atom;
    let function = Word(program.atoms[first_push as usize].offset);
    // SAFETY: a closed function is a constant, the stack is new, and the block is entered only once it is ready.
    let result = unsafe {
        stack.push(Word::block(BlockId::HALT));
        stack.push(Word::number(41));
        assert!(native.is_ready(function.head(), &program, &budget));
        native.enter(function.head(), function, &mut stack, &mut heap)
    };
    assert_eq!(result, Word::number(42));
}
