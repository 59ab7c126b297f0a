//! `betamill._native`: the library's public API, as handles and plain data.
//!
//! The package in `../betamill` gives these their Python face, and `_native.pyi` there declares them.

mod checking;
mod engine;
mod failure;
mod figure;
mod program;
mod reader;
mod term;
mod work;

#[pyo3::pymodule]
mod _native {
    #[pymodule_export]
    use crate::checking::{Assignment, Checker, Grade};
    #[pymodule_export]
    use crate::engine::{Engine, engine_names, graph};
    #[pymodule_export]
    use crate::figure::Figure;
    #[pymodule_export]
    use crate::program::main;
    #[pymodule_export]
    use crate::reader::Reader;
    #[pymodule_export]
    use crate::term::{Term, encode};
    #[pymodule_export]
    use crate::work::panic;

    #[pymodule_export]
    const VERSION: &str = env!("CARGO_PKG_VERSION");
}
