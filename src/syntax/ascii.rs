//! The ASCII spellings of the signs and letters that we write. Where a reader has a spelling, it is that one.

use super::characters::{continues_word, is_subscript};
use super::greek;
use std::borrow::Cow;
use unicode_normalization::UnicodeNormalization;

#[rustfmt::skip]
const SIGNS: &[(char, &str)] = &[
    ('→', "->"), ('←', "<-"), ('⇒', "=>"), ('⇓', "==>"), ('⇝', "~>"), ('↦', "|->"), ('⟼', "|-->"), ('⊢', "|-"),
    ('⟨', "("), ('⟩', ")"), ('⟦', "[|"), ('⟧', "|]"), ('‹', "<"), ('›', ">"), ('□', "[.]"), ('∅', "{}"),
    ('≠', "!="), ('≤', "<="), ('≥', ">="), ('×', "*"), ('−', "-"), ('∈', "in"), ('∉', "notin"),
    ('⩴', "::="), ('≔', ":="), ('∣', "|"), ('▷', "|>"), ('◁', "<|"), ('…', "..."), ('—', "--"),
    ('─', "-"), ('━', "-"), ('│', "|"), ('┼', "+"), ('├', "+"), ('└', "`"),
];

/// Our own prose, or a formula. A Greek letter is written by its name, so `ρ₁` is `rho1`. Words of other
/// scripts, strings and the paths of rule files stay as they are.
pub(crate) fn spell(text: &str) -> Cow<'_, str> {
    respell(text, |name| word(name).map_or(name.into(), Cow::Owned))
}

/// Text that a user wrote, with the same meaning, so every name stays.
pub(crate) fn spell_source(text: &str) -> Cow<'_, str> {
    respell(text, |name| name.into())
}

/// One token of a formula.
pub(crate) fn spell_token(token: &str) -> Cow<'_, str> {
    if token == "λ" { "\\".into() } else { spell(token) }
}

/// `None` if one of its letters has no spelling.
pub(super) fn word(name: &str) -> Option<String> {
    let letter = |c: char| match c {
        _ if c.is_ascii() => Some(c.to_string()),
        _ if c == 'ℓ' || is_subscript(c) => {
            Some(c.nfkc().collect()).filter(|plain: &String| plain.is_ascii())
        }
        _ => greek::command(c).map(String::from),
    };
    name.chars().map(letter).collect()
}

pub(crate) fn without_accents(text: &str) -> String {
    let bare = |c: char| c.nfd().next().filter(char::is_ascii_alphabetic).unwrap_or(c);
    text.chars().map(bare).collect()
}

/// Whether we write this character of our own accord.
pub(super) fn is_ours(c: char) -> bool {
    matches!(c, 'λ' | 'ℓ') || is_subscript(c) || sign(c).is_some() || greek::command(c).is_some()
}

pub(super) fn sign(c: char) -> Option<&'static str> {
    SIGNS.iter().find(|(sign, _)| *sign == c).map(|(_, spelling)| *spelling)
}

fn is_in_word(c: char) -> bool {
    c == 'λ' || (c != '\'' && continues_word(c))
}

fn respell(text: &str, name: fn(&str) -> Cow<str>) -> Cow<'_, str> {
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
                    spelled += &name(part);
                }
            }
        }
        rest = after;
    }
    spelled.into()
}

/// Of the string or the character at the start of the text, with its quotes.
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

/// A symbol has one letter beyond ASCII, besides a λ before it. A word of Greek or Russian has more.
fn is_foreign(word: &str) -> bool {
    word.chars().filter(|&c| !c.is_ascii() && c != 'λ' && !is_subscript(c)).nth(1).is_some()
}

fn starts_path(text: &str) -> bool {
    const LONGEST: usize = 255;
    String::from_iter(text.chars().take_while(|c| !c.is_whitespace()).take(LONGEST)).contains(".rules")
}

/// Whether a λ that this text follows, and no name, is the sign and not the noun.
fn binds(after: &str) -> bool {
    let is_sentence = |next: &str| next.is_empty() || next.starts_with(|c: char| c.is_ascii_uppercase());
    after.strip_prefix('.').is_some_and(|next| !is_sentence(next.trim_start()))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn our_signs_and_letters_are_spelled() {
        assert_eq!(spell("⟨λx y. x, ρ₁'[x ↦ ℓ₀]⟩ ⇓ λ. λ. #1"), r"(\x y. x, rho1'[x |-> l0]) ==> \. \. #1");
        assert_eq!(
            spell("λ-terms, η, not under λ. Then x∈ρ"),
            "lambda-terms, eta, not under lambda. Then x in rho"
        );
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
