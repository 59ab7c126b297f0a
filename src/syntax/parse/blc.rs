//! Binary lambda calculus: `00` is an abstraction, `01` an application, and `1ⁿ0` the index n.

use super::draft::Step;
use super::drafter::Drafter;
use super::scanner::Scanner;
use super::token::Symbols;
use super::{Known, Parsed};
use crate::syntax::error::Mistake;

enum Frame {
    Abstraction,
    Function,
    Argument,
}

pub(super) fn parse(text: &str, known: Known) -> Parsed {
    let (mut scanner, mut out) = (Scanner::new(text), Drafter::new(Symbols::default(), known));
    while skip_comments(&mut scanner) {
        let start = scanner.at;
        if scanner.indent.is_none() {
            let mistake = Mistake::new(start..start, "the term has ended before this");
            return Err(vec![mistake.help("put another term on a line of its own")]);
        }
        term(&mut scanner, &mut out).map_err(|mistake| vec![mistake])?;
        out.end_item(start..scanner.at, Ok(None));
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

fn bit(scanner: &mut Scanner) -> Result<bool, Mistake> {
    let end_of_last = scanner.at;
    if !skip_comments(scanner) {
        let mistake =
            Mistake::new(end_of_last..end_of_last, "expected more bits, found the end of the input");
        return Err(mistake.help("00 needs one term after it, 01 needs two, and a run of 1s ends in 0"));
    }
    let start = scanner.at;
    scanner.indent = None;
    match scanner.advance() {
        Some(bit @ ('0' | '1')) => Ok(bit == '1'),
        _ => {
            Err(Mistake::new(start..scanner.at, "expected 0 or 1")
                .help("binary lambda calculus has only bits"))
        }
    }
}

fn term(scanner: &mut Scanner, out: &mut Drafter) -> Result<(), Mistake> {
    let mut frames = Vec::new();
    loop {
        out.check_room(frames.len(), scanner.at)?;
        if !bit(scanner)? {
            if bit(scanner)? {
                frames.push(Frame::Function);
            } else {
                out.bind_nameless();
                frames.push(Frame::Abstraction);
            }
            continue;
        }
        let (start, mut index) = (scanner.text.floor_char_boundary(scanner.at - 1), 1);
        while bit(scanner)? {
            index += 1;
        }
        if !out.index(index) {
            let mistake = Mistake::new(start..scanner.at, format!("the index {index} has no binder"));
            return Err(mistake.help(format!("the number of abstractions around it is {}", out.depth())));
        }
        loop {
            match frames.pop() {
                None => return Ok(()),
                Some(Frame::Abstraction) => out.end_abstraction(),
                Some(Frame::Argument) => out.emit([Step::App]),
                Some(Frame::Function) => break frames.push(Frame::Argument),
            }
        }
    }
}
