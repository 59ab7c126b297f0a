//! Where in a term a step took place.

use super::{Interpreter, Proof};
use crate::limits::{Budget, Limit};
use crate::rules::heap::{Symbol, Value};
use crate::rules::tree::Head;
use crate::term::Term;
use rustc_hash::FxHashSet;
use std::collections::VecDeque;

/// A premise's input is a part that the rule's pattern names, so it is among the first nodes.
const NODES_SEARCHED: usize = 200;

impl Interpreter {
    /// The value as a [`Term`], unless that would hide a `let` that the rules see.
    pub(super) fn faithful_term(&mut self, value: Value, budget: &Budget) -> Result<Option<Term>, Limit> {
        let (mut pending, mut seen) = (vec![value], FxHashSet::default());
        while let Some(part) = pending.pop().filter(|_| self.rules.program.extensions.has_let) {
            budget.tick()?;
            match self.solver.heap.symbol(part) {
                Symbol::LET => return Ok(None),
                symbol if symbol.is_term() && seen.insert(part) => {
                    pending.extend(self.solver.heap.parts(part))
                }
                _ => {}
            }
        }
        self.heap().as_term(value, budget)
    }

    /// The position of the part that a step rewrote, if its input is a term. The way leads into the hole of each
    /// `E[p]`, and through each rule whose one premise rewrites a part in place.
    pub(super) fn position(&mut self, step: &Proof) -> Option<Vec<u8>> {
        let (mut position, mut premise) = (Vec::new(), None);
        loop {
            let proof: &Proof = premise.as_ref().unwrap_or(step);
            let before = self.descend(proof.input, &proof.way_to_hole, &mut position)?;
            let after = self.descend(proof.output?, &proof.way_to_hole, &mut Vec::new());
            let (&[only], Some(after)) = (&proof.premises[..], after) else { return Some(position) };
            let inner = self.proof(only);
            let Some(way) = self.way_to([before, after], [inner.input, inner.output?]) else {
                return Some(position);
            };
            self.descend(before, &way, &mut position)?;
            premise = Some(inner);
        }
    }

    /// The part at the end of `way`. Adds the same way to `position`, as a [`Term`] numbers its parts.
    fn descend(&self, mut value: Value, way: &[u8], position: &mut Vec<u8>) -> Option<Value> {
        let heap = &self.solver.heap;
        for &at in way {
            let symbol = Some(heap.symbol(value))
                .filter(|symbol| symbol.is_term() && usize::from(at) < symbol.arity())?;
            match (heap.head(value), at) {
                (Head::Lambda, _) => position.push(0),
                (Head::Operation, 2) => position.push(1),
                (Head::Case, 4) => position.push(2),
                (Head::Let, 1) => position.push(1),
                (Head::Let, _) => position.extend([0, 0]),
                (Head::Form(_), _) => {
                    position.extend(std::iter::repeat_n(0, symbol.arity() - 1 - usize::from(at)).chain([1]))
                }
                _ => position.push(at),
            }
            value = heap.part(value, at.into());
        }
        Some(value)
    }

    /// The nearest place at which two terms have these very parts.
    fn way_to(&self, terms: [Value; 2], parts: [Value; 2]) -> Option<Vec<u8>> {
        let (heap, mut pending) = (&self.solver.heap, VecDeque::from([(terms, Vec::new())]));
        for _ in 0..NODES_SEARCHED {
            let ([before, after], way) = pending.pop_front()?;
            if [before, after] == parts {
                return Some(way);
            }
            if heap.symbol(before).is_term() && heap.symbol(before) == heap.symbol(after) {
                let pairs = heap.parts(before).zip(heap.parts(after)).zip(0..=u8::MAX);
                pending.extend(pairs.map(|(pair, at)| (pair.into(), [&way[..], &[at]].concat())));
            }
        }
        None
    }
}
