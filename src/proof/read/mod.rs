//! Reads a file of statements. All its terms are read in one way, and a statement that cannot be read
//! leaves the others whole.

mod directives;
mod outline;
mod passage;
mod terms;
mod tokens;

#[cfg(feature = "lsp")]
pub(crate) use directives::DIRECTIVES;
pub(super) use directives::Directives;
pub(crate) use directives::Points;
pub(super) use outline::{KEYWORDS, Keyword};

use super::arrow::Arrow;
use super::table::{Rules, Table};
use crate::limits::{Budget, Limits};
use crate::syntax::fragment::mistake;
use crate::syntax::{self, Code, Diagnostic, ReadOptions, Severity, Source};
use crate::term::{Name, Term};
use outline::{Outline, Statement};
use rustc_hash::FxHashSet;
use std::ops::Range;
use std::sync::Arc;

/// What stands for the term of a definition that is still to be written.
pub(super) const BLANK: &str = "?";

pub(super) struct File {
    pub entries: Vec<NamedStatement>,
    /// The mistakes that are in no entry.
    pub strays: Vec<Diagnostic>,
    /// The mistakes in directives. To `check`, a faulty directive is a plain comment.
    pub faulty_directives: Vec<Diagnostic>,
    pub notes: Vec<Diagnostic>,
    /// Whether every term is in Elsa's syntax, and some has a λ.
    pub has_elsas_lambdas: bool,
}

/// A statement that has a name.
pub(super) struct NamedStatement {
    pub keyword: Keyword,
    /// Whether it is a `let rec`.
    pub is_recursive: bool,
    pub name: Name,
    pub name_span: Range<usize>,
    pub span: Range<usize>,
    pub directives: Directives,
    pub content: Result<Content, Flaw>,
}

pub(super) enum Flaw {
    Blank,
    Unreadable(Diagnostic),
}

/// A defined name in its terms is only a name, until [`super::definitions`] gives it a meaning.
#[derive(Clone)]
pub(super) struct Content {
    pub first: Line,
    pub steps: Vec<Step>,
    pub table: Option<Arc<Table>>,
}

#[derive(Clone)]
pub(super) struct Step {
    pub arrow: Arrow,
    /// The offset of the arrow.
    pub start: usize,
    pub line: Line,
}

/// A term as it was written.
#[derive(Clone)]
pub(super) struct Line {
    pub term: Term,
    pub span: Range<usize>,
    /// Whether the writer chose the names of its binders.
    pub has_names: bool,
    /// Each use of a defined name, with its offset.
    #[cfg_attr(not(feature = "lsp"), expect(dead_code, reason = "it is for editors"))]
    pub mentions: Vec<(Name, usize)>,
}

/// What a file may refer to: definitions that are given, and engines.
pub(super) trait Setting {
    /// The names that are defined, whatever the file says.
    fn given(&self) -> Vec<Name> {
        Vec::new()
    }

    /// Whether a statement of this many bytes is to be read. An error is the reason why it cannot be.
    fn wants(&self, _keyword: Keyword, _name: &str, _bytes: usize) -> Result<bool, String> {
        Ok(true)
    }

    /// The engine that the statement of this name asks for.
    fn rules(&mut self, statement: &str, engine: &str) -> Result<Rules, Diagnostic>;
}

impl Content {
    /// The term after this many steps.
    pub fn line(&self, steps: usize) -> &Line {
        steps.checked_sub(1).map_or(&self.first, |index| &self.steps[index].line)
    }

    pub fn last(&self) -> &Line {
        self.line(self.steps.len())
    }
}

impl File {
    pub fn definitions(&self) -> impl Iterator<Item = &NamedStatement> {
        self.entries.iter().filter(|entry| entry.keyword == Keyword::Let)
    }

    /// The statements that get a verdict.
    pub fn exercises(&self) -> impl Iterator<Item = &NamedStatement> {
        self.entries.iter().filter(|entry| entry.keyword != Keyword::Let)
    }

    /// All that keeps it from being checked as a whole, in the order of the text.
    pub fn mistakes(&self) -> Vec<Diagnostic> {
        let flaws = self.entries.iter().filter_map(|entry| match &entry.content {
            Err(Flaw::Unreadable(mistake)) => Some(mistake.clone()),
            _ => None,
        });
        let repeats = repeats(self.definitions(), "definition").chain(repeats(self.exercises(), "reduction"));
        let mut mistakes: Vec<_> = self.strays.iter().cloned().chain(repeats).chain(flaws).collect();
        // After a statement that could not be read, a name that seems free may not be.
        if !self.strays.is_empty() {
            mistakes.retain(|mistake| mistake.code() != Code::FreeName);
        }
        mistakes.sort_by_key(Diagnostic::start);
        mistakes
    }
}

pub(super) fn file(source: &Source, options: ReadOptions, setting: &mut dyn Setting) -> File {
    let too_long = u32::try_from(source.text.len()).is_err();
    let text = if too_long { "" } else { &source.text };
    let options = syntax::options_for(text, options);
    let Outline { text: bare, mut statements, mut strays, mut notes, directives } =
        outline::outline(text, options.dialect);
    strays
        .extend(too_long.then(|| mistake(0..0, "a source can be at most 4 GiB long").coded(Code::TooLarge)));
    statements.retain_mut(|Statement { keyword, name, span, body, .. }| {
        setting.wants(*keyword, &text[name.clone()], span.len()).unwrap_or_else(|why| {
            *body = Err(mistake(name.clone(), why).coded(Code::TooLarge));
            true
        })
    });

    let bare = Arc::<str>::from(bare);
    let terms = terms::read(&bare, &statements, options, &setting.given());
    let (guesses, remarks): (Vec<_>, Vec<_>) =
        terms.notes.into_iter().partition(|note| note.severity() == Severity::Error);
    strays.extend(guesses);
    notes.extend(remarks);
    notes.extend(source.encoding_note(&Budget::new(&Limits::none())));
    notes.sort_by_key(Diagnostic::start);

    let (all_directives, faulty_directives) = directives_of(&statements, &directives, text);
    let entries = statements.iter().zip(terms.contents).zip(all_directives).map(
        |((statement, content), directives)| {
            let name = &text[statement.name.clone()];
            let content = content.and_then(|content| {
                let table = table_of(statement, (text, &bare), setting).map_err(Flaw::Unreadable)?;
                Ok(Content { table, ..content })
            });
            let Statement { keyword, name: name_span, span, .. } = statement;
            NamedStatement {
                keyword: *keyword,
                is_recursive: statement.is_recursive,
                name: name.into(),
                name_span: name_span.clone(),
                span: span.clone(),
                directives,
                content,
            }
        },
    );
    File {
        entries: entries.collect(),
        strays,
        faulty_directives,
        notes,
        has_elsas_lambdas: terms.has_elsas_lambdas,
    }
}

fn table_of(
    statement: &Statement,
    (text, bare): (&str, &Arc<str>),
    setting: &mut dyn Setting,
) -> Result<Option<Arc<Table>>, Diagnostic> {
    let Ok(outline::Body { engine: Some(engine), lines, .. }) = &statement.body else { return Ok(None) };
    let is_run = statement.keyword == Keyword::Run;
    let rules = setting.rules(&text[statement.name.clone()], text[engine.clone()].trim_matches('"'));
    let rules = rules.and_then(|rules| rules.fit_for(is_run)).map_err(|why| why.at(engine.clone()))?;
    Ok(Some(Arc::new(Table::read(rules, is_run, (text, bare), lines)?)))
}

/// The directives above each statement, and the mistakes in them.
fn directives_of(
    statements: &[Statement],
    comments: &[Range<usize>],
    text: &str,
) -> (Vec<Directives>, Vec<Diagnostic>) {
    let (mut all, mut faults) = (vec![Directives::default(); statements.len()], Vec::new());
    for comment in comments {
        let next = statements.partition_point(|statement| statement.span.end <= comment.start);
        let lead = text[..comment.start].trim_end_matches([' ', '\t', '\u{feff}']);
        let is_alone = lead.is_empty() || lead.ends_with('\n');
        let outcome = match statements.get(next) {
            Some(statement) if is_alone && statement.span.start > comment.start => {
                all[next].add(text, comment.clone(), statement.keyword)
            }
            _ => Err(mistake(comment.clone(), "no statement follows this directive")
                .with_help("give it a line of its own, above the statement that it is for")),
        };
        faults.extend(outcome.err());
    }
    (all, faults)
}

fn repeats<'a>(
    entries: impl Iterator<Item = &'a NamedStatement>,
    what: &str,
) -> impl Iterator<Item = Diagnostic> {
    let mut seen = FxHashSet::default();
    entries.filter(move |entry| !seen.insert(&entry.name)).map(move |entry| {
        mistake(entry.name_span.clone(), format!("there is already a {what} called `{:.40}`", &*entry.name))
            .coded(Code::Redefinition)
            .with_help("give this one another name, or remove one of the two")
    })
}
