//! What a command would write, for the page to show or to save.

use super::request::{CommandName, Output};
use super::response::Response;
use super::steps;
use super::{Answer, Job, LARGEST_OUTPUT, MEMORY, TIME, wording};
use crate::commands::check::Check;
use crate::commands::{CommandContext, Exit, Note, Settings, Subjects, View};
use crate::commands::{compare, compile, convert, derive, draw, engines, equal, eval, graph, inspect, trace};
use crate::engine::Engine;
use crate::limits::{Bytes, Limits};
use crate::syntax::{Reader, Source};
use std::io;
use std::num::NonZeroUsize;

const MOST_NODES: usize = 400;

pub(super) fn write(job: &Job, output: &Output) -> Answer {
    let mut settings = Settings { format: output.format, document: output.document, ..job.settings.clone() };
    if output.command == CommandName::Compare {
        (settings.timeout, settings.max_memory) = (Some(TIME / Engine::all().count() as u32), Some(MEMORY));
    }
    capture(&settings, &job.reader, job.limits, |cx| {
        cx.fragment = output.fragment;
        perform(job, output, cx).map(drop)
    })
}

fn perform(job: &Job, output: &Output, cx: &mut CommandContext) -> io::Result<Exit> {
    let term = Subjects::Terms(std::slice::from_ref(&job.statement));
    match output.command {
        CommandName::Eval => eval::Eval::default().perform(term, cx),
        CommandName::Trace if output.detours.is_empty() => trace::Trace::default().perform(term, cx),
        CommandName::Trace => {
            trace::Trace { route: steps::route(&output.detours), ..Default::default() }.perform(term, cx)
        }
        CommandName::Derive => derive::Derive::default().perform(term, cx),
        CommandName::Compile => compile::Compile::default().perform(term, cx),
        CommandName::Compare => compare::Compare::default().perform(term, cx),
        CommandName::Equal => equal::Equal::by(output.by).perform(Subjects::Terms(&job.all), cx),
        CommandName::Graph => {
            let max_nodes = output.max_nodes.and_then(|most| NonZeroUsize::new(most.min(MOST_NODES)));
            graph::Graph { paths: output.paths.clone(), max_nodes, full: false }.perform(term, cx)
        }
        CommandName::Draw => draw::Draw { picture: output.picture }.perform(term, cx),
        CommandName::Inspect => inspect::Inspect::default().perform(term, cx),
        CommandName::Convert => convert::Convert::default().perform(term, cx),
        CommandName::Engines => engines::Engines::default().perform(term, cx),
    }
}

/// An engine's rules, which need no term.
pub(super) fn rules(output: &Output, settings: &Settings, limits: &Limits) -> Answer {
    let settings = Settings { format: output.format, document: output.document, ..settings.clone() };
    capture(&settings, &Reader::new(settings.read_options()), limits, |cx| {
        cx.fragment = output.fragment;
        engines::Engines::default().perform(Subjects::Terms(&[]), cx).map(drop)
    })
}

/// The text of `check`, mistakes in the file included.
pub(super) fn report(source: &Source, settings: &Settings, limits: &Limits) -> Answer {
    let settings = Settings { max_memory: Some(MEMORY), ..settings.clone() };
    capture(&settings, &Reader::new(settings.read_options()), limits, |cx| {
        Check::default().run(source, cx)?.map_or_else(|error| writeln!(cx.out, "{error}"), |_| Ok(()))
    })
}

/// What `work` writes, and its notes.
fn capture(
    settings: &Settings,
    reader: &Reader,
    limits: &Limits,
    work: impl FnOnce(&mut CommandContext) -> io::Result<()>,
) -> Answer {
    let (mut out, mut notes) = (Capped(Vec::new()), Vec::new());
    let mut cx = CommandContext::plain(settings, reader, limits.clone(), wording, (&mut out, &mut notes));
    work(&mut cx).map_err(Response::refused)?;
    let notes = notes.into_iter().flat_map(Note::diagnostics).map(|note| note.sentence(wording)).collect();
    Ok(Response::Output { text: String::from_utf8_lossy(&out.0).into(), notes, beta: None })
}

pub(super) fn too_long() -> String {
    format!("the output is over {}; the command line writes any amount", Bytes(LARGEST_OUTPUT as u64))
}

struct Capped(Vec<u8>);

impl io::Write for Capped {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        if self.0.len() + bytes.len() > LARGEST_OUTPUT {
            return Err(io::Error::other(too_long()));
        }
        self.0.write(bytes)
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}
