//! The memory and time that parsing one source may take. Each stage has a share of the memory, and checks it before it
//! allocates.

use super::{Bound, Code, Diagnostic, Remedy};
use crate::limits::{Budget, Limit};

pub(super) const FOR_ALL: u64 = 3 << 30;
pub(super) const FOR_TOKENS: usize = 768 << 20;
pub(super) const FOR_DRAFT: usize = 640 << 20;
pub(super) const FOR_TERMS: usize = 1536 << 20;

const TOO_LARGE: &str = "the input is too large";

/// Less than this is allocated without a trial allocation.
const SMALL: usize = 4 << 20;

#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Shortage {
    /// The stage needs more than its share.
    Share,
    /// The system cannot allocate as much as the stage needs.
    System,
    Time,
}

impl From<Limit> for Shortage {
    fn from(limit: Limit) -> Shortage {
        match limit {
            Limit::Memory(_) => Shortage::Share,
            Limit::OutOfMemory => Shortage::System,
            _ => Shortage::Time,
        }
    }
}

impl Shortage {
    pub fn at(self, offset: usize) -> Diagnostic {
        let message = match self {
            Shortage::Share => format!("{TOO_LARGE}: reading it could take more than the limit of 3 GiB"),
            Shortage::System => format!("{TOO_LARGE} for the memory that this process can have"),
            Shortage::Time => {
                let error = Diagnostic::error(Code::Limit, "the time limit was reached while reading");
                return error.at(offset..offset).advise("", Remedy::Raise(Bound::Time), " raises it");
            }
        };
        Diagnostic::error(Code::TooLarge, message)
            .at(offset..offset)
            .with_help("split it into several files, or name the parts that repeat")
    }
}

/// Watches the tables of one stage, each of which may double at any time.
pub(super) struct Gauge {
    share: usize,
    next_look: usize,
}

impl Gauge {
    pub fn new(share: usize) -> Gauge {
        Gauge { share, next_look: SMALL }
    }

    #[inline]
    pub fn check(&mut self, used: usize, budget: &Budget) -> Result<(), Shortage> {
        budget.tick()?;
        if used >= self.next_look {
            ask(used, self.share, used / 4)?;
            self.next_look = (used + used / 8).min(self.share + 1);
        }
        Ok(())
    }
}

/// Checks that `bytes` are within the share, and that the system could still allocate `bytes + spare`.
pub(super) fn ask(bytes: usize, share: usize, spare: usize) -> Result<(), Shortage> {
    if bytes > share {
        return Err(Shortage::Share);
    }
    let mut trial = Vec::<u8>::new();
    let is_given = bytes < SMALL || trial.try_reserve_exact(bytes + spare).is_ok();
    std::hint::black_box(&trial);
    if is_given { Ok(()) } else { Err(Shortage::System) }
}
