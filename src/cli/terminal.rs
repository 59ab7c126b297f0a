//! Standard output and error: colour, width, and the progress line.

use super::failure::Failure;
use crate::commands::check::unless_closed;
use crate::commands::{CommandContext, Exit, Note, NoteSink, Settings};
use crate::engine::Counts;
use crate::limits::{Bytes, Cancel, Limits};
use crate::render::{escape, summary};
use crate::syntax::ascii::Spelling;
use crate::syntax::diagnostic::Wording;
use crate::syntax::{Diagnostic, Reader};
use anstream::stream::{AsLockedWrite, RawStream};
use anstream::{AutoStream, ColorChoice};
use std::borrow::Cow;
use std::fmt::Display;
use std::fs::File;
use std::io::{self, BufWriter, IsTerminal, Write};
use std::sync::atomic::{AtomicBool, Ordering};

const DEFAULT_WIDTH: usize = 80;

static PROGRESS_IS_SHOWN: AtomicBool = AtomicBool::new(false);

pub(super) struct Terminal {
    out: BufWriter<OverProgress>,
    /// Whether the output goes to a terminal.
    is_watched: bool,
    notes: NoteWriter,
    cancel: Option<Cancel>,
}

/// How messages are put into words.
#[derive(Clone, Copy)]
pub(super) struct Voice {
    wording: Wording,
    pub colour: bool,
    ascii: Option<Spelling>,
}

impl Voice {
    /// Spells the program's own words in ASCII, if that was asked for.
    pub fn spell(self, text: &str) -> Cow<'_, str> {
        self.ascii.map_or(text.into(), |spelling| spelling.text(text))
    }
}

/// Puts notes into words, on standard error.
struct NoteWriter {
    stream: OverProgress,
    voice: Voice,
}

impl NoteSink for NoteWriter {
    fn add(&mut self, note: Note) -> io::Result<()> {
        let voice @ Voice { wording, ascii, .. } = self.voice;
        let text = match note {
            Note::General(diagnostic) if let Some(spelling) = ascii => {
                diagnostic.in_ascii(spelling).line(wording)
            }
            Note::General(diagnostic) => diagnostic.line(wording),
            Note::OnTerm { place, reason, remarks } => {
                format!("{place}: {}", voice.spell(&summary::explain(&reason, &remarks, wording)))
            }
            Note::Stats(counts, cost, breakdown) => {
                let breakdown = breakdown.map(|breakdown| format!(" ({breakdown})")).unwrap_or_default();
                let counts = counts.map(|Counts { beta, steps }| format!("{beta} β, {steps} steps, "));
                format!(
                    "{}{:.3} s, {}{breakdown}",
                    voice.spell(&counts.unwrap_or_default()),
                    cost.time.as_secs_f64(),
                    Bytes(cost.memory)
                )
            }
        };
        writeln!(self.stream, "{}", escape::terminal(&text))
    }
}

impl Terminal {
    pub fn new(wording: Wording) -> Terminal {
        let voice = Voice { wording, colour: has_colour(&io::stderr()), ascii: None };
        Terminal {
            out: BufWriter::new(OverProgress(console(io::stdout()), None)),
            is_watched: io::stdout().is_terminal(),
            notes: NoteWriter { stream: OverProgress(console(io::stderr()), None), voice },
            cancel: None,
        }
    }

    /// Hands over the streams to a front end that has its own wording.
    pub fn hand_over(&mut self, wording: Wording) -> Terminal {
        let mut heir = std::mem::replace(self, Terminal::new(wording));
        heir.notes.voice.wording = wording;
        heir
    }

    pub fn set_ascii(&mut self, is_ascii: bool) {
        self.notes.voice.ascii = is_ascii.then(Spelling::default);
    }

    pub fn send_output_to(&mut self, file: File) {
        (self.out, self.is_watched) = (BufWriter::new(OverProgress(Box::new(file), None)), false);
    }

    pub fn is_watched(&self) -> bool {
        self.is_watched
    }

    /// From here on, Ctrl-C stops the evaluation and its output, and no longer the process.
    pub fn survive_interrupts(&mut self) -> Cancel {
        let cancel = Cancel::new();
        let switch = cancel.clone();
        let interrupt = move || {
            // The terminal has echoed `^C`, which is wiped as progress is.
            PROGRESS_IS_SHOWN.store(io::stderr().is_terminal(), Ordering::Relaxed);
            switch.trigger();
        };
        if ctrlc::set_handler(interrupt).is_ok() {
            (self.cancel, self.out.get_mut().1) = (Some(cancel.clone()), Some(cancel.clone()));
        }
        cancel
    }

    /// Writes a line to standard output, as it is.
    pub fn print(&mut self, line: &str) -> io::Result<()> {
        writeln!(self.out, "{line}")?;
        self.out.flush()
    }

    /// Flushes the output, and wipes any progress line.
    pub fn settle(&mut self) -> io::Result<()> {
        self.out.flush()?;
        wipe_progress()
    }

    pub fn voice(&self) -> Voice {
        self.notes.voice
    }

    /// Writes a line to standard error, as it is.
    pub fn report(&mut self, line: &str) -> io::Result<()> {
        writeln!(self.notes.stream, "{}", line.trim_end())
    }

    /// Writes a diagnostic to standard error, in one line.
    pub fn tell(&mut self, diagnostic: &Diagnostic) -> io::Result<()> {
        self.notes.add(Note::General(diagnostic.clone()))
    }

    /// Says what went wrong, and gives the exit code for that.
    pub fn fail(&mut self, failure: Failure) -> io::Result<Exit> {
        let Voice { wording, colour, ascii } = self.voice();
        let told = match failure {
            Failure::Refusal(why) => self.tell(&why),
            Failure::Unreadable(error) => {
                let error = if ascii.is_some() { error.in_ascii() } else { error };
                self.report(&error.render(wording, colour))
            }
            Failure::Message(message) => self.report(&message),
            Failure::Reported(exit) => return Ok(exit),
            Failure::Io(error) => return Err(error),
        };
        unless_closed(told).map(|()| Exit::BadInput)
    }

    /// Says why a request is refused, and gives the exit code for that.
    pub fn refuse(&mut self, why: &Diagnostic) -> io::Result<Exit> {
        self.fail(why.clone().into())
    }

    pub fn context<'a>(&'a mut self, settings: &'a Settings, reader: &'a Reader) -> CommandContext<'a> {
        let stdout = io::stdout();
        self.notes.voice.ascii = settings.ascii_spelling();
        let size = terminal_size::terminal_size_of(&stdout).filter(|_| self.is_watched);
        let width = size.map(|(width, _)| usize::from(width.0));
        let limits = super::fit_to_system(Limits { cancel: self.cancel.clone(), ..Limits::default() });
        CommandContext {
            settings,
            reader,
            base_limits: if io::stderr().is_terminal() { limits.on_progress(show_progress) } else { limits },
            colour: self.is_watched && has_colour(&stdout),
            width: width.unwrap_or(DEFAULT_WIDTH),
            fragment: false,
            wording: self.notes.voice.wording,
            out: &mut self.out,
            notes: &mut self.notes,
            keep: None,
        }
    }
}

fn has_colour<S: RawStream>(stream: &S) -> bool {
    stream.is_terminal() && AutoStream::choice(stream) != ColorChoice::Never
}

/// A console of Windows obeys escape codes only once it is told to. Where that fails, colours are set by calls.
fn console<S: RawStream + AsLockedWrite + Send + 'static>(stream: S) -> Box<dyn Write + Send> {
    Box::new(AutoStream::always(stream))
}

/// What blanks the line and goes to its start.
fn wipe() -> String {
    let obeys_escape_codes = AutoStream::always(io::stderr()).current_choice() == ColorChoice::AlwaysAnsi;
    if obeys_escape_codes { "\r\x1b[K".into() } else { format!("\r{:1$}\r", "", DEFAULT_WIDTH - 1) }
}

pub(super) fn show_progress(progress: impl Display) {
    let line = format!("{}{progress}; Ctrl-C stops", wipe());
    PROGRESS_IS_SHOWN.store(io::stderr().write_all(line.as_bytes()).is_ok(), Ordering::Relaxed);
}

fn wipe_progress() -> io::Result<()> {
    if PROGRESS_IS_SHOWN.swap(false, Ordering::Relaxed) {
        io::stderr().write_all(wipe().as_bytes())
    } else {
        Ok(())
    }
}

/// A stream that wipes the progress line before it writes, and drops what comes after its switch is triggered.
struct OverProgress(Box<dyn Write + Send>, Option<Cancel>);

impl Write for OverProgress {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        const BETWEEN_LOOKS: usize = 1 << 14;
        match &self.1 {
            Some(cancel) if cancel.is_triggered() => Ok(bytes.len()),
            Some(_) => {
                // A console takes only whole characters.
                let ends = |&end: &usize| bytes.get(end).is_none_or(|byte| byte & 0xc0 != 0x80);
                let end = (BETWEEN_LOOKS..).find(ends).map_or(bytes.len(), |end| end.min(bytes.len()));
                wipe_progress().and_then(|()| self.0.write(&bytes[..end]))
            }
            None => wipe_progress().and_then(|()| self.0.write(bytes)),
        }
    }

    fn flush(&mut self) -> io::Result<()> {
        self.0.flush()
    }
}
