//! `--output FILE`

use super::arguments::{Action, Invocation};
use super::draft::Draft;
use super::input::Input;
use super::terminal::Terminal;
use crate::commands::{Exit, usage};
use crate::syntax::{Code, Diagnostic};
use std::fs::File;
use std::io::{self, IsTerminal};
use std::path::Path;

/// Does the job with its output in the file. An earlier file gives way only to the output of a run that was not refused.
pub(super) fn redirect(
    path: &Path,
    invocation: Invocation,
    terminal: &mut Terminal,
    job: impl FnOnce(Invocation, &mut Terminal) -> io::Result<Exit>,
) -> io::Result<Exit> {
    if let Some(why) = objection(path, &invocation) {
        return terminal.tell(&why).map(|()| Exit::BadInput);
    }
    match write(path, terminal, |terminal| job(invocation, terminal)) {
        Ok((exit, true)) => Ok(exit),
        Ok((exit, false)) => {
            let fate = if path.exists() { "is left as it was" } else { "was not written" };
            terminal.tell(&Diagnostic::note(Code::Io, format!("{} {fate}", path.display()))).map(|()| exit)
        }
        Err(error) => {
            let why = Diagnostic::error(Code::Io, format!("cannot write {}: {error}", path.display()));
            terminal.tell(&why).map(|()| Exit::BadInput)
        }
    }
}

/// Also gives whether the file was written.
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
    if exit == Exit::BadInput || (exit != Exit::Done && draft.is_empty()?) {
        return Ok((exit, false));
    }
    draft.finish().map(|()| (exit, true))
}

fn objection(path: &Path, Invocation { action, engine, inputs, .. }: &Invocation) -> Option<Diagnostic> {
    let converses = match action {
        None => io::stdin().is_terminal(),
        #[cfg(feature = "serve")]
        Some(Action::Serve(_)) => true,
        #[cfg(feature = "lsp")]
        Some(Action::Lsp(_)) => true,
        Some(_) => false,
    };
    if converses {
        let why = usage("the REPL and the servers have no output to put in a file");
        return Some(why.with_help("name a command such as `eval`; in the REPL, give --output to one entry"));
    }
    let files =
        inputs.iter().filter_map(|input| if let Input::File(path) = input { Some(&**path) } else { None });
    let own_engines =
        if let Some(Action::View(command)) = action { command.engine_names() } else { Vec::new() };
    let engines = engine.iter().chain(own_engines).map(Path::new);
    let old = path.canonicalize().ok()?;
    let input =
        files.chain(engines).find(|input| input.canonicalize().is_ok_and(|input| old.starts_with(input)))?;
    let what =
        if input.is_dir() { format!("in {}, which is an input", input.display()) } else { "an input".into() };
    let why = Diagnostic::error(Code::Io, format!("cannot write {}: it is {what}", path.display()));
    Some(why.with_help("name another file"))
}
