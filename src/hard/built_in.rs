//! Integers, Booleans and lists in the store, where each constructor is a constant applied to its parts.
//!
//! `if`, `case` and the operators are functions of one argument, which they need as a value: `If True` is `λt f. t`,
//! `Case (Cons h t)` is `λn c. c t h`, and `+ 1` is a constant that adds 1. So nothing else need know of built-ins.

use super::linear::Linear;
use super::store::{Attempt, Constant, GaveUp, Id, Number, Store, StoredNode};
use crate::limits::Budget;
use crate::term::{Case, Computed, Name, Node, Operator, Term};
use dashu_int::IBig;
use rustc_hash::FxHashMap;

/// Arithmetic is paid for before it is done, at a rate that keeps one operation well under a second.
const BITS_FOR_A_UNIT: usize = 4;

/// A part on its way back to a term.
#[derive(Clone)]
enum Piece {
    Whole(Term),
    /// A constant that has only these of its parts so far.
    Partial(Constant, Vec<Term>),
}

impl Store {
    pub fn integer(&mut self, value: Linear) -> Attempt<Id> {
        let value = self.intern(value)?;
        self.make(StoredNode::Constant(Constant::Int(value)))
    }

    /// Stores a built-in node, whose parts are stored already.
    pub fn encode(&mut self, node: &Node, mut parts: Vec<Id>) -> Attempt<Id> {
        let constant = match node {
            Node::Int(value) => return self.integer(value.to_big().into()),
            Node::Bool(value) => Constant::Bool(*value),
            Node::Nil => Constant::Nil,
            Node::Cons(..) => Constant::Cons,
            Node::If(..) => Constant::If,
            Node::Op(op, ..) => Constant::Op(*op),
            Node::Case(case) => {
                for name in [&case.head, &case.tail] {
                    let label = self.label(name);
                    parts[2] = self.lam(label, parts[2])?;
                }
                Constant::Case
            }
            _ => return Err(GaveUp),
        };
        let constant = self.make(StoredNode::Constant(constant))?;
        parts.into_iter().try_fold(constant, |operator, part| self.app(operator, part))
    }

    /// What the constant gives for this weak head normal form. `None` if it is blocked or stuck on that.
    pub fn eliminate(&mut self, constant: Constant, value: Id) -> Attempt<Option<Id>> {
        let subject =
            if let StoredNode::Constant(subject) = self.shape(value) { Some(subject) } else { None };
        let body = match (constant, subject) {
            (Constant::Op(op), Some(Constant::Int(left))) => {
                return self.make(StoredNode::Constant(Constant::Section(op, left))).map(Some);
            }
            (Constant::Section(op, left), Some(Constant::Int(right))) => {
                return self.compute(op, left, right);
            }
            (Constant::If, Some(Constant::Bool(true))) | (Constant::Case, Some(Constant::Nil)) => {
                self.var(1)?
            }
            (Constant::If, Some(Constant::Bool(false))) => self.var(0)?,
            (Constant::Case, None)
                if let StoredNode::Apply(times, operator, rest) = self.shape(value)
                    && let StoredNode::Apply(Number::ONE, cons, head) = self.shape(operator)
                    && self.shape(cons) == StoredNode::Constant(Constant::Cons) =>
            {
                let (tail, branch) = (self.outermost_argument(times, operator, rest)?, self.var(0)?);
                [tail, head].into_iter().try_fold(branch, |operator, field| {
                    let field = self.shift(field, 2)?;
                    self.app(operator, field)
                })?
            }
            _ => return Ok(None),
        };
        let name = self.label(&Name::from("_"));
        let inner = self.lam(name, body)?;
        self.lam(name, inner).map(Some)
    }

    /// Gives up unless the result has one form for all values of the variables.
    fn compute(&mut self, op: Operator, left: Number, right: Number) -> Attempt<Option<Id>> {
        let (a, b) = (self.number(left), self.number(right));
        self.spend(((a.bits() + b.bits()) / BITS_FOR_A_UNIT) as u64)?;
        let gap = a.clone() - b.clone();
        let truth = match (op, a.constant().zip(b.constant())) {
            (_, Some((a, b))) => {
                match Budget::unlimited(|budget| op.apply(&a.clone().into(), &b.clone().into(), budget)) {
                    Computed::Int(value) => return self.integer(value.to_big().into()).map(Some),
                    Computed::Bool(truth) => truth,
                    Computed::DivisionByZero => return Ok(None),
                }
            }
            (Operator::Add, _) => return self.integer(a + b).map(Some),
            (Operator::Sub, _) => return self.integer(gap).map(Some),
            (Operator::Mul, _) => return self.integer(a.times(&b).ok_or(GaveUp)?).map(Some),
            (Operator::Leq | Operator::Lt | Operator::Eq, _) if gap.least() > IBig::ZERO => false,
            (Operator::Leq | Operator::Lt | Operator::Eq, _) if gap.most() < IBig::ZERO => op != Operator::Eq,
            _ => return Err(GaveUp),
        };
        self.make(StoredNode::Constant(Constant::Bool(truth))).map(Some)
    }

    pub fn has_constants(&self, term: Id) -> bool {
        self.parts_of(term).into_iter().any(|part| matches!(self.shape(part), StoredNode::Constant(_)))
    }

    /// A normal form as a term, with its runs written out. Gives up if it has a part that is stuck.
    pub fn decode(&mut self, normal: Id) -> Attempt<Term> {
        let mut pieces: FxHashMap<Id, Piece> = FxHashMap::default();
        for part in self.parts_of(normal) {
            let int = |number| Ok(Term::int(self.number(number).constant().ok_or(GaveUp)?.clone()));
            let piece = match self.shape(part) {
                StoredNode::Var(skipped) => Piece::Whole(Term::var(skipped + 1)),
                StoredNode::Free(name) => Piece::Whole(Term::free(self.name(name))),
                StoredNode::Lam(name, body) => {
                    Piece::Whole(Term::lam(self.name(name), pieces[&body].whole()?))
                }
                StoredNode::Constant(Constant::Int(value)) => Piece::Whole(int(value)?),
                StoredNode::Constant(Constant::Bool(value)) => Piece::Whole(Term::boolean(value)),
                StoredNode::Constant(Constant::Nil) => Piece::Whole(Term::nil()),
                StoredNode::Constant(Constant::Section(op, left)) => {
                    Piece::Partial(Constant::Op(op), vec![int(left)?])
                }
                StoredNode::Constant(constant) => Piece::Partial(constant, Vec::new()),
                StoredNode::Apply(times, f, x) => {
                    let times = u64::try_from(self.count(times)).map_err(|_| GaveUp)?;
                    self.spend(times)?;
                    (0..times)
                        .try_fold(pieces[&x].clone(), |inner, _| pieces[&f].clone().apply(inner.whole()?))?
                }
            };
            pieces.insert(part, piece);
        }
        Some(pieces[&normal].whole()?).filter(|term| !term.has_stuck_part()).ok_or(GaveUp)
    }
}

impl Piece {
    fn whole(&self) -> Attempt<Term> {
        if let Piece::Whole(term) = self { Ok(term.clone()) } else { Err(GaveUp) }
    }

    fn apply(self, last: Term) -> Attempt<Piece> {
        let (constant, mut parts) = match self {
            Piece::Whole(operator) => return Ok(Piece::Whole(Term::app(operator, last))),
            Piece::Partial(constant, parts) => (constant, parts),
        };
        Ok(Piece::Whole(match (constant, &parts[..]) {
            (Constant::Cons, [head]) => Term::cons(head.clone(), last),
            (Constant::Op(op), [left]) => Term::operation(op, left.clone(), last),
            (Constant::If, [subject, yes]) => Term::if_then_else(subject.clone(), yes.clone(), last),
            (Constant::Case, [subject, nil]) => {
                let Node::Lam(tail, inner) = last.node() else { return Err(GaveUp) };
                let Node::Lam(head, cons) = inner.node() else { return Err(GaveUp) };
                let (head, tail, cons) = (head.clone(), tail.clone(), cons.clone());
                Term::new(Node::Case(Box::new(Case {
                    subject: subject.clone(),
                    nil: nil.clone(),
                    head,
                    tail,
                    cons,
                })))
            }
            _ => {
                parts.push(last);
                return Ok(Piece::Partial(constant, parts));
            }
        }))
    }
}
