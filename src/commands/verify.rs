//! `betamill verify`

use super::command::View;
use super::{CommandContext, Exit, Settings, derive, trace, usage};
use crate::engine::verify::{Findings, Search};
use crate::engine::{Evaluator, RunOptions, count};
use crate::limits::Limits;
use crate::render::summary::{self, ClosingLine, Summary};
use crate::render::table::{Cell, Table};
use crate::render::terms::Printer;
use crate::render::{Format, heading, report_formats, rules};
use crate::syntax::{NoImports, Place, Remedy, Statement};
use crate::term::Term;
use serde::Serialize;
use std::io;
use std::num::NonZeroUsize;

const DEFAULT_TERMS: usize = 18_000;
/// Enough for any run that the search saw the end of.
const STEPS_SHOWN: u64 = 5000;

#[derive(Clone, Default)]
pub(crate) struct Verify {
    pub engine: Option<Evaluator>,
    pub against: Option<Evaluator>,
    pub seed: u64,
    pub terms: Option<NonZeroUsize>,
}

#[derive(Serialize)]
struct Report<'a> {
    status: &'static str,
    engine: &'a str,
    against: &'a str,
    agrees: bool,
    tried: u64,
    skipped: u64,
    /// The further terms that were made from those tried, to put their values in closures.
    disguised: u64,
    #[serde(skip_serializing_if = "Option::is_none")]
    term: Option<String>,
    #[serde(skip_serializing_if = "Vec::is_empty")]
    runs: Vec<Run<'a>>,
    #[serde(skip_serializing_if = "Option::is_none")]
    never_fired: Option<Vec<IdleRule<'a>>>,
}

#[derive(Serialize)]
struct Run<'a> {
    engine: &'a str,
    #[serde(flatten)]
    closing: ClosingLine<'a>,
}

#[derive(Serialize)]
struct IdleRule<'a> {
    name: &'a str,
    place: &'a str,
}

impl View for Verify {
    const FORMATS: &[Format] = report_formats!(Html);

    fn run(&self, _: &[Statement], cx: &mut CommandContext) -> io::Result<Exit> {
        let Some(engine) = self.engine.as_ref().or(cx.settings.engine.as_ref()) else {
            return cx.refuse(usage("there is nothing to verify").with_help("name a rule file or an engine"));
        };
        if cx.settings.eta {
            return cx.refuse(usage("`verify` compares answers as they are, without η"));
        }
        let reference = match (&self.against, engine.claim(), engine.strategy()) {
            (Some(given), ..) => given.clone(),
            (None, Some(name), _) => match Evaluator::resolve(name, &mut NoImports) {
                Ok(reference) => reference,
                Err(why) => {
                    return cx
                        .refuse(usage(format!("{engine} says that it agrees with `{name}`, but {why}")));
                }
            },
            (None, None, Some(strategy)) if engine.as_strategy().is_none() => strategy.into(),
            _ => {
                let why = usage(format!("{engine} does not say what it agrees with"));
                return cx.refuse(why.advise(
                    "",
                    Remedy::option("against", "ENGINE"),
                    " names an engine to compare it with",
                ));
            }
        };
        let limits =
            cx.settings.limits(Limits { time: None, memory: None, progress: None, ..cx.base_limits.clone() });
        let terms = self.terms.map_or(DEFAULT_TERMS, NonZeroUsize::get);
        let search = Search { engine, reference: &reference, terms, seed: self.seed, limits };
        match search.run() {
            Err(limit) => cx.note(summary::diagnose("", &limit.into())).map(|()| Exit::NoResult),
            Ok(Findings { tried: 0, skipped, .. }) => cx.refuse(
                usage(format!(
                    "{engine} and {reference} could be compared on none of {}",
                    count(skipped, "term")
                ))
                .with_help("each was refused, was stuck under the second, or reached a limit"),
            ),
            Ok(findings) => show(&search, &findings, cx),
        }
    }
}

fn show(search: &Search, findings: &Findings, cx: &mut CommandContext) -> io::Result<Exit> {
    let engines = [search.engine, search.reference];
    cx.write_text(|style| heading::title(&format!("{} against {}", engines[0], engines[1]), style))?;
    let summarize = |engine: &Evaluator, term: &Term| {
        let budget = cx.budget_of_steps(STEPS_SHOWN);
        cx.summarize(engine.run_plainly(term, RunOptions::default(), &budget), &budget)
    };
    let summaries = findings.difference.as_ref().map(|term| engines.map(|engine| summarize(engine, term)));
    match (findings.difference.as_ref().zip(summaries.as_ref()), cx.settings.format) {
        (_, Format::Json) => {
            let runs = engines.iter().zip(summaries.iter().flatten());
            let idle = findings.never_fired.iter().map(|(name, place)| IdleRule { name, place });
            let style = cx.style();
            cx.write_json(&Report {
                status: "done",
                engine: search.engine.name(),
                against: search.reference.name(),
                agrees: findings.difference.is_none(),
                tried: findings.tried,
                skipped: findings.skipped,
                disguised: findings.disguised,
                term: findings.difference.as_ref().map(Term::to_string),
                runs: runs
                    .map(|(engine, run)| Run { engine: engine.name(), closing: run.closing_line(style) })
                    .collect(),
                never_fired: findings.difference.is_none().then(|| idle.collect()),
            })?
        }
        (Some((term, summaries)), _) => show_difference(engines, term, summaries, cx)?,
        (None, _) => show_agreement(engines, findings, cx)?,
    }
    Ok(if findings.difference.is_some() { Exit::No } else { Exit::Done })
}

fn show_agreement(
    [engine, reference]: [&Evaluator; 2],
    findings: &Findings,
    cx: &mut CommandContext,
) -> io::Result<()> {
    let Findings { tried, skipped, disguised, size_exhausted, never_fired, .. } = findings;
    let mut verdict = format!(
        "{engine} agrees with {reference} on {}. The search took every closed term up to size {size_exhausted}, and larger ones.",
        count(*tried, "term")
    );
    if *disguised > 0 {
        verdict += &format!(" They also agree on {disguised} variants of these that need more closures.");
    }
    if *skipped > 0 {
        verdict += &format!(
            " It skipped {skipped} that were refused, were stuck under {reference} or reached a limit."
        );
    }
    cx.write_text(|style| {
        let rows = never_fired.iter().map(|(name, place)| vec![name.as_str().into(), place.as_str().into()]);
        let rest = match &never_fired[..] {
            [] if engine.rule_file().is_some() => rules::paragraph("Every rule fired.", style),
            [] => String::new(),
            _ => Table::new(&["never fired", "place"], rows.collect()).render(style),
        };
        format!("{}\n", (rules::paragraph(&verdict, style) + &rest).trim_end())
    })
}

/// The term, how each engine ends on it, and then the two runs.
fn show_difference(
    engines: [&Evaluator; 2],
    term: &Term,
    summaries: &[Summary; 2],
    cx: &mut CommandContext,
) -> io::Result<()> {
    let (style, budget) = (cx.style(), cx.budget());
    let shown = Printer { style, budget: &budget, full: true }.term(term);
    let mut rows = vec![vec!["term".into(), shown.map_or_else(|_| Cell::Text(term.to_string()), Cell::Term)]];
    rows.extend(engines.iter().zip(summaries).map(|(engine, summary)| {
        let ending = match &summary.result {
            Ok(_) => summary.cell(style).expect("there is a result"),
            Err(stop) => Cell::Text(stop.to_string().lines().next().unwrap_or_default().into()),
        };
        vec![engine.name().into(), ending]
    }));
    let verdict = rules::paragraph(&format!("{} and {} differ.", engines[0], engines[1]), style);
    cx.write_text(|style| verdict + &Table::new(&[], rows).render(style))?;
    for engine in engines.into_iter().filter(|engine| engine.abilities().counts_steps) {
        let gap = if style.format == Format::Text { "\n" } else { "" };
        // In a document, each run has a heading of its own.
        if !style.stands_alone() {
            cx.write_text(|style| {
                gap.to_string() + &rules::paragraph(&format!("The run of {engine}:"), style)
            })?;
        }
        let statement = [Statement {
            term: term.clone(),
            written: None,
            place: Place { file: "<term>".into(), line: 1, column: 1 },
        }];
        let settings = Settings { engine: Some(engine.clone()), ..cx.settings.clone() };
        match engine.why_no_steps() {
            None => trace::Trace::default().run(&statement, &mut cx.with_settings(&settings))?,
            Some(_) => derive::Derive::default().run(&statement, &mut cx.with_settings(&settings))?,
        };
    }
    Ok(())
}
