//! Any engine, built in or made at run time, and the one way to run it.

use super::{Counts, Engine, Evaluation, Outcome, RunOptions, explain};
use crate::data::Answer;
use crate::fast::Tier;
use crate::hard;
use crate::limits::{Budget, Limits};
use crate::machine::Semantics;
use crate::stop::Stop;
use crate::strategy::derivation::Derivation;
use crate::strategy::{Stepper, Strategy};
use crate::syntax::{Code, Diagnostic, Remedy};
use crate::term::{Built, Term};
use std::fmt;
use std::sync::Arc;

/// Any engine: a built-in [`Engine`] or [`Strategy`], or a rule file. Cloning is cheap.
///
/// ```
/// use betamill::{Evaluator, Limits, Term, strategy::Strategy};
///
/// let by_value = Evaluator::from(Strategy::CBV);
/// let term: Term = r"(\x. x) y".parse()?;
/// assert_eq!(by_value.evaluate(&term, &Limits::default())?.result.to_string(), "y");
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone)]
pub struct Evaluator(Kind);

#[derive(Clone)]
pub(crate) enum Kind {
    Fast(Tier),
    Strategy(Strategy),
    Machine(Arc<dyn Semantics>),
}

impl Evaluator {
    /// The name that `--with` takes.
    pub fn name(&self) -> &str {
        match &self.0 {
            Kind::Fast(_) => "fast",
            Kind::Strategy(strategy) => strategy.name(),
            Kind::Machine(machine) => machine.name(),
        }
    }

    /// What it does, in a line.
    pub fn summary(&self) -> &str {
        match &self.0 {
            Kind::Fast(_) => "The normal form, lazily and in native code",
            Kind::Strategy(strategy) => strategy.summary(),
            Kind::Machine(machine) => machine.summary(),
        }
    }

    /// The strategy that it is, or whose results it is known to give.
    pub fn strategy(&self) -> Option<Strategy> {
        match &self.0 {
            Kind::Fast(_) => Some(Strategy::NORMAL),
            Kind::Strategy(strategy) => Some(*strategy),
            Kind::Machine(machine) => machine.strategy(),
        }
    }

    /// Runs the term to its result, in which definitions are unfolded. A limit on steps does not bind
    /// `fast`, which counts none. An answer that is no term gives [`Stop::Unsupported`]: see [`Evaluator::answer`].
    pub fn evaluate(&self, term: &Term, limits: &Limits) -> Result<Evaluation, Stop> {
        match self.run_within(term, limits)? {
            Evaluation { result: Answer::Term(result), counts } => Ok(Evaluation { result, counts }),
            _ => Err(Stop::Unsupported(format!(
                "the answer of {self} is no term; `Evaluator::answer` gives it"
            ))),
        }
    }

    pub(crate) fn run_within(&self, term: &Term, limits: &Limits) -> Result<Evaluation<Answer>, Stop> {
        let budget = Budget::new(limits);
        let Outcome { result, counts, .. } = self.run_plainly(term, RunOptions::default(), &budget);
        Ok(Evaluation { result: result?.unfolded(&budget)?, counts })
    }
}

impl Evaluator {
    pub(crate) const FAST: Evaluator = Evaluator(Kind::Fast(Tier::Auto));
    pub(crate) const NORMAL: Evaluator = Evaluator(Kind::Strategy(Strategy::NORMAL));

    pub(crate) fn new(kind: Kind) -> Evaluator {
        Evaluator(kind)
    }

    pub(crate) fn built_in() -> impl Iterator<Item = Evaluator> {
        Engine::all().map(Evaluator::from)
    }

    pub(crate) fn kind(&self) -> &Kind {
        &self.0
    }

    pub(crate) fn is_fast(&self) -> bool {
        matches!(self.0, Kind::Fast(_))
    }

    /// The strategy that it is itself.
    pub(crate) fn as_strategy(&self) -> Option<Strategy> {
        if let Kind::Strategy(strategy) = self.0 { Some(strategy) } else { None }
    }

    pub(crate) fn as_machine(&self) -> Option<&dyn Semantics> {
        if let Kind::Machine(machine) = &self.0 { Some(&**machine) } else { None }
    }

    pub(crate) fn has_primitives(&self) -> bool {
        self.as_machine().is_none_or(Semantics::has_primitives)
    }

    /// Refuses a term that this engine cannot run.
    pub(crate) fn admit(&self, term: &Term) -> Result<(), Stop> {
        if self.has_primitives() || !term.has_primitives() {
            return Ok(());
        }
        let able = Engine::all().filter(|other| Evaluator::from(*other).has_primitives());
        let able = able.map(Engine::name).collect::<Vec<_>>().join(", ");
        Err(Stop::Unsupported(format!(
            "{self} has no integers, Booleans, lists or fix; these have them: {able}"
        )))
    }

    /// Why it has no steps to show, if it has none.
    pub(crate) fn why_no_steps(&self) -> Option<Diagnostic> {
        match &self.0 {
            Kind::Fast(_) => Some(fast_has_no("steps to show")),
            Kind::Machine(machine) if !machine.has_steps() => {
                let why =
                    Diagnostic::error(Code::Usage, format!("{self} has big-step rules, and so no trace"));
                Some(why.advise("", Remedy::command("derive"), " shows its work"))
            }
            _ => None,
        }
    }

    /// Why it has no derivations to show, if it has none.
    pub(crate) fn why_no_derivations(&self) -> Option<Diagnostic> {
        match &self.0 {
            Kind::Fast(_) => Some(fast_has_no("derivation")),
            Kind::Machine(machine) if !machine.has_derivations() => {
                let machines = Evaluator::built_in()
                    .filter(|other| other.as_machine().is_some_and(Semantics::has_derivations));
                let mut others = machines.chain(self.strategy().map(Evaluator::from));
                let why =
                    Diagnostic::error(Code::Usage, format!("{self} takes small steps, which `trace` shows"));
                let why = why.advise("", Remedy::engine(others.next()?.name()), " has a derivation");
                Some(others.fold(why, |why, other| why.or(Remedy::engine(other.name()))))
            }
            _ => None,
        }
    }

    /// Why the engine never ends on this term, if a short run of its strategy shows that.
    pub(crate) fn prove_endless(&self, term: &Term, beside: &Budget) -> Option<Stop> {
        explain::prove_endless(self.strategy()?, term, beside)
    }

    /// Runs the term and, if there is no result, finds out what can be said about that.
    pub(crate) fn run(&self, term: &Term, options: RunOptions, budget: &Budget) -> Outcome {
        self.explain(term, self.run_plainly(term, options, budget), budget)
    }

    pub(crate) fn run_plainly(&self, term: &Term, options: RunOptions, budget: &Budget) -> Outcome {
        let prove_endless = || self.prove_endless(term, budget);
        match &self.0 {
            &Kind::Fast(tier) => {
                let tier = if tier == Tier::Auto { options.tier } else { tier };
                let RunOptions { eta, share, measure, threads, .. } = options;
                let request = hard::Request { tier, eta, share, measure, threads };
                let result = hard::normalize(term, request, &prove_endless, budget)
                    .map_err(|stop| explain::sharpen(stop, prove_endless));
                Outcome::new(
                    result.and_then(|result| options.finish(Answer::Term(result), budget)),
                    None,
                    budget,
                )
            }
            &Kind::Strategy(strategy) => {
                let mut stepper = Stepper::new(strategy, term);
                let result = stepper.run(budget).and_then(|result| match options.eta {
                    true => Ok(eta_steps(&result, budget)?),
                    false => Ok(result),
                });
                Outcome::of_strategy(result, || stepper.growth(budget), budget)
            }
            Kind::Machine(machine) => {
                // A machine's own state may never repeat, so its strategy is asked first.
                match self.admit(term).err().or_else(prove_endless) {
                    // Whoever set a number of steps gets them.
                    Some(Stop::Limit(_)) if budget.limits().steps.is_some() => {}
                    Some(stop) => return Outcome::new(Err(stop), None, budget),
                    None => {}
                }
                let result = machine
                    .run(term, budget)
                    .and_then(|result| options.finish(result.map(Built::Tree), budget));
                Outcome::new(result, Some(Counts::of(budget)), budget)
            }
        }
    }

    /// Runs the term, and records the derivation. With `reads_back`, judgements end in terms and not in a
    /// machine's values. That of `fast` is its strategy's.
    pub(crate) fn derive(&self, term: &Term, reads_back: bool, budget: &Budget) -> (Outcome, Derivation) {
        let mut derivation = Derivation::default();
        let outcome = match self.as_machine() {
            Some(machine) => {
                let result = machine.derive(term, reads_back, &mut derivation, budget);
                Outcome::new(result.map(|answer| answer.map(Built::Tree)), Some(Counts::of(budget)), budget)
            }
            None => {
                let mut stepper = Stepper::new(self.as_strategy().unwrap_or(Strategy::NORMAL), term);
                let result = stepper.derive(&mut derivation, budget);
                Outcome::of_strategy(result, || stepper.growth(budget), budget)
            }
        };
        (self.explain(term, outcome, budget), derivation)
    }
}

fn fast_has_no(what: &str) -> Diagnostic {
    let why = Diagnostic::error(Code::Usage, format!("`fast` has no {what}"));
    why.advise("", Remedy::engine(Strategy::NORMAL.name()), " reaches the same result")
}

/// A strategy counts its η steps, as its trace shows them. Each takes three nodes away.
fn eta_steps(term: &Term, budget: &Budget) -> Result<Term, Stop> {
    let unfolded = term.unfold_definitions(budget)?;
    let reduced = unfolded.eta_normal_form(budget)?;
    (0..(unfolded.size() - reduced.size()) / 3).try_for_each(|_| budget.step())?;
    Ok(reduced)
}

impl From<Strategy> for Evaluator {
    fn from(strategy: Strategy) -> Evaluator {
        Evaluator(Kind::Strategy(strategy))
    }
}

impl From<&Evaluator> for Evaluator {
    fn from(evaluator: &Evaluator) -> Evaluator {
        evaluator.clone()
    }
}

/// Built-in engines are told apart by name, so the tiers of `fast` are one. A rule file equals only its clones.
impl PartialEq for Evaluator {
    fn eq(&self, other: &Evaluator) -> bool {
        match (self.as_rule_machine(), other.as_rule_machine()) {
            (Some(own), Some(other)) => std::ptr::eq(own, other),
            (None, None) => self.name() == other.name(),
            _ => false,
        }
    }
}

impl fmt::Display for Evaluator {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(self.name())
    }
}

impl fmt::Debug for Evaluator {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(self.name())
    }
}
