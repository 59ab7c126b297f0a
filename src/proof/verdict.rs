//! What checking finds, as plain data.

use serde::{Serialize, Serializer};
use std::ops::Range;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Verdict {
    Ok,
    /// A step is wrong.
    Invalid,
    /// Every step is right, but an `eval` ends before the normal form.
    Further,
    /// A step was neither confirmed nor refuted.
    Limit,
}

impl Verdict {
    pub fn name(self) -> &'static str {
        ["ok", "invalid", "further", "limit"][self as usize]
    }
}

impl Serialize for Verdict {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.serialize_str(self.name())
    }
}

/// The name of a mistake.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
#[serde(rename_all = "kebab-case")]
pub(crate) enum Slip {
    Capture,
    WrongRedex,
    SeveralSteps,
    WrongKind,
    Brackets,
    NotNormal,
    Forbidden,
    /// None of the others explains it.
    WrongResult,
}

impl Slip {
    pub fn title(self) -> &'static str {
        match self {
            Slip::Capture => "a captured variable",
            Slip::WrongRedex => "the wrong redex for this strategy",
            Slip::SeveralSteps => "two or more steps at once",
            Slip::WrongKind => "the wrong kind of step",
            Slip::Brackets => "misplaced brackets",
            Slip::NotNormal => "not yet normal",
            Slip::Forbidden => "a forbidden step",
            Slip::WrongResult => "the wrong result",
        }
    }
}

/// A verdict and its reasons. Code in the texts stands in backticks.
#[derive(Clone, Debug, Serialize)]
pub(crate) struct Judgement {
    pub verdict: Verdict,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub mistake: Option<Slip>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub message: Option<String>,
    /// A way forward that does not give the answer away.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub help: Option<String>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub hint: Option<Hint>,
}

/// What a valid step gives.
#[derive(Clone, Debug, Serialize)]
pub(crate) struct Hint {
    /// Leads up to the terms.
    pub text: String,
    pub terms: Vec<String>,
    /// Where the written term first departs from the first of them.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub difference: Option<String>,
}

impl Judgement {
    pub(super) const OK: Judgement =
        Judgement { verdict: Verdict::Ok, mistake: None, message: None, help: None, hint: None };

    pub(super) fn invalid(slip: Slip, message: impl Into<String>) -> Judgement {
        Judgement {
            verdict: Verdict::Invalid,
            mistake: Some(slip),
            message: Some(message.into()),
            ..Self::OK
        }
    }

    pub(super) fn help(self, help: impl Into<String>) -> Judgement {
        Judgement { help: Some(help.into()), ..self }
    }
}

/// The outcome for one named reduction.
#[derive(Clone, Debug, Serialize)]
pub(crate) struct Report {
    pub file: String,
    pub name: String,
    #[serde(flatten)]
    pub judgement: Judgement,
    /// The number of the step that was not accepted, from 1.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub step: Option<usize>,
    /// Where `span` starts.
    pub line: usize,
    pub column: usize,
    /// Bytes of the source: that step with its term, an unfinished last term, or else the reduction's name.
    #[serde(skip)]
    pub span: Range<usize>,
    /// The term before that step.
    #[serde(skip)]
    pub before: Option<Range<usize>>,
}
