//! Reads a document as what it is: a source, a proof file or a rule file.

use super::Config;
use super::document::{Document, FileKind, Text};
use super::files::{Buffers, Link};
use crate::engine::Evaluator;
use crate::limits::{Bytes, Cancel, Limits};
use crate::proof::{self, editing::Worksheet};
use crate::rules;
use crate::syntax::editing::Outline;
use crate::syntax::{Code, Diagnostic, ReadOptions, Reader, Source, SyntaxError};
use lsp_types::Location;
use std::ops::Range;
use std::sync::Arc;
use std::time::Duration;

/// A larger document is not analysed, since the analysis starts afresh at every keystroke.
const LARGEST_DOCUMENT: usize = 2 << 20;
const READING_TIME: Duration = Duration::from_secs(5);
/// The time for one term or one statement, unless a flag says otherwise.
const TIME: Duration = Duration::from_secs(2);
const MEMORY: u64 = 256 << 20;

/// Everything that one check or request may look at.
pub(super) struct Snapshot {
    pub document: Document,
    pub buffers: Buffers,
    pub config: Arc<Config>,
    pub cancel: Cancel,
}

pub(super) struct Analysis<'a> {
    /// Mistakes and notes, also those in other files.
    pub diagnostics: Vec<Diagnostic>,
    pub outline: Outline,
    /// A reader that has the source's definitions.
    pub reader: Reader,
    pub worksheet: Option<Worksheet<'a>>,
}

impl Snapshot {
    pub fn text(&self) -> &Text {
        &self.document.text
    }

    pub fn source(&self) -> &Source {
        &self.text().source
    }

    pub fn limits(&self) -> Limits {
        let usual = Limits::none().timeout(TIME).max_memory(MEMORY).cancel_with(self.cancel.clone());
        self.config.settings.limits(usual)
    }

    fn read_options(&self) -> ReadOptions {
        let (given, manner) = (self.config.settings.read_options(), self.document.manner);
        ReadOptions {
            dialect: manner.syntax.unwrap_or(given.dialect),
            numerals: manner.numerals.unwrap_or(given.numerals),
            prelude: given.prelude && self.document.kind == FileKind::Source,
            timeout: READING_TIME,
            ..given
        }
    }

    pub fn proof_options(&self) -> proof::Options {
        let options = self.config.check.options(&self.config.settings, self.limits());
        proof::Options { reading: self.read_options(), ..options }
    }

    pub fn analyse(&self) -> Analysis<'_> {
        self.analyse_other(self.source())
    }

    /// Analyses the document as if it had this text.
    pub fn analyse_other<'a>(&self, source: &'a Source) -> Analysis<'a> {
        let (options, mut files) = (self.read_options(), &self.buffers);
        let mut reader = Reader::new(options);
        let (diagnostics, outline, worksheet) = match self.document.kind {
            _ if source.text.len() > LARGEST_DOCUMENT => (vec![too_large()], Outline::default(), None),
            FileKind::Source => {
                self.config.settings.engine.iter().for_each(|engine| engine.prepare(&mut reader));
                reader.outline = Some(Outline::default());
                let (reading, error) = reader.read_past_errors(source, &mut files);
                let diagnostics = error.iter().flat_map(mistakes).chain(reading.notes).collect();
                (diagnostics, reader.outline.take().unwrap_or_default(), None)
            }
            FileKind::Proof => {
                let worksheet = Worksheet::read(source, options, files);
                (worksheet.diagnostics(), worksheet.outline(), Some(worksheet))
            }
            FileKind::Rules => {
                let copy = || Source::new(&source.name, &source.text);
                let diagnostics = match Evaluator::read_rules(copy(), &mut files) {
                    Ok(engine) => engine.warnings().to_vec(),
                    Err(error) => mistakes(&error),
                };
                (diagnostics, rules::outline(copy(), &mut files), None)
            }
        };
        Analysis { diagnostics, outline, reader, worksheet }
    }

    /// Whether it is about this document, and not one that it names.
    pub fn is_own(&self, diagnostic: &Diagnostic) -> bool {
        diagnostic.place().is_none_or(|place| *place.file == *self.source().name)
    }

    /// Where the document names each file that it has asked for.
    pub fn own_links(&self) -> impl Iterator<Item = (Range<usize>, Link)> {
        let Source { name, text, .. } = self.source();
        let links = self.buffers.links().into_iter().filter(move |link| link.from == *name);
        links.flat_map(|link| {
            let leads = |start: &usize| {
                let before = text[..*start].trim_end_matches('"').trim_end();
                ["import", "extends", "with"].iter().any(|word| before.ends_with(word))
            };
            let starts = text.match_indices(&link.written).map(|(start, _)| start).filter(leads);
            starts.map(|start| (start..start + link.written.len(), link.clone())).collect::<Vec<_>>()
        })
    }

    /// Where the name or the path at this offset is defined.
    pub fn definition(&self, offset: usize) -> Option<Location> {
        let outline = self.analyse().outline;
        let Some((_, declaration)) = outline.mention_at(offset) else {
            let (_, link) = self.own_links().find(|(span, _)| (span.start..=span.end).contains(&offset))?;
            return self.buffers.locate(&link.file, 0..0);
        };
        match declaration.site.clone()? {
            (name, span) if name == self.source().name => {
                Some(Location::new(self.document.uri(), self.text().range(span)))
            }
            (name, span) => self.buffers.locate(&name, span),
        }
    }
}

fn mistakes(error: &SyntaxError) -> Vec<Diagnostic> {
    error.diagnostics().cloned().collect()
}

fn too_large() -> Diagnostic {
    let message = format!("a file of over {} is not checked in an editor", Bytes(LARGEST_DOCUMENT as u64));
    Diagnostic::note(Code::TooLarge, message).with_help("use the command line for it")
}
