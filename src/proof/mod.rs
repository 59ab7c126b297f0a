//! Checks reductions, tables and derivations that people wrote out, grades assignments of these, and writes
//! traces in the same format.
//!
//! [`read`] turns a file into statements. [`claim`] alone decides whether a step holds, and [`table`] whether a
//! row does. Only after that is a wrong one explained, on a budget of its own, so that changes no verdict.

mod arrow;
mod ascii;
mod assignment;
mod claim;
mod definitions;
mod diagnose;
#[cfg(feature = "lsp")]
pub(crate) mod editing;
mod hint;
mod invent;
#[cfg(test)]
mod laws;
mod names;
mod practice;
mod reach;
mod read;
mod table;
mod verdict;
mod write;

pub(crate) use arrow::Ban;
pub(crate) use assignment::{Assignment, Grade, Mark};
pub(crate) use invent::Wish;
pub(crate) use practice::practice;
pub(crate) use read::Points;
pub(crate) use table::{Rules, WrittenTable, judge_state};
pub(crate) use verdict::{Hint, Judgement, Report, Worded};
pub use verdict::{Slip, Verdict};
pub(crate) use write::{Script, Written};

use crate::fast::Tier;
use crate::limits::{Budget, Limit, Limits};
use crate::stop::Stop;
use crate::strategy::Form;
use crate::syntax::{Code, Diagnostic, ReadOptions, Remedy, Source, SyntaxError};
use arrow::{Arrow, Restrictions, StepKind};
use claim::{Claim, Likeness};
use definitions::{Definitions, Let};
use diagnose::{unfinished, wrong};
use hint::Tutor;
use read::{Content, File, Keyword, Line, NamedStatement, Step};
use std::time::Duration;
use table::Engines;
use verdict::Finding;

#[derive(Clone, Debug)]
pub(crate) struct Options {
    /// The limits for each statement.
    pub limits: Limits,
    pub tier: Tier,
    /// How terms are read. There is never a prelude.
    pub reading: ReadOptions,
    pub forbid: Vec<Ban>,
    pub hints: bool,
    /// Whether an engine may be a rule file.
    pub opens_files: bool,
}

impl Default for Options {
    fn default() -> Options {
        Options {
            limits: Limits::default().timeout(Duration::from_secs(2)),
            tier: Tier::Auto,
            reading: ReadOptions::default(),
            forbid: Vec::new(),
            hints: true,
            opens_files: false,
        }
    }
}

/// A report on each statement of a file but its definitions, made when it is asked for.
pub(crate) fn check(source: &Source, options: &Options) -> Result<impl Iterator<Item = Report>, SyntaxError> {
    check_with_notes(source, options).map(|(_, reports)| reports)
}

/// The notes on how the file was read, and the reports that [`check`] gives.
pub(crate) fn check_with_notes(
    source: &Source,
    options: &Options,
) -> Result<(Vec<Diagnostic>, impl ExactSizeIterator<Item = Report>), SyntaxError> {
    let mut engines = Engines::beside(&source.name, options.opens_files);
    let file = read::file(source, options.reading, &mut engines);
    let mistakes = file.mistakes();
    if !mistakes.is_empty() {
        return Err(SyntaxError::new(source, mistakes));
    }
    let definitions = Definitions::new(&Vec::from_iter(file.definitions().map(Let::of)));
    let mut places = source.places();
    let notes = file.notes.iter().map(|note| places.locate(note.clone())).collect();
    let exercises =
        Vec::from_iter((0..file.entries.len()).filter(|at| file.entries[*at].keyword != Keyword::Let));
    let report = move |at: usize| {
        let (entry, budget) = (&file.entries[at], Budget::new(&options.limits));
        judge_entry(entry, &definitions, &file, options, &budget).report(&entry.name, &mut places)
    };
    Ok((notes, exercises.into_iter().map(report)))
}

/// The reason to refuse a file that would get no verdict.
pub(crate) fn nothing_to_check() -> Diagnostic {
    Diagnostic::error(Code::Usage, "there is nothing to check")
        .with_help("a statement starts with `eval`, `conf`, `run` or `derivation`")
}

fn tutor_for<'a>(definitions: &'a Definitions, file: &File, options: &'a Options) -> Tutor<'a> {
    Tutor {
        definitions: &definitions.all,
        has_elsas_lambdas: file.has_elsas_lambdas,
        has_arrows: true,
        options,
    }
}

/// Judges a statement that could be read, under its own directives.
fn judge_entry(
    entry: &NamedStatement,
    definitions: &Definitions,
    file: &File,
    options: &Options,
    budget: &Budget,
) -> Finding {
    let Ok(content) = &entry.content else { unreachable!("the file has no mistakes") };
    match definitions.link_all(content, &|_| false) {
        Ok(content) => judge(
            entry,
            &content,
            &entry.directives.restrictions,
            &tutor_for(definitions, file, options),
            budget,
        ),
        Err(judgement) => Finding::at(entry.span.clone(), judgement),
    }
}

/// `content` is the entry's, with meanings for its defined names.
fn judge(
    entry: &NamedStatement,
    content: &Content,
    restrictions: &Restrictions,
    tutor: &Tutor,
    budget: &Budget,
) -> Finding {
    let restrictions = restrictions.and(&tutor.options.forbid);
    if restrictions.forbid_builtins() && content.first.term.has_primitives() {
        return Finding::at(content.first.span.clone(), Judgement::built_in("this term"));
    }
    if let Some(table) = &content.table {
        return table.judge(entry, &content.first.term, tutor, budget);
    }
    for (index, step) in content.steps.iter().enumerate() {
        let before = content.line(index);
        if let Some(judgement) = objection(before, step, &restrictions, tutor, budget) {
            let at_step = Finding::at(step.start..step.line.span.end, judgement);
            return Finding { step: Some(index + 1), before: Some(before.span.clone()), ..at_step };
        }
    }
    let Line { term, span, .. } = content.last();
    if entry.keyword == Keyword::Eval && !term.is_in(Form::Normal) {
        let judgement = unfinished(term, Form::Normal, "an `eval` must end in a normal form", tutor);
        return Finding::at(span.clone(), Judgement { verdict: Verdict::Further, ..judgement });
    }
    Finding::at(entry.name_span.clone(), Judgement::OK)
}

fn objection(
    before: &Line,
    Step { arrow, line, .. }: &Step,
    restrictions: &Restrictions,
    tutor: &Tutor,
    budget: &Budget,
) -> Option<Judgement> {
    let size = |line: &Line| line.term.unfold_definitions(budget).map_or(0, |term| term.size());
    let arrow = Arrow {
        is_reversed: arrow.is_reversed || (arrow.is_symmetric && size(line) > size(before)),
        ..*arrow
    };
    if !restrictions.allow(arrow) {
        let judgement = Judgement::invalid(Slip::Forbidden, "this exercise does not allow this kind of step");
        let is_long = arrow.kind.is_shortcut();
        return Some(if is_long { judgement.help("write the steps out, one at a time") } else { judgement });
    }
    if restrictions.forbid_builtins() && line.term.has_primitives() {
        return Some(Judgement::built_in("this term"));
    }
    let likeness = match (arrow.form, arrow.is_elsas && before.has_names && line.has_names) {
        _ if arrow.is_textbooks => Likeness::Loose,
        (Some(_), _) => Likeness::Unfolded,
        (None, true) => Likeness::Exact,
        (None, false) => Likeness::Alpha,
    };
    let (from, to) = if arrow.is_reversed { (&line.term, &before.term) } else { (&before.term, &line.term) };
    let claim = Claim { kind: arrow.kind, from, to, likeness, tier: tutor.options.tier };
    match (claim.holds(budget), arrow.form) {
        (Ok(false), _) if claim.kind == StepKind::Normalizes && !to.is_in(Form::Normal) => {
            Some(unfinished(to, Form::Normal, "`=~>` must lead to a normal form", tutor))
        }
        (Ok(false), _) => Some(wrong(claim, arrow.is_reversed, tutor)),
        (_, Some(form)) if !to.is_in(form) => {
            Some(unfinished(to, form, &format!("the suffix asks for a {} form", form.name()), tutor))
        }
        (Ok(true), _) => None,
        (Err(stop), _) => Some(undecided(&stop)),
    }
}

fn undecided(stop: &Stop) -> Judgement {
    let reason = match stop {
        Stop::Loops(_) | Stop::Limit(Limit::Endless) => {
            Diagnostic::error(Code::Loops, format!("the search never ends: {stop}"))
                .with_help("look for a part that is applied to itself, or for a recursion that never stops")
        }
        _ => {
            let reason = Diagnostic::error(Code::Limit, format!("this step could not be decided: {stop}"));
            match stop {
                Stop::Limit(limit) if let Some(raise) = Remedy::raise(*limit) => reason
                    .with_help("the reduction may never end")
                    .advise("if it is only long, ", raise, " raises the limit"),
                Stop::Limit(Limit::Work) => {
                    reason.with_help("the reduction may never end, or is far longer than it need be")
                }
                _ => reason,
            }
        }
    };
    Judgement { verdict: Verdict::Limit, reason: Some(reason), ..Judgement::OK }
}
