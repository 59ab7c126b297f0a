//! `betamill eval`

#[cfg(feature = "cli")]
mod jobs;
mod unending;

use super::command::View;
use super::{CommandContext, Exit, Subject, usage};
use crate::engine::{Evaluator, RunOptions};
use crate::render::summary::Summary;
use crate::render::{Format, report_formats};
use crate::rules::GivenState;
use crate::syntax::Statement;
use std::io;
use std::sync::Arc;

#[derive(Clone, Default)]
pub(crate) struct Eval {
    pub jobs: Option<u8>,
    /// Show the Böhm tree to this depth, in place of the result.
    pub depth: Option<u32>,
}

impl View for Eval {
    const FORMATS: &[Format] = report_formats!(Proof);

    fn run(&self, statements: &[Statement], cx: &mut CommandContext) -> io::Result<Exit> {
        if let Some(depth) = self.depth {
            return unending::trees(statements, depth, cx);
        }
        if cx.settings.format == Format::Proof {
            return unending::certificates(statements, cx);
        }
        if cx.settings.engine.as_ref().is_none_or(|engine| !engine.abilities().counts_steps) {
            cx.note_if_steps_are_bounded()?;
        }
        let threads = threads(self.jobs);
        #[cfg(feature = "cli")]
        if threads > 1 && statements.len() > 1 && !cx.style().stands_alone() {
            let job = |cx: &CommandContext, statement: &Statement| evaluate(cx, statement, 1);
            return jobs::in_parallel(statements, threads.min(statements.len()), job, cx);
        }
        cx.each(statements, |cx, statement| show(statement, threads, cx))
    }

    fn run_from(&self, state: &Arc<GivenState>, cx: &mut CommandContext) -> io::Result<Exit> {
        if self.depth.is_some() || cx.settings.format == Format::Proof {
            return cx.refuse(usage("a depth or a certificate needs a term, and not a state"));
        }
        show(state, 1, cx)
    }
}

/// The number of threads that `--jobs` asks for. Without a number it is parsed as 0, which means all cores.
pub(crate) fn threads(jobs: Option<u8>) -> usize {
    match jobs.unwrap_or(1) {
        0 => std::thread::available_parallelism().map_or(1, usize::from),
        jobs => jobs.into(),
    }
}

fn show(subject: &dyn Subject, threads: usize, cx: &mut CommandContext) -> io::Result<Exit> {
    let settings = cx.settings;
    cx.head("Evaluation", settings.engine.as_ref(), subject)?;
    cx.conclude(subject, evaluate(cx, subject, threads))
}

fn evaluate(cx: &CommandContext, subject: &dyn Subject, threads: usize) -> Summary {
    let (engine, budget) = (cx.settings.engine.clone().unwrap_or(Evaluator::FAST), cx.budget());
    let options = RunOptions { threads, ..cx.settings.run_options() };
    let mut summary = cx.summarize(engine.run(subject.input(), options, &budget), &budget);
    if engine == Evaluator::FAST {
        unending::offer_tree(&mut summary);
    }
    summary
}
