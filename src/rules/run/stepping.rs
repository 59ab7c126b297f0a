//! A run that keeps only its current state, and so may go on for any number of steps.

use super::derive::Recorder;
use super::solver::ENGINE;
use super::{Interpreter, Solution};
use crate::data::{Abbreviations, Answer, Describer, State};
use crate::limits::{Budget, Limit};
use crate::rules::compile::INPUT;
use crate::rules::{Input, RuleSet, Value};
use crate::stop::{Repetition, Stop};
use crate::strategy::derivation::Derivation;
use crate::syntax::Notation;
use std::sync::Arc;

/// Where the solver holds an earlier state, which is replaced at doubling intervals (Brent's method).
const MARK: usize = 0;

/// A machine in the middle of a run.
pub(crate) trait Running {
    /// Takes one transition, unless the machine has halted. Once this has failed, nothing more may be asked.
    fn step(&mut self, budget: &Budget) -> Result<Option<Fired>, Stop>;

    /// An abbreviation keeps its meaning through all the states of a run.
    fn state(&mut self, notation: Notation, budget: &Budget) -> Result<State, Limit>;

    /// The state, if it is to be shown as a term. It comes as data if a `Term` cannot say all that is in it.
    fn term(&mut self, _budget: &Budget) -> Result<Option<Answer>, Limit> {
        Ok(None)
    }

    /// The answer of a machine that has halted.
    fn result(&mut self, budget: &Budget) -> Result<Answer, Stop>;
}

/// The rule of a transition.
#[derive(Clone, Debug)]
pub(crate) struct Fired {
    pub name: String,
    /// Its place among the machine's rules.
    pub row: Option<usize>,
    /// The rules of its premises, in prefix order.
    pub premises: Vec<String>,
    /// If the state was a term, the position of the part that was rewritten.
    pub position: Option<Vec<u8>>,
}

pub(crate) struct Stepping {
    interpreter: Interpreter,
    state: Solution,
    steps: u64,
    marked_at: u64,
    /// Known once a state has come round again.
    period: Option<u64>,
    watches_for_loops: bool,
    /// The cell that the last step used, if the rules tell.
    touched: Option<u64>,
    names: Abbreviations,
}

impl Stepping {
    /// A run that is wanted only for its result.
    pub fn untraced(rules: &Arc<RuleSet>, input: &Input, budget: &Budget) -> Result<Stepping, Stop> {
        Stepping::new(Interpreter::new(rules), input, Abbreviations::default(), budget)
    }

    /// A run that records the proof of each step.
    pub fn traced(rules: &Arc<RuleSet>, input: &Input, budget: &Budget) -> Result<Stepping, Stop> {
        Stepping::new(Interpreter::new(rules).recording(), input, input.abbreviations(), budget)
    }

    fn new(
        mut interpreter: Interpreter,
        input: &Input,
        names: Abbreviations,
        budget: &Budget,
    ) -> Result<Self, Stop> {
        // Holding something lets the collector run, which a compiler that appends lists needs.
        interpreter.solver.held = vec![Value::HOLE];
        let state = input.first_state(&mut interpreter, budget)?;
        interpreter.solver.held = vec![state.output];
        let (steps, marked_at, period, touched) = Default::default();
        Ok(Stepping { interpreter, state, steps, marked_at, period, watches_for_loops: true, touched, names })
    }

    /// For a built-in machine, whose loops are found and worded by its strategy.
    pub fn unwatched(self) -> Stepping {
        Stepping { watches_for_loops: false, ..self }
    }

    pub fn run(&mut self, budget: &Budget) -> Result<Answer, Stop> {
        if self.interpreter.rules.is_big_step() {
            self.state = self.interpreter.big_step(self.state, budget)?;
        } else {
            while self.advance(budget)? {}
        }
        self.result(budget)
    }

    /// Finishes a traced run, and records its one big step or each small one. If it `reads_back`, a judgement
    /// ends in what `final` makes of its output.
    pub fn derive(
        mut self,
        reads_back: bool,
        derivation: &mut Derivation,
        budget: &Budget,
    ) -> Result<Answer, Stop> {
        derivation.is_by_steps = !self.interpreter.rules.is_big_step();
        let mut recorder = Recorder::new(derivation, std::mem::take(&mut self.names), reads_back);
        if self.interpreter.rules.is_big_step() {
            // All of it is kept in any case, and a failure is searched again from the same input.
            self.interpreter.solver.held.clear();
            self.state = recorder.big_step(&mut self.interpreter, self.state, budget)?;
        } else {
            while self.advance(budget).inspect_err(|_| recorder.unfinished(&mut self.interpreter, budget))? {
                recorder.proved(&mut self.interpreter, self.state, budget)?;
            }
        }
        self.result(budget)
    }

    /// For each clause, whether the run has used it.
    pub fn has_fired(&self) -> &[bool] {
        &self.interpreter.solver.has_fired
    }

    #[inline]
    fn advance(&mut self, budget: &Budget) -> Result<bool, Stop> {
        if self.period.is_some() {
            return Err(Stop::Loops(Repetition { period: self.period, engine: ENGINE }));
        }
        let next = self.interpreter.step(self.state, budget);
        self.state = self.interpreter.solver.first_input(self.state);
        let Some(next) = next? else { return Ok(false) };
        budget.step()?;
        budget.spend(0, next.tally.betas);
        (self.state, self.steps) = (next, self.steps + 1);
        if self.watches_for_loops {
            self.watch();
        }
        Ok(true)
    }

    /// Only the states that soon follow the mark are compared with it, so that a long run pays next to nothing.
    #[inline]
    fn watch(&mut self) {
        let (solver, since) = (&mut self.interpreter.solver, self.steps - self.marked_at);
        if since <= 1024 + self.marked_at / 256
            && solver.heap.are_plainly_the_same(solver.held[MARK], self.state.output, 2000)
        {
            self.period = Some(since);
        }
        if self.steps.is_power_of_two() {
            (solver.held[MARK], self.marked_at) = (self.state.output, self.steps);
        }
    }
}

impl Running for Stepping {
    fn step(&mut self, budget: &Budget) -> Result<Option<Fired>, Stop> {
        if !self.advance(budget)? {
            return Ok(None);
        }
        let rules = self.interpreter.rules.clone();
        let root = self.interpreter.proof_of(self.state).expect("a run that is stepped records");
        let names = self.interpreter.clauses_of(&root, budget)?.into_iter().skip(1);
        let premises = names.map(|clause| rules.items.clauses[clause].name.to_string()).collect();
        let touched =
            self.interpreter.call(rules.program.touched, self.interpreter.solver.slots[INPUT], budget)?;
        self.touched = touched.and_then(|address| self.interpreter.address_number(address));
        let row = rules.items.clauses[..root.clause].iter().filter(|clause| clause.is_rule()).count();
        Ok(Some(Fired {
            name: rules.items.clauses[root.clause].name.to_string(),
            row: Some(row),
            premises,
            position: self.interpreter.position(&root),
        }))
    }

    fn state(&mut self, notation: Notation, budget: &Budget) -> Result<State, Limit> {
        let mut describer = Describer::new(&mut self.names, notation, budget);
        let registers = self.interpreter.registers(self.state.output, self.touched, &mut describer);
        describer.finish(registers)
    }

    fn term(&mut self, budget: &Budget) -> Result<Option<Answer>, Limit> {
        let state = self.state.output;
        match self.interpreter.faithful_term(state, budget)? {
            Some(term) => Ok(Some(Answer::Term(term))),
            None if self.interpreter.heap().symbol(state).is_term() => {
                Ok(Some(Answer::Data(self.interpreter.whole(state, budget)?)))
            }
            None => Ok(None),
        }
    }

    fn result(&mut self, budget: &Budget) -> Result<Answer, Stop> {
        let answer = self.interpreter.finish(self.state, budget);
        if self.interpreter.rules.program.finish.is_some() {
            self.state = self.interpreter.solver.first_input(self.state);
        }
        Ok(self.interpreter.answer(answer?, budget)?)
    }
}
