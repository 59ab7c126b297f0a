//! `betamill serve`

use super::terminal::Terminal;
use crate::workbench::{Exit, Settings};

#[derive(clap::Args)]
pub(super) struct Serve {}

impl Serve {
    pub fn perform(&self, _: &Settings, _: &mut Terminal) -> std::io::Result<Exit> {
        todo!()
    }
}
