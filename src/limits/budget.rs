//! The running account of one evaluation.

use super::clock::Instant;
use super::{Limit, Limits, Phases, Progress, meter};
use std::cell::{Cell, RefCell};
use std::time::Duration;

/// Units of work between two looks at the clock and the meter.
const POLL_EVERY: u32 = 512;
const FIRST_REPORT: Duration = Duration::from_secs(1);
const REPORT_EVERY: Duration = Duration::from_millis(200);

/// Counts steps, time and memory against [`Limits`]. Every engine stops through one of these.
///
/// Memory is what the thread's meter gained since the start, plus what the engine says it holds.
pub(crate) struct Budget {
    limits: Limits,
    start: Instant,
    /// Time that does not count, since the work was paused.
    paused: Cell<Duration>,
    metered_at_start: Cell<i64>,
    steps: Cell<u64>,
    betas: Cell<u64>,
    until_poll: Cell<u32>,
    work: Cell<u64>,
    held: Cell<u64>,
    peak: Cell<u64>,
    next_report: Cell<Duration>,
    phases: Cell<Phases>,
    watcher: RefCell<Option<Watcher>>,
}

/// Is told the sum of the work and the steps so far. A limit that it returns ends the evaluation.
type Watcher = Box<dyn FnMut(u64) -> Option<Limit> + Send>;

impl Budget {
    pub fn new(limits: &Limits) -> Self {
        Budget {
            limits: limits.clone(),
            start: Instant::now(),
            paused: Cell::default(),
            metered_at_start: Cell::new(meter::live()),
            steps: Cell::new(0),
            betas: Cell::new(0),
            until_poll: Cell::new(POLL_EVERY),
            work: Cell::new(0),
            held: Cell::new(0),
            peak: Cell::new(0),
            next_report: Cell::new(FIRST_REPORT),
            phases: Cell::default(),
            watcher: RefCell::default(),
        }
    }

    /// Runs work that is bounded by the size of its input, and so needs no limit.
    pub fn unlimited<T>(work: impl FnOnce(&Budget) -> Result<T, Limit>) -> T {
        work(&Budget::new(&Limits::none())).expect("a budget without limits refuses nothing")
    }

    /// Asks for one step, before it is taken.
    #[inline]
    pub fn step(&self) -> Result<(), Limit> {
        if self.limits.steps == Some(self.steps.get()) {
            return Err(Limit::Steps(self.steps.get()));
        }
        self.tick()?;
        self.steps.set(self.steps.get() + 1);
        Ok(())
    }

    /// Records that the step just granted was a β contraction.
    #[inline]
    pub fn count_beta(&self) {
        self.betas.set(self.betas.get() + 1);
    }

    /// Records steps that were taken in a batch, within the limit, and how many were β contractions.
    pub fn spend(&self, steps: u64, betas: u64) {
        self.steps.set(self.steps.get() + steps);
        self.betas.set(self.betas.get() + betas);
    }

    /// Resets the counts of steps, for a run that starts again.
    pub fn forget_steps(&self) {
        self.steps.set(0);
        self.betas.set(0);
    }

    /// Accounts for a small piece of work that is no step, such as visiting a node.
    #[inline]
    pub fn tick(&self) -> Result<(), Limit> {
        self.ticks(1)
    }

    /// Accounts for `count` small pieces of work, and polls only if that is due.
    #[inline]
    pub fn ticks(&self, count: u32) -> Result<(), Limit> {
        let left = self.until_poll.get();
        self.until_poll.set(if count < left { left - count } else { POLL_EVERY });
        if count < left { Ok(()) } else { self.work(u64::from(POLL_EVERY - left) + u64::from(count)) }
    }

    /// Accounts for `units` of work, each worth one tick, and polls.
    pub fn work(&self, units: u64) -> Result<(), Limit> {
        self.work.set(self.work.get().saturating_add(units));
        self.poll()
    }

    /// Calls `watcher` at every poll, so that a side search can end an engine that does not know of it.
    pub fn watch_with(&self, watcher: impl FnMut(u64) -> Option<Limit> + Send + 'static) {
        self.watcher.replace(Some(Box::new(watcher)));
    }

    pub fn stop_watching(&self) {
        self.watcher.take();
    }

    pub fn work_done(&self) -> u64 {
        self.work.get()
    }

    /// States the bytes that the engine now holds outside the meter, such as its stack.
    #[inline]
    pub fn hold(&self, bytes: usize) {
        self.held.set(bytes as u64);
    }

    /// Checks time, memory and cancellation now.
    pub fn poll(&self) -> Result<(), Limit> {
        self.afford(0)?;
        if self.limits.cancel.as_ref().is_some_and(|cancel| cancel.is_triggered()) {
            return Err(Limit::Cancelled);
        }
        if self.limits.work.is_some_and(|most| self.work.get() > most) {
            return Err(Limit::Work);
        }
        let effort = self.work.get().saturating_add(self.steps());
        self.watcher.borrow_mut().as_mut().and_then(|watcher| watcher(effort)).map_or(Ok(()), Err)?;
        let elapsed = self.elapsed();
        if let Some(report) = &self.limits.progress
            && elapsed >= self.next_report.get()
        {
            self.next_report.set(elapsed + REPORT_EVERY);
            report(Progress { elapsed, steps: self.steps(), memory: self.memory() });
        }
        match self.limits.time {
            Some(time) if elapsed > time => Err(Limit::Time(time)),
            _ => Ok(()),
        }
    }

    /// Checks that `bytes` more would fit, before they are allocated.
    pub fn afford(&self, bytes: u64) -> Result<(), Limit> {
        let memory = self.note_peak();
        match self.limits.memory {
            Some(most) if memory.saturating_add(bytes) > most => Err(Limit::Memory(most)),
            _ => Ok(()),
        }
    }

    /// Counts the memory now in use towards the peak, and gives it.
    pub fn note_peak(&self) -> u64 {
        self.peak.set(self.peak_memory());
        self.memory()
    }

    /// Adds the time of some work to a phase.
    pub fn timed<T>(&self, phase: fn(&mut Phases) -> &mut Duration, work: impl FnOnce() -> T) -> T {
        let start = Instant::now();
        let done = work();
        let mut phases = self.phases.get();
        *phase(&mut phases) += start.elapsed();
        self.phases.set(phases);
        done
    }

    /// The time spent on compiling and collecting, or `None` for an engine that does neither.
    pub fn phases(&self) -> Option<Phases> {
        Some(self.phases.get()).filter(|phases| *phases != Phases::default())
    }

    pub fn limits(&self) -> &Limits {
        &self.limits
    }

    pub fn steps(&self) -> u64 {
        self.steps.get()
    }

    pub fn betas(&self) -> u64 {
        self.betas.get()
    }

    pub fn elapsed(&self) -> Duration {
        self.start.elapsed().saturating_sub(self.paused.get())
    }

    pub fn memory(&self) -> u64 {
        (meter::live() - self.metered_at_start.get()).max(0) as u64 + self.held.get()
    }

    pub fn peak_memory(&self) -> u64 {
        self.peak.get().max(self.memory())
    }
}

/// The budget of work that is done in pieces, at its caller's pace. What the caller does between two
/// pieces costs it neither time nor memory.
pub(crate) struct PausedBudget {
    budget: Budget,
    elapsed: Duration,
    metered: i64,
}

impl PausedBudget {
    pub fn new(budget: Budget) -> Self {
        PausedBudget { elapsed: budget.elapsed(), metered: meter::live(), budget }
    }

    pub fn resume<T>(&mut self, work: impl FnOnce(&Budget) -> T) -> T {
        let budget = &self.budget;
        budget.paused.set(budget.start.elapsed().saturating_sub(self.elapsed));
        // Memory that was freed during the pause may have been the work's own, so only growth is discounted.
        budget.metered_at_start.set(budget.metered_at_start.get() + (meter::live() - self.metered).max(0));
        let done = work(budget);
        (self.elapsed, self.metered) = (budget.elapsed(), meter::live());
        done
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::limits::{Cancel, Charge};

    #[test]
    fn exactly_the_stated_steps_are_allowed() {
        let budget = Budget::new(&Limits::none().max_steps(2));
        assert_eq!([budget.step(), budget.step(), budget.step()], [Ok(()), Ok(()), Err(Limit::Steps(2))]);
    }

    #[test]
    fn memory_is_what_is_metered_plus_what_is_held() {
        let budget = Budget::new(&Limits::none().max_memory(100));
        let charge = Charge::<60>::new();
        budget.hold(50);
        assert_eq!(budget.poll(), Err(Limit::Memory(100)));
        drop(charge);
        assert_eq!(budget.poll(), Ok(()));
        assert_eq!(budget.peak_memory(), 110);
    }

    #[test]
    fn a_pause_costs_nothing() {
        let allowed = Duration::from_millis(300);
        let mut paused = PausedBudget::new(Budget::new(&Limits::none().timeout(allowed).max_memory(100)));
        let _callers = Charge::<200>::new();
        std::thread::sleep(allowed + allowed / 10);
        assert_eq!(paused.resume(Budget::poll), Ok(()));
    }

    #[test]
    fn cancelling_stops_at_the_next_poll() {
        let cancel = Cancel::new();
        let budget = Budget::new(&Limits::none().cancel_with(cancel.clone()));
        cancel.trigger();
        assert_eq!(budget.poll(), Err(Limit::Cancelled));
    }
}
