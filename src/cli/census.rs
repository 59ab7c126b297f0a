//! `betamill census`: a line of JSON for each size.

use super::terminal::{self, Terminal};
use crate::census::{self, MOST_BITS, Tally};
use crate::commands::{Exit, Settings, eval, usage};
use crate::limits::{Budget, Limits};
use crate::render::Format;
use crate::syntax::{self, Lettering};
use crate::term::{Built, Term};
use serde::Serialize;
use std::io::{self, IsTerminal};
use std::ops::RangeInclusive;
use std::sync::Mutex;
use std::time::{Duration, Instant};

const REPORT_EVERY: Duration = Duration::from_millis(500);

#[derive(clap::Args)]
pub(super) struct Census {
    /// A size in bits of binary lambda calculus, such as 28, or a range of them, such as 4..31
    #[arg(value_name = "BITS", value_parser = sizes)]
    sizes: RangeInclusive<u32>,
    /// Work on all cores, or on N; the output stays the same
    #[arg(long, value_name = "N", num_args = 0..=1, require_equals = true, default_missing_value = "0")]
    jobs: Option<u8>,
    /// List the terms that were not decided
    #[arg(long)]
    unknown: bool,
}

#[derive(Serialize)]
struct Line {
    bits: u32,
    closed: u64,
    halt: u64,
    endless: u64,
    unknown: usize,
    largest: String,
    champion: Option<String>,
    #[serde(skip_serializing_if = "Option::is_none")]
    unknown_terms: Option<Vec<String>>,
    #[serde(skip_serializing_if = "Option::is_none")]
    seconds: Option<f64>,
}

fn sizes(text: &str) -> Result<RangeInclusive<u32>, String> {
    let (first, last) = text.split_once("..").unwrap_or((text, text));
    match (first.parse::<u32>(), last.parse::<u32>()) {
        (Ok(first), Ok(last)) if first > last => {
            Err(format!("the smaller size comes first: {last}..{first}"))
        }
        (Ok(first), Ok(last @ ..=MOST_BITS)) => Ok(first..=last),
        (Ok(_), Ok(_)) => Err(format!("the largest size is {MOST_BITS} bits")),
        _ => Err("give a number of bits, such as 28, or a range, such as 4..31".into()),
    }
}

impl Census {
    pub fn perform(&self, settings: &Settings, terminal: &mut Terminal) -> io::Result<Exit> {
        let has_limit =
            settings.max_steps.is_some() || settings.timeout.is_some() || settings.max_memory.is_some();
        let has_format = !matches!(settings.format, Format::Text | Format::Json);
        if has_limit || has_format || settings.eta || settings.engine.is_some() {
            let why = "`census` writes JSON, and finds β-normal forms by its own methods and budgets, \
                       so it takes no other format, engine, limit or η";
            return terminal.refuse(&usage(why));
        }
        let (is_watched, last_report) = (io::stderr().is_terminal(), Mutex::new(Instant::now()));
        for bits in self.sizes.clone() {
            let progress = |done: u64, closed: u64| {
                if let Ok(mut last) = last_report.try_lock()
                    && is_watched
                    && last.elapsed() > REPORT_EVERY
                {
                    *last = Instant::now();
                    terminal::show_progress(format!("{bits} bits: {done} of {closed} terms"));
                }
            };
            let start = Instant::now();
            let tally = census::census(bits, eval::threads(self.jobs), &progress);
            let seconds = settings.stats.then(|| start.elapsed().as_secs_f64());
            let line = Line { seconds, ..self.line(bits, &tally, settings.lettering())? };
            terminal.print(&serde_json::to_string(&line)?)?;
        }
        Ok(Exit::Done)
    }

    fn line(&self, bits: u32, tally: &Tally, lettering: Lettering) -> io::Result<Line> {
        let text = |term: &Term| {
            let budget = Budget::new(&Limits::none());
            syntax::print(&Built::Tree(term.clone()), lettering, &budget).map_err(io::Error::other)
        };
        let (champion, unknown) = (tally.champion.as_ref(), tally.unknown.iter().map(|(_, term)| text(term)));
        Ok(Line {
            bits,
            closed: tally.closed(),
            halt: tally.halt,
            endless: tally.endless,
            unknown: tally.unknown.len(),
            largest: champion.map_or_else(|| "0".into(), |champion| champion.normal_form_bits.to_string()),
            champion: champion.map(|champion| text(&champion.term)).transpose()?,
            unknown_terms: self.unknown.then(|| unknown.collect()).transpose()?,
            seconds: None,
        })
    }
}
