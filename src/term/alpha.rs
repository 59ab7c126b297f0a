//! α-equivalence.

use super::{SMALL, Term};
use rustc_hash::FxHashSet;
use std::hash::{Hash, Hasher};

/// Equal up to the names of binders. A defined name equals only itself, not its body.
impl PartialEq for Term {
    fn eq(&self, other: &Term) -> bool {
        let mut next = Some((self, other));
        let mut later = Vec::new();
        // Without this, two copies of a heavily shared term would take exponential time.
        let mut compared = FxHashSet::default();
        while let Some((a, b)) = next.take().or_else(|| later.pop()) {
            if a.address() == b.address() {
                continue;
            }
            if a.0.hash != b.0.hash || !a.node().same_constructor(b.node()) {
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
}

impl Eq for Term {}

impl Hash for Term {
    fn hash<H: Hasher>(&self, state: &mut H) {
        state.write_u64(self.alpha_hash());
    }
}

impl Term {
    /// The same for α-equal terms, and known without a walk.
    #[inline]
    pub(crate) fn alpha_hash(&self) -> u64 {
        self.0.hash
    }
}
