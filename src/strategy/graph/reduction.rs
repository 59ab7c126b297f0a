//! The graph of a term under all contractions, with the paths of strategies.

use super::{End, Graph, LARGEST_EXPLORED, Move, Rewriting, VertexKind};
use crate::data::Answer;
use crate::limits::{Budget, Limit, Limits};
use crate::stop::Stop;
use crate::strategy::{Stepper, Strategy};
use crate::term::Term;

struct Reduction<'a> {
    eta: bool,
    strategies: &'a [Strategy],
    budget: &'a Budget,
}

impl Graph {
    /// Every term that this one reduces to, with definitions unfolded, until there are `most_nodes` nodes.
    pub fn explore(
        term: &Term,
        eta: bool,
        strategies: &[Strategy],
        most_nodes: usize,
        budget: &Budget,
    ) -> Result<Graph, Limit> {
        Graph::of(&mut Reduction { eta, strategies, budget }, term.unfold_definitions(budget)?, most_nodes)
    }
}

impl Rewriting for Reduction<'_> {
    type State = Term;

    fn steps(&mut self, term: &Term, add: &mut dyn FnMut(Move<Term>)) -> Result<VertexKind, Limit> {
        for (position, rule) in term.redexes(self.eta) {
            if term.size() > LARGEST_EXPLORED {
                return Ok(VertexKind::Cut);
            }
            self.budget.step()?;
            let to = term.contract_at(&position, rule, self.budget)?;
            add(Move { rule: rule.name().into(), position, to });
        }
        Ok(if term.has_stuck_part() { VertexKind::Stuck } else { VertexKind::Normal })
    }

    fn engines(&self) -> Vec<String> {
        self.strategies.iter().map(|strategy| strategy.name().into()).collect()
    }

    fn choose(&mut self, engine: usize, term: &Term) -> Result<Result<Term, End>, Limit> {
        self.budget.poll()?;
        let strategy = self.strategies[engine];
        if term.size() > LARGEST_EXPLORED {
            return Ok(Err(if term.is_in(strategy.reaches()) { End::Done } else { End::Cut }));
        }
        let mut stepper = Stepper::new(strategy, term);
        match stepper.seek(&Budget::new(&Limits::none())) {
            Ok(Some(rule)) => term.contract_at(&stepper.position(), rule, self.budget).map(Ok),
            Ok(None) => Ok(Err(End::Done)),
            Err(Stop::Limit(limit)) => Err(limit),
            Err(_) => Ok(Err(End::Stuck)),
        }
    }

    fn describe(&mut self, term: &Term) -> Result<Answer, Limit> {
        Ok(Answer::Term(term.clone()))
    }
}
