//! A term's text cut into tokens, so that other formats and the line wrapper need not read it.

use super::names::Names;
use super::writer::{Output, Place, Writer};
use super::{Mapped, pieces};
use crate::limits::{Budget, Limit};
use crate::syntax::Notation;
use crate::term::Term;
use std::ops::Range;

#[derive(Clone, Copy, PartialEq)]
pub(crate) enum TokenKind {
    Name,
    Constructor,
    Keyword,
    /// An integer, or a de Bruijn index with its `#`.
    Number,
    /// Any other symbol, such as `λ`, `+` or `↦`.
    Sign,
    Open,
    Close,
    /// `,` or `:`
    Separator,
    /// The space between a function and its argument, or between words.
    Space,
    /// The space around a sign or after a comma, which a typesetter adds by itself.
    Padding,
    /// Words about the term.
    Prose,
}

#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Token<Text> {
    Text(TokenKind, Text),
    /// Something that is no term stands in this place.
    Insert(Place),
}

#[derive(PartialEq)]
pub(crate) struct Tokens {
    pub(super) text: String,
    /// The tokens, each with the offset at which its text ends.
    pub(super) ends: Vec<Token<usize>>,
    /// The tightest place in which the whole term needs no brackets.
    pub tightest_place: Place,
}

impl Tokens {
    /// The tokens of a term in a notation of the standard syntax, and the spans that [`Mapped`] has.
    pub fn mapped(
        term: &Term,
        notation: Notation,
        budget: &Budget,
    ) -> Result<(Tokens, Vec<Range<usize>>), Limit> {
        let output = Output::new(term.size(), true, budget)?.with_tokens();
        let names = Names::choose(pieces(term), notation, budget)?;
        let mut output = Writer::new(names, output).write(pieces(term))?;
        let ends = output.tokens.take().unwrap_or_default();
        let Mapped { text, spans } = output.finish();
        Ok((Tokens { text, ends, tightest_place: Place::Open }, spans))
    }

    pub fn iter(&self) -> impl Iterator<Item = Token<&str>> {
        self.ends.iter().scan(0, |start, token| {
            Some(match *token {
                Token::Text(kind, end) => Token::Text(kind, &self.text[std::mem::replace(start, end)..end]),
                Token::Insert(place) => Token::Insert(place),
            })
        })
    }

    pub fn bytes(&self) -> usize {
        self.text.len() + size_of_val(&self.ends[..])
    }
}
