//! The one list of engines, and the one way to run any of them.

use crate::fast::{self, Tier};
use crate::limits::{Budget, Limits};
use crate::stop::Stop;
use crate::term::{Built, Term};
use std::time::Duration;

/// A strategy, an abstract machine, or `fast`. Get one by parsing its name.
#[derive(Clone, Copy)]
pub struct Engine(pub(crate) Kind);

#[derive(Clone, Copy)]
pub(crate) enum Kind {
    Fast,
}

impl Engine {
    /// The lazy normaliser that compiles to native code.
    pub const FAST: Engine = Engine(Kind::Fast);

    /// Every engine.
    pub fn all() -> impl Iterator<Item = Engine> {
        [Engine::FAST].into_iter()
    }

    /// The name that `--with` takes.
    pub fn name(self) -> &'static str {
        match self.0 {
            Kind::Fast => "fast",
        }
    }

    pub(crate) fn run(self, term: &Term, options: RunOptions, budget: &Budget) -> Outcome {
        let result = match self.0 {
            Kind::Fast => {
                let options = fast::Options { tier: options.tier, share: options.share, when_slow: None };
                fast::normalize(term, options, budget)
            }
        };
        Outcome::new(result, None, budget)
    }
}

/// A name that is no engine's.
#[derive(Clone, Debug, thiserror::Error)]
#[error("there is no engine `{0}`; `betamill engines` lists them")]
pub struct UnknownEngine(String);

impl std::str::FromStr for Engine {
    type Err = UnknownEngine;

    fn from_str(name: &str) -> Result<Engine, UnknownEngine> {
        Engine::all().find(|engine| engine.name() == name).ok_or_else(|| UnknownEngine(name.into()))
    }
}

#[derive(Clone, Copy, Default)]
pub(crate) struct RunOptions {
    pub tier: Tier,
    pub eta: bool,
    /// The result will be printed with its repeated parts named.
    pub share: bool,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Counts {
    pub beta: u64,
    pub steps: u64,
}

impl Counts {
    pub fn of(budget: &Budget) -> Counts {
        Counts { beta: budget.betas(), steps: budget.steps() }
    }
}

/// How a run ended, and what it cost.
pub(crate) struct Outcome {
    pub result: Result<Built, Stop>,
    /// `fast` does not count.
    pub counts: Option<Counts>,
    /// Sentences that explain why there is no result.
    pub remarks: Vec<String>,
    pub time: Duration,
    pub memory: u64,
}

impl Outcome {
    pub fn new(result: Result<Built, Stop>, counts: Option<Counts>, budget: &Budget) -> Outcome {
        Outcome { result, counts, remarks: Vec::new(), time: budget.elapsed(), memory: budget.peak_memory() }
    }
}

impl Term {
    /// The normal form, from the engine `fast`.
    pub fn normalize(&self, limits: &Limits) -> Result<Term, Stop> {
        let budget = Budget::new(limits);
        Ok(Engine::FAST.run(self, RunOptions::default(), &budget).result?.to_term(&budget)?)
    }
}
