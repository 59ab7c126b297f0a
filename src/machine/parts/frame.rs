//! Evaluation contexts and contraction, for the machines that substitute.

use super::primitive::{self, Action, BUILD, CASE, FIX, OP, part, with_parts};
use crate::machine::Rule;
use crate::machine::run::Context;
use crate::stop::{Fault, Stop};
use crate::term::{Node, Passing, Term, Weak};

/// One layer of a context.
#[derive(Clone)]
pub(crate) enum ContextFrame {
    /// `□ N`
    Arg(Term),
    /// `V □`
    Fun(Term),
    /// A primitive, with the hole at this position.
    Part(Term, usize),
}

impl ContextFrame {
    pub fn plug(self, term: Term) -> Term {
        match self {
            ContextFrame::Arg(argument) => Term::app(term, argument),
            ContextFrame::Fun(operator) => Term::app(operator, term),
            ContextFrame::Part(parent, hole) => with_parts(&parent, |at| (at == hole).then(|| term.clone())),
        }
    }

    pub fn term(&self) -> &Term {
        let (ContextFrame::Arg(term) | ContextFrame::Fun(term) | ContextFrame::Part(term, _)) = self;
        term
    }
}

pub(crate) const fn passing(by_name: bool) -> Passing {
    if by_name { Passing::ByName } else { Passing::ByValue }
}

pub(crate) fn is_value(term: &Term, passing: Passing) -> bool {
    term.weak(passing) != Weak::Pending
}

/// The first part that a primitive needs and that is no value, and the rest as a frame.
pub(crate) fn split(term: &Term, passing: Passing) -> Option<(Term, ContextFrame)> {
    let blocked = part(term, 0).weak(passing) == Weak::Neutral;
    let needed = primitive::parts_needed(term.node(), blocked, passing);
    let hole = (0..needed).find(|&position| !is_value(part(term, position), passing))?;
    Some((part(term, hole).clone(), ContextFrame::Part(term.clone(), hole)))
}

/// `M[argument/x]`, for the operator `λx. M`. `bind` gives what is substituted for a value.
pub(crate) fn beta(
    mut operator: Term,
    argument: Term,
    bind: impl FnOnce(Term) -> Term,
    cx: &mut Context,
) -> Result<Term, Stop> {
    cx.unfold(&mut operator)?;
    match operator.node() {
        Node::Lam(_, body) => Ok(body.instantiate(&[bind(argument)], cx.budget)?),
        _ => Err(Stop::stuck(Term::app(operator, argument), Fault::NotAFunction)),
    }
}

/// Contracts a primitive that has nothing left to [`split`] off.
pub(crate) fn contract(
    term: &Term,
    passing: Passing,
    mut bind: impl FnMut(Term) -> Term,
    cx: &mut Context,
) -> Result<(&'static Rule, Term), Stop> {
    if is_value(term, passing) {
        return Ok((BUILD, term.clone()));
    }
    let second = usize::from(matches!(term.node(), Node::Op(..)));
    let mut operands = [0, second].map(|position| part(term, position).clone());
    operands.iter_mut().try_for_each(|operand| cx.unfold(operand))?;
    let [first, _] = &operands;
    Ok(match primitive::act(term.node(), |position| Some(operands[position].node()), cx.budget)? {
        Action::Build => (BUILD, term.clone()),
        Action::Become(result) => (OP, result),
        Action::Choose(position) => (primitive::choice(term.node()), part(term, position).clone()),
        Action::TakeApart => {
            let fields = [0, 1].map(|position| bind(part(first, position).clone()));
            (CASE, part(term, 2).instantiate(&fields, cx.budget)?)
        }
        Action::Unroll => {
            (FIX, part(first, 0).instantiate(&[Term::new(Node::Fix(first.clone()))], cx.budget)?)
        }
        Action::Stick(fault) => return Err(Stop::stuck(term.clone(), fault)),
    })
}
