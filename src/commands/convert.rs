//! `betamill convert`

use super::command::View;
use super::{CommandContext, Exit};
use crate::data::Answer;
use crate::engine::Outcome;
use crate::render::summary::Summary;
use crate::render::{Format, report_formats};
use crate::syntax::Statement;
use crate::term::Built;
use std::io;

#[derive(Clone, Default)]
pub(crate) struct Convert {}

impl View for Convert {
    const FORMATS: &[Format] = report_formats!();

    fn run(&self, statements: &[Statement], cx: &mut CommandContext) -> io::Result<Exit> {
        cx.each(statements, |cx, statement| {
            let budget = cx.budget();
            let unevaluated =
                Outcome::new(Ok(Answer::Term(Built::Tree(statement.term.clone()))), None, &budget);
            let summary = Summary { readings: Vec::new(), ..cx.summarize(unevaluated, &budget) };
            cx.conclude_as(None, statement, summary)
        })
    }
}
