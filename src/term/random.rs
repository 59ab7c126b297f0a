//! Seeded random terms, for property tests.

use super::{Case, Node, Operator, Term};
#[cfg(test)]
use proptest::{
    prelude::*,
    test_runner::{Config, RngSeed},
};

/// What a random term may contain, besides abstractions, applications and bound variables.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Mix {
    pub free_names: bool,
    pub primitives: bool,
}

impl Mix {
    #[cfg(test)]
    pub const CLOSED: Mix = Mix { free_names: false, primitives: false };
    pub const OPEN: Mix = Mix { free_names: true, primitives: false };
    pub const ENRICHED: Mix = Mix { free_names: true, primitives: true };
}

/// A configuration that gives the same cases on every run, unless `PROPTEST_RNG_SEED` or `PROPTEST_CASES` is set.
#[cfg(test)]
pub(crate) fn seeded(cases: u32) -> Config {
    let from_environment = Config::default();
    let is_set = |variable| std::env::var_os(variable).is_some();
    Config {
        cases: if is_set("PROPTEST_CASES") { from_environment.cases } else { cases },
        rng_seed: if is_set("PROPTEST_RNG_SEED") { from_environment.rng_seed } else { RngSeed::Fixed(1936) },
        failure_persistence: None,
        ..from_environment
    }
}

/// Terms of up to about sixty nodes, rich in redexes and in names that clash.
#[cfg(test)]
pub(crate) fn terms(mix: Mix) -> impl Strategy<Value = Term> {
    (2..60usize, prop::collection::vec(any::<u8>(), 256))
        .prop_map(move |(size, choices)| from_choices(mix, size, choices))
}

/// The term of about `size` nodes that these bytes choose.
pub(crate) fn from_choices(mix: Mix, size: usize, choices: Vec<u8>) -> Term {
    Builder { mix, choices: choices.into_iter() }.term(size, 0)
}

/// Reads its choices from a list, so that shrinking the list shrinks the term.
struct Builder {
    mix: Mix,
    choices: std::vec::IntoIter<u8>,
}

impl Builder {
    fn pick(&mut self, options: usize) -> usize {
        usize::from(self.choices.next().unwrap_or(0)) % options
    }

    fn name(&mut self) -> &'static str {
        ["x", "y", "z", "x1", "f"][self.pick(5)]
    }

    fn term(&mut self, size: usize, scope: u32) -> Term {
        if size <= 1 {
            return self.leaf(scope);
        }
        let left = 1 + self.pick(size - 1);
        let right = size - left;
        match self.pick(if self.mix.primitives { 14 } else { 9 }) {
            0..=2 => self.abstraction(size, scope),
            3..=5 => Term::app(self.term(left, scope), self.term(right, scope)),
            6..=8 => Term::app(self.abstraction(left, scope), self.term(right, scope)),
            9 => self.arithmetic(size, scope, 0..5),
            10 => {
                let test = if self.pick(3) == 0 {
                    self.term(left, scope)
                } else {
                    self.arithmetic(left, scope, 5..8)
                };
                Term::new(Node::If(test, self.term(right / 2, scope), self.term(right / 2, scope)))
            }
            11 => Term::new(Node::Cons(self.term(left, scope), self.term(right, scope))),
            12 => {
                let subject = match self.pick(4) {
                    0 => Term::new(Node::Nil),
                    1 => self.term(left, scope),
                    _ => Term::new(Node::Cons(self.term(left / 2, scope), self.term(left / 2, scope))),
                };
                let (nil, cons) = (self.term(right / 2, scope), self.term(right / 2, scope + 2));
                let (head, tail) = (self.name().into(), self.name().into());
                Term::new(Node::Case(Box::new(Case { subject, nil, head, tail, cons })))
            }
            _ if self.pick(8) == 0 => Term::new(Node::Fix(self.term(size - 1, scope))),
            _ => Term::new(Node::Fix(self.abstraction(size - 1, scope))),
        }
    }

    fn abstraction(&mut self, size: usize, scope: u32) -> Term {
        Term::lam(self.name(), self.term(size.saturating_sub(1), scope + 1))
    }

    fn arithmetic(&mut self, size: usize, scope: u32, operators: std::ops::Range<usize>) -> Term {
        let op = Operator::ALL[operators.start + self.pick(operators.len())];
        let mut operand = || match self.pick(4) {
            0 => self.term(size / 2, scope),
            1 if size > 3 => self.arithmetic(size / 2, scope, 0..5),
            _ => self.integer(),
        };
        Term::new(Node::Op(op, operand(), operand()))
    }

    fn integer(&mut self) -> Term {
        let edges = [i64::MAX, i64::MIN, 1 << 62, -(1 << 62), (1 << 62) - 1, 1 << 30, -(1 << 30), 1 << 31];
        Term::int(if self.pick(8) == 7 { edges[self.pick(edges.len())] } else { self.pick(9) as i64 - 2 })
    }

    fn leaf(&mut self, scope: u32) -> Term {
        match self.pick(10) {
            7 if self.mix.primitives => self.integer(),
            8 if self.mix.primitives && self.pick(2) == 0 => {
                Term::new([Node::Nil, Node::Bool(true), Node::Bool(false)][self.pick(3)].clone())
            }
            9 if self.mix.free_names => Term::free(self.name()),
            _ if scope > 0 => Term::var(1 + self.pick(scope as usize) as u32),
            _ if self.mix.free_names => Term::free(self.name()),
            _ => self.abstraction(2, scope),
        }
    }
}
