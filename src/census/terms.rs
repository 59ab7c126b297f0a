//! The closed terms of a size in bits, each by its number.

use crate::term::{Name, Term};

/// The largest size. The terms of any size up to it can be numbered in 64 bits.
pub(crate) const MOST_BITS: u32 = 64;

/// A node of a term in prefix order. A body or an operator comes next.
#[derive(Clone, Copy)]
pub(super) enum Op {
    /// The number of binders between the variable and its own.
    Var(u8),
    Lam,
    /// An application, with the position of its argument.
    App(u8),
}

/// How many terms there are of each size, under each number of binders.
pub(super) struct Numbering {
    counts: Vec<Vec<u64>>,
}

impl Numbering {
    /// Counts the closed terms of this size, and their subterms.
    pub fn new(size: u32) -> Numbering {
        let size = size as usize;
        let mut counts = vec![vec![0; size + 1]; size / 2 + 2];
        for bits in 2..=size {
            for binders in 0..=(size - bits) / 2 {
                let (inside, here) = (bits - 2, &counts[binders]);
                let applications: u64 = (0..=inside).map(|left| here[left] * here[inside - left]).sum();
                counts[binders][bits] =
                    u64::from(inside < binders) + counts[binders + 1][inside] + applications;
            }
        }
        Numbering { counts }
    }

    pub fn closed(&self) -> u64 {
        *self.counts[0].last().expect("there is a size 0")
    }

    /// Puts the closed term with this number in place of `code`.
    pub fn write(&self, number: u64, code: &mut Vec<Op>) {
        code.clear();
        self.append(self.counts[0].len() - 1, 0, number, code);
    }

    /// Appends the term with this number. Abstractions have the lowest numbers, then applications by the size of their
    /// operators, and the variable has the last.
    fn append(&self, bits: usize, binders: usize, mut number: u64, code: &mut Vec<Op>) {
        let (inside, here) = (bits - 2, &self.counts[binders]);
        let abstractions = self.counts[binders + 1][inside];
        if number < abstractions {
            code.push(Op::Lam);
            return self.append(inside, binders + 1, number, code);
        }
        number -= abstractions;
        for left in 2..inside.saturating_sub(1) {
            let arguments = here[inside - left];
            if let Some(later) = number.checked_sub(here[left] * arguments) {
                number = later;
                continue;
            }
            let position = code.len();
            code.push(Op::App(0));
            self.append(left, binders, number / arguments, code);
            code[position] = Op::App(code.len() as u8);
            return self.append(inside - left, binders, number % arguments, code);
        }
        code.push(Op::Var(inside as u8));
    }
}

pub(super) fn to_term(code: &[Op]) -> Term {
    fn part(code: &[Op], position: usize, binders: u8) -> Term {
        match code[position] {
            Op::Var(skipped) => Term::var(u32::from(skipped) + 1),
            Op::Lam => {
                let name = Name::from(char::from(b'a' + binders % 26).to_string());
                Term::lam(name, part(code, position + 1, binders + 1))
            }
            Op::App(argument) => {
                Term::app(part(code, position + 1, binders), part(code, argument.into(), binders))
            }
        }
    }
    part(code, 0, 0)
}
