//! The two ways to number a bound variable. In `λx. λy. λz. x`, `x` has index 3 and level 0.

use std::fmt;

/// A de Bruijn index: it counts binders outwards from the variable, and the nearest is 1.
/// It stays the same when the term is moved under more binders together with its own.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct Index(pub u32);

/// A de Bruijn level: it counts binders inwards from the root of the term, and the outermost is 0.
/// It stays the same however many more binders come between the variable and its own.
// The depth of a place is a level too: the one that a binder standing there would have.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Level(pub(crate) u32);

impl Index {
    /// This variable's index when `binders` more binders come between it and its own.
    #[inline]
    pub fn under(self, binders: u32) -> Index {
        Index(self.0 + binders)
    }

    /// This variable's index when `binders` of the binders between it and its own are removed.
    #[inline]
    pub fn outside(self, binders: u32) -> Index {
        Index(self.0 - binders)
    }

    /// How many binders lie between the variable and its own: its place in a list that starts with the nearest.
    #[inline]
    pub fn skipped(self) -> usize {
        self.0 as usize - 1
    }

    /// What the variable means in a scope that ends with the nearest binder, unless it points outside.
    #[inline]
    pub fn look_up<T>(self, scope: &[T]) -> Option<&T> {
        scope.iter().nth_back(self.skipped())
    }
}

impl Level {
    pub(crate) const ROOT: Level = Level(0);

    /// The depth under `binders` more binders.
    #[inline]
    pub(crate) fn under(self, binders: u32) -> Level {
        Level(self.0 + binders)
    }

    /// The index of this level's variable where it occurs at `depth`.
    #[inline]
    pub(crate) fn index_at(self, depth: Level) -> Index {
        Index(depth.0 - self.0)
    }
}

impl From<u32> for Index {
    #[inline]
    fn from(index: u32) -> Index {
        Index(index)
    }
}

impl fmt::Display for Index {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.0.fmt(f)
    }
}
