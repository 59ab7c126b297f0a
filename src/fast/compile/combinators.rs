//! Undoes bracket abstraction, so that code made of `S`, `K` and `I` runs as the abstractions that it came from.
//!
//! `S a b` is `λz. a z (b z)`, in which `I z` is `z`, `K c z` is `c`, and `S a b z` is `a z (b z)` again. A part
//! that has work to do is bound outside the `λz`, so that it is still done once.

use crate::term::{Name, Node, Term};
use rustc_hash::FxHashMap;

pub(super) struct Combinators {
    s: Term,
    k: Term,
    i: Term,
    /// A cache of the closed applications that need no evaluation, by address.
    values: FxHashMap<usize, Term>,
    /// The nodes that may still be visited. Without a bound, nested and shared parts could take for ever.
    effort: u64,
}

/// A combinator with fewer arguments than it takes.
enum Partial<'a> {
    I,
    K(&'a Term),
    S1,
    S2(&'a Term, &'a Term),
}

enum Task<'a> {
    /// Write the term applied to `z`.
    Apply(&'a Term),
    /// Write the term itself.
    Hold(&'a Term),
    Write(Piece<'a>),
}

/// The body of the abstraction, in postfix order.
enum Piece<'a> {
    Parameter,
    Value(&'a Term),
    /// The part with this number among those that are bound outside.
    Bound(u32),
    /// An application, with the source application that it is a copy of, if any.
    App(Option<&'a Term>),
}

impl Combinators {
    pub fn new() -> Combinators {
        let (var, app) = (Term::var, Term::app);
        let lam = |body| Term::lam("x", body);
        Combinators {
            s: lam(lam(lam(app(app(var(3), var(1)), app(var(2), var(1)))))),
            k: lam(lam(var(2))),
            i: lam(var(1)),
            values: FxHashMap::default(),
            effort: 1 << 23,
        }
    }

    /// If the term is `S a b`, an equal one that is an abstraction, perhaps under `let`s.
    pub fn expand(&mut self, term: &Term) -> Option<Term> {
        let Node::App(operator, _) = term.node() else { return None };
        let Node::App(head, _) = operator.node() else { return None };
        let s = as_combinator(head, &self.s).filter(|_| self.effort > 0)?;
        let (pieces, bound) = self.take_apart(term)?;
        let body = self.assemble(pieces, bound.len() as u32 + 1);
        let name = innermost_binder(&s)?;
        let function = bound.iter().fold(Term::lam(name, body), |inner, _| Term::lam(name, inner));
        Some(bound.into_iter().cloned().fold(function, Term::app))
    }

    fn take_apart<'a>(&mut self, term: &'a Term) -> Option<(Vec<Piece<'a>>, Vec<&'a Term>)> {
        let (mut tasks, mut pieces, mut bound) = (vec![Task::Apply(term)], Vec::new(), Vec::new());
        while let Some(task) = tasks.pop() {
            match task {
                Task::Write(piece) => {
                    self.effort = self.effort.checked_sub(1)?;
                    pieces.push(piece);
                }
                Task::Apply(term) => match self.partial(term) {
                    Some(Partial::I) => pieces.push(Piece::Parameter),
                    Some(Partial::K(constant)) => tasks.push(Task::Hold(constant)),
                    Some(Partial::S2(a, b)) => {
                        tasks.extend([Task::Write(Piece::App(None)), Task::Apply(b), Task::Apply(a)]);
                    }
                    _ => tasks.extend([
                        Task::Write(Piece::App(None)),
                        Task::Write(Piece::Parameter),
                        Task::Hold(term),
                    ]),
                },
                Task::Hold(term) => match term.node() {
                    Node::Var(_) | Node::Free(_) | Node::Def(_) => pieces.push(Piece::Value(term)),
                    _ if term.loose() == 0 && self.values.contains_key(&term.address()) => {
                        pieces.push(Piece::Value(term));
                    }
                    Node::Lam(..) if term.loose() == 0 => pieces.push(Piece::Value(term)),
                    Node::App(operator, argument) if self.partial(term).is_some() => {
                        tasks.extend([
                            Task::Write(Piece::App(Some(term))),
                            Task::Hold(argument),
                            Task::Hold(operator),
                        ]);
                    }
                    _ => {
                        pieces.push(Piece::Bound(bound.len() as u32));
                        bound.push(term);
                    }
                },
            }
        }
        Some((pieces, bound))
    }

    /// Builds the body from its pieces. It lies under `binders` new binders.
    fn assemble(&mut self, pieces: Vec<Piece>, binders: u32) -> Term {
        let mut built: Vec<Term> = Vec::new();
        for piece in pieces {
            let term = match piece {
                Piece::Parameter => Term::var(1),
                Piece::Bound(number) => Term::var(binders - number),
                Piece::Value(term) => match term.node() {
                    Node::Var(index) => Term::var(index.0 + binders),
                    _ => term.clone(),
                },
                Piece::App(copied) => {
                    let mut part = || built.pop().expect("an application follows its parts");
                    let (argument, operator) = (part(), part());
                    match copied {
                        // Nothing in it became a variable, so it is as it was.
                        Some(term) if operator.loose() == 0 && argument.loose() == 0 => {
                            self.values.entry(term.address()).or_insert_with(|| term.clone()).clone()
                        }
                        _ => Term::app(operator, argument),
                    }
                }
            };
            built.push(term);
        }
        built.pop().expect("the pieces are one term")
    }

    fn partial<'a>(&self, term: &'a Term) -> Option<Partial<'a>> {
        let is = |term, combinator| as_combinator(term, combinator).is_some();
        let Node::App(operator, last) = term.node() else { return is(term, &self.i).then_some(Partial::I) };
        match operator.node() {
            Node::App(head, first) => is(head, &self.s).then_some(Partial::S2(first, last)),
            _ if is(operator, &self.k) => Some(Partial::K(last)),
            _ => is(operator, &self.s).then_some(Partial::S1),
        }
    }
}

/// The abstraction that the term is or names, if that is the combinator. The shape decides, not the name.
fn as_combinator(term: &Term, combinator: &Term) -> Option<Term> {
    let is_it = |term: &Term| term.alpha_hash() == combinator.alpha_hash() && term == combinator;
    match term.node() {
        Node::Def(definition) if !definition.is_recursive() => Some(definition.body()).filter(is_it),
        Node::Lam(..) if is_it(term) => Some(term.clone()),
        _ => None,
    }
}

/// The name of the last of the term's leading binders. Reading `S a b` back gives its abstraction this name.
fn innermost_binder(mut term: &Term) -> Option<&Name> {
    let mut innermost = None;
    while let Node::Lam(name, body) = term.node() {
        (innermost, term) = (Some(name), body);
    }
    innermost
}
