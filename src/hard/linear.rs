//! Numbers that may depend on the variables of an [induction](super::induction).

use dashu_int::ops::BitTest;
use dashu_int::{IBig, UBig};
use std::ops::{Add, Sub};

/// A variable, which stands for each of the integers from 0 to `most`.
#[derive(Clone, PartialEq, Eq, Hash, PartialOrd, Ord)]
struct Variable {
    number: u32,
    most: UBig,
}

/// A constant plus multiples of variables. Equal functions of the variables are equal here.
#[derive(Clone, PartialEq, Eq, Hash)]
pub(super) struct Linear {
    constant: IBig,
    /// In the order of the variables, and with no coefficient 0.
    multiples: Vec<(Variable, IBig)>,
}

impl<T: Into<IBig>> From<T> for Linear {
    fn from(constant: T) -> Linear {
        Linear { constant: constant.into(), multiples: Vec::new() }
    }
}

impl Linear {
    pub fn variable(number: u32, most: UBig) -> Linear {
        Linear { constant: IBig::ZERO, multiples: vec![(Variable { number, most }, IBig::ONE)] }
    }

    /// Its value, if it depends on no variable.
    pub fn constant(&self) -> Option<&IBig> {
        self.multiples.is_empty().then_some(&self.constant)
    }

    pub fn least(&self) -> IBig {
        self.extreme(|coefficient| *coefficient < IBig::ZERO)
    }

    pub fn most(&self) -> IBig {
        self.extreme(|coefficient| *coefficient > IBig::ZERO)
    }

    /// Its value if the variables with these coefficients are at their highest, and the others at 0.
    fn extreme(&self, is_highest: impl Fn(&IBig) -> bool) -> IBig {
        let multiples = self.multiples.iter().filter(|(_, coefficient)| is_highest(coefficient));
        multiples
            .fold(self.constant.clone(), |sum, (variable, coefficient)| sum + coefficient * &variable.most)
    }

    /// The binary digits of all its numbers, to account for work.
    pub fn bits(&self) -> usize {
        let multiples =
            self.multiples.iter().map(|(variable, factor)| 64 + variable.most.bit_len() + factor.bit_len());
        self.constant.bit_len() + multiples.sum::<usize>()
    }

    pub fn scaled(&self, factor: &IBig) -> Linear {
        let multiples = self.multiples.iter().filter(|_| !factor.is_zero());
        let multiples = multiples.map(|(variable, coefficient)| (variable.clone(), coefficient * factor));
        Linear { constant: &self.constant * factor, multiples: multiples.collect() }
    }

    /// The product, if that is linear too.
    pub fn times(&self, other: &Linear) -> Option<Linear> {
        other.constant().map(|factor| self.scaled(factor)).or_else(|| Some(other.scaled(self.constant()?)))
    }
}

impl<T: Into<Linear>> Add<T> for Linear {
    type Output = Linear;

    fn add(mut self, other: T) -> Linear {
        let other: Linear = other.into();
        self.constant += other.constant;
        for (variable, coefficient) in other.multiples {
            match self.multiples.binary_search_by(|(own, _)| own.cmp(&variable)) {
                Ok(place) => self.multiples[place].1 += coefficient,
                Err(place) => self.multiples.insert(place, (variable, coefficient)),
            }
        }
        self.multiples.retain(|(_, coefficient)| !coefficient.is_zero());
        self
    }
}

impl<T: Into<Linear>> Sub<T> for Linear {
    type Output = Linear;

    fn sub(self, other: T) -> Linear {
        self.add(other.into().scaled(&IBig::NEG_ONE))
    }
}
