//! A derivation as an outline, as JSON, or as proof trees.

mod folding;
mod layout;
mod placing;
mod proof_tree;
mod svg;

use super::formula::Formula;
use super::table::{Cell, Table};
use super::terms::Printer;
use super::text::paint;
use super::typeset::{Paper, Typesetter};
use super::{Format, escape, rules, states};
use crate::data::{Abbreviation, Data};
use crate::strategy::derivation::{Arrow, Derivation, Judgement};
use crate::syntax::Unprintable;
use layout::Layout;
use placing::Placed;
use serde::Serialize;

/// Deeper judgements are indented no further, and carry their depth as a number.
const DEEPEST_INDENTED: usize = 40;

/// The whole derivation, in the printer's format. For JSON it is one value with no line end: a tree, or
/// a list of the trees of steps.
pub(crate) fn render(derivation: &Derivation, printer: Printer) -> Result<String, Unprintable> {
    let tree = match printer.style.format {
        Format::Html => {
            let (tree, names) = (outline(derivation, printer)?, &derivation.abbreviations);
            return Ok(format!(
                "<div class=\"derivation\">\n{tree}{}</div>\n",
                states::footnotes(names, printer.style)
            ));
        }
        Format::Svg => return svg::draw(derivation, printer),
        _ if let Some(typesetter) = printer.style.typesetter() => {
            return typeset(derivation, typesetter, printer);
        }
        Format::Json if derivation.is_by_steps => format!("[{}]", outline(derivation, printer)?),
        _ => outline(derivation, printer)?,
    };
    if printer.style.format == Format::Json || derivation.abbreviations.is_empty() {
        return Ok(tree);
    }
    let row = |(at, Abbreviation { name, content }): (usize, &Abbreviation)| {
        let [name, content] = [name, content].map(|data| Cell::Term(printer.formula(data)));
        vec![if at == 0 { "where" } else { "" }.into(), name, "=".into(), content]
    };
    let rows = derivation.abbreviations.iter().enumerate().map(row).collect();
    Ok(tree + &Table::new(&[], rows).render(printer.style))
}

fn typeset(derivation: &Derivation, typesetter: Typesetter, printer: Printer) -> Result<String, Unprintable> {
    let layout = Layout::new(derivation, Paper::of(printer.style).small(), printer)?;
    let mut out = String::new();
    for part in &layout.parts {
        out.extend(part.step.map(|step| heading(step, printer)));
        out += &match typesetter {
            Typesetter::Latex => proof_tree::render(&layout, part),
            Typesetter::Typst => Placed::new(&layout, part).typst(),
        };
    }
    Ok(out + &states::footnotes(&derivation.abbreviations, printer.style))
}

/// What stands above the tree of a step.
fn heading(step: usize, printer: Printer) -> String {
    let gap = if step > 1 { "\n" } else { "" };
    match printer.style.format {
        Format::Json => String::new(),
        Format::Text => format!("{gap}Step {step}\n"),
        Format::Markdown => format!("{gap}Step {step}\n\n"),
        _ if let Some(typesetter) = printer.style.typesetter() => {
            typesetter.title(&format!("Step {step}"), false)
        }
        _ => rules::paragraph(&format!("Step {step}"), printer.style),
    }
}

fn outline(derivation: &Derivation, printer: Printer) -> Result<String, Unprintable> {
    let (judgements, mut out, mut step) = (derivation.judgements(), String::new(), 0);
    let mut guides: Vec<&str> = Vec::new();
    for ((at, judgement), is_last) in judgements.iter().enumerate().zip(last_premises(judgements)) {
        let (depth, rule) = (judgement.depth, escape::terminal(judgement.label()));
        let indent = depth.min(DEEPEST_INDENTED);
        let level = if depth > indent { format!("({depth}) ") } else { String::new() };
        if depth == 0 && derivation.is_by_steps {
            step += 1;
            out += &heading(step, printer);
        }
        out += &match printer.style.format {
            Format::Json => json_piece(judgement, judgements.get(at + 1), printer)?,
            Format::Html => folding::piece(judgements, at, printer)?,
            Format::Markdown => {
                let claim = escape::markdown_code(&claim(judgement, printer)?.text);
                format!("{}- {level}{}: {claim}\n", "  ".repeat(indent), escape::markdown(&rule))
            }
            _ => {
                guides.truncate(depth);
                let (branch, guide) = match (depth, is_last) {
                    (0, _) => ("", ""),
                    (_, true) => ("└─ ", "   "),
                    (_, false) => ("├─ ", "│  "),
                };
                let lead = guides[..indent].concat();
                guides.push(guide);
                let colour = if judgement.arrow.is_marked { "1;33" } else { "36" };
                let rule = paint(&rule, colour, printer.style.colour);
                format!(
                    "{lead}{branch}{level}{rule}: {}\n",
                    escape::terminal(&claim(judgement, printer)?.text)
                )
            }
        };
        printer.budget.afford(out.len() as u64)?;
        printer.budget.tick()?;
    }
    Ok(if printer.style.format == Format::Markdown { out + "\n" } else { out })
}

/// For each judgement, whether no other premise of its conclusion follows it.
fn last_premises(judgements: &[Judgement]) -> Vec<bool> {
    let mut is_last = vec![true; judgements.len()];
    let mut latest_at_depth: Vec<usize> = Vec::new();
    for (at, judgement) in judgements.iter().enumerate() {
        if let Some(&sibling) = latest_at_depth.get(judgement.depth) {
            is_last[sibling] = false;
        }
        latest_at_depth.truncate(judgement.depth);
        latest_at_depth.push(at);
    }
    is_last
}

fn claim(judgement: &Judgement, printer: Printer) -> Result<Formula, Unprintable> {
    let environment =
        judgement.environment.as_ref().map(|data| printer.formula(data).and(&printer.relation("⊢")));
    let term = environment.unwrap_or_default().and(&printer.answer(&judgement.term)?);
    let result =
        judgement.result().map_or_else(|| Ok(printer.prose("?")), |result| printer.answer(result))?;
    Ok(term.and(&printer.relation(&arrow(&judgement.arrow))).and(&result))
}

pub(crate) fn arrow(arrow: &Arrow) -> String {
    format!("{}{}", arrow.sign, arrow.name)
}

/// A judgement without its premises. One that is not proved has neither rule nor result.
#[derive(Serialize)]
struct JudgementReport<'a> {
    rule: Option<&'a str>,
    term: Formula,
    relation: String,
    result: Option<Formula>,
    #[serde(skip_serializing_if = "Option::is_none")]
    environment: Option<String>,
}

/// The JSON from this judgement's opening brace to the next one's. Building a JSON value would recurse on depth.
fn json_piece(
    judgement: &Judgement,
    next: Option<&Judgement>,
    printer: Printer,
) -> Result<String, Unprintable> {
    let mut piece = super::json(&JudgementReport {
        rule: judgement.rule(),
        term: printer.answer(&judgement.term)?,
        relation: arrow(&judgement.arrow),
        result: judgement.result().map(|result| printer.answer(result)).transpose()?,
        environment: judgement.environment.as_ref().map(Data::to_string),
    });
    piece.pop();
    let ended = judgement.depth + 1 - next.map_or(0, |next| next.depth);
    let comma = if ended > 0 && next.is_some() { "," } else { "" };
    Ok(format!("{piece},\"premises\":[{}{comma}", "]}".repeat(ended)))
}
