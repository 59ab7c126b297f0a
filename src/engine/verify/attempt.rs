//! Runs two engines on one term, and says whether they differ.

use super::Search;
use crate::data::{Answer, Shape};
use crate::engine::{EngineKind, Evaluator, RunOptions};
use crate::limits::{Budget, Limit, Limits};
use crate::rules::{Interpreter, RuleSet, Stepping};
use crate::stop::Stop;
use crate::strategy::{Stepper, Strategy};
use crate::syntax::NoImports;
use crate::term::{Node, Term};
use std::sync::Arc;

const CONTRACTIONS: u64 = 200;
const TRANSITIONS: u64 = 5000;
const TRANSITIONS_FOR_A_NODE: u64 = 4;
/// A term is plain if it has at most so many nodes, and the reference needs at most so many steps for it.
const PLAIN_SIZE: u64 = 12;
const PLAIN_STEPS: u64 = 20;
/// An engine that has not finished a plain term after this many transitions is taken to run for ever.
const TRANSITIONS_FOR_A_PLAIN_TERM: u64 = 100_000;
const MEMORY: u64 = 8 << 20;
/// Only for rules that go round without a step or a byte, as a function that tries ever more ways does.
const WORK: u64 = 2_000_000;
/// What a run that fills its memory is taken to have cost.
const WORK_OF_MEMORY: u64 = 20_000;
/// Larger answers are not compared.
const LARGEST_ANSWER: u64 = 10_000;

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Verdict {
    Agree,
    Differ,
    Skipped,
}

enum Ending {
    Answer(Answer),
    Stuck,
    Endless,
    AtALimit,
    /// The term was refused, or the answer is too large.
    Unknown,
}

pub(super) struct Trial<'a> {
    search: &'a Search<'a>,
    /// The steps so far.
    pub work: u64,
    /// For each clause of the engine's rule file, whether it has been used.
    fired: Vec<bool>,
    /// The rules that claim to agree with the reference, and that may set terms on which they do not.
    claim: Option<Arc<RuleSet>>,
    /// The terms for which both engines had the same answer.
    pub answered: Vec<Term>,
}

impl<'a> Trial<'a> {
    pub fn new(search: &'a Search) -> Trial<'a> {
        let clauses = search.engine.rule_file().map_or(0, |rules| rules.items.clauses.len());
        let is_reference = |name: &str| {
            Evaluator::resolve(name, &mut NoImports).is_ok_and(|it| it.name() == search.reference.name())
        };
        let claim = search
            .engine
            .rules()
            .filter(|rules| rules.items.agrees_with.as_deref().is_some_and(is_reference));
        Trial { search, work: 0, fired: vec![false; clauses], claim, answered: Vec::new() }
    }

    pub fn never_fired(&self) -> Vec<(String, String)> {
        let Some(rules) = self.search.engine.rule_file() else { return Vec::new() };
        let clauses = rules.items.clauses.iter().zip(&self.fired);
        let idle = clauses.filter(|(clause, fired)| clause.is_rule() && !clause.is_in_appendix && !**fired);
        idle.map(|(clause, _)| (clause.name.to_string(), rules.place_of(clause.span).to_string())).collect()
    }

    pub fn judge(&mut self, term: &Term) -> Result<Verdict, Limit> {
        let work_before = self.work;
        let expected = self.run(self.search.reference, term)?;
        // Running into a limit that the user set shows nothing.
        let has_own_limits =
            matches!(self.search.limits, Limits { steps: None, time: None, memory: None, .. });
        let is_plain = has_own_limits && term.size() <= PLAIN_SIZE && self.work - work_before <= PLAIN_STEPS;
        let transitions = match expected {
            Ending::Stuck | Ending::AtALimit | Ending::Unknown => return Ok(Verdict::Skipped),
            // The engine is likely never to end either, and its states to grow, so it gets only a short look.
            Ending::Endless => TRANSITIONS_FOR_A_NODE * term.size(),
            Ending::Answer(_) if is_plain => TRANSITIONS_FOR_A_PLAIN_TERM,
            Ending::Answer(_) => TRANSITIONS,
        };
        let found = self.run_engine(term, transitions)?;
        let verdict = match (&found, &expected) {
            (Ending::AtALimit, Ending::Answer(_)) if is_plain => Verdict::Differ,
            (Ending::AtALimit | Ending::Unknown, _) => Verdict::Skipped,
            (Ending::Answer(found), Ending::Answer(expected)) if are_alike(found, expected) => {
                self.answered.push(term.clone());
                Verdict::Agree
            }
            (Ending::Answer(_), _) | (_, Ending::Answer(_)) => Verdict::Differ,
            _ => Verdict::Agree,
        };
        let Some(claim) = self.claim.clone().filter(|_| verdict == Verdict::Differ) else {
            return Ok(verdict);
        };
        match expected {
            _ if Interpreter::new(&claim).excepts(term, &self.budget(TRANSITIONS)) == Ok(true) => {
                Ok(Verdict::Skipped)
            }
            Ending::Answer(Answer::Term(expected)) if claim.items.agrees_up_to_beta => {
                self.up_to_beta(found, &expected)
            }
            _ => Ok(verdict),
        }
    }

    /// Compares normal forms. An expected answer that has none tells nothing.
    fn up_to_beta(&mut self, found: Ending, expected: &Term) -> Result<Verdict, Limit> {
        let Ending::Answer(expected) = self.reduce(Strategy::NORMAL, expected)? else {
            return Ok(Verdict::Skipped);
        };
        let Ending::Answer(Answer::Term(found)) = found else { return Ok(Verdict::Differ) };
        Ok(match self.reduce(Strategy::NORMAL, &found)? {
            Ending::Answer(found) if are_alike(&found, &expected) => Verdict::Agree,
            Ending::AtALimit | Ending::Unknown => Verdict::Skipped,
            _ => Verdict::Differ,
        })
    }

    /// Runs the engine that is being verified, and notes the rules that it uses.
    fn run_engine(&mut self, term: &Term, transitions: u64) -> Result<Ending, Limit> {
        let Some(rules) = self.search.engine.rule_file() else { return self.run(self.search.engine, term) };
        let budget = self.budget(transitions);
        let result = Stepping::untraced(rules, &term.into(), &budget).and_then(|mut run| {
            let result = run.run(&budget);
            self.fired.iter_mut().zip(run.has_fired()).for_each(|(ever, now)| *ever |= now);
            result
        });
        self.ending(result, &budget)
    }

    fn run(&mut self, engine: &Evaluator, term: &Term) -> Result<Ending, Limit> {
        let budget = self.budget(TRANSITIONS);
        let result = match &engine.0 {
            EngineKind::Strategy(strategy) => return self.reduce(*strategy, term),
            EngineKind::Machine(machine) => {
                engine.admit(term).and_then(|()| machine.evaluate(term, &budget).map(Answer::Term))
            }
            EngineKind::Rules(rules) => {
                Stepping::untraced(rules, &term.into(), &budget).and_then(|mut run| run.run(&budget))
            }
            // It counts no steps, so it gets only terms that are known to end.
            EngineKind::Fast(_) => match self.reduce(Strategy::NORMAL, term)? {
                Ending::Answer(_) | Ending::Stuck => {
                    let outcome = engine.run_plainly(term, RunOptions::default(), &budget);
                    outcome.result.and_then(|answer| Ok(answer.unfolded(&budget)?))
                }
                other => return Ok(other),
            },
        };
        // A built-in machine does not see its own loops, but its strategy does.
        Ok(match (self.ending(result, &budget)?, engine.strategy()) {
            (Ending::AtALimit, Some(strategy)) if matches!(self.reduce(strategy, term)?, Ending::Endless) => {
                Ending::Endless
            }
            (ending, _) => ending,
        })
    }

    fn reduce(&mut self, strategy: Strategy, term: &Term) -> Result<Ending, Limit> {
        let (budget, mut stepper) = (self.budget(CONTRACTIONS), Stepper::new(strategy, term));
        let result = stepper.run(&budget).map(Answer::Term);
        Ok(match self.ending(result, &budget)? {
            Ending::AtALimit if stepper.growth(&budget).endless_every.is_some() => Ending::Endless,
            ending => ending,
        })
    }

    fn budget(&self, steps: u64) -> Budget {
        let given = &self.search.limits;
        Budget::new(&Limits {
            steps: given.steps.or(Some(steps)),
            work: given.time.is_none().then_some(WORK),
            memory: given.memory.or(Some(MEMORY)),
            ..given.clone()
        })
    }

    fn ending(&mut self, result: Result<Answer, Stop>, budget: &Budget) -> Result<Ending, Limit> {
        self.work += match result {
            Err(Stop::Limit(Limit::Memory(_))) => WORK_OF_MEMORY,
            Err(Stop::Limit(Limit::Time(_) | Limit::Work)) => WORK,
            _ => budget.steps(),
        };
        if budget.limits().cancel.as_ref().is_some_and(|cancel| cancel.is_triggered()) {
            return Err(Limit::Cancelled);
        }
        Ok(match result {
            Ok(Answer::Term(term)) if term.size() > LARGEST_ANSWER => Ending::Unknown,
            Ok(answer) => Ending::Answer(answer),
            Err(Stop::Stuck(_) | Stop::NoRule(_)) => Ending::Stuck,
            Err(Stop::Loops(_) | Stop::Limit(Limit::Endless)) => Ending::Endless,
            Err(Stop::Limit(_)) => Ending::AtALimit,
            Err(Stop::Unsupported(_)) => Ending::Unknown,
        })
    }
}

/// Equal, except that an abstraction, also within a list, is like any data that is no term.
fn are_alike(one: &Answer, other: &Answer) -> bool {
    let mut pending = vec![(one.clone(), other.clone())];
    while let Some((one, other)) = pending.pop() {
        match (Outline::of(one), Outline::of(other)) {
            (Outline::Cons([a, b]), Outline::Cons([c, d])) => pending.extend([(a, c), (b, d)]),
            (Outline::Term(one), Outline::Term(other)) if one == other => {}
            (Outline::Term(term), Outline::Opaque) | (Outline::Opaque, Outline::Term(term))
                if matches!(term.node(), Node::Lam(..)) => {}
            (Outline::Opaque, Outline::Opaque) => {}
            _ => return false,
        }
    }
    true
}

/// The top of an answer.
enum Outline {
    Cons([Answer; 2]),
    Term(Term),
    /// A function that is no term: a closure, or an abstraction with other data in it.
    Opaque,
}

impl Outline {
    fn of(answer: Answer) -> Outline {
        let data = match answer {
            Answer::Term(term) => match term.node() {
                Node::Cons(head, tail) => {
                    return Outline::Cons([head, tail].map(|part| Answer::Term(part.clone())));
                }
                _ => return Outline::Term(term),
            },
            Answer::Data(data) => data,
        };
        // The constants of a list that has other data in it are data themselves.
        let constant = |node| Outline::Term(Term::new(node));
        match (data.shape(), data.parts()) {
            (Shape::Constructor(name), [head, tail]) if name == "Cons" => {
                Outline::Cons([head, tail].map(|part| Answer::Data(part.clone())))
            }
            (Shape::Constructor(name), []) if name == "Nil" => constant(Node::Nil),
            (Shape::Constructor(name), []) if name == "True" || name == "False" => {
                constant(Node::Bool(name == "True"))
            }
            (Shape::Number(digits), _) => {
                digits.parse().map_or(Outline::Opaque, |integer| constant(Node::Int(integer)))
            }
            _ => Outline::Opaque,
        }
    }
}
