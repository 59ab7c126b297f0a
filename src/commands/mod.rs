//! The commands. Terms and settings come in, and text goes out; the CLI, the REPL and the page all call this.

mod ascii;
pub(crate) mod certificate;
pub(crate) mod check;
mod command;
pub(crate) mod compare;
pub(crate) mod compile;
mod context;
pub(crate) mod convert;
pub(crate) mod derive;
pub(crate) mod draw;
pub(crate) mod engines;
pub(crate) mod equal;
pub(crate) mod eval;
pub(crate) mod graph;
pub(crate) mod inspect;
mod notes;
mod proof;
mod settings;
pub(crate) mod trace;
pub(crate) mod verify;

pub(crate) use command::{Subject, Subjects, View};
pub(crate) use context::{CommandContext, Exit};
pub(crate) use notes::{Note, NoteSink, lacks_format, usage};
pub(crate) use settings::Settings;
