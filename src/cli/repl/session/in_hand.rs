//! Stepping through the term in hand, which is the one being stepped or else the last one entered, and rewriting it.

use super::{Session, plainly};
use crate::cli::failure::{Attempt, refusal};
use crate::cli::repl::stepping::{Move, Walk};
use crate::cli::repl::{Flags, renaming};
use crate::cli::spelling::with_spelling;
use crate::commands::{CommandContext, Exit, Settings, usage};
use crate::engine::Evaluator;
use crate::limits::Budget;
use crate::render::escape;
use crate::syntax::{Source, Statement};
use crate::term::{Built, Term};
use std::io;

impl Session {
    pub(super) fn rename(&mut self, mut source: Source, settings: &Settings) -> Attempt {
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
    pub(super) fn rewrite(
        &mut self,
        source: Source,
        settings: &Settings,
        change: impl FnOnce(&Term, &Budget) -> Result<Term, String>,
    ) -> Attempt {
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
        self.in_context(&with_spelling(settings, self.last_term.as_slice(), None), false, |cx| {
            let text = plainly(&term, true, &budget, cx);
            writeln!(cx.out, "{}", escape::terminal(&text)).map(|()| Exit::Done)
        })
    }

    pub(super) fn start_walk(&mut self, source: Source, flags: Flags, settings: &Settings) -> Attempt {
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
        self.say(&format!("Enter takes a step, {choice}:back goes back, :done stops."))?;
        self.walk_on(Move::Stay, None, &Flags::default())
    }

    pub(super) fn walk_on(&mut self, how: Move, engine: Option<Evaluator>, flags: &Flags) -> Attempt {
        self.with_walk(flags, |walk, cx| match engine {
            Some(engine) if !walk.steer(&engine) => {
                cx.refuse(usage("to change to or from a machine, give the term again"))
            }
            _ => walk.go(how, cx),
        })
    }

    pub(super) fn with_walk(
        &mut self,
        flags: &Flags,
        job: impl FnOnce(&mut Walk, &mut CommandContext) -> io::Result<Exit>,
    ) -> Attempt {
        let mut walk = self.walk.take().ok_or_else(|| refusal("start with `:step TERM`"))?;
        let settings = self.flags.and(&walk.flags).and(flags).settings();
        let settings = with_spelling(&settings, std::slice::from_ref(&walk.start), None);
        let outcome = self.in_context(&settings, true, |cx| job(&mut walk, cx));
        self.walk = Some(walk);
        outcome
    }
}
