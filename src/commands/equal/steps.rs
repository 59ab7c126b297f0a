//! The proof of an equality, for `check` or for people: two reductions that meet.

use super::Relation;
use crate::commands::CommandContext;
use crate::commands::trace::DEFAULT_STEPS;
use crate::data::Answer;
use crate::engine::count;
use crate::hard;
use crate::limits::Budget;
use crate::proof::{Script, Written};
use crate::render::terms::Printer;
use crate::render::trace::TraceWriter;
use crate::render::{Format, proof, rules};
use crate::stop::Stop;
use crate::strategy::Step;
use crate::syntax::{Bound, Code, Diagnostic, Remedy};
use crate::term::Term;

/// The text of the proof that these terms are equal, or the reason why there is none.
pub(super) fn render(terms: [&Term; 2], by: Relation, cx: &CommandContext) -> Result<String, Diagnostic> {
    const LEAD: &str = "the terms are equal, but ";
    let (most, budget) = (cx.settings.max_steps.unwrap_or(DEFAULT_STEPS), cx.budget());
    let meeting = |terms: [&Term; 2]| hard::meeting(terms, by == Relation::BetaEta, most, &budget);
    let text = || -> Result<Option<String>, Stop> {
        if cx.settings.format != Format::Proof {
            return meeting(terms)?.map(|steps| for_people(terms, &steps, cx, &budget)).transpose();
        }
        let script = Script::new(&terms, &budget)?;
        let terms = [&script.first_term(terms[0], &budget)?, &script.first_term(terms[1], &budget)?];
        let Some(steps) = meeting(terms)? else { return Ok(None) };
        let (written, gap) = (Written::of_meeting(terms, &steps, &budget)?, !script.lets.is_empty());
        let gap = if gap { "\n" } else { "" };
        Ok(Some(format!("{}{gap}{}", proof::definitions(&script), proof::reduction("equality", &written))))
    };
    let too_many = || {
        let why = format!(
            "{LEAD}the steps are too many to write: no proof of at most {} was found",
            count(most, "step")
        );
        Diagnostic::error(Code::Limit, why).advise("", Remedy::Raise(Bound::Steps), " allows more")
    };
    let lead = format!("{LEAD}the steps cannot be written: ");
    text().map_err(|stop| crate::render::summary::diagnose(&lead, &stop))?.ok_or_else(too_many)
}

/// A trace of each term. In JSON, each starts with its step 0.
fn for_people(
    terms: [&Term; 2],
    steps: &[Vec<Step>; 2],
    cx: &CommandContext,
    budget: &Budget,
) -> Result<String, Stop> {
    let (style, mut text) = (cx.style(), String::new());
    let titles = ["The first term reduces:", "The second term reduces to the same:"];
    for ((term, steps), title) in terms.into_iter().zip(steps).zip(titles) {
        let mut writer = TraceWriter::new(Printer { style, budget, full: false }, false);
        if style.format != Format::Json {
            text += &rules::paragraph(title, style);
        }
        text += &writer.start(&Answer::Term(term.clone()))?;
        for step in steps {
            text += &writer.step(step)?;
            budget.afford(text.len() as u64)?;
        }
        text += &writer.end(&Answer::Term(steps.last().map_or(term, Step::after).clone()), false, &[])?;
        text += if style.format == Format::Text { "\n" } else { "" };
    }
    Ok(text)
}
