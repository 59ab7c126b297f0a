//! Figures. They are made by the commands, so they are the same as the program's.

use crate::commands::{CommandContext, Exit, Note, Settings, Subjects, View, derive, draw, graph, trace};
use crate::engine::Evaluator;
use crate::limits::Limits;
use crate::render::Format;
use crate::render::picture::Picture;
use crate::strategy::Strategy;
use crate::syntax::diagnostic::in_plain_words;
use crate::syntax::{Diagnostic, Notation, Place, ReadOptions, Reader, Statement};
use crate::term::Term;
use std::fmt;
use std::num::NonZeroUsize;

/// A way to show a term: its trace, its derivation, its reduction graph or its picture.
///
/// ```
/// use betamill::strategy::Strategy;
/// use betamill::{Figure, Format, Limits, Term};
///
/// let term: Term = r"(\x. x) y".parse()?;
/// let tree = Figure::derivation(Strategy::CBV).render(&term, Format::Latex, &Limits::default())?;
/// assert!(tree.text.contains(r"\begin{prooftree}"));
///
/// let graph = Figure::graph([Strategy::NORMAL]).render(&term, Format::Svg, &Limits::default())?;
/// assert!(graph.text.starts_with("<svg"));
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone)]
pub struct Figure {
    subject: Depiction,
    settings: Settings,
    full: bool,
    width: usize,
    max_nodes: Option<NonZeroUsize>,
}

#[derive(Clone, Debug)]
enum Depiction {
    Trace,
    Derivation,
    Graph(Vec<Strategy>),
    Picture(Picture),
}

/// A figure of one term. `Display` writes its text.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Rendering {
    /// The figure, in the format that was asked for.
    pub text: String,
    /// False if the term has no result, or the figure is cut short.
    pub is_complete: bool,
    /// Why it is not complete. JSON says that in its last line instead.
    pub notes: Vec<Diagnostic>,
}

impl Figure {
    /// A strategy's steps, or a machine's states: as text, JSON, LaTeX, Markdown or HTML, and for a strategy as
    /// a proof that [`Checker`](crate::check::Checker) accepts.
    pub fn trace(engine: impl Into<Evaluator>) -> Figure {
        Figure::of(Depiction::Trace, Some(engine.into()))
    }

    /// A big-step derivation: as text, JSON, LaTeX, Markdown, HTML or SVG.
    pub fn derivation(engine: impl Into<Evaluator>) -> Figure {
        Figure::of(Depiction::Derivation, Some(engine.into()))
    }

    /// The reduction graph, with the paths of these strategies marked: as text, JSON, LaTeX, Markdown, HTML, DOT
    /// or SVG.
    pub fn graph(paths: impl IntoIterator<Item = Strategy>) -> Figure {
        Figure::of(Depiction::Graph(paths.into_iter().collect()), None)
    }

    /// The reduction graph with one strategy's path, or for a rule file every state that any of its rules leads to.
    pub fn graph_of(engine: impl Into<Evaluator>) -> Figure {
        Figure::of(Depiction::Graph(Vec::new()), Some(engine.into()))
    }

    /// The term itself: as SVG or HTML.
    pub fn picture(picture: Picture) -> Figure {
        Figure::of(Depiction::Picture(picture), None)
    }

    fn of(subject: Depiction, engine: Option<Evaluator>) -> Figure {
        let settings = Settings { engine, ..Settings::default() };
        Figure { subject, width: settings.style().width, settings, full: false, max_nodes: None }
    }

    /// Writes terms in this notation.
    pub fn notation(mut self, notation: Notation) -> Figure {
        self.settings.print = notation;
        self
    }

    /// Whether a trace or a graph takes η steps too.
    pub fn eta(mut self, eta: bool) -> Figure {
        self.settings.eta = eta;
        self
    }

    /// Whether LaTeX and HTML are whole documents. By default they are pieces to put in one.
    pub fn document(mut self, is_document: bool) -> Figure {
        self.settings.document = is_document;
        self
    }

    /// Whether terms of any length are written out. By default a long one is given by its size. The trace of a
    /// machine has no such choice.
    pub fn full(self, full: bool) -> Figure {
        Figure { full, ..self }
    }

    /// Fits text to this many columns, in place of 100.
    pub fn width(self, columns: usize) -> Figure {
        Figure { width: columns, ..self }
    }

    /// Cuts a graph at this many terms, in place of 100.
    pub fn max_nodes(self, nodes: usize) -> Figure {
        Figure { max_nodes: NonZeroUsize::new(nodes.max(1)), ..self }
    }

    /// The figure of this term. Unless the limits have a number of steps, a trace or a derivation takes as many as
    /// its command does. It is an error if there is nothing to show, or if format or engine do not suit.
    pub fn render(&self, term: &Term, format: Format, limits: &Limits) -> Result<Rendering, Diagnostic> {
        let (max_steps, max_memory) = (limits.steps, limits.memory);
        let settings = Settings { format, max_steps, max_memory, ..self.settings.clone() };
        let (mut out, mut notes) = (Vec::new(), Vec::new());
        let (reader, limits) = (&Reader::new(ReadOptions::default()), limits.clone());
        let mut cx = CommandContext::plain(&settings, reader, limits, in_plain_words, (&mut out, &mut notes));
        (cx.width, cx.fragment) = (self.width, !settings.document);
        let exit = self.perform(term, &mut cx).expect("writing to memory does not fail");
        let is_all_or_nothing = matches!(self.subject, Depiction::Picture(_));
        let is_missing =
            exit == Exit::BadInput || exit != Exit::Done && (is_all_or_nothing || out.is_empty());
        let mut notes: Vec<Diagnostic> = notes.into_iter().flat_map(Note::diagnostics).collect();
        if is_missing && !notes.is_empty() {
            return Err(notes.remove(0));
        }
        let text = String::from_utf8(out).expect("commands write text");
        Ok(Rendering { text, is_complete: exit == Exit::Done, notes })
    }

    fn perform(&self, term: &Term, cx: &mut CommandContext) -> std::io::Result<Exit> {
        let place = Place { file: "<term>".into(), line: 1, column: 1 };
        let statement = [Statement { term: term.clone(), place, written: None }];
        let (statements, full) = (Subjects::Terms(&statement), self.full);
        match &self.subject {
            Depiction::Trace => trace::Trace { full, ..Default::default() }.perform(statements, cx),
            Depiction::Derivation => derive::Derive { full }.perform(statements, cx),
            Depiction::Graph(strategies) => {
                let paths = strategies.iter().map(|strategy| strategy.name().into()).collect();
                graph::Graph { paths, max_nodes: self.max_nodes, full }.perform(statements, cx)
            }
            Depiction::Picture(picture) => draw::Draw { picture: *picture }.perform(statements, cx),
        }
    }
}

impl fmt::Debug for Figure {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Figure").field("subject", &self.subject).finish_non_exhaustive()
    }
}

impl fmt::Display for Rendering {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.text)
    }
}
