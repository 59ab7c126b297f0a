//! The text of a state as LaTeX mathematics, with places to break its lines.

use crate::limits::{Budget, Limits};
use crate::render::escape;
use crate::syntax::{self, Notation};
use crate::term::{Built, Term};

const KEYWORDS: [&str; 12] =
    ["if", "then", "else", "case", "of", "fix", "ap", "cons", "eval", "return", "empty", "in"];
/// Symbols with their spaces, which LaTeX sets in its own way.
const SPACED: [(&str, &str); 12] = [
    ("[]", "[\\,]"),
    (" ↦ ", "\\mapsto "),
    (" ⊢ ", "\\vdash "),
    ("⇓ ", "\\Downarrow "),
    (" -> ", "\\to "),
    (" <= ", "\\le "),
    (" == ", "= "),
    (" < ", "<"),
    (" + ", "+"),
    (" - ", "-"),
    (" * ", "\\times "),
    (", ", ",\\allowbreak "),
];

pub(in crate::render) fn latex(text: &str) -> String {
    let (mut math, mut rest) = (String::new(), text);
    while let Some(first) = rest.chars().next() {
        let taken = if let Some((symbol, command)) =
            SPACED.iter().find(|(symbol, _)| rest.starts_with(symbol))
        {
            math.push_str(command);
            symbol.len()
        } else if first.is_alphabetic() && first != 'λ' {
            let length = rest.find(|c: char| !c.is_alphanumeric() && !"_'".contains(c)).unwrap_or(rest.len());
            math.push_str(&word(&rest[..length], rest[length..].starts_with('(')));
            length
        } else {
            math.push_str(&symbol(first));
            first.len_utf8()
        };
        rest = &rest[taken..];
    }
    math
}

/// The names of instructions, frames and constructors are upright.
fn word(word: &str, has_operands: bool) -> String {
    let is_plain = word.len() > 1 && word.bytes().all(|byte| byte.is_ascii_alphabetic());
    if is_plain && (has_operands || word.starts_with(char::is_uppercase) || KEYWORDS.contains(&word)) {
        return format!("\\mathsf{{{word}}}");
    }
    let stem = word.trim_end_matches(|c| ('₀'..='₉').contains(&c));
    let digits: String =
        word[stem.len()..].chars().filter_map(|c| char::from_digit(c as u32 - '₀' as u32, 10)).collect();
    let name = Built::Tree(Term::free(stem));
    let stem = match stem {
        "ℓ" => "\\ell".into(),
        _ => syntax::print(&name, Notation::Latex, &Budget::new(&Limits::none())).unwrap_or_default(),
    };
    if digits.is_empty() { format!("{{{stem}}}") } else { format!("{{{stem}}}_{{{digits}}}") }
}

fn symbol(symbol: char) -> String {
    match symbol {
        ' ' => "\\;\\allowbreak ",
        ':' => "{:}\\allowbreak ",
        'λ' => "\\lambda ",
        '□' => "\\square ",
        '…' => "\\dots ",
        '⟨' => "\\langle ",
        '⟩' => "\\rangle ",
        '⟦' => "[\\![",
        '⟧' => "]\\!]",
        '0'..='9' | '(' | ')' | '[' | ']' | '.' | ',' | '-' | '+' | '/' | '<' | '=' | '?' | '|' | '*' => {
            return symbol.into();
        }
        _ => return format!("\\text{{{}}}", escape::latex(&symbol.to_string())),
    }
    .into()
}
