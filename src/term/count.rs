//! The exact length of a term written out, counted on its graph, so that a shared part is counted once.

use super::{Built, Cell, Compressed, DagNode, Index, Term};
use crate::limits::{Budget, Limit};
use dashu_int::UBig;
use dashu_int::ops::BitTest;

/// What a length is measured in.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Unit {
    Nodes,
    /// Of binary lambda calculus, which writes only closed pure terms.
    Bits,
}

impl Unit {
    fn of(self, cell: Cell) -> Option<u64> {
        match (self, cell) {
            (Unit::Nodes, _) => Some(1),
            (Unit::Bits, Cell::Lam(_) | Cell::App) => Some(2),
            (Unit::Bits, Cell::Var(Index(index))) => Some(u64::from(index) + 1),
            (Unit::Bits, _) => None,
        }
    }
}

impl Built {
    /// `None` if the unit has no measure for some node.
    pub fn length(&self, unit: Unit, budget: &Budget) -> Result<Option<UBig>, Limit> {
        match self {
            _ if unit == Unit::Nodes && self.size() < u64::MAX => Ok(Some(self.size().into())),
            Built::Flat(flat) => {
                Ok(flat.cells().map(|cell| unit.of(cell)).sum::<Option<u64>>().map(UBig::from))
            }
            Built::Tree(term) => of_term(term, unit, budget),
            Built::Compressed(compressed) => of_compressed(compressed, unit, budget),
        }
    }
}

fn of_term(root: &Term, unit: Unit, budget: &Budget) -> Result<Option<UBig>, Limit> {
    if unit == Unit::Bits && (root.has_free_names() || root.has_primitives() || root.has_definitions()) {
        return Ok(None);
    }
    let mut held = 0;
    let length = root.fold(budget, |term, parts| {
        let own = unit.of(Cell::of(term.node())).expect("the term is closed and pure");
        let length = parts.fold(UBig::from(own), |sum, part: UBig| sum + part);
        if term.is_shared() {
            hold(&length, &mut held, budget)?;
        }
        Ok(length)
    });
    length.map(Some)
}

fn of_compressed(term: &Compressed, unit: Unit, budget: &Budget) -> Result<Option<UBig>, Limit> {
    let (mut lengths, mut held): (Vec<UBig>, _) = (Vec::new(), 0);
    for part in term.parts() {
        budget.tick()?;
        let Some(own) = unit.of(part.cell()) else { return Ok(None) };
        let length = match part {
            DagNode::Var(_) | DagNode::Free(_) => own.into(),
            DagNode::Lam(_, body) => &lengths[*body] + own,
            DagNode::Apply { times, operator, argument } => {
                times * (&lengths[*operator] + own) + &lengths[*argument]
            }
        };
        hold(&length, &mut held, budget)?;
        lengths.push(length);
    }
    Ok(lengths.pop())
}

/// Adds a number that is kept to the bytes `held`.
fn hold(number: &UBig, held: &mut u64, budget: &Budget) -> Result<(), Limit> {
    const LONG_ENOUGH_TO_TAKE_TIME: usize = 1 << 16;
    *held += (size_of::<UBig>() + number.bit_len() / 8) as u64;
    budget.afford(*held)?;
    if number.bit_len() > LONG_ENOUGH_TO_TAKE_TIME { budget.poll() } else { Ok(()) }
}
