//! What a command would write, for the page to show or to save.

use super::request::{CommandName, Detour, Output};
use super::response::Response;
use super::steps::Walk;
use super::{Answer, Job, LARGEST_OUTPUT, text};
use crate::engine::Kind;
use crate::limits::{Budget, Bytes};
use crate::render::Format;
use crate::render::terms::Printer;
use crate::render::trace::TraceWriter;
use crate::workbench::graph::Graph;
use crate::workbench::{Command, Settings, trace};
use std::io;
use std::num::NonZeroUsize;

const MOST_NODES: usize = 400;

pub(super) fn write(job: &Job, output: &Output) -> Answer {
    let settings = Settings { format: output.format, ..job.settings.clone() };
    let command = match output.command {
        CommandName::Trace if !output.detours.is_empty() => return own_way(job, &settings, &output.detours),
        CommandName::Trace => Command::Trace(Default::default()),
        CommandName::Derive => Command::Derive(Default::default()),
        CommandName::Graph => Command::Graph(Graph {
            paths: output.paths.clone(),
            max_nodes: output.max_nodes.and_then(|most| NonZeroUsize::new(most.min(MOST_NODES))),
            full: false,
        }),
    };
    let (mut out, mut notes) = (Capped(Vec::new()), Vec::new());
    let statements = std::slice::from_ref(&job.statement);
    command.run(statements, &mut job.bench(&settings, &mut out, &mut notes)).map_err(Response::refused)?;
    let (whole, style) = (String::from_utf8_lossy(&out.0), settings.style());
    let inner = whole.strip_prefix(style.opening()).and_then(|rest| rest.strip_suffix(style.closing()));
    let text = inner.filter(|_| output.fragment).unwrap_or(&whole).into();
    Ok(Response::Output {
        text,
        notes: String::from_utf8_lossy(&notes).lines().map(text::for_page).collect(),
    })
}

/// The trace of a run in which the user chose some of the steps.
fn own_way(job: &Job, settings: &Settings, detours: &[Detour]) -> Answer {
    let formats = [Format::Text, Format::Latex, Format::Markdown, Format::Html];
    if !formats.contains(&settings.format) || !matches!(job.engine().0, Kind::Strategy(_)) {
        return Err(Response::refused("chosen steps need a strategy, and text, LaTeX, Markdown or HTML"));
    }
    let (budget, style) =
        (Budget::new(&job.limits.clone().max_steps(trace::DEFAULT_STEPS)), settings.style());
    let mut writer = TraceWriter::new(Printer { style, budget: &budget, full: false }, false);
    let (mut walk, mut text) = (Walk::new(job, detours), style.opening().to_string());
    let stop = loop {
        match walk.next(&budget) {
            Ok(Some(step)) if text.len() < LARGEST_OUTPUT => text += &writer.step(&step)?,
            Ok(Some(_)) => return Err(Response::refused(too_long())),
            Ok(None) => break None,
            Err(stop) => break Some(stop),
        }
    };
    text += &writer.end(walk.trace.term(), stop.is_none(), &[])?;
    Ok(Response::Output {
        text: text + style.closing(),
        notes: stop.iter().map(ToString::to_string).collect(),
    })
}

fn too_long() -> String {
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
