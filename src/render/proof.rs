//! Verdicts, and traces written as proofs.

use super::escape;
use super::text::paint;
use crate::engine::count;
use crate::proof::{Report, Script, Verdict, Worded, Written, WrittenTable};
use std::fmt::Write;
use std::ops::Range;
use unicode_width::UnicodeWidthStr;

/// The most lines of a step that are quoted, and the most characters of each.
const MOST_LINES: usize = 6;
const WIDEST: usize = 160;

/// A line for a reduction that is right, and a paragraph for any other. `source` is the file's text.
pub(crate) fn report(report: &Report, source: &str, colour: bool) -> String {
    report_with(report, "", source, colour)
}

/// Renders a [`report`] with `aside`, such as the points earned, at the end of its first line.
pub(super) fn report_with(report: &Report, aside: &str, source: &str, colour: bool) -> String {
    let Report { file, name, judgement, line, column, unit, .. } = report;
    let style = match judgement.verdict {
        Verdict::Ok => "32",
        Verdict::Invalid => "1;31",
        Verdict::Further | Verdict::Limit => "1;33",
    };
    let verdict = paint(&format!("{:<7}", judgement.verdict.name()), style, colour);
    let mut text = name.clone();
    text.extend(report.step.map(|step| format!(", {unit} {step}")));
    text.extend(judgement.mistake.map(|slip| format!(": {}", slip.title())));
    let _ = writeln!(text, "{aside}");
    if judgement.verdict != Verdict::Ok {
        if report.span != (0..0) {
            let _ = writeln!(text, "  --> {file}:{line}:{column}");
            text += &excerpt(report, source);
        }
        for remark in Worded::from(judgement.clone()).remarks("        ") {
            let _ = writeln!(text, "  {remark}");
        }
        text.push('\n');
    }
    format!("{verdict} {}", escape::terminal(&text))
}

/// The term before the step, and the step with a mark under each of its lines.
fn excerpt(Report { span, before, line, .. }: &Report, source: &str) -> String {
    let width = (line + MOST_LINES).to_string().len();
    let mut text = String::new();
    if let Some(before) = before.as_ref().filter(|before| source[before.start..span.start].contains('\n')) {
        let first = line - source[before.start..span.start].matches('\n').count();
        for (number, (lead, quoted)) in (first..*line).zip(lines(source, before)) {
            let _ = writeln!(text, "  {number:>width$} | {lead}{quoted}");
        }
    }
    for (number, (lead, quoted)) in (*line..).zip(lines(source, span)) {
        let _ = writeln!(text, "  {number:>width$} | {lead}{quoted}");
        let indent = " ".repeat(lead.width() + quoted.width() - quoted.trim_start().width());
        let _ = writeln!(text, "  {:width$} | {indent}{}", "", "^".repeat(quoted.trim().width()));
    }
    text
}

/// The first lines of a span, each with what stands before the span on that line.
fn lines(source: &str, span: &Range<usize>) -> impl Iterator<Item = (String, String)> {
    let fit = |text: &str| escape::terminal(&text.replace('\t', "    "));
    let before = source[..span.start].chars().rev().take_while(|c| *c != '\n').take(WIDEST / 2);
    let start = span.start - before.map(char::len_utf8).sum::<usize>();
    let cut = if start == 0 || source[..start].ends_with('\n') { "" } else { "..." };
    let mut lead = format!("{cut}{}", fit(&source[start..span.start]));
    let lines = source[span.clone()].lines().take(MOST_LINES);
    lines.map(move |line| (std::mem::take(&mut lead), fit(&crate::syntax::clipped(line, WIDEST, "..."))))
}

/// The line that ends a file's verdicts, and says how many were ok.
pub(crate) fn tally(file: &str, ok: u64, all: u64, has_tables: bool) -> String {
    escape::terminal(&format!(
        "{file}: {ok} of {} ok\n",
        count(all, if has_tables { "statement" } else { "reduction" })
    ))
}

pub(crate) fn definitions(script: &Script) -> String {
    let keyword = |is_recursive: &bool| if *is_recursive { "let rec" } else { "let" };
    script
        .lets
        .iter()
        .map(|(name, body, is_recursive)| format!("{} {name} = {body}\n", keyword(is_recursive)))
        .collect()
}

pub(crate) fn reduction(name: &str, written: &Written) -> String {
    let keyword = if written.is_finished { "eval" } else { "conf" };
    let width = written.steps.iter().map(|(arrow, _)| arrow.len() + 1).max().unwrap_or(0);
    let mut text = format!("{keyword} {name} :\n  {:width$}{}\n", "", written.first);
    for (arrow, term) in &written.steps {
        let _ = writeln!(text, "  {arrow:width$}{term}");
    }
    text
}

pub(crate) fn table(name: &str, engine: &str, written: &WrittenTable) -> String {
    let keyword = if written.is_run { "run" } else { "derivation" };
    let mut text = format!("{keyword} {name} with {engine} : {}\n", written.term);
    let rules = written
        .rows
        .iter()
        .map(|(_, rule, _)| rule.as_ref().map(|rule| format!("[{rule}] ")).unwrap_or_default());
    let width = rules.clone().map(|rule| rule.chars().count()).max().filter(|_| written.is_run).unwrap_or(0);
    for (rule, (depth, _, row)) in rules.zip(&written.rows) {
        let _ = writeln!(text, "  {}{rule:width$}{row}", "  ".repeat(*depth));
    }
    text.extend(written.where_lines.iter().map(|line| format!("  {line}\n")));
    text
}
