//! Call by need: an argument is evaluated at most once.
//!
//! A state `⟨M, ρ, k⟩` is the term in hand, an environment that gives each of its variables an address, and a
//! stack of arguments and of cells that wait to be updated. Beside it is the heap, where a cell holds a thunk
//! until it is first needed, and its value from then on.

use super::Rule;
use super::parts::primitive::{self, NEUTRAL, PART};
use super::parts::value::{Env, Next, Partial, Reach, Value};
use super::parts::{Address, Store};
use super::run::{Context, Machine, Step, rules};
use crate::limits::{Budget, Limit};
use crate::stop::Stop;
use crate::term::{Node, Passing, Term};
use rustc_hash::FxHashSet;

rules! {
    APP "app", BETA "beta" is_beta, FORCE "force", REUSE "reuse", UPDATE "update",
    CONS "cons", KNOT "fix", FIELD "field", ANSWER "answer",
}

pub(super) struct Need {
    /// The control string, with its environment.
    control: Value,
    heap: Store<Value>,
    stack: Vec<NeedFrame>,
    /// The fields of the answer that were met. A list may be its own tail.
    fields: FxHashSet<Address>,
}

enum NeedFrame {
    Arg(Address),
    Update(Address),
    Part(Partial),
    Field(Address),
    Answer(Value),
}

type Transition = Result<(&'static Rule, Value), Stop>;

impl Need {
    fn transition(&mut self, cx: &Context) -> Option<Transition> {
        Some(match self.control.clone() {
            Value::Closure(term, env) => match term.node() {
                Node::App(m, n) => {
                    let argument = self.suspend(n, &env);
                    self.stack.push(NeedFrame::Arg(argument));
                    Ok((APP, Value::Closure(m.clone(), env)))
                }
                Node::Var(index) => self.demand(address(&env.at(*index).1), cx),
                Node::Cons(..) => {
                    let fields =
                        [0, 1].map(|field| Value::Address(self.suspend(primitive::part(&term, field), &env)));
                    let cons = fields.into_iter().fold(Partial::new(term, env), Partial::with);
                    self.primitive(cons, cx.budget).map(|(_, cons)| (CONS, cons))
                }
                Node::Op(..) | Node::If(..) | Node::Case(_) | Node::Fix(_) => {
                    self.primitive(Partial::new(term, env), cx.budget)
                }
                _ => return self.resume(Value::Closure(term, env), cx.budget),
            },
            Value::Address(cell) => self.demand(cell, cx),
            value => return self.resume(value, cx.budget),
        })
    }

    fn demand(&mut self, cell: Address, cx: &Context) -> Transition {
        match &mut self.heap[cell] {
            Value::Thunk { running: true, .. } => Err(cx.needs_itself()),
            Value::Thunk { term, env, running } => {
                *running = true;
                self.stack.push(NeedFrame::Update(cell));
                Ok((FORCE, Value::Closure(term.clone(), env.clone())))
            }
            value => Ok((REUSE, value.clone())),
        }
    }

    fn resume(&mut self, value: Value, budget: &Budget) -> Option<Transition> {
        if matches!(self.stack.last(), None | Some(NeedFrame::Field(_) | NeedFrame::Answer(_))) {
            self.schedule_fields(&value);
        }
        Some(match self.stack.pop()? {
            NeedFrame::Arg(cell) if value.is_function() => {
                let (body, env) = value.enter(Value::Address(cell));
                Ok((BETA, Value::Closure(body, env)))
            }
            NeedFrame::Arg(cell) => {
                value.apply_inert(Value::Address(cell), Some(&self.heap), budget).map(|v| (NEUTRAL, v))
            }
            NeedFrame::Update(cell) => {
                self.heap[cell] = value.clone();
                Ok((UPDATE, value))
            }
            NeedFrame::Part(partial) => self.primitive(partial.with(value), budget),
            NeedFrame::Field(cell) => Ok((FIELD, Value::Address(cell))),
            NeedFrame::Answer(answer) => Ok((ANSWER, answer)),
        })
    }

    fn primitive(&mut self, partial: Partial, budget: &Budget) -> Transition {
        Ok(match partial.next(Passing::ByName, Some(&self.heap), budget)? {
            Next::Part(term, env, rest) => {
                self.stack.push(NeedFrame::Part(rest));
                (PART, Value::Closure(term, env))
            }
            Next::Return(rule, value) => (rule, value),
            Next::Branch(rule, term, env) => (rule, Value::Closure(term, env)),
            Next::Unroll(function) => {
                let cell = self.heap.allocate(function.clone());
                let (term, env) = function.enter(Value::Address(cell));
                self.heap[cell] = Value::Thunk { term: term.clone(), env: env.clone(), running: true };
                self.stack.push(NeedFrame::Update(cell));
                (KNOT, Value::Closure(term, env))
            }
        })
    }

    fn suspend(&mut self, term: &Term, env: &Env) -> Address {
        self.heap.allocate(Value::Thunk { term: term.clone(), env: env.clone(), running: false })
    }

    fn schedule_fields(&mut self, value: &Value) {
        for cell in value.fields().iter().rev().map(address).filter(|cell| self.fields.insert(*cell)) {
            if self.stack.is_empty() {
                self.stack.push(NeedFrame::Answer(value.clone()));
            }
            self.stack.push(NeedFrame::Field(cell));
        }
    }
}

fn address(bound: &Value) -> Address {
    match bound {
        Value::Address(address) => *address,
        _ => unreachable!("variables and fields are in the heap"),
    }
}

impl Machine for Need {
    fn load(term: &Term, _: &mut Context) -> Result<Self, Limit> {
        let control = Value::closed(term.clone());
        Ok(Need { control, heap: Store::default(), stack: Vec::new(), fields: FxHashSet::default() })
    }

    fn step(&mut self, cx: &mut Context) -> Step {
        if let Value::Closure(term, env) = &mut self.control {
            cx.unfold_in(term, env)?;
        }
        let Some((rule, control)) = self.transition(cx).transpose()? else { return Ok(None) };
        self.control = control;
        Ok(Some(rule))
    }

    fn tidy(&mut self, budget: &Budget) -> Result<usize, Limit> {
        if self.heap.is_due() {
            let mut reach = Reach::new(budget);
            reach.value(&self.control)?;
            self.stack.iter().try_for_each(|frame| match frame {
                NeedFrame::Arg(cell) | NeedFrame::Update(cell) | NeedFrame::Field(cell) => {
                    reach.value(&Value::Address(*cell))
                }
                NeedFrame::Part(partial) => reach.partial(partial),
                NeedFrame::Answer(answer) => reach.value(answer),
            })?;
            reach.collect(&mut self.heap)?;
        }
        Ok(size_of_val(&self.stack[..]) + self.heap.bytes() + 5 * self.fields.capacity())
    }

    fn read_back(&self, budget: &Budget) -> Result<Term, Limit> {
        self.control.read_back(Some(&self.heap), budget)
    }
}
