//! The `betamill` program, inside Python's process.

use pyo3::prelude::*;
use std::ffi::OsString;
use std::io::Write;

/// What a Rust program exits with.
const PANICKED: u8 = 101;

/// Runs the program, and gives its exit status. If the arguments are the end of the process's own command line,
/// `own_from` is the number of words before them.
#[pyfunction]
pub fn main(py: Python<'_>, arguments: Vec<OsString>, own_from: Option<usize>) -> u8 {
    // On Windows it is for the program to expand `*.lc`, and only the raw command line shows what was quoted.
    let arguments = match own_from {
        Some(before) if cfg!(windows) => wild::args_os().skip(before).collect(),
        _ => arguments,
    };
    py.detach(|| {
        let words = [OsString::from("betamill")].into_iter().chain(arguments);
        let status = std::panic::catch_unwind(|| betamill::cli::main_with(words)).unwrap_or(PANICKED);
        // Rust's runtime would do this at exit. The program has reported any stream that cannot be written.
        let _ = std::io::stdout().flush();
        status
    })
}
