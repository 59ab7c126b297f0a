//! A term or other data as some format spells it, with what it takes to break it into lines.

use super::text::{self, Atom};
use serde::{Serialize, Serializer};
use std::fmt;
use std::ops::Range;
use unicode_width::UnicodeWidthStr;

/// Lengths are in hundredths of the font's size. This is the width of a letter in a font of fixed width.
pub(super) const FIXED_LETTER: usize = 61;
/// The indentation of a formula's lines after the first.
pub(super) const INDENT: usize = 100;

/// Text, of which one stretch may be marked.
#[derive(Clone, Default)]
pub(crate) struct Formula {
    pub text: String,
    pub(super) mark: Range<usize>,
    /// The pieces of typeset text, measured as they were spelled. Plain text has none.
    atoms: Vec<Atom>,
}

impl Formula {
    /// Adds a piece of typeset text.
    pub(super) fn push(&mut self, spelled: &str, width: usize, is_space: bool, cost: Option<u32>) {
        self.text += spelled;
        self.atoms.push(Atom { end: self.text.len(), width, is_space, cost });
    }

    /// Appends a formula. Both must be plain, or both typeset. Only the first keeps its mark.
    pub(super) fn and(mut self, other: &Formula) -> Formula {
        let shift = self.text.len();
        self.atoms.extend(other.atoms.iter().map(|atom| Atom { end: atom.end + shift, ..*atom }));
        self.text += &other.text;
        self
    }

    pub(super) fn marking(self, mark: Range<usize>) -> Formula {
        Formula { mark, ..self }
    }

    pub(super) fn bytes(&self) -> u64 {
        (self.text.len() + size_of_val(&self.atoms[..])) as u64
    }

    pub(super) fn width(&self) -> usize {
        match self.atoms.is_empty() {
            true => FIXED_LETTER * self.text.width(),
            false => self.atoms.iter().map(|atom| atom.width).sum(),
        }
    }

    /// Lines that fit `room`, even if those after the first are indented. None ends in a space.
    pub(super) fn lines(&self, room: usize) -> Vec<Formula> {
        self.line_ranges(room).into_iter().map(|line| self.slice(line)).collect()
    }

    /// The number of its lines, where one that ends inside an item of a list counts for several.
    pub(super) fn raggedness(&self, room: usize) -> usize {
        const BETWEEN_ITEMS: u32 = 2;
        let splits_item = |line: &&Range<usize>| {
            let next = self.atoms.get(self.atoms_before(line.end));
            next.is_some_and(|atom| atom.cost.is_none_or(|cost| cost > BETWEEN_ITEMS))
        };
        let lines = self.line_ranges(room);
        lines.len() + 2 * lines.iter().filter(splits_item).count()
    }

    fn line_ranges(&self, room: usize) -> Vec<Range<usize>> {
        if self.atoms.is_empty() {
            let trim = |line: Range<usize>| line.start..line.start + self.text[line].trim_end().len();
            return text::lines(&self.text, room / FIXED_LETTER).into_iter().map(trim).collect();
        }
        let trim = |line: Range<usize>| {
            let last = self.atoms_in(&line).iter().rfind(|atom| !atom.is_space);
            line.start..last.map_or(line.start, |atom| atom.end)
        };
        text::fill(self.atoms.iter().copied(), room, INDENT).into_iter().map(trim).collect()
    }

    fn atoms_before(&self, offset: usize) -> usize {
        self.atoms.partition_point(|atom| atom.end <= offset)
    }

    fn atoms_in(&self, range: &Range<usize>) -> &[Atom] {
        &self.atoms[self.atoms_before(range.start)..self.atoms_before(range.end)]
    }

    /// What stands before the mark, in it, and after it.
    pub(super) fn pieces(&self) -> [&str; 3] {
        [&self.text[..self.mark.start], &self.text[self.mark.clone()], &self.text[self.mark.end..]]
    }

    /// The stretch `range`, with its share of the mark.
    pub(super) fn slice(&self, range: Range<usize>) -> Formula {
        let within = |at: usize| at.clamp(range.start, range.end) - range.start;
        Formula {
            mark: within(self.mark.start)..within(self.mark.end),
            atoms: self.atoms_in(&range).iter().map(|atom| Atom { end: within(atom.end), ..*atom }).collect(),
            text: self.text[range].into(),
        }
    }

    /// Puts `hole` in place of the mark, and of the brackets if they stand right around it.
    pub(super) fn with_hole(&self, hole: &Formula, [open, close]: [&str; 2]) -> Formula {
        let [before, _, after] = self.pieces();
        let (before, after) =
            before.strip_suffix(open).zip(after.strip_prefix(close)).unwrap_or((before, after));
        let end = self.text.len();
        self.slice(0..before.len()).and(hole).and(&self.slice(end - after.len()..end)).marking(0..0)
    }
}

impl From<String> for Formula {
    fn from(text: String) -> Formula {
        Formula { text, ..Formula::default() }
    }
}

impl fmt::Display for Formula {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.text)
    }
}

impl Serialize for Formula {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.serialize_str(&self.text)
    }
}
