//! Proves that a run never ends, and notes how its term grows.
//!
//! If evaluating a term leads to evaluating the same term in the same way, before the first has a
//! result, then neither ever has one. In the same context the whole term has repeated; in a larger one
//! it grows for ever. One earlier term is kept, and replaced at doubling intervals (Brent's method).

use super::Strategy;
use super::table::Relation;
use crate::limits::{Budget, Limit};
use crate::stop::{Repetition, Stop};
use crate::term::Term;

pub(super) struct Watch {
    strategy: Strategy,
    mark: Mark,
    /// The lowest that the stack has been since the mark.
    lowest: usize,
    contractions: u64,
    /// The sizes at the last two doublings.
    samples: [Sample; 2],
    endless_every: Option<u64>,
}

struct Mark {
    term: Term,
    state: State,
    depth: usize,
    step: u64,
}

/// All that the evaluation of a term depends on, besides the term.
#[derive(Clone, Copy, PartialEq)]
pub(super) struct State {
    pub relation: Relation,
    pub is_eliminated: bool,
}

/// The size of the whole term after some step.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Sample {
    pub step: u64,
    pub size: u64,
}

/// How the term changed over the later part of a run.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Growth {
    pub earlier: Sample,
    pub last: Sample,
    /// Proved: after this many steps, the same work comes up again inside a larger term.
    pub endless_every: Option<u64>,
}

impl Watch {
    pub fn new(strategy: Strategy, term: &Term) -> Watch {
        let state = State { relation: strategy.0, is_eliminated: false };
        Watch {
            strategy,
            mark: Mark { term: term.clone(), state, depth: 0, step: 0 },
            lowest: 0,
            contractions: 0,
            samples: [Sample { step: 0, size: term.size() }; 2],
            endless_every: None,
        }
    }

    #[inline(always)]
    pub fn returned_to(&mut self, depth: usize) {
        self.lowest = self.lowest.min(depth);
    }

    /// Whether the next contraction ends an interval.
    #[inline(always)]
    pub fn is_due(&self) -> bool {
        (self.contractions + 1).is_power_of_two()
    }

    pub fn measure(&mut self, sample: Sample) {
        self.samples = [self.samples[1], sample];
    }

    /// Looks at a contractum that is about to be evaluated under `depth` frames.
    #[inline(always)]
    pub fn check(&mut self, term: &Term, state: State, depth: usize, budget: &Budget) -> Result<(), Stop> {
        let mark_has_result = self.lowest < self.mark.depth;
        if !mark_has_result && term.alpha_hash() == self.mark.term.alpha_hash() && state == self.mark.state {
            self.compare(term, depth, budget)?;
        }
        if mark_has_result || self.is_due() {
            self.mark = Mark { term: term.clone(), state, depth, step: budget.steps() };
            self.lowest = depth;
        }
        self.contractions += 1;
        Ok(())
    }

    #[cold]
    fn compare(&mut self, term: &Term, depth: usize, budget: &Budget) -> Result<(), Stop> {
        if self.endless_every.is_some() || *term != self.mark.term {
            return Ok(());
        }
        let period = budget.steps() - self.mark.step;
        if depth == self.mark.depth {
            return Err(repeats(self.strategy, period));
        }
        self.endless_every = Some(period);
        // A run with a limit on steps takes them all, unless it only unfolds definitions and so takes none.
        if period == 0 || budget.limits().steps.is_none() { Err(Limit::Endless.into()) } else { Ok(()) }
    }

    pub fn growth(&self, last: Sample) -> Growth {
        Growth { earlier: self.samples[0], last, endless_every: self.endless_every }
    }
}

/// A period of no steps is a definition that unfolds to itself.
pub(super) fn repeats(strategy: Strategy, period: u64) -> Stop {
    Stop::Loops(Repetition { period: (period > 0).then_some(period), engine: strategy.name() })
}
