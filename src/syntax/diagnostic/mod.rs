//! The one way to tell a user something: an error, a warning or a note, with its remedies as data.
//!
//! A message names no flag. Each front end has a [`Wording`] that says how its user takes up a remedy.

mod code;
mod remedy;

pub use code::{Code, Severity};
pub use remedy::{Bound, Remedy};
pub(crate) use remedy::{Wording, as_flags, in_plain_words};

use std::fmt;
use std::ops::Range;
use std::sync::Arc;

/// Something to tell the user about a text, a request or a run.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Diagnostic(Box<Parts>);

/// Boxed, so that a `Result` with a diagnostic stays small.
#[derive(Clone, Debug, PartialEq, Eq)]
struct Parts {
    severity: Severity,
    code: Code,
    message: String,
    span: Option<Range<usize>>,
    place: Option<Place>,
    advice: Vec<Advice>,
}

/// One clause of help. The front end's wording of the remedies goes between `before` and `after`.
#[derive(Clone, Debug, PartialEq, Eq)]
struct Advice {
    before: String,
    remedies: Vec<Remedy>,
    after: String,
}

/// A point in a named source. It is displayed as `file:line:column`.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Place {
    /// The name of the source.
    pub file: Arc<str>,
    /// The line, counted from 1.
    pub line: usize,
    /// The column, counted in characters from 1.
    pub column: usize,
}

impl Diagnostic {
    /// Whether it is an error, a warning or a note.
    pub fn severity(&self) -> Severity {
        self.0.severity
    }

    /// What kind of thing it says. Programs should go by this, since messages may be reworded.
    pub fn code(&self) -> Code {
        self.0.code
    }

    /// What is wrong, without the help. Code stands in backticks.
    pub fn message(&self) -> &str {
        &self.0.message
    }

    /// The bytes that it is about, in the source that [`place`](Self::place) names.
    pub fn span(&self) -> Option<Range<usize>> {
        self.0.span.clone()
    }

    /// Where the span starts.
    pub fn place(&self) -> Option<&Place> {
        self.0.place.as_ref()
    }

    /// What the user could do about it.
    pub fn remedies(&self) -> impl Iterator<Item = &Remedy> {
        self.0.advice.iter().flat_map(|advice| &advice.remedies)
    }

    /// How to fix it, in plain words.
    pub fn help(&self) -> Option<String> {
        self.worded_help(in_plain_words)
    }
}

impl Diagnostic {
    pub(crate) fn new(severity: Severity, code: Code, message: impl Into<String>) -> Diagnostic {
        let message = message.into();
        Diagnostic(Box::new(Parts { severity, code, message, span: None, place: None, advice: Vec::new() }))
    }

    pub(crate) fn error(code: Code, message: impl Into<String>) -> Diagnostic {
        Diagnostic::new(Severity::Error, code, message)
    }

    pub(crate) fn note(code: Code, message: impl Into<String>) -> Diagnostic {
        Diagnostic::new(Severity::Note, code, message)
    }

    pub(crate) fn at(mut self, span: Range<usize>) -> Diagnostic {
        self.0.span = Some(span);
        self
    }

    pub(crate) fn coded(mut self, code: Code) -> Diagnostic {
        self.0.code = code;
        self
    }

    pub(crate) fn graded(mut self, severity: Severity) -> Diagnostic {
        self.0.severity = severity;
        self
    }

    /// Adds to the end of the message.
    pub(crate) fn and(mut self, more: &str) -> Diagnostic {
        self.0.message += more;
        self
    }

    /// Where the span starts, or else 0.
    pub(crate) fn start(&self) -> usize {
        self.0.span.as_ref().map_or(0, |span| span.start)
    }

    pub(crate) fn placed(mut self, place: Place) -> Diagnostic {
        self.0.place = Some(place);
        self
    }

    /// Adds help that has no remedy attached.
    pub(crate) fn with_help(mut self, help: impl Into<String>) -> Diagnostic {
        self.0.advice.push(Advice { before: help.into(), remedies: Vec::new(), after: String::new() });
        self
    }

    /// Adds this help only if the diagnostic has none yet.
    pub(crate) fn or_help(self, help: impl Into<String>) -> Diagnostic {
        if self.0.advice.is_empty() { self.with_help(help) } else { self }
    }

    /// Adds a clause around a remedy, as in `("for `x y`, use ", compact, "")`. A front end that does not
    /// offer the remedy leaves the clause out.
    pub(crate) fn advise(
        mut self,
        before: impl Into<String>,
        remedy: Remedy,
        after: impl Into<String>,
    ) -> Self {
        self.0.advice.push(Advice { before: before.into(), remedies: vec![remedy], after: after.into() });
        self
    }

    /// Adds a remedy that the message already describes. The front end's name for it follows in brackets.
    pub(crate) fn with_remedy(self, remedy: Remedy) -> Diagnostic {
        self.advise("", remedy, "")
    }

    /// Adds an alternative to the last remedy.
    pub(crate) fn or(mut self, remedy: Remedy) -> Diagnostic {
        match self.0.advice.last_mut() {
            Some(advice) => advice.remedies.push(remedy),
            None => return self.with_remedy(remedy),
        }
        self
    }

    /// Spells the text in ASCII. A diagnostic about a file stays as it is, since it quotes the file's name.
    pub(crate) fn in_ascii(mut self, spelling: super::ascii::Spelling) -> Diagnostic {
        let Parts { code, message, advice, .. } = &mut *self.0;
        if !matches!(code, Code::Io | Code::Import) {
            let spell = |text: &mut String| *text = spelling.text(text).into_owned();
            spell(message);
            for Advice { before, remedies, after } in advice {
                [before, after].into_iter().for_each(spell);
                for remedy in remedies {
                    if let Remedy::Replace { text, .. } = remedy {
                        spell(text);
                    }
                }
            }
        }
        self
    }

    /// The message, followed by the remedies that [`Self::with_remedy`] added.
    pub(crate) fn headline(&self, wording: Wording) -> String {
        let asides = self.0.advice.iter().filter(|advice| advice.is_aside());
        let named = asides.filter_map(|advice| advice.worded(wording));
        named.fold(self.0.message.clone(), |text, remedy| format!("{text} ({remedy})"))
    }

    pub(crate) fn worded_help(&self, wording: Wording) -> Option<String> {
        let clauses = self.0.advice.iter().filter(|advice| !advice.is_aside());
        let clauses: Vec<String> = clauses.filter_map(|advice| advice.worded(wording)).collect();
        (!clauses.is_empty()).then(|| clauses.join("; "))
    }

    /// `message; help`
    pub(crate) fn sentence(&self, wording: Wording) -> String {
        let headline = self.headline(wording);
        match self.worded_help(wording) {
            Some(help) => format!("{headline}; {help}"),
            None => headline,
        }
    }

    /// `file:line:column: note: message; help`. It is not yet escaped for a terminal.
    pub(crate) fn line(&self, wording: Wording) -> String {
        let place = self.place().map(|place| format!("{place}: ")).unwrap_or_default();
        format!("{place}{}: {}", self.severity().name(), self.sentence(wording))
    }
}

impl Advice {
    fn is_aside(&self) -> bool {
        self.before.is_empty() && self.after.is_empty()
    }

    fn worded(&self, wording: Wording) -> Option<String> {
        // A text edit with no clause around it is only a quick fix for editors, and is not put into words.
        let is_spoken = |remedy: &&Remedy| !(self.is_aside() && matches!(remedy, Remedy::Replace { .. }));
        let named: Vec<String> = self.remedies.iter().filter(is_spoken).filter_map(wording).collect();
        (self.remedies.is_empty() || !named.is_empty())
            .then(|| format!("{}{}{}", self.before, named.join(" or "), self.after))
    }
}

/// One line, with the remedies in plain words.
impl fmt::Display for Diagnostic {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.line(in_plain_words))
    }
}

impl std::error::Error for Diagnostic {}

impl fmt::Display for Place {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}:{}:{}", self.file, self.line, self.column)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn each_front_end_words_the_remedies() {
        let refusal = Diagnostic::error(Code::Usage, "there are no steps")
            .advise("use ", Remedy::engine("cbv"), "")
            .or(Remedy::engine("cek"))
            .advise("", Remedy::Raise(Bound::Steps), " raises it");
        let flags = "error: there are no steps; use --with cbv or --with cek; --max-steps raises it";
        assert_eq!(refusal.line(as_flags), flags);
        assert_eq!(refusal.help().unwrap(), "use the engine `cbv` or the engine `cek`");
        assert_eq!(refusal.remedies().count(), 3);
    }

    #[test]
    fn a_remedy_without_a_clause_is_named_in_brackets() {
        let note = Diagnostic::note(Code::Remark, "normal order ends").with_remedy(Remedy::engine("normal"));
        assert_eq!(note.sentence(as_flags), "normal order ends (--with normal)");
    }
}
