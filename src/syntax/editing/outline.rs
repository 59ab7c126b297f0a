//! Where names are given their meanings, and where they are used.

use super::{is_in_name, name_after};
use crate::syntax::Source;
use crate::syntax::parse::Draft;
use crate::syntax::scope::{Added, Scope};
use crate::term::{Name, Node, Term};
use rustc_hash::FxHashMap;
use std::ops::Range;

/// At most this many bytes of a declaration's text are kept.
const LONGEST_TEXT: usize = 2000;

/// The declarations and the uses of names in a source, a proof file or a rule file.
#[derive(Clone, Default)]
pub(crate) struct Outline {
    /// The file's own declarations, and those that it gets from other files.
    pub declarations: Vec<Declaration>,
    /// Each use of a declared name in the file, with the index of its declaration.
    pub mentions: Vec<(Range<usize>, usize)>,
    /// The terms in its own text that define nothing.
    pub terms: Vec<(Range<usize>, Term)>,
}

#[derive(Clone)]
pub(crate) struct Declaration {
    pub name: Name,
    /// The declaring source's name, and the span of this name in it. `None` for a name of the prelude.
    pub site: Option<(String, Range<usize>)>,
    /// The declaration as it is written.
    pub text: String,
    /// The name as a term, if it is one.
    pub term: Option<Term>,
}

impl Declaration {
    /// `whole` is the span of the declaration, and `at` is that of the name within it.
    pub fn new(name: Name, source: &Source, at: Range<usize>, whole: Range<usize>) -> Declaration {
        let whole = &source.text[whole];
        let kept = &whole[..whole.floor_char_boundary(LONGEST_TEXT)];
        let text = format!("{kept}{}", if kept.len() < whole.len() { " …" } else { "" });
        Declaration { name, site: Some((source.name.clone(), at)), text, term: None }
    }
}

impl Outline {
    /// The name that this offset is in, or else at the end of.
    pub fn mention_at(&self, offset: usize) -> Option<(Range<usize>, &Declaration)> {
        around(&self.mentions, offset).map(|(span, number)| (span.clone(), &self.declarations[*number]))
    }

    pub fn term_at(&self, offset: usize) -> Option<&(Range<usize>, Term)> {
        around(&self.terms, offset)
    }

    /// Notes a use of a name, which may be spelled otherwise there: in backticks, or in italics.
    pub fn mention(&mut self, text: &str, start: usize, declaration: usize) {
        let (rest, name) = (&text[start..], &self.declarations[declaration].name);
        let length = match rest.strip_prefix('`').and_then(|quoted| quoted.find('`')) {
            Some(end) => end + "``".len(),
            None if rest.starts_with(&**name) => name.len(),
            None => name_after(rest).len(),
        };
        self.mentions.push((start..start + length, declaration));
    }

    /// Adds a source that was just added to the scope. The sources before it are its imports.
    pub(in crate::syntax) fn add(
        &mut self,
        source: &Source,
        draft: &Draft,
        added: &Added,
        scope: &mut Scope,
    ) {
        self.declarations.retain(|declaration| declaration.site.is_some());
        (self.mentions, self.terms) = Default::default();
        let imported = self.declarations.len();
        for item in &draft.items {
            let Some(name) = item.defines.map(|name| &draft.symbols[name]) else { continue };
            let at = find_word(&source.text, &item.span, name);
            self.mentions.push((at.clone(), self.declarations.len()));
            self.declarations.push(Declaration::new(name.clone(), source, at, item.span.clone()));
        }
        for (declaration, term) in self.declarations.iter_mut().zip(scope.meanings()) {
            declaration.term = term.cloned();
        }
        for term in &added.terms {
            let item = draft.items.get(draft.items.partition_point(|item| item.span.start < term.at));
            self.terms.extend(item.map(|item| (item.span.clone(), term.term.clone())));
        }
        self.add_uses(&source.text, draft, imported, scope);
    }

    /// As in the scope, a name means its nearest definition above, or failing that its first one below.
    fn add_uses(&mut self, text: &str, draft: &Draft, imported: usize, scope: &mut Scope) {
        let numbers = (0..imported).chain((imported..self.declarations.len()).rev());
        let mut latest: FxHashMap<Name, Option<usize>> =
            numbers.map(|number| (self.declarations[number].name.clone(), Some(number))).collect();
        let mut own = imported..;
        for item in &draft.items {
            latest.extend(item.defines.map(|name| (draft.symbols[name].clone(), own.next())));
            for (reference, start) in draft.references(item) {
                let entry = latest.entry(draft.symbols[reference.symbol].clone());
                if let Some(number) = *entry.or_insert_with_key(|name| self.add_predefined(name, scope)) {
                    self.mention(text, start, number);
                }
            }
        }
    }

    fn add_predefined(&mut self, name: &Name, scope: &mut Scope) -> Option<usize> {
        let term = scope.predefined(name).filter(|_| !scope.declared.contains(name))?;
        matches!(term.node(), Node::Def(_)).then(|| {
            let (name, text) = (name.clone(), String::new());
            self.declarations.push(Declaration { name, site: None, text, term: Some(term) });
            self.declarations.len() - 1
        })
    }
}

fn around<T>(all: &[(Range<usize>, T)], offset: usize) -> Option<&(Range<usize>, T)> {
    let within = all.iter().find(|(span, _)| span.contains(&offset));
    within.or_else(|| all.iter().find(|(span, _)| span.end == offset))
}

/// Where a name first stands as a whole word in the span, or else the span's start.
fn find_word(text: &str, span: &Range<usize>, name: &str) -> Range<usize> {
    let within = &text[span.clone()];
    let is_whole = |at: &usize| {
        !within[..*at].ends_with(is_in_name) && !within[at + name.len()..].starts_with(is_in_name)
    };
    let found = within.match_indices(name).map(|(at, _)| at).find(is_whole);
    found.map_or(span.start..span.start, |at| span.start + at..span.start + at + name.len())
}
