//! The one place where a name becomes an engine, and what engines have to do with rule files.

use super::{Evaluator, Kind, UnknownEngine};
use crate::rules::{RuleMachine, RuleSet, library};
use crate::syntax::diagnostic::{Code, Remedy};
use crate::syntax::{Diagnostic, Imports, NoImports, Source, SyntaxError};
use crate::term::Name;
use std::any::Any;
use std::borrow::Cow;
use std::sync::Arc;

/// No code that someone writes by hand is longer, in bytes.
const LONGEST_TAKEN_FOR_CODE: usize = 1 << 16;

/// Why a name gave no engine.
#[derive(Clone, Debug, thiserror::Error)]
#[non_exhaustive]
pub enum LoadError {
    /// It is no engine's name, and does not look like a path.
    #[error(transparent)]
    Unknown(UnknownEngine),
    /// The file could not be opened, for this reason.
    #[error("{0}")]
    Unreadable(String),
    /// The rule file has mistakes.
    #[error(transparent)]
    Faulty(#[from] SyntaxError),
}

impl Evaluator {
    /// The built-in engine, the shipped rule file or the file of this name, in that order.
    pub(crate) fn resolve(name: &str, files: &mut dyn Imports) -> Result<Evaluator, LoadError> {
        let unknown = match name.parse() {
            Ok(built_in) => return Ok(built_in),
            Err(unknown) => unknown,
        };
        let source = match library::source(name) {
            Some(text) => Source::new(library::own_name(name).unwrap_or(name), text),
            None => match files.load("", name) {
                Ok((_, bytes)) => Source::decode(name, bytes)?,
                Err(why) if name.contains(['.', '/', '\\']) => return Err(LoadError::Unreadable(why)),
                Err(_) => return Err(LoadError::Unknown(unknown)),
            },
        };
        Ok(Evaluator::read_rules(source, files)?)
    }

    /// For completing a word: the names that have rules, and the rule files and folders that the word leads to.
    #[cfg(feature = "cli")]
    pub(crate) fn names_like(word: &str, locate: impl FnOnce(&str) -> std::path::PathBuf) -> Vec<String> {
        let paths = crate::syntax::files::paths_like(word, locate).into_iter();
        let paths = paths.filter(|path| path.ends_with(".rules") || path.ends_with('/'));
        library::names().map(String::from).chain(paths).collect()
    }

    pub(crate) fn read_rules(source: Source, files: &mut dyn Imports) -> Result<Evaluator, SyntaxError> {
        Ok(RuleMachine::new(Arc::new(RuleSet::read(source, files)?)).into())
    }

    /// The rule files that come with the program, and are no built-in engine's.
    pub(crate) fn shipped() -> impl Iterator<Item = Evaluator> {
        library::shipped().filter_map(|name| Evaluator::resolve(name, &mut NoImports).ok())
    }

    /// `None` for a built-in engine.
    pub(crate) fn as_rule_machine(&self) -> Option<&RuleMachine> {
        (self.as_machine()? as &dyn Any).downcast_ref()
    }

    /// Likewise.
    pub(crate) fn rule_set(&self) -> Option<&Arc<RuleSet>> {
        self.as_rule_machine().map(RuleMachine::rules)
    }

    /// The text of its rule file. Only `fast` has none.
    pub(crate) fn rule_text(&self) -> Option<Cow<'_, str>> {
        self.rule_set()
            .map(|rules| rules.source().text.as_str().into())
            .or_else(|| library::source(self.name()))
    }

    /// Itself if it is a rule file, and else its own rule file.
    pub(crate) fn as_rules(&self) -> Option<Evaluator> {
        match self.rule_set() {
            Some(_) => Some(self.clone()),
            None => Evaluator::read_rules(Source::new(self.name(), self.rule_text()?), &mut NoImports).ok(),
        }
    }

    /// The names that programs for it use for new kinds of term.
    pub(crate) fn forms(&self) -> impl Iterator<Item = &Name> {
        self.rule_set().into_iter().flat_map(|rules| rules.forms())
    }

    /// The same machine, except that whatever the term, it starts in the state that this text describes. A
    /// built-in one goes by its rule file. `None` unless it is a machine.
    pub(crate) fn start_from(&self, state: &Source) -> Option<Result<Evaluator, SyntaxError>> {
        self.as_machine()?;
        let machine = self
            .started_on_code(state)
            .or_else(|| Some(self.as_rules()?.as_rule_machine()?.start_from(state)))?;
        Some(machine.map(Evaluator::from))
    }

    /// A note for a source of terms that is really this machine's code.
    pub(crate) fn note_if_code(&self, source: &Source) -> Option<Diagnostic> {
        let machine =
            (source.text.len() <= LONGEST_TAKEN_FOR_CODE).then(|| self.started_on_code(source))??.ok()?;
        let note =
            Diagnostic::note(Code::Usage, format!("this looks like code for {self}, but is read as a term"));
        machine
            .starts_with_an_instruction()
            .then(|| note.advise("", Remedy::switch("state"), " runs it as code"))
    }

    fn started_on_code(&self, text: &Source) -> Option<Result<RuleMachine, SyntaxError>> {
        let rules = library::for_code(self.as_machine().filter(|machine| machine.has_code())?.name())?;
        let rules = RuleSet::read(Source::new(self.name(), rules), &mut NoImports);
        Some(rules.and_then(|rules| RuleMachine::from_code(Arc::new(rules), text)))
    }
}

impl From<RuleMachine> for Evaluator {
    fn from(machine: RuleMachine) -> Evaluator {
        Evaluator::new(Kind::Machine(Arc::new(machine)))
    }
}
