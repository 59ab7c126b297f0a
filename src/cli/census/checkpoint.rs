//! The file from which an interrupted census goes on.

use crate::census::{Census, MOST_BITS, Shard, Tally};
use crate::cli::draft::Draft;
use crate::syntax::{Code, Diagnostic};
use serde::{Deserialize, Serialize};
use std::collections::BTreeMap;
use std::io::{self, Write};
use std::path::Path;

const VERSION: u32 = 1;

pub(super) struct Checkpoint<'a> {
    /// With none, nothing is saved.
    path: Option<&'a Path>,
    saved: Saved,
}

#[derive(Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
struct Saved {
    #[serde(rename = "census")]
    version: u32,
    shard: Shard,
    /// Whether the certificates of the terms so far have been written.
    certifies: bool,
    sizes: BTreeMap<u32, Tally>,
}

impl<'a> Checkpoint<'a> {
    /// Reads the file, if there is one. It must be that of the same kind of run.
    pub fn open(path: Option<&'a Path>, shard: Shard, certifies: bool) -> Result<Self, Diagnostic> {
        let saved = match path.filter(|path| path.exists()) {
            None => Saved { version: VERSION, shard, certifies, sizes: BTreeMap::new() },
            Some(path) => read(path, shard, certifies).map_err(|why| failure("go on from", path, &why))?,
        };
        Ok(Checkpoint { path, saved })
    }

    pub fn tally(&self, bits: u32) -> Tally {
        self.saved.sizes.get(&bits).cloned().unwrap_or_default()
    }

    /// Replaces the file whole, so that an interruption leaves the old one or the new.
    pub fn save(&mut self, bits: u32, tally: &Tally) -> Result<(), Diagnostic> {
        let Some(path) = self.path else { return Ok(()) };
        self.saved.sizes.insert(bits, tally.clone());
        let write = |mut draft: Draft| {
            serde_json::to_writer(&mut draft.text, &self.saved)?;
            writeln!(draft.text)?;
            draft.finish()
        };
        Draft::of(path).and_then(write).map_err(|why| failure("write", path, &why))
    }
}

fn read(path: &Path, shard: Shard, certifies: bool) -> io::Result<Saved> {
    if !path.is_file() {
        return Err(io::Error::other("it is not a regular file"));
    }
    let no_checkpoint = |error| io::Error::other(format!("it is no checkpoint of a census: {error}"));
    let bytes = std::fs::read(path)?;
    let keys: serde_json::Value = serde_json::from_slice(&bytes).map_err(no_checkpoint)?;
    if let Some(version) = keys.get("census").filter(|version| **version != VERSION) {
        return Err(io::Error::other(format!(
            "it has version {version}, but this release reads version {VERSION}"
        )));
    }
    let saved: Saved = serde_json::from_slice(&bytes).map_err(no_checkpoint)?;
    let fits = |(&bits, tally): (&u32, &Tally)| bits <= MOST_BITS && Census::new(bits, shard).admits(tally);
    Err(io::Error::other(match saved {
        _ if saved.shard != shard => format!("it is that of shard {}/{}", saved.shard.number, saved.shard.of),
        _ if saved.certifies && !certifies => "its run writes certificates, and this one does not".into(),
        _ if !saved.certifies && certifies => {
            "its run wrote no certificates, so some would be missing".into()
        }
        _ if !saved.sizes.iter().all(fits) => "its counts do not fit its sizes".into(),
        _ => return Ok(saved),
    }))
}

fn failure(action: &str, path: &Path, why: &io::Error) -> Diagnostic {
    Diagnostic::error(Code::Io, format!("cannot {action} {}: {why}", path.display()))
}
