//! `betamill trace`, which also shows the way that a user went in the REPL or on the page.

use super::command::View;
use super::{CommandContext, Exit, Subject, proof, usage};
use crate::data::{Answer, Data};
use crate::engine::{Evaluator, Outcome, count};
use crate::limits::{Budget, Limit};
use crate::render::states::Table;
use crate::render::terms::Printer;
use crate::render::trace::TraceWriter;
use crate::render::{Format, report_formats, rules};
use crate::rules::{GivenState, Input};
use crate::session::{Route, Session, Transition};
use crate::stop::Stop;
use crate::strategy::Step;
use crate::syntax::{Bound, Code, Diagnostic, Notation, Remedy, Statement, Unprintable};
use crate::term::{Built, Term};
use std::io;
use std::sync::Arc;

/// Where a trace is cut, unless the user sets a number of steps.
pub(crate) const DEFAULT_STEPS: u64 = 1000;
const DEFAULT_STATES_IN_JSON: u64 = 100_000;

#[derive(Clone, Default)]
pub(crate) struct Trace {
    /// Show each step of a strategy as its context and its redex.
    pub context: bool,
    /// Write out a strategy's terms at any length.
    pub full: bool,
    pub route: Route,
}

impl View for Trace {
    const FORMATS: &[Format] = report_formats!(Html, Proof);

    fn run(&self, statements: &[Statement], cx: &mut CommandContext) -> io::Result<Exit> {
        match cx.settings.format {
            Format::Proof => proof::of_traces(self, &cx.engine_with_steps(), statements, cx),
            _ => self.show_all(statements, cx),
        }
    }

    fn run_from(&self, state: &Arc<GivenState>, cx: &mut CommandContext) -> io::Result<Exit> {
        match cx.settings.format {
            Format::Proof => cx.refuse(proof::why_not_from_a_state()),
            _ => self.show_all(std::slice::from_ref(state), cx),
        }
    }
}

impl Trace {
    fn show_all(&self, statements: &[impl Subject], cx: &mut CommandContext) -> io::Result<Exit> {
        let engine = cx.engine_with_steps();
        if let Some(why) = engine.why_no_steps() {
            return cx.refuse(why);
        }
        cx.each_apart(statements, |cx, statement| {
            cx.head("Trace", Some(&engine), statement)?;
            let started = self
                .start(&engine, statement.input(), cx)
                .and_then(|(mut session, budget)| Ok((session.is_at_a_term(&budget)?, session, budget)));
            match started {
                Ok((true, session, budget)) => self.show_terms(session, statement, &budget, cx),
                Ok(_) if self.context || self.full => cx.refuse(usage(
                    "`context` and `full` are options for strategies; a machine has its own table",
                )),
                Ok((_, session, budget)) => show_states(session, statement, &budget, cx),
                Err(stop) => cx.give_up(statement, stop, &cx.budget()),
            }
        })
    }

    /// A session at its first frame, and a budget for as much of it as is worth showing.
    pub(super) fn start(
        &self,
        engine: &Evaluator,
        input: Input,
        cx: &CommandContext,
    ) -> Result<(Session, Budget), Stop> {
        let session =
            Session::new(engine, input, cx.settings.run_options(), cx.settings.print, &cx.budget())?;
        let session = session.along(self.route.clone());
        let steps = match session.steps_worth_showing() {
            _ if self.route.last_frame.is_some() => u64::MAX,
            Some(enough) => enough,
            None if session.term().is_none() && cx.settings.format == Format::Json => DEFAULT_STATES_IN_JSON,
            None => DEFAULT_STEPS,
        };
        Ok((session, cx.budget_of_steps(steps)))
    }

    /// Writes each step as soon as it is taken.
    fn show_terms(
        &self,
        mut session: Session,
        statement: &dyn Subject,
        budget: &Budget,
        cx: &mut CommandContext,
    ) -> io::Result<Exit> {
        let printer = Printer { style: cx.style(), budget, full: self.full };
        let mut writer = TraceWriter::new(printer, self.context);
        let mut last = Answer::Data(Data::omitted());
        let mut piece = session.whole(budget).map_err(Unprintable::from).and_then(|first| {
            last = first;
            match &last {
                Answer::Term(term) => opening(statement, term, &mut writer, printer).map(Some),
                data => writer.start(data).map(Some),
            }
        });
        while let Ok(Some(text)) = &piece {
            cx.out.write_all(text.as_bytes())?;
            cx.out.flush()?;
            piece = next_piece(&mut session, &mut writer, &mut last, budget);
        }
        if let Err(unprintable) = piece {
            session.abandon(unprintable.into());
        }
        let outcome = conclusion(&mut session, budget);
        // A rule file's `final` may make another answer of the last state.
        let is_result_shown = session.strategy().is_some() || outcome.as_ref().is_some_and(|outcome| {
            matches!(&outcome.result, Ok(Answer::Term(Built::Tree(result))) if last.as_term() == Some(result))
        });
        let mut summary = outcome.map(|outcome| match is_result_shown {
            true => cx.summarize_shown(outcome, budget),
            false => cx.summarize(outcome, budget),
        });
        let readings = summary
            .as_ref()
            .filter(|summary| is_result_shown && summary.result.is_ok())
            .map(|summary| &summary.readings[..]);
        match writer.end(&last, readings.is_some(), readings.unwrap_or_default()) {
            Ok(text) => cx.out.write_all(text.as_bytes())?,
            Err(unprintable) => {
                cx.out.write_all(writer.closing().as_bytes())?;
                match &mut summary {
                    Some(summary) => summary.fail(unprintable.into()),
                    None => return cx.give_up(statement, unprintable.into(), budget),
                }
            }
        }
        let Some(summary) = summary else { return Ok(Exit::Done) };
        let is_told = matches!(cx.settings.format, Format::Text | Format::Html) || cx.style().stands_alone();
        if summary.result.is_ok() && is_told {
            let line = format!(
                "{} after {} ({} β)",
                session.reached(),
                count(budget.steps(), "step"),
                budget.betas()
            );
            let line = if cx.settings.format == Format::Text {
                line + "\n"
            } else {
                rules::paragraph(&line, cx.style())
            };
            cx.out.write_all(line.as_bytes())?;
        }
        if is_result_shown {
            cx.conclude_shown(statement, summary)
        } else {
            cx.conclude_figure(statement, summary)
        }
    }
}

/// Takes a step from the frame `last`, which becomes the new one.
fn next_piece(
    session: &mut Session,
    writer: &mut TraceWriter,
    last: &mut Answer,
    budget: &Budget,
) -> Result<Option<String>, Unprintable> {
    let Some(transition) = session.step(budget).cloned() else { return Ok(None) };
    let before = std::mem::replace(last, session.whole(budget)?);
    match &transition {
        Transition::Contraction { step, .. } => writer.step(step).map(Some),
        Transition::Machine(fired) => writer.rewrite(&before, fired, last).map(Some),
    }
}

/// What comes before the engine's steps, which is mostly nothing but may be the input's substitutions.
fn opening(
    statement: &dyn Subject,
    first: &Term,
    writer: &mut TraceWriter,
    printer: Printer,
) -> Result<String, Unprintable> {
    const MOST_SHOWN: usize = 100;
    let has_names =
        matches!(printer.style.term_notation(), Notation::Named | Notation::Bracketed | Notation::Latex);
    let (mut steps, mut term) = (
        Vec::new(),
        statement.written().cloned().filter(|_| has_names && statement.input().term() == Some(first)),
    );
    while let Some(step) =
        term.as_ref().map(|term| Step::substituting(term, printer.budget)).transpose()?.flatten()
    {
        term = Some(step.after.clone()).filter(|_| steps.len() < MOST_SHOWN);
        steps.push(step);
    }
    // If there are too many to show them all, none is.
    if term.as_ref() != Some(first) {
        steps.clear();
    }
    let mut text = writer.start(&Answer::Term(steps.first().map_or(first, Step::before).clone()))?;
    for step in &steps {
        printer.budget.step()?;
        text += &writer.step(step)?;
    }
    Ok(text)
}

fn show_states(
    mut session: Session,
    statement: &dyn Subject,
    budget: &Budget,
    cx: &mut CommandContext,
) -> io::Result<Exit> {
    let mut table = Table::new(cx.style());
    loop {
        match session.state(budget) {
            Ok(Some(state)) => table.add(budget.steps(), session.fired(), state, cx.out)?,
            Ok(None) => {}
            Err(limit) => session.abandon(limit.into()),
        }
        if session.step(budget).is_none() {
            break;
        }
    }
    table.flush(cx.out)?;
    match conclusion(&mut session, budget) {
        Some(outcome) => cx.conclude_figure(statement, cx.summarize(outcome, budget)),
        None => Ok(Exit::Done),
    }
}

/// How the run ended, with a remark if only the trace did. A route that stops short has no ending.
fn conclusion(session: &mut Session, budget: &Budget) -> Option<Outcome> {
    let is_cut = matches!(session.ending()?, Err(Stop::Limit(Limit::Steps(_))));
    let mut outcome = session.outcome(budget)?;
    let cut = Diagnostic::note(Code::Limit, "the trace is cut here");
    let cut = match outcome.result {
        Err(Stop::Loops(_)) => cut.advise("", Remedy::Raise(Bound::Steps), " shows more of it"),
        _ if session.steps_worth_showing().is_some() => cut,
        _ => cut.advise("", Remedy::command("eval"), " runs on without showing the steps"),
    };
    if is_cut {
        outcome.remarks.insert(0, cut);
    }
    Some(outcome)
}
