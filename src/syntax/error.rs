//! Mistakes in the input, and how they are shown.

use super::diagnostic::{Wording, in_plain_words};
use super::{Code, Diagnostic, Place, Source};
use annotate_snippets::{AnnotationKind, Level, Renderer, Snippet};
use std::ops::Range;

/// Reading gives up after this many mistakes in one source.
pub(super) const MOST_MISTAKES: usize = 20;

/// Characters of a long line that are shown on each side of a mistake's start.
const CONTEXT: usize = 60;

/// An error in the grammar of these bytes.
pub(crate) fn mistake(span: Range<usize>, message: impl Into<String>) -> Diagnostic {
    Diagnostic::error(Code::Syntax, message).at(span)
}

/// Input that could not be read: one or more errors, each with its place, its line and help.
#[derive(Clone, Debug, thiserror::Error)]
#[error("{}", self.render(in_plain_words, false))]
pub struct SyntaxError {
    errors: Vec<Quoted>,
}

/// An error that has its place, with as much of its source as showing it takes.
#[derive(Clone, Debug)]
struct Quoted {
    error: Diagnostic,
    place: Place,
    excerpt: String,
    marked: Range<usize>,
}

impl SyntaxError {
    /// Every error, in the order of the text. There is at least one, and each has a span and a place.
    pub fn diagnostics(&self) -> impl ExactSizeIterator<Item = &Diagnostic> {
        self.errors.iter().map(|quoted| &quoted.error)
    }

    /// What is wrong at the first error.
    pub fn message(&self) -> &str {
        self.errors[0].error.message()
    }

    /// Where the first error is.
    pub fn place(&self) -> &Place {
        &self.errors[0].place
    }

    /// The bytes of the first error, in the source that its place names.
    pub fn span(&self) -> Range<usize> {
        self.errors[0].error.span().unwrap_or_default()
    }

    /// There must be at least one error.
    pub(crate) fn new(source: &Source, errors: impl IntoIterator<Item = Diagnostic>) -> SyntaxError {
        let mut places = source.places();
        let quoted = |error: Diagnostic| {
            let span = error.span().unwrap_or_default();
            let (place, (excerpt, marked)) = (places.of(span.start), excerpt(&source.text, &span));
            Quoted { error: error.at(span).placed(place.clone()), place, excerpt, marked }
        };
        SyntaxError { errors: errors.into_iter().take(MOST_MISTAKES).map(quoted).collect() }
    }

    /// Adds the errors of another source.
    pub(super) fn append(&mut self, later: SyntaxError) {
        self.errors.extend(later.errors);
        self.errors.truncate(MOST_MISTAKES);
    }

    /// Spells the errors in ASCII, except one that points at a non-ASCII character, which it has to show.
    #[cfg(feature = "cli")]
    pub(crate) fn in_ascii(mut self) -> SyntaxError {
        use super::ascii::{Spelling, spell_source};
        for Quoted { error, excerpt, marked, .. } in &mut self.errors {
            if excerpt[marked.clone()].chars().all(|c| c.is_ascii() || c == 'λ') {
                let spelled = spell_source(excerpt).into_owned();
                let moved = |offset| spelled.floor_char_boundary(spell_source(&excerpt[..offset]).len());
                *marked = moved(marked.start)..moved(marked.end).max(moved(marked.start));
                (*error, *excerpt) =
                    (error.clone().in_ascii(Spelling::distinguishing([excerpt.as_str()])), spelled);
            }
        }
        self
    }

    pub(crate) fn render(&self, wording: Wording, colour: bool) -> String {
        let renderer = if colour { Renderer::styled() } else { Renderer::plain() }.term_width(8 * CONTEXT);
        let mut shown: Vec<String> =
            self.errors.iter().map(|quoted| quoted.render(wording, &renderer)).collect();
        if shown.len() == MOST_MISTAKES {
            shown.push(format!("note: stopped after {MOST_MISTAKES} errors"));
        }
        shown.join("\n\n")
    }
}

impl Quoted {
    fn render(&self, wording: Wording, renderer: &Renderer) -> String {
        let (file, line) = (harmless(&self.place.file), self.place.line);
        let mark = AnnotationKind::Primary.span(self.marked.clone());
        let help = self.error.worded_help(wording).map(|help| Level::HELP.message(harmless(&help)));
        let report = Level::ERROR
            .primary_title(harmless(&self.error.headline(wording)))
            .element(Snippet::source(&self.excerpt).path(&file).line_start(line).annotation(mark))
            .elements(help);
        // The renderer counts columns within the excerpt, which may be clipped.
        let place = |column: usize| format!("{file}:{line}:{column}");
        let column_in_excerpt = self.excerpt[..self.marked.start].chars().count() + 1;
        renderer.render(&[report]).replacen(&place(column_in_excerpt), &place(self.place.column), 1)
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

/// Replaces the characters that would control a terminal.
fn harmless(text: &str) -> String {
    let steers = |c: char| c.is_control() || matches!(c, '\u{202a}'..='\u{202e}' | '\u{2066}'..='\u{2069}');
    text.replace('\t', " ").replace(steers, "\u{fffd}")
}

/// The user's text in backticks, cut short if it is long.
pub(super) fn quote(text: &str) -> String {
    format!("`{}`", clipped(text, CONTEXT, "..."))
}

/// The first `most` characters of a text, followed by `ellipsis` if it has more.
pub(crate) fn clipped(text: &str, most: usize, ellipsis: &str) -> String {
    text.char_indices()
        .nth(most)
        .map_or_else(|| text.into(), |(end, _)| format!("{}{ellipsis}", &text[..end]))
}
