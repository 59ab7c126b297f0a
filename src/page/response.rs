//! The one response type. `web/api.d.ts` is generated from it.

use super::beta::{Beta, Nodes};
use super::diagnostic::{Diagnostic, Remedy};
use crate::commands::engines::EngineReport;
use crate::data::Change;
use crate::proof::{self, Slip};
use crate::render::annotated::{Annotated, Mention, Span};
use crate::stop::Stop;
use crate::syntax::Unprintable;
use serde::Serialize;

#[derive(Serialize)]
#[cfg_attr(test, derive(ts_rs::TS))]
#[serde(tag = "kind", rename_all = "kebab-case")]
pub(super) enum Response {
    Refused {
        message: String,
    },
    /// The source, or a typed step, could not be read.
    Unreadable {
        mistakes: Vec<Diagnostic>,
    },
    Engines {
        engines: Vec<Offer>,
    },
    Prelude {
        names: Vec<Predefined>,
    },
    Rules {
        engine: Box<Offer>,
        remarks: Vec<Diagnostic>,
    },
    Verified {
        tried: u64,
        skipped: u64,
        never_fired: Vec<String>,
        counterexample: Option<Counterexample>,
    },
    Drill {
        task: &'static str,
        terms: Vec<String>,
        /// The possible answers, unless the answer is typed.
        choices: Vec<&'static str>,
        marked: Option<Marked>,
    },
    Run {
        rows: Vec<Row>,
        where_lines: Vec<String>,
        /// The rule that applies to the last row, if any does.
        next_rule: Option<String>,
        /// What is wrong with the guess, if anything is.
        objection: Option<Box<Judgement>>,
        /// How the run ends, once its last row is shown.
        ending: Option<Ending>,
    },
    Reading {
        tokens: Vec<Token>,
        /// The start of each term.
        terms: Vec<String>,
        notes: Vec<String>,
        /// The notes, as data.
        remarks: Vec<Diagnostic>,
        mistakes: Vec<Diagnostic>,
    },
    Verdicts {
        tokens: Vec<Token>,
        verdicts: Vec<Verdict>,
        mistakes: Vec<Diagnostic>,
    },
    Result {
        #[serde(flatten)]
        ending: Box<Ending>,
        result: Option<String>,
        remarks: Vec<String>,
        remedies: Vec<Remedy>,
        beta: Option<u64>,
        steps: Option<u64>,
    },
    Steps {
        frames: Vec<Moment>,
        /// The run has at least this many frames, and exactly so many if it has an `ending`.
        length: usize,
        ending: Option<Ending>,
    },
    Output {
        text: String,
        notes: Vec<String>,
        /// In a picture of a term, the parts of the next step if that is β.
        #[serde(skip_serializing_if = "Option::is_none")]
        #[cfg_attr(test, ts(optional))]
        beta: Option<Nodes>,
    },
    Practice {
        lines: Vec<Annotated>,
        /// A redex of the last line that is right to contract, or else why there is none.
        next: Option<usize>,
        ending: Option<Ending>,
        judgement: Option<Box<Judgement>>,
        notes: Vec<String>,
    },
}

#[derive(Serialize)]
#[cfg_attr(test, derive(ts_rs::TS))]
pub(super) struct Offer {
    #[serde(flatten)]
    pub report: EngineReport,
    /// The full name of a built-in engine.
    pub title: Option<&'static str>,
    pub is_common: bool,
    pub example: Option<&'static str>,
    pub has_steps: bool,
    pub has_derivations: bool,
    /// The engine whose results it is meant to give.
    pub agrees_with: Option<String>,
}

#[derive(Serialize)]
#[cfg_attr(test, derive(ts_rs::TS))]
pub(super) struct Predefined {
    pub name: String,
    pub term: String,
}

#[derive(Serialize)]
#[cfg_attr(test, derive(ts_rs::TS))]
pub(super) struct Counterexample {
    pub term: String,
    /// How the engine ends on it, and how the other does.
    pub outcomes: [String; 2],
}

#[derive(Serialize)]
#[cfg_attr(test, derive(ts_rs::TS))]
pub(super) struct Marked {
    /// What is wrong with the answer, if anything is.
    pub fault: Option<String>,
    pub solution: String,
}

/// A state, as `check` reads it, and the rule that led there.
#[derive(Serialize)]
#[cfg_attr(test, derive(ts_rs::TS))]
pub(super) struct Row {
    pub rule: Option<String>,
    pub state: String,
}

#[derive(Serialize)]
#[cfg_attr(test, derive(ts_rs::TS))]
pub(super) struct Token {
    pub span: Span,
    pub class: &'static str,
    /// Where a bracket's partner starts.
    #[serde(skip_serializing_if = "Option::is_none")]
    #[cfg_attr(test, ts(optional))]
    pub partner: Option<usize>,
}

#[derive(Serialize)]
#[cfg_attr(test, derive(ts_rs::TS))]
pub(super) struct Verdict {
    pub name: String,
    pub span: Span,
    pub line: usize,
    #[serde(flatten)]
    pub judgement: Judgement,
}

#[derive(Serialize)]
#[cfg_attr(test, derive(ts_rs::TS))]
pub(super) struct Judgement {
    /// The mistake, in words.
    title: Option<&'static str>,
    #[serde(flatten)]
    rest: proof::Worded,
}

impl From<proof::Judgement> for Judgement {
    fn from(rest: proof::Judgement) -> Judgement {
        Judgement { title: rest.mistake.map(Slip::title), rest: rest.worded(super::wording) }
    }
}

#[derive(Serialize)]
#[cfg_attr(test, derive(ts_rs::TS))]
pub(super) struct Ending {
    status: &'static str,
    message: Option<String>,
}

/// A term or a state. Unfolding a name takes a frame, but is no step.
#[derive(Serialize)]
#[cfg_attr(test, derive(ts_rs::TS))]
pub(super) struct Moment {
    pub step: u64,
    /// The rule that led here.
    pub rule: Option<String>,
    #[serde(flatten)]
    pub content: Content,
}

#[derive(Serialize)]
#[cfg_attr(test, derive(ts_rs::TS))]
#[serde(untagged)]
pub(super) enum Content {
    Term {
        term: Annotated,
        /// The user chose the step that led here.
        chosen: bool,
        /// What that step put in place of its redex.
        made: Option<Span>,
        /// If that step was β, the copies of its argument.
        copies: Vec<Span>,
        next: Option<Next>,
    },
    State {
        /// Of the rule, in the machine's table.
        row: Option<usize>,
        registers: Vec<Register>,
        names: Vec<[String; 2]>,
        /// For each of those, the addresses in `name = text`.
        name_mentions: Vec<Vec<Mention>>,
    },
}

#[derive(Serialize)]
#[cfg_attr(test, derive(ts_rs::TS))]
pub(super) struct Next {
    pub span: Option<Span>,
    pub rule: String,
    /// Each old name with its new one, where a binder must give way to avoid capture.
    pub renamed: Vec<[String; 2]>,
    pub beta: Option<Beta<Span>>,
}

#[derive(Serialize)]
#[cfg_attr(test, derive(ts_rs::TS))]
pub(super) struct Register {
    pub name: String,
    pub is_list: bool,
    /// It holds instructions.
    pub is_code: bool,
    /// Instructions refer to its items by number, from 1.
    pub has_slots: bool,
    pub changed: bool,
    pub items: Vec<Item>,
}

#[derive(Serialize)]
#[cfg_attr(test, derive(ts_rs::TS))]
pub(super) struct Item {
    pub text: String,
    pub mentions: Vec<Mention>,
    /// Where it has a name that stands for a long part.
    pub named: Vec<Span>,
    #[serde(skip_serializing_if = "Option::is_none")]
    #[cfg_attr(test, ts(optional))]
    pub change: Option<Change>,
    /// For a cell of a store, how often the state mentions its address.
    #[serde(skip_serializing_if = "Option::is_none")]
    #[cfg_attr(test, ts(optional))]
    pub references: Option<usize>,
}

impl Response {
    pub fn refused(why: impl ToString) -> Response {
        Response::Refused { message: why.to_string() }
    }
}

impl From<Unprintable> for Response {
    fn from(why: Unprintable) -> Response {
        Response::refused(why)
    }
}

impl From<Stop> for Response {
    fn from(why: Stop) -> Response {
        Response::refused(why)
    }
}

impl Ending {
    pub const DONE: Ending = Ending { status: "done", message: None };

    pub fn done(message: String) -> Ending {
        Ending { message: Some(message), ..Ending::DONE }
    }
}

impl From<&Stop> for Ending {
    fn from(stop: &Stop) -> Ending {
        Ending { status: stop.status(), message: Some(stop.to_string()) }
    }
}
