//! Capture-avoiding substitution on terms whose variables keep their names.

use super::{Heap, Value};
use crate::limits::{Budget, Limit};
use rustc_hash::{FxHashMap, FxHashSet};

/// Shared parts are remembered only once so many have been rebuilt.
const REBUILT_BEFORE_SHARING: usize = 64;

/// Each name, with what replaces it.
type Replacements = Vec<(Value, Value)>;

enum Task {
    /// With the number of the replacements that hold there.
    Enter(Value, usize),
    Keep(Value),
    Build(Value, usize),
}

struct Substitution<'a> {
    heap: &'a mut Heap,
    budget: &'a Budget,
    scopes: Vec<Replacements>,
    tasks: Vec<Task>,
    /// The free names of the terms that have too many to remember.
    large_sets: FxHashMap<Value, FxHashSet<Value>>,
}

impl Heap {
    /// Replaces all the names at once. It enters terms and forms, and no other data.
    pub fn substitute(
        &mut self,
        term: Value,
        replacements: Replacements,
        budget: &Budget,
    ) -> Result<Value, Limit> {
        let term = self.plain(term);
        self.measure(term, budget)?;
        let (scopes, tasks) = (vec![replacements], vec![Task::Enter(term, 0)]);
        Substitution { heap: self, budget, scopes, tasks, large_sets: FxHashMap::default() }.run()
    }
}

impl Substitution<'_> {
    fn run(mut self) -> Result<Value, Limit> {
        let (mut built, mut known, mut rebuilt) = (Vec::new(), FxHashMap::default(), 0);
        while let Some(task) = self.tasks.pop() {
            match task {
                Task::Enter(term, scope) => {
                    match self.scopes[scope].iter().find(|(name, _)| self.may_have(term, *name)) {
                        None => built.push(term),
                        Some((_, replacement)) if term.is_name() => built.push(*replacement),
                        Some(_) if !self.heap.is_compound_term(term) => built.push(term),
                        Some(_) if let Some(done) = known.get(&(term, scope)) => built.push(*done),
                        Some(_) => self.descend(term, scope)?,
                    }
                }
                Task::Keep(part) => built.push(part),
                Task::Build(term, scope) => {
                    let symbol = self.heap.symbol(term);
                    let new = self.heap.make(symbol, built.drain(built.len() - symbol.arity()..));
                    rebuilt += 1;
                    known.extend((rebuilt > REBUILT_BEFORE_SHARING).then_some(((term, scope), new)));
                    built.push(new);
                    self.heap.tick(self.budget)?;
                }
            }
        }
        Ok(built[0])
    }

    fn may_have(&self, term: Value, name: Value) -> bool {
        self.heap.measured(&term).is_none_or(|names| names.binary_search(&name).is_ok())
    }

    fn has(&mut self, term: Value, name: Value) -> Result<bool, Limit> {
        self.heap.measure(term, self.budget)?;
        if self.heap.measured(&term).is_some() {
            return Ok(self.may_have(term, name));
        }
        if !self.large_sets.contains_key(&term) {
            self.large_sets.insert(term, self.heap.free_names(term, self.budget)?.into_iter().collect());
        }
        Ok(self.large_sets[&term].contains(&name))
    }

    fn descend(&mut self, term: Value, scope: usize) -> Result<(), Limit> {
        self.tasks.push(Task::Build(term, scope));
        let last = self.tasks.len() + self.heap.symbol(term).arity() - 1;
        self.tasks.extend(self.heap.parts(term).rev().map(|part| Task::Enter(part, scope)));
        let Some((binders, body_at)) = self.heap.symbol(term).binders() else { return Ok(()) };
        let body = self.heap.part(term, body_at);
        let mut names: Vec<Value> = binders.iter().map(|at| self.heap.part(term, *at)).collect();
        let reaches_body = |(name, _): &&(Value, Value)| !names.contains(name) && self.may_have(body, *name);
        let mut inner: Replacements = self.scopes[scope].iter().filter(reaches_body).copied().collect();
        for (number, at) in binders.iter().enumerate() {
            let name = names[number];
            if self.would_capture(name, &inner)? {
                names[number] = self.other_name(name, body, &inner, &names)?;
                inner.insert(0, (name, names[number]));
            }
            self.tasks[last - at] = Task::Keep(names[number]);
        }
        if inner != self.scopes[scope] {
            self.scopes.push(inner);
            self.tasks[last - body_at] = Task::Enter(body, self.scopes.len() - 1);
        }
        Ok(())
    }

    fn would_capture(&mut self, binder: Value, replacements: &Replacements) -> Result<bool, Limit> {
        for (_, replacement) in replacements {
            if self.has(*replacement, binder)? {
                return Ok(true);
            }
        }
        Ok(false)
    }

    fn other_name(
        &mut self,
        old: Value,
        body: Value,
        inner: &Replacements,
        binders: &[Value],
    ) -> Result<Value, Limit> {
        let mut attempt = 0;
        loop {
            let name = self.heap.names.variant(old, attempt);
            if !binders.contains(&name) && !self.would_capture(name, inner)? && !self.has(body, name)? {
                return Ok(name);
            }
            self.heap.tick(self.budget)?;
            attempt += 1;
        }
    }
}
