//! What a command says beside its output. Each front end takes these notes, and words them its own way.

use crate::choice::Choice;
use crate::engine::Counts;
use crate::render::Format;
use crate::render::summary::{Breakdown, Cost};
use crate::syntax::{Code, Diagnostic};
use std::io;

#[cfg_attr(not(feature = "cli"), expect(dead_code, reason = "the page shows neither places nor costs"))]
pub(crate) enum Note {
    /// A refusal, or something to know about the request.
    General(Diagnostic),
    /// Why the output for the term at `place` is missing or cut short.
    OnTerm { place: String, reason: Diagnostic, remarks: Vec<Diagnostic> },
    /// The steps, time and memory that a term took, for `--stats`.
    Stats(Option<Counts>, Cost, Option<Breakdown>),
}

impl Note {
    /// What the note says, for a front end that shows neither places nor costs.
    pub fn diagnostics(self) -> Vec<Diagnostic> {
        match self {
            Note::General(diagnostic) => vec![diagnostic],
            Note::OnTerm { reason, remarks, .. } => [reason].into_iter().chain(remarks).collect(),
            Note::Stats(..) => Vec::new(),
        }
    }
}

/// Where notes go, each as soon as it is made.
pub(crate) trait NoteSink {
    fn add(&mut self, note: Note) -> io::Result<()>;
}

impl NoteSink for Vec<Note> {
    fn add(&mut self, note: Note) -> io::Result<()> {
        self.push(note);
        Ok(())
    }
}

/// The reason to refuse a request that makes no sense.
pub(crate) fn usage(why: impl Into<String>) -> Diagnostic {
    Diagnostic::error(Code::Usage, why)
}

/// The reason to refuse a format that is not among a command's.
pub(crate) fn lacks_format(format: Format, formats: &[Format]) -> Diagnostic {
    let names: Vec<&str> = formats.iter().map(|format| format.name()).collect();
    usage(format!("this command has no format `{}`", format.name()))
        .with_help(format!("it has {}", names.join(", ")))
}
