//! The strategies, as rows of one table. [`super::scheme`] says what the columns mean.

use super::Form;
use Relation::*;
use std::fmt;

/// An order in which to contract redexes.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub struct Strategy(pub(super) Relation);

/// A strategy or a helper of one: the number of a row.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) enum Relation {
    Innermost,
    WeakRightmost,
    StrongRightmost,
    WeakByName,
    Normal,
    Head,
    Cbv,
    Cbn,
    HeadSpine,
    HybridNormal,
    HybridApplicative,
    Ws,
    W,
}

/// The relation that evaluates each part of a term. `None` leaves the part as it is.
pub(super) struct Row {
    pub relation: Relation,
    pub name: &'static str,
    pub body: Option<Relation>,
    pub operator: Relation,
    pub argument: Option<Relation>,
    pub stuck_operator: Option<Relation>,
    pub stuck_argument: Option<Relation>,
}

#[rustfmt::skip]
static TABLE: [Row; 13] = [
    //                                           body                     operator       argument                 stuck operator           stuck argument
    row(Innermost,         "innermost",          Some(Innermost),         Innermost,     Some(Innermost),         None,                    Some(Innermost)),
    row(WeakRightmost,     "weak-rightmost",     None,                    WeakRightmost, Some(WeakRightmost),     None,                    Some(WeakRightmost)),
    row(StrongRightmost,   "strong-rightmost",   Some(StrongRightmost),   Ws,            Some(Ws),                None,                    Some(StrongRightmost)),
    row(WeakByName,        "weak-by-name",       None,                    WeakByName,    None,                    None,                    Some(WeakByName)),
    row(Normal,            "normal",             Some(Normal),            W,             None,                    None,                    Some(Normal)),
    row(Head,              "head",               Some(Head),              Cbn,           None,                    None,                    None),
    row(Cbv,               "cbv",                None,                    Cbv,           Some(Cbv),               None,                    Some(Cbv)),
    row(Cbn,               "cbn",                None,                    Cbn,           None,                    None,                    None),
    row(HeadSpine,         "head-spine",         Some(HeadSpine),         HeadSpine,     None,                    None,                    None),
    row(HybridNormal,      "hybrid-normal",      Some(HybridNormal),      HeadSpine,     None,                    Some(HybridNormal),      Some(HybridNormal)),
    row(HybridApplicative, "hybrid-applicative", Some(HybridApplicative), Cbv,           Some(HybridApplicative), Some(HybridApplicative), Some(HybridApplicative)),
    row(Ws,                "ws",                 None,                    Ws,            Some(Ws),                None,                    Some(StrongRightmost)),
    row(W,                 "w",                  None,                    W,             None,                    None,                    Some(Normal)),
];

const fn row(
    relation: Relation,
    name: &'static str,
    body: Option<Relation>,
    operator: Relation,
    argument: Option<Relation>,
    stuck_operator: Option<Relation>,
    stuck_argument: Option<Relation>,
) -> Row {
    Row { relation, name, body, operator, argument, stuck_operator, stuck_argument }
}

impl Relation {
    #[inline(always)]
    pub fn row(self) -> &'static Row {
        &TABLE[self as usize]
    }
}

impl Row {
    #[inline(always)]
    pub fn is_by_name(&self) -> bool {
        self.argument.is_none()
    }

    #[inline(always)]
    pub fn goes_right_to_left(&self) -> bool {
        self.relation == WeakRightmost
    }
}

impl Strategy {
    /// Applicative order: the leftmost innermost redex first.
    pub const INNERMOST: Strategy = Strategy(Innermost);
    /// By value, the argument before the operator, and never under a binder.
    pub const WEAK_RIGHTMOST: Strategy = Strategy(WeakRightmost);
    /// By value, and under a binder once it is sure to stay.
    pub const STRONG_RIGHTMOST: Strategy = Strategy(StrongRightmost);
    /// By name, and on into the arguments of a variable, but never under a binder.
    pub const WEAK_BY_NAME: Strategy = Strategy(WeakByName);
    /// Normal order: the leftmost outermost redex first. It finds the normal form if there is one.
    pub const NORMAL: Strategy = Strategy(Normal);
    /// Only the head redex.
    pub const HEAD: Strategy = Strategy(Head);
    /// Call by value, left to right.
    pub const CBV: Strategy = Strategy(Cbv);
    /// Call by name.
    pub const CBN: Strategy = Strategy(Cbn);
    /// Like [`Strategy::HEAD`], but an operator's body is reduced before it is applied.
    pub const HEAD_SPINE: Strategy = Strategy(HeadSpine);
    /// Normal order, with [`Strategy::HEAD_SPINE`] for operators.
    pub const HYBRID_NORMAL: Strategy = Strategy(HybridNormal);
    /// Applicative order, with [`Strategy::CBV`] for operators.
    pub const HYBRID_APPLICATIVE: Strategy = Strategy(HybridApplicative);

    /// Every strategy.
    pub fn all() -> impl Iterator<Item = Strategy> {
        TABLE.iter().map(|row| row.relation).filter(|relation| !matches!(relation, Ws | W)).map(Strategy)
    }

    /// The strategy with this name, or with a name that courses use for it, such as `call-by-value`. Case is ignored.
    pub fn named(name: &str) -> Option<Strategy> {
        Strategy::all().find(|strategy| crate::course_names::is_name_of(strategy.name(), name))
    }

    /// The name that `--with` takes.
    pub fn name(self) -> &'static str {
        self.0.row().name
    }

    /// The form of its results.
    pub fn reaches(self) -> Form {
        match (self.0.row().body, self.0.row().stuck_argument) {
            (Some(_), Some(_)) => Form::Normal,
            (None, Some(_)) => Form::WeakNormal,
            (Some(_), None) => Form::HeadNormal,
            (None, None) => Form::WeakHeadNormal,
        }
    }

    pub(crate) fn alias(self) -> Option<&'static str> {
        match self.0 {
            Innermost => Some("applicative"),
            Normal => Some("strong-by-name"),
            _ => None,
        }
    }

    pub(crate) fn summary(self) -> &'static str {
        match self.0 {
            Innermost => "Applicative order: leftmost innermost redex first",
            WeakRightmost => "By value, argument first, not under λ",
            StrongRightmost | Ws => "By value, under a λ only once it is sure to stay",
            WeakByName => "By name, into a variable's arguments, not under λ",
            Normal | W => "Normal order: leftmost outermost redex first",
            Head => "The head redex only, also under λ",
            Cbv => "Call by value, left to right, not under λ",
            Cbn => "Call by name: the head redex only, not under λ",
            HeadSpine => "As head, but a function's body before its call",
            HybridNormal => "Normal order, with head-spine for operators",
            HybridApplicative => "Applicative order, with cbv for operators",
        }
    }

    /// What follows `⇝` in this strategy's judgements by `relation`.
    pub(super) fn subscript(self, relation: Relation) -> &'static str {
        if relation == self.0 { "" } else { relation.row().name }
    }
}

impl fmt::Debug for Strategy {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(self.name())
    }
}
