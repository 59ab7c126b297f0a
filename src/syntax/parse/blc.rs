//! Binary lambda calculus: `00` is an abstraction, `01` an application, and `1ⁿ0` the index n.

use super::Draft;
use super::builder::DraftBuilder;
use super::draft::Step;
use super::scanner::Scanner;
use super::token::Symbols;
use crate::syntax::{Code, Diagnostic, Dialect, Remedy, error::mistake};

enum Awaited {
    Abstraction,
    Function,
    Argument,
}

pub(in crate::syntax) fn parse(mut scanner: Scanner) -> Draft {
    let mut out = DraftBuilder::new(Symbols::default(), scanner.known);
    // Bits have no mark at which reading could go on after an error.
    while skip_comments(&mut scanner) && out.draft.errors.is_empty() {
        let start = scanner.at;
        let outcome = match scanner.indent {
            Some(_) => term(&mut scanner, &mut out),
            None => Err(mistake(start..start, "the term has ended before this")
                .with_help("put another term on a line of its own")),
        };
        out.end_item(start..scanner.at, None, outcome);
    }
    out.finish()
}

/// Returns whether any text is left.
fn skip_comments(scanner: &mut Scanner) -> bool {
    while scanner.skip_space() && ["--", "//", "#"].iter().any(|opening| scanner.eat_str(opening)) {
        scanner.skip_line();
    }
    !scanner.rest().is_empty()
}

fn bit(scanner: &mut Scanner) -> Result<bool, Diagnostic> {
    let end_of_last = scanner.at;
    if !skip_comments(scanner) {
        let mistake = mistake(end_of_last..end_of_last, "expected more bits, found the end of the input");
        return Err(mistake.with_help("00 needs one term after it, 01 needs two, and a run of 1s ends in 0"));
    }
    let start = scanner.at;
    scanner.indent = None;
    match scanner.advance() {
        Some(bit @ ('0' | '1')) => Ok(bit == '1'),
        _ => {
            Err(mistake(start..scanner.at, "expected 0 or 1")
                .with_help("binary lambda calculus has only bits"))
        }
    }
}

fn term(scanner: &mut Scanner, out: &mut DraftBuilder) -> Result<(), Diagnostic> {
    let mut awaited = Vec::new();
    loop {
        out.check_memory(awaited.len(), scanner.at)?;
        if !bit(scanner)? {
            if bit(scanner)? {
                awaited.push(Awaited::Function);
            } else {
                out.bind_nameless();
                awaited.push(Awaited::Abstraction);
            }
            continue;
        }
        let (start, mut index) = (scanner.text.floor_char_boundary(scanner.at - 1), 1);
        while bit(scanner)? {
            index += 1;
        }
        if !out.index(index) {
            let mistake = mistake(start..scanner.at, format!("the index {index} has no binder"))
                .coded(Code::UnboundIndex);
            let mistake =
                mistake.with_help(format!("the number of abstractions around it is {}", out.depth()));
            return Err(mistake.advise("for Jot, use ", Remedy::Dialect(Dialect::LazyK), ""));
        }
        loop {
            match awaited.pop() {
                None => return Ok(()),
                Some(Awaited::Abstraction) => out.end_abstraction(),
                Some(Awaited::Argument) => out.emit([Step::App]),
                Some(Awaited::Function) => break awaited.push(Awaited::Argument),
            }
        }
    }
}
