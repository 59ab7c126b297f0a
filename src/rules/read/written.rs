//! States and judgements that someone wrote out. A word that the rules do not use is a variable there.

use super::expression::{Parsed, Parser};
use super::token::{Kind, Token, WORDS_IN_STATES, scan};
use super::vocabulary::Vocabulary;
use crate::rules::tree::{Arrow, Expression, Span};
use crate::syntax::Diagnostic;
use crate::term::Name;
use std::ops::Range;

/// `left`, or `left ⇓ right`, or neither, and then any `where a = …`.
#[derive(Clone)]
pub(crate) struct Written {
    pub left: Option<Expression>,
    pub right: Option<(Arrow, Expression)>,
    pub parts: Vec<NamedPart>,
}

#[derive(Clone)]
pub(crate) struct NamedPart {
    pub name: Name,
    /// The `f` of `Prog(f)`, which names a procedure.
    pub argument: Option<Name>,
    pub span: Span,
    pub content: Expression,
}

impl Written {
    /// Reads `text[bytes]`, which has no comments.
    pub(in crate::rules) fn read(
        text: &str,
        bytes: Range<usize>,
        vocabulary: &Vocabulary,
    ) -> Result<Written, Diagnostic> {
        let tokens = scan(text, Span { file: 0, start: bytes.start, end: bytes.end });
        tokens
            .and_then(|tokens| Parser::new(&for_a_state(tokens), vocabulary).written())
            .map_err(|problem| problem.diagnostic)
    }
}

/// Keywords of rules become variables, except a `where` or an `and` that starts a named part.
fn for_a_state(mut tokens: Vec<Token>) -> Vec<Token> {
    for at in 0..tokens.len() {
        let starts_part = at == 0 || names_a_part(&tokens[at + 1..]);
        tokens[at].kind = match &tokens[at].kind {
            Kind::Sign("where") if starts_part => continue,
            Kind::Sign("and") if starts_part && at > 0 => continue,
            Kind::Sign(word) if WORDS_IN_STATES.contains(word) => Kind::Word(word.to_string()),
            Kind::Word(word) if word == "lambda" => Kind::Sign("λ"),
            _ => continue,
        };
    }
    tokens
}

/// Whether the tokens start with `w =` or `Prog(f) =`.
pub(super) fn names_a_part(tokens: &[Token]) -> bool {
    let is = |place: usize, sign| tokens.get(place).is_some_and(|token| token.kind == Kind::Sign(sign));
    is(1, "=") || (is(1, "(") && is(3, ")") && is(4, "="))
}

impl Parser<'_> {
    fn written(&mut self) -> Parsed<Written> {
        let mut written = Written { left: None, right: None, parts: Vec::new() };
        if *self.peek() != Kind::Sign("where") {
            written.left = Some(self.side()?);
            if let Kind::Arrow(arrow) = self.peek() {
                self.advance();
                written.right = Some((arrow.clone(), self.side()?));
            }
        }
        while self.eat("where")
            || (!written.parts.is_empty() && (self.eat("and") || *self.peek() != Kind::End))
        {
            let Kind::Word(name) = self.peek() else {
                return Err(self.unexpected("a name, as in `where w = λy. y`"));
            };
            let (span, mut name, mut argument) = (self.advance().span, name.clone(), None);
            if self.eat("(") {
                let (Kind::Word(word) | Kind::Quoted(word)) = self.peek() else {
                    return Err(self.unexpected("the name of a procedure"));
                };
                self.advance();
                self.expect(")")?;
                (name, argument) = (format!("{name}({word})"), Some(word.as_str().into()));
            }
            let content = self.expect("=").and_then(|()| self.side())?;
            written.parts.push(NamedPart { name: name.as_str().into(), argument, span, content });
        }
        self.finish().map(|()| written)
    }
}
