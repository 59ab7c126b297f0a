//! Answers that come with proofs: equalities, certificates, Böhm trees, and a census in pieces.

use crate::program::{betamill, betamill_fed};
use serde_json::json;

#[test]
fn check_accepts_the_proof_of_an_equality() {
    for (by, pair) in [
        ("beta", "Y F; F (Y F)"),
        ("beta", "S K K; I"),
        ("beta", "x; x"),
        ("alpha", r"I; \y. y"),
        ("beta", r"Ω (I a); (\x. Ω x) a"),
        ("beta", r"(\x y. x y) y; \z. (\y. K y z) y z"),
        ("beta", "plus c2 c3; succ c4"),
        ("beta", "f n = if n <= 0 then Nil else Cons n (f (n - 1)); f 2; [1 + 1, 1]"),
        ("beta", r"ones = Cons 1 ones; ones; Cons (0 + 1) ones"),
        ("beta-eta", r"g Ω (\x. Y F x); \y. g Ω (Y F) y"),
        ("beta-eta", "c1; I"),
    ] {
        let proof = betamill(&["equal", "--by", by, "--format", "proof", "-e", pair]);
        let checked = betamill_fed(&["check", "--forbid", "=~>,=n*>"], &proof.out);
        assert_eq!((proof.code, checked.code), (0, 0), "{pair}: {proof:?} {checked:?}");
    }
}

#[test]
fn equal_says_why_it_writes_no_proof() {
    let ran = betamill(&["equal", "--format", "proof", "--max-steps", "5", "-e", "mult c3 c3; c9"]);
    assert!(ran.code == 3 && ran.out.is_empty() && ran.err.contains("too many to write"), "{ran:?}");
    let ran = betamill(&["equal", "--format", "proof", "-e", "K; I"]);
    assert!(ran.code == 1 && ran.out.is_empty() && ran.err.contains("not equal"), "{ran:?}");
}

#[test]
fn the_steps_of_an_equality_are_set_on_paper() {
    for (format, start) in [("latex", r"\begin{align*}"), ("typst", "#grid(")] {
        let ran = betamill(&["equal", "--format", format, "-e", "Y F; F (Y F)"]);
        assert_eq!((ran.code, ran.out.matches(start).count()), (0, 2), "{ran:?}");
    }
}

#[test]
fn a_form_on_one_side_only_tells_terms_apart() {
    for (flags, pair) in [
        ("--by=beta", "Ω; I"),
        ("--by=beta", r"\x. Ω; Ω"),
        ("--by=beta", r"\x. x (Y f) I; \x. x (Θ f) Ω"),
        ("--by=beta", "Y f; pow c2 c100 f x"),
        ("--eta", "I; S I I (S I I)"),
    ] {
        let ran = betamill(&["equal", flags, "--format", "json", "-e", pair]);
        assert!(ran.code == 1 && ran.rows()[0]["difference"]["reason"].is_string(), "{pair}: {ran:?}");
    }
    assert_ne!(betamill(&["equal", "--eta", "-e", r"\x. Ω x; Ω"]).code, 1);
    assert_eq!(betamill(&["equal", "-e", r"Ω; (\x. x x) (\x. I x x)"]).code, 0);
}

#[test]
fn an_endless_run_stops_early_and_has_a_certificate() {
    for (engine, term) in [
        ("fast", "f n = f (n + 1); f 0"),
        ("fast", "f n = g (n + 1); g n = f (n * 2); f 0"),
        ("fast", r"fix (\x. x + 1)"),
        ("fast", "Y `α-β`"),
        ("normal", "S I I (S I I)"),
        ("head", r"(\x. x x x) (\x y. x (y y y))"),
        ("cbv", "f n = f (n + 1); f 0"),
        ("ces", "f n = f (n + 1); f 0"),
    ] {
        let ran = betamill(&["eval", "--with", engine, "--format", "json", "-e", term]);
        assert!(ran.rows()[0]["endless"] == true && !ran.out.contains("limit of"), "{engine}: {ran:?}");
        let certificate = betamill(&["eval", "--with", engine, "--format", "proof", "-e", term]);
        assert_eq!(
            (certificate.code, betamill_fed(&["check"], &certificate.out).code),
            (0, 0),
            "{certificate:?}"
        );
    }
    let ran = betamill(&["eval", "--format", "proof", "-e", "K a Ω"]);
    assert!(ran.code == 3 && ran.out.is_empty(), "{ran:?}");
}

#[test]
fn stored_certificates_are_checked_and_damaged_ones_refused() {
    let stored = include_str!("../stored/certificates-1.jsonl");
    let ran = betamill_fed(&["check", "--format", "json"], stored);
    assert_eq!((ran.code, ran.rows().len()), (0, stored.lines().count()), "{ran:?}");
    let omega = stored.lines().next().unwrap();
    for (old, new, code, words) in [
        ("x x) (", "x) (", 1, "invalid"),
        ("\"certificate\":1", "\"certificate\":2", 2, "version 2"),
        ("\"lacks\"", "\"lack\"", 2, "unknown field"),
        ("x x) (", "x x (", 2, "cannot be read"),
        ("}}", "}", 2, ":2:1"),
    ] {
        let ran = betamill_fed(&["check"], format!("{omega}\n{}\n", omega.replacen(old, new, 1)));
        assert!(ran.code == code && format!("{}{}", ran.out, ran.err).contains(words), "{new}: {ran:?}");
    }
}

#[test]
fn a_bohm_tree_marks_what_it_leaves_out() {
    for (term, depth, tree, code) in [
        (r"\x. x Ω (Y K) (Y x)", "3", "λx. x ⊥ ⊥ (x (x …))", 0),
        ("from n = Cons n (from (n + 1)); from 70", "3", "Cons 70 (Cons 71 (Cons … …))", 0),
        ("f `?` Ω", "2", "f `?` ⊥", 0),
        ("f n = if n < 0 then 0 else f (n + 1); g (f 0)", "2", "g ?", 3),
    ] {
        let ran = betamill(&["eval", "--depth", depth, "--format", "json", "-e", term]);
        assert_eq!((&ran.rows()[0]["result"], ran.code), (&json!(tree), code), "{term}");
    }
    assert_eq!(betamill(&["eval", "--depth", "2", "-e", "f (1 / 0)"]).code, 4);
    assert_eq!(betamill(&["eval", "--depth", "2", "--with", "cbv", "-e", "x"]).code, 2);
}

#[test]
fn the_certificates_of_a_census_are_accepted() {
    let ran = betamill(&["census", "18..26", "--format", "proof"]);
    let counts = ran.err.lines().map(|line| serde_json::from_str::<serde_json::Value>(line).unwrap());
    let endless: u64 = counts.map(|line| line["endless"].as_u64().unwrap()).sum();
    let checked = betamill_fed(&["check", "--format", "json"], &ran.out);
    assert!(endless > 65 && (checked.code, checked.rows().len() as u64) == (0, endless), "{checked:?}");
}

#[test]
fn shards_add_up() {
    let whole = betamill(&["census", "28"]).rows().remove(0);
    let shards = ["1/4", "2/4", "3/4", "4/4"]
        .map(|shard| betamill(&["census", "28", "--shard", shard]).rows().remove(0));
    for key in ["closed", "halt", "endless", "unknown"] {
        assert_eq!(whole[key], shards.iter().map(|shard| shard[key].as_u64().unwrap()).sum::<u64>(), "{key}");
    }
    assert!(shards.iter().any(|shard| shard["champion"] == whole["champion"]));
    for bad in ["0/4", "5/4", "4", "1/0"] {
        assert_eq!(betamill(&["census", "9", "--shard", bad]).code, 2, "{bad}");
    }
}

#[test]
fn a_census_goes_on_from_its_checkpoint() {
    let (folder, stored) = (tempfile::tempdir().unwrap(), include_str!("../stored/checkpoint-1.json"));
    let path = folder.path().join("census.json");
    let resume = |text: &str, flags: &[&str]| {
        std::fs::write(&path, text).unwrap();
        betamill(&[&["census", "26..27", "--checkpoint", path.to_str().unwrap()], flags].concat())
    };
    // The stored run was interrupted after the first batch of 26 bits.
    let whole = betamill(&["census", "26..27"]).out;
    assert_eq!(resume(stored, &[]).out, whole);
    let finished = std::fs::read_to_string(&path).unwrap();
    assert!(finished.contains("\"27\"") && resume(&finished, &[]).out == whole);
    for (text, flags) in [
        (stored, &["--shard", "1/2"][..]),
        (stored, &["--format", "proof"]),
        (&stored.replace("\"census\":1", "\"census\":2"), &[]),
        (&stored.replace("\"halt\":", "\"halt\":9"), &[]),
        ("notes", &[]),
    ] {
        assert_eq!((resume(text, flags).code, std::fs::read_to_string(&path).unwrap()), (2, text.into()));
    }
}
