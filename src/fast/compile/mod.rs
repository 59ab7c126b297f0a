//! Terms to blocks, in two passes that each take time O(n log n) and no host stack.
//!
//! [`lower`] cuts the terms into plans, with variables by name, and finds what each plan captures.
//! [`emit`] gives every variable its slot and writes the blocks.

mod combinators;
mod demand;
mod emit;
mod knot;
mod lower;
mod plan;

use super::block::Program;
use crate::limits::{Budget, Limit};
use crate::term::Term;

/// When an argument that a known function is sure to need is evaluated.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Calls {
    Lazy,
    /// Before the call.
    Strict,
}

/// `widest` is the most variables that a closure copies. With more, it links to its parent's record.
pub(super) fn compile(
    terms: &[&Term],
    calls: Calls,
    widest: usize,
    budget: &Budget,
) -> Result<Program, Limit> {
    budget.timed(
        |phases| &mut phases.compiling,
        || emit::emit(lower::lower(terms, calls, widest, budget)?, budget),
    )
}
