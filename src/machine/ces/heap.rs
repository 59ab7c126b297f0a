//! The values of CES, each one word, and the heap of pairs that environments and lists are made of.
//!
//! The heap is collected by copying, between batches of steps, when only the registers point into it.

use super::buffer::Buffer;
use super::code::Code;
use crate::data::Key;
use crate::limits::{Budget, Limit};
use crate::machine::run::BATCH;
use crate::term::{Index, Integer};
use std::ops::DerefMut;

/// The number of a pair in the heap. As an environment, 0 is the empty one.
pub(super) type Cell = u32;

/// The low three bits say what kind of value it is. Above them is a small integer, or else a place in the
/// code and, in the high half, a cell.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) struct Packed(u64);

const INT: u64 = 0;
const CLOS: u64 = 1;
const FIX: u64 = 2;
const FIXC: u64 = 3;
const CONS: u64 = 4;
const NEUTRAL: u64 = 5;
const LARGE: u64 = 6;
const CONSTANT: u64 = 7;

#[derive(Clone, Copy)]
pub(super) enum View {
    Int(i64),
    /// An integer in the heap's table.
    Large(u32),
    Bool(bool),
    Nil,
    Cons(Cell),
    Clos(Code, Cell),
    /// `FixClos(c', e')`. Its cell is the environment `FixClos(c', e'):e'`, made once for all its calls.
    FixClos(Code, Cell),
    /// `FixcClos(c', e')`, whose cell is the environment `FixcClos(c', e'):e'`.
    FixcClos(Code, Cell),
    /// The instruction that was blocked, and a list of its evaluated parts and then its environment.
    Neutral(Code, Cell),
}

impl Packed {
    pub const FALSE: Packed = Packed::pack(CONSTANT, 0, 0);
    pub const TRUE: Packed = Packed::pack(CONSTANT, 1, 0);
    pub const NIL: Packed = Packed::pack(CONSTANT, 2, 0);
    /// Marks a pair that the collector has copied.
    const MOVED: Packed = Packed::pack(CONSTANT, 3, 0);

    #[inline(always)]
    const fn pack(kind: u64, code: Code, cell: Cell) -> Packed {
        Packed(kind | (code as u64) << 3 | (cell as u64) << 32)
    }

    /// An `Int` must fit in 61 bits.
    #[inline(always)]
    pub fn of(view: View) -> Packed {
        match view {
            View::Int(value) => Packed((value << 3) as u64),
            View::Large(number) => Packed::pack(LARGE, 0, number),
            View::Bool(value) => Packed::pack(CONSTANT, value.into(), 0),
            View::Nil => Packed::NIL,
            View::Cons(cell) => Packed::pack(CONS, 0, cell),
            View::Clos(code, env) => Packed::pack(CLOS, code, env),
            View::FixClos(code, env) => Packed::pack(FIX, code, env),
            View::FixcClos(code, env) => Packed::pack(FIXC, code, env),
            View::Neutral(code, parts) => Packed::pack(NEUTRAL, code, parts),
        }
    }

    #[inline(always)]
    pub fn view(self) -> View {
        let (code, cell) = self.closure();
        match self.0 & 7 {
            INT => View::Int(self.0 as i64 >> 3),
            CLOS => View::Clos(code, cell),
            FIX => View::FixClos(code, cell),
            FIXC => View::FixcClos(code, cell),
            CONS => View::Cons(cell),
            NEUTRAL => View::Neutral(code, cell),
            LARGE => View::Large(cell),
            _ if self == Packed::NIL => View::Nil,
            _ => View::Bool(self == Packed::TRUE),
        }
    }

    /// The code and environment of what is known to be a closure.
    #[inline(always)]
    pub fn closure(self) -> (Code, Cell) {
        (self.0 as u32 >> 3, (self.0 >> 32) as Cell)
    }

    #[inline(always)]
    pub fn small(value: i64) -> Option<Packed> {
        (value << 3 >> 3 == value).then_some(Packed::of(View::Int(value)))
    }

    pub fn key(self) -> Key {
        (self.0 as u32 as usize, self.closure().1 as usize)
    }

    #[inline(always)]
    pub fn as_small(self) -> Option<i64> {
        (self.0 & 7 == INT).then_some(self.0 as i64 >> 3)
    }

    #[inline(always)]
    pub fn is_function(self) -> bool {
        matches!(self.0 & 7, CLOS | FIX)
    }

    pub fn is_neutral(self) -> bool {
        self.0 & 7 == NEUTRAL
    }
}

pub(super) type Pair = [Packed; 2];

const BLANK: Pair = [Packed::NIL; 2];
/// No step makes more than three pairs.
const MOST_PER_BATCH: usize = 3 * BATCH as usize;
/// Pairs made between two collections, at the least. Both spaces then fit in a processor's cache.
const LEAST_ROOM: usize = 1 << 14;

impl<S: DerefMut<Target = [Pair]>> Buffer<S> {
    #[inline(always)]
    pub fn pair(&mut self, head: Packed, tail: Packed) -> Cell {
        self.push([head, tail]);
        (self.len - 1) as Cell
    }

    #[inline(always)]
    pub fn get(&self, cell: Cell) -> Pair {
        self.slots[cell as usize]
    }

    /// `value:env`
    #[inline(always)]
    pub fn bind(&mut self, value: Packed, env: Cell) -> Cell {
        self.pair(value, Packed::of(View::Cons(env)))
    }

    /// The recursive closure that `closure` makes of the environment that starts with that closure.
    #[inline(always)]
    pub fn tie(&mut self, closure: impl FnOnce(Cell) -> View, env: Cell) -> Packed {
        let value = Packed::of(closure(self.len as Cell));
        self.bind(value, env);
        value
    }

    #[inline(always)]
    pub fn rest(&self, env: Cell) -> Cell {
        self.get(env)[1].closure().1
    }

    /// `env(index)`
    #[inline(always)]
    pub fn look_up(&self, env: Cell, Index(index): Index) -> Packed {
        self.get((1..index).fold(env, |env, _| self.rest(env)))[0]
    }

    /// The cells of an environment.
    pub fn cells(&self, env: Cell) -> impl Iterator<Item = Cell> {
        std::iter::successors(Some(env), |&env| Some(self.rest(env))).take_while(|&env| env != 0)
    }
}

pub(super) struct Heap {
    pub pairs: Buffer<Vec<Pair>>,
    /// The other space, which the collector copies from.
    old: Vec<Pair>,
    large: Vec<Integer>,
    /// The space of the large integers made since the last collection, counted in pairs.
    large_space: usize,
    collect_at: usize,
}

impl Heap {
    pub fn new() -> Heap {
        let pairs = Buffer { slots: vec![BLANK], len: 1 };
        Heap { pairs, old: Vec::new(), large: Vec::new(), large_space: 0, collect_at: LEAST_ROOM }
    }

    pub fn integer(&self, value: Packed) -> Option<Integer> {
        match value.view() {
            View::Int(small) => Some(small.into()),
            View::Large(number) => Some(self.large[number as usize].clone()),
            _ => None,
        }
    }

    pub fn store_integer(&mut self, integer: Integer) -> Packed {
        integer.to_i64().and_then(Packed::small).unwrap_or_else(|| {
            self.large_space += space(&integer);
            self.large.push(integer);
            Packed::of(View::Large(self.large.len() as u32 - 1))
        })
    }

    pub fn bytes(&self) -> usize {
        self.pairs.bytes() + size_of_val(&self.old[..]) + size_of_val(&self.large[..])
    }

    /// Makes room for a batch of steps, by collecting if it is time to.
    pub fn prepare(&mut self, env: &mut Cell, stack: &mut [Packed], budget: &Budget) -> Result<(), Limit> {
        if self.pairs.len + self.large_space >= self.collect_at {
            self.collect(env, stack, budget)?;
        }
        self.pairs.make_room(MOST_PER_BATCH, BLANK)
    }

    /// Keeps what the registers lead to, and leaves room in proportion to the work that this took.
    fn collect(&mut self, env: &mut Cell, stack: &mut [Packed], budget: &Budget) -> Result<(), Limit> {
        let used = std::mem::replace(&mut self.pairs.len, 1);
        std::mem::swap(&mut self.pairs.slots, &mut self.old);
        budget.afford((used.saturating_sub(self.pairs.slots.len()) * size_of::<Pair>()) as u64)?;
        self.pairs.make_room(used, BLANK)?;
        let mut old_large: Vec<_> = self.large.drain(..).map(Err).collect();
        *env = self.copy(*env);
        for value in stack.iter_mut() {
            *value = self.forward(*value, &mut old_large);
        }
        let mut scanned = 1;
        while scanned < self.pairs.len {
            let [head, tail] = self.pairs.slots[scanned];
            self.pairs.slots[scanned] =
                [self.forward(head, &mut old_large), self.forward(tail, &mut old_large)];
            scanned += 1;
        }
        let work = self.pairs.len + stack.len() + self.large.iter().map(space).sum::<usize>();
        // Each space may grow to a third of the limit. Near that, collect more often instead.
        let largest = budget.limits().memory.map_or(u64::MAX, |most| most / (3 * size_of::<Pair>() as u64));
        let affordable = usize::try_from(largest).unwrap_or(usize::MAX).saturating_sub(work);
        let room = (3 * work).max(LEAST_ROOM).min(affordable).max(work / 4);
        (self.collect_at, self.large_space) = (self.pairs.len + room, 0);
        if self.collect_at < Cell::MAX as usize - MOST_PER_BATCH { Ok(()) } else { Err(Limit::OutOfMemory) }
    }

    /// `old_large` has each integer that is yet to be copied, and the new number of each that was.
    #[inline(always)]
    fn forward(&mut self, value: Packed, old_large: &mut [Result<u32, Integer>]) -> Packed {
        let cell = value.closure().1;
        let moved = match value.0 & 7 {
            INT | CONSTANT => return value,
            LARGE => {
                let old = &mut old_large[cell as usize];
                let number = std::mem::replace(old, Ok(0)).unwrap_or_else(|integer| {
                    self.large.push(integer);
                    self.large.len() as u32 - 1
                });
                *old = Ok(number);
                number
            }
            _ => self.copy(cell),
        };
        Packed(u64::from(value.0 as u32) | u64::from(moved) << 32)
    }

    #[inline(always)]
    fn copy(&mut self, cell: Cell) -> Cell {
        match self.old[cell as usize] {
            _ if cell == 0 => 0,
            [Packed::MOVED, to] => to.0 as Cell,
            [head, tail] => {
                let to = self.pairs.pair(head, tail);
                self.old[cell as usize] = [Packed::MOVED, Packed(to.into())];
                to
            }
        }
    }
}

fn space(integer: &Integer) -> usize {
    4 + integer.bytes() / size_of::<Pair>()
}
