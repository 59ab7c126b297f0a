//! What checking finds, as plain data.

use crate::strategy::Strategy;
use crate::syntax::diagnostic::{Wording, as_flags};
use crate::syntax::{Code, Diagnostic, Place, Places, Remedy};
use serde::{Serialize, Serializer};
use std::ops::Range;

/// Whether a reduction is right.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[cfg_attr(test, derive(ts_rs::TS), ts(rename = "VerdictName", rename_all = "kebab-case"))]
#[non_exhaustive]
pub enum Verdict {
    /// Every step is valid, and an `eval` ends in a normal form.
    Ok,
    /// A step is wrong.
    Invalid,
    /// Every step is right, but an `eval` ends before the normal form, or a run before its last state.
    Further,
    /// A step was neither confirmed nor refuted.
    Limit,
}

impl Verdict {
    /// As JSON spells it, such as `ok`.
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
#[cfg_attr(test, derive(ts_rs::TS))]
#[serde(rename_all = "kebab-case")]
#[non_exhaustive]
pub enum Slip {
    /// A free variable has fallen under a binder of its name.
    Capture,
    /// A redex is contracted, but not the one that the strategy takes.
    WrongRedex,
    /// One arrow stands for several steps.
    SeveralSteps,
    /// The step is not of the kind that its arrow says.
    WrongKind,
    /// The term would be right with other brackets.
    Brackets,
    /// A term that must be in a normal form is not.
    NotNormal,
    /// The exercise does not allow the arrow.
    Forbidden,
    /// None of the others explains it.
    WrongResult,
    /// A row follows another rule than the one that applies, or names another.
    WrongRule,
    /// A row has the wrong environment.
    WrongEnvironment,
    /// A stack has the right items in the wrong order.
    WrongOrder,
    /// A judgement has too few premises or too many.
    Premises,
    /// A statement, a definition or the rest of a table is still to be written.
    Missing,
    /// The statement, or a definition that it uses, cannot be read.
    Unreadable,
    /// A submission's statement is not the one that was set.
    Changed,
}

impl Slip {
    /// A few words for people, such as `a captured variable`.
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
            Slip::WrongRule => "the wrong rule",
            Slip::WrongEnvironment => "the wrong environment",
            Slip::WrongOrder => "a stack in the wrong order",
            Slip::Premises => "too few premises or too many",
            Slip::Missing => "not yet written",
            Slip::Unreadable => "cannot be read",
            Slip::Changed => "not the exercise that was set",
        }
    }
}

/// A verdict and its reasons. It is serialised as the command line words it.
#[derive(Clone, Debug, Serialize)]
#[serde(into = "Worded")]
pub(crate) struct Judgement {
    pub verdict: Verdict,
    pub mistake: Option<Slip>,
    /// What is wrong, with help that does not give the answer away.
    pub reason: Option<Diagnostic>,
    pub hint: Option<Hint>,
}

/// A judgement as one front end words it. Code in the texts stands in backticks.
#[derive(Clone, Debug, Serialize)]
#[cfg_attr(test, derive(ts_rs::TS), ts(optional_fields))]
pub(crate) struct Worded {
    pub verdict: Verdict,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub mistake: Option<Slip>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub message: Option<String>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub help: Option<String>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub hint: Option<Hint>,
}

/// What a valid step gives.
#[derive(Clone, Debug, Serialize)]
#[cfg_attr(test, derive(ts_rs::TS), ts(optional_fields))]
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
        Judgement { verdict: Verdict::Ok, mistake: None, reason: None, hint: None };

    pub(super) fn invalid(slip: Slip, message: impl Into<String>) -> Judgement {
        let reason = Some(Diagnostic::error(Code::WrongStep, message));
        Judgement { verdict: Verdict::Invalid, mistake: Some(slip), reason, hint: None }
    }

    /// The judgement on work that is right so far, but stops early.
    pub(super) fn further(message: impl Into<String>) -> Judgement {
        Judgement { verdict: Verdict::Further, ..Judgement::invalid(Slip::Missing, message) }
    }

    pub(super) fn unreadable(mistake: Diagnostic) -> Judgement {
        Judgement {
            verdict: Verdict::Invalid,
            mistake: Some(Slip::Unreadable),
            reason: Some(mistake),
            hint: None,
        }
    }

    /// The judgement on a term or definition that uses a built-in, where those are forbidden.
    pub(super) fn built_in(subject: &str) -> Judgement {
        Judgement::invalid(
            Slip::Forbidden,
            format!("{subject} uses a built-in, which this exercise does not allow"),
        )
        .help(
            "integers, operators, Booleans, `if`, lists and `fix` are built in; use only abstractions and applications",
        )
    }

    pub(super) fn help(self, help: impl Into<String>) -> Judgement {
        Judgement { reason: self.reason.map(|reason| reason.with_help(help)), ..self }
    }

    /// Says what the strategy does, and where its rules are.
    pub(super) fn explain(self, strategy: Strategy) -> Judgement {
        let rules = Remedy::command(format!("engines {}", strategy.name()));
        let judgement = self.help(format!("`{}` means: {}", strategy.name(), strategy.summary()));
        Judgement {
            reason: judgement.reason.map(|reason| reason.advise("", rules, " has its rules")),
            ..judgement
        }
    }

    pub fn worded(self, wording: Wording) -> Worded {
        let Judgement { verdict, mistake, reason, hint } = self;
        let help = reason.as_ref().and_then(|reason| reason.worded_help(wording));
        Worded { verdict, mistake, message: reason.map(|reason| reason.headline(wording)), help, hint }
    }
}

impl Worded {
    /// The message, the help and the hint. The hint's terms stand on lines of their own, after `indent`.
    pub fn remarks(self, indent: &str) -> impl Iterator<Item = String> {
        let hint = self.hint.map(|Hint { text, terms, difference }| {
            let lines = terms.iter().chain(&difference);
            lines.fold(format!("hint: {text}"), |hint, line| format!("{hint}\n{indent}{line}"))
        });
        [self.message, self.help.map(|help| format!("help: {help}")), hint].into_iter().flatten()
    }
}

impl From<Judgement> for Worded {
    fn from(judgement: Judgement) -> Worded {
        judgement.worded(as_flags)
    }
}

/// A judgement on a statement, and the part of the text that it is about. The fields are those of [`Report`].
pub(super) struct Finding {
    pub judgement: Judgement,
    pub step: Option<usize>,
    pub unit: &'static str,
    pub span: Range<usize>,
    pub before: Option<Range<usize>>,
}

impl Finding {
    pub fn at(span: Range<usize>, judgement: Judgement) -> Finding {
        Finding { judgement, step: None, unit: "step", span, before: None }
    }

    pub fn report(self, name: &str, places: &mut Places) -> Report {
        let Finding { mut judgement, step, unit, span, before } = self;
        let place = places.of(span.start);
        let (Place { line, column, .. }, file) = (place.clone(), place.file.to_string());
        judgement.reason = judgement.reason.map(|reason| reason.at(span.clone()).placed(place));
        Report { file, name: name.into(), judgement, step, unit, line, column, span, before }
    }
}

/// The outcome for one named statement.
#[derive(Clone, Debug, Serialize)]
pub(crate) struct Report {
    pub file: String,
    pub name: String,
    #[serde(flatten)]
    pub judgement: Judgement,
    /// The number of the step that was not accepted, from 1. That of a run's state is from 0.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub step: Option<usize>,
    /// What `step` counts.
    #[serde(skip)]
    pub unit: &'static str,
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
