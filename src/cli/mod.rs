//! The program: the only code that touches arguments, files and the terminal. Not part of the library's API.

mod arguments;
mod census;
mod check;
mod commands;
mod draft;
mod engines;
mod failure;
mod grade;
mod help;
mod input;
mod invent;
#[cfg(any(feature = "lsp", feature = "serve"))]
mod isolate;
#[cfg(feature = "lsp")]
mod lsp;
mod manual;
mod memory;
mod output;
mod repl;
mod run;
#[cfg(feature = "serve")]
mod serve;
mod settings;
mod shell;
mod spelling;
mod terminal;

pub use memory::fit_to_system;

use crate::commands::check::unless_closed;
use crate::commands::{Exit, Settings, Subjects, usage};
use crate::syntax::diagnostic::as_flags;
use crate::syntax::{Reader, Severity, files};
use arguments::{Action, Invocation};
use commands::Command;
use engines::{Finder, Resolve};
use failure::Attempt;
use input::Input;
use std::collections::BTreeSet;
use std::ffi::OsString;
use std::io::{self, Write};
use std::process::ExitCode;
use terminal::Terminal;

/// As much as the main thread has on Unix.
const STACK: usize = 8 << 20;

/// Runs the program on the process's arguments.
pub fn main() -> ExitCode {
    // Windows' shells leave it to the program to expand `*.lc`.
    ExitCode::from(main_with(wild::args_os()))
}

/// Runs the program on these words, of which the first is its name, and gives its exit status.
pub fn main_with(words: impl IntoIterator<Item = OsString>) -> u8 {
    let words: Vec<OsString> = words.into_iter().collect();
    *files::opened() = Some(BTreeSet::new());
    match with_enough_stack(|| obey(&words)) {
        Ok(exit) => exit as u8,
        Err(error) if error.kind() == io::ErrorKind::BrokenPipe => Exit::Done as u8,
        Err(error) => {
            let _ = writeln!(io::stderr(), "error: cannot write the output: {error}");
            Exit::BadInput as u8
        }
    }
}

/// Windows gives the main thread as little as an eighth of [`STACK`].
fn with_enough_stack<T: Send>(job: impl Fn() -> T + Sync) -> T {
    if !cfg!(windows) {
        return job();
    }
    std::thread::scope(|scope| {
        match std::thread::Builder::new().stack_size(STACK).spawn_scoped(scope, &job) {
            Ok(thread) => thread.join().unwrap_or_else(|panic| std::panic::resume_unwind(panic)),
            Err(_) => job(),
        }
    })
}

fn obey(words: &[OsString]) -> io::Result<Exit> {
    // Help and mistakes in the words are shown before there are any settings.
    let is_ascii = words.iter().any(|word| word == "--ascii");
    let mut terminal = Terminal::new(as_flags);
    terminal.set_ascii(is_ascii);
    if let Some(diagnostic) = shell::kept_quotes(words) {
        terminal.tell(&diagnostic)?;
        if diagnostic.severity() == Severity::Error {
            return Ok(Exit::BadInput);
        }
    }
    let mut invocation = match Invocation::parse(words.to_vec()) {
        Ok(invocation) => invocation,
        Err(help) if is_ascii && !help.use_stderr() => return print(&help.to_string(), &mut terminal),
        Err(error) => {
            unless_closed(error.print())?;
            return Ok(if error.use_stderr() { Exit::BadInput } else { Exit::Done });
        }
    };
    terminal.set_ascii(invocation.settings.ascii);
    let perform =
        |invocation, terminal: &mut Terminal| perform(invocation, terminal).or_else(|why| terminal.fail(why));
    match invocation.output.take() {
        Some(path) => output::redirect(&path, invocation, &mut terminal, perform),
        None => perform(invocation, &mut terminal),
    }
}

/// Prints a text that is all our own.
fn print(text: &str, terminal: &mut Terminal) -> io::Result<Exit> {
    let text = terminal.voice().spell(text);
    terminal.print(text.strip_suffix('\n').unwrap_or(&text)).map(|()| Exit::Done)
}

fn perform(invocation: Invocation, terminal: &mut Terminal) -> Attempt {
    let (Invocation { action, engine, settings, flags, inputs, .. }, mut finder) =
        (invocation, Finder::default());
    let engine = finder.find(terminal, |finder| engine.resolve(finder))?;
    let Some(action) = action else { return Ok(repl::perform(flags, engine, &inputs, terminal)?) };
    let settings = Settings { engine, ..settings };
    match action {
        Action::View(command) => view(command, finder, settings, &inputs, terminal),
        Action::Check(check) => check::perform(&check.into(), &settings, &inputs, terminal),
        Action::Handout => grade::handout(&settings, &inputs, terminal),
        Action::Grade(grade) => grade.perform(&settings, &inputs, terminal),
        Action::Invent(invent) => invent.perform(finder, &settings, terminal),
        #[cfg(feature = "serve")]
        Action::Serve(serve) => Ok(serve.perform(&settings, terminal)?),
        #[cfg(feature = "lsp")]
        Action::Lsp(lsp) => Ok(lsp.perform(&settings)?),
        Action::Run(run) => run.perform(&settings, &inputs, terminal),
        Action::Census(census) => Ok(census.perform(&settings, terminal)?),
        Action::Completions { shell } => {
            let mut script = Vec::new();
            clap_complete::generate(shell, &mut arguments::visible_grammar(), "betamill", &mut script);
            Ok(print(&String::from_utf8_lossy(&script), terminal)?)
        }
        Action::Man => {
            let mut page = Vec::new();
            manual::write(&mut page)?;
            Ok(print(&String::from_utf8_lossy(&page), terminal)?)
        }
    }
}

fn view(
    command: Command,
    mut finder: Finder,
    mut settings: Settings,
    inputs: &[Input],
    terminal: &mut Terminal,
) -> Attempt {
    let mut reader = Reader::new(settings.read_options());
    settings.takes_bytes = !terminal.is_watched();
    let (takes_terms, state) = (command.takes_terms(), command.state().map(String::from));
    let job = finder.find(terminal, |finder| command.prepare(finder))?;
    finder.engines().for_each(|engine| engine.prepare(&mut reader));
    let subjects = match &state {
        Some(_) if !inputs.is_empty() => {
            return Err(usage("a state stands in place of the terms")
                .with_help("give one or the other")
                .into());
        }
        Some(text) => Subjects::State(&engines::read_state(text, &mut settings, &reader)?),
        None if takes_terms => {
            Subjects::Terms(&input::read_all(inputs, settings.engine.as_ref(), &mut reader, terminal)?)
        }
        None => Subjects::Terms(&[]),
    };
    let settings = spelling::with_spelling(&settings, subjects.statements(), state.as_deref());
    Ok(job(subjects, &mut terminal.context(&settings, &reader))?)
}
