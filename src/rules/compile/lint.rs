//! Warns of what is valid, but probably not what was meant.

use super::determinism::MOST_COMPARED;
use super::pattern::Comparison;
use super::program::{Case, Instruction, Operation, Stage};
use super::{Compiler, Pattern};
use crate::rules::heap::Symbol;
use crate::rules::problem::Problem;
use crate::rules::read::stem;
use crate::rules::tree::{Clause, Construct, Expression, Head, Items, Procedure, Test};
use crate::syntax::nearest;
use crate::term::Name;
use rustc_hash::{FxHashMap, FxHashSet};

const MOST_WARNINGS: usize = 20;

/// Only the file itself is warned of. Those that it extends are not, and nor is its appendix, whose short forms
/// give constructors other arities on purpose.
pub(super) fn warnings(compiler: &Compiler, inputs: &[Pattern]) -> Vec<Problem> {
    let mut warnings = constructors(compiler);
    warnings.extend(hidden_clauses(compiler, inputs));
    warnings.extend(idle_tests(compiler.items));
    warnings.extend(unused_relations(compiler.items));
    warnings.extend(misshapen_states(compiler.items));
    let appendix =
        compiler.items.clauses.iter().filter(|clause| clause.is_in_appendix && clause.span.file == 0);
    let end = appendix.map(|clause| clause.span.start).min().unwrap_or(usize::MAX);
    warnings.retain(|warning| warning.file == 0 && warning.diagnostic.start() < end);
    warnings.sort_by_key(|warning| warning.diagnostic.span().map(|span| span.start));
    warnings.truncate(MOST_WARNINGS);
    warnings
}

fn constructors(compiler: &Compiler) -> Vec<Problem> {
    let (mut built, mut matched) = (FxHashSet::default(), FxHashSet::default());
    for case in compiler.routines.iter().flat_map(|routine| &routine.cases) {
        // A clause that matches a word and writes it again only passes it on, as it would a metavariable.
        let mut passed_on = FxHashSet::default();
        for instruction in compiler.instructions(case) {
            match *instruction {
                Instruction::Build { symbol, .. } => built.insert(symbol),
                Instruction::Constant { value, .. } if !passed_on.contains(&value) => {
                    built.insert(value.immediate_symbol())
                }
                Instruction::Open { symbol, .. } => matched.insert(symbol),
                Instruction::Is { value, .. } => {
                    passed_on.insert(value) | matched.insert(value.immediate_symbol())
                }
                _ => continue,
            };
        }
    }
    let symbol = |one: &Expression| compiler.symbols.find(one.head()?.clone(), one.parts.len());
    let in_grammars = compiler.items.grammars.iter().flat_map(|grammar| &grammar.alternatives);
    matched.extend(in_grammars.flat_map(Expression::all).filter_map(symbol));

    let in_forms: Vec<_> = compiler.items.forms.iter().map(|form| form.span).collect();
    let is_declared = |one: &&Expression| {
        in_forms.iter().any(|form| form.file == one.span.file && form.bytes().contains(&one.span.start))
    };
    let mut uses: Vec<(&Name, Symbol, &Expression)> = (compiler
        .items
        .expressions()
        .filter(|one| !is_declared(one)))
    .filter_map(|one| {
        if let Some(Head::Constructor(name)) = one.head() { Some((name, symbol(one)?, one)) } else { None }
    })
    .collect();
    uses.sort_by_key(|(.., one)| (usize::MAX - one.span.file, one.span.start));
    let built_names: Vec<&str> =
        uses.iter().filter(|(_, symbol, _)| built.contains(symbol)).map(|(name, ..)| &***name).collect();

    let (mut arities, mut seen, mut warnings) = (FxHashMap::default(), FxHashSet::default(), Vec::new());
    for &(name, symbol, one) in uses.iter().filter(|(_, symbol, _)| seen.insert(*symbol)) {
        let (arity, first) = (symbol.arity(), *arities.entry(name).or_insert(symbol));
        let declare = format!("if it is a metavariable, declare it, as in `{} : term`", stem(name));
        let warn = |what: String| Problem::warning(one.span, format!("the constructor `{name}` {what}"));
        if warnings.len() == MOST_WARNINGS {
            break;
        } else if arity != first.arity() {
            // Where each is both built and matched, they are two constructors that share a name.
            let is_in_use = |symbol| built.contains(&symbol) && matched.contains(&symbol);
            if is_in_use(symbol) && is_in_use(first) {
                continue;
            }
            warnings.push(
                warn(format!("has two arities, {} and here {arity}", first.arity()))
                    .help("the one never matches the other"),
            );
        } else if !built.contains(&symbol) && !built_names.contains(&&**name) {
            let warning = warn("is matched, but never built".into());
            warnings.push(
                match (arity, nearest(name, &built_names).filter(|_| stem(name).chars().count() > 2)) {
                    (_, Some(near)) => warning.help(format!("did you mean `{near}`?")),
                    (0, None) => warning.help(declare),
                    _ => warning.help("so this pattern fits nothing that a run can reach"),
                },
            );
        } else if !matched.contains(&symbol) && arity == 0 && stem(name).chars().count() == 1 {
            warnings.push(warn("is built, but never matched".into()).help(declare));
        }
    }
    warnings
}

fn hidden_clauses(compiler: &Compiler, inputs: &[Pattern]) -> Vec<Problem> {
    let mut warnings = Vec::new();
    for routine in compiler.routines.iter().filter(|routine| routine.cases.len() <= MOST_COMPARED) {
        for (at, later) in routine.cases.iter().enumerate() {
            let hides = |earlier: &&Case| {
                applies_whenever_it_fits(earlier, compiler)
                    && Comparison::new(&compiler.grammars)
                        .covers(&inputs[earlier.clause], &inputs[later.clause])
            };
            let Some(earlier) = routine.cases[..at].iter().find(hides) else { continue };
            let [earlier, later] = [earlier, later].map(|case| &compiler.items.clauses[case.clause]);
            let message = match later.is_rule() {
                true => format!(
                    "the rule `{}` is hidden by `{}`, which is tried first and fits wherever it does",
                    later.name, earlier.name
                ),
                false => format!(
                    "a clause of `{}` is hidden by one that is tried first and fits wherever it does",
                    later.name
                ),
            };
            warnings.extend(
                match later.span.file == earlier.span.file && later.is_in_appendix == earlier.is_in_appendix {
                    true => Some(
                        Problem::warning(later.span, message)
                            .help("put the narrower one first, or give the other a condition"),
                    ),
                    // An extension or an appendix may well mean to override an equation, since it cannot replace one by name.
                    false => later.is_rule().then(|| {
                        Problem::warning(earlier.span, message)
                            .help(format!("add `without {}` if you mean that", later.name))
                    }),
                },
            );
        }
    }
    warnings
}

/// Whether it has no condition, no metavariable twice in its input, and an output that always has a value.
fn applies_whenever_it_fits(case: &Case, compiler: &Compiler) -> bool {
    let is_rule = compiler.items.clauses[case.clause].is_rule();
    let origins = &compiler.origins[case.entry..];
    compiler.instructions(case).zip(origins).all(|(instruction, origin)| match (origin.stage, instruction) {
        (Stage::Condition(_), Instruction::FreshName { .. } | Instruction::FreshAddress { .. }) => true,
        (Stage::Condition(_), _) | (_, Instruction::Relate { .. }) => false,
        (_, Instruction::Call { .. }) => !is_rule,
        (_, Instruction::Compute { operation, .. }) => {
            !is_rule || !matches!(operation, Operation::LookUp | Operation::Position | Operation::Arithmetic)
        }
        _ => true,
    })
}

/// A rule with the wrong arrow is of a relation that nothing asks about.
fn unused_relations(items: &Items) -> Vec<Problem> {
    let Some(main) = &items.main else { return Vec::new() };
    let conditions = items.clauses.iter().flat_map(|clause| &clause.conditions);
    let asked =
        conditions.filter_map(|one| if let Test::Premise(arrow) = &one.test { Some(arrow) } else { None });
    let mut known: FxHashSet<_> = asked.chain([&main.arrow]).collect();
    let warning = |clause: &Clause| {
        let message = format!(
            "the rule `{}` is never used, since no premise has its arrow, `{}`",
            clause.name, clause.defines
        );
        Problem::warning(clause.span, message).help(format!("the main relation is `{}`", main.arrow))
    };
    let unused = items
        .clauses
        .iter()
        .filter(|clause| matches!(&clause.defines, Procedure::Relation(arrow) if known.insert(arrow)));
    unused.map(warning).collect()
}

/// A state with a register too few or too many, which neither a rule nor `final` can take.
fn misshapen_states(items: &Items) -> Vec<Problem> {
    let Some(main) = items.main.as_ref().filter(|main| !main.is_big_step) else { return Vec::new() };
    let step = Procedure::Relation(main.arrow.clone());
    let clauses = |other: Procedure| {
        let kinds = [step.clone(), other];
        items.clauses.iter().filter(move |clause| kinds.contains(&clause.defines))
    };
    let width =
        |state: &Expression| matches!(state.construct, Construct::Tuple { .. }).then_some(state.parts.len());
    let widths: Option<Vec<usize>> = clauses(Procedure::Final).map(|clause| width(&clause.input)).collect();
    let has_final = items.clauses.iter().any(|clause| clause.defines == Procedure::Final);
    let Some(widths) = widths.filter(|_| has_final) else { return Vec::new() };
    let warning = |clause: &Clause| {
        let own = width(&clause.output).filter(|own| !widths.contains(own))?;
        let problem = Problem::warning(
            clause.output.span,
            format!("this state has {own} parts, so nothing can take it"),
        );
        Some(problem.help(format!("the rules take states of {}", widths.first()?)))
    };
    clauses(Procedure::Start).filter_map(warning).collect()
}

/// `x is not y`, which compares nothing.
fn idle_tests(items: &Items) -> impl Iterator<Item = Problem> {
    items.clauses.iter().flat_map(|clause| &clause.conditions).filter_map(|condition| {
        let (Test::Fits(wanted), Some(pattern)) = (&condition.test, &condition.right) else { return None };
        let Construct::Metavariable(name, domain) = &pattern.construct else { return None };
        let warning = || {
            Problem::warning(
                condition.span,
                format!("this asks only whether it could be a `{name}`, which it always could"),
            )
        };
        (condition.left.domain() == Some(*domain)).then(|| {
            warning().help(format!("to compare the two, write `{}`", if *wanted { "=" } else { "≠" }))
        })
    })
}
