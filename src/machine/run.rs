//! What a machine in Rust is, and the loop that runs any of them to its end.

use super::parts::List;
use crate::limits::{Budget, Limit};
use crate::stop::{Repetition, Stop};
use crate::term::{Definition, Node, Term};
use rustc_hash::FxHashMap;

/// The most transitions between two calls of [`Machine::tidy`].
pub(super) const BATCH: u64 = 512;

/// A rule of the machine's file.
#[derive(PartialEq)]
pub(super) struct Rule {
    pub name: &'static str,
    pub is_beta: bool,
}

/// Declares a constant for each rule, with its name. `is_beta` marks a β step.
macro_rules! rules {
    ($($rule:ident $name:literal $($beta:ident)?),* $(,)?) => {
        $(pub(in crate::machine) const $rule: &$crate::machine::Rule =
            &$crate::machine::Rule { name: $name, is_beta: !stringify!($($beta)?).is_empty() };)*
    };
}
pub(super) use rules;

/// The rule that fired, or `None` if the machine has halted. After an error, the state means nothing.
pub(super) type Step = Result<Option<&'static Rule>, Stop>;

pub(super) trait Machine {
    fn load(term: &Term, cx: &mut Context) -> Result<Self, Limit>
    where
        Self: Sized;

    fn step(&mut self, cx: &mut Context) -> Step;

    /// Takes the steps that `tally` allows, which are at least one, and says whether the machine halted.
    fn steps(&mut self, tally: &mut Tally, cx: &mut Context) -> Result<bool, Stop> {
        while let Some(rule) = self.step(cx)? {
            if !tally.add(rule) {
                return Ok(false);
            }
        }
        Ok(true)
    }

    /// Reclaims what is unreachable, if it is time to, and returns the bytes held outside the meter.
    fn tidy(&mut self, budget: &Budget) -> Result<usize, Limit>;

    /// The answer of a machine that has halted.
    fn read_back(&self, budget: &Budget) -> Result<Term, Limit>;
}

pub(super) fn run<M: Machine>(term: &Term, cx: &mut Context) -> Result<Term, Stop> {
    let mut machine = M::load(term, cx)?;
    let budget = cx.budget;
    loop {
        budget.hold(machine.tidy(budget)?);
        budget.poll()?;
        let allowed = budget.limits().steps.map_or(BATCH, |most| BATCH.min(most - budget.steps()));
        if allowed == 0 && machine.step(cx)?.is_some() {
            return Err(Limit::Steps(budget.steps()).into());
        }
        let mut tally = Tally::allowing(allowed);
        let halted = if allowed == 0 { Ok(true) } else { machine.steps(&mut tally, cx) };
        budget.spend(allowed - tally.left, tally.betas);
        if halted? {
            return Ok(machine.read_back(budget)?);
        }
    }
}

/// The count of a batch of steps.
#[derive(Clone, Copy)]
pub(super) struct Tally {
    left: u64,
    betas: u64,
}

impl Tally {
    pub fn allowing(steps: u64) -> Tally {
        Tally { left: steps, betas: 0 }
    }

    /// Counts a step, and says whether another is allowed.
    #[inline(always)]
    pub fn add(&mut self, rule: &Rule) -> bool {
        self.betas += u64::from(rule.is_beta);
        self.left -= 1;
        self.left > 0
    }
}

/// What a transition may use besides the machine's state.
pub(super) struct Context<'a> {
    pub budget: &'a Budget,
    engine: &'static str,
    /// The bodies of the definitions met so far, since that of a recursive one takes time to build.
    bodies: FxHashMap<Definition, Term>,
}

impl<'a> Context<'a> {
    pub fn new(engine: &'static str, budget: &'a Budget) -> Context<'a> {
        Context { budget, engine, bodies: FxHashMap::default() }
    }

    /// Replaces a defined name by what it stands for, which costs no step.
    #[inline(always)]
    pub fn unfold(&mut self, term: &mut Term) -> Result<(), Stop> {
        if matches!(term.node(), Node::Def(_)) { self.unfold_name(term) } else { Ok(()) }
    }

    #[inline(never)]
    fn unfold_name(&mut self, term: &mut Term) -> Result<(), Stop> {
        let mut aliases = 0;
        while let Node::Def(definition) = term.node() {
            if aliases > self.bodies.len() {
                return Err(self.needs_itself());
            }
            aliases += 1;
            self.budget.tick()?;
            *term = match self.bodies.get(definition) {
                Some(body) => body.clone(),
                None => self.bodies.entry(definition.clone()).or_insert(definition.body()).clone(),
            };
        }
        Ok(())
    }

    /// Unfolds a defined name in its environment. A recursive one starts from the empty environment, or each of
    /// its calls would keep the last one's.
    #[inline(always)]
    pub fn unfold_in<T>(&mut self, term: &mut Term, env: &mut List<T>) -> Result<(), Stop> {
        let Node::Def(definition) = term.node() else { return Ok(()) };
        if definition.is_recursive() {
            *env = List::EMPTY;
        }
        self.unfold_name(term)
    }

    pub fn needs_itself(&self) -> Stop {
        Stop::Loops(Repetition { period: None, engine: self.engine })
    }
}
