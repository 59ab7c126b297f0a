//! CES, the modern SECD machine: code, environment and stack.

mod code;
mod heap;
mod read;
mod show;

use super::Rule;
use super::describe::Describer;
use super::parts::primitive::parts_needed;
use super::run::{Context, Driver, Entry, Machine, Step, rules};
use super::state::Register;
use crate::limits::{Budget, Limit};
use crate::stop::{Fault, Stop};
use crate::term::{Computed, Integer, Node, Operator, Passing, Term};
use code::{Branches, Code, Instruction, Program};
use heap::{Cell, Heap, Value, View};

rules! { RULES:
    CLO       "Clo"    "⟨Clo(c'):c, e, s⟩ → ⟨c, e, Clos(c',e):s⟩";
    APP       "App"    "⟨App:c, e, Clos(c',e'):v:s⟩ → ⟨c', v:e', Clos(c,e):s⟩", beta: true;
    ACCESS    "Access" "⟨Access(n):c, e, s⟩ → ⟨c, e, e(n):s⟩";
    RET       "Ret"    "⟨Ret:c, e, v:Clos(c',e'):s⟩ → ⟨c', e', v:s⟩";
    CONST     "Const"  "⟨Const(k):c, e, s⟩ → ⟨c, e, k:s⟩";
    ADD       "Add"    "⟨Add:c, e, n:m:s⟩ → ⟨c, e, (n + m):s⟩";
    SUB       "Sub"    "⟨Sub:c, e, n:m:s⟩ → ⟨c, e, (n - m):s⟩";
    MUL       "Mul"    "⟨Mul:c, e, n:m:s⟩ → ⟨c, e, (n * m):s⟩";
    DIV       "Div"    "⟨Div:c, e, n:m:s⟩ → ⟨c, e, (n / m):s⟩";
    MOD       "Mod"    "⟨Mod:c, e, n:m:s⟩ → ⟨c, e, (n % m):s⟩";
    LEQ       "Leq"    "⟨Leq:c, e, n:m:s⟩ → ⟨c, e, (n <= m):s⟩";
    LT        "Lt"     "⟨Lt:c, e, n:m:s⟩ → ⟨c, e, (n < m):s⟩";
    EQ        "Eq"     "⟨Eq:c, e, n:m:s⟩ → ⟨c, e, (n == m):s⟩";
    TRUE      "True"   "⟨True:c, e, s⟩ → ⟨c, e, True:s⟩";
    FALSE     "False"  "⟨False:c, e, s⟩ → ⟨c, e, False:s⟩";
    IF_TRUE   "If"     "⟨If(a,b):c, e, True:s⟩ → ⟨a, e, Clos(c,e):s⟩";
    IF_FALSE  "If"     "⟨If(a,b):c, e, False:s⟩ → ⟨b, e, Clos(c,e):s⟩";
    NIL       "Nil"    "⟨Nil:c, e, s⟩ → ⟨c, e, Nil:s⟩";
    CONS      "Cons"   "⟨Cons:c, e, h:t:s⟩ → ⟨c, e, Cons(h,t):s⟩";
    CASE_NIL  "Case"   "⟨Case(a,b):c, e, Nil:s⟩ → ⟨a, e, Clos(c,e):s⟩";
    CASE_CONS "Case"   "⟨Case(a,b):c, e, Cons(h,t):s⟩ → ⟨b, h:t:e, Clos(c,e):s⟩";
    CALL      "Call"   "⟨Call(d):c, e, s⟩ → ⟨Prog(d), e, Clos(c,e):s⟩";
    FIX       "Fix"    "⟨Fix(c'):c, e, s⟩ → ⟨c, e, FixClos(c',e):s⟩";
    APP_FIX   "App"    "⟨App:c, e, FixClos(c',e'):v:s⟩ → ⟨c', v:FixClos(c',e'):e', Clos(c,e):s⟩", beta: true;
    FIXC      "Fixc"   "⟨Fixc(c'):c, e, s⟩ → ⟨c, e, FixcClos(c',e):s⟩";
    APP_FIXC  "App"    "⟨App:c, e, FixcClos(c',e'):s⟩ → ⟨c', FixcClos(c',e'):e', Clos(c,e):s⟩";
}
rules! { OPEN_TERMS:
    APP_NEUTRAL  "App"    "⟨App:c, e, x:v:s⟩ → ⟨c, e, (x v):s⟩   for a neutral x";
    IF_NEUTRAL   "If"     "⟨If(a,b):c, e, x:s⟩ → ⟨[Branch(b), Branch(a), Block, Ret], e, x:Clos(c,e):s⟩";
    CASE_NEUTRAL "Case"   "⟨Case(a,b):c, e, x:s⟩ → ⟨[Branch(a), Block, Ret], e, x:Clos(c,e):s⟩";
    BRANCH       "Branch" "⟨Branch(a):c, e, s⟩ → ⟨a, e, Clos(c,e):s⟩";
    BLOCK        "Block"  "joins x and the values of its branches into a neutral if or case";
}

pub(super) const CES: Entry = Entry {
    name: "ces",
    summary: "code, environment and stack: the modern SECD, on compiled code",
    strategy: "weak-rightmost",
    primitives: true,
    tables: &[RULES, OPEN_TERMS],
    driver: Driver::of::<Ces>().listing(show::listing),
};

struct Ces {
    code: Code,
    env: Cell,
    stack: Vec<Value>,
    heap: Heap,
    program: Program,
}

type Fired = Result<&'static Rule, Box<Stop>>;

impl Machine for Ces {
    fn load(term: &Term, cx: &mut Context) -> Result<Self, Limit> {
        let program = Program::compile(term, cx.budget)?;
        Ok(Ces { code: 0, env: 0, stack: Vec::new(), heap: Heap::new(), program })
    }

    #[inline(always)]
    fn step(&mut self, cx: &mut Context) -> Step {
        let (instruction, e, budget) = (self.program.instructions[self.code as usize], self.env, cx.budget);
        self.code += 1;
        let fired = match instruction {
            Instruction::Clo(code) => self.push(CLO, Value::of(View::Clos(code, e))),
            Instruction::App => self.apply(budget),
            Instruction::Access(n) => self.push(ACCESS, self.heap.look_up(e, n)),
            Instruction::Ret => {
                let value = self.pop();
                (self.code, self.env) = self.replace_top(value).closure();
                Ok(RET)
            }
            Instruction::Const(k) => self.push(CONST, Value::of(View::Int(k.into()))),
            Instruction::Literal => self.literal(),
            Instruction::True => self.push(TRUE, Value::TRUE),
            Instruction::False => self.push(FALSE, Value::FALSE),
            Instruction::Nil => self.push(NIL, Value::NIL),
            Instruction::Add => self.operate(ADD, Operator::Add, budget),
            Instruction::Sub => self.operate(SUB, Operator::Sub, budget),
            Instruction::Mul => self.operate(MUL, Operator::Mul, budget),
            Instruction::Div => self.operate(DIV, Operator::Div, budget),
            Instruction::Mod => self.operate(MOD, Operator::Mod, budget),
            Instruction::Leq => self.operate(LEQ, Operator::Leq, budget),
            Instruction::Lt => self.operate(LT, Operator::Lt, budget),
            Instruction::Eq => self.operate(EQ, Operator::Eq, budget),
            Instruction::Cons => {
                let (head, tail) = (self.pop(), self.pop());
                let cell = self.heap.pair(head, tail);
                self.push(CONS, Value::of(View::Cons(cell)))
            }
            Instruction::If(to) => match self.pop() {
                Value::TRUE => self.call(IF_TRUE, to.first, e),
                Value::FALSE => self.call(IF_FALSE, to.second, e),
                other => self.cannot_choose(IF_NEUTRAL, to, other, Fault::NotABoolean, budget),
            },
            Instruction::Case(to) => match self.pop() {
                Value::NIL => self.call(CASE_NIL, to.first, e),
                list if let View::Cons(cell) = list.view() => {
                    let [head, tail] = self.heap.get(cell);
                    let env = self.heap.bind(tail, e);
                    let env = self.heap.bind(head, env);
                    self.call(CASE_CONS, to.second, env)
                }
                other => self.cannot_choose(CASE_NEUTRAL, to, other, Fault::NotAList, budget),
            },
            Instruction::Call(code) => self.call(CALL, code, e),
            Instruction::Fix(code) => self.fix(code),
            Instruction::FixOfArgument(code) => self.fix_of_argument(code, budget),
            Instruction::Fixc(code) => {
                let closure = self.heap.tie(|env| View::FixcClos(code, env), e);
                self.push(FIXC, closure)
            }
            Instruction::Branch(code) => self.call(BRANCH, code, e),
            Instruction::Block => self.block(),
            Instruction::Halt => {
                self.code -= 1;
                return Ok(None);
            }
        };
        fired.map(Some).map_err(|stop| *stop)
    }

    fn tidy(&mut self, budget: &Budget) -> Result<usize, Limit> {
        if self.heap.is_due() {
            self.heap.collect(&mut self.env, &mut self.stack, budget)?;
        }
        Ok(size_of_val(&self.stack[..]) + self.heap.bytes() + self.program.bytes())
    }

    fn read_back(&self, budget: &Budget) -> Result<Term, Limit> {
        read::term(self, self.stack[0], budget)
    }

    fn registers(&self, d: &mut Describer) -> Vec<Register> {
        show::registers(self, d)
    }
}

impl Ces {
    #[inline(always)]
    fn apply(&mut self, budget: &Budget) -> Fired {
        let function = self.pop();
        let (rule, code, env) = match function.view() {
            View::Clos(code, env) => (APP, code, env),
            View::FixClos(code, env) => (APP_FIX, code, env),
            View::FixcClos(code, env) => return self.call(APP_FIXC, code, env),
            _ => {
                let parts = [function, self.pop()];
                return self.blocked(APP_NEUTRAL, &parts, function.is_neutral(), Fault::NotAFunction, budget);
            }
        };
        let argument = self.replace_top(Value::of(View::Clos(self.code, self.env)));
        (self.code, self.env) = (code, self.heap.bind(argument, env));
        Ok(rule)
    }

    #[inline(always)]
    fn operate(&mut self, rule: &'static Rule, op: Operator, budget: &Budget) -> Fired {
        if let [.., m, n] = &mut self.stack[..]
            && let (View::Int(a), View::Int(b)) = (n.view(), m.view())
            && let Some(result) = operate_small(op, a, b)
        {
            *m = result;
            self.stack.pop();
            return Ok(rule);
        }
        self.operate_slowly(rule, op, budget)
    }

    #[inline(always)]
    fn fix(&mut self, code: Code) -> Fired {
        let closure = self.heap.tie(|env| View::FixClos(code, env), self.env);
        self.push(FIX, closure)
    }

    /// Leaves `Clos(c, e)` on the stack, and goes on with `code` in `env`.
    #[inline(always)]
    fn call(&mut self, rule: &'static Rule, code: Code, env: Cell) -> Fired {
        let back = Value::of(View::Clos(self.code, self.env));
        (self.code, self.env) = (code, env);
        self.push(rule, back)
    }

    #[inline(always)]
    fn push(&mut self, rule: &'static Rule, value: Value) -> Fired {
        self.stack.push(value);
        Ok(rule)
    }

    #[inline(always)]
    fn pop(&mut self) -> Value {
        self.stack.pop().expect("compiled code pushes what it pops")
    }

    #[inline(always)]
    fn replace_top(&mut self, value: Value) -> Value {
        std::mem::replace(self.stack.last_mut().expect("compiled code pushes what it pops"), value)
    }
}

/// `None` where the general arithmetic is needed.
#[inline(always)]
fn operate_small(op: Operator, a: i64, b: i64) -> Option<Value> {
    let truth = |holds| Some(Value::of(View::Bool(holds)));
    match op {
        Operator::Add => Value::small(a + b),
        Operator::Sub => Value::small(a - b),
        Operator::Mul => Value::small(a.checked_mul(b)?),
        Operator::Div => (b > 0).then(|| Value::of(View::Int(a.div_euclid(b)))),
        Operator::Mod => (b > 0).then(|| Value::of(View::Int(a.rem_euclid(b)))),
        Operator::Leq => truth(a <= b),
        Operator::Lt => truth(a < b),
        Operator::Eq => truth(a == b),
    }
}

/// Large integers, neutral terms and errors.
impl Ces {
    #[cold]
    fn literal(&mut self) -> Fired {
        let value = match self.source().node() {
            Node::Int(integer) => self.heap.store_integer(Integer::clone(integer)),
            _ => Value::of(View::Neutral(self.code - 1, 0)),
        };
        self.push(CONST, value)
    }

    #[cold]
    fn operate_slowly(&mut self, rule: &'static Rule, op: Operator, budget: &Budget) -> Fired {
        let operands = [self.pop(), self.pop()];
        let [Some(a), Some(b)] = operands.map(|operand| self.heap.integer(operand)) else {
            let is_neutral = operands.iter().any(|operand| operand.is_neutral());
            return self.blocked(rule, &operands, is_neutral, Fault::NotAnInteger, budget);
        };
        let result = match op.apply(&a, &b, budget).map_err(Stop::from)? {
            Computed::Int(integer) => self.heap.store_integer(integer),
            Computed::Bool(holds) => Value::of(View::Bool(holds)),
            Computed::DivisionByZero => {
                return self.blocked(rule, &operands, false, Fault::DivisionByZero, budget);
            }
        };
        self.push(rule, result)
    }

    #[cold]
    fn fix_of_argument(&mut self, code: Code, budget: &Budget) -> Fired {
        match self.heap.look_up(self.env, 1) {
            function if matches!(function.view(), View::Clos(..) | View::FixClos(..)) => self.fix(code),
            other => self.blocked(FIX, &[other], other.is_neutral(), Fault::NotAFunction, budget),
        }
    }

    #[cold]
    fn cannot_choose(
        &mut self,
        rule: &'static Rule,
        to: Branches,
        subject: Value,
        fault: Fault,
        budget: &Budget,
    ) -> Fired {
        if !subject.is_neutral() {
            return self.blocked(rule, &[subject], false, fault, budget);
        }
        self.call(rule, to.blocked, self.env)?;
        self.push(rule, subject)
    }

    #[cold]
    fn block(&mut self) -> Fired {
        let needed = parts_needed(self.source().node(), true, Passing::ByValue);
        let mut parts = self.stack.split_off(self.stack.len() - needed);
        parts[1..].reverse();
        let neutral = self.neutral(&parts);
        self.push(BLOCK, neutral)
    }

    /// The instruction in hand cannot act on these parts: its result is neutral, or else it is stuck.
    #[cold]
    fn blocked(
        &mut self,
        rule: &'static Rule,
        parts: &[Value],
        is_neutral: bool,
        fault: Fault,
        budget: &Budget,
    ) -> Fired {
        let value = self.neutral(parts);
        if is_neutral {
            return self.push(rule, value);
        }
        Err(read::stuck(self, value, parts.len(), budget)
            .map_or_else(Stop::from, |term| Stop::stuck(term, fault))
            .into())
    }

    fn neutral(&mut self, parts: &[Value]) -> Value {
        let needs_env = self.source().node().child(parts.len()).is_some();
        let rest = if needs_env { self.env } else { 0 };
        let list = parts.iter().rev().fold(rest, |rest, &part| self.heap.bind(part, rest));
        Value::of(View::Neutral(self.code - 1, list))
    }

    /// The term that the instruction in hand was compiled from.
    fn source(&self) -> Term {
        self.program.sources[self.code as usize - 1].clone()
    }
}
