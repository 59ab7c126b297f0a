//! An assignment is its own solution: a file that is accepted, with directives above its statements.

mod handout;
mod submission;

use super::definitions::{Definitions, Let};
use super::read::{self, File, Flaw, NamedStatement, Points};
use super::table::Engines;
use super::{Options, Report, Verdict};
use crate::limits::{Budget, Limits};
use crate::syntax::{Code, Diagnostic, ReadOptions, Severity, Source, SyntaxError};
use serde::Serialize;
use std::sync::Arc;
use std::time::Duration;

/// A student's statement may take `LEEWAY` times the work of the solution's, or `LEAST_WORK` if that is more.
const LEEWAY: u64 = 100;
const LEAST_WORK: u64 = 4_000_000;
/// The work that checking one statement of the solution may take.
const MOST_WORK: u64 = 1_000_000_000;

pub(crate) struct Assignment {
    source: Arc<Source>,
    file: File,
    options: Options,
    /// For each exercise, the work that checking a student's may take.
    allowances: Vec<u64>,
}

/// The marks of one submission. It is serialised as `grade` writes it.
#[derive(Clone, Serialize)]
pub(crate) struct Grade {
    pub file: String,
    pub score: Points,
    pub max_score: Points,
    pub tests: Vec<Mark>,
    /// The problems with the file as a whole.
    #[serde(skip_serializing_if = "Vec::is_empty", serialize_with = "as_lines")]
    pub notes: Vec<Diagnostic>,
}

#[derive(Clone, Serialize)]
pub(crate) struct Mark {
    #[serde(flatten)]
    pub report: Report,
    pub score: Points,
    pub max_score: Points,
    #[serde(rename = "hidden", skip_serializing_if = "std::ops::Not::not")]
    pub is_hidden: bool,
    /// The file that the report quotes. For a test, that is the solution.
    #[serde(skip)]
    pub source: Arc<Source>,
}

fn as_lines<S: serde::Serializer>(notes: &[Diagnostic], serializer: S) -> Result<S::Ok, S::Error> {
    serializer.collect_seq(notes.iter().map(Diagnostic::to_string))
}

impl Assignment {
    /// The limits on each statement, besides its work. The clock is only a last resort.
    pub fn default_limits() -> Limits {
        Limits::none().timeout(Duration::from_secs(60)).max_memory(256 << 20)
    }

    /// Refuses a solution that would not earn full marks. `effort` multiplies the work that is allowed.
    pub fn read(source: Source, options: &Options, effort: u32) -> Result<Assignment, SyntaxError> {
        let mut options = options.clone();
        let file =
            read::file(&source, options.reading, &mut Engines::beside(&source.name, options.opens_files));
        let mut mistakes = [file.mistakes(), file.faulty_directives.clone()].concat();
        let blanks = file.entries.iter().filter(|entry| matches!(entry.content, Err(Flaw::Blank)));
        mistakes.extend(blanks.map(|entry| {
            Diagnostic::error(Code::Usage, "a solution has no blanks")
                .at(entry.name_span.clone())
                .with_help("is this the handout? The solution comes first")
        }));
        if mistakes.is_empty() && file.exercises().next().is_none() {
            mistakes.push(super::nothing_to_check());
        }
        options.reading = ReadOptions { strict: false, ..options.reading };
        let mut assignment = Assignment { source: Arc::new(source), file, options, allowances: Vec::new() };
        if mistakes.is_empty() {
            mistakes = assignment.try_the_solution(effort.into());
        }
        mistakes.sort_by_key(Diagnostic::start);
        if mistakes.is_empty() { Ok(assignment) } else { Err(SyntaxError::new(&assignment.source, mistakes)) }
    }

    /// Checks the solution, and sets the allowances. Gives the reasons why it is not accepted, if any.
    fn try_the_solution(&mut self, effort: u64) -> Vec<Diagnostic> {
        let lets: Vec<Let> =
            self.file.definitions().map(|entry| self.definition(entry, Let::of(entry))).collect();
        let (definitions, mut allowances, mut mistakes) = (Definitions::new(&lets), Vec::new(), Vec::new());
        for entry in self.file.exercises() {
            let options =
                Options { hints: false, ..self.options_for(entry, MOST_WORK.saturating_mul(effort)) };
            let budget = Budget::new(&options.limits);
            let finding = super::judge_entry(entry, &definitions, &self.file, &options, &budget);
            allowances.push(budget.work_done().saturating_mul(LEEWAY).max(LEAST_WORK).saturating_mul(effort));
            let reason = finding.judgement.reason.filter(|_| finding.judgement.verdict != Verdict::Ok);
            mistakes.extend(
                reason
                    .map(|reason| reason.at(finding.span).and(", so the solution does not earn full marks")),
            );
        }
        self.allowances = allowances;
        mistakes
    }

    /// What the teacher should know before handing it out.
    pub fn notes(&self) -> Vec<Diagnostic> {
        let warn = |entry: &NamedStatement, what: &str| {
            Diagnostic::new(Severity::Warning, Code::Usage, format!("`{}` {what}", entry.name))
                .at(entry.name_span.clone())
        };
        let valued = self.file.definitions().filter(|entry| entry.directives.points.is_some());
        let mut notes = self.file.notes.clone();
        notes.extend(valued.map(|entry| {
            warn(entry, "is a `let`, and so worth nothing").with_help("give the points to its tests")
        }));
        let blank = self.grade("handout", Ok(self.handout().into_bytes()));
        let gifts =
            self.file.exercises().zip(&blank.tests).filter(|(_, mark)| mark.score != Points::default());
        notes.extend(gifts.map(|(entry, _)| warn(entry, "earns its points with no work")));
        notes.sort_by_key(Diagnostic::start);
        let mut places = self.source.places();
        notes.into_iter().map(|note| places.locate(note)).collect()
    }

    /// The names of the statements that earn points, in order.
    pub fn names(&self) -> impl Iterator<Item = &str> {
        self.file.exercises().map(|entry| &*entry.name)
    }

    pub fn max_score(&self) -> Points {
        self.file.exercises().map(points_of).sum()
    }

    /// `written` under the restrictions that the solution's `entry` has.
    fn definition(&self, entry: &NamedStatement, written: Let) -> Let {
        let forbid = if entry.directives.is_answer { &self.options.forbid[..] } else { &[] };
        Let { must_be_pure: entry.directives.restrictions.and(forbid).forbid_builtins(), ..written }
    }

    /// The options for one statement. What the whole assignment forbids binds the student, and so not a test.
    fn options_for(&self, entry: &NamedStatement, work: u64) -> Options {
        let forbid = if entry.directives.is_test { Vec::new() } else { self.options.forbid.clone() };
        Options { limits: self.options.limits.clone().max_work(work), forbid, ..self.options.clone() }
    }
}

fn points_of(entry: &NamedStatement) -> Points {
    entry.directives.points.unwrap_or(Points::ONE)
}
