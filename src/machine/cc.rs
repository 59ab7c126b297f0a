//! The CC machine: finds the next redex in steps.
//!
//! A state `⟨M, E⟩` is the term in hand, called the control string, and the evaluation context around it: the
//! rest of the program, with a hole `□` where `M` belongs. Both are closed, since β substitutes.
//!
//! The C machine takes the same contractions, and counts nothing else.

use super::parts::frame::{self, ContextFrame, is_value};
use super::parts::primitive::PART;
use super::run::{Context, Machine, Step, rules};
use crate::limits::{Budget, Limit};
use crate::term::{Node, Term};
use std::convert::identity;

rules! { FUN "fun", ARG "arg", BETA "beta" is_beta, PLUG "plug" }

pub(super) struct Cc<const NAME: bool> {
    control: Term,
    /// Outermost first.
    context: Vec<ContextFrame>,
}

impl<const NAME: bool> Machine for Cc<NAME> {
    fn load(term: &Term, _: &mut Context) -> Result<Self, Limit> {
        Ok(Cc { control: term.clone(), context: Vec::new() })
    }

    fn step(&mut self, cx: &mut Context) -> Step {
        let passing = frame::passing(NAME);
        if !is_value(&self.control, passing) {
            cx.unfold(&mut self.control)?;
        }
        let mut descend = |rule, (part, frame): (Term, ContextFrame)| {
            self.context.push(frame);
            (rule, part)
        };
        let rule;
        (rule, self.control) = match self.control.node() {
            _ if is_value(&self.control, passing) => match self.context.pop() {
                Some(frame) => (PLUG, frame.plug(self.control.clone())),
                None => return Ok(None),
            },
            Node::App(m, n) if !is_value(m, passing) => {
                descend(FUN, (m.clone(), ContextFrame::Arg(n.clone())))
            }
            Node::App(v, n) if !NAME && !is_value(n, passing) => {
                descend(ARG, (n.clone(), ContextFrame::Fun(v.clone())))
            }
            Node::App(v, n) => (BETA, frame::beta(v.clone(), n.clone(), identity, cx)?),
            _ => match frame::split(&self.control, passing) {
                Some(split) => descend(PART, split),
                None => frame::contract(&self.control, passing, identity, cx)?,
            },
        };
        Ok(Some(rule))
    }

    fn tidy(&mut self, _: &Budget) -> Result<usize, Limit> {
        Ok(size_of_val(&self.context[..]))
    }

    fn read_back(&self, _: &Budget) -> Result<Term, Limit> {
        Ok(self.control.clone())
    }
}

pub(super) struct C<const NAME: bool>(Cc<NAME>);

impl<const NAME: bool> Machine for C<NAME> {
    fn load(term: &Term, cx: &mut Context) -> Result<Self, Limit> {
        Cc::load(term, cx).map(C)
    }

    fn step(&mut self, cx: &mut Context) -> Step {
        loop {
            match self.0.step(cx)? {
                Some(rule) if [FUN, ARG, PART, PLUG].contains(&rule) => {
                    cx.budget.hold(self.tidy(cx.budget)?);
                    cx.budget.tick()?;
                }
                contraction => return Ok(contraction),
            }
        }
    }

    fn tidy(&mut self, budget: &Budget) -> Result<usize, Limit> {
        self.0.tidy(budget)
    }

    fn read_back(&self, budget: &Budget) -> Result<Term, Limit> {
        self.0.read_back(budget)
    }
}
