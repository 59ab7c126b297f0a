//! Krivine's machine, by name.
//!
//! A state `⟨c, e, s⟩` is the code in hand, an environment with a closure for each of its de Bruijn indices, and
//! a stack of the arguments that no `Grab` has taken yet. A closure `Cls(c, e)` is an argument, unevaluated.

mod code;

use super::parts::List;
use super::parts::read_back::{Template, Values, read_back};
use super::run::{Context, Machine, Step, rules};
use crate::data::{Describer, Key, Register};
use crate::limits::{Budget, Limit};
use crate::term::{Index, Term};
use code::{Code, Instruction, Program};
use std::mem::take;

rules! { PUSH "Push", GRAB "Grab" is_beta, ACCESS "Access" }

pub(super) struct Krivine {
    program: Program,
    now: Closure,
    /// By how much the index of the `Access` in hand has been lowered.
    skipped: u32,
    stack: Vec<Closure>,
}

#[derive(Clone)]
struct Closure {
    code: Code,
    env: List<Closure>,
}

impl Machine for Krivine {
    fn load(term: &Term, cx: &mut Context) -> Result<Self, Limit> {
        let program = Program::compile(term, cx.budget)?;
        Ok(Krivine {
            now: Closure { code: program.start, env: List::EMPTY },
            program,
            skipped: 0,
            stack: Vec::new(),
        })
    }

    fn step(&mut self, cx: &mut Context) -> Step {
        let Krivine { program, now, skipped, stack } = self;
        // A chain of more names than there are definitions has come round.
        for _ in 0..=program.definitions.len() {
            return Ok(Some(match &program.instructions[now.code] {
                Instruction::Push { argument, then } => {
                    stack.push(Closure { code: *argument, env: now.env.clone() });
                    now.code = *then;
                    PUSH
                }
                Instruction::Grab { then, .. } => {
                    let Some(argument) = stack.pop() else { return Ok(None) };
                    *now = Closure { code: *then, env: take(&mut now.env).with(argument) };
                    GRAB
                }
                Instruction::Access(index) if index.outside(*skipped) == Index(1) => {
                    (*now, *skipped) = (now.env.at(1).clone(), 0);
                    ACCESS
                }
                Instruction::Access(_) => {
                    now.env.pop();
                    *skipped += 1;
                    ACCESS
                }
                Instruction::Const(_) => return Ok(None),
                Instruction::Defined(definition) => {
                    now.code = program.definitions[definition];
                    if definition.is_recursive() {
                        now.env = List::EMPTY;
                    }
                    continue;
                }
            }));
        }
        Err(cx.needs_itself())
    }

    fn tidy(&mut self, _: &Budget) -> Result<usize, Limit> {
        Ok(size_of_val(&self.stack[..]) + size_of_val(&self.program.instructions[..]))
    }

    /// What is left on the stack are the arguments of a free name.
    fn read_back(&self, budget: &Budget) -> Result<Term, Limit> {
        let mut reader =
            ReverseCompiler { machine: self, terms: self.program.reverse_compile(budget)?, budget };
        read_back(&mut reader, Readable::Applied(self.stack.len()), budget)
    }
}

/// The whole code of a term.
pub(super) fn listing(term: &Term, d: &mut Describer) -> Result<Register, Limit> {
    Ok(Register::new("Code", Program::compile(term, d.budget)?.listing(d)))
}

struct ReverseCompiler<'a> {
    machine: &'a Krivine,
    terms: Vec<Term>,
    budget: &'a Budget,
}

#[derive(Clone, Copy)]
enum Readable<'a> {
    Closure(&'a Closure),
    /// The code in hand, applied to this many closures from the top of the stack.
    Applied(usize),
}

impl<'a> Values for ReverseCompiler<'a> {
    type Value = Readable<'a>;

    fn key(&self, part: Readable) -> Option<Key> {
        let Readable::Closure(closure) = part else { return None };
        Some((closure.code, closure.env.address()))
    }

    fn open(&mut self, part: Readable<'a>, parts: &mut Vec<Readable<'a>>) -> Result<Template, Limit> {
        let Krivine { now, stack, .. } = self.machine;
        let Closure { code, env } = match part {
            Readable::Closure(closure) => closure,
            Readable::Applied(0) => now,
            Readable::Applied(count) => {
                parts.extend([Readable::Applied(count - 1), Readable::Closure(&stack[stack.len() - count])]);
                return Ok(Template::Application);
            }
        };
        Template::closure(&self.terms[*code], 0, env.iter().map(Readable::Closure), parts, self.budget)
    }
}
