//! Finds recursion by its shape, so that it becomes one cyclic object and is never unrolled again.

use crate::term::{Node, Term};

/// A closed term that makes recursion out of the abstraction that it is applied to.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Combinator {
    /// `λx. x x`
    SelfApplication,
    /// Curry's `Y`, its short form, or Turing's `Θ`.
    FixedPoint,
}

/// A term that equals `letrec r = body in r`.
pub(super) struct Knot {
    /// The body, in which index 1 is the recursive variable.
    pub body: Term,
    /// Whether `r` is written `x x` in the body, where `x` occurs in no other way.
    pub is_self_applied: bool,
}

pub(super) struct KnotFinder {
    combinators: [(Term, Combinator); 4],
    /// The nodes that may still be searched. Without a bound, nested candidates would be quadratic.
    effort: u64,
}

impl KnotFinder {
    pub fn new() -> KnotFinder {
        let (var, app) = (Term::var, Term::app);
        let lam = |body| Term::lam("x", body);
        let omega = lam(app(var(1), var(1)));
        let curry_half = lam(app(var(2), app(var(1), var(1))));
        let turing_half = lam(lam(app(var(1), app(app(var(2), var(2)), var(1)))));
        let combinators = [
            (lam(app(curry_half.clone(), curry_half.clone())), Combinator::FixedPoint),
            (lam(app(omega.clone(), curry_half)), Combinator::FixedPoint),
            (app(turing_half.clone(), turing_half), Combinator::FixedPoint),
            (omega, Combinator::SelfApplication),
        ];
        KnotFinder { combinators, effort: 1 << 24 }
    }

    pub fn combinator(&self, term: &Term) -> Option<Combinator> {
        let is_it = |known: &Term| known.alpha_hash() == term.alpha_hash() && known == term;
        self.combinators.iter().find(|(known, _)| is_it(known)).map(|(_, combinator)| *combinator)
    }

    /// `named` is the combinator that the term's operator stands for, if that is a name.
    pub fn find(&mut self, term: &Term, named: Option<Combinator>) -> Option<Knot> {
        let (operator, operand) = match term.node() {
            Node::Fix(operand) => (None, operand),
            Node::App(operator, operand) => (Some(operator), operand),
            _ => return None,
        };
        let Node::Lam(_, body) = operand.node() else { return None };
        let is_self_applied = match operator
            .map(|operator| (operator, named.or_else(|| self.combinator(operator))))
        {
            None | Some((_, Some(Combinator::FixedPoint))) => false,
            Some((_, Some(Combinator::SelfApplication))) => true,
            // The operator gives the outermost copy its binders' names, and the knot has only one copy.
            Some((operator, None)) if matches!(operator.node(), Node::Lam(_, first) if first.is_identical(body)) => {
                true
            }
            Some(_) => return None,
        };
        (!is_self_applied || self.only_applies_itself(body))
            .then(|| Knot { body: body.clone(), is_self_applied })
    }

    /// Whether index 1 occurs only as `#1 #1`.
    fn only_applies_itself(&mut self, body: &Term) -> bool {
        let mut pending = vec![(body, 1)];
        while let Some((term, index)) = pending.pop() {
            let is_it = |term: &Term| matches!(term.node(), Node::Var(other) if other.0 == index);
            match term.node() {
                _ if term.loose() < index => {}
                _ if is_it(term) || self.effort == 0 => return false,
                Node::App(operator, argument) if is_it(operator) && is_it(argument) => {}
                node => {
                    self.effort -= 1;
                    pending.extend(node.children().map(|(part, binders)| (part, index + binders)));
                }
            }
        }
        true
    }
}
