//! Keeps users' text as text in each output language.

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
    let longest_run = text.split(|c| c != '`').map(str::len).max().unwrap_or(0);
    let (fence, pad) = ("`".repeat(longest_run + 1), if longest_run > 0 { " " } else { "" });
    format!("{fence}{pad}{}{pad}{fence}", terminal(text).replace('\n', " "))
}

/// A code span inside a table, where a bar would end the cell.
pub(crate) fn markdown_cell(text: &str) -> String {
    markdown_code(text).replace('|', "\\|")
}

/// For a quoted string of Graphviz.
pub(crate) fn dot(text: &str) -> String {
    escape(&terminal(text), |c| match c {
        '"' | '\\' => Some(format!("\\{c}")),
        '&' => Some("&amp;".into()),
        '\n' => Some("\\n".into()),
        _ => None,
    })
}

/// For LaTeX's text mode, under pdflatex.
pub(crate) fn latex(text: &str) -> String {
    escape(&terminal(text), |c| match c {
        '#' | '$' | '%' | '&' | '_' | '{' | '}' => Some(format!("\\{c}")),
        '\\' => Some("\\textbackslash{}".into()),
        '^' => Some("\\textasciicircum{}".into()),
        '~' => Some("\\textasciitilde{}".into()),
        '<' | '>' | '|' => Some(format!("${c}$")),
        '₀'..='₉' => Some(format!("${{}}_{}$", u32::from(c) - u32::from('₀'))),
        '−' => Some("$-$".into()),
        '—' => Some("---".into()),
        // The letters of Latin-1 that the default fonts have.
        'À'..='ÿ' if !"ÐÞðþ×÷".contains(c) => None,
        _ if c.is_ascii() => None,
        _ => Some(match LATEX_SYMBOLS.iter().find(|(symbol, _)| *symbol == c) {
            Some((_, command)) => format!("$\\{command}$"),
            None => format!("[U+{:04X}]", u32::from(c)),
        }),
    })
}

#[rustfmt::skip]
const LATEX_SYMBOLS: &[(char, &str)] = &[
    ('α', "alpha"), ('β', "beta"), ('η', "eta"), ('λ', "lambda"), ('ρ', "rho"), ('σ', "sigma"),
    ('ω', "omega"), ('Θ', "Theta"), ('Ω', "Omega"), ('ℓ', "ell"), ('⟨', "langle"), ('⟩', "rangle"),
    ('→', "to"), ('↦', "mapsto"), ('⇝', "rightsquigarrow"), ('⇓', "Downarrow"), ('⊢', "vdash"),
    ('□', "square"), ('∅', "emptyset"), ('…', "ldots"), ('×', "times"), ('·', "cdot"), ('≤', "leq"),
];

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
