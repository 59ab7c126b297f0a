//! The one place where a name becomes an engine, and what engines have to do with rule files.

use super::abilities::Abilities;
use super::{EngineKind, Evaluator, UnknownEngine};
use crate::rules::{GivenState, RuleSet, library};
use crate::syntax::diagnostic::{Code, Remedy};
use crate::syntax::{Diagnostic, Imports, NoImports, Reader, Source, SyntaxError};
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
        Ok(Evaluator(EngineKind::Rules(Arc::new(RuleSet::read(source, files)?))))
    }

    /// The rule files that come with the program, and are no built-in engine's.
    pub(crate) fn shipped() -> impl Iterator<Item = Evaluator> {
        library::shipped().filter_map(|name| Evaluator::resolve(name, &mut NoImports).ok())
    }

    /// The rule file that it was made from. A built-in engine was made from none.
    pub(crate) fn rule_file(&self) -> Option<&Arc<RuleSet>> {
        if let EngineKind::Rules(rules) = &self.0 { Some(rules) } else { None }
    }

    /// The rules that it follows. Only `fast` has none.
    pub(crate) fn rules(&self) -> Option<Arc<RuleSet>> {
        match &self.0 {
            EngineKind::Rules(rules) => Some(rules.clone()),
            EngineKind::Machine(machine) => Some(machine.rules().clone()),
            _ => self.rules_from(&library::source(self.name())?),
        }
    }

    fn rules_from(&self, text: &str) -> Option<Arc<RuleSet>> {
        RuleSet::read(Source::new(self.name(), text), &mut NoImports).ok().map(Arc::new)
    }

    /// The name of the engine that a rule file claims to agree with.
    pub(crate) fn claim(&self) -> Option<&str> {
        self.rule_file()?.items.agrees_with.as_deref()
    }

    /// Makes a reader of terms fit for this engine: the names of its forms become constants there.
    pub(crate) fn prepare(&self, reader: &mut Reader) {
        reader.declare_forms(self.rule_file().into_iter().flat_map(|rules| rules.forms()));
    }

    /// Reads a state, or bare code, and gives the rule file that runs it. `None` unless the engine has states.
    pub(crate) fn read_state(
        &self,
        text: &Source,
        reader: &Reader,
    ) -> Option<Result<(Evaluator, GivenState), SyntaxError>> {
        let Abilities { has_states, has_code, .. } = self.abilities();
        let rules = match has_code {
            true => self.rules_from(library::for_code(self.name())?)?,
            false => self.rules().filter(|_| has_states)?,
        };
        let state = GivenState::read(text, &rules, has_code, reader);
        Some(state.map(|state| (Evaluator(EngineKind::Rules(rules)), state)))
    }

    /// A note for a source of terms that is really this machine's code.
    pub(crate) fn note_if_code(&self, source: &Source, reader: &Reader) -> Option<Diagnostic> {
        // Reading the rules takes longer than most runs, and all code has an instruction with a capital letter.
        let may_be_code = self.abilities().has_code
            && source.text.len() <= LONGEST_TAKEN_FOR_CODE
            && source
                .text
                .trim_start_matches(['[', ' ', '\t', '\r', '\n'])
                .starts_with(|c: char| c.is_ascii_uppercase());
        let (_, state) = may_be_code.then(|| self.read_state(source, reader))??.ok()?;
        let note =
            Diagnostic::note(Code::Usage, format!("this looks like code for {self}, but is read as a term"));
        state.is_plainly_code().then(|| note.advise("", Remedy::switch("state"), " runs it as code"))
    }
}
