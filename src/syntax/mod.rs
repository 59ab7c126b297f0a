//! Bytes to text to terms, and terms to text.

use crate::limits::{Budget, Limit};
use crate::term::{Built, Term};
use std::ops::Range;

/// How the input is written.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, serde::Deserialize)]
#[cfg_attr(feature = "cli", derive(clap::ValueEnum))]
#[serde(rename_all = "kebab-case")]
pub(crate) enum Dialect {
    #[default]
    Auto,
    Standard,
    Compact,
    Sexpr,
    Ait,
    Latex,
    Blc,
}

/// What digits stand for.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, serde::Deserialize)]
#[cfg_attr(feature = "cli", derive(clap::ValueEnum))]
#[serde(rename_all = "kebab-case")]
pub(crate) enum Numerals {
    #[default]
    Builtin,
    Church,
    Scott,
}

/// How terms are written.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, serde::Deserialize)]
#[cfg_attr(feature = "cli", derive(clap::ValueEnum))]
#[serde(rename_all = "kebab-case")]
pub(crate) enum Notation {
    #[default]
    Named,
    Debruijn,
    Sexpr,
    Latex,
    Blc,
    Shared,
    Size,
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct ReadOptions {
    pub dialect: Dialect,
    pub numerals: Numerals,
    pub prelude: bool,
}

/// Text, and the name that messages give it.
pub(crate) struct Source {
    pub name: String,
    pub text: String,
}

impl Source {
    pub fn new(name: impl Into<String>, text: impl Into<String>) -> Source {
        Source { name: name.into(), text: text.into() }
    }

    /// Text from the bytes of a file, however it was saved.
    pub fn decode(_name: impl Into<String>, _bytes: Vec<u8>) -> Result<Source, SyntaxError> {
        todo!()
    }
}

/// Finds what `import` asks for. Only the command line has files to offer.
pub(crate) trait Imports {
    /// The bytes of `path` as seen from the source named `from`, and a name that is the same for every
    /// way of spelling that file. An error is a sentence for the user.
    fn load(&mut self, from: &str, path: &str) -> Result<(String, Vec<u8>), String>;
}

/// Input that could not be read: one or more mistakes, each with its place, its line and a way forward.
#[derive(Clone, Debug, thiserror::Error)]
#[error("{}", self.render(false))]
pub struct SyntaxError {}

impl SyntaxError {
    pub(crate) fn render(&self, _colour: bool) -> String {
        todo!()
    }
}

/// A term to evaluate.
#[derive(Clone)]
pub(crate) struct Statement {
    pub term: Term,
    /// `file:line:column`
    pub place: String,
}

pub(crate) struct Reading {
    pub statements: Vec<Statement>,
    /// Lines for standard error, such as the dialect that was taken.
    pub notes: Vec<String>,
}

/// Reads sources one after another, and keeps their definitions for the later ones.
#[derive(Clone)]
pub(crate) struct Reader {}

impl Reader {
    pub fn new(_options: ReadOptions) -> Reader {
        todo!()
    }

    /// On an error, the reader is as it was.
    pub fn read(&mut self, _source: &Source, _imports: &mut dyn Imports) -> Result<Reading, SyntaxError> {
        todo!()
    }

    /// Every reading of a result, such as `Church 0`, `false`. Quick on a result of any size.
    pub fn recognise(&self, _result: &Built) -> Vec<String> {
        todo!()
    }

    /// Advice for an evaluation that stuck, such as `--numerals church` for an applied digit.
    pub fn advise(&self, _stuck: &crate::stop::Stuck) -> Option<String> {
        todo!()
    }
}

/// Why a term could not be written.
#[derive(Clone, Debug, thiserror::Error)]
pub(crate) enum Unprintable {
    #[error(transparent)]
    Limit(#[from] Limit),
    /// The notation has no way to write this term. The text says why, and what would do.
    #[error("{0}")]
    Notation(String),
}

/// A defined name is written as its name, so unfold first where the text must stand alone.
pub(crate) fn print(_term: &Built, _notation: Notation, _budget: &Budget) -> Result<String, Unprintable> {
    todo!()
}

/// Text, and for each node of the term in prefix order, the bytes that stand for it.
pub(crate) struct Mapped {
    pub text: String,
    pub spans: Vec<Range<usize>>,
}

pub(crate) fn print_mapped(
    _term: &Term,
    _notation: Notation,
    _budget: &Budget,
) -> Result<Mapped, Unprintable> {
    todo!()
}

/// The same term, with each binder's hint set to the name that printing gives it.
pub(crate) fn with_printed_names(_term: &Term, _budget: &Budget) -> Result<Term, Limit> {
    todo!()
}

impl std::str::FromStr for Term {
    type Err = SyntaxError;

    fn from_str(_text: &str) -> Result<Term, SyntaxError> {
        todo!()
    }
}

impl std::fmt::Display for Term {
    fn fmt(&self, _f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        todo!()
    }
}
