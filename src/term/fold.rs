//! The one loop that computes a value from the leaves up, at any depth.

use super::Term;
use crate::limits::{Budget, Limit};
use rustc_hash::FxHashMap;
use std::vec::Drain;

/// Gives `combine` each node of a tree with the values of its `parts`, from left to right. A node that has an
/// `address` is combined only the first time that it is met.
pub(super) fn fold<N: Copy, T: Clone, Parts: DoubleEndedIterator<Item = N>>(
    root: N,
    budget: &Budget,
    address: impl Fn(N) -> Option<usize>,
    parts: impl Fn(N) -> Parts,
    mut combine: impl FnMut(N, Drain<T>) -> Result<T, Limit>,
) -> Result<T, Limit> {
    let mut known: FxHashMap<usize, T> = FxHashMap::default();
    // A node comes up a second time after its parts, with the position at which their values start.
    let (mut pending, mut values) = (vec![(root, None)], Vec::new());
    while let Some((node, first_part)) = pending.pop() {
        budget.tick()?;
        if first_part.is_none() {
            if let Some(value) = address(node).and_then(|address| known.get(&address)) {
                values.push(value.clone());
                continue;
            }
            let mut parts = parts(node).rev().map(|part| (part, None)).peekable();
            if parts.peek().is_some() {
                pending.push((node, Some(values.len())));
                pending.extend(parts);
                continue;
            }
        }
        let value = combine(node, values.drain(first_part.unwrap_or(values.len())..))?;
        known.extend(address(node).map(|address| (address, value.clone())));
        values.push(value);
    }
    Ok(values.pop().expect("the root has a value"))
}

impl Term {
    /// Gives `combine` each subterm with the values of its parts. A shared subterm comes once.
    pub(crate) fn fold<'a, T: Clone>(
        &'a self,
        budget: &Budget,
        combine: impl FnMut(&'a Term, Drain<T>) -> Result<T, Limit>,
    ) -> Result<T, Limit> {
        fold(self, budget, Term::shared_address, |term| term.node().parts(), combine)
    }

    pub(super) fn shared_address(&self) -> Option<usize> {
        self.is_shared().then(|| self.address())
    }
}
