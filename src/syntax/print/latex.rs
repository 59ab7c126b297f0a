//! Names in LaTeX's math mode, as pdflatex can set them with amsmath alone.

use crate::syntax::characters::is_digits;
use crate::syntax::greek;

/// A letter stands alone, with its digits as a subscript. Any other name goes in `\mathit`, and one that
/// must not be read back as a keyword or a number starts with `{}` there, which leaves no mark on the page.
pub(crate) fn name(name: &str, quoted: bool) -> String {
    let stem = name.trim_end_matches('\'');
    let mut characters = stem.chars();
    let (first, digits) = (characters.next().filter(|_| !quoted), characters.as_str());
    let letter = match first {
        Some(c) if c.is_ascii_alphabetic() => Some(c.to_string()),
        Some(c) => greek::command(c).map(|command| format!("\\{command}")),
        None => None,
    };
    match (letter, &name[stem.len()..]) {
        (Some(letter), primes) if digits.is_empty() => format!("{letter}{primes}"),
        (Some(letter), primes) if is_digits(digits) => format!("{letter}_{{{digits}}}{primes}"),
        _ => {
            let mark = if quoted { "{}" } else { "" };
            format!("\\mathit{{{mark}{}}}", name.chars().map(character).collect::<String>())
        }
    }
}

fn character(c: char) -> String {
    match c {
        _ if c.is_ascii_alphanumeric() || c == '\'' => c.into(),
        '_' => "\\_".into(),
        '-' | '?' | '!' => format!("\\textit{{{c}}}"),
        '₀'..='₉' => format!("{{}}_{{{}}}", c as u32 - '₀' as u32),
        // The letters of Latin-1 that the default fonts have.
        'À'..='ÿ' if !"ÐÞðþ×÷".contains(c) => format!("\\textit{{{c}}}"),
        _ => match greek::command(c) {
            Some(command) => format!("{{\\{command}}}"),
            None => format!("\\texttt{{[U+{:04X}]}}", c as u32),
        },
    }
}
