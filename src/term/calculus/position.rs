//! Subterms by position: the list of parts to enter, each numbered from 0 and left to right.

use crate::term::{Name, Node, Term};

impl Node {
    /// The names bound on the way to the part at `at`, outermost first.
    pub(crate) fn binders(&self, at: u8) -> impl Iterator<Item = &Name> {
        let names = match (self, at) {
            (Node::Lam(name, _), 0) => [Some(name), None],
            (Node::Case(case), 2) => [Some(&case.tail), Some(&case.head)],
            _ => [None, None],
        };
        names.into_iter().flatten()
    }

    /// The node with new names for its binders. `rename` gets the old ones, innermost first.
    pub(crate) fn with_binders(mut self, mut rename: impl FnMut(&Name) -> Name) -> Node {
        match &mut self {
            Node::Lam(name, _) => *name = rename(name),
            Node::Case(case) => (case.head, case.tail) = (rename(&case.head), rename(&case.tail)),
            _ => {}
        }
        self
    }
}

impl Term {
    /// The part at `at`, which must exist.
    #[inline(always)]
    pub(crate) fn part(&self, at: u8) -> &Term {
        self.node().child(at.into()).expect("a position in this term").0
    }

    /// The term with `new` as its part at `at`. It stays shared if that is the part it has.
    #[inline]
    pub(crate) fn with_part(self, at: u8, new: Term) -> Term {
        if self.part(at).address() == new.address() {
            return self;
        }
        let (mut new, mut positions) = (Some(new), 0..);
        Term::new(self.node().map(|old, _| {
            let is_here = positions.next() == Some(at);
            new.take_if(|_| is_here).unwrap_or_else(|| old.clone())
        }))
    }

    pub(crate) fn subterm(&self, position: &[u8]) -> Option<&Term> {
        position.iter().try_fold(self, |term, at| Some(term.node().child((*at).into())?.0))
    }

    /// Each term that `position` leads through, with the part that it enters there.
    fn ancestors<'a>(&'a self, position: &'a [u8]) -> impl Iterator<Item = (&'a Term, u8)> {
        position.iter().scan(self, |term, &at| Some((std::mem::replace(term, term.part(at)), at)))
    }

    pub(crate) fn with_subterm(&self, position: &[u8], new: Term) -> Term {
        let ancestors: Vec<_> = self.ancestors(position).collect();
        ancestors.into_iter().rev().fold(new, |part, (parent, at)| parent.clone().with_part(at, part))
    }

    /// The subterm, with the variables that are bound above it made free under their binders' names.
    pub(crate) fn subterm_alone(&self, position: &[u8]) -> Term {
        let scope = self.ancestors(position).flat_map(|(parent, at)| parent.node().binders(at));
        self.subterm(position).expect("a position in this term").in_scope(&scope.cloned().collect::<Vec<_>>())
    }

    /// The term with its loose indices named from `scope`, which lists binders from the outermost.
    pub(crate) fn in_scope(&self, scope: &[Name]) -> Term {
        match self.loose() {
            0 => self.clone(),
            _ => self.name_loose(|index| scope[scope.len() - index as usize].clone()),
        }
    }

    /// How many nodes come before the subterm in prefix order.
    pub(crate) fn prefix_index(&self, position: &[u8]) -> usize {
        let before = |(parent, at): (&Term, u8)| 1 + (0..at).map(|at| parent.part(at).size()).sum::<u64>();
        self.ancestors(position).map(before).sum::<u64>() as usize
    }

    /// The subterms that pass `wanted`, and whose ancestors do, with their positions, in prefix order.
    /// `select` gets each one and the number of binders above it.
    pub(crate) fn search<T, W, S>(&self, wanted: W, mut select: S) -> impl Iterator<Item = T> + use<T, W, S>
    where
        W: Fn(&Term) -> bool,
        S: FnMut(&Term, &[u8], u32) -> Option<T>,
    {
        let mut pending = vec![(self.clone(), 0, None, 0)];
        let mut position = Vec::new();
        std::iter::from_fn(move || {
            loop {
                let (term, above, at, binders) = pending.pop()?;
                position.truncate(above);
                position.extend(at);
                for at in (0..3).rev() {
                    if let Some((part, more)) = term.node().child(at).filter(|(part, _)| wanted(part)) {
                        pending.push((part.clone(), position.len(), Some(at as u8), binders + more));
                    }
                }
                if let Some(found) = select(&term, &position, binders) {
                    return Some(found);
                }
            }
        })
    }
}
