//! The program: the only code that touches arguments, files and the terminal. Not part of the library's API.

mod arguments;
mod census;
mod check;
mod commands;
mod engines;
mod grade;
mod help;
mod input;
mod invent;
#[cfg(feature = "lsp")]
mod lsp;
mod manual;
mod memory;
mod repl;
mod run;
#[cfg(feature = "serve")]
mod serve;
mod settings;
mod terminal;

use crate::commands::{Exit, Settings, usage};
use crate::syntax::Reader;
use crate::syntax::diagnostic::as_flags;
use arguments::{Action, Invocation};
use commands::Command;
use engines::{Finder, Resolve};
use input::Input;
use std::ffi::OsString;
use std::io::{self, IsTerminal, Write};
use std::process::ExitCode;
use terminal::Terminal;

/// Runs the program on the process's arguments.
pub fn main() -> ExitCode {
    // On Windows it is for the program to expand `*.lc`.
    ExitCode::from(main_with(wild::args_os()))
}

/// Runs the program on these words, of which the first is its name, and gives its exit status.
pub fn main_with(words: impl IntoIterator<Item = OsString>) -> u8 {
    let invocation = Invocation::parse(words).unwrap_or_else(|error| error.exit());
    match perform(invocation) {
        Ok(exit) => exit as u8,
        Err(error) if error.kind() == io::ErrorKind::BrokenPipe => Exit::Done as u8,
        Err(error) => {
            let _ = writeln!(io::stderr(), "error: cannot write the output: {error}");
            Exit::BadInput as u8
        }
    }
}

fn perform(Invocation { action, engine, settings, flags, inputs }: Invocation) -> io::Result<Exit> {
    let (mut terminal, mut finder) = (Terminal::new(as_flags), Finder::default());
    let Some(engine) = finder.find(&mut terminal, |finder| engine.resolve(finder))? else {
        return Ok(Exit::BadInput);
    };
    let Some(action) = action else { return repl::perform(flags, engine, &inputs) };
    let settings = Settings { engine, ..settings };
    match action {
        Action::View(command) => view(command, finder, settings, &inputs, &mut terminal),
        Action::Check(check) => check::perform(&check.into(), &settings, &inputs, &mut terminal),
        Action::Handout => grade::handout(&settings, &inputs, &mut terminal),
        Action::Grade(grade) => grade.perform(&settings, &inputs, &mut terminal),
        Action::Invent(invent) => invent.perform(finder, &settings, &mut terminal),
        #[cfg(feature = "serve")]
        Action::Serve(serve) => serve.perform(&settings, &mut terminal),
        #[cfg(feature = "lsp")]
        Action::Lsp(lsp) => lsp.perform(&settings),
        Action::Run(run) => run.perform(&settings, &inputs, &mut terminal),
        Action::Census(census) => census.perform(&settings, &mut terminal),
        Action::Completions { shell } => {
            // The generator panics on a closed pipe, so it writes to memory.
            let mut script = Vec::new();
            clap_complete::generate(shell, &mut arguments::grammar(), "betamill", &mut script);
            io::stdout().write_all(&script).map(|()| Exit::Done)
        }
        Action::Man => manual::write(&mut io::stdout().lock()).map(|()| Exit::Done),
    }
}

fn view(
    command: Command,
    mut finder: Finder,
    mut settings: Settings,
    inputs: &[Input],
    terminal: &mut Terminal,
) -> io::Result<Exit> {
    let mut reader = Reader::new(settings.read_options());
    settings.takes_bytes = !io::stdout().is_terminal();
    let (takes_terms, state) = (command.takes_terms(), command.state().map(String::from));
    let Some(job) = finder.find(terminal, |finder| command.prepare(finder))? else {
        return Ok(Exit::BadInput);
    };
    engines::declare_forms(finder.engines(), &mut reader);
    let statements = match state {
        Some(_) if !inputs.is_empty() => {
            terminal
                .tell(&usage("a state stands in place of the terms").with_help("give one or the other"))?;
            Err(Exit::BadInput)
        }
        Some(state) => {
            engines::start_from(&state, &mut settings, terminal)?.map(|only| vec![only]).ok_or(Exit::BadInput)
        }
        None if takes_terms => input::read_all(inputs, settings.engine.as_ref(), &mut reader, terminal)?,
        None => Ok(Vec::new()),
    };
    match statements {
        Ok(statements) => job(&statements, &mut terminal.context(&settings, &reader)),
        Err(exit) => Ok(exit),
    }
}
