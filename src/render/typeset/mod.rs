//! LaTeX and Typst. Neither breaks a formula where a reader would, so lines are measured and broken here, and
//! the two differ only in their spellings.

pub(super) mod canvas;
mod math;
mod metrics;

pub(super) use math::latex_sign;

use super::formula::{Formula, INDENT};
use super::{Format, Style, escape};
use Typesetter::{Latex, Typst};

/// The room for the word that leads a formula, such as `where`.
pub(super) const LEAD: usize = 400;

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Typesetter {
    Latex,
    Typst,
}

/// The size of the text area, in hundredths of the font's size: of our own A4 document, or of a standard article.
#[derive(Clone, Copy)]
pub(super) struct Paper {
    pub width: usize,
    /// The height of the tallest figure that fits.
    pub height: usize,
}

impl Paper {
    pub fn of(style: Style) -> Paper {
        if style.document { Paper { width: 4780, height: 5800 } } else { Paper { width: 3400, height: 5000 } }
    }

    /// The text area measured in the smaller font of tables and derivations.
    pub fn small(self) -> Paper {
        Paper { width: self.width * 108 / 100, height: self.height * 108 / 100 }
    }
}

impl Typesetter {
    pub fn of(format: Format) -> Option<Typesetter> {
        match format {
            Format::Latex => Some(Latex),
            Format::Typst => Some(Typst),
            _ => None,
        }
    }

    pub fn pick<T>(self, latex: T, typst: T) -> T {
        if self == Latex { latex } else { typst }
    }

    pub fn preamble(self) -> &'static str {
        self.pick(
            "\\documentclass[a4paper]{article}\n\\usepackage[margin=2cm]{geometry}\n\
             \\usepackage{amsmath,amssymb,bussproofs,longtable,tikz}\n\
             \\allowdisplaybreaks\n\\pagestyle{empty}\n\\begin{document}\n",
            "#set page(paper: \"a4\", margin: 2cm)\n#set text(font: \"New Computer Modern\", size: 10pt)\n\
             #set par(spacing: 0.8em)\n\n",
        )
    }

    /// Plain text as markup.
    pub fn text(self, text: &str) -> String {
        if self == Latex { escape::latex(text) } else { escape::typst(text) }
    }

    /// Plain text as markup, with its widths. Its lines are set as text, and not as mathematics.
    pub fn prose(self, text: &str) -> Formula {
        let mut prose = Formula::default();
        for (at, word) in text.split_whitespace().enumerate() {
            if at > 0 {
                prose.push(" ", self.upright_width(" "), true, Some(0));
            }
            for chunk in math::chunks(word) {
                prose.push(&self.text(chunk), self.upright_width(chunk), false, None);
            }
        }
        prose
    }

    /// The width of text in the size of a subscript or a rule's name.
    pub fn script_width(self, text: &str) -> usize {
        self.upright_width(text) * 9 / 10
    }

    /// A paragraph of prose. What stands between a pair of backquotes is set as code.
    pub fn paragraph(self, text: &str) -> String {
        let span = |(at, span): (usize, &str)| match self {
            _ if at % 2 == 0 => self.text(span),
            Latex => format!("\\texttt{{{}}}", self.text(span)),
            Typst => format!("#raw({});", escape::typst_string(span)),
        };
        let has_pairs = text.matches('`').count().is_multiple_of(2);
        let text = if has_pairs { text.split('`').enumerate().map(span).collect() } else { self.text(text) };
        match self {
            Latex => format!("{{\\raggedright\\noindent {text}\\par}}\\smallskip\n\n"),
            Typst => format!("{text}\n\n"),
        }
    }

    /// A title of the first level or of a lower one, which stays with what follows it.
    pub fn title(self, title: &str, is_main: bool) -> String {
        let title = self.text(title);
        match self {
            Latex if is_main => format!("\\subsection*{{\\raggedright {title}}}\n"),
            Latex => format!("\\subsubsection*{{{title}}}\n"),
            Typst => format!("\n{} {title}\n\n", if is_main { "==" } else { "===" }),
        }
    }

    /// Space between two parts of a page.
    pub fn gap(self) -> &'static str {
        self.pick("\\medskip\n", "#v(0.6em)\n")
    }

    /// One line of mathematics, with its mark underlined.
    pub fn math(self, line: &Formula) -> String {
        match (self, line.pieces()) {
            (_, [_, "", _]) => line.text.clone(),
            (Latex, [before, mark, after]) => format!("{before}\\underline{{{mark}}}{after}"),
            (Typst, [before, mark, after]) => format!("{before} underline({mark}){after}"),
        }
    }

    /// One line of mathematics between `$` signs, to stand in text.
    pub fn inline(self, line: &Formula) -> String {
        if line.text.is_empty() { String::new() } else { format!("${}$", self.math(line).trim()) }
    }

    /// A formula in a display of its own.
    pub fn display(self, formula: &Formula, style: Style) -> String {
        match self {
            _ if formula.width() > Paper::of(style).width => self.hanging(None, formula, style),
            Latex => format!("\\[ {formula} \\]\n"),
            Typst => format!("$ {formula} $\n"),
        }
    }

    /// A word, which may be empty, at the left of a box that is `room` wide.
    pub fn lead(self, word: &str, room: usize) -> String {
        let (word, ems) = (self.text(word), room / 100);
        self.pick(format!("\\makebox[{ems}em][l]{{{word}}}"), format!("#box(width: {ems}em)[{word}]"))
    }

    /// A formula in as many lines as it takes, to the right of a word if there is one.
    pub fn hanging(self, lead: Option<&str>, formula: &Formula, style: Style) -> String {
        let margin = if lead.is_some() { LEAD } else { 0 };
        let line = |(at, line): (usize, &Formula)| {
            let (word, room) = if at == 0 { (lead.unwrap_or(""), margin) } else { ("", margin + INDENT) };
            let line = self.lead(word, room) + &self.inline(line);
            match self {
                Latex => format!("\\noindent{line}\\par\n"),
                Typst => format!("{line}\n\n"),
            }
        };
        formula.lines(Paper::of(style).width - margin).iter().enumerate().map(line).collect()
    }

    /// An inference rule. The lines on each side of its bar are centred.
    pub fn inference(self, above: &[Formula], below: &[Formula], name: &str) -> String {
        let stacked = |lines: &[Formula]| {
            let lines: Vec<&str> = lines.iter().map(|line| &*line.text).collect();
            match (self, lines.len()) {
                (Latex, 0 | 1) => lines.concat(),
                (Latex, _) => {
                    format!("\\begin{{array}}{{@{{}}c@{{}}}}{{}}{}\\end{{array}}", lines.join(" \\\\{}\n"))
                }
                (Typst, 0) => "\"\"".into(),
                (Typst, _) => lines.join(" \\\n"),
            }
        };
        let (above, below, name) = (stacked(above), stacked(below), self.upright(name).0);
        match self {
            Latex => format!("\\[ \\frac{{{above}}}{{{below}}}\\ {name} \\]\n"),
            Typst => format!("#block(width: 100%, inset: 0.4em, $ frac({above}, {below}) thick {name} $)\n"),
        }
    }
}
