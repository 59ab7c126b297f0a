//! `betamill inspect`

use super::command::View;
use super::{CommandContext, Exit};
use crate::engine::nodes;
use crate::limits::Budget;
use crate::render::formula::Formula;
use crate::render::table::{Cell, Table};
use crate::render::terms::Printer;
use crate::render::{Format, Style, report_formats};
use crate::stop::Stop;
use crate::strategy::{Rule, Step};
use crate::syntax::{Code, Diagnostic, Notation, Remedy, Statement};
use crate::term::Term;
use serde::Serialize;
use std::io;

const DEFAULT_REDEXES: usize = 20;

#[derive(Clone, Default)]
pub(crate) struct Inspect {
    pub max_redexes: Option<usize>,
    pub full: bool,
}

/// What there is to say about a term, with its terms printed.
#[derive(Serialize)]
struct Facts {
    term: Formula,
    /// Terms in JSON are always unfolded.
    #[serde(skip)]
    unfolded: Option<Formula>,
    debruijn: Formula,
    /// `None` if it is too large to count.
    size: Option<u64>,
    free: Vec<String>,
    forms: Vec<&'static str>,
    redexes: Vec<Redex>,
    #[serde(rename = "more_redexes")]
    has_more_redexes: bool,
}

#[derive(Serialize)]
struct Redex {
    rule: &'static str,
    position: Vec<u8>,
    redex: Formula,
    reduct: Formula,
}

impl View for Inspect {
    const FORMATS: &[Format] = report_formats!();

    fn run(&self, statements: &[Statement], cx: &mut CommandContext) -> io::Result<Exit> {
        cx.each_apart(statements, |cx, statement| {
            let budget = cx.budget();
            let facts = match self.facts(&statement.term, cx, &budget) {
                Ok(facts) => facts,
                Err(stop) => return cx.give_up(statement, stop, &budget),
            };
            cx.head("Forms and redexes", None, statement)?;
            cx.write_text(|style| facts.render(style))?;
            cx.conclude_report(statement, &facts, None, &budget)
        })
    }
}

impl Inspect {
    fn facts(&self, folded: &Term, cx: &CommandContext, budget: &Budget) -> Result<Facts, Stop> {
        let printer = Printer { style: cx.style(), budget, full: self.full };
        let nameless = Printer { style: Style { notation: Notation::Debruijn, ..printer.style }, ..printer };
        let term = folded.unfold_definitions(budget)?;
        let mut found = term.redexes(cx.settings.eta);
        let describe = |(position, rule): (_, Rule)| -> Result<Redex, Stop> {
            let step = Step::at(&term, position, rule, budget)?;
            let (redex, reduct) = (printer.term(&step.redex())?, printer.term(&step.after)?);
            Ok(Redex { rule: rule.name(), position: step.position, redex, reduct })
        };
        let listed = found.by_ref().take(self.max_redexes.unwrap_or(DEFAULT_REDEXES));
        Ok(Facts {
            term: printer.term(folded)?,
            unfolded: folded.has_definitions().then(|| printer.term(&term)).transpose()?,
            debruijn: nameless.term(&term)?,
            size: Some(term.size()).filter(|size| *size < u64::MAX),
            free: term.free_variables(),
            forms: term.forms().iter().map(|form| form.name()).collect(),
            redexes: listed.map(describe).collect::<Result<_, _>>()?,
            has_more_redexes: found.next().is_some(),
        })
    }
}

impl Facts {
    fn render(&self, style: Style) -> String {
        let list = |text: String| Cell::Text(if text.is_empty() { "none".into() } else { text });
        let term = |label: &str, text: &Formula| vec![label.into(), Cell::Term(text.clone())];
        let mut rows = vec![term("term", &self.term)];
        rows.extend(self.unfolded.iter().map(|text| term("unfolded", text)));
        rows.extend([
            term("de Bruijn", &self.debruijn),
            vec!["size".into(), Cell::Text(nodes(self.size.unwrap_or(u64::MAX)))],
            vec!["free variables".into(), list(self.free.join(", "))],
            vec!["forms".into(), list(self.forms.join(", "))],
        ]);
        if self.redexes.is_empty() && !self.has_more_redexes {
            rows.push(vec!["redexes".into(), "none".into()]);
        }
        for (Redex { rule, redex, reduct, .. }, number) in self.redexes.iter().zip(1..) {
            rows.extend([term(&format!("redex {number}, {rule}"), redex), term("  reduct", reduct)]);
        }
        if self.has_more_redexes {
            let more = Diagnostic::note(Code::Limit, "more redexes").advise(
                "",
                Remedy::switch("max-redexes"),
                " lists them",
            );
            rows.push(vec!["…".into(), Cell::Text(more.sentence(style.wording))]);
        }
        Table::new(&[], rows).render(style)
    }
}
