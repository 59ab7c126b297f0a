//! Items to a program. Patterns are compiled once, and whatever can be wrong with a clause shows here.

mod clause;
mod determinism;
mod dispatch;
mod grammar;
mod lint;
mod pattern;
mod program;

pub(super) use dispatch::NO_MORE;
pub(super) use grammar::{Edge, Grammars};
pub(super) use pattern::Pattern;
pub(super) use program::{INPUT, Instruction, Operation, Program, Relation, Stage};

use super::heap::{Extensions, Names, Symbol, Symbols};
use super::problem::Problem;
use super::tree::{Head, Items, Procedure, Span};
use crate::term::Name;
use dispatch::{Dispatch, Planner};
use program::{Case, Origin, Routine, Slot};
use std::sync::Arc;

/// What all clauses are compiled into.
struct Compiler<'a> {
    items: &'a Items,
    code: Vec<Instruction>,
    origins: Vec<Origin>,
    routines: Vec<Routine>,
    grammars: Grammars,
    symbols: Symbols,
    names: Names,
}

/// The program with its warnings, or else the errors.
pub(super) fn compile(items: &Items) -> Result<(Program, Vec<Problem>), Vec<Problem>> {
    let mut symbols = Symbols::new();
    items.conventions.de_bruijn.iter().flatten().for_each(|name| symbols.intern_nameless(name));
    let grammars = Grammars::compile(items, &mut symbols).map_err(|error| vec![error])?;
    let (code, origins, routines, names) = Default::default();
    let mut compiler = Compiler { items, code, origins, routines, grammars, symbols, names };
    for clause in &items.clauses {
        if compiler.routine(&clause.defines).is_none() {
            compiler.routines.push(Routine {
                procedure: clause.defines.clone(),
                cases: Vec::new(),
                all_cases: 0,
                dispatch: Dispatch::Candidates(0),
                slots: INPUT + 1,
                is_deterministic: true,
            });
        }
    }
    let (mut metavariables, mut errors) = (Vec::new(), Vec::new());
    for (number, clause) in items.clauses.iter().enumerate() {
        let case = Case { clause: number, entry: compiler.code.len(), is_beta: clause.is_beta };
        match (clause::compile(clause, &mut compiler), compiler.routine(&clause.defines)) {
            (Ok((named, slots)), Some(routine)) => {
                let routine = &mut compiler.routines[routine];
                routine.cases.push(case);
                routine.slots = routine.slots.max(slots);
                metavariables.push(named);
            }
            (failure, _) => errors.extend(failure.err()),
        }
    }
    let main = match &items.main {
        Some(main) => compiler.relation(&Procedure::Relation(main.arrow.clone()), main.span),
        None => Err(Problem::error(Span { file: 0, start: 0, end: 0 }, "the file has no rule")
            .help("write one as in `[beta] (λx. M) N → M[N/x]`")),
    };
    match main {
        Ok(main) if errors.is_empty() => Ok(compiler.finish(main, metavariables)),
        main => Err(errors.into_iter().chain(main.err()).collect()),
    }
}

impl Compiler<'_> {
    fn routine(&self, procedure: &Procedure) -> Option<usize> {
        self.routines.iter().position(|routine| routine.procedure == *procedure)
    }

    fn relation(&self, relation: &Procedure, span: Span) -> Result<usize, Problem> {
        self.routine(relation).ok_or_else(|| {
            let all = self.routines.iter().map(|routine| &routine.procedure);
            let known: Vec<String> = all
                .filter(|one| matches!(one, Procedure::Relation(_)))
                .map(|one| format!("`{one}`"))
                .collect();
            let help = match &known[..] {
                [] => "write a rule that has it in its conclusion".into(),
                _ => format!(
                    "the rules conclude {}; letters that touch an arrow are part of its name",
                    known.join(" and ")
                ),
            };
            Problem::error(span, format!("the relation `{relation}` is unknown, since no rule concludes it"))
                .help(help)
        })
    }

    /// Puts the `unfold` clauses before those of each routine that takes a state.
    fn try_unfolding_first(&mut self, main: usize) {
        let Some(unfold) = self.routine(&Procedure::Unfold) else { return };
        let (cases, slots) = (std::mem::take(&mut self.routines[unfold].cases), self.routines[unfold].slots);
        let is_small_step = self.items.main.as_ref().is_some_and(|main| !main.is_big_step);
        for taker in self.routine(&Procedure::Final).filter(|_| is_small_step).into_iter().chain([main]) {
            let routine = &mut self.routines[taker];
            routine.cases.splice(..0, cases.iter().copied());
            routine.slots = routine.slots.max(slots);
        }
    }

    fn finish(mut self, main: usize, metavariables: Vec<Vec<(Name, Slot)>>) -> (Program, Vec<Problem>) {
        let items = self.items;
        self.try_unfolding_first(main);
        let inputs: Vec<Pattern> =
            items.clauses.iter().map(|clause| Pattern::of(&clause.input, &mut self.symbols)).collect();
        determinism::mark(&mut self, &inputs);
        let mut candidates = Vec::new();
        for routine in &mut self.routines {
            let inputs = routine.cases.iter().map(|case| &inputs[case.clause]).collect();
            let planner =
                Planner { grammars: &self.grammars, inputs, candidates: &mut candidates, switches: 0 };
            (routine.all_cases, routine.dispatch) = planner.plan();
        }
        let warnings = lint::warnings(&self, &inputs);
        let mut extensions = Extensions {
            has_let: items.expressions().any(|part| part.head() == Some(&Head::Let)),
            keeps_definitions: items.conventions.keeps_definitions,
            ..Extensions::default()
        };
        for form in &items.forms {
            if let Some(head @ Head::Form(name)) = form.head() {
                extensions.forms.insert(name.clone(), self.symbols.intern(head.clone(), form.parts.len()));
            }
        }
        let [start, finish, except, show, accept, read, touched] = {
            use Procedure::*;
            [Start, Final, Except, Show, Accept, Read, Touched].map(|procedure| self.routine(&procedure))
        };
        let layouts: Vec<Pattern> =
            items.conventions.layouts.iter().map(|one| Pattern::of(one, &mut self.symbols)).collect();
        let states = [main].into_iter().chain(read).flat_map(|routine| &self.routines[routine].cases);
        let mut term_places = Vec::new();
        for pattern in states.map(|case| &inputs[case.clause]).chain(&layouts) {
            pattern.find_term_places((Symbol::HOLE, 0), &mut term_places);
        }
        let Compiler { code, origins, routines, grammars, symbols, names, .. } = self;
        let (symbols, first_index) = (Arc::new(symbols), items.first_index.unwrap_or(1));
        (
            Program {
                code,
                inputs,
                candidates,
                origins,
                routines,
                metavariables,
                grammars,
                symbols,
                names,
                extensions,
                first_index,
                main,
                start,
                finish,
                except,
                show,
                accept,
                read,
                touched,
                layouts,
                term_places,
            },
            warnings,
        )
    }
}
