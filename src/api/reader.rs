//! Reading sources with definitions.

use crate::engine::Evaluator;
use crate::syntax::files::Files;
use crate::syntax::{self, Dialect, NoImports, Numerals, ReadOptions, Reading, Source, SyntaxError};
use crate::term::{Built, Term};
use std::fmt;

/// Reads sources one after another, and keeps their definitions for the later ones.
///
/// ```
/// use betamill::{Limits, Numerals, Reader};
///
/// let mut reader = Reader::new().numerals(Numerals::Church);
/// let reading = reader.read("square.lam", "square n = mult n n\nsquare 3")?;
/// assert_eq!(reading.statements[0].place.line, 2);
///
/// let result = reader.term("square 4")?.normalize(&Limits::default())?;
/// assert_eq!(reader.recognise(&result), ["Church 16"]);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone)]
pub struct Reader {
    inner: syntax::Reader,
    imports_files: bool,
}

impl Reader {
    /// A reader that finds each source's dialect, takes digits for built-in integers, has the prelude in
    /// scope, and refuses `import`.
    pub fn new() -> Reader {
        Reader { inner: syntax::Reader::new(ReadOptions::default()), imports_files: false }
    }

    /// Reads later sources in this dialect.
    pub fn dialect(mut self, dialect: Dialect) -> Reader {
        self.inner.options.dialect = dialect;
        self
    }

    /// Takes the digits of later sources for these numerals.
    pub fn numerals(mut self, numerals: Numerals) -> Reader {
        self.inner.options.numerals = numerals;
        self
    }

    /// Whether later sources may use the names of the prelude, such as `S` and `plus`.
    pub fn prelude(mut self, is_in_scope: bool) -> Reader {
        self.inner.options.prelude = is_in_scope;
        self
    }

    /// Whether `import` may open files. A source's name is then its path, and imports are relative to that.
    pub fn import_files(self, imports_files: bool) -> Reader {
        Reader { imports_files, ..self }
    }

    /// Takes the names that this rule file uses for new kinds of term, such as `ref`, for constants in later
    /// sources, as `--with` does. They are then never split into letters, or taken for slips.
    pub fn forms_of(mut self, engine: &Evaluator) -> Reader {
        engine.prepare(&mut self.inner);
        self
    }

    /// Reads text, or the bytes of a file however it was saved. Messages call it `name`.
    /// After an error, the reader is as it was.
    pub fn read(&mut self, name: &str, source: impl AsRef<[u8]>) -> Result<Reading, SyntaxError> {
        let source = Source::decode(name, source.as_ref().to_vec())?;
        match self.imports_files {
            true => self.inner.read(&source, &mut Files),
            false => self.inner.read(&source, &mut NoImports),
        }
    }

    /// Reads exactly one term, with the definitions so far in scope. Those of the text itself are not kept.
    pub fn term(&self, text: &str) -> Result<Term, SyntaxError> {
        self.inner.clone().read_term(&Source::new("<text>", text))
    }

    /// What a normal form encodes, and the names that stand for it, such as `Church 0` and `false`.
    /// The words are for people; [`Encoding::decode`](crate::Encoding::decode) gives values.
    pub fn recognise(&self, term: &Term) -> Vec<String> {
        self.inner.recognise(&Built::Tree(term.clone()))
    }
}

impl Default for Reader {
    fn default() -> Reader {
        Reader::new()
    }
}

impl fmt::Debug for Reader {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Reader").field("options", &self.inner.options).finish_non_exhaustive()
    }
}
