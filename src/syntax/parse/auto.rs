//! Which dialect a source is in.
//!
//! The standard reading stands unless it fails, or leaves a name free that another reading binds. Readings
//! are judged before the prelude applies, and any other than the standard one comes with a note.

use super::draft::{Draft, Step};
use super::infix::{self, Grammar};
use super::token::Kind;
use super::{Known, Parsed, blc, latex, letters, scanner, sexpr, sexpr_scanner, sexpr_words};
use crate::syntax::error::{Mistake, quote};
use rustc_hash::FxHashSet;

const AIT: &str =
    "read with --syntax ait, as one term in which a lambda binds one name and `let` is recursive";

pub(super) fn parse(text: &str, known: Known) -> Parsed {
    let standard = infix::parse(scanner::scan(text), Grammar::Words, known);
    let is_scheme_file = is_scheme_file(text);
    if is_scheme_file && let Ok(standard) = &standard {
        let needs_define = standard.free_names(known).any(|(name, _)| &**name == "define");
        match as_sexpr(text, known) {
            Ok(draft) if is_sound(&draft, known) => return Ok(draft),
            Err(mistakes) if needs_define => return Err(in_dialect(mistakes, "sexpr")),
            _ => {}
        }
    }
    match standard {
        Ok(standard) => Ok(recursive_reading(text, &standard, known).unwrap_or_else(|| {
            let compact = || infix::parse(scanner::scan(text), Grammar::Letters, known);
            letters::judge(text, standard, compact, known, "--syntax compact")
        })),
        Err(mistakes) => rescue(text, mistakes, is_scheme_file, known),
    }
}

/// LaTeX does not show whether letters side by side are one name, so that is always judged.
pub(super) fn latex(text: &str, known: Known) -> Parsed {
    let words = infix::parse(latex::scan(text), Grammar::Words, known)?;
    let compact = || infix::parse(latex::scan(text), Grammar::Letters, known);
    Ok(letters::judge(text, words, compact, known, r"`\,` between the letters"))
}

fn noted(mut draft: Draft, note: &str) -> Draft {
    match draft.choice.take() {
        Some((at, more)) => draft.choice = Some((at, format!("{note}; {more}"))),
        None => draft.choice = Some((draft.items.first().map_or(0, |item| item.span.start), note.into())),
    }
    draft
}

/// Says in which dialect these are mistakes.
fn in_dialect(mut mistakes: Vec<Mistake>, dialect: &str) -> Vec<Mistake> {
    mistakes[0].message += &format!(" (reading with --syntax {dialect})");
    mistakes
}

fn as_sexpr(text: &str, known: Known) -> Parsed {
    sexpr::parse(text, known).map(|draft| noted(draft, "read with --syntax sexpr"))
}

/// Tries the dialects that the text has signs of, after the standard reading failed.
fn rescue(text: &str, mistakes: Vec<Mistake>, is_scheme_file: bool, known: Known) -> Parsed {
    if is_bits(text)
        && let Ok(draft) = blc::parse(text, known)
    {
        return Ok(noted(draft, "read with --syntax blc"));
    }
    // The mistakes in the dialect that the text is plainly meant to be in.
    let mut likelier = None;
    let is_latex = is_latex(text);
    if is_latex || has_latex_signs(text) {
        match latex(text, known) {
            Ok(draft) => return Ok(noted(draft, "read with --syntax latex")),
            Err(others) => likelier = is_latex.then(|| in_dialect(others, "latex")),
        }
    }
    let (has_form, has_lambda) = sexpr_signs(text);
    if is_scheme_file || has_form || has_lambda {
        match as_sexpr(text, known) {
            Ok(draft) if is_sound(&draft, known) => return Ok(draft),
            Err(others) if is_scheme_file || has_lambda => likelier = Some(in_dialect(others, "sexpr")),
            _ => {}
        }
    }
    match infix::parse(scanner::scan(text), Grammar::Ait, known) {
        Ok(draft) if is_sound(&draft, known) && !lacks_a_dot(text, &draft) => return Ok(noted(draft, AIT)),
        Err(others) if gets_further(text, &others, &mistakes) => {
            likelier.get_or_insert(in_dialect(others, "ait"));
        }
        _ => {}
    }
    Err(likelier.unwrap_or(mistakes))
}

/// Whether a program with `let` has fewer or later mistakes as AIT. A dot there is the standard `λx y.`.
fn gets_further(text: &str, ait: &[Mistake], standard: &[Mistake]) -> bool {
    let is_later = ait.len() <= standard.len() && ait[0].span.start > standard[0].span.end;
    is_later && text.contains("let") && &text[ait[0].span.clone()] != "."
}

pub(super) fn is_latex(text: &str) -> bool {
    text.contains(r"\lambda") || text.trim_start().starts_with('$')
}

/// `\ x` is left out, since it is also an abstraction with no dot.
fn has_latex_signs(text: &str) -> bool {
    let is_command = |after: &str| after.starts_with(|c: char| c.is_ascii_alphabetic() || ";,[(".contains(c));
    text.contains('$') || text.contains("_{") || text.split('\\').skip(1).any(is_command)
}

fn is_bits(text: &str) -> bool {
    text.lines()
        .flat_map(|line| line.split("--").next())
        .all(|line| line.chars().all(|c| "01 \t".contains(c)))
}

/// Such a file may also pass for the standard syntax, with `define` and the words of its comments as names.
pub(super) fn is_scheme_file(text: &str) -> bool {
    let start = text.trim_start();
    start.starts_with("#lang")
        || start.starts_with(';')
        || start.starts_with("(define")
        || text.contains("\n(define")
}

/// Whether the text has a special form or constant, and whether it has a `lambda` with a parameter list.
fn sexpr_signs(text: &str) -> (bool, bool) {
    let scanner::Scanner { tokens, symbols, .. } = sexpr_scanner::scan(text);
    let has_form = tokens.iter().enumerate().any(|(at, token)| match token.kind {
        Kind::Word(word) if sexpr_words::is_special(&symbols[word]) => {
            at > 0 && tokens[at - 1].kind == Kind::Open
        }
        Kind::Word(word) => !sexpr_words::is_name(&symbols[word]),
        _ => false,
    });
    let has_lambda = tokens
        .windows(3)
        .any(|three| [Kind::Open, Kind::Lambda, Kind::Open] == [0, 1, 2].map(|at| three[at].kind));
    (has_form, has_lambda)
}

/// A reading that leaves a keyword or `2x` free has only hidden a mistake in the standard syntax.
fn is_sound(draft: &Draft, known: Known) -> bool {
    draft.free_names(known).all(|(name, _)| {
        !name.starts_with(|c: char| c.is_ascii_digit())
            && !["if", "then", "else", "case", "of", "->", "in"].contains(&&**name)
    })
}

/// In `λx y x`, the free `y` right after a lone binder is more likely a second binder than a body.
fn lacks_a_dot(text: &str, draft: &Draft) -> bool {
    let is_lone = |at: usize| at == 0 || !matches!(draft.steps[at - 1], Step::Enter(_));
    let is_dotless = |at: u32| !text[..at as usize].trim_end().ends_with(['.', '(']);
    let suspect = |(at, pair): (usize, &[Step])| matches!(pair, [Step::Enter(_), Step::Open(_, start)] if is_lone(at) && is_dotless(*start));
    !text.contains("let") && draft.steps.windows(2).enumerate().any(suspect)
}

/// The AIT reading, if a `let` names itself and that reading binds the name and frees no other.
fn recursive_reading(text: &str, standard: &Draft, known: Known) -> Option<Draft> {
    let name = standard.early_uses.iter().find(|early| early.in_own_value)?;
    let mut ait = infix::parse(scanner::scan(text), Grammar::Ait, known).ok()?;
    let free: FxHashSet<usize> = standard.free_names(known).map(|(_, at)| at).collect();
    let frees_no_other = ait.free_names(known).all(|(_, at)| free.contains(&at));
    let keeps_statements = ait.items.len() == standard.items.len() || ait.free_names(known).next().is_none();
    let note = format!(
        "read with --syntax ait, where `let` is recursive, because {} would be free in its own value; \
         the standard syntax writes `let rec`",
        quote(&standard.symbols[name.symbol])
    );
    ait.choice = Some((name.at, note));
    (frees_no_other && keeps_statements).then_some(ait)
}
