//! The line that carries a reduction or a run one step further.

use super::Worksheet;
use crate::limits::Budget;
use crate::proof::arrow::{Arrow, StepKind};
use crate::proof::hint::{first_contraction, is_readable};
use crate::proof::read::{Content, Keyword, NamedStatement};
use crate::proof::table::Table;
use crate::proof::{Options, Verdict, WrittenTable, tutor_for};
use crate::strategy::{Rule, Strategy, Trace};
use crate::syntax::{Imports, Source};
use crate::term::Term;
use std::ops::Range;

/// Nobody writes out a longer run by hand.
const MOST_STATES: u64 = 500;
const USUAL_INDENT: &str = "  ";

impl Worksheet<'_> {
    /// For the statement whose lines the offset is on: where to insert, and what. The file is checked with
    /// that in it, so only a line that is accepted is offered, and none after a mistake.
    pub fn next_line(
        &self,
        offset: usize,
        options: &Options,
        files: impl Imports + Copy,
    ) -> Option<(usize, String)> {
        let text = &self.source.text;
        let is_here = |entry: &&NamedStatement| {
            (line_around(text, entry.span.start).start..=line_around(text, entry.span.end).end)
                .contains(&offset)
        };
        let entry = self.file.exercises().find(is_here)?;
        let content = self.definitions.link_all(entry.content.as_ref().ok()?, &|_| false).ok()?;
        let (last, candidates) = match &content.table {
            None => (content.steps.last().map(|step| step.start), self.steps(entry, &content, options)?),
            Some(table) if entry.keyword == Keyword::Run => (
                table.rows().skip(1).last().map(|row| row.start),
                self.states(entry, &content, table, options)?,
            ),
            Some(_) => return None,
        };
        let end = content.table.as_ref().and_then(|table| table.rows().last());
        let at = after_comment(text, end.map_or(content.last().span.end, |row| row.end));
        let indent = last.map(|start| &text[line_around(text, start).start..start]);
        let indent = indent.filter(|lead| lead.trim().is_empty()).unwrap_or(USUAL_INDENT);
        let indented = |lines: Vec<String>| lines.iter().map(|line| format!("\n{indent}{line}")).collect();
        let is_accepted = |addition: &String| {
            let edited = Source::new(&self.source.name, [&text[..at], addition, &text[at..]].concat());
            let sheet = Worksheet::read(&edited, options.reading, files);
            let same = sheet.file.exercises().find(|other| other.span.start == entry.span.start);
            same.filter(|same| same.content.is_ok() && same.span.end >= at + addition.len()).is_some_and(
                |same| {
                    matches!(sheet.report(same, options).judgement.verdict, Verdict::Ok | Verdict::Further)
                },
            ) && sheet.file.mistakes().len() <= self.file.mistakes().len()
        };
        candidates.into_iter().map(indented).find(is_accepted).map(|addition| (at, addition))
    }

    /// Ways to write the next step, the plainest first.
    fn steps(
        &self,
        entry: &NamedStatement,
        content: &Content,
        options: &Options,
    ) -> Option<Vec<Vec<String>>> {
        let (spelling, arrow) = self.arrow_to_go_on_with(entry, content, options)?;
        let tutor = tutor_for(&self.definitions, &self.file, options);
        let (term, budget) = (Some(&content.last().term).filter(|term| is_readable(term))?, tutor.budget());
        let strategy = if let StepKind::Step(strategy) = arrow.kind { strategy } else { Strategy::NORMAL };
        let mut steps: Vec<(String, Term)> = Vec::new();
        // `=b>` does not look inside definitions.
        if arrow.kind == StepKind::Beta && !arrow.is_textbooks {
            let step = Trace::new(strategy, term, false).next(&budget).ok()??;
            steps.extend(step.renaming.map(|renaming| (StepKind::Alpha.to_string(), renaming.renamed)));
            steps
                .extend((step.rule == Rule::Unfold).then(|| (StepKind::Definitions.to_string(), step.after)));
        }
        let folded = first_contraction(strategy, term, &budget).map(|step| step.after);
        let results = folded.into_iter().chain(tutor.results(StepKind::Step(strategy), term, &budget));
        steps.extend(results.map(|result| (spelling.clone(), result)));
        Some(
            steps
                .iter()
                .filter_map(|(arrow, term)| Some(vec![format!("{arrow} {}", tutor.show(term)?)]))
                .collect(),
        )
    }

    /// The last arrow of one contraction that was used, or else the plainest that is allowed.
    fn arrow_to_go_on_with(
        &self,
        entry: &NamedStatement,
        content: &Content,
        options: &Options,
    ) -> Option<(String, Arrow)> {
        let used = content.steps.iter().rev().filter_map(|step| {
            let spelling = self.source.text[step.start..step.line.span.start].split_whitespace().next()?;
            Some((spelling.to_string(), step.arrow))
        });
        let named = Strategy::all().map(|strategy| StepKind::Step(strategy).to_string());
        let usual = ["=b>", "=n>", "=p>"].map(String::from).into_iter().chain(named);
        let usual = usual.filter_map(|spelling| Arrow::parse(&spelling).ok().map(|arrow| (spelling, arrow)));
        let restrictions = entry.directives.restrictions.and(&options.forbid);
        used.chain(usual).find(|(_, arrow)| {
            matches!(arrow.kind, StepKind::Beta | StepKind::Step(_))
                && !arrow.is_reversed
                && arrow.form.is_none()
                && restrictions.allow(*arrow)
        })
    }

    /// The next state alone, and then with the `where` lines that it may need.
    fn states(
        &self,
        entry: &NamedStatement,
        content: &Content,
        table: &Table,
        options: &Options,
    ) -> Option<Vec<Vec<String>>> {
        let budget = Budget::new(&options.limits.clone().max_steps(MOST_STATES));
        let whole = WrittenTable::new(&table.rules, true, &content.first.term, &budget).ok()?;
        let (_, rule, state) = whole.rows.get(table.rows().count())?;
        let row = rule.as_ref().map_or(state.clone(), |rule| format!("[{rule}] {state}"));
        let written = &self.source.text[entry.span.clone()];
        let missing = whole.where_lines.iter().filter(|line| !written.contains(*line)).cloned();
        Some(vec![vec![row.clone()], [row].into_iter().chain(missing).collect()])
    }
}

/// The span of the line that holds this offset, without its line end.
fn line_around(text: &str, offset: usize) -> Range<usize> {
    let start = text[..offset].rfind('\n').map_or(0, |at| at + 1);
    start..text[offset..].find('\n').map_or(text.len(), |length| offset + length)
}

/// The end of the line if only a comment lies before that, and otherwise the offset.
fn after_comment(text: &str, offset: usize) -> usize {
    let end = line_around(text, offset).end;
    let is_comment = ["--", "//", "#"].iter().any(|start| text[offset..end].trim_start().starts_with(start));
    if is_comment { end } else { offset }
}
