//! The steps of any engine, as data. [`Figure::trace`](crate::Figure::trace) lays them out.
//!
//! ```
//! use betamill::trace::Trace;
//! use betamill::{Evaluator, Limits};
//!
//! let engine = Evaluator::load("cbv-small-step")?;
//! let trace = Trace::new(engine, &"K I I".parse()?, &Limits::default())?;
//! let terms: Vec<String> = trace.frames().iter().map(|frame| frame.value.to_string()).collect();
//! assert_eq!(terms, ["(λx y. x) (λx. x) (λx. x)", "(λy x. x) (λx. x)", "λx. x"]);
//! assert!(trace.result().is_ok());
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

use super::Value;
use crate::commands::trace::DEFAULT_STEPS;
use crate::data::Answer;
use crate::engine::{Counts, Evaluator, RunOptions};
use crate::limits::{Budget, Limit, Limits};
use crate::session::{Session, Transition};
use crate::stop::Stop;
use crate::strategy::Rule;
use crate::syntax::Notation;
use crate::syntax::diagnostic::in_plain_words;
use crate::term::Term;

/// A run, as far as it went. To take steps one at a time and keep none, see [`Strategy::steps`] and
/// [`machine::trace`].
///
/// [`Strategy::steps`]: crate::strategy::Strategy::steps
/// [`machine::trace`]: crate::machine::trace
#[derive(Clone, Debug)]
pub struct Trace {
    frames: Vec<Frame>,
    result: Result<Value, Stop>,
    counts: Counts,
}

/// A term or a state of a run, and the step that led there.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Frame {
    /// The name of the step's rule. The first frame has none.
    pub rule: Option<String>,
    /// If the frame before was a term, the position there of the part that was rewritten.
    pub position: Option<Vec<u8>>,
    /// The term, with its definitions unfolded, or else the whole state.
    pub value: Value,
    /// The name and the content of each register. A frame that is a term has none.
    pub registers: Vec<(String, Value)>,
    /// The names that stand for long parts in the registers, each with what it stands for.
    pub abbreviations: Vec<(String, Value)>,
}

impl Trace {
    /// Runs the term. Unless the limits have a number of steps, it takes as many as `betamill trace` shows. An
    /// engine that has no steps gives [`Stop::Unsupported`].
    pub fn new(engine: impl Into<Evaluator>, term: &Term, limits: &Limits) -> Result<Trace, Stop> {
        let engine = engine.into();
        if let Some(why) = engine.why_no_steps() {
            return Err(Stop::Unsupported(why.sentence(in_plain_words)));
        }
        let options = RunOptions::default();
        let mut session = Session::new(&engine, term, options, Notation::Named, &Budget::new(limits))?;
        let steps = limits.steps.or(session.steps_worth_showing()).unwrap_or(DEFAULT_STEPS);
        let budget = Budget::new(&limits.clone().max_steps(steps));
        let mut frames = vec![Frame::of(&mut session, &budget)?];
        while let Some(transition) = session.step(&budget) {
            if transition.contraction().is_some_and(|step| step.rule() == Rule::Unfold) {
                continue;
            }
            match Frame::of(&mut session, &budget) {
                Ok(frame) => frames.push(frame),
                Err(limit) => session.abandon(limit.into()),
            }
        }
        let outcome = session.outcome(&budget).expect("a session with no route runs to its end");
        let result = outcome.result.and_then(|answer| Ok(Value(answer.unfolded(&budget)?)));
        Ok(Trace { frames, result, counts: session.counts() })
    }

    /// The start, and then one for each step.
    pub fn frames(&self) -> &[Frame] {
        &self.frames
    }

    /// The answer, or why the trace ends without one.
    pub fn result(&self) -> Result<&Value, &Stop> {
        self.result.as_ref()
    }

    /// How long it is.
    pub fn counts(&self) -> Counts {
        self.counts
    }
}

impl Frame {
    fn of(session: &mut Session, budget: &Budget) -> Result<Frame, Limit> {
        let (rule, position) = match session.arrival() {
            None => (None, None),
            Some(Transition::Machine(fired)) => (Some(fired.name.clone()), fired.position.clone()),
            Some(Transition::Contraction { step, .. }) => {
                (Some(step.rule().name().into()), Some(step.position().to_vec()))
            }
        };
        let (mut registers, mut abbreviations) = (Vec::new(), Vec::new());
        let whole = if !session.is_at_a_term(budget)?
            && let Some(state) = session.state(budget)?
        {
            let value = |data| Value(Answer::Data(Clone::clone(data)));
            registers.extend(state.registers.iter().map(|one| (one.name.to_string(), value(&one.content))));
            abbreviations.extend(state.names.iter().map(|one| (one.name.to_string(), value(&one.content))));
            Answer::Data(state.into_data())
        } else {
            session.whole(budget)?.try_map(|term| term.unfold_definitions(budget))?
        };
        Ok(Frame { rule, position, value: Value(whole), registers, abbreviations })
    }
}
