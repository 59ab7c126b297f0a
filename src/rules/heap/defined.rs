//! Defined names, for rules that keep them folded.
//!
//! A defined name is one `DEFINED` cell, which holds its number in the heap's table. A pattern looks through the
//! cell to the body, and a metavariable takes the cell itself, so a name unfolds only where a rule needs that.

use super::{Heap, Symbol, Value};
use crate::rules::tree::Sort;
use crate::term::{Definition, Name, Node, Term};

pub(super) struct Defined {
    pub definition: Definition,
    pub cell: Value,
    /// A name that is only a name for itself, as in `a = b; b = a`, has its own cell here.
    pub body: Value,
    /// The body with `□` for the names that lead back to it. Grammars are tested on this, so that the test ends.
    pub outline: Value,
    /// Its own name and the free names of its body, sorted. No binder may capture one of them.
    pub names: Box<[Value]>,
}

impl Heap {
    /// The cell for a definition. A new one has no body until the loader gives it one.
    pub(super) fn cell_of(&mut self, definition: &Definition) -> Value {
        let number = *self.definition_numbers.entry(definition.clone()).or_insert(self.defined.len());
        if number == self.defined.len() {
            let free = Term::new(Node::Def(definition.clone())).free_variables().into_iter().map(Name::from);
            let mut names =
                Vec::from_iter(free.chain([definition.name().clone()]).map(|name| self.names.intern(&name)));
            names.sort_unstable();
            let cell = self.make(Symbol::DEFINED, [Value::count(number)]);
            self.defined.push(Defined {
                definition: definition.clone(),
                cell,
                body: cell,
                outline: Value::HOLE,
                names: names.into(),
            });
        }
        self.defined[number].cell
    }

    #[inline]
    fn entry(&self, value: Value) -> Option<&Defined> {
        (self.symbol(value) == Symbol::DEFINED).then(|| &self.defined[self.part(value, 0).number()])
    }

    pub fn definition(&self, value: Value) -> Option<&Definition> {
        Some(&self.entry(value)?.definition)
    }

    /// What a defined name stands for, which may be another defined name.
    pub fn body(&self, value: Value) -> Option<Value> {
        Some(self.entry(value)?.body)
    }

    /// The names that count as free in a defined name. Any other value has none here.
    #[inline]
    pub(super) fn names_of_definition(&self, value: Value) -> &[Value] {
        self.entry(value).map_or(&[], |defined| &defined.names)
    }

    /// The bodies of all definitions that have been loaded.
    pub fn bodies(&self) -> impl Iterator<Item = Value> {
        self.defined.iter().map(|defined| defined.body)
    }

    /// The value, unfolded until it is no defined name.
    #[inline]
    pub fn unfolded(&self, mut value: Value) -> Value {
        while let Some(body) = self.body(value).filter(|body| *body != value) {
            value = body;
        }
        value
    }

    /// The value as a grammar sees it.
    #[inline]
    pub fn outline(&self, mut value: Value) -> Value {
        while let Some(defined) = self.entry(value) {
            value = defined.outline;
        }
        value
    }

    #[inline]
    pub fn has_sort(&self, value: Value, sort: Sort) -> bool {
        match (self.entry(value), sort) {
            (None, _) => self.symbol(value).has_sort(sort),
            (Some(_), Sort::Definition) => true,
            (Some(defined), Sort::Recursive) => defined.definition.is_recursive(),
            (Some(_), _) => self.symbol(self.unfolded(value)).has_sort(sort),
        }
    }
}
