//! Tells two terms apart by a place where one reaches a form that the other provably never does.
//!
//! Equal terms have a common reduct, so they reach the same forms, and the parts of their head normal forms are equal
//! in pairs. With η that holds of head normal forms and normal forms, and only of pure terms: η alone gives
//! `fix (λf. g f)` a normal form.

use super::compress::compressed_normal_form;
use super::endless::prove;
use super::heads::Heads;
use crate::certificate::Lacks;
use crate::limits::Budget;
use crate::term::{Cell, Difference, Lack, Name, Place, Term, Turn};
use std::collections::VecDeque;

/// How many parts may use up their work before the search has used up its own.
const SLOW_PARTS: u64 = 8;
const WORK_FOR_A_PAIR: u64 = 64;

pub(super) fn difference_in_ending(
    terms: [&Term; 2],
    eta: bool,
    fuel: u64,
    beside: &Budget,
) -> Option<Difference> {
    let [left, right] =
        terms.map(|term| term.unfold_definitions(&Budget::new(&beside.limits().aside(fuel))).ok());
    let terms = [left?, right?];
    if eta && terms.iter().any(Term::has_primitives) {
        return None;
    }
    let form = if eta { Lacks::HeadNormal } else { Lacks::WeakHeadNormal };
    in_heads(terms.clone(), form, fuel, beside).or_else(|| {
        let lacks_alone = |&side: &usize| {
            prove(&terms[side], Lacks::Normal, fuel / SLOW_PARTS).is_some()
                && compressed_normal_form(&terms[1 - side], false, fuel).is_some()
        };
        let side = (0..2).find(lacks_alone)?;
        Some(difference(terms, Place::root(), &[], side, Lacks::Normal))
    })
}

/// Goes down both terms, breadth first, for as long as their heads agree.
fn in_heads(terms: [Term; 2], form: Lacks, mut fuel: u64, beside: &Budget) -> Option<Difference> {
    let (mut heads, share) = (Heads::default(), fuel / SLOW_PARTS);
    let mut pending = VecDeque::from([(terms, Place::root(), Vec::new())]);
    while let Some((pair, place, scope)) = pending.pop_front() {
        let mut work = WORK_FOR_A_PAIR + scope.len() as u64;
        let values = pair.each_ref().map(|term| {
            let budget = Budget::new(&beside.limits().aside(share));
            let value = heads.evaluate(term, form, &budget).ok();
            work += budget.work_done();
            value
        });
        match &values {
            [Some(left), Some(right)] if left.node().same_constructor(right.node()) => {
                for at in
                    (0..left.node().children().count() as u8).filter(|at| left.part(*at) != right.part(*at))
                {
                    let (mut place, mut scope) = (place.clone(), scope.clone());
                    place.turn(|| Turn::of(Cell::of(left.node()), at.into()));
                    scope.extend(left.node().binders(at).cloned());
                    pending.push_back(([left, right].map(|value| value.part(at).clone()), place, scope));
                }
            }
            [Some(_), Some(_)] | [None, None] => {}
            [left, _] => {
                let side = usize::from(left.is_some());
                if prove(&pair[side], form, share).is_some() {
                    let shown = [0, 1].map(|side| values[side].as_ref().unwrap_or(&pair[side]).clone());
                    return Some(difference(shown, place, &scope, side, form));
                }
            }
        }
        fuel = fuel.checked_sub(work)?;
    }
    None
}

fn difference(parts: [Term; 2], place: Place, scope: &[Name], side: usize, form: Lacks) -> Difference {
    let [left, right] = parts.map(|part| part.in_scope(scope));
    Difference { place, left, right, lack: Some(Lack { side, form: form.name() }) }
}
