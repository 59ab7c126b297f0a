//! Files, standard input and `-e` texts, as sources for the reader.

use super::failure::{Attempt, Failure, refusal};
use super::terminal::Terminal;
use crate::commands::{Exit, usage};
use crate::engine::Evaluator;
use crate::syntax::files::{self, Files, read_bounded};
use crate::syntax::{Code, Diagnostic, Reader, Source, Statement};
use std::ffi::OsStr;
use std::io::{self, IsTerminal};
use std::path::{Path, PathBuf};

#[derive(Clone, PartialEq)]
pub(super) enum Input {
    File(PathBuf),
    Stdin,
    Text(String),
}

impl Input {
    /// A word that is no file, and could hardly be the name of one, is a term.
    pub fn from_word(word: &OsStr) -> Input {
        match word.to_str() {
            Some("-") => Input::Stdin,
            Some(text) if !Path::new(text).exists() && is_plainly_a_term(text) => Input::Text(text.into()),
            _ => Input::File(word.into()),
        }
    }

    /// The name that messages give the input, and its bytes.
    pub fn bytes(&self) -> (String, io::Result<Vec<u8>>) {
        match self {
            Input::Text(text) => ("-e".into(), Ok(text.clone().into_bytes())),
            Input::Stdin => ("<stdin>".into(), read_bounded(io::stdin())),
            Input::File(path) => (path.display().to_string(), files::open(path).and_then(read_bounded)),
        }
    }

    pub fn load(&self) -> Attempt<Source> {
        if let Input::Text(text) = self {
            return Ok(Source::new("-e", text));
        }
        let (name, bytes) = self.bytes();
        let bytes = bytes.map_err(|error| {
            let is_missing = matches!(error.kind(), io::ErrorKind::NotFound | io::ErrorKind::InvalidFilename);
            let advice = if is_missing { r#"; to give a term, use -e "TERM""# } else { "" };
            // A pattern reaches us as it was typed if nothing matched it.
            let error = if is_missing && name.contains(['*', '?']) {
                "no file matches it".into()
            } else {
                error.to_string()
            };
            refusal(&format!("cannot read {name}: {error}{advice}"))
        })?;
        Ok(Source::decode(name, bytes)?)
    }
}

fn is_plainly_a_term(word: &str) -> bool {
    const EXTENSIONS: [&str; 9] = ["lam", "lambda", "lc", "txt", "blc", "blc8", "rkt", "scm", "tex"];
    let extension =
        word.rsplit_once('.').map(|(_, end)| end).filter(|end| end.chars().all(char::is_alphanumeric));
    // Where a backslash also separates folders, as in `week1\notes.md`, it counts as λ only at a term's start.
    let has_backslash = match std::path::is_separator('\\') {
        true => word.starts_with('\\') || word.contains(" \\") || word.contains("(\\"),
        false => word.contains('\\'),
    };
    let has_lambda = has_backslash || word.contains(['λ', '𝜆']);
    let is_file_name = match extension {
        Some(end) if has_lambda => EXTENSIONS.iter().any(|known| end.eq_ignore_ascii_case(known)),
        Some(_) => !word.starts_with('('),
        None => !has_lambda && word.contains(std::path::is_separator) && !word.contains(" / "),
    };
    !is_file_name && (has_lambda || word.contains(['(', '[', ' ', 'Ω', 'ω', 'Θ']))
}

/// The inputs, or standard input if there are none. At a terminal, `help` says what to give instead.
pub(super) fn or_stdin<'a>(inputs: &'a [Input], help: &str) -> Attempt<&'a [Input]> {
    match inputs {
        [] if io::stdin().is_terminal() => Err(usage("no input").with_help(help).into()),
        [] => Ok(&[Input::Stdin]),
        _ => Ok(inputs),
    }
}

/// The statements of all inputs. The mistakes of each are reported, even after one has failed.
pub(super) fn read_all(
    inputs: &[Input],
    engine: Option<&Evaluator>,
    reader: &mut Reader,
    terminal: &mut Terminal,
) -> Attempt<Vec<Statement>> {
    let (mut statements, mut worst) = (Vec::new(), Exit::Done);
    for input in or_stdin(inputs, r#"give a file, -e "TERM", or `-` to type on standard input"#)? {
        let source = input.load();
        let note =
            engine.zip(source.as_ref().ok()).and_then(|(engine, source)| engine.note_if_code(source, reader));
        note.iter().try_for_each(|note| terminal.tell(note))?;
        match source.and_then(|source| Ok(reader.read(&source, &mut Files)?)) {
            Ok(mut reading) => {
                // If the input looks like a machine's code, the notes on reading it as a term would only confuse.
                reading.notes.iter().filter(|_| note.is_none()).try_for_each(|note| terminal.tell(note))?;
                statements.append(&mut reading.statements);
            }
            Err(Failure::Unreadable(error)) if error.diagnostics().any(|one| one.code() == Code::Limit) => {
                worst = terminal.fail(error.into())?.max(Exit::NoResult);
            }
            Err(failure) => worst = worst.max(terminal.fail(failure)?),
        }
    }
    if worst != Exit::Done {
        return Err(Failure::Reported(worst));
    }
    if statements.is_empty() {
        terminal.tell(&Diagnostic::note(Code::Usage, "the input has no term to evaluate"))?;
    }
    Ok(statements)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_missing_file_is_not_taken_for_a_term() {
        for term in [r"\x.x", "λx. x", "S K K", "(x.x) y", "6 / 2", "[1,2]", "Ω"] {
            assert!(is_plainly_a_term(term), "{term}");
        }
        for file in ["terms", "my notes.md", "week 1/terms", r"C:\work\a.lam", "copy (2).lam", "λ.txt"] {
            assert!(!is_plainly_a_term(file), "{file}");
        }
    }
}
