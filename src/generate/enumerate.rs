//! Every closed term, by size. Terms are counted, and then built from their numbers, so none is kept.

use super::{Construct, Vocabulary};
use crate::term::Term;
use rustc_hash::FxHashMap;
use std::rc::Rc;

/// Gives each term with its size, in which a variable or any construct counts as one. It has no end. Recursion
/// is bounded by the size, which grows as the logarithm of the number of terms taken.
pub(crate) struct Enumeration {
    /// Each construct with its [`Construct::binders`].
    constructs: Rc<[(Construct, Vec<usize>)]>,
    /// A cache of how many terms there are, by size and by the number of names in scope.
    counts: FxHashMap<(usize, usize), u64>,
    size: usize,
    taken: u64,
}

impl Enumeration {
    pub fn new(vocabulary: &Vocabulary) -> Enumeration {
        let constructs =
            vocabulary.constructs().into_iter().map(|construct| (construct.clone(), construct.binders()));
        Enumeration { constructs: constructs.collect(), counts: FxHashMap::default(), size: 1, taken: 0 }
    }

    /// The size up to which every term has been given.
    pub fn size_completed(&mut self) -> usize {
        self.size - usize::from(self.taken < self.count(self.size, 0))
    }

    fn count(&mut self, size: usize, scope: usize) -> u64 {
        if let Some(known) = self.counts.get(&(size, scope)) {
            return *known;
        }
        let mut count = if size == 1 { scope as u64 } else { 0 };
        for (_, binders) in self.constructs.clone().iter() {
            count = count.saturating_add(self.count_parts(binders, size - 1, scope));
        }
        self.counts.insert((size, scope), count);
        count
    }

    /// How many ways there are to fill these parts with terms whose sizes add up to `size`.
    fn count_parts(&mut self, binders: &[usize], size: usize, scope: usize) -> u64 {
        let Some((bound, rest)) = binders.split_first() else { return u64::from(size == 0) };
        let with_first = |first| {
            self.count(first, scope + bound).saturating_mul(self.count_parts(rest, size - first, scope))
        };
        (1..=size.saturating_sub(rest.len())).map(with_first).fold(0, u64::saturating_add)
    }

    fn term(&mut self, mut number: u64, size: usize, scope: usize) -> Term {
        for (construct, binders) in self.constructs.clone().iter() {
            match number.checked_sub(self.count_parts(binders, size - 1, scope)) {
                Some(later) => number = later,
                None => return construct.build(self.parts(number, binders, size - 1, scope), scope),
            }
        }
        Term::var(number as u32 + 1)
    }

    fn parts(&mut self, mut number: u64, binders: &[usize], mut size: usize, scope: usize) -> Vec<Term> {
        let mut parts = Vec::new();
        for (at, bound) in binders.iter().enumerate() {
            let mut taken = 0;
            for own in 1..=size {
                let others = self.count_parts(&binders[at + 1..], size - own, scope);
                if let Some(later) = number.checked_sub(self.count(own, scope + bound).saturating_mul(others))
                {
                    number = later;
                    continue;
                }
                parts.push(self.term(number / others, own, scope + bound));
                (number, taken) = (number % others, own);
                break;
            }
            size -= taken;
        }
        parts
    }
}

impl Iterator for Enumeration {
    type Item = (usize, Term);

    fn next(&mut self) -> Option<(usize, Term)> {
        while self.taken == self.count(self.size, 0) {
            (self.size, self.taken) = (self.size + 1, 0);
        }
        self.taken += 1;
        Some((self.size, self.term(self.taken - 1, self.size, 0)))
    }
}
