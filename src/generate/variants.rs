//! The terms that are one simplification or one β-expansion away from a closed term.

use super::Dice;
use crate::limits::Budget;
use crate::term::{Node, Term};

/// Closed terms of fewer nodes, the smallest first. The term must be small: this takes cubic time.
pub(crate) fn smaller_than(term: &Term) -> Vec<Term> {
    let places = term.search(|_| true, |_, position, binders| Some((position.to_vec(), binders)));
    let mut found = Vec::new();
    for (position, binders) in places {
        let part = term.subterm(&position).expect("a position in this term");
        let variables = (1..=binders).map(Term::var);
        let constants =
            term.subterms().filter(|leaf| matches!(leaf.node(), Node::Int(_) | Node::Bool(_) | Node::Nil));
        let inner = part.search(|_| true, |inner, _, depth| hoisted(inner, depth));
        let simpler = variables
            .chain([Term::lam("x", Term::var(1))])
            .chain(constants.cloned())
            .chain(inner)
            .chain(contracted(part));
        found.extend(
            simpler.filter(|new| new.size() < part.size()).map(|new| term.with_subterm(&position, new)),
        );
    }
    found.sort_by_key(Term::size);
    let mut seen = rustc_hash::FxHashSet::default();
    found.retain(|term| seen.insert(term.clone()));
    found
}

/// The term with some `C[M]` in it replaced by `(λx. C[x]) M`, so that a machine needs an environment for `C`.
pub(crate) fn expanded(term: &Term, dice: &mut Dice) -> Term {
    let positions = term.search(|_| true, |_, position, _| Some(position.to_vec()));
    let positions = Vec::from_iter(positions.filter(|position| !is_syntax(term, position)));
    let outer = dice.pick(&positions).expect("a term has a root");
    let part = term.subterm(outer).expect("a position in this term");
    let movable = part
        .search(|_| true, |inner, position, depth| Some((hoisted(inner, depth)?, position.to_vec(), depth)));
    let movable =
        Vec::from_iter(movable.filter(|(_, inner, _)| !is_syntax(term, &[&outer[..], inner].concat())));
    let (argument, inner, depth) = dice.pick(&movable).expect("the part itself can be moved");
    let body = Budget::unlimited(|budget| part.shift(1, budget)).with_subterm(inner, Term::var(depth + 1));
    term.with_subterm(outer, Term::app(Term::lam("x", body), argument.clone()))
}

/// Whether rules may take the part to be syntax of a larger one: the name of a form with some of its arguments, or
/// an abstraction through which a form or a `fix` binds.
fn is_syntax(term: &Term, position: &[u8]) -> bool {
    let is_of_a_form = |mut part: &Term| {
        while let Node::App(operator, _) = part.node() {
            part = operator;
        }
        matches!(part.node(), Node::Free(_))
    };
    let (Some((last, above)), Some(part)) = (position.split_last(), term.subterm(position)) else {
        return false;
    };
    let (parent, is_abstraction) =
        (term.subterm(above).expect("a part has a parent"), matches!(part.node(), Node::Lam(..)));
    match parent.node() {
        Node::App(..) => is_of_a_form(parent) && (*last == 0 || is_abstraction),
        Node::Lam(..) => is_abstraction && is_syntax(term, above),
        node => is_abstraction && matches!(node, Node::Fix(_)),
    }
}

/// The term as it stands outside so many binders, if it uses none of them.
fn hoisted(term: &Term, binders: u32) -> Option<Term> {
    let is_movable = term.loose_indices().all(|index| index > binders);
    is_movable.then(|| Budget::unlimited(|budget| term.lower(binders, budget)))
}

fn contracted(term: &Term) -> Option<Term> {
    let Node::App(operator, argument) = term.node() else { return None };
    let Node::Lam(_, body) = operator.node() else { return None };
    Some(Budget::unlimited(|budget| body.instantiate(std::slice::from_ref(argument), budget)))
}
