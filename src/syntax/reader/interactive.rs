//! What the REPL does with a reader between one source and the next.

use super::Reader;
use crate::limits::Budget;
use crate::syntax::save::{self, Saved};
use crate::syntax::{Unprintable, prelude};
use crate::term::Term;

impl Reader {
    /// With `true`, a dialect that is detected in one source holds for the later ones.
    pub fn keep_habits(&mut self, keeps: bool) {
        self.keeps_habits = keeps;
    }

    /// Gives `it` its meaning in later sources, or takes it away.
    pub fn set_last_result(&mut self, result: Option<Term>) {
        self.scope.last_result = result;
    }

    /// The names of the input's definitions, and then the prelude's.
    pub fn names(&self) -> impl Iterator<Item = &str> {
        let predefined = if self.options.prelude { prelude::names() } else { &[] };
        let own = self.definitions().map(|definition| &**definition.name());
        own.chain(predefined.iter().copied().filter(|name| self.scope.get(name).is_none()))
    }

    /// Frees a name for later sources. Returns whether the input had defined it.
    pub fn forget(&mut self, name: &str) -> bool {
        self.scope.forget(name)
    }

    /// The definitions in force, as the text of a file.
    pub fn save(&self, budget: &Budget) -> Result<Saved, Unprintable> {
        save::save(&self.scope, self.options.prelude, budget)
    }
}
