//! The one list of built-in engines.

use super::{EngineKind, Evaluation, Evaluator};
use crate::course_names::is_name_of;
use crate::fast::Tier;
use crate::limits::Limits;
use crate::machine;
use crate::rules::library;
use crate::stop::Stop;
use crate::strategy::Strategy;
use crate::syntax::nearest;
use crate::term::Term;
use std::fmt;

/// A strategy, an abstract machine, or `fast`. Get one by parsing its name.
///
/// ```
/// use betamill::{Engine, Limits, Term};
///
/// let term: Term = r"(\x. x * x) (1 + 2)".parse()?;
/// let by_name = "cbn".parse::<Engine>()?.evaluate(&term, &Limits::default())?;
/// assert_eq!(by_name.result, Term::integer(9));
/// assert_eq!(by_name.counts.map(|counts| (counts.beta, counts.steps)), Some((1, 4)));
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone, Copy)]
pub struct Engine(BuiltIn);

#[derive(Clone, Copy)]
enum BuiltIn {
    Fast(Tier),
    Strategy(Strategy),
    Machine(&'static machine::BuiltInMachine),
}

impl Engine {
    /// The lazy normaliser that compiles to native code.
    pub const FAST: Engine = Engine::fast(Tier::Auto);

    /// The engine `fast`, on this tier.
    pub const fn fast(tier: Tier) -> Engine {
        Engine(BuiltIn::Fast(tier))
    }

    /// Every engine.
    pub fn all() -> impl Iterator<Item = Engine> {
        let machines = machine::ALL.iter().map(|machine| Engine(BuiltIn::Machine(machine)));
        [Engine::FAST].into_iter().chain(Strategy::all().map(Engine::from)).chain(machines)
    }

    /// The name that `--with` takes.
    pub fn name(self) -> &'static str {
        match self.0 {
            BuiltIn::Fast(_) => "fast",
            BuiltIn::Strategy(strategy) => strategy.name(),
            BuiltIn::Machine(machine) => machine.name,
        }
    }

    /// The strategy that it is, or whose results it gives.
    pub fn strategy(self) -> Strategy {
        Evaluator::from(self).strategy().expect("every built-in engine has a strategy")
    }

    /// Runs the term to its result, in which definitions are unfolded. A limit on steps does not bind
    /// `fast`, which counts none.
    pub fn evaluate(self, term: &Term, limits: &Limits) -> Result<Evaluation, Stop> {
        Evaluator::from(self).evaluate(term, limits)
    }
}

impl From<Strategy> for Engine {
    fn from(strategy: Strategy) -> Engine {
        Engine(BuiltIn::Strategy(strategy))
    }
}

impl From<Engine> for Evaluator {
    fn from(engine: Engine) -> Evaluator {
        Evaluator(match engine.0 {
            BuiltIn::Fast(tier) => EngineKind::Fast(tier),
            BuiltIn::Strategy(strategy) => EngineKind::Strategy(strategy),
            BuiltIn::Machine(machine) => EngineKind::Machine(machine),
        })
    }
}

/// The tiers of `fast` are one engine.
impl PartialEq for Engine {
    fn eq(&self, other: &Engine) -> bool {
        self.name() == other.name()
    }
}

impl Eq for Engine {}

impl fmt::Display for Engine {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(self.name())
    }
}

impl fmt::Debug for Engine {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(self.name())
    }
}

/// A name that is no engine's.
#[derive(Clone, Debug, thiserror::Error)]
#[error("there is no engine `{0}`; {hint}`betamill engines` lists them", hint = suggestion(&self.0))]
pub struct UnknownEngine(String);

impl UnknownEngine {
    /// The name that was asked for.
    pub fn name(&self) -> &str {
        &self.0
    }

    /// The engine that it may be a slip for.
    pub fn nearest(&self) -> Option<Engine> {
        nearest(&self.0, Engine::all().map(Engine::name))?.parse().ok()
    }
}

fn suggestion(name: &str) -> String {
    let near = nearest(name, Engine::all().map(Engine::name).chain(library::shipped()));
    near.map_or_else(String::new, |near| format!("did you mean `{near}`? "))
}

impl std::str::FromStr for Engine {
    type Err = UnknownEngine;

    fn from_str(name: &str) -> Result<Engine, UnknownEngine> {
        Engine::all().find(|engine| is_name_of(engine.name(), name)).ok_or_else(|| UnknownEngine(name.into()))
    }
}

/// Finds a built-in engine by its name.
impl std::str::FromStr for Evaluator {
    type Err = UnknownEngine;

    fn from_str(name: &str) -> Result<Evaluator, UnknownEngine> {
        name.parse::<Engine>().map(Evaluator::from)
    }
}
