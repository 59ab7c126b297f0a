//! Verifies that a needed part of the term reduces to a term that needs the same part again.
//!
//! Count the steps that leftmost reduction takes to bring a term to a form. No contraction raises that number, a
//! contraction at a needed position lowers it, and a needed part has no higher one than the whole. So if the part
//! had such a number, it would be lower than itself.

use super::{Lacks, Refusal, require};
use crate::limits::{Budget, Limit};
use crate::term::{Computed, Node, Term};
use serde::{Deserialize, Serialize};

/// The parts to enter from the root, each numbered from 0 and left to right.
pub(crate) type Position = Vec<u8>;

#[derive(Clone, Debug, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub(crate) struct Recurrence {
    /// The redexes to contract first, in the whole term.
    pub lead: Vec<Position>,
    /// Where the part that recurs then is.
    pub at: Position,
    /// The redexes to contract within that part.
    pub cycle: Vec<Position>,
    /// Where the part is again, within its reduct.
    pub again: Position,
}

impl Recurrence {
    pub(super) fn verify(&self, term: &Term, lacks: Lacks, budget: &Budget) -> Result<(), Refusal> {
        let term = self.lead.iter().try_fold(term.clone(), |term, at| contract_at(&term, at, budget))?;
        let (part, form) =
            needed(&term, lacks, &self.at, budget)?.ok_or(Refusal::Flaw("`at` is not a needed position"))?;
        let (mut reduct, mut has_progressed) = (part.clone(), false);
        for position in &self.cycle {
            has_progressed = has_progressed || needed(&reduct, form, position, budget)?.is_some();
            reduct = contract_at(&reduct, position, budget)?;
        }
        require(has_progressed, "no step of the cycle is at a needed position")?;
        let again = needed(&reduct, form, &self.again, budget)?;
        require(again == Some((part, form)), "`again` is not a position where the same part is needed again")
    }
}

/// The subterm at the position, with the form that it must reach if the term is to reach `form`.
/// `None` if there is no such subterm, or the term may do without it.
fn needed<'t>(
    mut term: &'t Term,
    mut form: Lacks,
    position: &[u8],
    budget: &Budget,
) -> Result<Option<(&'t Term, Lacks)>, Limit> {
    for &at in position {
        budget.tick()?;
        let Some((part, _)) = term.node().child(at.into()) else { return Ok(None) };
        form = match (form, term.node()) {
            (Lacks::HeadNormal, Node::Lam(..)) => form,
            (Lacks::Normal, _) if is_weak_head_normal(term, budget)? => form,
            (_, node) if usize::from(at) < operands(node) => Lacks::WeakHeadNormal,
            _ => return Ok(None),
        };
        term = part;
    }
    Ok(Some((term, form)))
}

/// How many of the node's first parts must be values before it can be a redex.
fn operands(node: &Node) -> usize {
    match node {
        Node::Op(..) => 2,
        Node::App(..) | Node::If(..) | Node::Case(_) | Node::Fix(_) => 1,
        _ => 0,
    }
}

fn is_weak_head_normal(term: &Term, budget: &Budget) -> Result<bool, Limit> {
    let mut pending = vec![term];
    while let Some(term) = pending.pop() {
        budget.tick()?;
        if contractum(term, budget)?.is_some() {
            return Ok(false);
        }
        pending.extend(term.node().children().take(operands(term.node())).map(|(part, _)| part));
    }
    Ok(true)
}

fn contract_at(term: &Term, position: &[u8], budget: &Budget) -> Result<Term, Refusal> {
    budget.work(1 + position.len() as u64)?;
    let contracted = term.subterm(position).map_or(Ok(None), |redex| contractum(redex, budget))?;
    Ok(term.with_subterm(position, contracted.ok_or(Refusal::Flaw("a step is at no redex"))?))
}

/// What the term contracts to, if it is a redex.
fn contractum(term: &Term, budget: &Budget) -> Result<Option<Term>, Limit> {
    let Some((first, _)) = term.node().child(0) else { return Ok(None) };
    Ok(Some(match (term.node(), first.node()) {
        (Node::App(_, argument), Node::Lam(_, body)) => {
            body.instantiate(std::slice::from_ref(argument), budget)?
        }
        (Node::Fix(_), Node::Lam(_, body)) => body.instantiate(std::slice::from_ref(term), budget)?,
        (Node::If(_, yes, _), Node::Bool(true)) => yes.clone(),
        (Node::If(_, _, no), Node::Bool(false)) => no.clone(),
        (Node::Case(case), Node::Nil) => case.nil.clone(),
        (Node::Case(case), Node::Cons(head, tail)) => {
            case.cons.instantiate(&[head.clone(), tail.clone()], budget)?
        }
        (Node::Op(op, _, right), Node::Int(a)) if let Node::Int(b) = right.node() => {
            match op.apply(a, b, budget)? {
                Computed::Int(value) => Term::int(value),
                Computed::Bool(value) => Term::boolean(value),
                Computed::DivisionByZero => return Ok(None),
            }
        }
        _ => return Ok(None),
    }))
}
