//! Finds a normal form, in whichever order is quickest, with the outcome of the plain lazy order.
//!
//! Evaluating needed parts early, or on other threads, gives the same normal form. But of two faults it may
//! meet the other one first. So a run starts lazily, which is all that a small term sees, and whatever fails out of
//! order is run again lazily.

use super::block::Program;
use super::compile::{Calls, compile};
use super::machine::Machine;
use super::{Options, Tier, Tuning, Turns, Watch, parallel, quote};
use crate::limits::{Budget, Limit};
use crate::stop::Stop;
use crate::term::{Built, Term};
use std::cell::Cell;

pub(super) fn normalize_tuned(
    term: &Term,
    options: Options,
    tuning: Tuning,
    budget: &Budget,
) -> Result<Built, Stop> {
    let (turns, was_told_to_stop) = (Turns::new(), Cell::new(false));
    let watch = || options.when_slow?(turns.take_if_due(budget)?).inspect(|_| was_told_to_stop.set(true));
    let is_fault = |stop: &Stop| matches!(stop, Stop::Stuck(_) | Stop::Loops(_)) && !was_told_to_stop.get();
    let run = |program| read_back(program, options.share, tuning, &watch, budget);

    let lazy = compile(&[term], Calls::Lazy, tuning.widest, budget)?;
    let is_parallel = tuning.threads > 1 && !options.share;
    if is_parallel || lazy.has_strict_calls {
        let at_first_collection = || Some(Limit::Cancelled.into());
        // So short a run would end before it had any native code.
        let tier = if tuning.tier == Tier::Native { Tier::Native } else { Tier::Interpreter };
        match read_back(&lazy, options.share, Tuning { tier, ..tuning }, &at_first_collection, budget) {
            Err(Stop::Limit(Limit::Cancelled)) => {}
            ended => return ended,
        }
    }
    if is_parallel {
        match parallel::normalize(term, tuning, &watch, budget) {
            Err(Stop::Limit(Limit::Memory(_) | Limit::OutOfMemory)) => {}
            Err(stop) if is_fault(&stop) => {}
            ended => return ended.map(Built::Flat),
        }
    }
    let strict;
    if lazy.has_strict_calls {
        strict = compile(&[term], Calls::Strict, tuning.widest, budget)?;
        match run(&strict) {
            Err(stop) if is_fault(&stop) => {}
            ended => return ended,
        }
    }
    run(&lazy)
}

fn read_back(
    program: &Program,
    share: bool,
    tuning: Tuning,
    watch: Watch,
    budget: &Budget,
) -> Result<Built, Stop> {
    let mut machine = Machine::new(program, tuning, budget)?;
    machine.watch = Some(watch);
    let built = match share {
        true => Built::Tree(quote::quote_shared(&mut machine)?),
        false => Built::Flat(quote::quote(&mut machine)?),
    };
    // From here on, only the result is held.
    let result_bytes = if let Built::Flat(flat) = &built { flat.memory() } else { 0 };
    machine.outside = result_bytes;
    machine.account();
    budget.note_peak();
    budget.hold(result_bytes);
    Ok(built)
}
