//! How each notation spells a name so that it reads back.

use super::{Lettering, latex};
use crate::syntax::characters::{self, continues_word, is_digits, is_quotable, is_word, starts_word};
use crate::syntax::parse::sexpr_words;
use crate::syntax::{Notation, ascii};
use crate::term::{UNKNOWN, UNSOLVABLE};
use std::borrow::Cow;

/// Words that a binder may take only in a term that does not use them as syntax.
const BUILT_IN: [&str; 7] = ["True", "False", "Nil", "Cons", "fix", "if", "case"];
/// Words that no printed binder takes.
const RESERVED: [&str; 6] = ["let", "in", "lambda", "then", "else", "of"];

/// The marks that stand in a term for a part left out, with their text and their LaTeX. They are no names to read back.
const HOLES: [(&str, &str, &str); 4] =
    [("□", "□", r"\square"), ("…", "…", r"\ldots"), (UNSOLVABLE, "⊥", r"\bot"), (UNKNOWN, "?", "?")];

pub(in crate::syntax) fn is_reserved(name: &str, notation: Notation, has_primitives: bool) -> bool {
    match notation {
        Notation::Sexpr | Notation::Curried => BUILT_IN.contains(&name) || sexpr_words::is_special(name),
        _ => RESERVED.contains(&name) || (has_primitives && BUILT_IN.contains(&name)),
    }
}

fn is_bare(name: &str, Lettering { notation, ascii }: Lettering) -> bool {
    let is_name =
        if notation.is_sexpr() { sexpr_words::is_name(name) && !name.ends_with(':') } else { is_word(name) };
    is_name && (ascii.is_none() || name.is_ascii())
}

/// The nearest word to a binder's name, which another dialect may have allowed: `1` becomes `x1`, and
/// `is-zero` becomes `is_zero`. Primes stay only at the end, where every reader expects them.
pub(super) fn binder_word(hint: &str, lettering: Lettering) -> Cow<'_, str> {
    let stem = hint.trim_end_matches('\'');
    if is_bare(hint, lettering) && !stem.contains('\'') {
        return hint.into();
    }
    let stem = characters::spelling(stem).replace(|c| c == '\'' || !continues_word(c), "_");
    let stem = match lettering.ascii {
        Some(spelling) => spelling.word(&ascii::without_accents(&stem)).unwrap_or_default(),
        None => stem,
    };
    if stem.starts_with(starts_word) { stem.into() } else { format!("x{stem}").into() }
}

/// In ASCII `Ω` is `Omega`, as in the prelude.
pub(super) fn defined_word(name: &str, lettering: Lettering) -> Cow<'_, str> {
    lettering.ascii.and_then(|spelling| spelling.word(name)).map_or(name.into(), Cow::Owned)
}

/// A binder's word, or a defined name.
pub(super) fn bound(name: &str, lettering @ Lettering { notation, .. }: Lettering) -> String {
    match notation {
        _ if is_digits(name) && notation != Notation::Debruijn0 => name.into(),
        _ if !is_bare(name, lettering) => quoted(name, lettering),
        Notation::Latex => latex::name(name, false),
        _ => name.into(),
    }
}

pub(super) fn free(name: &str, lettering @ Lettering { notation, .. }: Lettering) -> String {
    if let Some((_, text, command)) = HOLES.iter().find(|(hole, ..)| *hole == name) {
        let hole = if notation == Notation::Latex { *command } else { *text };
        return if lettering.ascii.is_some() { ascii::spell(hole).into() } else { hole.into() };
    }
    if is_digits(name)
        || is_reserved(name, notation, true)
        || (notation.is_sexpr() && sexpr_words::has_meaning(name))
    {
        quoted(name, lettering)
    } else {
        bound(name, lettering)
    }
}

fn quoted(name: &str, Lettering { notation, ascii }: Lettering) -> String {
    let mark = match notation {
        Notation::Latex => return latex::name(name, true),
        Notation::Sexpr | Notation::Curried => '|',
        _ => '`',
    };
    let stays = |c: char| is_quotable(c) && (c.is_ascii() || ascii.is_none());
    let escaped = name.chars().map(|c| if stays(c) { c.to_string() } else { c.escape_unicode().to_string() });
    format!("{mark}{}{mark}", escaped.collect::<String>())
}

/// The name that a token stands for, if the token is in backquotes.
pub(crate) fn unquoted(token: &str) -> Option<String> {
    let mut pieces = token.strip_prefix('`')?.strip_suffix('`')?.split("\\u{");
    let start = pieces.next()?.to_string();
    pieces.try_fold(start, |name, piece| {
        let (code, rest) = piece.split_once('}')?;
        Some(format!("{name}{}{rest}", char::from_u32(u32::from_str_radix(code, 16).ok()?)?))
    })
}
