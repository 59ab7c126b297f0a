//! Whether a term applies one of its integers, as it would a Church numeral.
//!
//! Only a run can tell: `plus 2 3` does, and `K 2 3` does not.

use crate::limits::{Budget, Limit, Limits};
use crate::term::{Node, Term};

/// The steps for one term, and for all.
const STEPS_FOR_ONE: u64 = 20_000;
const STEPS_FOR_ALL: u64 = 200_000;
/// One step on a large term is much work, so steps alone are no bound.
const WORK_FOR_ALL: u64 = 2_000_000;

/// Whether normal order soon finds one of the terms stuck at an applied integer.
pub(super) fn applies_a_number(terms: impl IntoIterator<Item = Term>) -> bool {
    let limits = Limits::none().max_steps(STEPS_FOR_ALL).max_memory(64 << 20).max_work(WORK_FOR_ALL);
    let budget = Budget::new(&limits);
    terms.into_iter().map_while(|term| gets_stuck(term, &budget).ok()).any(|is_stuck| is_stuck)
}

fn gets_stuck(term: Term, budget: &Budget) -> Result<bool, Limit> {
    let last_step = budget.steps() + STEPS_FOR_ONE;
    let mut parts = vec![term];
    while let Some(mut head) = parts.pop() {
        let mut arguments = Vec::new();
        loop {
            budget.step()?;
            head = match head.node() {
                _ if budget.steps() > last_step => return Ok(false),
                Node::Int(_) if !arguments.is_empty() => return Ok(true),
                Node::App(operator, argument) => {
                    arguments.push(argument.clone());
                    operator.clone()
                }
                Node::Lam(_, body) => match arguments.pop() {
                    Some(argument) => body.instantiate(&[argument], budget)?,
                    None => body.clone(),
                },
                Node::Def(definition) => definition.body(),
                Node::Var(_) | Node::Free(_) => break parts.append(&mut arguments),
                Node::Cons(first, rest) => break parts.extend([rest.clone(), first.clone()]),
                // A built-in may yet drop its operands.
                _ => break,
            };
        }
    }
    Ok(false)
}
