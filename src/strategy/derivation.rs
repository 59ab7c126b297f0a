//! Derivations, as a flat list, so that no depth is too great to build, show or drop.

use crate::data::{Abbreviation, Answer, Data, Label};
use crate::limits::{Budget, Limit, SizedCharge};

/// Judgements in prefix order: each is followed by its premises, which are one deeper. A small-step relation has
/// a tree for each step. Where a run stopped, the judgements that it was working on have no conclusion.
#[derive(Default)]
pub(crate) struct Derivation {
    judgements: Vec<Judgement>,
    /// The judgements that have no result yet, from the root down.
    open: Vec<usize>,
    /// Names that the judgements use for long environments and values, each with what it stands for.
    pub abbreviations: Vec<Abbreviation>,
    /// Whether its trees are the steps of a run.
    pub is_by_steps: bool,
}

/// `environment ⊢ term arrow result`. Its terms have no loose index.
pub(crate) struct Judgement {
    pub depth: usize,
    pub environment: Option<Data>,
    pub term: Answer,
    pub arrow: Arrow,
    /// The rule and the result, once it is proved.
    conclusion: Option<(Label, Answer)>,
    _charge: SizedCharge,
}

#[derive(Clone, PartialEq)]
pub(crate) struct Arrow {
    /// Such as `⇝`, `→` or `⇓`.
    pub sign: Label,
    /// The letters that tell a helper relation from the main one.
    pub name: Label,
    /// Whether the judgement is a contraction, which figures highlight.
    pub is_marked: bool,
}

impl Arrow {
    /// A side premise, which is one contraction.
    pub const CONTRACTS: Arrow =
        Arrow { sign: Label::Borrowed("→"), name: Label::Borrowed(""), is_marked: true };

    pub fn new(sign: impl Into<Label>, name: impl Into<Label>) -> Arrow {
        Arrow { sign: sign.into(), name: name.into(), is_marked: false }
    }
}

impl Judgement {
    pub fn rule(&self) -> Option<&str> {
        self.conclusion.as_ref().map(|(rule, _)| &**rule)
    }

    /// What a figure writes for its rule.
    pub fn label(&self) -> &str {
        self.rule().unwrap_or("?")
    }

    pub fn result(&self) -> Option<&Answer> {
        self.conclusion.as_ref().map(|(_, result)| result)
    }
}

impl Derivation {
    /// Starts a judgement, as the next premise of the innermost one that is open, or else as a new tree.
    pub fn open(
        &mut self,
        environment: Option<Data>,
        term: Answer,
        arrow: Arrow,
        budget: &Budget,
    ) -> Result<(), Limit> {
        let (depth, _charge) = (self.open.len(), SizedCharge::new(size_of::<Judgement>()));
        self.open.push(self.judgements.len());
        self.judgements.push(Judgement { depth, environment, term, arrow, conclusion: None, _charge });
        budget.tick()
    }

    /// Ends the innermost open judgement.
    pub fn close(&mut self, rule: impl Into<Label>, result: Answer) {
        self.judgements[self.open.pop().expect("an open judgement")].conclusion = Some((rule.into(), result));
    }

    /// Keeps only the first `judgements` judgements.
    pub fn truncate(&mut self, judgements: usize) {
        self.judgements.truncate(judgements);
        self.open.retain(|open| *open < judgements);
    }

    pub fn judgements(&self) -> &[Judgement] {
        &self.judgements
    }
}
