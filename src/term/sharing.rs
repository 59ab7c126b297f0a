//! Builds terms so that equal parts are one node. Generated programs repeat themselves: the 19 million nodes of
//! a C compiler are half a million different ones.

use super::{NODE_BYTES, Name, Term};
use rustc_hash::FxHashMap;
use std::collections::hash_map::Entry;

/// A hash-consing table. It tells parts apart by their addresses, which stay valid because it keeps all that it builds.
#[derive(Default)]
pub(crate) struct Sharing {
    built: Vec<Term>,
    variables: FxHashMap<u32, Numbered>,
    abstractions: FxHashMap<(usize, usize), Numbered>,
    applications: FxHashMap<(usize, usize), Numbered>,
}

/// The index of a term in the table. Counting references, as a [`Term`] does, would double the time to parse.
#[derive(Clone, Copy)]
pub(crate) struct Numbered(usize);

/// A reference to a part: a [`Term`], or its [`Numbered`] index.
pub(crate) trait Handle {
    fn of(part: Numbered, built: &[Term]) -> Self;
    fn term<'a>(&'a self, built: &'a [Term]) -> &'a Term;
}

impl Handle for Numbered {
    fn of(part: Numbered, _: &[Term]) -> Numbered {
        part
    }

    fn term<'a>(&'a self, built: &'a [Term]) -> &'a Term {
        &built[self.0]
    }
}

impl Handle for Term {
    fn of(part: Numbered, built: &[Term]) -> Term {
        built[part.0].clone()
    }

    fn term<'a>(&'a self, _: &'a [Term]) -> &'a Term {
        self
    }
}

impl Sharing {
    #[inline]
    pub fn var<H: Handle>(&mut self, index: u32) -> H {
        find(self.variables.entry(index), &mut self.built, |_| Term::var(index))
    }

    /// Builds an abstraction, or reuses the one with this body and `label`, which keeps the name that it has.
    #[inline]
    pub fn lam<H: Handle>(&mut self, label: usize, name: &Name, body: H) -> H {
        let entry = self.abstractions.entry((label, body.term(&self.built).address()));
        find(entry, &mut self.built, |built| Term::lam(name, body.term(built).clone()))
    }

    #[inline]
    pub fn app<H: Handle>(&mut self, operator: H, argument: H) -> H {
        let key = (operator.term(&self.built).address(), argument.term(&self.built).address());
        let build = |built: &[Term]| Term::app(operator.term(built).clone(), argument.term(built).clone());
        find(self.applications.entry(key), &mut self.built, build)
    }

    pub fn term(&self, part: Numbered) -> Term {
        Term::of(part, &self.built)
    }

    /// About the bytes of the nodes and of the table.
    #[inline]
    pub fn memory(&self) -> usize {
        self.built.len() * (NODE_BYTES + 56)
    }
}

#[inline]
fn find<K, H: Handle>(
    entry: Entry<K, Numbered>,
    built: &mut Vec<Term>,
    build: impl FnOnce(&[Term]) -> Term,
) -> H {
    let part = *entry.or_insert_with(|| {
        built.push(build(built));
        Numbered(built.len() - 1)
    });
    H::of(part, built)
}
