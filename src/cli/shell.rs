//! Recognises a term that Windows' cmd has mangled. cmd passes single quotes on, and splits the term at every space. It
//! also takes the `>` of an arrow for a redirection, so joining the words again would not restore the term.

use crate::commands::usage;
use crate::syntax::{Code, Diagnostic};
use crate::term::Term;
use std::ffi::OsString;
use std::path::Path;

/// An error if the words are the pieces of a text in single quotes, or a note if they may be.
pub(super) fn kept_quotes(words: &[OsString]) -> Option<Diagnostic> {
    let words: Vec<&str> = words.iter().map(|word| word.to_str().unwrap_or_default()).collect();
    let opens = |word: &str| word.starts_with('\'') && !word.contains(' ') && !Path::new(word).exists();
    let is_term = |word: &str| word.parse::<Term>().is_ok();
    let Some(start) = words.iter().position(|word| opens(word) && !is_term(word)) else {
        let letter = words.iter().find(|word| cfg!(windows) && opens(word))?;
        let note = Diagnostic::note(Code::Habit, format!("`{letter}` is read as a character"));
        return Some(note.with_help("cmd keeps single quotes, so there put a term in double quotes"));
    };
    let pieces = &words[start..];
    let closes = |(at, word): (usize, &&str)| word.ends_with('\'') && (at > 0 || word.len() > 1);
    let help = match pieces.iter().enumerate().position(closes) {
        Some(end) => {
            let text = pieces[..=end].join(" ");
            format!("cmd knows only double quotes: \"{}\"", &text[1..text.len() - 1])
        }
        None if pieces[0].contains(['\\', 'λ']) => {
            r#"cmd knows only double quotes, as in "\x -> x"; outside them, `>` sends the output to a file"#
                .into()
        }
        None => return None,
    };
    Some(usage("the shell passed on the single quotes").with_help(help))
}
