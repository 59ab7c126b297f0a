//! `betamill engines`

use super::command::View;
use super::{CommandContext, Exit, usage};
use crate::data::Data;
use crate::engine::{Evaluator, Kind};
use crate::render::table::Table;
use crate::render::{Format, Style, heading, report_formats, rules};
use crate::rules::sheet::{Sheet, WrittenRule};
use crate::strategy::{Inference, Strategy};
use crate::syntax::ascii::{spell, spell_source, without_accents};
use crate::syntax::{Remedy, Statement};
use serde::Serialize;
use std::io;

#[derive(Clone, Default)]
pub(crate) struct Engines {
    pub name: Option<Evaluator>,
}

#[derive(Serialize)]
#[cfg_attr(test, derive(ts_rs::TS))]
struct EngineFacts {
    name: String,
    /// `compiler`, `strategy` or `machine`.
    kind: &'static str,
    summary: String,
    strategy: Option<&'static str>,
    reaches: Option<&'static str>,
    primitives: bool,
}

#[derive(Serialize)]
#[cfg_attr(test, derive(ts_rs::TS), ts(rename = "Engine"))]
pub(crate) struct EngineReport {
    #[serde(flatten)]
    facts: EngineFacts,
    rules: Rules,
}

#[derive(Serialize)]
#[cfg_attr(test, derive(ts_rs::TS))]
#[serde(untagged)]
enum Rules {
    Inferences(Vec<Inference>),
    Transitions(Vec<Transition>),
}

#[derive(Serialize)]
#[cfg_attr(test, derive(ts_rs::TS))]
struct Transition {
    name: String,
    transition: String,
}

/// What the command's JSON has besides, for an engine that has a rule file.
#[derive(Serialize)]
struct FullReport<'a> {
    #[serde(flatten)]
    report: EngineReport,
    #[serde(skip_serializing_if = "Option::is_none")]
    agrees_with: Option<&'a str>,
    #[serde(flatten)]
    sheet: Option<SheetReport>,
}

#[derive(Serialize)]
struct SheetReport {
    grammar: Vec<String>,
    start: Vec<String>,
    #[serde(rename = "final")]
    finals: Vec<String>,
    equations: Vec<String>,
}

impl View for Engines {
    const FORMATS: &[Format] = report_formats!(Html, Rules);

    fn run(&self, _: &[Statement], cx: &mut CommandContext) -> io::Result<Exit> {
        let all = || Evaluator::built_in().chain(Evaluator::shipped()).map(|engine| facts(&engine));
        let is_ascii = cx.settings.ascii;
        match (self.name.as_ref().or(cx.settings.engine.as_ref()), cx.settings.format) {
            (None, Format::Rules) => {
                return cx.refuse(
                    usage("a rule file is that of one engine").with_help("name it, as in `engines cek`"),
                );
            }
            (None, Format::Json) => all().try_for_each(|facts| cx.write_json(&facts))?,
            (None, _) => {
                cx.write_text(|style| heading::title("Engines", style) + &list(all(), is_ascii, style))?
            }
            (Some(engine), Format::Rules) => match engine.rule_text() {
                Some(text) => {
                    // A file shares its metavariables with the one that it extends.
                    let owns_its_names = !text.lines().any(|line| line.starts_with("extends "));
                    let text = match (is_ascii, is_ours(engine) && owns_its_names) {
                        (true, true) => without_accents(&spell(&text)),
                        (true, false) => spell_source(&text).into(),
                        (false, _) => text.to_string(),
                    };
                    cx.out.write_all(text.as_bytes())?
                }
                None => {
                    let why = usage(format!("`{engine}` has no rules"));
                    return cx.refuse(why.advise(
                        "",
                        Remedy::engine(Strategy::NORMAL.name()),
                        " has the same results",
                    ));
                }
            },
            (Some(engine), Format::Json) => cx.write_json(&in_full(engine))?,
            (Some(engine), _) => {
                cx.write_text(|style| unaccented(&describe(engine, style), engine, is_ascii))?
            }
        }
        Ok(Exit::Done)
    }
}

fn is_ours(engine: &Evaluator) -> bool {
    Evaluator::built_in().chain(Evaluator::shipped()).any(|own| own.name() == engine.name())
}

/// Our own descriptions name people. The text of a user's file is not ours to change.
fn unaccented(text: &str, engine: &Evaluator, is_ascii: bool) -> String {
    if is_ascii && is_ours(engine) { without_accents(text) } else { text.into() }
}

fn facts(engine: &Evaluator) -> EngineFacts {
    EngineFacts {
        name: engine.name().into(),
        kind: match engine.kind() {
            Kind::Fast(_) => "compiler",
            Kind::Strategy(_) => "strategy",
            Kind::Machine(_) if engine.rule_set().is_some() => "rules",
            Kind::Machine(_) => "machine",
        },
        summary: engine.summary().into(),
        strategy: engine.strategy().map(|strategy| strategy.name()),
        reaches: engine.strategy().map(|strategy| strategy.reaches().name()),
        primitives: engine
            .rule_set()
            .map_or(engine.has_primitives(), |rules| rules.items.vocabulary().has_primitives()),
    }
}

/// Of a rule file, or of a machine's.
fn sheet(engine: &Evaluator) -> Option<Sheet> {
    engine.as_machine()?;
    Some(Sheet::of(&engine.as_rules()?.rule_set()?.items))
}

pub(crate) fn with_rules(engine: &Evaluator) -> EngineReport {
    let written = sheet(engine).map(|sheet| sheet.rules).unwrap_or_default();
    let rules = match engine.kind() {
        Kind::Fast(_) => Rules::Inferences(Vec::new()),
        Kind::Strategy(strategy) => Rules::Inferences(strategy.rules()),
        Kind::Machine(_) if engine.rule_set().is_some() => {
            let transition = |rule: &WrittenRule| Transition {
                name: rule.name.clone(),
                transition: rule.in_a_line().to_string(),
            };
            Rules::Transitions(written.iter().map(transition).collect())
        }
        Kind::Machine(machine) => {
            let rows = machine.rows();
            let transition = |row: usize| {
                let lines: Vec<String> = rules_of_row(&rows, row, &written)
                    .iter()
                    .map(|rule| rule.in_a_line().to_string())
                    .collect();
                let (name, caption) = rows[row];
                let transition =
                    if lines.is_empty() { caption.unwrap_or_default().into() } else { lines.join("\n") };
                Transition { name: name.into(), transition }
            };
            Rules::Transitions((0..rows.len()).map(transition).collect())
        }
    };
    EngineReport { facts: facts(engine), rules }
}

/// What a row of a built-in machine's table is in its rule file: one rule if both have as many of that name, and
/// else all of that name. A row with a caption takes none that another could.
fn rules_of_row<'a>(
    rows: &[(&str, Option<&str>)],
    row: usize,
    written: &'a [WrittenRule],
) -> Vec<&'a WrittenRule> {
    let name = rows[row].0;
    let has_plain_row = rows.contains(&(name, None));
    let peers: Vec<usize> =
        (0..rows.len()).filter(|at| rows[*at].0 == name && rows[*at].1.is_none() == has_plain_row).collect();
    let named: Vec<&WrittenRule> = written.iter().filter(|rule| rule.name == name).collect();
    match peers.iter().position(|peer| *peer == row) {
        Some(place) if peers.len() == named.len() => vec![named[place]],
        Some(_) => named,
        None => Vec::new(),
    }
}

fn in_full(engine: &Evaluator) -> FullReport<'_> {
    let texts = |formulas: &[Data]| formulas.iter().map(Data::to_string).collect();
    let sheet = sheet(engine).map(|sheet| SheetReport {
        grammar: texts(&sheet.grammar),
        start: texts(&sheet.start),
        finals: texts(&sheet.finals),
        equations: texts(&sheet.equations),
    });
    FullReport {
        report: with_rules(engine),
        agrees_with: engine.rule_set().and_then(|rules| rules.items.agrees_with.as_deref()),
        sheet,
    }
}

/// Each engine keeps to one line, however narrow the terminal.
fn list(engines: impl Iterator<Item = EngineFacts>, is_ascii: bool, style: Style) -> String {
    let row = |engine: EngineFacts| {
        [&*engine.name, engine.kind, engine.summary.trim_end_matches('.')].map(Into::into).into()
    };
    let table = Table::new(&["engine", "kind", "what it does"], engines.map(row).collect());
    let text = table.render(Style { width: usize::MAX, ..style });
    if is_ascii { without_accents(&text) } else { text }
}

fn describe(engine: &Evaluator, style: Style) -> String {
    let (more, figure) = match (engine.kind(), sheet(engine)) {
        (Kind::Strategy(strategy), _) => {
            let alias =
                strategy.alias().map(|alias| format!(" It is also called {alias}.")).unwrap_or_default();
            let more = format!("It reaches {} form.{alias}", strategy.reaches().name());
            (more, rules::inferences(&strategy.rules(), style))
        }
        (Kind::Machine(machine), Some(sheet)) => {
            let calculus =
                if machine.has_primitives() { "has the primitives" } else { "is for pure terms only" };
            let known = machine
                .strategy()
                .map(|strategy| format!("Its strategy is {strategy:?}, and it {calculus}."));
            let claimed = engine
                .rule_set()
                .and_then(|rules| rules.items.agrees_with.as_deref())
                .map(|other| format!("It claims to agree with {other}."));
            let rows = machine.rows();
            let beyond = (0..rows.len()).filter(|row| rules_of_row(&rows, *row, &sheet.rules).is_empty());
            let beyond: Vec<(&str, &str)> =
                beyond.filter_map(|row| Some((rows[row].0, rows[row].1?))).collect();
            let figure = rules::sheet(&sheet, style)
                + &rules::captions("For free variables and definitions", &beyond, style);
            (known.or(claimed).unwrap_or_default(), figure)
        }
        _ => (
            "It gives the result of normal order, and has no rules or steps of its own.".into(),
            String::new(),
        ),
    };
    let summary = engine.summary().trim_end_matches('.');
    let title = if summary.is_empty() { engine.to_string() } else { format!("{engine} — {summary}") };
    let opening = rules::paragraph(format!("{title}. {more}").trim_end(), style);
    heading::title(&format!("Rules: {engine}"), style) + &opening + &figure
}
