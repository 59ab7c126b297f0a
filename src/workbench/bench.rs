//! What every command works with: the settings, the definitions in scope, and where to write.

use super::Settings;
use crate::engine::Outcome;
use crate::limits::{Budget, Limits};
use crate::render::summary::{self, Summary};
use crate::render::{Format, Style, escape};
use crate::stop::Stop;
use crate::syntax::{self, Reader, Statement, Unprintable};
use crate::term::Built;
use serde_json::{Map, Value};
use std::io::{self, Write};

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
            Stop::Stuck(_) => Exit::Stuck,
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

pub(crate) struct Bench<'a> {
    pub settings: &'a Settings,
    pub reader: &'a Reader,
    /// The default limits, with the caller's means of cancelling and of showing progress.
    pub base_limits: Limits,
    pub colour: bool,
    pub width: usize,
    /// Results.
    pub out: &'a mut dyn Write,
    /// Notes and errors.
    pub notes: &'a mut dyn Write,
}

impl Bench<'_> {
    pub fn style(&self) -> Style {
        let Settings { format, print: notation, document, stats, .. } = *self.settings;
        Style { format, notation, colour: self.colour, width: self.width, document, stats }
    }

    /// A fresh budget for one term.
    pub fn budget(&self) -> Budget {
        Budget::new(&self.settings.limits(self.base_limits.clone()))
    }

    /// The same, for a command that stops after `steps` unless the user says otherwise.
    pub fn budget_of_steps(&self, steps: u64) -> Budget {
        Budget::new(&self.settings.limits(self.base_limits.clone().max_steps(steps)))
    }

    /// Runs `job` on each statement. One's failure does not stop the next, but cancelling does.
    pub fn each(
        &mut self,
        statements: &[Statement],
        mut job: impl FnMut(&mut Self, &Statement) -> io::Result<Exit>,
    ) -> io::Result<Exit> {
        let mut exit = Exit::Done;
        for statement in statements {
            exit = exit.max(job(self, statement)?);
            self.out.flush()?;
            if self.base_limits.cancel.as_ref().is_some_and(|cancel| cancel.is_triggered()) {
                break;
            }
        }
        Ok(exit)
    }

    /// Writes a line beside the results, after those so far.
    pub fn note(&mut self, text: &str) -> io::Result<()> {
        self.out.flush()?;
        writeln!(self.notes, "{}", escape::terminal(text))
    }

    /// Refuses a request that makes no sense.
    pub fn refuse(&mut self, why: &str) -> io::Result<Exit> {
        self.note(&format!("error: {why}"))?;
        Ok(Exit::BadInput)
    }

    pub fn write_json(&mut self, line: &impl serde::Serialize) -> io::Result<()> {
        serde_json::to_writer(&mut *self.out, line)?;
        writeln!(self.out)
    }

    /// Prints the result of an outcome, with its definitions unfolded, and recognises it.
    pub fn summarize(&self, outcome: Outcome, budget: &Budget) -> Summary {
        let Outcome { result, counts, mut remarks, time, memory } = outcome;
        let style = self.style();
        let result = result.and_then(|built: Built| {
            let built = built.unfold_definitions(budget)?;
            let text = syntax::print(&built, style.term_notation(), budget)?;
            if style.format != Format::Json && style.notation != syntax::Notation::Size {
                remarks.extend(self.reader.recognise(&built));
            }
            Ok(text)
        });
        if let Err(Stop::Stuck(stuck)) = &result {
            remarks.extend(self.reader.advise(stuck));
        }
        Summary { result, remarks, counts, time, memory }
    }

    /// Ends a term as `eval` does: with its result, or with the reason for none.
    pub fn conclude(&mut self, statement: &Statement, summary: Summary) -> io::Result<Exit> {
        if self.settings.format != Format::Json {
            summary.write_result(self.style(), self.out)?;
        }
        self.conclude_shown(statement, summary, Map::new())
    }

    /// Ends a term whose result the command has shown in its own way. In JSON, writes `eval`'s line with
    /// the keys of `more`.
    pub fn conclude_shown(
        &mut self,
        statement: &Statement,
        summary: Summary,
        more: Map<String, Value>,
    ) -> io::Result<Exit> {
        let exit = summary.result.as_ref().map_or_else(Exit::from, |_| Exit::Done);
        if self.settings.format == Format::Json {
            let mut line = summary.into_json(self.style());
            line.extend(more);
            self.write_json(&line)?;
            return Ok(exit);
        }
        if let Err(stop) = &summary.result {
            self.note(&format!(
                "{}: no result: {}",
                statement.place,
                summary::explain(stop, &summary.remarks)
            ))?;
        }
        if self.settings.stats {
            self.note(&summary.stats())?;
        }
        Ok(exit)
    }
}
