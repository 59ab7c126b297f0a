//! Terms that brute force cannot answer, and `census`.

use crate::program::betamill;
use serde_json::json;

#[test]
fn lengths_are_exact_however_large() {
    for (notation, term, length) in [
        ("size", r"c70 (\x f. f x x) I", "7083549724304467820540"),
        ("size", r"c70 (\x. Cons x x) Nil", "2361183241434822606847"),
        ("bits", r"(\x. x x x) c3", "38127987424941"),
        ("size", "mult c1000000 c1000000", "2000000000003"),
        ("bits", "c2", "16"),
    ] {
        assert_eq!(betamill(&["eval", "--print", notation, "-e", term]).out.trim(), length, "{term}");
    }
    assert_eq!(betamill(&["eval", "--print", "bits", "-e", "x"]).code, 2);
}

#[test]
fn shared_terms_are_compared_once() {
    for (left, right, code) in [
        (r"c60 (\x f. f x x) I", r"succ c59 (\x f. f x x) I", 0),
        (r"c60 (\x. Cons x x) 1", r"c30 (c2 (\x. Cons x x)) 1", 0),
        (r"f (c60 (\x. Cons x x) 1) 2", r"f (c30 (c2 (\x. Cons x x)) 1) 3", 1),
        ("pow c2 c100", "succ (pow c4 c50)", 1),
        ("Ω", "I Ω", 0),
    ] {
        assert_eq!(betamill(&["equal", "-e", left, "-e", right]).code, code, "{left} and {right}");
    }
}

#[test]
fn eta_holds_for_built_in_terms() {
    for (left, right, code) in [
        ("fix (λf. g f)", "fix g", 0),
        ("g (fix g)", "fix g", 0),
        ("fix g", "h (fix g)", 1),
        ("λx. Nil x", "Nil", 0),
        ("[True]", "[λx y. True x y]", 0),
        ("λx. x", "Nil", 1),
        ("True", "λx y. x", 1),
    ] {
        assert_eq!(betamill(&["equal", "--eta", "-e", left, "-e", right]).code, code, "{left} and {right}");
    }
}

#[test]
fn alpha_equal_parts_keep_their_binders_names() {
    for (term, normal) in [(r"(\x y. y) (\a b. b)", "λy. y"), (r"f (\a. a) (\b. b)", "f (λa. a) (λb. b)")]
    {
        for notation in ["named", "shared"] {
            let ran = betamill(&["eval", "--format", "json", "--print", notation, "-e", term]);
            assert_eq!(ran.rows()[0]["result"], normal, "{notation}");
        }
    }
}

/// The JSON output, which must be the same on every tier and with any number of threads.
fn one_answer(command: &[&str], text: &str) -> serde_json::Value {
    let threads = if command[0] == "eval" { "--jobs=2" } else { "--tier=auto" };
    let answers = ["--tier=interpreter", "--tier=native", "--tier=auto", threads]
        .map(|flag| betamill(&[command, &[flag, "--format", "json", "-e", text]].concat()).rows().remove(0));
    assert!(answers.iter().all(|answer| *answer == answers[0]), "{text}: {answers:#?}");
    answers[0].clone()
}

const SLOW: &str = "fib n = if n < 2 then n else fib (n - 1) + fib (n - 2); spin n = spin (n + 1)";

#[test]
fn a_common_reduct_outranks_a_fault_however_soon_that_is_met() {
    for terms in [
        "[fib 5, 1 / 0]; [fib 5, I (1 / 0)]",
        "[fib 29, 1 / 0]; [fib 29, I (1 / 0)]",
        "Ω c120; Ω (factorial c5)",
    ] {
        assert_eq!(one_answer(&["equal"], &format!("{SLOW}; {terms}"))["equal"], true, "{terms}");
    }
}

#[test]
fn of_two_differences_every_tier_reports_the_same() {
    let answer = one_answer(&["equal"], &format!("{SLOW}; f (fib 29) 1; f (fib 29 + 1) 2"));
    assert_eq!(answer["difference"]["context"], "… □");
}

#[test]
fn a_long_run_is_abbreviated_whichever_method_is_quicker() {
    assert_eq!(one_answer(&["eval", "--print", "shared"], "minus (mult c40 c50) c40")["result"], "c1960");
}

#[test]
fn threads_do_not_run_on_past_a_fault() {
    for term in ["(λx. spin 0) + fib 24", "fib 24 / 0 + spin 0", "y (spin 0) + fib 24 / 0"] {
        assert_eq!(one_answer(&["eval"], &format!("{SLOW}; {term}"))["status"], "stuck", "{term}");
    }
}

#[test]
fn a_stuck_term_is_shown_to_the_same_depth_on_every_tier() {
    let answer = one_answer(&["eval"], &format!("{SLOW}; fib 24 + [fib 18, fib 22, fib 24, fib 26]"));
    let message = answer["message"].as_str().unwrap();
    assert!(message.contains("[2584, ") && message.contains(", …]"), "{message}");
}

#[test]
fn a_proof_of_endlessness_offers_no_higher_limit() {
    let never_repeats = r"(\x. x x) (\x y. y (x x (y y)))";
    for term in ["Y f", never_repeats] {
        for flags in [
            &[][..],
            &["--timeout", "0.01"],
            &["--max-memory", "1M"],
            &["--with", "normal", "--max-steps", "9"],
        ] {
            let ran = betamill(&[&["eval", "--format", "json", "-e", term], flags].concat());
            let row = &ran.rows()[0];
            assert_eq!(
                (&row["status"], &row["endless"]),
                (&json!("limit"), &json!(true)),
                "{term} {flags:?}"
            );
            assert!(!ran.out.contains("raises"), "{}", ran.out);
        }
    }
    // Having no normal form says nothing about an engine that does not go under binders.
    let ran =
        betamill(&["eval", "--format", "json", "--with", "cbn", "--max-steps", "1", "-e", never_repeats]);
    assert_eq!(ran.rows()[0].get("endless"), None);
}

#[test]
fn a_census_has_a_line_for_each_size() {
    let rows = betamill(&["census", "4..18", "--jobs", "2", "--unknown"]).rows();
    assert_eq!((rows.len(), &rows[1]["champion"]), (15, &json!(null)));
    assert_eq!(
        (&rows[14]["closed"], &rows[14]["endless"], &rows[14]["unknown_terms"]),
        (&json!(298), &json!(1), &json!([]))
    );
    for bad in [&["9..4"][..], &["65"], &["x"], &["4.."], &["9", "--timeout", "1"], &["9", "--format", "svg"]]
    {
        assert_eq!(betamill(&[&["census"], bad].concat()).code, 2, "{bad:?}");
    }
}
