//! Practice beyond a strategy's steps: a new term to work on, and a machine's run, state by state.

use super::request::Guess;
use super::response::{Ending, Response, Row};
use super::{Answer, Job, wording};
use crate::engine::{Evaluator, RunOptions};
use crate::limits::Budget;
use crate::proof::{self, Rules, Wish};
use crate::session::Session;
use crate::stop::Stop;
use crate::syntax::Notation;
use rustc_hash::FxHashSet;

/// Nobody writes out a longer run by hand.
const MOST_STATES: u64 = 500;

pub(super) fn invent(engine: &Evaluator, seed: u64, budget: &Budget) -> Answer {
    let steps = if engine.abilities().has_states { 3..=10 } else { 3..=5 };
    let wish = Wish { engine, steps, differs_from: None, renames: false };
    match wish.terms(1, seed, budget).map_err(Stop::from)?.pop() {
        Some((term, _)) => Ok(Response::Output { text: term.to_string(), notes: Vec::new(), beta: None }),
        None => Err(Response::refused(format!("no short exercise was found for `{engine}`"))),
    }
}

/// The run as far as `done` transitions, or one more if the guess is right.
pub(super) fn run(job: &Job, done: usize, guess: Option<&Guess>) -> Answer {
    let (engine, term) = (job.engine(), &job.statement.term);
    let rules = Rules::of(&engine).and_then(|rules| rules.fit_for(true));
    let rules = rules.map_err(|why| Response::refused(why.headline(wording)))?;
    let budget = Budget::new(&job.limits.clone().max_steps(MOST_STATES));
    let mut session = Session::new(&engine, term, RunOptions::default(), Notation::Named, &budget)?;
    // Each row, with the lines that explain the abbreviations that it is the first to use.
    let (mut rows, mut explained) = (Vec::<(Row, Vec<String>)>::new(), FxHashSet::default());
    while rows.is_empty() || session.step(&budget).is_some() {
        let Some(state) = session.state(&budget).map_err(Stop::from)? else {
            return Err(Response::refused(format!("`{engine}` is a strategy, and has no states")));
        };
        let data = rules.set().state(&state);
        let names = state.names.iter().filter(|one| explained.insert(one.name.to_string()));
        let where_lines = names.map(|one| format!("where {}", one.equation())).collect();
        if data.is_cut_short() || state.names.iter().any(|one| one.content.is_cut_short()) {
            return Err(no_exercise("its states are too large"));
        }
        rows.push((
            Row { rule: session.fired().map(|fired| fired.name.clone()), state: data.to_string() },
            where_lines,
        ));
    }
    let ending = match session.outcome(&budget).map(|outcome| outcome.result) {
        Some(Err(stop @ (Stop::Limit(_) | Stop::Loops(_)))) => return Err(no_exercise(stop)),
        Some(Err(stop)) => Ending::from(&stop),
        _ => Ending::DONE,
    };
    let where_lines =
        |rows: &[(Row, Vec<String>)]| Vec::from_iter(rows.iter().flat_map(|(_, lines)| lines.clone()));
    let (mut shown, mut objection) = (done.saturating_add(1).min(rows.len()), None);
    if let Some(Guess { state }) = guess.filter(|_| shown < rows.len()) {
        let lines = [vec![state.clone()], where_lines(&rows[..=shown])].concat();
        let options = proof::Options { limits: job.limits.clone(), ..proof::Options::default() };
        let judgement = proof::judge_state(rules, term, shown, &lines, &options)
            .map_err(|error| Response::refused(format!("this state cannot be read: {}", error.message())))?;
        objection = judgement.map(|judgement| Box::new(judgement.into()));
        shown += usize::from(objection.is_none());
    }
    let (next_rule, where_lines) =
        (rows.get(shown).and_then(|(row, _)| row.rule.clone()), where_lines(&rows[..shown]));
    let ending = (shown == rows.len()).then_some(ending);
    let rows = rows.into_iter().take(shown).map(|(row, _)| row).collect();
    Ok(Response::Run { rows, where_lines, next_rule, objection, ending })
}

fn no_exercise(why: impl std::fmt::Display) -> Response {
    Response::refused(format!("this run is no exercise to do by hand: {why}"))
}
