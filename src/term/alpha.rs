//! α-equivalence.

use super::{Cell, Node, SMALL, Term};
use rustc_hash::FxHashSet;
use std::hash::{Hash, Hasher};

/// Equal up to the names of binders. A defined name equals only itself, not its body.
impl PartialEq for Term {
    fn eq(&self, other: &Term) -> bool {
        self.matches(other, Node::same_constructor)
    }
}

impl Term {
    /// Whether the terms are α-equal, and their binders have the same names too.
    pub(crate) fn is_identical(&self, other: &Term) -> bool {
        self.matches(other, |a, b| Cell::of(a) == Cell::of(b))
    }

    #[inline]
    fn matches(&self, other: &Term, is_same: impl Fn(&Node, &Node) -> bool) -> bool {
        let mut next = Some((self, other));
        let mut later = Vec::new();
        // Without this, two copies of a heavily shared term would take exponential time.
        let mut compared = FxHashSet::default();
        while let Some((a, b)) = next.take().or_else(|| later.pop()) {
            if a.address() == b.address() {
                continue;
            }
            if a.0.hash != b.0.hash || !is_same(a.node(), b.node()) {
                return false;
            }
            let may_recur = a.size() > SMALL && (a.is_shared() || b.is_shared());
            if may_recur && !compared.insert((a.address(), b.address())) {
                continue;
            }
            for ((a, _), (b, _)) in a.node().children().zip(b.node().children()) {
                later.extend(next.replace((a, b)));
            }
        }
        true
    }

    /// A hash that ignores the names of binders, and is known without a walk.
    #[inline]
    pub(crate) fn alpha_hash(&self) -> u64 {
        self.0.hash
    }
}

impl Eq for Term {}

impl Hash for Term {
    fn hash<H: Hasher>(&self, state: &mut H) {
        state.write_u64(self.alpha_hash());
    }
}
