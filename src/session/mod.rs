//! One run of a strategy or a machine, frame by frame: forwards, back, and off the strategy's path.
//!
//! A frame is a term or a state. Unfolding a name takes a frame, but is no step. A session keeps only its
//! current frame: runs are deterministic, so it goes back by running again from the start.

mod route;
#[cfg(test)]
mod tests;

pub(crate) use route::{Detour, Redex, Route, Turn};

use crate::data::{Answer, State};
use crate::engine::{Counts, Evaluator, Family, Outcome, RunOptions};
use crate::limits::{Budget, Limit, Limits};
use crate::rules::{Fired, Input, Running};
use crate::stop::{NO_RULE_APPLIES, Stop};
use crate::strategy::{Step, Strategy, Trace};
use crate::syntax::Notation;
use crate::term::{Built, Term};

/// Enough steps of a strategy to see how a term grows for ever.
const STEPS_OF_ENDLESS_GROWTH: u64 = 12;
/// Enough transitions to see a short loop come round.
const TRANSITIONS_OF_A_LOOP: u64 = 16;
const TRANSITIONS_OF_ENDLESS_GROWTH: u64 = 1000;
/// Abbreviations are numbered as they are met. So this many first states are described even when they are
/// passed over, and have the same names however they are reached.
const NAMED_ALIKE: usize = 1000;

pub(crate) struct Session {
    evaluator: Evaluator,
    first: Input,
    options: RunOptions,
    notation: Notation,
    route: Route,
    /// Why the engine will never have a result, if a short run of its strategy shows that.
    foreseen: Option<Stop>,
    run: Run,
    frame: usize,
    counts: Counts,
    arrival: Option<Transition>,
    /// Known once a step out of the last frame has been tried.
    ending: Option<Result<(), Stop>>,
}

enum Run {
    Terms(Box<Trace>),
    States(Box<dyn Running>),
}

/// How one frame leads to the next.
#[derive(Clone)]
pub(crate) enum Transition {
    /// With whether the user chose it in place of the strategy's.
    Contraction {
        step: Step,
        is_chosen: bool,
    },
    Machine(Fired),
}

impl Session {
    /// Stands at the first frame. `fast` has no steps, so its strategy takes them.
    pub fn new(
        evaluator: &Evaluator,
        input: impl Into<Input>,
        options: RunOptions,
        notation: Notation,
        budget: &Budget,
    ) -> Result<Session, Stop> {
        let first = input.into();
        first.term().map_or(Ok(()), |term| evaluator.admit(term))?;
        if let Some(why) = evaluator.why_no_steps().filter(|_| evaluator.abilities().has_states) {
            return Err(Stop::Unsupported(why.message().into()));
        }
        Ok(Session {
            run: Run::start(evaluator, &first, options, budget)?,
            foreseen: first.term().and_then(|term| evaluator.prove_endless(term, budget)),
            evaluator: evaluator.clone(),
            first,
            options,
            notation,
            route: Route::default(),
            frame: 0,
            counts: Counts::NONE,
            arrival: None,
            ending: None,
        })
    }

    /// Has a session that stands at its first frame take this route.
    pub fn along(self, route: Route) -> Session {
        Session { route, ..self }
    }

    /// The route that leads to this frame and no further.
    pub fn route_so_far(&self) -> Route {
        Route { last_frame: Some(self.frame), ..self.route.clone() }
    }

    /// The engine that it started with.
    pub fn evaluator(&self) -> &Evaluator {
        &self.evaluator
    }

    /// The strategy that takes the next step. A machine has none.
    pub fn strategy(&self) -> Option<Strategy> {
        match &self.run {
            Run::Terms(trace) => Some(self.route.strategy_at(self.frame).unwrap_or(trace.strategy())),
            Run::States(_) => None,
        }
    }

    pub fn frame(&self) -> usize {
        self.frame
    }

    pub fn counts(&self) -> Counts {
        self.counts
    }

    /// What led to this frame.
    pub fn arrival(&self) -> Option<&Transition> {
        self.arrival.as_ref()
    }

    /// The machine's rule that led to this frame.
    pub fn fired(&self) -> Option<&Fired> {
        self.arrival.as_ref()?.fired()
    }

    /// This frame of a strategy.
    pub fn term(&self) -> Option<&Term> {
        match &self.run {
            Run::Terms(trace) => Some(trace.term()),
            Run::States(_) => None,
        }
    }

    /// This frame of a machine.
    pub fn state(&mut self, budget: &Budget) -> Result<Option<State>, Limit> {
        match &mut self.run {
            Run::Terms(_) => Ok(None),
            Run::States(running) => running.state(self.notation, budget).map(Some),
        }
    }

    /// This frame as one value: a term if it is one, and else the registers side by side.
    pub fn whole(&mut self, budget: &Budget) -> Result<Answer, Limit> {
        let running = match &mut self.run {
            Run::Terms(trace) => return Ok(Answer::Term(trace.term().clone())),
            Run::States(running) => running,
        };
        match running.term(budget)? {
            Some(term) => Ok(term),
            None => Ok(Answer::Data(running.state(self.notation, budget)?.into_data())),
        }
    }

    /// Whether this frame is a term, as a strategy's are and some rule files'.
    pub fn is_at_a_term(&mut self, budget: &Budget) -> Result<bool, Limit> {
        match &mut self.run {
            Run::Terms(_) => Ok(true),
            Run::States(running) => Ok(running.term(budget)?.is_some()),
        }
    }

    /// The steps that show what there is to see of a run that is known never to end.
    pub fn steps_worth_showing(&self) -> Option<u64> {
        match (&self.run, self.foreseen.as_ref().filter(|_| self.route.detours.is_empty())?) {
            (Run::Terms(_), Stop::Loops(_)) => None,
            (Run::Terms(_), _) => Some(STEPS_OF_ENDLESS_GROWTH),
            (Run::States(_), Stop::Loops(_)) => Some(TRANSITIONS_OF_A_LOOP),
            (Run::States(_), _) => Some(TRANSITIONS_OF_ENDLESS_GROWTH),
        }
    }

    /// A new allowance of time and memory, in which the steps so far are counted.
    pub fn budget(&self, limits: &Limits) -> Budget {
        let budget = Budget::new(limits);
        budget.spend(self.counts.steps, self.counts.beta);
        budget
    }

    /// Moves to the next frame, and gives what led there. `None` at the end of the run or of the route.
    pub fn step(&mut self, budget: &Budget) -> Option<&Transition> {
        if self.ending.is_some() || self.route.last_frame == Some(self.frame) {
            return None;
        }
        let moved = self.advance(budget);
        self.counts = Counts::of(budget);
        match moved {
            Ok(Some(transition)) => {
                self.frame += 1;
                Some(self.arrival.insert(transition))
            }
            ended => {
                self.ending = Some(ended.map(drop));
                None
            }
        }
    }

    /// Where the route hurries, moves on by at most so many frames at the strategy's full speed. What led to the
    /// frame that it lands on is not known.
    pub fn skip(&mut self, most: usize, budget: &Budget) {
        let most = most.min(self.route.frames_to_skip(self.frame));
        if let (Run::Terms(trace), None, 1..) = (&mut self.run, &self.ending, most)
            && let skipped @ 1.. = trace.skip(most, budget)
        {
            (self.frame, self.counts, self.arrival) = (self.frame + skipped, Counts::of(budget), None);
        }
    }

    /// Moves to this frame, or to the last if the run ends sooner.
    pub fn seek(&mut self, frame: usize, budget: &Budget) -> Result<(), Stop> {
        if frame < self.frame || (frame == self.frame && self.ending.is_some()) {
            budget.forget_steps();
            self.run = Run::start(&self.evaluator, &self.first, self.options, budget)?;
            (self.frame, self.counts, self.arrival, self.ending) = (0, Counts::NONE, None, None);
        }
        while self.frame < frame && self.ending.is_none() {
            if self.frame < NAMED_ALIKE {
                self.state(budget)?;
            }
            self.skip(frame - self.frame - 1, budget);
            if self.step(budget).is_none() {
                break;
            }
        }
        Ok(())
    }

    /// Takes back so many frames, and the choices made in them.
    pub fn back(&mut self, frames: usize, budget: &Budget) -> Result<(), Stop> {
        let frame = self.frame.saturating_sub(frames);
        let strategy = self.strategy();
        self.route.detours.retain(|detour| detour.at < frame);
        self.seek(frame, budget)?;
        if let Some(strategy) = strategy.filter(|strategy| self.strategy() != Some(*strategy)) {
            self.steer(strategy);
        }
        Ok(())
    }

    /// Moves on by at most so many frames, even if the run had been ended at a limit or as a loop.
    pub fn press_on(&mut self, frames: usize, budget: &Budget) -> Result<(), Stop> {
        match (&self.ending, self.strategy()) {
            (Some(Err(_)), Some(strategy)) => self.steer(strategy),
            (Some(Err(_)), None) => self.seek(self.frame, budget)?,
            _ => {}
        }
        self.seek(self.frame.saturating_add(frames), budget)
    }

    /// Contracts this redex in place of the strategy's, which goes on from there. Says whether the term has it.
    pub fn choose(&mut self, redex: Redex, budget: &Budget) -> bool {
        let found = self.term().and_then(|term| redex.find(term, self.options.eta));
        if found.is_some() {
            self.turn(Turn::Contract(redex));
            self.step(budget);
        }
        found.is_some()
    }

    /// Shows states in this notation from now on, and allows η if these options do.
    pub fn configure(&mut self, options: RunOptions, notation: Notation) {
        self.notation = notation;
        if options.eta && !self.options.eta {
            self.options.eta = true;
            if let Run::Terms(trace) = &mut self.run {
                trace.allow_eta();
                self.ending = None;
            }
        }
    }

    /// Ends the run here, for a reason of the caller's.
    pub fn abandon(&mut self, stop: Stop) {
        self.ending = Some(Err(stop));
    }

    /// Has this strategy take the steps from here on, even if the run had ended.
    pub fn steer(&mut self, strategy: Strategy) {
        if self.term().is_some() {
            self.turn(Turn::Follow(strategy));
        }
    }

    fn turn(&mut self, turn: Turn) {
        self.route.detours.push(Detour { at: self.frame, turn });
        self.ending = None;
    }

    /// Whether the run has come to its result, or why it has none, once that is known.
    pub fn ending(&self) -> Option<&Result<(), Stop>> {
        self.ending.as_ref()
    }

    /// What kind of end a run with a result has come to, in words.
    pub fn reached(&self) -> String {
        match self.term().zip(self.strategy()) {
            Some((term, strategy)) => strategy.describe_result(term),
            None if self.evaluator.abilities().family == Family::Rules => NO_RULE_APPLIES.into(),
            None => "the machine has halted".into(),
        }
    }

    /// The result of a run that has ended, or all that can be said of why it has none.
    pub fn outcome(&mut self, budget: &Budget) -> Option<Outcome> {
        let ending = self.ending.clone()?;
        let outcome = match &mut self.run {
            Run::Terms(trace) => {
                Outcome::of_strategy(ending.map(|()| trace.term().clone()), || trace.growth(budget), budget)
            }
            Run::States(running) => {
                let result = ending.and_then(|()| running.result(budget));
                let result = result.and_then(|result| self.options.finish(result.map(Built::Tree), budget));
                Outcome::new(result, Some(self.counts), budget)
            }
        };
        // What is known of the engine's own run says nothing of another route.
        let is_own_run = self.route.detours.is_empty();
        Some(if is_own_run { self.evaluator.explain(&self.first, outcome, budget) } else { outcome })
    }

    fn advance(&mut self, budget: &Budget) -> Result<Option<Transition>, Stop> {
        budget.poll()?;
        let is_seen = self.steps_worth_showing().is_some_and(|enough| budget.steps() >= enough);
        let trace = match (&mut self.run, &self.foreseen) {
            // A machine's own state may never repeat. Whoever set a number of steps gets them.
            (Run::States(_), Some(stop)) if is_seen && budget.limits().steps.is_none() => {
                return Err(stop.clone());
            }
            (Run::States(running), _) => return Ok(running.step(budget)?.map(Transition::Machine)),
            (Run::Terms(trace), _) => trace,
        };
        let (step, is_chosen) = self.route.step(self.frame, trace, budget)?;
        Ok(step.map(|step| Transition::Contraction { step, is_chosen }))
    }
}

impl Run {
    fn start(
        evaluator: &Evaluator,
        input: &Input,
        options: RunOptions,
        budget: &Budget,
    ) -> Result<Run, Stop> {
        let strategy = evaluator.strategy().unwrap_or(Strategy::NORMAL);
        Ok(match evaluator.start(input, budget)? {
            Some(running) => Run::States(running),
            None => Run::Terms(Box::new(Trace::new(strategy, evaluator.term_of(input)?, options.eta))),
        })
    }
}

impl Transition {
    pub fn contraction(&self) -> Option<&Step> {
        match self {
            Transition::Contraction { step, .. } => Some(step),
            Transition::Machine(_) => None,
        }
    }

    pub fn fired(&self) -> Option<&Fired> {
        match self {
            Transition::Contraction { .. } => None,
            Transition::Machine(fired) => Some(fired),
        }
    }
}
