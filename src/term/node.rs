//! The constructors of terms, and the uniform view of their parts.

use super::{Definition, Index, Integer, Name, Operator, Term};
use rustc_hash::FxBuildHasher;
use std::hash::BuildHasher;

#[derive(Clone)]
pub(crate) enum Node {
    /// A bound variable.
    Var(Index),
    /// A free variable: an inert constant in every engine.
    Free(Name),
    /// The name is only a hint for printing.
    Lam(Name, Term),
    App(Term, Term),
    Int(Integer),
    Op(Operator, Term, Term),
    Bool(bool),
    If(Term, Term, Term),
    Nil,
    Cons(Term, Term),
    Case(Box<Case>),
    Fix(Term),
    /// A defined name, which stands for its body.
    Def(Definition),
}

/// `case subject of Nil -> nil | Cons head tail -> cons`. In `cons`, `head` is index 1 and `tail` is 2.
#[derive(Clone)]
pub(crate) struct Case {
    pub subject: Term,
    pub nil: Term,
    pub head: Name,
    pub tail: Name,
    pub cons: Term,
}

impl Node {
    /// The part at `position`, from 0 and left to right, and how many binders lie on the way to it.
    #[inline(always)]
    pub fn child(&self, position: usize) -> Option<(&Term, u32)> {
        use Node::*;
        Some(match (self, position) {
            (Lam(_, body), 0) => (body, 1),
            (App(first, _) | Op(_, first, _) | If(first, ..) | Cons(first, _) | Fix(first), 0) => (first, 0),
            (App(_, second) | Op(_, _, second) | If(_, second, _) | Cons(_, second), 1) => (second, 0),
            (If(_, _, third), 2) => (third, 0),
            (Case(case), 0) => (&case.subject, 0),
            (Case(case), 1) => (&case.nil, 0),
            (Case(case), 2) => (&case.cons, 2),
            _ => return None,
        })
    }

    #[inline(always)]
    pub fn children(&self) -> impl DoubleEndedIterator<Item = (&Term, u32)> {
        (0..3).filter_map(|position| self.child(position))
    }

    pub fn parts(&self) -> impl DoubleEndedIterator<Item = &Term> {
        self.children().map(|(part, _)| part)
    }

    /// Rebuilds the node over new parts. `part` gets each old one, left to right, and the number of binders above it.
    #[inline(always)]
    pub fn map(&self, mut part: impl FnMut(&Term, u32) -> Term) -> Node {
        use Node::*;
        match self {
            Var(_) | Free(_) | Int(_) | Bool(_) | Nil | Def(_) => self.clone(),
            Lam(name, body) => Lam(name.clone(), part(body, 1)),
            App(operator, argument) => App(part(operator, 0), part(argument, 0)),
            Op(op, left, right) => Op(*op, part(left, 0), part(right, 0)),
            If(subject, yes, no) => If(part(subject, 0), part(yes, 0), part(no, 0)),
            Cons(head, tail) => Cons(part(head, 0), part(tail, 0)),
            Case(case) => Case(Box::new(self::Case {
                subject: part(&case.subject, 0),
                nil: part(&case.nil, 0),
                head: case.head.clone(),
                tail: case.tail.clone(),
                cons: part(&case.cons, 2),
            })),
            Fix(operand) => Fix(part(operand, 0)),
        }
    }

    /// Hands over every term that this node alone keeps alive.
    #[inline]
    pub(super) fn into_parts(self, take: impl FnMut(Term)) {
        use Node::*;
        match self {
            Var(_) | Free(_) | Int(_) | Bool(_) | Nil => {}
            Lam(_, a) | Fix(a) => [a].into_iter().for_each(take),
            App(a, b) | Op(_, a, b) | Cons(a, b) => [a, b].into_iter().for_each(take),
            If(a, b, c) => [a, b, c].into_iter().for_each(take),
            Case(case) => [case.subject, case.nil, case.cons].into_iter().for_each(take),
            Def(definition) => definition.into_bodies().for_each(take),
        }
    }

    /// Whether the constructors match, whatever their parts and their binders' names.
    pub fn same_constructor(&self, other: &Node) -> bool {
        use Node::*;
        match (self, other) {
            (Var(a), Var(b)) => a == b,
            (Free(a), Free(b)) => a == b,
            (Int(a), Int(b)) => a == b,
            (Op(a, ..), Op(b, ..)) => a == b,
            (Bool(a), Bool(b)) => a == b,
            (Def(a), Def(b)) => a == b,
            _ => std::mem::discriminant(self) == std::mem::discriminant(other),
        }
    }

    #[inline(always)]
    pub(super) fn own_hash(&self) -> u64 {
        use Node::*;
        let (kind, detail): (u64, u64) = match self {
            Var(index) => (1, u64::from(index.0)),
            Free(name) => (2, FxBuildHasher.hash_one(name)),
            Lam(..) => (3, 0),
            App(..) => (4, 0),
            Int(value) => (5, FxBuildHasher.hash_one(value)),
            Op(op, ..) => (6, *op as u64),
            Bool(value) => (7, u64::from(*value)),
            If(..) => (8, 0),
            Nil => (9, 0),
            Cons(..) => (10, 0),
            Case(_) => (11, 0),
            Fix(_) => (12, 0),
            Def(definition) => (13, FxBuildHasher.hash_one(definition.name())),
        };
        (detail.rotate_left(4) ^ kind).wrapping_mul(0xd6e8_feb8_6659_fd93)
    }
}
