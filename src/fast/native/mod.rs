//! The native tier: decides what is hot, has it compiled, and enters it.
//!
//! Native code for a block takes the node, the stack pointer and the heap pointer in registers, and ends
//! by jumping to the next block's entry in one table. For anything unusual, or where that block has no
//! code, it returns the three to the interpreter. It calls nothing, so the host stack never grows.

mod arithmetic;
mod assembler;
mod backend;
mod ledger;
mod path;
mod profile;
#[cfg(all(test, any(target_arch = "x86_64", target_arch = "aarch64")))]
mod tests;
mod translate;

use super::block::{BlockId, BlockKind, Body, Program};
use super::memory::{Heap, Span, Stack};
use super::word::{WORD_BYTES, Word};
use super::{Tier, Tuning};
use crate::limits::Budget;
use backend::{Backend, Compiled, Compiler};
use ledger::Ledger;
use profile::Profile;
use rustc_hash::FxHashSet;

pub(super) struct Native {
    tuning: Tuning,
    /// For each block: how many more times it is interpreted before it is considered, `IDLE` or `READY`.
    heat: Vec<i32>,
    /// Functions to compile again, because they have met a case that their code leaves to the interpreter.
    outdated: FxHashSet<BlockId>,
    /// The blocks that the compiler has been given and has not finished.
    in_progress: usize,
    ledger: Ledger,
    profile: Profile,
    /// Empty until the first block is hot, and then never moved.
    entries: Vec<usize>,
    runtime: Runtime,
    compiler: Option<Compiler>,
    trampoline: Option<Trampoline>,
}

/// The heat of a block that has been sent to the compiler already, or that is never to be compiled.
const IDLE: i32 = 0;
const READY: i32 = -1;

/// With a longer queue, blocks would be compiled that others are about to inline.
const MOST_IN_PROGRESS: usize = 2;

type Trampoline = unsafe extern "C" fn(registers: *mut [u64; 3], entry: usize);

/// The addresses that native code has built in.
#[derive(Clone, Copy)]
struct Runtime {
    entries: u64,
    remembered_end: u64,
    young: Span,
    full_bit: u64,
}

impl Native {
    pub fn new(program: &Program, heap: &Heap, tuning: Tuning) -> Native {
        let is_on = tuning.tier != Tier::Interpreter;
        let heat = |kind| match kind {
            BlockKind::Function | BlockKind::Thunk | BlockKind::Continuation if is_on => {
                tuning.hot as i32 + 1
            }
            _ => IDLE,
        };
        let remembered_end = heap.remembered_end.as_ptr().expose_provenance() as u64;
        Native {
            tuning,
            heat: program.blocks.iter().map(|block| heat(block.kind)).collect(),
            outdated: FxHashSet::default(),
            in_progress: 0,
            ledger: Ledger::default(),
            profile: if is_on { Profile::new(program) } else { Profile::default() },
            entries: Vec::new(),
            runtime: Runtime {
                entries: 0,
                remembered_end,
                young: heap.young,
                full_bit: heap.full_bit as u64,
            },
            compiler: None,
            trampoline: None,
        }
    }

    #[inline(always)]
    pub fn is_on(&self) -> bool {
        self.tuning.tier != Tier::Interpreter
    }

    /// Leaves the rest of the run to the interpreter.
    pub fn turn_off(&mut self) {
        self.tuning.tier = Tier::Interpreter;
    }

    /// Counts one entry to the block, and says whether to ask [`Native::is_ready`]. There is no point in that if
    /// native code has just given up here.
    #[inline(always)]
    pub fn count(&mut self, block: BlockId, has_given_up: bool) -> bool {
        let heat = &mut self.heat[block.index()];
        if *heat > 1 {
            *heat -= 1;
            return false;
        }
        *heat == 1 || (*heat == READY && !has_given_up)
    }

    /// Whether the block has native code. If it has just become hot, it is first considered for compiling.
    #[inline(always)]
    pub fn is_ready(&mut self, block: BlockId, program: &Program, budget: &Budget) -> bool {
        if !self.has_code(block) {
            self.consider(block, program, budget);
        }
        self.has_code(block)
    }

    #[inline(always)]
    pub fn has_code(&self, block: BlockId) -> bool {
        self.heat[block.index()] == READY
    }

    /// Runs native code until it gives up, and gives the node to enter next.
    ///
    /// # Safety
    /// The block is ready, and it is the node's, or the node is a value and the block is the top frame.
    #[inline(always)]
    pub unsafe fn enter(&mut self, block: BlockId, node: Word, stack: &mut Stack, heap: &mut Heap) -> Word {
        let mut registers = [node.0, Word::pointer(stack.top).0, Word::pointer(heap.next).0];
        // SAFETY: the trampoline is installed before any block is ready, and code lives as long as the compiler.
        unsafe { self.trampoline.unwrap_unchecked()(&mut registers, self.entries[block.index()]) };
        let [node, top, next] = registers.map(Word);
        self.ledger.note_visit((next.as_pointer().addr() - heap.next.addr()) / WORD_BYTES);
        (stack.top, heap.next) = (top.as_pointer(), next.as_pointer());
        node
    }

    /// Notes that a function met an update frame after `given` arguments. Code that was compiled without
    /// that case is compiled again.
    #[inline(always)]
    pub fn saw_update(&mut self, function: BlockId, given: usize) {
        if self.profile.saw_update(function, given) && self.heat[function.index()] <= IDLE {
            self.outdate(function);
        }
    }

    /// # Safety
    /// The head is current.
    #[inline(always)]
    pub unsafe fn saw_head(&mut self, body: &Body, head: Word) {
        if self.profile.wants_more(body.site) {
            // SAFETY: by the caller's promise.
            let (written, resolved) = unsafe { (head.head(), head.resolved().head()) };
            self.profile.saw_head(body.site, resolved, written == BlockId::INDIRECTION);
        }
    }

    /// Called whenever the nursery has been filled.
    pub fn review(&mut self, program: &Program, budget: &Budget) {
        self.ledger.note_work(self.tuning.nursery_words);
        self.install();
        if let Some(&function) = self.outdated.iter().next()
            && self.has_means(budget)
        {
            self.outdated.remove(&function);
            self.request(function, program, budget);
        }
    }

    #[cold]
    fn outdate(&mut self, function: BlockId) {
        self.outdated.insert(function);
    }

    /// Compiles a hot block if the ledger allows it, and otherwise resets its heat. The hottest block comes back here
    /// most often, so it is the likeliest to be compiled next, and no ranking is needed.
    #[cold]
    fn consider(&mut self, block: BlockId, program: &Program, budget: &Budget) {
        self.install();
        if self.has_means(budget) {
            self.heat[block.index()] = IDLE;
            self.request(block, program, budget);
        } else {
            self.heat[block.index()] = self.tuning.hot as i32 + 1;
        }
    }

    fn has_means(&self, budget: &Budget) -> bool {
        self.tuning.tier == Tier::Native
            || (self.in_progress < MOST_IN_PROGRESS
                && self.ledger.can_afford_more(budget.elapsed(), self.profile.sites_in_use))
    }

    fn request(&mut self, block: BlockId, program: &Program, budget: &Budget) {
        let before = budget.elapsed();
        budget.timed(|phases| &mut phases.compiling, || self.submit(block, program));
        self.ledger.spent += budget.elapsed().saturating_sub(before);
    }

    fn submit(&mut self, block: BlockId, program: &Program) {
        let compiler = self.compiler.get_or_insert_with(|| {
            self.entries = vec![0; program.blocks.len()];
            self.runtime.entries = self.entries.as_mut_ptr().expose_provenance() as u64;
            let runtime = self.runtime;
            Compiler::start(move || Backend::new(runtime), self.tuning.compiles_aside)
        });
        if let Some(function) = translate::translate(block, program, &self.profile, self.runtime) {
            compiler.submit(block, function);
            self.in_progress += 1;
        }
        self.install();
    }

    /// Installs the code that has been compiled since the last call.
    fn install(&mut self) {
        while let Some(compiled) = self.compiler.as_mut().and_then(Compiler::finished) {
            match compiled {
                Compiled::Stubs { trampoline, leave, indirection, value, neutral } => {
                    // SAFETY: the backend built it with this signature, in the host's C convention.
                    self.trampoline = Some(unsafe { std::mem::transmute::<usize, Trampoline>(trampoline) });
                    for (index, entry) in self.entries.iter_mut().enumerate() {
                        *entry = match BlockId::BUILT_IN.get(index) {
                            Some((BlockKind::Indirection, _)) => indirection,
                            Some((BlockKind::Data, _)) => value,
                            Some((BlockKind::Neutral, _)) => neutral,
                            _ => leave,
                        };
                    }
                }
                Compiled::Block(block, entry) => {
                    self.in_progress -= 1;
                    if let Some(entry) = entry {
                        (self.entries[block.index()], self.heat[block.index()]) = (entry, READY);
                    }
                }
            }
        }
    }
}
