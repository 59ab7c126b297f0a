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
