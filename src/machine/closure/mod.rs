//! The big-step evaluator with environments and closures. A step is one use of a rule.
//!
//! The CEK machine does the same work in the same order, with the judgements that wait for a premise as its
//! continuation. So this runs that machine, and counts in its own way.

mod view;

pub(super) use view::view;

use super::cek::{APP, ARG, BETA, Cek, VAR};
use super::parts::primitive::{CASE, FIX, IF, PART};
use super::parts::value::Value;
use super::run::{Context, Machine, Step, rules};
use crate::limits::{Budget, Limit};
use crate::term::{Node, Term};

rules! { VARIABLE "variable", ABSTRACTION "abstraction", CONSTANT "constant" }

pub(super) struct Closures {
    cek: Cek,
    /// Whether the control is the value that a judgement gives, and not the term that one is to evaluate.
    is_proved: bool,
}

impl Machine for Closures {
    fn load(term: &Term, cx: &mut Context) -> Result<Self, Limit> {
        Ok(Closures { cek: Cek::load(term, cx)?, is_proved: false })
    }

    fn step(&mut self, cx: &mut Context) -> Step {
        loop {
            if let (false, Value::Closure(term, env)) = (self.is_proved, &mut self.cek.control) {
                cx.unfold_in(term, env)?;
                // A value is proved by an axiom, for which CEK takes no step.
                let axiom = match term.node() {
                    Node::Lam(..) => Some(ABSTRACTION),
                    Node::Free(_) | Node::Int(_) | Node::Bool(_) | Node::Nil => Some(CONSTANT),
                    _ => None,
                };
                if axiom.is_some() {
                    self.is_proved = true;
                    return Ok(axiom);
                }
            }
            let Some(rule) = self.cek.step(cx)? else { return Ok(None) };
            let starts_a_premise =
                [APP, ARG, PART].contains(&rule) || matches!(self.cek.control, Value::Fix(_));
            self.is_proved = !starts_a_premise && ![BETA, IF, CASE, FIX].contains(&rule);
            if !starts_a_premise {
                return Ok(Some(if rule == VAR { VARIABLE } else { rule }));
            }
            cx.budget.hold(self.tidy(cx.budget)?);
            cx.budget.tick()?;
        }
    }

    fn tidy(&mut self, budget: &Budget) -> Result<usize, Limit> {
        self.cek.tidy(budget)
    }

    fn read_back(&self, budget: &Budget) -> Result<Term, Limit> {
        self.cek.read_back(budget)
    }
}
