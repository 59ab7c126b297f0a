//! Reduction graphs, as data. [`Figure::graph`](crate::Figure::graph) lays one out.
//!
//! ```
//! use betamill::Limits;
//! use betamill::graph::Graph;
//!
//! let graph = Graph::new(&r"(\x. a) Ω".parse()?, 100, &Limits::default())?;
//! let edges: Vec<(usize, usize)> = graph.edges().map(|edge| (edge.from(), edge.to())).collect();
//! assert_eq!(edges, [(0, 1), (0, 0)]);
//!
//! let normal = graph.nodes().find(|node| node.is_normal()).unwrap();
//! assert_eq!(normal.value().to_string(), "a");
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

use super::Value;
use crate::engine::Evaluator;
use crate::limits::{Budget, Limits};
use crate::stop::Stop;
use crate::strategy::graph::{self as inner, VertexKind};
use crate::term::Term;
use std::fmt;

/// Every term that a term reduces to, with α-equal ones merged.
pub struct Graph(inner::Graph);

/// One term of a graph.
#[derive(Clone, Copy)]
pub struct Node<'a>(&'a inner::Vertex);

/// The contraction of one redex. Two nodes may be joined by several.
#[derive(Clone, Copy)]
pub struct Edge<'a>(&'a inner::Edge);

impl Graph {
    /// Explores breadth first, with definitions unfolded, until there are `max_nodes` nodes. The term itself is
    /// always one, and the steps from a term of thousands of nodes are left out.
    pub fn new(term: &Term, max_nodes: usize, limits: &Limits) -> Result<Graph, Stop> {
        Ok(Graph(Evaluator::graph(None, term, (false, &[]), max_nodes, &Budget::new(limits))?))
    }

    /// The graph that [`Figure::graph_of`](crate::Figure::graph_of) shows: for a rule file, every state that
    /// any of its rules leads to. An engine that is neither that nor a strategy gives [`Stop::Unsupported`].
    pub fn of(
        engine: impl Into<Evaluator>,
        term: &Term,
        max_nodes: usize,
        limits: &Limits,
    ) -> Result<Graph, Stop> {
        Ok(Graph(Evaluator::graph(
            Some(&engine.into()),
            term,
            (false, &[]),
            max_nodes,
            &Budget::new(limits),
        )?))
    }

    /// In the order of their numbers. Number 0 is the term itself.
    pub fn nodes(&self) -> impl ExactSizeIterator<Item = Node<'_>> {
        self.0.nodes.iter().map(Node)
    }

    /// Ordered by the node that they leave.
    pub fn edges(&self) -> impl ExactSizeIterator<Item = Edge<'_>> {
        self.0.edges.iter().map(Edge)
    }

    /// Whether no step is left out.
    pub fn is_complete(&self) -> bool {
        !self.0.is_cut()
    }
}

impl Node<'_> {
    /// What stands at the node.
    pub fn value(self) -> Value {
        Value(self.0.state.clone())
    }

    /// Whether it has no step and is not stuck.
    pub fn is_normal(self) -> bool {
        self.0.kind == VertexKind::Normal
    }

    /// Whether it has no step, but an ill-formed part such as `1 + True`.
    pub fn is_stuck(self) -> bool {
        self.0.kind == VertexKind::Stuck
    }

    /// Whether all of its steps are in the graph.
    pub fn is_complete(self) -> bool {
        self.0.kind != VertexKind::Cut
    }

    /// Whether some steps lead from here back to here.
    pub fn is_on_loop(self) -> bool {
        self.0.on_loop
    }
}

impl<'a> Edge<'a> {
    /// The number of the node before the step.
    pub fn from(self) -> usize {
        self.0.from
    }

    /// The number of the node after it.
    pub fn to(self) -> usize {
        self.0.to
    }

    /// The name of the rule, such as `beta`.
    pub fn rule(self) -> &'a str {
        &self.0.rule
    }

    /// Where the redex is, as [`Step::position`](crate::strategy::Step::position) gives it.
    pub fn position(self) -> &'a [u8] {
        &self.0.position
    }
}

impl fmt::Debug for Graph {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let (nodes, edges) = (Vec::from_iter(self.nodes()), Vec::from_iter(self.edges()));
        f.debug_struct("Graph").field("nodes", &nodes).field("edges", &edges).finish()
    }
}

impl fmt::Debug for Node<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Debug::fmt(&self.value(), f)
    }
}

impl fmt::Debug for Edge<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{} → {} ({})", self.0.from, self.0.to, self.rule())
    }
}
