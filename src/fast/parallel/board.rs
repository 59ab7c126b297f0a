//! The state that the threads share: the top of the result as a tree of parts, and which parts are claimed.

use crate::stop::Stop;
use crate::term::Flat;
use std::ops::Range;
use std::sync::{Condvar, Mutex, MutexGuard, PoisonError};
use std::time::Duration;

/// Beyond this, a part is read whole by the thread that claimed it.
const MOST_PARTS: usize = 1024;

pub(super) type PartId = usize;

pub(super) struct Board {
    state: Mutex<State>,
    changed: Condvar,
}

struct State {
    parts: Vec<ResultPart>,
    unfinished: usize,
    failure: Option<Stop>,
}

struct ResultPart {
    parent: Option<PartId>,
    /// The number of unclaimed parts in its subtree, itself included.
    unclaimed: usize,
    /// Once it is read: its own nodes, and the parts that are its children.
    read: Option<(Flat, Range<PartId>)>,
}

/// What a thread is to do with a part that it holds.
pub(super) enum Job {
    /// Read the part, which this thread has now claimed.
    Read,
    /// Another thread has read the part, but some of these children are unclaimed.
    Follow(Range<PartId>),
    /// Drop the part, since another thread has read all of it.
    Forget,
}

impl Board {
    pub const ROOT: PartId = 0;

    pub fn new() -> Board {
        let parts = vec![ResultPart { parent: None, unclaimed: 1, read: None }];
        Board { state: Mutex::new(State { parts, unfinished: 1, failure: None }), changed: Condvar::new() }
    }

    /// Waits until one of these parts gives a job, and says which. `None` when the run is over.
    pub fn next_job(&self, held: &[PartId]) -> Option<(usize, Job)> {
        let mut state = self.lock();
        while state.outcome().is_none() {
            if let Some(job) = state.job_among(held) {
                return Some(job);
            }
            state = self.changed.wait(state).unwrap_or_else(PoisonError::into_inner);
        }
        None
    }

    pub fn has_room_for(&self, children: usize) -> bool {
        self.lock().parts.len() + children <= MOST_PARTS
    }

    /// Hands in the nodes of a claimed part, and gives the parts that follow them.
    pub fn publish(&self, part: PartId, piece: Flat, children: usize) -> Range<PartId> {
        let mut state = self.lock();
        let new = state.parts.len()..state.parts.len() + children;
        state.parts.extend(new.clone().map(|_| ResultPart { parent: Some(part), unclaimed: 1, read: None }));
        state.parts[part].read = Some((piece, new.clone()));
        state.count_unclaimed(part, children as isize);
        state.unfinished = state.unfinished + children - 1;
        self.changed.notify_all();
        new
    }

    /// Ends the run, unless it has ended.
    pub fn fail(&self, stop: Stop) {
        self.lock().failure.get_or_insert(stop);
        self.changed.notify_all();
    }

    /// Waits briefly, and returns how the run ended if it has.
    pub fn wait_a_moment(&self) -> Option<Result<(), Stop>> {
        const MOMENT: Duration = Duration::from_millis(10);
        let waited = self.changed.wait_timeout_while(self.lock(), MOMENT, |state| state.outcome().is_none());
        waited.unwrap_or_else(PoisonError::into_inner).0.outcome().map(|outcome| outcome.map_err(Stop::clone))
    }

    /// The result of a finished run, in prefix order.
    pub fn into_pieces(self) -> impl Iterator<Item = Flat> {
        let mut parts = self.state.into_inner().unwrap_or_else(PoisonError::into_inner).parts;
        let mut pending = vec![Board::ROOT];
        std::iter::from_fn(move || {
            let (piece, children) = parts[pending.pop()?].read.take().expect("every part was read");
            pending.extend(children.rev());
            Some(piece)
        })
    }

    fn lock(&self) -> MutexGuard<'_, State> {
        self.state.lock().unwrap_or_else(PoisonError::into_inner)
    }
}

impl State {
    fn outcome(&self) -> Option<Result<(), &Stop>> {
        if self.unfinished == 0 { Some(Ok(())) } else { self.failure.as_ref().map(Err) }
    }

    /// Picks the leftmost job of the best kind. `Forget` is best, since it frees memory, and `Follow` is worst, since
    /// it repeats another thread's work.
    fn job_among(&mut self, held: &[PartId]) -> Option<(usize, Job)> {
        let job_for = |(index, part): (usize, &PartId)| match &self.parts[*part] {
            ResultPart { read: Some((_, children)), .. } if children.is_empty() => {
                Some((0, index, Job::Forget))
            }
            ResultPart { unclaimed: 0, .. } => None,
            ResultPart { read: None, .. } => Some((1, index, Job::Read)),
            ResultPart { read: Some((_, children)), .. } => Some((2, index, Job::Follow(children.clone()))),
        };
        let (_, index, job) = held.iter().enumerate().filter_map(job_for).min_by_key(|(rank, ..)| *rank)?;
        if matches!(job, Job::Read) {
            self.count_unclaimed(held[index], -1);
        }
        Some((index, job))
    }

    fn count_unclaimed(&mut self, part: PartId, change: isize) {
        let mut next = Some(part);
        while let Some(ResultPart { parent, unclaimed, .. }) = next.map(|part| &mut self.parts[part]) {
            (*unclaimed, next) = (unclaimed.strict_add_signed(change), *parent);
        }
    }
}
