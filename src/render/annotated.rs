//! A term's text, with the places of its names and redexes, for a page to make live.

use super::outline::{self, Binder};
use crate::data::{Data, Piece};
use crate::engine::nodes;
use crate::limits::Budget;
use crate::strategy::Rule;
use crate::syntax::{self, Mapped, Notation, Unprintable};
use crate::term::{Node, Term};
use serde::Serialize;
use std::ops::Range;

/// A term of more nodes than this is given by its size.
pub(crate) const LARGEST: u64 = 3000;

/// Counted in UTF-16 code units, as a browser does.
pub(crate) type Span = [usize; 2];

#[derive(Default, Serialize)]
#[cfg_attr(test, derive(ts_rs::TS), ts(rename = "Term"))]
pub(crate) struct Annotated {
    pub text: String,
    /// The text only says how large the term is.
    pub elided: bool,
    pub names: Vec<Name>,
    /// From the leftmost outermost on.
    pub redexes: Vec<Redex>,
    /// The span of each node, in prefix order.
    #[serde(skip)]
    spans: Vec<Span>,
}

#[derive(Serialize)]
#[cfg_attr(test, derive(ts_rs::TS))]
pub(crate) struct Name {
    span: Span,
    role: &'static str,
    /// A number that a binder shares with its variables.
    #[serde(skip_serializing_if = "Option::is_none")]
    #[cfg_attr(test, ts(optional))]
    binder: Option<usize>,
}

#[derive(Serialize)]
#[cfg_attr(test, derive(ts_rs::TS))]
pub(crate) struct Redex {
    span: Span,
    rule: &'static str,
    /// Its number in prefix order.
    node: usize,
}

impl Annotated {
    /// Annotates a term. Any notation but de Bruijn's is taken as the named one.
    pub fn new(
        term: &Term,
        notation: Notation,
        eta: bool,
        budget: &Budget,
    ) -> Result<Annotated, Unprintable> {
        if term.size() > LARGEST {
            let text = format!("⟨a term of {}, too long to show⟩", nodes(term.size()));
            return Ok(Annotated { text, elided: true, ..Annotated::default() });
        }
        let is_nameless = notation == Notation::Debruijn;
        let notation = if is_nameless { notation } else { Notation::Named };
        let Mapped { text, spans } = syntax::print_mapped(term, notation, budget)?;
        let units = Units::of(&text);
        let (mut names, mut redexes) = (Vec::new(), Vec::new());
        for (node, entry) in outline::of(term).iter().enumerate() {
            let bytes = spans[node].clone();
            let mut add = |bytes, role, binder: Option<Binder>| {
                names.push(Name { span: units.span(bytes), role, binder: binder.map(Binder::id) })
            };
            match entry.term.node() {
                Node::Var(_) => add(bytes.clone(), "bound", entry.binder),
                Node::Free(_) => add(bytes.clone(), "free", None),
                Node::Def(_) => add(bytes.clone(), "defined", None),
                Node::Int(_) | Node::Bool(_) => add(bytes.clone(), "constant", None),
                Node::Lam(..) => {
                    // In `λx y. M` the inner abstraction has no λ of its own.
                    let has_lambda = !is_nameless && text[bytes.start..].starts_with('λ');
                    let start = bytes.start + if has_lambda { 'λ'.len_utf8() } else { 0 };
                    add(word_at(&text, start), "binder", Some(Binder { node, name: 0 }));
                }
                Node::Case(_) => {
                    let gap = spans[entry.parts[1]].end;
                    let pattern = text[gap..].find("Cons ").map_or(gap, |at| gap + at + "Cons ".len());
                    let head = word_at(&text, pattern);
                    add(word_at(&text, head.end + 1), "binder", Some(Binder { node, name: 1 }));
                    add(head, "binder", Some(Binder { node, name: 0 }));
                }
                _ => {}
            }
            let redex = |rule: Rule| Redex { span: units.span(bytes), rule: rule.name(), node };
            redexes.extend(Rule::with_eta(entry.term, eta).map(redex));
        }
        let spans = spans.into_iter().map(|bytes| units.span(bytes)).collect();
        Ok(Annotated { text, elided: false, names, redexes, spans })
    }

    /// The place of a subterm of the term that this was made from.
    pub fn span_of(&self, term: &Term, position: &[u8]) -> Option<Span> {
        (!self.elided).then(|| self.spans[term.prefix_index(position)])
    }
}

/// Where the text of some data has an address.
#[derive(Serialize)]
#[cfg_attr(test, derive(ts_rs::TS))]
pub(crate) struct Mention {
    span: Span,
    address: u64,
}

/// Where the text of the data has an address, and where a name that stands for a long part.
pub(crate) fn mentions(data: &Data) -> (Vec<Mention>, Vec<Span>) {
    let (mut addresses, mut names, mut end) = (Vec::new(), Vec::new(), 0);
    data.walk(|piece| {
        let start = end;
        end += piece.text().encode_utf16().count();
        match piece {
            Piece::Address(address, _) => addresses.push(Mention { span: [start, end], address }),
            Piece::Named(_) => names.push([start, end]),
            _ => {}
        }
    });
    (addresses, names)
}

fn word_at(text: &str, start: usize) -> Range<usize> {
    start..text[start..].find([' ', '.']).map_or(text.len(), |length| start + length)
}

/// Turns offsets in bytes into offsets in UTF-16.
pub(crate) struct Units(Vec<usize>);

impl Units {
    pub fn of(text: &str) -> Units {
        let mut before = Vec::with_capacity(text.len() + 1);
        let mut units = 0;
        for c in text.chars() {
            before.extend(std::iter::repeat_n(units, c.len_utf8()));
            units += c.len_utf16();
        }
        before.push(units);
        Units(before)
    }

    pub fn span(&self, bytes: Range<usize>) -> Span {
        [bytes.start, bytes.end].map(|at| self.0[at.min(self.0.len() - 1)])
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::limits::Limits;
    use crate::term::random::{Mix, seeded, terms};
    use proptest::prelude::*;

    proptest! {
        #![proptest_config(seeded(300))]

        #[test]
        fn a_variable_is_linked_to_a_binder_of_its_name(term in terms(Mix::ENRICHED)) {
            let shown = Annotated::new(&term, Notation::Named, false, &Budget::new(&Limits::none())).unwrap();
            let units: Vec<u16> = shown.text.encode_utf16().collect();
            let text = |name: &Name| &units[name.span[0]..name.span[1]];
            for variable in shown.names.iter().filter(|name| name.role == "bound") {
                let binder = shown.names.iter().find(|name| name.role == "binder" && name.binder == variable.binder);
                prop_assert_eq!(binder.map(text), Some(text(variable)), "{}", shown.text);
            }
            prop_assert_eq!(shown.redexes.len(), term.redexes(false).count());
        }
    }
}
