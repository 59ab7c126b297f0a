//! Checking reductions, tables and derivations that someone wrote out, in the format of `betamill check`.
//!
//! ```
//! use betamill::check::{Checker, Mistake, Verdict};
//!
//! let homework = r"
//!     eval careless : (\x y -> x) y =b> \y -> y
//!     eval hasty : (\x -> x) a =*> a
//! ";
//! let reports = Checker::new().forbid("shortcuts")?.check("homework.lc", homework)?;
//! assert_eq!((reports[0].name(), reports[0].verdict()), ("careless", Verdict::Invalid));
//! assert_eq!(reports[0].mistake(), Some(Mistake::Capture));
//! assert_eq!(reports[1].mistake(), Some(Mistake::Forbidden));
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

pub use crate::proof::{Slip as Mistake, Verdict};

use crate::commands::usage;
use crate::limits::Limits;
use crate::syntax::{Diagnostic, Dialect, Numerals, Place, ReadOptions, Source, SyntaxError};
use crate::{proof, render};
use std::fmt;
use std::ops::Range;
use std::sync::Arc;

/// The rules of an exercise.
#[derive(Clone, Debug, Default)]
pub struct Checker(pub(super) proof::Options);

/// The verdict on one reduction. `Display` and `Serialize` give what `betamill check` writes as text and as JSON.
#[derive(Clone, serde::Serialize)]
pub struct Report {
    #[serde(flatten)]
    pub(super) inner: proof::Report,
    #[serde(skip)]
    pub(super) source: Arc<Source>,
}

impl Checker {
    /// A checker that allows every kind of step, gives hints, and spends at most 2 seconds on a reduction.
    pub fn new() -> Checker {
        Checker::default()
    }

    /// Forbids a kind of step, such as `=*>`, or all `shortcuts`, or all that are `reversed`, or `builtins`.
    pub fn forbid(mut self, step: &str) -> Result<Checker, Diagnostic> {
        self.0.forbid.push(step.parse::<proof::Ban>().map_err(usage)?);
        Ok(self)
    }

    /// Whether a report may show what a valid step gives.
    pub fn hints(self, hints: bool) -> Checker {
        Checker(proof::Options { hints, ..self.0 })
    }

    /// Takes digits for these numerals.
    pub fn numerals(self, numerals: Numerals) -> Checker {
        Checker(proof::Options { reading: ReadOptions { numerals, ..self.0.reading }, ..self.0 })
    }

    /// Reads terms in this dialect.
    pub fn dialect(self, dialect: Dialect) -> Checker {
        Checker(proof::Options { reading: ReadOptions { dialect, ..self.0.reading }, ..self.0 })
    }

    /// Whether a table's engine may be a rule file, whose path is relative to the name of the text. By default,
    /// no file is opened.
    pub fn open_files(self, opens_files: bool) -> Checker {
        Checker(proof::Options { opens_files, ..self.0 })
    }

    /// The limits that each reduction has unless [`Checker::limits`] sets others.
    pub fn default_limits() -> Limits {
        proof::Options::default().limits
    }

    /// Gives each reduction these limits.
    pub fn limits(self, limits: Limits) -> Checker {
        Checker(proof::Options { limits, ..self.0 })
    }

    /// A report on each reduction of a text, or of the bytes of a file. Messages call it `name`. A text with
    /// nothing to check is an error.
    pub fn check(&self, name: &str, source: impl AsRef<[u8]>) -> Result<Vec<Report>, SyntaxError> {
        let source = Arc::new(Source::decode(name, source.as_ref().to_vec())?);
        let reports = proof::check(&source, &self.0)?.map(|inner| Report { inner, source: source.clone() });
        Some(Vec::from_iter(reports))
            .filter(|reports| !reports.is_empty())
            .ok_or_else(|| SyntaxError::new(&source, [proof::nothing_to_check()]))
    }
}

impl Report {
    /// The name after `eval`, `conf`, `run` or `derivation`.
    pub fn name(&self) -> &str {
        &self.inner.name
    }

    /// Whether the reduction is right.
    pub fn verdict(&self) -> Verdict {
        self.inner.judgement.verdict
    }

    /// A guess at what the writer did wrong.
    pub fn mistake(&self) -> Option<Mistake> {
        self.inner.judgement.mistake
    }

    /// The number of the first step or judgement that was not accepted, from 1, or of the first such state, from 0.
    pub fn step(&self) -> Option<usize> {
        self.inner.step
    }

    /// Where that step starts; or the last term, if it is not yet normal; or else the name.
    pub fn place(&self) -> Place {
        Place { file: self.inner.file.as_str().into(), line: self.inner.line, column: self.inner.column }
    }

    /// The bytes of what starts there, in the text as UTF-8 with `\n` for its line ends.
    pub fn span(&self) -> Range<usize> {
        self.inner.span.clone()
    }

    /// What is wrong, with a way forward that does not give the answer away.
    pub fn reason(&self) -> Option<&Diagnostic> {
        self.inner.judgement.reason.as_ref()
    }

    /// The terms that a valid step gives, as the file would write them. None are given without hints.
    pub fn valid_steps(&self) -> &[String] {
        self.inner.judgement.hint.as_ref().map_or(&[], |hint| &hint.terms)
    }
}

impl fmt::Display for Report {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&render::proof::report(&self.inner, &self.source.text, false))
    }
}

impl fmt::Debug for Report {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Debug::fmt(&self.inner, f)
    }
}
