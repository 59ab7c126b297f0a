//! A derivation in HTML, in which each judgement folds its premises away.

use super::claim;
use crate::render::terms::Printer;
use crate::render::{escape, html};
use crate::strategy::derivation::Judgement;
use crate::syntax::Unprintable;

/// Browsers nest elements only so far. Deeper judgements do not fold, and carry their depth as a number.
const DEEPEST_FOLDED: usize = 200;
/// A longer derivation starts with only its first levels open.
const LONGEST_OPEN: usize = 60;
const LEVELS_OPEN: usize = 3;

/// The judgement with this number. It opens a fold for its premises, or else closes the folds that end with it.
pub(super) fn piece(judgements: &[Judgement], at: usize, printer: Printer) -> Result<String, Unprintable> {
    let judgement = &judgements[at];
    let (depth, next) = (judgement.depth, judgements.get(at + 1).map_or(0, |next| next.depth));
    let kind = if judgement.arrow.is_marked { "rule marked" } else { "rule" };
    let level = if depth > DEEPEST_FOLDED { format!("({depth}) ") } else { String::new() };
    let claim = html::code(&claim(judgement, printer)?.text);
    let line = format!("<span class=\"{kind}\">{level}{}</span> {claim}", escape::xml(judgement.label()));
    Ok(if next > depth && depth < DEEPEST_FOLDED {
        let state = if judgements.len() <= LONGEST_OPEN || depth < LEVELS_OPEN { " open" } else { "" };
        format!("<details{state}><summary>{line}</summary>\n")
    } else {
        format!("<p>{line}</p>{}\n", "</details>".repeat(depth.min(DEEPEST_FOLDED).saturating_sub(next)))
    })
}
