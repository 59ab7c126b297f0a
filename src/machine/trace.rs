//! A machine's states, for users of the library.

use super::{ALL, BuiltInMachine};
use crate::data::{Data, Register};
use crate::limits::{Budget, Limits, PausedBudget};
use crate::rules::Running;
use crate::stop::Stop;
use crate::syntax::Notation;
use crate::term::Term;
use std::borrow::Cow;
use std::fmt;

/// The states of a run, from the first. A run that has no result ends with the reason. The time between two
/// states does not count against the limits.
pub struct Trace {
    /// `None` once the run has ended.
    running: Option<Box<dyn Running>>,
    machine: &'static BuiltInMachine,
    budget: PausedBudget,
    has_started: bool,
    result: Option<Term>,
}

/// One state of a machine. `Display` writes its rule and its registers on a line.
#[derive(Clone, Debug)]
pub struct Snapshot {
    rule: Option<&'static str>,
    /// The name and the content of each register.
    registers: Vec<(&'static str, Data)>,
    /// The text of each abbreviation's name and content.
    names: Vec<[String; 2]>,
}

/// Loads `term` on the machine with this name.
///
/// ```
/// use betamill::{Limits, Term, machine};
///
/// let mut trace = machine::trace("ck", &r"(\x. x) y".parse()?, &Limits::default())?;
/// let last = trace.by_ref().last().unwrap()?;
/// assert_eq!(last.to_string(), "beta: Control = y; Continuation = []");
/// assert_eq!(trace.result(), Some(&Term::variable("y")));
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
pub fn trace(machine: &str, term: &Term, limits: &Limits) -> Result<Trace, Stop> {
    let able = || ALL.iter().filter(|machine| machine.has_primitives || !term.has_primitives());
    let Some(found) = able().find(|known| known.name == machine) else {
        let names: Vec<&str> = able().map(|machine| machine.name).collect();
        return Err(Stop::Unsupported(format!(
            "`{machine}` is no machine that runs this term; these are: {}",
            names.join(", ")
        )));
    };
    let budget = Budget::new(limits);
    let running = Some(found.start(term, &budget)?);
    Ok(Trace { running, machine: found, budget: PausedBudget::new(budget), has_started: false, result: None })
}

impl Trace {
    /// The answer, once the last state has been passed.
    pub fn result(&self) -> Option<&Term> {
        self.result.as_ref()
    }
}

impl Iterator for Trace {
    type Item = Result<Snapshot, Stop>;

    fn next(&mut self) -> Option<Self::Item> {
        let mut running = self.running.take()?;
        let next = self.budget.resume(|budget| {
            let mut rule = None;
            if std::mem::replace(&mut self.has_started, true) {
                let Some(fired) = running.step(budget)? else {
                    let answer = running.result(budget)?;
                    self.result = answer.as_term().map(|term| term.unfold_definitions(budget)).transpose()?;
                    return Ok(None);
                };
                let mut names = self.machine.rules().items.clauses.iter().map(|clause| &*clause.name);
                rule = names.find(|name| **name == fired.name);
            }
            let state = running.state(Notation::Named, budget)?;
            self.running = Some(running);
            let names =
                state.names.iter().map(|one| [one.name.to_string(), one.content.to_string()]).collect();
            let headings =
                self.machine.rules().items.registers.iter().map(String::as_str).chain(std::iter::repeat(""));
            let register = |(Register { name, content, .. }, heading)| match name {
                Cow::Borrowed(name) => (name, content),
                Cow::Owned(_) => (heading, content),
            };
            let registers = state.registers.into_iter().zip(headings).map(register).collect();
            Ok(Some(Snapshot { rule, registers, names }))
        });
        next.transpose()
    }
}

impl Snapshot {
    /// The rule that led here. The first state has none.
    pub fn rule(&self) -> Option<&'static str> {
        self.rule
    }

    /// The name and the text of each register.
    pub fn registers(&self) -> impl Iterator<Item = (&'static str, String)> {
        self.registers.iter().map(|(name, content)| (*name, content.to_string()))
    }

    /// The names that stand for long parts in the registers, and their texts.
    pub fn abbreviations(&self) -> impl Iterator<Item = (&str, &str)> {
        self.names.iter().map(|[name, text]| (name.as_str(), text.as_str()))
    }
}

impl fmt::Display for Snapshot {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let registers: Vec<String> =
            self.registers().map(|(name, text)| format!("{name} = {text}")).collect();
        write!(f, "{}: {}", self.rule.unwrap_or("start"), registers.join("; "))?;
        self.abbreviations().try_for_each(|(name, text)| write!(f, "; {name} = {text}"))
    }
}
