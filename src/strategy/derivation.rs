//! Big-step derivations, as a flat list, so that no depth is too great to build, show or drop.

use crate::limits::{Budget, Limit, SizedCharge};
use crate::term::Term;

/// Judgements in prefix order: each is followed by its premises, which are one deeper.
#[derive(Default)]
pub(crate) struct Derivation {
    judgements: Vec<Judgement>,
    /// Those that have no result yet, from the root.
    open: Vec<usize>,
    /// Names that the judgements use for long environments and values, each with what it stands for.
    pub abbreviations: Vec<(String, String)>,
}

/// `environment ⊢ term arrow result`. Its terms have no loose index.
pub(crate) struct Judgement {
    pub depth: usize,
    pub rule: &'static str,
    pub environment: Option<String>,
    pub term: Term,
    pub arrow: Arrow,
    pub result: Value,
    _charge: SizedCharge,
}

#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Arrow {
    /// `⇝`, with the name of a helper relation if it is one.
    Reduces(&'static str),
    /// `→`: a side premise, which is one contraction.
    Contracts,
    /// `⇓`
    Evaluates,
}

#[derive(Clone)]
pub(crate) enum Value {
    Term(Term),
    /// Something that is no term, such as a closure.
    Text(String),
}

impl Derivation {
    /// Starts a judgement, as the next premise of the innermost one that is open.
    pub fn open(
        &mut self,
        environment: Option<String>,
        term: Term,
        arrow: Arrow,
        budget: &Budget,
    ) -> Result<(), Limit> {
        let _charge = SizedCharge::new(size_of::<Judgement>() + environment.as_ref().map_or(0, String::len));
        let (depth, result) = (self.open.len(), Value::Text(String::new()));
        self.open.push(self.judgements.len());
        self.judgements.push(Judgement { depth, rule: "", environment, term, arrow, result, _charge });
        budget.tick()
    }

    /// Ends the innermost open judgement.
    pub fn close(&mut self, rule: &'static str, result: Value) {
        let judgement = &mut self.judgements[self.open.pop().expect("an open judgement")];
        (judgement.rule, judgement.result) = (rule, result);
    }

    pub fn judgements(&self) -> &[Judgement] {
        &self.judgements
    }
}
