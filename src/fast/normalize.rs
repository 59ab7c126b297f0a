//! Finds a normal form, in whichever order is quickest, with the outcome of the plain lazy order.
//!
//! Evaluating needed parts early, or on other threads, gives the same normal form. But of two faults it may
//! meet the other one first. So a run starts lazily, which is all that a small term sees, and whatever fails out of
//! order is run again lazily.

use super::block::Program;
use super::compile::{Calls, compile};
use super::machine::Machine;
use super::{Options, Tier, Tuning, Watch, parallel, quote};
use crate::limits::{Budget, Limit};
use crate::stop::Stop;
use crate::term::{Built, Term};

pub(super) fn normalize_tuned(
    term: &Term,
    options: Options,
    tuning: Tuning,
    budget: &Budget,
) -> Result<Built, Stop> {
    let watch = || options.watch?();
    let run = |program| read_back(program, options.share, tuning, &watch, budget);

    let lazy = compile(&[term], Calls::Lazy, tuning.widest, budget)?;
    let is_parallel = tuning.threads > 1 && !options.share;
    if is_parallel || lazy.has_strict_calls {
        let at_first_collection = || Some(Limit::Cancelled.into());
        // Only the interpreter always gets equally far before its first collection.
        let interpreted = Tuning { tier: Tier::Interpreter, ..tuning };
        match read_back(&lazy, options.share, interpreted, &at_first_collection, budget) {
            Err(Stop::Limit(Limit::Cancelled)) => {}
            Ok(_) if tuning.tier == Tier::Native => return run(&lazy),
            ended => return ended,
        }
    }
    if is_parallel {
        match parallel::normalize(term, tuning, &watch, budget) {
            Err(Stop::Stuck(_) | Stop::Loops(_) | Stop::Limit(Limit::Memory(_) | Limit::OutOfMemory)) => {}
            ended => return ended.map(Built::Flat),
        }
    }
    let strict;
    if lazy.has_strict_calls {
        strict = compile(&[term], Calls::Strict, tuning.widest, budget)?;
        match run(&strict) {
            Err(Stop::Stuck(_) | Stop::Loops(_)) => {}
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
