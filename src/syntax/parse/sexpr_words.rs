//! The words of the s-expression dialect, which its reader and its printer must agree on.

use crate::syntax::characters::{continues_word, spelling};
use crate::syntax::prelude;
use crate::term::Operator;

pub(in crate::syntax) const SUBSET: &str =
    "the forms are lambda, let, let*, letrec, if, cond, and, or, match and list, and define at the top level";

/// Words that begin a form, where nothing binds or defines them.
const FORMS: [&str; 13] = [
    "lambda", "define", "let", "let*", "letrec", "if", "cond", "else", "match", "list", "require", "provide",
    "quote",
];

/// Racket's names for the built-in lists, and its small functions on them and on integers.
pub(in crate::syntax) const FUNCTIONS: [&str; 10] =
    ["cons", "null", "empty", "car", "cdr", "null?", "empty?", "add1", "sub1", "zero?"];

/// The operator, and whether it takes its operands the other way round.
pub(in crate::syntax) fn operator(word: &str) -> Option<(Operator, bool)> {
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

/// Why a word of Racket's has no meaning here.
pub(in crate::syntax) fn refusal(word: &str) -> Option<&'static str> {
    Some(match word {
        "set!" | "set-box!" | "set-car!" | "set-cdr!" | "set-mcar!" | "set-mcdr!" | "vector-set!" => {
            "there is no assignment; pass the new value as an argument"
        }
        "begin" | "when" | "unless" => "there are no effects to put in sequence; give one expression",
        "call/cc" | "call-with-current-continuation" | "let/cc" | "call/ec" => {
            "there are no first-class continuations; pass the continuation as an argument"
        }
        "define-syntax" | "define-syntax-rule" | "define-struct" | "define-values" | "let-values"
        | "case-lambda" => SUBSET,
        _ => return None,
    })
}

/// Whether a word that nothing binds or defines has a built-in meaning.
pub(in crate::syntax) fn has_meaning(word: &str) -> bool {
    is_special(word) || prelude::is_rackets(word) || refusal(word).is_some()
}

pub(in crate::syntax) fn is_name_character(c: char) -> bool {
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
