//! The library's errors and diagnostics, as the data from which the package makes its own.

use betamill::{Bound as Raised, Code, Diagnostic, Limit, LoadError, Place, Remedy, Stop, SyntaxError};
use pyo3::prelude::*;
use std::any::Any;

#[derive(IntoPyObject)]
pub struct Failure {
    /// The name of its class in `betamill._errors`.
    kind: &'static str,
    message: String,
    diagnostics: Vec<DiagnosticData>,
}

#[derive(IntoPyObject)]
pub struct DiagnosticData {
    severity: &'static str,
    code: Option<String>,
    message: String,
    help: Option<String>,
    place: Option<PlaceData>,
    /// The keyword of the limit to raise.
    limit: Option<&'static str>,
    text: String,
}

pub type PlaceData = (String, usize, usize);

pub fn place(place: &Place) -> PlaceData {
    (place.file.to_string(), place.line, place.column)
}

pub fn diagnostics<'a>(all: impl IntoIterator<Item = &'a Diagnostic>) -> Vec<DiagnosticData> {
    all.into_iter().map(DiagnosticData::from).collect()
}

impl From<&Diagnostic> for DiagnosticData {
    fn from(diagnostic: &Diagnostic) -> Self {
        let keyword = |remedy: &Remedy| match remedy {
            Remedy::Raise(Raised::Steps) => Some("max_steps"),
            Remedy::Raise(Raised::Time) => Some("timeout"),
            Remedy::Raise(Raised::Memory) => Some("max_memory"),
            _ => None,
        };
        DiagnosticData {
            severity: diagnostic.severity().name(),
            code: serde_json::json!(diagnostic.code()).as_str().map(String::from),
            message: diagnostic.message().into(),
            help: diagnostic.help(),
            place: diagnostic.place().map(place),
            limit: diagnostic.remedies().find_map(keyword),
            text: diagnostic.to_string(),
        }
    }
}

impl Failure {
    pub fn usage(message: impl ToString) -> Failure {
        Failure { kind: "UsageError", message: message.to_string(), diagnostics: Vec::new() }
    }

    pub fn of_panic(payload: Option<Box<dyn Any + Send>>) -> Failure {
        let text = payload.as_ref().and_then(|payload| {
            payload.downcast_ref::<String>().map(String::as_str).or(payload.downcast_ref::<&str>().copied())
        });
        let message = format!("a bug in betamill: {}", text.unwrap_or("it panicked"));
        Failure { kind: "InternalError", message, diagnostics: Vec::new() }
    }

    pub fn raise(self, py: Python<'_>) -> PyErr {
        let made = py.import("betamill._errors").and_then(|errors| errors.call_method1("exception", (self,)));
        made.map_or_else(|error| error, PyErr::from_value)
    }
}

impl From<SyntaxError> for Failure {
    fn from(error: SyntaxError) -> Failure {
        Failure {
            kind: "ReadError",
            message: error.to_string(),
            diagnostics: diagnostics(error.diagnostics()),
        }
    }
}

impl From<LoadError> for Failure {
    fn from(error: LoadError) -> Failure {
        match error {
            LoadError::Faulty(error) => error.into(),
            other => Failure::usage(other),
        }
    }
}

impl From<Diagnostic> for Failure {
    fn from(diagnostic: Diagnostic) -> Failure {
        let kind = match diagnostic.code() {
            Code::Limit => "LimitReached",
            Code::Loops => "Diverges",
            Code::Stuck => "Stuck",
            _ => "UsageError",
        };
        let help = diagnostic.help().map(|help| format!("; {help}")).unwrap_or_default();
        Failure {
            kind,
            message: format!("{}{help}", diagnostic.message()),
            diagnostics: diagnostics([&diagnostic]),
        }
    }
}

impl From<Stop> for Failure {
    fn from(stop: Stop) -> Failure {
        let failure = Failure { message: stop.to_string(), ..stop.diagnostic().into() };
        match stop {
            Stop::Limit(Limit::Endless | Limit::NoNormalForm) => Failure { kind: "Diverges", ..failure },
            _ => failure,
        }
    }
}
