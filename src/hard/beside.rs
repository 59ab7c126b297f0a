//! Runs `fast`, with turns for the other methods for as long as it has no answer.
//!
//! Two methods may both be right and still say different things: one finds a term stuck, and another finds it equal
//! to the second. So that no race decides, answers have a fixed precedence:
//!
//! 1. A normal form, or that two terms have the same one. Every method gives the same.
//! 2. What a [short run](short_run) of the interpreter finds.
//! 3. What the first successful turn finds.
//! 4. What `fast` ended with.

use super::apart::difference_in_ending;
use super::compress::{compressed_difference, compressed_normal_form};
use super::endless::prove;
use super::join::have_common_reduct;
use super::kinds::Claim;
use super::turns::{LARGEST_SHARE, SHARES, Turns};
use crate::certificate::Lacks;
use crate::fast::{self, Tier, WORK_OF_A_COLLECTION};
use crate::limits::{Budget, Limit};
use crate::stop::Stop;
use crate::term::{Built, Compressed, Definition, Difference, Node, Term};

/// The fuel of the smallest turn, which lasts about half a millisecond.
const FUEL_FOR_A_SHARE: u64 = 5000;
/// A strategy or a machine does this much work before the smallest turn, and so on in proportion.
const WORK_OF_STEPS_FOR_A_SHARE: u64 = 500_000;
const BYTES_FOR_A_UNIT: u64 = 64;
/// The share of the turn that comes before `fast` starts, where there is reason for one.
const FIRST_SHARE: u32 = 16;
/// An induction needs about this share. Its terms tend to fill the stack of `fast` before a second turn is due.
const LEAST_SHARE_TO_COMPRESS: u32 = 4;
/// A term of at least this many nodes gets the turn before `fast` starts.
const LARGE: u64 = 100_000;
/// The breadth-first search costs far more for a share than the other methods, so it sits out larger turns.
const LARGEST_SHARE_OF_SEARCH: u32 = 64;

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
    let options = fast::Options { tier, share, threads, watch: None };
    if tier == Tier::Unaided {
        return fast::normalize(term, options, budget);
    }
    let compress = |share| compressed_normal_form(term, eta, fuel(share, budget));
    // Merely compiling a large term, such as `c1000000`, takes far longer than a turn.
    let is_large = written_size(term) >= LARGE;
    if (is_large || share || measure)
        && let Some(normal) = compress(FIRST_SHARE)
        && (is_large || measure || matches!(&normal, Built::Compressed(normal) if normal.has_long_run()))
    {
        return Ok(normal);
    }
    let methods = |share: u32| {
        let fuel = fuel(share, budget);
        let is_shared_enough = measure && term.has_primitives();
        let shared = || is_shared_enough.then(|| shared_normal_form(term, fuel, budget))?.map(Built::Tree);
        if let Some(normal) = compress(share.max(LEAST_SHARE_TO_COMPRESS)).or_else(shared) {
            return Some(Ok(normal));
        }
        if prove(term, Lacks::Normal, fuel / 4).is_some() {
            return Some(Err(repeats().unwrap_or(Limit::NoNormalForm.into())));
        }
        // This search costs more, so it runs in one turn only. A pure term that repeats is nearly always caught above.
        (share == if term.has_primitives() { 1 } else { 4 }).then(repeats)?.map(Err)
    };
    let turns = Turns::new(&methods, budget);
    let outcome = fast::normalize(term, fast::Options { watch: Some(&|| turns.watch()), ..options }, budget);
    match outcome {
        // Only the compressed form prints a long run as a numeral, so there it comes first.
        Ok(ref normal) if share && Compressed::may_have_long_run(normal.size()) => {
            turns.finish().unwrap_or(outcome)
        }
        Ok(_) => outcome,
        Err(_) => {
            budget.hold(0);
            if !turns.has_found(Result::is_ok)
                && let Err(fault @ (Stop::Stuck(_) | Stop::Loops(_))) =
                    fast::normalize(term, fast::Options::default(), &short_run(budget))
            {
                return Err(fault);
            }
            turns.finish().unwrap_or(outcome)
        }
    }
}

/// Where the normal forms first differ, or `None` if the terms are equal by β, and by η if asked.
pub(crate) fn difference(
    terms: [&Term; 2],
    eta: bool,
    tier: Tier,
    budget: &Budget,
) -> Result<Option<Difference>, Stop> {
    if tier == Tier::Unaided {
        return unaided_difference(terms, eta, tier, budget);
    }
    if terms.iter().any(|term| written_size(term) >= LARGE)
        && let Some(verdict) = compressed_difference(terms, eta, 2 * fuel(FIRST_SHARE, budget))
    {
        return Ok(verdict);
    }
    let methods = |share: u32| {
        let (to_compress, fuel) = (fuel(share.max(LEAST_SHARE_TO_COMPRESS), budget), fuel(share, budget));
        compressed_difference(terms, eta, to_compress)
            .or_else(|| shared_difference(terms, eta, fuel, budget))
            .or_else(|| have_common_reduct(terms, eta, &aside(fuel, budget)).then_some(None))
            .or_else(|| search(terms, eta, share, budget).map(Some))
            .or_else(|| difference_in_ending(terms, eta, fuel, budget).map(Some))
    };
    compare(terms, eta, tier, Turns::new(&methods, budget), budget)
}

/// Compares the terms on `fast` alone: depth first, with turns for its breadth-first search.
pub(crate) fn unaided_difference(
    terms: [&Term; 2],
    eta: bool,
    tier: Tier,
    budget: &Budget,
) -> Result<Option<Difference>, Stop> {
    compare(
        terms,
        eta,
        tier,
        Turns::new(&|share| search(terms, eta, share, budget).map(Some), budget),
        budget,
    )
}

fn compare(
    terms: [&Term; 2],
    eta: bool,
    tier: Tier,
    turns: Turns<Option<Difference>>,
    budget: &Budget,
) -> Result<Option<Difference>, Stop> {
    let options = fast::Options { tier, watch: Some(&|| turns.watch()), ..fast::Options::default() };
    let outcome = fast::difference(terms, eta, options, budget);
    if matches!(outcome, Ok(None)) || turns.has_found(Option::is_none) {
        return Ok(None);
    }
    // Two different atoms, such as integers, differ in only one way, so no other method need be asked.
    if let Ok(Some(found)) = &outcome
        && found.depth() == 0
        && [found.left(), found.right()].iter().all(|side| side.size() == 1)
    {
        return outcome;
    }
    fast::difference(terms, eta, fast::Options::default(), &short_run(budget))
        .or_else(|_| turns.finish().map_or(outcome, Ok))
}

/// Gives the search for a proof of the claim its turns beside a strategy or a machine that runs on this budget.
/// `patience` multiplies the steps before each turn. A proof ends the run only if it then `applies`.
pub(crate) fn watch_for_no_end(
    term: &Term,
    claim: Claim,
    patience: u64,
    applies: impl Fn(&Term) -> bool + Send + 'static,
    budget: &Budget,
) {
    let turns = SHARES
        .map(|share| (u64::from(share) * patience * WORK_OF_STEPS_FOR_A_SHARE, fuel(share, budget) / 4));
    let (term, mut turns) = (term.clone(), turns.into_iter().peekable());
    budget.watch_with(move |work| {
        let (_, fuel) = turns.next_if(|(due, _)| work >= *due)?;
        prove(&term, claim, fuel).filter(|_| applies(&term)).map(|_| Limit::NoNormalForm)
    });
}

/// Enough fuel to find again any proof that was found during a turn.
pub(crate) fn most_fuel_for_a_proof(budget: &Budget) -> u64 {
    fuel(LARGEST_SHARE / 2, budget)
}

fn fuel(share: u32, budget: &Budget) -> u64 {
    let affordable = budget.limits().memory.map_or(u64::MAX, |most| most / BYTES_FOR_A_UNIT);
    (FUEL_FOR_A_SHARE * u64::from(share)).min(affordable)
}

/// The budget of a method that counts work where others count fuel.
fn aside(fuel: u64, beside: &Budget) -> Budget {
    Budget::new(&beside.limits().aside(fuel).cap_memory(fuel * BYTES_FOR_A_UNIT))
}

/// The budget of a run that is long enough for any small term. Bounded by work, `fast` always gets equally far.
fn short_run(beside: &Budget) -> Budget {
    Budget::new(&beside.limits().aside(16 * WORK_OF_A_COLLECTION))
}

/// A depth-first walk never leaves an endless part, so this search goes breadth first.
fn search(terms: [&Term; 2], eta: bool, share: u32, beside: &Budget) -> Option<Difference> {
    let budget = Budget::new(&beside.limits().aside(u64::from(16 + 4 * share) * WORK_OF_A_COLLECTION));
    (share <= LARGEST_SHARE_OF_SEARCH).then(|| fast::shallow_difference(terms, eta, 2 * share, &budget))?
}

/// The nodes of the term, and of each definition that it needs.
fn written_size(term: &Term) -> u64 {
    let definitions = Definition::groups_used_by(&[term]).concat();
    definitions.iter().map(Definition::size).fold(term.size(), u64::saturating_add)
}

/// The normal form with its sharing, from `fast`. This serves terms with primitives, on which it gets much further.
fn shared_normal_form(term: &Term, fuel: u64, beside: &Budget) -> Option<Term> {
    let budget = aside(fuel, beside);
    let options = fast::Options { share: true, ..fast::Options::default() };
    fast::normalize(term, options, &budget).ok()?.to_term(&budget).ok()
}

pub(super) fn shared_difference(
    terms: [&Term; 2],
    eta: bool,
    fuel: u64,
    beside: &Budget,
) -> Option<Option<Difference>> {
    let normal_form = |term| {
        let normal = shared_normal_form(term, fuel, beside)?;
        if eta { normal.eta_normal_form(&aside(fuel, beside)).ok() } else { Some(normal) }
    };
    terms.iter().any(|term| term.has_primitives()).then_some(())?;
    let difference = normal_form(terms[0])?.alpha_difference(&normal_form(terms[1])?);
    // `fix g` and `g (fix g)` are different normal forms, and yet equal by β and η.
    let is_at_fix = |found: &Difference| {
        [&found.left, &found.right].iter().any(|part| matches!(part.node(), Node::Fix(_)))
    };
    (!(eta && difference.as_ref().is_some_and(is_at_fix))).then_some(difference)
}
