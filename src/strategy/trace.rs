//! A strategy's run as a sequence of steps on the whole term.

use super::step::LARGEST_NAMED;
use super::{Growth, Rule, Step, Stepper, Strategy, watch};
use crate::limits::{Budget, Limit, Limits, PausedBudget};
use crate::stop::Stop;
use crate::term::Term;
use rustc_hash::FxHashMap;

/// After this many unfoldings in a row, the rest of them are given as one.
const UNFOLDINGS_SHOWN: u32 = 20;

/// A repeat among this many first terms ends the trace at once. The stepper finds later ones, less promptly.
const TERMS_REMEMBERED: usize = 1000;

/// The steps of a strategy, as [`Strategy::steps`] gives them.
pub struct Steps {
    trace: Trace,
    budget: PausedBudget,
}

impl Strategy {
    /// Each step in turn, and after them an error if there is no result. The unfolding of a defined name
    /// comes as a step too, though limits do not count it. Nor do they count the time between two steps.
    pub fn steps(self, term: &Term, limits: &Limits) -> Steps {
        Steps { trace: Trace::new(self, term, false), budget: PausedBudget::new(Budget::new(limits)) }
    }
}

impl Strategy {
    /// The strongest form that its result is in, such as `normal form`.
    pub(crate) fn describe_result(self, result: &Term) -> String {
        result
            .strongest_form(self.reaches())
            .map_or("a result".into(), |form| format!("{} form", form.name()))
    }
}

impl Iterator for Steps {
    type Item = Result<Step, Stop>;

    fn next(&mut self) -> Option<Self::Item> {
        self.budget.resume(|budget| self.trace.next(budget)).transpose()
    }
}

/// Follows the stepper on a copy of the whole term, which carries the names that a reader has seen.
pub(crate) struct Trace {
    strategy: Strategy,
    stepper: Stepper,
    term: Term,
    eta: bool,
    names_binders: bool,
    phase: Phase,
    unfoldings_in_a_row: u32,
    /// The number of the step that gave each term.
    seen: FxHashMap<Term, u64>,
}

enum Phase {
    Seeking,
    /// The stepper stands at a redex, or at the result.
    Found(Option<Rule>),
    Eta,
    /// The run has stopped, and the next call reports why.
    Stopped(Stop),
    Ended,
}

impl Trace {
    /// With `eta`, the strategy's result is then η-reduced, from the left.
    pub fn new(strategy: Strategy, term: &Term, eta: bool) -> Trace {
        Trace {
            strategy,
            stepper: Stepper::new(strategy, term),
            term: term.clone(),
            eta,
            names_binders: true,
            phase: Phase::Seeking,
            unfoldings_in_a_row: 0,
            seen: FxHashMap::from_iter([(term.clone(), 0)]),
        }
    }

    /// The term after the last step.
    pub fn term(&self) -> &Term {
        &self.term
    }

    pub fn strategy(&self) -> Strategy {
        self.strategy
    }

    pub fn has_eta(&self) -> bool {
        self.eta
    }

    pub fn allow_eta(&mut self) {
        self.eta = true;
        if matches!(self.phase, Phase::Ended) {
            self.phase = Phase::Eta;
        }
    }

    /// From here on, a step neither carries the names that a reader has seen nor reports a renaming. That saves
    /// walking the whole term at each step. The printer still renames where it must.
    ///
    /// The term takes the stepper's names, and only the stepper looks for repeats, so that a step comes out the
    /// same whether those before it were taken or skipped.
    pub fn stop_naming(&mut self) {
        if std::mem::take(&mut self.names_binders) && matches!(self.phase, Phase::Seeking | Phase::Found(_)) {
            self.term = self.stepper.term();
            self.seen.clear();
        }
    }

    /// Takes up to `most` steps without building the terms between them, and returns how many it took. It stops naming,
    /// and leaves any step that is not a single contraction to `next`.
    pub fn skip(&mut self, most: usize, budget: &Budget) -> usize {
        self.stop_naming();
        let mut taken = 0;
        while taken < most && matches!(self.phase, Phase::Seeking) {
            let next = self.stepper.seek(budget).and_then(|found| match found {
                Some(rule) if rule != Rule::Unfold || self.unfoldings_in_a_row < UNFOLDINGS_SHOWN => {
                    self.contract(rule, budget).inspect(|_| taken += 1)
                }
                _ => Ok(Phase::Found(found)),
            });
            self.phase = next.unwrap_or_else(Phase::Stopped);
        }
        if taken > 0 {
            self.term = self.stepper.term();
        }
        taken
    }

    /// Has this strategy go on from the term, as though it were the first.
    pub fn restart(&mut self, strategy: Strategy, budget: &Budget) {
        *self = Trace::new(strategy, &self.term, self.eta);
        self.seen.insert(self.term.clone(), budget.steps());
    }

    pub fn growth(&self, budget: &Budget) -> Growth {
        self.stepper.growth(budget)
    }

    /// `None` at the result, and after an error.
    pub fn next(&mut self, budget: &Budget) -> Result<Option<Step>, Stop> {
        let step = match std::mem::replace(&mut self.phase, Phase::Ended) {
            Phase::Seeking => {
                let found = self.stepper.seek(budget)?;
                self.step_from(found, budget)?
            }
            Phase::Found(found) => self.step_from(found, budget)?,
            Phase::Eta => self.eta_step(budget)?,
            Phase::Stopped(stop) => return Err(stop),
            Phase::Ended => None,
        };
        if let Some(step) = &step {
            self.term = step.after.clone();
        }
        Ok(step)
    }

    /// Contracts this redex in place of the strategy's. The strategy goes on from the reduct.
    pub fn deviate(&mut self, position: Vec<u8>, rule: Rule, budget: &Budget) -> Result<Step, Limit> {
        rule.count(budget)?;
        let step = Step::at(&self.term, position, rule, budget)?;
        self.term = step.after.clone();
        self.restart(self.strategy, budget);
        Ok(step)
    }

    /// Unfolds the names that are left in the result, if there are any.
    pub fn unfold_result(&mut self, budget: &Budget) -> Result<Option<Step>, Limit> {
        if !self.term.has_definitions() {
            return Ok(None);
        }
        let step = self.unfolding_to(self.term.unfold_definitions(budget)?);
        self.term = step.after.clone();
        Ok(Some(step))
    }

    fn step_from(&mut self, found: Option<Rule>, budget: &Budget) -> Result<Option<Step>, Stop> {
        let Some(rule) = found else { return if self.eta { self.eta_step(budget) } else { Ok(None) } };
        if rule == Rule::Unfold && self.unfoldings_in_a_row >= UNFOLDINGS_SHOWN {
            return self.unfold_the_rest(budget).map(Some);
        }
        let position = self.stepper.position();
        let step = if self.names_binders {
            Step::at(&self.term, position, rule, budget)?
        } else {
            let after = self.term.contract_at(&position, rule, budget)?;
            Step { rule, before: self.term.clone(), position, renaming: None, after }
        };
        self.phase = self.contract(rule, budget)?;
        if let Some(earlier) = self.seen.get(&step.after) {
            self.phase = Phase::Stopped(watch::repeats(self.strategy, budget.steps() - earlier));
        } else if self.names_binders
            && self.seen.len() < TERMS_REMEMBERED
            && step.after.size() <= LARGEST_NAMED
        {
            self.seen.insert(step.after.clone(), budget.steps());
        }
        Ok(Some(step))
    }

    /// Has the stepper contract its redex. A step that proves the run endless is still taken.
    fn contract(&mut self, rule: Rule, budget: &Budget) -> Result<Phase, Stop> {
        self.unfoldings_in_a_row = if rule == Rule::Unfold { self.unfoldings_in_a_row + 1 } else { 0 };
        match self.stepper.contract(rule, budget) {
            Ok(()) => Ok(Phase::Seeking),
            Err(stop @ (Stop::Loops(_) | Stop::Limit(Limit::Endless))) => Ok(Phase::Stopped(stop)),
            Err(stop) => Err(stop),
        }
    }

    fn unfold_the_rest(&mut self, budget: &Budget) -> Result<Step, Stop> {
        let mut found = Ok(Some(Rule::Unfold));
        while found == Ok(Some(Rule::Unfold)) {
            found = self.stepper.contract(Rule::Unfold, budget).and_then(|()| self.stepper.seek(budget));
        }
        self.phase = match found {
            Ok(found) => Phase::Found(found),
            Err(stop @ Stop::Limit(_)) => return Err(stop),
            Err(stop) => Phase::Stopped(stop),
        };
        Ok(self.unfolding_to(self.stepper.term()))
    }

    fn unfolding_to(&self, after: Term) -> Step {
        Step { rule: Rule::Unfold, before: self.term.clone(), position: Vec::new(), renaming: None, after }
    }

    fn eta_step(&mut self, budget: &Budget) -> Result<Option<Step>, Stop> {
        let step = if self.term.has_definitions() {
            self.unfolding_to(self.term.unfold_definitions(budget)?)
        } else {
            let mut redexes = self.term.search_redexes(true, |part| part.eta_operator().map(|_| Rule::Eta));
            let Some((position, rule)) = redexes.next() else { return Ok(None) };
            rule.count(budget)?;
            Step::at(&self.term, position, rule, budget)?
        };
        self.phase = Phase::Eta;
        Ok(Some(step))
    }
}
