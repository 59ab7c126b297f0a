//! The choices that mean the same in every command.

use crate::engine::{Evaluator, RunOptions};
use crate::fast::Tier;
use crate::limits::Limits;
use crate::render::{Format, Style};
use crate::syntax::diagnostic::in_plain_words;
use crate::syntax::{Dialect, Notation, Numerals, ReadOptions};
use std::time::Duration;

#[derive(Clone, Default, PartialEq)]
pub(crate) struct Settings {
    /// With none, each command has its own default.
    pub engine: Option<Evaluator>,
    pub eta: bool,
    pub tier: Tier,

    pub syntax: Dialect,
    pub numerals: Numerals,
    pub no_prelude: bool,
    pub strict: bool,

    pub print: Notation,
    pub format: Format,
    /// Write LaTeX as a whole document.
    pub document: bool,
    pub stats: bool,
    pub ascii: bool,
    /// Whether the output may be other than text.
    pub takes_bytes: bool,

    /// These three limits are for each term.
    pub max_steps: Option<u64>,
    pub timeout: Option<Duration>,
    pub max_memory: Option<u64>,
}

impl Settings {
    pub fn read_options(&self) -> ReadOptions {
        let Settings { syntax: dialect, numerals, strict, .. } = *self;
        let timeout = self.timeout.unwrap_or(ReadOptions::default().timeout);
        ReadOptions { dialect, numerals, prelude: !self.no_prelude, strict, timeout }
    }

    pub fn run_options(&self) -> RunOptions {
        RunOptions {
            tier: self.tier,
            eta: self.eta,
            share: self.print == Notation::Shared,
            measure: self.print.unit().is_some(),
            threads: 1,
        }
    }

    #[cfg(feature = "cli")]
    pub fn lettering(&self) -> crate::syntax::Lettering {
        crate::syntax::Lettering { notation: self.print, is_ascii: self.ascii }
    }

    /// For output that goes to no terminal.
    pub fn style(&self) -> Style {
        let Settings { format, print: notation, document, stats, .. } = *self;
        Style {
            format,
            notation: if notation == Notation::Blc8 { Notation::Blc } else { notation },
            packs_bits: notation == Notation::Blc8 && self.takes_bytes,
            ascii: self.ascii && matches!(format, Format::Text | Format::Markdown),
            colour: false,
            width: 100,
            document,
            fragment: false,
            stats,
            reading_time: Duration::ZERO,
            wording: in_plain_words,
        }
    }

    /// A command's own limits, overridden by those that the user set.
    pub fn limits(&self, defaults: Limits) -> Limits {
        Limits {
            steps: self.max_steps.or(defaults.steps),
            time: self.timeout.or(defaults.time),
            memory: self.max_memory.or(defaults.memory),
            ..defaults
        }
    }
}
