//! What an engine can do, and the words for refusing what it cannot.

use super::{Engine, EngineKind, Evaluator};
use crate::stop::Stop;
use crate::strategy::Strategy;
use crate::syntax::{Code, Diagnostic, Remedy};
use crate::term::Term;

/// Code outside this module asks this record, and never what kind of engine it has.
#[derive(Clone, Copy)]
pub(crate) struct Abilities {
    pub family: Family,
    /// Whether it counts steps, so that a limit on them binds it.
    pub counts_steps: bool,
    /// Whether it can be run one step at a time.
    pub has_steps: bool,
    /// Whether it goes from state to state by rules, and so can start from a given state.
    pub has_states: bool,
    pub has_derivations: bool,
    pub has_graph: bool,
    /// Whether it compiles terms to code that can be shown.
    pub has_code: bool,
    /// A rule file counts as having them, since it is for its `start` to refuse a term.
    pub has_primitives: bool,
}

/// How `engines` lists an engine.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Family {
    Compiler,
    Strategy,
    Machine,
    Rules,
}

impl Family {
    pub fn name(self) -> &'static str {
        ["compiler", "strategy", "machine", "rules"][self as usize]
    }
}

const OF_A_STRATEGY: Abilities = Abilities {
    family: Family::Strategy,
    counts_steps: true,
    has_steps: true,
    has_states: false,
    has_derivations: true,
    has_graph: true,
    has_code: false,
    has_primitives: true,
};

impl Evaluator {
    pub(crate) fn abilities(&self) -> Abilities {
        match &self.0 {
            EngineKind::Fast(_) => Abilities {
                family: Family::Compiler,
                counts_steps: false,
                has_steps: false,
                has_derivations: false,
                has_graph: false,
                ..OF_A_STRATEGY
            },
            EngineKind::Strategy(_) => OF_A_STRATEGY,
            EngineKind::Machine(machine) => Abilities {
                family: Family::Machine,
                has_states: true,
                has_derivations: machine.is_big_step(),
                has_graph: false,
                has_code: machine.has_code(),
                has_primitives: machine.has_primitives,
                ..OF_A_STRATEGY
            },
            EngineKind::Rules(rules) => Abilities {
                family: Family::Rules,
                has_steps: !rules.is_big_step(),
                has_states: true,
                has_graph: !rules.is_big_step(),
                ..OF_A_STRATEGY
            },
        }
    }

    /// Refuses a term that this engine cannot run.
    pub(crate) fn admit(&self, term: &Term) -> Result<(), Stop> {
        if self.abilities().has_primitives || !term.has_primitives() {
            return Ok(());
        }
        let able = Engine::all().filter(|other| Evaluator::from(*other).abilities().has_primitives);
        let able = able.map(Engine::name).collect::<Vec<_>>().join(", ");
        Err(Stop::Unsupported(format!(
            "{self} has no integers, Booleans, lists or fix; these have them: {able}"
        )))
    }

    /// Why it has no steps to show, if it has none.
    pub(crate) fn why_no_steps(&self) -> Option<Diagnostic> {
        let why = || match self.0 {
            EngineKind::Fast(_) => fast_has_no("steps to show"),
            _ => Diagnostic::error(Code::Usage, format!("{self} has big-step rules, and so no trace"))
                .advise("", Remedy::command("derive"), " shows its work"),
        };
        (!self.abilities().has_steps).then(why)
    }

    /// Why it has no derivations to show, if it has none.
    pub(crate) fn why_no_derivations(&self) -> Option<Diagnostic> {
        let why = || match self.0 {
            EngineKind::Machine(machine) => {
                Diagnostic::error(Code::Usage, format!("{self} takes small steps, which `trace` shows"))
                    .advise("", Remedy::engine("closure"), " has a derivation")
                    .or(Remedy::engine(machine.strategy().name()))
            }
            _ => fast_has_no("derivation"),
        };
        (!self.abilities().has_derivations).then(why)
    }

    /// Why it has no graph, if it has none.
    pub(crate) fn why_no_graph(&self) -> Option<Diagnostic> {
        let why = || {
            Diagnostic::error(
                Code::Usage,
                format!("`{self}` is no strategy or rule file, so it has no graph"),
            )
            .advise("", Remedy::command("engines"), " lists them")
        };
        match self.0 {
            EngineKind::Rules(_) => self.why_no_steps(),
            _ => (!self.abilities().has_graph).then(why),
        }
    }
}

fn fast_has_no(what: &str) -> Diagnostic {
    let why = Diagnostic::error(Code::Usage, format!("`fast` has no {what}"));
    why.advise("", Remedy::engine(Strategy::NORMAL.name()), " reaches the same result")
}
