//! What an evaluation may spend, and the one budget that counts it.

mod budget;
mod clock;
mod meter;
mod phases;

pub(crate) use budget::{Budget, PausedBudget};
pub(crate) use meter::{Charge, SizedCharge};
pub(crate) use phases::Phases;

use std::fmt;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::time::Duration;

/// Bounds on one evaluation. The default is 60 seconds and 4 GiB, with any number of steps.
#[derive(Clone)]
pub struct Limits {
    pub(crate) steps: Option<u64>,
    pub(crate) time: Option<Duration>,
    pub(crate) memory: Option<u64>,
    /// In the units of [`Budget::work`].
    pub(crate) work: Option<u64>,
    pub(crate) cancel: Option<Cancel>,
    pub(crate) progress: Option<Arc<dyn Fn(Progress) + Send + Sync>>,
}

impl Limits {
    /// No bound at all: a term with no result may run until the machine's memory is gone.
    pub fn none() -> Self {
        Limits { steps: None, time: None, memory: None, work: None, cancel: None, progress: None }
    }

    /// Allows exactly this many steps.
    pub fn max_steps(self, steps: u64) -> Self {
        Limits { steps: Some(steps), ..self }
    }

    /// Allows this much time on the wall clock.
    pub fn timeout(self, time: Duration) -> Self {
        Limits { time: Some(time), ..self }
    }

    /// Allows this many bytes for heap, stack and result together.
    pub fn max_memory(self, bytes: u64) -> Self {
        Limits { memory: Some(bytes), ..self }
    }

    /// Stops the evaluation when `cancel` is triggered.
    pub fn cancel_with(self, cancel: Cancel) -> Self {
        Limits { cancel: Some(cancel), ..self }
    }

    /// Allows this much counted work. Unlike time, that is the same on every machine and under any load.
    pub(crate) fn max_work(self, units: u64) -> Self {
        Limits { work: Some(units), ..self }
    }

    /// The limits of a side search. It is bounded by `work` and never by time, so it finds the same on every run.
    pub(crate) fn aside(&self, work: u64) -> Self {
        Limits { memory: self.memory, cancel: self.cancel.clone(), ..Limits::none().max_work(work) }
    }

    /// Lowers the limit on memory to `bytes`, unless it is lower already.
    pub(crate) fn cap_memory(self, bytes: u64) -> Self {
        Limits { memory: Some(self.memory.map_or(bytes, |most| most.min(bytes))), ..self }
    }

    /// Calls `report` a few times a second once an evaluation has run for a second.
    #[cfg(feature = "cli")]
    pub(crate) fn on_progress(self, report: impl Fn(Progress) + Send + Sync + 'static) -> Self {
        Limits { progress: Some(Arc::new(report)), ..self }
    }
}

impl Default for Limits {
    fn default() -> Self {
        Limits::none().timeout(Duration::from_secs(60)).max_memory(4 << 30)
    }
}

impl fmt::Debug for Limits {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Limits")
            .field("steps", &self.steps)
            .field("time", &self.time)
            .field("memory", &self.memory)
            .finish_non_exhaustive()
    }
}

/// The limit that an evaluation ran into.
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum Limit {
    /// It needed more than this many steps.
    #[error("the limit of {0} steps was reached")]
    Steps(u64),
    /// It needed more than this much time.
    #[error("the time limit of {} s was reached", .0.as_secs_f64())]
    Time(Duration),
    /// It needed more than this many bytes.
    #[error("the memory limit of {} was reached", Bytes(*.0))]
    Memory(u64),
    /// The system, or the engine's address space, had no more memory to give.
    #[error("no more memory could be had")]
    OutOfMemory,
    /// The term provably grows for ever, so the run was ended before it filled the memory.
    #[error("the term grows for ever, so no limit would be enough")]
    Endless,
    /// It was stopped through [`Cancel`].
    #[error("the evaluation was interrupted")]
    Cancelled,
    /// The term provably has no normal form, though it was not seen to repeat or to grow for ever.
    #[error("the term has no normal form, so no limit would be enough")]
    NoNormalForm,
    /// The result was found, but written out it would fit in no computer.
    #[error("the result is too large to write out")]
    TooLarge,
    /// It needed more work than grading allows.
    #[error("the limit on work was reached")]
    Work,
}

impl Limit {
    pub(crate) fn refuse_beyond_any_memory(nodes: u64) -> Result<(), Limit> {
        if nodes >> 44 == 0 { Ok(()) } else { Err(Limit::TooLarge) }
    }
}

/// A switch that stops evaluations from another thread. Clones share one state.
#[derive(Clone, Debug, Default)]
pub struct Cancel(Arc<AtomicBool>);

impl Cancel {
    /// A switch that is not yet triggered.
    pub fn new() -> Self {
        Self::default()
    }

    /// Stops every evaluation that was given this switch.
    pub fn trigger(&self) {
        self.0.store(true, Ordering::Relaxed);
    }

    #[cfg(feature = "cli")]
    pub(crate) fn reset(&self) {
        self.0.store(false, Ordering::Relaxed);
    }

    pub(crate) fn is_triggered(&self) -> bool {
        self.0.load(Ordering::Relaxed)
    }
}

/// How far a running evaluation has come.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Progress {
    pub elapsed: Duration,
    pub steps: u64,
    pub memory: u64,
}

impl fmt::Display for Progress {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let steps = if self.steps > 0 { format!("{} steps, ", self.steps) } else { String::new() };
        write!(f, "{:.0} s, {steps}{}", self.elapsed.as_secs_f64(), Bytes(self.memory))
    }
}

/// A number of bytes, shown as `--max-memory` takes it.
pub(crate) struct Bytes(pub u64);

impl fmt::Display for Bytes {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match [(30, 'G'), (20, 'M'), (10, 'K')].into_iter().find(|(bits, _)| self.0 >> bits > 0) {
            Some((bits, unit)) => {
                let tenths = (self.0 as f64 / (1u64 << bits) as f64 * 10.0).round();
                write!(f, "{}{unit}", tenths / 10.0)
            }
            None => write!(f, "{} bytes", self.0),
        }
    }
}
