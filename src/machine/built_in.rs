//! A built-in machine: its rule file for all that is shown, and the quickest way to its result.

use super::run::Context;
use crate::data::{Abbreviations, Answer, Describer, Register, State};
use crate::limits::{Budget, Limit};
use crate::rules::{Fired, Interpreter, RuleSet, Running, Stepping, library};
use crate::stop::Stop;
use crate::strategy::derivation::Derivation;
use crate::strategy::{Stepper, Strategy};
use crate::syntax::{NoImports, Notation, Source};
use crate::term::Term;
use std::sync::{Arc, OnceLock};

pub(crate) struct BuiltInMachine {
    pub name: &'static str,
    pub summary: &'static str,
    /// A machine without primitives must not be given any.
    pub has_primitives: bool,
    strategy: &'static str,
    untraced: Untraced,
    /// For a machine that runs compiled code, writes that out.
    listing: Option<Listing>,
    /// For big-step rules, which have no states, shows the work as states all the same.
    view: Option<View>,
    rules: OnceLock<Arc<RuleSet>>,
}

/// What runs a machine when only the result and the counts are wanted.
pub(super) enum Untraced {
    Rules,
    Rust(fn(&Term, &mut Context) -> Result<Term, Stop>),
}

type Listing = fn(&Term, &mut Describer) -> Result<Register, Limit>;
type View = fn(&Term, &'static RuleSet, &Budget) -> Result<Box<dyn Running>, Limit>;

impl BuiltInMachine {
    pub(super) const fn new(
        name: &'static str,
        strategy: &'static str,
        untraced: Untraced,
        summary: &'static str,
    ) -> Self {
        let (listing, view) = (None, None);
        let rules = OnceLock::new();
        BuiltInMachine { name, summary, has_primitives: true, strategy, untraced, listing, view, rules }
    }

    pub(super) const fn pure(mut self) -> Self {
        self.has_primitives = false;
        self
    }

    pub(super) const fn listing(mut self, listing: Listing) -> Self {
        self.listing = Some(listing);
        self
    }

    pub(super) const fn big_step(mut self, view: View) -> Self {
        self.view = Some(view);
        self
    }

    /// The strategy that it agrees with.
    pub fn strategy(&self) -> Strategy {
        Strategy::named(self.strategy).expect("the table names a strategy")
    }

    pub fn has_code(&self) -> bool {
        self.listing.is_some()
    }

    pub fn is_big_step(&self) -> bool {
        self.view.is_some()
    }

    /// Its definition, which is read when it is first needed.
    pub fn rules(&self) -> &Arc<RuleSet> {
        self.rules.get_or_init(|| {
            let source =
                Source::new(self.name, library::source(self.name).expect("a machine has a rule file"));
            Arc::new(RuleSet::read(source, &mut NoImports).expect("a machine's rule file is tested"))
        })
    }

    /// Whether it ends on this term exactly if its strategy does. Its rule file lists the exceptions.
    pub fn follows_its_strategy_on(&self, term: &Term) -> bool {
        !Budget::unlimited(|budget| Interpreter::new(self.rules()).excepts(term, budget))
    }

    /// Runs to the end. The counts are left in `budget`.
    pub fn evaluate(&self, term: &Term, budget: &Budget) -> Result<Term, Stop> {
        match self.untraced {
            Untraced::Rust(run) => run(term, &mut Context::new(self.name, budget)),
            Untraced::Rules => {
                match Stepping::untraced(self.rules(), &term.into(), budget)?.unwatched().run(budget) {
                    Ok(Answer::Term(result)) => Ok(result),
                    Err(stop @ (Stop::Limit(_) | Stop::Loops(_))) => Err(stop),
                    // The strategy gets stuck at the same place, and can say what is wrong there.
                    _ => Stepper::new(self.strategy(), term).run(&Budget::new(budget.limits())),
                }
            }
        }
    }

    /// Loads the term, to be run one transition at a time.
    pub fn start(&'static self, term: &Term, budget: &Budget) -> Result<Box<dyn Running>, Stop> {
        if let Some(view) = self.view {
            return Ok(view(term, self.rules(), budget)?);
        }
        let stepping = Stepping::traced(self.rules(), &term.into(), budget)?.unwatched();
        Ok(Box::new(TracedRun { machine: self, term: term.clone(), stepping }))
    }

    /// Runs to the end, and records as much of the derivation as it gets to.
    pub fn derive(
        &self,
        term: &Term,
        reads_back: bool,
        derivation: &mut Derivation,
        budget: &Budget,
    ) -> Result<Answer, Stop> {
        match Stepping::traced(self.rules(), &term.into(), budget)?.derive(reads_back, derivation, budget) {
            Err(limit @ Stop::Limit(_)) => Err(limit),
            _ => self.conclusion(term, budget),
        }
    }

    /// The whole code of the term, as a state with one register. `None` unless the machine has code.
    pub fn compile(&self, term: &Term, budget: &Budget) -> Option<Result<State, Limit>> {
        let mut names = Abbreviations::default();
        let mut describer = Describer::in_full(&mut names, budget);
        Some(self.listing?(term, &mut describer).and_then(|code| describer.finish(vec![code])))
    }

    /// How a run that the rules have finished ends. It is the untraced run's ending, which keeps the names of
    /// binders and says why a term is stuck, so that a trace ends in the very words of `eval`.
    fn conclusion(&self, term: &Term, spent: &Budget) -> Result<Answer, Stop> {
        self.evaluate(term, &Budget::new(spent.limits())).map(Answer::Term)
    }
}

struct TracedRun {
    machine: &'static BuiltInMachine,
    term: Term,
    stepping: Stepping,
}

impl Running for TracedRun {
    fn step(&mut self, budget: &Budget) -> Result<Option<Fired>, Stop> {
        match self.stepping.step(budget) {
            // The conclusion says why there is no next state.
            Err(Stop::Loops(_)) => Ok(None),
            fired => Ok(fired?.map(|fired| Fired { position: None, ..fired })),
        }
    }

    fn state(&mut self, notation: Notation, budget: &Budget) -> Result<State, Limit> {
        self.stepping.state(notation, budget)
    }

    fn result(&mut self, budget: &Budget) -> Result<Answer, Stop> {
        self.machine.conclusion(&self.term, budget)
    }
}
