//! A piece of data in one word, and the symbols that cells are made with.

use crate::rules::tree::{Head, Sort};
use crate::term::Name;
use rustc_hash::FxHashMap;

/// A cell of a [`super::Heap`], a symbol with no parts, a name, or a small integer.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub(crate) struct Value(pub(super) u32);

const TAG_BITS: u32 = 2;
const CELL: u32 = 0;
const ATOM: u32 = 1;
const NAME: u32 = 2;
const SMALL: u32 = 3;
/// Offsets of cells and numbers of names stay below this.
pub(super) const ADDRESS_SPACE: usize = 1 << (32 - TAG_BITS);

impl Value {
    pub const EMPTY_LIST: Value = Value::atom(Symbol::EMPTY_LIST);
    pub const HOLE: Value = Value::atom(Symbol::HOLE);

    pub const fn atom(symbol: Symbol) -> Value {
        Value(symbol.0 << TAG_BITS | ATOM)
    }

    pub fn boolean(holds: bool) -> Value {
        Value::atom(if holds { Symbol::TRUE } else { Symbol::FALSE })
    }

    /// `None` if it needs a cell.
    #[inline]
    pub fn small(integer: i64) -> Option<Value> {
        let shifted = i32::try_from(integer).ok()?.checked_mul(1 << TAG_BITS)?;
        Some(Value(shifted as u32 | SMALL))
    }

    #[inline]
    pub fn as_small(self) -> Option<i64> {
        (self.tag() == SMALL).then_some(i64::from(self.0 as i32 >> TAG_BITS))
    }

    /// For a count of things in the heap, which is always small.
    pub fn count(count: usize) -> Value {
        Value((count as u32) << TAG_BITS | SMALL)
    }

    pub(in crate::rules) fn name(number: usize) -> Value {
        Value((number as u32) << TAG_BITS | NAME)
    }

    #[inline]
    pub(super) fn cell(offset: usize) -> Value {
        Value((offset as u32) << TAG_BITS | CELL)
    }

    #[inline]
    pub fn is_cell(self) -> bool {
        self.tag() == CELL
    }

    #[inline]
    pub fn is_name(self) -> bool {
        self.tag() == NAME
    }

    /// A cell's offset, a name's number, or a count.
    #[inline]
    pub fn number(self) -> usize {
        (self.0 >> TAG_BITS) as usize
    }

    /// Of a value that is no cell.
    #[inline]
    pub fn immediate_symbol(self) -> Symbol {
        match self.tag() {
            NAME => Symbol::NAME,
            SMALL => Symbol::INTEGER,
            _ => Symbol(self.0 >> TAG_BITS),
        }
    }

    #[inline]
    fn tag(self) -> u32 {
        self.0 & ((1 << TAG_BITS) - 1)
    }
}

/// A head with its number of parts. From the top, its bits are its place in [`Symbols`], its kind and its arity.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Symbol(pub(super) u32);

const TERM: u32 = 0;
const OPERATOR: u32 = 1;
const OTHER: u32 = 2;
const LIST: u32 = 3;
/// Tuples and bindings.
const COMPOUND: u32 = 4;
const PLACE_SHIFT: u32 = 11;

/// Gives each symbol that every file has a constant, and its place at the start of the table.
macro_rules! built_in {
    ($($place:literal $name:ident: $head:expr, $kind:ident, $arity:literal;)*) => {
        impl Symbol {
            $(pub const $name: Symbol = Symbol::new($place, $kind, $arity);)*
        }
        const BUILT_IN: &[(Symbol, Head)] = &[$((Symbol::$name, $head)),*];
    };
}

built_in! {
    0 NAME: Head::Hidden("name"), OTHER, 0;
    1 INTEGER: Head::Hidden("integer"), OTHER, 0;
    2 LARGE_INTEGER: Head::Hidden("large integer"), OTHER, 1;
    3 MAP: Head::Hidden("map"), LIST, 4;
    4 BRANCH: Head::Hidden("branch"), OTHER, 4;
    5 ENTRY: Head::Hidden("entry"), OTHER, 3;
    6 CONTEXT: Head::Hidden("context"), OTHER, 3;
    7 PROOF: Head::Hidden("proof"), OTHER, 5;
    8 LAMBDA: Head::Lambda, TERM, 2;
    9 APPLICATION: Head::Application, TERM, 2;
    10 OPERATION: Head::Operation, TERM, 3;
    11 IF: Head::If, TERM, 3;
    12 CASE: Head::Case, TERM, 5;
    13 FIX: Head::Fix, TERM, 1;
    14 LET: Head::Let, TERM, 3;
    15 CONS: Head::Cons, TERM, 2;
    16 NIL: Head::Nil, TERM, 0;
    17 TRUE: Head::Boolean(true), TERM, 0;
    18 FALSE: Head::Boolean(false), TERM, 0;
    19 HOLE: Head::Hole, OTHER, 0;
    20 ADDRESS: Head::Address, OTHER, 1;
    21 BINDING: Head::Binding, COMPOUND, 2;
    22 EMPTY_LIST: Head::EmptyList, LIST, 0;
    23 PUSH: Head::Push, LIST, 2;
    24 DEFINED: Head::Hidden("definition"), OTHER, 1;
}

impl Symbol {
    const fn new(place: u32, kind: u32, arity: u32) -> Symbol {
        Symbol(place << PLACE_SHIFT | kind << 8 | arity)
    }

    #[inline]
    pub fn arity(self) -> usize {
        self.0 as usize & 0xff
    }

    #[inline]
    fn kind(self) -> u32 {
        self.0 >> 8 & 0b111
    }

    /// Whether it makes a term, which substitution enters.
    #[inline]
    pub fn is_term(self) -> bool {
        self.kind() == TERM
    }

    #[inline]
    pub fn has_sort(self, sort: Sort) -> bool {
        match sort {
            Sort::Term => self.kind() < LIST,
            Sort::List => self.kind() == LIST,
            Sort::Name => self == Symbol::NAME,
            Sort::Int => self == Symbol::INTEGER || self == Symbol::LARGE_INTEGER,
            Sort::Operator => self.kind() == OPERATOR,
            Sort::Address => self == Symbol::ADDRESS,
            Sort::Definition | Sort::Recursive => self == Symbol::DEFINED,
            Sort::Any => true,
        }
    }

    /// The parts that are the names which it binds, outermost first, and the part that they are bound in.
    #[inline]
    pub(in crate::rules) fn binders(self) -> Option<(&'static [usize], usize)> {
        match self {
            Symbol::LAMBDA => Some((&[0], 1)),
            Symbol::LET => Some((&[0], 2)),
            Symbol::CASE => Some((&[3, 2], 4)),
            _ => None,
        }
    }
}

#[derive(Clone)]
pub(crate) struct Symbols {
    heads: Vec<Head>,
    known: FxHashMap<(Head, usize), Symbol>,
}

impl Symbols {
    pub fn new() -> Symbols {
        let known = BUILT_IN.iter().map(|(symbol, head)| ((head.clone(), symbol.arity()), *symbol)).collect();
        let mut symbols = Symbols { heads: BUILT_IN.iter().map(|(_, head)| head.clone()).collect(), known };
        for operator in crate::term::Operator::ALL {
            symbols.intern(Head::Operator(operator), 0);
        }
        symbols
    }

    pub fn find(&self, head: Head, arity: usize) -> Option<Symbol> {
        self.known.get(&(head, arity)).copied()
    }

    /// The reader keeps `arity` within a byte.
    pub fn intern(&mut self, head: Head, arity: usize) -> Symbol {
        let kind = match head {
            Head::Tuple => COMPOUND,
            Head::Operator(_) => OPERATOR,
            Head::Form(_) => TERM,
            _ => OTHER,
        };
        self.intern_as(kind, head, arity)
    }

    /// Makes a constructor of de Bruijn terms count as a term. It must not have been interned yet.
    pub fn intern_nameless(&mut self, constructor: &Name) {
        self.intern_as(TERM, Head::Constructor(constructor.clone()), 1);
    }

    fn intern_as(&mut self, kind: u32, head: Head, arity: usize) -> Symbol {
        *self.known.entry((head.clone(), arity)).or_insert_with(|| {
            self.heads.push(head);
            Symbol::new(self.heads.len() as u32 - 1, kind, arity as u32)
        })
    }

    pub fn head(&self, symbol: Symbol) -> &Head {
        &self.heads[(symbol.0 >> PLACE_SHIFT) as usize]
    }
}
