//! Spells out an equality: the steps by which two terms reduce to one.

use super::join::{Redexes, steps_to_common_reduct};
use crate::limits::{Budget, Limit};
use crate::strategy::{Rule, Step};
use crate::term::Term;
use rustc_hash::FxHashMap;

/// The work of each search, besides that for each step that is allowed.
const WORK: u64 = 300_000;
const WORK_FOR_A_STEP: u64 = 500;

/// A reduction of each term, with at most `most` contractions in all, such that the two end in α-equal terms.
/// Each first unfolds its definitions. `None` if no such reductions were found.
pub(crate) fn meeting(
    terms: [&Term; 2],
    eta: bool,
    most: u64,
    budget: &Budget,
) -> Result<Option<[Vec<Step>; 2]>, Limit> {
    let unfolded = [terms[0].unfold_definitions(budget)?, terms[1].unfold_definitions(budget)?];
    let work = WORK.saturating_add(most.saturating_mul(WORK_FOR_A_STEP));
    let (mut limits, starts) = (budget.limits().clone().max_work(work), unfolded.each_ref());
    limits.steps = None;
    let by_normal_order = in_normal_order(starts, eta, most, &Budget::new(&limits));
    let found = by_normal_order.or_else(|| steps_to_common_reduct(starts, eta, most, &Budget::new(&limits)));
    budget.poll()?;
    let Some(redexes) = found else { return Ok(None) };
    let (mut reductions, mut ends) = ([Vec::new(), Vec::new()], unfolded);
    for (side, redexes) in redexes.into_iter().enumerate() {
        if terms[side].has_definitions() {
            let (before, after) = (terms[side].clone(), ends[side].clone());
            reductions[side].push(Step {
                rule: Rule::Unfold,
                before,
                position: Vec::new(),
                renaming: None,
                after,
            });
        }
        for (position, rule) in redexes {
            let step = Step::at(&ends[side], position, rule, budget)?;
            ends[side] = step.after.clone();
            reductions[side].push(step);
        }
    }
    Ok((ends[0] == ends[1]).then_some(reductions))
}

/// Takes leftmost steps on both terms in turn, until one comes to a term that the other has had.
fn in_normal_order(terms: [&Term; 2], eta: bool, most: u64, budget: &Budget) -> Option<[Redexes; 2]> {
    let (mut terms, mut redexes) = (terms.map(Term::clone), [Vec::new(), Vec::new()]);
    let (mut passed, mut has_stopped) = ([FxHashMap::default(), FxHashMap::default()], [false; 2]);
    for side in [0, 1].into_iter().cycle() {
        if let Some(&steps) = passed[1 - side].get(&terms[side]) {
            redexes[1 - side].truncate(steps);
            break;
        }
        passed[side].entry(terms[side].clone()).or_insert(redexes[side].len());
        let next =
            terms[side].redexes(false).next().or_else(|| eta.then(|| terms[side].redexes(true).next())?);
        match next.filter(|_| redexes[side].len() as u64 <= most) {
            Some((position, rule)) => {
                budget.work(1 + position.len() as u64).ok()?;
                terms[side] = terms[side].contract_at(&position, rule, budget).ok()?;
                redexes[side].push((position, rule));
            }
            None if has_stopped == [true; 2] => return None,
            None => has_stopped[side] = true,
        }
    }
    ((redexes[0].len() + redexes[1].len()) as u64 <= most).then_some(redexes)
}
