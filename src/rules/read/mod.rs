//! Text to items: layout, then tokens, then declarations, then everything else.

mod appendix;
mod clause;
mod expression;
mod file;
mod item;
mod layout;
mod operand;
#[cfg(feature = "lsp")]
mod outline;
mod slide;
mod token;
mod vocabulary;
mod written;

#[cfg(feature = "lsp")]
pub(crate) use outline::outline;
pub(super) use token::is_plain_word;
pub(super) use vocabulary::{BUILT_IN_FUNCTIONS, Vocabulary, identity, stem};
pub(crate) use written::{NamedPart, Written};

use super::library;
use super::problem::{self, Problem};
use super::tree::{Items, Span};
use crate::syntax::{Imports, Source, SyntaxError, nearest};
use file::Inheritance;
use item::{Item, Placed};

const LARGEST_FILE: usize = 256 << 10;
const LONGEST_LINE_OF_DESCENT: usize = 32;

/// A rule file with all that it extends.
pub(super) struct Family {
    pub items: Items,
    /// The items that stand before the appendices, if there are any of those.
    pub core: Option<Items>,
    /// The file itself, the one that it extends, and so on.
    pub sources: Vec<Source>,
}

pub(super) fn read(source: Source, imports: &mut dyn Imports) -> Result<Family, SyntaxError> {
    let (mut sources, mut files, mut errors, mut summary) = (vec![source], Vec::new(), Vec::new(), None);
    while let Some(source) = sources.get(files.len()) {
        let file = files.len();
        if source.text.len() > LARGEST_FILE {
            let message = format!("a rule file may have at most {} KiB", LARGEST_FILE >> 10);
            errors.push(
                Problem::error(Span { file, start: 0, end: 0 }, message).help("is this the right file?"),
            );
            break;
        }
        let layout = layout::layout(&source.text, file, &mut errors);
        summary = summary.or(layout.first_comment.clone());
        let items = item::classify_all(&layout);
        let items: Vec<Item> =
            items.filter_map(|item| item.map_err(|error| errors.push(error)).ok()).collect();
        let mut parents =
            items.iter().filter_map(|item| if let Item::Extends(name) = item { Some(name) } else { None });
        match parents.next().map(|name| parent(name, &sources, imports)) {
            Some(Ok(parent)) => sources.push(parent),
            Some(Err(error)) => errors.push(error),
            None => {}
        }
        errors.extend(parents.map(|(_, span)| {
            Problem::error(*span, "a file extends only one other").help("have the one extend the other")
        }));
        files.push(items);
    }
    problem::check(errors, &sources)?;
    let has_appendix = |file: &Vec<Item>| file.iter().any(|item| matches!(item, Item::Appendix));
    let is_bare = |file: &Vec<Item>| {
        file.iter().all(|item| matches!(item, Item::Extends(_) | Item::AgreesWith(..) | Item::Registers(_)))
    };
    // An appendix is written for the rules of its own file, so a file that changes those must ask for it.
    let heirs = files.iter().take_while(|file| has_appendix(file) || is_bare(file)).count();
    let core = files[..heirs].iter().any(has_appendix).then(|| inherit(&files, 0, &sources)).transpose()?;
    let items = Items { summary: summary.unwrap_or_default(), ..inherit(&files, heirs, &sources)? };
    Ok(Family { items, core, sources })
}

/// Joins the items of the files, with the appendices of only the first `with_appendix` of them.
fn inherit(files: &[Vec<Item>], with_appendix: usize, sources: &[Source]) -> Result<Items, SyntaxError> {
    let mut inheritance = Inheritance::default();
    for (number, file) in files.iter().enumerate().rev() {
        let core = file.iter().position(|item| matches!(item, Item::Appendix)).unwrap_or(file.len());
        inheritance.add(&file[..core]);
        if number < with_appendix && inheritance.errors.is_empty() {
            inheritance.add_appendix(&file[core..]);
        }
        problem::check(std::mem::take(&mut inheritance.errors), sources)?;
    }
    Ok(inheritance.items)
}

/// What the last of `sources` extends.
fn parent((name, span): &Placed, sources: &[Source], imports: &mut dyn Imports) -> Result<Source, Problem> {
    // A file that is called `value` wins over the engine that also goes by that name.
    let is_file = library::own_name(name).is_some_and(|own| own != name)
        && imports.load(&sources[span.file].name, name).is_ok();
    let parent = match library::source(name).filter(|_| !is_file) {
        Some(text) => Source::new(name, text),
        None => {
            let failure = |why: String| {
                Problem::error(*span, why)
                    .suggest(nearest(name, library::names()))
                    .help("give the name of an engine, or a path that is relative to this file")
            };
            let (path, bytes) = imports.load(&sources[span.file].name, name).map_err(failure)?;
            Source::decode(path, bytes).map_err(|error| failure(error.message().into()))?
        }
    };
    // The first file has its name as the user spelt it, so its text tells it too.
    let is_same = |other: &Source| other.name == parent.name && other.text == parent.text;
    let is_first = |other: &Source| {
        other.text == parent.text
            && other.name.rsplit(['/', '\\']).next() == parent.name.rsplit(['/', '\\']).next()
    };
    if let Some(start) = sources.iter().position(is_same).or(is_first(&sources[0]).then_some(0)) {
        let cycle: Vec<&str> = sources[start..].iter().chain([&parent]).map(|source| &*source.name).collect();
        let problem =
            Problem::error(*span, format!("`extends` goes round in a cycle: {}", cycle.join(" extends ")));
        return Err(problem.help("take out one `extends`"));
    }
    if sources.len() == LONGEST_LINE_OF_DESCENT {
        return Err(Problem::error(
            *span,
            format!("more than {LONGEST_LINE_OF_DESCENT} files extend each other"),
        ));
    }
    Ok(parent)
}
