//! Terms.

use crate::failure::Failure;
use crate::work::{self, Bounds};
use betamill::{Encoding, Value, View};
use pyo3::prelude::*;

#[pyclass(frozen, eq, hash, from_py_object, module = "betamill._native")]
#[derive(Clone, PartialEq, Eq, Hash)]
pub struct Term(pub betamill::Term);

/// A term, or else the text of other data, such as a closure.
#[derive(IntoPyObject)]
pub enum ValueData {
    Term(Term),
    Text(String),
}

impl From<&Value> for ValueData {
    fn from(value: &Value) -> Self {
        value.as_term().map_or_else(|| Self::Text(value.to_string()), |term| Self::Term(Term(term.clone())))
    }
}

#[derive(IntoPyObject)]
struct DifferenceData {
    left: Term,
    right: Term,
    context: Term,
    position: Vec<u8>,
    depth: u64,
}

#[pymethods]
impl Term {
    fn size(&self) -> u64 {
        self.0.size()
    }

    fn apply(&self, argument: Term) -> Term {
        Term(betamill::Term::application(self.0.clone(), argument.0))
    }

    fn unfold(&self, py: Python<'_>) -> PyResult<Term> {
        let term = self.0.clone();
        work::within(py, Bounds::default(), move |limits| Ok(Term(term.unfold(limits)?)))
    }

    fn text(&self, py: Python<'_>) -> PyResult<String> {
        self.inspect(py, |term| term.to_string())
    }

    fn print(&self, py: Python<'_>, notation: String, bounds: Bounds) -> PyResult<String> {
        let term = self.0.clone();
        work::within(py, bounds, move |limits| Ok(term.print(notation.parse()?, limits)?))
    }

    fn free_variables(&self, py: Python<'_>) -> PyResult<Vec<String>> {
        self.inspect(py, |term| term.free_variables())
    }

    fn substitute(&self, py: Python<'_>, variable: String, value: Term) -> PyResult<Term> {
        self.inspect(py, move |term| Term(term.substitute(&variable, &value.0)))
    }

    fn eta_reduce(&self, py: Python<'_>) -> PyResult<Term> {
        self.inspect(py, |term| Term(term.eta_reduce()))
    }

    fn difference(
        &self,
        py: Python<'_>,
        other: Term,
        by: String,
        bounds: Bounds,
    ) -> PyResult<Option<DifferenceData>> {
        let term = self.0.clone();
        work::within(py, bounds, move |limits| {
            Ok(term.difference(&other.0, by.parse()?, limits)?.map(|difference| DifferenceData {
                left: Term(difference.left().clone()),
                right: Term(difference.right().clone()),
                context: Term(difference.context()),
                position: difference.position(),
                depth: difference.depth(),
            }))
        })
    }

    /// In decimal, since a built-in integer has any size.
    fn decode_integer(&self, py: Python<'_>, encoding: &str) -> PyResult<Option<String>> {
        self.decode(py, encoding, |term, encoding| {
            let small = encoding.decode::<i128>(&term).map(|value| value.to_string());
            small.or_else(|| match (encoding, term.view()) {
                (Encoding::Builtin, View::LargeInteger(digits)) => Some(digits),
                _ => None,
            })
        })
    }

    fn decode_boolean(&self, py: Python<'_>, encoding: &str) -> PyResult<Option<bool>> {
        self.decode(py, encoding, |term, encoding| encoding.decode(&term))
    }

    fn decode_string(&self, py: Python<'_>, encoding: &str) -> PyResult<Option<String>> {
        self.decode(py, encoding, |term, encoding| encoding.decode(&term))
    }

    fn decode_list(&self, py: Python<'_>, encoding: &str) -> PyResult<Option<Vec<Term>>> {
        self.decode(py, encoding, |term, encoding| {
            Some(encoding.decode::<Vec<_>>(&term)?.into_iter().map(Term).collect())
        })
    }
}

impl Term {
    fn inspect<T: Send + 'static>(
        &self,
        py: Python<'_>,
        job: impl FnOnce(betamill::Term) -> T + Send + 'static,
    ) -> PyResult<T> {
        let term = self.0.clone();
        work::run(py, move |_| Ok(job(term)))
    }

    fn decode<T: Send + 'static>(
        &self,
        py: Python<'_>,
        encoding: &str,
        read: fn(betamill::Term, Encoding) -> T,
    ) -> PyResult<T> {
        let encoding = encoding_named(encoding).map_err(|failure| failure.raise(py))?;
        self.inspect(py, move |term| read(term, encoding))
    }
}

#[derive(FromPyObject)]
pub enum Encodable {
    Boolean(bool),
    Integer(i128),
    Text(String),
    List(Vec<Term>),
}

#[pyfunction]
pub fn encode(py: Python<'_>, value: Encodable, encoding: String) -> PyResult<Term> {
    work::run(py, move |_| {
        let encoding = encoding_named(&encoding)?;
        Ok(Term(match value {
            Encodable::Boolean(value) => encoding.encode(&value),
            Encodable::Integer(value) => encoding.encode(&value),
            Encodable::Text(text) => encoding.encode(&text),
            Encodable::List(items) => encoding.encode(&Vec::from_iter(items.into_iter().map(|item| item.0))),
        }?))
    })
}

fn encoding_named(name: &str) -> Result<Encoding, Failure> {
    match name {
        "builtin" => Ok(Encoding::Builtin),
        "church" => Ok(Encoding::Church),
        "scott" => Ok(Encoding::Scott),
        _ => {
            Err(Failure::usage(format!("there is no encoding `{name}`; choose from builtin, church, scott")))
        }
    }
}
