//! The first line of a saved file, which says how to read it.

use super::{Dialect, Numerals, ReadOptions};

/// How the first line of a saved file starts. The two flags below may follow.
pub(crate) const HEADER: &str = "-- betamill: --syntax standard";
pub(super) const INTEGERS: &str = " --numerals builtin";
pub(super) const NO_PRELUDE: &str = " --no-prelude";

/// Whether the text starts as a saved file does.
#[cfg(feature = "cli")]
pub(crate) fn is_saved(text: &str) -> bool {
    header(text).is_some()
}

fn header(text: &str) -> Option<&str> {
    text.trim_start_matches('\u{feff}')
        .strip_prefix(HEADER)
        .map(|rest| rest.lines().next().unwrap_or_default())
}

/// The options to read this text with: those given, unless its first line says otherwise.
pub(crate) fn options_for(text: &str, given: ReadOptions) -> ReadOptions {
    header(text).map_or(given, |flags| ReadOptions {
        dialect: Dialect::Standard,
        numerals: if flags.contains(INTEGERS) { Numerals::Builtin } else { given.numerals },
        prelude: given.prelude && !flags.contains(NO_PRELUDE),
        ..given
    })
}
