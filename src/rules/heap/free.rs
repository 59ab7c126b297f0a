//! Free names. A term remembers its own, so that substitution skips the parts that it cannot change.

use super::{Heap, MEASURE, Value};
use crate::limits::{Budget, Limit};
use rustc_hash::{FxHashMap, FxHashSet};
use std::rc::Rc;

/// A larger set is not kept, or a term with many names would take quadratic space.
const LARGEST_SET: usize = 128;
const MOST_SETS: usize = 1 << 16;

const UNKNOWN: u32 = 0;
const TOO_MANY: u32 = 1;
const EMPTY: u32 = 2;
const FIRST_SET: u32 = 3;

/// Sorted sets of names, each kept once.
#[derive(Default)]
pub(super) struct NameSets {
    sets: Vec<Rc<[Value]>>,
    numbers: FxHashMap<Rc<[Value]>, u32>,
    pub bytes: usize,
}

impl NameSets {
    fn number(&mut self, names: &[Value]) -> u32 {
        match self.numbers.get(names) {
            _ if names.is_empty() => EMPTY,
            _ if names.len() > LARGEST_SET => TOO_MANY,
            Some(number) => *number,
            None => {
                let (set, number) = (Rc::<[Value]>::from(names), FIRST_SET + self.sets.len() as u32);
                self.bytes += size_of_val(names) + 4 * size_of_val(&set);
                self.sets.push(set.clone());
                self.numbers.insert(set, number);
                number
            }
        }
    }

    /// Says whether the numbers that cells hold have lost their meaning.
    pub fn clear_if_large(&mut self) -> bool {
        let is_large = self.sets.len() > MOST_SETS;
        if is_large {
            *self = NameSets::default();
        }
        is_large
    }
}

impl Heap {
    /// Whether it is a term with parts. Substitution enters no other data.
    #[inline]
    pub(super) fn is_compound_term(&self, value: Value) -> bool {
        value.is_cell() && self.symbol(value).is_term()
    }

    /// Works out the free names of the term and of all its parts.
    pub(super) fn measure(&mut self, term: Value, budget: &Budget) -> Result<(), Limit> {
        let is_unknown = |heap: &Heap, term: Value| {
            heap.is_compound_term(term) && heap.words[term.number() + MEASURE] == UNKNOWN
        };
        let (mut pending, mut names) = (Vec::from_iter(is_unknown(self, term).then_some(term)), Vec::new());
        while let Some(&term) = pending.last() {
            let unknown = self.parts(term).find(|part| is_unknown(self, *part));
            match unknown {
                Some(part) => pending.push(part),
                None => {
                    let is_exact = self.gather(term, &mut names).is_some();
                    self.words[term.number() + MEASURE] =
                        if is_exact { self.name_sets.number(&names) } else { TOO_MANY };
                    pending.pop();
                }
            }
            self.tick(budget)?;
        }
        Ok(())
    }

    /// Sets `names` to the free ones of a term whose parts have been measured.
    fn gather(&self, term: Value, names: &mut Vec<Value>) -> Option<()> {
        let (binders, body) = self.symbol(term).binders().unwrap_or((&[], usize::MAX));
        names.clear();
        for (at, part) in self.parts(term).enumerate().filter(|(at, _)| !binders.contains(at)) {
            let is_bound =
                |name: Value| at == body && binders.iter().any(|binder| self.part(term, *binder) == name);
            names.extend(self.measured(&part)?.iter().filter(|name| !is_bound(**name)));
        }
        names.sort_unstable();
        names.dedup();
        Some(())
    }

    /// The free names of a value that has been measured, unless there are too many.
    #[inline]
    pub(super) fn measured<'a>(&'a self, value: &'a Value) -> Option<&'a [Value]> {
        if !self.is_compound_term(*value) {
            return Some(if value.is_name() {
                std::slice::from_ref(value)
            } else {
                self.names_of_definition(*value)
            });
        }
        match self.words[value.number() + MEASURE] {
            UNKNOWN | TOO_MANY => None,
            EMPTY => Some(&[]),
            number => Some(&self.name_sets.sets[(number - FIRST_SET) as usize]),
        }
    }

    /// Each once, from left to right.
    pub fn free_names(&mut self, term: Value, budget: &Budget) -> Result<Vec<Value>, Limit> {
        enum Task {
            Enter(Value),
            Bind(Value),
            Unbind(Value),
        }
        let term = self.plain(term);
        self.measure(term, budget)?;
        let (mut tasks, mut in_order) = (vec![Task::Enter(term)], Vec::new());
        let (mut found, mut bound) = (FxHashSet::default(), FxHashMap::<Value, usize>::default());
        while let Some(task) = tasks.pop() {
            budget.tick()?;
            let is_new =
                |name: &Value| !found.contains(name) && bound.get(name).is_none_or(|count| *count == 0);
            match task {
                Task::Enter(term) if self.measured(&term).is_some_and(|names| !names.iter().any(is_new)) => {}
                Task::Enter(name) if name.is_name() => in_order.extend(found.insert(name).then_some(name)),
                Task::Enter(defined) if !self.is_compound_term(defined) => {
                    tasks.extend(self.names_of_definition(defined).iter().copied().map(Task::Enter))
                }
                Task::Enter(term) => {
                    let (binders, body) = self.symbol(term).binders().unwrap_or((&[], usize::MAX));
                    for (at, part) in
                        self.parts(term).enumerate().rev().filter(|(at, _)| !binders.contains(at))
                    {
                        let names = || {
                            binders.iter().filter(move |_| at == body).map(|binder| self.part(term, *binder))
                        };
                        tasks.extend(
                            names()
                                .map(Task::Unbind)
                                .chain([Task::Enter(part)])
                                .chain(names().map(Task::Bind)),
                        );
                    }
                }
                Task::Bind(name) => *bound.entry(name).or_default() += 1,
                Task::Unbind(name) => *bound.entry(name).or_default() -= 1,
            }
        }
        Ok(in_order)
    }
}
