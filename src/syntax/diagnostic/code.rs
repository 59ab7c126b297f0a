//! The kinds of diagnostic, and their severities.

use serde::Serialize;

/// How serious a diagnostic is. `Error` compares as the greatest.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize)]
#[cfg_attr(test, derive(ts_rs::TS))]
#[serde(rename_all = "kebab-case")]
#[non_exhaustive]
pub enum Severity {
    /// Worth knowing.
    Note,
    /// The work goes on, but probably not as it was meant.
    Warning,
    /// The text or the request cannot be used.
    Error,
}

impl Severity {
    /// `note`, `warning` or `error`.
    pub fn name(self) -> &'static str {
        match self {
            Severity::Note => "note",
            Severity::Warning => "warning",
            Severity::Error => "error",
        }
    }
}

/// The kind of a diagnostic. It is serialised in kebab case, as in `"free-name"`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Serialize)]
#[cfg_attr(test, derive(ts_rs::TS))]
#[serde(rename_all = "kebab-case")]
#[non_exhaustive]
pub enum Code {
    /// The text does not fit the grammar.
    Syntax,
    /// A bracket has no partner.
    Unbalanced,
    /// A de Bruijn index has no binder.
    UnboundIndex,
    /// A number has no numeral.
    Numeral,
    /// The bytes are no text, or their code page was guessed.
    Encoding,
    /// The input is past a limit on its size.
    TooLarge,
    /// A file could not be imported.
    Import,
    /// The text was taken to be written in some way that nothing stated.
    Guess,
    /// The text has another plausible reading, which gives a different term.
    OtherReading,
    /// The text is valid, but means something else where it probably came from.
    Habit,
    /// Nothing binds or defines a name that was probably meant to have a meaning.
    FreeName,
    /// A name is defined twice.
    Redefinition,
    /// A step of a written reduction is wrong.
    WrongStep,
    /// An evaluation is stuck.
    Stuck,
    /// A limit was reached.
    Limit,
    /// An evaluation never ends.
    Loops,
    /// An engine or a format cannot handle the term.
    Unsupported,
    /// The request makes no sense, or a part of it has no effect.
    Usage,
    /// A file could not be read or written.
    Io,
    /// An observation on a result or a run.
    Remark,
}
