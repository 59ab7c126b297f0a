//! Rule files: a semantics as it stands on the slide, as an engine. `docs/rules.md` has the language.
//!
//! `read` makes a `tree` of the text, `compile` a program of that, and `run` runs it on a `heap`.

mod compile;
mod heap;
mod input;
pub(crate) mod library;
mod mentions;
mod problem;
mod read;
mod run;
pub(crate) mod sheet;
#[cfg(test)]
mod tests;
pub(crate) mod tree;

pub(crate) use heap::{Heap, Symbol, Value};
pub(crate) use input::{GivenState, Input};
#[cfg(feature = "lsp")]
pub(crate) use read::outline;
pub(crate) use read::{NamedPart, Written};
pub(crate) use run::{
    Fired, Forms, Interpreter, Mismatch, PartValues, Proof, Renaming, Running, Solution, Spelling, Stepping,
    Unbuilt, assemble,
};

use crate::data::{Data, Shape, State};
use crate::syntax::{Diagnostic, Imports, Place, Source, SyntaxError};
use crate::term::Name;
use compile::Program;
use read::{Family, Vocabulary};
use std::ops::Range;
use tree::{Construct, Head, Items, Span};

/// A rule file with all that it extends, read and compiled.
pub(crate) struct RuleSet {
    pub items: Items,
    /// The items without any appendix, if there is one.
    core: Option<Items>,
    /// The file itself, the one that it extends, and so on.
    files: Vec<Source>,
    program: Program,
    warnings: Vec<Diagnostic>,
    /// What words mean in a state.
    vocabulary: Vocabulary,
    /// The numbers of parts for which the rules write a tuple as `⟨a, b⟩`.
    angled_tuples: Vec<usize>,
}

impl RuleSet {
    pub fn read(source: Source, imports: &mut dyn Imports) -> Result<RuleSet, SyntaxError> {
        let Family { items, core, sources: files } = read::read(source, imports)?;
        let (program, warnings) =
            compile::compile(&items).map_err(|errors| problem::first_file(errors, &files))?;
        let mut places = files[0].places();
        let warnings = warnings.into_iter().map(|warning| places.locate(warning.diagnostic)).collect();
        let angled = items
            .expressions()
            .filter(|one| matches!(one.construct, Construct::Tuple { is_angled: true, .. }));
        let mut angled_tuples: Vec<usize> = angled.map(|tuple| tuple.parts.len()).collect();
        angled_tuples.sort_unstable();
        angled_tuples.dedup();
        Ok(RuleSet {
            vocabulary: Vocabulary::of_states(&items),
            items,
            core,
            files,
            program,
            warnings,
            angled_tuples,
        })
    }

    /// The items that a student reads, which leaves out the appendix.
    pub fn core(&self) -> &Items {
        self.core.as_ref().unwrap_or(&self.items)
    }

    /// The file itself.
    pub fn source(&self) -> &Source {
        &self.files[0]
    }

    pub fn name(&self) -> &str {
        &self.source().name
    }

    /// Each has its place.
    pub fn warnings(&self) -> &[Diagnostic] {
        &self.warnings
    }

    pub fn is_big_step(&self) -> bool {
        self.items.main.as_ref().is_some_and(|main| main.is_big_step)
    }

    /// Reads a state, a judgement or named parts from `text[bytes]`, which has no comments.
    pub fn read_data(&self, text: &str, bytes: Range<usize>) -> Result<Written, Diagnostic> {
        Written::read(text, bytes, &self.vocabulary)
    }

    /// A tuple in the brackets that the rules write for so many parts.
    fn tuple(&self, parts: Vec<Data>) -> Data {
        Data::new(
            if self.angled_tuples.contains(&parts.len()) { Shape::AngledTuple } else { Shape::Tuple },
            parts,
        )
    }

    /// The registers of a state, as one piece of data that reads back.
    pub fn state(&self, state: &State) -> Data {
        let mut registers = Vec::from_iter(state.registers.iter().map(|register| register.content.clone()));
        if registers.len() == 1 { registers.remove(0) } else { self.tuple(registers) }
    }

    /// What is written there, on one line.
    pub fn text(&self, span: Span) -> String {
        self.files[span.file].text[span.bytes()].split_whitespace().collect::<Vec<_>>().join(" ")
    }

    pub fn place_of(&self, span: Span) -> Place {
        self.files[span.file].places().of(span.start)
    }

    /// The names of its forms.
    pub fn forms(&self) -> impl Iterator<Item = &Name> {
        self.items
            .forms
            .iter()
            .filter_map(|form| if let Head::Form(name) = form.head()? { Some(name) } else { None })
    }

    fn quoted(&self, span: Span) -> String {
        format!("`{}`", self.text(span))
    }
}
