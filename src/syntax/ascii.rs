//! ASCII spellings of the signs and letters in the program's output. Each is one that the parsers accept, if any is.

use super::characters::{continues_word, is_subscript};
use super::greek;
use rustc_hash::{FxHashMap, FxHashSet};
use std::borrow::Cow;
use unicode_normalization::UnicodeNormalization;

#[rustfmt::skip]
const SIGNS: &[(char, &str)] = &[
    ('→', "->"), ('←', "<-"), ('⇒', "=>"), ('⇓', "==>"), ('⇝', "~>"), ('↦', "|->"), ('⟼', "|-->"), ('⊢', "|-"),
    ('⟨', "("), ('⟩', ")"), ('⟦', "[|"), ('⟧', "|]"), ('‹', "<"), ('›', ">"), ('□', "[.]"), ('∅', "{}"),
    ('≠', "!="), ('≤', "<="), ('≥', ">="), ('×', "*"), ('−', "-"), ('∈', "in"), ('∉', "notin"),
    ('⩴', "::="), ('≔', ":="), ('∣', "|"), ('▷', "|>"), ('◁', "<|"), ('…', "..."), ('—', "--"), ('⊥', "_|_"),
    ('─', "-"), ('━', "-"), ('│', "|"), ('┼', "+"), ('├', "+"), ('└', "`"),
];

/// How names are written in ASCII. By default `α` is `alpha` and `ρ₁` is `rho_1`. Where that would give two names
/// one spelling, more underscores keep them apart.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(crate) struct Spelling {
    /// The underscores after a Greek letter's name.
    after_letter: usize,
    /// The underscores before a subscript, besides the usual one.
    before_subscript: usize,
    /// Only signs are spelled.
    keeps_names: bool,
}

impl Spelling {
    /// Leaves every name as it is, so the text keeps its meaning.
    pub const SIGNS_ONLY: Spelling = Spelling { after_letter: 0, before_subscript: 0, keeps_names: true };

    /// The plainest spelling that gives different words of these texts different spellings.
    pub fn distinguishing<'a>(texts: impl IntoIterator<Item = &'a str>) -> Spelling {
        const MOST_UNDERSCORES: usize = 8;
        let words: FxHashSet<&str> =
            texts.into_iter().flat_map(|text| text.split(|c| !continues_word(c))).collect();
        // A run adds names of its own: abbreviations such as `c₁`, and a binder's name with a prime or a number.
        let stem = |word: &'a str| word.trim_end_matches(|c: char| c.is_ascii_digit() || c == '\'');
        let underscores = |word: &&'a str| stem(word).chars().rev().take_while(|c| *c == '_').count();
        let numbered = words.iter().filter(|word| word.ends_with(|c: char| c.is_ascii_digit()));
        let before_subscript = numbered.map(underscores).max().unwrap_or(0).min(MOST_UNDERSCORES);
        let renamed: Vec<String> = words.iter().map(|word| format!("{}1", stem(word))).collect();
        let is_injective = |spelling: &Spelling| {
            let mut spelled_from = FxHashMap::default();
            let mut all =
                words.iter().copied().chain(renamed.iter().map(String::as_str)).chain(["let", "ℓ₁", "ρ₁"]);
            all.all(|word| {
                spelling.word(word).is_none_or(|it| *spelled_from.entry(it).or_insert(word) == word)
            })
        };
        (0..=MOST_UNDERSCORES)
            .map(|after_letter| Spelling { after_letter, before_subscript, keeps_names: false })
            .find(is_injective)
            .unwrap_or(Spelling::SIGNS_ONLY)
    }

    /// Spells prose or a formula. Words of other scripts, strings and the paths of rule files stay as they are.
    pub fn text(self, text: &str) -> Cow<'_, str> {
        if text.is_ascii() {
            return text.into();
        }
        let (mut spelled, mut rest) = (String::with_capacity(text.len()), text);
        while let Some(first) = rest.chars().next() {
            let length = match first {
                _ if is_in_word(first) => rest.find(|c| !is_in_word(c)).unwrap_or(rest.len()),
                '\'' if spelled.ends_with(continues_word) => 1,
                _ => literal_length(rest).unwrap_or(first.len_utf8()),
            };
            let (piece, after) = rest.split_at(length);
            match sign(first) {
                Some(word) if word.starts_with(is_in_word) => {
                    let space = |is_needed| if is_needed { " " } else { "" };
                    let (before, behind) = (spelled.ends_with(continues_word), after.starts_with(is_in_word));
                    spelled.extend([space(before), word, space(behind)]);
                }
                Some(sign) => spelled += sign,
                None if piece.is_ascii() || !is_in_word(first) || is_foreign(piece) || starts_path(rest) => {
                    spelled += piece
                }
                None => {
                    for (at, part) in piece.split('λ').enumerate() {
                        if at > 0 {
                            spelled += if part.is_empty() && !binds(after) { "lambda" } else { "\\" };
                        }
                        spelled += self.word(part).as_deref().unwrap_or(part);
                    }
                }
            }
            rest = after;
        }
        spelled.into()
    }

    /// Spells one token of a formula.
    pub fn token(self, token: &str) -> Cow<'_, str> {
        if token == "λ" { "\\".into() } else { self.text(token) }
    }

    /// Spells one name, unless one of its letters has no spelling.
    pub(super) fn word(self, name: &str) -> Option<String> {
        let (mut spelled, mut letters) = (String::new(), name.chars().peekable());
        let mut is_in_subscript = false;
        while let Some(letter) = letters.next() {
            if letter.is_ascii() {
                spelled.push(letter);
            } else if self.keeps_names {
                return None;
            } else if is_subscript(letter) {
                spelled += &"_".repeat(if is_in_subscript { 0 } else { 1 + self.before_subscript });
                spelled.push(letter.nfkc().next().filter(char::is_ascii)?);
            } else {
                spelled += if letter == 'ℓ' { "l" } else { greek::command(letter)? };
                let has_subscript = letters.peek().is_some_and(|next| is_subscript(*next));
                spelled += &"_".repeat(if has_subscript { 0 } else { self.after_letter });
            }
            is_in_subscript = is_subscript(letter);
        }
        Some(spelled)
    }
}

/// Spells a text that has none of the user's names.
pub(crate) fn spell(text: &str) -> Cow<'_, str> {
    Spelling::default().text(text)
}

/// Spells the signs of a text that a user wrote.
pub(crate) fn spell_source(text: &str) -> Cow<'_, str> {
    Spelling::SIGNS_ONLY.text(text)
}

pub(crate) fn without_accents(text: &str) -> String {
    let bare = |c: char| c.nfd().next().filter(char::is_ascii_alphabetic).unwrap_or(c);
    text.chars().map(bare).collect()
}

/// Whether the program's own output may have this character, whatever the input was.
pub(super) fn is_ours(c: char) -> bool {
    matches!(c, 'λ' | 'ℓ') || is_subscript(c) || sign(c).is_some() || greek::command(c).is_some()
}

pub(super) fn sign(c: char) -> Option<&'static str> {
    SIGNS.iter().find(|(sign, _)| *sign == c).map(|(_, spelling)| *spelling)
}

fn is_in_word(c: char) -> bool {
    c == 'λ' || (c != '\'' && continues_word(c))
}

/// The length of the string or character literal that starts the text, with its quotes.
fn literal_length(text: &str) -> Option<usize> {
    let mut letters = text.char_indices();
    match letters.next()?.1 {
        '\'' => letters.nth(1).filter(|(_, c)| *c == '\'').map(|(at, _)| at + 1),
        '"' => loop {
            match letters.next() {
                Some((at, '"' | '\n')) => break Some(at + 1),
                Some((_, '\\')) => drop(letters.next()),
                Some(_) => {}
                None => break Some(text.len()),
            }
        },
        _ => None,
    }
}

/// Whether a word is in another script. A symbol such as `ρ₁` has one non-ASCII letter, and such a word has more.
fn is_foreign(word: &str) -> bool {
    word.chars().filter(|&c| !c.is_ascii() && c != 'λ' && !is_subscript(c)).nth(1).is_some()
}

fn starts_path(text: &str) -> bool {
    const LONGEST: usize = 255;
    String::from_iter(text.chars().take_while(|c| !c.is_whitespace()).take(LONGEST)).contains(".rules")
}

/// Whether a lone λ before this text starts a nameless abstraction, as in `λ. #1`, and is no word of a sentence.
fn binds(after: &str) -> bool {
    let is_sentence = |next: &str| next.is_empty() || next.starts_with(|c: char| c.is_ascii_uppercase());
    after.strip_prefix('.').is_some_and(|next| !is_sentence(next.trim_start()))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn our_signs_and_letters_are_spelled() {
        assert_eq!(spell("⟨λx y. x, ρ₁'[x ↦ ℓ₀]⟩ ⇓ λ. λ. #1"), r"(\x y. x, rho_1'[x |-> l_0]) ==> \. \. #1");
        assert_eq!(
            spell("λ-terms, η, not under λ. Then x∈ρ"),
            "lambda-terms, eta, not under lambda. Then x in rho"
        );
    }

    #[test]
    fn different_names_get_different_spellings() {
        for (names, spelled) in [
            ("α β x₁ x1", "alpha beta x_1 x1"),
            ("α alpha ρ₁", "alpha_ alpha rho_1"),
            ("α' alpha alpha_", "alpha__' alpha alpha_"),
            ("x₁ x_1", "x__1 x_1"),
            ("β bη", "β bη"),
        ] {
            assert_eq!(Spelling::distinguishing([names]).text(names), spelled);
        }
    }

    #[test]
    fn what_is_the_users_stays() {
        for text in ["καλημέρα ζωη", "Übung 变量", r#""λ\"→" 'λ'"#, "λ.rules week/β-step.rules"]
        {
            assert_eq!(spell(text), text);
        }
        assert_eq!(
            spell_source("(λα x' ↦ α 'λ') (λ (x₁) x₁) → y"),
            r"(\α x' |-> α 'λ') (lambda (x₁) x₁) -> y"
        );
    }
}
