//! Krivine code as `compile` shows it.
//!
//! `⟦λ. M⟧ = Grab:⟦M⟧`, `⟦M N⟧ = Push(⟦N⟧):⟦M⟧` and `⟦#n⟧ = Access(n)`.

use crate::data::{Data, Describer, Register, Shape};
use crate::limits::Limit;
use crate::term::{Definition, Node, Term};
use rustc_hash::FxHashSet;

/// The whole program. Inner code is written first, so that no depth is too great.
pub(in crate::machine) fn listing(term: &Term, d: &mut Describer) -> Result<Register, Limit> {
    let definitions = Definition::groups_used_by(&[term]).concat();
    let bodies = Vec::from_iter(definitions.iter().map(Definition::body));
    let mut pending = Vec::from_iter([term].into_iter().chain(bodies.iter().rev()).map(|root| (root, false)));
    let mut seen = FxHashSet::default();
    while let Some((part, has_parts)) = pending.pop() {
        d.budget.tick()?;
        match part.node() {
            Node::App(_, argument) if has_parts => drop(abbreviated(argument, d)),
            node if !has_parts && seen.insert(part.address()) => {
                pending.push((part, true));
                pending.extend(node.children().map(|(child, _)| (child, false)));
            }
            _ => {}
        }
    }
    for (definition, body) in
        definitions.iter().zip(&bodies).filter(|(definition, _)| definition.is_recursive())
    {
        let code = code(body, d);
        d.define(code_of(definition), code);
    }
    Ok(Register::new("Code", code(term, d)))
}

/// `Push(c₁):Grab:Access(1)`
fn code(term: &Term, d: &mut Describer) -> Data {
    let sequence = std::iter::successors(Some(term.inlined()), |term| match term.node() {
        Node::App(then, _) | Node::Lam(_, then) => Some(then.inlined()),
        _ => None,
    });
    let instructions = d.items(sequence, |d, term| match term.node() {
        Node::App(_, argument) => Data::constructor("Push", [abbreviated(argument, d)]),
        Node::Lam(..) => Data::constructor("Grab", []),
        Node::Var(index) => Data::constructor("Access", [Data::number(index.0)]),
        Node::Def(definition) => code_of(definition),
        _ => Data::constructor("Const", [d.closed_term(&term)]),
    });
    Data::new(Shape::Chain(":".into()), instructions)
}

fn abbreviated(term: &Term, d: &mut Describer) -> Data {
    d.part('c', Some((term.address(), 0)), |d| code(term, d))
}

/// `⟦d⟧`
fn code_of(definition: &Definition) -> Data {
    Data::new(Shape::Meaning, [Data::name(definition.name())])
}
