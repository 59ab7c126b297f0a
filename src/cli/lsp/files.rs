//! The files that a document names: as they stand in the editor if they are open, and else as they are saved.

use super::document::{Document, Text};
use super::uri;
use crate::syntax::files::Files;
use crate::syntax::{Imports, Source};
use lsp_types::Location;
use std::cell::RefCell;
use std::ops::Range;
use std::path::Path;

pub(super) struct Buffers {
    open: Vec<Document>,
    /// Each file that was asked for, found or not.
    asked: RefCell<Vec<Link>>,
}

#[derive(Clone)]
pub(super) struct Link {
    /// The name of the source that asked.
    pub from: String,
    /// The path as it is written there.
    pub written: String,
    pub file: String,
}

impl Buffers {
    pub fn new(open: Vec<Document>) -> Buffers {
        Buffers { open, asked: RefCell::default() }
    }

    pub fn links(&self) -> Vec<Link> {
        self.asked.borrow().clone()
    }

    /// The location of a span in the source with this name. A source that is built into the program has none.
    pub fn locate(&self, name: &str, span: Range<usize>) -> Option<Location> {
        if let Some(document) = self.open.iter().find(|open| open.file.as_deref() == Some(name)) {
            return Some(Location::new(document.uri(), document.text.range(span)));
        }
        let bytes = Path::new(name).is_absolute().then(|| saved(name).ok())??;
        let text = Text::new(name.into(), &Source::decode(name, bytes).ok()?.text);
        Some(Location::new(uri::from_path(name, cfg!(windows))?, text.range(span)))
    }
}

impl Imports for &Buffers {
    fn load(&mut self, from: &str, path: &str) -> Result<(String, Vec<u8>), String> {
        let file = canonical(&Path::new(from).parent().unwrap_or(Path::new("")).join(path));
        self.asked.borrow_mut().push(Link { from: from.into(), written: path.into(), file: file.clone() });
        let bytes = match self.open.iter().find(|open| open.file.as_ref() == Some(&file)) {
            Some(document) => document.text.source.text.clone().into_bytes(),
            None => saved(&file)?,
        };
        Ok((file, bytes))
    }
}

fn saved(file: &str) -> Result<Vec<u8>, String> {
    // A pipe could hold a thread for ever, and standard input is the editor's.
    if Path::new(file).metadata().is_ok_and(|about| !about.is_file()) {
        return Err(format!("cannot read {file}: it is not a regular file"));
    }
    Files.load("", file).map(|(_, bytes)| bytes)
}

/// One name for every way of spelling a file, even one that is not saved yet.
pub(super) fn canonical(path: &Path) -> String {
    let unsaved = || Some(path.parent()?.canonicalize().ok()?.join(path.file_name()?));
    let path = path.canonicalize().ok().or_else(unsaved).unwrap_or_else(|| path.into());
    uri::without_verbatim(&path.to_string_lossy())
}
