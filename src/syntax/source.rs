//! Text with a name, and places in it.

use super::SyntaxError;

/// Text, and the name that messages give it. Every line ends in `\n`, however it was saved.
pub(crate) struct Source {
    pub name: String,
    pub text: String,
}

impl Source {
    pub fn new(name: impl Into<String>, text: impl Into<String>) -> Source {
        const OTHER_LINE_ENDS: [char; 4] = ['\r', '\u{85}', '\u{2028}', '\u{2029}'];
        let mut text: String = text.into();
        if text.contains('\r') || (!text.is_ascii() && text.contains(OTHER_LINE_ENDS)) {
            text = text.replace("\r\r\n", "\n").replace("\r\n", "\n").replace(OTHER_LINE_ENDS, "\n");
        }
        Source { name: name.into(), text }
    }

    /// Text from the bytes of a file, however it was saved.
    pub fn decode(name: impl Into<String>, bytes: Vec<u8>) -> Result<Source, SyntaxError> {
        Ok(Source::new(name, String::from_utf8_lossy(&bytes)))
    }

    pub(super) fn places(&self) -> Places<'_> {
        Places { source: self, offset: 0, line: 1, column: 1 }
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
