//! Mistakes in the input, and how they are shown.

use super::Source;
use annotate_snippets::{AnnotationKind, Level, Renderer, Snippet};
use std::ops::Range;

/// Reading gives up after this many mistakes in one source.
pub(super) const MOST_MISTAKES: usize = 20;

/// Characters of a long line that are shown on each side of a mistake's start.
const CONTEXT: usize = 60;

/// Something wrong with a range of bytes of a source.
#[derive(Clone, Debug)]
pub(crate) struct Mistake {
    pub span: Range<usize>,
    pub message: String,
    /// A way forward.
    pub help: Option<String>,
}

impl Mistake {
    pub fn new(span: Range<usize>, message: impl Into<String>) -> Mistake {
        Mistake { span, message: message.into(), help: None }
    }

    /// Adds a way forward, unless there is one already.
    pub fn help(self, help: impl Into<String>) -> Mistake {
        Mistake { help: self.help.or_else(|| Some(help.into())), ..self }
    }
}

/// Input that could not be read: one or more mistakes, each with its place, its line and a way forward.
#[derive(Clone, Debug, thiserror::Error)]
#[error("{}", self.render(false))]
pub struct SyntaxError {
    mistakes: Vec<Placed>,
}

/// A mistake, with as much of its source as showing it takes.
#[derive(Clone, Debug)]
struct Placed {
    mistake: Mistake,
    file: String,
    line: usize,
    column: usize,
    excerpt: String,
    marked: Range<usize>,
}

impl SyntaxError {
    pub(crate) fn new(source: &Source, mistakes: impl IntoIterator<Item = Mistake>) -> SyntaxError {
        let mut places = source.places();
        let place = |mistake: Mistake| {
            let (line, column) = places.line_and_column(mistake.span.start);
            let (excerpt, marked) = excerpt(&source.text, &mistake.span);
            Placed { mistake, file: source.name.clone(), line, column, excerpt, marked }
        };
        SyntaxError { mistakes: mistakes.into_iter().take(MOST_MISTAKES).map(place).collect() }
    }

    /// Each with its line and column.
    pub(crate) fn mistakes(&self) -> impl Iterator<Item = (&Mistake, usize, usize)> {
        self.mistakes.iter().map(|placed| (&placed.mistake, placed.line, placed.column))
    }

    pub(crate) fn render(&self, colour: bool) -> String {
        let renderer = if colour { Renderer::styled() } else { Renderer::plain() }.term_width(8 * CONTEXT);
        let mut shown: Vec<String> = self.mistakes.iter().map(|placed| placed.render(&renderer)).collect();
        if shown.len() == MOST_MISTAKES {
            shown.push(format!("note: stopped after {MOST_MISTAKES} errors"));
        }
        shown.join("\n\n")
    }
}

impl Placed {
    fn render(&self, renderer: &Renderer) -> String {
        let file = harmless(&self.file);
        let mark = AnnotationKind::Primary.span(self.marked.clone());
        let help = self.mistake.help.as_deref().map(|help| Level::HELP.message(harmless(help)));
        let report = Level::ERROR
            .primary_title(harmless(&self.mistake.message))
            .element(Snippet::source(&self.excerpt).path(&file).line_start(self.line).annotation(mark))
            .elements(help);
        // The renderer counts columns within the excerpt, which may be clipped.
        let place = |column: usize| format!("{file}:{}:{column}", self.line);
        let column_in_excerpt = self.excerpt[..self.marked.start].chars().count() + 1;
        renderer.render(&[report]).replacen(&place(column_in_excerpt), &place(self.column), 1)
    }
}

/// The line on which `span` starts, clipped if it is long, and the part of that to mark.
fn excerpt(text: &str, span: &Range<usize>) -> (String, Range<usize>) {
    let in_line = |c: &char| *c != '\n';
    let before: usize =
        text[..span.start].chars().rev().take_while(in_line).take(CONTEXT).map(char::len_utf8).sum();
    let after: usize = text[span.start..].chars().take_while(in_line).take(CONTEXT).map(char::len_utf8).sum();
    let (start, end) = (span.start - before, span.start + after);
    let ellipsis = |beyond: Option<char>| if beyond.is_some_and(|c| in_line(&c)) { "..." } else { "" };
    let lead =
        format!("{}{}", ellipsis(text[..start].chars().next_back()), harmless(&text[start..span.start]));
    let marked = harmless(&text[span.start..span.end.min(end)]);
    let rest = harmless(&text[span.end.min(end)..end]);
    let line = format!("{lead}{marked}{rest}{}", ellipsis(text[end..].chars().next()));
    (line, lead.len()..lead.len() + marked.len())
}

/// Without the characters that would steer a terminal.
fn harmless(text: &str) -> String {
    let steers = |c: char| c.is_control() || matches!(c, '\u{202a}'..='\u{202e}' | '\u{2066}'..='\u{2069}');
    text.replace('\t', " ").replace(steers, "\u{fffd}")
}

/// The user's text in backticks, cut short if it is long.
pub(super) fn quote(text: &str) -> String {
    match text.char_indices().nth(CONTEXT) {
        Some((cut, _)) => format!("`{}...`", &text[..cut]),
        None => format!("`{text}`"),
    }
}
