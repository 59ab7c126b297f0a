//! A proof file while it is being written. Each statement that can be read gets its verdict, whatever the
//! others are like.

mod next_line;

pub(crate) use super::read::DIRECTIVES;

use super::definitions::{Definitions, Let};
use super::read::{self, File, NamedStatement};
use super::table::Engines;
use super::{Options, Report, judge_entry};
use crate::limits::Budget;
use crate::syntax::editing::{Declaration, Outline};
use crate::syntax::{Diagnostic, Imports, ReadOptions, Severity, Source};
use crate::term::Name;
use rustc_hash::{FxHashMap, FxHashSet};

pub(crate) struct Worksheet<'a> {
    source: &'a Source,
    file: File,
    definitions: Definitions,
}

impl<'a> Worksheet<'a> {
    /// Reads a proof file past its mistakes. `files` finds the rule files that it names.
    pub fn read(source: &'a Source, options: ReadOptions, files: impl Imports) -> Worksheet<'a> {
        let file = read::file(source, options, &mut Engines::through(&source.name, Some(Box::new(files))));
        let definitions = Definitions::new(&Vec::from_iter(first_definitions(&file).map(Let::of)));
        Worksheet { source, file, definitions }
    }

    /// The file's mistakes and notes, without verdicts. `check` ignores a faulty directive, so that is a warning.
    pub fn diagnostics(&self) -> Vec<Diagnostic> {
        let faults = self.file.faulty_directives.iter().map(|fault| fault.clone().graded(Severity::Warning));
        self.file.mistakes().into_iter().chain(faults).chain(self.file.notes.iter().cloned()).collect()
    }

    pub fn is_an_assignment(&self) -> bool {
        self.file.entries.iter().any(|entry| entry.directives.start.is_some())
    }

    /// For each statement that gets a verdict, what makes its report.
    pub fn exercises(&self) -> impl Iterator<Item = impl Fn(&Options) -> Report> {
        let readable = self.file.exercises().filter(|entry| entry.content.is_ok());
        readable.map(move |entry| move |options: &Options| self.report(entry, options))
    }

    fn report(&self, entry: &NamedStatement, options: &Options) -> Report {
        judge_entry(entry, &self.definitions, &self.file, options, &Budget::new(&options.limits))
            .report(&entry.name, &mut self.source.places())
    }

    pub fn outline(&self) -> Outline {
        let (mut outline, mut numbers) = (Outline::default(), FxHashMap::<&Name, usize>::default());
        for (number, NamedStatement { name, name_span, span, .. }) in
            first_definitions(&self.file).enumerate()
        {
            let declaration = Declaration::new(name.clone(), self.source, name_span.clone(), span.clone());
            outline.declarations.push(Declaration { term: self.definitions.meaning(name), ..declaration });
            outline.mentions.push((name_span.clone(), number));
            numbers.insert(name, number);
        }
        for entry in &self.file.entries {
            let Ok(content) = &entry.content else { continue };
            let mentions = (0..=content.steps.len()).flat_map(|steps| &content.line(steps).mentions);
            for (number, start) in mentions.filter_map(|(name, start)| Some((*numbers.get(name)?, *start))) {
                outline.mention(&self.source.text, start, number);
            }
        }
        outline
    }
}

/// The first definition of each name. A second one is a mistake.
fn first_definitions(file: &File) -> impl Iterator<Item = &NamedStatement> {
    let mut seen = FxHashSet::default();
    file.definitions().filter(move |entry| seen.insert(&entry.name))
}
