//! The features of a text's layout that tell dialects apart.

use super::layout::can_end;
use super::token::{Lexeme, Symbol, Token};
use std::ops::Range;

#[derive(Default)]
pub(in crate::syntax) struct Traits {
    /// Whether any two names are separated by a space alone.
    pub parts_names: bool,
    /// Whether a dot ever touches the body after it.
    pub is_tight: bool,
    /// The names of several letters after a λ, and those that nothing binds or defines.
    pub long_binders: Vec<LongWord>,
    pub open_words: Vec<LongWord>,
    /// How often a bound name of several letters stands beside another name.
    pub spaced_words: usize,

    pub first_number: Option<Range<usize>>,
    pub applies_a_number: bool,
    pub has_nameless_lambda: bool,
    /// Such as `\1`.
    pub has_digit_binder: bool,
    /// Such as `#1`.
    pub has_marked_index: bool,
    pub has_index_zero: bool,
    /// The minimum, over the bare indices, of the number of binders around an index minus that index.
    pub spare_binders: Option<i64>,

    pub has_operator: bool,
    pub has_prefix_operator: bool,
    pub has_call_with_comma: bool,
    /// Whether it defines a word such as `val`, which begins a definition elsewhere.
    pub has_foreign_definition: bool,
    /// Whether a `let` ends in `; in`, which the standard syntax only tolerates.
    pub has_semicolon_before_in: bool,
    /// Where a `let` without `rec` first binds a name in its own value.
    pub first_recursion: Option<usize>,
}

/// One use of a word of several letters.
#[derive(Clone, Copy)]
pub(in crate::syntax) struct LongWord {
    pub symbol: Symbol,
    start: u32,
    end: u32,
    /// Whether only a space separates it from another name.
    pub is_spaced: bool,
    /// Whether it directly follows a closing bracket, as in `)uv`.
    pub follows_bracket: bool,
    /// Whether it touches a bracket, as in `)uv`, `uv(` or `(uv)`.
    pub touches_bracket: bool,
    /// Whether it begins its statement.
    pub is_first: bool,
}

impl Traits {
    /// What the tokens show, once they are paired. The parser adds the rest.
    pub(super) fn of(tokens: &[Token], text: &str) -> Traits {
        let mut traits = Traits::default();
        for (at, token) in tokens.iter().enumerate() {
            let next = Token::at(tokens, at + 1);
            match token.kind {
                Lexeme::Lambda => {
                    traits.has_nameless_lambda |=
                        matches!(next.kind, Lexeme::Dot | Lexeme::Number(_) | Lexeme::Lambda | Lexeme::Open);
                    traits.has_digit_binder |=
                        matches!(next.kind, Lexeme::Number(_)) && token.end == next.start;
                }
                Lexeme::Dot => {
                    traits.is_tight |= token.end == next.start
                        && text[token.span()].ends_with('.')
                        && next.kind != Lexeme::End
                }
                Lexeme::Number(_) => {
                    traits.first_number.get_or_insert(token.span());
                    let is_head = at == 0 || !can_end(tokens[at - 1].kind);
                    let has_argument = next.kind.name().is_some()
                        || matches!(next.kind, Lexeme::Number(_) | Lexeme::Open | Lexeme::Lambda);
                    traits.applies_a_number |= is_head && has_argument && next.indent.is_none();
                }
                Lexeme::Index(_) => traits.has_marked_index = true,
                Lexeme::Operator(_) | Lexeme::OpenList => traits.has_operator = true,
                _ => {
                    traits.parts_names |= are_spaced(*token, next);
                    traits.has_call_with_comma |=
                        next.has_comma && next.kind == Lexeme::Open && token.end == next.start;
                }
            }
        }
        traits
    }

    pub(super) fn memory(&self) -> usize {
        (self.long_binders.len() + self.open_words.len()) * size_of::<LongWord>()
    }
}

fn are_spaced(first: Token, second: Token) -> bool {
    let is_name = |token: Token| token.kind.name().is_some() || matches!(token.kind, Lexeme::Number(_));
    is_name(first) && is_name(second) && second.indent.is_none()
}

impl LongWord {
    /// The word at this position of a statement.
    pub(super) fn at(statement: &[Token], at: usize, symbol: Symbol) -> LongWord {
        let (word, after) = (statement[at], Token::at(statement, at + 1));
        let before = Token::at(statement, at.checked_sub(1).unwrap_or(statement.len()));
        let follows_bracket = before.kind == Lexeme::Close && before.end == word.start;
        let is_enclosed = before.kind == Lexeme::Open && after.kind == Lexeme::Close;
        LongWord {
            symbol,
            start: word.start,
            end: word.end,
            is_spaced: are_spaced(before, word) || are_spaced(word, after),
            follows_bracket,
            touches_bracket: follows_bracket
                || is_enclosed
                || (after.kind == Lexeme::Open && word.end == after.start),
            is_first: at == 0,
        }
    }

    pub fn span(&self) -> Range<usize> {
        self.start as usize..self.end as usize
    }
}
