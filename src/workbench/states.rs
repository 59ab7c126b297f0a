//! `betamill trace` and `betamill derive`, for machines.

use super::{Bench, Exit};
use crate::engine::{Counts, Engine, Outcome};
use crate::limits::{Budget, Limit, Limits};
use crate::machine::Entry;
use crate::render::Format;
use crate::render::states::Table;
use crate::stop::Stop;
use crate::syntax::Statement;
use crate::term::{Built, Term};
use std::io;

/// Where a table is cut, unless `--max-steps` says otherwise.
const STEPS_IN_A_TABLE: u64 = 1000;
const STEPS_IN_JSON: u64 = 100_000;
/// Enough rows to see a short loop come round.
const STEPS_OF_A_LOOP: u64 = 24;
const STEPS_OF_A_TRIAL: u64 = 10_000;

pub(super) fn trace(
    engine: Engine,
    machine: &'static Entry,
    statements: &[Statement],
    bench: &mut Bench,
) -> io::Result<Exit> {
    bench.each(statements, |bench, statement| {
        let trial = trial(engine, &statement.term, bench);
        let budget = bench.budget_of_steps(match &trial.result {
            Err(Stop::Unsupported(_)) => {
                return bench.conclude(statement, bench.summarize(trial, &bench.budget()));
            }
            Err(Stop::Loops(_)) => STEPS_OF_A_LOOP,
            _ if bench.settings.format == Format::Json => STEPS_IN_JSON,
            _ => STEPS_IN_A_TABLE,
        });
        let mut table = Table::new(bench.style());
        let result = fill(&mut table, machine, &statement.term, &budget, bench)?;
        table.flush(bench.out)?;
        let mut outcome = outcome(result, trial, &budget);
        if matches!(outcome.result, Err(Stop::Limit(Limit::Steps(_)))) {
            outcome.remarks.push(format!(
                "the trace is cut here; `eval --with {}` gives the result alone",
                machine.name
            ));
        }
        bench.conclude(statement, bench.summarize(outcome, &budget))
    })
}

/// Adds a row for each state, and returns how the run ended.
fn fill(
    table: &mut Table,
    machine: &Entry,
    term: &Term,
    budget: &Budget,
    bench: &mut Bench,
) -> io::Result<Result<Term, Stop>> {
    let mut written = Ok(());
    let mut run = || {
        let (mut running, mut rule) = (machine.start(term, budget)?, None);
        loop {
            written =
                table.add(budget.steps(), rule, running.state(bench.settings.print, budget)?, bench.out);
            match running.step(budget)? {
                _ if written.is_err() => return Err(Limit::Cancelled.into()),
                Some(fired) => rule = Some(fired.name),
                None => return Ok(running.result(budget)?),
            }
        }
    };
    let result = run();
    written.map(|()| result)
}

/// A short untraced run, which tells whether the engine refuses the term or can prove that it loops.
fn trial(engine: Engine, term: &Term, bench: &Bench) -> Outcome {
    let limits = Limits { steps: Some(STEPS_OF_A_TRIAL), ..bench.settings.limits(bench.base_limits.clone()) };
    engine.run(term, bench.settings.run_options(), &Budget::new(&limits))
}

/// A run that was cut short ends with the trial's proof of a loop, if it found one.
fn outcome(result: Result<Term, Stop>, trial: Outcome, budget: &Budget) -> Outcome {
    let counts = Some(Counts::of(budget));
    match (&result, &trial.result) {
        (Err(Stop::Limit(Limit::Steps(_))), Err(Stop::Loops(_))) => Outcome { counts, ..trial },
        _ => Outcome::new(result.map(Built::Tree), counts, budget),
    }
}

pub(super) fn derive(
    engine: Engine,
    machine: &'static Entry,
    statements: &[Statement],
    bench: &mut Bench,
) -> io::Result<Exit> {
    todo!("{} {} {} {}", engine.name(), machine.name, statements.len(), bench.width)
}
