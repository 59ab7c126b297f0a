//! Reads the lines of a table: as `--format proof` writes them, or as `trace` and `derive` show them.
//!
//! A parsed row takes many times the memory of its text, so rows are kept as text, and the examiner parses one at
//! a time within its budget.

use super::{Rules, Table};
use crate::rules::{RuleSet, Written};
use crate::stop::NO_RULE_APPLIES;
use crate::syntax::Diagnostic;
use crate::syntax::fragment::{is_in_name, mistake};
use std::ops::Range;
use std::sync::Arc;

/// What parts the cells of a trace's table.
const BAR: char = '│';
/// What `derive` draws its tree with.
const BRANCHES: [char; 4] = ['│', '├', '└', '─'];
const LEADING_ARROWS: [&str; 6] = ["→ ", "⟶ ", "⟼ ", "↦ ", "-> ", "--> "];
const TAB: usize = 8;
/// So many bytes of a table are parsed as it is read, so that a mistake in them is one of the file's syntax.
const PARSED_AHEAD: usize = 1 << 20;

/// A state, a judgement, an answer, or some named parts.
#[derive(Clone)]
pub(super) struct Row {
    pub span: Range<usize>,
    pub indent: usize,
    /// The name that is given for its rule. The rules of its premises may follow, after commas.
    pub rule: Option<String>,
    text: RowText,
}

#[derive(Clone)]
enum RowText {
    /// These bytes of the file.
    InPlace(Range<usize>),
    /// The pieces of a row that a trace wrapped or split into cells.
    Joined(String),
}

struct RowReader<'a> {
    table: Table,
    /// The file, and the same without comments and line ends.
    text: &'a str,
    bare: &'a str,
    lines: &'a [Range<usize>],
    /// Whether the rows so far are as `trace` or `derive` draws them, so that an answer may follow.
    is_drawn: bool,
    /// In a trace of terms, the rule that is named under the last row.
    next_rule: Option<String>,
}

impl Row {
    pub fn with_unknown_label_as_data(&self, rules: &RuleSet) -> Option<Row> {
        let is_unknown = self.rule.as_ref().is_some_and(|label| !starts_with_a_rule(label, rules));
        is_unknown.then(|| Row { text: RowText::InPlace(self.span.clone()), ..self.clone() })
    }
}

impl Table {
    pub(in crate::proof) fn read(
        rules: Rules,
        is_run: bool,
        (text, bare): (&str, &Arc<str>),
        lines: &[Range<usize>],
    ) -> Result<Table, Diagnostic> {
        let (rows, parts, answers) = Default::default();
        let table = Table { rules, is_run, bare: bare.clone(), rows, parts, answers };
        let mut reader = RowReader { table, text, bare, lines, is_drawn: false, next_rule: None };
        while let Some((line, rest)) = reader.lines.split_first() {
            reader.lines = rest;
            reader.line(line.clone());
        }
        reader.table.parse_ahead().map(|()| reader.table)
    }

    fn parse_ahead(&self) -> Result<(), Diagnostic> {
        let start = self.rows.first().map_or(0, |row| row.span.start);
        let is_early = |row: &&Row| row.span.end <= start + PARSED_AHEAD;
        let rows = self.rows.iter().take_while(is_early).map(|row| self.parse_row(row));
        let others = self.parts.iter().chain(&self.answers).filter(is_early).map(|row| self.parse(row));
        rows.chain(others).filter_map(Result::err).min_by_key(Diagnostic::start).map_or(Ok(()), Err)
    }

    pub(super) fn parse(&self, row: &Row) -> Result<Written, Diagnostic> {
        match &row.text {
            RowText::InPlace(bytes) => self.rules.set.read_data(&self.bare, bytes.clone()),
            RowText::Joined(text) => {
                self.rules.set.read_data(text, 0..text.len()).map_err(|error| error.at(row.span.clone()))
            }
        }
    }

    /// Parses a row that must be a state if this is a run, and a judgement if not.
    pub(super) fn parse_row(&self, row: &Row) -> Result<Written, Diagnostic> {
        let (what, help) = match self.is_run {
            true => ("one state", "a run has a state on each line"),
            false => (
                "a judgement, with its arrow",
                "a derivation has a judgement on each line, such as `ρ ⊢ M ⇓ v`",
            ),
        };
        Some(self.parse(row)?)
            .filter(|written| written.left.is_some() && written.right.is_none() == self.is_run)
            .ok_or_else(|| mistake(row.span.clone(), format!("expected {what}")).with_help(help))
    }
}

impl RowReader<'_> {
    fn line(&mut self, line: Range<usize>) {
        match &self.bare[line.clone()] {
            own if own.contains('┼') => {}
            own if self.table.is_run && own.contains(BAR) => self.cells(line),
            own if own.split_whitespace().next() == Some("where") => self.named_parts(line),
            own if self.is_drawn && own.starts_with(NO_RULE_APPLIES) => {}
            own if self.is_drawn && is_a_message(own) => {
                let column = self.column(line.start);
                self.extended(line, |reader, next| reader.column(next.start) > column);
            }
            own if self.table.is_run
                && let Some((number, term)) = self.numbered(own) =>
            {
                self.term(line.clone(), number == "=", line.end - term.len())
            }
            _ => self.row(line),
        }
    }

    /// The line with those that follow it, for as long as a bracket is open or `goes_on` holds.
    fn extended(
        &mut self,
        mut span: Range<usize>,
        goes_on: impl Fn(&Self, &Range<usize>) -> bool,
    ) -> Range<usize> {
        let mut depth = open_brackets(&self.bare[span.clone()]);
        while let Some((line, rest)) =
            self.lines.split_first().filter(|(line, _)| depth > 0 || goes_on(self, line))
        {
            depth += open_brackets(&self.bare[line.clone()]);
            (span.end, self.lines) = (line.end, rest);
        }
        span
    }

    fn column(&self, offset: usize) -> usize {
        let before = self.text[..offset].rsplit('\n').next().unwrap_or_default();
        before.chars().fold(0, |column, c| if c == '\t' { (column / TAB + 1) * TAB } else { column + 1 })
    }

    fn new_row(&self, span: Range<usize>, rule: Option<&str>, text: RowText) -> Row {
        Row { indent: self.column(span.start), span, rule: rule.map(String::from), text }
    }

    fn named_parts(&mut self, line: Range<usize>) {
        let column = self.column(line.start);
        let span = self.extended(line, |reader, next| {
            let text = &reader.bare[next.clone()];
            let after_name = text.trim_start_matches(is_in_name).trim_start();
            let is_part =
                after_name.starts_with('=') && !after_name.starts_with("==") && !after_name.starts_with("=>");
            is_part
                || text.starts_with("and ")
                || ((reader.table.is_run || reader.is_drawn)
                    && reader.column(next.start) > column + "where".len())
        });
        self.table.parts.push(self.new_row(span.clone(), None, RowText::InPlace(span)));
    }

    fn row(&mut self, line: Range<usize>) {
        let (span, is_run) = (self.extended(line, |_, _| false), self.table.is_run);
        let content = self.bare[span.clone()].trim_start_matches(|c: char| BRANCHES.contains(&c) || c == ' ');
        let span = span.end - content.len()..span.end;
        let (rule, rest) = self.rule_name(if is_run { without_arrow(content) } else { content });
        let rest = if is_run { without_arrow(rest) } else { rest };
        let row = self.new_row(span.clone(), rule, RowText::InPlace(span.end - rest.len()..span.end));
        if rest.contains("where") {
            self.table.parts.push(row.clone());
        }
        self.is_drawn |= !is_run && rule.is_some() && !content.starts_with('[');
        // Someone may go on with a pasted table by hand, so only a last line can be the answer.
        let is_answer = self.is_drawn
            && rule.is_none()
            && self.lines.is_empty()
            && (is_run || self.table.parse(&row).is_ok_and(|written| written.right.is_none()));
        if is_answer { &mut self.table.answers } else { &mut self.table.rows }.push(row);
    }

    /// `[app]`, or `app:` as `derive` has it, and what follows.
    fn rule_name<'t>(&self, line: &'t str) -> (Option<&'t str>, &'t str) {
        let is_name =
            |name: &str| !name.is_empty() && !name.contains(['[', ',', '↦', '|', '/', '(', '□', '.', '=']);
        let starts_data = |rest: &str| {
            let goes_on = ["⊢", "|-", ",", ":", "++", "⇓", "==>", "⇝", "~>", "where ", "▷", "◁"];
            !rest.is_empty() && !goes_on.iter().any(|sign| rest.starts_with(sign))
        };
        let (rules, is_run) = (&self.table.rules.set, self.table.is_run);
        let bracketed =
            line.strip_prefix('[').and_then(|rest| rest.split_once(']')).filter(|(name, rest)| {
                let rest = rest.trim_start();
                // `[x] → y` is a judgement on a list.
                let is_judgement = !is_run && without_arrow(rest).len() < rest.len();
                (starts_with_a_rule(name, rules) || is_name(name)) && starts_data(rest) && !is_judgement
            });
        let drawn = || line.split_once(": ").filter(|(name, _)| !is_run && starts_with_a_rule(name, rules));
        bracketed.or_else(drawn).map_or((None, line), |(name, rest)| (Some(name.trim()), rest.trim_start()))
    }

    /// A row of a machine's trace: its number, its rule and its registers. Long cells go on in rows with no number.
    fn cells(&mut self, mut span: Range<usize>) {
        let cells_of = |line: &Range<usize>| self.bare[line.clone()].split(BAR).map(str::trim);
        let mut cells: Vec<String> = cells_of(&span).map(String::from).collect();
        while let Some((line, rest)) = self.lines.split_first()
            && self.bare[line.clone()].starts_with(BAR)
        {
            cells.iter_mut().zip(cells_of(line)).for_each(|(cell, more)| *cell += &format!(" {more}"));
            (span.end, self.lines) = (line.end, rest);
        }
        // A state with fewer parts than the table has columns leaves the last ones empty.
        while cells.len() > 2 && cells.pop_if(|cell| cell.trim().is_empty()).is_some() {}
        let [_, rule, registers @ ..] = &cells[..] else { unreachable!("a bar makes two cells") };
        self.is_drawn = true;
        if rule.trim() != "Rule" {
            let state = RowText::Joined(format!("({})", registers.join(", ")));
            self.table.rows.push(self.new_row(
                span,
                Some(rule.trim()).filter(|rule| !rule.is_empty()),
                state,
            ));
        }
    }

    /// The number of a row in a trace of terms, or its `=`, and its term.
    fn numbered<'t>(&self, line: &'t str) -> Option<(&'t str, &'t str)> {
        let (number, term) = line.split_once("  ")?;
        let is_number = number == "=" || number.bytes().all(|byte| byte.is_ascii_digit());
        (if self.is_drawn { is_number } else { self.table.rows.is_empty() && number == "0" })
            .then(|| (number, term.trim_start()))
    }

    /// A row in a trace of terms, whose term begins at `start`. Under it are the rest of a long term, the carets
    /// that mark its redex, and the rule that gives the next row.
    fn term(&mut self, mut span: Range<usize>, is_answer: bool, start: usize) {
        let (rule, column) = (self.next_rule.take(), self.column(start));
        let mut pieces = vec![&self.bare[start..span.end]];
        self.is_drawn = true;
        while let Some((line, rest)) = self.lines.split_first()
            && self.column(line.start) >= column
        {
            match &self.bare[line.clone()] {
                marks if marks.starts_with('^') => {
                    self.next_rule = Some(marks.trim_start_matches('^').trim().into())
                }
                more => {
                    pieces.push(more);
                    span.end = line.end;
                }
            }
            self.lines = rest;
        }
        let has_next = self
            .lines
            .first()
            .and_then(|next| self.numbered(&self.bare[next.clone()]))
            .is_some_and(|(number, _)| number != "=");
        if self.next_rule.is_none() && has_next && pieces.len() > 1 {
            self.next_rule =
                pieces.pop_if(|last| starts_with_a_rule(last, &self.table.rules.set)).map(String::from);
        }
        let row = self.new_row(
            span,
            rule.as_deref().filter(|rule| !rule.is_empty()),
            RowText::Joined(pieces.join(" ")),
        );
        if is_answer { &mut self.table.answers } else { &mut self.table.rows }.push(row);
    }
}

/// Whether the label is a rule's name, or has one before its first comma.
fn starts_with_a_rule(label: &str, rules: &RuleSet) -> bool {
    let is_named =
        |name: &str| label.strip_prefix(name).is_some_and(|rest| rest.is_empty() || rest.starts_with(','));
    rules.items.clauses.iter().any(|clause| clause.is_rule() && is_named(&clause.name))
}

/// Whether the line starts with a place, as the message under a trace that has no result does.
fn is_a_message(line: &str) -> bool {
    let mut fields = line.split_once(": ").map_or("", |(place, _)| place).rsplit(':');
    fields.by_ref().take(2).all(|field| field.parse::<usize>().is_ok()) && fields.next().is_some()
}

fn without_arrow(line: &str) -> &str {
    LEADING_ARROWS.iter().find_map(|arrow| line.strip_prefix(arrow)).unwrap_or(line).trim_start()
}

fn open_brackets(line: &str) -> isize {
    let unquoted = line.split('`').step_by(2).flat_map(str::chars);
    unquoted.map(|c| isize::from("([⟨〈".contains(c)) - isize::from(")]⟩〉".contains(c))).sum()
}
