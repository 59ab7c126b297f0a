//! A rule file that is being edited: what is wrong with it, and whether it agrees with another engine.

use super::diagnostic::Diagnostic;
use super::response::{Counterexample, Response};
use super::{Answer, catalogue, text};
use crate::engine::verify::Search;
use crate::engine::{Evaluator, RunOptions};
use crate::limits::{Budget, Limits};
use crate::render::annotated::Units;
use crate::stop::Stop;
use crate::syntax::{NoImports, Source, SyntaxError};
use crate::term::Term;

/// The name of an engine whose rules came with the request.
const NAME: &str = "your-rules";
const TERMS_TRIED: usize = 1500;
/// Enough for any run that the search saw the end of.
const STEPS_OF_A_COUNTEREXAMPLE: u64 = 5000;

pub(super) fn engine(rules: &str) -> Result<Evaluator, SyntaxError> {
    Evaluator::read_rules(Source::new(NAME, rules), &mut NoImports)
}

pub(super) fn read(source: &Source) -> Answer {
    let engine = engine(&source.text).map_err(|error| text::unreadable(&error, source))?;
    let units = Units::of(&source.text);
    let warnings = engine.warnings().iter();
    let remarks = warnings.map(|warning| Diagnostic::new(warning, &units)).collect();
    Ok(Response::Rules { engine: Box::new(catalogue::offer(&engine)), remarks })
}

pub(super) fn verify(engine: &Evaluator, against: &str, limits: &Limits) -> Answer {
    let reference = &Evaluator::resolve(against, &mut NoImports).map_err(Response::refused)?;
    // A limit here is for each term. The search bounds its own work.
    let each = Limits { time: None, memory: None, ..limits.clone() };
    let search = Search { engine, reference, terms: TERMS_TRIED, seed: 0, limits: each };
    let findings = search.run().map_err(Stop::from)?;
    let counterexample = findings.difference.map(|term| Counterexample {
        outcomes: [engine, reference].map(|engine| outcome(engine, &term, limits)),
        term: term.to_string(),
    });
    Ok(Response::Verified {
        tried: findings.tried,
        skipped: findings.skipped,
        never_fired: findings.never_fired.into_iter().map(|(name, _)| name).collect(),
        counterexample,
    })
}

fn outcome(engine: &Evaluator, term: &Term, limits: &Limits) -> String {
    let limits = limits.clone().max_steps(STEPS_OF_A_COUNTEREXAMPLE);
    let budget = Budget::new(&limits);
    let result = engine.run_plainly(term, RunOptions::default(), &budget).result;
    match result.and_then(|answer| Ok(answer.unfolded(&budget)?)) {
        Ok(answer) => answer.to_string(),
        Err(stop) => stop.to_string().lines().next().unwrap_or_default().into(),
    }
}
