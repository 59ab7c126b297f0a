//! Runs a program.

mod build;
mod compare;
mod derive;
mod describe;
mod execute;
mod explain;
mod forms;
mod graph;
mod operate;
mod place;
mod recognise;
mod show;
mod solver;
mod spell;
mod stepping;

pub(crate) use build::{Forms, PartValues, Unbuilt};
pub(crate) use compare::{Mismatch, Renaming};
pub(crate) use show::assemble;
pub(crate) use solver::Solution;
pub(crate) use spell::Spelling;
pub(crate) use stepping::{Fired, Running, Stepping};

use super::RuleSet;
use super::heap::{Heap, Value};
use super::tree::{Head, Procedure};
use crate::data::Answer;
use crate::limits::{Budget, Limit};
use crate::stop::Stop;
use crate::term::Term;
use solver::Solver;
use std::sync::Arc;

/// A rule set, and a heap for its data. Values stay valid for as long as it lives, unless it is a [`Stepping`]'s.
pub(crate) struct Interpreter {
    rules: Arc<RuleSet>,
    solver: Solver,
}

/// One rule of a derivation.
pub(crate) struct Proof {
    /// Its place among the items' clauses.
    pub clause: usize,
    pub input: Value,
    /// `None` if a limit came before the rule was through.
    pub output: Option<Value>,
    /// For [`Interpreter::proof`] to open.
    pub premises: Vec<Value>,
    /// The parts that lead to the hole, if the rule's input is `E[p]`.
    pub way_to_hole: Vec<u8>,
}

impl Interpreter {
    pub fn new(rules: &Arc<RuleSet>) -> Interpreter {
        Interpreter { rules: rules.clone(), solver: Solver::new(&rules.program) }
    }

    /// Has solutions come with their proofs.
    pub fn recording(mut self) -> Interpreter {
        self.solver.records = true;
        self
    }

    pub fn heap(&mut self) -> &mut Heap {
        &mut self.solver.heap
    }

    /// The program as the rules see it.
    pub fn load(&mut self, term: &Term, budget: &Budget) -> Result<Value, Limit> {
        self.solver.heap.load(term, &self.rules.program.extensions, budget)
    }

    /// The first state.
    pub fn start(&mut self, term: &Term, budget: &Budget) -> Result<Solution, Stop> {
        let term = self.load(term, budget)?;
        self.start_with(term, budget)
    }

    /// What `start` makes of any data.
    pub fn start_with(&mut self, program: Value, budget: &Budget) -> Result<Solution, Stop> {
        let term = Solution::given(program);
        let Some(start) = self.rules.program.start else { return Ok(term) };
        self.through(start, &[start], term, budget, |_, reasons| {
            Stop::Unsupported(format!("the rules do not accept this term: {}", reasons.join("; ")))
        })
    }

    /// A state to go on from. New addresses come after those that it has.
    pub fn resume(&mut self, state: Value) -> Solution {
        let (heap, mut solution) = (&self.solver.heap, Solution::given(state));
        let (mut pending, mut seen) = (vec![state], rustc_hash::FxHashSet::default());
        while let Some(value) = pending.pop() {
            if *heap.head(value) == Head::Address {
                let number = heap.as_integer(heap.part(value, 0)).and_then(|number| number.to_i64());
                solution.tally.fresh.addresses =
                    solution.tally.fresh.addresses.max(number.map_or(0, i64::unsigned_abs));
            }
            pending.extend(heap.parts(value).filter(|part| seen.insert(*part)));
        }
        solution
    }

    /// The first solution of the main relation: the next state, or the output of a big step.
    #[inline]
    pub fn step(&mut self, state: Solution, budget: &Budget) -> Result<Option<Solution>, Stop> {
        Ok(self.solve(state, false, budget)?.first().copied())
    }

    /// Every solution of the main relation, in the order of the rules.
    pub fn all_steps(&mut self, state: Solution, budget: &Budget) -> Result<Vec<Solution>, Stop> {
        self.solve(state, true, budget).map(<[_]>::to_vec)
    }

    #[inline]
    fn solve(&mut self, state: Solution, wants_all: bool, budget: &Budget) -> Result<&[Solution], Stop> {
        let program = &self.rules.program;
        self.solver.solve(program, program.main, state, wants_all, budget)
    }

    /// The one big step, whose rules count as the run's steps.
    pub fn big_step(&mut self, input: Solution, budget: &Budget) -> Result<Solution, Stop> {
        self.solver.most_rules = budget.limits().steps;
        let solved = self.step(input, budget);
        let input = self.solver.first_input(input);
        let tally =
            solved.as_ref().ok().copied().flatten().map_or(self.solver.tally, |solution| solution.tally);
        let is_too_long = self.solver.most_rules.take().filter(|most| tally.rules > *most);
        budget.spend(is_too_long.unwrap_or(tally.rules), tally.betas);
        match (solved?, is_too_long) {
            (_, Some(most)) => Err(Limit::Steps(most).into()),
            (solution, None) => solution.ok_or_else(|| self.underivable(input, budget)),
        }
    }

    /// What `final` makes of the last state, or of a big step's output.
    pub fn finish(&mut self, last: Solution, budget: &Budget) -> Result<Value, Stop> {
        let program = &self.rules.program;
        let Some(finish) = program.finish else { return Ok(last.output) };
        let routines = if self.rules.is_big_step() { vec![finish] } else { vec![program.main, finish] };
        // Reading back a shared value would take exponential time. The cache can merge two fresh names, so
        // it is only for files that ask for the conventions of the built-in machines.
        self.solver.results = self.rules.core.is_some().then(Default::default);
        let answer = self.through(finish, &routines, last, budget, Stop::no_rule);
        self.solver.results = None;
        Ok(answer?.output)
    }

    pub fn answer(&mut self, value: Value, budget: &Budget) -> Result<Answer, Limit> {
        match self.solver.heap.as_term(value, budget)? {
            Some(term) => Ok(Answer::Term(term)),
            None => self.whole(value, budget).map(Answer::Data),
        }
    }

    /// Whether some part of the term fits an `except` of the rules.
    pub fn excepts(&mut self, term: &Term, budget: &Budget) -> Result<bool, Limit> {
        let Some(except) = self.rules.program.except else { return Ok(false) };
        let (mut pending, mut seen) = (vec![self.load(term, budget)?], rustc_hash::FxHashSet::default());
        while let Some(part) = pending.pop() {
            if self.call(Some(except), part, budget)?.is_some() {
                return Ok(true);
            }
            let heap = &self.solver.heap;
            pending.extend(heap.parts(part).chain(heap.body(part)).filter(|part| seen.insert(*part)));
        }
        Ok(false)
    }

    /// The value of a function that the rules may lack. Nothing is collected meanwhile, so values stay valid.
    fn call(
        &mut self,
        routine: Option<usize>,
        input: Value,
        budget: &Budget,
    ) -> Result<Option<Value>, Limit> {
        let Some(routine) = routine else { return Ok(None) };
        let held = std::mem::take(&mut self.solver.held);
        let solved = self.solver.solve(&self.rules.program, routine, Solution::given(input), false, budget);
        let output = solved.map(|solutions| solutions.first().map(|solution| solution.output));
        self.solver.held = held;
        output.or_else(|stop| if let Stop::Limit(limit) = stop { Err(limit) } else { Ok(None) })
    }

    /// The function's value, or else a report on why `routines` have nothing for the input.
    fn through(
        &mut self,
        function: usize,
        routines: &[usize],
        input: Solution,
        budget: &Budget,
        report: fn(String, Vec<String>) -> Stop,
    ) -> Result<Solution, Stop> {
        let solved = self.solver.solve(&self.rules.program, function, input, false, budget)?.first().copied();
        solved.ok_or_else(|| self.explained(self.solver.first_input(input), routines, budget, report))
    }

    /// The root of a solution's derivation, if the interpreter is recording.
    pub fn proof_of(&mut self, solution: Solution) -> Option<Proof> {
        solution.proof.is_cell().then(|| self.proof(solution.proof))
    }

    /// The clauses of a proof, in prefix order.
    pub fn clauses_of(&mut self, root: &Proof, budget: &Budget) -> Result<Vec<usize>, Limit> {
        let (mut clauses, mut pending) =
            (vec![root.clause], Vec::from_iter(root.premises.iter().rev().copied()));
        while let Some(premise) = pending.pop() {
            budget.tick()?;
            let proof = self.proof(premise);
            clauses.push(proof.clause);
            pending.extend(proof.premises.iter().rev());
        }
        Ok(clauses)
    }

    pub fn proof(&mut self, proof: Value) -> Proof {
        let [clause, input, output, premises, context] =
            [0, 1, 2, 3, 4].map(|at| self.solver.heap.part(proof, at));
        self.opened(clause.number(), input, Some(output), premises, context)
    }

    /// After a limit or a loop, the rules that were being worked on, from the root. Each is the last premise
    /// of the one before.
    pub fn unfinished(&mut self) -> Vec<Proof> {
        let (rules, goals) = (self.rules.clone(), std::mem::take(&mut self.solver.goals));
        let routines = goals.iter().map(|goal| (goal, &rules.program.routines[goal.routine]));
        routines
            .take_while(|(_, routine)| matches!(routine.procedure, Procedure::Relation(_)))
            .map(|(goal, routine)| {
                self.opened(
                    routine.cases[goal.case].clause,
                    self.solver.slots[goal.slots],
                    None,
                    goal.premises,
                    goal.context,
                )
            })
            .collect()
    }

    fn opened(
        &mut self,
        clause: usize,
        input: Value,
        output: Option<Value>,
        premises: Value,
        context: Value,
    ) -> Proof {
        let heap = &mut self.solver.heap;
        let layers = std::iter::successors(heap.layer(context), |(.., outer)| heap.layer(*outer));
        let mut way_to_hole: Vec<u8> = layers.map(|(_, at, _)| at as u8).collect();
        let mut premises: Vec<Value> = heap.items(premises).collect();
        way_to_hole.reverse();
        premises.reverse();
        Proof { clause, input, output, premises, way_to_hole }
    }
}
