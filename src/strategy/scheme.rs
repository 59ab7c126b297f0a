//! The one big-step scheme that every strategy follows.
//!
//! ```text
//! S(x)     = x
//! S(λx. B) = λx. body(B)
//! S(M N)   = let M' = operator(M) in
//!            S(B[argument(N)/x])                     if M' = λx. B
//!            stuck_operator(M') stuck_argument(N)    otherwise
//! ```
//!
//! A primitive's subject or operands stand where `M` does, and its other parts where a stuck `N` does.
//! The `Cons` branch of a blocked `case` is under binders, so it is treated as the body of such an `N`.

use super::table::{Relation, Row};
use crate::term::{Node, Passing, Term, Weak};

/// One move in the evaluation of a node.
pub(super) enum Move {
    /// Evaluate the part at this position, and put the result in its place.
    Evaluate(u8, Relation),
    /// Evaluate the part at this position again. It is neutral, and `operator` has evaluated it already.
    Revisit(u8, Relation),
    Skip,
    /// The node is a redex, or else it is stuck.
    Contract,
    /// The node is the result.
    Conclude,
}

/// A node's moves are numbered from 0. Those before this one evaluate what the node eliminates.
pub(super) const AFTER_OPERATOR: u8 = 2;

/// The move with this number. The node's parts hold the results of the moves before it.
#[inline(always)]
pub(super) fn next(row: &Row, node: &Node, number: u8) -> Move {
    use Node::*;
    let evaluate = |at, column: Option<Relation>| column.map_or(Move::Skip, |by| Move::Evaluate(at, by));
    let revisit = |at| row.stuck_operator.map_or(Move::Skip, |by| Move::Revisit(at, by));
    let backwards = row.goes_right_to_left();
    // The position of the first or the second of two parts, in the order of evaluation.
    let nth = |n: u8| n ^ u8::from(backwards);
    match (node, number) {
        (Lam(..), 0) => evaluate(0, row.body),

        (App(..), 0) if backwards => evaluate(1, row.argument),
        (App(..), 1) if backwards => Move::Evaluate(0, row.operator),
        (App(operator, _), 2) if backwards && is_neutral(operator) => Move::Conclude,
        (App(..), 2) if backwards => Move::Contract,

        (App(..) | If(..) | Case(_) | Fix(_), 0) => Move::Evaluate(0, row.operator),
        (App(..) | If(..) | Case(_) | Fix(_), 1) => Move::Skip,
        (App(operator, _), 2) if is_neutral(operator) => revisit(0),
        (App(operator, _), 3) if is_neutral(operator) => evaluate(1, row.stuck_argument),
        (App(..), 2) => evaluate(1, row.argument),
        (App(..), 3) => Move::Contract,

        (If(subject, ..) | Fix(subject), 2) if !is_neutral(subject) => Move::Contract,
        (Case(case), 2) if !is_neutral(&case.subject) => Move::Contract,
        (If(..) | Case(_) | Fix(_), 2) => revisit(0),
        (Case(_), 3 | 4) if nth(number - 3) == 1 => {
            evaluate(2, row.stuck_argument.and_then(|by| by.row().body))
        }
        (If(..) | Case(_), 3 | 4) => evaluate(1 + nth(number - 3), row.stuck_argument),

        (Op(..), 0 | 1) => Move::Evaluate(nth(number), row.operator),
        (Op(_, left, right), 2) if !is_neutral(left) && !is_neutral(right) => Move::Contract,
        (Op(_, left, right), 2 | 3) => match [left, right][usize::from(number - 2)] {
            operand if is_neutral(operand) => revisit(number - 2),
            operand if is_left_unfinished(row, operand) => evaluate(number - 2, row.stuck_argument),
            _ => Move::Skip,
        },

        (Cons(..), 0 | 1) => evaluate(nth(number), row.stuck_argument),
        (Def(_), 0) => Move::Contract,
        _ => Move::Conclude,
    }
}

/// Whether the term is known, without a walk, to be its own result.
#[inline(always)]
pub(super) fn is_result(relation: Relation, term: &Term) -> bool {
    let passing = match relation {
        Relation::Cbv | Relation::WeakRightmost | Relation::WeakByName => Passing::ByValue,
        Relation::Cbn => Passing::ByName,
        _ => return term.is_inert(),
    };
    // `weak` looks through a defined name, which may yet have to be unfolded.
    term.is_inert() || (term.weak(passing) != Weak::Pending && !term.has_definitions())
}

/// Whether a result is headed by a variable, or by a primitive that is blocked on one.
#[inline(always)]
fn is_neutral(result: &Term) -> bool {
    !matches!(result.node(), Node::Lam(..) | Node::Int(_) | Node::Bool(_) | Node::Nil | Node::Cons(..))
}

/// Whether `stuck_argument` may find work in a value that `operator` gave.
fn is_left_unfinished(row: &Row, value: &Term) -> bool {
    match value.node() {
        Node::Lam(..) => row.stuck_argument != Some(row.operator),
        Node::Cons(..) => row.is_by_name() || row.operator.row().stuck_argument != row.stuck_argument,
        _ => false,
    }
}

/// Whether the part at `at` is what the node takes apart, so that its constructor must be seen.
pub(super) fn eliminates(node: &Node, at: u8) -> bool {
    matches!((node, at), (Node::App(..) | Node::If(..) | Node::Case(_) | Node::Fix(_), 0) | (Node::Op(..), _))
}
