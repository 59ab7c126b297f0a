//! Terms to text.
//!
//! The printers take a term as a stream of nodes in prefix order, so a huge result is never a tree. A
//! first pass chooses the names, and a second writes.

mod combinators;
mod infix;
mod latex;
mod names;
mod sexpr;
mod shared;
mod spelling;
mod tokens;
mod writer;

pub(crate) use latex::name as latex_name;
pub(super) use spelling::is_reserved;
pub(crate) use spelling::unquoted;
pub(crate) use tokens::{Token, TokenKind, Tokens};
pub(crate) use writer::Place;

use super::Notation;
use super::ascii::Spelling;
use super::error::quote;
use super::substitution::Substitution;
use crate::limits::{Budget, Limit};
use crate::term::{Built, Cell, Index, NODE_BYTES, Name, Term};
use names::Names;
use std::ops::Range;
use writer::{Output, Writer};

/// Why a term could not be written.
#[derive(Clone, Debug, thiserror::Error)]
pub(crate) enum Unprintable {
    #[error(transparent)]
    Limit(#[from] Limit),
    /// The notation has no way to write this term. The text says why, and what would do.
    #[error("{0}")]
    Notation(String),
}

/// Text, and for each node of the term in prefix order, the bytes that stand for it. A node's span leaves
/// out the brackets that its place puts around it.
pub(crate) struct Mapped {
    pub text: String,
    pub spans: Vec<Range<usize>>,
}

/// A notation, and the characters that it may use.
#[derive(Clone, Copy, Default)]
pub(crate) struct Lettering {
    pub notation: Notation,
    /// In ASCII, λ is a backslash, a binder is renamed where it must be, and a free name is quoted with escapes.
    pub ascii: Option<Spelling>,
}

impl From<Notation> for Lettering {
    fn from(notation: Notation) -> Lettering {
        Lettering { notation, ascii: None }
    }
}

/// A node to print.
#[derive(Clone, Copy)]
enum Piece<'a> {
    Cell(Cell<'a>),
    /// `let`, which a value follows, and then a body in the scope of the name.
    Let(&'a Name),
    /// The place of something that is no term, and that the caller writes.
    Insert,
    /// The node that stands for `M[x := N]`.
    Substitution,
}

/// A defined name is written as its name, so unfold first where the text must stand alone.
pub(crate) fn print(
    term: &Built,
    lettering: impl Into<Lettering>,
    budget: &Budget,
) -> Result<String, Unprintable> {
    let lettering @ Lettering { notation, .. } = lettering.into();
    let named = Lettering { notation: Notation::Named, ..lettering };
    if let Some(unit) = notation.unit() {
        let why = "binary lambda calculus writes only closed pure terms; the notation `size` counts any term's nodes";
        return Ok(term.length(unit, budget)?.ok_or_else(|| Unprintable::Notation(why.into()))?.to_string());
    }
    let written = match (term, notation) {
        (Built::Compressed(compressed), Notation::Shared) => {
            shared::print(&compressed.abbreviated(budget)?, named, budget)
        }
        (_, Notation::Shared) => shared::print(&term.to_term(budget)?, named, budget),
        (_, Notation::Ski) => {
            budget.afford(term.size())?;
            let combinators = combinators::translate(&term.to_term(budget)?, budget)?;
            write(pieces(&combinators), named, Output::new(combinators.size(), false, budget)?)
        }
        (Built::Tree(tree), _) => write(pieces(tree), lettering, Output::new(term.size(), false, budget)?),
        (Built::Compressed(compressed), _) => {
            Limit::refuse_beyond_any_memory(term.size())?;
            write(compressed.cells().map(Piece::Cell), lettering, Output::new(term.size(), false, budget)?)
        }
        (Built::Flat(flat), _) => {
            write(flat.cells().map(Piece::Cell), lettering, Output::new(term.size(), false, budget)?)
        }
    };
    Ok(written?.text)
}

/// `Shared` and the lengths have no text for each node, so they are written as `Named`.
pub(crate) fn print_mapped(
    term: &Term,
    lettering: impl Into<Lettering>,
    budget: &Budget,
) -> Result<Mapped, Unprintable> {
    write(pieces(term), lettering.into(), Output::new(term.size(), true, budget)?)
}

/// The standard syntax, or that with indices. Where `inserted` has something to stand in place of a free
/// variable, there is a [`Token::Insert`]; those things are returned from left to right.
pub(crate) fn print_tokens<T>(
    term: &Term,
    notation: Notation,
    inserted: impl Fn(&Term) -> Option<T>,
    budget: &Budget,
) -> Result<(Tokens, Vec<T>), Limit> {
    let notation = if notation == Notation::Debruijn { notation } else { Notation::Named };
    let output = Output::new(term.size(), false, budget)?.with_tokens();
    let names = Names::choose(term.cells().map(Piece::Cell), notation, budget)?;
    let mut inserts = Vec::new();
    let pieces = term.subterms().map(|part| match Cell::of(part.node()) {
        Cell::Free(_) if let Some(insert) = inserted(part) => {
            inserts.push(insert);
            Piece::Insert
        }
        cell => Piece::Cell(cell),
    });
    let Output { text, tokens, .. } = Writer::new(names, output).write(pieces)?;
    let ends = tokens.unwrap_or_default();
    let tightest_place = match (Cell::of(term.node()), ends.first()) {
        (Cell::Cons, Some(Token::Text(TokenKind::Open, _))) => Place::ChainTail,
        (root, _) => infix::tightest_place(Piece::Cell(root)),
    };
    Ok((Tokens { text, ends, tightest_place }, inserts))
}

/// Sets each binder's hint to the name that printing gives it.
pub(crate) fn with_printed_names(term: &Term, budget: &Budget) -> Result<Term, Limit> {
    budget.afford(term.size().saturating_mul(NODE_BYTES as u64))?;
    Names::choose(term.cells().map(Piece::Cell), Notation::Named, budget)?.apply(term, budget)
}

fn pieces(term: &Term) -> impl Iterator<Item = Piece<'_>> + Clone {
    term.subterms().map(|part| match Cell::of(part.node()) {
        Cell::If if Substitution::of(part).is_some() => Piece::Substitution,
        cell => Piece::Cell(cell),
    })
}

fn write<'a>(
    pieces: impl Iterator<Item = Piece<'a>> + Clone,
    lettering @ Lettering { notation, .. }: Lettering,
    output: Output,
) -> Result<Mapped, Unprintable> {
    if matches!(notation, Notation::Blc | Notation::Blc8) {
        return binary(pieces, output);
    }
    let names = Names::choose(pieces.clone(), lettering, output.budget)?;
    if notation == Notation::Debruijn0
        && pieces.clone().any(|piece| matches!(piece, Piece::Cell(Cell::Int(_))))
    {
        let why = "an integer would pass for an index; try the notation `debruijn`";
        return Err(Unprintable::Notation(why.into()));
    }
    Ok(Writer::new(names, output).write(pieces)?.finish())
}

fn binary<'a>(pieces: impl Iterator<Item = Piece<'a>>, mut output: Output) -> Result<Mapped, Unprintable> {
    let refuse = |what: String| {
        Unprintable::Notation(format!(
            "binary lambda calculus cannot write {what}; try the notation `debruijn`"
        ))
    };
    // The number of subterms still to come, and its value at the end of each open span.
    let (mut pending, mut ends) = (1, Vec::new());
    for piece in pieces {
        output.pace(0)?;
        if output.begin_span() {
            ends.push(pending - 1);
        }
        match piece {
            Piece::Cell(Cell::Lam(_)) => output.text.push_str("00"),
            Piece::Cell(Cell::App) => {
                output.text.push_str("01");
                pending += 1;
            }
            Piece::Cell(Cell::Var(Index(index))) => {
                output.text.extend(std::iter::repeat_n('1', index as usize).chain(['0']));
                pending -= 1;
            }
            Piece::Cell(Cell::Free(name)) => {
                return Err(refuse(format!("the free variable {}", quote(name))));
            }
            Piece::Cell(Cell::Def(defined)) => {
                return Err(refuse(format!("the name {}", quote(defined.name()))));
            }
            _ => return Err(refuse("built-in integers, Booleans, lists or fix".into())),
        }
        while ends.pop_if(|end| *end == pending).is_some() {
            output.end_span();
        }
    }
    Ok(output.finish())
}
