//! The peer for normal order: the crate `lambda_calculus`, in a process of its own like ours.

use crate::{Line, Result, line, text};
use betamill::{Term, View};
use lambda_calculus::{NOR, Var, abs, app};
use std::path::Path;

/// Makes the benchmark's own program act as the peer.
pub const AS_PEER: &str = "--as-lambda-calculus";

pub fn prepare(workload: &Path, _scratch: &Path) -> Result<Vec<Line>> {
    Ok(vec![line([&text(&std::env::current_exe()?), AS_PEER, &text(workload)])])
}

pub fn run_as_peer(workload: &Path) -> Result<()> {
    let mut term = convert(&std::fs::read_to_string(workload)?.parse()?, &mut Vec::new())?;
    println!("{} β steps", term.reduce(NOR, 0));
    Ok(())
}

fn convert(term: &Term, scope: &mut Vec<String>) -> Result<lambda_calculus::Term> {
    Ok(match term.view() {
        View::Variable(name) => {
            Var(1 + scope.iter().rev().position(|bound| *bound == name).ok_or("a free name")?)
        }
        View::Abstraction(name, body) => {
            scope.push(name);
            let body = convert(&body, scope)?;
            scope.pop();
            abs(body)
        }
        View::Application(operator, argument) => app(convert(&operator, scope)?, convert(&argument, scope)?),
        _ => return Err("the workload is not pure".into()),
    })
}
