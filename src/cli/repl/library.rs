//! A session's definitions, and where each came from, so that they can be read afresh.

use super::storage;
use crate::cli::failure::{Attempt, Failure, refusal};
use crate::cli::input::Input;
use crate::cli::output::is_same_file;
use crate::limits::Budget;
use crate::syntax::files::{Files, LARGEST_INPUT};
use crate::syntax::{self, Code, Diagnostic, NoImports, ReadOptions, Reader, Reading, Source};
use crate::term::{Name, Term};
use rustc_hash::FxHashMap;
use std::io::Read;
use std::path::{Path, PathBuf};
use std::rc::Rc;

/// The definitions of a session. A failure leaves them as they were.
pub(super) struct Library {
    pub reader: Reader,
    origins: Vec<Origin>,
    /// The file that could not be loaded last, which reloading tries again.
    failed: Option<Origin>,
    saved_to: Vec<PathBuf>,
}

#[derive(Clone)]
enum Origin {
    File(PathBuf, ReadOptions),
    /// An entry, with the value that `it` had at the time.
    Typed(Rc<Source>, ReadOptions, Option<Term>),
    Forgotten(String),
}

impl Origin {
    fn is_file(&self, path: &Path) -> bool {
        matches!(self, Origin::File(own, _) if is_same_file(own, path))
    }

    fn apply(&self, reader: &mut Reader) -> Attempt<Reading> {
        let (source, options, last) = match self {
            Origin::File(path, options) => (Rc::new(Input::File(path.clone()).load()?), options, None),
            Origin::Typed(source, options, last) => (source.clone(), options, last.clone()),
            Origin::Forgotten(name) => {
                reader.forget(name);
                return Ok(Reading::default());
            }
        };
        reader.options = *options;
        reader.keep_habits(matches!(self, Origin::Typed(..)));
        reader.set_last_result(last);
        let reading = reader.read(&source, &mut Files);
        reader.set_last_result(None);
        Ok(reading?)
    }
}

impl Library {
    pub fn new(options: ReadOptions) -> Library {
        Library { reader: Reader::new(options), origins: Vec::new(), failed: None, saved_to: Vec::new() }
    }

    pub fn enter(&mut self, source: Source, options: ReadOptions, last: Option<Term>) -> Attempt<Reading> {
        let origin = Origin::Typed(Rc::new(source), options, last);
        let reading = origin.apply(&mut self.reader)?;
        // A guessed dialect holds for later entries, so reloading must replay the entry that set it.
        let is_guess = reading.notes.iter().any(|note| note.code() == Code::Guess);
        self.origins.extend((!reading.defined.is_empty() || is_guess).then_some(origin));
        Ok(reading)
    }

    pub fn load(&mut self, path: &Path, options: ReadOptions) -> Attempt<Reading> {
        if !path.exists() {
            return Err(refusal(&format!("there is no file {}", path.display())));
        }
        let origin = Origin::File(path.into(), options);
        self.failed = path.is_file().then(|| origin.clone());
        let reading = origin.apply(&mut self.reader)?;
        self.origins.extend(self.failed.take());
        Ok(reading)
    }

    pub fn forget(&mut self, name: &str) -> bool {
        let was_defined = self.reader.forget(name);
        self.origins.extend(was_defined.then(|| Origin::Forgotten(name.into())));
        was_defined
    }

    /// Reads every origin again in order, so that typed definitions see what the files now say.
    /// Gives the terms and notes of the files.
    pub fn reload(&mut self) -> Attempt<Reading> {
        let origins: Vec<Origin> = self.origins.iter().chain(&self.failed).cloned().collect();
        let (mut reader, mut all) = (Reader::new(ReadOptions::default()), Reading::default());
        let mut files_of: FxHashMap<Name, &Path> = FxHashMap::default();
        for (number, origin) in origins.iter().enumerate() {
            let reading = origin.apply(&mut reader)?;
            let Origin::File(path, _) = origin else {
                let hidden = reading.defined.iter().filter_map(|name| Some((name, files_of.remove(name)?)));
                all.notes.extend(hidden.map(|(name, path)| {
                    let path = path.display();
                    Diagnostic::note(Code::Redefinition, format!("`{name}` was defined again after {path}"))
                        .with_help(format!("`:load {path}` restores the file's definition"))
                }));
                continue;
            };
            if !origins[number + 1..].iter().any(|later| later.is_file(path)) {
                files_of.extend(reading.defined.into_iter().map(|name| (name, &**path)));
                all.statements.extend(reading.statements);
                all.notes.extend(reading.notes);
            }
        }
        (self.reader, self.origins, self.failed) = (reader, origins, None);
        Ok(all)
    }

    pub fn last_saved(&self) -> Option<&PathBuf> {
        self.saved_to.last()
    }

    /// Saves the definitions, and gives a note on each name that had to change.
    pub fn save(&mut self, path: &Path, force: bool, budget: &Budget) -> Attempt<Vec<Diagnostic>> {
        let refuse =
            |why: String| Failure::Message(format!("error: cannot save to {}: {why}", path.display()));
        let is_loaded = self.origins.iter().any(|origin| origin.is_file(path));
        let is_known = is_loaded || self.saved_to.iter().any(|known| is_same_file(known, path));
        let would_lose_text = path.is_file() && !(is_known && was_saved(path));
        if would_lose_text && !force {
            return Err(refuse("it holds other text; `:save --force` replaces it".into()));
        }
        let saved = self.reader.save(budget).map_err(|why| refuse(why.to_string()))?;
        if saved.text.len() as u64 > LARGEST_INPUT {
            let limit = LARGEST_INPUT >> 20;
            return Err(refuse(format!(
                "over {limit} MiB could not be loaded again; :forget the largest names"
            )));
        }
        let source = Source::new(path.display().to_string(), saved.text);
        let reads_back = Reader::new(ReadOptions::default()).read(&source, &mut NoImports);
        reads_back.map_err(|error| refuse(format!("it could not be loaded again\n{error}")))?;
        storage::write_atomically(path, &source.text).map_err(|error| refuse(error.to_string()))?;
        self.saved_to.push(path.into());
        if is_loaded {
            // The file now holds everything, so an edit of it is not overruled by what was typed.
            self.origins = vec![Origin::File(path.into(), ReadOptions::default())];
        }
        Ok(saved.notes)
    }
}

fn was_saved(path: &Path) -> bool {
    let mut start = Vec::new();
    let read = std::fs::File::open(path).and_then(|file| file.take(100).read_to_end(&mut start));
    read.is_ok() && syntax::is_saved(&String::from_utf8_lossy(&start))
}
