//! Decides whether one step holds. A search that is cut short is an error, and never a yes or a no.

use super::arrow::StepKind;
use super::names;
use super::reach::Search;
use crate::fast::Tier;
use crate::hard;
use crate::limits::{Budget, Limit};
use crate::stop::Stop;
use crate::strategy::{Form, Rule, Stepper, Strategy};
use crate::term::Term;

/// The contractions after which a first, cheap attempt gives way to `fast`.
const FIRST_ATTEMPT: u64 = 1000;
/// The work that `fast` may spend on finding a difference between terms that it may never finish with.
const GLANCE: u64 = 800_000;

/// How closely a written term must match what the step gives.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Likeness {
    /// Binders keep their names, but for those that would capture.
    Exact,
    Alpha,
    /// Up to α, with definitions written out.
    Unfolded,
    /// Up to α with definitions written out, and the redex may be hidden inside a definition.
    Loose,
}

#[derive(Clone, Copy)]
pub(super) struct Claim<'a> {
    pub kind: StepKind,
    pub from: &'a Term,
    pub to: &'a Term,
    pub likeness: Likeness,
    pub tier: Tier,
}

impl Claim<'_> {
    pub fn holds(self, budget: &Budget) -> Result<bool, Stop> {
        budget.poll()?;
        if self.kind == StepKind::Alpha {
            return Ok(self.from == self.to);
        }
        if self.kind == StepKind::Beta && matches!(self.likeness, Likeness::Exact | Likeness::Alpha) {
            return Ok(self.by_one_redex(budget, |redex, _| contraction(redex))?);
        }
        let (from, to) = (&self.from.unfold_definitions(budget)?, &self.to.unfold_definitions(budget)?);
        let unfolded = Claim { from, to, ..self };
        Ok(match self.kind {
            StepKind::Alpha | StepKind::Definitions => unfolded.is_written_as(from, budget)?,
            StepKind::Beta if self.likeness == Likeness::Loose => {
                unfolded.by_one_redex(budget, |redex, _| contraction(redex))?
            }
            // The redex must be in sight in the term as it is written.
            StepKind::Beta => unfolded.by_one_redex(budget, |redex, position| {
                contraction(redex).and_then(|_| contraction(self.from.subterm(position)?))
            })?,
            StepKind::Eta => {
                unfolded.by_one_redex(budget, |redex, _| redex.eta_operator().map(|_| Rule::Eta))?
            }
            StepKind::Step(strategy) => match next_redex(strategy, from, budget)? {
                Some((position, rule)) => {
                    budget.step()?;
                    unfolded.is_written_as(&from.contract_at(&position, rule, budget)?, budget)?
                }
                None => false,
            },
            StepKind::Steps(strategy) => unfolded.by_steps(strategy, budget)?,
            StepKind::Reduces => unfolded.by_any_steps(budget)?,
            StepKind::Normalizes => unfolded.by_normalizing(budget)?,
        })
    }

    fn is_written_as(self, result: &Term, budget: &Budget) -> Result<bool, Limit> {
        Ok(result == self.to
            && (self.likeness != Likeness::Exact
                || names::needless_renaming(result, self.to, budget)?.is_none()))
    }

    fn by_one_redex(
        self,
        budget: &Budget,
        rule_at: impl Fn(&Term, &[u8]) -> Option<Rule>,
    ) -> Result<bool, Limit> {
        budget.step()?;
        let gives_it = |position: &[u8], redex: &Term, written: &Term| {
            budget.tick()?;
            let Some(rule) = rule_at(redex, position) else { return Ok(false) };
            budget.poll()?;
            let contractum = rule.contract(redex, budget)?;
            Ok(contractum == *written
                && self.is_written_as(&self.from.with_subterm(position, contractum), budget)?)
        };
        if self.from == self.to {
            // Only a redex that gives itself will do, and it may be anywhere.
            let mut parts =
                self.from.search(|part| !part.is_inert(), |part, at, _| Some(gives_it(at, part, part)));
            return parts.find(|found| *found != Ok(false)).unwrap_or(Ok(false));
        }
        // The redex holds every difference, so it lies on the way down to where the differences part.
        let (mut from, mut to, mut position) = (self.from, self.to, Vec::new());
        while !gives_it(&position, from, to)? {
            let parts = from.node().children().zip(to.node().children()).zip(0..);
            let mut differing = parts.filter(|(((a, _), (b, _)), _)| a != b);
            match (from.node().same_constructor(to.node()), differing.next(), differing.next()) {
                (true, Some((((a, _), (b, _)), at)), None) => {
                    (from, to) = (a, b);
                    position.push(at);
                }
                _ => return Ok(false),
            }
        }
        Ok(true)
    }

    fn by_steps(self, strategy: Strategy, budget: &Budget) -> Result<bool, Stop> {
        if self.from == self.to {
            return Ok(true);
        }
        if strategy == Strategy::NORMAL && self.to.is_in(Form::Normal) && !self.to.has_stuck_part() {
            return self.by_normalizing(budget);
        }
        let mut stepper = Stepper::new(strategy, self.from);
        // If the target is a result, the strategy can reach it only as its last term.
        if let Ok(None) = Stepper::new(strategy, self.to).seek(budget) {
            return Ok(unless_stuck(stepper.run(budget))?.is_some_and(|result| result == *self.to));
        }
        while let Some(rule) = unless_stuck(stepper.seek(budget))?.flatten() {
            // Building the whole term takes as long as the redex lies deep.
            budget.work(stepper.position().len() as u64)?;
            let outcome = stepper.contract(rule, budget);
            match outcome {
                Ok(()) | Err(Stop::Loops(_) | Stop::Limit(Limit::Endless)) if stepper.term() == *self.to => {
                    return Ok(true);
                }
                // A term that grows for ever may still grow into the one that is written.
                Ok(()) | Err(Stop::Limit(Limit::Endless)) => {}
                Err(stop) => return Err(stop),
            }
        }
        Ok(false)
    }

    fn by_any_steps(self, budget: &Budget) -> Result<bool, Stop> {
        let mut search = Search::new(self.from, self.to, budget);
        if let Some(answer) = search.attempt(FIRST_ATTEMPT)? {
            return Ok(answer);
        }
        if self.to.is_in(Form::Normal) && !self.to.has_stuck_part() {
            return self.by_normalizing(budget);
        }
        // A reduct is equal to its term.
        Ok(!self.differs_at_a_glance(budget) && search.finish()?)
    }

    fn differs_at_a_glance(self, beside: &Budget) -> bool {
        let budget = Budget::new(&beside.limits().aside(GLANCE));
        self.differs(&budget) == Ok(true)
    }

    fn differs(self, budget: &Budget) -> Result<bool, Stop> {
        Ok(hard::unaided_difference([self.from, self.to], false, self.tier, budget)?.is_some())
    }

    fn by_normalizing(self, budget: &Budget) -> Result<bool, Stop> {
        match (self.to.is_in(Form::Normal), endlessness(self.from, budget)) {
            (false, None) => Ok(false),
            // `fast` is lazy, so it may see a difference before it comes to the part that never ends.
            (true, Some(_)) if self.differs_at_a_glance(budget) => Ok(false),
            (_, Some(proof)) => Err(proof),
            (true, None) => Ok(unless_stuck(self.differs(budget))? == Some(false)),
        }
    }
}

/// The rule that contracts this very term, if it is a redex and no mere name.
pub(super) fn contraction(term: &Term) -> Option<Rule> {
    Rule::of(term).filter(|rule| *rule != Rule::Unfold)
}

/// The redex that the strategy takes first, in a term without definitions.
pub(super) fn next_redex(
    strategy: Strategy,
    term: &Term,
    budget: &Budget,
) -> Result<Option<(Vec<u8>, Rule)>, Stop> {
    let mut stepper = Stepper::new(strategy, term);
    Ok(unless_stuck(stepper.seek(budget))?.flatten().map(|rule| (stepper.position(), rule)))
}

fn unless_stuck<T>(outcome: Result<T, Stop>) -> Result<Option<T>, Stop> {
    match outcome {
        Err(Stop::Stuck(_)) => Ok(None),
        outcome => outcome.map(Some),
    }
}

/// A proof that the term has no normal form, if a short run of normal order gives one.
fn endlessness(term: &Term, beside: &Budget) -> Option<Stop> {
    let limits = beside.limits().aside(GLANCE / 10).max_steps(FIRST_ATTEMPT);
    let (budget, mut stepper) = (Budget::new(&limits), Stepper::new(Strategy::NORMAL, term));
    match stepper.run(&budget) {
        Err(proof @ Stop::Loops(_)) => Some(proof),
        _ => stepper.growth(&budget).endless_every.map(|_| Limit::Endless.into()),
    }
}
