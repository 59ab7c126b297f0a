//! Parses the terms that stand inside a proof file, all in one dialect.

pub(crate) use super::characters::plain;
pub(crate) use super::error::mistake;
pub(crate) use super::parse::elsa::is_in_name;

use super::characters::is_integer;
use super::dialect::{self, Row};
use super::numerals::{Encoder, LARGEST_WRITTEN};
use super::parse::{Draft, Item, Known, Reference, built_in};
use super::substitution::Performer;
use super::{Code, Diagnostic, Dialect, Numerals, ReadOptions, hints};
use crate::limits::Budget;
use crate::term::{Name, Node, Term};
use rustc_hash::FxHashMap;
use std::ops::Range;

pub(crate) struct Fragment {
    pub term: Term,
    /// Each use of a name that is neither bound nor defined, with its offset.
    pub free: Vec<(Name, usize)>,
    /// Each use of a defined name, with its offset.
    pub mentions: Vec<(Name, usize)>,
}

/// The terms of one file. There is no prelude.
pub(crate) struct Fragments {
    /// What was guessed, and what else the terms could mean. With `strict`, these are errors.
    pub notes: Vec<Diagnostic>,
    /// Whether every term is valid in Elsa's syntax, and some has a λ.
    pub has_elsas_lambdas: bool,
    /// The parse in the file's dialect, and the parse in Elsa's for the terms that only Elsa's syntax accepts.
    drafts: Vec<Draft>,
    numerals: Numerals,
    encoder: Encoder,
    budget: Budget,
}

impl Fragments {
    /// Reads the terms at `spans`, which are in order, apart, and hold no comment or line end.
    ///
    /// With `is_elsas_file`, the rest of the file is written as Elsa wants it. If its terms are too, then
    /// words such as `fix` and `True` are plain names.
    pub fn new(
        text: &str,
        spans: &[Range<usize>],
        options: ReadOptions,
        is_defined: &dyn Fn(&str) -> bool,
        is_elsas_file: bool,
    ) -> Fragments {
        let (budget, is_auto) = (options.budget(), options.dialect == Dialect::Auto);
        let known =
            Known { is_defined, may_guess: is_auto, has_a_term_a_line: true, ..Known::nothing(&budget) };
        let elsas = Row::of(Dialect::Elsa).read(&alone(text, spans.iter()), known);
        let is_free = |word: &str| elsas.free_names(known).any(|(name, _)| **name == *word);
        let has_elsas_lambdas = elsas.is_valid()
            && spans.iter().any(|span| text[span.clone()].contains('\\'))
            && !["if", "then", "else"].into_iter().all(is_free);
        let mut drafts = match options.dialect {
            Dialect::Auto | Dialect::Standard if has_elsas_lambdas && is_elsas_file => vec![elsas],
            _ => {
                let terms = alone(text, spans.iter().filter(|span| hashed_name(text, span).is_none()));
                vec![dialect::speak(dialect::choose("", &terms, options.dialect, None, known)), elsas]
            }
        };
        let mut notes = std::mem::take(&mut drafts[0].notes);
        notes.retain(|note| matches!(note.code(), Code::Guess | Code::OtherReading));
        let notes =
            notes.into_iter().map(|note| if options.strict { hints::as_error(note) } else { note }).collect();
        Fragments {
            notes,
            has_elsas_lambdas,
            drafts,
            numerals: options.numerals,
            encoder: Encoder::default(),
            budget,
        }
    }

    /// The term at one of the spans.
    pub fn term(
        &mut self,
        text: &str,
        span: &Range<usize>,
        defined: &FxHashMap<Name, Term>,
    ) -> Result<Fragment, Diagnostic> {
        let mut readings = self.drafts.iter().map(|draft| item_in(draft, span).map(|item| (draft, item)));
        let (draft, item) = match (readings.next().expect("there is a reading"), readings.next()) {
            (Ok(found), _) | (_, Some(Ok(found))) => found,
            (Err(_), _) if let Some(name) = hashed_name(text, span) => {
                return Err(mistake(name, "this term has a name with `#`, but is not in Elsa's syntax")
                    .with_help(r"check its brackets and write each λ as `(\x -> body)`, or put the name in backticks"));
            }
            (Err(error), _) => return Err(error),
        };
        let (mut meanings, mut free, mut mentions) = (FxHashMap::default(), Vec::new(), Vec::new());
        for (reference @ Reference { symbol, quoted }, at) in draft.references(item) {
            let name = &draft.symbols[symbol];
            mentions.extend(defined.contains_key(name).then(|| (name.clone(), at)));
            let meaning = match defined.get(name) {
                _ if meanings.contains_key(&reference) => continue,
                Some(definition) => Some(definition.clone()),
                None if quoted => None,
                None if is_integer(name) => {
                    Some(number(name, self.numerals, &mut self.encoder).ok_or_else(|| {
                        let help = format!(
                            "a numeral is not negative, and a Scott numeral is at most {LARGEST_WRITTEN}"
                        );
                        Diagnostic::error(Code::Numeral, "this number has no numeral")
                            .at(at..at)
                            .with_help(help)
                    })?)
                }
                None => built_in(name),
            };
            free.extend(meaning.is_none().then(|| (name.clone(), at)));
            meanings.insert(reference, meaning.unwrap_or_else(|| Term::free(name)));
        }
        let mut performer = Performer { budget: &self.budget, failure: None };
        let term =
            draft.build(item, |reference, _| meanings[&reference].clone(), |parts| performer.perform(parts));
        match performer.failure {
            Some(limit) => Err(super::memory::Shortage::from(limit).at(span.start)),
            None => Ok(Fragment { term, free, mentions }),
        }
    }
}

/// Replaces all text outside these spans with line ends, so that each span is a line and keeps its offset.
fn alone<'a>(text: &str, spans: impl Iterator<Item = &'a Range<usize>>) -> String {
    let mut lines = String::with_capacity(text.len());
    for span in spans {
        lines.extend(std::iter::repeat_n('\n', span.start - lines.len()));
        lines += &text[span.clone()];
    }
    lines
}

/// The first name in the span that has a `#` in it, which only Elsa allows.
fn hashed_name(text: &str, span: &Range<usize>) -> Option<Range<usize>> {
    let (mut start, mut is_quoted) = (span.start, false);
    for piece in text[span.clone()].split_inclusive(|c| !is_in_name(c)) {
        let word = piece.trim_end_matches(|c| !is_in_name(c));
        if !is_quoted && word.starts_with(char::is_alphanumeric) && word.contains('#') {
            return Some(start..start + word.len());
        }
        (start, is_quoted) = (start + piece.len(), is_quoted != piece.ends_with(['`', '"']));
    }
    None
}

/// The one term that a draft has in a span.
fn item_in<'a>(draft: &'a Draft, span: &Range<usize>) -> Result<&'a Item, Diagnostic> {
    let errors = &draft.errors[draft.errors.partition_point(|error| error.start() < span.start)..];
    if let Some(error) = errors.first().filter(|error| error.start() <= span.end) {
        return Err(error.clone());
    }
    let items = &draft.items[draft.items.partition_point(|item| item.span.start < span.start)..];
    match &items[..items.partition_point(|item| item.span.start < span.end)] {
        [item] if item.defines.is_none() => Ok(item),
        [_, second, ..] => Err(mistake(second.span.clone(), "expected only one term")),
        // Reading may have given up before it came here.
        _ => Err(draft
            .errors
            .last()
            .filter(|_| draft.is_cut_short())
            .cloned()
            .unwrap_or_else(|| mistake(span.clone(), "expected a term"))),
    }
}

fn number(digits: &str, numerals: Numerals, encoder: &mut Encoder) -> Option<Term> {
    match numerals {
        Numerals::Auto | Numerals::Builtin => Some(Term::new(Node::Int(digits.parse().ok()?))),
        _ if digits.starts_with('-') => None,
        Numerals::Church => Some(encoder.church(digits)),
        Numerals::Scott => encoder.scott(digits),
    }
}

/// Whether the standard syntax gives this word a meaning where the input gives it none.
pub(crate) fn is_built_in(word: &str) -> bool {
    matches!(word, "if" | "case" | "lambda") || built_in(word).is_some()
}
