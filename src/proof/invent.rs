//! Finds terms to set as exercises: small closed terms, applied to each other.
//!
//! Teachers keep their seeds, so nothing here may change which terms a seed gives.

use crate::data::Answer;
use crate::engine::Evaluator;
use crate::generate::{Dice, Enumeration, Vocabulary};
use crate::limits::{Budget, Limit, Limits};
use crate::strategy::{Step, Trace};
use crate::term::{Name, Node, Term};
use rustc_hash::FxHashSet;
use std::ops::RangeInclusive;

const NAMES: [&str; 20] =
    ["x", "y", "z", "w", "u", "v", "a", "b", "c", "d", "f", "g", "h", "k", "m", "n", "p", "q", "r", "s"];
/// The nodes of the largest piece, and the most pieces in a term.
const LARGEST_PIECE: usize = 8;
const MOST_PIECES: usize = 16;
/// The terms may grow a little after this many tries.
const TRIES_OF_A_SIZE: usize = 100;
const TRIES: usize = 10_000;
const TRIES_FOR_EACH: usize = 50;

/// What the terms must be like.
pub(crate) struct Wish<'a> {
    pub engine: &'a Evaluator,
    pub steps: RangeInclusive<u64>,
    pub differs_from: Option<&'a Evaluator>,
    /// Whether some step must rename a binder. The engine is then a strategy.
    pub renames: bool,
}

/// How two engines may differ on a term, from the least plain to the plainest.
#[derive(Clone, Copy, PartialEq, PartialOrd)]
enum Difference {
    Way,
    ResultOrSteps,
    ResultAndSteps,
}

impl Wish<'_> {
    /// `count` terms with their numbers of steps, or as many as could be found.
    pub fn terms(&self, count: usize, seed: u64, budget: &Budget) -> Result<Vec<(Term, u64)>, Limit> {
        let mut pieces = vec![Vec::new(); LARGEST_PIECE - 1];
        let small = Enumeration::new(&Vocabulary::default()).take_while(|(size, _)| *size <= LARGEST_PIECE);
        small.for_each(|(size, term)| pieces[size - 2].push(term));
        let vocabulary = self.engine.rule_file().map(|rules| rules.core().vocabulary()).unwrap_or_default();
        let demands = match self.differs_from {
            Some(_) => &[Difference::ResultAndSteps, Difference::ResultOrSteps, Difference::Way][..],
            None => &[Difference::Way],
        };
        let (mut dice, mut found) = (Dice::new(seed), Vec::<(Term, u64)>::new());
        for demand in demands {
            let mut tried: FxHashSet<Term> = found.iter().map(|(term, _)| term.clone()).collect();
            for attempt in 0..TRIES + TRIES_FOR_EACH * count {
                budget.poll()?;
                if found.len() == count {
                    return Ok(found);
                }
                let growth = attempt / TRIES_OF_A_SIZE;
                let term = match vocabulary != Vocabulary::default() && attempt % 2 == 1 {
                    true => vocabulary.sample(3 + dice.below(5 + growth.min(40)), &mut dice),
                    false => {
                        let sizes = &pieces[..(3 + growth / 2).min(pieces.len())];
                        applications(1 + dice.below((3 + growth / 2).min(MOST_PIECES)), sizes, &mut dice)
                    }
                };
                if tried.insert(term.clone()) {
                    let term = if self.renames {
                        term
                    } else {
                        with_distinct_names(&term, &mut NAMES.iter().cycle())
                    };
                    found.extend(self.steps_if_fit(&term, *demand).map(|steps| (term, steps)));
                }
            }
        }
        Ok(found)
    }

    fn steps_if_fit(&self, term: &Term, demand: Difference) -> Option<u64> {
        let (result, steps) = run(self.engine, term, *self.steps.end())?;
        let renames = || contractions(self.engine, term, steps).iter().any(|step| step.renaming.is_some());
        if !self.steps.contains(&steps) || (self.renames && !renames()) {
            return None;
        }
        let Some(other) = self.differs_from else { return Some(steps) };
        let (other_result, other_steps) = run(other, term, steps.saturating_mul(20).saturating_add(200))?;
        let results_differ = result.zip(other_result).is_some_and(|(own, other)| own != other);
        let way =
            |engine| Vec::from_iter(contractions(engine, term, steps).into_iter().map(|step| step.after));
        let difference = match (results_differ, steps != other_steps) {
            (true, true) => Difference::ResultAndSteps,
            (true, _) | (_, true) => Difference::ResultOrSteps,
            _ if self.engine.as_strategy().and(other.as_strategy()).is_some()
                && way(self.engine) != way(other) =>
            {
                Difference::Way
            }
            _ => return None,
        };
        (difference >= demand).then_some(steps)
    }
}

/// The limits for trying a term. They count work and not time, so that a slow computer finds the same terms.
fn limits(steps: u64) -> Limits {
    Limits::none()
        .max_steps(steps)
        .max_work(steps.saturating_mul(10_000).saturating_add(100_000))
        .max_memory(64 << 20)
}

/// The result, if it is a term, and the number of steps to it.
fn run(engine: &Evaluator, term: &Term, most_steps: u64) -> Option<(Option<Term>, u64)> {
    let evaluation = engine.run_within(term, &limits(most_steps)).ok()?;
    let result = if let Answer::Term(result) = evaluation.result { Some(result) } else { None };
    Some((result, evaluation.counts?.steps))
}

fn contractions(engine: &Evaluator, term: &Term, steps: u64) -> Vec<Step> {
    let (budget, mut trace) =
        (Budget::new(&limits(steps)), engine.as_strategy().map(|it| Trace::new(it, term, false)));
    std::iter::from_fn(|| trace.as_mut()?.next(&budget).ok()?).collect()
}

/// A random tree of applications with `count` leaves. `pieces` has the closed terms of each size.
fn applications(count: usize, pieces: &[Vec<Term>], dice: &mut Dice) -> Term {
    if count == 1 {
        let of_a_size = &pieces[dice.below(pieces.len())];
        return of_a_size[dice.below(of_a_size.len())].clone();
    }
    let left = 1 + dice.below(count - 1);
    let operator = applications(left, pieces, dice);
    Term::app(operator, applications(count - left, pieces, dice))
}

/// The term is small, so this may recurse.
fn with_distinct_names<'a>(term: &Term, names: &mut impl Iterator<Item = &'a &'a str>) -> Term {
    match term.node() {
        Node::Lam(old, body) => {
            let name = *names.next().expect("the names go round");
            Term::lam(
                if old.is_let() { Name::of_let(name) } else { name.into() },
                with_distinct_names(body, names),
            )
        }
        node => Term::new(node.map(|part, _| with_distinct_names(part, names))),
    }
}
