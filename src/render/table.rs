//! The one table, in text, Markdown, LaTeX, Typst or HTML. Its last columns share the room that is left, and wrap.

mod typeset;
mod widths;

use super::formula::Formula;
use super::text::{Paragraph, paint};
use super::typeset::Typesetter;
use super::{Format, Style, escape, html};
use crate::data::Data;
use std::borrow::Cow;
use unicode_width::UnicodeWidthStr;

/// The rows that are looked at to balance the columns.
const SAMPLE: usize = 40;
/// On paper, the width that counts as one letter.
const LETTER: usize = 50;

pub(crate) struct Table {
    /// Empty for a list of names and values.
    pub headings: Vec<String>,
    pub rows: Vec<Vec<Cell>>,
    /// On paper, formulas that stand soon after the row of this number.
    pub(super) notes: Vec<(usize, Formula)>,
    /// The columns before this one never wrap.
    first_wrapped: usize,
    /// Whether lines part the columns.
    is_ruled: bool,
}

pub(crate) enum Cell {
    Text(String),
    /// Set flush right.
    Number(String),
    /// As [`super::terms::Printer`] wrote it.
    Term(Formula),
    /// From [`Cell::data`], in a format that is not typeset.
    Data(Paragraph),
}

impl Cell {
    /// Spells the data at once, so that a long table does not keep its terms alive.
    pub fn data(data: &Data, style: Style) -> Cell {
        match style.typesetter() {
            Some(typesetter) => Cell::Term(typesetter.data(data)),
            None => Cell::Data(Paragraph::data(data, style.ascii)),
        }
    }

    fn content(&self) -> &str {
        match self {
            Cell::Text(content) | Cell::Number(content) => content,
            Cell::Term(term) => &term.text,
            Cell::Data(plain) => &plain.text,
        }
    }

    fn typeset(&self, typesetter: Typesetter) -> Cow<'_, Formula> {
        if let Cell::Term(term) = self {
            Cow::Borrowed(term)
        } else {
            Cow::Owned(typesetter.prose(self.content()))
        }
    }

    /// How many letters wide it is in this format.
    fn width(&self, format: Format) -> usize {
        match (self, Typesetter::of(format)) {
            (_, Some(typesetter)) => self.typeset(typesetter).width().div_ceil(LETTER),
            (Cell::Data(plain), _) => plain.width(),
            _ => escape::terminal(self.content()).width(),
        }
    }

    fn wrapped(&self, width: usize) -> Vec<String> {
        match self {
            Cell::Data(plain) => plain.wrapped(width),
            _ => Paragraph::prose(self.content()).wrapped(width),
        }
    }

    /// In lines. On paper, a bad break counts as more.
    fn height(&self, width: usize, format: Format) -> usize {
        match (self, Typesetter::of(format)) {
            (_, Some(typesetter)) => self.typeset(typesetter).raggedness(width * LETTER),
            (Cell::Data(plain), _) => plain
                .lines(width)
                .into_iter()
                .map(|line| plain.text[line].trim_end().width().div_ceil(width.max(1)).max(1))
                .sum(),
            _ => self.wrapped(width).len(),
        }
    }
}

impl From<&str> for Cell {
    fn from(text: &str) -> Cell {
        Cell::Text(text.into())
    }
}

impl Table {
    /// Spaces part the columns, and only the last wraps.
    pub fn new(headings: &[&str], rows: Vec<Vec<Cell>>) -> Table {
        let first_wrapped = rows.first().map_or(headings.len(), Vec::len).saturating_sub(1);
        Table {
            headings: headings.iter().map(|&heading| heading.into()).collect(),
            rows,
            notes: Vec::new(),
            first_wrapped,
            is_ruled: false,
        }
    }

    /// A table of steps, with no rows yet. Lines part the columns, and the first has the step's number.
    pub(super) fn ruled(first_wrapped: usize) -> Table {
        Table { headings: Vec::new(), rows: Vec::new(), notes: Vec::new(), first_wrapped, is_ruled: true }
    }

    pub fn render(&self, style: Style) -> String {
        if let Some(typesetter) = style.typesetter() {
            return typeset::render(self, typesetter, style);
        }
        let spelled = style.ascii.map(|_| self.spelled(style));
        let table = spelled.as_ref().unwrap_or(self);
        match style.format {
            Format::Markdown => table.markdown(),
            Format::Html => table.html(),
            _ => table.text(style),
        }
    }

    /// With its cells as the style spells them, so that they can be measured.
    fn spelled(&self, style: Style) -> Table {
        let cell = |cell: &Cell| match cell {
            Cell::Text(text) => Cell::Text(style.spell(text)),
            Cell::Number(digits) => Cell::Number(digits.clone()),
            Cell::Term(term) => Cell::Term(style.spell(&term.text).into()),
            Cell::Data(plain) => Cell::Data(plain.clone()),
        };
        let headings = self.headings.iter().map(|heading| style.spell(heading)).collect();
        let rows = self.rows.iter().map(|row| row.iter().map(cell).collect()).collect();
        Table { headings, rows, notes: Vec::new(), ..*self }
    }

    fn columns(&self) -> usize {
        self.rows.first().map_or(self.headings.len(), Vec::len)
    }

    fn heading(&self, column: usize) -> &str {
        self.headings.get(column).map_or("", String::as_str)
    }

    fn heading_cells(&self) -> Vec<Cell> {
        self.headings.iter().map(|heading| heading.as_str().into()).collect()
    }

    fn flush_right(&self) -> Vec<bool> {
        let has_numbers =
            |column| self.rows.iter().any(|row: &Vec<Cell>| matches!(row[column], Cell::Number(_)));
        (0..self.columns()).map(has_numbers).collect()
    }

    /// Of each column, such that with `gap` between them they fit in `total` if they can.
    fn widths(&self, total: usize, gap: usize, format: Format) -> Vec<usize> {
        let widest = |column: usize| {
            self.rows
                .iter()
                .map(|row| row[column].width(format))
                .fold(Cell::from(self.heading(column)).width(format), usize::max)
        };
        let mut all: Vec<usize> = (0..self.columns()).map(widest).collect();
        let gaps = gap * all.len().saturating_sub(1);
        let (fixed, wrapped) = all.split_at_mut(self.first_wrapped);
        // No column is made narrower than this, even if the table then overflows.
        let narrowest = if wrapped.len() == 1 && !self.is_ruled { 24 } else { 12 };
        let narrowest = if Typesetter::of(format).is_some() { narrowest * 2 / 3 } else { narrowest };
        widths::share_out(wrapped, total.saturating_sub(fixed.iter().sum::<usize>() + gaps), narrowest);
        if wrapped.len() > 1 {
            let rows = self.rows.iter().step_by(self.rows.len().div_ceil(SAMPLE).max(1));
            let is_modest = |row: &&[Cell]| row.iter().all(|cell| cell.content().len() / 50 < total);
            let sample: Vec<&[Cell]> = rows.map(|row| &row[self.first_wrapped..]).filter(is_modest).collect();
            widths::balance(wrapped, narrowest, |widths| {
                let extra = |row: &&[Cell]| {
                    row.iter().zip(widths).map(|(cell, width)| cell.height(*width, format) - 1).max()
                };
                sample.iter().filter_map(extra).sum()
            });
        }
        all
    }

    fn text(&self, style: Style) -> String {
        let gap = if self.is_ruled { " │ " } else { "  " };
        let (widths, flush_right) = (self.widths(style.width, gap.width(), style.format), self.flush_right());
        let row = |cells: &[Cell]| {
            let cells: Vec<_> = cells.iter().zip(&widths).map(|(cell, width)| cell.wrapped(*width)).collect();
            let line = |number: usize| {
                let padded = cells.iter().enumerate().map(|(column, cell)| {
                    let text = cell.get(number).map_or("", String::as_str);
                    let padding = " ".repeat(widths[column].saturating_sub(text.width()));
                    if flush_right[column] { padding + text } else { format!("{text}{padding}") }
                });
                padded.collect::<Vec<_>>().join(gap).trim_end().to_string()
            };
            (0..cells.iter().map(Vec::len).max().unwrap_or(0)).map(line).collect::<Vec<_>>().join("\n")
        };
        let headings = self.heading_cells();
        let headings = (!headings.is_empty()).then(|| paint(&row(&headings), "1", style.colour));
        let dashes = || widths.iter().map(|width| "─".repeat(*width)).collect::<Vec<_>>().join("─┼─");
        let head = headings.into_iter().chain(self.is_ruled.then(dashes));
        head.chain(self.rows.iter().map(|cells| row(cells))).map(|row| row + "\n").collect()
    }

    fn markdown(&self) -> String {
        let row = |cells: Vec<String>| format!("| {} |\n", cells.join(" | "));
        let headings = (0..self.columns()).map(|column| escape::markdown(self.heading(column)));
        let rules = self.flush_right().into_iter().map(|right| if right { "--:" } else { "---" }.into());
        let cell = |cell: &Cell| match cell {
            Cell::Term(_) | Cell::Data(_) => escape::markdown_cell(cell.content()),
            _ => escape::markdown(cell.content()),
        };
        let head = row(headings.collect()) + &row(rules.collect());
        self.rows.iter().fold(head, |out, cells| out + &row(cells.iter().map(cell).collect())) + "\n"
    }

    /// In a table of steps, data that differs from the row above is marked.
    fn html(&self) -> String {
        let headings: Vec<String> = self.headings.iter().map(|heading| escape::xml(heading)).collect();
        let cell = |(cell, above): (&Cell, &Cell)| match cell {
            Cell::Text(text) | Cell::Number(text) => escape::xml(text),
            Cell::Data(_) if self.is_ruled && cell.content() != above.content() => {
                format!("<b>{}</b>", html::code(cell.content()))
            }
            _ => html::code(cell.content()),
        };
        let row = |(at, row): (usize, &Vec<Cell>)| {
            html::row(row.iter().zip(&self.rows[at.saturating_sub(1)]).map(cell))
        };
        let rows: String = self.rows.iter().enumerate().map(row).collect();
        html::table(headings.iter().map(String::as_str)) + &rows + html::TABLE_END
    }
}
