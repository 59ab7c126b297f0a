//! The engine `fast`: lazy normalisation by evaluation, interpreted or in native code.
//!
//! [`compile`] turns terms into [`block`]s. The [`machine`] runs those on its own [`memory`], and hands
//! the hot ones to [`native`]. [`quote`], [`equal`] and [`io`] drive the machine, and [`parallel`] several.

mod block;
mod compile;
mod equal;
mod io;
mod machine;
mod memory;
#[cfg_attr(not(feature = "jit"), path = "native/absent.rs")]
mod native;
mod normalize;
mod parallel;
mod quote;
#[cfg(any(test, fuzzing))]
pub(crate) mod stress;
#[cfg(test)]
mod tests;
mod word;

pub(crate) use io::Streams;
pub use io::{Protocol, RunError};
#[cfg(feature = "cli")]
pub(crate) use memory::available_memory;

use crate::limits::Budget;
use crate::stop::Stop;
use crate::term::{Built, Difference, Term};
use compile::Calls;
use machine::Machine;
use normalize::normalize_tuned;

const NURSERY_BYTES: u64 = 2 << 20;
/// Allocating this many bytes counts as one tick.
const BYTES_FOR_A_TICK: u64 = 64;
/// The work of filling a nursery of the usual size.
pub(crate) const WORK_OF_A_COLLECTION: u64 = NURSERY_BYTES / BYTES_FOR_A_TICK;

/// How the engine `fast` runs code.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, serde::Deserialize)]
#[cfg_attr(feature = "cli", derive(clap::ValueEnum))]
#[serde(rename_all = "kebab-case")]
#[non_exhaustive]
pub enum Tier {
    /// Interpret, and compile what gets hot
    #[default]
    Auto,
    /// Never compile
    Interpreter,
    /// Compile all code that runs, without waiting for it to get hot
    Native,
    /// As `auto`, but with no help from the methods for hard terms, to time the evaluator itself
    Unaided,
}

#[derive(Clone, Copy, Default)]
pub(crate) struct Options<'a> {
    pub tier: Tier,
    /// Keep the sharing that evaluation found, at some cost for each node of the result.
    pub share: bool,
    /// With more than one, parts of the result are found side by side.
    pub threads: usize,
    pub watch: Option<Watch<'a>>,
}

/// Called after each collection. A reason that it returns ends the run.
type Watch<'a> = &'a dyn Fn() -> Option<Stop>;

/// The normal form.
pub(crate) fn normalize(term: &Term, options: Options, budget: &Budget) -> Result<Built, Stop> {
    let tuning = Tuning { threads: options.threads, ..Tuning::new(options.tier, budget) };
    normalize_tuned(term, options, tuning, budget)
}

/// Where the normal forms first differ, or `None` if the terms are equal by β, and by η if asked.
pub(crate) fn difference(
    terms: [&Term; 2],
    eta: bool,
    options: Options,
    budget: &Budget,
) -> Result<Option<Difference>, Stop> {
    difference_tuned(terms, eta, options, Tuning::new(options.tier, budget), budget)
}

/// Looks breadth first for a place where the terms differ, and skips any part that takes over `fuel` collections.
pub(crate) fn shallow_difference(
    terms: [&Term; 2],
    eta: bool,
    fuel: u32,
    budget: &Budget,
) -> Option<Difference> {
    let tuning = Tuning::new(Tier::Interpreter, budget);
    let program = compile::compile(&terms, Calls::Lazy, tuning.widest, budget).ok()?;
    equal::breadth_first(&mut Machine::new(&program, tuning, budget).ok()?, eta, fuel).ok()?
}

/// Runs a program that reads and writes.
pub(crate) fn run(
    term: &Term,
    protocol: Protocol,
    streams: Streams,
    tier: Tier,
    budget: &Budget,
) -> Result<(), RunError> {
    io::run(term, protocol, streams, Tuning::new(tier, budget), budget)
}

/// The numbers that the engine's speed depends on and its results do not. Tests push them to extremes.
#[derive(Clone, Copy, Debug)]
struct Tuning {
    tier: Tier,
    threads: usize,
    nursery_words: usize,
    watermark_gap: usize,
    /// The most variables that a closure copies.
    widest: usize,
    /// How many times a block is interpreted before it is considered for compiling, and between two such times.
    #[cfg(feature = "jit")]
    hot: u32,
    /// Whether to go on interpreting while another thread compiles.
    #[cfg(feature = "jit")]
    compiles_aside: bool,
}

impl Tuning {
    fn new(tier: Tier, budget: &Budget) -> Tuning {
        // Native code does less counted work, and the clock decides when it arrives.
        let tier = if budget.limits().work.is_some() { Tier::Interpreter } else { tier };
        let nursery_bytes = budget
            .limits()
            .memory
            .map_or(NURSERY_BYTES, |most| 1 << (most / 8).clamp(4096, NURSERY_BYTES).ilog2());
        Tuning {
            tier,
            threads: 1,
            nursery_words: nursery_bytes as usize / word::WORD_BYTES,
            watermark_gap: 512,
            widest: 48,
            #[cfg(feature = "jit")]
            hot: if tier == Tier::Native { 0 } else { 1000 },
            #[cfg(feature = "jit")]
            // A thread's allocator reserves this much address space, which a tight `ulimit -v` refuses.
            compiles_aside: matches!(tier, Tier::Auto | Tier::Unaided) && budget.limits().memory.is_none_or(|most| most >= 128 << 20),
        }
    }

    fn work_of_a_collection(self) -> u64 {
        ((self.nursery_words * word::WORD_BYTES) as u64).div_ceil(BYTES_FOR_A_TICK)
    }
}

fn difference_tuned(
    terms: [&Term; 2],
    eta: bool,
    options: Options,
    tuning: Tuning,
    budget: &Budget,
) -> Result<Option<Difference>, Stop> {
    if terms[0].unfold_definitions(budget)? == terms[1].unfold_definitions(budget)? {
        return Ok(None);
    }
    let program = compile::compile(&terms, Calls::Lazy, tuning.widest, budget)?;
    let mut machine = Machine::new(&program, tuning, budget)?;
    machine.watch = options.watch;
    equal::depth_first(&mut machine, eta)
}
