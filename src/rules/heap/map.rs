//! Lists, and the maps that lists of bindings are.
//!
//! A short map is a plain list. An update makes a long one a `MAP`: a trie of its keys, whose entries carry
//! their age, so that it can still be seen as a list. A long list that is only searched gets such a trie beside it.

use super::{Heap, MEASURE, PARTS, Symbol, Value};
use crate::limits::{Budget, Limit};
use crate::rules::tree::Sort;

/// So many items are searched one by one.
const SHORT: usize = 16;
/// An empty trie, the end of a bucket, or a list that has not been made yet.
const NOTHING: Value = Value::HOLE;
/// Ages start again from the list's order before they outgrow a small integer.
const OLDEST: usize = 1 << 28;

// The parts of a `MAP`.
const TRIE: usize = 0;
const NEXT_AGE: usize = 1;
const LENGTH: usize = 2;
const AS_LIST: usize = 3;
// The parts of an `ENTRY`. Those after it have keys with the same hash.
const BINDING: usize = 0;
const AGE: usize = 1;
const SAME_HASH: usize = 2;

impl Heap {
    #[inline]
    pub fn push(&mut self, item: Value, list: Value) -> Value {
        self.make(Symbol::PUSH, [item, list])
    }

    /// The items, and then those of `rest`.
    pub fn list(&mut self, items: &[Value], rest: Value) -> Value {
        items.iter().rfold(rest, |list, item| self.push(*item, list))
    }

    /// The first item and the rest.
    #[inline]
    pub fn pop(&mut self, list: Value) -> Option<(Value, Value)> {
        self.as_cell(list, Symbol::PUSH).map(|cell| (self.part(cell, 0), self.part(cell, 1)))
    }

    pub fn items(&mut self, mut list: Value) -> impl Iterator<Item = Value> {
        std::iter::from_fn(move || {
            let item;
            (item, list) = self.pop(list)?;
            Some(item)
        })
    }

    /// A list such as `[1, 2]` as the term `Cons 1 (Cons 2 Nil)`. Any other value stays as it is.
    pub fn as_term_list(&mut self, list: Value) -> Value {
        if !self.symbol(list).has_sort(Sort::List) || self.odd_end(list).is_some() {
            return list;
        }
        let items: Vec<Value> = self.items(list).collect();
        items.into_iter().rfold(Value::atom(Symbol::NIL), |tail, head| self.make(Symbol::CONS, [head, tail]))
    }

    pub fn length(&mut self, mut list: Value) -> usize {
        let mut unmeasured = Vec::new();
        while self.symbol(list) == Symbol::PUSH && self.words[list.number() + MEASURE] == 0 {
            unmeasured.push(list);
            list = self.part(list, 1);
        }
        self.note_walk(unmeasured.len());
        let known = match self.symbol(list) {
            Symbol::PUSH => self.words[list.number() + MEASURE] as usize,
            Symbol::MAP => self.part(list, LENGTH).number(),
            Symbol::EMPTY_LIST => 0,
            // Only a true list is measured, so that `odd_end` may stop at a measure.
            _ => return unmeasured.len(),
        };
        for (cell, length) in unmeasured.iter().rev().zip(known + 1..) {
            self.words[cell.number() + MEASURE] = length as u32;
        }
        known + unmeasured.len()
    }

    /// What follows the last `:`, if that is no list, as in `Grab:Access(1)`.
    pub fn odd_end(&mut self, list: Value) -> Option<Value> {
        self.length(list);
        let mut end = list;
        while self.symbol(end) == Symbol::PUSH && self.words[end.number() + MEASURE] == 0 {
            end = self.part(end, 1);
        }
        (end != list && !self.symbol(end).has_sort(Sort::List)).then_some(end)
    }

    /// Of a binding.
    #[inline]
    pub fn key(&self, item: Value) -> Option<Value> {
        (self.symbol(item) == Symbol::BINDING).then(|| self.part(item, 0))
    }

    /// One of its keys, if it is a list that starts with a binding.
    #[inline]
    pub fn some_key(&self, list: Value) -> Option<Value> {
        let mut at = match self.symbol(list) {
            Symbol::PUSH => return self.key(self.part(list, 0)),
            Symbol::MAP => self.part(list, TRIE),
            _ => return None,
        };
        while self.symbol(at) == Symbol::BRANCH {
            at = self.parts(at).find(|branch| *branch != NOTHING)?;
        }
        self.key(self.part(at, BINDING))
    }

    #[inline]
    fn binds(&mut self, item: Value, key: Value, budget: &Budget) -> Result<bool, Limit> {
        self.key(item).map_or(Ok(false), |own| self.equal(own, key, budget))
    }

    /// The value of the newest binding for `key`.
    #[inline]
    pub fn look_up(&mut self, mut map: Value, key: Value, budget: &Budget) -> Result<Option<Value>, Limit> {
        for _ in 0..SHORT {
            if self.symbol(map) != Symbol::PUSH {
                break;
            }
            if self.binds(self.part(map, 0), key, budget)? {
                return Ok(Some(self.part(self.part(map, 0), 1)));
            }
            map = self.part(map, 1);
        }
        let trie = self.index(map, budget)?;
        Ok(self.find(trie, key, budget)?.map(|binding| self.part(binding, 1)))
    }

    /// The map with this binding first, and no other for its key.
    #[inline]
    pub fn update(&mut self, map: Value, key: Value, value: Value, budget: &Budget) -> Result<Value, Limit> {
        let (binding, mut rest) = (self.make(Symbol::BINDING, [key, value]), map);
        for _ in 0..SHORT {
            if rest == Value::EMPTY_LIST {
                return Ok(self.push(binding, map));
            }
            if self.symbol(rest) != Symbol::PUSH || self.binds(self.part(rest, 0), key, budget)? {
                break;
            }
            rest = self.part(rest, 1);
        }
        self.replace(map, binding, budget)
    }

    fn replace(&mut self, map: Value, binding: Value, budget: &Budget) -> Result<Value, Limit> {
        if self.symbol(map) == Symbol::MAP && self.part(map, NEXT_AGE).number() < OLDEST {
            return self.added(map, binding, budget);
        }
        let (mut items, odd_end) = (vec![binding], self.odd_end(map));
        for item in self.items(map).collect::<Vec<_>>() {
            self.tick(budget)?;
            items.extend((!self.binds(item, self.part(binding, 0), budget)?).then_some(item));
        }
        if items.len() > SHORT && odd_end.is_none() && items.iter().all(|item| self.key(*item).is_some()) {
            let empty = self.make(Symbol::MAP, [NOTHING, Value::count(0), Value::count(0), NOTHING]);
            let map = items.iter().try_rfold(empty, |map, binding| self.added(map, *binding, budget))?;
            // A trie has no room for a binding that a newer one hides.
            if self.length(map) == items.len() {
                return Ok(map);
            }
        }
        Ok(self.list(&items, odd_end.unwrap_or(Value::EMPTY_LIST)))
    }

    fn added(&mut self, map: Value, binding: Value, budget: &Budget) -> Result<Value, Limit> {
        let (trie, age) = (self.part(map, TRIE), self.part(map, NEXT_AGE));
        let is_new = self.find(trie, self.part(binding, 0), budget)?.is_none();
        let length = self.part(map, LENGTH).number() + usize::from(is_new);
        let trie = self.insert(trie, binding, age, 0, budget)?;
        Ok(self.make(Symbol::MAP, [trie, Value::count(age.number() + 1), Value::count(length), NOTHING]))
    }

    pub(super) fn map_as_list(&mut self, map: Value) -> Value {
        if self.part(map, AS_LIST) == NOTHING {
            let (mut pending, mut entries) = (vec![self.part(map, TRIE)], Vec::new());
            while let Some(next) = pending.pop() {
                if self.symbol(next) == Symbol::ENTRY {
                    entries.push((self.part(next, AGE), self.part(next, BINDING)));
                    pending.push(self.part(next, SAME_HASH));
                } else {
                    pending.extend(self.parts(next));
                }
            }
            entries.sort_unstable();
            let list = entries.iter().fold(Value::EMPTY_LIST, |list, (_, binding)| self.push(*binding, list));
            self.words[map.number() + PARTS + AS_LIST] = list.0;
        }
        self.part(map, AS_LIST)
    }

    /// A trie of the list's bindings. Lists that share their ends share their tries.
    fn index(&mut self, mut list: Value, budget: &Budget) -> Result<Value, Limit> {
        let mut unindexed = Vec::new();
        let mut trie = loop {
            match self.symbol(list) {
                Symbol::MAP => break self.part(list, TRIE),
                Symbol::PUSH if let Some(trie) = self.indexes.get(&list) => break *trie,
                Symbol::PUSH => unindexed.push(list),
                _ => break NOTHING,
            }
            list = self.part(list, 1);
        };
        for cell in unindexed.into_iter().rev() {
            if self.key(self.part(cell, 0)).is_some() {
                trie = self.insert(trie, self.part(cell, 0), Value::count(0), 0, budget)?;
            }
            self.indexes.insert(cell, trie);
        }
        Ok(trie)
    }

    /// A hash that equal keys share, and that a collection does not change.
    fn hash(&self, key: Value) -> u32 {
        match self.symbol(key) {
            Symbol::ADDRESS if !self.part(key, 0).is_cell() => self.hash(self.part(key, 0)),
            _ if !key.is_cell() => key.number() as u32,
            // As in `loc(3)`. A term is left out, since its bound names may differ.
            symbol if symbol.is_term() || symbol.has_sort(Sort::List) => 0,
            Symbol::LARGE_INTEGER | Symbol::CONTEXT => 0,
            _ => self
                .parts(key)
                .filter_map(Value::as_small)
                .fold(0u32, |hash, part| hash.wrapping_mul(31).wrapping_add(part as u32)),
        }
    }

    fn find(&mut self, mut trie: Value, key: Value, budget: &Budget) -> Result<Option<Value>, Limit> {
        let mut hash = self.hash(key);
        while self.symbol(trie) == Symbol::BRANCH {
            (trie, hash) = (self.part(trie, hash as usize % 4), hash / 4);
        }
        while trie != NOTHING {
            if self.binds(self.part(trie, BINDING), key, budget)? {
                return Ok(Some(self.part(trie, BINDING)));
            }
            trie = self.part(trie, SAME_HASH);
        }
        Ok(None)
    }

    /// Each level takes two bits of the hash, which bounds the recursion.
    fn insert(
        &mut self,
        trie: Value,
        binding: Value,
        age: Value,
        shift: u32,
        budget: &Budget,
    ) -> Result<Value, Limit> {
        let key = self.part(binding, 0);
        let way = |hash: u32| (hash >> shift) as usize % 4;
        if self.symbol(trie) == Symbol::BRANCH {
            let at = way(self.hash(key));
            let below = self.insert(self.part(trie, at), binding, age, shift + 2, budget)?;
            return Ok(self.with_part(trie, at, below));
        }
        let occupant = (trie != NOTHING).then(|| self.hash(self.part(self.part(trie, BINDING), 0)));
        if let Some(hash) = occupant.filter(|hash| *hash != self.hash(key)) {
            let branch =
                self.make(Symbol::BRANCH, (0..4).map(|at| if at == way(hash) { trie } else { NOTHING }));
            return self.insert(branch, binding, age, shift, budget);
        }
        let (mut bucket, mut old) = (self.make(Symbol::ENTRY, [binding, age, NOTHING]), trie);
        while old != NOTHING {
            if !self.binds(self.part(old, BINDING), key, budget)? {
                bucket = self.with_part(old, SAME_HASH, bucket);
            }
            old = self.part(old, SAME_HASH);
        }
        self.tick(budget).map(|()| bucket)
    }
}
