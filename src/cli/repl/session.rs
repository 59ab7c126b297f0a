//! What the REPL remembers between entries, and what it does with each.

use super::grammar::{self, Order, Request};
use super::library::Library;
use super::stepping::{Move, Walk};
use super::{Flags, editor, flags, renaming, storage};
use crate::cli::commands::Command;
use crate::cli::engines::{self, Finder, Resolve};
use crate::cli::input::Input;
use crate::cli::terminal::Terminal;
use crate::commands::{CommandContext, Exit, Settings, usage};
use crate::engine::{Evaluator, LoadError, count};
use crate::limits::{Budget, Cancel};
use crate::render::terms::Printer;
use crate::render::{Format, Style, escape};
use crate::syntax::{Diagnostic, Dialect, LAST_RESULT, Reading, Source, Statement};
use crate::term::{Built, Definition, Term};
use std::cell::RefCell;
use std::io;
use std::path::PathBuf;

pub(super) struct Session {
    pub library: Library,
    pub terminal: Terminal,
    /// The switch that Ctrl-C triggers, if someone sits at the terminal.
    cancel: Option<Cancel>,
    flags: Flags,
    /// The one that the flags name, as it was when they were set or last reloaded.
    engine: Option<Evaluator>,
    /// As the engine built it, since making a term of a huge one is worth it only once `it` is used.
    last_result: RefCell<Option<Built>>,
    /// What a view shows when it is given no term.
    last_term: Option<Statement>,
    walk: Option<Walk>,
    /// Where the current entry writes, if not to the terminal.
    output: Option<PathBuf>,
    pub worst: Exit,
    pub has_quit: bool,
}

/// Why an entry came to nothing.
enum Failure {
    /// Ready to show.
    Message(String),
    /// It has been shown.
    Reported,
    Io(io::Error),
}

type EntryResult<T = Exit> = Result<T, Failure>;

impl From<io::Error> for Failure {
    fn from(error: io::Error) -> Failure {
        Failure::Io(error)
    }
}

impl From<String> for Failure {
    fn from(message: String) -> Failure {
        Failure::Message(message)
    }
}

fn refusal(why: &str) -> Failure {
    Failure::Message(escape::terminal(&format!("error: {why}")))
}

impl Session {
    pub fn new(
        flags: Flags,
        engine: Option<Evaluator>,
        terminal: Terminal,
        cancel: Option<Cancel>,
    ) -> Session {
        let library = Library::new(flags.settings().read_options(), terminal.voice());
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
            (Some(walk), _) => format!("step {}", walk.engine_name()),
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

    /// Tells someone at the terminal what a script has no use for.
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

    /// Obeys one entry, which began at this line of the input so named.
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
        let outcome = grammar::parse(&entry, self.dialect()).map_err(Failure::from).and_then(|request| {
            let mut source = Source::new(name, request.operand.as_str());
            source.first_line = line;
            self.output = request.output.clone();
            self.obey(request, source)
        });
        self.finish(outcome)
    }

    fn finish(&mut self, outcome: EntryResult) -> io::Result<()> {
        self.terminal.settle()?;
        self.library.reader.set_options(self.flags.settings().read_options());
        self.terminal.set_ascii(self.flags.settings().ascii);
        self.library.voice = self.terminal.voice();
        self.worst = self.worst.max(match outcome {
            Ok(exit) => exit,
            Err(Failure::Message(message)) => self.terminal.report(&message).map(|()| Exit::BadInput)?,
            Err(Failure::Reported) => Exit::BadInput,
            Err(Failure::Io(error)) => return Err(error),
        });
        Ok(())
    }

    fn obey(&mut self, Request { order, flags, operand, .. }: Request, source: Source) -> EntryResult {
        let (named, operand) = (self.find(|finder| flags.engine().resolve(finder))?, operand.trim());
        let engine = Option::clone(&named).or(self.engine.clone());
        let mut settings = Settings { engine, ..self.flags.and(&flags).settings() };
        match order {
            Order::View(command) => {
                // The session's engine is for the views that can use it.
                settings.engine =
                    settings.engine.filter(|engine| flags.has("with") || suits(engine, &command));
                let statements = match command.state() {
                    Some(_) if !operand.is_empty() => {
                        return Err(refusal("a state stands in place of the term; give one or the other"));
                    }
                    Some(state) => vec![
                        engines::start_from(state, &mut settings, &mut self.terminal)?
                            .ok_or(Failure::Reported)?,
                    ],
                    None if command.takes_terms() => self.terms(source, &settings)?,
                    None => Vec::new(),
                };
                return self.view(command, &statements, &settings);
            }
            Order::Check(check) => {
                let files: Vec<_> = files(operand)?.collect();
                return Ok(crate::cli::check::perform(
                    &check.into(),
                    &Settings { engine: named, ascii: settings.ascii, ..flags.settings() },
                    &files,
                    &mut self.terminal,
                )?);
            }
            Order::Run(run) => {
                let (statements, mut input) =
                    (self.terms(source, &settings)?, editor::keyboard(self.cancel.is_some()));
                return self.in_context(&settings, false, |cx| {
                    run.execute(&statements, &mut input, cx)
                        .or_else(|error| cx.refuse(usage(format!("the program stopped: {error}"))))
                });
            }
            Order::Step if operand.is_empty() && self.walk.is_some() => {
                return self.walk_on(Move::Forward, named, &flags);
            }
            Order::Step => return self.start_walk(source, flags, &settings),
            Order::Rename => return self.rename(source, &settings),
            Order::Expand => return self.rewrite(source, &settings, |term, _| Ok(term.eta_expand())),
            Order::Pick => return self.walk_on(Move::Pick(number(operand)?), named, &flags),
            Order::Back if operand.is_empty() => return self.walk_on(Move::Back(1), named, &flags),
            Order::Back => return self.walk_on(Move::Back(number(operand)?), named, &flags),
            Order::Load => {
                return files(operand)?
                    .try_fold(Exit::Done, |worst, file| Ok(worst.max(self.load(&file, &settings)?)));
            }
            Order::Save { force } => self.save(operand, force, &settings)?,
            Order::Defs => return self.show_definitions(operand, &settings),
            Order::Forget => names(operand)?.try_for_each(|name| match self.library.forget(name) {
                true => Ok(()),
                false => Err(refusal(&format!("you have not defined `{name}`; :defs lists what you have"))),
            })?,
            Order::Set if flags.is_empty() => self.terminal.print(&self.flags.describe())?,
            Order::Set => self.set(&flags, named),
            Order::Unset => names(operand)?.try_for_each(|name| self.unset(name.trim_start_matches('-')))?,
            Order::Help => self.terminal.print(&self.terminal.voice().spell(&grammar::help(operand)?))?,
            _ if !operand.is_empty() => return Err(refusal("this command takes nothing after it")),
            Order::Continue => return self.walk_on(Move::ToTheEnd, named, &flags),
            Order::Path => return self.with_walk(&flags, |walk, cx| walk.show_path(cx)),
            Order::Done => self.walk = None,
            Order::Reload => {
                let name = self.flags.engine();
                self.engine = self.find(|finder| name.resolve(finder))?;
                settings.engine = named.or(self.engine.clone());
                let reading = self.library.reload()?;
                let defined = count(self.library.reader.definitions().count() as u64, "definition");
                return self.evaluate(reading, &format!("reloaded: {defined}"), &settings);
            }
            Order::Reset => {
                self.library = Library::new(settings.read_options(), self.terminal.voice());
                (self.last_result, self.last_term, self.walk) = Default::default();
            }
            Order::Quit => self.has_quit = true,
        }
        Ok(Exit::Done)
    }

    /// Reads rule files afresh.
    fn find<T>(&mut self, find: impl FnOnce(&mut Finder) -> Result<T, LoadError>) -> EntryResult<T> {
        Finder::default().find(&mut self.terminal, find)?.ok_or(Failure::Reported)
    }

    fn set(&mut self, flags: &Flags, engine: Option<Evaluator>) {
        self.flags = self.flags.and(flags);
        self.engine = engine.clone().or(self.engine.take());
        self.walk.take_if(|walk| engine.is_some_and(|engine| !walk.steer(&engine)));
    }

    fn unset(&mut self, name: &str) -> EntryResult<()> {
        self.flags.remove(name);
        self.engine.take_if(|_| !self.flags.has("with"));
        let is_known = grammar::flag(&flags::grammar(), name).is_some();
        if is_known {
            Ok(())
        } else {
            Err(refusal(&format!("there is no setting `{name}`; :set lists them")))
        }
    }

    /// With `keeps`, a result becomes the last one.
    fn in_context(
        &mut self,
        settings: &Settings,
        keeps: bool,
        job: impl FnOnce(&mut CommandContext) -> io::Result<Exit>,
    ) -> EntryResult {
        let keep = |result| drop(self.last_result.replace(Some(result)));
        let mut cx = self.terminal.context(settings, &self.library.reader);
        cx.keep = keeps.then_some(&keep);
        let Some(path) = self.output.take() else { return Ok(job(&mut cx)?) };
        let failure = |error: io::Error| refusal(&format!("cannot write {}: {error}", path.display()));
        let mut draft = storage::Draft::of(&path).map_err(failure)?;
        let exit = job(&mut CommandContext { out: &mut draft.text, colour: false, ..cx }).map_err(failure)?;
        if exit != Exit::BadInput && !self.was_interrupted() && !draft.is_empty().map_err(failure)? {
            draft.finish().map_err(failure)?;
            self.say(&format!("wrote {}", path.display()))?;
        }
        Ok(exit)
    }

    fn view(&mut self, mut command: Command, statements: &[Statement], settings: &Settings) -> EntryResult {
        match &mut command {
            Command::Equal { .. } if statements.len() != 2 => {
                return Err(refusal("give two terms, as in `:equal M; N`"));
            }
            // Other threads would not hand over their results.
            Command::Eval { jobs, .. } => *jobs = None,
            _ => {}
        }
        if statements.is_empty() && command.takes_terms() {
            return Ok(Exit::Done);
        }
        let keeps = matches!(command, Command::Eval { .. } | Command::Trace { .. } | Command::Derive { .. });
        let job = self.find(|finder| command.prepare(finder))?;
        self.in_context(settings, keeps, |cx| job(statements, cx))
    }

    /// The terms of an entry, once its definitions are made. An empty one stands for the term in hand.
    fn terms(&mut self, source: Source, settings: &Settings) -> EntryResult<Vec<Statement>> {
        if source.text.trim().is_empty() {
            let in_hand = self.walk.as_ref().map(Walk::statement).or(self.last_term.clone());
            return Ok(vec![in_hand.ok_or_else(|| refusal("give a term after the command"))?]);
        }
        let is_word_end = |c: char| !(c.is_alphanumeric() || "_'".contains(c));
        let is_mentioned = source.text.split(is_word_end).any(|word| word == LAST_RESULT);
        let last = if is_mentioned { self.last_result(settings)? } else { None };
        let lacks_result = is_mentioned && last.is_none();
        self.report_notes(
            settings.engine.as_ref().and_then(|engine| engine.note_if_code(&source)).as_slice(),
        )?;
        engines::declare_forms(&settings.engine, &mut self.library.reader);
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

    fn last_result(&mut self, settings: &Settings) -> EntryResult<Option<Term>> {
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

    fn load(&mut self, input: &Input, settings: &Settings) -> EntryResult {
        engines::declare_forms(&settings.engine, &mut self.library.reader);
        let (reading, name) = match input {
            Input::File(path) => {
                (self.library.load(path, settings.read_options())?, path.display().to_string())
            }
            _ => (self.library.enter(input.load(false)?, settings.read_options(), None)?, "-e".into()),
        };
        let news = format!("loaded {name}: {}", count(reading.defined.len() as u64, "definition"));
        self.evaluate(reading, &news, settings)
    }

    fn evaluate(&mut self, reading: Reading, news: &str, settings: &Settings) -> EntryResult {
        self.report_notes(&reading.notes)?;
        self.say(news)?;
        self.last_term = reading.statements.last().cloned().or(self.last_term.take());
        self.view(Command::Eval { jobs: None, state: None }, &reading.statements, settings)
    }

    fn save(&mut self, operand: &str, force: bool, settings: &Settings) -> EntryResult<()> {
        let path = match (&storage::paths_in(operand)[..], self.library.last_saved()) {
            ([path], _) | ([], Some(path)) => path.clone(),
            _ => return Err(refusal("name one file, as in `:save mine.lam`; quote a name with spaces")),
        };
        let budget = self.terminal.context(settings, &self.library.reader).budget();
        let notes = self.library.save(&path, force, &budget)?;
        self.report_notes(&notes)?;
        let defined = count(self.library.reader.definitions().count() as u64, "definition");
        Ok(self.say(&format!("saved {defined} to {}", path.display()))?)
    }

    fn show_definitions(&mut self, operand: &str, settings: &Settings) -> EntryResult {
        let reader = &self.library.reader;
        let find = |name| reader.definition(name).ok_or_else(|| refusal(&format!("`{name}` is not defined")));
        let definitions: Vec<Definition> = match operand {
            "" => reader.definitions().cloned().collect(),
            names => names.split_whitespace().map(find).collect::<Result<_, _>>()?,
        };
        if definitions.is_empty() {
            self.say("nothing is defined yet; `:defs S K` shows names of the prelude, and Tab lists them")?;
        }
        self.in_context(settings, false, |cx| {
            let (budget, style) = (cx.budget(), Style { format: Format::Text, ..cx.style() });
            for definition in definitions {
                let body = Printer { style, budget: &budget, full: false }
                    .term(&definition.body())
                    .map(|body| body.text);
                let line =
                    format!("{} = {}", definition.name(), body.unwrap_or_else(|why| format!("⟨{why}⟩")));
                writeln!(cx.out, "{}", escape::terminal(&line))?;
            }
            Ok(Exit::Done)
        })
    }

    fn rename(&mut self, mut source: Source, settings: &Settings) -> EntryResult {
        let names: Vec<String> = source.text.split_whitespace().take(2).map(String::from).collect();
        let [old, new] = &names[..] else {
            return Err(refusal("give the old name and the new, as in `:rename x y`"));
        };
        for name in &names {
            source.text = source.text.replacen(name, &" ".repeat(name.chars().count()), 1);
        }
        self.rewrite(source, settings, |term, budget| renaming::rename(term, old, new, budget))
    }

    /// Changes the term in hand, or the one given. Stepping starts afresh from the new term.
    fn rewrite(
        &mut self,
        source: Source,
        settings: &Settings,
        change: impl FnOnce(&Term, &Budget) -> Result<Term, String>,
    ) -> EntryResult {
        let is_in_hand = source.text.trim().is_empty();
        let [statement] = &self.terms(source, settings)?[..] else { return Err(refusal("give one term")) };
        let budget = self.terminal.context(settings, &self.library.reader).budget();
        let term =
            change(&statement.term, &budget).map_err(|why| refusal(&self.terminal.voice().spell(&why)))?;
        let statement = Statement { term: term.clone(), written: None, ..statement.clone() };
        self.last_term = Some(statement.clone());
        if let Some(walk) = self.walk.take_if(|_| is_in_hand) {
            let settings = Settings { engine: Some(walk.engine()), ..self.flags.and(&walk.flags).settings() };
            let restarted = Walk::new(statement, &settings, walk.flags, &budget);
            self.walk = Some(restarted.map_err(|stop| refusal(&stop.to_string()))?);
            return self.walk_on(Move::Stay, None, &Flags::default());
        }
        self.last_result.replace(Some(Built::Tree(term.clone())));
        self.in_context(settings, false, |cx| {
            let style = Style { format: Format::Text, ..cx.style() };
            let text = Printer { style, budget: &budget, full: true }
                .term(&term)
                .map_or_else(|why| format!("⟨{why}⟩"), |formula| formula.text);
            writeln!(cx.out, "{}", escape::terminal(&text)).map(|()| Exit::Done)
        })
    }

    fn start_walk(&mut self, source: Source, flags: Flags, settings: &Settings) -> EntryResult {
        let [statement] = &self.terms(source, settings)?[..] else {
            return Err(refusal("give one term to step through"));
        };
        let mut cx = self.terminal.context(settings, &self.library.reader);
        let walk = match Walk::new(statement.clone(), settings, flags, &cx.budget()) {
            Ok(walk) => walk,
            Err(stop) => return Ok(cx.give_up(statement, stop, &cx.budget())?),
        };
        let choice = if walk.has_redexes() { "a number picks a redex, " } else { "" };
        self.walk = Some(walk);
        self.say(&format!("Enter steps, {choice}:back goes back, :done stops."))?;
        self.walk_on(Move::Stay, None, &Flags::default())
    }

    fn walk_on(&mut self, how: Move, engine: Option<Evaluator>, flags: &Flags) -> EntryResult {
        self.with_walk(flags, |walk, cx| match engine {
            Some(engine) if !walk.steer(&engine) => {
                cx.refuse(usage("to change to or from a machine, give the term again"))
            }
            _ => walk.go(how, cx),
        })
    }

    fn with_walk(
        &mut self,
        flags: &Flags,
        job: impl FnOnce(&mut Walk, &mut CommandContext) -> io::Result<Exit>,
    ) -> EntryResult {
        let mut walk = self.walk.take().ok_or_else(|| refusal("start with `:step TERM`"))?;
        let settings = self.flags.and(&walk.flags).and(flags).settings();
        let outcome = self.in_context(&settings, true, |cx| job(&mut walk, cx));
        self.walk = Some(walk);
        outcome
    }
}

fn suits(engine: &Evaluator, command: &Command) -> bool {
    match command {
        Command::Eval { .. } | Command::Verify { .. } => true,
        // A machine with no derivation says which engine has one.
        Command::Trace { .. } | Command::Derive { .. } => !engine.is_fast(),
        Command::Graph { .. } => engine.as_strategy().is_some() || engine.rule_set().is_some(),
        Command::Compile { .. } => engine.as_machine().is_some_and(|machine| machine.has_code()),
        _ => false,
    }
}

fn files(operand: &str) -> EntryResult<impl Iterator<Item = Input>> {
    match storage::paths_in(operand) {
        paths if paths.is_empty() => Err(refusal("name a file after the command")),
        paths => Ok(paths.into_iter().map(Input::File)),
    }
}

fn names(operand: &str) -> EntryResult<impl Iterator<Item = &str>> {
    if operand.is_empty() {
        Err(refusal("give a name after the command"))
    } else {
        Ok(operand.split_whitespace())
    }
}

fn number(operand: &str) -> EntryResult<usize> {
    operand.parse().map_err(|_| refusal("give a number after the command"))
}
