//! John Tromp's lambda diagrams. An abstraction is a bar, a variable is a line down from its binder's bar,
//! and an application links the leftmost lines of its two parts. A free variable hangs from its name.

use super::tree::{line_of, lines};
use super::{ACCENT, INK, document, label, refuse_beyond, width_of};
use crate::limits::Budget;
use crate::render::outline::{self, OutlineNode};
use crate::syntax::Unprintable;
use crate::term::{Node, Term};
use std::ops::Range;

const LARGEST: u64 = 20_000;
const STROKE: f64 = 4.5;
const COLUMN: f64 = 28.0;
const ROW: f64 = 15.0;
const NAME_HEIGHT: f64 = 30.0;

/// What a subterm takes up.
#[derive(Clone, Debug, Default, PartialEq)]
struct Extent {
    /// A column for each of its variables.
    columns: Range<usize>,
    /// The first row below it.
    bottom: usize,
}

pub(super) fn draw(term: &Term, redex: Option<&[u8]>, budget: &Budget) -> Result<String, Unprintable> {
    if term.has_primitives() {
        let why = "a Tromp diagram has no integers, Booleans, lists or fix; the syntax tree shows them";
        return Err(Unprintable::Notation(why.into()));
    }
    let term = term.unfold_definitions(budget)?;
    refuse_beyond(LARGEST, &term, "a Tromp diagram")?;
    let entries = outline::of(&term);
    let extents = extents(&entries);
    // A folded name is no redex once it is unfolded, but it keeps its position.
    let marked =
        redex.filter(|position| term.subterm(position).is_some()).map(|position| term.prefix_index(position));
    let marked = marked.map_or(0..0, |at| at..at + entries[at].term.size() as usize);

    let name = |entry: &OutlineNode| {
        if let Node::Free(name) = entry.term.node() { Some(name.clone()) } else { None }
    };
    let mut borders = vec![0.0];
    for leaf in entries.iter().filter(|entry| entry.parts.is_empty()) {
        let width = name(leaf).map_or(0.0, |name| width_of(&name) + 10.0).max(COLUMN);
        borders.push(borders[borders.len() - 1] + width);
    }
    let top = if term.has_free_names() { NAME_HEIGHT } else { 0.0 };
    let x = |column: usize| (borders[column] + borders[column + 1]) / 2.0;
    let y = |row: usize| top + row as f64 * ROW + STROKE / 2.0;

    // The row at which each column's line ends: the last link that it is part of.
    let mut ends = vec![extents[0].bottom; borders.len() - 1];
    let (mut plain, mut accented, mut names) = (String::new(), String::new(), String::new());
    for (at, (entry, Extent { columns, bottom })) in entries.iter().zip(&extents).enumerate() {
        let (first, half) = (x(columns.start), STROKE / 2.0);
        let path = match entry.parts[..] {
            [_] => format!("M{:.1} {:.1}H{:.1}", first - 8.0, y(entry.scope), x(columns.end - 1) + 8.0),
            [_, argument] => {
                let column = extents[argument].columns.start;
                ends[column] = bottom - 1;
                format!("M{:.1} {:.1}H{:.1}", first - half, y(bottom - 1), x(column) + half)
            }
            _ => {
                let start = entry.binder.map_or(top - 8.0, |binder| y(entries[binder.node].scope));
                names.extend(name(entry).map(|name| label(&name, first, 8.0, "")));
                budget.afford(names.len() as u64)?;
                format!("M{first:.1} {start:.1}V{:.1}", y(ends[columns.start]) + half)
            }
        };
        *(if marked.contains(&at) { &mut accented } else { &mut plain }) += &line_of(at, &path);
    }
    let body = lines("ink", INK, STROKE - f64::from(!marked.is_empty()), &plain)
        + &lines("accent", ACCENT, STROKE, &accented)
        + &names;
    Ok(document("Tromp diagram", borders[borders.len() - 1], y(extents[0].bottom) + STROKE / 2.0, &body))
}

fn extents(entries: &[OutlineNode]) -> Vec<Extent> {
    let mut extents = vec![Extent::default(); entries.len()];
    let mut column = entries.iter().filter(|entry| entry.parts.is_empty()).count();
    for (at, entry) in entries.iter().enumerate().rev() {
        extents[at] = match entry.parts[..] {
            [body] => extents[body].clone(),
            [operator, argument] => Extent {
                columns: extents[operator].columns.start..extents[argument].columns.end,
                bottom: extents[operator].bottom.max(extents[argument].bottom) + 1,
            },
            _ => {
                column -= 1;
                Extent { columns: column..column + 1, bottom: entry.scope }
            }
        };
    }
    extents
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn s_has_four_lines_under_three_bars_and_two_rows_of_links() {
        let term: Term = "λx y z. x z (y z)".parse().unwrap();
        assert_eq!(extents(&outline::of(&term))[0], Extent { columns: 0..4, bottom: 5 });
    }
}
