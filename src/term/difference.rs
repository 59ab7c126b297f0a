//! Where two terms first differ.

use super::{Cell, Name, Term};

/// Only this many outermost turns of a path are kept, since it may be millions long.
const TURNS_KEPT: u64 = 32;

/// The names of the marks `⊥` and `?` in a Böhm tree. No source can spell them, so no variable passes for a mark.
pub(crate) const UNSOLVABLE: &str = "`⊥|";
pub(crate) const UNKNOWN: &str = "`?|";

/// The first place where two terms differ, as [`Term::difference`] finds it.
#[derive(Clone, Debug)]
pub struct Difference {
    pub(crate) place: Place,
    pub(crate) left: Term,
    pub(crate) right: Term,
    pub(crate) lack: Option<Lack>,
}

/// Says that one of two terms provably never reaches a form that the other has.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Lack {
    /// 0 for the first term, and 1 for the second.
    pub side: usize,
    pub form: &'static str,
}

impl Difference {
    /// What the first term has there. Variables that are bound further out appear free, and `…` stands for
    /// parts that were not computed.
    pub fn left(&self) -> &Term {
        &self.left
    }

    /// What the second term has there. Variables that are bound further out appear free, and `…` stands for parts that
    /// were not computed.
    pub fn right(&self) -> &Term {
        &self.right
    }

    /// How many nodes lie above the place, or `u64::MAX` if there are more.
    pub fn depth(&self) -> u64 {
        self.place.depth
    }

    /// The parts to enter from the root, each numbered from 0 and left to right. Of a long way only the start
    /// is kept, so this may be shorter than [`depth`](Self::depth).
    pub fn position(&self) -> Vec<u8> {
        self.place.turns.iter().map(|Turn(_, part)| *part as u8).collect()
    }

    /// What the terms have in common along that way, with `□` at its end and `…` for all that is off it.
    pub fn context(&self) -> Term {
        self.place.context()
    }
}

/// The way from the root to a subterm.
#[derive(Clone, Debug)]
pub(crate) struct Place<T = Turn> {
    turns: Vec<T>,
    depth: u64,
}

/// A constructor with holes for its parts, and the part that the way goes into.
#[derive(Clone, Debug)]
pub(crate) struct Turn(Term, usize);

impl Turn {
    pub fn of(cell: Cell, part: usize) -> Turn {
        Turn(cell.build(&mut vec![Term::hole(); cell.arity()]), part)
    }
}

impl<T> Place<T> {
    pub fn root() -> Self {
        Place { turns: Vec::new(), depth: 0 }
    }

    pub fn map<U>(self, convert: impl FnMut(T) -> U) -> Place<U> {
        Place { turns: self.turns.into_iter().map(convert).collect(), depth: self.depth }
    }

    #[inline]
    pub fn depth(&self) -> u64 {
        self.depth
    }

    /// Whether [`Place::context`] shows all of the way.
    pub fn is_whole(&self) -> bool {
        self.depth <= TURNS_KEPT
    }

    #[inline]
    pub fn turn(&mut self, turn: impl FnOnce() -> T) {
        self.depth = self.depth.saturating_add(1);
        if self.is_whole() {
            self.turns.push(turn());
        }
    }

    pub fn turn_often(&mut self, times: u64, turn: impl Fn() -> T) {
        let kept = times.min(TURNS_KEPT);
        (0..kept).for_each(|_| self.turn(&turn));
        self.depth = self.depth.saturating_add(times - kept);
    }

    #[inline]
    pub fn go_back_to(&mut self, depth: u64) {
        self.depth = depth;
        self.turns.truncate(depth.min(TURNS_KEPT) as usize);
    }
}

impl Place {
    /// The term around the place, with `□` in it and `…` for all that is off the way.
    pub fn context(&self) -> Term {
        let fill = |inner, Turn(outer, part): &Turn| outer.clone().with_part(*part as u8, inner);
        self.turns.iter().rev().fold(Term::free("□"), fill)
    }
}

impl Term {
    /// Stands in a message for a part that is left out.
    pub(crate) fn hole() -> Term {
        Term::free("…")
    }

    /// The leftmost, outermost place where the terms are not α-equal.
    pub(crate) fn alpha_difference(&self, other: &Term) -> Option<Difference> {
        let (mut left, mut right) = (self, other);
        let mut place = Place::root();
        let mut scope: Vec<Name> = Vec::new();
        while left.node().same_constructor(right.node()) {
            let mut parts = left.node().parts().zip(right.node().parts()).enumerate();
            let (part, (inner_left, inner_right)) = parts.find(|(_, (a, b))| a != b)?;
            place.turn(|| Turn::of(Cell::of(left.node()), part));
            scope.extend(left.node().binders(part as u8).cloned());
            (left, right) = (inner_left, inner_right);
        }
        // Both sides take the left term's names, which are those of the context.
        Some(Difference { place, left: left.in_scope(&scope), right: right.in_scope(&scope), lack: None })
    }
}
