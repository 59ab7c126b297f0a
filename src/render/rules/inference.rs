//! Inference rules: premises over a bar, and the conclusion under it.

use crate::data::Data;
use crate::render::formula::{FIXED_LETTER, Formula};
use crate::render::typeset::{Paper, Typesetter};
use crate::render::{Format, Style, escape, html};
use crate::rules::sheet::WrittenRule;
use crate::strategy::Inference;
use unicode_width::UnicodeWidthStr;

/// The columns between two premises.
const GAP: usize = 4;

/// A rule whose formulas are mathematics in a format that is typeset, and otherwise plain text.
pub(super) struct Figure<'a> {
    name: &'a str,
    premises: Vec<Formula>,
    conclusion: Formula,
    proviso: Option<Formula>,
}

impl Figure<'_> {
    pub fn of(rule: &WrittenRule, style: Style) -> Figure<'_> {
        let spell = |data: &Data| match style.typesetter() {
            Some(typesetter) => typesetter.data(data),
            None => escape::terminal(&style.spell(&data.to_string())).into(),
        };
        Figure {
            name: &rule.name,
            premises: rule.premises.iter().flatten().map(spell).collect(),
            conclusion: spell(&rule.conclusion),
            proviso: rule.proviso().as_ref().map(spell),
        }
    }

    /// The premises in rows that each fit `room`, unless one alone does not.
    fn rows(&self, room: usize, gap: &Formula) -> Vec<Formula> {
        let mut rows: Vec<Formula> = Vec::new();
        for premise in &self.premises {
            let row = rows.pop_if(|row| row.width() + gap.width() + premise.width() <= room);
            rows.push(row.map_or_else(|| premise.clone(), |row| row.and(gap).and(premise)));
        }
        rows
    }

    fn below(&self) -> impl Iterator<Item = &Formula> {
        [&self.conclusion].into_iter().chain(&self.proviso)
    }

    fn text(&self, style: Style) -> String {
        let name = escape::terminal(self.name);
        let room = style.width.saturating_sub(name.width() + 3).saturating_mul(FIXED_LETTER);
        let above = self.rows(room, &" ".repeat(GAP).into());
        let width = above.iter().chain(self.below()).map(|line| line.text.width()).max().unwrap_or(0);
        let centred = |line: &Formula| format!("  {}{line}\n", " ".repeat((width - line.text.width()) / 2));
        let (above, below): (String, String) =
            (above.iter().map(centred).collect(), self.below().map(centred).collect());
        format!("{above}  {} {name}\n{below}", "─".repeat(width))
    }

    fn typeset(&self, typesetter: Typesetter, style: Style) -> String {
        let page = Paper::of(style).width;
        let room = page.saturating_sub(typesetter.prose(self.name).width() + 150).max(page / 3);
        let mut gap = Formula::default();
        gap.push(typesetter.pick(" \\qquad ", " wide "), 200, true, Some(0));
        let above: Vec<Formula> = self.rows(room, &gap).iter().flat_map(|row| row.lines(room)).collect();
        let below: Vec<Formula> = self.below().flat_map(|row| row.lines(room)).collect();
        typesetter.inference(&above, &below, self.name)
    }

    fn html(&self) -> String {
        let above: String = self.premises.iter().map(|premise| html::code(&premise.text)).collect();
        let below: String = self.below().map(|line| html::code(&line.text)).collect();
        format!(
            "<div class=\"inference\"><div><p>{above}</p><p>{below}</p></div>{}</div>\n",
            escape::xml(self.name)
        )
    }
}

pub(super) fn render<'a>(rules: impl Iterator<Item = Figure<'a>>, style: Style) -> String {
    match style.format {
        _ if let Some(typesetter) = style.typesetter() => {
            rules.map(|rule| rule.typeset(typesetter, style)).collect()
        }
        Format::Html => rules.map(|rule| rule.html()).collect(),
        format => {
            let text = rules.map(|rule| rule.text(style)).collect::<Vec<_>>().join("\n");
            if format == Format::Markdown { escape::markdown_block("text", &text) + "\n\n" } else { text }
        }
    }
}

pub(crate) fn of_strategy(rules: &[Inference], style: Style) -> String {
    let spell = |judgement: &String| {
        style
            .typesetter()
            .map_or_else(|| style.spell(judgement).into(), |typesetter| typesetter.schema(judgement))
    };
    let figure = |Inference { name, premises, conclusion }: &Inference| Figure {
        name,
        premises: premises.iter().map(spell).collect(),
        conclusion: spell(conclusion),
        proviso: None,
    };
    render(rules.iter().map(figure), style)
}
