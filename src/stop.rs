//! The reasons for which an evaluation ends without a result.

use crate::limits::Limit;
use crate::term::Term;
use std::fmt;

/// The words for the end of a rule file's run. `check` knows the line of a trace that starts with them.
pub(crate) const NO_RULE_APPLIES: &str = "no rule applies";

/// Why an evaluation gave no result.
#[derive(Clone, Debug, PartialEq, thiserror::Error)]
#[non_exhaustive]
pub enum Stop {
    /// A limit was reached. The term may still have a result.
    #[error(transparent)]
    Limit(#[from] Limit),
    /// The evaluation provably never ends.
    #[error("{0}")]
    Loops(Repetition),
    /// An ill-formed elimination, such as `1 + True`, had to be evaluated.
    #[error("{0}")]
    Stuck(Stuck),
    /// The engine cannot run this kind of term. The text names engines that can.
    #[error("{0}")]
    Unsupported(String),
    /// A rule file came to a state to which no rule applies, and that it does not accept as final.
    #[error("{0}")]
    NoRule(NoRule),
}

/// A state to which no rule applies.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct NoRule {
    /// The state, or the judgement that has no proof, as text. A long one is cut short.
    pub state: String,
    /// For each rule that came nearest, a line that names it and says which pattern or condition failed.
    pub reasons: Vec<String>,
}

/// The proof that an evaluation never ends.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Repetition {
    /// The number of steps after which the same work comes up again. It is unknown where `fast` finds
    /// that a value needs itself.
    pub period: Option<u64>,
    /// The engine whose steps the period counts.
    pub engine: &'static str,
}

/// An ill-formed elimination.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Stuck {
    /// The subterm. Variables that are bound outside it appear free.
    pub term: Term,
    /// What is wrong with it.
    pub fault: Fault,
}

/// The ways in which an elimination can be ill-formed. One that is blocked on a neutral term is not.
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum Fault {
    /// As in `2 x` and `fix 2`.
    #[error("only a function can be applied")]
    NotAFunction,
    /// As in `1 + True`.
    #[error("both operands must be integers")]
    NotAnInteger,
    /// As in `if 1 then a else b`.
    #[error("`if` needs True or False")]
    NotABoolean,
    /// As in `case 1 of …`.
    #[error("`case` needs Nil or Cons")]
    NotAList,
    /// As in `1 / 0`.
    #[error("division by zero")]
    DivisionByZero,
}

impl Stop {
    pub(crate) fn stuck(term: Term, fault: Fault) -> Stop {
        Stop::Stuck(Stuck { term, fault })
    }

    pub(crate) fn no_rule(state: String, reasons: Vec<String>) -> Stop {
        Stop::NoRule(NoRule { state, reasons })
    }

    /// The `status` of the JSON output.
    pub(crate) fn status(&self) -> &'static str {
        match self {
            Stop::Limit(_) => "limit",
            Stop::Loops(_) => "loops",
            Stop::Stuck(_) | Stop::NoRule(_) => "stuck",
            Stop::Unsupported(_) => "unsupported",
        }
    }
}

impl fmt::Display for Repetition {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self.period {
            Some(1) => write!(f, "the term repeats at every step of {}", self.engine),
            Some(period) => write!(f, "the term repeats every {period} steps of {}", self.engine),
            None => write!(f, "a value is needed to compute itself"),
        }
    }
}

impl fmt::Display for NoRule {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "stuck at `{}`: no rule applies", self.state)?;
        self.reasons.iter().try_for_each(|reason| write!(f, "\n  {reason}"))
    }
}

impl fmt::Display for Stuck {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        const LONGEST_SHOWN: u64 = 2000;
        match self.term.size() {
            size @ LONGEST_SHOWN.. => write!(f, "stuck at a term of {size} nodes: {}", self.fault),
            _ => write!(f, "stuck at `{}`: {}", self.term, self.fault),
        }
    }
}
