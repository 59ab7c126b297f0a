//! Whether a term is a value of a weak engine, known without a walk.

use super::{Node, Term};

/// How a weak engine passes arguments.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Passing {
    ByValue,
    ByName,
}

/// What a weak engine makes of a term.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Weak {
    /// There is work to do: a redex, a stuck part, or a bound variable to look up.
    Pending,
    /// An abstraction or data.
    Value,
    /// A value that is blocked on a free name.
    Neutral,
}

impl Term {
    #[inline]
    pub(crate) fn weak(&self, passing: Passing) -> Weak {
        self.0.weak[passing as usize]
    }
}

#[inline]
pub(super) fn of(node: &Node) -> [Weak; 2] {
    [under(Passing::ByValue, node), under(Passing::ByName, node)]
}

#[inline(always)]
fn under(passing: Passing, node: &Node) -> Weak {
    let neutral = |part: &Term| part.weak(passing) == Weak::Neutral;
    let done = |part: &Term| part.weak(passing) != Weak::Pending;
    let passed = |part: &Term| passing == Passing::ByName || done(part);
    match node {
        Node::Lam(..) | Node::Int(_) | Node::Bool(_) | Node::Nil => Weak::Value,
        Node::Cons(head, tail) if passed(head) && passed(tail) => Weak::Value,
        Node::Free(_) => Weak::Neutral,
        Node::App(operator, argument) if neutral(operator) && passed(argument) => Weak::Neutral,
        Node::Op(_, a, b) if done(a) && done(b) && (neutral(a) || neutral(b)) => Weak::Neutral,
        Node::If(subject, yes, no) if neutral(subject) && passed(yes) && passed(no) => Weak::Neutral,
        Node::Case(case) if neutral(&case.subject) && passed(&case.nil) => Weak::Neutral,
        Node::Fix(operand) if neutral(operand) => Weak::Neutral,
        Node::Def(definition) => definition.weak(passing),
        _ => Weak::Pending,
    }
}
