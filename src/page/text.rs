//! What the editors show: tokens, mistakes, and verdicts on a proof file.

use super::diagnostic::{self, Diagnostic};
use super::response::{Response, Token, Verdict};
use crate::commands::Settings;
use crate::limits::{Budget, Limits};
use crate::proof;
use crate::render::annotated::{Annotated, Units};
use crate::syntax::editing::{self, Class};
use crate::syntax::{Dialect, NoImports, Source, Statement, SyntaxError};

/// Characters by which a term is told from the others.
const LABEL: usize = 60;
/// Longer text is not coloured, since each keystroke repaints it.
const MOST_TOKENS: usize = 5000;

pub(super) fn read(source: &Source, settings: &Settings, limits: &Limits) -> Response {
    let (tokens, budget) = (tokens(source, settings.syntax), Budget::new(limits));
    let label = |Statement { term, place, .. }: &Statement| {
        let text = Annotated::new(term, settings.print, false, &budget)
            .map_or(place.to_string(), |shown| shown.text);
        text.char_indices().nth(LABEL).map_or(text.clone(), |(cut, _)| format!("{}…", &text[..cut]))
    };
    let (reading, error) = super::reader(settings).read_past_errors(source, &mut NoImports);
    let units = Units::of(&source.text);
    Response::Reading {
        tokens,
        terms: reading.statements.iter().map(label).collect(),
        notes: reading.notes.iter().map(diagnostic::note).collect(),
        remarks: reading.notes.iter().map(|note| Diagnostic::new(note, &units)).collect(),
        mistakes: error.map(|error| mistakes(&error, source)).unwrap_or_default(),
    }
}

pub(super) fn check(source: &Source, limits: &Limits) -> Response {
    let (mut options, whole) = (proof::Options::default(), Budget::new(limits));
    (options.limits.memory, options.limits.cancel) = (limits.memory, limits.cancel.clone());
    let (units, mut verdicts) = (Units::of(&source.text), Vec::new());
    let tokens = tokens(source, Dialect::Standard);
    let reports = match proof::check(source, &options) {
        Ok(reports) => reports,
        Err(error) => return Response::Verdicts { tokens, verdicts, mistakes: mistakes(&error, source) },
    };
    // Each reduction has a limit of its own, so the whole file needs one too.
    for proof::Report { name, span, line, judgement, .. } in reports {
        verdicts.push(Verdict { name, span: units.span(span), line, judgement: judgement.into() });
        if let Err(limit) = whole.poll() {
            return Response::refused(format!("{limit}; `betamill check` takes a file of any length"));
        }
    }
    Response::Verdicts { tokens, verdicts, mistakes: Vec::new() }
}

pub(super) fn unreadable(error: &SyntaxError, source: &Source) -> Response {
    Response::Unreadable { mistakes: mistakes(error, source) }
}

fn mistakes(error: &SyntaxError, source: &Source) -> Vec<Diagnostic> {
    let units = Units::of(&source.text);
    error.diagnostics().map(|error| Diagnostic::new(error, &units)).collect()
}

fn tokens(source: &Source, dialect: Dialect) -> Vec<Token> {
    let units = Units::of(&source.text);
    let token = |(class, bytes)| {
        let (class, partner) = match class {
            Class::Keyword => ("keyword", None),
            Class::Literal => ("literal", None),
            Class::Comment => ("comment", None),
            Class::Bracket(partner) => ("bracket", partner.map(|at| units.span(at..at)[0])),
            _ => return None,
        };
        Some(Token { span: units.span(bytes), class, partner })
    };
    let all = editing::tokens(&source.text, dialect).into_iter();
    let tokens: Vec<Token> = all.filter_map(token).take(MOST_TOKENS + 1).collect();
    if tokens.len() > MOST_TOKENS { Vec::new() } else { tokens }
}
