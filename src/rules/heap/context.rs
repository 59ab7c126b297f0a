//! Contexts, kept inside out so that a step near the hole costs the same at any depth.
//!
//! A `CONTEXT` is its innermost layer, the part of that which is the hole, and the context around it. The
//! outermost is `□`. A term with a `□` written in it means the same, and is turned inside out when that helps.

use super::{Heap, Symbol, Value};
use crate::rules::tree::Sort;
use rustc_hash::FxHashSet;

impl Heap {
    /// `outer[layer]`, with the hole in place of the layer's part at `at`.
    #[inline]
    pub fn within(&mut self, outer: Value, layer: Value, at: usize) -> Value {
        self.make(Symbol::CONTEXT, [layer, Value::count(at), outer])
    }

    /// The innermost layer of a context that is inside out, the place of its hole, and the rest.
    #[inline]
    pub fn layer(&self, context: Value) -> Option<(Value, usize, Value)> {
        let parts = || (self.part(context, 0), self.part(context, 1).number(), self.part(context, 2));
        (self.symbol(context) == Symbol::CONTEXT).then(parts)
    }

    /// Fills a context that is inside out.
    pub fn plug(&mut self, mut context: Value, mut filling: Value) -> Value {
        while let Some((layer, at, outer)) = self.layer(context) {
            (filling, context) = (self.with_part(layer, at, filling), outer);
        }
        filling
    }

    /// `outer[piece]`, where `way` leads to the piece's hole.
    pub fn extend(&mut self, mut outer: Value, mut piece: Value, way: &[u8]) -> Value {
        for at in way.iter().map(|at| usize::from(*at)) {
            (outer, piece) = (self.within(outer, piece, at), self.part(piece, at));
        }
        outer
    }

    /// Takes so many layers off the inside. Gives the rest, and the piece that they make.
    pub fn peel(&mut self, mut context: Value, layers: usize) -> Option<(Value, Value)> {
        let mut piece = Value::HOLE;
        for _ in 0..layers {
            let (layer, at, outer) = self.layer(context)?;
            (piece, context) = (self.with_part(layer, at, piece), outer);
        }
        Some((context, piece))
    }

    /// `None` if the value has no hole.
    #[inline]
    pub fn inside_out(&mut self, value: Value) -> Option<Value> {
        if self.symbol(value) == Symbol::CONTEXT { Some(value) } else { self.compose(Value::HOLE, value) }
    }

    /// `outer[inner]`, where `outer` is inside out.
    pub fn compose(&mut self, outer: Value, inner: Value) -> Option<Value> {
        let inner = self.plain(inner);
        let way = self.way_to_hole(inner)?;
        Some(self.extend(outer, inner, &way))
    }

    /// Breadth first, since what stands beside the way may be large, and may hold a context of its own.
    fn way_to_hole(&self, term: Value) -> Option<Vec<u8>> {
        let (mut met, mut seen) = (vec![(term, 0, 0)], FxHashSet::default());
        let mut next = 0;
        while met.get(next)?.0 != Value::HOLE {
            let (value, symbol) = (met[next].0, self.symbol(met[next].0));
            if symbol.has_sort(Sort::Term) && symbol != Symbol::CONTEXT && seen.insert(value) {
                met.extend(self.parts(value).zip(0..=u8::MAX).map(|(part, at)| (part, next, at)));
            }
            self.note_walk(1);
            next += 1;
        }
        let ancestors = std::iter::successors(Some(next), |at| Some(met[*at].1)).take_while(|at| *at != 0);
        let mut way: Vec<u8> = ancestors.map(|at| met[at].2).collect();
        way.reverse();
        Some(way)
    }
}
