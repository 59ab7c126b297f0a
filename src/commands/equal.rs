//! `betamill equal`

mod steps;

use super::command::View;
use super::{CommandContext, Exit, usage};
use crate::choice::{Choice, choices};
use crate::engine::Evaluator;
use crate::fast::Tier;
use crate::hard;
use crate::limits::Budget;
use crate::render::summary::{Cost, Summary};
use crate::render::{Format, escape, report_formats, rules};
use crate::stop::Stop;
use crate::syntax::{Code, Diagnostic, Remedy, Statement};
use crate::term::{Difference, Lack, Term};
use serde::Serialize;
use std::io;

const SIDES: [&str; 2] = ["first", "second"];

#[derive(Clone, Default)]
pub(crate) struct Equal {
    pub by: Relation,
    /// Show the reductions by which equal terms meet. The formats for paper and for `check` always do.
    pub steps: bool,
}

impl Equal {
    pub fn by(by: Relation) -> Equal {
        Equal { by, steps: false }
    }
}

choices! {
    /// What may differ between two terms that count as equal.
    #[non_exhaustive]
    pub enum Relation {
        /// Only the names of binders
        Alpha = "alpha",
        /// Anything, if both reduce to α-equal terms
        #[default]
        Beta = "beta",
        /// Anything, if both reduce to α-equal terms by β and η
        BetaEta = "beta-eta",
    }
}

#[derive(Serialize)]
struct Equality {
    equal: bool,
    #[serde(skip_serializing_if = "Option::is_none")]
    difference: Option<FirstDifference>,
}

#[derive(Serialize)]
struct FirstDifference {
    depth: u64,
    context: String,
    /// The context reaches up to the root.
    #[serde(skip)]
    is_whole: bool,
    left: String,
    right: String,
    /// One side never reaches a form that the other has.
    #[serde(skip_serializing_if = "Option::is_none")]
    reason: Option<String>,
}

impl View for Equal {
    const FORMATS: &[Format] = report_formats!(Proof);

    fn run(&self, statements: &[Statement], cx: &mut CommandContext) -> io::Result<Exit> {
        let [left, right] = statements else {
            let why = usage(format!("`equal` takes two terms, but was given {}", statements.len()));
            return cx.refuse(why.advise("", Remedy::command("help equal"), " shows how to give them"));
        };
        if cx.settings.engine.as_ref().is_some_and(|engine| *engine != Evaluator::FAST) {
            let why = usage("`equal` always compares on `fast`");
            return cx.refuse(why.advise("", Remedy::command("compare"), " shows what other engines give"));
        }
        let by = match (self.by, cx.settings.eta) {
            (Relation::Alpha, true) => {
                let why = usage("α-equality allows no η").advise("leave out ", Remedy::switch("eta"), "");
                return cx.refuse(why.advise("or use ", Remedy::option("by", Relation::BetaEta.name()), ""));
            }
            (_, true) => Relation::BetaEta,
            (by, false) => by,
        };
        let format = cx.settings.format;
        if let Some(why) = super::proof::why_not_named(cx).filter(|_| format == Format::Proof) {
            return cx.refuse(why);
        }
        let shows_steps = self.steps || !matches!(format, Format::Text | Format::Json);
        if !shows_steps {
            cx.note_if_steps_are_bounded()?;
        }
        let budget = cx.budget();
        let difference = match by.difference([&left.term, &right.term], cx.settings.tier, &budget) {
            Ok(difference) => difference,
            Err(stop) => return cx.give_up(left, stop, &budget),
        };
        let cost = Cost::of(&budget);
        let report =
            Equality { equal: difference.is_none(), difference: difference.map(FirstDifference::from) };
        let verdict = if report.equal { "equal" } else { "not equal" };
        let proof = (report.equal && shows_steps).then(|| steps::render([&left.term, &right.term], by, cx));
        if let Some(Ok(text)) = &proof {
            cx.out.write_all(text.as_bytes())?;
        }
        let said = format!(
            "{verdict}{}",
            report.difference.as_ref().map(FirstDifference::describe).unwrap_or_default()
        );
        match format {
            Format::Proof if report.equal => {}
            Format::Proof => {
                cx.note(Diagnostic::note(Code::Remark, format!("there is no proof: the terms are {said}")))?
            }
            Format::Text => cx.write_text(|_| format!("{}\n", escape::terminal(&said)))?,
            _ => cx.write_text(|style| {
                said.lines().map(|line| rules::paragraph(line.trim(), style)).collect()
            })?,
        }
        cx.conclude_with(left, Summary::plain(verdict.into(), cost), &report)?;
        if let Some(Err(why)) = proof {
            return cx.note_on(left, why, Vec::new()).map(|()| Exit::NoResult);
        }
        Ok(if report.equal { Exit::Done } else { Exit::No })
    }
}

impl Relation {
    pub(crate) fn difference(
        self,
        [left, right]: [&Term; 2],
        tier: Tier,
        budget: &Budget,
    ) -> Result<Option<Difference>, Stop> {
        match self {
            Relation::Alpha => {
                Ok(left.unfold_definitions(budget)?.alpha_difference(&right.unfold_definitions(budget)?))
            }
            _ => hard::difference([left, right], self == Relation::BetaEta, tier, budget),
        }
    }
}

impl From<Difference> for FirstDifference {
    fn from(Difference { place, left, right, lack }: Difference) -> Self {
        let (depth, context, is_whole) = (place.depth(), place.context().to_string(), place.is_whole());
        let reason = lack.map(|Lack { side, form }| {
            format!("the {} has a {form}, and the {} provably has none", SIDES[1 - side], SIDES[side])
        });
        FirstDifference { depth, context, is_whole, left: clipped(&left), right: clipped(&right), reason }
    }
}

impl FirstDifference {
    fn describe(&self) -> String {
        let FirstDifference { depth, context, is_whole, left, right, reason } = self;
        let place = match depth {
            0 => "at the root".into(),
            &u64::MAX => format!("over 10^19 nodes down, within □ in {context}"),
            _ if *is_whole => format!("at □ in {context}"),
            _ => format!("{depth} nodes down, within □ in {context}"),
        };
        let reason = reason.as_ref().map(|reason| format!("\n  {reason}")).unwrap_or_default();
        format!(": they first differ {place}\n  first:  {left}\n  second: {right}{reason}")
    }
}

/// The top of a term that may be too large to show.
fn clipped(term: &Term) -> String {
    fn top(term: &Term, depth: u32) -> Term {
        match depth {
            _ if term.size() <= u64::from(1 + 4 * depth) => term.clone(),
            0 => Term::hole(),
            _ => Term::new(term.node().map(|part, _| top(part, depth - 1))),
        }
    }
    top(term, 6).to_string()
}
