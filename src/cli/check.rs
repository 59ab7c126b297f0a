//! Hands files to `betamill check`.

use super::failure::{Attempt, require_format};
use super::input::{self, Input};
use super::terminal::Terminal;
use crate::commands::check::{Check, unless_closed};
use crate::commands::{Exit, Settings};
use crate::render::Format;
use crate::syntax::{Code, Diagnostic, Notation, Reader};

pub(super) const FORMATS: &[Format] = &[Format::Text, Format::Json];

/// Each input is a file of its own. One that cannot be read does not stop the others.
pub(super) fn perform(
    check: &Check,
    settings: &Settings,
    inputs: &[Input],
    terminal: &mut Terminal,
) -> Attempt {
    require_format(settings.format, FORMATS)?;
    let inputs = input::or_stdin(inputs, "give a file of reductions, or `-` to type on standard input")?;
    let idle_flags = [
        (
            settings.engine.is_some(),
            "--with: a step names its strategy, as =cbv> does, and a table its engine",
        ),
        (settings.eta, "--eta: an η-step is written =e>"),
        (settings.print != Notation::Named, "--print: hints are written as the file is"),
    ];
    for (_, flag) in idle_flags.iter().filter(|(is_given, _)| *is_given) {
        unless_closed(terminal.tell(&Diagnostic::note(Code::Usage, format!("`check` does not use {flag}"))))?;
    }
    let (reader, mut exit) = (Reader::new(settings.read_options()), Exit::Done);
    for input in inputs {
        let checked = input
            .load()
            .and_then(|source| Ok(check.run(&source, &mut terminal.context(settings, &reader))??));
        exit = exit.max(checked.or_else(|failure| terminal.fail(failure))?);
    }
    Ok(exit)
}
