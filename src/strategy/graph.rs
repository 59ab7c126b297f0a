//! The reduction graph: every state that a state leads to, with equal ones merged.

mod reduction;

use crate::data::{Answer, Label};
use crate::limits::{Limit, SizedCharge};
use crate::syntax::strongly_connected;
use indexmap::IndexSet;
use rustc_hash::{FxBuildHasher, FxHashSet};
use std::hash::Hash;

/// The steps from a term of more nodes than this are left out.
pub(crate) const LARGEST_EXPLORED: u64 = 2000;

/// The first node is the term itself.
pub(crate) struct Graph {
    pub nodes: Vec<Vertex>,
    /// One for each redex, ordered by `from`. So two nodes may be joined more than once.
    pub edges: Vec<Edge>,
    pub paths: Vec<Path>,
}

pub(crate) struct Vertex {
    pub state: Answer,
    pub kind: VertexKind,
    /// Some steps lead from here back to here.
    pub on_loop: bool,
}

#[derive(Clone, Copy, Debug, PartialEq, serde::Serialize)]
#[serde(rename_all = "kebab-case")]
pub(crate) enum VertexKind {
    Reducible,
    Normal,
    /// It has no step, and is no result either.
    Stuck,
    /// Some of its steps are left out.
    Cut,
}

pub(crate) struct Edge {
    pub from: usize,
    pub to: usize,
    pub rule: Label,
    /// Empty unless a part of a term was rewritten.
    pub position: Vec<u8>,
    _charge: SizedCharge,
}

pub(crate) struct Path {
    /// The name of the engine that takes it.
    pub strategy: String,
    /// From the first node on. If the path loops, its last node is an earlier one.
    pub nodes: Vec<usize>,
    pub end: End,
}

#[derive(Clone, Copy, Debug, PartialEq, serde::Serialize)]
#[serde(rename_all = "kebab-case")]
pub(crate) enum End {
    Done,
    Loops,
    Stuck,
    /// It goes on outside the graph.
    Cut,
}

/// A relation on states, and some engines that each choose one way through it.
pub(crate) trait Rewriting {
    type State: Clone + Eq + Hash;

    /// Hands each step from the state to `add`, and gives the kind of the state if it has none, or else
    /// [`VertexKind::Cut`] if some are left out.
    fn steps(
        &mut self,
        state: &Self::State,
        add: &mut dyn FnMut(Move<Self::State>),
    ) -> Result<VertexKind, Limit>;

    /// The names of the engines whose paths are shown.
    fn engines(&self) -> Vec<String>;

    /// Where the engine with this number goes from the state, or how its path ends there.
    fn choose(&mut self, engine: usize, state: &Self::State) -> Result<Result<Self::State, End>, Limit>;

    fn describe(&mut self, state: &Self::State) -> Result<Answer, Limit>;
}

pub(crate) struct Move<State> {
    pub rule: Label,
    pub position: Vec<u8>,
    pub to: State,
}

/// The states met so far.
struct Numbering<State> {
    states: IndexSet<State, FxBuildHasher>,
    most: usize,
}

impl Graph {
    /// Explores breadth first, until there are `most_nodes` nodes.
    pub fn of<R: Rewriting>(rewriting: &mut R, first: R::State, most_nodes: usize) -> Result<Graph, Limit> {
        let states = IndexSet::from_iter([first]);
        let (mut known, engines) = (Numbering { states, most: 0 }, rewriting.engines());
        // The paths come first, so that the bound falls on the rest. Each has an equal share of it.
        for engine in 0..engines.len() {
            known.most = most_nodes.min(known.states.len() + most_nodes / (engines.len() + 1));
            known.follow(rewriting, engine)?;
        }
        known.most = most_nodes;
        let mut graph = Graph { nodes: Vec::new(), edges: Vec::new(), paths: Vec::new() };
        while let Some(state) = known.states.get_index(graph.nodes.len()).cloned() {
            let kind = known.expand(rewriting, graph.nodes.len(), &mut graph.edges)?;
            graph.nodes.push(Vertex { state: rewriting.describe(&state)?, kind, on_loop: false });
        }
        known.most = 0;
        for (engine, strategy) in engines.into_iter().enumerate() {
            let (nodes, end) = known.follow(rewriting, engine)?;
            graph.paths.push(Path { strategy, nodes, end });
        }
        graph.mark_loops();
        Ok(graph)
    }

    /// What its nodes are.
    pub fn noun(&self) -> &'static str {
        if self.nodes.iter().all(|node| node.state.as_term().is_some()) { "term" } else { "state" }
    }

    pub fn is_cut(&self) -> bool {
        self.nodes.iter().any(|node| node.kind == VertexKind::Cut)
    }

    fn mark_loops(&mut self) {
        let mut successors = vec![Vec::new(); self.nodes.len()];
        for edge in &self.edges {
            successors[edge.from].push(edge.to);
        }
        for group in strongly_connected(&successors) {
            for &node in &group {
                self.nodes[node].on_loop = group.len() > 1 || successors[node].contains(&node);
            }
        }
    }
}

impl<State: Clone + Eq + Hash> Numbering<State> {
    /// `None` if the state is new and there is no room for it.
    fn number(&mut self, state: State) -> Option<usize> {
        let has_room = self.states.len() < self.most;
        if has_room { Some(self.states.insert_full(state).0) } else { self.states.get_index_of(&state) }
    }

    fn expand(
        &mut self,
        rewriting: &mut impl Rewriting<State = State>,
        from: usize,
        edges: &mut Vec<Edge>,
    ) -> Result<VertexKind, Limit> {
        let (state, earlier_edges, mut is_cut) = (self.states[from].clone(), edges.len(), false);
        let kind = rewriting.steps(&state, &mut |Move { rule, position, to }| match self.number(to) {
            Some(to) => {
                let _charge = SizedCharge::new(size_of::<Edge>() + position.len());
                edges.push(Edge { from, to, rule, position, _charge });
            }
            None => is_cut = true,
        })?;
        Ok(match kind {
            _ if is_cut || kind == VertexKind::Cut => VertexKind::Cut,
            _ if edges.len() > earlier_edges => VertexKind::Reducible,
            last => last,
        })
    }

    fn follow(
        &mut self,
        rewriting: &mut impl Rewriting<State = State>,
        engine: usize,
    ) -> Result<(Vec<usize>, End), Limit> {
        let (mut nodes, mut visited) = (vec![0], FxHashSet::from_iter([0]));
        let end = loop {
            let next = rewriting.choose(engine, &self.states[nodes[nodes.len() - 1]])?;
            let next = match next.and_then(|next| self.number(next).ok_or(End::Cut)) {
                Ok(next) => next,
                Err(end) => break end,
            };
            nodes.push(next);
            if !visited.insert(next) {
                break End::Loops;
            }
        };
        Ok((nodes, end))
    }
}
