//! Hands files to `betamill check`.

use super::input::Input;
use super::terminal::Terminal;
use crate::commands::check::{Check, unless_closed};
use crate::commands::{Exit, Settings, lacks_format, usage};
use crate::render::Format;
use crate::syntax::{Code, Diagnostic, Notation, Reader};
use std::io::{self, IsTerminal};

pub(super) const FORMATS: &[Format] = &[Format::Text, Format::Json];

/// Each input is a file of its own. One that cannot be read does not stop the others.
pub(super) fn perform(
    check: &Check,
    settings: &Settings,
    inputs: &[Input],
    terminal: &mut Terminal,
) -> io::Result<Exit> {
    if !FORMATS.contains(&settings.format) {
        return terminal.refuse(&lacks_format(settings.format, FORMATS));
    }
    if inputs.is_empty() && io::stdin().is_terminal() {
        let why = usage("no input").with_help("give a file of reductions, or `-` to type on standard input");
        return terminal.refuse(&why);
    }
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
    let (reader, colour) = (Reader::new(settings.read_options()), terminal.notes_in_colour());
    let mut exit = Exit::Done;
    for input in if inputs.is_empty() { &[Input::Stdin] } else { inputs } {
        let checked = match input.load(colour) {
            Ok(source) => check
                .run(&source, &mut terminal.context(settings, &reader))?
                .map_err(|error| terminal.voice().render(error)),
            Err(message) => Err(message),
        };
        exit = exit.max(
            checked.or_else(|message| unless_closed(terminal.report(&message)).map(|()| Exit::BadInput))?,
        );
    }
    Ok(exit)
}
