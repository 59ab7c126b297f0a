//! What an engine answers, and what stands in a judgement or at a node of a graph.

use crate::data::Answer;
use crate::engine::{Evaluation, Evaluator};
use crate::limits::Limits;
use crate::stop::Stop;
use crate::term::Term;
use std::fmt;

/// A term, or other data of an engine, such as a closure or an environment. `Display` writes either.
#[derive(Clone)]
pub struct Value(pub(super) Answer);

impl Value {
    /// The term, if it is one.
    pub fn as_term(&self) -> Option<&Term> {
        self.0.as_term()
    }
}

impl Evaluator {
    /// Evaluates a term on an engine whose answer may not be a term, such as a rule file that ends in a closure.
    pub fn answer(&self, term: &Term, limits: &Limits) -> Result<Evaluation<Value>, Stop> {
        let Evaluation { result, counts } = self.run_within(term, limits)?;
        Ok(Evaluation { result: Value(result), counts })
    }
}

impl fmt::Display for Value {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(&self.0, f)
    }
}

impl fmt::Debug for Value {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(self, f)
    }
}
