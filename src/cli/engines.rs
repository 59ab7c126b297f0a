//! Turns the names of engines into engines. clap keeps only the name, since a file may change.

use super::failure::{Attempt, refusal};
use super::terminal::Terminal;
use crate::commands::{Settings, usage};
use crate::engine::{Evaluator, LoadError};
use crate::rules::GivenState;
use crate::syntax::files::Files;
use crate::syntax::{Reader, Remedy, Source};
use std::sync::Arc;

/// Finds the engines of one request. Each file is read once.
#[derive(Default)]
pub(super) struct Finder {
    found: Vec<(String, Evaluator)>,
}

/// A flag's value, which may name engines, as the command takes it.
pub(super) trait Resolve<T> {
    fn resolve(self, finder: &mut Finder) -> Result<T, LoadError>;
}

impl<T> Resolve<T> for T {
    fn resolve(self, _: &mut Finder) -> Result<T, LoadError> {
        Ok(self)
    }
}

impl Resolve<Evaluator> for String {
    fn resolve(self, finder: &mut Finder) -> Result<Evaluator, LoadError> {
        if let Some((_, engine)) = finder.found.iter().find(|(name, _)| *name == self) {
            return Ok(engine.clone());
        }
        let engine = Evaluator::resolve(&self, &mut Files)?;
        finder.found.push((self, engine.clone()));
        Ok(engine)
    }
}

impl Resolve<Option<Evaluator>> for Option<String> {
    fn resolve(self, finder: &mut Finder) -> Result<Option<Evaluator>, LoadError> {
        self.map(|name| name.resolve(finder)).transpose()
    }
}

impl Resolve<Vec<Evaluator>> for Vec<String> {
    fn resolve(self, finder: &mut Finder) -> Result<Vec<Evaluator>, LoadError> {
        self.into_iter().map(|name| name.resolve(finder)).collect()
    }
}

/// Reads a state of the settings' engine, and puts the rules that run it in the engine's place.
pub(super) fn read_state(text: &str, settings: &mut Settings, reader: &Reader) -> Attempt<Arc<GivenState>> {
    let source = Source::new("--state", text);
    let Some(read) = settings.engine.as_ref().and_then(|engine| engine.read_state(&source, reader)) else {
        let why = usage("only a machine or a rule file has states");
        return Err(why.advise("name one, as in ", Remedy::engine("cek"), "").into());
    };
    let (rules, state) = read?;
    settings.engine = Some(rules);
    Ok(Arc::new(state))
}

impl Finder {
    /// Those found so far.
    pub fn engines(&self) -> impl Iterator<Item = &Evaluator> {
        self.found.iter().map(|(_, engine)| engine)
    }

    /// Gives what `find` finds, after reporting the warnings of the rule files that it reads.
    pub fn find<T>(
        &mut self,
        terminal: &mut Terminal,
        find: impl FnOnce(&mut Finder) -> Result<T, LoadError>,
    ) -> Attempt<T> {
        let earlier = self.found.len();
        let found = find(self);
        let mut warnings = self.found[earlier..].iter().flat_map(|(_, engine)| engine.warnings());
        warnings.try_for_each(|warning| terminal.tell(warning))?;
        found.map_err(|why| match why {
            LoadError::Faulty(error) => error.into(),
            why => refusal(&why.to_string()),
        })
    }
}
