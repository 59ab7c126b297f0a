//! The tokens of the s-expression dialect.

use super::Known;
use super::scanner::Scanner;
use super::sexpr_words::{is_name, is_name_character};
use super::token::{Flaw, Lexeme};
use crate::syntax::characters::{is_digits, spelling};

/// Constants such as `#t` and `'()` are words here, and a quoted symbol is `Whole`. A quoted list starts with
/// the word `'(`.
pub(in crate::syntax) fn scan<'a>(text: &'a str, known: Known<'a>) -> Scanner<'a> {
    let mut open_lists = 0usize;
    Scanner::new(text, known).scan(|scanner| {
        let start = scanner.at;
        let opens_list = !scanner.rest().starts_with("'()") && scanner.eat_str("'(");
        Some(match if opens_list { Lexeme::Open } else { token(scanner)? } {
            Lexeme::Open | Lexeme::OpenList if opens_list || open_lists > 0 => {
                open_lists += 1;
                scanner.push(Lexeme::Open, start);
                Lexeme::Word(scanner.intern("'("))
            }
            Lexeme::Close | Lexeme::CloseList if open_lists > 0 => {
                open_lists -= 1;
                Lexeme::Close
            }
            Lexeme::Word(symbol) if open_lists > 0 && is_name(&scanner.symbols[symbol]) => {
                Lexeme::Whole(symbol)
            }
            kind => kind,
        })
    })
}

fn token(scanner: &mut Scanner) -> Option<Lexeme> {
    let start = scanner.at;
    Some(match scanner.advance()? {
        '(' => Lexeme::Open,
        ')' => Lexeme::Close,
        '[' => Lexeme::OpenList,
        ']' => Lexeme::CloseList,
        'λ' => Lexeme::Lambda,
        ';' => return scanner.skip_line(),
        '`' if scanner.eat_str("``") => return scanner.skip_line(),
        '.' if scanner.rest().starts_with(' ') && scanner.text[..start].ends_with(' ') => {
            Lexeme::Bad(Flaw::Rest)
        }
        '"' => scanner.text_literal(),
        '|' => scanner.quoted_name('|'),
        '#' if scanner.eat_str("lang") || scanner.eat('!') => return scanner.skip_line(),
        '#' if scanner.eat('|') => return scanner.skip_comment(Some("#|"), "|#"),
        '#' => match scanner.eat_while(is_name_character) {
            "t" | "true" => Lexeme::Word(scanner.intern("#t")),
            "f" | "false" => Lexeme::Word(scanner.intern("#f")),
            _ => Lexeme::Bad(Flaw::Scheme),
        },
        '\'' if scanner.eat_str("()") => Lexeme::Word(scanner.intern("'()")),
        '\'' => match scanner.eat_while(is_name_character) {
            "" => Lexeme::Bad(Flaw::Scheme),
            symbol => Lexeme::Whole(scanner.intern(symbol)),
        },
        c if is_name_character(c) => {
            scanner.eat_while(is_name_character);
            let word = spelling(&scanner.text[start..scanner.at]);
            let unsigned = word.strip_prefix('-').unwrap_or(&word);
            match &*word {
                "lambda" => Lexeme::Lambda,
                _ if is_digits(unsigned) => Lexeme::Number(scanner.intern(&word)),
                _ if unsigned.starts_with(|c: char| c.is_ascii_digit()) => Lexeme::Bad(Flaw::Number),
                _ => Lexeme::Word(scanner.intern(&word)),
            }
        }
        _ => Lexeme::Bad(Flaw::Character),
    })
}
