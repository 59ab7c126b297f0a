//! The strategies and their views, through the program and the library.

use crate::program::{Ran, betamill, betamill_fed};
use betamill::strategy::{Form, Rule, Strategy};
use betamill::{Engine, Limit, Limits, Operator, Stop, Term, View};
use serde_json::{Value, json};

const OMEGA: &str = r"(\x. x x) (\x. x x)";
const GROWS: &str = r"(\x. x x x) (\x. x x x)";

/// Runs a command, given as words with spaces between them, on one text.
fn run(words: &str, text: &str) -> Ran {
    betamill(&words.split(' ').chain(["-e", text]).collect::<Vec<_>>())
}

/// The last line of the same in JSON.
fn last(words: &str, text: &str) -> Value {
    run(&format!("{words} --format json"), text).rows().pop().unwrap()
}

fn term(text: &str) -> Term {
    text.parse().unwrap()
}

fn count_rule(judgement: &Value, rule: &str) -> usize {
    let premises = judgement["premises"].as_array().unwrap().iter();
    usize::from(judgement["rule"] == rule) + premises.map(|premise| count_rule(premise, rule)).sum::<usize>()
}

#[test]
fn by_name_repeats_the_multiplication_that_by_value_shares() {
    for (strategy, multiplications) in [("innermost", 2), ("weak-by-name", 3)] {
        let line = last(&format!("derive --with {strategy}"), r"square = \x. x * x; square (square 2)");
        assert_eq!(
            (count_rule(&line["derivation"], "mul"), &line["result"]),
            (multiplications, &json!("16"))
        );
    }
}

#[test]
fn exactly_the_stated_steps_are_allowed() {
    for command in ["eval", "trace", "derive"] {
        let with =
            |steps| last(&format!("{command} --with normal --max-steps {steps}"), r"(\a b c. a) x y z");
        assert_eq!(
            [&with(2)["status"], &with(2)["steps"], &with(3)["status"]],
            [&json!("limit"), &json!(2), &json!("done")]
        );
    }
}

#[test]
fn a_repetition_has_its_period_on_every_engine() {
    for engine in Engine::all() {
        let line = last(&format!("eval --with {engine}"), OMEGA);
        assert_eq!((&line["status"], &line["period"]), (&json!("loops"), &json!(1)), "{engine}");
    }
    for command in ["eval", "eval --with normal", "trace", "derive"] {
        assert_eq!(last(command, r"f ((\x. (\y. y y) x) (\x. (\y. y y) x))")["period"], 2, "{command}");
    }
}

#[test]
fn a_definition_that_unfolds_for_ever_ends() {
    for engine in Engine::all() {
        for text in ["a = a; a", "a = b; b = a; a"] {
            assert_eq!(last(&format!("eval --with {engine}"), text)["status"], "loops", "{engine}: {text}");
        }
    }
    for command in ["eval --with normal --max-steps 5", "trace", "derive"] {
        assert_eq!(last(command, "a = f a; a")["status"], "limit", "{command}");
    }
}

#[test]
fn growth_is_no_repetition() {
    let ran = run("eval --with cbv --max-steps 50", GROWS);
    assert!(ran.code == 3 && ran.err.contains("50 steps") && ran.err.contains("was growing"), "{ran:?}");
    let stop = Engine::from(Strategy::NORMAL).evaluate(&term(GROWS), &Limits::none()).unwrap_err();
    assert_eq!(stop, Stop::Limit(Limit::Endless));
    let ran = run("eval --with cbv --max-steps 500", r"fix (\f n. f (n + 1)) 0");
    assert!(ran.err.contains("not growing"), "{ran:?}");
}

#[test]
fn a_term_that_comes_back_under_a_case_may_still_end() {
    let text = r"fix (\l. Cons 1 (case l of Nil -> 0 | Cons h t -> h))";
    assert_eq!(last("eval --with normal", text)["result"], last("convert", "Cons 1 1")["result"]);
}

#[test]
fn no_result_says_where_normal_order_finds_one() {
    for endless in [OMEGA, GROWS] {
        let ran = run("eval --with cbv", &format!(r"(\x. y) ({endless})"));
        assert!(ran.code == 3 && ran.err.contains("normal order does find a result, in 1 step"), "{ran:?}");
        assert!(!run("eval --with cbv", endless).err.contains("does find"));
    }
}

#[test]
fn fast_says_that_it_has_no_steps() {
    let ran = run("eval --max-steps 1", r"(\a b. a) x y");
    assert!(ran.code == 0 && ran.err.contains("--max-steps does not bound it"), "{ran:?}");
    assert_eq!([run("trace --with fast", "x").code, run("derive --with fast", "x").code], [2, 2]);
}

#[test]
fn a_stuck_subterm_is_shown_with_its_names() {
    let ran = run("eval --with normal --numerals builtin", r"\y. f (2 y)");
    assert!(ran.code == 4 && ran.err.contains("`2 y`"), "{ran:?}");
    assert_eq!(last("eval --with normal", r"\y. y + True")["status"], "done");
}

#[test]
fn eta_applies_only_when_asked_and_on_every_engine() {
    let text = r"(\g x y. g x y) f";
    assert_eq!(last("eval --with normal", text)["result"], "λx y. f x y");
    for engine in Engine::all() {
        assert_eq!(last(&format!("eval --eta --with {engine}"), text)["result"], "f", "{engine}");
    }
    let rows = run("trace --eta --format json", text).rows();
    assert_eq!(rows[1..4].iter().map(|row| &row["rule"]).collect::<Vec<_>>(), ["beta", "eta", "eta"]);
    assert_eq!(rows[4], last("eval --eta --with normal", text));
}

#[test]
fn a_json_trace_has_one_line_for_each_counted_step() {
    let rows = run("trace --context --format json", r"k = \x y. x; f (k y)").rows();
    let step = json!({
        "step": 1, "rule": "beta", "term": "f (λy'. y)", "position": [1], "context": "f □",
        "redex": "(λx y. x) y", "renamed": [{"from": "y", "to": "y'"}], "unfolded": ["k"],
    });
    assert_eq!((rows.len(), &rows[0]["term"], &rows[1]), (3, &json!("f ((λx y. x) y)"), &step));
}

#[test]
fn a_long_trace_is_cut_and_says_how_to_see_more() {
    assert!(run("trace", GROWS).out.lines().count() < 50);
    let ran = run("trace --print size", r"fix (\f n. if n < 0 then 0 else f (n + 1)) 0");
    assert!(
        ran.code == 3 && ran.err.contains("1000 steps") && ran.err.contains("--max-steps"),
        "{}",
        ran.err
    );
}

#[test]
fn a_graph_merges_equal_terms_and_marks_loops() {
    let graph = last("graph --path cbv,normal", &format!(r"(\x. y) ({OMEGA})"));
    let marks: Vec<_> = graph["nodes"]
        .as_array()
        .unwrap()
        .iter()
        .map(|node| json!([node["kind"], node["on_loop"]]))
        .collect();
    assert_eq!(marks, [json!(["reducible", true]), json!(["normal", false])]);
    assert_eq!([&graph["paths"][0]["end"], &graph["paths"][1]["end"]], ["loops", "done"]);
    let graph = last("graph", r"(\a. a) ((\b. b) x)");
    assert_eq!([&graph["nodes"], &graph["edges"]].map(|list| list.as_array().unwrap().len()), [3, 3]);
    let graph = last("graph --max-nodes 4", GROWS);
    assert_eq!((&graph["status"], &graph["nodes"][3]["kind"]), (&json!("limit"), &json!("cut")));
}

#[test]
fn text_stays_text_in_pictures() {
    assert!(run("graph --format svg", "a < b").out.contains(">a &#60; b</text>"));
    assert!(run("trace --format markdown", "case l of Nil -> a | Cons h t -> h").out.contains(r"a \| Cons"));
}

#[test]
fn compare_gives_each_engine_its_form() {
    let line =
        last("compare --engines cbn,head,normal,cbv", &format!(r"(\u x. (\y. y) x (K x x)) ({OMEGA})"));
    let forms: Vec<&Value> = line["engines"].as_array().unwrap().iter().map(|row| &row["form"]).collect();
    assert_eq!(json!(forms), json!(["weak normal", "head normal", "normal", null]));
    assert_eq!(line["status"], "done");
    assert_eq!(run("compare", OMEGA).code, 3);
}

#[test]
fn deep_terms_go_through_every_strategy_and_view() {
    let depth = 50_000;
    let nested = format!("{}(\\y. y) a{}", "\\x. f (".repeat(depth), ")".repeat(depth));
    let spine = format!("f ((\\y. y) a){}", " a".repeat(depth));
    let on =
        |words: String, text: &String| betamill_fed(&words.split(' ').chain(["-"]).collect::<Vec<_>>(), text);
    for strategy in Strategy::all().filter(|strategy| strategy.reaches() == Form::Normal) {
        for (text, size) in [(&nested, 3 * depth + 1), (&spine, 2 * depth + 3)] {
            assert_eq!(
                on(format!("eval --eta --print size --with {strategy:?}"), text).out.trim(),
                size.to_string()
            );
        }
    }
    for (view, code) in [("trace", 0), ("inspect", 0), ("graph", 3), ("derive --print size", 0)] {
        assert_eq!(on(view.into(), &spine).code, code, "{view}");
    }
}

#[test]
fn strong_strategies_agree_with_fast() {
    for text in ["mult c3 (plus c2 c2)", "pred (c2 c3)", r"\z. S K K z (\w. I w)", r"(\l. [l, l]) (2 * 3)"] {
        let normal = term(text).normalize(&Limits::default()).unwrap();
        for strategy in Strategy::all().filter(|strategy| strategy.reaches() == Form::Normal) {
            assert_eq!(
                Engine::from(strategy).evaluate(&term(text), &Limits::default()).unwrap().result,
                normal
            );
        }
    }
}

#[test]
fn terms_are_built_and_taken_apart_by_name() {
    let [h, t] = ["h", "t"].map(Term::variable);
    let case = Term::case(Term::nil(), Term::integer(0), "h", "t", Term::operation(Operator::Sub, h, t));
    assert_eq!(case, term("case Nil of Nil -> 0 | Cons a b -> a - b"));
    let View::Case { subject, nil, head, tail, cons } = case.view() else { panic!() };
    assert_eq!(Term::case(subject, nil, &head, &tail, cons), case);

    let clashing = term(r"\y. x y").substitute("x", &Term::variable("y"));
    assert_eq!(clashing.view(), View::Abstraction("y'".into(), term("y y'")));
    assert_eq!(term("a = x; f a").substitute("x", &term("z")), term("f z"));
    assert_eq!(term("a = x; f a").free_variables(), ["f", "x"]);
    assert_eq!(term(r"\x y. f y x y").eta_reduce(), term(r"\x y. f y x y"));
    assert_eq!(term(r"\x y. f x x y").eta_reduce(), term(r"\x. f x x"));
}

#[test]
fn steps_give_their_rule_and_redex() {
    let steps = Strategy::NORMAL.steps(&term(r"\n. (\x. x) n + 2 * 3"), &Limits::default());
    let steps: Vec<_> = steps.map(Result::unwrap).map(|step| (step.rule(), step.redex())).collect();
    assert_eq!(steps, [(Rule::Beta, term(r"(\x. x) n")), (Rule::Compute(Operator::Mul), term("2 * 3"))]);
}

#[test]
fn values_are_not_walked_again_so_shared_results_stay_small() {
    for strategy in ["innermost", "cbv"] {
        let line = last(&format!("eval --with {strategy} --print size --timeout 20"), r"c40 (\x. [x, x]) I");
        assert_eq!(line["result"], (5 * (1u64 << 40) - 3).to_string(), "{strategy}");
    }
}
