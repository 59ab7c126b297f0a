//! The law that holds the views of an engine together: what it shows is accepted, and its fast path gives the
//! result and the counts of its rules.

use super::{EngineKind, Evaluator, Family, RunOptions};
use crate::data::Answer;
use crate::limits::{Budget, Limits};
use crate::proof::{self, Verdict};
use crate::render::Format;
use crate::rules::Input;
use crate::session::Session;
use crate::stop::Stop;
use crate::syntax::{HEADER, NoImports, Notation, ReadOptions, Reader, Source};
use crate::term::random::{Mix, seeded, terms};
use crate::term::{Definition, Node, Term};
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
    let with_rules =
        |engine: Evaluator| Some((engine.clone(), Evaluator(EngineKind::Rules(engine.rules()?))));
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

fn options() -> proof::Options {
    proof::Options { limits: Limits::default(), ..proof::Options::default() }
}

fn assert_accepted(file: String) {
    let (source, options) = (Source::new("law", file), options());
    let reports = proof::check(&source, &options).unwrap_or_else(|error| panic!("{error}\n{}", source.text));
    let judgements = Vec::from_iter(reports.map(|report| (report.judgement.verdict, report.step)));
    assert_eq!(judgements, [(Verdict::Ok, None)], "{}", source.text);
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

/// A term, and what it was read from and with.
struct Sample<'a> {
    text: &'a str,
    term: Term,
    reader: Reader,
}

impl Sample<'_> {
    fn read(text: &str) -> Sample<'_> {
        let definitions: String =
            DEFINITIONS.iter().map(|(_, name, body)| format!("{name} = {body}\n")).collect();
        let (source, mut reader) = (
            Source::new("law", format!("{HEADER}\n{definitions}{text}")),
            Reader::new(ReadOptions::default()),
        );
        Sample { text, term: reader.read(&source, &mut NoImports).unwrap().statements.remove(0).term, reader }
    }

    fn check(&self, engine: &Evaluator, rules: &Evaluator) {
        let (Sample { text, term, .. }, is_strategy) = (self, engine.abilities().family == Family::Strategy);
        let (result, counts) = run(engine, term.into(), if is_strategy { 12 } else { 60 });
        match &result {
            Ok(Answer::Term(result)) if result.size() > 300 => return,
            Ok(_) | Err(Stop::Stuck(_) | Stop::NoRule(_)) => {}
            Err(_) => return,
        }
        let (by_rules, counts_by_rules) = run(rules, term.into(), 20_000);
        let is_run = !engine.rules().unwrap().is_big_step();
        // A strategy's rules have no folded names, and a step for each judgement.
        if !(is_strategy && term.has_definitions()) {
            assert!(
                are_alike(engine, &result, &by_rules),
                "{engine} on {text}: {result:?}, and {by_rules:?}"
            );
            let compared = usize::from(is_strategy)..;
            let has_counts = is_run || result.is_ok();
            assert!(
                !has_counts || counts[compared.clone()] == counts_by_rules[compared],
                "{engine} on {text}"
            );
        }
        if is_strategy {
            assert_accepted(self.shown(&Figure::trace(engine), Format::Proof));
        } else if is_run {
            self.check_figure(&Figure::trace(engine), &format!("run pasted with {engine}"));
            self.check_rows(engine, &by_rules);
        } else if result.is_ok() {
            self.check_figure(&Figure::derivation(engine), &format!("derivation pasted with {engine}"));
        }
    }

    fn shown(&self, figure: &Figure, format: Format) -> String {
        figure.render(&self.term, format, &within(100)).unwrap().text
    }

    fn check_figure(&self, figure: &Figure, heading: &str) {
        assert_accepted(self.shown(figure, Format::Proof));
        let lets: String =
            DEFINITIONS.iter().map(|(keyword, name, body)| format!("{keyword} {name} = {body}\n")).collect();
        let shown = self.shown(figure, Format::Text);
        if !shown.contains('…') {
            assert_accepted(format!("{HEADER}\n{lets}{heading} : {}\n{shown}", self.text));
        }
    }

    /// Practice accepts each row, and a run from it has the same result.
    fn check_rows(&self, engine: &Evaluator, result: &Result<Answer, Stop>) {
        let Sample { text, term, reader } = self;
        for (steps, row) in rows(engine, term).iter().enumerate() {
            let objection =
                proof::judge_state(proof::Rules::of(engine).unwrap(), term, steps, row, &options());
            assert!(matches!(objection, Ok(None)), "{engine} on {text}: {row:?}");
            if !self.binds_a_defined_name() {
                let (runner, state) =
                    engine.read_state(&Source::new("state", row.join(" ")), reader).unwrap().unwrap();
                let (resumed, _) = run(&runner, Input::State(Arc::new(state)), 20_000);
                assert!(are_alike(engine, result, &resumed), "{engine} on {text}, from {row:?}: {resumed:?}");
            }
        }
    }

    /// A state that is given alone cannot tell a defined name from a bound variable of that name.
    fn binds_a_defined_name(&self) -> bool {
        let used = Definition::groups_used_by(&[&self.term]).concat();
        let is_used = |name| used.iter().any(|definition| definition.name() == name);
        self.term.distinct_subterms(|_| true).any(|part| match part.node() {
            Node::Lam(name, _) => is_used(name),
            Node::Case(case) => is_used(&case.head) || is_used(&case.tail),
            _ => false,
        })
    }
}

fn check_every_engine(text: &str) {
    let sample = Sample::read(text);
    ENGINES.iter().for_each(|(engine, rules)| sample.check(engine, rules));
}

proptest! {
    #![proptest_config(seeded(40))]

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
        "[z] (down 0)",
        "fix z",
        r"(\a b. a) (fix (\g a. down))",
        r"(\a. [a, a, a]) 12345678901234567890123456789012345678901234567890",
        r"fix ((\a. 2) y)",
        r"(\a b. a) 1 - y",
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
