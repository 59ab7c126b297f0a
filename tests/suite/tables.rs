//! Textbook arrows, machine tables and derivations in `betamill check`.

use crate::program::{betamill, betamill_fed, command};
use serde_json::Value;
use std::io::Write;

fn rows(text: &str) -> Vec<Value> {
    let ran = betamill_fed(&["check", "--format", "json"], text);
    assert!(ran.code < 2, "{text}\n{}", ran.err);
    ran.rows()
}

/// The verdict or the mistake, and the step.
fn outcome(text: &str) -> String {
    let row = &rows(text)[0];
    let name = row[if row["verdict"] == "invalid" { "mistake" } else { "verdict" }].as_str().unwrap();
    row["step"].as_u64().map_or(name.into(), |step| format!("{name} {step}"))
}

#[test]
fn textbook_arrows_are_steps() {
    for arrow in ["→β", "->b", "→", "⟶", "=>", "-->", "→CBV", "-->cbn", "↠", "→*", "-->*"] {
        assert_eq!(outcome(&format!("conf e : (λx y. x) y {arrow} λz. y")), "ok", "{arrow}");
        assert_eq!(outcome(&format!("conf e : (λx y. x) y {arrow} λy. y")), "capture 1", "{arrow}");
    }
    for (text, expected) in [
        ("λx. x →α λy. y =α λz. z ≡α λw. w", "ok"),
        ("f =η λx. f x =η f ←β (λx. x) f", "ok"),
        ("f →η λx. f x", "wrong-kind 1"),
        ("K a b → (λy. a) b\nlet K = λx y. x", "ok"),
        ("(λx. a) ((λy. y) b) →CBV a", "wrong-redex 1"),
        (r"(\a ->b) c → b", "ok"),
        ("case Nil of Nil -> 1 | Cons a b -> 2 → 2", "wrong-result 1"),
        ("(λx.(λy.yy)x)z → (λy.yy)z → yy", "wrong-result 2"),
    ] {
        assert_eq!(outcome(&format!("conf e : {text}")), expected, "{text}");
    }
}

#[test]
fn dashes_start_a_comment_beside_elsas_arrows() {
    let ran = betamill(&["check", "-e", r"eval e : (\x -> x) y =b> y --> done"]);
    assert!(ran.code == 0 && ran.err.contains("starts a comment"), "{ran:?}");
}

#[test]
fn nothing_to_check_is_bad_input() {
    for text in ["", "-- later", r"let I = \x -> x"] {
        assert_eq!(betamill_fed(&["check"], text).code, 2);
    }
}

#[test]
fn a_closed_pipe_keeps_the_verdict() {
    let mut child = command(&["check"]).spawn().unwrap();
    drop((child.stdout.take(), child.stderr.take()));
    child.stdin.take().unwrap().write_all(b"eval right : a\neval wrong : a =b> b").unwrap();
    assert_eq!(child.wait().unwrap().code(), Some(1));
}

#[test]
fn a_legacy_code_page_gets_its_note() {
    assert!(betamill_fed(&["check"], b"eval e : caf\xe9").err.contains("windows-1252"));
}

#[test]
fn built_ins_can_be_forbidden() {
    let text = r"let ONE = 1 eval hidden : (\x -> a) ONE =b> a conf later : a <b= (\x -> a) 1 eval pure : a";
    let rows = betamill(&["check", "--format", "json", "--forbid", "builtins", "-e", text]).rows();
    assert_eq!(Vec::from_iter(rows.iter().map(|row| row["mistake"] == "forbidden")), [true, true, false]);
}

const CEK: [&str; 9] = [
    "((λx y. x) 1 2, [], [])",
    "((λx y. x) 1, [], [arg(2, [])])",
    "(λx y. x, [], [arg(1, []), arg(2, [])])",
    "(1, [], [fun(λx y. x, []), arg(2, [])])",
    "(λy. x, [x ↦ (1, [])], [arg(2, [])])",
    "(2, [], [fun(λy. x, [x ↦ (1, [])])])",
    "(x, [y ↦ (2, []), x ↦ (1, [])], [])",
    "(1, [], [])",
    "",
];

fn cek_with(at: usize, row: &str) -> String {
    let mut rows = CEK;
    rows[at] = row;
    format!("run r with cek : (λx y. x) 1 2\n  {}", rows.join("\n  "))
}

#[test]
fn a_wrong_row_is_explained() {
    for (at, row, expected) in [
        (6, "[beta] → (x, [x |-> (1, []), y |-> (2, [])], []) -- in any order", "ok"),
        (4, "(λz. x, ρ, arg(2, []):[]) where ρ = [x ↦ (1, [])]", "ok"),
        (0, "", "several-steps 0"),
        (3, "", "several-steps 3"),
        (3, CEK[2], "wrong-kind 3"),
        (2, "(λx y. x, [], [arg(2, []), arg(1, [])])", "wrong-order 2"),
        (6, "(x, [y ↦ (2, [])], [])", "wrong-environment 6"),
        (5, "(2, [], [fun(λy. x, [])])", "wrong-environment 5"),
        (4, "(λx. x, [x ↦ (1, [])], [arg(2, [])])", "wrong-result 4"),
        (1, "((λx y. x) 1, [], [fun(2, [])])", "wrong-rule 1"),
        (7, "[app] (1, [], [])", "wrong-rule 7"),
        (8, "(1, [], [])", "wrong-rule 8"),
        (7, "", "further"),
    ] {
        assert_eq!(outcome(&cek_with(at, row)), expected, "{row}");
    }
    let text = cek_with(6, "(x, [], [])");
    assert_eq!(rows(&text)[0]["message"], "`Env` is not what [beta] gives");
    assert!(betamill_fed(&["check"], &text).out.contains("y ↦ 2"));
    assert!(!betamill_fed(&["check", "--no-hints"], &text).out.contains("y ↦ 2"));
}

#[test]
fn addresses_go_by_one_renaming() {
    let written = betamill(&["trace", "--with", "cesk", "--format", "proof", "-e", "(λx y. x) 1 2"]).out;
    assert_eq!(outcome(&written.replace("ℓ₁", "@0").replace("ℓ₂", "ℓ₁")), "ok");
    assert_eq!(outcome(&written.replace("ℓ₂", "ℓ₁")), "wrong-result 6");
    let (early, late) = written.split_at(written.rfind("[beta]").unwrap());
    assert_eq!(outcome(&format!("{early}{}", late.replace("ℓ₁", "ℓ₉"))), "wrong-environment 6");
    // Only a cell that nothing leads to may be left out.
    assert_eq!(outcome(&written.replacen("[ℓ₁ ↦ 1]", "[]", 1)), "wrong-result 4");
}

#[test]
fn what_trace_and_derive_show_can_be_pasted() {
    let term = "(λx y z. x) (λz. z) (λu. u u u u u u u) (λq. q)";
    for engine in ["ces", "krivine", "cek", "cesk", "secd", "need"] {
        let table = betamill(&["trace", "--with", engine, "-e", term]).out;
        let (table, _result) = table.trim_end().rsplit_once('\n').unwrap();
        assert_eq!(outcome(&format!("run r with {engine} : {term}\n{table}")), "ok", "{table}");
    }
    let tree = betamill(&["derive", "--with", "closure", "-e", term]).out;
    assert_eq!(outcome(&format!("derivation d with closure : {term}\n{tree}")), "ok", "{tree}");
}

#[test]
fn a_derivation_needs_each_premise_and_no_more() {
    let tree = |lines: &str| outcome(&format!("derivation d with closure : 1 + 2\n{lines}"));
    assert_eq!(tree("[] ⊢ 1 + 2 ⇓ 3\n [] ⊢ 1 ⇓ 1\n [] ⊢ 2 ⇓ 2"), "ok");
    assert_eq!(tree("[] ⊢ 1 + 2 ⇓ 3\n [] ⊢ 2 ⇓ 2"), "premises 1");
    assert_eq!(tree("[] ⊢ 1 + 2 ⇓ 3\n [] ⊢ 1 ⇓ 1\n [] ⊢ 2 ⇓ 2\n  [] ⊢ 2 ⇓ 2"), "premises 4");
    assert_eq!(tree("[] ⊢ 1 + 2 ⇓ 3\n [] ⊢ 1 → 1\n [] ⊢ 2 ⇓ 2"), "wrong-kind 2");
    assert_eq!(tree("[] ⊢ 1 + 2 ⇓ 4\n [] ⊢ 1 ⇓ 1\n [] ⊢ 2 ⇓ 3"), "wrong-result 1");
    assert_eq!(tree(""), "further");
}

#[test]
fn deep_and_shared_states_are_written_with_names() {
    let deep = format!("(λx. x) (λf. {}f{})", "f (".repeat(400), ")".repeat(400));
    let shared = format!("{}(λy. y){}", "(λx p. p x x) (".repeat(40), ")".repeat(40));
    for (command, engine) in [("trace", "ck"), ("trace", "cek"), ("derive", "cbv")] {
        let ran = betamill(&[command, "--with", engine, "--format", "proof", "-e", &deep, "-e", &shared]);
        assert!(ran.code == 0 && ran.out.contains("where") && !ran.out.contains('…'), "{}", ran.err);
        assert_eq!(betamill_fed(&["check", "--timeout", "60"], &ran.out).code, 0, "{engine}");
    }
}
