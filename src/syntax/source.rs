//! Text with a name, and places in it.

use super::SyntaxError;
use super::encoding::{self, Decoded};
use super::error::Mistake;

/// Text, and the name that messages give it. Every line ends in `\n`, however it was saved.
pub(crate) struct Source {
    pub name: String,
    pub text: String,
    /// The legacy code page that the bytes were taken to be in.
    pub(super) guessed_encoding: Option<&'static str>,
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
        Source { name: name.into(), text, guessed_encoding: None, first_line: 1 }
    }

    /// Text from the bytes of a file, however it was saved.
    pub fn decode(name: impl Into<String>, bytes: Vec<u8>) -> Result<Source, SyntaxError> {
        match encoding::decode(bytes) {
            Decoded::Text(text) => Ok(Source::new(name, text)),
            Decoded::Guessed(text, encoding) => {
                Ok(Source { guessed_encoding: Some(encoding), ..Source::new(name, text) })
            }
            Decoded::Foreign(kind) => {
                let mistake = Mistake::new(0..0, format!("expected plain text, found {kind}"));
                Err(SyntaxError::new(
                    &Source::new(name, ""),
                    [mistake.help("save the term as plain text, in UTF-8")],
                ))
            }
        }
    }

    pub(super) fn places(&self) -> Places<'_> {
        Places { source: self, offset: 0, line: self.first_line, column: 1 }
    }
}

/// Turns offsets into lines and columns, in linear time overall if they come in order.
pub(super) struct Places<'a> {
    source: &'a Source,
    offset: usize,
    line: usize,
    column: usize,
}

impl Places<'_> {
    /// Both count from 1, and columns count characters.
    pub fn line_and_column(&mut self, offset: usize) -> (usize, usize) {
        if offset < self.offset {
            *self = self.source.places();
        }
        for c in self.source.text[self.offset..offset].chars() {
            (self.line, self.column) =
                if c == '\n' { (self.line + 1, 1) } else { (self.line, self.column + 1) };
        }
        self.offset = offset;
        (self.line, self.column)
    }

    /// `file:line:column`
    pub fn name(&mut self, offset: usize) -> String {
        let (line, column) = self.line_and_column(offset);
        format!("{}:{line}:{column}", self.source.name)
    }
}
