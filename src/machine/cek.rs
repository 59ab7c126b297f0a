//! The CEK machine, which looks variables up where CK substitutes.
//!
//! A state `⟨M, ρ, k⟩` is the term in hand, an environment that gives each of its variables a closure, and the
//! continuation: a stack of arguments yet to be evaluated and functions that wait for one.

use super::Rule;
use super::parts::primitive::{FIX, NEUTRAL, PART};
use super::parts::value::{Env, Next, Partial, Value};
use super::run::{Context, Machine, Step, rules};
use crate::limits::{Budget, Limit};
use crate::stop::Stop;
use crate::term::{Node, Passing, Term};

rules! { VAR "var", APP "app", ARG "arg", BETA "beta" is_beta }

pub(super) struct Cek {
    /// The control string, with its environment.
    pub control: Value,
    pub continuation: Vec<CekFrame>,
}

pub(super) enum CekFrame {
    Arg(Value),
    Fun(Value),
    Part(Partial),
}

type Transition = Result<(&'static Rule, Value), Stop>;

impl Cek {
    fn transition(&mut self, budget: &Budget) -> Option<Transition> {
        Some(match &self.control {
            Value::Closure(term, env) => match term.node() {
                Node::Var(index) => Ok((VAR, env.at(*index).1.clone())),
                Node::App(m, n) => {
                    self.continuation.push(CekFrame::Arg(Value::Closure(n.clone(), env.clone())));
                    Ok((APP, Value::Closure(m.clone(), env.clone())))
                }
                Node::Op(..) | Node::If(..) | Node::Cons(..) | Node::Case(_) | Node::Fix(_) => {
                    self.primitive(Partial::new(term.clone(), env.clone()), budget)
                }
                _ => return self.resume(budget),
            },
            Value::Fix(function) => Ok((FIX, closure(Value::clone(function).unroll()))),
            _ => return self.resume(budget),
        })
    }

    /// Gives the control string, which is a value, to the continuation.
    fn resume(&mut self, budget: &Budget) -> Option<Transition> {
        let (frame, value) = (self.continuation.pop()?, self.control.clone());
        Some(match frame {
            CekFrame::Arg(argument) => {
                self.continuation.push(CekFrame::Fun(value));
                Ok((ARG, argument))
            }
            CekFrame::Fun(function) if function.is_function() => Ok((BETA, closure(function.enter(value)))),
            CekFrame::Fun(other) => other.apply_inert(value, None, budget).map(|value| (NEUTRAL, value)),
            CekFrame::Part(partial) => self.primitive(partial.with(value), budget),
        })
    }

    fn primitive(&mut self, partial: Partial, budget: &Budget) -> Transition {
        Ok(match partial.next(Passing::ByValue, None, budget)? {
            Next::Part(term, env, rest) => {
                self.continuation.push(CekFrame::Part(rest));
                (PART, Value::Closure(term, env))
            }
            Next::Return(rule, value) => (rule, value),
            Next::Branch(rule, term, env) => (rule, Value::Closure(term, env)),
            Next::Unroll(function) => (FIX, closure(function.unroll())),
        })
    }
}

fn closure((term, env): (Term, Env)) -> Value {
    Value::Closure(term, env)
}

impl Machine for Cek {
    fn load(term: &Term, _: &mut Context) -> Result<Self, Limit> {
        Ok(Cek { control: Value::closed(term.clone()), continuation: Vec::new() })
    }

    fn step(&mut self, cx: &mut Context) -> Step {
        if let Value::Closure(term, env) = &mut self.control {
            cx.unfold_in(term, env)?;
        }
        let Some((rule, control)) = self.transition(cx.budget).transpose()? else { return Ok(None) };
        self.control = control;
        Ok(Some(rule))
    }

    fn tidy(&mut self, _: &Budget) -> Result<usize, Limit> {
        Ok(size_of_val(&self.continuation[..]))
    }

    fn read_back(&self, budget: &Budget) -> Result<Term, Limit> {
        self.control.read_back(None, budget)
    }
}
