//! Mistakes, notes and verdicts, as an editor shows them.

use super::analysis::Snapshot;
use crate::proof::editing::Worksheet;
use crate::proof::{Assignment, Options, Report, Verdict, Worded};
use crate::render::escape;
use crate::syntax::diagnostic::as_flags;
use crate::syntax::editing::name_after;
use crate::syntax::{Code, Diagnostic, Severity, Source};
use lsp_types::{DiagnosticRelatedInformation, DiagnosticSeverity, NumberOrString};
use serde::Serialize;
use std::ops::Range;

/// Each statement first gets only this much work, so that an endless one does not hold up the others' verdicts.
const GLANCE: u64 = 1_000_000;

/// Publishes all that is known whenever the rest may take a while, and at the end.
pub(super) fn check(snapshot: &Snapshot, publish: impl Fn(Vec<lsp_types::Diagnostic>)) {
    let analysis = snapshot.analyse();
    let read: Vec<_> = analysis.diagnostics.iter().filter_map(|found| convert(snapshot, found)).collect();
    let Some(worksheet) = &analysis.worksheet else { return publish(read) };

    let options = snapshot.proof_options();
    let glance = Options { limits: options.limits.clone().max_work(GLANCE), ..options.clone() };
    let exercises = || worksheet.exercises().take_while(|_| !snapshot.cancel.is_triggered());
    let mut reports: Vec<Report> = exercises().map(|report| report(&glance)).collect();
    let so_far = |reports: &[Report], settled: usize| {
        let shown =
            reports.iter().enumerate().map(|(at, report)| match at >= settled && is_cut_short(report) {
                true => at_span(
                    snapshot,
                    report.span.clone(),
                    DiagnosticSeverity::INFORMATION,
                    "checking",
                    "checking …",
                ),
                false => verdict(snapshot, report),
            });
        read.iter().cloned().chain(shown).collect::<Vec<_>>()
    };
    for (at, report) in exercises().enumerate() {
        if is_cut_short(&reports[at]) {
            publish(so_far(&reports, at));
            reports[at] = report(&options);
        }
    }
    let mut all = so_far(&reports, reports.len());
    if !all
        .iter()
        .any(|one| matches!(one.severity, Some(DiagnosticSeverity::ERROR | DiagnosticSeverity::WARNING)))
    {
        all.extend(for_the_teacher(snapshot, worksheet).iter().filter_map(|found| convert(snapshot, found)));
    }
    publish(all)
}

fn is_cut_short(report: &Report) -> bool {
    report.judgement.reason.as_ref().is_some_and(|reason| reason.code() == Code::Limit)
}

/// What `handout` would warn of, if this is an assignment's solution.
fn for_the_teacher(snapshot: &Snapshot, worksheet: &Worksheet) -> Vec<Diagnostic> {
    let Source { name, text, .. } = snapshot.source();
    let read = || Assignment::read(Source::new(name, text), &snapshot.proof_options(), 1).ok();
    let notes = worksheet.is_an_assignment().then(read).flatten().map(|assignment| assignment.notes());
    notes.into_iter().flatten().filter(|note| note.code() == Code::Usage).collect()
}

/// An error in another file is shown where the document names that file. Notes stay in their own files.
pub(super) fn convert(snapshot: &Snapshot, found: &Diagnostic) -> Option<lsp_types::Diagnostic> {
    let severity = match found.severity() {
        Severity::Error => DiagnosticSeverity::ERROR,
        Severity::Warning => DiagnosticSeverity::WARNING,
        Severity::Note => DiagnosticSeverity::INFORMATION,
    };
    let (code, message) = (name_of(found.code()), found.sentence(as_flags));
    if snapshot.is_own(found) {
        return Some(at_span(snapshot, marked(snapshot, found), severity, &code, &message));
    }
    let place = found.place().filter(|_| found.severity() == Severity::Error)?;
    let location = snapshot.buffers.locate(&place.file, found.span().unwrap_or_default());
    let related = location
        .map(|location| DiagnosticRelatedInformation { location, message: escape::terminal(&message) });
    Some(lsp_types::Diagnostic {
        related_information: related.map(|related| vec![related]),
        ..at_span(snapshot, way_to(snapshot, &place.file), severity, &code, &format!("{place}: {message}"))
    })
}

/// The bytes to underline. A diagnostic that only has a start gets the name that starts there.
pub(super) fn marked(snapshot: &Snapshot, found: &Diagnostic) -> Range<usize> {
    match found.span() {
        Some(span) if span.is_empty() => {
            span.start
                ..span.start
                    + snapshot.source().text.get(span.start..).map_or(0, |rest| name_after(rest).len())
        }
        span => span.unwrap_or_default(),
    }
}

/// Where the document names the file through which this one was first reached.
fn way_to(snapshot: &Snapshot, file: &str) -> Range<usize> {
    let links = snapshot.buffers.links();
    let first_to = |file: &str| links.iter().find(|link| link.file == file);
    let mut way = std::iter::successors(first_to(file), |link| first_to(&link.from)).take(links.len());
    let own = way.find(|link| link.from == snapshot.source().name);
    let named = own.and_then(|own| snapshot.own_links().find(|(_, link)| link.file == own.file));
    named.map(|(span, _)| span).unwrap_or_default()
}

fn verdict(snapshot: &Snapshot, Report { judgement, span, .. }: &Report) -> lsp_types::Diagnostic {
    let worded @ Worded { verdict, mistake, .. } = judgement.clone().worded(as_flags);
    let severity = match verdict {
        Verdict::Ok => DiagnosticSeverity::HINT,
        Verdict::Invalid => DiagnosticSeverity::ERROR,
        Verdict::Further | Verdict::Limit => DiagnosticSeverity::WARNING,
    };
    let title = mistake.map_or(verdict.name().into(), |slip| format!("{}: {}", verdict.name(), slip.title()));
    let lines: Vec<String> = [title].into_iter().chain(worded.remarks("    ")).collect();
    at_span(snapshot, span.clone(), severity, verdict.name(), &lines.join("\n"))
}

fn at_span(
    snapshot: &Snapshot,
    span: Range<usize>,
    severity: DiagnosticSeverity,
    code: &str,
    message: &str,
) -> lsp_types::Diagnostic {
    lsp_types::Diagnostic {
        code: Some(NumberOrString::String(code.into())),
        ..plain(snapshot.text().range(span), severity, message)
    }
}

pub(super) fn plain(
    range: lsp_types::Range,
    severity: DiagnosticSeverity,
    message: &str,
) -> lsp_types::Diagnostic {
    let (source, message) = (Some("betamill".into()), escape::terminal(message));
    lsp_types::Diagnostic { range, severity: Some(severity), source, message, ..Default::default() }
}

/// The name of a code as JSON spells it.
fn name_of(code: impl Serialize) -> String {
    serde_json::json!(code).as_str().unwrap_or_default().into()
}
