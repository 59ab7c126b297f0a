//! Engines, and their results, traces, derivations and graphs as data.

use crate::failure::{DiagnosticData, Failure, diagnostics};
use crate::term::{Term, ValueData};
use crate::work::{self, Bounds};
use betamill::derivation::{Derivation, Judgement};
use betamill::graph::{Edge, Graph, Node};
use betamill::trace::{Frame, Trace};
use betamill::{Evaluator, Value};
use pyo3::prelude::*;

#[pyclass(frozen, eq, from_py_object, module = "betamill._native")]
#[derive(Clone, PartialEq)]
pub struct Engine(pub Evaluator);

#[pyfunction]
pub fn engine_names() -> Vec<&'static str> {
    betamill::Engine::all().map(betamill::Engine::name).collect()
}

#[pymethods]
impl Engine {
    #[staticmethod]
    fn load(py: Python<'_>, name_or_path: String) -> PyResult<Engine> {
        work::run(py, move |_| Ok(Engine(Evaluator::load(&name_or_path)?)))
    }

    #[staticmethod]
    fn from_rules(py: Python<'_>, name: String, rules: Vec<u8>) -> PyResult<Engine> {
        work::run(py, move |_| Ok(Engine(Evaluator::from_rules(&name, rules)?)))
    }

    fn name(&self) -> &str {
        self.0.name()
    }

    fn summary(&self) -> &str {
        self.0.summary()
    }

    fn warnings(&self) -> Vec<DiagnosticData> {
        diagnostics(self.0.warnings())
    }

    fn evaluate(&self, py: Python<'_>, term: Term, bounds: Bounds) -> PyResult<EvaluationData> {
        let engine = self.0.clone();
        work::within(py, bounds, move |limits| {
            let evaluation = engine.answer(&term.0, limits)?;
            let (steps, beta) = evaluation.counts.map(|counts| (counts.steps, counts.beta)).unzip();
            Ok(EvaluationData { result: (&evaluation.result).into(), steps, beta })
        })
    }

    fn trace(&self, py: Python<'_>, term: Term, bounds: Bounds) -> PyResult<TraceData> {
        let engine = self.0.clone();
        work::within(py, bounds, move |limits| {
            let trace = Trace::new(engine, &term.0, limits)?;
            Ok(TraceData {
                frames: trace.frames().iter().map(FrameData::from).collect(),
                result: trace.result().ok().map(ValueData::from),
                stop: trace.result().err().cloned().map(Failure::from),
                steps: trace.counts().steps,
                beta: trace.counts().beta,
            })
        })
    }

    fn derive(&self, py: Python<'_>, term: Term, bounds: Bounds) -> PyResult<DerivationData> {
        let engine = self.0.clone();
        work::within(py, bounds, move |limits| {
            let derivation = Derivation::new(engine, &term.0, limits)?;
            Ok(DerivationData {
                judgements: derivation.judgements().map(JudgementData::from).collect(),
                abbreviations: texts(&Vec::from_iter(derivation.abbreviations())),
            })
        })
    }
}

#[pyfunction]
pub fn graph(
    py: Python<'_>,
    term: Term,
    engine: Option<Engine>,
    max_nodes: usize,
    bounds: Bounds,
) -> PyResult<GraphData> {
    work::within(py, bounds, move |limits| {
        let graph = match engine {
            Some(engine) => Graph::of(engine.0, &term.0, max_nodes, limits)?,
            None => Graph::new(&term.0, max_nodes, limits)?,
        };
        let (nodes, edges) = (graph.nodes().map(NodeData::from), graph.edges().map(EdgeData::from));
        Ok(GraphData { nodes: nodes.collect(), edges: edges.collect(), is_complete: graph.is_complete() })
    })
}

fn texts(named: &[(String, Value)]) -> Vec<(String, String)> {
    named.iter().map(|(name, value)| (name.clone(), value.to_string())).collect()
}

#[derive(IntoPyObject)]
struct EvaluationData {
    result: ValueData,
    steps: Option<u64>,
    beta: Option<u64>,
}

#[derive(IntoPyObject)]
struct TraceData {
    frames: Vec<FrameData>,
    result: Option<ValueData>,
    stop: Option<Failure>,
    steps: u64,
    beta: u64,
}

#[derive(IntoPyObject)]
struct FrameData {
    rule: Option<String>,
    position: Option<Vec<u8>>,
    value: ValueData,
    registers: Vec<(String, String)>,
    abbreviations: Vec<(String, String)>,
}

impl From<&Frame> for FrameData {
    fn from(frame: &Frame) -> Self {
        FrameData {
            rule: frame.rule.clone(),
            position: frame.position.clone(),
            value: (&frame.value).into(),
            registers: texts(&frame.registers),
            abbreviations: texts(&frame.abbreviations),
        }
    }
}

#[derive(IntoPyObject)]
struct DerivationData {
    judgements: Vec<JudgementData>,
    abbreviations: Vec<(String, String)>,
}

#[derive(IntoPyObject)]
struct JudgementData {
    rule: String,
    environment: Option<String>,
    subject: ValueData,
    relation: String,
    result: ValueData,
    depth: usize,
}

impl From<Judgement<'_>> for JudgementData {
    fn from(judgement: Judgement<'_>) -> Self {
        JudgementData {
            rule: judgement.rule().into(),
            environment: judgement.environment().map(|environment| environment.to_string()),
            subject: (&judgement.subject()).into(),
            relation: judgement.relation(),
            result: (&judgement.result()).into(),
            depth: judgement.depth(),
        }
    }
}

#[derive(IntoPyObject)]
pub struct GraphData {
    nodes: Vec<NodeData>,
    edges: Vec<EdgeData>,
    is_complete: bool,
}

#[derive(IntoPyObject)]
struct NodeData {
    value: ValueData,
    is_normal: bool,
    is_stuck: bool,
    is_complete: bool,
    is_on_loop: bool,
}

impl From<Node<'_>> for NodeData {
    fn from(node: Node<'_>) -> Self {
        NodeData {
            value: (&node.value()).into(),
            is_normal: node.is_normal(),
            is_stuck: node.is_stuck(),
            is_complete: node.is_complete(),
            is_on_loop: node.is_on_loop(),
        }
    }
}

#[derive(IntoPyObject)]
struct EdgeData {
    source: usize,
    target: usize,
    rule: String,
    position: Vec<u8>,
}

impl From<Edge<'_>> for EdgeData {
    fn from(edge: Edge<'_>) -> Self {
        EdgeData {
            source: edge.from(),
            target: edge.to(),
            rule: edge.rule().into(),
            position: edge.position().into(),
        }
    }
}
