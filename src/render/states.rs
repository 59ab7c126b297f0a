//! A machine's states as a table: a column for each register, and the abbreviations underneath.

pub(super) mod math;
mod wrap;

use super::text::paint;
use super::{Format, Style, escape, html, latex};
use crate::machine::{Abbreviation, State};
use rustc_hash::FxHashSet;
use serde_json::{Map, Value, json};
use std::io::{self, Write};
use unicode_width::UnicodeWidthStr;
use wrap::{balance, share_out, wrap};

/// Columns are sized to their rows, so rows are written this many at a time.
const PAGE: usize = 2000;
/// The rows that are looked at to balance the columns.
const SAMPLE: usize = 40;
/// The step's number and its rule, which are never wrapped.
const LEADING: usize = 2;

/// Takes the states of one run, and writes them in any format.
pub(crate) struct Table {
    style: Style,
    heading: Vec<String>,
    rows: Vec<Vec<String>>,
    names: Names,
}

impl Table {
    pub fn new(style: Style) -> Table {
        Table { style, heading: Vec::new(), rows: Vec::new(), names: Names::default() }
    }

    /// `rule` is the one that led to this state.
    pub fn add(
        &mut self,
        step: u64,
        rule: Option<&str>,
        state: State,
        out: &mut dyn Write,
    ) -> io::Result<()> {
        if self.style.format == Format::Json {
            let mut line = Map::from_iter([("step".into(), step.into())]);
            line.extend(rule.map(|rule| ("rule".into(), rule.into())));
            let registers = state.registers.iter().map(|one| (one.name.to_lowercase(), json!(one.content)));
            line.insert("state".into(), Value::Object(registers.collect()));
            line.extend(names_json(&state.names));
            return writeln!(out, "{}", Value::Object(line));
        }
        let registers = state.registers.iter();
        self.heading =
            ["", "Rule"].into_iter().chain(registers.clone().map(|one| one.name)).map(String::from).collect();
        let leading = [step.to_string(), rule.unwrap_or_default().into()];
        self.rows.push(leading.into_iter().chain(registers.map(|one| one.content.to_string())).collect());
        self.names.extend(state.names);
        if self.rows.len() == PAGE { self.flush(out) } else { Ok(()) }
    }

    /// Writes the rows so far, and the abbreviations that they brought.
    pub fn flush(&mut self, out: &mut dyn Write) -> io::Result<()> {
        if self.rows.is_empty() {
            return Ok(());
        }
        match self.style.format {
            Format::Latex => self.latex(out)?,
            Format::Markdown => self.markdown(out)?,
            Format::Html => self.html(out)?,
            _ => self.text(out)?,
        }
        self.rows.clear();
        write_names(&std::mem::take(&mut self.names.list), self.style, out)
    }

    fn widths(&self, total: usize, gap: usize) -> Vec<usize> {
        let widest =
            |column: usize| self.rows.iter().chain([&self.heading]).map(|row| row[column].width()).max();
        let mut widths: Vec<usize> = (0..self.heading.len()).filter_map(widest).collect();
        let taken = widths[..LEADING].iter().sum::<usize>() + gap * (widths.len() - 1);
        share_out(&mut widths[LEADING..], total.saturating_sub(taken));
        let sample = self.rows.iter().step_by(self.rows.len().div_ceil(SAMPLE)).map(|row| &row[LEADING..]);
        let is_modest = |row: &&[String]| row.iter().all(|cell| cell.len() < 50 * total);
        balance(&mut widths[LEADING..], &sample.filter(is_modest).collect::<Vec<_>>());
        widths
    }

    fn text(&self, out: &mut dyn Write) -> io::Result<()> {
        let widths = self.widths(self.style.width, 3);
        writeln!(out, "{}", paint(&text_row(&self.heading, &widths), "1", self.style.colour))?;
        writeln!(out, "{}", widths.iter().map(|width| "─".repeat(*width)).collect::<Vec<_>>().join("─┼─"))?;
        self.rows.iter().try_for_each(|row| writeln!(out, "{}", text_row(row, &widths)))
    }

    fn markdown(&self, out: &mut dyn Write) -> io::Result<()> {
        writeln!(out, "| Step{} |", self.heading.join(" | "))?;
        writeln!(out, "| --: |{}", " --- |".repeat(self.heading.len() - 1))?;
        for row in &self.rows {
            let cells = row[LEADING..].iter().map(|cell| escape::markdown_cell(cell));
            writeln!(out, "| {} | {} |", row[..LEADING].join(" | "), cells.collect::<Vec<_>>().join(" | "))?;
        }
        writeln!(out)
    }

    /// A register that differs from the row above is marked.
    fn html(&self, out: &mut dyn Write) -> io::Result<()> {
        write!(
            out,
            "{}",
            html::table(["Step"].into_iter().chain(self.heading[1..].iter().map(String::as_str)))
        )?;
        for (at, row) in self.rows.iter().enumerate() {
            let cell = |(column, (text, above)): (usize, (&String, &String))| match column {
                ..LEADING => text.clone(),
                _ if text == above => html::code(text),
                _ => format!("<b>{}</b>", html::code(text)),
            };
            write!(
                out,
                "{}",
                html::row(row.iter().zip(&self.rows[at.saturating_sub(1)]).enumerate().map(cell))
            )?;
        }
        write!(out, "{}", html::TABLE_END)
    }

    fn latex(&self, out: &mut dyn Write) -> io::Result<()> {
        let page = latex::line_width(self.style) * 10 / 9;
        let widths = self.widths(page, 3);
        // Each column of a narrow table is a little wider than its text, which is only an estimate.
        let roomy = page.min((widths.iter().sum::<usize>() + 3 * widths.len()) * 6 / 5);
        let scale = roomy as f64 / (widths.iter().sum::<usize>() + 3 * widths.len()) as f64 / page as f64;
        let columns =
            widths[LEADING..].iter().map(|&width| format!("|p{{{:.3}\\linewidth}}", width as f64 * scale));
        writeln!(out, "{{\\small\n\\begin{{longtable}}{{r|l{}}}", columns.collect::<String>())?;
        writeln!(out, "{} \\\\ \\hline\n\\endhead", self.heading.join(" & "))?;
        for row in &self.rows {
            let cells = row[LEADING..].iter().map(|cell| format!("\\raggedright ${}$", math::latex(cell)));
            writeln!(
                out,
                "{} & {} \\tabularnewline",
                row[..LEADING].join(" & "),
                cells.collect::<Vec<_>>().join(" & ")
            )?;
        }
        writeln!(out, "\\end{{longtable}}}}")
    }
}

fn text_row(cells: &[String], widths: &[usize]) -> String {
    let cells: Vec<Vec<String>> =
        cells.iter().zip(widths).map(|(cell, width)| wrap(&escape::terminal(cell), *width)).collect();
    let line = |number: usize| {
        let padded = cells.iter().zip(widths).enumerate().map(|(column, (cell, width))| {
            let text = cell.get(number).map_or("", String::as_str);
            let padding = " ".repeat(width.saturating_sub(text.width()));
            if column == 0 { padding + text } else { format!("{text}{padding}") }
        });
        padded.collect::<Vec<_>>().join(" │ ").trim_end().to_string()
    };
    (0..cells.iter().map(Vec::len).max().unwrap_or(0)).map(line).collect::<Vec<_>>().join("\n")
}

/// Abbreviations, each listed the first time that it is met.
#[derive(Default)]
struct Names {
    list: Vec<Abbreviation>,
    seen: FxHashSet<String>,
}

impl Names {
    fn extend(&mut self, names: Vec<Abbreviation>) {
        self.list.extend(names.into_iter().filter(|one| self.seen.insert(one.name.clone())));
    }
}

/// The key `where`, unless there are no abbreviations.
pub(crate) fn names_json(names: &[Abbreviation]) -> Option<(String, Value)> {
    let pairs = names.iter().map(|one| (one.name.clone(), one.text.as_str().into()));
    (!names.is_empty()).then(|| ("where".into(), Value::Object(pairs.collect())))
}

/// `where c₁ = …`
pub(crate) fn write_names(names: &[Abbreviation], style: Style, out: &mut dyn Write) -> io::Result<()> {
    for (position, Abbreviation { name, text }) in names.iter().enumerate() {
        let lead = if position == 0 { "where" } else { "" };
        match style.format {
            Format::Latex => writeln!(
                out,
                "{{\\small\\raggedright\\noindent\\hangindent=6em\\makebox[3em][l]{{{lead}}}${} = {}$\\par}}",
                math::latex(name),
                math::latex(text)
            )?,
            Format::Html => write!(out, "{}", html::abbreviation(position == 0, name, text))?,
            Format::Markdown => {
                let opening = if position == 0 { "where\n\n" } else { "" };
                let closing = if position + 1 == names.len() { "\n" } else { "" };
                writeln!(out, "{opening}- {}{closing}", escape::markdown_code(&format!("{name} = {text}")))?;
            }
            _ => write_hanging(&format!("{lead:5} {name} = "), text, style, out)?,
        }
    }
    Ok(())
}

/// Lines of a label and its text, such as a term and its code.
pub(crate) fn write_labelled(lines: &[(&str, String)], style: Style, out: &mut dyn Write) -> io::Result<()> {
    let width = lines.iter().map(|(label, _)| label.len()).max().unwrap_or(0) + 2;
    if style.format == Format::Latex {
        writeln!(out, "\\par\\medskip")?;
    }
    for (label, text) in lines {
        match style.format {
            Format::Latex => writeln!(
                out,
                "{{\\raggedright\\noindent\\hangindent=6em\\makebox[6em][l]{{{label}}}${}$\\par}}",
                math::latex(text)
            )?,
            Format::Markdown => writeln!(out, "{label}: {}\n", escape::markdown_code(text))?,
            _ => write_hanging(&format!("{label:width$}"), text, style, out)?,
        }
    }
    Ok(())
}

fn write_hanging(lead: &str, text: &str, style: Style, out: &mut dyn Write) -> io::Result<()> {
    let lead = escape::terminal(lead);
    let lines = wrap(&escape::terminal(text), style.width.saturating_sub(lead.width()).max(wrap::NARROWEST));
    writeln!(out, "{lead}{}", lines.join(&format!("\n{}", " ".repeat(lead.width()))))
}
