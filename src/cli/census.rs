//! `betamill census`: a line of JSON for each size.

mod checkpoint;

use super::terminal::{self, Terminal};
use crate::census::{self, MOST_BITS, Shard, Tally};
use crate::certificate::Lacks;
use crate::commands::{Exit, Settings, certificate, eval, usage};
use crate::limits::{Budget, Limits};
use crate::render::Format;
use crate::syntax::{self, Lettering};
use crate::term::Built;
use checkpoint::Checkpoint;
use serde::Serialize;
use std::io::{self, IsTerminal};
use std::ops::RangeInclusive;
use std::path::PathBuf;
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
    /// Take only the Kth of N shares of the terms, such as 2/8; the counts of the N shards add up
    #[arg(long, value_name = "K/N", value_parser = shard)]
    shard: Option<Shard>,
    /// Save the progress in this file, and go on from what it holds
    #[arg(long, value_name = "FILE")]
    checkpoint: Option<PathBuf>,
}

#[derive(Serialize)]
struct Line {
    bits: u32,
    #[serde(skip_serializing_if = "Option::is_none")]
    shard: Option<Shard>,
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

fn shard(text: &str) -> Result<Shard, String> {
    match text.split_once('/').map(|(number, of)| (number.parse(), of.parse())) {
        Some((Ok(number), Ok(of))) if (1..=of).contains(&number) => Ok(Shard { number, of }),
        _ => Err("give the shard's number, from 1, and the number of shards, such as 2/8".into()),
    }
}

impl Census {
    pub fn perform(&self, settings: &Settings, terminal: &mut Terminal) -> io::Result<Exit> {
        let has_limit =
            settings.max_steps.is_some() || settings.timeout.is_some() || settings.max_memory.is_some();
        let has_format = !matches!(settings.format, Format::Text | Format::Json | Format::Proof);
        if has_limit || has_format || settings.eta || settings.engine.is_some() {
            let why = "`census` writes JSON or certificates, and finds β-normal forms by its own methods and budgets, \
                       so it takes no other format, engine, limit or η";
            return terminal.refuse(&usage(why));
        }
        let (shard, certifies) = (self.shard.unwrap_or(Shard::WHOLE), settings.format == Format::Proof);
        let mut checkpoint = match Checkpoint::open(self.checkpoint.as_deref(), shard, certifies) {
            Ok(checkpoint) => checkpoint,
            Err(why) => return terminal.refuse(&why),
        };
        let (is_watched, last_report) = (io::stderr().is_terminal(), Mutex::new(Instant::now()));
        for bits in self.sizes.clone() {
            let (census, mut tally) = (census::Census::new(bits, shard), checkpoint.tally(bits));
            let progress = |done: u64| {
                if let Ok(mut last) = last_report.try_lock()
                    && is_watched
                    && last.elapsed() > REPORT_EVERY
                {
                    *last = Instant::now();
                    terminal::show_progress(format!("{bits} bits: {done} of {} terms", census.closed()));
                }
            };
            let (start, budget) = (Instant::now(), Budget::new(&Limits::none()));
            while tally.closed() < census.closed() {
                // The certificates come first, so that an interruption may repeat some but loses none.
                for (number, proof) in
                    census.advance(&mut tally, eval::threads(self.jobs), certifies, &progress)
                {
                    let line = certificate::line(&census.term(number), Lacks::Normal, proof, &budget);
                    terminal.print(&line.expect("the term is small"))?;
                }
                if let Err(why) = checkpoint.save(bits, &tally) {
                    return terminal.refuse(&why);
                }
            }
            let seconds = settings.stats.then(|| start.elapsed().as_secs_f64());
            let line = serde_json::to_string(&Line {
                seconds,
                ..self.line(bits, &census, &tally, settings.lettering())?
            })?;
            if certifies { terminal.report(&line) } else { terminal.print(&line) }?;
        }
        Ok(Exit::Done)
    }

    fn line(
        &self,
        bits: u32,
        census: &census::Census,
        tally: &Tally,
        lettering: Lettering,
    ) -> io::Result<Line> {
        let text = |number: &u64| {
            let budget = Budget::new(&Limits::none());
            syntax::print(&Built::Tree(census.term(*number)), lettering, &budget).map_err(io::Error::other)
        };
        Ok(Line {
            bits,
            shard: self.shard,
            closed: tally.closed(),
            halt: tally.halt,
            endless: tally.endless,
            unknown: tally.unknown.len(),
            largest: census.largest(tally).to_string(),
            champion: tally.champion.as_ref().map(text).transpose()?,
            unknown_terms: self.unknown.then(|| tally.unknown.iter().map(text).collect()).transpose()?,
            seconds: None,
        })
    }
}
