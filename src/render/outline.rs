//! A term's nodes in prefix order, each linked to its parts and its binder.

use crate::term::{Name, Node, Term};

pub(super) struct OutlineNode<'a> {
    pub term: &'a Term,
    pub parts: Vec<usize>,
    /// The number of nodes above it.
    pub depth: usize,
    /// The number of names bound above it.
    pub scope: usize,
    pub binder: Option<Binder>,
}

/// One of the names that a node binds: 0 is an abstraction's or the head of a `case`, and 1 is the tail.
#[derive(Clone, Copy)]
pub(super) struct Binder {
    pub node: usize,
    pub name: usize,
}

impl Binder {
    /// Unique within the term.
    pub fn id(self) -> usize {
        2 * self.node + self.name
    }
}

/// Lists the nodes. Shared subterms are listed at each use, so the caller must bound the term's size.
pub(super) fn of(term: &Term) -> Vec<OutlineNode<'_>> {
    let mut entries: Vec<OutlineNode> = Vec::new();
    let mut binders: Vec<Binder> = Vec::new();
    let mut pending = vec![(term, None::<usize>, 0)];
    while let Some((term, parent, newly_bound)) = pending.pop() {
        let (at, mut depth) = (entries.len(), 0);
        if let Some(node) = parent {
            entries[node].parts.push(at);
            depth = entries[node].depth + 1;
            binders.truncate(entries[node].scope);
            binders.extend((0..newly_bound as usize).rev().map(|name| Binder { node, name }));
        }
        let binder = match term.node() {
            Node::Var(index) => index.look_up(&binders).copied(),
            _ => None,
        };
        entries.push(OutlineNode { term, parts: Vec::new(), depth, scope: binders.len(), binder });
        pending.extend(term.node().children().rev().map(|(part, bound)| (part, Some(at), bound)));
    }
    entries
}

/// The name of each abstraction, in prefix order.
pub(crate) fn binder_names(term: &Term) -> Vec<Name> {
    let name = |part: &Term, _: &[u8], _| {
        if let Node::Lam(name, _) = part.node() { Some(name.clone()) } else { None }
    };
    term.search(|_| true, name).collect()
}
