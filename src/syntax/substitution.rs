//! `M[x := N]` in the input. Reading carries it out, and a trace shows it as a step.

use crate::limits::{Budget, Limit};
use crate::term::{Name, Node, Term, Visit};
use std::sync::LazyLock;

/// Known by its address, so that no name in the input can pass for it.
static MARK: LazyLock<Name> = LazyLock::new(|| Name::from(":="));

pub(super) fn is_mark(name: &Name) -> bool {
    std::ptr::eq::<str>(&**name, &**MARK)
}

/// The parts of `body[variable := value]`.
#[derive(Clone)]
pub(crate) struct Substitution {
    pub body: Term,
    pub variable: Term,
    pub value: Term,
}

/// A term that stands for the substitution, and is printed as it. No engine is ever given one.
pub(crate) fn pending(Substitution { body, variable, value }: Substitution) -> Term {
    Term::new(Node::If(Term::free(&*MARK), body, Term::app(variable, value)))
}

impl Substitution {
    /// The substitution that a [`pending`] term stands for.
    pub fn of(term: &Term) -> Option<Substitution> {
        let Node::If(mark, body, pair) = term.node() else { return None };
        match (mark.node(), pair.node()) {
            (Node::Free(mark), Node::App(variable, value)) if is_mark(mark) => {
                Some(Substitution { body: body.clone(), variable: variable.clone(), value: value.clone() })
            }
            _ => None,
        }
    }

    pub fn perform(&self, budget: &Budget) -> Result<Term, Limit> {
        budget.poll()?;
        self.abstracted(budget)?.instantiate(std::slice::from_ref(&self.value), budget)
    }

    /// The body under one more binder, which binds the variable, also within the definitions that it uses.
    pub fn abstracted(&self, budget: &Budget) -> Result<Term, Limit> {
        let is_free = matches!(self.variable.node(), Node::Free(_));
        let body = if is_free { self.body.with_free_names_in_sight(budget)? } else { self.body.clone() };
        body.rewrite(budget, |part, depth| {
            Ok(match (part.node(), self.variable.node()) {
                (Node::Var(index), Node::Var(own)) if index.0 == own.0 + depth => {
                    Visit::Replace(Term::var(depth + 1))
                }
                (Node::Var(index), _) if index.0 > depth => Visit::Replace(Term::var(index.0 + 1)),
                (Node::Free(name), Node::Free(own)) if name == own => Visit::Replace(Term::var(depth + 1)),
                (Node::Def(defined), Node::Def(own)) if defined == own => {
                    Visit::Replace(Term::var(depth + 1))
                }
                (Node::Var(_) | Node::Free(_) | Node::Def(_), _) => Visit::Keep,
                _ if part.loose() > depth || part.has_free_names() || part.has_definitions() => {
                    Visit::Descend
                }
                _ => Visit::Keep,
            })
        })
    }
}

/// Carries out the substitutions of one source, and keeps the first limit that one of them meets.
pub(super) struct Performer<'a> {
    pub budget: &'a Budget,
    pub failure: Option<Limit>,
}

impl Performer<'_> {
    pub fn perform(&mut self, substitution: Substitution) -> Term {
        let result = self.failure.map_or_else(|| substitution.perform(self.budget), Err);
        self.failure = result.as_ref().err().copied();
        result.unwrap_or(substitution.body)
    }
}
