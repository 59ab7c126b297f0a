//! Files, standard input and `-e` texts, as sources for the reader.

use super::terminal::Terminal;
use crate::commands::{Exit, usage};
use crate::engine::Evaluator;
use crate::syntax::diagnostic::in_plain_words;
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

    /// The text, or a message that is ready to show.
    pub fn load(&self, colour: bool) -> Result<Source, String> {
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
            crate::render::escape::terminal(&format!("error: cannot read {name}: {error}{advice}"))
        })?;
        Source::decode(name, bytes).map_err(|error| error.render(in_plain_words, colour))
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

/// The statements of all inputs, or else the exit code, after reporting what was wrong with them.
pub(super) fn read_all(
    inputs: &[Input],
    engine: Option<&Evaluator>,
    reader: &mut Reader,
    terminal: &mut Terminal,
) -> io::Result<Result<Vec<Statement>, Exit>> {
    if inputs.is_empty() && io::stdin().is_terminal() {
        let help = r#"give a file, -e "TERM", or `-` to type on standard input"#;
        return terminal.refuse(&usage("no input").with_help(help)).map(Err);
    }
    let mut statements = Ok(Vec::new());
    for input in if inputs.is_empty() { &[Input::Stdin] } else { inputs } {
        let voice = terminal.voice();
        let mut exit = Exit::BadInput;
        let source = input.load(voice.colour);
        let note =
            engine.zip(source.as_ref().ok()).and_then(|(engine, source)| engine.note_if_code(source, reader));
        note.iter().try_for_each(|note| terminal.tell(note))?;
        let read = |source| {
            reader.read(&source, &mut Files).map_err(|error| {
                if error.diagnostics().any(|error| error.code() == Code::Limit) {
                    exit = Exit::NoResult;
                }
                voice.render(error)
            })
        };
        match source.and_then(read) {
            Ok(mut reading) => {
                // If the input looks like a machine's code, the notes on reading it as a term would only confuse.
                reading.notes.iter().filter(|_| note.is_none()).try_for_each(|note| terminal.tell(note))?;
                statements.iter_mut().for_each(|all| all.append(&mut reading.statements));
            }
            Err(message) => {
                terminal.report(&message)?;
                statements = Err(statements.err().map_or(exit, |earlier| exit.max(earlier)));
            }
        }
    }
    if statements.as_ref().is_ok_and(Vec::is_empty) {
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
