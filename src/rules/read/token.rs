//! Cuts an item into tokens, and gives every ASCII spelling its sign.

use crate::rules::problem::Problem;
use crate::rules::tree::{Arrow, Span};
use crate::term::{Integer, Operator};
use unicode_normalization::UnicodeNormalization;

#[derive(Clone)]
pub(super) struct Token {
    pub kind: Kind,
    pub span: Span,
    /// What stands between it and the token before.
    pub gap: Gap,
}

#[derive(Clone, PartialEq)]
pub(super) enum Kind {
    Word(String),
    /// A variable in backquotes.
    Quoted(String),
    Integer(Integer),
    Arrow(Arrow),
    Operator(Operator),
    /// Any other sign or keyword, in its one spelling.
    Sign(&'static str),
    End,
}

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Gap {
    None,
    Narrow,
    /// A line end, a tab, or three spaces.
    Wide,
}

const ARROWS: [&str; 5] = ["→", "⇓", "⇝", "⇒", "⟼"];

/// Each sign, with its other spellings.
#[rustfmt::skip]
const SIGNS: &[(&str, &[&str])] = &[
    ("→", &["->", "-->", "--->", "⟶", "➔", "➝"]), ("⇓", &["==>"]), ("⇝", &["~>", "↝"]), ("⇒", &["=>", "⟹"]), ("⟼", &["|-->"]),
    ("λ", &["\\", "𝜆"]), ("⊢", &["|-"]), ("↦", &["|->"]), ("≠", &["!=", "/="]), ("…", &["..."]), ("←", &["<-"]),
    ("□", &["[.]", "[·]", "◻", "☐"]), ("⟦", &["[|"]), ("⟧", &["|]"]), ("⟨", &["〈", "〈"]), ("⟩", &["〉", "〉"]),
    ("<=", &["≤"]), (">=", &["≥"]), ("*", &["×"]), ("-", &["−"]), (":", &["::"]), ("::=", &["⩴"]), (":=", &["≔"]),
    ("|", &["∣"]), ("∈", &[]), ("∉", &[]), ("++", &[]), ("==", &[]), ("=", &[]), ("<", &[]), (">", &[]), ("+", &[]),
    ("/", &[]), ("%", &[]), ("(", &[]), (")", &[]), ("[", &[]), ("]", &[]), (",", &[]), (".", &[]), ("@", &[]),
    ("·", &["⋅", "•"]), ("∅", &["{}"]), ("▷", &["|>", "▹", "⊳"]), ("◁", &["<|", "◃", "⊲"]), ("≻", &[]), ("≺", &[]),
    ("⋆", &["★"]), ("⋄", &["◇"]),
];

/// Each would be read as an abstraction, and the error would be a puzzle.
#[rustfmt::skip]
const LATEX: [(&str, &str); 9] = [
    ("lambda", "λ"), ("to", "→"), ("rightarrow", "→"), ("longrightarrow", "→"), ("mapsto", "↦"), ("Downarrow", "⇓"),
    ("vdash", "⊢"), ("langle", "⟨"), ("rangle", "⟩"),
];

/// Each is a word by itself, to be declared as an operator.
const OPERATOR_LETTERS: [char; 3] = ['⊕', '⊗', '⊙'];

const KEYWORDS: &[&str] =
    &["where", "and", "is", "not", "fresh", "in", "notin", "if", "then", "else", "case", "of", "let", "_"];

/// The keywords that are variables in a state, which has no conditions and no patterns.
pub(super) const WORDS_IN_STATES: [&str; 7] = ["where", "and", "is", "not", "fresh", "notin", "_"];

/// The tokens of `text[span]`, the last of which is the end.
pub(super) fn scan(text: &str, span: Span) -> Result<Vec<Token>, Problem> {
    let (mut tokens, mut at) = (Vec::new(), span.start);
    loop {
        let rest = text[at..span.end].trim_start();
        let start = span.end - rest.len();
        let gap = match &text[at..start] {
            "" => Gap::None,
            blank if blank.contains(['\n', '\t']) || blank.chars().count() >= 3 => Gap::Wide,
            _ => Gap::Narrow,
        };
        let Some(first) = rest.chars().next() else {
            tokens.push(Token { kind: Kind::End, span: Span { start: at, end: at, ..span }, gap });
            return Ok(tokens);
        };
        if let Some((command, sign)) = latex_command(rest) {
            let span = Span { start, end: start + 1 + command.len(), ..span };
            return Err(Problem::error(span, "rule files have no LaTeX commands").suggest(Some(sign)));
        }
        let (kind, length) = next(rest)
            .ok_or_else(|| unknown(first, Span { start, end: start + first.len_utf8(), ..span }))?;
        at = start + length;
        tokens.push(Token { kind, span: Span { start, end: at, ..span }, gap });
    }
}

fn latex_command(rest: &str) -> Option<(&'static str, &'static str)> {
    let after = rest.strip_prefix('\\')?;
    let is_whole = |more: &str| !more.starts_with(|c| continues_word(c) || c == '.');
    LATEX.into_iter().find(|(command, _)| after.strip_prefix(command).is_some_and(is_whole))
}

fn next(rest: &str) -> Option<(Kind, usize)> {
    let run = |text: &str, is_in: fn(char) -> bool| text.len() - text.trim_start_matches(is_in).len();
    if rest.starts_with(|c: char| c.is_ascii_digit()) {
        let length = run(rest, |c| c.is_ascii_digit());
        return Some((Kind::Integer(rest[..length].parse().ok()?), length));
    }
    if rest.starts_with(starts_word) {
        let length = run(rest, continues_word);
        let word = spelling(&rest[..length]);
        let keyword = KEYWORDS.iter().find(|keyword| **keyword == word);
        return Some((keyword.map_or(Kind::Word(word), |keyword| Kind::Sign(keyword)), length));
    }
    if let Some(after) = rest.strip_prefix(OPERATOR_LETTERS) {
        let length = rest.len() - after.len() + run(after, |c| matches!(c, '\'' | '′' | '₀'..='₉'));
        return Some((Kind::Word(spelling(&rest[..length])), length));
    }
    if let Some(quoted) = rest.strip_prefix('`') {
        let length =
            quoted.find(['`', '\n']).filter(|length| *length > 0 && quoted[*length..].starts_with('`'))?;
        return Some((Kind::Quoted(unescaped(&quoted[..length])), length + 2));
    }
    if rest.strip_prefix('#').is_some_and(|index| index.starts_with(|c: char| c.is_ascii_digit())) {
        return Some((Kind::Sign("#"), 1));
    }
    // Most signs of a long table are these, and no other sign starts with one of them.
    if let Some(sign) = ["(", ")", ",", "]"].into_iter().find(|sign| rest.starts_with(sign)) {
        return Some((Kind::Sign(sign), 1));
    }
    let spellings = SIGNS
        .iter()
        .flat_map(|(sign, others)| [sign].into_iter().chain(*others).map(move |one| (*sign, *one)));
    let (sign, spelt) =
        spellings.filter(|(_, spelt)| rest.starts_with(spelt)).max_by_key(|(_, spelt)| spelt.len())?;
    if ARROWS.contains(&sign) {
        let after = &rest[spelt.len()..];
        let mut length = run(after, |c| continues_word(c) || c == '*');
        while length > 0
            && let Some(more) = after[length..].strip_prefix('-').filter(|more| more.starts_with(starts_word))
        {
            length += 1 + run(more, continues_word);
        }
        let suffix = &after[..length];
        let arrow = Arrow { sign, suffix: suffix.trim_start_matches('_').into() };
        return Some((Kind::Arrow(arrow), spelt.len() + suffix.len()));
    }
    let operator = Operator::ALL.into_iter().find(|operator| operator.symbol() == sign);
    Some((operator.map_or(Kind::Sign(sign), Kind::Operator), spelt.len()))
}

/// A quoted name, with a character in place of each `\u{…}`.
fn unescaped(name: &str) -> String {
    let mut pieces = name.split("\\u{");
    let first = pieces.next().unwrap_or_default().to_string();
    pieces.fold(first, |name, piece| {
        let decode = |(code, rest)| Some((char::from_u32(u32::from_str_radix(code, 16).ok()?)?, rest));
        match piece.split_once('}').and_then(decode) {
            Some((c, rest)) => format!("{name}{c}{rest}"),
            None => format!("{name}\\u{{{piece}"),
        }
    })
}

fn starts_word(c: char) -> bool {
    (c.is_alphabetic() && !"λ𝜆".contains(c)) || c == '_'
}

fn continues_word(c: char) -> bool {
    let is_mark = || !"λ𝜆·".contains(c) && unicode_ident::is_xid_continue(c);
    starts_word(c) || c.is_numeric() || "'′’″".contains(c) || is_mark()
}

/// Whether a variable of this name needs no backquotes, unless the rules give the word a meaning.
pub(in crate::rules) fn is_plain_word(name: &str) -> bool {
    match next(name) {
        Some((Kind::Word(word), _)) => word == name && name != "lambda",
        _ => WORDS_IN_STATES.contains(&name),
    }
}

/// With plain primes, and plain letters for the italic ones that are pasted from a PDF.
fn spelling(word: &str) -> String {
    let plain = |c: char| match c {
        '′' | '’' => "'".into(),
        '″' => "''".into(),
        '\u{1d400}'..='\u{1d7ff}' => c.nfkc().collect(),
        _ => c.to_string(),
    };
    word.chars().map(plain).collect()
}

fn unknown(c: char, span: Span) -> Problem {
    let problem = Problem::error(span, format!("`{c}` (U+{:04X}) has no meaning in rules", u32::from(c)));
    problem.help(match c {
        ';' => "part a state's registers with `,`, a stack's frames with `:`, and conditions with `and`",
        '{' | '}' => "brackets are square in a substitution, `M[N/x]`, and in a map: `[x ↦ v]`, `ρ[x ↦ v]`",
        '#' => "a comment starts with `-- `",
        '`' => "a quoted name ends in a backquote, on the same line",
        _ => "the arrows are → ⇓ ⇝ ⇒ ⟼, and letters that touch one name another relation, as in `→v`",
    })
}
