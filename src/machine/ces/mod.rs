//! CES, the modern SECD machine, which runs compiled code.
//!
//! A state `⟨c, e, s⟩` is the code yet to run, an environment with a value for each de Bruijn index, and a stack.
//! The stack holds operands and results, and also the closures `Clos(c, e)` that calls return to, so there is
//! no dump. A value is one word, and environments and lists live in a heap of pairs.

mod buffer;
mod code;
mod heap;
mod listing;
mod read;
mod slow_path;

pub(super) use listing::listing;

use super::Rule;
use super::run::{BATCH, Context, Machine, Step, Tally, rules};
use crate::limits::{Budget, Limit};
use crate::stop::Stop;
use crate::term::{Index, Operator, Term};
use buffer::Buffer;
use code::{Code, Instruction, Program};
use heap::{Cell, Heap, Packed, Pair, View};
use std::convert::Infallible;
use std::mem::replace;
use std::ops::ControlFlow;

rules! {
    CLO "Clo", APP "App" is_beta, ACCESS "Access", RET "Ret", CONST "Const",
    ADD "Add", SUB "Sub", MUL "Mul", DIV "Div", MOD "Mod", LEQ "Leq", LT "Lt", EQ "Eq",
    TRUE "True", FALSE "False", IF "If", NIL "Nil", CONS "Cons", CASE "Case", FIX "Fix", FIXC "Fixc",
    APP_WITHOUT_BETA "App", CALL "Call", BRANCH "Branch", BLOCK "Block",
}

pub(super) struct Ces {
    code: Code,
    env: Cell,
    stack: Buffer<Vec<Packed>>,
    heap: Heap,
    program: Program,
}

/// The state for the length of a batch of steps, in a form that the processor's registers can hold.
struct Registers<'a> {
    /// While a rule is at work, this is `c`: the code after its instruction.
    code: Code,
    env: Cell,
    stack: Buffer<&'a mut [Packed]>,
    heap: Buffer<&'a mut [Pair]>,
}

/// Breaks with the last rule that the tally allowed, or with `None` at a case for the slow path.
type Ended<T> = ControlFlow<Option<&'static Rule>, T>;

impl Registers<'_> {
    /// `None`, with nothing changed, for the cases in [`slow_path`].
    #[inline(always)]
    fn step(&mut self, instruction: &Instruction) -> Option<&'static Rule> {
        let e = self.env;
        Some(match instruction {
            Instruction::Clo(code) => self.push(CLO, Packed::of(View::Clos(*code, e))),
            Instruction::App => match self.stack.below(0).view() {
                View::Clos(code, env) => self.enter(APP, code, env),
                View::FixClos(code, env) => self.enter(APP, code, env),
                View::FixcClos(code, env) => self.choose(APP_WITHOUT_BETA, code, env),
                _ => return None,
            },
            Instruction::Access(n) => self.push(ACCESS, self.heap.look_up(e, *n)),
            Instruction::Ret => {
                let value = self.stack.pop();
                (self.code, self.env) = replace(self.stack.below(0), value).closure();
                RET
            }
            Instruction::Const(k) => self.push(CONST, Packed::of(View::Int((*k).into()))),
            Instruction::True => self.push(TRUE, Packed::TRUE),
            Instruction::False => self.push(FALSE, Packed::FALSE),
            Instruction::Nil => self.push(NIL, Packed::NIL),
            Instruction::Add => self.operate(Operator::Add)?,
            Instruction::Sub => self.operate(Operator::Sub)?,
            Instruction::Mul => self.operate(Operator::Mul)?,
            Instruction::Div => self.operate(Operator::Div)?,
            Instruction::Mod => self.operate(Operator::Mod)?,
            Instruction::Leq => self.operate(Operator::Leq)?,
            Instruction::Lt => self.operate(Operator::Lt)?,
            Instruction::Eq => self.operate(Operator::Eq)?,
            Instruction::Cons => {
                let cell = self.heap.pair(self.stack.pop(), self.stack.pop());
                self.push(CONS, Packed::of(View::Cons(cell)))
            }
            Instruction::If(to) => match *self.stack.below(0) {
                Packed::TRUE => self.choose(IF, to.first, e),
                Packed::FALSE => self.choose(IF, to.second, e),
                _ => return None,
            },
            Instruction::Case(to) => match self.stack.below(0).view() {
                View::Nil => self.choose(CASE, to.first, e),
                View::Cons(cell) => {
                    let [head, tail] = self.heap.get(cell);
                    let env = self.heap.bind(tail, e);
                    let env = self.heap.bind(head, env);
                    self.choose(CASE, to.second, env)
                }
                _ => return None,
            },
            Instruction::Call(code) => self.call(CALL, *code),
            Instruction::Branch(code) => self.call(BRANCH, *code),
            Instruction::FixOfArgument(_) if !self.heap.look_up(e, Index(1)).is_function() => return None,
            Instruction::Fix(code) | Instruction::FixOfArgument(code) => {
                let closure = self.heap.tie(|env| View::FixClos(*code, env), e);
                self.push(FIX, closure)
            }
            Instruction::Fixc(code) => {
                let closure = self.heap.tie(|env| View::FixcClos(*code, env), e);
                self.push(FIXC, closure)
            }
            Instruction::Literal | Instruction::Block | Instruction::Halt => return None,
        })
    }

    /// Half of all steps are `Access` and `Ret`, and asking for them costs less than the jump through a table.
    #[inline(always)]
    fn run(&mut self, program: &[Instruction], tally: &mut Tally) -> Ended<Infallible> {
        loop {
            self.advance(&program[self.code as usize], tally)?;
            while let next @ Instruction::Ret = &program[self.code as usize] {
                self.advance(next, tally)?;
            }
            while let next @ Instruction::Access(_) = &program[self.code as usize] {
                self.advance(next, tally)?;
            }
        }
    }

    #[inline(always)]
    fn advance(&mut self, instruction: &Instruction, tally: &mut Tally) -> Ended<()> {
        self.code += 1;
        match self.step(instruction) {
            Some(rule) if tally.add(rule) => ControlFlow::Continue(()),
            last => {
                self.code -= u32::from(last.is_none());
                ControlFlow::Break(last)
            }
        }
    }

    /// `⟨c, e, f:v:s⟩ → ⟨code, v:env, Clos(c,e):s⟩`
    #[inline(always)]
    fn enter(&mut self, rule: &'static Rule, code: Code, env: Cell) -> &'static Rule {
        self.stack.pop();
        let env = self.heap.bind(*self.stack.below(0), env);
        self.choose(rule, code, env)
    }

    /// `⟨c, e, _:s⟩ → ⟨code, env, Clos(c,e):s⟩`
    #[inline(always)]
    fn choose(&mut self, rule: &'static Rule, code: Code, env: Cell) -> &'static Rule {
        *self.stack.below(0) = Packed::of(View::Clos(self.code, self.env));
        (self.code, self.env) = (code, env);
        rule
    }

    /// `⟨c, e, s⟩ → ⟨code, e, Clos(c,e):s⟩`
    #[inline(always)]
    fn call(&mut self, rule: &'static Rule, code: Code) -> &'static Rule {
        let back = replace(&mut self.code, code);
        self.push(rule, Packed::of(View::Clos(back, self.env)))
    }

    #[inline(always)]
    fn operate(&mut self, op: Operator) -> Option<&'static Rule> {
        let (n, m) = (self.stack.below(0).as_small()?, self.stack.below(1).as_small()?);
        *self.stack.below(1) = operate_small(op, n, m)?;
        self.stack.pop();
        Some(OPERATIONS[op as usize])
    }

    #[inline(always)]
    fn push(&mut self, rule: &'static Rule, value: Packed) -> &'static Rule {
        self.stack.push(value);
        rule
    }
}

const OPERATIONS: [&Rule; 8] = [ADD, SUB, MUL, DIV, MOD, LEQ, LT, EQ];

/// `None` where the general arithmetic is needed.
#[inline(always)]
fn operate_small(op: Operator, a: i64, b: i64) -> Option<Packed> {
    let truth = |holds| Some(Packed::of(View::Bool(holds)));
    match op {
        Operator::Add => Packed::small(a + b),
        Operator::Sub => Packed::small(a - b),
        Operator::Mul => Packed::small(a.checked_mul(b)?),
        Operator::Div => (b > 0).then(|| Packed::of(View::Int(a.div_euclid(b)))),
        Operator::Mod => (b > 0).then(|| Packed::of(View::Int(a.rem_euclid(b)))),
        Operator::Leq => truth(a <= b),
        Operator::Lt => truth(a < b),
        Operator::Eq => truth(a == b),
    }
}

impl Ces {
    /// Takes steps until the tally has none left or the slow path is needed, and returns the last rule.
    #[inline(always)]
    fn common_steps(&mut self, tally: &mut Tally) -> Option<&'static Rule> {
        let (stack, heap) = (self.stack.borrow(), self.heap.pairs.borrow());
        let mut registers = Registers { code: self.code, env: self.env, stack, heap };
        let mut counted = *tally;
        let ControlFlow::Break(last) = registers.run(&self.program.instructions, &mut counted);
        let Registers { code, env, stack, heap } = registers;
        (self.code, self.env, self.stack.len, self.heap.pairs.len) = (code, env, stack.len, heap.len);
        *tally = counted;
        last
    }
}

impl Machine for Ces {
    fn load(term: &Term, cx: &mut Context) -> Result<Self, Limit> {
        let program = Program::compile(term, cx.budget)?;
        Ok(Ces { code: 0, env: 0, stack: Buffer::default(), heap: Heap::new(), program })
    }

    fn step(&mut self, cx: &mut Context) -> Step {
        match self.common_steps(&mut Tally::allowing(1)) {
            None => self.slow_step(cx.budget),
            fired => Ok(fired),
        }
    }

    fn steps(&mut self, tally: &mut Tally, cx: &mut Context) -> Result<bool, Stop> {
        while self.common_steps(tally).is_none() {
            let Some(rule) = self.slow_step(cx.budget)? else { return Ok(true) };
            if !tally.add(rule) {
                break;
            }
        }
        Ok(false)
    }

    fn tidy(&mut self, budget: &Budget) -> Result<usize, Limit> {
        self.heap.prepare(&mut self.env, &mut self.stack.slots[..self.stack.len], budget)?;
        self.stack.make_room(BATCH as usize, Packed::NIL)?;
        Ok(self.stack.bytes() + self.heap.bytes() + self.program.bytes())
    }

    fn read_back(&self, budget: &Budget) -> Result<Term, Limit> {
        read::term(self, self.stack.items()[0], budget)
    }
}
