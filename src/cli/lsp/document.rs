//! One version of a document, and the editor's positions in it.

use super::{files, uri};
use crate::syntax::{Dialect, Numerals, Source};
use lsp_types::{Position, TextDocumentItem, TextEdit, Uri};
use serde::{Deserialize, Serialize};
use std::ops::Range;
use std::path::Path;
use std::sync::Arc;

#[derive(Clone)]
pub(super) struct Document {
    /// The URI as text, since a `Uri` cannot be shared between threads.
    pub uri: String,
    /// The canonical path of its file, if it has a file.
    pub file: Option<String>,
    pub kind: FileKind,
    pub version: i32,
    pub text: Arc<Text>,
    pub manner: Manner,
}

#[derive(Clone, Copy, PartialEq)]
pub(super) enum FileKind {
    Source,
    Proof,
    Rules,
}

/// How the user chose to have a document read, in place of the server's flags.
#[derive(Clone, Copy, Default, Deserialize, Serialize)]
pub(super) struct Manner {
    pub syntax: Option<Dialect>,
    pub numerals: Option<Numerals>,
}

/// A source, whose offsets are in bytes, and the editor's lines in it, whose columns are in UTF-16.
pub(super) struct Text {
    pub source: Source,
    line_starts: Vec<usize>,
    line_end: &'static str,
}

impl Document {
    pub fn new(TextDocumentItem { uri, language_id, version, text }: TextDocumentItem) -> Document {
        let path = uri::to_path(&uri, cfg!(windows));
        let name = path.clone().unwrap_or_else(|| "untitled".into());
        let extension = Path::new(uri.path().as_str()).extension().map(|end| end.to_ascii_lowercase());
        let kind = match (language_id.as_str(), extension.as_ref().and_then(|end| end.to_str())) {
            ("betamill-proof", _) => FileKind::Proof,
            ("betamill-rules", _) | (_, Some("rules")) => FileKind::Rules,
            (_, Some("lc")) => FileKind::Proof,
            _ => FileKind::Source,
        };
        Document {
            uri: uri.as_str().into(),
            file: path.map(|path| files::canonical(Path::new(&path))),
            kind,
            version,
            text: Text::new(name, &text).into(),
            manner: Manner::default(),
        }
    }

    pub fn uri(&self) -> Uri {
        self.uri.parse().expect("it came as one")
    }
}

impl Text {
    pub fn new(name: String, text: &str) -> Text {
        let line_end = if text.contains("\r\n") { "\r\n" } else { "\n" };
        let text = text.replace("\r\n", "\n").replace('\r', "\n");
        // A source ends lines at a few more characters than an editor does. Each becomes one `\n`.
        let source = Source::new(name, &text);
        let ends = source.text.char_indices().zip(text.chars()).filter(|(_, theirs)| *theirs == '\n');
        let line_starts = [0].into_iter().chain(ends.map(|((at, _), _)| at + 1)).collect();
        Text { source, line_starts, line_end }
    }

    pub fn position(&self, offset: usize) -> Position {
        let offset = self.source.text.floor_char_boundary(offset);
        let line = self.line_starts.partition_point(|start| *start <= offset) - 1;
        let column = self.source.text[self.line_starts[line]..offset].encode_utf16().count();
        Position::new(line as u32, column as u32)
    }

    pub fn range(&self, span: Range<usize>) -> lsp_types::Range {
        lsp_types::Range::new(self.position(span.start), self.position(span.end))
    }

    /// A position past the end of a line is at that end, and one within a character at its start.
    pub fn offset(&self, Position { line, character }: Position) -> usize {
        let text = &self.source.text;
        let Some(&start) = self.line_starts.get(line as usize) else { return text.len() };
        let end = self.line_starts.get(line as usize + 1).map_or(text.len(), |next| next - 1);
        let mut units = 0;
        let reached = text[start..end].char_indices().find(|(_, c)| {
            units += c.len_utf16();
            units > character as usize
        });
        reached.map_or(end, |(at, _)| start + at)
    }

    pub fn edit(&self, span: Range<usize>, text: &str) -> TextEdit {
        TextEdit::new(self.range(span), text.replace('\n', self.line_end))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn positions_count_the_editors_lines_in_utf16() {
        let text = Text::new(String::new(), "λa\r\n𝜆b\r\r\nc\u{2028}d\re");
        for (letter, line, column) in [('a', 0, 1), ('b', 1, 2), ('c', 3, 0), ('d', 3, 2), ('e', 4, 0)] {
            let (offset, position) = (text.source.text.find(letter).unwrap(), Position::new(line, column));
            assert_eq!((text.position(offset), text.offset(position)), (position, offset), "{letter}");
        }
    }

    #[test]
    fn any_position_has_an_offset() {
        let text = Text::new(String::new(), "𝜆b\nc");
        let offsets =
            [(0, 1), (0, 99), (u32::MAX, u32::MAX)].map(|(line, at)| text.offset(Position::new(line, at)));
        assert_eq!(offsets, [0, 5, 7]);
    }
}
