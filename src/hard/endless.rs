//! Proves that a term never reaches a form, by [`kinds`] or by a [`recurrence`].

use super::kinds::{self, Claim, Sorting};
use super::recurrence;
use crate::certificate::{Argument, Lacks};
use crate::limits::{Budget, Limits};
use crate::strategy::{Form, Strategy};
use crate::term::Term;

const DEPTHS: [u32; 10] = [0, 1, 2, 3, 4, 5, 6, 8, 11, 16];
const WORK_FOR_A_LONG_CYCLE: u64 = 20_000_000;
const BYTES_FOR_A_UNIT: u64 = 256;

impl From<Lacks> for Claim {
    fn from(lacks: Lacks) -> Claim {
        Claim { lacks, is_eager: false }
    }
}

impl Claim {
    /// What would show that the strategy runs for ever on the term: it neither reaches its form nor gets stuck.
    pub fn against(strategy: Strategy, term: &Term) -> Option<Claim> {
        let lacks = Claim::form_of(strategy);
        // Only built-ins get stuck, and these strategies evaluate nothing that the proofs do not.
        let is_eager =
            term.has_primitives() && ![Strategy::NORMAL, Strategy::HEAD, Strategy::CBN].contains(&strategy);
        (!is_eager || lacks == Lacks::WeakHeadNormal).then_some(Claim { lacks, is_eager })
    }

    /// The strongest form, of those that proofs speak of, that each result of the strategy has.
    pub fn form_of(strategy: Strategy) -> Lacks {
        match strategy.reaches() {
            Form::Normal => Lacks::Normal,
            Form::HeadNormal => Lacks::HeadNormal,
            Form::WeakNormal | Form::WeakHeadNormal => Lacks::WeakHeadNormal,
        }
    }
}

/// A proof for a certificate. It is sought longer than any that a run relies on, since a strategy sees a
/// repetition after any number of steps.
pub(crate) fn certify(term: &Term, lacks: Lacks, fuel: u64, beside: &Budget) -> Option<Argument> {
    prove(term, lacks, fuel).or_else(|| {
        let budget = Budget::new(&beside.limits().aside(WORK_FOR_A_LONG_CYCLE).cap_memory(1 << 30));
        recurrence::find(&term.unfold_definitions(&budget).ok()?, lacks, false, &budget)
    })
}

/// A proof of the claim, for the term with its definitions unfolded. It takes less than three times `fuel`.
pub(crate) fn prove(term: &Term, claim: impl Into<Claim>, fuel: u64) -> Option<Argument> {
    let claim: Claim = claim.into();
    let budget = |fuel| Budget::new(&Limits::none().max_work(fuel).max_memory(fuel * BYTES_FOR_A_UNIT));
    let (term, parts) = {
        let budget = budget(fuel / 2);
        let term = if term.has_definitions() { term.unfold_definitions(&budget).ok()? } else { term.clone() };
        // Evaluation never tells one variable without a value from another.
        let term = term.map_loose(&budget, |_, _| Ok(Term::free("x"))).ok()?;
        let parts = term.distinct_parts(&budget).ok();
        (term, parts)
    };
    let by_kinds = |by_ingredients, mut fuel| {
        let parts = parts.as_ref()?;
        let tables = DEPTHS.iter().map(|&depth| Sorting { depth, by_ingredients });
        let mut tables = tables.map_while(|sorting| kinds::table(parts, claim, sorting, &mut fuel).ok());
        tables.find_map(|table| table.map(Argument::Kinds))
    };
    let by_recurrence = |simplifies| {
        (!claim.is_eager).then(|| recurrence::find(&term, claim.lacks, simplifies, &budget(fuel / 4)))?
    };
    by_kinds(false, fuel)
        .or_else(|| by_recurrence(false))
        .or_else(|| by_recurrence(true))
        .or_else(|| by_kinds(true, fuel / 2))
}
