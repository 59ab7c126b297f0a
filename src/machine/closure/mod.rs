//! The big-step evaluator with environments and closures. A step is one use of a rule.
//!
//! A state is the judgement `ρ ⊢ M ⇓ v` in hand, whose value is either sought or just found, and the judgements
//! that wait for it as a premise. Those are kept in a list, not on the host's stack.

mod view;

pub(super) use view::view;

use super::Rule;
use super::parts::primitive::{FIX, NEUTRAL};
use super::parts::value::{Env, Next, Partial, Value};
use super::run::{Context, Machine, Step, rules};
use crate::limits::{Budget, Limit};
use crate::stop::Stop;
use crate::term::{Node, Passing, Term};

rules! { VARIABLE "variable", ABSTRACTION "abstraction", BETA "beta" is_beta, CONSTANT "constant" }

pub(super) struct Closures {
    focus: Focus,
    waiting: Vec<Waiting>,
}

#[derive(Clone)]
enum Focus {
    /// `ρ ⊢ M ⇓ ?`
    Goal(Term, Env),
    Proved(Value),
}

/// A judgement, by the premise that it waits for. None waits for a last premise, whose value is its own.
enum Waiting {
    Operator { argument: Term, env: Env },
    Argument { function: Value },
    Part(Partial),
}

/// The rule that was used, if it is known yet, and what comes next.
type Move = Result<(Option<&'static Rule>, Focus), Stop>;

impl Closures {
    fn start(&mut self, mut term: Term, mut env: Env, cx: &mut Context) -> Move {
        Value::unfold(&mut term, &mut env, cx)?;
        match term.node() {
            Node::Var(index) => match &env.at(*index).1 {
                Value::Fix(function) => last(FIX, Value::clone(function).unroll()),
                value => conclude(VARIABLE, value.clone()),
            },
            Node::Lam(..) => conclude(ABSTRACTION, Value::Closure(term, env)),
            Node::App(m, n) => self
                .premise(Focus::Goal(m.clone(), env.clone()), Waiting::Operator { argument: n.clone(), env }),
            Node::Op(..) | Node::If(..) | Node::Cons(..) | Node::Case(_) | Node::Fix(_) => {
                self.primitive(Partial::new(term, env), cx.budget)
            }
            _ => conclude(CONSTANT, Value::closed(term)),
        }
    }

    fn resume(&mut self, waiting: Waiting, value: Value, budget: &Budget) -> Move {
        match waiting {
            Waiting::Operator { argument, env } => {
                self.premise(Focus::Goal(argument, env), Waiting::Argument { function: value })
            }
            Waiting::Argument { function } if function.is_function() => last(BETA, function.enter(value)),
            Waiting::Argument { function } => conclude(NEUTRAL, function.apply_inert(value, None, budget)?),
            Waiting::Part(partial) => self.primitive(partial.with(value), budget),
        }
    }

    fn primitive(&mut self, partial: Partial, budget: &Budget) -> Move {
        match partial.next(Passing::ByValue, None, budget)? {
            Next::Part(term, env, rest) => self.premise(Focus::Goal(term, env), Waiting::Part(rest)),
            Next::Return(rule, value) => conclude(rule, value),
            Next::Branch(rule, term, env) => last(rule, (term, env)),
            Next::Unroll(function) => last(FIX, function.unroll()),
        }
    }

    fn premise(&mut self, goal: Focus, waiting: Waiting) -> Move {
        self.waiting.push(waiting);
        Ok((None, goal))
    }
}

/// Starts the last premise of a rule.
fn last(rule: &'static Rule, (term, env): (Term, Env)) -> Move {
    Ok((Some(rule), Focus::Goal(term, env)))
}

fn conclude(rule: &'static Rule, value: Value) -> Move {
    Ok((Some(rule), Focus::Proved(value)))
}

impl Machine for Closures {
    fn load(term: &Term, _: &mut Context) -> Result<Self, Limit> {
        Ok(Closures { focus: Focus::Goal(term.clone(), Env::EMPTY), waiting: Vec::new() })
    }

    fn step(&mut self, cx: &mut Context) -> Step {
        loop {
            let used;
            (used, self.focus) = match self.focus.clone() {
                Focus::Goal(term, env) => self.start(term, env, cx)?,
                Focus::Proved(value) => match self.waiting.pop() {
                    Some(waiting) => self.resume(waiting, value, cx.budget)?,
                    None => return Ok(None),
                },
            };
            if used.is_some() {
                return Ok(used);
            }
            cx.budget.hold(size_of_val(&self.waiting[..]));
            cx.budget.tick()?;
        }
    }

    fn tidy(&mut self, _: &Budget) -> Result<usize, Limit> {
        Ok(size_of_val(&self.waiting[..]))
    }

    fn read_back(&self, budget: &Budget) -> Result<Term, Limit> {
        let Focus::Proved(value) = &self.focus else { unreachable!("it halts with a value") };
        value.read_back(None, budget)
    }
}
