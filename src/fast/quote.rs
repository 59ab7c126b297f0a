//! Read-back: from a value to its normal form, by evaluating under binders with neutral variables.
//!
//! The parts still to be read wait on the machine's stack, and their levels on a list beside it.

use super::block::Program;
use super::machine::{Head, Machine};
use crate::stop::Stop;
use crate::term::{Flat, Level, Term};

/// Nodes between two looks at the size of the result.
const BATCH: usize = 1 << 12;

/// Writes the top value in prefix order as it is found, so that finished parts die young.
pub(super) fn quote(machine: &mut Machine) -> Result<Flat, Stop> {
    let mut flat = empty_result(machine.program);
    quote_parts(machine, &mut flat, &mut vec![Level::ROOT], 0, usize::MAX)?;
    Ok(flat)
}

/// It knows names by the program's numbers.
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
    loop {
        flat.reserve(BATCH * Flat::MOST_BYTES_FOR_A_CELL)?;
        machine.outside = held + flat.memory() + size_of_val(&levels[..]);
        for _ in 0..BATCH {
            if !(1..=most).contains(&levels.len()) {
                return Ok(());
            }
            quote_head(machine, flat, levels, held)?;
        }
    }
}

/// Writes the top value's abstractions and the constructor under them, and leaves its parts to do.
#[inline(always)]
fn quote_head(
    machine: &mut Machine,
    flat: &mut Flat,
    levels: &mut Vec<Level>,
    held: usize,
) -> Result<(), Stop> {
    let mut level = levels.pop().expect("a part waits");
    let (mut arguments, mut head) = machine.unwind()?;
    while let Head::Function { arity, binders } = head {
        flat.reserve(BATCH * Flat::MOST_BYTES_FOR_A_CELL)?;
        let names = &machine.program.binders[binders as usize..][..arity as usize];
        names.iter().for_each(|name| flat.push_lam(*name));
        machine.outside = held + flat.memory() + size_of_val(&levels[..]);
        (arguments, head) = machine.unwind_under(arity, binders, level)?;
        level = deeper(level, arity)?;
    }
    for _ in 0..arguments {
        flat.push_app();
        levels.push(level);
    }
    match head {
        Head::Variable { level: bound_at, .. } => flat.push_var(bound_at.index_at(level)),
        Head::Free(name) => {
            flat.push_free(name);
            machine.discard();
        }
        _ => {
            machine.with_cell(level, |cell| flat.push(cell));
            levels.extend(head.parts().iter().rev().map(|binders| level.under(*binders)));
            machine.open(deeper(level, 0)?)?;
        }
    }
    Ok(())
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
