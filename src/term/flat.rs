//! A term as bytes in prefix order: about one byte a node, where a [`Term`] takes eighty.
//!
//! `fast` writes its results in this form and the printers read it, so a huge normal form is never a tree.

use super::{Case, Compressed, Definition, Index, Integer, NODE_BYTES, Name, Node, Operator, Term};
use crate::limits::{Budget, Limit};
use indexmap::IndexSet;
use rustc_hash::FxBuildHasher;

/// A constructor without its parts, which follow it left to right. Equal ones have the same names.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(crate) enum Cell<'a> {
    Var(Index),
    Free(&'a Name),
    Lam(&'a Name),
    App,
    Int(&'a Integer),
    Op(Operator),
    Bool(bool),
    If,
    Nil,
    Cons,
    Case { head: &'a Name, tail: &'a Name },
    Fix,
    Def(&'a Definition),
}

impl<'a> Cell<'a> {
    pub fn of(node: &'a Node) -> Self {
        match node {
            Node::Var(index) => Cell::Var(*index),
            Node::Free(name) => Cell::Free(name),
            Node::Lam(name, _) => Cell::Lam(name),
            Node::App(..) => Cell::App,
            Node::Int(value) => Cell::Int(value),
            Node::Op(op, ..) => Cell::Op(*op),
            Node::Bool(value) => Cell::Bool(*value),
            Node::If(..) => Cell::If,
            Node::Nil => Cell::Nil,
            Node::Cons(..) => Cell::Cons,
            Node::Case(case) => Cell::Case { head: &case.head, tail: &case.tail },
            Node::Fix(_) => Cell::Fix,
            Node::Def(definition) => Cell::Def(definition),
        }
    }

    /// How many parts follow.
    pub fn arity(self) -> usize {
        match self {
            Cell::Var(_) | Cell::Free(_) | Cell::Int(_) | Cell::Bool(_) | Cell::Nil | Cell::Def(_) => 0,
            Cell::Lam(_) | Cell::Fix => 1,
            Cell::App | Cell::Op(_) | Cell::Cons => 2,
            Cell::If | Cell::Case { .. } => 3,
        }
    }

    /// The term with this constructor, taking its parts from the end of `parts`.
    pub fn build(self, parts: &mut Vec<Term>) -> Term {
        let mut parts = parts.drain(parts.len() - self.arity()..);
        let mut part = || parts.next().expect("as many as the arity");
        Term::new(match self {
            Cell::Var(index) => Node::Var(index),
            Cell::Free(name) => Node::Free(name.clone()),
            Cell::Lam(name) => Node::Lam(name.clone(), part()),
            Cell::App => Node::App(part(), part()),
            Cell::Int(value) => Node::Int(value.clone()),
            Cell::Op(op) => Node::Op(op, part(), part()),
            Cell::Bool(value) => Node::Bool(value),
            Cell::If => Node::If(part(), part(), part()),
            Cell::Nil => Node::Nil,
            Cell::Cons => Node::Cons(part(), part()),
            Cell::Case { head, tail } => {
                let (head, tail) = (head.clone(), tail.clone());
                Node::Case(Box::new(Case { subject: part(), nil: part(), head, tail, cons: part() }))
            }
            Cell::Fix => Node::Fix(part()),
            Cell::Def(definition) => Node::Def(definition.clone()),
        })
    }
}

/// A byte's top two bits are its kind. The other six are its number, or `WIDE` if four more bytes hold it.
const VAR: u8 = 0x00;
const LAM: u8 = 0x40;
const FREE: u8 = 0x80;
const OTHER: u8 = 0xc0;
const WIDE: u8 = 0x3f;

/// The numbers of kind `OTHER`. Integers and the names of a `case` come in order from tables.
const APP: u32 = 0;
const INT: u32 = 1;
const CASE: u32 = 2;
const FIRST_PLAIN: u32 = 3;
const FIRST_OP: u32 = FIRST_PLAIN + PLAIN.len() as u32;

/// The primitives that need no table.
const PLAIN: [Cell; 6] = [Cell::Bool(false), Cell::Bool(true), Cell::If, Cell::Nil, Cell::Cons, Cell::Fix];

#[derive(Default)]
pub(crate) struct Flat {
    bytes: Vec<u8>,
    wide_cells: u64,
    names: IndexSet<Name, FxBuildHasher>,
    integers: Vec<Integer>,
    case_names: Vec<(Name, Name)>,
}

impl Flat {
    pub const MOST_BYTES_FOR_A_CELL: usize = 5;

    /// Writes the term out as a tree, or refuses at once if that could not fit.
    #[cfg(test)]
    pub fn of(term: &Term, budget: &Budget) -> Result<Flat, Limit> {
        budget.afford(term.size())?;
        let mut flat = Flat::default();
        flat.reserve(usize::try_from(term.size()).unwrap_or(usize::MAX))?;
        term.cells().for_each(|cell| flat.push(cell));
        Ok(flat)
    }

    /// The number of nodes.
    pub fn size(&self) -> u64 {
        self.bytes.len() as u64 - 4 * self.wide_cells
    }

    pub fn memory(&self) -> usize {
        self.bytes.len() + 16 * (self.integers.len() + self.case_names.len())
    }

    pub fn cells(&self) -> impl Iterator<Item = Cell<'_>> + Clone {
        let mut bytes = self.bytes.iter().copied();
        let mut integers = self.integers.iter();
        let mut case_names = self.case_names.iter();
        std::iter::from_fn(move || {
            let byte = bytes.next()?;
            let number = match byte & WIDE {
                WIDE => u32::from_le_bytes([bytes.next()?, bytes.next()?, bytes.next()?, bytes.next()?]),
                narrow => u32::from(narrow),
            };
            Some(match (byte & !WIDE, number) {
                (VAR, index) => Cell::Var(Index(index)),
                (LAM, name) => Cell::Lam(&self.names[name as usize]),
                (FREE, name) => Cell::Free(&self.names[name as usize]),
                (_, APP) => Cell::App,
                (_, INT) => Cell::Int(integers.next()?),
                (_, CASE) => case_names.next().map(|(head, tail)| Cell::Case { head, tail })?,
                (_, plain @ ..FIRST_OP) => PLAIN[(plain - FIRST_PLAIN) as usize],
                (_, op) => Cell::Op(Operator::ALL[(op - FIRST_OP) as usize]),
            })
        })
    }

    pub fn to_term(&self, budget: &Budget) -> Result<Term, Limit> {
        // Variables are about half of all nodes, and the common ones are shared.
        budget.afford(self.size().saturating_mul(NODE_BYTES as u64 / 2))?;
        let mut variables: [Option<Term>; 64] = [const { None }; 64];
        let mut open: Vec<(Cell, usize)> = Vec::new();
        let mut built = Vec::new();
        for cell in self.cells() {
            budget.tick()?;
            match cell {
                Cell::Var(Index(index @ ..64)) => {
                    built.push(variables[index as usize].get_or_insert_with(|| Term::var(index)).clone());
                }
                _ => open.push((cell, built.len() + cell.arity())),
            }
            while let Some((cell, _)) = open.pop_if(|(_, complete_at)| *complete_at == built.len()) {
                let term = cell.build(&mut built);
                built.push(term);
            }
        }
        Ok(built.pop().expect("a flat term is complete"))
    }

    /// Makes room for this many more bytes, without aborting if the system refuses.
    pub fn reserve(&mut self, bytes: usize) -> Result<(), Limit> {
        self.bytes.try_reserve(bytes).map_err(|_| Limit::OutOfMemory)
    }

    /// Appends the nodes of `piece`, which must number its names as this one does.
    pub fn append(&mut self, piece: Flat) -> Result<(), Limit> {
        self.reserve(piece.bytes.len())?;
        self.bytes.extend(piece.bytes);
        self.wide_cells += piece.wide_cells;
        self.integers.extend(piece.integers);
        self.case_names.extend(piece.case_names);
        Ok(())
    }

    pub fn push(&mut self, cell: Cell) {
        let (kind, number) = match cell {
            Cell::Var(Index(index)) => (VAR, index),
            Cell::Lam(name) => (LAM, self.number_of(name)),
            Cell::Free(name) => (FREE, self.number_of(name)),
            Cell::App => (OTHER, APP),
            Cell::Int(value) => {
                self.integers.push(value.clone());
                (OTHER, INT)
            }
            Cell::Op(op) => (OTHER, FIRST_OP + op as u32),
            Cell::Case { head, tail } => {
                self.case_names.push((head.clone(), tail.clone()));
                (OTHER, CASE)
            }
            Cell::Def(_) => unreachable!("a flat term has no defined names"),
            _ => (
                OTHER,
                FIRST_PLAIN + PLAIN.iter().position(|plain| *plain == cell).expect("a plain cell") as u32,
            ),
        };
        self.push_numbered(kind, number);
    }

    /// The number by which [`Flat::push_lam`] and [`Flat::push_free`] know a name.
    pub fn number_of(&mut self, name: &Name) -> u32 {
        self.names.insert_full(name.clone()).0 as u32
    }

    #[inline(always)]
    pub fn push_var(&mut self, index: Index) {
        self.push_numbered(VAR, index.0);
    }

    #[inline(always)]
    pub fn push_lam(&mut self, name: u32) {
        self.push_numbered(LAM, name);
    }

    #[inline(always)]
    pub fn push_free(&mut self, name: u32) {
        self.push_numbered(FREE, name);
    }

    #[inline(always)]
    pub fn push_app(&mut self) {
        self.push_numbered(OTHER, APP);
    }

    #[inline(always)]
    fn push_numbered(&mut self, kind: u8, number: u32) {
        if number < u32::from(WIDE) {
            self.bytes.push(kind | number as u8);
        } else {
            self.bytes.push(kind | WIDE);
            self.bytes.extend(number.to_le_bytes());
            self.wide_cells += 1;
        }
    }
}

/// A term in whichever form the engine built it.
pub(crate) enum Built {
    Tree(Term),
    Flat(Flat),
    Compressed(Compressed),
}

impl Built {
    pub fn size(&self) -> u64 {
        match self {
            Built::Tree(term) => term.size(),
            Built::Flat(flat) => flat.size(),
            Built::Compressed(compressed) => compressed.size(),
        }
    }

    pub fn to_term(&self, budget: &Budget) -> Result<Term, Limit> {
        match self {
            Built::Tree(term) => Ok(term.clone()),
            Built::Flat(flat) => flat.to_term(budget),
            Built::Compressed(compressed) => compressed.to_term(budget),
        }
    }

    /// Replaces defined names by their bodies. Only a tree can have any.
    pub fn unfold_definitions(self, budget: &Budget) -> Result<Built, Limit> {
        match self {
            Built::Tree(term) => term.unfold_definitions(budget).map(Built::Tree),
            other => Ok(other),
        }
    }
}
