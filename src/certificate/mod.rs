//! Proofs that a term never reaches a form, as data, and their verifier. `docs/certificates.md` has the arguments.
//!
//! The verifier trusts nothing that a search found. It imports only terms, and the budget that bounds its work.

mod kinds;
mod recurrence;

pub(crate) use kinds::{Row, RowValue};
pub(crate) use recurrence::{Position, Recurrence};

use crate::limits::{Budget, Limit};
use crate::term::Term;
use serde::{Deserialize, Serialize};

/// The form that no reduct of the term has.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub(crate) enum Lacks {
    Normal,
    HeadNormal,
    WeakHeadNormal,
}

#[derive(Clone, Debug, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub(crate) enum Argument {
    Kinds(Vec<Row>),
    Recurrence(Recurrence),
}

/// Why an argument was not accepted. Nothing follows about the term.
#[derive(Debug, thiserror::Error)]
pub(crate) enum Refusal {
    #[error("{0}")]
    Flaw(&'static str),
    #[error("row {0}: {1}")]
    InRow(usize, &'static str),
    #[error(transparent)]
    Limit(#[from] Limit),
}

impl Lacks {
    /// Such as `head normal form`.
    pub fn name(self) -> &'static str {
        ["normal form", "head normal form", "weak head normal form"][self as usize]
    }
}

impl Argument {
    /// Succeeds only if the term, in which no definition may be left folded, never reaches this form.
    pub fn verify(&self, term: &Term, lacks: Lacks, budget: &Budget) -> Result<(), Refusal> {
        require(!term.has_definitions(), "the term must be written out, without definitions")?;
        match self {
            Argument::Kinds(rows) => kinds::verify(rows, term, lacks, budget),
            Argument::Recurrence(recurrence) => recurrence.verify(term, lacks, budget),
        }
    }
}

fn require(holds: bool, flaw: &'static str) -> Result<(), Refusal> {
    if holds { Ok(()) } else { Err(Refusal::Flaw(flaw)) }
}
