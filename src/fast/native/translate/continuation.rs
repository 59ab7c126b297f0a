//! Integers, Booleans and lists, and the continuations that they meet, on symbols.

use super::{ALLOWANCE, OVERDRAFT, Translator, pop_words, weight};
use crate::fast::block::{BlockId, Body, Code};
use crate::fast::native::arithmetic::{may_be_small, operate};
use crate::fast::native::assembler::Target;
use crate::fast::native::path::{Path, Pushed, Symbol};
use crate::fast::word::Word;

impl<'a> Translator<'a> {
    /// An integer, a Boolean or a list meets the top of the stack.
    pub(super) fn give(&mut self, mut path: Path<'a>, value: Symbol) {
        while let Some(&Pushed::Update(thunk)) = path.pushed.last() {
            path.pushed.pop();
            path.update(thunk, value, &mut self.code);
        }
        let is_number =
            path.block_of(value) == Some(BlockId::SMALL) || matches!(path.best(value), Symbol::Truth(_));
        let least = if is_number { -OVERDRAFT } else { 0.0 };
        match path.pushed.last() {
            Some(&Pushed::Word(Symbol::Constant(frame))) if frame.is_frame() => match frame.as_block() {
                id if path.allowance > least && self.is_small_enough(id) => {
                    self.continue_with(path, id, value)
                }
                id => self.exit(path, value, Target::Block(id)),
            },
            Some(_) => self.exit(path, value, Target::Interpreter),
            None => {
                let registers = path.flush(value, &mut self.code);
                self.code.exit_with_value(registers);
            }
        }
    }

    /// The continuation's frame is on top of the virtual stack.
    pub(super) fn continue_with(&mut self, mut path: Path<'a>, id: BlockId, value: Symbol) {
        let before = path.clone();
        path.pushed.pop();
        let mut inputs = pop_words(&mut path, self.program.block(id).captures as usize);
        inputs.reverse();
        inputs.push(value);
        let otherwise = self.code.label();
        match (self.program.code(id), path.block_of(value)) {
            (Code::Run(body), _) => return self.execute(path, body, inputs),
            (Code::If(bodies), Some(BlockId::TRUE)) | (Code::Case(bodies), Some(BlockId::NIL)) => {
                return self.execute(path, &bodies[0], inputs);
            }
            (Code::If(bodies), Some(BlockId::FALSE)) => return self.execute(path, &bodies[1], inputs),
            (Code::Case(bodies), Some(BlockId::CONS)) => {
                inputs.extend(path.fields_of(value, BlockId::CONS));
                return self.execute(path, &bodies[1], inputs);
            }
            (Code::If(bodies), None) => {
                let no = self.code.label();
                let [if_true, if_false] = self.forks(&path, bodies);
                if let Symbol::Truth(condition) = path.best(value) {
                    self.code.goto_unless(condition, no, &[]);
                    self.execute(if_true, &bodies[0], inputs.clone());
                    self.code.place(no);
                    return self.execute(if_false, &bodies[1], inputs);
                }
                let word = path.word(value, &mut self.code);
                for (path, body, truth, lost) in
                    [(if_true, &bodies[0], 1, no), (if_false, &bodies[1], 0, otherwise)]
                {
                    let is_it = self.code.is(word, self.program.booleans[truth]);
                    self.code.goto_unless(is_it, lost, &[]);
                    self.execute(path, body, inputs.clone());
                    if lost == no {
                        self.code.place(no);
                    }
                }
            }
            (Code::Case(bodies), None) if !matches!(path.best(value), Symbol::Truth(_)) => {
                let (word, other) = (path.word(value, &mut self.code), self.code.label());
                let [if_nil, mut if_cons] = self.forks(&path, bodies);
                let is_nil = self.code.is(word, self.program.nil);
                self.code.goto_unless(is_nil, other, &[]);
                self.execute(if_nil, &bodies[0], inputs.clone());
                self.code.place(other);
                let is_small = self.code.is_small(word);
                self.code.goto_if(is_small, otherwise, &[]);
                let header = self.code.load(word, 0);
                let is_cons = self.code.is(header, Word::block(BlockId::CONS));
                self.code.goto_unless(is_cons, otherwise, &[]);
                let list = if_cons.assume(word, BlockId::CONS);
                inputs.extend(if_cons.fields_of(list, BlockId::CONS));
                self.execute(if_cons, &bodies[1], inputs);
            }
            (Code::Operate(op), _) if inputs.iter().all(|operand| may_be_small(*operand, &path)) => {
                let result = operate(*op, [inputs[0], value], otherwise, &mut path, &mut self.code);
                self.give(path, result);
            }
            _ => self.code.goto(otherwise, &[]),
        }
        self.code.place_cold(otherwise);
        self.exit(before, value, Target::Interpreter);
    }

    /// Shares the allowance between two branches by how often each has run.
    fn forks(&self, path: &Path<'a>, bodies: &[Body; 2]) -> [Path<'a>; 2] {
        let runs = bodies.each_ref().map(|body| 1.0 + self.profile.site(body.site).runs as f32);
        runs.map(|own| path.fork(own / (runs[0] + runs[1])))
    }

    /// Whether to inline a continuation even with little allowance left, which saves pushing its frame.
    fn is_small_enough(&self, id: BlockId) -> bool {
        self.program.code(id).bodies().iter().map(weight).sum::<f32>() <= ALLOWANCE
    }
}
