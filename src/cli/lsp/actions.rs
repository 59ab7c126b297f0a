//! Remedies as quick fixes, and the next step as an edit.

use super::analysis::{Analysis, Snapshot};
use super::diagnostics;
use super::document::Manner;
use crate::engine::Evaluator;
use crate::limits::Budget;
use crate::render::escape;
use crate::render::trace::rule_label;
use crate::session::{Session, Transition};
use crate::strategy::Strategy;
use crate::syntax::diagnostic::in_plain_words;
use crate::syntax::{self, Notation, Remedy, Source};
use crate::term::{Built, Term};
use lsp_types::{CodeAction, CodeActionKind, CodeActionOrCommand, CodeActionParams, Command, WorkspaceEdit};
use serde_json::json;
use std::ops::Range;

/// The command that changes how one document is read. It takes the URI and a [`Manner`].
pub(super) const READ_AS: &str = "betamill.readAs";
/// A term of more nodes is not written into a document.
const LARGEST_WRITTEN: u64 = 3000;

pub(super) fn actions(snapshot: &Snapshot, params: &CodeActionParams) -> Vec<CodeActionOrCommand> {
    let span = snapshot.text().offset(params.range.start)..snapshot.text().offset(params.range.end);
    let is_wanted = |kind: CodeActionKind| {
        params
            .context
            .only
            .as_ref()
            .is_none_or(|only| only.iter().any(|one| kind.as_str().starts_with(one.as_str())))
    };
    let (analysis, mut actions) = (snapshot.analyse(), Vec::new());
    if is_wanted(CodeActionKind::QUICKFIX) {
        actions.extend(quick_fixes(snapshot, &analysis, &span));
    }
    if is_wanted(CodeActionKind::REFACTOR_REWRITE) {
        let step =
            next_line(snapshot, &analysis, span.start).or_else(|| next_term(snapshot, &analysis, span.start));
        actions.extend(step.map(|step| CodeAction { kind: Some(CodeActionKind::REFACTOR_REWRITE), ..step }));
    }
    actions.into_iter().map(CodeActionOrCommand::CodeAction).collect()
}

fn quick_fixes(snapshot: &Snapshot, analysis: &Analysis, span: &Range<usize>) -> Vec<CodeAction> {
    let mut fixes = Vec::new();
    for found in analysis.diagnostics.iter().filter(|found| snapshot.is_own(found)) {
        let marked = diagnostics::marked(snapshot, found);
        if marked.start <= span.end && span.start <= marked.end {
            fixes.extend(found.remedies().filter_map(|remedy| fix(snapshot, remedy)).map(|fix| CodeAction {
                kind: Some(CodeActionKind::QUICKFIX),
                diagnostics: Some(Vec::from_iter(diagnostics::convert(snapshot, found))),
                ..fix
            }));
        }
    }
    fixes
}

/// The quick fix for a remedy. Remedies that only the command line can follow get none.
fn fix(snapshot: &Snapshot, remedy: &Remedy) -> Option<CodeAction> {
    let manner = match *remedy {
        Remedy::Replace { ref span, ref text } => {
            let old = snapshot.source().text.get(span.clone())?.trim();
            let title =
                if text.is_empty() { format!("Remove `{old}`") } else { format!("Change to `{text}`") };
            return Some(edit(snapshot, &title, span.clone(), text));
        }
        Remedy::Dialect(dialect) => Manner { syntax: Some(dialect), ..snapshot.document.manner },
        Remedy::Numerals(numerals) => Manner { numerals: Some(numerals), ..snapshot.document.manner },
        _ => return None,
    };
    let title = format!("Read this file with {} while it is open", in_plain_words(remedy)?);
    let command =
        Command::new(title.clone(), READ_AS.into(), Some(vec![json!(snapshot.document.uri), json!(manner)]));
    Some(CodeAction { title, command: Some(command), ..Default::default() })
}

/// Adds the next step to a proof file as a new line. That gives the answer away, so it counts as a hint.
fn next_line(snapshot: &Snapshot, analysis: &Analysis, offset: usize) -> Option<CodeAction> {
    let options = Some(snapshot.proof_options()).filter(|options| options.hints)?;
    let (at, line) = analysis.worksheet.as_ref()?.next_line(offset, &options, &snapshot.buffers)?;
    Some(edit(snapshot, "Write the next step", at..at, &line))
}

/// Replaces a term in a source with the term after its next step.
fn next_term(snapshot: &Snapshot, analysis: &Analysis, offset: usize) -> Option<CodeAction> {
    let (span, term) = analysis.outline.term_at(offset)?;
    let (settings, budget) = (&snapshot.config.settings, &Budget::new(&snapshot.limits()));
    let strategy = settings.engine.as_ref().and_then(Evaluator::strategy).unwrap_or(Strategy::NORMAL);
    let mut session =
        Session::new(&strategy.into(), term, settings.run_options(), Notation::Named, budget).ok()?;
    let step = session.step(budget).and_then(Transition::contraction)?;
    let after = (step.after.size() <= LARGEST_WRITTEN).then(|| Built::Tree(step.after.clone()))?;

    // New text can sway the choice of a dialect, or use a name that means something else there.
    let Source { name, text, .. } = snapshot.source();
    let unfolded = |term: &Term| term.unfold_definitions(budget).ok();
    let reads_back = |written: &String| {
        let edited = Source::new(name, [&text[..span.start], written, &text[span.end..]].concat());
        let (old, new) = (&analysis.outline.terms, snapshot.analyse_other(&edited).outline.terms);
        old.len() == new.len()
            && old.iter().zip(&new).all(|((at, old), (_, new))| {
                let meant = unfolded(if at == span { &step.after } else { old });
                meant.is_some() && meant == unfolded(new)
            })
    };
    let spellings = [Notation::Named, Notation::Sexpr].into_iter();
    let written =
        spellings.filter_map(|notation| syntax::print(&after, notation, budget).ok()).find(reads_back)?;
    Some(edit(snapshot, &format!("Take the next step: {}", rule_label(step)), span.clone(), &written))
}

fn edit(snapshot: &Snapshot, title: &str, span: Range<usize>, text: &str) -> CodeAction {
    let changes = [(snapshot.document.uri(), vec![snapshot.text().edit(span, text)])];
    let title = escape::terminal(&format!("{title:.100}")).replace('\n', " ");
    CodeAction { title, edit: Some(WorkspaceEdit::new(changes.into())), ..Default::default() }
}
