//! Notes on input that reads, but may not say what its writer meant; and advice on a stuck term.

use super::error::quote;
use super::near::{self, latin, skeleton};
use super::parse::draft::{Introduction, Step};
use super::parse::{self, Draft};
use super::scope::Scope;
use super::{Code, Diagnostic, Dialect, Numerals, ReadOptions, Remedy, Severity, prelude};
use crate::stop::{Fault, Stuck};
use crate::term::{Name, Node};
use rustc_hash::FxHashSet;
use std::ops::Range;
use unicode_normalization::UnicodeNormalization;

/// The most notes of each kind, and the most free names that are examined.
const MOST: usize = 20;

/// The free names that `run` interprets.
pub(crate) const EFFECTS: [&str; 5] = ["returnIO", "bindIO", "thenIO", "putChar", "getChar"];

/// Other books' names for functions of the prelude.
const SYNONYMS: [(&str, &str); 6] = [
    ("add", "plus"),
    ("sub", "minus"),
    ("times", "mult"),
    ("exp", "pow"),
    ("power", "pow"),
    ("isempty", "isnil"),
];

pub(super) fn early_uses(draft: &Draft) -> impl Iterator<Item = Diagnostic> {
    draft.early_uses.iter().take(MOST).map(|early| {
        let name = quote(&draft.symbols[early.symbol]);
        let (message, help) = match early.in_own_value {
            true => (
                format!("a plain `let` is not recursive, so this {name} is not the one being defined"),
                "write `let rec`",
            ),
            false => (
                format!("{name} is bound only later in this `let`"),
                "top-level definitions may come in any order",
            ),
        };
        Diagnostic::note(Code::FreeName, message).at(early.at..early.at).with_help(help)
    })
}

pub(super) fn redefinitions(draft: &Draft) -> impl Iterator<Item = Diagnostic> {
    let mut seen = FxHashSet::default();
    let again = draft.items.iter().filter_map(move |item| {
        let name = &draft.symbols[item.defines.filter(|&name| !seen.insert(name))?];
        let message = format!("{} is defined again; the new meaning holds from here on", quote(name));
        Some(Diagnostic::note(Code::Redefinition, message).at(item.span.clone()))
    });
    again.take(MOST)
}

/// Notes a definition such as `defn pick = …`, which defines `defn` and not `pick`.
pub(super) fn introductions(draft: &Draft, scope: &Scope) -> Vec<Diagnostic> {
    if draft.introductions.is_empty() {
        return Vec::new();
    }
    let used: FxHashSet<_> =
        draft.items.iter().flat_map(|item| draft.references(item)).map(|(name, _)| name.symbol).collect();
    let is_meant = |it: &&Introduction| {
        it.is_plain
            || (used.contains(&it.name)
                && !used.contains(&it.word)
                && scope.get(&draft.symbols[it.name]).is_none())
    };
    let note = |Introduction { word, name, span, .. }: &Introduction| {
        let (word, name) = (quote(&draft.symbols[*word]), quote(&draft.symbols[*name]));
        Diagnostic::note(Code::OtherReading, format!("this defines {word}"))
            .at(span.clone())
            .with_help(format!("to define {name}, leave out {word}"))
            .with_remedy(Remedy::Replace { span: span.clone(), text: String::new() })
    };
    draft.introductions.iter().filter(is_meant).take(MOST).map(note).collect()
}

/// In `(λp q. q) A B`, where `A` stands for any term, `B` was hardly meant to be the prelude's.
pub(super) fn placeholders(draft: &Draft, free: &[(Name, usize)], scope: &Scope) -> Vec<Diagnostic> {
    let is_capital = |name: &str| matches!(name.as_bytes(), [b'A'..=b'Z']);
    let Some((other, _)) = free.iter().find(|(name, _)| is_capital(name)) else { return Vec::new() };
    // Everyone knows S, K and I, and a combinator that is applied is meant as one.
    let is_suspect = |name: &Name| {
        is_capital(name)
            && prelude::has(name)
            && !"SKI".contains(&**name)
            && scope.get(name).is_none()
            && !scope.declared.contains(name)
    };
    let (mut arguments, mut applied) = (Vec::<(&Name, usize)>::new(), FxHashSet::default());
    for (step, next) in draft.steps.iter().zip(draft.steps.iter().skip(1)) {
        match (step, next) {
            (Step::Open(it, _), _) if !is_suspect(&draft.symbols[it.symbol]) => {}
            (Step::Open(it, at), Step::App)
                if arguments.iter().all(|(name, _)| **name != draft.symbols[it.symbol]) =>
            {
                arguments.push((&draft.symbols[it.symbol], *at as usize));
            }
            (Step::Open(..), Step::App) => {}
            (Step::Open(it, _), _) => _ = applied.insert(&draft.symbols[it.symbol]),
            _ => {}
        }
    }
    let note = |(name, at): (&Name, usize)| {
        let message = format!("`{name}` is the prelude's combinator, whereas `{other}` is a free variable");
        Diagnostic::note(Code::OtherReading, message).at(at..at).advise(
            format!("for a free `{name}`, declare it with `{name}/;`, or use "),
            Remedy::switch("no-prelude"),
            "",
        )
    };
    arguments.into_iter().filter(|(name, _)| !applied.contains(name)).map(note).collect()
}

/// Turns a note into an error, for `--strict`.
pub(super) fn as_error(note: Diagnostic) -> Diagnostic {
    match note.code() {
        Code::Guess | Code::OtherReading | Code::Encoding => {
            note.graded(Severity::Error).advise("nothing is guessed under ", Remedy::switch("strict"), "")
        }
        _ => note,
    }
}

/// Suggests a name for each free one that is probably a typo.
pub(super) fn typos(
    text: &str,
    free: &[(Name, usize)],
    draft: &Draft,
    scope: &Scope,
    options: ReadOptions,
) -> Vec<Diagnostic> {
    let mut seen = FxHashSet::default();
    let is_all_ascii = draft.symbols.names().all(|name| name.is_ascii());
    let is_suspect = |name: &Name| (name.len() > 1 || !is_all_ascii) && !EFFECTS.contains(&&**name);
    let suspects: Vec<_> =
        free.iter().filter(|(name, _)| is_suspect(name) && seen.insert(name)).take(MOST).collect();
    if suspects.is_empty() {
        return Vec::new();
    }
    let mut seen = FxHashSet::default();
    let own = scope.definitions().map(|definition| definition.name()).chain(draft.binders());
    let own: Vec<&str> = own.map(|name| &**name).filter(|name| seen.insert(*name)).collect();
    let prelude = if options.prelude { prelude::names() } else { &[] };
    let predefined = || prelude.iter().chain(&["Cons", "Nil", "True", "False"]).chain(&EFFECTS).copied();
    let suggestion = |name: &str| {
        let synonym = SYNONYMS.iter().find(|(other, _)| options.prelude && name.eq_ignore_ascii_case(other));
        let candidates = own.iter().copied().chain(predefined().filter(|known| may_be_meant(name, known)));
        let nearest =
            candidates.filter_map(|known| Some((distance(name, known)?, known))).min_by_key(|near| near.0);
        let plain = |name: &str| name.replace('_', "").nfkc().collect::<String>();
        if let Some(known) = own.iter().find(|known| {
            **known != name
                && name.contains(char::is_numeric)
                && known.contains(char::is_numeric)
                && plain(known) == plain(name)
        }) {
            return Some(known.to_string());
        }
        let letters = parse::letters(name);
        let is_combinator = |letter: &&str| prelude.contains(letter);
        match nearest.map(|near| near.1).or(synonym.map(|pair| pair.1)) {
            Some(known) => Some(known.into()),
            None => (letters.len() > 1 && letters[..2].iter().all(is_combinator)).then(|| letters.join(" ")),
        }
    };
    let note = |(name, at): &(Name, usize)| {
        let span = name_span(text, name, *at);
        let note =
            Diagnostic::note(Code::FreeName, format!("{} is a free variable", quote(name))).at(span.clone());
        Some(match &**name {
            "import" => note.and(" here").with_help(r#"write `import "file.lam"` on a line of its own"#),
            _ if text.trim_start().starts_with("#lang") && name.len() > 2 && suggestion(name).is_none() => {
                note.with_help("only the commonest of Racket's functions are predefined")
            }
            word if ["car", "cdr", "add1", "sub1"].contains(&word)
                || word.ends_with('?') && parse::sexpr_words::has_meaning(word) =>
            {
                note.advise("", Remedy::Dialect(Dialect::Sexpr), " has Racket's")
            }
            _ => {
                let text = suggestion(name)?;
                let looks_alike = !name.is_ascii() || !text.is_ascii();
                let end = if looks_alike && !name.contains(char::is_numeric) {
                    ", whose letters differ?"
                } else {
                    "?"
                };
                match span.is_empty() {
                    true => note.with_help(format!("did you mean {}{end}", quote(&text))),
                    false => note.advise("did you mean ", Remedy::Replace { span, text }, end),
                }
            }
        })
    };
    suspects.into_iter().filter_map(note).collect()
}

/// The writer may never have heard of a predefined name, and many short words differ from one by a letter.
fn may_be_meant(name: &str, predefined: &str) -> bool {
    let has_same_letters = skeleton(name).all(|c| skeleton(predefined).any(|other| other == c))
        && skeleton(predefined).all(|c| skeleton(name).any(|other| other == c));
    let is_other_word = predefined.len() <= 4 && name.len() == predefined.len() && !has_same_letters;
    skeleton(name).next() == skeleton(predefined).next() && !is_other_word
}

/// The span of a name that is used at this offset. It is empty if the text spells the name in another way.
pub(super) fn name_span(text: &str, name: &str, at: usize) -> Range<usize> {
    at..at + if text[at..].starts_with(name) { name.len() } else { 0 }
}

/// The number of typos between two names, if one could be meant for the other. A free name may well be intended, so
/// short names must look alike, and `x1` is no typo for `x2`.
fn distance(name: &str, known: &str) -> Option<usize> {
    let stem = |name| str::trim_end_matches(name, |c: char| c.is_numeric() || c == '\'');
    match stem(name).chars().count().max(stem(known).chars().count()) {
        _ if stem(name) == stem(known) => None,
        0 | 1 => name.chars().map(latin).eq(known.chars().map(latin)).then_some(0),
        length => near::slips(name, known).filter(|&slips| slips <= length / 4),
    }
}

pub(super) fn advise(stuck: &Stuck, options: ReadOptions) -> Option<Diagnostic> {
    let mut head = stuck.term.node().child(0)?.0;
    while let Node::App(operator, _) = head.node() {
        head = operator;
    }
    let has_function =
        stuck.term.node().children().take(2).any(|(part, _)| matches!(part.node(), Node::Lam(..)));
    let (message, help) = match (stuck.fault, head.node()) {
        (Fault::NotAFunction, Node::Int(n))
            if matches!(options.numerals, Numerals::Auto | Numerals::Builtin) && !n.is_negative() =>
        {
            let note = Diagnostic::note(Code::Stuck, "digits are built-in integers");
            return Some(note.advise(
                "to read them as Church numerals, use ",
                Remedy::Numerals(Numerals::Church),
                "",
            ));
        }
        (Fault::NotAFunction, Node::Bool(_)) => {
            ("True and False are built in and need `if`", "the Church Booleans are `true` and `false`")
        }
        (Fault::NotAFunction, Node::Cons(..)) => {
            ("square brackets make a list", "to group terms, use round ones")
        }
        (Fault::NotAnInteger, _) if has_function => {
            ("operators need built-in integers", "on Church numerals, use `plus`, `mult` or `toInt`")
        }
        (Fault::NotABoolean, Node::Lam(..)) => {
            ("a Church Boolean needs no `if`", "write `test yes no`, or use `toBool`")
        }
        (Fault::NotAList, Node::Lam(..)) => {
            ("`case` needs a built-in list", "`toList` converts a Church list")
        }
        _ => return None,
    };
    Some(Diagnostic::note(Code::Stuck, message).with_help(help))
}
