//! The solver's proofs as a derivation.

use super::{Interpreter, Proof, Solution};
use crate::data::{Abbreviations, Answer, Data, Describer, Shape};
use crate::limits::{Budget, Limit, Limits};
use crate::rules::heap::Value;
use crate::rules::tree::{Construct, Expression, Procedure};
use crate::stop::Stop;
use crate::strategy::derivation::{Arrow, Derivation};
use crate::syntax::Notation;
use rustc_hash::FxHashSet;

pub(super) struct Recorder<'a> {
    derivation: &'a mut Derivation,
    names: Abbreviations,
    listed: FxHashSet<String>,
    /// Whether a judgement ends in what `final` makes of its output.
    reads_back: bool,
}

enum Task {
    Open(Value),
    /// The clause, and its output.
    Close(usize, Value),
}

impl<'a> Recorder<'a> {
    pub fn new(derivation: &'a mut Derivation, names: Abbreviations, reads_back: bool) -> Self {
        Recorder { derivation, names, listed: FxHashSet::default(), reads_back }
    }

    /// Takes the one big step, and records as much of it as there is.
    pub fn big_step(
        &mut self,
        interpreter: &mut Interpreter,
        input: Solution,
        budget: &Budget,
    ) -> Result<Solution, Stop> {
        let solved = interpreter.big_step(input, budget);
        match &solved {
            Ok(solution) => self.proved(interpreter, *solution, budget)?,
            Err(Stop::NoRule(_)) => {
                interpreter.halt_where_stuck(input, budget);
                self.unfinished(interpreter, budget);
            }
            Err(_) => self.unfinished(interpreter, budget),
        }
        solved
    }

    pub fn proved(
        &mut self,
        interpreter: &mut Interpreter,
        solution: Solution,
        budget: &Budget,
    ) -> Result<(), Limit> {
        self.tree(interpreter, solution.proof, budget)
    }

    /// Records the goals that a run stopped in. That gets an allowance of its own, and may stop short too.
    pub fn unfinished(&mut self, interpreter: &mut Interpreter, spent: &Budget) {
        let memory = spent.limits().memory.map(|most| most.saturating_mul(3));
        let budget = &Budget::new(&Limits { memory, ..spent.limits().clone() });
        let _ = interpreter.unfinished().iter().try_for_each(|goal| {
            self.open(interpreter, goal, budget)?;
            goal.premises.iter().try_for_each(|premise| self.tree(interpreter, *premise, budget))
        });
    }

    fn tree(&mut self, interpreter: &mut Interpreter, root: Value, budget: &Budget) -> Result<(), Limit> {
        let (rules, mut tasks) = (interpreter.rules.clone(), vec![Task::Open(root)]);
        while let Some(task) = tasks.pop() {
            match task {
                Task::Open(proof) => {
                    let proof = interpreter.proof(proof);
                    self.open(interpreter, &proof, budget)?;
                    tasks.extend(proof.output.map(|output| Task::Close(proof.clause, output)));
                    tasks.extend(proof.premises.into_iter().rev().map(Task::Open));
                }
                Task::Close(clause, output) => {
                    let finish = rules.program.finish.filter(|_| self.reads_back);
                    let result = match interpreter.call(finish, output, budget)? {
                        Some(answer) => interpreter.answer(answer, budget)?,
                        None => self.describe(budget, |d| interpreter.output(output, d))?,
                    };
                    self.derivation.close(rules.items.clauses[clause].name.to_string(), result);
                }
            }
        }
        Ok(())
    }

    fn open(&mut self, interpreter: &mut Interpreter, proof: &Proof, budget: &Budget) -> Result<(), Limit> {
        let rules = interpreter.rules.clone();
        let clause = &rules.items.clauses[proof.clause];
        let Procedure::Relation(arrow) = &clause.defines else { return Ok(()) };
        let (environment, subject) =
            self.describe(budget, |d| interpreter.split(proof.input, &clause.input, d))?;
        let is_marked = proof.output.is_some() && proof.premises.is_empty() && arrow.sign == "→";
        let arrow = Arrow { is_marked, ..Arrow::new(arrow.sign, arrow.suffix.clone()) };
        self.derivation.open(environment, subject, arrow, budget)
    }

    fn describe<T>(
        &mut self,
        budget: &Budget,
        part: impl FnOnce(&mut Describer) -> Result<T, Limit>,
    ) -> Result<T, Limit> {
        let mut describer = Describer::new(&mut self.names, Notation::Named, budget);
        let described = part(&mut describer)?;
        let used = describer.finish(Vec::new())?.names.into_iter();
        self.derivation.abbreviations.extend(used.filter(|one| self.listed.insert(one.name.to_string())));
        Ok(described)
    }
}

impl Interpreter {
    /// An input as what stands before its rule's `⊢`, if that has one, and the rest.
    fn split(
        &mut self,
        input: Value,
        written: &Expression,
        d: &mut Describer,
    ) -> Result<(Option<Data>, Answer), Limit> {
        let parts: Vec<Value> = self.heap().parts(input).collect();
        let (before, after) = match written.construct {
            Construct::Tuple { before_turnstile: Some(before), .. } if parts.len() == written.parts.len() => {
                parts.split_at(before)
            }
            _ => return Ok((None, self.side(input, d)?)),
        };
        let mut row = |parts: &[Value]| match parts {
            [only] => self.abbreviated(*only, d),
            _ => Data::new(
                Shape::Chain(", ".into()),
                Vec::from_iter(parts.iter().map(|part| self.abbreviated(*part, d))),
            ),
        };
        let environment = Some(row(before));
        match after {
            [only] => Ok((environment, self.side(*only, d)?)),
            _ => Ok((environment, Answer::Data(row(after)))),
        }
    }

    /// Searches again for a big step that has none, and stops at the premise that got furthest and failed.
    fn halt_where_stuck(&mut self, input: Solution, budget: &Budget) {
        let _ = self.step(input, budget);
        self.solver.halts_at = Some(self.solver.culprit.map_or(0, |(_, at)| at.tally.rules));
        let _ = self.step(input, budget);
        self.solver.halts_at = None;
    }
}
