//! What a β step copies where, so that the page can show it happening.

use crate::render::annotated::{Annotated, Span};
use crate::strategy::{Rule, Step};
use crate::term::{Node, Term};
use serde::Serialize;

/// The parts of a β-redex. A `Place` is a span of text, or the number of a node in prefix order.
#[derive(Serialize)]
#[cfg_attr(test, derive(ts_rs::TS))]
pub(super) struct Beta<Place> {
    function: Place,
    argument: Place,
    /// Of the function's variable, from the left.
    occurrences: Vec<Place>,
}

/// The parts of a β-redex, as the nodes of a picture.
#[derive(Serialize)]
#[cfg_attr(test, derive(ts_rs::TS))]
pub(super) struct Nodes {
    #[serde(flatten)]
    parts: Beta<usize>,
    argument_size: u64,
}

/// Where the variable occurs in the body of the function that `step` applies in `term`. The body is walked as a
/// tree, so the caller must bound its size.
fn occurrences(term: &Term, step: &Step) -> Option<Vec<Vec<u8>>> {
    let Node::App(function, _) = term.subterm(&step.position)?.node() else { return None };
    let (Rule::Beta, Node::Lam(_, body)) = (step.rule, function.node()) else { return None };
    let occurrence = |part: &Term, at: &[u8], binders| (*part == Term::var(binders + 1)).then(|| at.to_vec());
    Some(body.search(|part| part.loose() > 0, occurrence).collect())
}

fn below(position: &[u8], way: &[u8]) -> Vec<u8> {
    [position, way].concat()
}

fn parts<Place>(term: &Term, step: &Step, place: impl Fn(&[u8]) -> Option<Place>) -> Option<Beta<Place>> {
    let body = below(&step.position, &[0, 0]);
    let occurrences = occurrences(term, step)?;
    Some(Beta {
        function: place(&below(&step.position, &[0]))?,
        argument: place(&below(&step.position, &[1]))?,
        occurrences: occurrences.iter().map(|way| place(&below(&body, way))).collect::<Option<_>>()?,
    })
}

/// The parts of the step's redex, as spans in the text of the term before the step.
pub(super) fn spans(step: &Step, shown: &Annotated) -> Option<Beta<Span>> {
    let term = Some(step.before()).filter(|_| !shown.elided)?;
    parts(term, step, |position| shown.span_of(term, position))
}

/// The copies of the argument, in the text of the term after the step.
pub(super) fn copies(step: &Step, shown: &Annotated) -> Vec<Span> {
    let ways = (!shown.elided).then(|| occurrences(step.before(), step)).flatten().unwrap_or_default();
    ways.iter().filter_map(|way| shown.span_of(&step.after, &below(&step.position, way))).collect()
}

/// The parts of the step's redex in `drawn`, which is the term before the step, perhaps with its names unfolded.
pub(super) fn nodes(step: &Step, drawn: &Term) -> Option<Nodes> {
    let parts = parts(drawn, step, |position| Some(drawn.prefix_index(position)))?;
    Some(Nodes { parts, argument_size: drawn.subterm(&below(&step.position, &[1]))?.size() })
}
