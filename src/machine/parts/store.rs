//! A store of cells, which reclaims those that nothing reaches by marking and sweeping.

use crate::limits::Limit;
use std::ops::{Index, IndexMut};

/// The fewest allocations between two collections.
const FEWEST_BETWEEN: usize = 4096;

/// A place in the store, which is used again once it has been reclaimed.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Address(pub u32);

pub(crate) struct Store<T> {
    cells: Vec<Option<T>>,
    vacant: Vec<Address>,
    allocated: u64,
    collect_at: u64,
}

impl<T> Default for Store<T> {
    fn default() -> Self {
        Store { cells: Vec::new(), vacant: Vec::new(), allocated: 0, collect_at: FEWEST_BETWEEN as u64 }
    }
}

impl<T> Store<T> {
    pub fn allocate(&mut self, content: T) -> Address {
        self.allocated += 1;
        let address = self.vacant.pop().unwrap_or_else(|| {
            self.cells.push(None);
            Address(self.cells.len() as u32 - 1)
        });
        self.cells[address.0 as usize] = Some(content);
        address
    }

    pub fn bytes(&self) -> usize {
        size_of_val(&self.cells[..]) + size_of_val(&self.vacant[..])
    }

    pub fn is_due(&self) -> bool {
        self.allocated >= self.collect_at
    }

    /// Reclaims all that `roots` do not lead to. `follow` adds the addresses in a content, and returns the
    /// work that it took; `work` is what finding the roots took. The next collection waits for as many
    /// allocations, so that the cost for each is constant.
    pub fn collect(
        &mut self,
        mut roots: Vec<Address>,
        mut work: usize,
        mut follow: impl FnMut(&T, &mut Vec<Address>) -> Result<usize, Limit>,
    ) -> Result<(), Limit> {
        let mut reached = vec![false; self.cells.len()];
        while let Some(address) = roots.pop() {
            if !std::mem::replace(&mut reached[address.0 as usize], true) {
                work += 1 + follow(&self[address], &mut roots)?;
            }
        }
        for (place, cell) in self.cells.iter_mut().enumerate() {
            if !reached[place] && cell.take().is_some() {
                self.vacant.push(Address(place as u32));
            }
        }
        let wait = FEWEST_BETWEEN.max(work / 2).max(self.vacant.len());
        self.collect_at = self.allocated + wait as u64;
        // An address must also fit in a de Bruijn index.
        if self.cells.len() + wait > i32::MAX as usize { Err(Limit::OutOfMemory) } else { Ok(()) }
    }
}

impl<T> Index<Address> for Store<T> {
    type Output = T;

    fn index(&self, address: Address) -> &T {
        self.cells[address.0 as usize].as_ref().expect("a reachable cell is not reclaimed")
    }
}

impl<T> IndexMut<Address> for Store<T> {
    fn index_mut(&mut self, address: Address) -> &mut T {
        self.cells[address.0 as usize].as_mut().expect("a reachable cell is not reclaimed")
    }
}
