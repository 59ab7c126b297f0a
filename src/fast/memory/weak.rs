//! Rust values attached to heap objects, which follow them as they move and go when they die.

use super::region::Span;
use crate::fast::word::Word;
use rustc_hash::FxHashMap;

/// Split by generation, so that a minor collection touches only the young entries.
pub(in crate::fast) struct WeakMap<T> {
    young_span: Span,
    young: FxHashMap<Word, T>,
    old: FxHashMap<Word, T>,
}

impl<T> WeakMap<T> {
    pub(super) fn new(young_span: Span) -> Self {
        WeakMap { young_span, young: FxHashMap::default(), old: FxHashMap::default() }
    }

    pub fn get(&self, object: Word) -> Option<&T> {
        if self.young_span.holds(object) { &self.young } else { &self.old }.get(&object)
    }

    pub fn insert(&mut self, object: Word, value: T) {
        if self.young_span.holds(object) { &mut self.young } else { &mut self.old }.insert(object, value);
    }

    pub(super) fn bytes(&self) -> usize {
        (self.young.capacity() + self.old.capacity()) * size_of::<(Word, T)>()
    }

    /// `moved` gives an object's new address if it lives. `promoted` sees each value that becomes old.
    pub(super) fn sweep(
        &mut self,
        major: bool,
        moved: impl Fn(Word) -> Option<Word>,
        mut promoted: impl FnMut(&T),
    ) {
        let old = if major { std::mem::take(&mut self.old) } else { FxHashMap::default() };
        for (before, value) in std::mem::take(&mut self.young).into_iter().chain(old) {
            if let Some(after) = moved(before) {
                if !self.young_span.holds(after) {
                    promoted(&value);
                }
                self.insert(after, value);
            }
        }
    }
}
