//! The widths of letters in Computer Modern, in hundredths of its size. Where they are unsure, they are too wide.

use super::Typesetter;
use crate::render::escape;

const ITALIC: [usize; 26] =
    [53, 46, 46, 53, 47, 60, 52, 58, 35, 47, 56, 32, 88, 60, 51, 51, 49, 48, 47, 37, 58, 53, 75, 58, 53, 51];
const UPRIGHT: [usize; 26] =
    [50, 56, 45, 56, 45, 31, 50, 56, 28, 31, 53, 28, 84, 56, 50, 56, 53, 40, 40, 39, 56, 53, 73, 53, 53, 45];
/// The width of a code point such as `[U+4E2D]`, which stands for a letter that pdflatex's fonts lack.
const CODE_POINT: usize = 480;

impl Typesetter {
    pub(super) fn upright_width(self, text: &str) -> usize {
        let width = |c: char| match c {
            'a'..='z' => UPRIGHT[c as usize - 'a' as usize],
            'M' | 'W' => 103,
            'A'..='Z' => 76,
            '0'..='9' | '₀'..='₉' | '/' | '?' | '*' | '_' => 50,
            '.' | ',' | ':' | ';' | '\'' | '`' | '!' | '[' | ']' => 28,
            ' ' | '-' | '(' | ')' => 37,
            _ if c.is_ascii() => 84,
            _ if self == Typesetter::Latex && !escape::latex_has(c) => CODE_POINT,
            _ => 100,
        };
        text.chars().map(width).sum()
    }

    pub(super) fn italic_width(self, text: &str) -> usize {
        let width = |c: char| match c {
            'a'..='z' => ITALIC[c as usize - 'a' as usize],
            'M' | 'W' => 109,
            'A'..='Z' | 'Α'..='Ω' => 88,
            'α'..='ω' | 'ℓ' => 62,
            _ => self.upright_width(c.encode_utf8(&mut [0; 4])),
        };
        text.chars().map(width).sum()
    }
}
