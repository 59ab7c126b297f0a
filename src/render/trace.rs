//! The steps of a strategy, or of rules that rewrite a term, one piece of text for each, so that a trace can stream.

use super::formula::Formula;
use super::states::{self, RuleKeys};
use super::terms::Printer;
use super::text::{self, paint};
use super::typeset::{Paper, Typesetter};
use super::{Format, escape, html};
use crate::data::{Answer, Data};
use crate::rules::Fired;
use crate::strategy::{Rule, Step};
use crate::syntax::Unprintable;
use crate::term::{Name, Node, Term};
use serde::Serialize;
use unicode_width::UnicodeWidthStr;

const GUTTER: usize = 5;
/// TeX holds a whole alignment in its memory, so a long trace is several.
const LATEX_ROWS: usize = 200;
/// A page may break within a trace only after this many rows.
const ROWS_KEPT_TOGETHER: usize = 8;
/// The width kept for an arrow with a built-in rule's name, and for one with a rule file's.
const ARROW: usize = 650;
const NAMED_ARROW: usize = 1100;

pub(crate) struct TraceWriter<'a> {
    printer: Printer<'a>,
    /// Show each step's context and redex apart.
    contexts: bool,
    steps: u64,
    /// How the next line's term came about.
    arrival: Arrival,
    lines: usize,
    /// The typeset rows so far. One long line takes several.
    rows: usize,
    arrow_room: usize,
    /// For JSON, the names unfolded since the last step.
    unfolded: Vec<String>,
}

enum Arrival {
    Start,
    Renaming,
    By(Rule),
    /// A rule of a rule file.
    Named(String),
}

/// A step in JSON. The first line has only its number and its term.
#[derive(Default, Serialize)]
struct StepLine<'a> {
    step: u64,
    #[serde(skip_serializing_if = "Option::is_none")]
    rule: Option<&'static str>,
    #[serde(flatten)]
    fired: Option<RuleKeys<'a>>,
    term: Formula,
    #[serde(skip_serializing_if = "Option::is_none")]
    position: Option<&'a [u8]>,
    #[serde(flatten)]
    split: Option<Split>,
    #[serde(skip_serializing_if = "Vec::is_empty")]
    renamed: Vec<Renamed<'a>>,
    #[serde(skip_serializing_if = "Vec::is_empty")]
    unfolded: Vec<String>,
}

#[derive(Serialize)]
struct Split {
    context: Formula,
    redex: String,
}

#[derive(Serialize)]
struct Renamed<'a> {
    from: &'a str,
    to: &'a str,
}

impl<'a> TraceWriter<'a> {
    pub fn new(printer: Printer<'a>, contexts: bool) -> Self {
        TraceWriter {
            printer,
            contexts,
            steps: 0,
            arrival: Arrival::Start,
            lines: 0,
            rows: 0,
            arrow_room: ARROW,
            unfolded: Vec::new(),
        }
    }

    pub fn start(&self, first: &Answer) -> Result<String, Unprintable> {
        Ok(match self.printer.style.format {
            Format::Json => {
                super::json(&StepLine { term: self.printer.answer(first)?, ..StepLine::default() }) + "\n"
            }
            _ => String::new(),
        })
    }

    /// For people, the term before the step with its redex marked. For JSON, the term after it.
    pub fn step(&mut self, step: &Step) -> Result<String, Unprintable> {
        if self.printer.style.format == Format::Json {
            return self.json(step);
        }
        let mut term = self.printer.marked(&step.before, &step.position)?;
        let mut out = String::new();
        if let Some(renaming) = &step.renaming {
            let renamed = self.printer.marked(&renaming.renamed, &step.position)?;
            // A notation without names has nothing to rename.
            if renamed.text != term.text {
                out += &self.line(&term, &renaming_label(&renaming.names));
                (term, self.arrival) = (renamed, Arrival::Renaming);
            }
        }
        out += &self.line(&term, &rule_label(step));
        if self.contexts && step.rule != Rule::Unfold && !term.mark.is_empty() {
            out += &self.context(&term);
        }
        self.steps += u64::from(step.rule != Rule::Unfold);
        self.arrival = Arrival::By(step.rule);
        Ok(out)
    }

    /// Writes a step of a rule file. If the state is no term, no redex is marked.
    pub fn rewrite(&mut self, before: &Answer, fired: &Fired, after: &Answer) -> Result<String, Unprintable> {
        self.arrow_room = NAMED_ARROW;
        let place =
            before.as_term().zip(fired.position.as_deref()).filter(|(term, at)| term.subterm(at).is_some());
        if self.printer.style.format == Format::Json {
            let term = self.printer.answer(after)?;
            return self
                .json_line(StepLine { fired: Some(RuleKeys::of(fired)), term, ..Default::default() }, place);
        }
        let term = match place {
            Some((term, position)) => self.printer.marked(term, position)?,
            None => self.printer.answer(before)?,
        };
        let mut out = self.line(&term, &states::rule_label(fired));
        if self.contexts && !term.mark.is_empty() {
            out += &self.context(&term);
        }
        (self.steps, self.arrival) = (self.steps + 1, Arrival::Named(fired.name.clone()));
        Ok(out)
    }

    /// Writes the last term. A result that has defined names is written again with them unfolded.
    pub fn end(
        &mut self,
        state: &Answer,
        is_result: bool,
        readings: &[String],
    ) -> Result<String, Unprintable> {
        let format = self.printer.style.format;
        if format == Format::Json {
            return Ok(String::new());
        }
        let mut out = String::new();
        let mut last = self.printer.answer(state)?;
        if let Some(term) = state.as_term().filter(|term| is_result && term.has_definitions()) {
            let unfolded = self.printer.term(&term.unfold_definitions(self.printer.budget)?)?;
            out += &self.line(&std::mem::replace(&mut last, unfolded), "");
            self.arrival = Arrival::By(Rule::Unfold);
        }
        let readings = readings.join(", ");
        out += &match format {
            Format::Text | Format::Html if !readings.is_empty() => {
                self.line(&format!("{last}  -- {readings}").into(), "")
            }
            _ => self.line(&last, ""),
        };
        Ok(out + self.closing())
    }

    /// What must follow the lines so far, whether or not the trace came to its end.
    pub fn closing(&self) -> &'static str {
        match self.printer.style.format {
            Format::Latex if self.lines > 0 => "\n\\end{align*}\n",
            Format::Typst if self.lines > 0 => ")\n",
            Format::Html if self.lines > 0 => html::TABLE_END,
            Format::Markdown if self.lines > 0 => "\n",
            _ => "",
        }
    }

    fn json(&mut self, step: &Step) -> Result<String, Unprintable> {
        if step.rule == Rule::Unfold {
            self.unfolded.extend(name_at(&step.before, &step.position));
            return Ok(String::new());
        }
        let names = step.renaming.iter().flat_map(|renaming| &renaming.names);
        let line = StepLine {
            rule: Some(step.rule.name()),
            term: self.printer.term(&step.after)?,
            renamed: names.map(|(from, to)| Renamed { from, to }).collect(),
            unfolded: std::mem::take(&mut self.unfolded),
            ..StepLine::default()
        };
        self.json_line(line, Some((&step.before, &step.position)))
    }

    /// Numbers a step, and says where in the term before it the step was taken. Its context and its redex are
    /// added if they were asked for and the notation can mark a subterm.
    fn json_line(&mut self, line: StepLine, place: Option<(&Term, &[u8])>) -> Result<String, Unprintable> {
        self.steps += 1;
        let marked = place.filter(|_| self.contexts).map(|(term, at)| self.printer.marked(term, at));
        let split =
            |term: Formula| Split { context: self.printer.context(&term), redex: term.pieces()[1].into() };
        let split = marked.transpose()?.filter(|term| !term.mark.is_empty()).map(split);
        Ok(super::json(&StepLine { step: self.steps, position: place.map(|(_, at)| at), split, ..line })
            + "\n")
    }

    /// A term, with what happens to it next.
    fn line(&mut self, term: &Formula, next: &str) -> String {
        let number = match self.arrival {
            Arrival::Renaming | Arrival::By(Rule::Unfold) => "=".into(),
            _ => self.steps.to_string(),
        };
        self.lines += 1;
        if let Some(typesetter) = self.printer.style.typesetter() {
            return self.typeset_rows(&self.arrow(typesetter), term, typesetter);
        }
        match self.printer.style.format {
            Format::Html => {
                let head =
                    if self.lines == 1 { html::table(["Step", "Term", "Next"]) } else { String::new() };
                head + &html::row([number, html::marked(term), escape::xml(next)])
            }
            Format::Markdown => {
                let head = if self.lines == 1 { "| Step | Term | Next |\n| --: | --- | --- |\n" } else { "" };
                format!("{head}| {number} | {} | {} |\n", markdown(term), escape::markdown(next))
            }
            _ => self.text_line(&number, term, next),
        }
    }

    fn text_line(&self, number: &str, term: &Formula, next: &str) -> String {
        let colour = self.printer.style.colour;
        let gutter = GUTTER.max(number.len() + 2);
        let (mut out, mut number) = (String::new(), number);
        let rule = paint(&escape::terminal(next), "36", colour);
        let lines = text::lines(&term.text, self.printer.style.width.saturating_sub(gutter).max(20));
        for range in text::with_whole_words(lines, |at| term.text[..at].ends_with(' ')) {
            let ends_mark = term.mark.end <= range.end;
            let line = term.slice(range);
            let [before, mark, after] = line.pieces().map(escape::terminal);
            let row = format!("{number:>0$}  {before}{1}{after}", gutter - 2, paint(&mark, "1;33", colour));
            out += row.trim_end();
            if !mark.trim().is_empty() {
                let carets = paint(&"^".repeat(mark.trim_end().width()), "33", colour);
                out += &format!("\n{}{carets}", " ".repeat(gutter + before.width()));
                out.extend(ends_mark.then(|| format!(" {rule}")));
            }
            out.push('\n');
            number = "";
        }
        if term.mark.is_empty() && !next.is_empty() {
            out += &format!("{:gutter$}{rule}\n", "");
        }
        out
    }

    fn arrow(&self, typesetter: Typesetter) -> String {
        match &self.arrival {
            Arrival::Start => String::new(),
            Arrival::Renaming => typesetter.subscripted("=", "alpha"),
            Arrival::By(Rule::Unfold) => typesetter.subscripted("=", "def"),
            Arrival::By(rule) => typesetter.subscripted("→", rule.name()),
            Arrival::Named(rule) => {
                let lines = Formula::from(rule.clone()).lines(NAMED_ARROW);
                typesetter
                    .subscripted("→", &format!("{}{}", lines[0], if lines.len() > 1 { "…" } else { "" }))
            }
        }
    }

    /// A formula to the right of an arrow, in as many rows as it takes.
    fn typeset_rows(&mut self, arrow: &str, formula: &Formula, typesetter: Typesetter) -> String {
        let mut out = String::new();
        for (at, line) in
            formula.lines(Paper::of(self.printer.style).width - self.arrow_room).iter().enumerate()
        {
            let (arrow, indent) =
                if at == 0 { (arrow, "") } else { ("", typesetter.pick("\\quad ", "quad ")) };
            let line = typesetter.math(line);
            out += match (typesetter, self.rows) {
                (Typesetter::Latex, 0) => "\\begin{align*}\n",
                (Typesetter::Latex, rows) if rows % LATEX_ROWS == 0 => "\n\\end{align*}\n\\begin{align*}\n",
                (Typesetter::Latex, ..ROWS_KEPT_TOGETHER) => " \\\\\n",
                (Typesetter::Latex, _) => " \\displaybreak[0]\\\\\n",
                (Typesetter::Typst, 0) => "#grid(columns: 2, align: (right, left), gutter: 0.9em,\n",
                (Typesetter::Typst, _) => "",
            };
            out += &match typesetter {
                Typesetter::Latex => format!("{arrow}\\quad & {indent}{line}"),
                Typesetter::Typst => format!("  ${arrow}$, ${indent}{}$,\n", line.trim()),
            };
            self.rows += 1;
        }
        out
    }

    fn context(&mut self, term: &Formula) -> String {
        let (printer, redex) = (self.printer, term.pieces()[1]);
        let context = printer.context(term);
        if let Some(typesetter) = printer.style.typesetter() {
            let parts = [
                (printer.formula(&Data::name("E")), context),
                (printer.prose("redex"), term.slice(term.mark.clone())),
            ];
            let equation = |(name, part): (Formula, Formula)| {
                printer.prose("    ").and(&name).and(&printer.relation("=")).and(&part)
            };
            return parts.map(|part| self.typeset_rows("", &equation(part), typesetter)).concat();
        }
        match printer.style.format {
            Format::Markdown => {
                let [context, redex] = [context.text, redex.into()].map(|text| markdown(&text.into()));
                format!("| | E = {context}, redex = {redex} | |\n")
            }
            Format::Html => {
                let both = format!("E = {}, redex = {}", html::code(&context.text), html::code(redex));
                html::row([String::new(), both, String::new()])
            }
            _ => [format!("E     = {context}"), format!("redex = {redex}")]
                .map(|text| self.text_line("", &text.into(), ""))
                .concat(),
        }
    }
}

/// The step's rule, and the name if it unfolds one.
pub(crate) fn rule_label(step: &Step) -> String {
    redex_label(&step.before, &step.position, step.rule)
}

/// The rule of the redex at this position, and the name if it is a defined name.
pub(crate) fn redex_label(term: &Term, position: &[u8], rule: Rule) -> String {
    name_at(term, position).map_or_else(|| rule.name().into(), |name| format!("unfold {name}"))
}

pub(crate) fn renaming_label(names: &[(Name, Name)]) -> String {
    let names: Vec<_> = names.iter().map(|(old, new)| format!("{old} to {new}")).collect();
    format!("rename {}, to avoid capture", names.join(", "))
}

fn name_at(term: &Term, position: &[u8]) -> Option<String> {
    match term.subterm(position)?.node() {
        Node::Def(definition) => Some(definition.name().to_string()),
        _ => None,
    }
}

/// A table's cell, with the mark in bold.
fn markdown(term: &Formula) -> String {
    let pieces =
        term.pieces().into_iter().map(str::trim).zip(["", "**", ""]).filter(|(piece, _)| !piece.is_empty());
    pieces
        .map(|(piece, bold)| format!("{bold}{}{bold}", escape::markdown_cell(piece)))
        .collect::<Vec<_>>()
        .join(" ")
}
