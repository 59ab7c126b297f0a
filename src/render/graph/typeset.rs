//! A reduction graph as a picture in LaTeX or Typst, shrunk to fit the page.

use super::drawing::{Drawing, EM, LINE, PADDING, label, letter};
use super::{Arc, COLOURS, LABEL_LINES, describe, list};
use crate::limits::Limit;
use crate::render::formula::Formula;
use crate::render::terms::Printer;
use crate::render::typeset::canvas::{Anchor, Canvas, Pen, Point, Segment};
use crate::render::typeset::{Paper, Typesetter};
use crate::strategy::graph::{Graph, VertexKind};

/// The widths to which terms are wrapped, of which the one that shrinks the picture least is taken.
const LABEL_WIDTHS: [usize; 3] = [2800, 1700, 1100];
/// If the picture would be scaled below this, its nodes have only numbers, and a list gives the terms.
const SMALLEST_WITH_TERMS: f64 = 0.58;
/// If even the picture with numbers would be scaled below this, there is only the list.
const SMALLEST: f64 = 0.3;
const SMALL_PRINT: f64 = 0.75;

pub(super) fn render(
    graph: &Graph,
    terms: &[Formula],
    arcs: &[Arc],
    typesetter: Typesetter,
    printer: Printer,
) -> Result<String, Limit> {
    let paper = Paper::of(printer.style);
    let scale = |drawing: &Drawing| {
        let share = |room: usize, length: f64| room as f64 / 100.0 * EM / (length + EM);
        share(paper.width, drawing.size.x).min(share(paper.height, drawing.size.y)).min(1.0)
    };
    let mut best: Option<Drawing> = None;
    for width in LABEL_WIDTHS {
        let labels: Vec<Vec<Formula>> = terms.iter().map(|term| term.lines(width)).collect();
        if labels.iter().all(|lines| lines.len() <= LABEL_LINES) {
            let drawing = Drawing::new(graph, labels, arcs, printer.budget)?;
            best = best.filter(|best| scale(best) >= scale(&drawing)).or(Some(drawing));
        }
    }
    let legend = |(at, path)| typesetter.paragraph(&format!("{} — {}", letter(at), describe(path)));
    let legend: String = graph.paths.iter().enumerate().map(legend).collect();
    if let Some(drawing) = best.filter(|best| scale(best) >= SMALLEST_WITH_TERMS) {
        return Ok(picture(graph, &drawing, arcs, typesetter, scale(&drawing)) + &legend);
    }
    let numbered = Drawing::new(graph, vec![Vec::new(); terms.len()], arcs, printer.budget)?;
    let picture = match scale(&numbered) {
        scale if scale >= SMALLEST => picture(graph, &numbered, arcs, typesetter, scale),
        _ => typesetter.paragraph("The graph is too large to draw on a page."),
    };
    Ok(picture + &legend + &list(graph, terms, arcs, printer))
}

fn picture(graph: &Graph, drawing: &Drawing, arcs: &[Arc], typesetter: Typesetter, scale: f64) -> String {
    let mut canvas = Canvas::new(typesetter, scale, EM);
    for (arc, edge) in arcs.iter().zip(&drawing.edges) {
        if arc.paths.is_empty() {
            canvas.path(&edge.path, Pen::THIN, None);
        }
        // The paths that share an edge take turns along it, as dashes.
        for (turn, path) in arc.paths.iter().enumerate() {
            let count = arc.paths.len();
            let dashes = (count > 1).then(|| [1, count - 1, count - turn].map(|dashes| 3.0 * dashes as f64));
            let pen = Pen { colour: COLOURS[path % COLOURS.len()], thickness: 1.6 * scale, dashes };
            canvas.path(&edge.path, pen, None);
        }
        canvas.path(&arrowhead(&edge.path), Pen::THIN, Some(Pen::THIN.colour));
    }
    for (arc, edge) in arcs.iter().zip(&drawing.edges) {
        let at = Point { x: edge.label.x + 5.0, y: edge.label.y - 2.0 };
        canvas.text(&typesetter.text(&label(arc)), at, Anchor::Left, SMALL_PRINT);
    }
    for (node, vertex) in drawing.nodes.iter().zip(&graph.nodes) {
        let pen = match vertex.kind {
            VertexKind::Reducible => Pen::THIN,
            VertexKind::Normal | VertexKind::Stuck => Pen { thickness: 1.2, ..Pen::THIN },
            VertexKind::Cut => Pen { dashes: Some([2.0, 2.0, 0.0]), ..Pen::THIN },
        };
        let (corner, caption) = (node.corner(), typesetter.text(&node.caption));
        canvas.frame(corner, node.size, pen, "#ffffff");
        let row = |row: usize| Point { x: corner.x + PADDING, y: corner.y + LINE * (row as f64 + 0.5) + 1.0 };
        match node.lines.is_empty() {
            true => canvas.text(&caption, node.centre, Anchor::Centre, 1.0),
            false => canvas.text(&caption, row(0), Anchor::Left, SMALL_PRINT),
        }
        for (at, line) in node.lines.iter().enumerate() {
            canvas.text(&typesetter.inline(line), row(at + 1), Anchor::Left, 1.0);
        }
    }
    canvas.finish(drawing.size)
}

/// A triangle at the end of the path.
fn arrowhead(path: &[Segment]) -> [Segment; 4] {
    let (from, tip) = match *path {
        [.., Segment::Curve(_, from, tip)] | [.., Segment::Curve(_, _, from), Segment::Line(tip)] => {
            (from, tip)
        }
        _ => unreachable!("an edge ends in a bend, or straight after one"),
    };
    let length = (tip.x - from.x).hypot(tip.y - from.y);
    let (x, y) = ((tip.x - from.x) / length, (tip.y - from.y) / length);
    let barb = |side: f64| Point { x: tip.x - 7.0 * x + side * y, y: tip.y - 7.0 * y - side * x };
    [Segment::Move(barb(3.0)), Segment::Line(tip), Segment::Line(barb(-3.0)), Segment::Line(barb(3.0))]
}
