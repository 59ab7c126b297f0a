//! Why a command, or an entry of the REPL, was not carried out. `Terminal::fail` tells the user.

use crate::commands::{Exit, lacks_format};
use crate::render::{Format, escape};
use crate::syntax::{Diagnostic, SyntaxError};
use std::io;

pub(super) type Attempt<T = Exit> = Result<T, Failure>;

#[derive(Debug, thiserror::Error)]
pub(super) enum Failure {
    #[error(transparent)]
    Refusal(#[from] Diagnostic),
    #[error(transparent)]
    Unreadable(#[from] SyntaxError),
    /// A text that is ready to show.
    #[error("{0}")]
    Message(String),
    /// The reasons have been shown already.
    #[error("the input has mistakes")]
    Reported(Exit),
    /// The output could not be written.
    #[error(transparent)]
    Io(#[from] io::Error),
}

/// An error in one sentence, which may quote the user.
pub(super) fn refusal(why: &str) -> Failure {
    Failure::Message(escape::terminal(&format!("error: {why}")))
}

pub(super) fn require_format(format: Format, formats: &[Format]) -> Attempt<()> {
    if formats.contains(&format) { Ok(()) } else { Err(lacks_format(format, formats).into()) }
}
