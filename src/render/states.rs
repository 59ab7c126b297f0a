//! A machine's states as a table: a column for each register, and the abbreviations underneath.

use super::table::{self, Cell};
use super::text::Paragraph;
use super::{Format, Style, escape, html};
use crate::data::{Abbreviation, Data, Register, State};
use crate::rules::Fired;
use rustc_hash::FxHashSet;
use serde::{Serialize, Serializer};
use std::io::{self, Write};
use unicode_width::UnicodeWidthStr;

/// Columns are sized to their rows, so rows are written this many at a time.
const PAGE: usize = 2000;
/// The step's number and its rule, which are never wrapped.
const LEADING: usize = 2;
/// An abbreviation's text gets at least this many columns.
const NARROWEST: usize = 12;

/// Takes the states of one run, and writes them in any format.
pub(crate) struct Table {
    style: Style,
    page: table::Table,
    /// The abbreviations that this page's rows were the first to use, as they will be written.
    footnotes: String,
    explained: FxHashSet<String>,
}

impl Table {
    pub fn new(style: Style) -> Table {
        Table {
            style,
            page: table::Table::ruled(LEADING),
            footnotes: String::new(),
            explained: FxHashSet::default(),
        }
    }

    /// `fired` is the rule that led to this state.
    pub fn add(
        &mut self,
        step: u64,
        fired: Option<&Fired>,
        state: State,
        out: &mut dyn Write,
    ) -> io::Result<()> {
        let registers = state.registers.iter();
        if self.style.format == Format::Json {
            let registers =
                InOrder(registers.map(|one| (one.name.to_lowercase(), Content::of(one))).collect());
            let line = StateLine {
                step,
                rule: fired.map(RuleKeys::of),
                state: registers,
                names: Names::of(&state.names),
            };
            return writeln!(out, "{}", super::json(&line));
        }
        let steps = if matches!(self.style.format, Format::Markdown | Format::Html) { "Step" } else { "" };
        // States may differ in their number of parts, and the one with the most gives the headings.
        if self.page.rows.is_empty() || LEADING + registers.len() > self.page.headings.len() {
            let names = registers.clone().map(|one| &*one.name);
            self.page.headings = [steps, "Rule"].into_iter().chain(names).map(String::from).collect();
        }
        let leading = [Cell::Number(step.to_string()), Cell::Text(fired.map(rule_label).unwrap_or_default())];
        let cells = registers.map(|one| Cell::data(&one.content, self.style));
        self.page.rows.push(leading.into_iter().chain(cells).collect());
        for name in state.names.iter().filter(|one| self.explained.insert(one.name.to_string())) {
            match self.style.typesetter() {
                Some(typesetter) => {
                    self.page.notes.push((self.page.rows.len() - 1, typesetter.data(&name.equation())))
                }
                None => self.footnotes += &footnote(name, self.footnotes.is_empty(), self.style),
            }
        }
        if self.page.rows.len() == PAGE { self.flush(out) } else { Ok(()) }
    }

    /// Writes the rows so far, and the abbreviations that they brought.
    pub fn flush(&mut self, out: &mut dyn Write) -> io::Result<()> {
        if self.page.rows.is_empty() {
            return Ok(());
        }
        let columns = self.page.headings.len();
        self.page.rows.iter_mut().for_each(|row| row.resize_with(columns, || "".into()));
        out.write_all(self.page.render(self.style).as_bytes())?;
        self.page.rows.clear();
        self.page.notes.clear();
        out.write_all(closed(std::mem::take(&mut self.footnotes), self.style).as_bytes())
    }
}

#[derive(Serialize)]
struct StateLine<'a> {
    step: u64,
    #[serde(flatten)]
    rule: Option<RuleKeys<'a>>,
    state: InOrder<Content>,
    #[serde(rename = "where", skip_serializing_if = "Option::is_none")]
    names: Option<Names>,
}

/// What JSON says of the rule of a transition.
#[derive(Serialize)]
pub(super) struct RuleKeys<'a> {
    rule: &'a str,
    rules: Vec<&'a str>,
}

impl RuleKeys<'_> {
    pub fn of(fired: &Fired) -> RuleKeys<'_> {
        RuleKeys { rule: &fired.name, rules: rules_of(fired) }
    }
}

/// Its rule, and then those of its premises.
fn rules_of(fired: &Fired) -> Vec<&str> {
    [&fired.name].into_iter().chain(&fired.premises).map(String::as_str).collect()
}

/// The names of its rules for people, without the middle of a long row.
pub(super) fn rule_label(fired: &Fired) -> String {
    match &rules_of(fired)[..] {
        [first, second, _, _, .., last] => [first, second, "…", last].join(", "),
        all => all.join(", "),
    }
}

/// A register in JSON.
#[derive(Serialize)]
#[serde(untagged)]
pub(crate) enum Content {
    One(String),
    List(Vec<String>),
}

impl Content {
    pub fn of(register: &Register) -> Content {
        match register.is_list() {
            true => Content::List(register.items().iter().map(Data::to_string).collect()),
            false => Content::One(register.content.to_string()),
        }
    }
}

/// An object of JSON whose keys keep their order.
pub(crate) struct InOrder<T>(Vec<(String, T)>);

impl<T: Serialize> Serialize for InOrder<T> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.collect_map(self.0.iter().map(|(key, value)| (key, value)))
    }
}

/// What the key `where` holds.
pub(crate) type Names = InOrder<String>;

impl Names {
    /// `None` if there are no abbreviations.
    pub fn of(names: &[Abbreviation]) -> Option<Names> {
        let pairs = names.iter().map(|one| (one.name.to_string(), one.content.to_string()));
        (!names.is_empty()).then(|| InOrder(pairs.collect()))
    }
}

/// `where c₁ = …`
pub(crate) fn footnotes(names: &[Abbreviation], style: Style) -> String {
    closed(names.iter().enumerate().map(|(at, name)| footnote(name, at == 0, style)).collect(), style)
}

/// A list in Markdown ends in an empty line.
fn closed(footnotes: String, style: Style) -> String {
    if style.format == Format::Markdown && !footnotes.is_empty() { footnotes + "\n" } else { footnotes }
}

fn footnote(abbreviation: &Abbreviation, is_first: bool, style: Style) -> String {
    let (lead, equation) = (if is_first { "where" } else { "" }, abbreviation.equation());
    if let Some(typesetter) = style.typesetter() {
        return typesetter.hanging(Some(lead), &typesetter.data(&equation), style);
    }
    match style.format {
        Format::Html => html::led(lead, &equation.to_string()),
        Format::Markdown => {
            let opening = if is_first { "where\n\n" } else { "" };
            format!("{opening}- {}\n", escape::markdown_code(&equation.to_string()))
        }
        _ => {
            let lead = escape::terminal(&style.spell(&format!("{lead:5} {} = ", abbreviation.name)));
            let room = style.width.saturating_sub(lead.width()).max(NARROWEST);
            let lines = Paragraph::data(&abbreviation.content, style.ascii).wrapped(room);
            format!("{lead}{}\n", lines.join(&format!("\n{}", " ".repeat(lead.width()))))
        }
    }
}
