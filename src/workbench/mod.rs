//! The commands. Terms and settings come in, and text goes out; the CLI, the REPL and the page all call this.

pub(crate) mod api;
mod bench;
pub(crate) mod check;
mod command;
mod compare;
mod compile;
mod convert;
mod derive;
mod draw;
mod engines;
mod equal;
mod eval;
mod graph;
mod inspect;
mod settings;
mod states;
mod trace;

pub(crate) use bench::{Bench, Exit};
pub(crate) use command::Command;
pub(crate) use settings::Settings;
