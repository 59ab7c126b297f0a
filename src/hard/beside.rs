//! Runs `fast`, and gives the other methods a small share of the time for as long as it has no answer.

use super::compress::{compressed_difference, compressed_normal_form};
use super::endless::prove_no_normal_form;
use super::join::have_common_reduct;
use crate::fast::{self, Tier};
use crate::limits::{Budget, Limit, Limits};
use crate::stop::Stop;
use crate::term::{Built, Definition, Difference, Term};
use std::cell::Cell;
use std::time::Duration;

/// For each 0.1 s that `fast` has run. It lasts about half a millisecond.
const FUEL_FOR_A_SHARE: u64 = 5000;
/// The share after `fast` has failed for good.
const LAST_SHARE: u32 = 100;
/// The share before `fast` starts, where there is reason for one.
const FIRST_SHARE: u32 = 6;
/// A term of so many nodes gets that share.
const LARGE: u64 = 100_000;
/// Nothing looks at the clock while it has fuel, so it never gets more than for a fraction of a second.
const MOST_FUEL: u64 = 1_000_000;
const BYTES_FOR_A_UNIT: u64 = 64;
const TIME_FOR_A_UNIT: Duration = Duration::from_nanos(100);

#[derive(Clone, Copy)]
pub(crate) struct Request {
    pub tier: Tier,
    /// A compressed result is to be η-normal too.
    pub eta: bool,
    /// The result will be printed with its repeated parts named.
    pub share: bool,
    /// Only the length of the result will be printed.
    pub measure: bool,
    pub threads: usize,
}

/// The normal form. `repeats` is asked for a proof that normal order comes back to the same work.
pub(crate) fn normalize(
    term: &Term,
    request: Request,
    repeats: &dyn Fn() -> Option<Stop>,
    budget: &Budget,
) -> Result<Built, Stop> {
    let Request { tier, eta, share, measure, threads } = request;
    if tier == Tier::Unaided {
        return fast::normalize(term, fast::Options { tier, share, threads, when_slow: None }, budget);
    }
    // Merely compiling a large term, such as `c1000000`, takes far longer than a turn. And how a long run is
    // written must not depend on which method was the quicker.
    let is_large = written_size(term) >= LARGE;
    if (is_large || share)
        && let Some(normal) = compressed_normal_form(term, eta, fuel(FIRST_SHARE, budget))
        && (is_large || normal.has_long_run())
    {
        return Ok(Built::Compressed(normal));
    }
    let attempt = |fuel| match compressed_normal_form(term, eta, fuel) {
        Some(normal) => Some(Built::Compressed(normal)),
        None if measure && term.has_primitives() => shared_normal_form(term, fuel, budget).map(Built::Tree),
        None => None,
    };
    let found = Cell::new(None);
    let when_slow = |share| {
        let fuel = fuel(share, budget);
        if let Some(normal) = attempt(fuel) {
            found.set(Some(normal));
            return Some(Limit::Cancelled.into());
        }
        if prove_no_normal_form(term, fuel / 4).is_some() {
            return repeats().or(Some(Limit::NoNormalForm.into()));
        }
        // This is dearer, and a pure term that repeats has nearly always been caught above.
        (share == if term.has_primitives() { 1 } else { 4 }).then(repeats).flatten()
    };
    fast::normalize(term, fast::Options { tier, share, threads, when_slow: Some(&when_slow) }, budget)
        .or_else(|stop| {
            let last_attempt =
                || is_out_of_memory(&stop).then(|| attempt(fuel(LAST_SHARE, budget))).flatten();
            let normal = found.take().or_else(last_attempt).ok_or(stop)?;
            budget.hold(0);
            Ok(normal)
        })
}

/// Where the normal forms first differ, or `None` if the terms are equal by β, and by η if asked.
pub(crate) fn difference(
    terms: [&Term; 2],
    eta: bool,
    tier: Tier,
    budget: &Budget,
) -> Result<Option<Difference>, Stop> {
    if tier == Tier::Unaided {
        return fast::difference(terms, eta, tier, budget);
    }
    if terms.iter().any(|term| written_size(term) >= LARGE)
        && let Some(verdict) = compressed_difference(terms, eta, 2 * fuel(FIRST_SHARE, budget))
    {
        return Ok(verdict);
    }
    let attempt = |fuel| {
        compressed_difference(terms, eta, fuel)
            .or_else(|| shared_difference(terms, eta, fuel, budget))
            .or_else(|| have_common_reduct(terms, eta, &aside(fuel, budget)).then_some(None))
    };
    let found = Cell::new(None);
    let when_slow = |share| {
        found.set(Some(attempt(fuel(share, budget))?));
        Some(Limit::Cancelled.into())
    };
    let options = fast::Options { tier, when_slow: Some(&when_slow), ..fast::Options::default() };
    fast::difference_with(terms, eta, options, budget).or_else(|stop| {
        let is_for_good = is_out_of_memory(&stop) || matches!(stop, Stop::Loops(_));
        let last_attempt = || is_for_good.then(|| attempt(fuel(LAST_SHARE, budget))).flatten();
        found.take().or_else(last_attempt).ok_or(stop)
    })
}

/// With this, any proof that was found beside `fast` is found again.
pub(crate) fn most_fuel_for_a_proof(budget: &Budget) -> u64 {
    fuel(LAST_SHARE, budget)
}

fn fuel(share: u32, budget: &Budget) -> u64 {
    let affordable = budget.limits().memory.map_or(MOST_FUEL, |most| most / BYTES_FOR_A_UNIT);
    (FUEL_FOR_A_SHARE * u64::from(share)).min(MOST_FUEL).min(affordable)
}

/// What so much fuel is worth to a method that counts against a budget.
fn aside(fuel: u64, beside: &Budget) -> Budget {
    let limits = Limits::none().timeout(TIME_FOR_A_UNIT * fuel as u32).max_memory(fuel * BYTES_FOR_A_UNIT);
    Budget::new(&Limits { cancel: beside.limits().cancel.clone(), ..limits })
}

/// The nodes of the term, and of each definition that it needs.
fn written_size(term: &Term) -> u64 {
    let definitions = Definition::groups_used_by(&[term]).concat();
    definitions.iter().map(Definition::size).fold(term.size(), u64::saturating_add)
}

fn is_out_of_memory(stop: &Stop) -> bool {
    matches!(stop, Stop::Limit(Limit::Memory(_) | Limit::OutOfMemory))
}

/// The store has no primitives, but the read-back of `fast` can keep the sharing of any term.
fn shared_normal_form(term: &Term, fuel: u64, beside: &Budget) -> Option<Term> {
    let (options, budget) = (
        fast::Options { tier: Tier::Interpreter, share: true, ..fast::Options::default() },
        aside(fuel, beside),
    );
    fast::normalize(term, options, &budget).ok()?.to_term(&budget).ok()
}

fn shared_difference(terms: [&Term; 2], eta: bool, fuel: u64, beside: &Budget) -> Option<Option<Difference>> {
    let normal_form = |term| {
        let normal = shared_normal_form(term, fuel, beside)?;
        if eta { normal.eta_normal_form(&aside(fuel, beside)).ok() } else { Some(normal) }
    };
    terms.iter().any(|term| term.has_primitives()).then_some(())?;
    Some(normal_form(terms[0])?.alpha_difference(&normal_form(terms[1])?))
}
