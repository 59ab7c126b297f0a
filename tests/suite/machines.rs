//! The machines' tables and code, and the examples.

use crate::program::betamill;
use serde_json::json;

#[path = "../../examples/embedding.rs"]
mod embedding;

const MACHINES: &str =
    "ces krivine c c-by-name cc cc-by-name ck ck-by-name cks cek cesk secd closure need kn rknl";

#[test]
fn the_embedding_examples_run() {
    embedding::main().unwrap();
}

#[test]
fn the_exercises_give_their_answers() {
    let answers = [
        ("church-list.lam", json!(["[1, 2, 3]"])),
        ("church-numeral.lam", json!(["3"])),
        ("factorial.lam", json!(["120", "120", "120"])),
        ("omega.lam", json!(["loops"])),
        ("sum.lam", json!(["10"])),
    ];
    let folder = concat!(env!("CARGO_MANIFEST_DIR"), "/examples/ces");
    assert_eq!(std::fs::read_dir(folder).unwrap().count(), answers.len());
    for (file, expected) in answers {
        for command in ["eval", "trace"] {
            let rows =
                betamill(&[command, "--with", "ces", "--format", "json", &format!("{folder}/{file}")]).rows();
            let ends = rows.iter().filter_map(|row| row.get("result").or(row.get("status")).cloned());
            assert_eq!(ends.collect::<serde_json::Value>(), expected, "{command} {file}");
        }
    }
}

#[test]
fn a_state_in_json_has_its_registers_and_abbreviations() {
    let rows = betamill(&["trace", "--with", "ces", "--format", "json", "-e", r"(\x. x + 1) 2"]).rows();
    let state = json!({"code": ["App"], "env": [], "stack": ["Clos(c₁, [])", "2"]});
    let names = json!({"c₁": "[Const(1), Access(1), Add, Ret]"});
    assert_eq!(rows[2], json!({"step": 2, "rule": "Clo", "rules": ["Clo"], "state": state, "where": names}));
    assert_eq!(rows[8], json!({"status": "done", "result": "3", "beta": 1, "steps": 7}));
}

#[test]
fn tables_fit_the_terminal() {
    for machine in MACHINES.split(' ') {
        let ran = betamill(&["trace", "--with", machine, "-e", "plus c2 (mult c2 c2) f x"]);
        assert_eq!(ran.code, 0, "{ran:?}");
        assert!(ran.out.lines().all(|line| line.chars().count() <= 80), "{}", ran.out);
    }
}

#[test]
fn a_trace_of_omega_is_short_and_says_that_it_loops() {
    for machine in MACHINES.split(' ') {
        let ran = betamill(&["trace", "--with", machine, "--format", "json", "-e", "Ω"]);
        let rows = ran.rows();
        assert_eq!((ran.code, rows.len(), &rows[17]["status"]), (3, 18, &json!("loops")), "{machine}");
    }
}

#[test]
fn a_long_trace_says_how_to_see_more() {
    let ran = betamill(&["trace", "--with", "cek", "-e", "c9 c2 I I"]);
    assert_eq!(ran.code, 3);
    assert!(ran.err.contains("--max-steps") && ran.err.contains("the trace is cut"), "{}", ran.err);
}

#[test]
fn what_a_machine_cannot_do_is_refused_with_a_way_forward() {
    for (arguments, advice) in [
        (["trace", "--with", "kn", "-e", "1 + 2"], "ces"),
        (["compile", "--with", "krivine", "-e", "1 + 2"], "--with ces"),
        (["compile", "--with", "cek", "-e", "I"], "--with ces or --with krivine"),
        (["derive", "--with", "cek", "-e", "I"], "--with closure"),
    ] {
        let ran = betamill(&arguments);
        assert!(ran.code == 2 && ran.out.is_empty() && ran.err.contains(advice), "{ran:?}");
    }
}

#[test]
fn a_shared_normal_form_prints_in_linear_size() {
    let ran = betamill(&["eval", "--with", "rknl", "--print", "shared", "-e", r"c40 (\x f. f x x) I"]);
    assert!(ran.code == 0 && ran.out.len() < 40 * 40, "{ran:?}");
}

#[test]
fn recursion_goes_two_million_deep() {
    for machine in ["ces", "cek"] {
        let sum = r"fix (\s n. if n <= 0 then 0 else n + s (n - 1)) 2000000";
        assert_eq!(betamill(&["eval", "--with", machine, "-e", sum]).out, "2000001000000\n");
    }
}

#[test]
fn names_stay_text_in_latex_and_markdown() {
    let term = r"case `a_%$&#{}` of Nil -> x | Cons h t -> h";
    let written = |format| betamill(&["trace", "--with", "ck", "--format", format, "-e", term]).out;
    let (latex, markdown) = (written("latex"), written("markdown"));
    assert!(latex.contains(r"\textit{a\_\%\$\&\#\{\}}"), "{latex}");
    assert!(markdown.contains(r"x \| Cons"), "{markdown}");
}
