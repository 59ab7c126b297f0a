//! An engine's other names work wherever its own name does.

use crate::program::{betamill, betamill_fed};
use std::fs;

#[test]
fn flags_and_the_repl_take_other_names() {
    let lines: [(&[&str], &str, &str); 6] = [
        (&["graph", "K a (I b)", "--path"], "cbv", "call-by-value"),
        (&["graph", "K a (I b)", "--path"], "normal", "Normal Order"),
        (&["trace", "K a b", "--with"], "cek-callcc", "CEK_callcc"),
        (&["engines"], "zinc", "the ZINC machine"),
        (&["verify", "cbv", "--against"], "cbn", "by-name"),
        (&["invent", "--differs-from"], "cbv", "eager"),
    ];
    for (line, own, other) in lines {
        let [by_own, by_other] = [own, other].map(|name| betamill(&[line, &[name]].concat()));
        assert!(!by_own.out.is_empty() && by_own.out == by_other.out, "{other}: {by_other:?}");
    }
    let [by_own, by_other] =
        ["zinc", "ZINC"].map(|name| betamill_fed(&[], format!(":set {name}\n:trace I I")));
    assert!(by_own.out.contains('│') && by_own.out == by_other.out, "{by_other:?}");
}

#[test]
fn arrows_and_directives_take_other_names() {
    let verdict =
        |text: &str| betamill_fed(&["check", "--format", "json"], text).rows()[0]["verdict"].clone();
    for arrow in ["=CBV>", "=call-by-value>", "=eager*>", "→_value", "→call-by-value"] {
        assert_eq!(verdict(&format!("conf e : (λx. x) ((λy. y) a) {arrow} (λx. x) a")), "ok", "{arrow}");
        assert_eq!(
            verdict(&format!("conf e : (λx. x) ((λy. y y) a) {arrow} (λy. y y) a")),
            "invalid",
            "{arrow}"
        );
    }
    assert_eq!(verdict("--@ only =call-by-value>\neval e : (λx. x) a =cbv> a"), "ok");
    assert_eq!(verdict("--@ forbid =Eager>\neval e : (λx. x) a =cbv> a"), "invalid");
    assert_eq!(verdict("eval e : (λx. x) (app y) →app y"), "ok");
    assert_eq!(verdict("run r with CBV-small-step : (λx. x) (λy. y)\n  (λx. x) (λy. y)\n  λy. y"), "ok");
}

#[test]
fn rule_files_take_other_names() {
    let folder = tempfile::tempdir().unwrap();
    let file = folder.path().join("own.rules");
    let run = |words: &[&str]| betamill(&[words, &[file.to_str().unwrap()]].concat());
    fs::write(&file, "extends the CEK machine\nagrees with call-by-value\n").unwrap();
    assert_eq!(run(&["verify", "--terms", "50"]).code, 0);

    fs::write(&file, "extends value\n").unwrap();
    assert_eq!(run(&["eval", "(λx. x) a", "--with"]).out, "a\n");
    fs::write(folder.path().join("value"), "M, N : term\n[first] M N → M\n").unwrap();
    assert_eq!(run(&["eval", "f a", "--with"]).out, "f\n");
}
