//! Keeps users' text as text in each output language.

use super::typeset::latex_sign;
use crate::syntax::greek;
use unicode_normalization::UnicodeNormalization;

/// For a terminal: control characters and direction overrides are spelled out. Line ends stay.
pub(crate) fn terminal(text: &str) -> String {
    escape(text, |c| match c {
        '\n' => None,
        '\u{202a}'..='\u{202e}' | '\u{2066}'..='\u{2069}' => Some(c.escape_unicode().to_string()),
        _ => c.is_control().then(|| c.escape_debug().to_string()),
    })
}

/// For the content and the attribute values of HTML and SVG.
pub(crate) fn xml(text: &str) -> String {
    escape(&terminal(text), |c| match c {
        '<' | '>' | '&' | '"' | '\'' => Some(format!("&#{};", u32::from(c))),
        // XML has no way to write these two.
        '\u{fffe}' | '\u{ffff}' => Some(c.escape_unicode().to_string()),
        _ => None,
    })
}

/// For Markdown prose.
pub(crate) fn markdown(text: &str) -> String {
    escape(&terminal(text), |c| "\\`*_[]<>&|#~$!".contains(c).then(|| format!("\\{c}")))
}

/// A Markdown code span, fenced by more backticks than it holds in a row.
pub(crate) fn markdown_code(text: &str) -> String {
    let longest_run = most_backticks(text);
    let (fence, pad) = ("`".repeat(longest_run + 1), if longest_run > 0 { " " } else { "" });
    format!("{fence}{pad}{}{pad}{fence}", terminal(text).replace('\n', " "))
}

/// A Markdown code block, fenced by more backticks than it holds in a row. The text ends in a line end.
pub(crate) fn markdown_block(language: &str, text: &str) -> String {
    let fence = "`".repeat(most_backticks(text).max(2) + 1);
    format!("{fence}{language}\n{text}{fence}")
}

fn most_backticks(text: &str) -> usize {
    text.split(|c| c != '`').map(str::len).max().unwrap_or(0)
}

/// A code span inside a table, where a bar would end the cell.
pub(crate) fn markdown_cell(text: &str) -> String {
    markdown_code(text).replace('|', "\\|")
}

/// For a quoted string of Graphviz. That takes at most 16,384 bytes, so a long text is several, joined by `+`.
pub(crate) fn dot(text: &str) -> String {
    const LONGEST: usize = 3000;
    let letters: Vec<char> = terminal(text).chars().collect();
    let piece = |letters: &[char]| {
        escape(&String::from_iter(letters), |c| match c {
            '"' | '\\' => Some(format!("\\{c}")),
            '&' => Some("&amp;".into()),
            '\n' => Some("\\n".into()),
            _ => None,
        })
    };
    letters.chunks(LONGEST).map(piece).collect::<Vec<_>>().join("\" + \"")
}

/// For Typst's markup.
pub(crate) fn typst(text: &str) -> String {
    escape(&terminal(text), |c| match c {
        '\n' | '\u{2028}' | '\u{2029}' => Some(" ".into()),
        ',' => None,
        _ => c.is_ascii_punctuation().then(|| format!("\\{c}")),
    })
}

/// A string of Typst, with its quotes.
pub(crate) fn typst_string(text: &str) -> String {
    let inner = escape(&terminal(text), |c| match c {
        '"' | '\\' => Some(format!("\\{c}")),
        '\n' => Some(" ".into()),
        _ => None,
    });
    format!("\"{inner}\"")
}

/// For LaTeX's text mode, under pdflatex.
pub(crate) fn latex(text: &str) -> String {
    let escaped = escape(&terminal(text), |c| match c {
        '\n' => Some(" ".into()),
        '#' | '$' | '%' | '&' | '_' | '{' | '}' => Some(format!("\\{c}")),
        '\\' => Some("\\textbackslash{}".into()),
        '^' => Some("\\textasciicircum{}".into()),
        '~' => Some("\\textasciitilde{}".into()),
        '<' | '>' | '|' => Some(format!("${c}$")),
        // After `?` or `!`, a plain backquote would turn the two into `¿` or `¡`.
        '`' => Some("\\textasciigrave{}".into()),
        '—' => Some("\\textemdash{}".into()),
        _ if is_in_text_font(c) => None,
        _ => Some(latex_math(c).map_or(format!("[U+{:04X}]", u32::from(c)), |math| format!("${math}$"))),
    });
    // Two hyphens would become a dash.
    escaped.replace("--", "-{}-")
}

/// Whether pdflatex's default fonts have the character, as text or as mathematics.
pub(super) fn latex_has(c: char) -> bool {
    is_in_text_font(c) || latex_math(c).is_some()
}

/// The text font has most letters of Latin-1.
fn is_in_text_font(c: char) -> bool {
    c.is_ascii() || "‘’“”–—".contains(c) || matches!(c, 'À'..='ÿ') && !"ÐÞðþ×÷".contains(c)
}

/// A sign, a Greek letter, a subscript or a superscript, for LaTeX's math mode.
fn latex_math(c: char) -> Option<String> {
    let plain = c.nfkc().next()?;
    let script = || if plain.is_ascii_alphanumeric() { Some(plain.into()) } else { greek::in_latex(plain) };
    match c {
        'ℓ' => Some("\\ell".into()),
        '₀'..='₉' | 'ₐ'..='ₜ' | 'ᵢ'..='ᵪ' | 'ⱼ' => Some(format!("{{}}_{{{}}}", script()?)),
        '¹' | '²' | '³' | '⁰'..='⁹' | 'ⁿ' => Some(format!("{{}}^{{{}}}", script()?)),
        _ => greek::in_latex(c).or_else(|| latex_sign(c).or(latex_sign(plain)).map(String::from)),
    }
}

fn escape(text: &str, replacement: impl Fn(char) -> Option<String>) -> String {
    let mut escaped = String::with_capacity(text.len());
    for c in text.chars() {
        match replacement(c) {
            Some(other) => escaped.push_str(&other),
            None => escaped.push(c),
        }
    }
    escaped
}
