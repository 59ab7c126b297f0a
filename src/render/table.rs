//! A table in text, Markdown or LaTeX. The last column takes the room that is left, and wraps.

use super::text::{self, paint};
use super::{Format, Style, escape, latex};
use unicode_width::UnicodeWidthStr;

/// The last column is never narrower than this.
const NARROWEST: usize = 24;

pub(crate) struct Table {
    /// Empty for a list of names and values.
    pub headings: Vec<&'static str>,
    pub rows: Vec<Vec<Cell>>,
}

pub(crate) enum Cell {
    Text(String),
    /// Set flush right.
    Number(String),
    /// As [`super::terms::Printer`] wrote it.
    Term(String),
}

impl Cell {
    fn content(&self) -> &str {
        let (Cell::Text(content) | Cell::Number(content) | Cell::Term(content)) = self;
        content
    }
}

impl From<&str> for Cell {
    fn from(text: &str) -> Cell {
        Cell::Text(text.into())
    }
}

impl Table {
    pub fn render(&self, style: Style) -> String {
        match style.format {
            Format::Markdown => self.markdown(),
            Format::Latex => self.latex(style),
            _ => self.text(style),
        }
    }

    fn columns(&self) -> usize {
        self.rows.first().map_or(self.headings.len(), Vec::len)
    }

    fn is_flush_right(&self, column: usize) -> bool {
        self.rows.iter().any(|row| matches!(row[column], Cell::Number(_)))
    }

    /// Of every column but the last.
    fn widths(&self, measure: impl Fn(&Cell) -> usize) -> Vec<usize> {
        let width = |column: usize| {
            let heading = self.headings.get(column).map(|heading| measure(&Cell::from(*heading)));
            self.rows.iter().map(|row| measure(&row[column])).chain(heading).max().unwrap_or(0)
        };
        (0..self.columns() - 1).map(width).collect()
    }

    fn text(&self, style: Style) -> String {
        let widths = self.widths(|cell| cell.content().width());
        let start: usize = widths.iter().map(|width| width + 2).sum();
        let room = style.width.saturating_sub(start).max(NARROWEST);
        let flush_right: Vec<bool> = (0..widths.len()).map(|column| self.is_flush_right(column)).collect();
        let row = |cells: Vec<&str>| {
            let mut out = String::new();
            for ((cell, width), flush_right) in cells.iter().zip(&widths).zip(&flush_right) {
                let (cell, pad) = (escape::terminal(cell), " ".repeat(width - cell.width()));
                out += &if *flush_right { format!("{pad}{cell}  ") } else { format!("{cell}{pad}  ") };
            }
            let last = escape::terminal(cells[widths.len()]);
            let lines: Vec<&str> =
                text::lines(&last, room).into_iter().map(|line| last[line].trim_end()).collect();
            (out + &lines.join(&format!("\n{:start$}", ""))).trim_end().to_string()
        };
        let headings =
            (!self.headings.is_empty()).then(|| paint(&row(self.headings.clone()), "1", style.colour));
        let rows = self.rows.iter().map(|cells| row(cells.iter().map(Cell::content).collect()));
        headings.into_iter().chain(rows).map(|row| row + "\n").collect()
    }

    fn markdown(&self) -> String {
        let row = |cells: Vec<String>| format!("| {} |\n", cells.join(" | "));
        let heading = |column: usize| escape::markdown(self.headings.get(column).copied().unwrap_or(""));
        let rule = |column| if self.is_flush_right(column) { "--:".into() } else { "---".into() };
        let cell = |cell: &Cell| match cell {
            Cell::Term(term) => escape::markdown_cell(term),
            _ => escape::markdown(cell.content()),
        };
        let head =
            row((0..self.columns()).map(heading).collect()) + &row((0..self.columns()).map(rule).collect());
        self.rows.iter().fold(head, |out, cells| out + &row(cells.iter().map(cell).collect())) + "\n"
    }

    fn latex(&self, style: Style) -> String {
        let widths = self.widths(|cell| match cell {
            Cell::Term(term) => latex::width(term),
            _ => cell.content().width() * 9 / 10,
        });
        let page = latex::line_width(style);
        let room = page.saturating_sub(widths.iter().map(|width| width + 3).sum()).max(NARROWEST * 2 / 3);
        let kinds: String =
            (0..widths.len()).map(|column| if self.is_flush_right(column) { 'r' } else { 'l' }).collect();
        let share = room as f64 / page as f64;
        let mut out = format!("\\begin{{longtable}}{{@{{}}{kinds}p{{{share:.2}\\linewidth}}@{{}}}}\n");
        if !self.headings.is_empty() {
            let headings: Vec<String> = self.headings.iter().map(|heading| escape::latex(heading)).collect();
            out += &format!("{} \\\\\n\\hline\n", headings.join(" & "));
        }
        for row in &self.rows {
            let cell = |cell: &Cell| match cell {
                Cell::Term(term) => format!("${}$", latex::block(term, room)),
                _ => escape::latex(cell.content()),
            };
            let cells: Vec<String> = row.iter().map(cell).collect();
            // The braces keep a cell that starts with a bracket from being read as an option of `\\`.
            out += &format!("{{}}{} \\raggedright\\tabularnewline\n", cells.join(" & "));
        }
        out + "\\end{longtable}\n"
    }
}
