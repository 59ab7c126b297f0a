//! Finds where a term ends, and tells the arrows between terms from those within one.

use super::outline::{expected, starts_a_table, starts_an_import};
use super::tokens::{Token, Tokens};
use crate::proof::arrow::ARROWS;
use crate::syntax::Diagnostic;
use crate::syntax::fragment::{mistake, plain};
use std::ops::Range;

/// The text of one term.
pub(super) struct Passage {
    pub span: Range<usize>,
    /// Whether it has no de Bruijn binder, `λ.`
    pub has_names: bool,
}

/// What may end a term, besides one of Elsa's arrows and the next statement.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Ending {
    /// Nothing else ends the term of a definition.
    Nothing,
    /// A textbook's arrow. `Functions` says where `=>` is JavaScript's arrow instead.
    TextbookArrow(Functions),
    /// The end of a line, outside brackets.
    Line,
}

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Functions {
    Nowhere,
    AfterOneWord,
    Everywhere,
}

/// What has been seen of a term.
#[derive(Default)]
struct Scan {
    tokens: usize,
    depth: usize,
    /// A `let` within a term has an `in`.
    open_lets: usize,
    /// Whether a binder or a pattern, outside brackets, still waits for its dot or its arrow.
    is_binding: bool,
    has_javascript: bool,
}

/// The term after the current token. It runs to the next arrow or statement, over any lines.
pub(super) fn passage(tokens: &mut Tokens, ending: Ending) -> Result<Passage, Diagnostic> {
    let (lead, lead_text) = (tokens.span.clone(), tokens.text());
    tokens.advance();
    let mut passage = Passage { span: tokens.span.start..tokens.span.start, has_names: true };
    let (mut scan, mut needs_term, mut last) = (Scan::default(), true, "");
    loop {
        if let Token::TextbookArrow(_) = tokens.token {
            match scan.part_of_term(tokens.text(), ending) {
                Some(length) => tokens.take_as_text(length),
                None => break,
            }
        }
        let text = tokens.text();
        match (tokens.token, text) {
            _ if ending == Ending::Line
                && scan.tokens > 0
                && scan.depth == 0
                && tokens.is_on_a_new_line() =>
            {
                break;
            }
            (Token::End | Token::Arrow, _) | (Token::Word, "eval" | "conf") => break,
            (Token::Word, "let") if !needs_term || tokens.starts_its_line() => break,
            (Token::Word, "let") => scan.open_lets += 1,
            (Token::Word, _) if starts_a_table(tokens) || starts_an_import(tokens) => break,
            (Token::UnclosedComment, _) => return Err(expected(tokens, "a term")),
            (Token::Equals, _) if scan.open_lets == 0 && scan.depth == 0 => {
                let help = format!("a definition starts with `let`; {ARROWS}");
                return Err(expected(tokens, "a step").or_help(help));
            }
            (Token::Other, ".") if matches!(last, "λ" | "\\" | "lambda") => passage.has_names = false,
            _ => {}
        }
        let closes_let = text == "in" && scan.open_lets > 0;
        scan.open_lets -= usize::from(closes_let);
        scan.pass(text);
        let is_leading = closes_let || matches!(text, "if" | "then" | "else" | "case");
        needs_term = is_leading || !(matches!(tokens.token, Token::Word | Token::Closer) || text == "?");
        (passage.span.end, last) = (tokens.span.end, text);
        tokens.advance();
    }
    if passage.span.is_empty() {
        return Err(mistake(lead, format!("expected a term after `{lead_text}`")));
    }
    Ok(passage)
}

impl Scan {
    fn pass(&mut self, token: &str) {
        self.tokens += 1;
        match (token, token.chars().next().map(plain)) {
            (_, Some('(' | '[')) => self.depth += 1,
            (_, Some(')' | ']')) => self.depth = self.depth.saturating_sub(1),
            _ if self.depth > 0 => {}
            ("lambda" | "fun" | "fn" | "of" | "|", _) | (_, Some('λ' | '\\')) => self.is_binding = true,
            ("->" | "→" | "=>", _) | (_, Some('.' | ':' | '0'..='9')) => self.is_binding = false,
            _ => {}
        }
    }

    /// If what looks like an arrow belongs to the term, the length of the sign that does.
    fn part_of_term(&mut self, arrow: &str, ending: Ending) -> Option<usize> {
        let sign = ["->", "→", "=>", "="].into_iter().find(|sign| arrow.starts_with(sign));
        let Ending::TextbookArrow(functions) = ending else { return Some(sign.unwrap_or(arrow).len()) };
        let is_own = match sign? {
            "=" => self.open_lets > 0,
            // Even after an open bracket, these can only be steps.
            "→" if arrow.len() > "→".len() && arrow.ends_with(['α', 'β', 'η', '*']) => false,
            _ if self.is_binding || self.depth > 0 => true,
            "=>" => {
                self.has_javascript |= functions == Functions::Everywhere
                    || (functions == Functions::AfterOneWord && self.tokens == 1);
                self.has_javascript
            }
            _ => false,
        };
        sign.filter(|_| is_own).map(str::len)
    }
}
