//! The files that the REPL keeps: saved definitions, and the history.

pub(super) use crate::cli::draft::Draft;
use std::io::{self, Write};
use std::path::{Path, PathBuf};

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
    let in_home = word.strip_prefix('~').and_then(|rest| rest.strip_prefix(std::path::is_separator));
    in_home.and_then(|rest| Some(std::env::home_dir()?.join(rest))).unwrap_or(word.into())
}
