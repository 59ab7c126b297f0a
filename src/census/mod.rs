//! Decides, for every closed term of a size in bits, whether it has a normal form.
//!
//! Every budget here counts work, so the results depend neither on the machine nor on the threads.

mod plain;
mod terms;
#[cfg(test)]
mod tests;

pub(crate) use terms::MOST_BITS;

use crate::certificate::{Argument, Lacks};
use crate::hard::{compressed_normal_form, prove};
use crate::limits::Budget;
use crate::term::{Term, Unit};
use dashu_int::UBig;
use serde::{Deserialize, Serialize};
use std::cmp::Reverse;
use std::sync::atomic::{AtomicU64, Ordering};
use terms::{Numbering, Op};

/// How many terms a thread takes at a time.
const BATCH: u64 = 1 << 14;
/// How many batches each thread takes between two chances to save the tally.
const BATCHES_IN_A_STRETCH: u64 = 256;
/// How many transitions the plain machine may take before any other method is tried.
const TRANSITIONS: u32 = 1000;
/// The fuel for a proof and then for the compressed normaliser, in each round.
const ROUNDS: [u64; 3] = [3000, 60_000, 1_000_000];

/// One of several disjoint shares of the terms of each size. The batches are dealt out to the shards in turn.
#[derive(Clone, Copy, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub(crate) struct Shard {
    /// From 1 to `of`.
    pub number: u32,
    pub of: u32,
}

/// The census of one shard of one size, which is taken a stretch at a time.
pub(crate) struct Census {
    numbering: Numbering,
    shard: Shard,
}

/// What is known of the first terms of a shard. Terms are kept by their numbers.
#[derive(Clone, Default, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub(crate) struct Tally {
    pub halt: u64,
    pub endless: u64,
    /// In order.
    pub unknown: Vec<u64>,
    /// The first of the terms with the largest normal form.
    pub champion: Option<u64>,
}

/// What one thread found in a stretch.
#[derive(Default)]
struct Findings {
    tally: Tally,
    /// The bits of the champion's normal form.
    largest: UBig,
    proofs: Vec<(u64, Argument)>,
}

enum Verdict {
    /// The term has a normal form of this many bits.
    Halts(UBig),
    Endless(Argument),
    Unknown,
}

impl Shard {
    pub const WHOLE: Shard = Shard { number: 1, of: 1 };
}

impl Census {
    pub fn new(bits: u32, shard: Shard) -> Census {
        Census { numbering: Numbering::new(bits), shard }
    }

    /// How many terms the shard has.
    pub fn closed(&self) -> u64 {
        let (all, round) = (self.numbering.closed(), BATCH * u64::from(self.shard.of));
        all / round * BATCH + (all % round).saturating_sub(self.number(0)).min(BATCH)
    }

    /// Whether the tally could be one of this census.
    pub fn admits(&self, tally: &Tally) -> bool {
        let is_a_term = |number: &u64| *number < self.numbering.closed();
        tally.halt.max(tally.endless) <= self.closed()
            && (tally.closed() == self.closed()
                || tally.closed() < self.closed() && tally.closed().is_multiple_of(BATCH))
            && tally.unknown.iter().chain(&tally.champion).all(is_a_term)
            && tally.champion.is_some() == (tally.halt > 0)
    }

    /// Adds the next stretch of terms to the tally. If `keeps_proofs`, gives the endless ones in order, with their
    /// proofs. `progress` is told now and then how many terms have been taken up.
    pub fn advance(
        &self,
        tally: &mut Tally,
        threads: usize,
        keeps_proofs: bool,
        progress: &(dyn Fn(u64) + Sync),
    ) -> Vec<(u64, Argument)> {
        let (first, next) = (tally.closed(), AtomicU64::new(tally.closed()));
        let end = self.closed().min(first + BATCH * BATCHES_IN_A_STRETCH * threads as u64);
        let work = || {
            let (mut findings, mut machine, mut code) =
                (Findings::default(), plain::Machine::default(), Vec::new());
            while let start = next.fetch_add(BATCH, Ordering::Relaxed)
                && start < end
            {
                progress(start);
                for number in (self.number(start)..).take(BATCH.min(end - start) as usize) {
                    self.numbering.write(number, &mut code);
                    findings.add(number, decide(&code, &mut machine), keeps_proofs);
                }
            }
            findings
        };
        let earlier = Findings { largest: self.largest(tally), tally: tally.clone(), proofs: Vec::new() };
        let mut all = std::thread::scope(|scope| {
            let spawn = |_| std::thread::Builder::new().spawn_scoped(scope, work).ok();
            let others: Vec<_> =
                (1..(end - first).div_ceil(BATCH).min(threads as u64)).map_while(spawn).collect();
            let own = earlier.merge(work());
            others.into_iter().fold(own, |all, other| all.merge(other.join().expect("it does not panic")))
        });
        all.tally.unknown.sort_unstable();
        all.proofs.sort_by_key(|(number, _)| *number);
        *tally = all.tally;
        all.proofs
    }

    /// The bits of the champion's normal form, or 0 if there is none.
    pub fn largest(&self, tally: &Tally) -> UBig {
        match tally.champion.map(|number| decide(&self.code(number), &mut plain::Machine::default())) {
            Some(Verdict::Halts(bits)) => bits,
            _ => UBig::ZERO,
        }
    }

    pub fn term(&self, number: u64) -> Term {
        terms::to_term(&self.code(number))
    }

    fn code(&self, number: u64) -> Vec<Op> {
        let mut code = Vec::new();
        self.numbering.write(number, &mut code);
        code
    }

    /// The number of the term that has this place in the shard.
    fn number(&self, place: u64) -> u64 {
        (place / BATCH * u64::from(self.shard.of) + u64::from(self.shard.number - 1)) * BATCH + place % BATCH
    }
}

fn decide(code: &[Op], machine: &mut plain::Machine) -> Verdict {
    if let Some(bits) = machine.normal_form_bits(code, TRANSITIONS) {
        return Verdict::Halts(bits.into());
    }
    let term = terms::to_term(code);
    for fuel in ROUNDS {
        if let Some(proof) = prove(&term, Lacks::Normal, fuel) {
            return Verdict::Endless(proof);
        }
        if let Some(normal) = compressed_normal_form(&term, false, fuel) {
            let bits = Budget::unlimited(|budget| normal.length(Unit::Bits, budget));
            return Verdict::Halts(bits.expect("it is closed and pure"));
        }
    }
    Verdict::Unknown
}

impl Tally {
    pub fn closed(&self) -> u64 {
        self.halt + self.endless + self.unknown.len() as u64
    }
}

impl Findings {
    /// Records the verdict on one term. Terms must come in the order of their numbers.
    fn add(&mut self, number: u64, verdict: Verdict, keeps_proofs: bool) {
        match verdict {
            Verdict::Unknown => self.tally.unknown.push(number),
            Verdict::Endless(proof) => {
                self.tally.endless += 1;
                self.proofs.extend(keeps_proofs.then_some((number, proof)));
            }
            Verdict::Halts(bits) => {
                self.tally.halt += 1;
                if bits > self.largest {
                    (self.largest, self.tally.champion) = (bits, Some(number));
                }
            }
        }
    }

    fn merge(mut self, other: Findings) -> Findings {
        if (&other.largest, Reverse(other.tally.champion)) > (&self.largest, Reverse(self.tally.champion)) {
            (self.largest, self.tally.champion) = (other.largest, other.tally.champion);
        }
        self.tally.halt += other.tally.halt;
        self.tally.endless += other.tally.endless;
        self.tally.unknown.extend(other.tally.unknown);
        self.proofs.extend(other.proofs);
        self
    }
}
