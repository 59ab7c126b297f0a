//! A term's last line: its result or the reason for none, and what it cost.

use super::formula::Formula;
use super::table::Cell;
use super::{Format, Style, escape, html};
use crate::engine::{Counts, is_proof};
use crate::limits::{Budget, Limit, Phases};
use crate::stop::Stop;
use crate::syntax::diagnostic::Wording;
use crate::syntax::{Code, Diagnostic, Notation, Remedy};
use serde::Serialize;
use std::io::{self, Write};
use std::time::Duration;

pub(crate) struct Summary {
    /// The result as printed.
    pub result: Result<String, Stop>,
    /// The result with the widths of its pieces, if it is to be typeset.
    pub formula: Option<Formula>,
    /// What the result was recognised as, such as `Church 3`.
    pub readings: Vec<String>,
    /// The notes that explain why there is no result.
    pub remarks: Vec<Diagnostic>,
    pub counts: Option<Counts>,
    pub cost: Cost,
}

#[derive(Clone, Copy)]
pub(crate) struct Cost {
    pub time: Duration,
    /// The peak, in bytes.
    pub memory: u64,
    pub phases: Option<Phases>,
}

impl Cost {
    pub fn of(budget: &Budget) -> Cost {
        Cost { time: budget.elapsed(), memory: budget.peak_memory(), phases: budget.phases() }
    }

    /// Where the time went, if the engine says. `reading` is that of the whole input, and no part of `time`.
    pub fn breakdown(&self, reading: Duration) -> Option<Breakdown> {
        let Phases { compiling, collecting } = self.phases?;
        let running = self.time.saturating_sub(compiling + collecting);
        let [reading, compiling, running, collecting] =
            [reading, compiling, running, collecting].map(|time| time.as_secs_f64());
        Some(Breakdown { reading, compiling, running, collecting })
    }
}

/// The seconds spent in each phase of a run.
#[derive(Clone, Copy, Serialize)]
pub(crate) struct Breakdown {
    reading: f64,
    compiling: f64,
    running: f64,
    collecting: f64,
}

impl std::fmt::Display for Breakdown {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        let Breakdown { reading, compiling, running, collecting } = self;
        write!(f, "reading {reading:.3} s, compiling {compiling:.3} s, ")?;
        write!(f, "running {running:.3} s, collecting {collecting:.3} s")
    }
}

/// The keys of a term's last line of JSON. A report that has more takes these in with `#[serde(flatten)]`.
#[derive(Default, Serialize)]
pub(crate) struct ClosingLine<'a> {
    status: &'static str,
    #[serde(skip_serializing_if = "Option::is_none")]
    result: Option<&'a str>,
    /// Only a loop has the key, which is null if its period is unknown.
    #[serde(skip_serializing_if = "Option::is_none")]
    period: Option<Option<u64>>,
    /// The run would provably never end.
    #[serde(skip_serializing_if = "std::ops::Not::not")]
    endless: bool,
    #[serde(skip_serializing_if = "Option::is_none")]
    message: Option<String>,
    #[serde(skip_serializing_if = "Option::is_none")]
    beta: Option<u64>,
    #[serde(skip_serializing_if = "Option::is_none")]
    steps: Option<u64>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub seconds: Option<f64>,
    #[serde(skip_serializing_if = "Option::is_none")]
    bytes: Option<u64>,
    #[serde(skip_serializing_if = "Option::is_none")]
    phases: Option<Breakdown>,
}

impl ClosingLine<'_> {
    /// For a term that was reported on and not evaluated. `cut` says why the report is not whole.
    pub fn of_report(cut: Option<&Diagnostic>, cost: Cost, style: Style) -> Self {
        ClosingLine {
            status: if cut.is_some() { "limit" } else { "done" },
            message: cut.map(|why| why.sentence(style.wording)),
            seconds: style.stats.then_some(cost.time.as_secs_f64()),
            bytes: style.stats.then_some(cost.memory),
            phases: cost.breakdown(style.reading_time).filter(|_| style.stats),
            ..ClosingLine::default()
        }
    }
}

impl Summary {
    /// The summary of an answer that has no remarks and no count of steps.
    pub fn plain(answer: String, cost: Cost) -> Summary {
        Summary {
            result: Ok(answer),
            formula: None,
            readings: Vec::new(),
            remarks: Vec::new(),
            counts: None,
            cost,
        }
    }

    /// Replaces a result that could not be shown after all. If there was no result, the earlier reason stays.
    pub fn fail(&mut self, stop: Stop) {
        if self.result.is_ok() {
            (self.result, self.readings, self.remarks) = (Err(stop), Vec::new(), Vec::new());
        }
    }

    pub fn is_endless(&self) -> bool {
        matches!(self.result, Err(Stop::Loops(_) | Stop::Limit(Limit::Endless | Limit::NoNormalForm)))
            || self.remarks.iter().any(is_proof)
    }

    /// Why there is no result, if there is none. Unlike [`diagnose`], it offers no higher limit to an endless run.
    pub fn reason(&self, lead: &str) -> Option<Diagnostic> {
        Some(match self.result.as_ref().err()? {
            Stop::Limit(limit) if self.is_endless() => {
                Diagnostic::error(Code::Limit, format!("{lead}{limit}"))
            }
            stop => diagnose(lead, stop),
        })
    }

    pub fn closing_line(&self, style: Style) -> ClosingLine<'_> {
        let stop = self.result.as_ref().err();
        ClosingLine {
            status: stop.map_or("done", Stop::status),
            result: self.result.as_deref().ok(),
            period: if let Some(Stop::Loops(repetition)) = stop { Some(repetition.period) } else { None },
            endless: self.is_endless(),
            message: self.reason("").map(|reason| explain(&reason, &self.remarks, style.wording)),
            beta: self.counts.map(|counts| counts.beta),
            steps: self.counts.map(|counts| counts.steps),
            ..ClosingLine::of_report(None, self.cost, style)
        }
    }

    /// The result, if there is one, for a table.
    pub fn cell(&self, style: Style) -> Option<Cell> {
        let text = self.result.as_ref().ok()?;
        Some(match &self.formula {
            Some(formula) => Cell::Term(formula.clone()),
            None if style.is_typeset() => Cell::Text(text.clone()),
            None => Cell::Term(text.clone().into()),
        })
    }

    /// Writes the result, if there is one, in any format but JSON. On paper and in HTML it can have a label.
    pub fn write_result(&self, label: Option<&str>, style: Style, out: &mut dyn Write) -> io::Result<()> {
        let Ok(text) = &self.result else { return Ok(()) };
        let readings = self.readings.join(", ");
        let comment = |lead: &str, text: String| if text.is_empty() { text } else { format!("{lead}{text}") };
        if let Some((typesetter, formula)) = style.typesetter().zip(self.formula.as_ref()) {
            let Some(label) = label else { return write!(out, "{}", typesetter.display(formula, style)) };
            let formula = formula.clone().and(&typesetter.words(&comment("  — ", readings)));
            return write!(out, "{}", typesetter.hanging(Some(label), &formula, style));
        }
        match (style.format, style.term_notation()) {
            (Format::Text, Notation::Blc)
                if style.packs_bits && text.bytes().all(|bit| b"01".contains(&bit)) =>
            {
                out.write_all(&crate::syntax::pack(text))
            }
            (Format::Latex, Notation::Latex) => writeln!(out, "\\[ {text} \\]"),
            (Format::Latex, _) => writeln!(out, "\\texttt{{{}}}\\par", escape::latex(text)),
            (Format::Html, _) => {
                let label = label.map_or(String::new(), |label| format!("{label}: "));
                writeln!(out, "<p>{label}{}{}</p>", html::code(text), comment(" — ", escape::xml(&readings)))
            }
            (Format::Markdown, _) => {
                writeln!(
                    out,
                    "{}{}\n",
                    escape::markdown_code(text),
                    comment(" — ", escape::markdown(&readings))
                )
            }
            (
                _,
                Notation::Named
                | Notation::Debruijn
                | Notation::Debruijn0
                | Notation::Bracketed
                | Notation::Shared
                | Notation::Ski,
            ) => {
                writeln!(out, "{text}{}", comment("  -- ", readings))
            }
            _ => writeln!(out, "{text}"),
        }
    }
}

/// Why a run stopped, after the words of `lead`, and the limit to raise if there is one.
pub(crate) fn diagnose(lead: &str, stop: &Stop) -> Diagnostic {
    let (code, remedy) = match stop {
        Stop::Limit(limit) => (Code::Limit, Remedy::raise(*limit)),
        Stop::Loops(_) => (Code::Loops, None),
        Stop::Stuck(_) | Stop::NoRule(_) => (Code::Stuck, None),
        Stop::Unsupported(_) => (Code::Unsupported, None),
    };
    let reason = Diagnostic::error(code, format!("{lead}{stop}"));
    match remedy {
        Some(remedy) => reason.advise("", remedy, " raises it"),
        None => reason,
    }
}

/// A reason, with each remark on a line under it.
pub(crate) fn explain(reason: &Diagnostic, remarks: &[Diagnostic], wording: Wording) -> String {
    let lines: Vec<String> = [reason].into_iter().chain(remarks).map(|one| one.sentence(wording)).collect();
    lines.join("\n  ")
}
