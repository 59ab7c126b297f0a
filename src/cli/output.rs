//! `--output FILE`

use super::arguments::{Action, Invocation};
use super::draft::Draft;
use super::terminal::Terminal;
use crate::commands::{Exit, usage};
use crate::syntax::{Code, Diagnostic, files};
use same_file::Handle;
use std::fs::File;
use std::io::{self, IsTerminal};
use std::path::Path;

/// Runs the job with its output in the file. If the run is refused, an existing file is left as it was.
pub(super) fn redirect(
    path: &Path,
    invocation: Invocation,
    terminal: &mut Terminal,
    job: impl FnOnce(Invocation, &mut Terminal) -> io::Result<Exit>,
) -> io::Result<Exit> {
    if let Some(why) = objection(&invocation) {
        return terminal.refuse(&why);
    }
    match write(path, terminal, |terminal| job(invocation, terminal)) {
        Ok((exit, true)) => Ok(exit),
        Ok((exit, false)) => {
            let fate = if path.exists() { "is left as it was" } else { "was not written" };
            terminal.tell(&Diagnostic::note(Code::Io, format!("{} {fate}", path.display()))).map(|()| exit)
        }
        Err(why) => {
            terminal.refuse(&Diagnostic::error(Code::Io, format!("cannot write {}: {why}", path.display())))
        }
    }
}

/// Gives the job's exit code, and whether the file was written.
fn write(
    path: &Path,
    terminal: &mut Terminal,
    job: impl FnOnce(&mut Terminal) -> io::Result<Exit>,
) -> io::Result<(Exit, bool)> {
    let write_to = |file: File| {
        terminal.send_output_to(file);
        job(terminal).and_then(|exit| terminal.settle().map(|()| exit))
    };
    // A device or a pipe holds nothing to lose.
    let is_windows_device =
        std::path::absolute(path).is_ok_and(|path| path.to_string_lossy().starts_with(r"\\.\"));
    if is_windows_device || path.metadata().is_ok_and(|old| !old.is_file() && !old.is_dir()) {
        return Ok((write_to(File::options().write(true).open(path)?)?, true));
    }
    let mut draft = Draft::of(path)?;
    let exit = write_to(draft.text.get_ref().try_clone()?)?;
    refuse_input(path)?;
    if exit == Exit::BadInput || (exit != Exit::Done && draft.is_empty()?) {
        return Ok((exit, false));
    }
    draft.finish().map(|()| (exit, true))
}

/// Fails if the file has been read, under any name or through standard input. Which files a command reads is
/// known only once it has run.
pub(super) fn refuse_input(path: &Path) -> io::Result<()> {
    let is_read = || files::opened().iter().flatten().any(|input| is_same_file(input, path));
    let is_stdin =
        || Handle::stdin().is_ok_and(|stdin| Handle::from_path(path).is_ok_and(|file| file == stdin));
    if path.is_file() && (is_read() || is_stdin()) {
        return Err(io::Error::other("it is an input; name another file"));
    }
    Ok(())
}

pub(super) fn is_same_file(one: &Path, other: &Path) -> bool {
    // Comparing opens both files, and opening a pipe again could block.
    one == other || one.is_file() && other.is_file() && same_file::is_same_file(one, other).unwrap_or(false)
}

fn objection(Invocation { action, .. }: &Invocation) -> Option<Diagnostic> {
    let converses = match action {
        None => io::stdin().is_terminal(),
        #[cfg(feature = "serve")]
        Some(Action::Serve(_)) => true,
        #[cfg(feature = "lsp")]
        Some(Action::Lsp(_)) => true,
        Some(_) => false,
    };
    let why = usage("the REPL and the servers have no output to put in a file");
    converses.then(|| why.with_help("name a command such as `eval`; in the REPL, give --output to one entry"))
}
