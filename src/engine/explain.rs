//! Says why there is no result, from short bounded runs of a strategy and the proofs of [`hard`].

use super::{EngineKind, Evaluator, Outcome};
use crate::certificate::{Argument, Lacks};
use crate::hard::{self, Claim};
use crate::limits::{Budget, Limit};
use crate::rules::Input;
use crate::stop::Stop;
use crate::strategy::{Growth, Stepper, Strategy};
use crate::syntax::{Code, Diagnostic, Remedy};
use crate::term::{Built, Term, Unit};
use dashu_int::UBig;
use dashu_int::ops::BitTest;

/// What a probe may spend.
struct Effort {
    steps: u64,
    memory: u64,
    work: u64,
}

/// Beside a run that may well have a result.
const GLANCE: Effort = Effort { steps: 10_000, memory: 2 << 20, work: 50_000 };
/// After a run that had none.
const STUDY: Effort = Effort { steps: 500_000, memory: 32 << 20, work: 2_000_000 };

/// So many transitions of a machine count as one step of a strategy, which takes far longer.
const TRANSITIONS_FOR_A_STEP: u64 = 32;

struct Probe {
    /// `None` if there is a result.
    stop: Option<Stop>,
    growth: Growth,
}

impl Probe {
    fn run(strategy: Strategy, term: &Term, effort: Effort, beside: &Budget) -> Probe {
        let limits = beside.limits().aside(effort.work).max_steps(effort.steps).cap_memory(effort.memory);
        let (budget, mut stepper) = (Budget::new(&limits), Stepper::new(strategy, term));
        Probe { stop: stepper.run(&budget).err(), growth: stepper.growth(&budget) }
    }

    /// Spends more only if a glance decides nothing.
    fn study(strategy: Strategy, term: &Term, beside: &Budget) -> Probe {
        let glance = Probe::run(strategy, term, GLANCE, beside);
        let is_open = matches!(glance.stop, Some(Stop::Limit(_))) && glance.proof().is_none();
        if is_open { Probe::run(strategy, term, STUDY, beside) } else { glance }
    }

    fn proof(&self) -> Option<Stop> {
        match &self.stop {
            Some(Stop::Loops(_)) => self.stop.clone(),
            _ => self.growth.endless_every.map(|_| Limit::Endless.into()),
        }
    }
}

/// A proof that the strategy never ends, and so no engine that agrees with it, if one is found quickly.
pub(super) fn prove_endless(strategy: Strategy, term: &Term, beside: &Budget) -> Option<Stop> {
    Probe::run(strategy, term, GLANCE, beside).proof()
}

/// A repetition with its period, in place of a limit or of a repetition without one.
pub(super) fn sharpen(stop: Stop, proof: impl FnOnce() -> Option<Stop>) -> Stop {
    match stop {
        Stop::Limit(Limit::Cancelled | Limit::Endless) | Stop::Stuck(_) | Stop::Unsupported(_) => stop,
        _ => proof().filter(|proof| matches!(proof, Stop::Loops(_))).unwrap_or(stop),
    }
}

impl Evaluator {
    /// The strategy whose run on the input says how this engine's goes, and the term.
    fn model<'a>(&self, input: &'a Input) -> Option<(Strategy, &'a Term)> {
        self.strategy().zip(input.term()).filter(|(_, term)| self.follows_its_strategy_on(term))
    }

    /// Lets a proof that there is no end stop a strategy or a machine. Whoever set a number of steps gets them.
    pub(super) fn watch_for_no_end(&self, input: &Input, budget: &Budget) {
        if !matches!(self.0, EngineKind::Fast(_))
            && budget.limits().steps.is_none()
            && let Some((strategy, term)) = self.strategy().zip(input.term())
            && let Some(claim) = Claim::against(strategy, term)
        {
            let patience = if self.as_strategy().is_some() { 1 } else { TRANSITIONS_FOR_A_STEP };
            // Asking a machine means reading its rule file, so that waits until there is a proof.
            let engine = self.clone();
            hard::watch_for_no_end(
                term,
                claim,
                patience,
                move |term| engine.follows_its_strategy_on(term),
                budget,
            );
        }
    }

    /// Adds remarks to an outcome that is a limit or a loop, and turns a limit into a loop that it can prove.
    pub(crate) fn explain(&self, input: &Input, mut outcome: Outcome, budget: &Budget) -> Outcome {
        if matches!(
            outcome.result,
            Ok(_) | Err(Stop::Limit(Limit::Cancelled) | Stop::Stuck(_) | Stop::Unsupported(_))
        ) {
            return outcome;
        }
        let Some((strategy, term)) = self.model(input) else { return outcome };
        let mut is_worth_trying_normal = strategy != Strategy::NORMAL;
        match (&self.0, &outcome.result) {
            (EngineKind::Strategy(_), Err(Stop::Limit(Limit::Steps(_) | Limit::Memory(_)))) => {
                is_worth_trying_normal = true
            }
            (EngineKind::Strategy(_), _) => {}
            (_, &Err(Stop::Limit(limit))) => {
                let probe = Probe::study(strategy, term, budget);
                match probe.stop {
                    Some(proof @ Stop::Loops(_)) => outcome.result = Err(proof),
                    Some(Stop::Limit(_)) => {
                        let limit = match probe.growth.endless_every {
                            Some(_) => unless_of_steps(limit, Limit::Endless),
                            None => limit,
                        };
                        outcome.result = Err(limit.into());
                        outcome.remarks.push(growth(&format!("under {strategy:?}, "), probe.growth, limit));
                    }
                    Some(stop) => {
                        outcome.remarks.push(remark(format!("under {strategy:?}, the term is {stop}")))
                    }
                    None => {
                        outcome.remarks.push(finds_result(strategy, probe.growth.last.step));
                        is_worth_trying_normal = false;
                    }
                }
            }
            _ => {}
        }
        if let Err(Stop::Limit(limit)) = outcome.result
            && let Some(claim) = Claim::against(strategy, term)
            && !outcome.remarks.iter().any(is_proof)
            && let Some(proof) = hard::prove(term, claim, hard::most_fuel_for_a_proof(budget))
        {
            outcome.result = Err(unless_of_steps(limit, Limit::NoNormalForm).into());
            outcome.remarks.insert(0, argument(&proof, claim.lacks));
            return outcome;
        }
        if is_worth_trying_normal
            && let Probe { stop: None, growth } = Probe::study(Strategy::NORMAL, term, budget)
        {
            outcome.remarks.push(finds_result(Strategy::NORMAL, growth.last.step));
        }
        outcome
    }
}

/// A proof takes the place of the limit, but whoever set a number of steps is told that they were taken.
fn unless_of_steps(reached: Limit, proved: Limit) -> Limit {
    if matches!(reached, Limit::Steps(_) | Limit::Endless) { reached } else { proved }
}

/// Whether the remark shows that the run would never have ended.
pub(crate) fn is_proof(remark: &Diagnostic) -> bool {
    remark.code() == Code::Loops
}

fn argument(proof: &Argument, lacks: Lacks) -> Diagnostic {
    let form = lacks.name();
    let words = match proof {
        Argument::Kinds(rows) => format!(
            "to see why, sort all arguments into kinds, by the part of the term that they are copies of; however long \
             the run, only {} different tasks can then come up, and following up every one of them never gives a {form}",
            rows.len()
        ),
        Argument::Recurrence(recurrence) => format!(
            "to see why, reduce some arguments early; a part that a {form} needs then reduces, in {}, to a term that \
             needs the same part again",
            count(recurrence.cycle.len() as u64, "step")
        ),
    };
    Diagnostic::note(Code::Loops, words)
}

/// What a result is that could not be written out.
pub(crate) fn describe_unwritten(result: &Built, budget: &Budget) -> Option<Diagnostic> {
    const LONGEST_SHOWN: usize = 1000;
    let Built::Compressed(compressed) = result else { return None };
    let in_words = |number: &UBig| match number.bit_len() {
        ..=LONGEST_SHOWN => number.to_string(),
        bits => format!("a number of {bits} binary digits"),
    };
    let what = match compressed.church_numeral() {
        Some(n) => format!("the normal form is the Church numeral for {}", in_words(n)),
        None => {
            format!("the size of the normal form is {}", in_words(&result.length(Unit::Nodes, budget).ok()??))
        }
    };
    Some(remark(what).advise("", Remedy::option("print", "shared"), " writes it in short"))
}

/// An observation on a run.
pub(crate) fn remark(message: impl Into<String>) -> Diagnostic {
    Diagnostic::note(Code::Remark, message)
}

fn finds_result(strategy: Strategy, steps: u64) -> Diagnostic {
    let name = if strategy == Strategy::NORMAL { "normal order" } else { strategy.name() };
    remark(format!("{name} does find a result, in {}", count(steps, "step")))
        .with_remedy(Remedy::engine(strategy.name()))
}

/// Whether the term was growing when the run stopped at `limit`, after the words of `lead`.
pub(super) fn growth(lead: &str, growth: Growth, limit: Limit) -> Diagnostic {
    let code = if growth.endless_every.is_some() { Code::Loops } else { Code::Remark };
    Diagnostic::note(code, format!("{lead}{}", growth_in_words(growth, limit)))
}

fn growth_in_words(Growth { earlier, last, endless_every }: Growth, limit: Limit) -> String {
    let sizes = format!(
        "{} at step {}, {} at step {}",
        nodes(earlier.size),
        earlier.step,
        nodes(last.size),
        last.step
    );
    // Over a long run, even a steady computation varies in size from step to step.
    let steady = earlier.size.saturating_add(if last.step < 100 { 0 } else { earlier.size / 4 + 32 });
    let proof = match endless_every {
        None if last.step == earlier.step && last.size == earlier.size => {
            return format!("the term has {}", nodes(last.size));
        }
        None if last.size == u64::MAX || last.size > steady => {
            return format!("the term was growing: {sizes}");
        }
        None if last.size > earlier.size => return format!("the term was not growing much: {sizes}"),
        None => return format!("the term was not growing: {sizes}"),
        Some(0) => "a definition unfolds to a larger term that needs it again".into(),
        Some(1) => "at every step, the same work comes up again inside a larger term".into(),
        Some(period) => format!("every {period} steps, the same work comes up again inside a larger term"),
    };
    if limit == Limit::Endless { proof } else { format!("the term was growing, and will for ever: {proof}") }
}

/// Such as `1 step` and `2 steps`.
pub(crate) fn count(number: u64, noun: &str) -> String {
    format!("{number} {noun}{}", if number == 1 { "" } else { "s" })
}

/// A term's size, in words.
pub(crate) fn nodes(size: u64) -> String {
    if size == u64::MAX { "over 10^19 nodes".into() } else { count(size, "node") }
}
