//! The words of the s-expression dialect, which its reader and its printer must agree on.

use crate::syntax::characters::{continues_word, spelling};
use crate::term::Operator;

pub(super) const SUBSET: &str =
    "the forms are lambda, let, let*, letrec, if, cond, match and list, and define at the top level";

/// Words that begin a form, where nothing binds or defines them.
const FORMS: [&str; 13] = [
    "lambda", "define", "let", "let*", "letrec", "if", "cond", "else", "match", "list", "require", "provide",
    "quote",
];

/// Racket's names for the built-in lists, and its small functions on them and on integers.
pub(super) const FUNCTIONS: [&str; 10] =
    ["cons", "null", "empty", "car", "cdr", "null?", "empty?", "add1", "sub1", "zero?"];

/// The operator, and whether it takes its operands the other way round.
pub(super) fn operator(word: &str) -> Option<(Operator, bool)> {
    match word {
        "=" => Some((Operator::Eq, false)),
        "modulo" => Some((Operator::Mod, false)),
        ">" => Some((Operator::Lt, true)),
        ">=" => Some((Operator::Leq, true)),
        _ => Operator::ALL.into_iter().find(|op| op.symbol() == word).map(|op| (op, false)),
    }
}

pub(in crate::syntax) fn is_special(word: &str) -> bool {
    FORMS.contains(&word) || FUNCTIONS.contains(&word) || operator(word).is_some()
}

pub(super) fn is_name_character(c: char) -> bool {
    continues_word(c) || "!$%&*+-/:<=>?@^~".contains(c)
}

/// Whether the dialect reads this text as one name, spelled just so.
pub(in crate::syntax) fn is_name(text: &str) -> bool {
    let is_number = text.trim_start_matches('-').starts_with(|c: char| c.is_ascii_digit());
    !text.is_empty()
        && !is_number
        && !text.starts_with('\'')
        && text.chars().all(is_name_character)
        && spelling(text) == text
}
