//! Marks: as feedback for a student, as a table for the teacher, and for Gradescope.

use super::proof::report_with;
use super::{escape, json};
use crate::engine::count;
use crate::proof::{Grade, Mark, Points, Verdict};
use serde::Serialize;

/// The report for a student. For the hidden tests, it gives only their number and their points.
pub(crate) fn feedback(grade: &Grade, colour: bool) -> String {
    let (hidden, open): (Vec<&Mark>, Vec<&Mark>) = grade.tests.iter().partition(|mark| mark.is_hidden);
    let mut text = notes(grade);
    text.extend(open.into_iter().map(|mark| explanation(mark, colour)));
    if !hidden.is_empty() {
        let sum = |points: fn(&Mark) -> Points| hidden.iter().map(|mark| points(mark)).sum::<Points>();
        let (score, most) = (sum(|mark| mark.score), sum(|mark| mark.max_score));
        text += &format!("hidden  {} ({score}/{most})\n", count(hidden.len() as u64, "test"));
    }
    text + &format!("{}: {} of {} points\n", one_line(&grade.file), grade.score, grade.max_score)
}

fn notes(grade: &Grade) -> String {
    grade.notes.iter().map(|note| escape::terminal(&format!("{note}\n"))).collect()
}

fn explanation(mark: &Mark, colour: bool) -> String {
    report_with(&mark.report, &format!(" ({}/{})", mark.score, mark.max_score), &mark.source.text, colour)
}

fn one_line(text: &str) -> String {
    escape::terminal(text).replace('\n', "\\n")
}

pub(crate) fn csv_heading<'a>(names: impl Iterator<Item = &'a str>) -> String {
    names.fold("file,score,max_score".to_string(), |line, name| format!("{line},{}", cell(name))) + "\n"
}

pub(crate) fn csv_row(grade: &Grade) -> String {
    let start = format!("{},{},{}", cell(&grade.file), grade.score, grade.max_score);
    grade.tests.iter().fold(start, |line, mark| format!("{line},{}", mark.score)) + "\n"
}

/// A spreadsheet takes a cell for a formula by its first sign, and for a number or a date if it is little but digits.
/// A leading `'` keeps such a cell text.
fn cell(text: &str) -> String {
    let text = one_line(text);
    let starts_formula = text.trim_start().starts_with(['=', '+', '-', '@', '＝', '＋', '－', '＠']);
    let is_value = !text.contains(|c: char| c.is_alphabetic() && !"eE".contains(c))
        && text.contains(char::is_numeric)
        || ["true", "false"].contains(&&*text.to_lowercase());
    // Some spreadsheets split cells at `;`, even within quotes.
    let text = ["=", "+", "-", "@"]
        .iter()
        .fold(text, |text, sign| text.replace(&format!(";{sign}"), &format!(";'{sign}")));
    let text = if starts_formula || is_value { format!("'{text}") } else { text };
    if text.contains([',', ';', '"']) { format!("\"{}\"", text.replace('"', "\"\"")) } else { text }
}

/// Gradescope's `results.json`. It would take the top `output` for HTML, unless told otherwise.
#[derive(Serialize)]
struct Results<'a> {
    score: Points,
    output: String,
    output_format: &'a str,
    test_output_format: &'a str,
    test_name_format: &'a str,
    tests: Vec<Test<'a>>,
}

#[derive(Serialize)]
struct Test<'a> {
    name: &'a str,
    score: Points,
    max_score: Points,
    status: &'a str,
    output: String,
    visibility: &'a str,
}

pub(crate) fn gradescope(grade: &Grade) -> String {
    let tests = grade.tests.iter().map(|mark| Test {
        name: &mark.report.name,
        score: mark.score,
        max_score: mark.max_score,
        status: if mark.report.judgement.verdict == Verdict::Ok { "passed" } else { "failed" },
        output: explanation(mark, false).trim_end().into(),
        visibility: if mark.is_hidden { "hidden" } else { "visible" },
    });
    let (output_format, test_output_format, test_name_format) = ("text", "text", "text");
    let (score, output, tests) = (grade.score, notes(grade), tests.collect());
    json(&Results { score, output, output_format, test_output_format, test_name_format, tests })
}
