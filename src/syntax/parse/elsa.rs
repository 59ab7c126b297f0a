//! The tokens of Elsa's terms: `\x y -> body`, applications and brackets. No word of the standard syntax is
//! reserved, and a name may hold `#`.

use super::Known;
use super::scanner::Scanner;
use super::token::{Flaw, Lexeme};
use crate::syntax::characters::plain;

pub(in crate::syntax) fn scan<'a>(text: &'a str, known: Known<'a>) -> Scanner<'a> {
    Scanner::new(text, known).scan(token)
}

/// Whether the character can stand in one of Elsa's names, after the first.
pub(crate) fn is_in_name(c: char) -> bool {
    (c.is_alphanumeric() && plain(c) != 'λ') || matches!(c, '_' | '#' | '\'')
}

fn token(scanner: &mut Scanner) -> Option<Lexeme> {
    let rest = scanner.rest();
    if rest.starts_with(|c: char| c.is_alphabetic() && is_in_name(c)) {
        let word = &rest[..rest.find(|c| !is_in_name(c)).unwrap_or(rest.len())];
        scanner.at += word.len();
        return Some(if word == "let" { Lexeme::Let } else { Lexeme::Quoted(scanner.symbols.intern(word)) });
    }
    if ["\\", "->", "(", ")", "=", "--", "{-"].iter().any(|start| rest.starts_with(start)) {
        return scanner.standard_token();
    }
    scanner.advance().and(Some(Lexeme::Bad(Flaw::Character)))
}
