//! The files that the REPL keeps: saved definitions, and the history.

use std::fs;
use std::io::{self, BufWriter, Seek, Write};
use std::path::{Path, PathBuf};
use tempfile::NamedTempFile;

/// A file that takes its place whole or not at all.
pub(super) struct Draft {
    pub text: BufWriter<NamedTempFile>,
    place: PathBuf,
}

impl Draft {
    /// A link is followed, and a file keeps its permissions.
    pub fn of(path: &Path) -> io::Result<Draft> {
        let place = path.canonicalize().or_else(|_| std::path::absolute(path))?;
        let old = fs::metadata(&place).ok();
        if old.as_ref().is_some_and(|old| !old.is_file() || old.permissions().readonly()) {
            return Err(io::Error::other("it is read-only, or no plain file"));
        }
        let create = |path: &Path| fs::File::create_new(path);
        let file = tempfile::Builder::new().make_in(place.parent().unwrap_or(&place), create)?;
        if let Some(old) = old {
            file.as_file().set_permissions(old.permissions())?;
        }
        Ok(Draft { text: BufWriter::new(file), place })
    }

    pub fn is_empty(&mut self) -> io::Result<bool> {
        Ok(self.text.stream_position()? == 0)
    }

    pub fn finish(self) -> io::Result<()> {
        let file = self.text.into_inner()?;
        file.as_file().sync_all()?;
        file.persist(self.place).map(drop).map_err(|failure| failure.error)
    }
}

pub(super) fn write_atomically(path: &Path, text: &str) -> io::Result<()> {
    let mut draft = Draft::of(path)?;
    draft.text.write_all(text.as_bytes())?;
    draft.finish()
}

pub(super) fn history_file() -> Option<PathBuf> {
    let named = |variable| std::env::var_os(variable).map(PathBuf::from).filter(|path| path.is_absolute());
    let usual = || match std::env::consts::OS {
        "windows" => named("LOCALAPPDATA"),
        "macos" => Some(std::env::home_dir()?.join("Library/Application Support")),
        _ => Some(std::env::home_dir()?.join(".local/state")),
    };
    Some(named("XDG_STATE_HOME").or_else(usual)?.join("betamill").join("history"))
}

/// The paths after a command: all the text if that names a file, and otherwise its words, which may be quoted.
pub(super) fn paths_in(text: &str) -> Vec<PathBuf> {
    let mut rest = text.trim();
    if path_of(rest).exists() {
        return vec![path_of(rest)];
    }
    let mut paths = Vec::new();
    while !rest.is_empty() {
        let quoted = ['"', '\''].into_iter().find_map(|mark| rest.strip_prefix(mark)?.split_once(mark));
        let (word, after) = quoted.or_else(|| rest.split_once(char::is_whitespace)).unwrap_or((rest, ""));
        paths.push(path_of(word));
        rest = after.trim_start();
    }
    paths
}

pub(super) fn path_of(word: &str) -> PathBuf {
    word.strip_prefix("~/").and_then(|rest| Some(std::env::home_dir()?.join(rest))).unwrap_or(word.into())
}

pub(super) fn is_same_file(one: &Path, other: &Path) -> bool {
    one == other || one.canonicalize().is_ok_and(|one| other.canonicalize().is_ok_and(|other| one == other))
}
