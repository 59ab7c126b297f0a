//! The graph of all that the rules can do, and not only of the first that applies.

use super::{Interpreter, Solution};
use crate::data::Answer;
use crate::limits::{Budget, Limit};
use crate::rules::heap::Value;
use crate::rules::{Input, RuleSet};
use crate::stop::Stop;
use crate::strategy::graph::{End, Graph, LARGEST_EXPLORED, Move, Rewriting, VertexKind};
use rustc_hash::{FxHashMap, FxHasher};
use std::hash::{Hash, Hasher};
use std::sync::Arc;

/// So many nodes of a state go into its hash.
const NODES_HASHED: usize = 300;

/// A state is its number. Nothing is collected, so values stay valid.
struct Exploration<'a> {
    interpreter: Interpreter,
    states: Vec<Solution>,
    by_hash: FxHashMap<u64, Vec<usize>>,
    budget: &'a Budget,
}

impl RuleSet {
    /// Every state that any rule leads to, until there are `most_nodes`.
    pub fn graph(self: &Arc<Self>, input: &Input, most_nodes: usize, budget: &Budget) -> Result<Graph, Stop> {
        let mut interpreter = Interpreter::new(self).recording();
        let first = input.first_state(&mut interpreter, budget)?;
        let mut exploration =
            Exploration { interpreter, states: Vec::new(), by_hash: FxHashMap::default(), budget };
        let first = exploration.number(first)?;
        Ok(Graph::of(&mut exploration, first, most_nodes)?)
    }
}

impl Exploration<'_> {
    /// States that are equal up to renaming have one number.
    fn number(&mut self, state: Solution) -> Result<usize, Limit> {
        let hash = self.hash(state.output);
        let alike = self.by_hash.entry(hash).or_default();
        for &number in alike.iter() {
            if self.interpreter.heap().equal(self.states[number].output, state.output, self.budget)? {
                return Ok(number);
            }
        }
        alike.push(self.states.len());
        self.states.push(state);
        Ok(self.states.len() - 1)
    }

    /// Of its first nodes, without their names.
    fn hash(&mut self, state: Value) -> u64 {
        let (heap, mut hasher, mut pending) = (self.interpreter.heap(), FxHasher::default(), vec![state]);
        for _ in 0..NODES_HASHED {
            let Some(value) = pending.pop().map(|value| heap.plain(value)) else { break };
            match heap.as_integer(value) {
                Some(integer) => integer.hash(&mut hasher),
                None => {
                    heap.symbol(value).hash(&mut hasher);
                    pending.extend(heap.parts(value).rev());
                }
            }
        }
        hasher.finish()
    }

    /// The steps from a state, or `None` if it is too large or the search for them never ends.
    fn successors(&mut self, state: Solution, wants_all: bool) -> Result<Option<Vec<Solution>>, Limit> {
        if self.interpreter.has_more_nodes(state.output, LARGEST_EXPLORED as usize) {
            return Ok(None);
        }
        let steps = match wants_all {
            true => self.interpreter.all_steps(state, self.budget),
            false => self.interpreter.step(state, self.budget).map(Vec::from_iter),
        };
        match steps {
            Ok(steps) => Ok(Some(steps)),
            Err(Stop::Limit(limit)) => Err(limit),
            Err(_) => Ok(None),
        }
    }

    fn is_final(&mut self, state: Solution) -> Result<bool, Limit> {
        match self.interpreter.finish(state, self.budget) {
            Err(Stop::Limit(limit)) => Err(limit),
            answer => Ok(answer.is_ok()),
        }
    }
}

impl Rewriting for Exploration<'_> {
    type State = usize;

    fn steps(&mut self, state: &usize, add: &mut dyn FnMut(Move<usize>)) -> Result<VertexKind, Limit> {
        let state = self.states[*state];
        let Some(steps) = self.successors(state, true)? else { return Ok(VertexKind::Cut) };
        for &step in &steps {
            self.budget.step()?;
            let proof = self.interpreter.proof(step.proof);
            let rule = self.interpreter.rules.items.clauses[proof.clause].name.to_string().into();
            let position = self.interpreter.position(&proof).unwrap_or_default();
            add(Move { rule, position, to: self.number(step)? });
        }
        Ok(if !steps.is_empty() || self.is_final(state)? { VertexKind::Normal } else { VertexKind::Stuck })
    }

    fn engines(&self) -> Vec<String> {
        vec![self.interpreter.rules.name().into()]
    }

    fn choose(&mut self, _: usize, state: &usize) -> Result<Result<usize, End>, Limit> {
        let state = self.states[*state];
        Ok(match self.successors(state, false)?.as_deref() {
            None => Err(End::Cut),
            Some([]) => Err(if self.is_final(state)? { End::Done } else { End::Stuck }),
            Some([first, ..]) => Ok(self.number(*first)?),
        })
    }

    fn describe(&mut self, state: &usize) -> Result<Answer, Limit> {
        let state = self.states[*state].output;
        Ok(match self.interpreter.faithful_term(state, self.budget)? {
            Some(term) => Answer::Term(term),
            None if self.interpreter.has_more_nodes(state, LARGEST_EXPLORED as usize) => {
                Answer::Data(self.interpreter.briefly(state))
            }
            None => Answer::Data(self.interpreter.whole(state, self.budget)?),
        })
    }
}
