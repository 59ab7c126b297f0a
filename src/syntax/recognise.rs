//! Says what a result encodes, and which defined names stand for it.

use super::prelude;
use super::scope::Scope;
use crate::limits::Budget;
use crate::term::{Built, Cell, Definition, Index, Node, Term};

/// A larger result is recognised only as a numeral.
const LARGEST_EXAMINED: u64 = 20_000;
/// How deep the items of pairs and lists are described, and how many items of a list.
const DEEPEST: usize = 3;
const MOST_ITEMS: usize = 20;
const MOST_NAMES: usize = 8;

pub(super) fn readings(result: &Built, scope: &Scope, has_prelude: bool) -> Vec<String> {
    if result.size() > LARGEST_EXAMINED {
        return match result {
            Built::Tree(term) => numerals(term.cells()),
            Built::Flat(flat) => numerals(flat.cells()),
            Built::Compressed(compressed) => match compressed.church_numeral() {
                Some(n) => u64::try_from(n).map(|n| format!("Church {n}")).into_iter().collect(),
                None => scott(compressed.cells()).map(|n| format!("Scott {n}")).into_iter().collect(),
            },
        };
    }
    let term = Budget::unlimited(|budget| result.to_term(budget));
    if !matches!(term.node(), Node::Lam(..)) {
        return text(&term).into_iter().collect();
    }
    let mut readings = encodings(&term, DEEPEST);
    // A Boolean's name that the input has taken for something else would mislead.
    readings.retain(|reading| scope.get(reading).is_none());
    let predefined = (has_prelude && !term.has_free_names()).then(|| prelude::scope().definitions());
    let is_worth_saying = |definition: &&Definition| {
        let is_alias =
            matches!(definition.body().node(), Node::Def(_)) || &**definition.name() == "scottZero";
        !is_alias && scope.get(definition.name()).is_none()
    };
    let definitions = scope.definitions().chain(predefined.into_iter().flatten().filter(is_worth_saying));
    for definition in definitions.filter(|definition| stands_for(definition, &term)).take(MOST_NAMES) {
        let name = definition.name().to_string();
        readings.extend((!readings.contains(&name)).then_some(name));
    }
    readings
}

fn numerals<'a>(cells: impl Iterator<Item = Cell<'a>> + Clone) -> Vec<String> {
    let church = church(cells.clone()).map(|n| format!("Church {n}"));
    church.into_iter().chain(scott(cells).map(|n| format!("Scott {n}"))).collect()
}

fn two_binders<'a>(cells: &mut impl Iterator<Item = Cell<'a>>) -> Option<()> {
    matches!((cells.next()?, cells.next()?), (Cell::Lam(_), Cell::Lam(_))).then_some(())
}

/// `λf x. f (… (f x))`
pub(super) fn church<'a>(mut cells: impl Iterator<Item = Cell<'a>>) -> Option<u64> {
    two_binders(&mut cells)?;
    for n in 0.. {
        match cells.next()? {
            Cell::Var(Index(1)) => return Some(n),
            Cell::App if matches!(cells.next()?, Cell::Var(Index(2))) => {}
            _ => break,
        }
    }
    None
}

/// `λz s. z`, or `λz s. s n`
pub(super) fn scott<'a>(mut cells: impl Iterator<Item = Cell<'a>>) -> Option<u64> {
    for n in 0.. {
        two_binders(&mut cells)?;
        match cells.next()? {
            Cell::Var(Index(2)) => return Some(n),
            Cell::App if matches!(cells.next()?, Cell::Var(Index(1))) => {}
            _ => break,
        }
    }
    None
}

fn encodings(term: &Term, depth: usize) -> Vec<String> {
    let mut readings = numerals(term.cells());
    match under(term, 2).map(Term::node) {
        Some(Node::Var(Index(1))) => readings.push("false".into()),
        Some(Node::Var(Index(2))) => readings.insert(0, "true".into()),
        _ => {}
    }
    let describe = |items: Vec<&Term>| {
        let shown = items.iter().take(MOST_ITEMS).map(|item| describe(item, depth));
        let more = (items.len() > MOST_ITEMS).then(|| format!("… {} in all", items.len()));
        shown.chain(more).collect::<Vec<_>>().join(", ")
    };
    readings.extend(pair(term).map(|items| format!("pair ({})", describe(items))));
    for (encoding, items) in [("Church", church_list(term)), ("Scott", scott_list(term))] {
        // An empty list is better known as a Boolean.
        let items = items.filter(|items| !items.is_empty());
        readings.extend(items.map(|items| format!("{encoding} list [{}]", describe(items))));
    }
    readings.extend(pair_list(term).map(|items| format!("list of pairs [{}]", describe(items))));
    readings
}

/// An item of a pair or list.
fn describe(item: &Term, depth: usize) -> String {
    const LARGEST_SHOWN: u64 = 12;
    let readings = if depth > 0 { encodings(item, depth - 1) } else { Vec::new() };
    match &readings[..] {
        [] if item.size() <= LARGEST_SHOWN => item.to_string(),
        [] => "…".into(),
        [.., list] if list.starts_with("list") => list.clone(),
        _ => readings.join(" or "),
    }
}

fn under(term: &Term, binders: usize) -> Option<&Term> {
    (0..binders)
        .try_fold(term, |term, _| if let Node::Lam(_, body) = term.node() { Some(body) } else { None })
}

/// The closed `a` and the `b` of `#index a b`.
fn fields(term: &Term, index: u32) -> Option<(&Term, &Term)> {
    let Node::App(operator, second) = term.node() else { return None };
    let Node::App(selector, first) = operator.node() else { return None };
    (is_variable(selector, index) && first.loose() == 0).then_some((first, second))
}

fn is_variable(term: &Term, index: u32) -> bool {
    matches!(term.node(), Node::Var(found) if found.0 == index)
}

/// `λs. s a b`
fn pair(term: &Term) -> Option<Vec<&Term>> {
    fields(under(term, 1)?, 1)
        .filter(|(_, second)| second.loose() == 0)
        .map(|(first, second)| vec![first, second])
}

/// The items of a list, given how to take one off and how it ends.
fn items<'a>(
    mut rest: &'a Term,
    split: impl Fn(&'a Term) -> Option<(&'a Term, &'a Term)>,
    is_end: impl Fn(&Term) -> bool,
) -> Option<Vec<&'a Term>> {
    let mut items = Vec::new();
    while let Some((head, tail)) = split(rest) {
        items.push(head);
        rest = tail;
    }
    is_end(rest).then_some(items)
}

/// `λc n. c a (c b n)`
pub(super) fn church_list(term: &Term) -> Option<Vec<&Term>> {
    items(under(term, 2)?, |rest| fields(rest, 2), |end| is_variable(end, 1))
}

/// `λn c. c a (λn c. n)`
pub(super) fn scott_list(term: &Term) -> Option<Vec<&Term>> {
    items(
        term,
        |rest| fields(under(rest, 2)?, 1),
        |end| under(end, 2).is_some_and(|body| is_variable(body, 2)),
    )
}

/// `pair a (pair b false)`, of at least two items, since one is just a pair.
fn pair_list(term: &Term) -> Option<Vec<&Term>> {
    let is_false = |end: &Term| under(end, 2).is_some_and(|body| is_variable(body, 1));
    items(term, |rest| fields(under(rest, 1)?, 1), is_false).filter(|items| items.len() > 1)
}

/// `Cons a (Cons b Nil)`
pub(super) fn builtin_list(term: &Term) -> Option<Vec<&Term>> {
    let split = |rest| if let Node::Cons(head, tail) = Term::node(rest) { Some((head, tail)) } else { None };
    items(term, split, |end| matches!(end.node(), Node::Nil))
}

/// A built-in list of code points that are mostly letters.
fn text(term: &Term) -> Option<String> {
    let character = |item: &Term| match item.node() {
        Node::Int(code) => {
            char::from_u32(code.to_i64()?.try_into().ok()?).filter(|&c| c == '\n' || !c.is_control())
        }
        _ => None,
    };
    let codes = builtin_list(term)?;
    let text: String = codes.iter().copied().map(character).collect::<Option<_>>()?;
    let letters = text.chars().filter(char::is_ascii_alphabetic).count();
    (letters >= 2 && 2 * letters > codes.len()).then(|| format!("{text:?}"))
}

/// Whether the definition, once unfolded, is the term. It is unfolded only as far as the two agree.
fn stands_for(definition: &Definition, term: &Term) -> bool {
    const LONGEST_ALIAS_CHAIN: usize = 8;
    if definition.is_recursive() {
        return false;
    }
    let body = definition.body();
    if !body.has_definitions() {
        return body == *term;
    }
    let mut pending = vec![(body, term, 0)];
    while let Some((defined, part, aliases)) = pending.pop() {
        match defined.node() {
            Node::Def(inner) if inner.is_recursive() || aliases == LONGEST_ALIAS_CHAIN => return false,
            Node::Def(inner) => pending.push((inner.body(), part, aliases + 1)),
            node if defined.size() > part.size() || !node.same_constructor(part.node()) => return false,
            node => pending
                .extend(node.children().zip(part.node().children()).map(|(a, b)| (a.0.clone(), b.0, 0))),
        }
    }
    true
}
