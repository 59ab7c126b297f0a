//! Finds the addresses that values lead to, so that the store can reclaim the others.

use super::{Env, Partial, Value};
use crate::limits::{Budget, Limit};
use crate::machine::parts::{Address, Store};
use rustc_hash::FxHashSet;

/// A walk over values, which passes each shared link once.
pub(crate) struct Reach<'a> {
    budget: &'a Budget,
    seen: FxHashSet<usize>,
    found: Vec<Address>,
    work: usize,
}

impl<'a> Reach<'a> {
    pub fn new(budget: &'a Budget) -> Self {
        Reach { budget, seen: FxHashSet::default(), found: Vec::new(), work: 0 }
    }

    pub fn value(&mut self, value: &Value) -> Result<(), Limit> {
        let (mut next, mut later) = (Some(value), Vec::new());
        while let Some(value) = next.take().or_else(|| later.pop()) {
            self.work += 1;
            self.budget.tick()?;
            match value {
                Value::Address(address) => self.found.push(*address),
                Value::Closure(_, env) | Value::Thunk { env, .. } => self.bindings(env, &mut later),
                Value::Built(built) if self.is_new(built.is_shared(), built.address()) => {
                    later.extend(&built.parts.values);
                    self.bindings(&built.env, &mut later);
                }
                Value::Applied(pair) if self.is_new(pair.is_shared(), pair.address()) => {
                    later.extend(&pair[..])
                }
                Value::Fix(function) => next = Some(function),
                Value::Built(_) | Value::Applied(_) => {}
            }
        }
        Ok(())
    }

    pub fn partial(&mut self, partial: &Partial) -> Result<(), Limit> {
        let mut values = Vec::from_iter(&partial.parts.values);
        self.bindings(&partial.env, &mut values);
        values.into_iter().try_for_each(|value| self.value(value))
    }

    /// Reclaims all that the walk so far does not lead to.
    pub fn collect(mut self, store: &mut Store<Value>) -> Result<(), Limit> {
        store.collect(std::mem::take(&mut self.found), self.work, |content, found| {
            self.work = 0;
            self.value(content)?;
            found.append(&mut self.found);
            Ok(self.work)
        })
    }

    fn bindings<'v>(&mut self, mut env: &'v Env, values: &mut Vec<&'v Value>) {
        while let Some(((_, value), rest)) = env.split()
            && self.is_new(env.is_shared(), env.address())
        {
            values.push(value);
            env = rest;
        }
    }

    fn is_new(&mut self, is_shared: bool, address: usize) -> bool {
        !is_shared || self.seen.insert(address)
    }
}
