//! Writes two reductions that meet as one statement: down the first, and back up the second.

use super::{Claim, Likeness, StepKind, Written, text};
use crate::fast::Tier;
use crate::limits::Budget;
use crate::stop::Stop;
use crate::strategy::{Rule, Step};
use crate::syntax::with_printed_names;
use crate::term::Term;

/// An arrow as it points forwards, and backwards.
type Arrows = [&'static str; 2];

const RENAMING: Arrows = ["=a>", "=a>"];

impl Written {
    /// The terms are each a [`super::Script::first_term`], and their steps end in α-equal terms.
    pub fn of_meeting(terms: [&Term; 2], steps: &[Vec<Step>; 2], budget: &Budget) -> Result<Written, Stop> {
        let (down, up) = (lines(terms[0], &steps[0], budget)?, lines(terms[1], &steps[1], budget)?);
        let (down_end, up_end) = (&down[down.len() - 1].1, &up[up.len() - 1].1);
        let mut chain = Vec::from_iter(down[1..].iter().map(|(arrows, term)| (arrows[0], term)));
        if !down_end.is_identical(up_end) || down.len() + up.len() == 2 {
            chain.push((RENAMING[0], up_end));
        }
        chain.extend(up.windows(2).rev().map(|pair| (pair[1].0[1], &pair[0].1)));
        let mut bytes = 0;
        let line = |(arrow, term): (&str, &Term)| {
            let text = text(term, budget)?;
            bytes += text.len() as u64;
            budget.afford(bytes)?;
            Ok((arrow.to_string(), text))
        };
        let steps = chain.into_iter().map(line).collect::<Result<_, Stop>>()?;
        Ok(Written { first: text(terms[0], budget)?, steps, is_finished: false })
    }
}

/// Each term of a reduction, with the arrow that leads to it. That of the first means nothing.
fn lines(first: &Term, steps: &[Step], budget: &Budget) -> Result<Vec<(Arrows, Term)>, Stop> {
    let mut lines = vec![(RENAMING, first.clone())];
    for step in steps {
        if let Some(renaming) = &step.renaming {
            lines.push((RENAMING, with_printed_names(&renaming.renamed, budget)?));
        }
        let after = with_printed_names(&step.after, budget)?;
        let (kind, likeness) = (StepKind::Definitions, Likeness::Exact);
        let unfolding = Claim { kind, from: first, to: &after, likeness, tier: Tier::Auto };
        let arrows = match step.rule {
            Rule::Unfold if unfolding.holds(budget)? => ["=d>", "=d>"],
            // A binder had to give up its name, which `=d>` forbids.
            Rule::Unfold => ["=*>", "<*="],
            Rule::Eta => ["=e>", "<e="],
            _ => ["=b>", "<b="],
        };
        lines.push((arrows, after));
    }
    Ok(lines)
}
