//! The law that holds the views of an engine together: what it shows is accepted, and its fast path gives the
//! result and the counts of its rules.

use super::{Evaluator, Family, Kind, RunOptions};
use crate::data::Answer;
use crate::limits::{Budget, Limits};
use crate::proof::{self, Verdict};
use crate::render::Format;
use crate::rules::Input;
use crate::session::Session;
use crate::stop::Stop;
use crate::syntax::{HEADER, NoImports, Notation, ReadOptions, Reader, Source};
use crate::term::random::{Mix, seeded, terms};
use crate::term::{Node, Term};
use crate::{Figure, term::Built};
use proptest::prelude::{prop_oneof, proptest};
use std::sync::{Arc, LazyLock};

/// Random terms have these free names, so `f` is recursive in them, `z` is plain, and the others stay free.
const DEFINITIONS: [(&str, &str, &str); 3] = [
    ("let", "z", r"\a b. a"),
    ("let rec", "f", r"\g. g (\u. f u)"),
    ("let rec", "down", r"\n. if n <= 0 then Nil else Cons n (down (n - 1))"),
];

/// Each engine that has rules, and those rules as an engine of their own.
static ENGINES: LazyLock<Vec<(Evaluator, Evaluator)>> = LazyLock::new(|| {
    let with_rules = |engine: Evaluator| Some((engine.clone(), Evaluator(Kind::Rules(engine.rules()?))));
    Evaluator::built_in().chain(Evaluator::shipped()).filter_map(with_rules).collect()
});

fn within(steps: u64) -> Limits {
    Limits::none().max_steps(steps).max_memory(16 << 20)
}

/// The answer with its definitions unfolded, and the steps and β steps.
fn run(engine: &Evaluator, input: Input, steps: u64) -> (Result<Answer, Stop>, [u64; 2]) {
    let budget = Budget::new(&within(steps));
    let result: Result<Answer<Built>, _> = engine.run_plainly(input, RunOptions::default(), &budget).result;
    (result.and_then(|answer| Ok(answer.unfolded(&budget)?)), [budget.steps(), budget.betas()])
}

/// Whether two terms agree as far as `turns` unrollings of `fix` show. A knot can be written from any point on
/// it: a state of ces does not show whether a recursive closure was passed, and need may read a cell back once or
/// at each use.
fn same_but_for_unrolling(a: &Term, b: &Term, turns: u32) -> bool {
    if a == b || turns == 0 {
        return true;
    }
    match (unrolled(a), unrolled(b)) {
        (Some(a), _) => same_but_for_unrolling(&a, b, turns - 1),
        (_, Some(b)) => same_but_for_unrolling(a, &b, turns - 1),
        (None, None) => {
            let hollow = |term: &Term| Term::new(term.node().map(|_, _| Term::nil()));
            let mut parts = a.node().children().zip(b.node().children());
            hollow(a) == hollow(b) && parts.all(|((a, _), (b, _))| same_but_for_unrolling(a, b, turns))
        }
    }
}

/// One turn of a `fix` that makes a function or a list.
fn unrolled(term: &Term) -> Option<Term> {
    let Node::Fix(function) = term.node() else { return None };
    let Node::Lam(_, body) = function.node() else { return None };
    matches!(body.node(), Node::Lam(..) | Node::Cons(..))
        .then(|| Budget::unlimited(|budget| body.instantiate(std::slice::from_ref(term), budget)))
}

fn are_alike(engine: &Evaluator, one: &Result<Answer, Stop>, other: &Result<Answer, Stop>) -> bool {
    let ties_knots = ["ces", "need"].contains(&engine.name());
    match (one, other) {
        (Ok(Answer::Term(one)), Ok(Answer::Term(other))) if ties_knots => {
            same_but_for_unrolling(one, other, 12)
        }
        (Ok(Answer::Term(one)), Ok(Answer::Term(other))) => one == other,
        (Ok(Answer::Data(_)), Ok(Answer::Data(_))) => true,
        (Err(Stop::Stuck(_) | Stop::NoRule(_)), Err(Stop::NoRule(_))) => true,
        _ => false,
    }
}

fn assert_accepted(file: String) {
    let (source, options) =
        (Source::new("law", file), proof::Options { limits: Limits::default(), ..Default::default() });
    let reports = proof::check(&source, &options).unwrap_or_else(|error| panic!("{error}\n{}", source.text));
    let verdicts = Vec::from_iter(reports.map(|report| report.judgement.verdict));
    assert_eq!(verdicts, [Verdict::Ok], "{}", source.text);
}

/// Each row of the trace, as `--state` and Practice take it.
fn rows(engine: &Evaluator, term: &Term) -> Vec<Vec<String>> {
    let (budget, mut rows) = (Budget::new(&within(1000)), Vec::new());
    let mut session = Session::new(engine, term, RunOptions::default(), Notation::Named, &budget).unwrap();
    while rows.is_empty() || session.step(&budget).is_some() {
        let state = session.state(&budget).unwrap().unwrap();
        let where_lines = state.names.iter().map(|name| format!("where {}", name.equation()));
        rows.push(
            [engine.rules().unwrap().state(&state).to_string()].into_iter().chain(where_lines).collect(),
        );
    }
    rows
}

fn check_every_engine(text: &str) {
    let lines = |line: fn(&(&str, &str, &str)) -> String| DEFINITIONS.iter().map(line).collect::<String>();
    let source = format!("{HEADER}\n{}{text}", lines(|(_, name, body)| format!("{name} = {body}\n")));
    let mut reader = Reader::new(ReadOptions::default());
    let term = reader.read(&Source::new("law", source), &mut NoImports).unwrap().statements.remove(0).term;
    let lets = lines(|(keyword, name, body)| format!("{keyword} {name} = {body}\n"));
    for (engine, rules) in ENGINES.iter() {
        let abilities = engine.abilities();
        let is_strategy = abilities.family == Family::Strategy;
        let (result, counts) = run(engine, Input::from(&term), if is_strategy { 12 } else { 60 });
        let is_small = !matches!(&result, Ok(Answer::Term(result)) if result.size() > 300);
        if !(is_small && matches!(result, Ok(_) | Err(Stop::Stuck(_) | Stop::NoRule(_)))) {
            continue;
        }
        let (by_rules, counts_by_rules) = run(rules, Input::from(&term), 20_000);
        if is_strategy {
            // Its rules are big-step and unfold a recursive name to its `fix`, so only β steps can be compared.
            let is_comparable = !term.has_definitions();
            assert!(
                !is_comparable || are_alike(engine, &result, &by_rules),
                "{engine} on {text}: {by_rules:?}"
            );
            assert!(
                !is_comparable || result.is_err() || counts[1] == counts_by_rules[1],
                "{engine} on {text}"
            );
            assert_accepted(Figure::trace(engine).render(&term, Format::Proof, &within(100)).unwrap().text);
            continue;
        }
        assert!(are_alike(engine, &result, &by_rules), "{engine} on {text}: {result:?}, and {by_rules:?}");
        let is_run = !engine.rules().unwrap().is_big_step();
        assert!(counts == counts_by_rules || !(is_run || result.is_ok()), "{engine} on {text}");
        let (figure, keyword) =
            if is_run { (Figure::trace(engine), "run") } else { (Figure::derivation(engine), "derivation") };
        if !is_run && result.is_err() {
            continue;
        }
        let [shown, written] = [Format::Text, Format::Proof]
            .map(|format| figure.render(&term, format, &within(100)).unwrap().text);
        assert_accepted(written);
        if !shown.contains('…') {
            assert_accepted(format!("{HEADER}\n{lets}{keyword} pasted with {engine} : {text}\n{shown}"));
        }
        for (steps, row) in is_run.then(|| rows(engine, &term)).into_iter().flatten().enumerate() {
            let (rules, options) = (
                proof::Rules::of(engine).unwrap(),
                proof::Options { limits: Limits::default(), ..Default::default() },
            );
            let objection = proof::judge_state(rules, &term, steps, &row, &options).unwrap();
            assert!(objection.is_none(), "{engine} on {text}: {row:?}");
            let (runner, state) =
                engine.read_state(&Source::new("state", row.join(" ")), &reader).unwrap().unwrap();
            let resumed = run(&runner, Input::State(Arc::new(state)), 20_000).0;
            assert!(are_alike(engine, &by_rules, &resumed), "{engine} on {text}, from {row:?}: {resumed:?}");
        }
    }
}

proptest! {
    #![proptest_config(seeded(60))]

    #[test]
    fn what_an_engine_shows_is_accepted_and_is_its_run(term in prop_oneof![terms(Mix::OPEN), terms(Mix::ENRICHED)]) {
        check_every_engine(&term.to_string());
    }
}

/// Random terms seldom recurse and then end.
#[test]
fn the_law_holds_of_recursion_and_lists() {
    for text in [
        "down 2",
        r"f (\a. z)",
        r"fix (\g n. if n <= 0 then 1 else n * g (n - 1)) 1",
        r"fix (\g l. case l of Nil -> 0 | Cons h t -> h + g t) [1]",
        r"(\g y. g) (fix (\g x. g x))",
        r"case fix (\l. Cons 1 (\x. l)) of Nil -> 0 | Cons h t -> t 0",
        r"fix (\l. Cons 1 l)",
        r"(\g. fix g 2) (\g n. if n < 1 then 7 / 2 else g (n % 2))",
        r"(\l. [l, l]) [(\x. x) 1]",
        r"(\a. if y then (\x. a) else case y of Nil -> y + a | Cons h t -> a h) 1",
    ] {
        check_every_engine(text);
    }
}
