//! The variables of a run: those that were written, and those that were made fresh.

use super::Value;
use crate::term::Name;
use rustc_hash::FxHashMap;

/// Two variables are the same exactly if they are spelt the same.
#[derive(Clone, Default)]
pub(crate) struct Names {
    /// Each spelling, and whether `fresh` made it.
    spellings: Vec<(Name, bool)>,
    numbers: FxHashMap<Name, Value>,
}

impl Names {
    pub fn intern(&mut self, name: &Name) -> Value {
        self.numbers.get(name).copied().unwrap_or_else(|| self.add(name.clone(), false))
    }

    fn add(&mut self, name: Name, is_fresh: bool) -> Value {
        let value = Value::name(self.spellings.len());
        self.spellings.push((name.clone(), is_fresh));
        self.numbers.insert(name, value);
        value
    }

    pub fn spelling(&self, name: Value) -> &Name {
        &self.spellings[name.number()].0
    }

    pub fn is_fresh(&self, name: Value) -> bool {
        self.spellings[name.number()].1
    }

    /// A name that is new in a run that has made `made` so far. It depends on nothing else, so that a rule
    /// which fails after making one leaves no trace.
    pub fn fresh(&mut self, spell: impl Fn(u64) -> String, made: &mut u64) -> Value {
        loop {
            *made += 1;
            let name = Name::from(spell(*made));
            match self.numbers.get(&name) {
                None => return self.add(name, true),
                Some(known) if self.spellings[known.number()].1 => return *known,
                Some(_) => {}
            }
        }
    }

    /// A name like `hint` that nothing has yet. `tried` spares later calls the numbers that are taken.
    pub(super) fn unused(&mut self, hint: &str, tried: &mut u64) -> Value {
        let mut name = Name::from(format!("{hint}'"));
        while self.numbers.contains_key(&name) {
            *tried += 1;
            name = format!("{hint}{tried}'").into();
        }
        self.add(name, false)
    }

    /// `x'`, then `x1'`, `x2'`, and so on. None is spelt like a fresh name.
    pub(super) fn variant(&mut self, name: Value, attempt: usize) -> Value {
        let stem = self.spelling(name).trim_end_matches('\'');
        let number = if attempt == 0 { String::new() } else { attempt.to_string() };
        self.intern(
            &format!(
                "{}{number}'",
                if attempt == 0 { stem } else { stem.trim_end_matches(char::is_numeric) }
            )
            .into(),
        )
    }

    #[inline]
    pub(super) fn bytes(&self) -> usize {
        const BYTES_OF_A_NAME: usize = 128;
        self.spellings.len() * BYTES_OF_A_NAME
    }
}
