//! The one request type. `docs/workbench.md` describes its JSON.

use super::drill::Topic;
use crate::commands::equal::Relation;
use crate::render::Format;
use crate::render::picture::Picture;
use crate::syntax::{Dialect, Notation, Numerals};
use serde::Deserialize;

#[derive(Deserialize)]
#[cfg_attr(test, derive(ts_rs::TS))]
#[serde(deny_unknown_fields)]
pub(super) struct Request {
    #[serde(rename = "version")]
    _version: u32,
    #[serde(default)]
    #[cfg_attr(test, ts(optional = nullable))]
    pub source: String,
    /// Which of the source's terms, from 0. By default the last.
    #[cfg_attr(test, ts(optional = nullable))]
    pub term: Option<usize>,
    #[serde(default)]
    #[cfg_attr(test, ts(optional = nullable))]
    pub options: Options,
    pub ask: Ask,
}

/// The flags of the same names. A request cannot raise its own limits.
#[derive(Default, Deserialize)]
#[cfg_attr(test, derive(ts_rs::TS))]
#[serde(default, deny_unknown_fields)]
pub(super) struct Options {
    #[cfg_attr(test, ts(optional = nullable))]
    pub engine: Option<String>,
    /// The text of a rule file, which is then the engine.
    #[cfg_attr(test, ts(optional = nullable))]
    pub rules: Option<String>,
    #[cfg_attr(test, ts(optional = nullable))]
    pub eta: bool,
    #[cfg_attr(test, ts(optional = nullable))]
    pub syntax: Dialect,
    #[cfg_attr(test, ts(optional = nullable))]
    pub numerals: Numerals,
    #[cfg_attr(test, ts(optional = nullable))]
    pub no_prelude: bool,
    #[cfg_attr(test, ts(optional = nullable))]
    pub print: Notation,
}

#[derive(Deserialize)]
#[cfg_attr(test, derive(ts_rs::TS))]
#[serde(tag = "kind", rename_all = "kebab-case", deny_unknown_fields)]
pub(super) enum Ask {
    Engines,
    Prelude,
    /// What the source is as a rule file.
    Rules,
    /// Looks for a term on which the engine differs from this one.
    Verify {
        against: String,
    },
    /// A small term to practise the engine on.
    Invent {
        seed: u64,
    },
    /// A question, and a verdict on the answer.
    Drill {
        topic: Topic,
        seed: u64,
        #[cfg_attr(test, ts(optional = nullable))]
        answer: Option<String>,
    },
    /// A machine's first state and `done` more, and a verdict on `guess` as the next.
    Run {
        done: usize,
        #[cfg_attr(test, ts(optional = nullable))]
        guess: Option<Guess>,
    },
    /// How long the run is, as far as there is time to find out.
    Length {
        #[serde(default)]
        #[cfg_attr(test, ts(optional = nullable))]
        detours: Vec<Detour>,
    },
    /// The source's tokens, terms, notes and mistakes.
    Read,
    /// Verdicts on the source as a proof file.
    Check,
    /// Verdicts on the source as a proof file, as the text that `check` writes.
    Report,
    Evaluate,
    /// A piece of the run: at most `count` frames, starting with frame `from`.
    Steps {
        from: usize,
        count: usize,
        #[serde(default)]
        #[cfg_attr(test, ts(optional = nullable))]
        detours: Vec<Detour>,
    },
    /// A picture of the term in frame `at` of the engine's strategy.
    Draw {
        picture: Picture,
        #[serde(default)]
        #[cfg_attr(test, ts(optional = nullable))]
        at: usize,
        #[serde(default)]
        #[cfg_attr(test, ts(optional = nullable))]
        detours: Vec<Detour>,
    },
    Output(Output),
    /// The lines that `moves` lead through, and a verdict on `attempt` as the next.
    Practice {
        #[serde(default)]
        #[cfg_attr(test, ts(optional = nullable))]
        moves: Vec<Move>,
        #[cfg_attr(test, ts(optional = nullable))]
        attempt: Option<Move>,
        #[serde(default)]
        #[cfg_attr(test, ts(optional = nullable))]
        any_redex: bool,
    },
}

/// In frame `at`, the user contracted this redex in place of the strategy's. A redex is given by the number
/// of its node in prefix order.
#[derive(Deserialize)]
#[cfg_attr(test, derive(ts_rs::TS))]
#[serde(deny_unknown_fields)]
pub(super) struct Detour {
    pub at: usize,
    pub redex: usize,
}

#[derive(Deserialize)]
#[cfg_attr(test, derive(ts_rs::TS))]
#[serde(rename_all = "kebab-case")]
pub(super) enum Move {
    Typed(String),
    Redex(usize),
}

#[derive(Deserialize)]
#[cfg_attr(test, derive(ts_rs::TS))]
#[serde(deny_unknown_fields)]
pub(super) struct Guess {
    pub state: String,
}

/// What a command writes.
#[derive(Deserialize)]
#[cfg_attr(test, derive(ts_rs::TS))]
#[serde(deny_unknown_fields)]
pub(super) struct Output {
    pub command: CommandName,
    pub format: Format,
    /// Leave out what makes HTML a whole document.
    #[serde(default)]
    #[cfg_attr(test, ts(optional = nullable))]
    pub fragment: bool,
    /// Write LaTeX that compiles alone.
    #[serde(default)]
    #[cfg_attr(test, ts(optional = nullable))]
    pub document: bool,

    /// For `trace`.
    #[serde(default)]
    #[cfg_attr(test, ts(optional = nullable))]
    pub detours: Vec<Detour>,
    /// For `graph`.
    #[serde(default)]
    #[cfg_attr(test, ts(optional = nullable))]
    pub paths: Vec<String>,
    #[cfg_attr(test, ts(optional = nullable))]
    pub max_nodes: Option<usize>,
    /// For `draw`.
    #[serde(default)]
    #[cfg_attr(test, ts(optional = nullable))]
    pub picture: Picture,
    /// For `equal`.
    #[serde(default)]
    #[cfg_attr(test, ts(optional = nullable))]
    pub by: Relation,
}

#[derive(Clone, Copy, PartialEq, Deserialize)]
#[cfg_attr(test, derive(ts_rs::TS))]
#[serde(rename_all = "kebab-case")]
pub(super) enum CommandName {
    Eval,
    Trace,
    Derive,
    Compile,
    Compare,
    /// Compares the source's terms, of which there must be two.
    Equal,
    Graph,
    Draw,
    Inspect,
    Convert,
    Engines,
}
