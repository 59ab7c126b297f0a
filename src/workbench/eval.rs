//! `betamill eval`

use super::command::View;
use super::{Bench, Exit};
use crate::engine::Engine;
use crate::render::Format;
use crate::syntax::Statement;
use std::io;

#[derive(Clone, Default)]
#[cfg_attr(feature = "cli", derive(clap::Args))]
pub(crate) struct Eval {}

impl View for Eval {
    const FORMATS: &[Format] = &[Format::Text, Format::Json, Format::Latex, Format::Markdown];

    fn run(&self, statements: &[Statement], bench: &mut Bench) -> io::Result<Exit> {
        let engine = bench.settings.engine.unwrap_or(Engine::FAST);
        bench.each(statements, |bench, statement| {
            let budget = bench.budget();
            let outcome = engine.run(&statement.term, bench.settings.run_options(), &budget);
            bench.conclude(statement, bench.summarize(outcome, &budget))
        })
    }
}
