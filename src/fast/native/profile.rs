//! What the interpreter saw, which tells the translator which heads to speculate on.

use crate::fast::block::{BlockId, Program};

#[derive(Default)]
pub(super) struct Profile {
    sites: Vec<Site>,
    pub sites_in_use: u32,
    /// For each function, a bit for each number of arguments after which it has met an update frame.
    updates: Vec<u16>,
}

/// The heads that one body has entered.
#[derive(Clone, Copy, Default)]
pub(super) struct Site {
    pub runs: u32,
    /// How many of them lay behind an indirection.
    pub indirections: u32,
    /// The commonest heads, with their counts. A head that is not listed decrements the lowest count, and replaces that
    /// entry when it reaches zero.
    targets: [(BlockId, u32); 4],
}

impl Profile {
    pub fn new(program: &Program) -> Profile {
        Profile {
            sites: vec![Site::default(); program.sites as usize],
            sites_in_use: 0,
            updates: vec![0; program.blocks.len()],
        }
    }

    pub fn site(&self, site: u32) -> &Site {
        &self.sites[site as usize]
    }

    #[inline(always)]
    pub fn wants_more(&self, site: u32) -> bool {
        const ENOUGH: u32 = 1 << 12;
        self.sites[site as usize].runs < ENOUGH
    }

    #[inline(never)]
    pub fn saw_head(&mut self, site: u32, head: BlockId, was_indirect: bool) {
        let site = &mut self.sites[site as usize];
        self.sites_in_use += u32::from(site.runs == 0);
        site.runs += 1;
        site.indirections += u32::from(was_indirect);
        if let Some((_, count)) = site.targets.iter_mut().find(|(target, _)| *target == head) {
            return *count += 1;
        }
        let rarest = site.targets.iter_mut().min_by_key(|(_, count)| *count).expect("there are four");
        *rarest = if rarest.1 <= 1 { (head, 1) } else { (rarest.0, rarest.1 - 1) };
    }

    /// Records that the function met an update frame after `given` arguments. Returns whether that is new.
    #[inline(always)]
    pub fn saw_update(&mut self, function: BlockId, given: usize) -> bool {
        let seen = &mut self.updates[function.index()];
        std::mem::replace(seen, *seen | 1 << given) >> given & 1 == 0
    }

    pub fn has_seen_update(&self, function: BlockId, given: usize) -> bool {
        self.updates[function.index()] >> given & 1 == 1
    }
}

impl Site {
    /// The heads with their shares of the runs, the commonest first.
    pub fn shares(&self) -> impl Iterator<Item = (BlockId, f32)> + use<> {
        let (mut targets, runs) = (self.targets, self.runs);
        targets.sort_by_key(|(_, count)| std::cmp::Reverse(*count));
        targets
            .into_iter()
            .filter(|(_, count)| *count > 0)
            .map(move |(head, count)| (head, count as f32 / runs as f32))
    }
}
