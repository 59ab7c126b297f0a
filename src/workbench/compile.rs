//! `betamill compile`

use super::command::View;
use super::{Bench, Exit};
use crate::engine::Outcome;
use crate::limits::Budget;
use crate::machine::{self, Entry, State};
use crate::render::{Format, states};
use crate::stop::Stop;
use crate::syntax::{self, Notation, Statement};
use crate::term::{Built, Term};
use serde_json::{Map, json};
use std::io;

#[derive(Clone, Default)]
#[cfg_attr(feature = "cli", derive(clap::Args))]
pub(crate) struct Compile {}

impl View for Compile {
    const FORMATS: &[Format] = &[Format::Text, Format::Json, Format::Latex, Format::Markdown];

    fn run(&self, statements: &[Statement], bench: &mut Bench) -> io::Result<Exit> {
        let name = bench.settings.engine.map_or("ces", |engine| engine.name());
        let compilers = machine::ALL.iter().filter(|machine| machine.has_code());
        let Some(machine) = compilers.clone().find(|machine| machine.name == name) else {
            let names: Vec<&str> = compilers.map(|machine| machine.name).collect();
            return bench.refuse(&format!("{name} has no code to show; use --with {}", names.join(" or ")));
        };
        bench.each_apart(statements, |bench, statement| {
            let budget = bench.budget();
            match Listing::new(machine, &statement.term, bench.settings.format, &budget) {
                Ok(listing) => listing.write(bench).map(|()| Exit::Done),
                Err(stop) => bench
                    .conclude(statement, bench.summarize(Outcome::new(Err(stop), None, &budget), &budget)),
            }
        })
    }
}

struct Listing {
    named: String,
    nameless: String,
    code: State,
}

impl Listing {
    fn new(machine: &Entry, term: &Term, format: Format, budget: &Budget) -> Result<Listing, Stop> {
        if term.has_primitives() && !machine.primitives {
            let why = format!("{} has no integers, Booleans, lists or fix; use --with ces", machine.name);
            return Err(Stop::Unsupported(why));
        }
        let code = machine.compile(term, budget).expect("the machine has code")?;
        let shown = if format == Format::Json { term.unfold_definitions(budget)? } else { term.clone() };
        let named = syntax::print(&Built::Tree(shown), Notation::Named, budget)?;
        let nameless =
            syntax::print(&Built::Tree(as_compiled(term, format, budget)?), Notation::Debruijn, budget)?;
        Ok(Listing { named, nameless, code })
    }

    fn write(self, bench: &mut Bench) -> io::Result<()> {
        let (style, code) = (bench.style(), &self.code.registers[0].content);
        if style.format == Format::Json {
            let keys = [
                ("status", "done".into()),
                ("term", self.named.into()),
                ("debruijn", self.nameless.into()),
                ("code", json!(code)),
            ];
            let mut line: Map<_, _> = keys.into_iter().map(|(key, value)| (key.to_string(), value)).collect();
            line.extend(states::names_json(&self.code.names));
            return bench.write_json(&line);
        }
        let lines = [("term", self.named), ("de Bruijn", self.nameless), ("code", code.to_string())];
        states::write_labelled(&lines, style, bench.out)?;
        states::write_names(&self.code.names, style, bench.out)
    }
}

/// The term with its definitions inlined, as the compiler sees it. Text keeps the name of a recursive one.
fn as_compiled(term: &Term, format: Format, budget: &Budget) -> Result<Term, Stop> {
    let calls = format != Format::Json && reaches_recursion(term);
    Ok(if calls { term.clone() } else { term.unfold_definitions(budget)? })
}

fn reaches_recursion(term: &Term) -> bool {
    let (mut pending, mut seen) = (term.definitions_used(), rustc_hash::FxHashSet::default());
    while let Some(definition) = pending.pop() {
        if definition.is_recursive() {
            return true;
        }
        if seen.insert(definition.clone()) {
            pending.extend(definition.body().definitions_used());
        }
    }
    false
}
