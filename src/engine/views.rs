//! The ways of looking at an engine's work: its states, its derivation, its graph and its code.

use super::{Counts, EngineKind, Evaluator, Outcome};
use crate::data::{Answer, State};
use crate::limits::{Budget, Limit};
use crate::rules::{Input, Running, Stepping};
use crate::stop::Stop;
use crate::strategy::derivation::Derivation;
use crate::strategy::graph::Graph;
use crate::strategy::{Stepper, Strategy};
use crate::syntax::diagnostic::in_plain_words;
use crate::term::{Built, Term};

impl Evaluator {
    /// Loads the input, to be run one transition at a time. `None` unless the engine has states.
    pub(crate) fn start(&self, input: &Input, budget: &Budget) -> Result<Option<Box<dyn Running>>, Stop> {
        Ok(match &self.0 {
            EngineKind::Rules(rules) => Some(Box::new(Stepping::traced(rules, input, budget)?)),
            EngineKind::Machine(machine) => Some(machine.start(self.term_of(input)?, budget)?),
            EngineKind::Fast(_) | EngineKind::Strategy(_) => None,
        })
    }

    /// Runs the input, and records the derivation. With `reads_back`, the judgements of a built-in machine end in
    /// terms and not in its values. The derivation of `fast` is its strategy's.
    pub(crate) fn derive(
        &self,
        input: impl Into<Input>,
        reads_back: bool,
        budget: &Budget,
    ) -> (Outcome, Derivation) {
        let (input, mut derivation) = (input.into(), Derivation::default());
        let of_rules = |result: Result<Answer, Stop>| {
            Outcome::new(result.map(|answer| answer.map(Built::Tree)), Some(Counts::of(budget)), budget)
        };
        let outcome = match (&self.0, self.term_of(&input)) {
            (EngineKind::Rules(rules), _) => of_rules(
                Stepping::traced(rules, &input, budget)
                    .and_then(|run| run.derive(false, &mut derivation, budget)),
            ),
            (_, Err(stop)) => Outcome::new(Err(stop), None, budget),
            (EngineKind::Machine(machine), Ok(term)) => {
                of_rules(machine.derive(term, reads_back, &mut derivation, budget))
            }
            (_, Ok(term)) => {
                let mut stepper = Stepper::new(self.as_strategy().unwrap_or(Strategy::NORMAL), term);
                let result = stepper.derive(&mut derivation, budget);
                Outcome::of_strategy(result, || stepper.growth(budget), budget)
            }
        };
        (self.explain(&input, outcome, budget), derivation)
    }

    /// The graph of a rule file has every state that any rule leads to. Any other is that of β, with η if asked
    /// for, and has the engine's path and those of `others` marked.
    pub(crate) fn graph(
        engine: Option<&Evaluator>,
        term: &Term,
        (eta, others): (bool, &[Strategy]),
        most_nodes: usize,
        budget: &Budget,
    ) -> Result<Graph, Stop> {
        if let Some(why) = engine.and_then(Evaluator::why_no_graph) {
            return Err(Stop::Unsupported(why.sentence(in_plain_words)));
        } else if let Some(rules) = engine.and_then(Evaluator::rule_file) {
            return rules.graph(&term.into(), most_nodes, budget);
        }
        let mut paths = Vec::from_iter(engine.and_then(Evaluator::as_strategy));
        for strategy in others {
            paths.extend((!paths.contains(strategy)).then_some(*strategy));
        }
        Ok(Graph::explore(term, eta, &paths, most_nodes, budget)?)
    }

    /// The whole code of the term, as a state with one register. `None` unless the engine has code.
    pub(crate) fn compile(&self, term: &Term, budget: &Budget) -> Option<Result<State, Limit>> {
        if let EngineKind::Machine(machine) = self.0 { machine.compile(term, budget) } else { None }
    }
}
