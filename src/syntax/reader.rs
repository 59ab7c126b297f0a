//! Reads sources one after another.

#[cfg(feature = "cli")]
mod interactive;

use super::characters::is_integer;
use super::dialect::{self, Choice, Row};
use super::parse::{self, Draft, Known};
use super::scope::{Added, Evaluand, LAST_RESULT, Scope};
use super::{
    Code, Diagnostic, Dialect, Numerals, Place, ReadOptions, Remedy, Severity, Source, SyntaxError, applied,
    header, hints, prelude, recognise,
};
use crate::limits::Budget;
use crate::stop::Stuck;
use crate::term::{Built, Definition, Name, Node, Term};
use std::sync::Arc;
use std::time::Duration;

/// How deep imports may nest.
const DEEPEST_IMPORT: usize = 64;

const IMPORT_HELP: &str =
    "a path is relative to the importing file, and a file cannot import one that imports it";

/// Finds what `import` asks for.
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
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Statement {
    /// It carries the definitions that it uses.
    pub term: Term,
    /// Where it starts.
    pub place: Place,
    /// If the input has substitutions, the term with those still pending.
    pub(crate) written: Option<Term>,
}

/// What a source has besides its definitions.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Reading {
    /// Its terms, in order.
    pub statements: Vec<Statement>,
    /// Notes and warnings, such as the dialect that was taken. Each has its place.
    pub notes: Vec<Diagnostic>,
    /// The names that the source and its imports define.
    pub(crate) defined: Vec<Name>,
}

/// Reads sources one after another, and keeps their definitions for the later ones.
#[derive(Clone)]
pub(crate) struct Reader {
    pub options: ReadOptions,
    scope: Scope,
    habits: Habits,
    /// Whether the next source is an entry of the REPL, and so inherits the dialect detected in earlier ones.
    keeps_habits: bool,
    /// The time spent reading all sources so far, or in the REPL the last one.
    pub time_spent: Duration,
    /// If this is set on a new reader, it is kept up to date for the source that was read last.
    #[cfg(feature = "lsp")]
    pub outline: Option<super::editing::Outline>,
}

/// The dialect and the numerals that were detected in earlier entries.
#[derive(Clone, Copy, Default)]
struct Habits {
    dialect: Option<&'static Row>,
    has_church_digits: bool,
}

/// The reading of one source and of all that it imports.
struct Session<'a> {
    reader: &'a mut Reader,
    imports: &'a mut dyn Imports,
    budget: Budget,
    /// The imported files that are being read, outermost first, and those that are done.
    open: Vec<String>,
    done: Vec<String>,
    reading: Reading,
    error: Option<SyntaxError>,
}

impl Reader {
    pub fn new(options: ReadOptions) -> Reader {
        Reader {
            options,
            scope: Scope::new(options.numerals, options.prelude),
            habits: Habits::default(),
            keeps_habits: false,
            time_spent: Duration::ZERO,
            #[cfg(feature = "lsp")]
            outline: None,
        }
    }

    /// The input's definitions that are in force, in the order read.
    pub fn definitions(&self) -> impl Iterator<Item = &Definition> {
        self.scope.definitions()
    }

    /// The input's definition of a name, or else the prelude's.
    pub fn definition(&self, name: &str) -> Option<Definition> {
        let predefined = || Scope::new(Numerals::Builtin, self.options.prelude).predefined(&name.into());
        match self.scope.get(name).cloned().or_else(predefined)?.node() {
            Node::Def(definition) => Some(definition.clone()),
            _ => None,
        }
    }

    /// Makes the names of a rule file's forms free constants, which are never split into letters or remarked on.
    /// A name that has a definition is left alone, and told from the form when the term is loaded.
    pub fn declare_forms<'a>(&mut self, forms: impl Iterator<Item = &'a Name>) {
        let is_predefined = |form: &Name| self.options.prelude && prelude::has(form);
        let is_own = |form: &Name| self.definitions().any(|definition| definition.name() == form);
        let unknown = Vec::from_iter(forms.filter(|form| !is_predefined(form) && !is_own(form)).cloned());
        self.scope.declared.extend(unknown);
    }

    /// Reads a source and adds its definitions. On an error, the reader is left as it was.
    pub fn read(&mut self, source: &Source, imports: &mut dyn Imports) -> Result<Reading, SyntaxError> {
        let mut reader = self.clone();
        match reader.read_past_errors(source, imports) {
            (_, Some(error)) => Err(error),
            (reading, None) => {
                *self = reader;
                Ok(reading)
            }
        }
    }

    /// Reads a source that has exactly one term.
    pub fn read_term(&mut self, source: &Source) -> Result<Term, SyntaxError> {
        match &self.read(source, &mut NoImports)?.statements[..] {
            [only] => Ok(only.term.clone()),
            all => {
                let end = source.text.trim_end().len();
                let error = super::mistake(end..end, format!("expected one term, found {}", all.len()));
                Err(SyntaxError::new(source, [error]))
            }
        }
    }

    /// Keeps every statement that can be read. The name of a definition that cannot is a free variable.
    pub fn read_past_errors(
        &mut self,
        source: &Source,
        imports: &mut dyn Imports,
    ) -> (Reading, Option<SyntaxError>) {
        let (open, done, reading, error) = Default::default();
        let (dialect, budget) = (self.options.dialect, self.options.budget());
        let mut session = Session { reader: self, imports, budget, open, done, reading, error };
        session.reading.statements = session.read(source, dialect);
        let earlier = if session.reader.keeps_habits { Duration::ZERO } else { session.reader.time_spent };
        session.reader.time_spent = earlier + session.budget.elapsed();
        (session.reading, session.error)
    }

    /// Every reading of a result, such as `Church 0`, `false`. Quick on a result of any size.
    pub fn recognise(&self, result: &Built) -> Vec<String> {
        recognise::readings(result, &self.scope, self.options.prelude)
    }

    /// Advice for an evaluation that stuck, such as Church numerals for an applied digit.
    pub fn advise(&self, stuck: &Stuck) -> Option<Diagnostic> {
        hints::advise(stuck, self.options)
    }
}

impl Session<'_> {
    fn read(&mut self, source: &Source, dialect: Dialect) -> Vec<Statement> {
        if u32::try_from(source.text.len()).is_err() {
            let error = Diagnostic::error(Code::TooLarge, "a source can be at most 4 GiB long");
            self.fail(SyntaxError::new(source, [error]));
            return Vec::new();
        }
        for (path, span) in parse::imports(&source.text, &self.budget) {
            match self.load(&source.name, &path) {
                Ok(None) => {}
                Ok(Some(Ok(imported))) => {
                    self.open.push(imported.name.clone());
                    self.read(&imported, Dialect::Auto);
                    self.done.extend(self.open.pop());
                }
                Ok(Some(Err(error))) => self.fail(error),
                Err(why) => {
                    let error = Diagnostic::error(Code::Import, why).at(span).with_help(IMPORT_HELP);
                    self.fail(SyntaxError::new(source, [error]));
                }
            }
        }
        let options = header::options_for(&source.text, ReadOptions { dialect, ..self.reader.options });
        let draft = Arc::new(dialect::speak(self.choose(source, options)));
        let (added, on_digits) = self.add(&draft, options);
        #[cfg(feature = "lsp")]
        if let Some(outline) = &mut self.reader.outline {
            outline.add(source, &draft, &added, &mut self.reader.scope);
        }
        self.reading
            .defined
            .extend(draft.items.iter().filter_map(|item| Some(draft.symbols[item.defines?].clone())));

        let mut notes = self.notes_on(source, &draft, &added, options);
        notes.extend(on_digits);
        notes.sort_by_key(Diagnostic::start);
        let notes = notes.into_iter().map(|note| if options.strict { hints::as_error(note) } else { note });
        let (guesses, notes): (Vec<_>, Vec<_>) = notes.partition(|note| note.severity() == Severity::Error);
        let mut places = source.places();
        self.reading.notes.extend(notes.into_iter().map(|note| places.locate(note)));

        let mut errors = if draft.is_cut_short() {
            draft.errors.clone()
        } else {
            [draft.errors.clone(), added.errors, guesses].concat()
        };
        if !errors.is_empty() {
            errors.sort_by_key(Diagnostic::start);
            self.fail(SyntaxError::new(source, errors));
        }
        let statement = |Evaluand { term, written, at }| Statement { term, written, place: places.of(at) };
        added.terms.into_iter().map(statement).collect()
    }

    /// What earlier entries pass on to this source. An imported file and a strict reader inherit nothing.
    fn habits(&mut self) -> Option<&mut Habits> {
        (self.reader.keeps_habits && self.open.is_empty() && !self.reader.options.strict)
            .then_some(&mut self.reader.habits)
    }

    fn choose(&mut self, source: &Source, options: ReadOptions) -> Choice {
        let habit = self.habits().and_then(|habits| habits.dialect);
        let scope = &self.reader.scope;
        let known = Known {
            is_defined: &|name| scope.get(name).is_some() || scope.declared.contains(name),
            is_predefined: &|name| {
                options.prelude && prelude::has(name) || scope.last_result.is_some() && name == LAST_RESULT
            },
            may_guess: options.dialect == Dialect::Auto,
            ..Known::nothing(&self.budget)
        };
        let choice = dialect::choose(&source.name, &source.text, options.dialect, habit, known);
        if let Some(habits) = self.habits() {
            habits.dialect = choice.habit().or(habit);
        }
        choice
    }

    /// Gives the draft's names their meanings, with a note if its digits are taken for Church numerals.
    fn add(&mut self, draft: &Arc<Draft>, options: ReadOptions) -> (Added, Option<Diagnostic>) {
        let is_open = options.numerals == Numerals::Auto
            && [options.dialect, self.reader.options.dialect] == [Dialect::Auto; 2];
        let before = (is_open && draft.has_only_counting_digits()).then(|| self.reader.scope.clone());
        let is_habit = self.habits().is_some_and(|habits| habits.has_church_digits);
        let scope = &mut self.reader.scope;
        scope.configure(options.numerals, options.prelude);
        let added = scope.add(draft.clone(), &self.budget);
        let Some(before) = before else { return (added, None) };

        let uses = || {
            draft
                .items
                .iter()
                .flat_map(|item| draft.references(item))
                .map(|(name, at)| (&draft.symbols[name.symbol], at))
        };
        let Some((_, at)) = uses().find(|(name, _)| is_integer(name) && scope.get(name).is_none()) else {
            return (added, None);
        };
        let computes = |name: &Name| {
            scope.get(name).or_else(|| prelude::scope().get(name)).is_some_and(Term::has_primitives)
        };
        let is_habit = is_habit && !uses().any(|(name, _)| computes(name));
        let defined = draft.items.iter().filter_map(|item| scope.get(&draft.symbols[item.defines?]));
        let terms = added.terms.iter().map(|it| &it.term).chain(defined.filter(|_| added.terms.is_empty()));
        if !is_habit && !applied::applies_a_number(terms.cloned()) {
            return (added, None);
        }
        *scope = before;
        scope.configure(Numerals::Church, options.prelude);
        let added = scope.add(draft.clone(), &self.budget);
        self.habits().into_iter().for_each(|habits| habits.has_church_digits = true);
        let note =
            Diagnostic::note(Code::Guess, "digits are read as Church numerals, because one is applied")
                .at(at..at)
                .with_remedy(Remedy::Numerals(Numerals::Church))
                .advise("for integers, use ", Remedy::Numerals(Numerals::Builtin), "");
        (added, (!is_habit).then_some(note))
    }

    fn notes_on(
        &self,
        source: &Source,
        draft: &Draft,
        added: &Added,
        options: ReadOptions,
    ) -> Vec<Diagnostic> {
        let (mut notes, scope) = (draft.notes.clone(), &self.reader.scope);
        notes.extend(source.encoding_note(&self.budget));
        notes.extend(hints::early_uses(draft).chain(hints::redefinitions(draft)));
        notes.extend(hints::introductions(draft, scope));
        if options.prelude {
            notes.extend(hints::placeholders(draft, &added.free, scope));
        }
        notes.extend(hints::typos(&source.text, &added.free, draft, scope, options));
        notes
    }

    fn fail(&mut self, error: SyntaxError) {
        match &mut self.error {
            Some(earlier) => earlier.append(error),
            None => self.error = Some(error),
        }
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
