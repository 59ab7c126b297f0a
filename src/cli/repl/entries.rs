//! Divides text into the entries that the REPL takes one at a time.

use super::grammar;
use crate::syntax::{Dialect, editing};

/// The part of an entry that is a term, if any is.
pub(super) fn term_in<'a>(entry: &'a str, commands: &clap::Command) -> Option<&'a str> {
    let Some(name) = grammar::command_in(entry) else { return Some(entry) };
    let command = grammar::resolve(&entry[name.clone()], commands).ok()?;
    grammar::takes_terms(command.get_name()).then(|| &entry[name.end..])
}

/// Whether the last entry of the text waits for another line.
pub(super) fn is_unfinished(text: &str, dialect: Dialect) -> bool {
    let mut rest = text;
    while let Some(length) = Some(first_length(rest, dialect)).filter(|length| *length < rest.len()) {
        rest = &rest[length..];
    }
    is_open(rest, dialect)
}

fn is_open(entry: &str, dialect: Dialect) -> bool {
    match grammar::command_in(entry) {
        Some(_) => grammar::parse(entry, dialect).is_ok_and(|request| {
            term_in(entry, &grammar::commands()).is_some()
                && editing::is_incomplete(&request.operand, dialect)
        }),
        None => editing::is_incomplete(entry, dialect),
    }
}

/// The length of the first entry: a command with its term, or all the lines before the next command.
pub(super) fn first_length(text: &str, dialect: Dialect) -> usize {
    let mut lines = text.split_inclusive('\n');
    let first = lines.next().unwrap_or_default();
    let more: usize = lines.take_while(|line| grammar::command_in(line).is_none()).map(str::len).sum();
    let stretch = &text[..first.len() + more];
    let Some(name) = grammar::command_in(first) else { return stretch.len() };
    let goes_on = is_open(first, dialect) || (text[first.len()..].starts_with([' ', '\t']) && more > 0);
    if !goes_on || term_in(first, &grammar::commands()).is_none() {
        return first.len();
    }
    let breaks = editing::statement_breaks(&stretch[name.end..], dialect);
    breaks.first().map_or(stretch.len(), |at| name.end + at)
}
