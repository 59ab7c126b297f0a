//! An engine's rules, as they stand on paper.

mod inference;

use super::table::{Cell, Table};
use super::text::{self, paint};
use super::typeset::Paper;
use super::{Format, Style, escape, html};
use crate::data::{Data, Shape};
use crate::rules::sheet::{Sheet, WrittenRule};
use inference::Figure;
use unicode_width::UnicodeWidthStr;

pub(crate) use inference::of_strategy as inferences;

/// Renders a whole rule file.
pub(crate) fn sheet(sheet: &Sheet, style: Style) -> String {
    let group = |rules: &[WrittenRule]| match rules[0].premises {
        Some(_) => inference::render(rules.iter().map(|rule| Figure::of(rule, style)), style),
        None => transitions(rules, style),
    };
    let rules = |rules: &[WrittenRule]| {
        let groups = rules.chunk_by(|one, next| one.premises.is_some() == next.premises.is_some());
        groups.map(group).collect::<Vec<_>>().join(gap(style))
    };
    let ends = [&sheet.start[..], &sheet.finals].concat();
    let sections = [
        section("Syntax", &formulas(&sheet.grammar, style), style),
        section("Start and end", &formulas(&ends, style), style),
        section("Rules", &rules(&sheet.rules), style),
        section("Functions", &formulas(&sheet.equations, style), style),
        section("Appendix", &(formulas(&sheet.appendix_grammar, style) + &rules(&sheet.appendix)), style),
    ];
    sections.into_iter().filter(|section| !section.is_empty()).collect::<Vec<_>>().join(gap(style))
}

/// A paragraph of prose.
pub(crate) fn paragraph(text: &str, style: Style) -> String {
    let text = &style.spell(text);
    if let Some(typesetter) = style.typesetter() {
        return typesetter.paragraph(text);
    }
    match style.format {
        Format::Markdown => format!("{}\n\n", escape::markdown(text)),
        Format::Html => html::note(text),
        _ => {
            let text = escape::terminal(text);
            let lines = text::lines(&text, style.width).into_iter();
            lines.map(|line| format!("{}\n", text[line].trim_end())).collect::<String>() + "\n"
        }
    }
}

/// The separator between two blocks. In formats other than text, each block ends in its own space.
fn gap(style: Style) -> &'static str {
    if style.format == Format::Text { "\n" } else { "" }
}

fn section(title: &str, body: &str, style: Style) -> String {
    match style.format {
        _ if body.is_empty() => String::new(),
        _ if let Some(typesetter) = style.typesetter() => typesetter.title(title, false) + body,
        Format::Markdown => format!("### {title}\n\n{body}"),
        Format::Html => format!("<h3>{title}</h3>\n{body}"),
        _ => format!("{}\n{body}", paint(title, "1", style.colour)),
    }
}

/// Renders the formulas one under the other.
fn formulas(formulas: &[Data], style: Style) -> String {
    let line = |formula: &Data| match style.format {
        _ if let Some(typesetter) = style.typesetter() => {
            typesetter.hanging(None, &typesetter.data(formula), style)
        }
        Format::Markdown => format!("- {}\n", escape::markdown_code(&formula.to_string())),
        Format::Html => format!("<p class=\"formula\">{}</p>\n", html::code(&formula.to_string())),
        _ => format!(
            "  {}\n",
            text::Paragraph::data(formula, style.ascii)
                .wrapped(style.width.saturating_sub(5).max(20))
                .join("\n     ")
        ),
    };
    let end = if style.format == Format::Markdown && !formulas.is_empty() { "\n" } else { "" };
    formulas.iter().map(line).collect::<String>() + end
}

/// A table of rules that have no bar. Their arrows stand under each other if there is room.
fn transitions(rules: &[WrittenRule], style: Style) -> String {
    let halves: Vec<[Data; 2]> = rules.iter().map(halves).collect();
    let widest = |half: usize| halves.iter().map(|two| two[half].to_string().width()).max().unwrap_or(0);
    let is_aligned = match style.format {
        Format::Text => widest(0) * 2 < style.width,
        _ if let Some(typesetter) = style.typesetter() => {
            halves.iter().all(|[before, _]| typesetter.data(before).width() * 5 < Paper::of(style).width * 2)
        }
        _ => false,
    };
    let row = |(rule, halves): (&WrittenRule, &[Data; 2])| {
        let cells = if is_aligned { halves.to_vec() } else { vec![rule.in_a_line()] };
        [rule.name.as_str().into()]
            .into_iter()
            .chain(cells.iter().map(|data| Cell::data(data, style)))
            .collect()
    };
    let headings: &[&str] =
        if matches!(style.format, Format::Markdown | Format::Html) { &["rule", "transition"] } else { &[] };
    let table = Table::new(headings, rules.iter().zip(&halves).map(row).collect());
    match style.format {
        Format::Text => {
            let text = table.render(Style { width: style.width.saturating_sub(2), ..style });
            text.lines().map(|line| format!("  {line}\n")).collect()
        }
        _ => table.render(style),
    }
}

/// What stands before a rule's arrow, and the rest.
fn halves(rule: &WrittenRule) -> [Data; 2] {
    let (Shape::Infix(arrow, _), [before, after]) = (rule.conclusion.shape(), rule.conclusion.parts()) else {
        return [Data::new(Shape::Phrase, []), rule.in_a_line()];
    };
    let rest = [Data::sign(arrow.clone()), after.clone()].into_iter().chain(rule.proviso());
    [before.clone(), Data::new(Shape::Phrase, Vec::from_iter(rest))]
}
