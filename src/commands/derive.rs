//! `betamill derive`

use super::command::View;
use super::{CommandContext, Exit, Subject, proof, usage};
use crate::engine::{Evaluator, remark};
use crate::render::states::Names;
use crate::render::terms::Printer;
use crate::render::{self, Format, report_formats};
use crate::rules::GivenState;
use crate::syntax::{Diagnostic, Remedy, Statement};
use serde::Serialize;
use serde_json::value::RawValue;
use std::io;
use std::sync::Arc;

const DEFAULT_STEPS: u64 = 1000;
/// A derivation repeats the work on values, so it can be huge even in a few steps.
const DEFAULT_MEMORY: u64 = 64 << 20;
/// Of a run with no result, so many judgements show where it was going.
const LONGEST_UNFINISHED: usize = 200;

#[derive(Clone, Default)]
pub(crate) struct Derive {
    pub full: bool,
}

impl View for Derive {
    const FORMATS: &[Format] = report_formats!(Html, Svg, Proof);

    fn run(&self, statements: &[Statement], cx: &mut CommandContext) -> io::Result<Exit> {
        let engine = cx.engine_with_steps();
        match objection(&engine, cx) {
            Some(why) => cx.refuse(why),
            None if cx.settings.format == Format::Proof => proof::tables(&engine, false, statements, cx),
            None => cx.each_apart(statements, |cx, statement| self.show(&engine, statement, cx)),
        }
    }

    fn run_from(&self, state: &Arc<GivenState>, cx: &mut CommandContext) -> io::Result<Exit> {
        let engine = cx.engine_with_steps();
        match objection(&engine, cx) {
            Some(why) => cx.refuse(why),
            None if cx.settings.format == Format::Proof => cx.refuse(proof::why_not_from_a_state()),
            None => self.show(&engine, state, cx),
        }
    }
}

fn objection(engine: &Evaluator, cx: &CommandContext) -> Option<Diagnostic> {
    let why =
        usage("a derivation has no rule for η").advise("", Remedy::command("trace"), " shows the η steps");
    cx.settings.eta.then_some(why).or_else(|| engine.why_no_derivations())
}

impl Derive {
    /// Ends a term with its derivation, or with the part so far and the reason why it goes no further.
    fn show(&self, engine: &Evaluator, statement: &dyn Subject, cx: &mut CommandContext) -> io::Result<Exit> {
        cx.head("Derivation", Some(engine), statement)?;
        let fresh_budget =
            || cx.budget_within(|limits| limits.max_steps(DEFAULT_STEPS).max_memory(DEFAULT_MEMORY));
        let (is_json, mut budget) = (cx.settings.format == Format::Json, fresh_budget());
        let (outcome, mut derivation) = engine.derive(statement.input(), is_json, &budget);
        let shows_result = derivation.is_by_steps && cx.settings.format != Format::Svg;
        let mut summary =
            if shows_result { cx.summarize(outcome, &budget) } else { cx.summarize_shown(outcome, &budget) };
        if summary.result.is_err() {
            if derivation.judgements().is_empty() || cx.is_cancelled() {
                return cx.conclude_shown(statement, summary);
            }
            if !self.full && derivation.judgements().len() > LONGEST_UNFINISHED {
                derivation.truncate(LONGEST_UNFINISHED);
                let cut = remark(format!("only the first {LONGEST_UNFINISHED} judgements are shown"));
                summary.remarks.push(cut.advise("", Remedy::switch("full"), " shows all so far"));
            }
            // The run may have used up its own.
            budget = fresh_budget();
        }
        let printer = Printer { style: cx.style(), budget: &budget, full: self.full };
        match render::derivation::render(&derivation, printer) {
            Ok(trees) if is_json => {
                let trees = Some(RawValue::from_string(trees)?);
                let abbreviations = Names::of(&derivation.abbreviations);
                let (derivation, derivations) =
                    if derivation.is_by_steps { (None, trees) } else { (trees, None) };
                return cx.conclude_with(
                    statement,
                    summary,
                    &DerivationReport { abbreviations, derivation, derivations },
                );
            }
            Ok(trees) => cx.out.write_all(trees.as_bytes())?,
            Err(unprintable) => summary.fail(unprintable.into()),
        }
        if !shows_result {
            return cx.conclude_shown(statement, summary);
        }
        if cx.settings.format == Format::Text && !derivation.judgements().is_empty() {
            writeln!(cx.out)?;
        }
        cx.conclude_figure(statement, summary)
    }
}

/// What JSON has besides the closing line's keys. Trees are written ahead, since serialising one would recurse as
/// deep as it is.
#[derive(Serialize)]
struct DerivationReport {
    #[serde(rename = "where", skip_serializing_if = "Option::is_none")]
    abbreviations: Option<Names>,
    #[serde(skip_serializing_if = "Option::is_none")]
    derivation: Option<Box<RawValue>>,
    /// Of a small-step relation, the tree of each step.
    #[serde(skip_serializing_if = "Option::is_none")]
    derivations: Option<Box<RawValue>>,
}
