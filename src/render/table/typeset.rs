//! The table in LaTeX and Typst. Its cells are broken into lines here, so its columns have fixed widths.

use super::{Cell, LETTER, Table};
use crate::render::Style;
use crate::render::formula::{Formula, INDENT};
use crate::render::typeset::{LEAD, Paper, Typesetter};

/// Between two columns.
const GAP: usize = 3 * LETTER;
/// The notes wait for no more lines than this.
const LINES_BETWEEN_NOTES: usize = 24;
/// A row of more lines may be broken across pages.
const TALLEST_UNBROKEN: usize = 12;

/// The lines of a cell, as markup.
type Lines = Vec<String>;

enum Row {
    Cells(Vec<Lines>),
    /// Across all the columns.
    Notes(Lines),
}

struct Grid {
    widths: Vec<usize>,
    flush_right: Vec<bool>,
    headings: Option<Vec<Lines>>,
    rows: Vec<Row>,
    is_ruled: bool,
}

pub(super) fn render(table: &Table, typesetter: Typesetter, style: Style) -> String {
    let paper = if table.is_ruled { Paper::of(style).small() } else { Paper::of(style) };
    let grid = Grid::new(table, typesetter, paper.width, style);
    match typesetter {
        Typesetter::Latex => grid.latex(),
        Typesetter::Typst => grid.typst(),
    }
}

/// With the width of the widest.
fn set(formula: &Formula, is_math: bool, room: usize, typesetter: Typesetter) -> (Lines, usize) {
    let (mut lines, mut widest) = (Vec::new(), 0);
    for line in formula.lines(room) {
        let is_indented = is_math && !lines.is_empty();
        widest = widest.max(line.width() + if is_indented { INDENT } else { 0 });
        let indent = if is_indented { typesetter.pick("\\hspace*{1em}", "#h(1em)") } else { "" };
        lines.push(indent.to_string() + &if is_math { typesetter.inline(&line) } else { line.text });
    }
    (lines, widest)
}

impl Grid {
    fn new(table: &Table, typesetter: Typesetter, page: usize, style: Style) -> Grid {
        let rooms = table.widths((page - GAP) / LETTER, GAP / LETTER, style.format);
        let mut widths = vec![0; rooms.len()];
        let mut set_row = |cells: &[Cell]| -> Vec<Lines> {
            let cell = |(column, cell): (usize, &Cell)| {
                let (is_math, room) = (matches!(cell, Cell::Term(_)), rooms[column] * LETTER);
                let (lines, width) = set(&cell.typeset(typesetter), is_math, room, typesetter);
                widths[column] = widths[column].max(width);
                lines
            };
            cells.iter().enumerate().map(cell).collect()
        };
        let headings = (!table.headings.is_empty()).then(|| set_row(&table.heading_cells()));
        let body: Vec<Vec<Lines>> = table.rows.iter().map(|cells| set_row(cells)).collect();

        let across = widths.iter().map(|width| width + GAP).sum::<usize>().saturating_sub(GAP);
        let (mut rows, mut waiting, mut waited, mut widest_note) = (Vec::new(), Vec::new(), 0, 0);
        let mut notes = table.notes.iter().peekable();
        for (at, cells) in body.into_iter().enumerate() {
            while let Some((_, note)) = notes.next_if(|(row, _)| *row == at) {
                let (lines, width) = set(note, true, across.max(page * 2 / 3) - LEAD, typesetter);
                for line in lines {
                    waiting
                        .push(typesetter.lead(if waiting.is_empty() { "where" } else { "" }, LEAD) + &line);
                }
                widest_note = widest_note.max(LEAD + width);
            }
            waited = if waiting.is_empty() { 0 } else { waited + height(&cells) };
            rows.push(Row::Cells(cells));
            if !waiting.is_empty() && (waited >= LINES_BETWEEN_NOTES || at + 1 == table.rows.len()) {
                rows.push(Row::Notes(std::mem::take(&mut waiting)));
                waited = 0;
            }
        }
        if let Some(last) = widths.last_mut() {
            *last += widest_note.saturating_sub(across);
        }
        Grid { widths, flush_right: table.flush_right(), headings, rows, is_ruled: table.is_ruled }
    }

    /// Each line is a row of its own, since TeX cannot break a row across pages.
    fn latex(&self) -> String {
        let column = |width: &usize| format!("p{{{:.2}em}}", (width + 10) as f64 / 100.0);
        let columns: Vec<String> = self.widths.iter().map(column).collect();
        let mut out = match self.is_ruled {
            true => format!(
                "{{\\small\\renewcommand{{\\arraystretch}}{{1.15}}\n\\begin{{longtable}}{{{}}}\n",
                columns.join("|")
            ),
            false => format!("{{\\begin{{longtable}}[l]{{@{{}}{}@{{}}}}\n", columns.concat()),
        };
        let row = |cells: &[Lines]| -> String {
            let line = |number: usize| {
                let cell = |(lines, is_right): (&Lines, &bool)| {
                    format!(
                        "{}{}",
                        if *is_right { "\\hfill " } else { "" },
                        lines.get(number).map_or("", String::as_str)
                    )
                };
                let line: Vec<String> = cells.iter().zip(&self.flush_right).map(cell).collect();
                let stays = number + 1 < height(cells) && height(cells) <= TALLEST_UNBROKEN;
                // The braces keep a line that starts with a bracket from being read as an option of `\\`.
                format!("{{}}{} \\\\{}\n", line.join(" & "), if stays { "*" } else { "" })
            };
            (0..height(cells)).map(line).collect()
        };
        if let Some(headings) = &self.headings {
            out += &format!("{}\\hline\n\\endhead\n", row(headings));
        }
        for one in &self.rows {
            out += &match one {
                Row::Cells(cells) => row(cells),
                Row::Notes(lines) => {
                    let line =
                        |line: &String| format!("\\multicolumn{{{}}}{{l}}{{{line}}} \\\\\n", columns.len());
                    format!("\\hline\n{}\\hline\n", lines.iter().map(line).collect::<String>())
                }
            };
        }
        out + "\\end{longtable}}\n"
    }

    fn typst(&self) -> String {
        let columns: String =
            self.widths.iter().map(|width| format!("{:.2}em, ", (width + GAP) as f64 / 100.0)).collect();
        let sides: String =
            self.flush_right.iter().map(|right| if *right { "right, " } else { "left, " }).collect();
        let (size, side, stroke) = match self.is_ruled {
            true => ("0.9em", "center", "(x, _) => if x > 0 { (left: 0.4pt) }"),
            false => ("1em", "left", "none"),
        };
        let mut out = format!(
            "#align({side}, text({size}, table(columns: ({columns}), align: ({sides}),\n  \
             inset: (x: 0.5em, y: 0.4em), stroke: {stroke},\n"
        );
        let row = |cells: &[Lines]| {
            cells.iter().map(|lines| format!("[{}]", lines.join(" \\ "))).collect::<Vec<_>>().join(", ")
        };
        let rule = "  table.hline(stroke: 0.4pt),\n";
        if let Some(headings) = &self.headings {
            out += &format!("  table.header({},\n  {rule}  ),\n", row(headings));
        }
        for one in &self.rows {
            out += &match one {
                Row::Cells(cells) => format!("  {},\n", row(cells)),
                Row::Notes(lines) => format!(
                    "{rule}  table.cell(colspan: {}, align: left)[{}],\n{rule}",
                    self.widths.len(),
                    lines.join(" \\\n    ")
                ),
            };
        }
        out + ")))\n"
    }
}

fn height(cells: &[Lines]) -> usize {
    cells.iter().map(Vec::len).max().unwrap_or(0)
}
