//! One step at a time, with no arrow written: the exercise says which steps count.

use super::arrow::StepKind;
use super::claim::{Claim, Likeness};
use super::hint::{Tutor, is_readable};
use super::{Judgement, Options, names, undecided, wrong};
use crate::limits::Budget;
use crate::stop::Stop;
use crate::strategy::{Rule, Strategy, Trace};
use crate::syntax::{Code, Diagnostic};
use crate::term::Term;

/// Judges `written` as the line after `term`, by the strategy or else by any redex. Names of binders and
/// of definitions do not matter. A line that only renames or unfolds is accepted, with a message.
pub(crate) fn practice(
    term: &Term,
    strategy: Option<Strategy>,
    written: &Term,
    budget: &Budget,
) -> Judgement {
    judge(term, strategy, written, budget).unwrap_or_else(|stop| undecided(&stop))
}

fn judge(
    term: &Term,
    strategy: Option<Strategy>,
    written: &Term,
    budget: &Budget,
) -> Result<Judgement, Stop> {
    let options = Options { limits: budget.limits().clone(), ..Options::default() };
    let (from, to) = (&term.unfold_definitions(budget)?, &written.unfold_definitions(budget)?);
    let kind = strategy.map_or(StepKind::Beta, StepKind::Step);
    let claim = Claim { kind, from, to, likeness: Likeness::Alpha, tier: options.tier };
    let accept = |deed: &str| {
        let message = format!("{deed}; the redex is still to be contracted");
        Ok(Judgement { reason: Some(Diagnostic::note(Code::Remark, message)), ..Judgement::OK })
    };
    match folded_step(term, strategy, written, budget) {
        Some(Rule::Unfold) => return accept("this writes out a definition"),
        Some(_) => return Ok(Judgement::OK),
        None if claim.holds(budget)? => return Ok(Judgement::OK),
        None if term == written && names::needless_renaming(term, written, budget)?.is_some() => {
            return accept("this renames a bound variable");
        }
        None if term != written && from == to => return accept("this writes out a definition"),
        None => {}
    }
    let tutor = Tutor { definitions: &[], has_elsas_lambdas: false, has_arrows: false, options: &options };
    let folded = Claim { from: term, to: written, ..claim };
    Ok(wrong(folded, false, &tutor))
}

/// The rule of a step to `written` that leaves other names folded, as a recursive definition needs.
fn folded_step(term: &Term, strategy: Option<Strategy>, written: &Term, budget: &Budget) -> Option<Rule> {
    if !term.has_definitions() || !is_readable(term) {
        return None;
    }
    let gives_it = |(at, rule): &(Vec<u8>, Rule)| term.contract_at(at, *rule, budget).as_ref() == Ok(written);
    let is_allowed = |(_, rule): &(Vec<u8>, Rule)| strategy.is_none() || *rule == Rule::Unfold;
    let mut redexes = term.redexes(false).take_while(|_| budget.poll().is_ok());
    if let Some((_, rule)) = redexes.find(|redex| is_allowed(redex) && gives_it(redex)) {
        return Some(rule);
    }
    let mut trace = Trace::new(strategy.unwrap_or(Strategy::NORMAL), term, false);
    loop {
        match trace.next(budget).ok()?? {
            step if step.after == *written => return Some(step.rule),
            step if step.rule != Rule::Unfold => return None,
            _ => {}
        }
    }
}
