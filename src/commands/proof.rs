//! `--format proof` of `trace` and `derive`, which writes what `check` reads.

use super::trace::Trace;
use super::{CommandContext, Exit, usage};
use crate::engine::Evaluator;
use crate::proof::{Rules, Script, Written, WrittenTable};
use crate::render::proof as render;
use crate::rules::Input;
use crate::syntax::{self, Diagnostic, Notation, Remedy, Statement};
use std::io;

const DEFAULT_STEPS: u64 = 1000;

/// Writes one file, with the definitions that the statements use and a reduction for each.
pub(super) fn of_traces(
    trace: &Trace,
    engine: &Evaluator,
    statements: &[Statement],
    cx: &mut CommandContext,
) -> io::Result<Exit> {
    if engine.as_strategy().is_none() {
        return match engine.why_no_steps() {
            Some(why) => cx.refuse(why),
            None => tables(engine, true, statements, cx),
        };
    }
    if let Some(why) = why_not_named(cx) {
        return cx.refuse(why);
    }
    let (terms, budget): (Vec<_>, _) = (statements.iter().map(|it| &it.term).collect(), cx.budget());
    let script = match (Script::new(&terms, &budget), statements.first()) {
        (_, None) => return Ok(Exit::Done),
        (Ok(script), _) => script,
        (Err(stop), Some(first)) => return cx.give_up(first, stop, &budget),
    };
    if !trace.route.is_the_engines_own() && !script.keeps_every_name() {
        let why =
            usage("a proof writes out recursive and open definitions, so its steps are not those taken here");
        return cx.refuse(why.with_help("define the names with `fix`, and without free variables"));
    }
    cx.out.write_all(render::definitions(&script).as_bytes())?;
    let mut number = 0;
    cx.each(statements, |cx, statement| {
        number += 1;
        let started = script
            .first_term(&statement.term, &cx.budget())
            .and_then(|term| trace.start(engine, Input::Term(term), cx));
        let (mut session, budget) = match started {
            Ok(started) => started,
            Err(stop) => return cx.give_up(statement, stop, &budget),
        };
        let written = match Written::of(&mut session, &budget) {
            Ok(written) => written,
            Err(stop) => return cx.give_up(statement, stop, &budget),
        };
        let gap = if number > 1 || !script.lets.is_empty() { "\n" } else { "" };
        write!(cx.out, "{gap}{}", render::reduction(&format!("trace{number}"), &written))?;
        match session.outcome(&budget) {
            Some(outcome) => cx.conclude_shown(statement, cx.summarize_shown(outcome, &budget)),
            None => Ok(Exit::Done),
        }
    })
}

/// Writes a run or a derivation for each statement. A built-in engine goes by its rule file.
pub(super) fn tables(
    engine: &Evaluator,
    are_runs: bool,
    statements: &[Statement],
    cx: &mut CommandContext,
) -> io::Result<Exit> {
    let rules = match (why_not_named(cx), Rules::of(engine).and_then(|rules| rules.fit_for(are_runs))) {
        (None, Ok(rules)) => rules,
        (Some(why), _) | (_, Err(why)) => return cx.refuse(why),
    };
    // A free `xy` could otherwise be read as two letters.
    let is_long = |name: &String| name.chars().count() > 1;
    if statements.iter().any(|statement| statement.term.free_variables().iter().any(is_long)) {
        writeln!(cx.out, "{}", syntax::HEADER)?;
    }
    // Without a script, the rules unfold every definition themselves.
    let terms = Vec::from_iter(statements.iter().map(|statement| &statement.term));
    let keeps_definitions = rules.set().items.conventions.keeps_definitions;
    let script = match keeps_definitions.then(|| Script::of_recursion(&terms, &cx.budget())).transpose() {
        Ok(script) => script,
        Err(stop) => return cx.give_up(&statements[0], stop, &cx.budget()),
    };
    let definitions = script.as_ref().map(render::definitions).unwrap_or_default();
    cx.out.write_all(definitions.as_bytes())?;
    let mut number = 0;
    cx.each(statements, |cx, statement| {
        let budget = cx.budget_of_steps(DEFAULT_STEPS);
        let table = engine.admit(&statement.term).and_then(|()| {
            let adopted = script.as_ref().map(|script| script.adopt(&statement.term, &budget)).transpose()?;
            WrittenTable::new(&rules, are_runs, adopted.as_ref().unwrap_or(&statement.term), &budget)
        });
        let table = match table {
            Ok(table) => table,
            Err(stop) => {
                return cx.give_up(
                    statement,
                    engine.prove_endless(&statement.term, &cx.budget()).unwrap_or(stop),
                    &budget,
                );
            }
        };
        number += 1;
        let (gap, name) = (
            if number > 1 || !definitions.is_empty() { "\n" } else { "" },
            if are_runs { "trace" } else { "tree" },
        );
        write!(cx.out, "{gap}{}", render::table(&format!("{name}{number}"), &rules.name, &table))?;
        table.stuck.map_or(Ok(Exit::Done), |stop| cx.give_up(statement, stop, &budget))
    })
}

pub(super) fn why_not_from_a_state() -> Diagnostic {
    usage("a proof starts from a term").advise("leave out ", Remedy::switch("state"), "")
}

pub(super) fn why_not_named(cx: &CommandContext) -> Option<Diagnostic> {
    let why = || usage("a proof writes terms with names").advise("leave out ", Remedy::switch("print"), "");
    (cx.settings.print != Notation::Named).then(why)
}
