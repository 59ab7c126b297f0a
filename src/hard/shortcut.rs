//! Laws that do all of `Fⁿ x` at once, for `n` ≥ 2. Each is a β-equality, by induction on `n`.
//!
//! They look only at the shape of the normal form of `F`, so `x` may be anything. [`super::induction`] does the rest.

use super::linear::Linear;
use super::normalize::{Normalizer, Question};
use super::store::{Attempt, GaveUp, Id, Number, Store, StoredNode};
use dashu_int::IBig;
use dashu_int::ops::BitTest;
use rustc_hash::FxHashSet;

/// The most binary digits of a power. One multiplication of that length takes a fraction of a second.
const LONGEST_POWER: usize = 1 << 23;
/// A shorter run is quicker to evaluate than to search.
const SHORTEST_RUN_FOR_AN_ORBIT: u64 = 64;
/// After one orbit of a function has led to nothing, only so long a run gets another.
const SHORTEST_RUN_FOR_A_RETRY: u64 = 4096;
/// An orbit may cost about what taking the run step by step would.
const FUEL_FOR_AN_APPLICATION: u64 = 32;

impl Normalizer {
    pub(super) fn shortcut(&mut self, times: Number, f: Id, x: Id) -> Attempt<Option<Id>> {
        if times == Number::ONE || self.without_shortcut.contains(&(f, x)) {
            return Ok(None);
        }
        let Some(normal) = self.ask(Question::NormalForm(f))? else { return Ok(None) };
        let n = self.store.number(times);
        for law in [Store::product, Store::power] {
            if let Some(equal) = law(&mut self.store, &n, normal, x)? {
                return Ok(Some(equal));
            }
        }
        let length = u64::try_from(n.most()).unwrap_or(u64::MAX);
        let shortest = if self.without_orbit.contains(&f) {
            SHORTEST_RUN_FOR_A_RETRY
        } else {
            SHORTEST_RUN_FOR_AN_ORBIT
        };
        let (moved, fuel) = match self.store.passing(&n, normal, x)? {
            Some(Passed::Done(equal)) => return Ok(Some(equal)),
            Some(Passed::Moved(equal)) => (Some(equal), u64::MAX),
            None if length < shortest => return Ok(None),
            None => (None, length.saturating_mul(FUEL_FOR_AN_APPLICATION)),
        };
        let equal = self.speculate(fuel, |normalizer| normalizer.orbit(&n, normal, x))?.or(moved);
        // An orbit that starts from a variable says little of the others.
        let is_telling = !matches!(self.store.shape(x), StoredNode::Var(_));
        self.without_orbit.extend((equal.is_none() && is_telling).then_some(f));
        self.without_shortcut.extend(equal.is_none().then_some((f, x)));
        Ok(equal)
    }
}

/// A term that equals `Fⁿ x`, by the law for passing an argument on.
enum Passed {
    Done(Id),
    /// It has a run `Bⁿ a` that may be no easier than the first.
    Moved(Id),
}

impl Store {
    /// `(λy. gᵏ y)ⁿ x = gᵏⁿ x`, where `y` is not in `g`.
    fn product(&mut self, n: &Linear, f: Id, x: Id) -> Attempt<Option<Id>> {
        let StoredNode::Lam(_, body) = self.shape(f) else { return Ok(None) };
        match self.shape(body) {
            StoredNode::Var(0) => Ok(Some(x)),
            StoredNode::Apply(k, g, y) if self.shape(y) == StoredNode::Var(0) => {
                let product = self.number(k).times(n);
                self.outside_binder(g)?
                    .zip(product)
                    .map(|(g, product)| self.iterate(product, g, x))
                    .transpose()
            }
            _ => Ok(None),
        }
    }

    /// `(λg y. gᵏ y)ⁿ x = λy. xᵐ y`, where `m = kⁿ`.
    fn power(&mut self, n: &Linear, f: Id, x: Id) -> Attempt<Option<Id>> {
        const BITS_FOR_A_UNIT: usize = 64;
        let StoredNode::Lam(_, inner) = self.shape(f) else { return Ok(None) };
        let StoredNode::Lam(name, body) = self.shape(inner) else { return Ok(None) };
        let StoredNode::Apply(k, g, y) = self.shape(body) else { return Ok(None) };
        if (self.shape(g), self.shape(y)) != (StoredNode::Var(1), StoredNode::Var(0)) {
            return Ok(None);
        }
        let mut m = self.number(k);
        if k != Number::ONE {
            let Some((k, n)) = m.constant().zip(n.constant()) else { return Ok(None) };
            let bits =
                usize::try_from(n * (k - IBig::ONE).bit_len()).ok().filter(|bits| *bits <= LONGEST_POWER);
            let Some(bits) = bits else { return Ok(None) };
            self.spend((bits / BITS_FOR_A_UNIT) as u64)?;
            m = k.pow(usize::try_from(n).map_err(|_| GaveUp)?).into();
        }
        let x = self.shift(x, 1)?;
        let body = self.iterate(m, x, y)?;
        self.lam(name, body).map(Some)
    }

    /// For `F = λz a. S a (z (B a))`, where `z` is in neither `S` nor `B`, the argument moves inside the run:
    ///
    /// - `Fⁿ x = λa. (S a)ⁿ (x (Bⁿ a))` if `B` is the identity, or if `S` ignores `a`;
    /// - `Fⁿ x = λa. S a ((S (B a))ⁿ⁻¹ (x (B a)))` if `B` ignores `a`.
    ///
    /// The successor, adding, multiplying and the inside of the predecessor are all of this shape.
    fn passing(&mut self, n: &Linear, f: Id, x: Id) -> Attempt<Option<Passed>> {
        let StoredNode::Lam(_, inner) = self.shape(f) else { return Ok(None) };
        let StoredNode::Lam(name, body) = self.shape(inner) else { return Ok(None) };
        let Some(passed) = self.first_argument_of_outer_variable(body)? else { return Ok(None) };
        let (z, a) = (self.var(1)?, self.var(0)?);
        let call = self.app(z, passed)?;
        let around_call = self.abstract_over(body, call)?;
        let s_of_a = self.lam(name, around_call)?;
        let (s, b) = (self.lam(name, s_of_a)?, self.lam(name, passed)?);
        if self.outside_binder(s)?.is_none() || self.outside_binder(b)?.is_none() {
            return Ok(None);
        }
        // Neither uses `z`, so the place of its binder can be taken by the `a` of the result.
        let (x, s_a) = (self.shift(x, 1)?, self.app(s, a)?);
        let result = if passed == a || self.outside_binder(s_of_a)?.is_some() {
            let last_passed = self.iterate(n.clone(), b, a)?;
            let start = self.app(x, last_passed)?;
            self.iterate(n.clone(), s_a, start)?
        } else if self.outside_binder(passed)?.is_some() {
            let b_a = self.app(b, a)?;
            let (step, start) = (self.app(s, b_a)?, self.app(x, b_a)?);
            let rest = self.iterate(n.clone() - 1, step, start)?;
            self.app(s_a, rest)?
        } else {
            return Ok(None);
        };
        let (equal, is_done) =
            (self.lam(name, result)?, passed == a || self.outside_binder(passed)?.is_some());
        Ok(Some(if is_done { Passed::Done(equal) } else { Passed::Moved(equal) }))
    }

    /// In the body of `λz a. …`, something that `z` is applied to, if it makes sense at the top of the body.
    fn first_argument_of_outer_variable(&mut self, body: Id) -> Attempt<Option<Id>> {
        let (mut pending, mut seen) = (vec![(body, 0)], FxHashSet::default());
        while let Some((term, depth)) = pending.pop() {
            self.spend(1)?;
            match self.shape(term) {
                _ if self.loose(term) <= depth + 1 || !seen.insert((term, depth)) => {}
                StoredNode::Apply(_, operator, mut argument)
                    if self.shape(operator) == StoredNode::Var(depth + 1) =>
                {
                    for _ in 0..depth {
                        let Some(outside) = self.outside_binder(argument)? else { return Ok(None) };
                        argument = outside;
                    }
                    return Ok(Some(argument));
                }
                StoredNode::Apply(_, operator, argument) => {
                    pending.extend([(argument, depth), (operator, depth)])
                }
                StoredNode::Lam(_, body) => pending.push((body, depth + 1)),
                StoredNode::Var(_) | StoredNode::Free(_) | StoredNode::Constant(_) => {}
            }
        }
        Ok(None)
    }
}
