//! Text with a name, and places in it.

use super::{Code, Diagnostic, Place, SyntaxError, encoding};
use crate::limits::Budget;
use std::sync::Arc;

/// Text, and the name that messages give it. Every line ends in `\n`, however it was saved.
pub(crate) struct Source {
    pub name: String,
    pub text: String,
    /// What was guessed about its bytes, as a sentence.
    guess: Option<String>,
    /// The number of its first line, where it is a part of a longer input.
    pub first_line: usize,
}

impl Source {
    pub fn new(name: impl Into<String>, text: impl Into<String>) -> Source {
        const OTHER_LINE_ENDS: [char; 4] = ['\r', '\u{85}', '\u{2028}', '\u{2029}'];
        let mut text: String = text.into();
        if text.contains('\r') || (!text.is_ascii() && text.contains(OTHER_LINE_ENDS)) {
            text = text.replace("\r\r\n", "\n").replace("\r\n", "\n").replace(OTHER_LINE_ENDS, "\n");
        }
        Source { name: name.into(), text, guess: None, first_line: 1 }
    }

    /// Text from the bytes of a file, however it was saved.
    pub fn decode(name: impl Into<String>, bytes: Vec<u8>) -> Result<Source, SyntaxError> {
        match encoding::decode(bytes) {
            Ok((text, guess)) => Ok(Source { guess, ..Source::new(name, text) }),
            Err(kind) => {
                let error = Diagnostic::error(Code::Encoding, format!("expected plain text, found {kind}"));
                Err(SyntaxError::new(
                    &Source::new(name, ""),
                    [error.with_help("save the term as plain text, in UTF-8")],
                ))
            }
        }
    }

    /// Says that the code page was guessed, unless that touches only comments.
    pub(crate) fn encoding_note(&self, budget: &Budget) -> Option<Diagnostic> {
        let message = self.guess.as_ref()?;
        Some(
            Diagnostic::note(Code::Encoding, message)
                .at(super::parse::first_beyond_ascii(&self.text, budget)?),
        )
    }

    pub(crate) fn places(&self) -> Places<'_> {
        Places { source: self, file: self.name.as_str().into(), offset: 0, line: self.first_line, column: 1 }
    }
}

/// Turns offsets into lines and columns, in linear time overall if they come in order.
pub(crate) struct Places<'a> {
    source: &'a Source,
    file: Arc<str>,
    offset: usize,
    line: usize,
    column: usize,
}

impl Places<'_> {
    pub fn of(&mut self, offset: usize) -> Place {
        if offset < self.offset {
            *self = self.source.places();
        }
        for c in self.source.text[self.offset..offset].chars() {
            (self.line, self.column) =
                if c == '\n' { (self.line + 1, 1) } else { (self.line, self.column + 1) };
        }
        self.offset = offset;
        Place { file: self.file.clone(), line: self.line, column: self.column }
    }

    /// Gives a diagnostic the place where its span starts.
    pub fn locate(&mut self, diagnostic: Diagnostic) -> Diagnostic {
        let place = self.of(diagnostic.start());
        diagnostic.placed(place)
    }
}
