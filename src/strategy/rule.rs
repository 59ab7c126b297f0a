//! The redexes, and what each contracts to.

use crate::limits::{Budget, Limit};
use crate::stop::Fault;
use crate::term::{Computed, Node, Operator, Term};
use std::slice::from_ref;

/// The kind of a step.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Rule {
    /// `(λx. M) N → M[N/x]`
    Beta,
    /// `λx. M x → M`, where `x` is not free in `M`
    Eta,
    /// An operator on two integers.
    Compute(Operator),
    /// `if True then M else N → M`
    IfTrue,
    /// `if False then M else N → N`
    IfFalse,
    /// `case Nil of Nil -> M | … → M`
    CaseNil,
    /// `case Cons P Q of … | Cons x y -> N → N[P/x, Q/y]`
    CaseCons,
    /// `fix (λf. M) → M[fix (λf. M)/f]`
    Fix,
    /// A defined name is replaced by its body. This is not counted as a step.
    Unfold,
    /// `M[x := N]`, as the input wrote it, is carried out.
    Substitute,
}

impl Rule {
    /// The name that traces give it.
    pub fn name(self) -> &'static str {
        match self {
            Rule::Beta => "beta",
            Rule::Eta => "eta",
            Rule::Compute(op) => ["add", "sub", "mul", "div", "mod", "leq", "lt", "eq"][op as usize],
            Rule::IfTrue => "if-true",
            Rule::IfFalse => "if-false",
            Rule::CaseNil => "case-nil",
            Rule::CaseCons => "case-cons",
            Rule::Fix => "fix",
            Rule::Unfold => "unfold",
            Rule::Substitute => "substitute",
        }
    }

    /// The rule that contracts the term at its root, other than η.
    #[inline]
    pub(crate) fn of(term: &Term) -> Option<Rule> {
        use Node::*;
        if let Def(_) = term.node() {
            return Some(Rule::Unfold);
        }
        Some(match (term.node(), term.node().child(0)?.0.node()) {
            (App(..), Lam(..)) => Rule::Beta,
            (Op(op, _, right), Int(_)) => match (op, right.node()) {
                (Operator::Div | Operator::Mod, Int(divisor)) if divisor.to_i64() == Some(0) => return None,
                (_, Int(_)) => Rule::Compute(*op),
                _ => return None,
            },
            (If(..), Bool(true)) => Rule::IfTrue,
            (If(..), Bool(false)) => Rule::IfFalse,
            (Case(_), Nil) => Rule::CaseNil,
            (Case(_), Cons(..)) => Rule::CaseCons,
            (Fix(_), Lam(..)) => Rule::Fix,
            _ => return None,
        })
    }

    /// The rule that contracts the term at its root, which may be η if `eta` is set.
    pub(crate) fn with_eta(term: &Term, eta: bool) -> Option<Rule> {
        Rule::of(term).or_else(|| (eta && term.eta_operator().is_some()).then_some(Rule::Eta))
    }

    /// What a redex of this rule becomes.
    #[inline]
    pub(crate) fn contract(self, redex: &Term, budget: &Budget) -> Result<Term, Limit> {
        let inner = |at| redex.part(0).part(at);
        match (self, redex.node()) {
            (Rule::Beta, _) => inner(0).instantiate(from_ref(redex.part(1)), budget),
            (Rule::Eta, _) => inner(0).lower(1, budget),
            (Rule::IfTrue | Rule::CaseNil, _) => Ok(redex.part(1).clone()),
            (Rule::IfFalse, _) => Ok(redex.part(2).clone()),
            (Rule::CaseCons, _) => redex.part(2).instantiate(&[inner(0).clone(), inner(1).clone()], budget),
            (Rule::Fix, _) => inner(0).instantiate(from_ref(redex), budget),
            (Rule::Unfold, Node::Def(definition)) => Ok(definition.body()),
            _ => match (self, redex.part(0).node(), redex.part(1).node()) {
                (Rule::Compute(op), Node::Int(a), Node::Int(b)) => match op.apply(a, b, budget)? {
                    Computed::Int(value) => Ok(Term::int(value)),
                    Computed::Bool(value) => Ok(Term::boolean(value)),
                    Computed::DivisionByZero => unreachable!("a division by zero is no redex"),
                },
                _ => unreachable!("the rule was found for this redex"),
            },
        }
    }

    /// Asks the budget for a step by this rule.
    #[inline]
    pub(super) fn count(self, budget: &Budget) -> Result<(), Limit> {
        match self {
            Rule::Unfold => budget.tick(),
            Rule::Beta => budget.step().map(|()| budget.count_beta()),
            _ => budget.step(),
        }
    }
}

/// Why the term is stuck at its root, if it eliminates values and yet is no redex.
pub(super) fn fault(term: &Term) -> Option<Fault> {
    use Node::*;
    let is_value = |part: &Term| matches!(part.node(), Lam(..) | Int(_) | Bool(_) | Nil | Cons(..));
    let is_integer = |part: &Term| matches!(part.node(), Int(_));
    match term.node() {
        node if Rule::of(term).is_some() || !is_value(node.child(0)?.0) => None,
        App(..) | Fix(_) => Some(Fault::NotAFunction),
        Op(_, left, right) if is_integer(left) && is_integer(right) => Some(Fault::DivisionByZero),
        Op(_, _, right) if is_value(right) => Some(Fault::NotAnInteger),
        If(..) => Some(Fault::NotABoolean),
        Case(_) => Some(Fault::NotAList),
        _ => None,
    }
}
