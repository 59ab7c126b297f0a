//! The language server.

use crate::commands::{Exit, Settings};
use std::io;

#[derive(clap::Args)]
pub(super) struct Lsp {}

impl Lsp {
    pub fn perform(self, _: &Settings) -> io::Result<Exit> {
        Err(io::ErrorKind::Unsupported.into())
    }
}
