//! Terms: immutable, shared, and nameless inside, with the source's names kept as hints.

mod alpha;
mod calculus;
mod compressed;
mod count;
mod definition;
mod difference;
mod flat;
mod fold;
mod large;
mod name;
mod node;
mod parts;
mod primitive;
#[cfg(any(test, fuzzing))]
pub(crate) mod random;
mod rewrite;
mod sharing;
mod substitute;
mod variable;
mod weak;

pub use calculus::View;
pub(crate) use compressed::{Compressed, DagNode};
pub(crate) use count::Unit;
pub(crate) use definition::Definition;
pub use difference::Difference;
pub(crate) use difference::{Lack, Place, Turn, UNKNOWN, UNSOLVABLE};
pub(crate) use flat::{Built, Cell, Flat};
pub(crate) use name::Name;
pub(crate) use node::{Case, Node};
pub(crate) use parts::DistinctPart;
pub use primitive::Operator;
pub(crate) use primitive::{Computed, Integer};
pub(crate) use rewrite::Visit;
pub(crate) use sharing::{Numbered, Sharing};
pub(crate) use variable::Index;
pub use variable::Level;
pub(crate) use weak::{Passing, Weak};

use crate::limits::Charge;
use std::sync::Arc;

/// A λ-term. Cloning is cheap, `==` is α-equivalence, and `Display` gives text that reads back.
#[derive(Clone)]
pub struct Term(Arc<Shared>);

/// Bytes that one node takes from the allocator.
pub(crate) const NODE_BYTES: usize = 80;

/// Subterms of at most this many nodes may be walked by recursion, since it also bounds their depth.
const SMALL: u64 = 128;

/// A node, with facts about its subtree that are computed once, when it is built.
struct Shared {
    node: Node,
    size: u64,
    hash: u64,
    loose: u32,
    contains: u8,
    weak: [Weak; 2],
    _charge: Charge<NODE_BYTES>,
}

const FREE: u8 = 1;
const PRIMITIVE: u8 = 2;
const DEFINITION: u8 = 4;
const ELIMINATION: u8 = 8;

impl Term {
    #[inline]
    pub(crate) fn new(node: Node) -> Term {
        let mut size = 1u64;
        let mut hash = node.own_hash();
        let mut loose = if let Node::Var(Index(index)) = node { index } else { 0 };
        let mut contains = own_contents(&node);
        for (child, binders) in node.children() {
            size = size.saturating_add(child.0.size);
            hash = (hash.rotate_left(23) ^ child.0.hash).wrapping_mul(0x9e37_79b9_7f4a_7c15);
            loose = loose.max(child.0.loose.saturating_sub(binders));
            contains |= child.0.contains;
        }
        let weak = weak::of(&node);
        Term(Arc::new(Shared { node, size, hash, loose, contains, weak, _charge: Charge::new() }))
    }

    /// The bound variable with this de Bruijn index, from 1.
    pub(crate) fn var(index: impl Into<Index>) -> Term {
        Term::new(Node::Var(index.into()))
    }

    pub(crate) fn free(name: impl Into<Name>) -> Term {
        Term::new(Node::Free(name.into()))
    }

    /// `λname. body`, where the body already calls the variable index 1.
    #[inline]
    pub(crate) fn lam(name: impl Into<Name>, body: Term) -> Term {
        Term::new(Node::Lam(name.into(), body))
    }

    #[inline]
    pub(crate) fn app(operator: Term, argument: Term) -> Term {
        Term::new(Node::App(operator, argument))
    }

    pub(crate) fn int(value: impl Into<Integer>) -> Term {
        Term::new(Node::Int(value.into()))
    }

    #[inline]
    pub(crate) fn node(&self) -> &Node {
        &self.0.node
    }

    /// The number of nodes when written out as a tree, or `u64::MAX` if there are more.
    /// A defined name counts as one.
    #[inline]
    pub fn size(&self) -> u64 {
        self.0.size
    }

    /// The highest index that points outside this term; 0 if none does.
    #[inline]
    pub(crate) fn loose(&self) -> u32 {
        self.0.loose
    }

    /// Whether a free name occurs, here or in a definition used here.
    pub(crate) fn has_free_names(&self) -> bool {
        self.0.contains & FREE != 0
    }

    /// Whether an integer, Boolean, list or `fix` occurs, here or in a definition used here.
    pub(crate) fn has_primitives(&self) -> bool {
        self.0.contains & PRIMITIVE != 0
    }

    pub(crate) fn has_definitions(&self) -> bool {
        self.0.contains & DEFINITION != 0
    }

    /// Whether no engine can do anything to this term: it has no redex, no stuck part, no primitive
    /// elimination and no folded definition. A term that fails this test may still be normal.
    #[inline]
    pub(crate) fn is_inert(&self) -> bool {
        self.0.contains & (ELIMINATION | DEFINITION) == 0
    }

    /// Identifies this node for as long as it lives, for memo tables over shared terms.
    #[inline]
    pub(crate) fn address(&self) -> usize {
        Arc::as_ptr(&self.0) as usize
    }

    /// Whether a walk could meet this node twice.
    pub(crate) fn is_shared(&self) -> bool {
        Arc::strong_count(&self.0) > 1
    }
}

#[inline]
fn own_contents(node: &Node) -> u8 {
    match node {
        Node::Var(_) | Node::Lam(..) => 0,
        Node::Free(_) => FREE,
        Node::App(operator, _) => match operator.node() {
            Node::Var(_) | Node::Free(_) | Node::App(..) => 0,
            _ => ELIMINATION,
        },
        Node::Int(_) | Node::Bool(_) | Node::Nil | Node::Cons(..) => PRIMITIVE,
        Node::Op(..) | Node::If(..) | Node::Case(_) | Node::Fix(_) => PRIMITIVE | ELIMINATION,
        Node::Def(definition) => DEFINITION | definition.contents(),
    }
}

impl Drop for Shared {
    /// Takes large terms apart in a loop, since the derived drop would recurse as deep as the term.
    #[inline]
    fn drop(&mut self) {
        if self.is_deep() {
            dismantle(std::mem::replace(&mut self.node, Node::Nil));
        }
    }
}

impl Shared {
    #[inline]
    fn is_deep(&self) -> bool {
        self.size > SMALL || self.contains & DEFINITION != 0
    }
}

fn dismantle(first: Node) {
    let mut next = Some(first);
    let mut later = Vec::new();
    while let Some(node) = next.take().or_else(|| later.pop()) {
        node.into_parts(|part| {
            if part.0.is_deep()
                && let Some(mut shared) = Arc::into_inner(part.0)
            {
                (shared.size, shared.contains) = (0, 0);
                later.extend(next.replace(std::mem::replace(&mut shared.node, Node::Nil)));
            }
        });
    }
}

impl std::fmt::Debug for Term {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        std::fmt::Display::fmt(self, f)
    }
}
