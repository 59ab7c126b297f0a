//! What `eval` can give for a result that has no end: its top, or a certificate that there is none.

use crate::commands::{CommandContext, Exit, certificate, usage};
use crate::data::Answer;
use crate::engine::{Evaluator, Outcome, count, remark};
use crate::hard::{self, Claim};
use crate::render::Format;
use crate::render::summary::Summary;
use crate::stop::Stop;
use crate::strategy::Strategy;
use crate::syntax::{Code, Diagnostic, Notation, Remedy, Statement};
use crate::term::Built;
use serde::Serialize;
use std::io;

#[derive(Serialize)]
struct TreeReport {
    /// How many parts are `?`.
    unknown: usize,
}

/// Points to the Böhm tree, if the result grows for ever. A term that only loops has nothing to show.
pub(super) fn offer_tree(summary: &mut Summary) {
    if summary.is_endless()
        && matches!(summary.result, Err(Stop::Limit(_)))
        && let Some(last) = summary.remarks.pop()
    {
        summary.remarks.push(last.advise("", Remedy::option("depth", "5"), " shows how the result starts"));
    }
}

pub(super) fn trees(statements: &[Statement], depth: u32, cx: &mut CommandContext) -> io::Result<Exit> {
    let settings = cx.settings;
    let is_unwritable =
        matches!(settings.print, Notation::Blc | Notation::Blc8) || settings.print.unit().is_some();
    let has_engine = settings.engine.as_ref().is_some_and(|engine| *engine != Evaluator::FAST);
    if has_engine || settings.eta || settings.format == Format::Proof || is_unwritable {
        let why = "the top of a result comes from β-steps at the head, and has parts left out, \
                   so it takes no engine, η, proof, length or binary notation";
        return cx.refuse(usage(why));
    }
    cx.note_if_steps_are_bounded()?;
    cx.each(statements, |cx, statement| {
        cx.head("The top of the result", None, statement)?;
        let budget = cx.budget();
        let tree = match hard::bohm_tree(&statement.term, depth, &budget) {
            Ok(tree) => tree,
            Err(stop) => return cx.give_up(statement, stop, &budget),
        };
        let summary =
            cx.summarize(Outcome::new(Ok(Answer::Term(Built::Tree(tree.term))), None, &budget), &budget);
        if settings.format != Format::Json {
            summary.write_result(cx.style().stands_alone().then_some("Result"), cx.style(), cx.out)?;
        }
        let exit = cx.conclude_with(statement, summary, &TreeReport { unknown: tree.unknown })?;
        if tree.unknown == 0 {
            return Ok(exit);
        }
        if settings.format != Format::Json {
            let parts = count(tree.unknown as u64, "part");
            let why = format!(
                "`?` marks {parts} for which no head normal form was found, and no proof that there is none"
            );
            cx.note_on(statement, remark(why), Vec::new())?;
        }
        Ok(exit.max(Exit::NoResult))
    })
}

/// Writes a certificate for each term, that it lacks the form of the engine's results.
pub(super) fn certificates(statements: &[Statement], cx: &mut CommandContext) -> io::Result<Exit> {
    let strategy = cx.settings.engine.as_ref().map_or(Some(Strategy::NORMAL), Evaluator::strategy);
    let Some(lacks) = strategy.map(Claim::form_of).filter(|_| !cx.settings.eta) else {
        return cx.refuse(usage("a certificate speaks of β-reduction, so it takes no rule file and no η"));
    };
    cx.each(statements, |cx, statement| {
        let budget = cx.budget();
        let proof = hard::certify(&statement.term, lacks, hard::most_fuel_for_a_proof(&budget), &budget);
        let why = match proof.map(|proof| certificate::line(&statement.term, lacks, proof, &budget)) {
            Some(Some(line)) => return writeln!(cx.out, "{line}").map(|()| Exit::Done),
            Some(None) => "the term is too large to write out".into(),
            None => format!("no proof was found that the term has no {}", lacks.name()),
        };
        let why = Diagnostic::error(Code::Limit, format!("no certificate: {why}"));
        let why = why.advise("", Remedy::command("trace"), " writes the steps of a run as a proof");
        cx.note_on(statement, why, Vec::new()).map(|()| Exit::NoResult)
    })
}
