//! What a name was defined as, and the normal form of a name or a term.

use super::analysis::Snapshot;
use crate::commands::{CommandContext, Settings};
use crate::engine::{Evaluator, nodes};
use crate::limits::Budget;
use crate::render::{Format, escape, summary};
use crate::syntax::diagnostic::as_flags;
use crate::syntax::editing::Declaration;
use crate::syntax::{self, Notation, Reader};
use crate::term::{Built, Node, Term};
use lsp_types::{Hover, HoverContents, MarkupContent, MarkupKind};
use std::io;

/// A result of more nodes is given by its size.
const LARGEST_RESULT: u64 = 2000;
/// The most bytes of text in one section of a hover.
const LONGEST_TEXT: usize = 4000;

/// A label of our own, and text that may hold the user's.
type Section = (&'static str, String);

pub(super) fn hover(snapshot: &Snapshot, offset: usize) -> Option<Hover> {
    let analysis = snapshot.analyse();
    let (span, mut sections, term) = match analysis.outline.mention_at(offset) {
        Some((span, declared)) => (span, Vec::from_iter(written(snapshot, declared)), declared.term.as_ref()),
        None => {
            analysis.outline.term_at(offset).map(|(span, term)| (span.clone(), Vec::new(), Some(term)))?
        }
    };
    sections.extend(term.map(|term| result(snapshot, &analysis.reader, term)));
    let (kind, quoted): (_, fn(String) -> String) = match snapshot.config.takes_markdown {
        true => (MarkupKind::Markdown, |text| escape::markdown_block("betamill", &(text + "\n"))),
        false => (MarkupKind::PlainText, |text| text),
    };
    let show = |(label, text): &Section| format!("{label}\n{}", quoted(shortened(text))).trim_start().into();
    let value = sections.iter().map(show).collect::<Vec<String>>().join("\n\n");
    Some(Hover {
        contents: HoverContents::Markup(MarkupContent { kind, value }),
        range: Some(snapshot.text().range(span)),
    })
}

fn written(snapshot: &Snapshot, Declaration { name, site, text, term }: &Declaration) -> Option<Section> {
    let (None, Some(Node::Def(definition))) = (site, term.as_ref().map(Term::node)) else {
        return Some(("", text.clone()));
    };
    let body = (definition.size() <= LARGEST_RESULT).then(|| Built::Tree(definition.body()))?;
    let body = syntax::print(&body, Notation::Named, &Budget::new(&snapshot.limits())).ok()?;
    Some(("In the prelude:", format!("{name} = {body}")))
}

/// What `eval` says of the term.
fn result(snapshot: &Snapshot, reader: &Reader, term: &Term) -> Section {
    let settings = &Settings { format: Format::Text, ..snapshot.config.settings.clone() };
    let (out, notes) = (&mut io::sink(), &mut Vec::new());
    let cx = CommandContext::plain(settings, reader, snapshot.limits(), as_flags, (out, notes));
    let (engine, budget) = (settings.engine.clone().unwrap_or(Evaluator::FAST), cx.budget());
    let outcome = engine.run(term, settings.run_options(), &budget);
    let size = outcome.result.as_ref().ok().and_then(|answer| Some(answer.as_term()?.size()));
    let summary = match size.filter(|size| *size > LARGEST_RESULT) {
        Some(size) => {
            let summary = cx.summarize_shown(outcome, &budget);
            summary::Summary {
                result: summary.result.map(|_| format!("⟨a term of {}⟩", nodes(size))),
                ..summary
            }
        }
        None => cx.summarize(outcome, &budget),
    };
    if let Some(reason) = summary.reason("") {
        return ("No result:", summary::explain(&reason, &summary.remarks, as_flags));
    }
    let readings = if summary.readings.is_empty() {
        String::new()
    } else {
        format!("  -- {}", summary.readings.join(", "))
    };
    (
        if engine == Evaluator::FAST { "Normal form:" } else { "Result:" },
        summary.result.unwrap_or_default() + &readings,
    )
}

fn shortened(text: &str) -> String {
    let kept = &text[..text.floor_char_boundary(LONGEST_TEXT)];
    escape::terminal(&kept.replace('\t', "    ")) + if kept.len() < text.len() { " …" } else { "" }
}
