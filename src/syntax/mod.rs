//! Bytes to text to terms, and terms to text.
//!
//! Reading goes `Source` → `dialect` (which has `parse` make drafts, with names unresolved) → `scope` (definitions) → `Term`.

mod applied;
pub(crate) mod ascii;
mod characters;
pub(crate) mod diagnostic;
mod dialect;
pub(crate) mod editing;
mod encoding;
mod error;
pub(crate) mod files;
pub(crate) mod fragment;
pub(crate) mod greek;
mod groups;
mod header;
mod hints;
mod memory;
mod misread;
mod near;
mod numerals;
mod options;
mod packed;
mod parse;
mod prelude;
pub(crate) mod print;
mod reader;
mod recognise;
#[cfg(feature = "cli")]
mod save;
mod scope;
mod source;
pub(crate) mod substitution;
#[cfg(test)]
mod tests;
mod values;

pub(crate) use characters::is_quotable;
pub use diagnostic::{Bound, Code, Diagnostic, Place, Remedy, Severity};
pub use error::SyntaxError;
pub(crate) use error::{clipped, mistake};
pub(crate) use groups::{finishing_order, strongly_connected};
pub(crate) use header::{HEADER, options_for};
pub(crate) use near::nearest;
pub(crate) use options::ReadOptions;
pub use options::{Dialect, Notation, Numerals};
pub(crate) use packed::{leading_term, pack};
pub(crate) use prelude::is_predefined;
pub(crate) use print::{Lettering, Mapped, Unprintable, print, print_mapped, with_printed_names};
pub(crate) use reader::{Imports, NoImports, Reader};
pub use reader::{Reading, Statement};
pub(crate) use source::{Places, Source};
pub use values::{Decode, Encode, Encoding};
#[cfg(feature = "cli")]
pub(crate) use {header::is_saved, hints::EFFECTS, scope::LAST_RESULT};

use crate::limits::{Budget, Limits};
use crate::term::{Built, Term};

use std::fmt;

/// Reads one term in the standard syntax, after any definitions, with the prelude in scope.
impl std::str::FromStr for Term {
    type Err = SyntaxError;

    fn from_str(text: &str) -> Result<Term, SyntaxError> {
        let options = ReadOptions { dialect: Dialect::Standard, ..ReadOptions::default() };
        Reader::new(options).read_term(&Source::new("<text>", text))
    }
}

/// Writes the standard syntax, with definitions unfolded. A term that is too large to write out as a tree
/// has its repeated parts named with `let`.
impl fmt::Display for Term {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        const LARGEST_TREE: u64 = 1 << 26;
        let term = Budget::unlimited(|budget| self.unfold_definitions(budget));
        let notation = if term.size() > LARGEST_TREE { Notation::Shared } else { Notation::Named };
        let text = print(&Built::Tree(term), notation, &Budget::new(&Limits::none()));
        f.pad(&text.map_err(|_| fmt::Error)?)
    }
}
