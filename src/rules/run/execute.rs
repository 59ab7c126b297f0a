//! Runs the instructions of one goal, and backtracks within it.

use super::operate::Operations;
use super::recognise::Recogniser;
use super::solver::{Asked, Choice, Goal, Miss, Pause, Resume, Solution, Solver, Tally, Way};
use crate::data::subscript;
use crate::limits::{Budget, Limit};
use crate::rules::compile::{Edge, INPUT, Instruction, NO_MORE, Program};
use crate::rules::heap::{Symbol, Value};

/// How many of a goal's last premises are looked through for one that is asked again.
const PREMISES_REMEMBERED: usize = 16;

impl Solver {
    /// Works on the goal until it is finished or needs another.
    pub(super) fn work(
        &mut self,
        program: &Program,
        goal: &mut Goal,
        mut resume: Resume,
        budget: &Budget,
    ) -> Result<Pause, Limit> {
        loop {
            resume = match resume {
                Resume::NextCase => {
                    let case = program.candidates[goal.candidate];
                    if case == NO_MORE || goal.is_committed {
                        return Ok(Pause::Finished);
                    }
                    (goal.case, goal.candidate) = (case, goal.candidate + 1);
                    goal.next_instruction = program.routines[goal.routine].cases[case].entry;
                    (self.tally, goal.premises, goal.context) =
                        (goal.tally_at_entry, Value::EMPTY_LIST, Value::HOLE);
                    Resume::NextInstruction
                }
                Resume::NextInstruction => match self.run_until_failure(program, goal, budget)? {
                    Some(pause) => return Ok(pause),
                    None => Resume::LastChoice,
                },
                Resume::LastChoice => {
                    if self.misses.is_some() && self.goals.is_empty() {
                        self.note_miss(program, goal);
                    }
                    if self.choices.len() == goal.choices {
                        Resume::NextCase
                    } else {
                        match self.retry(program, goal, budget)? {
                            Retried::Resumed => Resume::NextInstruction,
                            Retried::Exhausted => Resume::LastChoice,
                            Retried::Paused(pause) => return Ok(pause),
                        }
                    }
                }
            };
        }
    }

    /// An instruction that leaves a choice counts as failing, so that its first way is taken as any other is.
    #[inline(always)]
    fn run_until_failure(
        &mut self,
        program: &Program,
        goal: &mut Goal,
        budget: &Budget,
    ) -> Result<Option<Pause>, Limit> {
        let base = goal.slots;
        loop {
            let (slots, heap) = (&mut self.slots[base..], &mut self.heap);
            let holds = match &program.code[goal.next_instruction] {
                &Instruction::Open { from, symbol, to } => {
                    heap.as_cell(slots[from], symbol).is_some_and(|cell| {
                        let parts = heap.first_parts(cell, symbol.arity());
                        slots[to..].iter_mut().zip(parts).for_each(|(slot, part)| *slot = part);
                        true
                    })
                }
                &Instruction::Is { from, value } => {
                    slots[from] == value || heap.unfolded(slots[from]) == value
                }
                &Instruction::HasSort { from, sort } => heap.has_sort(slots[from], sort),
                &Instruction::InGrammar { from, grammar } => {
                    let value = slots[from];
                    self.recogniser(program, budget).in_grammar(grammar, value)?
                }
                &Instruction::Constant { value, to } => set(&mut slots[to], Some(value)),
                Instruction::Build { symbol, parts, to } => {
                    slots[*to] = heap.make(*symbol, parts.iter().map(|part| slots[*part]));
                    true
                }
                Instruction::Compute { operation, operands, to } => {
                    self.operands.clear();
                    self.operands.extend(operands.iter().map(|operand| slots[*operand]));
                    let mut operations = Operations { heap, first_index: program.first_index, budget };
                    set(&mut slots[*to], operations.apply(operation, &self.operands)?)
                }
                &Instruction::Call { routine, input, to } => {
                    let input = slots[input];
                    match self.results.as_ref().and_then(|results| results.get(&(routine, input))) {
                        Some(known) => set(&mut slots[to], Some(*known)),
                        None => return Ok(Some(Pause::Needs { routine, input, wants_all: false })),
                    }
                }
                &Instruction::Restart { input } => {
                    let (before, after) = (slots[INPUT], slots[input]);
                    slots[INPUT] = after;
                    heap.tick(budget)?;
                    if heap.are_plainly_the_same(before, after, 100) {
                        return Ok(Some(Pause::Loops));
                    }
                    self.misses.iter_mut().filter(|_| self.goals.is_empty()).for_each(Vec::clear);
                    (goal.candidate, goal.is_committed) =
                        (self.candidates(program, goal.routine, after), false);
                    false
                }
                &Instruction::Conclude { output } => {
                    let output = slots[output];
                    self.conclude(program, goal, output);
                    return Ok((!goal.wants_all).then_some(Pause::Finished));
                }
                seldom => self.run_seldom(seldom, program, goal, budget)?,
            };
            if !holds {
                return Ok(None);
            }
            goal.next_instruction += 1;
        }
    }

    /// The instructions that a machine's usual step has no need of.
    #[inline(never)]
    fn run_seldom(
        &mut self,
        instruction: &Instruction,
        program: &Program,
        goal: &mut Goal,
        budget: &Budget,
    ) -> Result<bool, Limit> {
        let (slots, heap, fresh) = (&mut self.slots[goal.slots..], &mut self.heap, &mut self.tally.fresh);
        let way = match *instruction {
            Instruction::IsContext { from, state } => {
                let value = slots[from];
                return self.recogniser(program, budget).is_context(state, value);
            }
            Instruction::Peel { from, layers, to } => {
                let peeled = heap.inside_out(slots[from]).and_then(|context| heap.peel(context, layers));
                return Ok(peeled.map(|parts| (slots[to], slots[to + 1]) = parts).is_some());
            }
            Instruction::Relate { left, right, test, wanted } => {
                let mut operations = Operations { heap, first_index: program.first_index, budget };
                return Ok(operations.relate(test, slots[left], slots[right])? == Some(wanted));
            }
            Instruction::LargeInteger { ref value, to } => {
                return Ok(set(&mut slots[to], Some(heap.integer(value.clone()))));
            }
            Instruction::FreshName { ref stem, original, to } => {
                let original = original.map(|slot| slots[slot]).filter(|value| value.is_name());
                let original = original.map(|name| heap.names.spelling(name).clone());
                let spell = |number| match &original {
                    Some(name) => format!("{name}'{}", subscript(number)),
                    None => format!("{stem}{number}"),
                };
                return Ok(set(&mut slots[to], Some(heap.names.fresh(spell, &mut fresh.names))));
            }
            Instruction::FreshAddress { to } => {
                fresh.addresses += 1;
                let number = heap.integer((fresh.addresses as i64).into());
                return Ok(set(&mut slots[to], Some(heap.make(Symbol::ADDRESS, [number]))));
            }
            Instruction::Commit => {
                self.choices.truncate(goal.choices);
                goal.is_committed = true;
                return Ok(true);
            }
            Instruction::Refute => {
                while self.choices.pop().is_some_and(|choice| !matches!(choice.way, Way::Otherwise)) {}
                return Ok(false);
            }
            Instruction::Unless { .. } => Way::Otherwise,
            Instruction::Split { from, state, .. } => {
                Way::Split { term: heap.plain(slots[from]), context: Value::HOLE, state, next_edge: 0 }
            }
            Instruction::Premise { routine, input, .. } => {
                let input = slots[input];
                Way::Solution { asked: self.ask(goal, routine, input, budget)?, next: 0 }
            }
            _ => unreachable!("the usual instructions are run in line"),
        };
        let holds = matches!(way, Way::Otherwise);
        self.choices.push(Choice {
            instruction: goal.next_instruction,
            tally: self.tally,
            premises: goal.premises,
            way,
        });
        Ok(holds)
    }

    #[inline]
    pub(super) fn recogniser<'a>(&'a mut self, program: &'a Program, budget: &'a Budget) -> Recogniser<'a> {
        Recogniser { grammars: &program.grammars, heap: &mut self.heap, verdicts: &mut self.verdicts, budget }
    }

    #[inline]
    fn conclude(&mut self, program: &Program, goal: &Goal, output: Value) {
        let case = program.routines[goal.routine].cases[goal.case];
        let proof = match self.records {
            true => self.heap.make(
                Symbol::PROOF,
                [Value::count(case.clause), self.slots[goal.slots], output, goal.premises, goal.context],
            ),
            false => Value::HOLE,
        };
        self.has_fired[case.clause] = true;
        let Tally { rules, betas, fresh } = self.tally;
        self.found.push(Solution {
            output,
            proof,
            tally: Tally { rules: rules + 1, betas: betas + u64::from(case.is_beta), fresh },
        });
    }

    /// The number of this premise among those asked, which is an old one if an earlier rule asked the same.
    fn ask(&mut self, goal: &Goal, routine: usize, input: Value, budget: &Budget) -> Result<usize, Limit> {
        for (number, earlier) in
            self.asked.iter().enumerate().skip(goal.asked).rev().take(PREMISES_REMEMBERED)
        {
            let is_alike = earlier.by != goal.case
                && earlier.routine == routine
                && earlier.tally.fresh == self.tally.fresh;
            if is_alike && self.heap.equal(earlier.input, input, budget)? {
                return Ok(number);
            }
        }
        self.asked.push(Asked {
            routine,
            input,
            by: goal.case,
            tally: self.tally,
            solutions: Vec::new(),
            is_complete: false,
        });
        Ok(self.asked.len() - 1)
    }

    /// Takes the next way of the last choice.
    fn retry(&mut self, program: &Program, goal: &mut Goal, budget: &Budget) -> Result<Retried, Limit> {
        self.heap.tick(budget)?;
        let choice = self.choices.pop().expect("the goal has a choice");
        (self.tally, goal.premises, goal.next_instruction) =
            (choice.tally, choice.premises, choice.instruction);
        match (&choice.way, &program.code[choice.instruction]) {
            (_, &Instruction::Unless { otherwise }) => {
                goal.next_instruction = otherwise;
                return Ok(Retried::Resumed);
            }
            (&Way::Split { term, context, state, next_edge }, &Instruction::Split { from, to, .. }) => {
                let Some(edge) = program.grammars.states[state].get(next_edge) else {
                    return Ok(Retried::Exhausted);
                };
                self.choices.push(Choice {
                    way: Way::Split { term, context, state, next_edge: next_edge + 1 },
                    ..choice
                });
                if let &Edge::Into { ref layer, at, state } = edge {
                    let term = self.heap.plain(self.heap.unfolded(term));
                    if self.recogniser(program, budget).fits(layer, term)? {
                        let (context, term) = (self.heap.within(context, term, at), self.heap.part(term, at));
                        self.choices.push(Choice {
                            way: Way::Split { term, context, state, next_edge: 0 },
                            ..choice
                        });
                    }
                    return Ok(Retried::Exhausted);
                }
                (self.slots[goal.slots + to], self.slots[goal.slots + to + 1]) = (context, term);
                goal.context = if from == INPUT { context } else { goal.context };
            }
            (&Way::Solution { asked: number, next }, &Instruction::Premise { routine, to, .. }) => {
                let asked = &self.asked[number];
                let Some(solution) = asked.solutions.get(next) else {
                    if asked.is_complete {
                        return Ok(Retried::Exhausted);
                    }
                    self.choices.push(choice);
                    return Ok(Retried::Paused(Pause::Needs {
                        routine,
                        input: asked.input,
                        wants_all: goal.wants_all || next > 0,
                    }));
                };
                self.slots[goal.slots + to] = solution.output;
                self.tally = Tally {
                    rules: choice.tally.rules + solution.tally.rules - asked.tally.rules,
                    betas: choice.tally.betas + solution.tally.betas - asked.tally.betas,
                    fresh: solution.tally.fresh,
                };
                if self.records {
                    goal.premises = self.heap.push(solution.proof, goal.premises);
                }
                if !asked.is_complete || next + 1 < asked.solutions.len() {
                    self.choices
                        .push(Choice { way: Way::Solution { asked: number, next: next + 1 }, ..choice });
                }
            }
            _ => unreachable!("a choice belongs to the instruction that left it"),
        }
        goal.next_instruction += 1;
        Ok(Retried::Resumed)
    }

    #[cold]
    fn note_miss(&mut self, program: &Program, goal: &Goal) {
        let slots = self.slots[..program.routines[goal.routine].slots].to_vec();
        let (miss, misses) =
            (Miss { instruction: goal.next_instruction, slots }, self.misses.get_or_insert_default());
        match misses.get_mut(goal.case) {
            Some(earlier) if earlier.instruction >= miss.instruction => {}
            Some(earlier) => *earlier = miss,
            None => misses.push(miss),
        }
    }
}

enum Retried {
    /// The goal goes on with its next instruction.
    Resumed,
    /// That way led nowhere.
    Exhausted,
    Paused(Pause),
}

/// Says whether there was a value.
#[inline]
fn set(slot: &mut Value, value: Option<Value>) -> bool {
    value.map(|value| *slot = value).is_some()
}
