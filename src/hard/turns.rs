//! The turns that other methods get beside a run of `fast`.
//!
//! The turns are a fixed series, and the first that finds an answer gives it. How many of them come before `fast`
//! ends depends on the tier, but the rest are taken afterwards, so the answer does not.

use crate::fast::WORK_OF_A_COLLECTION;
use crate::limits::{Budget, Limit};
use crate::stop::Stop;
use std::cell::{Cell, RefCell};

pub(super) const LARGEST_SHARE: u32 = 200;
/// The size of each turn, in multiples of the first.
pub(super) const SHARES: [u32; 5] = [1, 4, 16, 64, LARGEST_SHARE];
/// The work of `fast` before the first turn. The turn with share `s` is due after `2s − 1` times as much.
const WORK_BEFORE_FIRST: u64 = 64 * WORK_OF_A_COLLECTION;

pub(super) struct Turns<'a, T> {
    /// Takes a turn with the given share.
    methods: &'a dyn Fn(u32) -> Option<T>,
    budget: &'a Budget,
    work_at_start: u64,
    taken: Cell<usize>,
    found: RefCell<Option<T>>,
}

impl<'a, T> Turns<'a, T> {
    pub fn new(methods: &'a dyn Fn(u32) -> Option<T>, budget: &'a Budget) -> Self {
        Turns { methods, budget, work_at_start: budget.work_done(), taken: Cell::new(0), found: None.into() }
    }

    /// Takes the next turn if it is due, and tells `fast` to stop once there is an answer.
    pub fn watch(&self) -> Option<Stop> {
        let share = *SHARES.get(self.taken.get())?;
        if self.budget.work_done() - self.work_at_start < WORK_BEFORE_FIRST * u64::from(2 * share - 1) {
            return None;
        }
        self.taken.update(|taken| taken + 1);
        self.found.replace(Some((self.methods)(share)?));
        Some(Limit::Cancelled.into())
    }

    pub fn has_found(&self, is_wanted: impl FnOnce(&T) -> bool) -> bool {
        self.found.borrow().as_ref().is_some_and(is_wanted)
    }

    /// The first answer of the whole series, after `fast` has ended.
    pub fn finish(self) -> Option<T> {
        let left = match self.budget.poll() {
            Err(Limit::Cancelled) => 0,
            // A run that is bounded by work always ends at the same turn, and is meant to be short.
            Err(Limit::Work) => 1,
            _ => SHARES.len(),
        };
        let mut shares = SHARES.into_iter().skip(self.taken.get()).take(left);
        self.found.into_inner().or_else(|| shares.find_map(self.methods))
    }
}
