//! The dialects, and which of them a text is in.
//!
//! [`table`] has a row for each. [`choose`] picks the dialect from the rows' evidence, and emits no notes. [`speak`]
//! writes the notes afterwards, and never changes the choice.

mod choose;
mod evidence;
#[cfg(test)]
mod laws;
mod letters;
mod speak;
mod table;

pub(super) use choose::{Choice, choose};
pub(super) use evidence::{is_latex, is_scheme_file};
pub(super) use speak::speak;
pub(super) use table::Row;
