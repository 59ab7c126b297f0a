//! The evidence for each dialect: how the text is written, and which names each parse would leave free.

use crate::syntax::error::quote;
use crate::syntax::parse::draft::Step;
use crate::syntax::parse::token::Lexeme;
use crate::syntax::parse::{Draft, Known, sexpr_scanner, sexpr_words};
use rustc_hash::FxHashSet;
use std::ops::Range;

/// A text, with the parse that the other dialects are compared with.
pub(in crate::syntax) struct Survey<'a> {
    pub file: &'a str,
    pub text: &'a str,
    pub base: &'a Draft,
    pub known: Known<'a>,
}

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Weight {
    /// The text is plainly in another dialect, even if earlier entries were in this one.
    Contrary,
    None,
    /// The parse gets a note, and is chosen if no other is valid.
    Plausible,
    Convincing,
    /// The text declares its dialect, so the parse is chosen even if it has errors.
    Certain,
}

pub(in crate::syntax) struct Evidence {
    pub(super) weight: Weight,
    /// The note to give if this parse is chosen.
    pub(super) reason: Option<Clue>,
    /// The notes to give if this parse is not chosen, in the order of the text.
    pub(super) clues: Vec<Clue>,
}

/// A place where two parses differ.
pub(super) struct Clue {
    pub span: Range<usize>,
    pub says: String,
    /// How the other parse reads that place.
    pub instead: Option<String>,
    /// Whether nothing in the result would show that it was misread.
    pub is_grave: bool,
}

impl Evidence {
    pub(super) const NONE: Evidence = Evidence::of(Weight::None);
    pub(super) const CONVINCING: Evidence = Evidence::of(Weight::Convincing);
    pub(super) const CONTRARY: Evidence = Evidence::of(Weight::Contrary);

    const fn of(weight: Weight) -> Evidence {
        Evidence { weight, reason: None, clues: Vec::new() }
    }

    fn convincing_if(holds: bool) -> Evidence {
        if holds { Evidence::CONVINCING } else { Evidence::NONE }
    }
}

impl Clue {
    pub fn new(span: Range<usize>, says: impl Into<String>) -> Clue {
        Clue { span, says: says.into(), instead: None, is_grave: false }
    }
}

impl Survey<'_> {
    fn has_any(&self, parts: &[&str]) -> bool {
        parts.iter().any(|part| self.text.contains(part))
    }

    fn has_extension(&self, extensions: &[&str]) -> bool {
        self.file.rsplit_once('.').is_some_and(|(_, own)| extensions.contains(&own))
    }

    /// Whether the standard reading fails, or defines a word such as `val`.
    fn is_foreign(&self) -> bool {
        !self.base.is_valid() || self.base.traits.has_foreign_definition
    }

    fn count_unknown(&self, draft: &Draft) -> usize {
        draft.free_names(self.known).filter(|(name, _)| !(self.known.is_predefined)(name)).count()
    }
}

/// A reading that leaves a keyword, `2x` or `007` free has only hidden a mistake in the standard syntax.
fn is_sound(draft: &Draft, known: Known) -> bool {
    let is_padded = |name: &str| name.len() > 1 && name.starts_with('0') && !(known.is_defined)(name);
    let mut open = draft.items.iter().flat_map(|item| draft.references(item)).map(|(name, _)| name.symbol);
    let is_defined_here = |symbol| draft.items.iter().any(|item| item.defines == Some(symbol));
    draft.is_valid()
        && open.find(|&symbol| is_padded(&draft.symbols[symbol])).is_none_or(is_defined_here)
        && draft.free_names(known).all(|(name, _)| {
            !name.starts_with(|c: char| c.is_ascii_digit())
                && !["if", "then", "else", "case", "of", "->", "in"].contains(&&**name)
        })
}

// Combinator programs

const COMBINATOR_FILES: [&str; 4] = ["lazy", "unl", "iota", "jot"];

pub(super) fn signs_of_combinators(survey: &Survey) -> bool {
    let code = || survey.text.lines().flat_map(|line| line.split('#').next()).flat_map(str::chars);
    survey.has_extension(&COMBINATOR_FILES)
        || (code().all(|c| c.is_whitespace() || "`*skiSKI()01".contains(c))
            && code().any(|c| "`*".contains(c)))
}

pub(super) fn combinators(survey: &Survey, draft: &Draft) -> Evidence {
    let is_named = survey.has_extension(&COMBINATOR_FILES);
    let starts_so = survey.text.trim_start().starts_with(['`', '*']) && !survey.base.is_valid();
    match signs_of_combinators(survey) {
        false => Evidence::CONTRARY,
        // Digits and stars are arithmetic as well.
        true if survey.base.is_valid() && !is_named && !survey.text.contains('`') => Evidence::CONTRARY,
        true if is_named => Evidence::of(Weight::Certain),
        true => Evidence::convincing_if(draft.is_valid() || starts_so),
    }
}

// Binary lambda calculus

pub(super) fn signs_of_bits(survey: &Survey) -> bool {
    let mut code = survey.text.lines().flat_map(|line| line.split("--").next());
    !survey.base.is_valid() && code.all(|line| line.chars().all(|c| "01 \t".contains(c)))
}

// LaTeX

pub(in crate::syntax) fn is_latex(text: &str) -> bool {
    text.contains(r"\lambda") || text.trim_start().starts_with('$')
}

/// `\ x` is left out, since it is also an abstraction with no dot.
pub(super) fn signs_of_latex(survey: &Survey) -> bool {
    let is_command = |after: &str| after.starts_with(|c: char| c.is_ascii_alphabetic() || ";,[(".contains(c));
    !survey.base.is_valid()
        && (survey.has_any(&["$", "_{"]) || survey.text.split('\\').skip(1).any(is_command))
}

pub(super) fn latex(survey: &Survey, draft: &Draft) -> Evidence {
    match survey.base.is_valid() {
        true => Evidence::CONTRARY,
        false => Evidence::convincing_if(draft.is_valid() || is_latex(survey.text)),
    }
}

// S-expressions

/// A Scheme file may also parse in the standard syntax, with `define` and the words of its comments as names.
pub(in crate::syntax) fn is_scheme_file(text: &str) -> bool {
    let start = text.trim_start();
    ["#lang", ";", "(define"].iter().any(|opening| start.starts_with(opening)) || text.contains("\n(define")
}

pub(super) fn signs_of_sexprs(survey: &Survey) -> bool {
    let Survey { text, base, known, .. } = *survey;
    let has_rackets_name = || base.free_names(known).any(|(name, _)| sexpr_words::has_meaning(name));
    !base.is_valid()
        || is_scheme_file(text)
        || (text.trim_start().starts_with('(')
            && (base.traits.has_prefix_operator || text.contains("(call/cc") || has_rackets_name()))
}

pub(super) fn sexprs(survey: &Survey, draft: &Draft) -> Evidence {
    let Survey { text, base, known, .. } = *survey;
    let shape = SexprSigns::of(text, known);
    if !draft.is_valid() {
        let needs_define = || base.free_names(known).any(|(name, _)| &**name == "define");
        if text.trim_start().starts_with("#lang")
            || shape.has_refused_form
            || (is_scheme_file(text) && needs_define())
        {
            return Evidence::of(Weight::Certain);
        }
        return Evidence::convincing_if(!base.is_valid() && (is_scheme_file(text) || shape.has_lambda));
    }
    let explains_more = || shape.has_data && survey.count_unknown(draft) < survey.count_unknown(base);
    match base.is_valid() {
        _ if !is_sound(draft, known) => Evidence::CONTRARY,
        _ if is_scheme_file(text) => Evidence::CONVINCING,
        false if shape.has_form || shape.has_lambda => Evidence::CONVINCING,
        _ if !shape.has_a_form_a_line => Evidence::CONTRARY,
        true => Evidence::convincing_if(base.traits.has_prefix_operator || explains_more()),
        false => Evidence::NONE,
    }
}

/// What a text looks like as s-expressions.
#[derive(Default)]
struct SexprSigns {
    /// A special form or a constant.
    has_form: bool,
    /// A `lambda` with a list of parameters, and no dot after that.
    has_lambda: bool,
    /// One such as `(set! …)`.
    has_refused_form: bool,
    /// A number, or a name that only Scheme would write.
    has_data: bool,
    has_a_form_a_line: bool,
}

impl SexprSigns {
    fn of(text: &str, known: Known) -> SexprSigns {
        let scanned = sexpr_scanner::scan(text, known);
        let (tokens, mut depth) = (&scanned.tokens, 0usize);
        let word = |at: usize| tokens.get(at)?.kind.word().map(|word| &*scanned.symbols[word]);
        let mut has_loose_atom = false;
        let mut shape = SexprSigns { has_a_form_a_line: true, ..SexprSigns::default() };
        for (at, token) in tokens.iter().enumerate() {
            shape.has_a_form_a_line &= depth > 0 || token.indent.is_some();
            has_loose_atom |= depth == 0 && token.indent.is_none() && token.kind != Lexeme::Open;
            match token.kind {
                Lexeme::Open | Lexeme::OpenList => depth += 1,
                Lexeme::Close | Lexeme::CloseList => depth = depth.saturating_sub(1),
                Lexeme::Number(_) => shape.has_data = true,
                _ => {}
            }
            let is_head = at > 0 && tokens[at - 1].kind == Lexeme::Open;
            shape.has_lambda |= is_head
                && token.kind == Lexeme::Lambda
                && tokens.get(at + 1).is_some_and(|next| next.kind == Lexeme::Open);
            if let Some(word) = word(at) {
                shape.has_form |= is_head && sexpr_words::has_meaning(word) || !sexpr_words::is_name(word);
                shape.has_refused_form |=
                    is_head && word.contains(['!', '/']) && sexpr_words::refusal(word).is_some();
                shape.has_data |= word.ends_with('?') || !sexpr_words::is_name(word);
            }
        }
        // A prompt such as `>`, or a comment such as `(* … *)`, would pass for a term.
        let is_comment =
            |rest: &str| rest.split_once("*)").is_some_and(|(inner, _)| !inner.contains(['(', ')']));
        let starts_well = word(0).and_then(sexpr_words::operator).is_none();
        shape.has_form &= starts_well && !has_loose_atom && !text.split("(*").skip(1).any(is_comment);
        shape.has_lambda &= starts_well && !text.contains(").");
        shape.has_refused_form &= shape.has_a_form_a_line;
        shape
    }
}

// De Bruijn indices

pub(super) fn signs_of_indices(survey: &Survey) -> bool {
    let traits = &survey.base.traits;
    traits.has_nameless_lambda
        && traits.first_number.is_some()
        && !traits.has_marked_index
        && !traits.has_operator
}

pub(super) fn indices_from_one(survey: &Survey, draft: &Draft) -> Evidence {
    indices(survey, draft, 1, draft.traits.spare_binders >= Some(0))
}

pub(super) fn indices_from_zero(survey: &Survey, draft: &Draft) -> Evidence {
    let is_closed_from_one = !draft.traits.has_index_zero && draft.traits.spare_binders >= Some(0);
    indices(survey, draft, 0, !is_closed_from_one)
}

/// Digits under a nameless λ are integers in the standard syntax, so reading them as indices needs evidence.
fn indices(survey: &Survey, draft: &Draft, first: i64, is_likelier: bool) -> Evidence {
    let (base, spare) = (survey.base, draft.traits.spare_binders);
    let Some(number) =
        base.traits.first_number.clone().filter(|_| signs_of_indices(survey) && draft.is_valid())
    else {
        return Evidence::CONTRARY;
    };
    let (is_closed, is_meant) = (spare >= Some(1 - first), !base.is_valid() || base.traits.applies_a_number);
    let is_the_only_one = is_closed && (draft.traits.has_index_zero || spare == Some(0));
    let weight = match is_likelier && !base.traits.has_digit_binder {
        true if is_meant || (is_the_only_one && survey.count_unknown(base) > 0) => Weight::Convincing,
        _ if is_closed || (is_meant && (is_likelier || first == 1)) => Weight::Plausible,
        _ => Weight::None,
    };
    let says = if is_meant {
        format!("these may be indices from {first}")
    } else {
        "digits are read as integers".into()
    };
    Evidence { weight, reason: None, clues: vec![Clue { is_grave: !is_meant, ..Clue::new(number, says) }] }
}

// John Tromp's files

/// `; in` belongs to AIT. The standard syntax tolerates it, except in a closed pure term, which could be an AIT program
/// and would then be misread.
pub(super) fn signs_of_ait(Survey { base, .. }: &Survey) -> bool {
    let is_program = || {
        let is_pure = |step: &Step| !matches!(step, Step::Open(..) | Step::Fix);
        matches!(&base.items[..], [term] if term.defines.is_none()) && base.steps.iter().all(is_pure)
    };
    !base.is_valid()
        || base.early_uses.iter().any(|early| early.in_own_value)
        || (base.traits.has_semicolon_before_in && is_program())
}

pub(super) fn ait(survey: &Survey, draft: &Draft) -> Evidence {
    let Survey { text, base, known, .. } = *survey;
    match (base.errors.first(), draft.errors.first()) {
        // With `let`, the parse with fewer or later errors wins. A dot at the error means the standard `λx y.`.
        (Some(standard), Some(own)) => Evidence::convincing_if(
            draft.errors.len() <= base.errors.len()
                && own.start() > standard.span().unwrap_or_default().end
                && text.contains("let")
                && text.contains(['\\', 'λ'])
                && !text[own.start()..].starts_with('.'),
        ),
        (Some(_), None) if is_sound(draft, known) && !lacks_a_dot(text, draft) => Evidence::CONVINCING,
        (None, None) if signs_of_ait(survey) => {
            recursive_let(base, draft, known).unwrap_or(Evidence::CONTRARY)
        }
        _ => Evidence::CONTRARY,
    }
}

/// In `λx y x`, the free `y` right after a lone binder is more likely a second binder than a body.
fn lacks_a_dot(text: &str, draft: &Draft) -> bool {
    let is_lone = |at: usize| at == 0 || !matches!(draft.steps[at - 1], Step::Enter(_));
    let is_dotless = |at: u32| !text[..at as usize].trim_end().ends_with(['.', '(']);
    let is_suspect = |(at, pair): (usize, &[Step])| match pair {
        [Step::Enter(_), Step::Open(_, start)] => is_lone(at) && is_dotless(*start),
        _ => false,
    };
    !text.contains("let") && draft.steps.windows(2).enumerate().any(is_suspect)
}

/// Convincing if a `let` names itself, and the recursive reading frees no name.
fn recursive_let(standard: &Draft, ait: &Draft, known: Known) -> Option<Evidence> {
    let free: FxHashSet<usize> = standard.free_names(known).map(|(_, at)| at).collect();
    let frees_no_other = ait.free_names(known).all(|(_, at)| free.contains(&at));
    let keeps_statements = ait.items.len() == standard.items.len() || ait.free_names(known).next().is_none();
    let (at, says) = match standard.early_uses.iter().find(|early| early.in_own_value) {
        Some(early) => {
            let name = quote(&standard.symbols[early.symbol]);
            (early.at, format!("{name} would be free in its own value, which needs `let rec`"))
        }
        None => (ait.traits.first_recursion?, "it has `;` before `in`".into()),
    };
    (frees_no_other && keeps_statements)
        .then(|| Evidence { reason: Some(Clue::new(at..at, says)), ..Evidence::CONVINCING })
}

// Programming languages

pub(super) fn signs_of_javascript(survey: &Survey) -> bool {
    survey.is_foreign()
        && !survey.has_any(&["fn ", "def "])
        && survey.has_any(&["=>", "function", "const ", "var ", "console.log"])
}

pub(super) fn signs_of_python(survey: &Survey) -> bool {
    let has_call = survey.base.traits.has_call_with_comma;
    survey.is_foreign() && (has_call || survey.text.contains(':') && survey.has_any(&["lambda", "def "]))
}

pub(super) fn signs_of_ml(survey: &Survey) -> bool {
    let has_only_let = || survey.text.contains("let ") && !survey.has_any(&["λ", "\\"]);
    survey.is_foreign() && (survey.has_any(&["fun ", "fn ", "function ", "val ", "(*"]) || has_only_let())
}

/// A text with one of the `marks` is in that language even if it has errors.
pub(super) fn language(survey: &Survey, draft: &Draft, marks: &[&str]) -> Evidence {
    match draft.is_valid() {
        false => Evidence::convincing_if(
            !survey.base.is_valid() && survey.has_any(marks) && !survey.has_any(&["λ", "\\"]),
        ),
        true if draft.traits.has_foreign_definition || !survey.is_foreign() => Evidence::CONTRARY,
        true => Evidence::convincing_if(is_sound(draft, survey.known)),
    }
}

// Elsa

pub(super) fn signs_of_elsa(survey: &Survey) -> bool {
    survey.text.contains('#') && survey.text.contains('\\') && survey.text.contains("->")
}

/// Elsa differs in its names, which may hold a `#`.
pub(super) fn elsa(survey: &Survey, draft: &Draft) -> Evidence {
    let has_hash = draft.symbols.names().any(|name| name.contains('#'));
    if draft.is_valid() && has_hash && !survey.base.is_valid() {
        Evidence::CONVINCING
    } else {
        Evidence::CONTRARY
    }
}
