//! Big-step derivations, as data. [`Figure::derivation`](crate::Figure::derivation) lays one out.
//!
//! ```
//! use betamill::derivation::Derivation;
//! use betamill::strategy::Strategy;
//! use betamill::{Limits, Term};
//!
//! let derivation = Derivation::new(Strategy::CBN, &r"(\x. x) y".parse()?, &Limits::default())?;
//! let conclusion = derivation.conclusion();
//! assert_eq!(conclusion.result().as_term(), Some(&Term::variable("y")));
//!
//! let rules: Vec<&str> = conclusion.premises().map(|premise| premise.rule()).collect();
//! assert_eq!(rules, ["weak", "beta", "variable"]);
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

use super::Value;
use crate::data::Answer;
use crate::engine::Evaluator;
use crate::limits::{Budget, Limits};
use crate::render;
use crate::stop::Stop;
use crate::strategy::derivation as inner;
use crate::syntax::diagnostic::in_plain_words;
use crate::term::Term;
use std::fmt;

/// The proof that a term evaluates to its result.
pub struct Derivation(inner::Derivation);

/// `environment ⊢ subject relation result`, with the rule that concludes it from its premises.
#[derive(Clone, Copy)]
pub struct Judgement<'a> {
    this: &'a inner::Judgement,
    /// The rest of the derivation, in prefix order.
    later: &'a [inner::Judgement],
}

impl Derivation {
    /// Evaluates the term. An engine that has no derivations gives [`Stop::Unsupported`]. A small-step rule file
    /// gives a tree for each step, one after the other.
    pub fn new(engine: impl Into<Evaluator>, term: &Term, limits: &Limits) -> Result<Derivation, Stop> {
        let engine = engine.into();
        if let Some(why) = engine.why_no_derivations() {
            return Err(Stop::Unsupported(why.sentence(in_plain_words)));
        }
        let (outcome, derivation) = engine.derive(term, false, &Budget::new(limits));
        outcome.result?;
        if derivation.judgements().is_empty() {
            return Err(Stop::Unsupported(format!(
                "{engine} takes no step on this term, so there is nothing to derive"
            )));
        }
        Ok(Derivation(derivation))
    }

    /// The judgement on the whole term, or on the first step.
    pub fn conclusion(&self) -> Judgement<'_> {
        self.judgements().next().expect("a derivation has a conclusion")
    }

    /// Every judgement, each before its premises. This needs no recursion, however deep the derivation is.
    pub fn judgements(&self) -> impl ExactSizeIterator<Item = Judgement<'_>> {
        each(self.0.judgements())
    }

    /// The names that the judgements use for long environments and values, each with what it stands for.
    pub fn abbreviations(&self) -> impl Iterator<Item = (String, Value)> {
        let abbreviations = self.0.abbreviations.iter();
        abbreviations.map(|one| (one.name.to_string(), Value(Answer::Data(one.content.clone()))))
    }
}

fn each(judgements: &[inner::Judgement]) -> impl ExactSizeIterator<Item = Judgement<'_>> {
    judgements.iter().enumerate().map(|(at, this)| Judgement { this, later: &judgements[at + 1..] })
}

impl<'a> Judgement<'a> {
    /// The name of the rule.
    pub fn rule(self) -> &'a str {
        self.this.label()
    }

    /// The environment, if the engine has one.
    pub fn environment(self) -> Option<Value> {
        self.this.environment.clone().map(|data| Value(Answer::Data(data)))
    }

    /// What is evaluated. Variables that are bound further out appear free.
    pub fn subject(self) -> Value {
        Value(self.this.term.clone())
    }

    /// The sign between subject and result, such as `⇓`, or `→` for one contraction.
    pub fn relation(self) -> String {
        render::derivation::arrow(&self.this.arrow)
    }

    /// What it evaluates to.
    pub fn result(self) -> Value {
        Value(self.this.result().expect("a run with a result proves every judgement").clone())
    }

    /// 0 for the conclusion, 1 for its premises, and so on.
    pub fn depth(self) -> usize {
        self.this.depth
    }

    /// The premises, from left to right.
    pub fn premises(self) -> impl Iterator<Item = Judgement<'a>> {
        let above = each(self.later).take_while(move |later| later.depth() > self.depth());
        above.filter(move |above| above.depth() == self.depth() + 1)
    }
}

impl fmt::Debug for Judgement<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}: {} {} {}", self.rule(), self.subject(), self.relation(), self.result())
    }
}

impl fmt::Debug for Derivation {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_list().entries(self.judgements()).finish()
    }
}
