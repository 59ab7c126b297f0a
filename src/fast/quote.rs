//! Read-back: from a value to its normal form, by evaluating under binders with neutral variables.
//!
//! The parts still to be read wait on the machine's stack, and their levels on a list beside it.

use super::block::{MAX_ARITY, Program};
use super::machine::{Head, Machine, Scribe};
use crate::stop::Stop;
use crate::term::{Flat, Level, Term};

/// How many heads and runs of abstractions are written between two checks of the limits.
const BATCH: usize = 1 << 9;

/// Writes the top value in prefix order as it is found, so that finished parts die young.
pub(super) fn quote(machine: &mut Machine) -> Result<Flat, Stop> {
    let mut flat = empty_result(machine.program);
    quote_parts(machine, &mut flat, &mut vec![Level::ROOT], 0, usize::MAX)?;
    Ok(flat)
}

/// An empty result that numbers its names as the program does.
pub(super) fn empty_result(program: &Program) -> Flat {
    let mut flat = Flat::default();
    for name in &program.names {
        flat.number_of(name);
    }
    flat
}

/// Writes the top values, one for each level, until none is left or more than `most` wait. `held` is the
/// memory of what was written elsewhere.
pub(super) fn quote_parts(
    machine: &mut Machine,
    flat: &mut Flat,
    levels: &mut Vec<Level>,
    held: usize,
    most: usize,
) -> Result<(), Stop> {
    let mut writer = Writer { flat, levels, level: Level::ROOT, left_of_batch: 0, most };
    while (1..=most).contains(&writer.levels.len()) {
        if writer.left_of_batch == 0 {
            writer.flat.reserve(BATCH * MAX_ARITY * Flat::MOST_BYTES_FOR_A_CELL)?;
            machine.outside = held + writer.flat.memory() + size_of_val(&writer.levels[..]);
            writer.left_of_batch = BATCH;
            machine.budget.ticks(BATCH as u32)?;
        }
        writer.left_of_batch -= 1;
        writer.level = writer.levels.pop().expect("a part waits");
        let (head, level) = (machine.read_spine(&mut writer)?, writer.level);
        match head {
            None => {}
            Some(Head::Free(name)) => {
                writer.flat.push_free(name);
                machine.discard();
            }
            Some(head) => {
                machine.with_cell(level, |cell| writer.flat.push(cell));
                writer.levels.extend(head.parts().iter().rev().map(|binders| level.under(*binders)));
                machine.open(deeper(level, 0)?)?;
            }
        }
    }
    Ok(())
}

struct Writer<'a> {
    flat: &'a mut Flat,
    /// The levels of the parts that wait on the stack.
    levels: &'a mut Vec<Level>,
    /// The level of the part that is being written.
    level: Level,
    left_of_batch: usize,
    most: usize,
}

impl Scribe for Writer<'_> {
    #[inline(always)]
    fn abstractions(&mut self, names: &[u32]) -> Result<Level, Stop> {
        names.iter().for_each(|name| self.flat.push_lam(*name));
        let inside = deeper(self.level, names.len() as u32)?;
        Ok(std::mem::replace(&mut self.level, inside))
    }

    #[inline(always)]
    fn application(&mut self) {
        self.flat.push_app();
    }

    #[inline(always)]
    fn variable(&mut self, bound_at: Level) {
        self.flat.push_var(bound_at.index_at(self.level));
    }

    #[inline(always)]
    fn postpone(&mut self) {
        self.levels.push(self.level);
    }

    #[inline(always)]
    fn wants_more(&mut self) -> bool {
        self.left_of_batch = self.left_of_batch.saturating_sub(1);
        self.left_of_batch > 0 && self.levels.len() < self.most
    }
}

/// The level under more binders. An endless run of abstractions would in the end overflow it.
#[inline(always)]
pub(super) fn deeper(level: Level, binders: u32) -> Result<Level, Stop> {
    const DEEPEST: Level = Level(1 << 30);
    if level < DEEPEST { Ok(level.under(binders)) } else { Err(crate::limits::Limit::OutOfMemory.into()) }
}

enum Task {
    /// Evaluate the top value and read it.
    Read(Level),
    /// The top value's parts are read.
    Build(Level),
}

/// Reads each value back once, so that the term shares what the evaluation shared.
pub(super) fn quote_shared(machine: &mut Machine) -> Result<Term, Stop> {
    let mut tasks = vec![Task::Read(Level::ROOT)];
    let mut built = Vec::new();
    while let Some(task) = tasks.pop() {
        machine.outside = size_of_val(&tasks[..]) + size_of_val(&built[..]);
        match task {
            Task::Read(level) => {
                let head = machine.force()?;
                if let Some(term) = machine.recall(level) {
                    machine.discard();
                    built.push(term);
                    continue;
                }
                tasks.push(Task::Build(level));
                machine.copy(machine.height() - 1)?;
                if let Head::Function { arity, binders } = head {
                    let halt = machine.go_under(arity, binders, level)?;
                    machine.head_after(halt)?;
                    tasks.push(Task::Read(deeper(level, arity)?));
                } else {
                    machine.open(level)?;
                    tasks.extend(head.parts().iter().rev().map(|binders| Task::Read(level.under(*binders))));
                }
            }
            Task::Build(level) => {
                let term = match machine.head() {
                    Head::Function { arity, binders } => {
                        let body = built.pop().expect("the body was read");
                        (binders..binders + arity)
                            .rev()
                            .fold(body, |body, at| Term::lam(machine.binder_name(at), body))
                    }
                    _ => machine.with_cell(level, |cell| cell.build(&mut built)),
                };
                machine.note(term.clone(), level);
                machine.discard();
                built.push(term);
            }
        }
    }
    Ok(built.pop().expect("the root was read"))
}
