//! Evaluates λ-terms every way the textbooks do, shows its work, and normalises at native speed.
//!
//! ```
//! use betamill::{Limits, Term};
//!
//! let term: Term = r"(\m n f. m (n f)) (\f x. f (f x)) (\f x. f (f x))".parse()?;
//! let normal = term.normalize(&Limits::default())?;
//! assert_eq!(normal.to_string(), "λf x. f (f (f (f x)))");
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```
//!
//! | To | Use |
//! | --- | --- |
//! | Read a file with definitions, in any dialect | [`Reader`] |
//! | Build a term | [`Term`], [`DeBruijn`], [`Encoding`], [`embed`] |
//! | Evaluate | [`Term::normalize`], [`Engine`] |
//! | Run a rule file | [`Evaluator::from_rules`], [`Evaluator::load`] |
//! | Follow the steps | [`trace`], [`strategy`], [`machine`], [`derivation`], [`graph`] |
//! | Print, compare or run a term | [`Term::print`], [`Term::difference`], [`Term::run`] |
//! | Check written work, or grade an assignment | [`check`], [`grading`] |
//! | Make a figure | [`Figure`] |
//!
//! An evaluation that gives no result returns a [`Stop`]. Evaluations share no state, so any number
//! may run on separate threads.

// What only the program calls is unused without it. A build with the program finds what nothing calls.
#![cfg_attr(not(feature = "cli"), allow(dead_code, unused_imports))]

// Each module imports only from those above it.
mod choice;

mod course_names;

mod limits;

mod term;

mod generate;

mod stop;

mod syntax;

mod data;

pub mod strategy;

pub mod machine;

mod rules;

#[allow(unsafe_code)]
mod fast;

mod certificate;

mod hard;

#[cfg(feature = "cli")]
mod census;

pub mod embed;

mod engine;

mod session;

mod proof;

mod render;

mod commands;

mod page;

mod api;

/// Runs the manual's examples of the library.
#[cfg(doctest)]
mod manual {
    #[doc = include_str!("../README.md")]
    struct Readme;

    #[doc = include_str!("../docs/library.md")]
    struct Library;

    #[doc = include_str!("../docs/embedding.md")]
    struct Embedding;
}

#[cfg(any(test, fuzzing))]
#[doc(hidden)]
pub mod fuzzing;

#[cfg(feature = "cli")]
#[doc(hidden)]
pub mod cli;

pub use api::{DeBruijn, Figure, Reader, Rendering, Value, check, derivation, grading, graph, trace};
pub use commands::equal::Relation;
pub use engine::{Counts, Engine, Evaluation, Evaluator, LoadError, UnknownEngine};
pub use fast::{Protocol, RunError, Tier};
pub use hard::BohmTree;
pub use limits::{Cancel, Limit, Limits};
#[doc(hidden)]
pub use page::respond;
pub use render::Format;
pub use render::picture::Picture;
pub use stop::{Fault, NoRule, Repetition, Stop, Stuck};
pub use syntax::{
    Bound, Code, Decode, Diagnostic, Dialect, Encode, Encoding, Notation, Numerals, Place, Reading, Remedy,
    Severity, Statement, SyntaxError,
};
pub use term::{Difference, Operator, Term, View};
