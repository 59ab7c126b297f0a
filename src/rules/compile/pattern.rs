//! Patterns in which every metavariable is free: those of grammars, and what can be known of a rule's.

use super::Grammars;
use crate::rules::heap::{Symbol, Symbols, Value};
use crate::rules::tree::{Construct, Domain, Expression, Head, Sort};
use std::cell::Cell;

#[derive(PartialEq)]
pub(crate) enum Pattern {
    In(Domain),
    Is(Value),
    Node(Symbol, Vec<Pattern>),
    /// `E[p]`
    Filled(Domain, Box<Pattern>),
    /// What only a run can tell, such as `f(x)`.
    Computed,
}

/// A longer list is not looked into, so that patterns stay shallow.
const LONGEST_LIST: usize = 16;

impl Pattern {
    pub const ANY: Pattern = Pattern::In(Domain::Sort(Sort::Any));

    pub(super) fn of(expression: &Expression, symbols: &mut Symbols) -> Pattern {
        let mut parts: Vec<Pattern> =
            expression.parts.iter().map(|part| Pattern::of(part, symbols)).collect();
        let push = |rest, item| Pattern::Node(Symbol::PUSH, vec![item, rest]);
        let head = match (&expression.construct, expression.parts.first().and_then(Expression::domain)) {
            (Construct::Metavariable(_, domain), _) => return Pattern::In(*domain),
            (Construct::Wildcard, _) => return Pattern::ANY,
            (Construct::Integer(integer), _) => {
                return integer.to_i64().and_then(Value::small).map_or(Pattern::Computed, Pattern::Is);
            }
            (Construct::List, _) if parts.len() <= LONGEST_LIST => {
                return parts.into_iter().rfold(Pattern::Is(Value::EMPTY_LIST), push);
            }
            (Construct::Chain, _) if parts.len() <= LONGEST_LIST => {
                return parts.into_iter().rev().reduce(push).unwrap_or(Pattern::ANY);
            }
            (Construct::Update, _) if parts.len() == 3 => {
                let binding = Pattern::Node(Symbol::BINDING, parts.split_off(1));
                return push(parts.remove(0), binding);
            }
            (Construct::Fill, Some(domain)) => return Pattern::Filled(domain, Box::new(parts.remove(1))),
            (Construct::Node(head), _) => head.clone(),
            (Construct::Tuple { .. }, _) => Head::Tuple,
            _ => return Pattern::Computed,
        };
        let symbol = symbols.intern(head, parts.len());
        if parts.is_empty() { Pattern::Is(Value::atom(symbol)) } else { Pattern::Node(symbol, parts) }
    }

    /// Whether a grammar may have it as an alternative.
    pub fn is_plain(&self) -> bool {
        match self {
            Pattern::In(_) | Pattern::Is(_) => true,
            Pattern::Node(_, parts) => parts.iter().all(Pattern::is_plain),
            Pattern::Filled(..) | Pattern::Computed => false,
        }
    }

    /// Adds the places at which it has a term, starting with `own`, where it stands itself.
    pub(super) fn find_term_places(&self, own: (Symbol, usize), places: &mut Vec<(Symbol, usize)>) {
        match self {
            Pattern::In(Domain::Sort(Sort::Term)) | Pattern::Filled(..) => places.push(own),
            Pattern::Node(symbol, _) if symbol.is_term() => places.push(own),
            Pattern::Node(symbol, parts) => {
                parts.iter().enumerate().for_each(|(at, part)| part.find_term_places((*symbol, at), places))
            }
            _ => {}
        }
    }

    fn symbol(&self) -> Option<Symbol> {
        match self {
            Pattern::Is(value) => Some(value.immediate_symbol()),
            Pattern::Node(symbol, _) => Some(*symbol),
            _ => None,
        }
    }
}

/// Compares patterns. Grammars may be recursive, so it has an allowance of work, and then gives the safe answer.
pub(super) struct Comparison<'a> {
    grammars: &'a Grammars,
    work_left: Cell<u32>,
}

impl<'a> Comparison<'a> {
    pub fn new(grammars: &'a Grammars) -> Self {
        Comparison { grammars, work_left: Cell::new(300) }
    }

    fn is_spent(&self) -> bool {
        self.work_left.replace(self.work_left.get().saturating_sub(1)) == 0
    }

    /// False only if nothing fits both.
    pub fn may_overlap(&self, a: &Pattern, b: &Pattern) -> bool {
        use Pattern::{In, Is, Node};
        match (a, b) {
            _ if a == b || self.is_spent() => true,
            (In(Domain::Grammar(grammar)), other) | (other, In(Domain::Grammar(grammar))) => {
                self.grammars.alternatives[*grammar]
                    .iter()
                    .any(|alternative| self.may_overlap(alternative, other))
            }
            (In(Domain::Sort(a)), In(Domain::Sort(b))) => includes(*a, *b) || includes(*b, *a),
            (In(Domain::Sort(sort)), other) | (other, In(Domain::Sort(sort))) => {
                other.symbol().is_none_or(|symbol| symbol.has_sort(*sort))
            }
            (Node(a, these), Node(b, those)) => {
                a == b && these.iter().zip(those).all(|(a, b)| self.may_overlap(a, b))
            }
            (Is(_) | Node(..), Is(_) | Node(..)) => false,
            _ => true,
        }
    }

    /// True only if all that fits `narrow` fits `wide`.
    pub fn covers(&self, wide: &Pattern, narrow: &Pattern) -> bool {
        use Pattern::{Computed, Filled, In, Is, Node};
        match (wide, narrow) {
            (In(Domain::Sort(Sort::Any)), _) => true,
            (Computed, _) | (_, Computed) => false,
            _ if self.is_spent() => false,
            (In(_) | Is(_), _) if wide == narrow => true,
            (_, In(Domain::Grammar(grammar))) => {
                self.grammars.alternatives[*grammar].iter().all(|one| self.covers(wide, one))
            }
            (In(Domain::Grammar(grammar)), _) => {
                self.grammars.alternatives[*grammar].iter().any(|one| self.covers(one, narrow))
            }
            (In(Domain::Sort(wide)), In(Domain::Sort(narrow))) => includes(*wide, *narrow),
            (In(Domain::Sort(sort)), _) => narrow.symbol().is_some_and(|symbol| symbol.has_sort(*sort)),
            (Node(a, these), Node(b, those)) => {
                a == b && these.iter().zip(those).all(|(a, b)| self.covers(a, b))
            }
            (Filled(a, wide), Filled(b, narrow)) => a == b && self.covers(wide, narrow),
            _ => false,
        }
    }
}

fn includes(wide: Sort, narrow: Sort) -> bool {
    wide == narrow || wide == Sort::Any || (wide == Sort::Term && !matches!(narrow, Sort::List | Sort::Any))
}
