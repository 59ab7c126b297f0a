//! Compares two values a constructor at a time, without building either normal form.

use super::machine::{Halt, Head, Machine, Trail};
use super::quote::deeper;
use crate::limits::Limit;
use crate::stop::Stop;
use crate::term::{Difference, Level, Place, Turn};
use std::collections::VecDeque;

/// Finds the leftmost difference between the machine's two terms, in little memory. It never gets past an endless part.
pub(super) fn depth_first(machine: &mut Machine, eta: bool) -> Result<Option<Difference>, Stop> {
    let mut walk = Walk { level: Level::ROOT, place: Place::root(), pending: Vec::new() };
    // Two words of the stack stand for each pair.
    machine.outside_for_a_word = size_of::<(Level, u64, Way)>() / 2;
    let evaluate =
        |machine: &mut Machine, work: Work| work(machine).and_then(|halt| machine.head_after(halt));
    loop {
        let is_same = machine.match_spines(&mut walk)?;
        match if is_same { Verdict::Same } else { compare_heads(machine, eta, walk.level, evaluate)? } {
            Verdict::Same => {}
            Verdict::Different => return Ok(Some(difference(machine, walk.place))),
            Verdict::AsTheirParts(head) => {
                for (way, binders) in ways(head).rev() {
                    walk.pending.push((deeper(walk.level, binders)?, walk.place.depth(), way));
                }
            }
        }
        let Some((level, depth, way)) = walk.pending.pop() else { return Ok(None) };
        walk.level = level;
        walk.place.go_back_to(depth);
        way.follow(&mut walk.place);
    }
}

struct Walk {
    level: Level,
    place: Place<Way>,
    /// For each pair of values on the stack: its level, the depth of its parent, and the way from there.
    pending: Vec<(Level, u64, Way)>,
}

impl Trail for Walk {
    #[inline(always)]
    fn under(&mut self, arity: u32, binders: u32) -> Result<Level, Stop> {
        Way { head: Head::Function { arity, binders }, part: 0 }.follow(&mut self.place);
        let inside = deeper(self.level, arity)?;
        Ok(std::mem::replace(&mut self.level, inside))
    }

    #[inline(always)]
    fn enter_operators(&mut self) {
        self.pending.push((self.level, self.place.depth(), Way { head: Head::Apply, part: 1 }));
        self.place.turn(|| Way { head: Head::Apply, part: 0 });
    }

    #[inline(always)]
    fn enter_arguments(&mut self) {
        self.place.turn(|| Way { head: Head::Apply, part: 1 });
    }
}

/// Skips any pair that takes more than `fuel` collections, so it can find a difference but never equality.
pub(super) fn breadth_first(machine: &mut Machine, eta: bool, fuel: u32) -> Result<Option<Difference>, Stop> {
    let mut pending = VecDeque::from([(0, Level::ROOT, Place::root())]);
    let mut failures_left = 8;
    for _ in 0..fuel.saturating_mul(256).min(1 << 14) {
        let Some((position, level, place)) = pending.pop_front().filter(|_| failures_left > 0) else { break };
        machine.budget.poll()?;
        machine.copy(position)?;
        machine.copy(position + 1)?;
        let evaluate = |machine: &mut Machine, work: Work| match machine.attempt(fuel, work) {
            Some(Halt::Value) => Ok(machine.head()),
            _ => Err(Limit::Cancelled.into()),
        };
        match compare_heads(machine, eta, level, evaluate) {
            Err(_) => failures_left -= 1,
            Ok(Verdict::Same) => {}
            Ok(Verdict::Different) => return Ok(Some(difference(machine, place))),
            Ok(Verdict::AsTheirParts(head)) => {
                for (index, (way, binders)) in ways(head).enumerate() {
                    let mut place = place.clone();
                    way.follow(&mut place);
                    pending.push_back((machine.height() - 2 * (index + 1), level.under(binders), place));
                }
            }
        }
    }
    Ok(None)
}

enum Verdict {
    /// The values are equal, and have been popped.
    Same,
    /// The values differ, and are still on the stack, evaluated.
    Different,
    /// The heads agree. The pairs of their parts have replaced them on the stack, with the first pair on top.
    AsTheirParts(Head),
}

type Work<'w> = &'w dyn Fn(&mut Machine) -> Result<Halt, Stop>;

/// Compares the top two values, of which the left term's is the lower.
#[inline(always)]
fn compare_heads(
    machine: &mut Machine,
    eta: bool,
    level: Level,
    evaluate: impl Fn(&mut Machine, Work) -> Result<Head, Stop>,
) -> Result<Verdict, Stop> {
    let same = |machine: &mut Machine| {
        machine.discard();
        machine.discard();
        Ok(Verdict::Same)
    };
    if machine.top_two_are_one() {
        return same(machine);
    }
    let both = |machine: &mut Machine, work: Work| {
        machine.shuffle([1, 0]);
        let left = evaluate(machine, work)?;
        machine.shuffle([1, 0]);
        Ok::<_, Stop>((left, evaluate(machine, work)?))
    };
    let is_function = |head| matches!(head, Head::Function { .. });
    let is_data = |head| matches!(head, Head::Int | Head::Bool(_) | Head::Nil | Head::Cons);
    let (arity, binders) = match both(machine, &|machine| machine.call(0))? {
        (Head::Function { arity, binders }, Head::Function { arity: other, .. }) => {
            (arity.min(other), binders)
        }
        (left, right)
            if eta && (is_function(left) && is_data(right) || is_data(left) && is_function(right)) =>
        {
            // Only a function that is stuck under its binders, as `λx. Nil x` is, can η-reduce to data.
            machine.copy(machine.height() - 1 - usize::from(is_function(left)))?;
            let mut level = level;
            while let Head::Function { arity, binders } = machine.head() {
                evaluate(machine, &|machine| machine.go_under(arity, binders, level))?;
                level = deeper(level, arity)?;
            }
            machine.discard();
            return Ok(Verdict::Different);
        }
        (Head::Function { binders, .. }, _) | (_, Head::Function { binders, .. }) if eta => (1, binders),
        (left @ Head::Fix, Head::Apply) | (left @ Head::Apply, Head::Fix) if eta => {
            // By η, a blocked `fix g` is `fix (λf. g f)`, which unfolds. So it equals `g (fix g)`.
            let swap =
                |machine: &mut Machine| machine.shuffle(if left == Head::Fix { [1, 0] } else { [0, 1] });
            swap(machine);
            machine.copy(machine.height() - 1)?;
            machine.open(level)?;
            machine.call(1)?;
            swap(machine);
            return open_both(machine, Head::Apply, level);
        }
        (Head::Variable { level: left, .. }, Head::Variable { level: right, .. }) if left == right => {
            return same(machine);
        }
        (Head::Int, Head::Int) => {
            let right = machine.integer();
            machine.shuffle([1, 0]);
            let is_same = machine.integer() == right;
            machine.shuffle([1, 0]);
            return if is_same { same(machine) } else { Ok(Verdict::Different) };
        }
        (left @ Head::Case { .. }, Head::Case { .. }) => return open_both(machine, left, level),
        (left, right) if left == right => return open_both(machine, left, level),
        _ => return Ok(Verdict::Different),
    };
    both(machine, &|machine| machine.go_under(arity, binders, level))?;
    Ok(Verdict::AsTheirParts(Head::Function { arity, binders }))
}

#[inline(always)]
fn open_both(machine: &mut Machine, head: Head, level: Level) -> Result<Verdict, Stop> {
    machine.open(level)?;
    match head.parts().len() {
        0 => machine.discard(),
        1 => {
            machine.shuffle([1, 0]);
            machine.open(level)?;
            machine.shuffle([1, 0]);
        }
        2 => {
            machine.shuffle([1, 2, 0]);
            machine.open(level)?;
            machine.shuffle([2, 0, 3, 1]);
        }
        _ => {
            machine.shuffle([1, 2, 3, 0]);
            machine.open(level)?;
            machine.shuffle([3, 0, 4, 1, 5, 2]);
        }
    }
    Ok(Verdict::AsTheirParts(head))
}

/// The step from a constructor down to one of its parts.
#[derive(Clone, Copy)]
struct Way {
    head: Head,
    part: u8,
}

/// The way to each part of a head, with the number of binders that it passes.
#[inline(always)]
fn ways(head: Head) -> impl DoubleEndedIterator<Item = (Way, u32)> {
    let body = if let Head::Function { arity, .. } = head { Some((0, arity)) } else { None };
    let parts = head.parts().iter().copied().enumerate().chain(body);
    parts.map(move |(part, binders)| (Way { head, part: part as u8 }, binders))
}

impl Way {
    /// Extends `place` by this way. The way into a function passes several abstractions, and adds a turn for each.
    #[inline(always)]
    fn follow(self, place: &mut Place<Way>) {
        let Head::Function { arity, binders } = self.head else { return place.turn(|| self) };
        for binders in binders..binders + arity {
            place.turn(|| Way { head: Head::Function { arity: 1, binders }, part: 0 });
        }
    }
}

fn difference(machine: &mut Machine, place: Place<Way>) -> Difference {
    let place = place.map(|Way { head, part }| Turn::of(machine.cell_of(head), part.into()));
    let right = machine.sketch_head();
    Difference { place, left: machine.sketch_head(), right, lack: None }
}
