//! Reads sources one after another.

#[cfg(feature = "cli")]
mod interactive;

use super::error::Mistake;
use super::parse::{self, Known};
use super::scope::{LAST_RESULT, Scope};
use super::{Dialect, ReadOptions, Source, SyntaxError, header, hints, prelude, recognise};
use crate::stop::Stuck;
use crate::term::{Built, Name, Term};
use std::sync::Arc;

/// How deep imports may nest.
const DEEPEST_IMPORT: usize = 64;

const IMPORT_HELP: &str =
    "a path is relative to the importing file, and a file cannot import one that imports it";

/// Finds what `import` asks for. Only the command line has files to offer.
pub(crate) trait Imports {
    /// The bytes of `path` as seen from the source named `from`, and a name that is the same for every
    /// way of spelling that file. An error is a sentence for the user.
    fn load(&mut self, from: &str, path: &str) -> Result<(String, Vec<u8>), String>;
}

/// Refuses every `import`.
pub(crate) struct NoImports;

impl Imports for NoImports {
    fn load(&mut self, _from: &str, _path: &str) -> Result<(String, Vec<u8>), String> {
        Err("there are no files to import here; paste the definitions instead".into())
    }
}

/// A term to evaluate.
#[derive(Clone)]
pub(crate) struct Statement {
    pub term: Term,
    /// `file:line:column`
    pub place: String,
}

#[derive(Default)]
pub(crate) struct Reading {
    pub statements: Vec<Statement>,
    /// Lines for standard error, such as the dialect that was taken.
    pub notes: Vec<String>,
    /// The names that the source and its imports define.
    #[cfg(feature = "cli")]
    pub defined: Vec<Name>,
}

/// Reads sources one after another, and keeps their definitions for the later ones.
#[derive(Clone)]
pub(crate) struct Reader {
    options: ReadOptions,
    scope: Scope,
}

/// The reading of one source and of all that it imports.
struct Session<'a> {
    reader: Reader,
    imports: &'a mut dyn Imports,
    /// The imported files that are being read, outermost first, and those that are done.
    open: Vec<String>,
    done: Vec<String>,
    notes: Vec<String>,
    defined: Vec<Name>,
}

impl Reader {
    pub fn new(options: ReadOptions) -> Reader {
        Reader { options, scope: Scope::new(options.numerals, options.prelude) }
    }

    /// On an error, the reader is as it was.
    pub fn read(&mut self, source: &Source, imports: &mut dyn Imports) -> Result<Reading, SyntaxError> {
        let (open, done, notes, defined) = Default::default();
        let mut session = Session { reader: self.clone(), imports, open, done, notes, defined };
        let statements = session.read(source, self.options.dialect)?;
        *self = session.reader;
        Ok(Reading {
            statements,
            notes: session.notes,
            #[cfg(feature = "cli")]
            defined: session.defined,
        })
    }

    /// Every reading of a result, such as `Church 0`, `false`. Quick on a result of any size.
    pub fn recognise(&self, result: &Built) -> Vec<String> {
        recognise::readings(result, &self.scope, self.options.prelude)
    }

    /// Advice for an evaluation that stuck, such as `--numerals church` for an applied digit.
    pub fn advise(&self, stuck: &Stuck) -> Option<String> {
        hints::advise(stuck, self.options)
    }
}

impl Session<'_> {
    fn read(&mut self, source: &Source, dialect: Dialect) -> Result<Vec<Statement>, SyntaxError> {
        let refuse = |mistake| SyntaxError::new(source, [mistake]);
        if u32::try_from(source.text.len()).is_err() {
            return Err(refuse(Mistake::new(0..0, "a source can be at most 4 GiB long")));
        }
        for (path, span) in parse::imports(&source.text) {
            if let Some(imported) = self
                .load(&source.name, &path)
                .map_err(|why| refuse(Mistake::new(span, why).help(IMPORT_HELP)))?
            {
                let imported = imported?;
                self.open.push(imported.name.clone());
                self.read(&imported, Dialect::Auto)?;
                self.done.extend(self.open.pop());
            }
        }
        let Reader { options, scope } = &mut self.reader;
        let options = header::options_for(&source.text, ReadOptions { dialect, ..*options });
        scope.configure(options.numerals, options.prelude);
        let has_result = scope.last_result.is_some();
        let known = Known {
            is_defined: &|name| scope.get(name).is_some(),
            is_predefined: &|name| options.prelude && prelude::has(name) || has_result && name == LAST_RESULT,
        };
        let draft = parse::parse(&source.text, options.dialect, known)
            .map_err(|all| SyntaxError::new(source, all))?;
        let draft = Arc::new(draft);
        let added = scope.add(draft.clone()).map_err(refuse)?;
        self.defined.extend(draft.items.iter().filter_map(|item| Some(draft.symbols[item.defines?].clone())));

        let guess = source.guessed_encoding.and_then(|encoding| {
            Some((
                parse::first_beyond_ascii(&source.text)?,
                format!("the file is not UTF-8, and was read as {encoding}"),
            ))
        });
        let mut notes: Vec<_> =
            guess.into_iter().chain(draft.choice.clone()).chain(draft.remarks.clone()).collect();
        notes.extend(hints::early_uses(&draft).chain(hints::redefinitions(&draft)));
        notes.extend(hints::typos(&added.free, &draft, scope, options));
        notes.sort_by_key(|(at, _)| *at);
        let mut places = source.places();
        self.notes.extend(notes.iter().map(|(at, note)| format!("{}: note: {note}", places.name(*at))));
        Ok(added.terms.into_iter().map(|(term, at)| Statement { term, place: places.name(at) }).collect())
    }

    /// The source to import, unless it has been imported already.
    fn load(&mut self, from: &str, path: &str) -> Result<Option<Result<Source, SyntaxError>>, String> {
        let (name, bytes) = self.imports.load(from, path)?;
        if let Some(start) = self.open.iter().position(|open| *open == name) {
            return Err(format!(
                "these files import each other: {} → {name}",
                self.open[start..].join(" → ")
            ));
        }
        if self.open.len() == DEEPEST_IMPORT {
            return Err(format!("imports can nest at most {DEEPEST_IMPORT} deep"));
        }
        Ok((!self.done.contains(&name)).then(|| Source::decode(name, bytes)))
    }
}
