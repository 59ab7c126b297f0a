//! Figures.

use crate::engine::Engine;
use crate::term::Term;
use crate::work::{self, Bounds};
use pyo3::prelude::*;

#[pyclass(frozen, module = "betamill._native")]
pub struct Figure(betamill::Figure);

#[derive(FromPyObject)]
struct Style {
    format: String,
    notation: String,
    document: bool,
    full: bool,
    width: Option<usize>,
}

#[pymethods]
impl Figure {
    #[staticmethod]
    fn trace(engine: Engine) -> Figure {
        Figure(betamill::Figure::trace(engine.0))
    }

    #[staticmethod]
    fn derivation(engine: Engine) -> Figure {
        Figure(betamill::Figure::derivation(engine.0))
    }

    #[staticmethod]
    fn graph(engine: Option<Engine>, max_nodes: usize) -> Figure {
        let figure =
            engine.map_or_else(|| betamill::Figure::graph([]), |it| betamill::Figure::graph_of(it.0));
        Figure(figure.max_nodes(max_nodes))
    }

    #[staticmethod]
    fn picture(py: Python<'_>, picture: String) -> PyResult<Figure> {
        work::run(py, move |_| Ok(Figure(betamill::Figure::picture(picture.parse()?))))
    }

    fn render(&self, py: Python<'_>, term: Term, style: Style, bounds: Bounds) -> PyResult<String> {
        let mut figure = self.0.clone().document(style.document).full(style.full);
        if let Some(columns) = style.width {
            figure = figure.width(columns);
        }
        work::within(py, bounds, move |limits| {
            Ok(figure.notation(style.notation.parse()?).render(&term.0, style.format.parse()?, limits)?.text)
        })
    }
}
