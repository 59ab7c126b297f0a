//! The syntax tree, laid out as Reingold and Tilford do: subtrees as close as their outlines allow.

use super::{ACCENT, INK, document, label, refuse_beyond, width_of};
use crate::render::outline::{self, Binder, OutlineNode};
use crate::render::terms::Printer;
use crate::syntax::{self, Notation, Unprintable};
use crate::term::{Node, Term};

const LARGEST: u64 = 3000;
const HEIGHT: f64 = 28.0;
const LEVEL: f64 = 50.0;
const GAP: f64 = 14.0;

pub(super) fn draw(term: &Term, redex: Option<&[u8]>, printer: Printer) -> Result<String, Unprintable> {
    refuse_beyond(LARGEST, term, "a syntax tree")?;
    let term = syntax::with_printed_names(term, printer.budget)?;
    let entries = outline::of(&term);
    let is_nameless = printer.style.notation == Notation::Debruijn;
    let texts: Vec<String> = entries.iter().map(|entry| text(entry, &entries, is_nameless)).collect();
    printer.budget.afford(8 * texts.iter().map(|text| text.len() as u64).sum::<u64>())?;
    let widths: Vec<f64> = texts.iter().map(|text| HEIGHT.max(width_of(text) + 14.0)).collect();
    let (xs, width) = place(&entries, &widths);
    let y = |at: usize| entries[at].depth as f64 * LEVEL + HEIGHT / 2.0;
    let marked =
        redex.map(|position| term.prefix_index(position)).map(|at| at..at + entries[at].term.size() as usize);

    let (mut edges, mut marked_edges, mut boxes) = (String::new(), String::new(), String::new());
    for (at, entry) in entries.iter().enumerate() {
        let is_marked = marked.as_ref().is_some_and(|marked| marked.contains(&at));
        for &part in &entry.parts {
            let edge = line_of(part, &format!("M{:.1} {:.1}L{:.1} {:.1}", xs[at], y(at), xs[part], y(part)));
            *(if is_marked { &mut marked_edges } else { &mut edges }) += &edge;
        }
        let (kind, fill, binder) = match entry.term.node() {
            Node::Lam(..) => ("abstraction", "#e3ecfd", Some(Binder { node: at, name: 0 })),
            _ if entry.parts.is_empty() => ("leaf", "white", entry.binder),
            _ => ("operation", "#eef0f3", None),
        };
        let link = binder.map(|binder| format!(" data-binder=\"{}\"", binder.id())).unwrap_or_default();
        let (mark, stroke, weight) = if is_marked { (" marked", ACCENT, 3) } else { ("", INK, 1) };
        boxes += &format!(
            "<g class=\"node {kind}{mark}\" data-node=\"{at}\"{link}><rect x=\"{:.1}\" y=\"{:.1}\" width=\"{:.1}\" height=\"{HEIGHT}\" \
             rx=\"{}\" fill=\"{fill}\" stroke=\"{stroke}\" stroke-width=\"{weight}\"/>{}</g>\n",
            xs[at] - widths[at] / 2.0,
            y(at) - HEIGHT / 2.0,
            widths[at],
            if entry.parts.is_empty() { 5 } else { 14 },
            label(&texts[at], xs[at], y(at), "")
        );
    }
    let height = (0..entries.len()).map(y).fold(0.0, f64::max) + HEIGHT / 2.0;
    let body = lines("ink", INK, 1.2, &edges) + &lines("accent", ACCENT, 3.0, &marked_edges) + &boxes;
    Ok(document("Syntax tree", width, height, &body))
}

fn text(entry: &OutlineNode, entries: &[OutlineNode], is_nameless: bool) -> String {
    match entry.term.node() {
        Node::Var(index) => {
            match entry.binder.map(|binder| (entries[binder.node].term.node(), binder.name)) {
                _ if is_nameless => format!("#{index}"),
                Some((Node::Lam(name, _), _)) => name.to_string(),
                Some((Node::Case(case), name)) => [&case.head, &case.tail][name].to_string(),
                _ => format!("#{index}"),
            }
        }
        Node::Free(name) => name.to_string(),
        Node::Lam(..) if is_nameless => "λ".into(),
        Node::Lam(name, _) => format!("λ{name}"),
        Node::App(..) => "@".into(),
        Node::Int(value) => value.to_string(),
        Node::Op(operator, ..) => operator.symbol().into(),
        Node::Bool(value) => if *value { "True" } else { "False" }.into(),
        Node::If(..) => "if".into(),
        Node::Nil => "Nil".into(),
        Node::Cons(..) => "Cons".into(),
        Node::Case(_) if is_nameless => "case".into(),
        Node::Case(case) => format!("case {} {}", case.head, case.tail),
        Node::Fix(_) => "fix".into(),
        Node::Def(definition) => definition.name().to_string(),
    }
}

/// The line that belongs to the node with this number in prefix order, so that a page can move it.
pub(super) fn line_of(node: usize, path: &str) -> String {
    format!("<path data-node=\"{node}\" d=\"{path}\"/>")
}

/// Such lines, in one colour.
pub(super) fn lines(class: &str, colour: &str, width: f64, lines: &str) -> String {
    format!("<g class=\"{class}\" fill=\"none\" stroke=\"{colour}\" stroke-width=\"{width}\">{lines}</g>\n")
}

/// The centre of each node, and the width of the whole.
fn place(entries: &[OutlineNode], widths: &[f64]) -> (Vec<f64>, f64) {
    // First each node's offset from its parent, and each subtree's left and right edge at every level.
    let mut xs = vec![0.0; entries.len()];
    let mut outlines: Vec<Vec<(f64, f64)>> = vec![Vec::new(); entries.len()];
    for (at, entry) in entries.iter().enumerate().rev() {
        let mut below: Vec<(f64, f64)> = Vec::new();
        for &part in &entry.parts {
            let outline = std::mem::take(&mut outlines[part]);
            let x =
                below.iter().zip(&outline).map(|(left, right)| left.1 + GAP - right.0).fold(0.0, f64::max);
            for (level, (left, right)) in outline.into_iter().enumerate() {
                match below.get_mut(level) {
                    Some(edges) => edges.1 = right + x,
                    None => below.push((left + x, right + x)),
                }
            }
            xs[part] = x;
        }
        let middle = entry.parts.last().map_or(0.0, |last| xs[*last] / 2.0);
        entry.parts.iter().for_each(|part| xs[*part] -= middle);
        let below = below.into_iter().map(|(left, right)| (left - middle, right - middle));
        outlines[at] = [(-widths[at] / 2.0, widths[at] / 2.0)].into_iter().chain(below).collect();
    }
    let (left, right) = outlines[0].iter().fold((0.0f64, 0.0f64), |(a, b), (c, d)| (a.min(*c), b.max(*d)));
    xs[0] = -left;
    for (at, entry) in entries.iter().enumerate() {
        entry.parts.iter().for_each(|part| xs[*part] += xs[at]);
    }
    (xs, right - left)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::term::random::{Mix, seeded, terms};
    use proptest::prelude::*;

    proptest! {
        #![proptest_config(seeded(200))]

        #[test]
        fn the_nodes_of_a_level_keep_their_order_and_never_overlap(term in terms(Mix::ENRICHED)) {
            let entries = outline::of(&term);
            let widths: Vec<f64> = (0..entries.len()).map(|at| (20 + at * 7 % 50) as f64).collect();
            let (xs, width) = place(&entries, &widths);
            let mut filled = vec![-0.01; entries.len()];
            for (at, entry) in entries.iter().enumerate() {
                prop_assert!(xs[at] - widths[at] / 2.0 > filled[entry.depth]);
                filled[entry.depth] = xs[at] + widths[at] / 2.0;
                prop_assert!(filled[entry.depth] < width + 0.01);
            }
        }
    }
}
