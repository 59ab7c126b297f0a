//! Searches for a redex that comes up again within its own reduct.
//!
//! A strategy sees that for itself if the redex comes back letter for letter. Often it comes back only with larger
//! arguments that are equal to the first ones, so this search can also normalise the arguments after each step.

use crate::certificate::{Argument, Lacks, Position, Recurrence, Refusal};
use crate::limits::{Budget, Limit};
use crate::strategy::{Stepper, Strategy};
use crate::term::{Node, Term};
use rustc_hash::FxHashMap;

/// The most steps that are spent on normalising one argument.
const STEPS_FOR_AN_ARGUMENT: usize = 24;
/// A larger contractum is left as it is.
const LARGEST_SIMPLIFIED: u64 = 400;

/// A redex within which every later step has been.
struct Mark {
    redex: Term,
    /// The number of the step that contracted it.
    step: usize,
}

/// An argument that the verifier has accepted, if one is found within the budget.
pub(super) fn find(start: &Term, lacks: Lacks, simplifies: bool, budget: &Budget) -> Option<Argument> {
    let strategy = match lacks {
        Lacks::Normal => Strategy::NORMAL,
        Lacks::HeadNormal => Strategy::HEAD,
        Lacks::WeakHeadNormal => Strategy::CBN,
    };
    let (mut term, mut steps) = (start.clone(), Vec::<Position>::new());
    let (mut marks, mut step_of) = (Vec::<Mark>::new(), FxHashMap::default());
    loop {
        let mut stepper = Stepper::new(strategy, &term);
        let (rule, position) = (stepper.seek(budget).ok()??, stepper.position());
        while let Some(left) = marks.pop_if(|mark| !position.starts_with(&steps[mark.step])) {
            step_of.remove(&left.redex);
        }
        let redex = term.subterm(&position)?.clone();
        if let Some(first) = step_of.insert(redex.clone(), steps.len()) {
            let argument = recurrence(&steps, first, &position);
            match argument.verify(start, lacks, budget) {
                Ok(()) => return Some(argument),
                Err(Refusal::Limit(_)) => return None,
                // The part may be needed in another form than before. The next round then settles it.
                Err(_) => {}
            }
        }
        let mut contractum = rule.contract(&redex, budget).ok()?;
        marks.push(Mark { redex, step: steps.len() });
        steps.push(position.clone());
        if simplifies && contractum.size() <= LARGEST_SIMPLIFIED {
            contractum = simplify(&contractum, &position, &mut steps, budget).ok()?;
        }
        term = term.with_subterm(&position, contractum);
    }
}

fn recurrence(steps: &[Position], first: usize, again: &[u8]) -> Argument {
    let (lead, cycle) = steps.split_at(first);
    let within = |position: &[u8]| position[cycle[0].len()..].to_vec();
    Argument::Recurrence(Recurrence {
        lead: lead.to_vec(),
        at: cycle[0].clone(),
        cycle: cycle.iter().map(|position| within(position)).collect(),
        again: within(again),
    })
}

/// Normalises each argument in the term that soon has a normal form, and notes the steps. The term stands at `base`.
fn simplify(term: &Term, base: &[u8], steps: &mut Vec<Position>, budget: &Budget) -> Result<Term, Limit> {
    let (mut term, mut pending) = (term.clone(), vec![(Position::new(), false)]);
    while let Some((position, is_argument)) = pending.pop() {
        let Some(part) = term.subterm(&position).filter(|part| !part.is_inert()) else { continue };
        budget.work(1 + position.len() as u64)?;
        if is_argument && let Some((normal, redexes)) = soon_normal(part, budget)? {
            steps.extend(redexes.iter().map(|within| [base, &position, within].concat()));
            term = term.with_subterm(&position, normal);
        } else {
            let is_application = matches!(part.node(), Node::App(..));
            let parts = 0..part.node().children().count() as u8;
            pending.extend(parts.map(|at| ([&position[..], &[at]].concat(), is_application && at == 1)));
        }
    }
    Ok(term)
}

fn soon_normal(term: &Term, budget: &Budget) -> Result<Option<(Term, Vec<Position>)>, Limit> {
    let (mut term, mut redexes) = (term.clone(), Vec::new());
    while redexes.len() <= STEPS_FOR_AN_ARGUMENT && term.size() <= LARGEST_SIMPLIFIED {
        let Some((position, rule)) = term.redexes(false).next() else { return Ok(Some((term, redexes))) };
        budget.work(term.size() / 4)?;
        term = term.contract_at(&position, rule, budget)?;
        redexes.push(position);
    }
    Ok(None)
}
