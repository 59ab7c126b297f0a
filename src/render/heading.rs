//! What a document says above a figure: what it shows, of which term, and what the term's names stand for.

use super::formula::Formula;
use super::terms::Printer;
use super::{Style, escape, html, rules};
use crate::data::Data;
use crate::syntax::Unprintable;
use crate::term::{Definition, Term};
use rustc_hash::FxHashSet;

const MOST_DEFINITIONS: usize = 40;

/// The title of a figure. It is empty unless the output is a whole document.
pub(crate) fn title(title: &str, style: Style) -> String {
    match style.typesetter() {
        _ if !style.stands_alone() => String::new(),
        Some(typesetter) => typesetter.title(title, true),
        None => format!("<h2>{}</h2>\n", escape::xml(title)),
    }
}

/// The heading of a figure. `remark` stands under the title, unless it is empty.
pub(crate) fn render(
    title: &str,
    remark: &str,
    term: Option<&Term>,
    printer: Printer,
) -> Result<String, Unprintable> {
    let (style, typesetter) = (printer.style, printer.style.typesetter());
    let line = |lead: &str, formula: &Formula| match typesetter {
        Some(typesetter) => typesetter.hanging(Some(lead), formula, style),
        None => html::led(lead, &formula.text),
    };
    let mut out = self::title(title, style);
    if let Some(first) = remark.chars().next() {
        let remark = format!("{}{}", first.to_ascii_uppercase(), &remark[first.len_utf8()..]);
        out += &rules::paragraph(&remark, style);
    }
    let Some(term) = term else { return Ok(out) };
    out += &line("Term", &printer.term(term)?);
    let definitions = definitions(term);
    for (at, definition) in definitions.iter().take(MOST_DEFINITIONS).enumerate() {
        let name = printer.formula(&Data::name(definition.name()));
        let equation = name.and(&printer.relation("=")).and(&printer.term(&definition.body())?);
        out += &line(if at == 0 { "where" } else { "" }, &equation);
    }
    if definitions.len() > MOST_DEFINITIONS {
        out += &line("", &printer.prose("and more definitions"));
    }
    Ok(out + typesetter.map_or("", |typesetter| typesetter.gap()))
}

/// The definitions that the term uses, breadth first. The search stops soon after there are too many to show.
fn definitions(term: &Term) -> Vec<Definition> {
    let (mut found, mut seen) = (Vec::new(), FxHashSet::default());
    let mut user = term.clone();
    for next in 0..=MOST_DEFINITIONS {
        found
            .extend(user.definitions_used().into_iter().filter(|definition| seen.insert(definition.clone())));
        let Some(definition) = found.get(next) else { break };
        user = definition.body();
    }
    found
}
