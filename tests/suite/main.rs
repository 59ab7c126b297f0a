//! Tests of the program and the library from outside.
#![cfg(feature = "cli")]

mod certificates;
mod dialects;
mod docs;
mod engine_names;
mod eval;
mod grading;
mod handouts;
mod hard;
mod help;
mod language;
mod library;
mod machines;
mod platforms;
mod program;
mod proofs;
mod repl;
mod rule_files;
mod rule_views;
mod run;
#[cfg(feature = "serve")]
mod serve;
mod strategies;
mod tables;
