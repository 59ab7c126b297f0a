//! Writing a file without risk to what it holds now.

use std::fs::{self, File};
use std::io::{self, BufWriter, Seek};
use std::path::{Path, PathBuf};

/// A file's new content, which replaces the old one whole or not at all.
pub(super) struct Draft {
    /// A temporary file with no name, so nothing is left of it however the process ends.
    pub text: BufWriter<File>,
    place: PathBuf,
}

impl Draft {
    /// Starts a draft of this file. A link is followed, and an existing file keeps its permissions.
    pub fn of(path: &Path) -> io::Result<Draft> {
        let place = path.canonicalize().or_else(|_| std::path::absolute(path))?;
        let is_separator = |byte: &u8| std::path::is_separator(char::from(*byte));
        if place.is_dir() || path.as_os_str().as_encoded_bytes().last().is_some_and(is_separator) {
            return Err(io::Error::other("it is a folder"));
        }
        if fs::metadata(&place).is_ok_and(|old| !old.is_file() || old.permissions().readonly()) {
            return Err(io::Error::other("it is read-only, or not a regular file"));
        }
        if !folder(&place).is_dir() {
            return Err(io::Error::other("its folder does not exist"));
        }
        // The message of `tempfile` would name a file that the user has never heard of.
        let file = tempfile::tempfile_in(folder(&place)).map_err(|error| error.kind())?;
        Ok(Draft { text: BufWriter::new(file), place })
    }

    pub fn is_empty(&mut self) -> io::Result<bool> {
        Ok(self.text.stream_position()? == 0)
    }

    pub fn finish(self) -> io::Result<()> {
        let mut text = self.text.into_inner()?;
        let mut file =
            tempfile::Builder::new().make_in(folder(&self.place), |path| File::create_new(path))?;
        if let Ok(old) = fs::metadata(&self.place) {
            file.as_file().set_permissions(old.permissions())?;
        }
        text.rewind()?;
        io::copy(&mut text, file.as_file_mut())?;
        file.as_file().sync_all()?;
        file.persist(self.place).map(drop).map_err(|failure| failure.error)
    }
}

fn folder(place: &Path) -> &Path {
    place.parent().unwrap_or(place)
}
