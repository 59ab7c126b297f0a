//! Standard output and error: colour, width, and the progress line.

use crate::limits::{Bytes, Limits, Progress};
use crate::syntax::Reader;
use crate::workbench::{Bench, Settings};
use anstream::{AutoStream, ColorChoice};
use std::io::{self, BufWriter, IsTerminal, Stderr, Stdout, Write};
use std::sync::atomic::{AtomicBool, Ordering};

const DEFAULT_WIDTH: usize = 80;

static PROGRESS_IS_SHOWN: AtomicBool = AtomicBool::new(false);

pub(super) struct Terminal {
    out: BufWriter<OverProgress<Stdout>>,
    notes: OverProgress<Stderr>,
}

impl Terminal {
    pub fn new() -> Terminal {
        Terminal { out: BufWriter::new(OverProgress(io::stdout())), notes: OverProgress(io::stderr()) }
    }

    pub fn notes_in_colour(&self) -> bool {
        self.notes.0.is_terminal() && AutoStream::choice(&self.notes.0) != ColorChoice::Never
    }

    /// Writes a line to standard error, as it is.
    pub fn report(&mut self, line: &str) -> io::Result<()> {
        writeln!(self.notes, "{}", line.trim_end())
    }

    pub fn bench<'a>(&'a mut self, settings: &'a Settings, reader: &'a Reader) -> Bench<'a> {
        let stdout = io::stdout();
        let width = terminal_size::terminal_size_of(&stdout).map(|(width, _)| usize::from(width.0));
        let limits = Limits::default();
        Bench {
            settings,
            reader,
            base_limits: if self.notes.0.is_terminal() { limits.on_progress(show_progress) } else { limits },
            colour: stdout.is_terminal() && AutoStream::choice(&stdout) != ColorChoice::Never,
            width: width.unwrap_or(DEFAULT_WIDTH),
            out: &mut self.out,
            notes: &mut self.notes,
            keep: None,
        }
    }
}

fn show_progress(Progress { elapsed, steps, memory }: Progress) {
    let steps = if steps > 0 { format!("{steps} steps, ") } else { String::new() };
    let line = format!("\r\x1b[K{:.0} s, {steps}{}; Ctrl-C stops", elapsed.as_secs_f64(), Bytes(memory));
    PROGRESS_IS_SHOWN.store(io::stderr().write_all(line.as_bytes()).is_ok(), Ordering::Relaxed);
}

/// A stream that wipes the progress line before it writes.
struct OverProgress<W>(W);

impl<W: Write> Write for OverProgress<W> {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        if PROGRESS_IS_SHOWN.swap(false, Ordering::Relaxed) {
            io::stderr().write_all(b"\r\x1b[K")?;
        }
        self.0.write(bytes)
    }

    fn flush(&mut self) -> io::Result<()> {
        self.0.flush()
    }
}
