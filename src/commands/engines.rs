//! `betamill engines`

use super::command::View;
use super::{CommandContext, Exit, usage};
use crate::data::Data;
use crate::engine::Evaluator;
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
            (Some(engine), Format::Rules) => match engine.rules() {
                Some(rules) => {
                    let text = &rules.source().text;
                    // A file shares its metavariables with the one that it extends.
                    let owns_its_names = !text.lines().any(|line| line.starts_with("extends "));
                    let text = match (is_ascii, is_ours(engine) && owns_its_names) {
                        (true, true) => without_accents(&spell(text)),
                        (true, false) => spell_source(text).into(),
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
        kind: engine.abilities().family.name(),
        summary: engine.summary().into(),
        strategy: engine.strategy().map(|strategy| strategy.name()),
        reaches: engine.strategy().map(|strategy| strategy.reaches().name()),
        primitives: engine
            .rule_file()
            .map_or(engine.abilities().has_primitives, |rules| rules.core().vocabulary().has_primitives()),
    }
}

/// Of a rule file, or of a machine's.
fn sheet(engine: &Evaluator) -> Option<Sheet> {
    Some(Sheet::of(&*engine.abilities().has_states.then(|| engine.rules())??))
}

pub(crate) fn with_rules(engine: &Evaluator) -> EngineReport {
    let transition =
        |rule: &WrittenRule| Transition { name: rule.name.clone(), transition: rule.in_a_line().to_string() };
    let rules = match sheet(engine) {
        Some(sheet) => {
            Rules::Transitions(sheet.rules.iter().chain(&sheet.appendix).map(transition).collect())
        }
        None => Rules::Inferences(engine.as_strategy().map(Strategy::rules).unwrap_or_default()),
    };
    EngineReport { facts: facts(engine), rules }
}

fn in_full(engine: &Evaluator) -> FullReport<'_> {
    let texts = |formulas: &[Data]| formulas.iter().map(Data::to_string).collect();
    let sheet = sheet(engine).map(|sheet| SheetReport {
        grammar: texts(&sheet.grammar),
        start: texts(&sheet.start),
        finals: texts(&sheet.finals),
        equations: texts(&sheet.equations),
    });
    FullReport { report: with_rules(engine), agrees_with: engine.claim(), sheet }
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
    let (more, figure) = match (engine.as_strategy(), sheet(engine)) {
        (Some(strategy), _) => {
            let alias =
                strategy.alias().map(|alias| format!(" It is also called {alias}.")).unwrap_or_default();
            let more = format!("It reaches {} form.{alias}", strategy.reaches().name());
            (more, rules::inferences(&strategy.rules(), style))
        }
        (_, Some(sheet)) => {
            let calculus = if engine.abilities().has_primitives {
                "has the primitives"
            } else {
                "is for pure terms only"
            };
            let known =
                engine.strategy().map(|strategy| format!("Its strategy is {strategy:?}, and it {calculus}."));
            let claimed = engine.claim().map(|other| format!("It claims to agree with {other}."));
            (known.or(claimed).unwrap_or_default(), rules::sheet(&sheet, style))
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
