//! The REPL. Entries come from `editor` or `script`, `grammar` parses their commands, and `session` runs them.

mod assist;
mod editor;
mod entries;
mod flags;
mod grammar;
mod library;
mod renaming;
mod script;
mod session;
mod stepping;
mod storage;

pub(super) use flags::Flags;

use super::input::Input;
use super::terminal::Terminal;
use crate::commands::Exit;
use crate::engine::Evaluator;
use crate::syntax::Remedy;
use crate::syntax::diagnostic::as_flags;
use session::Session;
use std::io::{self, IsTerminal};

pub(super) fn perform(
    flags: Flags,
    engine: Option<Evaluator>,
    inputs: &[Input],
    terminal: &mut Terminal,
) -> io::Result<Exit> {
    let mut terminal = terminal.hand_over(as_entries);
    let is_interactive = io::stdin().is_terminal();
    let cancel = is_interactive.then(|| terminal.survive_interrupts());
    let mut session = Session::new(flags, engine, terminal, cancel);
    if is_interactive {
        let version = env!("CARGO_PKG_VERSION");
        session
            .say(&format!(r"betamill {version}. Type a term such as (\x. x) y, or :help. Ctrl-D leaves."))?;
    }
    session.preload(inputs)?;
    match is_interactive {
        true => editor::converse(&mut session).map(|()| Exit::Done),
        false => script::follow(&mut session).map(|()| session.worst),
    }
}

/// Words a remedy for the REPL, which has the command line's flags and whose commands start with a colon.
fn as_entries(remedy: &Remedy) -> Option<String> {
    match remedy {
        Remedy::Command(name) => Some(format!("`:{name}`")),
        _ => as_flags(remedy),
    }
}
