//! Stands in for the native tier when the feature `jit` is off: no block is ever ready.

use super::Tuning;
use super::block::{BlockId, Body, Program};
use super::memory::{Heap, Stack};
use super::word::Word;
use crate::limits::Budget;

pub(super) struct Native;

impl Native {
    pub fn new(_: &Program, _: &Heap, _: Tuning) -> Native {
        Native
    }

    pub fn is_on(&self) -> bool {
        false
    }

    pub fn turn_off(&mut self) {}

    pub fn count(&mut self, _: BlockId, _: bool) -> bool {
        false
    }

    pub fn is_ready(&mut self, _: BlockId, _: &Program, _: &Budget) -> bool {
        false
    }

    pub fn has_code(&self, _: BlockId) -> bool {
        false
    }

    pub unsafe fn enter(&mut self, _: BlockId, node: Word, _: &mut Stack, _: &mut Heap) -> Word {
        node
    }

    pub fn saw_update(&mut self, _: BlockId, _: usize) {}

    pub unsafe fn saw_head(&mut self, _: &Body, _: Word) {}

    pub fn review(&mut self, _: &Program, _: &Budget) {}
}
