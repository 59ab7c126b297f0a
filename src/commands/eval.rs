//! `betamill eval`

#[cfg(feature = "cli")]
mod jobs;

use super::command::View;
use super::{CommandContext, Exit};
use crate::engine::{Evaluator, RunOptions};
use crate::render::summary::Summary;
use crate::render::{Format, report_formats};
use crate::syntax::Statement;
use std::io;

#[derive(Clone, Default)]
pub(crate) struct Eval {
    pub jobs: Option<u8>,
}

impl View for Eval {
    const FORMATS: &[Format] = report_formats!();

    fn run(&self, statements: &[Statement], cx: &mut CommandContext) -> io::Result<Exit> {
        if cx.settings.engine.as_ref().is_none_or(Evaluator::is_fast) {
            cx.note_if_steps_are_bounded()?;
        }
        let threads = threads(self.jobs);
        #[cfg(feature = "cli")]
        if threads > 1 && statements.len() > 1 && !cx.style().stands_alone() {
            let job = |cx: &CommandContext, statement: &Statement| evaluate(cx, statement, 1);
            return jobs::in_parallel(statements, threads.min(statements.len()), job, cx);
        }
        cx.each(statements, |cx, statement| {
            let settings = cx.settings;
            cx.head("Evaluation", settings.engine.as_ref(), statement)?;
            cx.conclude(statement, evaluate(cx, statement, threads))
        })
    }
}

/// The number of threads that `--jobs` asks for. Without a number it is parsed as 0, which means all cores.
pub(crate) fn threads(jobs: Option<u8>) -> usize {
    match jobs.unwrap_or(1) {
        0 => std::thread::available_parallelism().map_or(1, usize::from),
        jobs => jobs.into(),
    }
}

fn evaluate(cx: &CommandContext, statement: &Statement, threads: usize) -> Summary {
    let (engine, budget) = (cx.settings.engine.clone().unwrap_or(Evaluator::FAST), cx.budget());
    let options = RunOptions { threads, ..cx.settings.run_options() };
    cx.summarize(engine.run(&statement.term, options, &budget), &budget)
}
