//! `betamill handout` and `betamill grade`.

use super::commands::CheckFlags;
use super::failure::{Attempt, require_format};
use super::input::Input;
use super::terminal::Terminal;
use crate::commands::check::Check;
use crate::commands::{CommandContext, Exit, Settings, eval, usage};
use crate::proof::Assignment;
use crate::render::{Format, grade as render};
use crate::syntax::{Code, Diagnostic, Reader, ascii};
use std::collections::BTreeMap;
use std::io;
use std::path::Path;
use std::sync::atomic::{AtomicUsize, Ordering};
use std::sync::mpsc;

pub(super) const FORMATS: [Format; 4] = [Format::Text, Format::Json, Format::Csv, Format::Gradescope];

#[derive(clap::Args)]
pub(super) struct Grade {
    #[command(flatten)]
    check: CheckFlags,
    /// Grade on all cores, or on N; the output stays in order
    #[arg(long, value_name = "N", num_args = 0..=1, require_equals = true, default_missing_value = "0")]
    jobs: Option<u8>,
    /// Allow N times the usual work for each statement
    #[arg(long, value_name = "N", default_value_t = 1, value_parser = clap::value_parser!(u32).range(1..))]
    effort: u32,
}

/// What is to be graded.
enum Submission {
    Given(Input),
    /// The name of a link or a special file in a folder. It is not opened, since a link could lead to the solution.
    Refused(String),
}

pub(super) fn handout(settings: &Settings, inputs: &[Input], terminal: &mut Terminal) -> Attempt {
    let [solution] = inputs else { return Err(usage("`handout` takes one file, the solution").into()) };
    require_format(settings.format, &[Format::Text])?;
    let assignment = read(solution, &Check::default(), 1, settings)?;
    assignment.notes().iter().try_for_each(|note| terminal.tell(note))?;
    let text = assignment.handout();
    let text = if settings.ascii { ascii::spell_source(&text) } else { text.as_str().into() };
    terminal.print(text.trim_end())?;
    Ok(Exit::Done)
}

fn read(solution: &Input, check: &Check, effort: u32, settings: &Settings) -> Attempt<Assignment> {
    let options = check.options(settings, Assignment::default_limits());
    Ok(Assignment::read(solution.load()?, &options, effort)?)
}

impl Grade {
    pub fn perform(self, settings: &Settings, inputs: &[Input], terminal: &mut Terminal) -> Attempt {
        let format = settings.format;
        require_format(format, &FORMATS)?;
        let Some((solution, given @ [_, ..])) = inputs.split_first() else {
            let why = usage("`grade` takes the solution, and then the submissions");
            return Err(why.with_help("a folder stands for all the files in it").into());
        };
        let assignment = read(solution, &self.check.into(), self.effort, settings)?;
        let (mut submissions, mut exit) = (Vec::new(), Exit::Done);
        for input in given {
            if let Err(why) = gather(input, &mut submissions) {
                exit = terminal.refuse(&why)?;
            }
        }
        if format == Format::Gradescope && submissions.len() != 1 {
            let why =
                format!("Gradescope's format is for one submission, and there are {}", submissions.len());
            return Err(usage(why).into());
        }

        let reader = Reader::new(settings.read_options());
        let mut cx = terminal.context(settings, &reader);
        let (colour, is_ascii) = (cx.colour, cx.style().ascii.is_some());
        let grade = |at: usize| {
            let (name, bytes) = submissions[at].load();
            let grade = assignment.grade(&name, bytes);
            let grade = if is_ascii { grade.in_ascii() } else { grade };
            match format {
                Format::Json => crate::render::json(&grade) + "\n",
                Format::Csv => render::csv_row(&grade),
                Format::Gradescope => render::gradescope(&grade) + "\n",
                _ => format!("{}{}", if at > 0 { "\n" } else { "" }, render::feedback(&grade, colour)),
            }
        };
        if format == Format::Csv {
            cx.out.write_all(render::csv_heading(assignment.names()).as_bytes())?;
        }
        in_order(submissions.len(), eval::threads(self.jobs), grade, |text| {
            let write =
                |cx: &mut CommandContext| cx.out.write_all(text.as_bytes()).and_then(|()| cx.out.flush());
            if format == Format::Text { write(&mut cx) } else { cx.lettered(write) }
        })?;
        cx.out.flush()?;
        Ok(exit)
    }
}

impl Submission {
    fn load(&self) -> (String, Result<Vec<u8>, Diagnostic>) {
        let (name, bytes) = match self {
            Submission::Given(input) => input.bytes(),
            Submission::Refused(name) => {
                (name.clone(), Err(io::Error::other("it is a link or a special file")))
            }
        };
        let unreadable = |error| Diagnostic::error(Code::Io, format!("the file cannot be read: {error}"));
        (name, bytes.map_err(unreadable))
    }
}

/// Adds an input's submissions. A folder gives all files below it in order of name, except hidden ones.
fn gather(input: &Input, submissions: &mut Vec<Submission>) -> Result<(), Diagnostic> {
    let failure =
        |path: &Path, error| Diagnostic::error(Code::Io, format!("cannot read {}: {error}", path.display()));
    let folder = match input {
        Input::File(path) if path.metadata().map_err(|error| failure(path, error))?.is_dir() => path,
        _ => {
            submissions.push(Submission::Given(input.clone()));
            return Ok(());
        }
    };
    let (mut folders, mut files) = (vec![folder.clone()], BTreeMap::new());
    while let Some(folder) = folders.pop() {
        let entries = folder.read_dir().and_then(Iterator::collect::<io::Result<Vec<_>>>);
        for entry in entries.map_err(|error| failure(&folder, error))? {
            match entry.file_type() {
                _ if is_hidden(&entry) => {}
                Ok(kind) if kind.is_dir() => folders.push(entry.path()),
                kind => drop(files.insert(entry.path(), kind.is_ok_and(|kind| kind.is_file()))),
            }
        }
    }
    if files.is_empty() {
        return Err(usage(format!("{} has no files", folder.display())));
    }
    submissions.extend(files.into_iter().map(|(path, is_plain)| match is_plain {
        true => Submission::Given(Input::File(path)),
        false => Submission::Refused(path.display().to_string()),
    }));
    Ok(())
}

fn is_hidden(entry: &std::fs::DirEntry) -> bool {
    // Such as the `desktop.ini` and `Thumbs.db` that Explorer leaves.
    #[cfg(windows)]
    if entry.metadata().is_ok_and(|facts| std::os::windows::fs::MetadataExt::file_attributes(&facts) & 2 != 0)
    {
        return true;
    }
    entry.file_name().as_encoded_bytes().starts_with(b".")
}

/// Does the job for each number below `count` on several threads, and hands on the texts in order.
fn in_order(
    count: usize,
    threads: usize,
    job: impl Fn(usize) -> String + Sync,
    mut write: impl FnMut(String) -> io::Result<()>,
) -> io::Result<()> {
    let (next, (outbox, results)) = (AtomicUsize::new(0), mpsc::channel());
    let claim = || Some(next.fetch_add(1, Ordering::Relaxed)).filter(|at| *at < count);
    std::thread::scope(|scope| {
        for outbox in std::iter::repeat_n(outbox, threads.min(count)) {
            let (claim, job) = (&claim, &job);
            let work = move || while claim().is_some_and(|at| outbox.send((at, job(at))).is_ok()) {};
            std::thread::Builder::new().stack_size(super::STACK).spawn_scoped(scope, work)?;
        }
        let (mut waiting, mut written) = (BTreeMap::new(), 0);
        for (at, text) in results {
            waiting.insert(at, text);
            while let Some(text) = waiting.remove(&written) {
                write(text)?;
                written += 1;
            }
        }
        Ok(())
    })
}
