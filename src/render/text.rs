//! Breaks text into lines.

use super::escape;
use crate::data::{Data, Piece};
use crate::syntax::ascii::Spelling;
use std::ops::Range;
use unicode_width::{UnicodeWidthChar, UnicodeWidthStr};

/// A piece of text that is never broken.
#[derive(Clone, Copy)]
pub(super) struct Atom {
    /// Where in the text it ends.
    pub end: usize,
    pub width: usize,
    pub is_space: bool,
    /// The cost of breaking the line before it, or `None` if no line may break there.
    pub cost: Option<u32>,
}

/// Lines of at most `width` columns, of which `indent` are lost after the first. Each ends at the last of
/// its cheapest places, or else where it is full, and keeps the spaces that follow.
pub(super) fn fill(
    atoms: impl Iterator<Item = Atom> + Clone,
    width: usize,
    indent: usize,
) -> Vec<Range<usize>> {
    let mut atoms = atoms.peekable();
    let mut lines = Vec::new();
    let (mut start, mut end, mut used) = (0, 0, 0);
    let mut best = None;
    while let Some(&atom) = atoms.peek() {
        // A bracket is not left alone on its line.
        let may_end = end > start + usize::from(!atom.is_space);
        if let Some(cost) = atom.cost
            && may_end
            && best.as_ref().is_none_or(|(least, _, _)| cost <= *least)
        {
            best = Some((cost, end, atoms.clone()));
        }
        used += atom.width;
        if used <= width || end == start {
            end = atom.end;
            atoms.next();
            continue;
        }
        if let Some((_, at, rest)) = best.take() {
            (end, atoms) = (at, rest);
        }
        while let Some(space) = atoms.next_if(|atom| atom.is_space) {
            end = space.end;
        }
        if atoms.peek().is_some() {
            lines.push(start..end);
            (start, used) = (end, indent);
        }
    }
    lines.push(start..end);
    lines
}

/// The lines of at most `width` columns. They end after a space where there is one.
pub(super) fn lines(text: &str, width: usize) -> Vec<Range<usize>> {
    fill(text.char_indices().map(|(at, c)| Atom::of(at, c, (c == ' ').then_some(0))), width, 0)
}

/// Joins the lines that end where they were only full, so that the text reads back. A line may then be too wide.
pub(super) fn with_whole_words(
    mut lines: Vec<Range<usize>>,
    may_end: impl Fn(usize) -> bool,
) -> Vec<Range<usize>> {
    lines.dedup_by(|next, line| {
        let is_joined = !may_end(line.end);
        line.end = if is_joined { next.end } else { line.end };
        is_joined
    });
    lines
}

impl Atom {
    fn of(at: usize, c: char, cost: Option<u32>) -> Atom {
        Atom { end: at + c.len_utf8(), width: c.width().unwrap_or(0), is_space: c == ' ', cost }
    }
}

/// Text that is fit for a terminal, and knows where its lines may end.
#[derive(Clone)]
pub(crate) struct Paragraph {
    pub text: String,
    /// For data, each offset at which a line may end, with the cost of that. Prose breaks at any space.
    breaks: Option<Vec<(usize, u32)>>,
}

impl Paragraph {
    pub fn prose(text: &str) -> Paragraph {
        Paragraph { text: escape::terminal(text), breaks: None }
    }

    pub fn data(data: &Data, ascii: Option<Spelling>) -> Paragraph {
        let (mut text, mut breaks) = (String::new(), Vec::new());
        data.walk(|piece| match piece {
            Piece::Break { depth, at } => breaks.push((text.len(), at.cost(depth))),
            _ if let Some(spelling) = ascii => text += &escape::terminal(&spelling.token(piece.text())),
            _ => text += &escape::terminal(piece.text()),
        });
        breaks.dedup_by_key(|(offset, _)| *offset);
        Paragraph { text, breaks: Some(breaks) }
    }

    pub fn width(&self) -> usize {
        self.text.width()
    }

    /// Lines of at most `width` columns. Those of data are indented by one after the first, and keep words whole.
    pub fn wrapped(&self, width: usize) -> Vec<String> {
        let line = |range: Range<usize>| {
            let indent = if range.start > 0 && self.breaks.is_some() { " " } else { "" };
            format!("{indent}{}", self.text[range].trim_end())
        };
        self.lines(width).into_iter().map(line).collect()
    }

    pub fn lines(&self, width: usize) -> Vec<Range<usize>> {
        let Some(breaks) = &self.breaks else { return lines(&self.text, width) };
        let atoms = self.text.char_indices().scan(breaks.iter().peekable(), |breaks, (at, c)| {
            Some(Atom::of(at, c, breaks.next_if(|(offset, _)| *offset == at).map(|(_, cost)| *cost)))
        });
        with_whole_words(fill(atoms, width, 1), |at| {
            self.text[..at].ends_with(' ') || breaks.binary_search_by_key(&at, |(offset, _)| *offset).is_ok()
        })
    }
}

/// Wraps `text` in a terminal's escape codes for `style`, such as `1;31`, if there is colour.
pub(super) fn paint(text: &str, style: &str, colour: bool) -> String {
    if colour && !text.is_empty() { format!("\x1b[{style}m{text}\x1b[0m") } else { text.into() }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn broken(text: &str, width: usize) -> Vec<&str> {
        lines(text, width).into_iter().map(|line| &text[line]).collect()
    }

    #[test]
    fn lines_end_at_spaces_where_they_can() {
        assert_eq!(broken("λab. cd efghijk l", 5), ["λab. ", "cd ", "efghi", "jk l"]);
        assert_eq!(broken("", 5), [""]);
    }

    #[test]
    fn lines_of_data_end_between_items() {
        let closure = |code, env| Data::constructor("Clos", [Data::name(code), Data::list(env)]);
        let stack = vec![closure("c₁", vec![]), closure("c₂", vec![Data::number(2)]), Data::number(3)];
        assert_eq!(
            Paragraph::data(&Data::list(stack), None).wrapped(24),
            ["[Clos(c₁, []),", " Clos(c₂, [2]), 3]"]
        );
        assert_eq!(Paragraph::data(&Data::number(123456), None).wrapped(4), ["123456"]);
    }
}
