//! The rules for primitives and neutral terms, which are the same in every machine that runs on terms.

use crate::limits::{Budget, Limit};
use crate::machine::run::rules;
use crate::stop::Fault;
use crate::term::{Computed, Node, Passing, Term};

rules! { OP "op", IF "if", CASE "case", FIX "fix", PART "part", BUILD "build", NEUTRAL "neutral" }

/// What a primitive does once the parts that it needs are values.
pub(crate) enum Action {
    /// It is a value itself.
    Build,
    Become(Term),
    /// Goes on with the part at this position.
    Choose(usize),
    /// Goes on with the `Cons` branch.
    TakeApart,
    Unroll,
    Stick(Fault),
}

/// How many of a primitive's parts, from the left, must be values. It is `blocked` if the first is neutral.
pub(crate) fn parts_needed(node: &Node, blocked: bool, passing: Passing) -> usize {
    let by_value = passing == Passing::ByValue;
    match node {
        Node::If(..) if blocked && by_value => 3,
        Node::Case(_) if blocked && by_value => 2,
        Node::Cons(..) | Node::App(..) if by_value => 2,
        Node::Op(..) => 2,
        Node::If(..) | Node::Case(_) | Node::Fix(_) | Node::App(..) => 1,
        _ => 0,
    }
}

/// `head` gives the outermost constructor of a needed part, or `None` for a neutral one.
pub(crate) fn act<'a>(
    node: &Node,
    head: impl Fn(usize) -> Option<&'a Node>,
    budget: &Budget,
) -> Result<Action, Limit> {
    Ok(match (node, head(0)) {
        (Node::Cons(..), _) | (_, None) => Action::Build,
        (Node::Op(op, ..), Some(left)) => match (left, head(1)) {
            (_, None) => Action::Build,
            (Node::Int(a), Some(Node::Int(b))) => match op.apply(a, b, budget)? {
                Computed::Int(value) => Action::Become(Term::int(value)),
                Computed::Bool(value) => Action::Become(Term::new(Node::Bool(value))),
                Computed::DivisionByZero => Action::Stick(Fault::DivisionByZero),
            },
            _ => Action::Stick(Fault::NotAnInteger),
        },
        (Node::If(..), Some(Node::Bool(true))) | (Node::Case(_), Some(Node::Nil)) => Action::Choose(1),
        (Node::If(..), Some(Node::Bool(false))) => Action::Choose(2),
        (Node::If(..), _) => Action::Stick(Fault::NotABoolean),
        (Node::Case(_), Some(Node::Cons(..))) => Action::TakeApart,
        (Node::Case(_), _) => Action::Stick(Fault::NotAList),
        (Node::Fix(_), Some(Node::Lam(..))) => Action::Unroll,
        _ => Action::Stick(Fault::NotAFunction),
    })
}

/// The rule by which an `if` or a `case` chooses.
pub(crate) fn choice(node: &Node) -> &'static crate::machine::Rule {
    if matches!(node, Node::If(..)) { IF } else { CASE }
}

pub(crate) fn part(term: &Term, position: usize) -> &Term {
    term.node().child(position).expect("the constructor has this part").0
}

/// A copy of the node, with the parts that `replacement` offers in place of its own.
pub(crate) fn with_parts(term: &Term, mut replacement: impl FnMut(usize) -> Option<Term>) -> Term {
    let mut positions = 0..;
    Term::new(
        term.node().map(|old, _| positions.next().and_then(&mut replacement).unwrap_or_else(|| old.clone())),
    )
}
