//! Krivine code as `compile` shows it.
//!
//! `⟦λ. M⟧ = Grab:⟦M⟧`, `⟦M N⟧ = Push(⟦N⟧):⟦M⟧` and `⟦#n⟧ = Access(n)`.

use crate::data::{Data, Describer, Register, Shape};
use crate::limits::Limit;
use crate::term::{Definition, Node, Term};
use indexmap::IndexMap;
use rustc_hash::{FxBuildHasher, FxHashSet};

/// The whole program. Inner code is written first, so that no depth is too great.
pub(in crate::machine) fn listing(term: &Term, d: &mut Describer) -> Result<Register, Limit> {
    let (mut definitions, mut seen) =
        (IndexMap::<Definition, Term, FxBuildHasher>::default(), FxHashSet::default());
    let (mut pending, mut opened) = (vec![(term.clone(), false)], 0);
    while let Some((part, has_parts)) = pending.pop() {
        d.budget.tick()?;
        match part.node() {
            Node::App(_, argument) if has_parts => drop(abbreviated(argument, d)),
            Node::Def(definition) => {
                definitions.entry(definition.clone()).or_insert_with_key(Definition::body);
            }
            node if !has_parts && seen.insert(part.address()) => {
                pending.push((part.clone(), true));
                pending.extend(node.parts().map(|child| (child.clone(), false)));
            }
            _ => {}
        }
        if let Some((_, body)) = definitions.get_index(opened).filter(|_| pending.is_empty()) {
            (pending, opened) = (vec![(body.clone(), false)], opened + 1);
        }
    }
    for (definition, body) in definitions.iter().filter(|(definition, _)| definition.is_recursive()) {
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
