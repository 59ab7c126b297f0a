//! Draws a reduction graph. Nothing is told by colour alone: nodes carry words, and paths their letters.

use super::drawing::{Drawing, LINE, Node, PADDING, SMALL_LETTER, label, letter};
use super::{Arc, COLOURS, describe, label_lines};
use crate::limits::{Budget, Limit};
use crate::render::formula::Formula;
use crate::render::typeset::canvas::{Point, Segment};
use crate::render::{escape, text};
use crate::strategy::graph::{Graph, Vertex, VertexKind};
use unicode_width::UnicodeWidthStr;

const LETTER: f64 = 7.9;
const MARGIN: f64 = 16.0;
const INK: &str = "#555555";

pub(super) fn render(
    graph: &Graph,
    terms: &[Formula],
    arcs: &[Arc],
    budget: &Budget,
) -> Result<String, Limit> {
    let drawing = Drawing::new(graph, terms.iter().map(label_lines).collect(), arcs, budget)?;
    let (mut body, mut labels) = (String::new(), String::new());
    for (arc, drawn) in arcs.iter().zip(&drawing.edges) {
        body += &edge(arc, &shape(&drawn.path));
        labels += &edge_label(&label(arc), drawn.label);
    }
    for ((node, vertex), term) in drawing.nodes.iter().zip(&graph.nodes).zip(terms) {
        body += &node.svg(vertex, &term.text);
    }
    let size = legend(graph, drawing.size, &mut labels);
    let (width, height) = (size.x + 2.0 * MARGIN, size.y + 2.0 * MARGIN);
    Ok(format!(
        "<svg xmlns=\"http://www.w3.org/2000/svg\" width=\"{width:.0}\" height=\"{height:.0}\" \
         viewBox=\"0 0 {width:.0} {height:.0}\" font-family=\"DejaVu Sans Mono, Menlo, Consolas, monospace\" \
         font-size=\"13\" role=\"img\">\n<title>Reduction graph</title>\n\
         <defs><marker id=\"head\" viewBox=\"0 0 10 10\" refX=\"9\" refY=\"5\" markerWidth=\"9\" markerHeight=\"9\" \
         markerUnits=\"userSpaceOnUse\" orient=\"auto\"><path class=\"head\" d=\"M0 0L10 5L0 10z\" fill=\"{INK}\"/></marker></defs>\n\
         <rect class=\"paper\" width=\"100%\" height=\"100%\" fill=\"white\"/>\n\
         <g transform=\"translate({MARGIN} {MARGIN})\">\n{body}{labels}</g>\n</svg>\n"
    ))
}

impl Node {
    fn svg(&self, vertex: &Vertex, term: &str) -> String {
        let Point { x: left, y: top } = self.corner();
        let (class, fill, stroke, more) = match vertex.kind {
            VertexKind::Normal => ("normal", "#e3f4e6", "#1b6b2f", " stroke-width=\"2.5\""),
            VertexKind::Stuck => ("stuck", "#fde7e7", "#b3261e", " stroke-width=\"2.5\""),
            VertexKind::Cut => ("cut", "white", INK, " stroke-dasharray=\"5 3\""),
            VertexKind::Reducible if vertex.on_loop => ("loop", "#fff3d6", "#8a5a00", ""),
            VertexKind::Reducible => ("reducible", "#f6f7f9", INK, ""),
        };
        let (Point { x: width, y: height }, x) = (self.size, left + PADDING);
        let mut out = format!(
            "<g class=\"node {class}\"><title>{}</title><rect x=\"{left:.1}\" y=\"{top:.1}\" width=\"{width:.1}\" \
             height=\"{height:.1}\" rx=\"6\" fill=\"{fill}\" stroke=\"{stroke}\"{more}/>\
             <text x=\"{x:.1}\" y=\"{:.1}\" font-size=\"10\" fill=\"{stroke}\">{}</text>",
            escape::xml(term),
            top + 13.0,
            self.caption
        );
        for (row, line) in (2..).zip(&self.lines) {
            let y = top + LINE * f64::from(row) - 4.0;
            out += &format!("<text x=\"{x:.1}\" y=\"{y:.1}\">{}</text>", escape::xml(&line.text));
        }
        out + "</g>\n"
    }
}

fn shape(path: &[Segment]) -> String {
    let point = |point: Point| format!("{:.1} {:.1}", point.x, point.y);
    let segment = |segment: &Segment| match *segment {
        Segment::Move(to) => format!("M{}", point(to)),
        Segment::Line(to) => format!("L{}", point(to)),
        Segment::Curve(a, b, to) => format!("C{} {} {}", point(a), point(b), point(to)),
    };
    path.iter().map(segment).collect()
}

/// The paths that share an edge take turns along it, as dashes.
fn edge(arc: &Arc, shape: &str) -> String {
    let mut out = format!(
        "<path class=\"edge\" d=\"{shape}\" fill=\"none\" stroke=\"{INK}\" marker-end=\"url(#head)\"/>\n"
    );
    for (turn, path) in arc.paths.iter().enumerate() {
        let (colour, gap, offset) =
            (COLOURS[path % COLOURS.len()], 6 * (arc.paths.len() - 1), 6 * (arc.paths.len() - turn));
        out += &format!(
            "<path d=\"{shape}\" fill=\"none\" stroke=\"{colour}\" stroke-width=\"3\" stroke-dasharray=\"6 {gap}\" \
             stroke-dashoffset=\"{offset}\" marker-end=\"url(#head)\"/>\n"
        );
    }
    out
}

fn edge_label(label: &str, at: Point) -> String {
    if label.is_empty() {
        return String::new();
    }
    let (x, y, width) = (at.x + 4.0, at.y, SMALL_LETTER * label.width() as f64 + 2.0);
    let label = escape::xml(label);
    format!(
        "<rect class=\"paper\" x=\"{x:.1}\" y=\"{:.1}\" width=\"{width:.1}\" height=\"12\" fill=\"white\" \
         opacity=\"0.85\"/><text x=\"{:.1}\" y=\"{:.1}\" font-size=\"10\">{label}</text>\n",
        y - 8.0,
        x + 1.0,
        y + 2.0
    )
}

/// Lists the paths under a picture of this size, and gives the size of both together.
fn legend(graph: &Graph, picture: Point, out: &mut String) -> Point {
    let widest_label = if graph.paths.is_empty() { 0.0 } else { SMALL_LETTER * graph.paths.len() as f64 };
    let mut size =
        Point { x: picture.x + widest_label, y: picture.y + if graph.paths.is_empty() { 0.0 } else { LINE } };
    let columns = ((picture.x / LETTER) as usize).max(60);
    for (at, path) in graph.paths.iter().enumerate() {
        let (colour, text) = (COLOURS[at % COLOURS.len()], format!("{} {}", letter(at), describe(path)));
        *out +=
            &format!("<path d=\"M0 {:.1}h20\" stroke=\"{colour}\" stroke-width=\"3\"/>", size.y + LINE - 4.0);
        for line in text::lines(&text, columns).into_iter().map(|line| &text[line]) {
            size = Point { x: size.x.max(28.0 + LETTER * line.width() as f64), y: size.y + LINE };
            *out += &format!("<text x=\"28\" y=\"{:.1}\">{}</text>\n", size.y, escape::xml(line));
        }
    }
    size
}
