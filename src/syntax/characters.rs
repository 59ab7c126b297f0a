//! Which characters make a name, and the look-alikes that come with pasting.

use std::borrow::Cow;
use unicode_normalization::UnicodeNormalization;
use unicode_normalization::char::decompose_compatible;

/// The plain character that `c` stands for.
#[inline]
pub(crate) fn plain(c: char) -> char {
    if c.is_ascii() { c } else { plain_beyond_ascii(c) }
}

fn plain_beyond_ascii(c: char) -> char {
    match c {
        'ƛ' | 'ᴧ' | '\u{f06c}' => 'λ', // The last is λ in Word's Symbol font.
        '¥' | '∖' | '⧵' => '\\',
        '′' | '’' | '‘' | 'ʹ' | 'ʼ' | '´' => '\'',
        '“' | '”' | '„' => '"',
        '−' | '–' | '‐' | '‑' | '‒' => '-',
        '×' | '∗' => '*',
        '÷' | '∕' => '/',
        '⩽' => '≤',
        '⋅' | '∙' | '•' => '·',
        '⟶' | '↦' | '⇒' | '⟹' | '⟼' | '➔' | '➝' => '→',
        '≡' | '≔' | '≝' | '≜' => '=',
        '∣' => '|',
        '。' | '․' => '.',
        '\u{37e}' => ';',
        '\u{2061}' | '\u{2062}' => ' ',
        // Mathematical alphabets and full-width forms.
        '\u{1d400}'..='\u{1d7ff}' | '\u{ff01}'..='\u{ff5e}' | 'ℎ' | 'µ' => {
            let mut base = c;
            decompose_compatible(c, |part| base = part);
            base
        }
        _ => c,
    }
}

/// Characters that take no room on a page, and so mean nothing.
pub(super) fn is_invisible(c: char) -> bool {
    matches!(c, '\u{ad}' | '\u{200b}'..='\u{200f}' | '\u{2060}' | '\u{fe00}'..='\u{fe0f}' | '\u{feff}')
}

pub(super) fn is_subscript(c: char) -> bool {
    matches!(c, '₀'..='₉' | '\u{2090}'..='\u{209c}' | '\u{1d62}'..='\u{1d6a}' | 'ⱼ')
}

/// Whether a name may start with `c`, which must already be [`plain`].
#[inline]
pub(super) fn starts_word(c: char) -> bool {
    c == '_' || (c != 'λ' && unicode_ident::is_xid_start(c))
}

/// Whether a name may go on with `c`, which must already be [`plain`].
#[inline]
pub(super) fn continues_word(c: char) -> bool {
    match c {
        'λ' | '·' => false,
        '\'' | '″' | '‴' => true,
        _ => unicode_ident::is_xid_continue(c) || is_subscript(c) || is_invisible(c),
    }
}

/// The canonical spelling of a word: look-alike characters become plain ones.
pub(super) fn spelling(word: &str) -> Cow<'_, str> {
    if word.is_ascii() {
        return word.into();
    }
    let mut spelled = String::new();
    for c in word.chars().filter(|&c| !is_invisible(c)) {
        match c {
            // Double primes, and ligatures such as the ﬁ of `fix`.
            '″' | '‴' | 'ﬀ'..='ﬆ' => decompose_compatible(c, |part| spelled.push(plain(part))),
            _ => spelled.push(plain(c)),
        }
    }
    spelled.nfc().collect::<String>().into()
}

/// Whether the standard syntax reads this text as one word, spelled just so.
pub(super) fn is_word(text: &str) -> bool {
    text.starts_with(starts_word) && text.chars().all(continues_word) && spelling(text) == text
}

pub(super) fn is_digits(text: &str) -> bool {
    !text.is_empty() && text.bytes().all(|byte| byte.is_ascii_digit())
}

pub(super) fn is_integer(text: &str) -> bool {
    is_digits(text.strip_prefix('-').unwrap_or(text))
}

/// Whether `c` may stand unescaped in a quoted name. The signs of abstraction and application may not, so a term that
/// was pasted with Markdown's backticks is never taken for a name.
pub(crate) fn is_quotable(c: char) -> bool {
    (c.is_ascii_graphic() && !"`|\\()".contains(c)) || (continues_word(c) && !is_invisible(c))
}
