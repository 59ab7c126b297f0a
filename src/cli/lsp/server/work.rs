//! The checks and requests that are under way, each on a thread of its own.

use super::Server;
use crate::cli::isolate::{Failure, isolated};
use crate::cli::lsp::analysis::Snapshot;
use crate::cli::lsp::diagnostics;
use crate::cli::lsp::files::Buffers;
use crate::limits::Cancel;
use crossbeam_channel::{Receiver, Sender, unbounded};
use lsp_server::{ErrorCode, RequestId, Response};
use lsp_types::notification::PublishDiagnostics;
use lsp_types::{Diagnostic, DiagnosticSeverity, PublishDiagnosticsParams};
use serde::Serialize;
use serde_json::{Value, json};
use std::collections::BTreeMap;

/// The most threads for requests, counting those that are cancelled and have not ended yet.
const MOST_RUNNING: usize = 32;

pub(super) struct Work {
    outbox: Sender<Event>,
    events: Receiver<Event>,
    /// The requests that are still to be answered.
    requests: BTreeMap<RequestId, Pending>,
    running: usize,
    /// The running checks, by URI. A document has one at a time, so the next starts when a cancelled one has ended.
    checks: BTreeMap<String, Cancel>,
    /// By URI, the files that its last check asked for.
    reads: BTreeMap<String, Vec<String>>,
}

pub(super) struct Pending {
    uri: String,
    staleness: Staleness,
    cancel: Cancel,
}

/// What an edit does to a request.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Staleness {
    Ends,
    /// The editor still wants the answer, as it wants completions while a word is typed on.
    Harmless,
}

/// What a thread tells the loop.
pub(super) enum Event {
    Answered(RequestId, Result<Value, Failure>),
    Found(String, Vec<Diagnostic>),
    /// A check has ended. It gives the files that it read.
    Checked(String, Result<Vec<String>, Failure>),
}

impl Work {
    pub fn new() -> Work {
        let ((outbox, events), (requests, checks, reads)) = (unbounded(), Default::default());
        Work { outbox, events, requests, running: 0, checks, reads }
    }

    pub fn events(&self) -> Receiver<Event> {
        self.events.clone()
    }

    pub fn cancel_all(&self) {
        self.requests
            .values()
            .map(|request| &request.cancel)
            .chain(self.checks.values())
            .for_each(Cancel::trigger);
    }

    /// Tells the loop how the work ended, even if that was in a panic.
    fn start<T: Send>(
        &self,
        work: impl FnOnce() -> T + Send + 'static,
        event: impl FnOnce(Result<T, Failure>) -> Event + Send + Clone + 'static,
    ) {
        let (outbox, at_the_end) = (self.outbox.clone(), event.clone());
        if let Err(error) =
            std::thread::Builder::new().spawn(move || outbox.send(at_the_end(isolated(work))).is_ok())
        {
            let _ = self.outbox.send(event(Err(error.into())));
        }
    }
}

impl Pending {
    pub fn ends_with_an_edit_of(&self, uri: &str) -> bool {
        self.uri == uri && self.staleness == Staleness::Ends
    }
}

impl Server {
    fn snapshot(&self, uri: &str) -> Option<Snapshot> {
        Some(Snapshot {
            document: self.documents.get(uri)?.clone(),
            buffers: Buffers::new(self.documents.values().cloned().collect()),
            config: self.config.clone(),
            cancel: Cancel::new(),
        })
    }

    pub(super) fn answer<T: Serialize>(
        &mut self,
        id: RequestId,
        uri: &str,
        staleness: Staleness,
        find: impl FnOnce(&Snapshot) -> T + Send + 'static,
    ) {
        let Some(snapshot) = self.snapshot(uri) else { return self.send(Response::new_ok(id, ())) };
        if self.work.running == MOST_RUNNING {
            return self.refuse(id, ErrorCode::ServerCancelled, "the server is busy; try again");
        }
        self.work.running += 1;
        self.work
            .requests
            .insert(id.clone(), Pending { uri: uri.into(), staleness, cancel: snapshot.cancel.clone() });
        self.work.start(move || json!(find(&snapshot)), |answer| Event::Answered(id, answer));
    }

    /// Answers the chosen requests with an error at once. Their threads end when they next check their budgets.
    pub(super) fn cancel_requests(
        &mut self,
        code: ErrorCode,
        is_meant: impl Fn(&RequestId, &Pending) -> bool,
    ) {
        let meant: Vec<_> = self.work.requests.extract_if(.., |id, request| is_meant(id, request)).collect();
        for (id, request) in meant {
            request.cancel.trigger();
            self.refuse(id, code, "the request was cancelled");
        }
    }

    /// Has the document checked as it now is, if it is open.
    pub(super) fn check(&mut self, uri: &str) {
        self.check_with(uri, |snapshot, publish| diagnostics::check(snapshot, publish));
    }

    pub(super) fn check_with(&mut self, uri: &str, check: fn(&Snapshot, &dyn Fn(Vec<Diagnostic>))) {
        self.work.reads.remove(uri);
        if let Some(stale) = self.work.checks.get(uri) {
            return stale.trigger();
        }
        let Some(snapshot) = self.snapshot(uri) else { return };
        let (uri, outbox) = (uri.to_string(), self.work.outbox.clone());
        self.work.checks.insert(uri.clone(), snapshot.cancel.clone());
        let work = move || {
            check(&snapshot, &|found| drop(outbox.send(Event::Found(snapshot.document.uri.clone(), found))));
            snapshot.buffers.links().into_iter().map(|link| link.file).collect()
        };
        self.work.start(work, |reads| Event::Checked(uri, reads));
    }

    /// Checks the documents that read this file, and those whose checks are still running and so may read it.
    pub(super) fn check_readers_of(&mut self, file: &str, but: Option<&str>) {
        let reads =
            |uri: &&String| self.work.reads.get(*uri).is_none_or(|all| all.iter().any(|one| one == file));
        let readers = self.documents.keys().filter(|uri| Some(uri.as_str()) != but).filter(reads);
        readers.cloned().collect::<Vec<_>>().iter().for_each(|uri| self.check(uri));
    }

    pub(super) fn take(&mut self, event: Event) {
        match event {
            Event::Answered(id, answer) => {
                self.work.running -= 1;
                match self.work.requests.remove(&id).map(|_| answer) {
                    Some(Ok(answer)) => self.send(Response::new_ok(id, answer)),
                    Some(Err(failure)) => self.refuse(id, ErrorCode::InternalError, &failure.to_string()),
                    None => {}
                }
            }
            Event::Found(uri, _) if self.is_stale(&uri) => {}
            Event::Found(uri, found) => self.publish(&uri, found),
            Event::Checked(uri, _) if self.is_stale(&uri) => {
                self.work.checks.remove(&uri);
                self.check(&uri);
            }
            Event::Checked(uri, outcome) => {
                self.work.checks.remove(&uri);
                match outcome {
                    Ok(reads) => drop(self.work.reads.insert(uri, reads)),
                    Err(failure) => {
                        let (start, error) = (lsp_types::Range::default(), DiagnosticSeverity::ERROR);
                        self.publish(&uri, vec![diagnostics::plain(start, error, &failure.to_string())]);
                    }
                }
            }
        }
    }

    fn is_stale(&self, uri: &str) -> bool {
        self.work.checks.get(uri).is_none_or(Cancel::is_triggered)
    }

    fn publish(&self, uri: &str, found: Vec<Diagnostic>) {
        if let Some(document) = self.documents.get(uri) {
            self.tell::<PublishDiagnostics>(PublishDiagnosticsParams::new(
                document.uri(),
                found,
                Some(document.version),
            ));
        }
    }
}
