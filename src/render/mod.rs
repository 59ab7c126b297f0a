//! Lays out what the engines found. Nothing here evaluates.

pub(crate) mod annotated;
pub(crate) mod derivation;
pub(crate) mod escape;
pub(crate) mod formula;
pub(crate) mod grade;
pub(crate) mod graph;
pub(crate) mod heading;
pub(crate) mod html;
pub(crate) mod outline;
pub(crate) mod picture;
pub(crate) mod proof;
pub(crate) mod rules;
pub(crate) mod states;
pub(crate) mod summary;
pub(crate) mod table;
pub(crate) mod terms;
mod text;
pub(crate) mod trace;
mod typeset;

use crate::choice::choices;
use crate::syntax::ascii::Spelling;
use crate::syntax::diagnostic::Wording;
use crate::syntax::{Lettering, Notation};
use typeset::Typesetter;

choices! {
    /// How the output is laid out.
    #[non_exhaustive]
    pub enum Format {
        /// For a terminal
        #[default]
        Text = "text",
        /// One object a line, for programs
        Json = "json",
        /// For a paper or a handout
        Latex = "latex",
        /// For notes and issues
        Markdown = "markdown",
        /// For a browser
        Html = "html",
        /// A graph, for Graphviz
        Dot = "dot",
        /// A picture
        Svg = "svg",
        /// A reduction, a table, a derivation or a certificate that `check` accepts
        Proof = "proof",
        /// An engine as a rule file, to change and run
        Rules = "rules",
        /// Scores, for a spreadsheet
        Csv = "csv",
        /// Scores, as Gradescope's results.json
        Gradescope = "gradescope",
        /// For a paper or a handout, set by Typst
        Typst = "typst",
    }
}

/// The formats that every report on terms has, followed by the formats given as arguments.
macro_rules! report_formats {
    ($($more:ident),*) => {{
        use $crate::render::Format::*;
        &[Text, Json, Latex, Typst, Markdown, $($more),*]
    }};
}
pub(crate) use report_formats;

#[derive(Clone, Copy, Debug)]
pub(crate) struct Style {
    pub format: Format,
    pub notation: Notation,
    /// Write a result in binary lambda calculus as bytes.
    pub packs_bits: bool,
    /// Spell terms and signs in ASCII before they are laid out. Only for formats that have no escapes.
    pub ascii: Option<Spelling>,
    pub colour: bool,
    /// Columns that a table of text should fit.
    pub width: usize,
    /// Write LaTeX or Typst as a whole document.
    pub document: bool,
    /// Leave out what makes HTML a whole document.
    pub fragment: bool,
    pub stats: bool,
    /// How long the input took to read, for the statistics.
    pub reading_time: std::time::Duration,
    /// How the front end names a remedy that stands within the output.
    pub wording: Wording,
}

impl Style {
    /// The notation of terms in this format: LaTeX output has LaTeX terms unless others were asked for.
    pub fn term_notation(self) -> Notation {
        match (self.format, self.notation) {
            (Format::Latex, Notation::Named) => Notation::Latex,
            (_, notation) => notation,
        }
    }

    pub fn lettering(self, notation: Notation) -> Lettering {
        Lettering { notation, ascii: self.ascii }
    }

    /// Prose or a formula, in the characters that the output may have.
    fn spell(self, text: &str) -> String {
        self.ascii.map_or(text.into(), |spelling| spelling.text(text).into())
    }

    fn typesetter(self) -> Option<Typesetter> {
        Typesetter::of(self.format)
    }

    pub fn is_typeset(self) -> bool {
        self.typesetter().is_some()
    }

    /// Whether the output is read on its own, apart from the terminal or page that asked for it.
    pub fn stands_alone(self) -> bool {
        if self.format == Format::Html { !self.fragment } else { self.is_typeset() && self.document }
    }

    /// What stands before a command's output.
    pub fn opening(self) -> &'static str {
        match self.typesetter() {
            _ if !self.stands_alone() => "",
            Some(typesetter) => typesetter.preamble(),
            None => html::OPENING,
        }
    }

    /// What stands after a command's output.
    pub fn closing(self) -> &'static str {
        match self.format {
            Format::Latex if self.document => "\\end{document}\n",
            Format::Html if !self.fragment => html::CLOSING,
            _ => "",
        }
    }
}

/// A report as JSON, with no line end.
pub(crate) fn json(report: &impl serde::Serialize) -> String {
    serde_json::to_string(report).expect("every key is a string")
}
