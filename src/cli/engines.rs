//! Turns the names of engines into engines. clap keeps only the name, since a file may change.

use super::terminal::Terminal;
use crate::commands::{Settings, usage};
use crate::engine::{Evaluator, LoadError};
use crate::render::escape;
use crate::rules::GivenState;
use crate::syntax::files::Files;
use crate::syntax::{Reader, Remedy, Source};
use std::io;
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

/// Reads a state of the settings' engine, and puts the rules that run it in the engine's place. Gives `None`
/// after reporting what was wrong.
pub(super) fn read_state(
    text: &str,
    settings: &mut Settings,
    reader: &Reader,
    terminal: &mut Terminal,
) -> io::Result<Option<Arc<GivenState>>> {
    match settings.engine.as_ref().and_then(|engine| engine.read_state(&Source::new("--state", text), reader))
    {
        Some(Ok((rules, state))) => {
            settings.engine = Some(rules);
            Ok(Some(Arc::new(state)))
        }
        Some(Err(error)) => terminal.report(&terminal.voice().render(error)).map(|()| None),
        None => {
            let why = usage("only a machine or a rule file has states");
            terminal.tell(&why.advise("name one, as in ", Remedy::engine("cek"), "")).map(|()| None)
        }
    }
}

impl Finder {
    /// Those found so far.
    pub fn engines(&self) -> impl Iterator<Item = &Evaluator> {
        self.found.iter().map(|(_, engine)| engine)
    }

    /// Gives what `find` finds, or `None` after reporting what was wrong.
    pub fn find<T>(
        &mut self,
        terminal: &mut Terminal,
        find: impl FnOnce(&mut Finder) -> Result<T, LoadError>,
    ) -> io::Result<Option<T>> {
        let earlier = self.found.len();
        let found = find(self);
        let mut warnings = self.found[earlier..].iter().flat_map(|(_, engine)| engine.warnings());
        warnings.try_for_each(|warning| terminal.tell(warning))?;
        let message = match found {
            Ok(found) => return Ok(Some(found)),
            Err(LoadError::Faulty(error)) => terminal.voice().render(error),
            Err(why) => escape::terminal(&format!("error: {why}")),
        };
        terminal.report(&message).map(|()| None)
    }
}
