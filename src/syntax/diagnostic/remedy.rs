//! What a user can do about a diagnostic, and how each front end words that.

use crate::choice::Choice;
use crate::limits::Limit;
use crate::syntax::{Dialect, Numerals};
use std::ops::Range;

/// Something that the user can do.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Remedy {
    /// Read the text in this dialect.
    Dialect(Dialect),
    /// Read digits as these numerals.
    Numerals(Numerals),
    /// Evaluate with the engine of this name.
    Engine(String),
    /// Raise this limit.
    Raise(Bound),
    /// Use this command of the program, such as `equal`.
    Command(String),
    /// Give an option.
    Option {
        /// Without dashes, such as `eta`.
        name: String,
        /// `None` for a switch.
        value: Option<String>,
    },
    /// Edit the source.
    Replace {
        /// The bytes to take out, in the source that the diagnostic is about.
        span: Range<usize>,
        /// What to put in their place.
        text: String,
    },
}

/// A limit that the user can raise.
#[derive(Clone, Copy, Debug, PartialEq, Eq, serde::Serialize)]
#[cfg_attr(test, derive(ts_rs::TS))]
#[serde(rename_all = "kebab-case")]
#[non_exhaustive]
pub enum Bound {
    /// The number of steps.
    Steps,
    /// The time on the wall clock.
    Time,
    /// The memory.
    Memory,
}

impl Remedy {
    /// Use the engine of this name.
    pub(crate) fn engine(name: impl Into<String>) -> Remedy {
        Remedy::Engine(name.into())
    }

    /// Use the command of this name.
    pub(crate) fn command(name: impl Into<String>) -> Remedy {
        Remedy::Command(name.into())
    }

    /// Give the option of this name.
    pub(crate) fn switch(name: impl Into<String>) -> Remedy {
        Remedy::Option { name: name.into(), value: None }
    }

    /// Give the option of this name, with this value.
    pub(crate) fn option(name: impl Into<String>, value: impl Into<String>) -> Remedy {
        Remedy::Option { name: name.into(), value: Some(value.into()) }
    }

    /// Raise the limit that was reached, if that is one which can be raised.
    pub(crate) fn raise(limit: Limit) -> Option<Remedy> {
        match limit {
            Limit::Steps(_) => Some(Remedy::Raise(Bound::Steps)),
            Limit::Time(_) => Some(Remedy::Raise(Bound::Time)),
            Limit::Memory(_) => Some(Remedy::Raise(Bound::Memory)),
            _ => None,
        }
    }
}

/// How a front end names a remedy, as a noun phrase. `None` means that it does not offer that remedy.
pub(crate) type Wording = fn(&Remedy) -> Option<String>;

/// Words a remedy as a flag or a command of the command line.
pub(crate) fn as_flags(remedy: &Remedy) -> Option<String> {
    Some(match remedy {
        Remedy::Dialect(dialect) => format!("--syntax {}", dialect.name()),
        Remedy::Numerals(numerals) => format!("--numerals {}", numerals.name()),
        Remedy::Engine(name) => format!("--with {name}"),
        Remedy::Raise(Bound::Steps) => "--max-steps".into(),
        Remedy::Raise(Bound::Time) => "--timeout".into(),
        Remedy::Raise(Bound::Memory) => "--max-memory".into(),
        Remedy::Command(name) => format!("`betamill {name}`"),
        Remedy::Option { name, value: None } => format!("--{name}"),
        Remedy::Option { name, value: Some(value) } => format!("--{name} {value}"),
        Remedy::Replace { text, .. } => format!("`{text}`"),
    })
}

/// Words a remedy for the page and the library, which have no flags. A limit to raise gets no words.
pub(crate) fn in_plain_words(remedy: &Remedy) -> Option<String> {
    match remedy {
        Remedy::Dialect(dialect) => Some(format!("the syntax `{}`", dialect.name())),
        Remedy::Numerals(numerals) => Some(format!("the numerals `{}`", numerals.name())),
        Remedy::Engine(name) => Some(format!("the engine `{name}`")),
        Remedy::Raise(_) | Remedy::Option { .. } => None,
        Remedy::Command(_) | Remedy::Replace { .. } => as_flags(remedy),
    }
}
