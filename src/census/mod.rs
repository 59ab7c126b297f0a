//! Decides, for every closed term of a size in bits, whether it has a normal form.
//!
//! Every budget here counts work, so the results depend neither on the machine nor on the threads.

mod plain;
mod terms;
#[cfg(test)]
mod tests;

pub(crate) use terms::MOST_BITS;

use crate::hard::{compressed_normal_form, prove_no_normal_form};
use crate::limits::Budget;
use crate::term::{Built, Term, Unit};
use dashu_int::UBig;
use std::cmp::Reverse;
use std::sync::atomic::{AtomicU64, Ordering};
use terms::{Numbering, Op};

/// How many terms a thread takes at a time.
const BATCH: u64 = 1 << 14;
/// How many transitions the plain machine may take before any other method is tried.
const TRANSITIONS: u32 = 1000;
/// The fuel for a proof and then for the compressed normaliser, in each round.
const ROUNDS: [u64; 3] = [3000, 60_000, 1_000_000];

#[derive(Default)]
pub(crate) struct Tally {
    pub halt: u64,
    pub endless: u64,
    /// The undecided terms with their numbers, in order.
    pub unknown: Vec<(u64, Term)>,
    pub champion: Option<Champion>,
}

/// The first of the terms with the largest normal form.
pub(crate) struct Champion {
    pub normal_form_bits: UBig,
    pub term: Term,
    number: u64,
}

enum Verdict {
    /// The term has a normal form of this many bits.
    Halts(UBig),
    Endless,
    Unknown,
}

/// `progress` is told now and then how many terms have been taken up, and how many there are.
pub(crate) fn census(bits: u32, threads: usize, progress: &(dyn Fn(u64, u64) + Sync)) -> Tally {
    let (numbering, next) = (Numbering::new(bits), AtomicU64::new(0));
    let closed = numbering.closed();
    let work = || {
        let (mut tally, mut machine, mut code) = (Tally::default(), plain::Machine::default(), Vec::new());
        while let start = next.fetch_add(BATCH, Ordering::Relaxed)
            && start < closed
        {
            progress(start, closed);
            for number in start..closed.min(start + BATCH) {
                numbering.write(number, &mut code);
                tally.add(number, &code, decide(&code, &mut machine));
            }
        }
        tally
    };
    let mut tally = std::thread::scope(|scope| {
        let spawn = |_| std::thread::Builder::new().spawn_scoped(scope, work).ok();
        let others: Vec<_> = (1..closed.div_ceil(BATCH).min(threads as u64)).map_while(spawn).collect();
        others.into_iter().fold(work(), |all, other| all.merge(other.join().expect("it does not panic")))
    });
    tally.unknown.sort_by_key(|(number, _)| *number);
    tally
}

fn decide(code: &[Op], machine: &mut plain::Machine) -> Verdict {
    if let Some(bits) = machine.normal_form_bits(code, TRANSITIONS) {
        return Verdict::Halts(bits.into());
    }
    let term = terms::to_term(code);
    for fuel in ROUNDS {
        if prove_no_normal_form(&term, fuel).is_some() {
            return Verdict::Endless;
        }
        if let Some(normal) = compressed_normal_form(&term, false, fuel) {
            let bits = Budget::unlimited(|budget| Built::Compressed(normal).length(Unit::Bits, budget));
            return Verdict::Halts(bits.expect("it is closed and pure"));
        }
    }
    Verdict::Unknown
}

impl Tally {
    pub fn closed(&self) -> u64 {
        self.halt + self.endless + self.unknown.len() as u64
    }

    /// Records the verdict on one term. Terms must come in the order of their numbers.
    fn add(&mut self, number: u64, code: &[Op], verdict: Verdict) {
        match verdict {
            Verdict::Endless => self.endless += 1,
            Verdict::Unknown => self.unknown.push((number, terms::to_term(code))),
            Verdict::Halts(normal_form_bits) => {
                self.halt += 1;
                if self.champion.as_ref().is_none_or(|best| normal_form_bits > best.normal_form_bits) {
                    self.champion = Some(Champion { normal_form_bits, term: terms::to_term(code), number });
                }
            }
        }
    }

    fn merge(mut self, other: Tally) -> Tally {
        self.unknown.extend(other.unknown);
        let champions = self.champion.into_iter().chain(other.champion);
        Tally {
            halt: self.halt + other.halt,
            endless: self.endless + other.endless,
            unknown: self.unknown,
            champion: champions.max_by_key(|one| (one.normal_form_bits.clone(), Reverse(one.number))),
        }
    }
}
