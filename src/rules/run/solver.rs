//! Finds what a relation or a function gives for an input. Goals wait on a stack of their own, so a
//! derivation may be of any depth.
//!
//! A premise is first asked for one solution, and keeps nothing of its search. Only if that solution will not
//! do, and there may be another, is it asked again for all of them.

use super::recognise::Verdicts;
use crate::limits::{Budget, Limit};
use crate::rules::compile::{INPUT, Instruction, Program};
use crate::rules::heap::{Heap, Value};
use crate::rules::tree::Procedure;
use crate::stop::{Repetition, Stop};
use rustc_hash::FxHashMap;

/// What a message calls the engine whose steps repeat.
pub(super) const ENGINE: &str = "the rules";
/// Goals are watched for repetition from this depth on.
const WATCHED_FROM: usize = 16;

pub(super) struct Solver {
    pub heap: Heap,
    pub verdicts: Verdicts,
    pub slots: Vec<Value>,
    /// Those that wait for a premise or a call. After a limit, the one that was at work is the last.
    pub goals: Vec<Goal>,
    pub choices: Vec<Choice>,
    /// The premises of the open goals, which later rules need not work out again.
    pub asked: Vec<Asked>,
    pub found: Vec<Solution>,
    pub operands: Vec<Value>,
    pub tally: Tally,
    /// Whether solutions come with their proofs.
    pub records: bool,
    /// If there are any, the collector runs, and keeps these. Otherwise every value stays valid.
    pub held: Vec<Value>,
    /// If calls are cached, what each routine of one argument gave for each cell. A collection empties it.
    pub results: Option<FxHashMap<(usize, Value), Value>>,
    /// How many rules a derivation may have.
    pub most_rules: Option<u64>,
    /// For each clause, whether it has ever concluded.
    pub has_fired: Vec<bool>,
    /// While a failure is being explained, how far each rule of the first goal got.
    pub misses: Option<Vec<Miss>>,
    /// The premise without a solution that was furthest into the derivation.
    pub culprit: Option<(usize, Solution)>,
    /// Stop, with the goals left open, once a relation fails that was asked after so many rules.
    pub halts_at: Option<u64>,
}

/// What a derivation has used up so far.
#[derive(Clone, Copy, Default, PartialEq)]
pub(crate) struct Tally {
    pub rules: u64,
    pub betas: u64,
    pub fresh: Fresh,
}

/// How many names and addresses have been made.
#[derive(Clone, Copy, Default, PartialEq)]
pub(crate) struct Fresh {
    pub names: u64,
    pub addresses: u64,
}

#[derive(Clone, Copy)]
pub(crate) struct Solution {
    pub output: Value,
    pub(super) proof: Value,
    pub tally: Tally,
}

pub(super) struct Goal {
    pub routine: usize,
    /// The one that is being tried, among the routine's.
    pub case: usize,
    /// The place of the next to try, among the program's candidates.
    pub candidate: usize,
    pub next_instruction: usize,
    pub wants_all: bool,
    pub is_committed: bool,
    /// How many of the goals under it are of relations.
    pub rules_below: u64,
    pub tally_at_entry: Tally,
    /// The proofs of its premises so far, the last first.
    pub premises: Value,
    /// The context that it split its input at.
    pub context: Value,
    /// Where its share of each of the solver's stacks starts.
    pub slots: usize,
    pub choices: usize,
    pub asked: usize,
    pub found: usize,
}

/// A place to go back to.
pub(super) struct Choice {
    pub instruction: usize,
    pub tally: Tally,
    pub premises: Value,
    pub way: Way,
}

pub(super) enum Way {
    /// The edges of a state that are still to be tried on a term.
    Split {
        term: Value,
        context: Value,
        state: usize,
        next_edge: usize,
    },
    Solution {
        asked: usize,
        next: usize,
    },
    Otherwise,
}

pub(super) struct Asked {
    pub routine: usize,
    pub input: Value,
    /// The case that asked.
    pub by: usize,
    pub tally: Tally,
    pub solutions: Vec<Solution>,
    pub is_complete: bool,
}

/// The last instruction of a rule that was reached, with the rule's slots as they were.
pub(super) struct Miss {
    pub instruction: usize,
    pub slots: Vec<Value>,
}

/// Where work on a goal goes on.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Resume {
    NextInstruction,
    /// Or else the next case.
    LastChoice,
    NextCase,
}

/// Why a goal stops being worked on.
pub(super) enum Pause {
    Needs {
        routine: usize,
        input: Value,
        wants_all: bool,
    },
    Finished,
    /// An `unfold` gave back the state that it took.
    Loops,
}

impl Solution {
    /// A value to start from, in a run that has made nothing fresh.
    pub fn given(output: Value) -> Solution {
        Solution { output, proof: Value::HOLE, tally: Tally::default() }
    }
}

impl Solver {
    pub fn new(program: &Program) -> Solver {
        let (verdicts, slots, goals, choices, asked, found, operands, tally, held) = Default::default();
        Solver {
            heap: Heap::new(program.symbols.clone(), program.names.clone()),
            has_fired: vec![false; program.metavariables.len()],
            records: false,
            results: None,
            most_rules: None,
            misses: None,
            culprit: None,
            halts_at: None,
            verdicts,
            slots,
            goals,
            choices,
            asked,
            found,
            operands,
            tally,
            held,
        }
    }

    /// The first solution, or all of them in order. Their counts of rules start from 0.
    pub fn solve(
        &mut self,
        program: &Program,
        routine: usize,
        from: Solution,
        wants_all: bool,
        budget: &Budget,
    ) -> Result<&[Solution], Stop> {
        self.goals.clear();
        self.choices.clear();
        self.asked.clear();
        self.found.clear();
        self.culprit = None;
        self.tally = Tally { fresh: from.tally.fresh, ..Tally::default() };
        let mut goal = self.goal(program, routine, from.output, wants_all);
        let mut worked = self
            .admit(program, &goal, budget)
            .and_then(|()| Ok(self.work(program, &mut goal, Resume::NextCase, budget)?));
        loop {
            worked = match worked {
                Ok(Pause::Needs { routine, input, wants_all }) => {
                    self.goals.push(goal);
                    goal = self.goal(program, routine, input, wants_all);
                    self.admit(program, &goal, budget)
                        .and_then(|()| Ok(self.work(program, &mut goal, Resume::NextCase, budget)?))
                }
                Ok(Pause::Loops) => Err(needs_itself()),
                Ok(Pause::Finished) if self.halts_at.is_some() && self.is_to_halt(program, &goal) => {
                    Err(Limit::Cancelled.into())
                }
                Ok(Pause::Finished) => {
                    let Some(caller) = self.goals.pop() else { return Ok(&self.found) };
                    let finished = std::mem::replace(&mut goal, caller);
                    let resume = self.deliver(program, finished, &mut goal);
                    self.work(program, &mut goal, resume, budget).map_err(Stop::from)
                }
                Err(stop) => {
                    self.goals.push(goal);
                    return Err(stop);
                }
            };
        }
    }

    #[cold]
    fn is_to_halt(&self, program: &Program, finished: &Goal) -> bool {
        let is_relation = matches!(program.routines[finished.routine].procedure, Procedure::Relation(_));
        is_relation
            && self.found.len() == finished.found
            && self.halts_at == Some(finished.tally_at_entry.rules)
    }

    /// The input of the last search, which the collector may have moved.
    #[inline]
    pub fn first_input(&self, as_given: Solution) -> Solution {
        Solution { output: self.slots[0], proof: Value::HOLE, ..as_given }
    }

    /// A goal on top of those that wait, before its first case.
    #[inline]
    fn goal(&mut self, program: &Program, routine: usize, input: Value, wants_all: bool) -> Goal {
        let (slots, rules_below) = self.goals.last().map_or((0, 0), |caller| {
            let own = &program.routines[caller.routine];
            (
                caller.slots + own.slots,
                caller.rules_below + u64::from(matches!(own.procedure, Procedure::Relation(_))),
            )
        });
        let own = &program.routines[routine];
        if self.slots.len() < slots + own.slots {
            self.slots.resize(slots + own.slots, Value::HOLE);
        }
        (self.slots[slots], self.slots[slots + INPUT]) = (input, input);
        Goal {
            routine,
            case: 0,
            candidate: self.candidates(program, routine, input),
            next_instruction: 0,
            wants_all: wants_all && !own.is_deterministic,
            is_committed: false,
            rules_below,
            tally_at_entry: self.tally,
            premises: Value::EMPTY_LIST,
            context: Value::HOLE,
            slots,
            choices: self.choices.len(),
            asked: self.asked.len(),
            found: self.found.len(),
        }
    }

    /// Where the list of the cases to try starts. To explain a failure, all are tried.
    #[inline]
    pub fn candidates(&self, program: &Program, routine: usize, input: Value) -> usize {
        let own = &program.routines[routine];
        if self.misses.is_some() { own.all_cases } else { own.dispatch.candidates(input, &self.heap) }
    }

    /// Holds a new goal against the limits. Every live value is on a stack now, so the collector may run.
    #[inline]
    fn admit(&mut self, program: &Program, goal: &Goal, budget: &Budget) -> Result<(), Stop> {
        let own = &program.routines[goal.routine];
        if self.heap.is_due() && !self.held.is_empty() {
            self.slots.truncate(goal.slots + own.slots);
            self.collect(budget)?;
        }
        if let (Some(most), Procedure::Relation(_)) = (self.most_rules, &own.procedure)
            && self.tally.rules + goal.rules_below >= most
        {
            return Err(Limit::Steps(most).into());
        }
        if self.goals.len() >= WATCHED_FROM {
            self.watch(goal)?;
        }
        Ok(self.heap.tick(budget)?)
    }

    /// A goal that comes up again while it is being worked on never ends. It is looked for a little way
    /// above each depth that is a power of two.
    fn watch(&mut self, goal: &Goal) -> Result<(), Stop> {
        let asked = self.asked.len() * (size_of::<Asked>() + size_of::<Solution>());
        self.heap.beside = size_of_val(&self.goals[..])
            + size_of_val(&self.slots[..])
            + size_of_val(&self.choices[..])
            + asked;
        let depth = 1 << self.goals.len().ilog2();
        let earlier = &self.goals[depth - 1];
        let repeats = self.goals.len() - depth <= 64 + depth / 64
            && (earlier.routine, earlier.wants_all) == (goal.routine, goal.wants_all)
            && self.heap.are_plainly_the_same(self.slots[earlier.slots], self.slots[goal.slots], 100);
        if repeats { Err(needs_itself()) } else { Ok(()) }
    }

    /// Hands a caller the solutions of the goal that it waited for.
    fn deliver(&mut self, program: &Program, finished: Goal, caller: &mut Goal) -> Resume {
        self.choices.truncate(finished.choices);
        self.asked.truncate(finished.asked);
        let mut solutions = self.found.drain(finished.found..);
        if let Instruction::Call { to, .. } = program.code[caller.next_instruction] {
            let Some(solution) = solutions.next() else { return Resume::LastChoice };
            self.slots[caller.slots + to] = solution.output;
            if let (Some(results), Procedure::Function(_, 1)) =
                (&mut self.results, &program.routines[finished.routine].procedure)
                && self.slots[finished.slots].is_cell()
            {
                results.insert((finished.routine, self.slots[finished.slots]), solution.output);
            }
            self.tally = Tally { fresh: solution.tally.fresh, ..finished.tally_at_entry };
            caller.next_instruction += 1;
            return Resume::NextInstruction;
        }
        let Some(&Choice { way: Way::Solution { asked, .. }, .. }) = self.choices.last() else {
            unreachable!("a premise leaves a choice")
        };
        let asked = &mut self.asked[asked];
        (asked.solutions, asked.tally) = (solutions.collect(), finished.tally_at_entry);
        asked.is_complete = finished.wants_all
            || program.routines[finished.routine].is_deterministic
            || asked.solutions.is_empty();
        if asked.solutions.is_empty()
            && self.culprit.is_none_or(|(_, other)| other.tally.rules < asked.tally.rules)
        {
            self.culprit =
                Some((asked.routine, Solution { tally: asked.tally, ..Solution::given(asked.input) }));
        }
        Resume::LastChoice
    }

    #[cold]
    fn collect(&mut self, budget: &Budget) -> Result<(), Limit> {
        self.verdicts = Verdicts::default();
        self.results.iter_mut().for_each(FxHashMap::clear);
        self.heap.collect(budget, |keep| {
            let missed = self.misses.iter_mut().flatten().flat_map(|miss| &mut miss.slots);
            self.slots.iter_mut().chain(&mut self.held).chain(missed).for_each(&mut *keep);
            self.goals
                .iter_mut()
                .flat_map(|goal| [&mut goal.premises, &mut goal.context])
                .for_each(&mut *keep);
            for choice in &mut self.choices {
                keep(&mut choice.premises);
                if let Way::Split { term, context, .. } = &mut choice.way {
                    [term, context].into_iter().for_each(&mut *keep);
                }
            }
            self.asked.iter_mut().for_each(|asked| keep(&mut asked.input));
            let remembered = self.asked.iter_mut().flat_map(|asked| &mut asked.solutions);
            let solutions =
                self.found.iter_mut().chain(remembered).chain(self.culprit.iter_mut().map(|(_, at)| at));
            solutions.flat_map(|solution| [&mut solution.output, &mut solution.proof]).for_each(keep);
        })
    }
}

fn needs_itself() -> Stop {
    Stop::Loops(Repetition { period: None, engine: ENGINE })
}
