//! Where two stored normal forms first differ. A run that both have is passed in one move.

use super::store::{Attempt, Id, Store, StoredNode};
use crate::term::{Cell, Difference, Name, Place, Term, Turn};
use rustc_hash::FxHashMap;

/// How many levels of the two parts that differ are shown.
const SKETCH_DEPTH: u32 = 6;

impl Store {
    pub fn difference(&mut self, mut left: Id, mut right: Id) -> Attempt<Option<Difference>> {
        let nameless = self.without_names([left, right])?;
        if nameless[&left] == nameless[&right] {
            return Ok(None);
        }
        let (mut place, mut scope) = (Place::root(), Vec::new());
        loop {
            (left, right) = match (self.shape(left), self.shape(right)) {
                (StoredNode::Lam(name, left), StoredNode::Lam(_, right)) => {
                    place.turn(|| Turn::of(Cell::Lam(self.name(name)), 0));
                    scope.push(self.name(name).clone());
                    (left, right)
                }
                (StoredNode::Apply(m, f, x), StoredNode::Apply(n, g, y)) if nameless[&f] == nameless[&g] => {
                    let (m, n) = (self.count(m), self.count(n));
                    let common = (&m).min(&n);
                    place.turn_often(u64::try_from(common).unwrap_or(u64::MAX), || Turn::of(Cell::App, 1));
                    (self.iterate((&m - common).into(), f, x)?, self.iterate((&n - common).into(), g, y)?)
                }
                (StoredNode::Apply(_, f, _), StoredNode::Apply(_, g, _)) => {
                    place.turn(|| Turn::of(Cell::App, 0));
                    (f, g)
                }
                _ => break,
            };
        }
        let name_of = |index: u32| -> Name { scope[scope.len() - index as usize].clone() };
        let left = self.sketch(left, SKETCH_DEPTH)?.name_loose(name_of);
        let right = self.sketch(right, SKETCH_DEPTH)?.name_loose(name_of);
        Ok(Some(Difference { place, left, right, lack: None }))
    }

    /// Maps each subterm of the terms to one representative of its α-equivalence class.
    fn without_names(&mut self, terms: [Id; 2]) -> Attempt<FxHashMap<Id, Id>> {
        let (mut nameless, any) = (FxHashMap::default(), self.label(&Name::from("_")));
        for part in terms.map(|term| self.parts_of(term)).concat() {
            let shape = match self.shape(part) {
                StoredNode::Lam(_, body) => StoredNode::Lam(any, nameless[&body]),
                StoredNode::Apply(times, f, x) => StoredNode::Apply(times, nameless[&f], nameless[&x]),
                variable => variable,
            };
            nameless.insert(part, self.make(shape)?);
        }
        Ok(nameless)
    }

    fn sketch(&mut self, term: Id, depth: u32) -> Attempt<Term> {
        Ok(match self.shape(term) {
            StoredNode::Var(skipped) => Term::var(skipped + 1),
            StoredNode::Free(name) => Term::free(self.name(name)),
            StoredNode::Constant(_) => Term::hole(),
            _ if depth == 0 => Term::hole(),
            StoredNode::Lam(name, body) => Term::lam(self.name(name).clone(), self.sketch(body, depth - 1)?),
            StoredNode::Apply(times, f, x) => {
                let argument = self.outermost_argument(times, f, x)?;
                Term::app(self.sketch(f, depth - 1)?, self.sketch(argument, depth - 1)?)
            }
        })
    }
}
