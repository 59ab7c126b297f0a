//! Church and Scott numerals.

use crate::term::{Name, Term};

/// The largest numeral that is written out in full.
pub(super) const LARGEST_WRITTEN: usize = 1_000_000;

/// Makes numerals that share their parts, so that many large ones cost no more than the largest.
#[derive(Clone, Default)]
pub(super) struct Encoder {
    /// `x`, `f x`, `f (f x)` and so on.
    church_bodies: Vec<Term>,
    scott: Vec<Term>,
}

impl Encoder {
    pub fn church(&mut self, digits: &str) -> Term {
        if let Some(n) = written_out(digits) {
            return over("f", "x", self.church_body(n));
        }
        // A larger one is computed from its digits: 10·n + d is `λf x. n (c10 f) (f (… (f x)))`.
        let ten_times = Term::app(self.church("10"), Term::var(2));
        digits.bytes().fold(self.church("0"), |tens, digit| {
            let units = self.church_body(usize::from(digit - b'0'));
            over("f", "x", Term::app(Term::app(tens, ten_times.clone()), units))
        })
    }

    fn church_body(&mut self, n: usize) -> Term {
        let f = Term::var(2);
        nth(&mut self.church_bodies, n, Term::var(1), |body| Term::app(f.clone(), body))
    }

    pub fn scott(&mut self, digits: &str) -> Option<Term> {
        let (z, s, successor) = (Name::from("z"), Name::from("s"), Term::var(1));
        let over_z_and_s = |body| Term::lam(&z, Term::lam(&s, body));
        let next = |n| over_z_and_s(Term::app(successor.clone(), n));
        Some(nth(&mut self.scott, written_out(digits)?, over_z_and_s(Term::var(2)), next))
    }
}

fn written_out(digits: &str) -> Option<usize> {
    digits.parse().ok().filter(|&n| n <= LARGEST_WRITTEN)
}

/// `λouter inner. body`
pub(super) fn over(outer: &str, inner: &str, body: Term) -> Term {
    Term::lam(outer, Term::lam(inner, body))
}

fn nth(series: &mut Vec<Term>, n: usize, first: Term, next: impl Fn(Term) -> Term) -> Term {
    while series.len() <= n {
        series.push(series.last().map_or_else(|| first.clone(), |last| next(last.clone())));
    }
    series[n].clone()
}
