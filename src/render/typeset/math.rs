//! How LaTeX and Typst spell the tokens of terms and data, and how wide each is.

use super::Typesetter::{self, Latex, Typst};
use crate::data::{Data, Piece};
use crate::render::escape;
use crate::render::formula::Formula;
use crate::syntax::greek;
use crate::syntax::print::{Token, TokenKind as Kind, Tokens, latex_name, unquoted};
use std::ops::Range;

/// Widths with the space on both sides.
const RELATION: usize = 134;
const ARROW: usize = 156;
const OPERATOR: usize = 123;
/// A longer word is set in pieces, so that it can be broken.
const LONGEST_WORD: usize = 16;
/// The cost of ending a line at a space in a term, at any depth. Sparing its brackets would leave lines nearly empty.
const WITHIN_TERM: u32 = 3;

/// Each sign in plain text, in LaTeX and in Typst, and its width. Typst would pair and stretch bare brackets.
#[rustfmt::skip]
const SIGNS: &[(&str, &str, &str, usize)] = &[
    ("λ", r"\lambda ", "λ", 59), (".", ".", r"\.", 28), (",", ",", r"\,", 45), (", ", ",", r"\,", 45),
    (":", "{:}", r#"class("normal", \:)"#, 28), ("/", "/", r"\/", 50), ("?", "?", r"\?", 48), ("#", r"\#", r"\#", 84),
    ("(", "(", r"\(", 39), (")", ")", r"\)", 39), ("[", "[", r"\[", 28), ("]", "]", r"\]", 36),
    ("⟨", r"\langle ", r"\⟨", 39), ("⟩", r"\rangle ", r"\⟩", 39), ("⟦", r"[\![", r"\⟦", 42), ("⟧", r"]\!]", r"\⟧", 42),
    ("□", r"\square ", "□", 78), ("…", r"\dots ", "…", 134), ("⊥", r"\bot ", "⊥", 78), ("_", r"\_", r"\_", 50),
    ("↦", r"\mapsto ", "↦", ARROW), ("→", r"\to ", "→", ARROW), ("->", r"\to ", "→", ARROW),
    ("←", r"\leftarrow ", "←", ARROW), ("⇝", r"\rightsquigarrow ", "⇝", ARROW), ("⟼", r"\longmapsto ", "⟼", 220),
    ("⇒", r"\Rightarrow ", "⇒", ARROW), ("⟶", r"\longrightarrow ", "⟶", 220), ("⟹", r"\Longrightarrow ", "⟹", 220),
    ("∅", r"\emptyset ", "∅", 50), ("·", r"\cdot ", "⋅", 73), ("′", "{}'", "′", 30),
    ("×", r"\times ", "×", OPERATOR), ("−", "-", "−", OPERATOR),
    ("⊢", r"\vdash ", "⊢", RELATION), ("⇓", r"\Downarrow ", "⇓", RELATION), ("|", r"\mid ", "∣", 84),
    ("=", "=", "=", RELATION), ("==", "=", "=", RELATION), ("≠", r"\neq ", "≠", RELATION),
    ("<", "<", r"\<", RELATION), ("<=", r"\leq ", "≤", RELATION), ("≤", r"\leq ", "≤", RELATION),
    (">", ">", r"\>", RELATION), (">=", r"\geq ", "≥", RELATION), ("≥", r"\geq ", "≥", RELATION),
    ("∈", r"\in ", "∈", RELATION), ("∉", r"\notin ", "∉", RELATION),
    ("≻", r"\succ ", "≻", RELATION), ("≺", r"\prec ", "≺", RELATION),
    ("::=", r"\mathrel{::=}", "⩴", 190), (":=", ":=", "≔", 162),
    ("+", "+", "+", OPERATOR), ("-", "-", "−", OPERATOR), ("*", r"\times ", "×", OPERATOR),
    ("%", r"\bmod ", r#"class("binary", "mod")"#, 250), ("++", r"\mathbin{+\!\!+}", r#"class("binary", "++")"#, 200),
    ("▷", r"\triangleright ", "▷", RELATION), ("◁", r"\triangleleft ", "◁", RELATION),
    ("⋆", r"\star ", "⋆", OPERATOR), ("⋄", r"\diamond ", "⋄", OPERATOR),
    ("⊕", r"\oplus ", "⊕", OPERATOR), ("⊗", r"\otimes ", "⊗", OPERATOR), ("⊙", r"\odot ", "⊙", OPERATOR),
];

/// The command for a sign in LaTeX's math mode.
pub(in crate::render) fn latex_sign(sign: char) -> Option<&'static str> {
    SIGNS.iter().find(|(plain, ..)| plain.chars().eq([sign])).map(|(_, latex, ..)| latex.trim_end())
}

/// Markup, and the width of what it sets.
type Spelled = (String, usize);

/// Spells tokens one after the other.
struct Speller {
    typesetter: Typesetter,
    formula: Formula,
    /// The cost of breaking the line before the next token.
    cost: Option<u32>,
    /// From a λ to its body, spaces are thin.
    is_in_binder: bool,
    is_after_dot: bool,
}

impl Speller {
    fn new(typesetter: Typesetter) -> Speller {
        Speller {
            typesetter,
            formula: Formula::default(),
            cost: None,
            is_in_binder: false,
            is_after_dot: false,
        }
    }

    fn token(&mut self, kind: Kind, text: &str) {
        let typesetter = self.typesetter;
        match kind {
            Kind::Space if self.is_in_binder || self.is_after_dot => {
                self.space(typesetter.pick(r"\,", " thin "), 17)
            }
            Kind::Space => self.space(typesetter.pick(r"\;", " thick "), 28),
            Kind::Padding => self.space(" ", 0),
            Kind::Name if let Some(name) = unquoted(text) => {
                chunks(&name).for_each(|chunk| self.put(typesetter.italic(chunk)))
            }
            Kind::Name => chunks(text).for_each(|chunk| self.put(typesetter.name(chunk))),
            Kind::Constructor => chunks(text).for_each(|chunk| self.put(typesetter.word(chunk, false))),
            Kind::Keyword => chunks(text).for_each(|chunk| self.put(typesetter.word(chunk, true))),
            Kind::Number => {
                text.split_inclusive(|_| true).for_each(|digit| self.put(typesetter.digit(digit)))
            }
            Kind::Prose => self.words(text),
            Kind::Close if text == "]" && self.formula.text.ends_with('[') => {
                self.put((typesetter.pick(r"\,]", r" thin \]").into(), 45))
            }
            Kind::Sign | Kind::Open | Kind::Close | Kind::Separator => self.put(typesetter.spell_sign(text)),
        }
        self.is_after_dot = kind == Kind::Sign && text == ".";
        self.is_in_binder = (self.is_in_binder || kind == Kind::Sign && text == "λ") && !self.is_after_dot;
    }

    fn words(&mut self, text: &str) {
        for (at, word) in text.split(char::is_whitespace).enumerate() {
            if at > 0 {
                self.cost = Some(WITHIN_TERM);
                self.token(Kind::Space, " ");
            }
            chunks(word).for_each(|chunk| self.put(self.typesetter.upright(chunk)));
        }
    }

    fn space(&mut self, spelled: &str, width: usize) {
        self.formula.push(spelled, width, true, self.cost.take());
    }

    fn put(&mut self, (mut spelled, width): Spelled) {
        // Typst would read letters that touch as one name.
        let touches = self.formula.text.ends_with(char::is_alphabetic)
            && spelled.starts_with(char::is_alphanumeric)
            || self.formula.text.ends_with(char::is_numeric) && spelled.starts_with(char::is_alphabetic);
        if self.typesetter == Typst && touches {
            spelled.insert(0, ' ');
        }
        self.formula.push(&spelled, width, false, self.cost.take());
    }
}

pub(super) fn chunks(word: &str) -> impl Iterator<Item = &str> {
    let mut letters = 0;
    word.split_inclusive(move |_| {
        letters += 1;
        letters % LONGEST_WORD == 0
    })
}

impl Typesetter {
    pub fn data(self, data: &Data) -> Formula {
        let mut speller = Speller::new(self);
        data.walk(|piece| match piece {
            Piece::Token(kind, text) => {
                if (kind, text) == (Kind::Keyword, "where") {
                    speller.cost = Some(0);
                }
                speller.token(kind, text)
            }
            Piece::Named(name) => speller.put(self.abbreviation(name)),
            Piece::Address(_, text) => speller.token(Kind::Name, text),
            Piece::Break { depth, at } => _ = speller.cost.get_or_insert(at.cost(depth)),
        });
        speller.formula
    }

    /// `mark` is a stretch of the tokens' plain text.
    pub fn term(self, tokens: &Tokens, mark: Range<usize>) -> Formula {
        let (mut speller, mut offset, mut spelled_mark) = (Speller::new(self), 0, 0..0);
        let words: Vec<(Kind, &str)> = tokens
            .iter()
            .filter_map(|token| if let Token::Text(kind, text) = token { Some((kind, text)) } else { None })
            .collect();
        for (at, &(kind, text)) in words.iter().enumerate() {
            if offset == mark.start {
                spelled_mark.start = speller.formula.text.len();
            }
            // A line had better not end within `λf x.`, nor before the last word of `(f x)`.
            let is_awkward = speller.is_in_binder || matches!(words.get(at + 2), Some((Kind::Close, _)));
            speller.cost =
                (matches!(kind, Kind::Space | Kind::Padding) && !is_awkward).then_some(WITHIN_TERM);
            speller.token(kind, text);
            offset += text.len();
            if offset == mark.end {
                spelled_mark.end = speller.formula.text.len();
            }
        }
        speller.formula.marking(spelled_mark)
    }

    /// Plain text, to stand within mathematics.
    pub fn words(self, text: &str) -> Formula {
        let mut speller = Speller::new(self);
        speller.words(text);
        speller.formula
    }

    /// A sign between two formulas, which is the best place to end a line, unless it only gives a name.
    pub fn relation(self, sign: &str) -> Formula {
        let mut speller = Speller { cost: (sign != "=").then_some(0), ..Speller::new(self) };
        speller.token(Kind::Padding, " ");
        speller.token(Kind::Sign, sign);
        speller.token(Kind::Padding, " ");
        speller.formula
    }

    /// A judgement in a strategy's rule, whose names are single letters.
    pub fn schema(self, judgement: &str) -> Formula {
        let mut speller = Speller::new(self);
        let is_arrow = |word: &str| word.starts_with(['⇝', '→']);
        let mut words = judgement.split(' ').peekable();
        while let Some(word) = words.next() {
            let mut rest = word;
            while let Some(first) = rest.chars().next() {
                let (kind, after) = match first {
                    _ if is_arrow(rest) => (Kind::Sign, ""),
                    'a'..='z' | 'A'..='Z' => {
                        (Kind::Name, rest.trim_start_matches(|c: char| c.is_alphanumeric() || c == '\''))
                    }
                    _ => (Kind::Sign, &rest[first.len_utf8()..]),
                };
                speller.token(kind, &rest[..rest.len() - after.len()]);
                rest = after;
            }
            if let Some(next) = words.peek() {
                speller
                    .token(if is_arrow(word) || is_arrow(next) { Kind::Padding } else { Kind::Space }, " ");
            }
        }
        speller.formula
    }

    /// A sign with a word under and after it, as in `→β`.
    pub fn subscripted(self, sign: &str, word: &str) -> String {
        let sign = self.spell_sign(sign).0;
        match (self, word) {
            (Latex, "alpha" | "beta" | "eta") => format!(r"{}_\{word}", sign.trim_end()),
            (Typst, "alpha" | "beta" | "eta") => format!("scripts({sign})_{word}"),
            (Latex, _) => format!("{}_{}", sign.trim_end(), self.upright(word).0),
            (Typst, _) => format!("scripts({sign})_{}", self.upright(word).0),
        }
    }

    fn spell_sign(self, sign: &str) -> Spelled {
        // Letters that touch an arrow name a relation.
        if let Some((arrow, name)) = sign.find(char::is_alphanumeric).map(|at| sign.split_at(at))
            && ["→", "⇓", "⇝", "⇒", "⟼"].contains(&arrow)
        {
            let width = self.spell_sign(arrow).1 + self.script_width(name);
            return (self.subscripted(arrow, name) + " ", width);
        }
        match SIGNS.iter().find(|(plain, ..)| *plain == sign) {
            Some(&(_, latex, typst, width)) => (self.pick(latex, typst).into(), width),
            // A metavariable for an operator.
            None if sign.starts_with(char::is_alphabetic) => {
                let (name, width) = self.name(sign);
                (self.pick(format!(r"\mathbin{{{name}}}"), format!(r#"class("binary", {name})"#)), width + 45)
            }
            None => self.upright(sign),
        }
    }

    fn digit(self, digit: &str) -> Spelled {
        if digit.starts_with(|c: char| c.is_ascii_digit()) {
            (digit.into(), 50)
        } else {
            self.spell_sign(digit)
        }
    }

    /// The digits after a letter, or lowered ones after any name, become a subscript.
    fn name(self, name: &str) -> Spelled {
        if SIGNS.iter().any(|(plain, ..)| *plain == name) {
            return self.spell_sign(name);
        }
        if !name.chars().all(|c| c.is_alphanumeric() || "_'".contains(c)) {
            return self.italic(name);
        }
        let unprimed = name.trim_end_matches('\'');
        let is_one_letter = |stem: &&str| stem.chars().count() == 1 && stem.starts_with(char::is_alphabetic);
        let stem = Some(unprimed.trim_end_matches(|c: char| c.is_ascii_digit()))
            .filter(is_one_letter)
            .unwrap_or_else(|| unprimed.trim_end_matches(|c| ('₀'..='₉').contains(&c)));
        if stem.is_empty() {
            return self.upright(name);
        }
        let raised = |c: char| char::from_digit((c as u32).wrapping_sub('₀' as u32), 10).unwrap_or(c);
        let (digits, primes): (String, _) =
            (unprimed[stem.len()..].chars().map(raised).collect(), &name[unprimed.len()..]);
        let width = self.italic_width(stem) + 45 * digits.len() + 30 * primes.len();
        // The notation `latex` takes the primes of a word as part of it.
        let is_word = self == Latex && digits.is_empty() && !is_one_letter(&stem);
        let (stem, primes) = if is_word { (name, "") } else { (stem, primes) };
        let letters = match self {
            Latex if stem == "ℓ" => r"{\ell}".into(),
            // The notation `latex` gives such a letter by its code point, so as to read it back.
            Latex if stem.contains(|c: char| !c.is_ascii() && greek::command(c).is_none()) => {
                self.italic(stem).0
            }
            // The braces end a command, and keep a subscript within the name apart from the one after it.
            Latex if !stem.is_ascii() => format!("{{{}}}", latex_name(stem, false)),
            Latex => latex_name(stem, false),
            Typst if is_one_letter(&stem) => stem.into(),
            Typst => self.italic(stem).0,
        };
        let spelled = match self {
            _ if digits.is_empty() => format!("{letters}{primes}"),
            Latex => format!("{letters}_{{{digits}}}{primes}"),
            Typst => format!("{letters}{primes}_({digits})"),
        };
        (spelled, width)
    }

    /// The name of an abbreviation. It is bold, since the code `c₁` would otherwise look like the numeral `c1`.
    fn abbreviation(self, name: &str) -> Spelled {
        let (name, width) = self.name(name);
        (self.pick(format!(r"\boldsymbol{{{name}}}"), format!("bold({name})")), width * 120 / 100)
    }

    /// A constructor, or in bold a keyword.
    fn word(self, word: &str, is_bold: bool) -> Spelled {
        let (latex, typst, percent) = if is_bold { ("bf", "bold", 118) } else { ("sf", "sans", 100) };
        let mode = if word.chars().all(|c| c.is_ascii_alphabetic()) { "math" } else { "text" };
        let spelled = match self {
            Latex => format!(r"\{mode}{latex}{{{}}}", escape::latex(word)),
            Typst => format!("{typst}({})", escape::typst_string(word)),
        };
        (spelled, self.upright_width(word) * percent / 100)
    }

    /// A name with any characters, in one piece.
    fn italic(self, name: &str) -> Spelled {
        let spelled = match self {
            Latex => format!(r"\textit{{{}}}", escape::latex(name)),
            Typst => format!("italic({})", escape::typst_string(name)),
        };
        (spelled, self.italic_width(name).max(self.upright_width(name)))
    }

    pub(super) fn upright(self, text: &str) -> Spelled {
        let spelled = match self {
            Latex => format!(r"\text{{{}}}", escape::latex(text)),
            Typst => escape::typst_string(text),
        };
        (spelled, self.upright_width(text))
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::limits::Budget;
    use crate::syntax::{self, Notation};
    use crate::term::{Built, Term};

    fn spelled(typesetter: Typesetter, term: &Term, node: usize) -> Formula {
        let (tokens, spans) = Budget::unlimited(|budget| Tokens::mapped(term, Notation::Named, budget));
        typesetter.term(&tokens, spans[node].clone())
    }

    #[test]
    fn a_pure_term_is_spelled_as_the_notation_latex_has_it() {
        let term: Term = "λf x1 y' go'. f (succ x1) (go' y')".parse().unwrap();
        let printed = Budget::unlimited(|budget| {
            Ok(syntax::print(&Built::Tree(term.clone()), Notation::Latex, budget).unwrap())
        });
        assert_eq!(spelled(Latex, &term, 0).text, printed);
    }

    #[test]
    fn each_line_fits_and_has_its_own_underline() {
        let term: Term = "f (a b c d)".parse().unwrap();
        let lines = spelled(Latex, &term, 2).lines(330);
        assert!(lines.iter().all(|line| line.width() <= 330));
        let set: Vec<String> = lines.iter().map(|line| Latex.math(line)).collect();
        assert_eq!(set, [r"f\;(\underline{a\;b}", r"\underline{c\;d})"]);
    }

    #[test]
    fn no_line_ends_in_a_binder_or_before_a_last_argument() {
        let term: Term = "g (λf x. f (f x)) (λf x. f (f x)) (λf x. f (f x))".parse().unwrap();
        for room in (500..1500).step_by(50) {
            for line in spelled(Latex, &term, 0).lines(room) {
                assert!(!line.text.starts_with('x'), "{room}: {line}");
            }
        }
    }

    #[test]
    fn typst_gets_no_name_that_it_would_look_up() {
        let term: Term = "λx1 pi. pi x1".parse().unwrap();
        let expected = r#"λ x_(1) thin italic("pi")\. thin italic("pi") thick x_(1)"#;
        assert_eq!(spelled(Typst, &term, 0).text, expected);
    }
}
