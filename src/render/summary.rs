//! A term's last line: its result or the reason for none, and what it cost.

use super::{Format, Style, escape, html};
use crate::engine::Counts;
use crate::limits::{Bytes, Limit};
use crate::stop::Stop;
use crate::syntax::Notation;
use serde_json::{Map, Value, json};
use std::io::{self, Write};
use std::time::Duration;

pub(crate) struct Summary {
    /// The result as printed.
    pub result: Result<String, Stop>,
    /// What the result was recognised as, or what explains that there is none.
    pub remarks: Vec<String>,
    pub counts: Option<Counts>,
    pub time: Duration,
    pub memory: u64,
}

impl Summary {
    /// Takes back a result that could not be shown after all. An earlier reason for none stays.
    pub fn fail(&mut self, stop: Stop) {
        if self.result.is_ok() {
            (self.result, self.remarks) = (Err(stop), Vec::new());
        }
    }

    /// The keys of `eval`'s line. Other commands add theirs.
    pub fn into_json(self, style: Style) -> Map<String, Value> {
        let mut line = Map::new();
        let mut set = |key: &str, value: Value| line.insert(key.into(), value);
        set("status", self.result.as_ref().map_or_else(Stop::status, |_| "done").into());
        match self.result {
            Ok(text) => set("result", text.into()),
            Err(stop) => {
                if let Stop::Loops(repetition) = &stop {
                    set("period", json!(repetition.period));
                }
                set("message", explain(&stop, &self.remarks).into())
            }
        };
        if let Some(Counts { beta, steps }) = self.counts {
            set("beta", beta.into());
            set("steps", steps.into());
        }
        if style.stats {
            set("seconds", self.time.as_secs_f64().into());
            set("bytes", self.memory.into());
        }
        line
    }

    /// Writes the result, if there is one, in any format but JSON.
    pub fn write_result(&self, style: Style, out: &mut dyn Write) -> io::Result<()> {
        let Ok(text) = &self.result else { return Ok(()) };
        let readings = self.remarks.join(", ");
        let comment = |lead: &str, text: String| if text.is_empty() { text } else { format!("{lead}{text}") };
        match (style.format, style.term_notation()) {
            (Format::Latex, Notation::Latex) => writeln!(out, "\\[ {text} \\]"),
            (Format::Latex, _) => writeln!(out, "\\texttt{{{}}}\\par", escape::latex(text)),
            (Format::Html, _) => {
                writeln!(out, "<p>{}{}</p>", html::code(text), comment(" — ", escape::xml(&readings)))
            }
            (Format::Markdown, _) => {
                writeln!(
                    out,
                    "{}{}\n",
                    escape::markdown_code(text),
                    comment(" — ", escape::markdown(&readings))
                )
            }
            (_, Notation::Named | Notation::Debruijn | Notation::Shared) => {
                writeln!(out, "{text}{}", comment("  -- ", readings))
            }
            _ => writeln!(out, "{text}"),
        }
    }

    /// What `--stats` says.
    pub fn stats(&self) -> String {
        let counts = self.counts.map(|Counts { beta, steps }| format!("{beta} β, {steps} steps, "));
        format!("{}{:.3} s, {}", counts.unwrap_or_default(), self.time.as_secs_f64(), Bytes(self.memory))
    }
}

/// Why there is no result, and the flag that would raise the limit.
pub(crate) fn explain(stop: &Stop, remarks: &[String]) -> String {
    let flag = match stop {
        Stop::Limit(Limit::Steps(_)) => "; --max-steps raises it",
        Stop::Limit(Limit::Time(_)) => "; --timeout raises it",
        Stop::Limit(Limit::Memory(_)) => "; --max-memory raises it",
        _ => "",
    };
    remarks.iter().fold(format!("{stop}{flag}"), |text, remark| format!("{text}\n  {remark}"))
}
