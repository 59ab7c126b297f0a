//! The predefined names. Their text is parsed only once one of them is needed.

use super::characters::is_digits;
use super::dialect::Row;
use super::parse::Known;
use super::scope::Scope;
use super::{Dialect, Numerals};
use crate::limits::{Budget, Limits};
use crate::term::{Definition, Node, Term};
use std::sync::LazyLock;

const TEXT: &str = include_str!("../../prelude/prelude.lam");
const RACKETS_TEXT: &str = include_str!("../../prelude/racket.lam");

static NAMES: LazyLock<Vec<&str>> = LazyLock::new(|| names_in(TEXT));
static SCOPE: LazyLock<Scope> = LazyLock::new(|| read(TEXT));
static RACKETS_NAMES: LazyLock<Vec<&str>> = LazyLock::new(|| names_in(RACKETS_TEXT));
static RACKETS_SCOPE: LazyLock<Scope> = LazyLock::new(|| read(RACKETS_TEXT));

/// `λx. x S K`
static IOTA: LazyLock<Term> = LazyLock::new(|| {
    let body = Term::app(Term::app(Term::var(1), combinator("S")), combinator("K"));
    Term::new(Node::Def(Definition::new("ι".into(), Term::lam("x", body))))
});

fn names_in(text: &str) -> Vec<&str> {
    let definitions = text.lines().filter(|line| line.starts_with(|c: char| c.is_alphabetic() || c == '`'));
    definitions.filter_map(|line| Some(line.split(' ').next()?.trim_matches('`'))).collect()
}

fn read(text: &str) -> Scope {
    let budget = Budget::new(&Limits::none());
    let draft = Row::of(Dialect::Standard).read(text, Known::nothing(&budget));
    assert!(draft.is_valid(), "the prelude parses");
    let mut scope = Scope::new(Numerals::Builtin, false);
    scope.add(draft.into(), &budget);
    scope
}

/// Whether the definition is the prelude's own.
pub(crate) fn is_predefined(definition: &Definition) -> bool {
    let own = has(definition.name()).then(|| SCOPE.get(definition.name())).flatten();
    own.is_some_and(|own| matches!(own.node(), Node::Def(own) if own == definition))
}

impl Definition {
    /// The prelude's definitions in their order, without the Church numerals.
    pub(crate) fn predefined() -> impl Iterator<Item = &'static Definition> {
        SCOPE.definitions()
    }
}

/// `S`, `K`, `I` or `ι`.
pub(super) fn combinator(name: &str) -> Term {
    SCOPE.get(name).unwrap_or_else(|| &IOTA).clone()
}

/// Whether s-expressions take this name in Racket's meaning.
pub(super) fn is_rackets(name: &str) -> bool {
    RACKETS_NAMES.contains(&name)
}

pub(super) fn racket(name: &str) -> Term {
    RACKETS_SCOPE.get(name).expect("a name of Racket's").clone()
}

/// The prelude's names, without the Church numerals.
pub(super) fn names() -> &'static [&'static str] {
    &NAMES
}

pub(super) fn scope() -> &'static Scope {
    &SCOPE
}

pub(super) fn has(name: &str) -> bool {
    let is_variable = matches!(name.as_bytes(), [b'a'..=b'z']);
    !is_variable && (church_digits(name).is_some() || names().contains(&name))
}

/// The N of a name `cN`, in plain or subscript digits.
pub(super) fn church_digits(name: &str) -> Option<String> {
    let lower = |c: char| {
        if matches!(c, '₀'..='₉') { char::from(b'0' + (c as u32 - '₀' as u32) as u8) } else { c }
    };
    let digits: String = name.strip_prefix('c')?.chars().map(lower).collect();
    (is_digits(&digits) && (digits == "0" || !digits.starts_with('0'))).then_some(digits)
}
