//! Hands files to `betamill check`.

use super::input::Input;
use super::terminal::Terminal;
use crate::workbench::check::Check;
use crate::workbench::{Exit, Settings};

pub(super) fn perform(_: &Check, _: &Settings, _: &[Input], _: &mut Terminal) -> std::io::Result<Exit> {
    todo!()
}
