//! The baseline for pure terms: the workload as Haskell, compiled ahead of time.
//!
//! Every abstraction becomes a native lazy closure, which is the fastest way to normalise in András
//! Kovács's normalization-bench. The program builds the normal form in memory and prints its size.

use crate::{Line, Result, compile, line, text};
use betamill::{Term, View};
use std::path::Path;
use std::process::Command;

const RUNTIME: &str = include_str!("runtime.hs.in");

pub fn prepare(workload: &Path, scratch: &Path) -> Result<Vec<Line>> {
    let (source, program) = (scratch.join("Main.hs"), scratch.join("baseline"));
    let term: Term = std::fs::read_to_string(workload)?.parse()?;
    std::fs::write(&source, format!("{RUNTIME}root () = {}\n", haskell(&term)?))?;
    let flags = ["-v0", "-O2", "-fno-full-laziness", "-rtsopts", "-outputdir"];
    compile(Command::new("ghc").args(flags).arg(scratch).arg(source).arg("-o").arg(&program))?;
    Ok(["-A4m", "-A64m"].map(|nursery| line([&text(&program), "+RTS", nursery])).into())
}

/// A redex is a `let`. Haskell's is recursive, so a workload must not bind a name that the value uses.
fn haskell(term: &Term) -> Result<String> {
    // GHC's inliner loops on self-application, so the fixed-point combinator gets a tied knot.
    if *term == r"\f. (\x. f (x x)) (\x. f (x x))".parse()? {
        return Ok(r"(F (\f -> let r = f % r in r))".into());
    }
    Ok(match term.view() {
        View::Variable(name) => format!("v_{name}"),
        View::Abstraction(name, body) => format!("(F (\\v_{name} -> {}))", haskell(&body)?),
        View::Application(operator, argument) => match operator.view() {
            View::Abstraction(name, body) => {
                format!("(let v_{name} = {} in {})", haskell(&argument)?, haskell(&body)?)
            }
            _ => format!("({} % {})", haskell(&operator)?, haskell(&argument)?),
        },
        _ => return Err("the workload is not pure".into()),
    })
}
