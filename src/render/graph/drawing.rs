//! The boxes and curves of a reduction graph, which SVG, TikZ and Typst all draw. Lengths are in pixels.

use super::layout::{self, Layout};
use super::{Arc, marks};
use crate::limits::{Budget, Limit};
use crate::render::formula::Formula;
use crate::render::typeset::canvas::{Point, Segment};
use crate::strategy::graph::{Graph, Vertex};
use unicode_width::UnicodeWidthStr;

/// The size of the font.
pub(super) const EM: f64 = 13.0;
pub(super) const SMALL_LETTER: f64 = 6.1;
pub(super) const LINE: f64 = 17.0;
pub(super) const PADDING: f64 = 9.0;
/// The room beside a node for an edge to itself.
const LOOP: f64 = 30.0;

pub(super) struct Drawing {
    pub nodes: Vec<Node>,
    /// One for each arc.
    pub edges: Vec<Edge>,
    pub size: Point,
}

pub(super) struct Node {
    pub lines: Vec<Formula>,
    /// Its number, and what is special about it.
    pub caption: String,
    pub centre: Point,
    pub size: Point,
}

pub(super) struct Edge {
    pub path: Vec<Segment>,
    pub label: Point,
}

impl Drawing {
    /// `labels` has the lines of each node.
    pub fn new(
        graph: &Graph,
        labels: Vec<Vec<Formula>>,
        arcs: &[Arc],
        budget: &Budget,
    ) -> Result<Drawing, Limit> {
        let node = |(at, (vertex, lines))| Node::new(at, vertex, lines);
        let mut nodes: Vec<Node> = graph.nodes.iter().zip(labels).enumerate().map(node).collect();
        let mut sizes: Vec<Point> = nodes.iter().map(|node| node.size).collect();
        for arc in arcs.iter().filter(|arc| arc.from == arc.to) {
            sizes[arc.from].x += 2.0 * (LOOP + SMALL_LETTER * label(arc).width() as f64);
        }
        let ends: Vec<(usize, usize)> = arcs.iter().map(|arc| (arc.from, arc.to)).collect();
        let mut layout = layout::place(&sizes, &ends, budget)?;
        attach(&mut layout, &nodes, arcs);
        nodes.iter_mut().zip(&layout.centres).for_each(|(node, centre)| node.centre = *centre);
        let edge = |(arc, mut route): (&Arc, Vec<Point>)| {
            if nodes[arc.to].centre.y < nodes[arc.from].centre.y {
                route.reverse();
            }
            if route.is_empty() { self_loop(&nodes[arc.from]) } else { curve(&route) }
        };
        let edges: Vec<Edge> = arcs.iter().zip(layout.routes).map(edge).collect();
        let label_ends = arcs
            .iter()
            .zip(&edges)
            .map(|(arc, edge)| edge.label.x + 6.0 + SMALL_LETTER * label(arc).width() as f64);
        let size = Point { x: label_ends.fold(layout.size.x, f64::max), ..layout.size };
        Ok(Drawing { nodes, edges, size })
    }
}

impl Node {
    fn new(number: usize, vertex: &Vertex, lines: Vec<Formula>) -> Node {
        let caption = format!("{number} {}", marks(vertex)).trim_end().to_string();
        let widest = lines.iter().map(|line| line.width() as f64 * EM / 100.0).fold(0.0, f64::max);
        let width = widest.max(SMALL_LETTER * caption.width() as f64) + 2.0 * PADDING;
        let size = Point { x: width, y: LINE * (lines.len() + 1) as f64 + 4.0 };
        Node { lines, caption, centre: Point::default(), size }
    }

    /// The top left corner.
    pub fn corner(&self) -> Point {
        Point { x: self.centre.x - self.size.x / 2.0, y: self.centre.y - self.size.y / 2.0 }
    }
}

/// Spreads the ends of the edges along the top and bottom of each node, in the order of their directions.
fn attach(layout: &mut Layout, nodes: &[Node], arcs: &[Arc]) {
    let mut sides: Vec<[Vec<(f64, usize)>; 2]> = vec![Default::default(); nodes.len()];
    for (at, (arc, route)) in
        arcs.iter().zip(&layout.routes).enumerate().filter(|(_, (_, route))| !route.is_empty())
    {
        let is_upwards = layout.centres[arc.to].y < layout.centres[arc.from].y;
        let (upper, lower) = if is_upwards { (arc.to, arc.from) } else { (arc.from, arc.to) };
        sides[upper][0].push((route[1].x, at));
        sides[lower][1].push((route[route.len() - 2].x, at));
    }
    for ((node, centre), sides) in nodes.iter().zip(&layout.centres).zip(sides) {
        for (mut ends, is_bottom) in sides.into_iter().zip([true, false]) {
            ends.sort_by(|a, b| a.0.total_cmp(&b.0));
            let pitch = (node.size.x / (ends.len() + 1) as f64).min(36.0);
            for (place, (_, at)) in ends.iter().enumerate() {
                let x = centre.x + pitch * (place as f64 - (ends.len() - 1) as f64 / 2.0);
                let route = &mut layout.routes[*at];
                if is_bottom {
                    route[0].x = x;
                    route.insert(0, Point { x, y: centre.y + node.size.y / 2.0 });
                } else {
                    let last = route.len() - 1;
                    route[last].x = x;
                    route.push(Point { x, y: centre.y - node.size.y / 2.0 });
                }
            }
        }
    }
}

/// A path that is straight within layers and bends between them. Its label is early on it, since edges cross in
/// their middles.
fn curve(route: &[Point]) -> Edge {
    let mut path = vec![Segment::Move(route[0])];
    for (at, bend) in route[1..].chunks_exact(2).enumerate() {
        let (from, mut to) = (bend[0], bend[1]);
        // The last bend ends early, so that the arrowhead stands on a straight piece.
        if 2 * at + 4 == route.len() {
            to.y -= 9.0_f64.copysign(to.y - from.y);
        }
        let y = (from.y + to.y) / 2.0;
        path.extend([Segment::Line(from), Segment::Curve(Point { y, ..from }, Point { y, ..to }, to)]);
    }
    path.push(Segment::Line(route[route.len() - 1]));
    let (from, to) = (route[1], route[2]);
    let along = |x: f64, y: f64| Point { x: from.x + x * (to.x - from.x), y: from.y + y * (to.y - from.y) };
    if to.x <= from.x {
        return Edge { path, label: along(0.125, 0.28) };
    }
    // A label stands to the right of its place, so it must keep clear of an edge that goes that way.
    let on_edge = along(0.28, 0.38);
    Edge { path, label: Point { y: on_edge.y - 6.0_f64.copysign(to.y - from.y), ..on_edge } }
}

fn self_loop(node: &Node) -> Edge {
    let beside = |x: f64, y: f64| Point { x: node.centre.x + node.size.x / 2.0 + x, y: node.centre.y + y };
    let bend = Segment::Curve(beside(LOOP + 4.0, -22.0), beside(LOOP + 4.0, 22.0), beside(0.0, 8.0));
    Edge { path: vec![Segment::Move(beside(0.0, -8.0)), bend], label: beside(LOOP - 6.0, 0.0) }
}

pub(super) fn letter(path: usize) -> char {
    (b'A' + (path % 26) as u8).into()
}

pub(super) fn label(arc: &Arc) -> String {
    format!("{} {}", arc.label(), arc.paths.iter().map(|path| letter(*path)).collect::<String>())
        .trim()
        .into()
}
