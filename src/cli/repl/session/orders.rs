//! What each command of the REPL does.

use super::Session;
use crate::cli::commands::Command;
use crate::cli::engines::{self, Resolve};
use crate::cli::failure::{Attempt, Failure, refusal};
use crate::cli::input::Input;
use crate::cli::repl::grammar::{self, Order, Request};
use crate::cli::repl::library::Library;
use crate::cli::repl::stepping::Move;
use crate::cli::repl::{Flags, editor, flags, storage};
use crate::commands::{Exit, Settings, Subjects, usage};
use crate::engine::{Evaluator, count};
use crate::syntax::Source;
use crate::syntax::files::opened;

impl Session {
    pub(super) fn obey(&mut self, Request { order, flags, operand, .. }: Request, source: Source) -> Attempt {
        let (named, operand) = (self.find(|finder| flags.engine().resolve(finder))?, operand.trim());
        let engine = Option::clone(&named).or(self.engine.clone());
        let mut settings = Settings { engine, ..self.flags.and(&flags).settings() };
        match order {
            Order::View(command) => {
                // The session's engine is for the views that can use it.
                settings.engine =
                    settings.engine.filter(|engine| flags.has("with") || suits(engine, &command));
                let subjects = match command.state() {
                    Some(_) if !operand.is_empty() => {
                        return Err(refusal("a state stands in place of the term; give one or the other"));
                    }
                    Some(text) => {
                        Subjects::State(&engines::read_state(text, &mut settings, &self.library.reader)?)
                    }
                    None if command.takes_terms() => Subjects::Terms(&self.terms(source, &settings)?),
                    None => Subjects::Terms(&[]),
                };
                return self.view(command, subjects, &settings);
            }
            Order::Check(check) => {
                let files: Vec<_> = files(operand)?.collect();
                let settings = Settings { engine: named, ascii: settings.ascii, ..flags.settings() };
                // The session keeps nothing of a checked file, so a later entry may write it again.
                let opened_before = opened().clone();
                let exit = crate::cli::check::perform(&check.into(), &settings, &files, &mut self.terminal);
                *opened() = opened_before;
                return exit;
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
            Order::Help => {
                let help = grammar::help(operand).map_err(Failure::Message)?;
                self.terminal.print(&self.terminal.voice().spell(&help))?
            }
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
                self.library = Library::new(settings.read_options());
                (self.last_result, self.last_term, self.walk) = Default::default();
            }
            Order::Quit => self.has_quit = true,
        }
        Ok(Exit::Done)
    }

    fn set(&mut self, flags: &Flags, engine: Option<Evaluator>) {
        self.flags = self.flags.and(flags);
        self.engine = engine.clone().or(self.engine.take());
        self.walk.take_if(|walk| engine.is_some_and(|engine| !walk.steer(&engine)));
    }

    fn unset(&mut self, name: &str) -> Attempt<()> {
        self.flags.remove(name);
        self.engine.take_if(|_| !self.flags.has("with"));
        let is_known = grammar::flag(&flags::grammar(), name).is_some();
        if is_known {
            Ok(())
        } else {
            Err(refusal(&format!("there is no setting `{name}`; :set lists them")))
        }
    }
}

fn suits(engine: &Evaluator, command: &Command) -> bool {
    match command {
        Command::Eval { .. } | Command::Verify { .. } => true,
        // A machine with no derivation says which engine has one.
        Command::Trace { .. } | Command::Derive { .. } => engine.abilities().counts_steps,
        Command::Graph { .. } => engine.abilities().has_graph,
        Command::Compile { .. } => engine.abilities().has_code,
        _ => false,
    }
}

fn files(operand: &str) -> Attempt<impl Iterator<Item = Input>> {
    match storage::paths_in(operand) {
        paths if paths.is_empty() => Err(refusal("name a file after the command")),
        paths => Ok(paths.into_iter().map(Input::File)),
    }
}

fn names(operand: &str) -> Attempt<impl Iterator<Item = &str>> {
    if operand.is_empty() {
        Err(refusal("give a name after the command"))
    } else {
        Ok(operand.split_whitespace())
    }
}

fn number(operand: &str) -> Attempt<usize> {
    operand.parse().map_err(|_| refusal("give a number after the command"))
}
