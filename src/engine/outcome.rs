//! What is asked of a run, and how it ended.

use super::explain;
use crate::data::Answer;
use crate::fast::Tier;
use crate::limits::{Budget, Phases};
use crate::stop::Stop;
use crate::strategy::Growth;
use crate::syntax::Diagnostic;
use crate::term::{Built, Term};
use std::time::Duration;

/// A result, and what it took.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Evaluation<T = Term> {
    /// What the engine ended with.
    pub result: T,
    /// `fast` does not count.
    pub counts: Option<Counts>,
}

/// The length of a run.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Counts {
    /// β contractions alone.
    pub beta: u64,
    /// A strategy's contractions, or a machine's transitions.
    pub steps: u64,
}

impl Counts {
    pub(crate) const NONE: Counts = Counts { beta: 0, steps: 0 };

    pub(crate) fn of(budget: &Budget) -> Counts {
        Counts { beta: budget.betas(), steps: budget.steps() }
    }
}

#[derive(Clone, Copy, Default)]
pub(crate) struct RunOptions {
    pub tier: Tier,
    pub eta: bool,
    /// The result will be printed with its repeated parts named.
    pub share: bool,
    /// Only its length will be printed.
    pub measure: bool,
    /// With more than one, `fast` finds parts of the result side by side.
    pub threads: usize,
}

impl RunOptions {
    /// η-normalises the result of `fast` or of a machine, if that was asked for.
    pub fn finish(self, result: Answer<Built>, budget: &Budget) -> Result<Answer<Built>, Stop> {
        // A compressed result comes η-normal, since it may be too large to write out.
        if !self.eta || matches!(result, Answer::Term(Built::Compressed(_))) {
            return Ok(result);
        }
        Ok(result.unfolded(budget)?.try_map(|term| term.eta_normal_form(budget))?.map(Built::Tree))
    }
}

/// How a run ended, and what it cost.
pub(crate) struct Outcome {
    pub result: Result<Answer<Built>, Stop>,
    /// `fast` does not count.
    pub counts: Option<Counts>,
    /// What explains why there is no result.
    pub remarks: Vec<Diagnostic>,
    pub time: Duration,
    pub memory: u64,
    pub phases: Option<Phases>,
}

impl Outcome {
    pub fn new(result: Result<Answer<Built>, Stop>, counts: Option<Counts>, budget: &Budget) -> Outcome {
        Outcome {
            result,
            counts,
            remarks: Vec::new(),
            time: budget.elapsed(),
            memory: budget.peak_memory(),
            phases: budget.phases(),
        }
    }

    /// At a limit, it says whether the term was growing.
    pub fn of_strategy(
        result: Result<Term, Stop>,
        growth: impl FnOnce() -> Growth,
        budget: &Budget,
    ) -> Outcome {
        let mut outcome = Outcome::new(
            result.map(|term| Answer::Term(Built::Tree(term))),
            Some(Counts::of(budget)),
            budget,
        );
        if let Err(Stop::Limit(limit)) = outcome.result {
            outcome.remarks.push(explain::growth("", growth(), limit));
        }
        budget.hold(0);
        outcome
    }
}
