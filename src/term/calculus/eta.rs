//! η: `λx. M x` is `M`, where `x` is not free in `M`.

use crate::limits::{Budget, Limit};
use crate::term::{Name, Node, Term, fold::fold};
use rustc_hash::FxHashSet;

impl Term {
    /// The η-normal form: every `λx. M x` with no `x` in `M` becomes `M`. No β step is taken.
    ///
    /// ```
    /// let term: betamill::Term = r"\x y. f x (\z. y z)".parse()?;
    /// assert_eq!(term.eta_reduce().to_string(), "f");
    /// assert_eq!(term.eta_reduce().eta_expand().to_string(), "λx. f x");
    /// # Ok::<(), betamill::SyntaxError>(())
    /// ```
    pub fn eta_reduce(&self) -> Term {
        Budget::unlimited(|budget| self.unfold_definitions(budget)?.eta_normal_form(budget))
    }

    /// `λx. self x`, for a fresh `x`.
    pub fn eta_expand(&self) -> Term {
        Term::lam(Name::from("x").avoiding(&self.visible_names()), Term::app(self.clone(), Term::var(1)))
    }

    /// The η-normal form, in which defined names stay folded and shared parts stay shared.
    pub(crate) fn eta_normal_form(&self, budget: &Budget) -> Result<Term, Limit> {
        let has_room_for_a_redex = |term: &Term| term.size() >= 4;
        let address = |term: &Term| term.shared_address().filter(|_| has_room_for_a_redex(term));
        // A run of binders is taken at once, so that their body is rebuilt only once.
        let parts =
            |term| Term::binders_and_body(term).1.node().parts().filter(move |_| has_room_for_a_redex(term));
        fold(self, budget, address, parts, |term, parts| {
            if !has_room_for_a_redex(term) {
                return Ok(term.clone());
            }
            let (names, body) = term.binders_and_body();
            let body = parts.zip(0..).fold(body.clone(), |body, (part, at)| body.with_part(at, part));
            abstract_reduced(&names, body, budget)
        })
    }

    /// `M`, if this is `λx. M x` with no `x` in `M`. Its indices are not lowered, so they still count that binder.
    pub(crate) fn eta_operator(&self) -> Option<&Term> {
        let Node::Lam(_, body) = self.node() else { return None };
        applied_to(body, 1).filter(|operator| !operator.mentions(1))
    }

    /// Whether this loose index occurs.
    pub(crate) fn mentions(&self, index: u32) -> bool {
        self.loose() >= index && self.loose_indices().any(|loose| loose == index)
    }

    /// The loose indices, as seen from the root. One may come more than once.
    pub(crate) fn loose_indices(&self) -> impl Iterator<Item = u32> {
        let mut pending = vec![(self, 0)];
        let mut seen = FxHashSet::default();
        std::iter::from_fn(move || {
            loop {
                let (term, depth) = pending.pop()?;
                match term.node() {
                    _ if term.loose() <= depth => {}
                    Node::Var(index) => return Some(index.outside(depth).0),
                    _ if term.is_shared() && !seen.insert((term.address(), depth)) => {}
                    node => pending.extend(node.children().map(|(part, binders)| (part, depth + binders))),
                }
            }
        })
    }

    /// The binders that the term starts with, outermost first, and what is under them.
    pub(crate) fn binders_and_body(&self) -> (Vec<&Name>, &Term) {
        let (mut names, mut body) = (Vec::new(), self);
        while let Node::Lam(name, inner) = body.node() {
            names.push(name);
            body = inner;
        }
        (names, body)
    }
}

/// `M`, if the term is `M #index`.
fn applied_to(term: &Term, index: u32) -> Option<&Term> {
    match term.node() {
        Node::App(operator, argument) if matches!(argument.node(), Node::Var(last) if last.0 == index) => {
            Some(operator)
        }
        _ => None,
    }
}

/// The η-normal form of `λnames. body`, for an η-normal `body` that is no abstraction.
fn abstract_reduced(names: &[&Name], body: Term, budget: &Budget) -> Result<Term, Limit> {
    // `operators[k]` is the body without its last `k` arguments, which are the innermost `k` variables.
    let mut operators = vec![&body];
    for index in 1..=names.len() as u32 {
        let Some(operator) = applied_to(operators[operators.len() - 1], index) else { break };
        operators.push(operator);
    }
    let mut dropped = operators.len() - 1;
    if dropped > 0 {
        dropped = operators[dropped].loose_indices().fold(dropped, |most, used| most.min(used as usize - 1));
    }
    let rest = match dropped {
        0 => body.clone(),
        _ => operators[dropped].lower(dropped as u32, budget)?,
    };
    Ok(names[..names.len() - dropped].iter().rev().fold(rest, |body, name| Term::lam(*name, body)))
}

impl Term {
    /// The term as seen from outside `binders` binders, none of which it mentions.
    pub(crate) fn lower(&self, binders: u32, budget: &Budget) -> Result<Term, Limit> {
        self.map_loose(budget, |index, depth| Ok(Term::var(index.under(depth).outside(binders))))
    }
}
