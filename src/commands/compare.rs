//! `betamill compare`

use super::command::View;
use super::{CommandContext, Exit};
use crate::data::Answer;
use crate::engine::Evaluator;
use crate::limits::Limit;
use crate::render::summary::{ClosingLine, Cost, Summary};
use crate::render::table::{Cell, Table};
use crate::render::terms::Printer;
use crate::render::{Format, Style, report_formats};
use crate::stop::{Repetition, Stop};
use crate::strategy::{Form, Strategy};
use crate::syntax::diagnostic::Wording;
use crate::syntax::{Remedy, Statement};
use crate::term::Term;
use serde::Serialize;
use std::io;
use std::time::Duration;

/// The limits for each engine. They are low, since there are many engines.
const DEFAULT_TIME: Duration = Duration::from_secs(1);
const DEFAULT_MEMORY: u64 = 512 << 20;

#[derive(Clone, Default)]
pub(crate) struct Compare {
    pub engines: Vec<Evaluator>,
    pub full: bool,
}

struct Run {
    engine: Evaluator,
    summary: Summary,
    /// The result if it is a term, and the strongest form that it is in.
    reached: Option<(Term, Option<Form>)>,
}

#[derive(Serialize)]
struct Comparison<'a> {
    status: &'static str,
    engines: Vec<Row<'a>>,
}

#[derive(Serialize)]
struct Row<'a> {
    engine: &'a str,
    form: Option<&'static str>,
    #[serde(flatten)]
    closing: ClosingLine<'a>,
}

impl View for Compare {
    const FORMATS: &[Format] = report_formats!();

    fn run(&self, statements: &[Statement], cx: &mut CommandContext) -> io::Result<Exit> {
        let chosen: Vec<Evaluator> = cx.settings.engine.iter().chain(&self.engines).cloned().collect();
        let engines = if chosen.is_empty() { Evaluator::built_in().collect() } else { chosen };
        if engines.iter().any(|engine| !engine.abilities().counts_steps) {
            cx.note_if_steps_are_bounded()?;
        }
        cx.each_apart(statements, |cx, statement| {
            cx.head("Engines compared", None, statement)?;
            let engines = engines.iter().take_while(|_| !cx.is_cancelled());
            let runs: Vec<Run> =
                engines.map(|engine| self.run_one(engine.clone(), &statement.term, cx)).collect();
            // Showing that some engines find no result is the command's purpose, so it fails only if all do.
            let stops: Option<Vec<Stop>> = runs.iter().map(|run| run.summary.result.clone().err()).collect();
            let worst = match cx.is_cancelled() {
                true => Some(Limit::Cancelled.into()),
                false => stops.and_then(|stops| stops.into_iter().max_by_key(|stop| Exit::from(stop))),
            };
            let (style, status) = (cx.style(), worst.as_ref().map_or("done", Stop::status));
            match style.format {
                Format::Json => cx.write_json(&Comparison {
                    status,
                    engines: runs.iter().map(|run| run.row(style)).collect(),
                })?,
                _ => cx.write_text(|style| table(&runs, &statement.term, style.wording).render(style))?,
            }
            Ok(worst.as_ref().map_or(Exit::Done, Exit::from))
        })
    }
}

impl Compare {
    fn run_one(&self, engine: Evaluator, term: &Term, cx: &CommandContext) -> Run {
        let budget = cx.budget_within(|limits| limits.timeout(DEFAULT_TIME).max_memory(DEFAULT_MEMORY));
        let outcome = engine.run_plainly(term, cx.settings.run_options(), &budget);
        let printer = Printer { style: cx.style(), budget: &budget, full: self.full };
        let printed = outcome.result.and_then(|answer| {
            let result = answer.unfolded(&budget)?;
            Ok((printer.answer(&result)?, result))
        });
        let reached = printed.as_ref().ok().and_then(|(_, answer)| Answer::as_term(answer)).map(|result| {
            (result.clone(), result.strongest_form(engine.strategy().map_or(Form::Normal, Strategy::reaches)))
        });
        let summary = Summary {
            formula: printed.as_ref().ok().map(|(formula, _)| formula.clone()),
            result: printed.map(|(formula, _)| formula.text),
            readings: Vec::new(),
            remarks: outcome.remarks,
            counts: outcome.counts,
            cost: Cost { time: outcome.time, memory: outcome.memory, phases: None },
        };
        Run { engine, summary, reached }
    }
}

impl Run {
    fn result(&self) -> Option<&Term> {
        self.reached.as_ref().map(|(result, _)| result)
    }

    fn form(&self) -> Option<&'static str> {
        self.reached.as_ref().and_then(|(_, form)| form.map(Form::name))
    }

    fn row(&self, style: Style) -> Row<'_> {
        let mut closing = self.summary.closing_line(style);
        closing.seconds = Some(self.summary.cost.time.as_secs_f64());
        Row { engine: self.engine.name(), form: self.form(), closing }
    }
}

fn table(runs: &[Run], term: &Term, wording: Wording) -> Table {
    /// A longer result is written once, and later rows point to it.
    const LONGEST_REPEATED: u64 = 12;
    let row = |run: &Run| {
        let count = |count: Option<u64>| Cell::Number(count.map_or("-".into(), |count| count.to_string()));
        let first = run.result().filter(|result| result.size() > LONGEST_REPEATED).and_then(|_| {
            runs.iter()
                .find(|other| other.result() == run.result())
                .filter(|first| first.engine != run.engine)
        });
        let (form, result) = match (&run.summary.result, first) {
            (Ok(_), Some(first)) => (run.form().unwrap_or("-"), Cell::Text(format!("as {}", first.engine))),
            (Ok(_), None) => {
                (run.form().unwrap_or("-"), Cell::Term(run.summary.formula.clone().unwrap_or_default()))
            }
            (Err(stop), _) => ("-", Cell::Text(briefly(stop, &run.engine, term, wording))),
        };
        vec![
            run.engine.name().into(),
            count(run.summary.counts.map(|counts| counts.beta)),
            count(run.summary.counts.map(|counts| counts.steps)),
            Cell::Number(format!("{:.2}", run.summary.cost.time.as_secs_f64() * 1000.0)),
            form.into(),
            result,
        ]
    };
    Table::new(&["engine", "β", "steps", "ms", "form", "result"], runs.iter().map(row).collect())
}

fn briefly(stop: &Stop, engine: &Evaluator, term: &Term, wording: Wording) -> String {
    match stop {
        Stop::Loops(Repetition { period: Some(period), engine: counted }) if *counted == engine.name() => {
            format!("loops, period {period}")
        }
        Stop::Loops(_) => "loops".into(),
        Stop::Limit(Limit::Endless) => "grows for ever".into(),
        Stop::Limit(Limit::NoNormalForm) => "has no normal form".into(),
        Stop::Stuck(stuck) => format!("stuck: {}", stuck.fault),
        Stop::NoRule(_) => "stuck: no rule applies".into(),
        Stop::Unsupported(_) if engine.admit(term).is_err() => "has no primitives".into(),
        Stop::Unsupported(why) => why.clone(),
        Stop::Limit(limit) => match Remedy::raise(*limit).as_ref().and_then(wording) {
            Some(remedy) => format!("limit: {remedy}"),
            None => limit.to_string(),
        },
    }
}
