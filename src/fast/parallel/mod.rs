//! Reads one normal form back on several threads.
//!
//! Each thread has a heap of its own, so a run on one thread pays for no locks. The top of the result is cut into
//! parts, which the threads claim on a [`Board`]. To get at a part, a thread repeats the evaluation of the
//! constructors above it, and work that two parts share is done by both.

mod board;
mod operands;

use super::block::Program;
use super::compile::{Calls, compile};
use super::machine::Machine;
use super::{Tuning, Watch, quote};
use crate::limits::{Budget, Cancel, Limit, Limits};
use crate::stop::Stop;
use crate::term::{Flat, Level, Term};
use board::{Board, Job, PartId};
use operands::Formula;
use std::sync::atomic::{AtomicU64, Ordering};

/// `Limit::OutOfMemory` also stands for a host that refuses threads.
pub(super) fn normalize(term: &Term, tuning: Tuning, watch: Watch, budget: &Budget) -> Result<Flat, Stop> {
    let run = |term: &Term| {
        read_back(&compile(&[term], Calls::Strict, tuning.widest, budget)?, tuning, watch, budget)
    };
    match Formula::of(term) {
        Some(formula) => run(&formula.with_values(&run(&formula.operands)?.to_term(budget)?)),
        None => run(term),
    }
}

fn read_back(program: &Program, tuning: Tuning, watch: Watch, budget: &Budget) -> Result<Flat, Stop> {
    let (board, cancel) = (Board::new(), Cancel::new());
    let memory =
        budget.limits().memory.map(|most| most.saturating_sub(budget.memory()) / tuning.threads as u64);
    let limits = Limits { memory, ..Limits::none() }.cancel_with(cancel.clone());
    // The work that the threads have done since it was last added to the budget.
    let new_work = AtomicU64::new(0);
    let worker = || {
        let budget = Budget::new(&limits);
        let count_work = || {
            new_work.fetch_add(tuning.work_of_a_collection(), Ordering::Relaxed);
            None
        };
        if let Err(stop) = work(program, &board, tuning, &count_work, &budget) {
            board.fail(stop);
        }
        budget.peak_memory()
    };
    std::thread::scope(|scope| {
        let spawn = |_| std::thread::Builder::new().spawn_scoped(scope, worker).ok();
        let workers: Vec<_> = (0..tuning.threads).map_while(spawn).collect();
        // Should `watch` panic, the scope still waits for the workers.
        let ending = Ending { board: &board, cancel: &cancel };
        let outcome = loop {
            let has_lost_a_worker = workers.is_empty() || workers.iter().any(|worker| worker.is_finished());
            if let Some(outcome) = board.wait_a_moment() {
                break outcome;
            }
            let lost = || has_lost_a_worker.then(|| Limit::OutOfMemory.into());
            let polled = budget.work(new_work.swap(0, Ordering::Relaxed));
            if let Some(stop) = polled.err().map(Stop::from).or_else(watch).or_else(lost) {
                break Err(stop);
            }
        };
        drop(ending);
        let peaks = workers
            .into_iter()
            .map(|worker| worker.join().unwrap_or_else(|panic| std::panic::resume_unwind(panic)));
        budget.hold(peaks.sum::<u64>() as usize);
        budget.note_peak();
        budget.hold(0);
        outcome
    })?;
    let mut flat = quote::empty_result(program);
    board.into_pieces().try_for_each(|piece| flat.append(piece))?;
    budget.hold(flat.memory());
    Ok(flat)
}

/// Stops the workers when it is dropped.
struct Ending<'a> {
    board: &'a Board,
    cancel: &'a Cancel,
}

impl Drop for Ending<'_> {
    fn drop(&mut self) {
        self.board.fail(Limit::Cancelled.into());
        self.cancel.trigger();
    }
}

/// A part whose value lies on this thread's stack.
struct Held {
    part: PartId,
    position: usize,
    level: Level,
}

fn work(program: &Program, board: &Board, tuning: Tuning, watch: Watch, budget: &Budget) -> Result<(), Stop> {
    let mut machine = Machine::new(program, tuning, budget)?;
    machine.watch = Some(watch);
    let mut held = vec![Held { part: Board::ROOT, position: 0, level: Level::ROOT }];
    let mut bytes_written = 0;
    while let Some((index, job)) = board.next_job(&held.iter().map(|held| held.part).collect::<Vec<_>>()) {
        let Held { part, position, level } = held.remove(index);
        machine.take(position)?;
        let (mut piece, mut levels) = (Flat::default(), vec![level]);
        let children = match job {
            Job::Forget => {
                machine.discard();
                continue;
            }
            Job::Follow(children) => {
                quote::quote_parts(&mut machine, &mut piece, &mut levels, bytes_written, 1)?;
                children
            }
            Job::Read => {
                quote::quote_parts(&mut machine, &mut piece, &mut levels, bytes_written, 1)?;
                if !board.has_room_for(levels.len()) {
                    quote::quote_parts(&mut machine, &mut piece, &mut levels, bytes_written, usize::MAX)?;
                }
                bytes_written += piece.memory();
                board.publish(part, piece, levels.len())
            }
        };
        let places = (0..machine.height()).rev().zip(levels.into_iter().rev());
        held.splice(
            index..index,
            children.zip(places).map(|(part, (position, level))| Held { part, position, level }),
        );
    }
    Ok(())
}
