//! Fits bracketed text into columns.

use unicode_width::{UnicodeWidthChar, UnicodeWidthStr};

/// No column is made narrower than this, even if the table then overflows.
pub(super) const NARROWEST: usize = 12;

/// Narrows the widest columns until all fit in `total`.
pub(super) fn share_out(widths: &mut [usize], total: usize) {
    widths.iter_mut().for_each(|width| *width = total.max(NARROWEST).min(*width));
    while widths.iter().sum::<usize>() > total
        && let Some(widest) = widths.iter_mut().filter(|width| **width > NARROWEST).max()
    {
        *widest -= 1;
    }
}

/// Moves width from one column to another for as long as that saves lines. `rows` is a sample.
pub(super) fn balance(widths: &mut [usize], rows: &[&[String]]) {
    let lines = |widths: &[usize]| -> usize {
        let height =
            |row: &[String]| row.iter().zip(widths).map(|(cell, width)| wrap(cell, *width).len()).max();
        rows.iter().filter_map(|row| height(row)).sum()
    };
    let (mut fewest, count) = (lines(widths), widths.len());
    while fewest > rows.len() {
        let moves = (0..count * count)
            .flat_map(|pair| [1, 2, 3, 5, 8, 12].map(|by| (pair / count, pair % count, by)));
        let tries = moves.filter(|&(from, to, by)| from != to && widths[from] >= NARROWEST + by).map(
            |(from, to, by)| {
                let mut moved = widths.to_vec();
                (moved[from], moved[to]) = (widths[from] - by, widths[to] + by);
                (lines(&moved), moved)
            },
        );
        let Some((fewer, better)) = tries.min().filter(|(lines, _)| *lines < fewest) else { return };
        widths.copy_from_slice(&better);
        fewest = fewer;
    }
}

/// Lines of at most `width` columns. Each ends inside as few brackets as it can, and after a comma if it can.
pub(super) fn wrap(text: &str, width: usize) -> Vec<String> {
    let (mut lines, mut rest) = (Vec::new(), text);
    let mut indent = "";
    let mut depth = 0;
    while let Some((end, depth_there)) = line_end(rest, width.saturating_sub(indent.width()), depth) {
        lines.push(format!("{indent}{}", rest[..end].trim_end()));
        (rest, depth, indent) = (rest[end..].trim_start(), depth_there, " ");
    }
    lines.push(format!("{indent}{rest}"));
    lines
}

/// Where to break a text that does not fit, and the depth of brackets there.
fn line_end(text: &str, width: usize, mut depth: i64) -> Option<(usize, i64)> {
    let (mut used, mut before) = (0, ' ');
    let mut best: Option<(i64, usize, i64)> = None;
    for (at, c) in text.char_indices() {
        let cost = match (before, c) {
            (',', ' ') | (':', _) => Some(2 * depth),
            (_, ' ') => Some(2 * depth + 3),
            ('(' | '[', _) if at > 1 => Some(2 * depth + 6),
            _ => None,
        };
        if let Some(cost) = cost.filter(|&cost| at > 0 && best.is_none_or(|(least, ..)| cost <= least)) {
            best = Some((cost, at, depth));
        }
        used += c.width().unwrap_or(0);
        if used > width && at > 0 {
            return Some(best.map_or((at, depth), |(_, at, depth)| (at, depth)));
        }
        depth += i64::from("([⟨".contains(c)) - i64::from(")]⟩".contains(c));
        before = c;
    }
    None
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn lines_end_between_items() {
        assert_eq!(wrap("[Clos(c₁, []), Clos(c₂, [2]), 3]", 24), ["[Clos(c₁, []),", " Clos(c₂, [2]), 3]"]);
        assert_eq!(wrap("123456", 4), ["1234", " 56"]);
        assert_eq!(wrap("", 4), [""]);
    }
}
