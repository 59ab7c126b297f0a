//! The data of one run. Cells never change, and a copying collector reclaims them.
//!
//! A [`Value`] is a plain word, so backtracking has nothing to undo, and dropping nothing to recurse on.

mod context;
mod defined;
mod equal;
mod free;
mod load;
mod map;
mod names;
mod substitute;
mod unload;
mod value;

pub(crate) use load::Extensions;
pub(crate) use names::Names;
pub(crate) use value::{Symbol, Symbols, Value};

use super::tree::Head;
use crate::limits::{Budget, Limit};
use crate::term::{Definition, Integer};
use defined::Defined;
use free::NameSets;
use rustc_hash::FxHashMap;
use std::cell::Cell;
use std::sync::Arc;
use value::ADDRESS_SPACE;

/// A cell is its symbol, two words of facts that are worked out when first needed, and its parts.
const PARTS: usize = 3;
/// A term's set of free names or a list's length; 0 while unknown.
const MEASURE: usize = 1;
/// Two bits for each of the first grammars: whether it is known if the cell fits, and whether it does.
const FITS: usize = 2;
/// In place of a symbol, for a cell that has been copied. The next word is the copy.
const MOVED: u32 = u32::MAX;
/// Words that may be allocated before the first collection. So little stays in the processor's cache.
const LEAST_ROOM: usize = 1 << 15;
/// An operation that allocates or walks more words than this is charged for each of them.
const LARGE_OPERATION: usize = 1 << 10;

pub(crate) struct Heap {
    words: Vec<u32>,
    collect_at: usize,
    integers: Vec<Integer>,
    /// Bytes of digits that were made since the last collection.
    digits: usize,
    symbols: Arc<Symbols>,
    pub names: Names,
    name_sets: NameSets,
    /// For a long list of bindings, a trie of its keys.
    indexes: FxHashMap<Value, Value>,
    defined: Vec<Defined>,
    definition_numbers: FxHashMap<Definition, usize>,
    /// The cells that were walked since the last tick, and the number of words at that tick.
    walked: Cell<usize>,
    words_at_tick: Cell<usize>,
    /// Bytes that the heap's user holds.
    pub beside: usize,
}

impl Heap {
    pub fn new(symbols: Arc<Symbols>, names: Names) -> Heap {
        let (words, integers, name_sets, indexes, defined, definition_numbers, walked, words_at_tick) =
            Default::default();
        Heap {
            words,
            collect_at: LEAST_ROOM,
            integers,
            digits: 0,
            symbols,
            names,
            name_sets,
            indexes,
            defined,
            definition_numbers,
            walked,
            words_at_tick,
            beside: 0,
        }
    }

    #[inline]
    pub fn make(&mut self, symbol: Symbol, parts: impl IntoIterator<Item = Value>) -> Value {
        if symbol.arity() == 0 {
            return Value::atom(symbol);
        }
        let cell = Value::cell(self.words.len());
        self.words.extend_from_slice(&[symbol.0, 0, 0]);
        self.words.extend(parts.into_iter().map(|part| part.0));
        cell
    }

    /// A copy of the cell with another part at `at`.
    pub fn with_part(&mut self, cell: Value, at: usize, part: Value) -> Value {
        let (start, copy) = (cell.number(), self.words.len());
        self.words.extend_from_within(start..start + PARTS + self.symbol(cell).arity());
        (self.words[copy + MEASURE], self.words[copy + FITS], self.words[copy + PARTS + at]) = (0, 0, part.0);
        Value::cell(copy)
    }

    #[inline]
    pub fn symbol(&self, value: Value) -> Symbol {
        if value.is_cell() { Symbol(self.words[value.number()]) } else { value.immediate_symbol() }
    }

    pub fn head(&self, value: Value) -> &Head {
        self.symbols.head(self.symbol(value))
    }

    /// The symbol for this head, which the rules need not mention.
    pub fn symbol_for(&mut self, head: &Head, arity: usize) -> Symbol {
        let known = self.symbols.find(head.clone(), arity);
        known.unwrap_or_else(|| Arc::make_mut(&mut self.symbols).intern(head.clone(), arity))
    }

    #[inline]
    pub fn part(&self, cell: Value, at: usize) -> Value {
        Value(self.words[cell.number() + PARTS + at])
    }

    /// The parts of a cell that is known to have so many.
    #[inline]
    pub fn first_parts(
        &self,
        cell: Value,
        count: usize,
    ) -> impl DoubleEndedIterator<Item = Value> + ExactSizeIterator {
        self.words[cell.number() + PARTS..][..count].iter().map(|word| Value(*word))
    }

    pub fn parts(&self, value: Value) -> impl DoubleEndedIterator<Item = Value> + ExactSizeIterator {
        (0..self.symbol(value).arity()).map(move |at| self.part(value, at))
    }

    /// The value as a cell with this symbol, if that is what it stands for.
    #[inline]
    pub fn as_cell(&mut self, value: Value, symbol: Symbol) -> Option<Value> {
        match self.symbol(value) {
            found if found == symbol => Some(value),
            Symbol::MAP | Symbol::CONTEXT | Symbol::DEFINED => {
                Some(self.plain(self.unfolded(value))).filter(|plain| self.symbol(*plain) == symbol)
            }
            _ => None,
        }
    }

    /// The value as the rules see it: a map as a list, and a context as a term.
    pub fn plain(&mut self, value: Value) -> Value {
        match self.symbol(value) {
            Symbol::MAP => self.map_as_list(value),
            Symbol::CONTEXT => self.plug(value, Value::HOLE),
            _ => value,
        }
    }

    pub fn integer(&mut self, integer: Integer) -> Value {
        integer.to_i64().and_then(Value::small).unwrap_or_else(|| {
            self.digits += integer.bytes();
            self.integers.push(integer);
            self.make(Symbol::LARGE_INTEGER, [Value::count(self.integers.len() - 1)])
        })
    }

    pub fn as_integer(&self, value: Value) -> Option<Integer> {
        match self.symbol(value) {
            Symbol::LARGE_INTEGER => Some(self.integers[self.part(value, 0).number()].clone()),
            _ => value.as_small().map(Integer::from),
        }
    }

    /// The bits in which a grammar's verdict on this cell is kept.
    #[inline]
    pub fn verdicts(&mut self, cell: Value) -> &mut u32 {
        &mut self.words[cell.number() + FITS]
    }

    /// Accounts for the work since the last tick, and for the memory in use.
    #[inline]
    pub fn tick(&self, budget: &Budget) -> Result<(), Limit> {
        if self.words.len() > ADDRESS_SPACE / 2 {
            return Err(Limit::OutOfMemory);
        }
        budget.hold(self.bytes());
        let allocated = self.words.len().saturating_sub(self.words_at_tick.replace(self.words.len()));
        match allocated + self.walked.take() {
            ..LARGE_OPERATION => budget.tick(),
            effort => budget.work(effort as u64 / 8),
        }
    }

    /// Has the next tick account for a walk over so many cells.
    pub fn note_walk(&self, cells: usize) {
        self.walked.set(self.walked.get() + cells);
    }

    /// Checks that so many more items of a list fit the memory, before they are made.
    pub fn afford_items(&self, items: usize, budget: &Budget) -> Result<(), Limit> {
        budget.hold(self.bytes());
        budget.afford((items * (PARTS + 3) * size_of::<u32>()) as u64)
    }

    #[inline]
    fn bytes(&self) -> usize {
        size_of_val(&self.words[..])
            + size_of_val(&self.integers[..])
            + self.names.bytes()
            + self.name_sets.bytes
            + self.beside
    }

    #[inline]
    pub fn is_due(&self) -> bool {
        self.words.len() + self.digits / size_of::<u32>() >= self.collect_at
    }

    /// Keeps what `roots` shows it, and moves that. Every other value is invalid afterwards.
    pub fn collect(
        &mut self,
        budget: &Budget,
        roots: impl FnOnce(&mut dyn FnMut(&mut Value)),
    ) -> Result<(), Limit> {
        let mut words = Vec::new();
        words.try_reserve(self.words.len() + LEAST_ROOM).map_err(|_| Limit::OutOfMemory)?;
        let (mut old, old_integers) = (std::mem::take(&mut self.words), std::mem::take(&mut self.integers));
        let forgets_sets = self.name_sets.clear_if_large();
        let mut root_count = 0;
        roots(&mut |root| {
            root_count += 1;
            *root = relocate(*root, &mut old, &mut words);
        });
        for Defined { cell, body, outline, .. } in &mut self.defined {
            [cell, body, outline].into_iter().for_each(|root| *root = relocate(*root, &mut old, &mut words));
        }
        let mut scanned = 0;
        while let Some(&header) = words.get(scanned) {
            let (symbol, parts) = (Symbol(header), scanned + PARTS);
            if symbol == Symbol::LARGE_INTEGER {
                self.integers.push(old_integers[Value(words[parts]).number()].clone());
                words[parts] = Value::count(self.integers.len() - 1).0;
            } else if forgets_sets && symbol.is_term() {
                words[scanned + MEASURE] = 0;
            }
            scanned = parts + symbol.arity();
            for at in parts..scanned {
                words[at] = relocate(Value(words[at]), &mut old, &mut words).0;
            }
        }
        self.indexes.clear();
        (self.collect_at, self.digits) = (LEAST_ROOM + 3 * words.len() + 2 * root_count, 0);
        self.words = words;
        budget.hold(self.bytes() + size_of_val(&old[..]));
        budget.poll()
    }
}

#[inline]
fn relocate(value: Value, old: &mut [u32], new: &mut Vec<u32>) -> Value {
    if !value.is_cell() {
        return value;
    }
    let cell = &mut old[value.number()..];
    if cell[0] != MOVED {
        let copy = Value::cell(new.len());
        new.extend_from_slice(&cell[..PARTS + Symbol(cell[0]).arity()]);
        (cell[0], cell[1]) = (MOVED, copy.0);
    }
    Value(cell[1])
}
