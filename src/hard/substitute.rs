//! Substitution on stored terms. Each distinct part is rewritten once, and a run is never written out.

use super::store::{Attempt, GaveUp, Id, Number, Store, StoredNode};
use rustc_hash::FxHashMap;

/// How far down a term the recursion here goes. It never enters a part that has no loose variable.
const DEEPEST: u32 = 400;

/// What is done to the loose variables of a term.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) enum Change {
    /// It is put under this many binders.
    Shift(u32),
    /// This takes the place of the innermost variable, whose binder goes.
    Instantiate(Id),
    /// It is put under one binder, whose variable takes the place of this open term.
    Abstract(Id),
}

impl Store {
    pub fn shift(&mut self, term: Id, binders: u32) -> Attempt<Id> {
        if binders == 0 { Ok(term) } else { self.rewrite(term, 0, Change::Shift(binders), DEEPEST) }
    }

    /// What `(λ. body) value` contracts to.
    pub fn instantiate(&mut self, body: Id, value: Id) -> Attempt<Id> {
        self.rewrite(body, 0, Change::Instantiate(value), DEEPEST)
    }

    /// A body that gives `term` back when it is instantiated with `part`.
    pub fn abstract_over(&mut self, term: Id, part: Id) -> Attempt<Id> {
        self.rewrite(term, 0, Change::Abstract(part), DEEPEST)
    }

    /// The term as seen from outside the innermost binder, unless it uses that binder's variable.
    pub fn outside_binder(&mut self, term: Id) -> Attempt<Option<Id>> {
        // If the variable occurs, the way back gives a term in which it does not.
        let any = self.var(0)?;
        let outside = self.instantiate(term, any)?;
        Ok((self.shift(outside, 1)? == term).then_some(outside))
    }

    /// The η-normal form of a β-normal form.
    pub fn eta_reduce(&mut self, term: Id) -> Attempt<Id> {
        let mut reduced: FxHashMap<Id, Id> = FxHashMap::default();
        for part in self.parts_of(term) {
            let new = match self.shape(part) {
                StoredNode::Var(_) | StoredNode::Free(_) | StoredNode::Constant(_) => part,
                StoredNode::Apply(times, f, x) => {
                    self.make(StoredNode::Apply(times, reduced[&f], reduced[&x]))?
                }
                StoredNode::Lam(name, body) => match self.eta_contractum(reduced[&body])? {
                    Some(operator) => operator,
                    None => self.lam(name, reduced[&body])?,
                },
            };
            reduced.insert(part, new);
        }
        Ok(reduced[&term])
    }

    fn eta_contractum(&mut self, body: Id) -> Attempt<Option<Id>> {
        match self.shape(body) {
            StoredNode::Apply(Number::ONE, f, x) if self.shape(x) == StoredNode::Var(0) => {
                self.outside_binder(f)
            }
            _ => Ok(None),
        }
    }

    /// `term` lies under `depth` binders of the term that is being changed.
    fn rewrite(&mut self, term: Id, depth: u32, change: Change, room: u32) -> Attempt<Id> {
        if self.loose(term) <= depth {
            return Ok(term);
        }
        if let Some(&known) = self.rewritten.get(&(term, depth, change)) {
            return Ok(known);
        }
        let room = room.checked_sub(1).ok_or(GaveUp)?;
        let new = match (self.shape(term), change) {
            (_, Change::Abstract(part)) if self.shift(part, depth)? == term => self.var(depth)?,
            (StoredNode::Var(skipped), Change::Abstract(_)) => self.var(skipped + 1)?,
            (StoredNode::Var(skipped), Change::Shift(binders)) => self.var(skipped + binders)?,
            (StoredNode::Var(skipped), Change::Instantiate(value)) if skipped == depth => {
                self.shift(value, depth)?
            }
            (StoredNode::Var(skipped), Change::Instantiate(_)) => self.var(skipped - 1)?,
            (StoredNode::Free(_) | StoredNode::Constant(_), _) => term,
            (StoredNode::Lam(name, body), _) => {
                let body = self.rewrite(body, depth + 1, change, room)?;
                self.lam(name, body)?
            }
            (StoredNode::Apply(times, f, x), _) => {
                let (f, x) = (self.rewrite(f, depth, change, room)?, self.rewrite(x, depth, change, room)?);
                self.make(StoredNode::Apply(times, f, x))?
            }
        };
        self.spend(1)?;
        self.rewritten.insert((term, depth, change), new);
        Ok(new)
    }
}
