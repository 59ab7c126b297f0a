//! Files as sources. Nothing else below `cli` opens one.

use super::reader::Imports;
use std::collections::BTreeSet;
use std::fs::File;
use std::io::{self, Read};
use std::path::{Path, PathBuf};
use std::sync::{Mutex, MutexGuard, PoisonError};

/// The most bytes in one input. Parsing them has its own limits on memory and time.
pub(crate) const LARGEST_INPUT: u64 = 64 << 20;

/// The files that [`open`] has opened, on any thread. Only the program keeps this record, so that its output
/// never replaces one of them. In the library it stays `None`.
pub(crate) fn opened() -> MutexGuard<'static, Option<BTreeSet<PathBuf>>> {
    static OPENED: Mutex<Option<BTreeSet<PathBuf>>> = Mutex::new(None);
    OPENED.lock().unwrap_or_else(PoisonError::into_inner)
}

/// Opens a file that is an input: a source, an import, a rule file, a submission or a binary program.
pub(crate) fn open(path: &Path) -> io::Result<File> {
    let file = File::open(path)?;
    if let Some(opened) = &mut *opened() {
        opened.insert(path.into());
    }
    Ok(file)
}

pub(crate) fn read_bounded(file: impl Read) -> io::Result<Vec<u8>> {
    let mut bytes = Vec::new();
    file.take(LARGEST_INPUT + 1).read_to_end(&mut bytes)?;
    if bytes.len() as u64 > LARGEST_INPUT {
        return Err(io::Error::other(format!("it is larger than the limit of {} MiB", LARGEST_INPUT >> 20)));
    }
    Ok(bytes)
}

/// Resolves `import` against the importing file's folder.
pub(crate) struct Files;

impl Imports for Files {
    fn load(&mut self, from: &str, path: &str) -> Result<(String, Vec<u8>), String> {
        let path = Path::new(from).parent().unwrap_or(Path::new("")).join(path);
        let load = || {
            let (canonical, here) = (path.canonicalize()?, Path::new(".").canonicalize().unwrap_or_default());
            let name = canonical.strip_prefix(here).unwrap_or(&canonical).display().to_string();
            Ok((name, read_bounded(open(&path)?)?))
        };
        load().map_err(|error: io::Error| format!("cannot read {}: {error}", path.display()))
    }
}

/// For completing a path: the entries of the folder that the word leads into. `locate` says where that is.
#[cfg(feature = "cli")]
pub(crate) fn paths_like(word: &str, locate: impl FnOnce(&str) -> PathBuf) -> Vec<String> {
    let (folder, begun) = word.split_at(word.rfind(std::path::is_separator).map_or(0, |at| at + 1));
    let entries = std::fs::read_dir(locate(if folder.is_empty() { "." } else { folder }));
    let path = |entry: std::fs::DirEntry| {
        let name = entry.file_name().into_string().ok()?;
        let is_shown = (!name.starts_with('.') || begun.starts_with('.')) && !name.contains(char::is_control);
        is_shown.then(|| format!("{folder}{name}{}", if entry.path().is_dir() { "/" } else { "" }))
    };
    entries.into_iter().flatten().flatten().filter_map(path).collect()
}
