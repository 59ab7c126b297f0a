//! The values of CES as terms. A closure is the source of its code, with its environment substituted.

use super::Ces;
use super::heap::{Cell, Packed, View};
use crate::data::Key;
use crate::limits::{Budget, Limit};
use crate::machine::parts::primitive::{part, parts_needed};
use crate::machine::parts::read_back::{Template, Values, read_back};
use crate::term::{Node, Passing, Term};

pub(super) fn term(machine: &Ces, value: Packed, budget: &Budget) -> Result<Term, Limit> {
    read_back(&mut ReverseCompiler::new(machine, budget), Readable::Packed(value), budget)
}

/// The subterm that is stuck, given as a neutral value with `evaluated` parts.
pub(super) fn stuck(machine: &Ces, value: Packed, evaluated: usize, budget: &Budget) -> Result<Term, Limit> {
    read_back(&mut ReverseCompiler::new(machine, budget), Readable::Stuck(value, evaluated), budget)
}

#[derive(Clone, Copy)]
enum Readable {
    Packed(Packed),
    /// A recursive closure as its own code knows it: `fix …`, not yet unrolled.
    Itself(Packed),
    Stuck(Packed, usize),
}

struct ReverseCompiler<'a> {
    machine: &'a Ces,
    budget: &'a Budget,
    cons: Term,
}

impl<'a> ReverseCompiler<'a> {
    fn new(machine: &'a Ces, budget: &'a Budget) -> Self {
        ReverseCompiler { machine, budget, cons: Term::new(Node::Cons(Term::var(1), Term::var(2))) }
    }

    /// `term` with its first parts, and then its variables, from the list `cells`.
    fn closure(
        &self,
        term: &Term,
        evaluated: usize,
        cells: Cell,
        parts: &mut Vec<Readable>,
    ) -> Result<Template, Limit> {
        let heap = &self.machine.heap;
        let mut entries = heap.pairs.cells(cells).map(|cell| match heap.pairs.get(cell)[0] {
            value if matches!(value.view(), View::FixClos(_, own) | View::FixcClos(_, own) if own == cell) => {
                Readable::Itself(value)
            }
            value => Readable::Packed(value),
        });
        parts.extend(entries.by_ref().take(evaluated));
        Template::closure(term, evaluated, entries, parts, self.budget)
    }
}

impl Values for ReverseCompiler<'_> {
    type Value = Readable;

    fn key(&self, part: Readable) -> Option<Key> {
        match part {
            Readable::Packed(value) if matches!(value.view(), View::Int(_)) => None,
            Readable::Packed(value) => Some(value.key()),
            Readable::Itself(value) => Some((0, value.key().1)),
            Readable::Stuck(..) => None,
        }
    }

    fn open(&mut self, which: Readable, parts: &mut Vec<Readable>) -> Result<Template, Limit> {
        let Ces { program, heap, .. } = self.machine;
        let (Readable::Packed(value) | Readable::Itself(value) | Readable::Stuck(value, _)) = which;
        let (code, cell) = value.closure();
        match (which, value.view()) {
            (Readable::Stuck(_, evaluated), _) => {
                self.closure(&program.sources[code as usize], evaluated, cell, parts)
            }
            (Readable::Itself(_), _) | (_, View::FixcClos(..)) => {
                self.closure(&program.origins[&code], 0, heap.pairs.rest(cell), parts)
            }
            (_, View::FixClos(..)) => {
                self.closure(part(&part(&program.origins[&code], 0).inlined(), 0), 0, cell, parts)
            }
            (_, View::Clos(..)) => self.closure(&program.origins[&code], 0, cell, parts),
            (_, View::Neutral(..)) => {
                let source = &program.sources[code as usize];
                self.closure(source, parts_needed(source.node(), true, Passing::ByValue), cell, parts)
            }
            (_, View::Cons(cell)) => {
                parts.extend(heap.pairs.get(cell).map(Readable::Packed));
                Template::closure(&self.cons, 2, [], parts, self.budget)
            }
            (_, View::Bool(holds)) => Ok(Template::closed(Term::new(Node::Bool(holds)))),
            _ => Ok(Template::closed(Term::new(heap.integer(value).map_or(Node::Nil, Node::Int)))),
        }
    }
}
