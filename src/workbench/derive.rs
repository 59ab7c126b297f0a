//! `betamill derive`

use super::command::View;
use super::{Bench, Exit};
use crate::render::Format;
use crate::syntax::Statement;
use std::io;

#[derive(Clone, Default)]
#[cfg_attr(feature = "cli", derive(clap::Args))]
pub(crate) struct Derive {}

impl View for Derive {
    const FORMATS: &[Format] = &[Format::Text, Format::Json, Format::Latex, Format::Markdown];

    fn run(&self, statements: &[Statement], bench: &mut Bench) -> io::Result<Exit> {
        todo!("{} {}", statements.len(), bench.width)
    }
}
