//! What every command works with: the settings, the definitions in scope, and where to write.

use super::ascii::InAscii;
use super::{Note, NoteSink, Settings, Subject};
use crate::data::Answer;
use crate::engine::{Counts, Evaluator, Outcome, describe_unwritten};
use crate::limits::{Budget, Limits};
use crate::render::summary::{self, ClosingLine, Cost, Summary};
use crate::render::terms::Printer;
use crate::render::{Format, Style, heading, html, rules};
use crate::stop::Stop;
use crate::syntax::diagnostic::Wording;
use crate::syntax::{self, Bound, Code, Diagnostic, Reader, Remedy, Unprintable};
use crate::term::Built;
use serde::Serialize;
use std::io::{self, Write};

/// A larger result is streamed into LaTeX as one line, since it would fill hundreds of pages.
const LARGEST_BROKEN: u64 = 100_000;

/// The exit codes. A run exits with the highest that it met.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Exit {
    Done = 0,
    No = 1,
    BadInput = 2,
    NoResult = 3,
    Stuck = 4,
}

impl From<&Stop> for Exit {
    fn from(stop: &Stop) -> Exit {
        match stop {
            Stop::Limit(_) | Stop::Loops(_) => Exit::NoResult,
            Stop::Stuck(_) | Stop::NoRule(_) => Exit::Stuck,
            Stop::Unsupported(_) => Exit::BadInput,
        }
    }
}

impl From<Unprintable> for Stop {
    fn from(unprintable: Unprintable) -> Stop {
        match unprintable {
            Unprintable::Limit(limit) => Stop::Limit(limit),
            Unprintable::Notation(why) => Stop::Unsupported(why),
        }
    }
}

pub(crate) struct CommandContext<'a> {
    pub settings: &'a Settings,
    pub reader: &'a Reader,
    /// The default limits, with the caller's means of cancelling and of showing progress.
    pub base_limits: Limits,
    pub colour: bool,
    pub width: usize,
    /// Leave out what makes HTML a whole document.
    pub fragment: bool,
    pub wording: Wording,
    /// Results.
    pub out: &'a mut dyn Write,
    pub notes: &'a mut dyn NoteSink,
    /// Is handed each result once it has been printed.
    pub keep: Option<&'a dyn Fn(Built)>,
}

impl CommandContext<'_> {
    pub fn style(&self) -> Style {
        let CommandContext { colour, width, fragment, wording, .. } = *self;
        Style {
            colour,
            width,
            fragment,
            wording,
            reading_time: self.reader.time_spent,
            ..self.settings.style()
        }
    }

    /// This context under other settings.
    pub fn with_settings<'s>(&'s mut self, settings: &'s Settings) -> CommandContext<'s> {
        let base_limits = self.base_limits.clone();
        CommandContext { settings, base_limits, out: self.out, notes: self.notes, ..*self }
    }

    /// Does a job whose output is in ASCII, if that was asked for. In text, the job must write no words of the
    /// user's but terms and the names of rules.
    pub fn lettered<T>(&mut self, job: impl FnOnce(&mut CommandContext) -> T) -> T {
        if !self.settings.ascii || self.style().packs_bits && self.settings.format == Format::Text {
            return job(self);
        }
        let (out, base_limits) =
            (&mut InAscii { out: self.out, settings: self.settings }, self.base_limits.clone());
        job(&mut CommandContext { base_limits, out, notes: self.notes, ..*self })
    }

    /// A fresh budget for one term.
    pub fn budget(&self) -> Budget {
        Budget::new(&self.settings.limits(self.base_limits.clone()))
    }

    /// A fresh budget for a command that stops after `steps` unless the user says otherwise.
    pub fn budget_of_steps(&self, steps: u64) -> Budget {
        self.budget_within(|limits| limits.max_steps(steps))
    }

    /// A fresh budget for a command with default limits of its own.
    pub fn budget_within(&self, defaults: impl FnOnce(Limits) -> Limits) -> Budget {
        Budget::new(&self.settings.limits(defaults(self.base_limits.clone())))
    }

    pub fn is_cancelled(&self) -> bool {
        self.base_limits.cancel.as_ref().is_some_and(|cancel| cancel.is_triggered())
    }

    /// For a command that is about to run `fast`.
    pub fn note_if_steps_are_bounded(&mut self) -> io::Result<()> {
        if self.settings.max_steps.is_none() {
            return Ok(());
        }
        self.note(
            Diagnostic::note(Code::Usage, "`fast` counts no steps")
                .advise("", Remedy::Raise(Bound::Steps), " does not bound it")
                .advise("", Remedy::Raise(Bound::Time), " does"),
        )
    }

    /// Runs `job` on each statement. One's failure does not stop the next, but cancelling does.
    pub fn each<S>(
        &mut self,
        statements: &[S],
        mut job: impl FnMut(&mut Self, &S) -> io::Result<Exit>,
    ) -> io::Result<Exit> {
        let mut exit = Exit::Done;
        for statement in statements {
            exit = exit.max(job(self, statement)?);
            self.out.flush()?;
            if self.is_cancelled() {
                break;
            }
        }
        Ok(exit)
    }

    /// Runs `job` on each statement, with an empty line between the texts of two.
    pub fn each_apart<S>(
        &mut self,
        statements: &[S],
        mut job: impl FnMut(&mut Self, &S) -> io::Result<Exit>,
    ) -> io::Result<Exit> {
        let mut is_first = true;
        self.each(statements, |cx, statement| {
            if !std::mem::take(&mut is_first) && cx.settings.format == Format::Text {
                writeln!(cx.out)?;
            }
            job(cx, statement)
        })
    }

    /// The chosen engine. Commands that show steps default to normal order, since `fast` has none.
    pub fn engine_with_steps(&self) -> Evaluator {
        self.settings.engine.clone().unwrap_or(Evaluator::NORMAL)
    }

    /// In a whole document, says what the figure that follows shows.
    pub fn head(
        &mut self,
        figure: &str,
        engine: Option<&Evaluator>,
        statement: &dyn Subject,
    ) -> io::Result<()> {
        if !self.style().stands_alone() {
            return Ok(());
        }
        let title = engine.map_or(figure.into(), |engine| format!("{figure}: {engine}"));
        let printer = Printer { style: self.style(), budget: &self.budget(), full: false };
        // The command itself reports a term that cannot be written.
        let heading =
            heading::render(&title, engine.map_or("", Evaluator::summary), statement.input().term(), printer);
        self.out.write_all(heading.unwrap_or_default().as_bytes())
    }

    /// Hands the front end a note, after the results so far.
    pub fn tell(&mut self, note: Note) -> io::Result<()> {
        self.out.flush()?;
        self.notes.add(note)
    }

    /// Hands the front end what a term cost.
    pub fn tell_stats(&mut self, counts: Option<Counts>, cost: Cost) -> io::Result<()> {
        self.tell(Note::Stats(counts, cost, cost.breakdown(self.reader.time_spent)))
    }

    /// Hands the front end a note on the request as a whole.
    pub fn note(&mut self, diagnostic: Diagnostic) -> io::Result<()> {
        self.tell(Note::General(diagnostic))
    }

    /// Hands the front end a note on one term. A document is read apart from the terminal, so it gets it too.
    pub fn note_on(
        &mut self,
        statement: &dyn Subject,
        reason: Diagnostic,
        remarks: Vec<Diagnostic>,
    ) -> io::Result<()> {
        if self.settings.format == Format::Html {
            self.out.write_all(html::note(&summary::explain(&reason, &remarks, self.wording)).as_bytes())?;
        } else if self.style().stands_alone() {
            // Whoever reads the paper has no way to follow a remedy.
            let note = format!("({})", reason.sentence(|_| None));
            self.out.write_all(rules::paragraph(&note, self.style()).as_bytes())?;
        }
        self.tell(Note::OnTerm { place: statement.place().to_string(), reason, remarks })
    }

    /// Refuses a request that makes no sense.
    pub fn refuse(&mut self, why: Diagnostic) -> io::Result<Exit> {
        self.note(why).map(|()| Exit::BadInput)
    }

    pub fn write_json(&mut self, line: &impl Serialize) -> io::Result<()> {
        serde_json::to_writer(&mut *self.out, line)?;
        writeln!(self.out)
    }

    /// Writes the text of a report, unless JSON is asked for.
    pub fn write_text(&mut self, render: impl FnOnce(Style) -> String) -> io::Result<()> {
        match self.settings.format {
            Format::Json => Ok(()),
            _ => self.out.write_all(render(self.style()).as_bytes()),
        }
    }

    /// Prints the result of an outcome, with its definitions unfolded, and recognises it.
    pub fn summarize(&self, outcome: Outcome, budget: &Budget) -> Summary {
        self.summarize_with(outcome, true, budget)
    }

    /// Summarises an outcome whose result the command shows in its own way, so that only JSON needs its text.
    pub fn summarize_shown(&self, outcome: Outcome, budget: &Budget) -> Summary {
        self.summarize_with(outcome, self.settings.format == Format::Json, budget)
    }

    fn summarize_with(&self, outcome: Outcome, needs_text: bool, budget: &Budget) -> Summary {
        let Outcome { result, counts, mut remarks, time, memory, phases } = outcome;
        let (style, mut readings) = (self.style(), Vec::new());
        let (printer, mut formula) = (Printer { style, budget, full: true }, None);
        let result = result.and_then(|answer| {
            let built = match answer {
                Answer::Term(built) => built.unfold_definitions(budget)?,
                Answer::Data(data) => return Ok(formula.insert(printer.formula(&data)).text.clone()),
            };
            let is_typeset =
                style.format == Format::Typst || style.is_typeset() && built.size() <= LARGEST_BROKEN;
            let text = if needs_text && is_typeset {
                formula.insert(printer.term(&built.to_term(budget)?)?).text.clone()
            } else if needs_text {
                syntax::print(&built, style.lettering(style.term_notation()), budget).inspect_err(|why| {
                    if matches!(why, Unprintable::Limit(_)) {
                        remarks.extend(describe_unwritten(&built, budget));
                    }
                })?
            } else {
                String::new()
            };
            if style.format != Format::Json && style.notation.unit().is_none() {
                readings = self.reader.recognise(&built);
            }
            if let Some(keep) = self.keep {
                keep(built);
            }
            Ok(text)
        });
        if let Err(Stop::Stuck(stuck)) = &result {
            remarks.extend(self.reader.advise(stuck));
        }
        Summary { result, formula, readings, remarks, counts, cost: Cost { time, memory, phases } }
    }

    /// Ends a term as `eval` does: with its result, or with the reason for none.
    pub fn conclude(&mut self, statement: &dyn Subject, summary: Summary) -> io::Result<Exit> {
        self.conclude_as(self.style().stands_alone().then_some("Result"), statement, summary)
    }

    /// Ends a term under a figure, from which a label sets the result apart.
    pub fn conclude_figure(&mut self, statement: &dyn Subject, summary: Summary) -> io::Result<Exit> {
        self.conclude_as(Some("Result"), statement, summary)
    }

    /// Ends a term, with this label before its result or with none.
    pub fn conclude_as(
        &mut self,
        label: Option<&str>,
        statement: &dyn Subject,
        summary: Summary,
    ) -> io::Result<Exit> {
        if self.settings.format != Format::Json {
            summary.write_result(label, self.style(), self.out)?;
        }
        self.conclude_shown(statement, summary)
    }

    /// Ends a term about which the command could say nothing.
    pub fn give_up(&mut self, statement: &dyn Subject, stop: Stop, budget: &Budget) -> io::Result<Exit> {
        self.conclude(statement, self.summarize(Outcome::new(Err(stop), None, budget), budget))
    }

    /// Ends a term whose result the command has shown in its own way.
    pub fn conclude_shown(&mut self, statement: &dyn Subject, summary: Summary) -> io::Result<Exit> {
        self.conclude_with(statement, summary, &())
    }

    /// Ends a term with a report whose keys join those of the closing line in JSON.
    pub fn conclude_with(
        &mut self,
        statement: &dyn Subject,
        summary: Summary,
        report: &impl Serialize,
    ) -> io::Result<Exit> {
        let exit = summary.result.as_ref().map_or_else(Exit::from, |_| Exit::Done);
        if self.settings.format == Format::Json {
            let closing = summary.closing_line(self.style());
            return self.write_json(&Closed { closing, report }).map(|()| exit);
        }
        if let Some(reason) = summary.reason("no result: ") {
            self.note_on(statement, reason, summary.remarks)?;
        }
        if self.settings.stats {
            self.tell_stats(summary.counts, summary.cost)?;
        }
        Ok(exit)
    }

    /// Ends a term that was not evaluated with its report. `cut` says why the report is not whole.
    pub fn conclude_report(
        &mut self,
        statement: &dyn Subject,
        report: &impl Serialize,
        cut: Option<Diagnostic>,
        budget: &Budget,
    ) -> io::Result<Exit> {
        let (exit, cost) = (if cut.is_some() { Exit::NoResult } else { Exit::Done }, Cost::of(budget));
        if self.settings.format == Format::Json {
            let closing = ClosingLine::of_report(cut.as_ref(), cost, self.style());
            return self.write_json(&Closed { closing, report }).map(|()| exit);
        }
        if let Some(why) = cut {
            self.note_on(statement, why, Vec::new())?;
        }
        if self.settings.stats {
            self.tell_stats(None, cost)?;
        }
        Ok(exit)
    }
}

/// A term's last line of JSON.
#[derive(Serialize)]
struct Closed<'a, Report> {
    #[serde(flatten)]
    closing: ClosingLine<'a>,
    #[serde(flatten)]
    report: &'a Report,
}
