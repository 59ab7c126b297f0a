//! Combinator programs, in the four notations that Lazy K lets a program mix.
//!
//! `S K I` are applied from the left, with brackets. Unlambda's backtick and Iota's `*` each apply the next
//! term to the one after it, and an `i` that is an operand of `*` is `λx. x S K`. A run of bits is Jot.

use super::Draft;
use super::builder::DraftBuilder;
use super::draft::Step;
use super::scanner::Scanner;
use super::token::Symbols;
use crate::syntax::error::{mistake, quote};
use crate::syntax::{Code, Diagnostic};

/// Something that waits for terms, with its offset.
enum Awaited {
    /// The program, or a bracket.
    Sequence {
        start: usize,
        has_term: bool,
    },
    Application {
        start: usize,
        is_iota: bool,
        has_function: bool,
    },
}

pub(in crate::syntax) fn parse(mut scanner: Scanner) -> Draft {
    let mut out = DraftBuilder::new(Symbols::default(), scanner.known);
    skip_comments(&mut scanner);
    let start = scanner.at;
    let outcome = program(&mut scanner, &mut out);
    out.end_item(start..scanner.at, None, outcome);
    out.finish()
}

fn skip_comments(scanner: &mut Scanner) {
    while scanner.skip_space() && scanner.eat('#') {
        scanner.skip_line();
    }
}

fn program(scanner: &mut Scanner, out: &mut DraftBuilder) -> Result<(), Diagnostic> {
    let [s, k, i, iota] = ["S", "K", "I", "ι"].map(|name| Step::Combinator(out.draft.symbols.intern(name)));
    let mut awaited = vec![Awaited::Sequence { start: 0, has_term: false }];
    loop {
        skip_comments(scanner);
        let start = scanner.at;
        out.check_memory(size_of_val(&awaited[..]), start)?;
        match scanner.advance() {
            Some(mark @ ('`' | '*')) => {
                awaited.push(Awaited::Application { start, is_iota: mark == '*', has_function: false });
                continue;
            }
            Some('(') => {
                awaited.push(Awaited::Sequence { start, has_term: false });
                continue;
            }
            Some('i') if matches!(awaited.last(), Some(Awaited::Application { is_iota: true, .. })) => {
                out.emit([iota])
            }
            Some('i' | 'I') => out.emit([i]),
            Some('k' | 'K') => out.emit([k]),
            Some('s' | 'S') => out.emit([s]),
            Some('0' | '1') => {
                scanner.at = start;
                jot(scanner, out, [s, k, i])?;
            }
            closer @ (Some(')') | None) => {
                let has_term = close(awaited.pop(), closer.map(|_| start..scanner.at), awaited.is_empty())?;
                out.emit((!has_term).then_some(i));
            }
            Some(_) => {
                let found = quote(&scanner.text[start..scanner.at]);
                return Err(mistake(start..scanner.at, format!("{found} is no combinator")).with_help(
                    "there are only s, k and i; Unlambda's effects, `v`, `c` and `d` are not read",
                ));
            }
        }
        while awaited.pop_if(|last| matches!(last, Awaited::Application { has_function: true, .. })).is_some()
        {
            out.emit([Step::App]);
        }
        match awaited.last_mut() {
            None => return Ok(()),
            Some(Awaited::Application { has_function, .. }) => *has_function = true,
            Some(Awaited::Sequence { has_term, .. }) => {
                out.emit(std::mem::replace(has_term, true).then_some(Step::App))
            }
        }
    }
}

/// Ends a sequence at a bracket, or else at the end of the text. Returns whether it has a term.
fn close(
    last: Option<Awaited>,
    bracket: Option<std::ops::Range<usize>>,
    is_outermost: bool,
) -> Result<bool, Diagnostic> {
    match (last, bracket) {
        (Some(Awaited::Application { start, .. }), _) => {
            Err(mistake(start..start, "this application lacks an operand")
                .with_help("a backtick or `*` needs two terms after it"))
        }
        (_, Some(bracket)) if is_outermost => {
            Err(mistake(bracket, "this `)` closes nothing").coded(Code::Unbalanced))
        }
        (Some(Awaited::Sequence { start, .. }), None) if !is_outermost => {
            Err(mistake(start..start, "this `(` is never closed").coded(Code::Unbalanced))
        }
        (last, _) => Ok(matches!(last, Some(Awaited::Sequence { has_term: true, .. }))),
    }
}

/// Parses Jot: the empty word is `I`, `w0` is `w S K`, and `w1` is `S (K w)`. Spaces do not end the word.
fn jot(scanner: &mut Scanner, out: &mut DraftBuilder, [s, k, i]: [Step; 3]) -> Result<(), Diagnostic> {
    out.emit([i]);
    loop {
        skip_comments(scanner);
        out.check_memory(0, scanner.at)?;
        if scanner.eat('0') {
            out.emit([s, Step::App, k, Step::App]);
        } else if scanner.eat('1') {
            out.emit([k, Step::Swap, Step::App, s, Step::Swap, Step::App]);
        } else {
            return Ok(());
        }
    }
}
