//! The heap, the stack and the generational collector.

mod collect;
mod heap;
mod pages;
mod region;
mod stack;
mod weak;

pub(super) use heap::Heap;
#[cfg(feature = "cli")]
pub(crate) use pages::available_memory;
pub(super) use stack::Stack;
#[cfg(feature = "jit")]
pub(super) use {heap::LEAST_SLACK, region::Span};
