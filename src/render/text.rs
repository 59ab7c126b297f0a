//! Breaks text into lines.

use std::ops::Range;
use unicode_width::UnicodeWidthChar;

/// A piece of text that is never broken.
pub(super) struct Atom {
    /// Where in the text it ends.
    pub end: usize,
    pub width: usize,
    pub is_space: bool,
}

/// The lines of at most `width` columns. They end after a space where there is one.
pub(super) fn lines(text: &str, width: usize) -> Vec<Range<usize>> {
    let atom = |(at, c): (usize, char)| Atom {
        end: at + c.len_utf8(),
        width: c.width().unwrap_or(0),
        is_space: c == ' ',
    };
    fill(text.char_indices().map(atom), width)
}

pub(super) fn fill(atoms: impl Iterator<Item = Atom>, width: usize) -> Vec<Range<usize>> {
    let mut lines = Vec::new();
    let (mut start, mut end, mut used) = (0, 0, 0);
    // The end of the line's last space, and the columns up to there.
    let mut gap = None;
    for atom in atoms {
        if used > 0 && used + atom.width > width && !atom.is_space {
            let (at, columns) = gap.take().unwrap_or((end, used));
            lines.push(start..at);
            (start, used) = (at, used - columns);
        }
        (end, used) = (atom.end, used + atom.width);
        if atom.is_space {
            gap = Some((end, used));
        }
    }
    lines.push(start..end);
    lines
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
}
