//! `betamill invent`

use super::check::FORMATS;
use super::engines::{Finder, Resolve};
use super::failure::{Attempt, require_format};
use super::terminal::Terminal;
use crate::commands::{Exit, Settings, usage};
use crate::engine::{Evaluator, count};
use crate::limits::{Budget, Limits};
use crate::proof::Wish;
use crate::render::{Format, json};
use crate::syntax::{self, Code, Diagnostic, Remedy};
use crate::term::Built;
use std::ops::RangeInclusive;

const MOST_STEPS: u64 = 1000;

#[derive(clap::Args)]
pub(super) struct Invent {
    /// How many steps the engine takes on each term, such as 4 or 3..5
    #[arg(long, value_name = "RANGE", default_value = "3..5", value_parser = parse_range)]
    steps: RangeInclusive<u64>,
    /// How many terms to give
    #[arg(long, value_name = "N", default_value_t = 1, value_parser = clap::value_parser!(u16).range(1..=1000))]
    count: u16,
    /// Choose other terms; a seed gives the same terms in every release
    #[arg(long, value_name = "N", default_value_t = 0)]
    seed: u64,
    /// Only terms on which this engine does something else
    #[arg(long, value_name = "ENGINE")]
    differs_from: Option<String>,
    /// Only terms in which a binder must be renamed to avoid capture
    #[arg(long)]
    renames: bool,
}

#[derive(serde::Serialize)]
struct Line<'a> {
    term: &'a str,
    steps: u64,
}

impl Invent {
    pub fn perform(self, mut finder: Finder, settings: &Settings, terminal: &mut Terminal) -> Attempt {
        require_format(settings.format, FORMATS)?;
        let other: Option<Evaluator> = finder.find(terminal, |finder| self.differs_from.resolve(finder))?;
        let engine = settings.engine.clone().unwrap_or(Evaluator::NORMAL);
        if [&engine].into_iter().chain(&other).any(|engine| !engine.abilities().counts_steps) {
            return Err(usage("`fast` counts no steps")
                .with_help("`normal` reaches the same results")
                .into());
        }
        if self.renames && engine.as_strategy().is_none() {
            let why = usage("only a strategy shows its renamings");
            return Err(why.advise("use one such as ", Remedy::engine("normal"), "").into());
        }
        let wish =
            Wish { engine: &engine, steps: self.steps, differs_from: other.as_ref(), renames: self.renames };
        let budget = Budget::new(&settings.limits(Limits::default()));
        let terms = match wish.terms(self.count.into(), self.seed, &budget) {
            Ok(terms) => terms,
            Err(limit) => {
                terminal.tell(&Diagnostic::error(Code::Limit, limit.to_string()))?;
                return Ok(Exit::NoResult);
            }
        };
        for (term, steps) in &terms {
            match syntax::print(&Built::Tree(term.clone()), settings.lettering(), &budget) {
                Ok(term) if settings.format == Format::Json => {
                    terminal.print(&json(&Line { term: &term, steps: *steps }))?
                }
                Ok(term) => terminal.print(&term)?,
                Err(why) => return Err(usage(crate::stop::Stop::from(why).to_string()).into()),
            }
        }
        if terms.len() == usize::from(self.count) {
            return Ok(Exit::Done);
        }
        let found = if terms.is_empty() {
            "no such term".into()
        } else {
            format!("only {}", count(terms.len() as u64, "term"))
        };
        let help = match self.renames {
            true => {
                "widen the range of steps; on a closed term, only a strategy that goes under λ ever renames"
            }
            false => "widen the range of steps, or ask for fewer terms",
        };
        terminal.tell(&Diagnostic::error(Code::Limit, format!("{found} could be found")).with_help(help))?;
        Ok(Exit::NoResult)
    }
}

fn parse_range(text: &str) -> Result<RangeInclusive<u64>, String> {
    let (least, most) =
        text.split_once("..=").or(text.split_once("..")).or(text.split_once('-')).unwrap_or((text, text));
    match (least.parse(), most.parse()) {
        (Ok(least), Ok(most)) if least <= most && most <= MOST_STEPS => Ok(least..=most),
        _ => Err(format!(
            "expected a number or a range such as 3..5, with both ends included, up to {MOST_STEPS}"
        )),
    }
}
