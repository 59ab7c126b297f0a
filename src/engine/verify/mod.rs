//! Looks for a smallest closed term on which two engines differ.
//!
//! The search is bounded by work, so it goes the same way on every computer.

mod attempt;
#[cfg(test)]
mod planted;

use super::Evaluator;
use crate::generate::{Dice, Enumeration, Vocabulary, expanded, smaller_than};
use crate::limits::{Limit, Limits};
use crate::term::Term;
use attempt::{Trial, Verdict};

/// The sizes of random terms, which come round and round.
const RANDOM_SIZES: std::ops::Range<usize> = 6..36;
/// The steps that the search may take, for each term that it is asked to try.
const WORK_FOR_A_TERM: u64 = 1000;
const MOST_EXPANSIONS: usize = 4;
/// How many simpler terms are tried in place of one that shows a difference.
const MOST_SHRINKING: usize = 5000;

pub(crate) struct Search<'a> {
    pub engine: &'a Evaluator,
    pub reference: &'a Evaluator,
    /// How many terms to look at.
    pub terms: usize,
    pub seed: u64,
    /// For each run. Those that are not set get small defaults.
    pub limits: Limits,
}

#[derive(Default)]
pub(crate) struct Findings {
    /// The terms on which the two could be compared.
    pub tried: u64,
    pub skipped: u64,
    /// The further terms on which they were compared: β-expansions of those that were tried.
    pub disguised: u64,
    /// Every term of at most this size was looked at.
    pub size_exhausted: usize,
    pub difference: Option<Term>,
    /// The rules of a rule file that no term used, each with its place.
    pub never_fired: Vec<(String, String)>,
}

impl Search<'_> {
    /// Fails only if it is cancelled.
    pub fn run(&self) -> Result<Findings, Limit> {
        let (mut trial, mut findings) = (Trial::new(self), Findings::default());
        let (whole, pure) = (self.vocabulary(), Vocabulary::default());
        // There are far fewer pure terms, so they reach the sizes where scope goes wrong. Between two built-in
        // engines, they also make the plainer example.
        let orders = match self.engine.rule_file() {
            _ if whole == pure => vec![&pure],
            Some(_) => vec![&whole, &pure],
            None => vec![&pure, &whole],
        };
        let random = self.terms / 3;
        for vocabulary in &orders {
            let mut small = Enumeration::new(vocabulary);
            let terms = small.by_ref().map(|(_, term)| term);
            findings.look_at(terms, (self.terms - random) / orders.len(), &mut trial)?;
            if **vocabulary == whole {
                findings.size_exhausted = small.size_completed();
            }
        }
        let mut dice = Dice::new(self.seed);
        findings.look_at(
            RANDOM_SIZES.cycle().map(|size| whole.sample(size, &mut dice)),
            random,
            &mut trial,
        )?;
        // Small terms seldom leave anything in an environment, so a rule that takes the wrong one gets by on them.
        let (mut variants, originals) = (Findings::default(), std::mem::take(&mut trial.answered));
        let disguise = || {
            let original = dice.pick(&originals)?.clone();
            Some((0..=dice.below(MOST_EXPANSIONS)).fold(original, |term, _| expanded(&term, &mut dice)))
        };
        variants.look_at(
            std::iter::from_fn(disguise).take_while(|_| findings.difference.is_none()),
            random,
            &mut trial,
        )?;
        findings.disguised = variants.tried;
        match findings.difference.take().or(variants.difference) {
            Some(term) => findings.difference = Some(shrink(term, &mut trial)?),
            None => findings.never_fired = trial.never_fired(),
        }
        Ok(findings)
    }

    /// What the engine's rules mention, or else the reference's. A form is of use only if both have it.
    fn vocabulary(&self) -> Vocabulary {
        let [own, other] =
            [self.engine, self.reference].map(|engine| Some(engine.rule_file()?.core().vocabulary()));
        let shared =
            other.as_ref().map(|other| other.forms.clone()).filter(|_| own.is_some()).unwrap_or_default();
        match own.or(other) {
            _ if ![self.engine, self.reference].iter().all(|engine| engine.abilities().has_primitives) => {
                Vocabulary::default()
            }
            Some(mut vocabulary) => {
                vocabulary.forms.retain(|form| shared.contains(form));
                vocabulary
            }
            None => Vocabulary::with_primitives(),
        }
    }
}

impl Findings {
    /// Takes so many terms, unless a difference is known or their share of the work is done.
    fn look_at(
        &mut self,
        mut terms: impl Iterator<Item = Term>,
        count: usize,
        trial: &mut Trial,
    ) -> Result<(), Limit> {
        let most_work = trial.work.saturating_add(WORK_FOR_A_TERM.saturating_mul(count as u64));
        for _ in 0..count {
            let is_over = self.difference.is_some() || trial.work > most_work;
            let Some(term) = (!is_over).then(|| terms.next()).flatten() else { break };
            let verdict = trial.judge(&term)?;
            *if verdict == Verdict::Skipped { &mut self.skipped } else { &mut self.tried } += 1;
            self.difference = (verdict == Verdict::Differ).then_some(term);
        }
        Ok(())
    }
}

/// Simplifies a term for as long as the engines still differ on it.
fn shrink(mut term: Term, trial: &mut Trial) -> Result<Term, Limit> {
    let mut candidates = smaller_than(&term).into_iter();
    for _ in 0..MOST_SHRINKING {
        let Some(simpler) = candidates.next() else { break };
        if trial.judge(&simpler)? == Verdict::Differ {
            candidates = smaller_than(&simpler).into_iter();
            term = simpler;
        }
    }
    Ok(term)
}
