//! `betamill eval`

#[cfg(feature = "cli")]
mod jobs;

use super::command::View;
use super::{CommandContext, Exit};
use crate::engine::{Evaluator, RunOptions};
use crate::render::Format;
use crate::render::summary::Summary;
use crate::syntax::Statement;
use std::io;

#[derive(Clone, Default)]
pub(crate) struct Eval {
    pub jobs: Option<u8>,
}

impl View for Eval {
    const FORMATS: &[Format] = &[Format::Text, Format::Json, Format::Latex, Format::Typst, Format::Markdown];

    fn run(&self, statements: &[Statement], cx: &mut CommandContext) -> io::Result<Exit> {
        if cx.settings.engine.as_ref().is_none_or(Evaluator::is_fast) {
            cx.note_if_steps_are_bounded()?;
        }
        let threads = match self.jobs {
            None => 1,
            Some(0) => std::thread::available_parallelism().map_or(1, usize::from),
            Some(jobs) => jobs.into(),
        };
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

fn evaluate(cx: &CommandContext, statement: &Statement, threads: usize) -> Summary {
    let (engine, budget) = (cx.settings.engine.clone().unwrap_or(Evaluator::FAST), cx.budget());
    let options = RunOptions { threads, ..cx.settings.run_options() };
    cx.summarize(engine.run(&statement.term, options, &budget), &budget)
}
