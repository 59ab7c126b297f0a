//! Evaluates statements on several threads, with the results in order and the memory limit held overall.
//!
//! Each thread gets an equal share of the memory, and one more share holds results that await their turn.
//! A term that outgrows its share is run again alone, so the results are those of a run without threads.

use crate::commands::{CommandContext, Exit, Settings};
use crate::limits::{Cancel, Limit, Limits};
use crate::render::summary::Summary;
use crate::stop::Stop;
use crate::syntax::Statement;
use std::collections::BTreeMap;
use std::io;
use std::sync::{Mutex, mpsc};
use std::time::Duration;

/// How often the waiting thread looks whether the user has cancelled.
const PATIENCE: Duration = Duration::from_millis(20);

type Job = fn(&CommandContext, &Statement) -> Summary;

pub(super) fn in_parallel(
    statements: &[Statement],
    threads: usize,
    job: Job,
    cx: &mut CommandContext,
) -> io::Result<Exit> {
    let limits = cx.settings.limits(cx.base_limits.clone());
    let share = limits.memory.map(|most| most / (threads as u64 + 1));
    let settings = Settings { max_memory: share, ..cx.settings.clone() };
    let cancel = Cancel::new();
    let limits = Limits { progress: None, ..limits }.cancel_with(cancel.clone());
    let CommandContext { reader, colour, width, fragment, wording, .. } = *cx;
    let ((requests, queue), (outbox, results)) = (mpsc::channel::<usize>(), mpsc::channel());
    let queue = Mutex::new(queue);
    let work = || {
        let (out, notes) = (&mut io::sink(), &mut Vec::new());
        let plain = CommandContext::plain(&settings, reader, limits.clone(), wording, (out, notes));
        let cx = CommandContext { colour, width, fragment, ..plain };
        while let Some(index) = queue.lock().ok().and_then(|queue| queue.recv().ok()) {
            let _ = outbox.send((index, job(&cx, &statements[index])));
        }
    };
    std::thread::scope(|scope| {
        let spawned = (0..threads).map_while(|_| std::thread::Builder::new().spawn_scoped(scope, work).ok());
        let (threads, waiting_bytes) = (spawned.count(), share.unwrap_or(u64::MAX));
        let mut pool = Pool {
            requests,
            results,
            threads,
            waiting_bytes,
            statements: statements.len(),
            started: 0,
            running: 0,
            finished: BTreeMap::new(),
            finished_bytes: 0,
        };
        let mut turns = 0..;
        let exit = cx.each(statements, |cx, statement| {
            let summary =
                pool.take(turns.next().unwrap_or_default(), cx).unwrap_or_else(|| job(cx, statement));
            cx.conclude(statement, summary)
        });
        cancel.trigger();
        exit
    })
}

struct Pool {
    requests: mpsc::Sender<usize>,
    results: mpsc::Receiver<(usize, Summary)>,
    threads: usize,
    /// How much finished text may wait for its turn.
    waiting_bytes: u64,
    statements: usize,
    started: usize,
    running: usize,
    finished: BTreeMap<usize, Summary>,
    finished_bytes: u64,
}

impl Pool {
    /// The summary of a statement, or `None`, with every thread idle, if the caller must run it alone.
    fn take(&mut self, index: usize, cx: &CommandContext) -> Option<Summary> {
        let is_short_of_memory = |summary: &Summary| {
            matches!(summary.result, Err(Stop::Limit(Limit::Memory(_) | Limit::OutOfMemory)))
        };
        while !cx.is_cancelled() {
            let must_drain = self.finished.get(&index).is_some_and(is_short_of_memory);
            while !must_drain && self.has_room(index) && self.requests.send(self.started).is_ok() {
                (self.started, self.running) = (self.started + 1, self.running + 1);
            }
            if self.running == 0 || (!must_drain && self.finished.contains_key(&index)) {
                let summary = self.finished.remove(&index)?;
                self.finished_bytes -= bytes(&summary);
                return Some(summary).filter(|_| !must_drain);
            }
            if let Ok((done, summary)) = self.results.recv_timeout(PATIENCE) {
                (self.running, self.finished_bytes) =
                    (self.running - 1, self.finished_bytes + bytes(&summary));
                self.finished.insert(done, summary);
            }
        }
        None
    }

    fn has_room(&self, wanted: usize) -> bool {
        let may_run_ahead = self.finished_bytes < self.waiting_bytes / 2 || self.started == wanted;
        self.running < self.threads && self.started < self.statements && may_run_ahead
    }
}

fn bytes(summary: &Summary) -> u64 {
    (size_of::<Summary>() + summary.result.as_ref().map_or(0, String::len)) as u64
}
