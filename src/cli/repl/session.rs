//! What the REPL remembers between entries, and what all of them share: their terms, and where they write.

mod definitions;
mod in_hand;
mod orders;

use super::library::Library;
use super::stepping::Walk;
use super::{Flags, grammar, storage};
use crate::cli::commands::Command;
use crate::cli::engines::Finder;
use crate::cli::failure::{Attempt, Failure, refusal};
use crate::cli::input::Input;
use crate::cli::output;
use crate::cli::spelling::with_spelling;
use crate::cli::terminal::Terminal;
use crate::commands::{CommandContext, Exit, Settings, Subjects};
use crate::engine::{Evaluator, LoadError};
use crate::limits::{Budget, Cancel};
use crate::render::terms::Printer;
use crate::render::{Format, Style, escape};
use crate::syntax::{Diagnostic, Dialect, LAST_RESULT, Source, Statement};
use crate::term::{Built, Term};
use std::cell::RefCell;
use std::io;
use std::path::PathBuf;

pub(super) struct Session {
    pub library: Library,
    pub terminal: Terminal,
    /// The switch that Ctrl-C triggers, if someone sits at the terminal.
    cancel: Option<Cancel>,
    flags: Flags,
    /// The engine that the flags name, as it was when they were set or last reloaded.
    engine: Option<Evaluator>,
    /// The value of `it`, as the engine built it. A huge one is converted to a `Term` only once `it` is used.
    last_result: RefCell<Option<Built>>,
    /// What a view shows when it is given no term.
    last_term: Option<Statement>,
    walk: Option<Walk>,
    /// Where the current entry writes, if not to the terminal.
    output: Option<PathBuf>,
    pub worst: Exit,
    pub has_quit: bool,
}

impl Session {
    pub fn new(
        flags: Flags,
        engine: Option<Evaluator>,
        terminal: Terminal,
        cancel: Option<Cancel>,
    ) -> Session {
        let library = Library::new(flags.settings().read_options());
        let (last_result, last_term, walk, output, has_quit) = Default::default();
        Session {
            library,
            terminal,
            cancel,
            flags,
            engine,
            last_result,
            last_term,
            walk,
            output,
            worst: Exit::Done,
            has_quit,
        }
    }

    pub fn dialect(&self) -> Dialect {
        self.flags.settings().syntax
    }

    /// What stands before the prompt's `>`.
    pub fn prompt(&self) -> String {
        match (&self.walk, &self.engine) {
            (Some(walk), _) => format!("step {}", walk.engine()),
            (None, Some(engine)) => engine.to_string(),
            (None, None) => "λ".into(),
        }
    }

    /// Returns whether the user was stepping.
    pub fn stop_stepping(&mut self) -> bool {
        self.walk.take().is_some()
    }

    pub fn was_interrupted(&self) -> bool {
        self.cancel.as_ref().is_some_and(Cancel::is_triggered)
    }

    /// Shows a line to a user at a terminal, and nothing to a script.
    pub fn say(&mut self, line: &str) -> io::Result<()> {
        if self.cancel.is_some() { self.terminal.report(&escape::terminal(line)) } else { Ok(()) }
    }

    pub fn fail(&mut self, message: &str) -> io::Result<()> {
        self.finish(Err(Failure::Message(message.into())))
    }

    pub fn preload(&mut self, inputs: &[Input]) -> io::Result<()> {
        for input in inputs.iter().filter(|input| **input != Input::Stdin) {
            let outcome =
                self.load(input, &Settings { engine: self.engine.clone(), ..self.flags.settings() });
            self.finish(outcome)?;
        }
        Ok(())
    }

    /// Runs one entry. `name` and `line` say where it began, for messages.
    pub fn enter(&mut self, entry: &str, name: &str, line: usize) -> io::Result<()> {
        self.cancel.iter().for_each(Cancel::reset);
        let entry = match (entry.trim(), &self.walk) {
            ("", None) => return Ok(()),
            ("", Some(_)) => ":step".into(),
            (number, Some(_)) if number.parse::<usize>().is_ok() => format!(":pick {number}"),
            (bare, _)
                if grammar::lacks_its_colon(bare, |word| self.library.reader.definition(word).is_some()) =>
            {
                format!(":{bare}")
            }
            _ => entry.to_string(),
        };
        let outcome = grammar::parse(&entry, self.dialect()).map_err(Failure::Message).and_then(|request| {
            let mut source = Source::new(name, request.operand.as_str());
            source.first_line = line;
            self.output = request.output.clone();
            self.obey(request, source)
        });
        self.finish(outcome)
    }

    fn finish(&mut self, outcome: Attempt) -> io::Result<()> {
        self.terminal.settle()?;
        self.library.reader.options = self.flags.settings().read_options();
        self.terminal.set_ascii(self.flags.settings().ascii);
        self.worst = self.worst.max(outcome.or_else(|failure| self.terminal.fail(failure))?);
        Ok(())
    }

    /// Finds engines, and reads their rule files afresh.
    fn find<T>(&mut self, find: impl FnOnce(&mut Finder) -> Result<T, LoadError>) -> Attempt<T> {
        Finder::default().find(&mut self.terminal, find)
    }

    /// Runs a job with its output on the terminal or in the entry's file. With `keeps`, its result becomes `it`.
    fn in_context(
        &mut self,
        settings: &Settings,
        keeps: bool,
        job: impl FnOnce(&mut CommandContext) -> io::Result<Exit>,
    ) -> Attempt {
        let keep = |result| drop(self.last_result.replace(Some(result)));
        let mut cx = self.terminal.context(settings, &self.library.reader);
        cx.keep = keeps.then_some(&keep);
        let Some(path) = self.output.take() else { return Ok(job(&mut cx)?) };
        let failure = |error: io::Error| refusal(&format!("cannot write {}: {error}", path.display()));
        output::refuse_input(&path).map_err(failure)?;
        let mut draft = storage::Draft::of(&path).map_err(failure)?;
        let exit = job(&mut CommandContext { out: &mut draft.text, colour: false, ..cx }).map_err(failure)?;
        if exit != Exit::BadInput && !self.was_interrupted() && !draft.is_empty().map_err(failure)? {
            draft.finish().map_err(failure)?;
            self.say(&format!("wrote {}", path.display()))?;
        }
        Ok(exit)
    }

    fn view(&mut self, mut command: Command, subjects: Subjects, settings: &Settings) -> Attempt {
        let statements = subjects.statements();
        match &mut command {
            Command::Equal { .. } if statements.len() != 2 => {
                return Err(refusal("give two terms, as in `:equal M; N`"));
            }
            // A result that another thread computed could not become `it`.
            Command::Eval { jobs, .. } => *jobs = None,
            _ => {}
        }
        if matches!(subjects, Subjects::Terms([])) && command.takes_terms() {
            return Ok(Exit::Done);
        }
        let keeps = matches!(command, Command::Eval { .. } | Command::Trace { .. } | Command::Derive { .. });
        let settings = with_spelling(settings, statements, command.state());
        let job = self.find(|finder| command.prepare(finder))?;
        self.in_context(&settings, keeps, |cx| job(subjects, cx))
    }

    /// Reads an entry's definitions, and gives its terms. An empty entry gives the term being stepped, or the last.
    fn terms(&mut self, source: Source, settings: &Settings) -> Attempt<Vec<Statement>> {
        if source.text.trim().is_empty() {
            let in_hand = self.walk.as_ref().map(Walk::statement).or(self.last_term.clone());
            return Ok(vec![in_hand.ok_or_else(|| refusal("give a term after the command"))?]);
        }
        let is_word_end = |c: char| !(c.is_alphanumeric() || "_'".contains(c));
        let is_mentioned = source.text.split(is_word_end).any(|word| word == LAST_RESULT);
        let last = if is_mentioned { self.last_result(settings)? } else { None };
        let lacks_result = is_mentioned && last.is_none();
        self.report_notes(
            settings
                .engine
                .as_ref()
                .and_then(|engine| engine.note_if_code(&source, &self.library.reader))
                .as_slice(),
        )?;
        settings.engine.iter().for_each(|engine| engine.prepare(&mut self.library.reader));
        let reading = self.library.enter(source, settings.read_options(), last)?;
        self.report_notes(&reading.notes)?;
        let has_free_it = |term: &Term| term.free_variables().iter().any(|name| name == LAST_RESULT);
        if lacks_result && reading.statements.iter().any(|statement| has_free_it(&statement.term)) {
            self.terminal.report("note: there is no result yet, so `it` is a free variable")?;
        }
        match &reading.defined[..] {
            [] => {}
            [name] => self.say(&format!("defined {name}"))?,
            names => self.say(&format!("defined {} names", names.len()))?,
        }
        self.last_term = reading.statements.last().cloned().or(self.last_term.take());
        Ok(reading.statements)
    }

    fn last_result(&mut self, settings: &Settings) -> Attempt<Option<Term>> {
        let budget = self.terminal.context(settings, &self.library.reader).budget();
        let Some(built) = self.last_result.get_mut() else { return Ok(None) };
        let term =
            built.to_term(&budget).map_err(|limit| refusal(&format!("`it` is too large to use: {limit}")))?;
        *built = Built::Tree(term.clone());
        Ok(Some(term))
    }

    fn report_notes(&mut self, notes: &[Diagnostic]) -> io::Result<()> {
        notes.iter().try_for_each(|note| self.terminal.tell(note))
    }
}

/// The term as text, whatever the format, or else the reason why it cannot be written.
fn plainly(term: &Term, full: bool, budget: &Budget, cx: &CommandContext) -> String {
    let printer = Printer { style: Style { format: Format::Text, ..cx.style() }, budget, full };
    printer.term(term).map_or_else(|why| format!("⟨{why}⟩"), |formula| formula.text)
}
