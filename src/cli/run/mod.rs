//! `betamill run`: finds the program, and connects it to standard input and output.

mod binary;

use super::failure::{Attempt, Failure};
use super::input::{self, Input};
use super::terminal::Terminal;
use crate::commands::{CommandContext, Exit, Settings, usage};
use crate::engine::Evaluator;
use crate::fast::{self, Protocol, RunError, Streams};
use crate::limits::{Budget, Limits};
use crate::render::Format;
use crate::render::summary::{self, Cost};
use crate::syntax::{Code, Diagnostic, Dialect, Reader, Remedy, Source, Statement};
use crate::term::Term;
use binary::{Binary, NextLine};
use std::io::{self, Read, Write};
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::time::Instant;

const STOPPED: &str = "the program stopped: ";

#[derive(clap::Args)]
pub(super) struct Run {
    /// Give the program a list of bits, the lowest of each input byte, and write its bits as 0 and 1
    #[arg(long)]
    bits: bool,

    /// How the program meets its input and output [default: by the file's name, or else bytes]
    #[arg(long, value_name = "KIND", conflicts_with = "bits")]
    io: Option<Convention>,
}

#[derive(Clone, Copy, clap::ValueEnum)]
enum Convention {
    /// Lists of bytes, each a list of eight bits, as in binary lambda calculus
    Bytes,
    /// Lists of bits, as with --bits
    Bits,
    /// Endless lists of Church numerals, with 256 for the end, as in Lazy K
    Lazyk,
    /// Lists of Church numerals, as in Universal Lambda
    Ulamb,
}

impl Convention {
    fn implied_by(inputs: &[Input], syntax: Dialect) -> Option<Convention> {
        match (extension(inputs), syntax) {
            ("lazy" | "iota" | "jot", _) | (_, Dialect::LazyK) => Some(Convention::Lazyk),
            ("ulamb", _) => Some(Convention::Ulamb),
            _ => None,
        }
    }

    fn protocol(self) -> Protocol {
        match self {
            Convention::Bytes => Protocol::Bytes,
            Convention::Bits => Protocol::Bits,
            Convention::Lazyk => Protocol::LazyK,
            Convention::Ulamb => Protocol::UniversalLambda,
        }
    }
}

impl Run {
    pub fn perform(&self, settings: &Settings, inputs: &[Input], terminal: &mut Terminal) -> Attempt {
        let mut reader = Reader::new(settings.read_options());
        if settings.format != Format::Text
            || settings.engine.as_ref().is_some_and(|engine| *engine != Evaluator::FAST)
        {
            let why = usage(
                "`run` runs on `fast` and writes what the program writes, so it takes no engine or format",
            );
            return Err(why.into());
        }
        let start = Instant::now();
        let (statements, embedded, is_within_line) = match binary::read(inputs, settings.read_options())? {
            Some(Binary { name, term, embedded, is_within_line }) => {
                reader.time_spent = start.elapsed();
                let place = Source::new(name, "").places().of(0);
                (vec![Statement { term: term?, place, written: None }], embedded, is_within_line)
            }
            None => match input::read_all(inputs, None, &mut reader, terminal) {
                Err(Failure::Reported(_)) => return Ok(Exit::BadInput),
                statements => (statements?, Vec::new(), false),
            },
        };
        let run = Run { io: self.io.or(Convention::implied_by(inputs, settings.syntax)), ..*self };
        let mut input = embedded.as_slice().chain(NextLine::new(io::stdin().lock(), is_within_line));
        let exit = run.execute(&statements, &mut input, &mut terminal.context(settings, &reader))?;
        // Freeing millions of nodes one by one takes longer than ending the process.
        std::mem::forget(statements);
        terminal.settle()?;
        Ok(exit)
    }

    /// Runs the one statement on this input.
    pub fn execute(
        &self,
        statements: &[Statement],
        input: &mut dyn Read,
        cx: &mut CommandContext,
    ) -> io::Result<Exit> {
        let settings = cx.settings;
        let [statement @ Statement { term, .. }] = statements else {
            return cx.refuse(usage(format!(
                "`run` takes one term, the program, but was given {}",
                statements.len()
            )));
        };
        let convention = if self.bits { Some(Convention::Bits) } else { self.io };
        let protocol = match (is_action(term), convention) {
            (true, Some(_)) => {
                let (why, flag) = (usage("this program is an action"), if self.bits { "bits" } else { "io" });
                return cx.refuse(why.advise("", Remedy::switch(flag), " is for programs that map lists"));
            }
            (true, None) => Protocol::Action,
            (false, convention) => convention.map_or(Protocol::Bytes, Convention::protocol),
        };
        cx.note_if_steps_are_bounded()?;
        let mut output = Output { stream: cx.out, has_begun: Arc::default() };
        let budget = Budget::new(&settings.limits(output.limits(cx.base_limits.clone())));
        let outcome =
            fast::run(term, protocol, Streams { input, output: &mut output }, settings.tier, &budget);
        let stopped = |code, why: &RunError| Diagnostic::error(code, format!("{STOPPED}{why}"));
        let (exit, reason, remarks) = match outcome {
            Ok(()) => (Exit::Done, None, Vec::new()),
            Err(RunError::Io(error)) => return Err(error),
            Err(RunError::Stop(stop)) => {
                (Exit::from(&stop), Some(summary::diagnose(STOPPED, &stop)), Vec::new())
            }
            Err(why @ RunError::NotText) => (Exit::BadInput, Some(stopped(Code::Encoding, &why)), Vec::new()),
            Err(why @ RunError::Status(_)) => (Exit::No, Some(stopped(Code::Remark, &why)), Vec::new()),
            Err(why) if !matches!(protocol, Protocol::Bytes | Protocol::Bits) => {
                (Exit::Stuck, Some(stopped(Code::Stuck, &why)), Vec::new())
            }
            Err(why) => {
                let remark = Diagnostic::note(
                    Code::Remark,
                    "a program with no action maps a list of bytes to another",
                )
                .advise("with ", Remedy::switch("bits"), " they are lists of bits")
                .advise("", Remedy::switch("io"), " chooses Lazy K or Universal Lambda")
                .advise("", Remedy::command("eval"), " prints a term's value");
                (Exit::Stuck, Some(stopped(Code::Stuck, &why)), vec![remark])
            }
        };
        if let Some(reason) = reason {
            cx.note_on(statement, reason, remarks)?;
        }
        if settings.stats {
            cx.tell_stats(None, Cost::of(&budget))?;
        }
        Ok(exit)
    }
}

fn is_action(term: &Term) -> bool {
    term.free_variables().iter().any(|name| crate::syntax::EFFECTS.contains(&name.as_str()))
}

/// The file's extension, if the input is one file.
fn extension(inputs: &[Input]) -> &str {
    match inputs {
        [Input::File(path)] => path.extension().and_then(|end| end.to_str()).unwrap_or_default(),
        _ => "",
    }
}

/// The program's output, which a line of progress must not overwrite.
struct Output<'a> {
    stream: &'a mut dyn Write,
    has_begun: Arc<AtomicBool>,
}

impl Output<'_> {
    /// The limits of a run: no timeout, and progress is shown until the program's output may reach the terminal.
    fn limits(&self, usual: Limits) -> Limits {
        let limits = Limits { time: None, progress: None, ..usual.clone() };
        let (Some(show), has_begun) = (usual.progress, self.has_begun.clone()) else { return limits };
        let is_file = std::fs::metadata("/dev/stdout").is_ok_and(|stdout| stdout.is_file());
        limits.on_progress(move |progress| {
            if is_file || !has_begun.load(Ordering::Relaxed) {
                show(progress);
            }
        })
    }
}

impl Write for Output<'_> {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.has_begun.store(true, Ordering::Relaxed);
        self.stream.write(bytes)
    }

    fn flush(&mut self) -> io::Result<()> {
        self.stream.flush()
    }
}
