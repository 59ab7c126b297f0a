//! Reading sources.

use crate::engine::Engine;
use crate::failure::{DiagnosticData, diagnostics};
use crate::term::Term;
use crate::work;
use pyo3::prelude::*;

/// Immutable, so that an interrupted reading leaves nothing half done.
#[pyclass(frozen, module = "betamill._native")]
pub struct Reader(betamill::Reader);

#[derive(IntoPyObject)]
struct ReadingData {
    /// With the source's definitions.
    reader: Reader,
    terms: Vec<Term>,
    notes: Vec<DiagnosticData>,
}

#[pymethods]
impl Reader {
    #[new]
    fn new(prelude: bool) -> Reader {
        Reader(betamill::Reader::new().prelude(prelude))
    }

    fn reading(&self, py: Python<'_>, dialect: String, numerals: String) -> PyResult<Reader> {
        let reader = self.0.clone();
        work::run(py, move |_| Ok(Reader(reader.dialect(dialect.parse()?).numerals(numerals.parse()?))))
    }

    fn forms_of(&self, engine: &Engine) -> Reader {
        Reader(self.0.clone().forms_of(&engine.0))
    }

    fn read(&self, py: Python<'_>, name: String, source: Vec<u8>, open_files: bool) -> PyResult<ReadingData> {
        let mut reader = self.0.clone().import_files(open_files);
        work::run(py, move |_| {
            let reading = reader.read(&name, source)?;
            let terms = reading.statements.into_iter().map(|statement| Term(statement.term)).collect();
            Ok(ReadingData { reader: Reader(reader), terms, notes: diagnostics(&reading.notes) })
        })
    }

    fn recognise(&self, py: Python<'_>, term: Term) -> PyResult<Vec<String>> {
        let reader = self.0.clone();
        work::run(py, move |_| Ok(reader.recognise(&term.0)))
    }
}
