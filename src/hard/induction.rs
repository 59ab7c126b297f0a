//! Does `Fⁿ x` at once if its first values show a pattern, and that pattern can be proved.
//!
//! Suppose that two successive values differ only in the lengths of runs and in integers. Going on by the same
//! differences gives a term `T(t)` for each `t`. If the normal form of `F T(t)`, computed with `t` as a variable, is
//! `T(t + 1)`, then `Fˢ T(0) = T(s)` by induction on `s`. The guess need not be right for this to be sound.

use super::linear::Linear;
use super::normalize::{Normalizer, Question};
use super::store::{Attempt, Constant, GaveUp, Id, Number, Store, StoredNode};
use dashu_int::{IBig, UBig};
use rustc_hash::FxHashMap;

/// How many of `x`, `F x`, `F (F x)`, … are computed.
const LONGEST_ORBIT: usize = 12;
/// An induction leaves a shrinking run this long, so that `F` can take applications off it.
const SHORTEST_RUN: u8 = 4;

/// The parts of two terms that differ only in their numbers. Each pair comes after the pairs of its own parts.
struct Pattern {
    pairs: Vec<[Id; 2]>,
    /// How many steps the shrinking runs allow, which is 0 if one has just run out. `None` if no run shrinks.
    room: Option<IBig>,
}

impl Normalizer {
    /// A term that equals `fⁿ x` and is nearer to its normal form, from the normal forms of the first values.
    pub(super) fn orbit(&mut self, n: &Linear, f: Id, x: Id) -> Attempt<Option<Id>> {
        let (mut orbit, mut next) = (Vec::new(), x);
        while orbit.len() < LONGEST_ORBIT && IBig::from(orbit.len()) <= n.least() {
            let Some(normal) = self.ask(Question::NormalForm(next))? else { return Ok(None) };
            if let Some(start) = orbit.iter().position(|earlier| *earlier == normal) {
                // If `Fⁱ⁺ᵖ x = Fⁱ x`, then only `n - i` modulo `p` matters.
                let (period, n) =
                    (orbit.len() - start, n.constant().and_then(|n| UBig::try_from(n.clone()).ok()));
                let offset = if period == 1 { Some(0) } else { n.map(|n| (n - start) % period) };
                return Ok(offset.map(|offset| orbit[start + offset]));
            }
            orbit.push(normal);
            next = self.store.app(f, normal)?;
        }
        let [.., before, last] = orbit[..] else { return Ok(None) };
        let left = n.clone() - (orbit.len() - 1);
        if left == 0.into() { Ok(Some(last)) } else { self.induction(left + 1, f, [before, last]) }
    }

    /// A term that equals `fⁿ first`, where `second` is the normal form of `f first`.
    fn induction(&mut self, n: Linear, f: Id, [first, second]: [Id; 2]) -> Attempt<Option<Id>> {
        let Some(pattern) = self.store.pattern([first, second])? else { return Ok(None) };
        let steps = match pattern.room.clone().filter(|room| *room < n.most()) {
            None => n.clone(),
            Some(_) if n.constant().is_none() => return Ok(None),
            // The run is nearly gone, so the next orbit sees what comes then.
            Some(room) if room < IBig::ONE => return self.store.iterate(n - 1, f, second).map(Some),
            Some(room) => room.into(),
        };
        self.variables += 1;
        let t = Linear::variable(self.variables, UBig::try_from(steps.most() - 1).map_err(|_| GaveUp)?);
        let (now, next) = (self.store.instance(&pattern, &t)?, self.store.instance(&pattern, &(t + 1))?);
        let applied = self.store.app(f, now)?;
        if self.ask(Question::NormalForm(applied))? != Some(next) {
            return Ok(None);
        }
        let reached = self.store.instance(&pattern, &steps)?;
        self.store.iterate(n - steps, f, reached).map(Some)
    }
}

impl Store {
    fn pattern(&mut self, terms: [Id; 2]) -> Attempt<Option<Pattern>> {
        let (mut pairs, mut room, mut pending) = (std::collections::BTreeSet::new(), None, vec![terms]);
        while let Some(pair @ [first, second]) = pending.pop() {
            self.spend(1)?;
            if first == second || !pairs.insert(pair) {
                continue;
            }
            let numbers = match (self.shape(first), self.shape(second)) {
                (StoredNode::Lam(name, body), StoredNode::Lam(other_name, other)) if name == other_name => {
                    pending.push([body, other]);
                    continue;
                }
                (StoredNode::Apply(m, f, x), StoredNode::Apply(n, g, y)) => {
                    pending.extend([[f, g], [x, y]]);
                    [m, n]
                }
                (StoredNode::Constant(Constant::Int(m)), StoredNode::Constant(Constant::Int(n))) => [m, n],
                (StoredNode::Apply(..), StoredNode::Var(_)) => {
                    return Ok(Some(Pattern { pairs: Vec::new(), room: Some(IBig::ZERO) }));
                }
                _ => return Ok(None),
            };
            let Some(slope) = self.slope(numbers) else { return Ok(None) };
            if slope < IBig::ZERO && matches!(self.shape(first), StoredNode::Apply(..)) {
                let steps = (self.number(numbers[0]).least() - SHORTEST_RUN) / -slope;
                room = room.into_iter().chain([steps]).min();
            }
        }
        // A part has a lower number than its term.
        Ok(Some(Pattern { pairs: pairs.into_iter().collect(), room }))
    }

    fn slope(&self, [first, second]: [Number; 2]) -> Option<IBig> {
        (self.number(second) - self.number(first)).constant().cloned()
    }

    /// `T(t)`, where `T(0)` and `T(1)` are the terms of the pattern.
    fn instance(&mut self, pattern: &Pattern, t: &Linear) -> Attempt<Id> {
        let (mut instances, mut last) = (FxHashMap::default(), Err(GaveUp));
        for &pair @ [first, second] in &pattern.pairs {
            let part = |pair: [Id; 2]| if pair[0] == pair[1] { pair[0] } else { instances[&pair] };
            let at_t = |numbers: [Number; 2]| {
                Ok(self.number(numbers[0]) + t.scaled(&self.slope(numbers).ok_or(GaveUp)?))
            };
            let instance = match (self.shape(first), self.shape(second)) {
                (StoredNode::Lam(name, body), StoredNode::Lam(_, other)) => {
                    self.lam(name, part([body, other]))?
                }
                (StoredNode::Apply(m, f, x), StoredNode::Apply(n, g, y)) => {
                    self.iterate(at_t([m, n])?, part([f, g]), part([x, y]))?
                }
                (StoredNode::Constant(Constant::Int(m)), StoredNode::Constant(Constant::Int(n))) => {
                    self.integer(at_t([m, n])?)?
                }
                _ => return Err(GaveUp),
            };
            instances.insert(pair, instance);
            last = Ok(instance);
        }
        last
    }
}
