//! A reduction graph as a list, as JSON, for Graphviz, or as a picture.

mod drawing;
mod layout;
mod svg;
mod typeset;

use super::formula::{FIXED_LETTER, Formula};
use super::table::{Cell, Table};
use super::terms::Printer;
use super::{Format, escape, html, rules};
use crate::data::Label;
use crate::engine::count;
use crate::strategy::graph::{End, Graph, Path, Vertex, VertexKind};
use crate::syntax::Unprintable;
use rustc_hash::FxHashMap;
use serde::Serialize;

/// A colour for each strategy's path. Colour-blind readers can tell them apart, and edges name their paths too.
const COLOURS: [&str; 11] = [
    "#0072b2", "#d55e00", "#009e73", "#cc79a7", "#b8860b", "#56b4e9", "#7b3294", "#8c510a", "#01665e",
    "#c51b7d", "#4d4d4d",
];

/// A picture's labels have lines of this many letters, and this many lines.
const LABEL_WIDTH: usize = 48;
const LABEL_LINES: usize = 5;

/// All the steps from one node to another.
struct Arc {
    from: usize,
    to: usize,
    /// Each rule, with the number of its redexes.
    rules: Vec<(Label, usize)>,
    /// The paths that take it.
    paths: Vec<usize>,
}

/// A graph with its terms printed.
#[derive(Serialize)]
pub(crate) struct GraphReport<'a> {
    #[serde(skip)]
    graph: &'a Graph,
    nodes: Vec<NodeReport>,
    edges: Vec<EdgeReport<'a>>,
    paths: Vec<PathReport<'a>>,
}

#[derive(Serialize)]
struct NodeReport {
    id: usize,
    term: Formula,
    kind: VertexKind,
    on_loop: bool,
}

#[derive(Serialize)]
struct EdgeReport<'a> {
    from: usize,
    to: usize,
    rule: &'a str,
    position: &'a [u8],
}

#[derive(Serialize)]
struct PathReport<'a> {
    strategy: &'a str,
    nodes: &'a [usize],
    end: End,
}

impl<'a> GraphReport<'a> {
    pub fn new(graph: &'a Graph, printer: Printer) -> Result<Self, Unprintable> {
        let nodes = graph.nodes.iter().enumerate().map(|(id, node)| {
            printer.answer(&node.state).map(|term| NodeReport {
                id,
                term,
                kind: node.kind,
                on_loop: node.on_loop,
            })
        });
        let edges = graph.edges.iter().map(|edge| EdgeReport {
            from: edge.from,
            to: edge.to,
            rule: &edge.rule,
            position: &edge.position,
        });
        let paths = graph.paths.iter().map(|path| PathReport {
            strategy: &path.strategy,
            nodes: &path.nodes,
            end: path.end,
        });
        Ok(GraphReport {
            graph,
            nodes: nodes.collect::<Result<_, _>>()?,
            edges: edges.collect(),
            paths: paths.collect(),
        })
    }

    /// Renders the graph in any format but JSON.
    pub fn render(&self, printer: Printer) -> Result<String, Unprintable> {
        let (graph, arcs) = (self.graph, arcs(self.graph));
        let terms: Vec<Formula> = self.nodes.iter().map(|node| node.term.clone()).collect();
        Ok(match printer.style.format {
            format @ (Format::Svg | Format::Html) => {
                html::picture_in(format, svg::render(graph, &terms, &arcs, printer.budget)?)
            }
            Format::Dot => dot(graph, &terms, &arcs),
            _ if let Some(typesetter) = printer.style.typesetter() => {
                typeset::render(graph, &terms, &arcs, typesetter, printer)?
            }
            _ => list(graph, &terms, &arcs, printer),
        })
    }
}

fn arcs(graph: &Graph) -> Vec<Arc> {
    let mut arcs: Vec<Arc> = Vec::new();
    let mut numbers = FxHashMap::default();
    for edge in &graph.edges {
        let number = *numbers.entry((edge.from, edge.to)).or_insert(arcs.len());
        if number == arcs.len() {
            arcs.push(Arc { from: edge.from, to: edge.to, rules: Vec::new(), paths: Vec::new() });
        }
        match arcs[number].rules.iter_mut().find(|(rule, _)| *rule == edge.rule) {
            Some((_, redexes)) => *redexes += 1,
            None => arcs[number].rules.push((edge.rule.clone(), 1)),
        }
    }
    for (number, path) in graph.paths.iter().enumerate() {
        for arc in path.nodes.windows(2).filter_map(|pair| numbers.get(&(pair[0], pair[1]))) {
            arcs[*arc].paths.push(number);
        }
    }
    arcs
}

impl Arc {
    /// The names of the arc's rules. It is empty for a single β step, as most arcs are.
    fn label(&self) -> String {
        let describe = |(rule, redexes): &(Label, usize)| {
            let name = match &**rule {
                "beta" => "β",
                "eta" => "η",
                rule => rule,
            };
            if *redexes > 1 { format!("{name}×{redexes}") } else { name.into() }
        };
        match &self.rules[..] {
            [(rule, 1)] if rule == "beta" => String::new(),
            _ => self.rules.iter().map(describe).collect::<Vec<String>>().join(" "),
        }
    }
}

/// What is special about a node, in words.
fn marks(node: &Vertex) -> String {
    let kind = match node.kind {
        VertexKind::Reducible => None,
        VertexKind::Normal if node.state.as_term().is_none() => Some("final"),
        VertexKind::Normal => Some("normal form"),
        VertexKind::Stuck => Some("stuck"),
        VertexKind::Cut => Some("cut"),
    };
    kind.into_iter().chain(node.on_loop.then_some("loop")).collect::<Vec<_>>().join(", ")
}

fn describe(path: &Path) -> String {
    let nodes: Vec<String> = path.nodes.iter().map(usize::to_string).collect();
    let end = match path.end {
        End::Done => "",
        End::Loops => ", and so on for ever",
        End::Stuck => ", stuck",
        End::Cut => ", and on out of the graph",
    };
    format!("{}: {}{end}", path.strategy, nodes.join(" → "))
}

/// Breaks a node's plain text into lines, and cuts it if there are too many.
fn label_lines(term: &Formula) -> Vec<Formula> {
    let mut lines = term.lines(LABEL_WIDTH * FIXED_LETTER);
    if lines.len() > LABEL_LINES {
        lines.truncate(LABEL_LINES);
        lines[LABEL_LINES - 1].text += " …";
    }
    lines
}

fn list(graph: &Graph, terms: &[Formula], arcs: &[Arc], printer: Printer) -> String {
    let mut targets = vec![Vec::new(); graph.nodes.len()];
    for arc in arcs {
        let label = arc.label();
        targets[arc.from].push(if label.is_empty() {
            arc.to.to_string()
        } else {
            format!("{} ({label})", arc.to)
        });
    }
    let mut rows = Vec::new();
    for (number, ((node, term), targets)) in graph.nodes.iter().zip(terms).zip(targets).enumerate() {
        let steps = (!targets.is_empty()).then(|| format!("→ {}", targets.join(", ")));
        let after: Vec<String> =
            steps.into_iter().chain([marks(node)]).filter(|text| !text.is_empty()).collect();
        rows.push(vec![Cell::Number(number.to_string()), Cell::Term(term.clone())]);
        rows.push(vec!["".into(), Cell::Text(format!("  {}", after.join("; ")))]);
    }
    let table = Table::new(&[], rows).render(printer.style);
    let totals = format!(
        "{}, {}",
        count(graph.nodes.len() as u64, graph.noun()),
        count(graph.edges.len() as u64, "step")
    );
    // On paper, the paths stand under the picture.
    let paths = graph.paths.iter().filter(|_| !printer.style.is_typeset());
    let lines = [totals].into_iter().chain(paths.map(describe));
    match printer.style.format {
        Format::Text => lines.fold(table, |out, line| out + &escape::terminal(&line) + "\n"),
        _ => lines.fold(table, |out, line| out + &rules::paragraph(&line, printer.style)),
    }
}

fn dot(graph: &Graph, terms: &[Formula], arcs: &[Arc]) -> String {
    let mut out =
        String::from("digraph reductions {\n  node [shape=box, style=rounded, fontname=monospace];\n");
    for (number, (node, term)) in graph.nodes.iter().zip(terms).enumerate() {
        let look = match node.kind {
            VertexKind::Reducible => "",
            VertexKind::Normal => ", peripheries=2",
            VertexKind::Stuck => ", color=red",
            VertexKind::Cut => ", style=\"rounded,dashed\"",
        };
        let mut lines: Vec<String> = label_lines(term).into_iter().map(|line| line.text).collect();
        lines.extend(Some(marks(node)).filter(|marks| !marks.is_empty()).map(|marks| format!("({marks})")));
        let (label, term) = (escape::dot(&lines.join("\n")), escape::dot(&term.text));
        out += &format!("  n{number} [label=\"{label}\", tooltip=\"{term}\"{look}];\n");
    }
    for arc in arcs {
        let names = arc.paths.iter().map(|path| graph.paths[*path].strategy.clone());
        let label: Vec<String> =
            [arc.label()].into_iter().chain(names).filter(|text| !text.is_empty()).collect();
        let colours: Vec<&str> = arc.paths.iter().map(|path| COLOURS[path % COLOURS.len()]).collect();
        let look = if colours.is_empty() {
            String::new()
        } else {
            format!(", color=\"{}\", penwidth=2", colours.join(":"))
        };
        out += &format!(
            "  n{} -> n{} [label=\"{}\"{look}];\n",
            arc.from,
            arc.to,
            escape::dot(&label.join("\n"))
        );
    }
    out + "}\n"
}
