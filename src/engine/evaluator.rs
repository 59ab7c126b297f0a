//! Any engine, built in or made at run time, and the one way to run it.

use super::{Counts, Engine, Evaluation, Outcome, RunOptions, explain};
use crate::data::Answer;
use crate::fast::Tier;
use crate::hard;
use crate::limits::{Budget, Limits};
use crate::machine::BuiltInMachine;
use crate::rules::{Input, RuleSet, Stepping};
use crate::stop::Stop;
use crate::strategy::{Stepper, Strategy};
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
pub struct Evaluator(pub(super) EngineKind);

#[derive(Clone)]
pub(super) enum EngineKind {
    Fast(Tier),
    Strategy(Strategy),
    Machine(&'static BuiltInMachine),
    Rules(Arc<RuleSet>),
}

impl Evaluator {
    /// The name that `--with` takes.
    pub fn name(&self) -> &str {
        match &self.0 {
            EngineKind::Fast(_) => "fast",
            EngineKind::Strategy(strategy) => strategy.name(),
            EngineKind::Machine(machine) => machine.name,
            EngineKind::Rules(rules) => rules.name(),
        }
    }

    /// What it does, in a line.
    pub fn summary(&self) -> &str {
        match &self.0 {
            EngineKind::Fast(_) => "The normal form, lazily and in native code",
            EngineKind::Strategy(strategy) => strategy.summary(),
            EngineKind::Machine(machine) => machine.summary,
            EngineKind::Rules(rules) => &rules.items.summary,
        }
    }

    /// The strategy that it is, or whose results it is known to give.
    pub fn strategy(&self) -> Option<Strategy> {
        match &self.0 {
            EngineKind::Fast(_) => Some(Strategy::NORMAL),
            EngineKind::Strategy(strategy) => Some(*strategy),
            EngineKind::Machine(machine) => Some(machine.strategy()),
            // `agrees with` is a claim, and no proof.
            EngineKind::Rules(_) => None,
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
    pub(crate) const FAST: Evaluator = Evaluator(EngineKind::Fast(Tier::Auto));
    pub(crate) const NORMAL: Evaluator = Evaluator(EngineKind::Strategy(Strategy::NORMAL));

    pub(crate) fn built_in() -> impl Iterator<Item = Evaluator> {
        Engine::all().map(Evaluator::from)
    }

    /// The strategy that it is itself.
    pub(crate) fn as_strategy(&self) -> Option<Strategy> {
        if let EngineKind::Strategy(strategy) = self.0 { Some(strategy) } else { None }
    }

    /// The term that an engine with no rule file runs.
    pub(crate) fn term_of<'a>(&self, input: &'a Input) -> Result<&'a Term, Stop> {
        input
            .term()
            .ok_or_else(|| Stop::Unsupported(format!("{self} starts from a term, and not from a state")))
    }

    /// Whether what is proved of its strategy's run on this term holds of its own.
    pub(super) fn follows_its_strategy_on(&self, term: &Term) -> bool {
        if let EngineKind::Machine(machine) = self.0 { machine.follows_its_strategy_on(term) } else { true }
    }

    /// Why the engine never ends on this term, if a short run of its strategy shows that.
    pub(crate) fn prove_endless(&self, term: &Term, beside: &Budget) -> Option<Stop> {
        explain::prove_endless(self.strategy()?, term, beside).filter(|_| self.follows_its_strategy_on(term))
    }

    /// Runs the input and, if there is no result, finds out what can be said about that.
    pub(crate) fn run(&self, input: impl Into<Input>, options: RunOptions, budget: &Budget) -> Outcome {
        let input = input.into();
        self.explain(&input, self.run_plainly(input.clone(), options, budget), budget)
    }

    pub(crate) fn run_plainly(
        &self,
        input: impl Into<Input>,
        options: RunOptions,
        budget: &Budget,
    ) -> Outcome {
        let input = input.into();
        let prove_endless = || self.prove_endless(input.term()?, budget);
        let counted = |result: Result<Answer, Stop>| {
            let result = result.and_then(|result| options.finish(result.map(Built::Tree), budget));
            Outcome::new(result, Some(Counts::of(budget)), budget)
        };
        self.watch_for_no_end(&input, budget);
        let outcome = match (&self.0, self.term_of(&input)) {
            (EngineKind::Rules(rules), _) => {
                counted(Stepping::untraced(rules, &input, budget).and_then(|mut run| run.run(budget)))
            }
            (_, Err(stop)) => Outcome::new(Err(stop), None, budget),
            (&EngineKind::Fast(tier), Ok(term)) => {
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
            (&EngineKind::Strategy(strategy), Ok(term)) => {
                let mut stepper = Stepper::new(strategy, term);
                let result = stepper.run(budget).and_then(|result| match options.eta {
                    true => Ok(eta_steps(&result, budget)?),
                    false => Ok(result),
                });
                Outcome::of_strategy(result, || stepper.growth(budget), budget)
            }
            (EngineKind::Machine(machine), Ok(term)) => {
                // A machine's own state may never repeat, so its strategy is asked first.
                match self.admit(term).err().or_else(prove_endless) {
                    // Whoever set a number of steps gets them.
                    Some(Stop::Limit(_)) if budget.limits().steps.is_some() => {}
                    Some(stop) => return Outcome::new(Err(stop), None, budget),
                    None => {}
                }
                counted(machine.evaluate(term, budget).map(Answer::Term))
            }
        };
        budget.stop_watching();
        outcome
    }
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
        Evaluator(EngineKind::Strategy(strategy))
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
        match (self.rule_file(), other.rule_file()) {
            (Some(own), Some(other)) => Arc::ptr_eq(own, other),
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
