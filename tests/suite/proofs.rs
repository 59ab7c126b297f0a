//! `betamill check`, and `trace --format proof`.

use crate::program::{Ran, betamill, betamill_fed};
use serde_json::Value;

const LETS: &str = r"
let id = \x -> x
let true = \x y -> x
let two = \f x -> f (f x)
let Y = \f -> (\x -> f (x x)) (\x -> f (x x))
let omega = (\x -> x x) (\x -> x x)
";

fn check(text: &str, flags: &[&str]) -> Ran {
    betamill_fed(&[&["check", "--format", "json"], flags].concat(), text)
}

/// The verdict, or the name of the mistake if the verdict is `invalid`.
fn outcome(row: &Value) -> &str {
    row[if row["verdict"] == "invalid" { "mistake" } else { "verdict" }].as_str().unwrap()
}

/// Each line is an outcome, and then a `conf` reduction.
fn assert_outcomes(flags: &[&str], table: &str) {
    let cases: Vec<_> = table.lines().filter_map(|line| line.trim().split_once(' ')).collect();
    let reductions =
        cases.iter().enumerate().map(|(number, (_, text))| format!("conf case{number} : {text}\n"));
    let ran = check(&reductions.fold(LETS.to_string(), |file, next| file + &next), flags);
    assert_eq!(ran.rows().len(), cases.len(), "{ran:?}");
    for (row, (expected, text)) in ran.rows().iter().zip(cases) {
        assert_eq!(outcome(row), expected, "{text}\n{row}");
    }
}

#[test]
fn each_of_elsas_steps_has_its_meaning() {
    assert_outcomes(
        &[],
        r"
        ok            \x y -> x y =a> \y x -> y x
        wrong-result  \x y -> x y =a> \x y -> y x
        ok            id true =d> (\x -> x) true =d> id (\x y -> x)
        ok            (\x -> x) ((\y -> y) a) =b> (\x -> x) a =b> a
        ok            f ((\x -> x x) (\x -> x x)) =b> f ((\x -> x x) (\x -> x x))
        ok            \x y -> f x y =e> \x -> f x =e> f
        wrong-result  \x -> f x x =e> f x
        ok            true a (id b) =n> (\y -> a) (id b) =n> a
        ok            true (id a) =p> true a
        ok            two two f =*> two (\x -> f (f x)) =n*> \y -> f (f (f (f y)))
        ok            true a (id b) =p*> (\y -> a) b
        ok            true a omega =~> a
        not-normal    id (id a) =~> id a
        ok            a <b= (\x -> x) a <*= two id a
        ok            f <e= \x -> f x
        ok            true a <p= true (id a) <n= id (true (id a)) <n*= id id (true (id a))
        ok            id (\x -> id x) =n:w> \x -> id x
        not-normal    id (\x -> id x) =n:h> \x -> id x
        ok            id (f (id a)) =n:h> f (id a) =d:wh> f (id a) =n:s> f a
        not-normal    id (f (id a)) =n:w> f (id a)
        ok            (\x -> x) id =b:s> \z -> z
    ",
    );
}

#[test]
fn capture_is_never_valid_and_renaming_against_it_is() {
    assert_outcomes(
        &[],
        r"
        capture  (\x y -> x) y =b> \y -> y
        capture  true y =n> \y -> y
        capture  true y =*> \y -> y
        capture  true y =~> \y -> y
        capture  true y =cbv> \y -> y
        capture  \y -> (\x y -> x y) y =b> \y y -> y y
        capture  (\x id -> x) id =b> \id -> id
        capture  \x -> x y =a> \y -> y y
        capture  \x y -> x =a> \y y -> y
        capture  \y -> y <b= (\x y -> x) y
        ok       (\x y -> x) y =b> \z -> y
        ok       true y (id a) =n> (\z -> y) (id a)
        ok       true y =p*> \z -> y
    ",
    );
    let rows = check(r"eval blocked : \p q -> (\p q -> p) q p", &[]).rows();
    assert_eq!(rows[0]["verdict"], "further");
    assert_eq!(rows[0]["hint"]["terms"][0], r"\p q -> (\p q' -> p) q p");
}

#[test]
fn mistakes_are_named() {
    assert_outcomes(
        &[],
        r"
        wrong-redex    true a (id b) =cbv> true a b
        wrong-redex    \x -> id x =cbn> \x -> x
        wrong-redex    true (id a) =n*> true a
        several-steps  (\x y -> x) a b =b> a
        several-steps  two two f x =n> f (f (f (f x)))
        several-steps  id a =b> a
        several-steps  (\x y -> x) a =b> \z -> a
        several-steps  id =d> \y -> y
        several-steps  \x y -> f x y =e> f
        wrong-kind     id a =b> (\x -> x) a
        wrong-kind     (\x -> x) a =d> a
        wrong-kind     \x -> x =b> \y -> y
        wrong-kind     \x -> f x =*> f
        wrong-kind     a =b> (\x -> x) a
        wrong-kind     (f a) b =b> f a b
        brackets       (\x -> f x) (g a) =b> f g a
        brackets       id a =d> \x -> x a
        brackets       f (\x -> x) a =b> f a
        brackets       (\x -> f x x) a b =b> f (a b) (a b)
        wrong-result   (\x -> \x -> x) a =b> \x -> a
        wrong-result   two two =~> two
    ",
    );
}

#[test]
fn strategies_and_the_standard_syntax() {
    assert_outcomes(
        &[],
        r"
        ok           (λx. x x) (id z) =cbv> (λv. v v) z =cbv> z z
        ok           λa. id a (id b) =head*:h> λa. a (id b)
        wrong-redex  λa. id a (id b) =head*> λa. a b
        ok           let a = 1; b = 2 in let c = a in c + b =cbv*> 1 + 2 =b> 3
        ok           if 1 <= 2 then [a] else Nil =*> Cons a Nil
        ok           (λ. λ. #2) (λ. #1) =b> λ. λ. #1
        ok           fix (\f n. if n == 0 then 1 else n * f (n - 1)) 5 =~> 120
        ok           (λx. x) (1 + True) =*> 1 + True
        ok           `eval` /* a */ =a> `eval` // b
    ",
    );
    assert_outcomes(&["--numerals", "church"], "ok 2 2 =~> 4");
}

#[test]
fn elsas_names_are_plain_names() {
    let text = r"{- a comment with let
        and eval -} let if = \in then else -> in then else -- eval
let x#1' = \lambda of -> lambda
eval words : fix (\f -> True f) (Cons a) eval later:if x#1' case Nil=~>case
eval forward : z =d> \é -> é
let z = \é -> é";
    let ran = check(text, &[]);
    assert_eq!(ran.rows().iter().map(outcome).collect::<Vec<_>>(), ["ok"; 3], "{ran:?}");
}

#[test]
fn an_endless_search_is_a_limit_and_the_rest_are_checked() {
    assert_outcomes(
        &["--timeout", "0.5"],
        r"
        limit  omega =~> a
        limit  omega =n*> a
        limit  true a omega =cbv*> a
        limit  (\x -> x x x) (\x -> x x x) =*> a
        limit  Y f =n*> f (id a)
        limit  two two two two two two id a =~> a
        ok     Y f =n*> f (f (f ((\x -> f (x x)) (\x -> f (x x)))))
        ok     f ((\x -> x x x) (\x -> x x x)) (id a) =*> f ((\x -> x x x) (\x -> x x x)) a
        wrong-result  omega =*> a
        wrong-result  Y f =~> g a
    ",
    );
    assert_outcomes(&["--max-steps", "2"], "ok id (id a) =n> id a =n> a \n limit id (id (id a)) =cbv*> a");
}

#[test]
fn steps_can_be_forbidden() {
    let table = |outcomes: [&str; 5]| {
        let steps = ["id a =*> a", "a <*= id a", "id a =~> a", "id a =normal*:s> a", "id a =n> a"];
        outcomes.iter().zip(steps).map(|(outcome, step)| format!("{outcome} {step}\n")).collect::<String>()
    };
    let no = "forbidden";
    assert_outcomes(&["--forbid", "=*>,~"], &table([no, no, no, "ok", "ok"]));
    assert_outcomes(&["--forbid", "n*", "--forbid", "<*="], &table(["ok", no, "ok", no, "ok"]));
    assert_outcomes(&["--forbid", "shortcuts"], &table([no, no, no, no, "ok"]));
    assert_outcomes(&["--forbid", "reversed"], &table(["ok", no, "ok", "ok", "ok"]));
    assert_eq!(check("", &["--forbid", "=x>"]).code, 2);
}

#[test]
fn hints_can_be_withheld() {
    let text = r"eval e : (\x -> x secret) f =b> secret f";
    assert_eq!(check(text, &[]).rows()[0]["hint"]["terms"][0], "f secret");
    for format in ["text", "json"] {
        let ran = betamill_fed(&["check", "--no-hints", "--format", format], text);
        assert!(ran.code == 1 && !ran.out.contains("f secret") && !ran.out.contains("hint"), "{ran:?}");
    }
}

#[test]
fn bad_input_has_a_place() {
    for (text, place, says) in [
        ("let a = \\x -> x\nlet a = \\y -> y", "2:5", "already a definition"),
        ("eval a : x\nconf a : y", "2:6", "already a reduction"),
        ("let a = \\x -> K x", "1:15", "`K` is free"),
        ("let a = \\x -> True", "1:15", "`True` is free"),
        ("let a = \\x -> a", "1:15", "cannot use itself"),
        ("let a = b\nlet b = \\x -> x", "1:9", "above"),
        ("eval a : x\n =q> y", "2:2", "not a step"),
        ("eval a : x =b:q> y", "1:12", "suffixes"),
        ("eval a : x = b> y", "1:12", "without spaces"),
        ("eval a : x =b>\neval b : y", "1:12", "expected a term"),
        ("eval a :\n (x\n =b> y", "2:2", "never closed"),
        ("eval a : x\nid = \\x -> x", "2:4", "starts with `let`"),
        ("eval a : x; y", "1:13", "only one term"),
        ("eval a : λx. x#1", "1:14", "`#`"),
        ("eval a : x {- b", "1:12", "never closed"),
        ("eval a", "1:7", "expected `:`"),
        ("(\\x. x) y", "1:1", "expected `let`"),
    ] {
        let ran = check(text, &[]);
        assert!(ran.code == 2 && ran.out.is_empty(), "{text}: {ran:?}");
        assert!(
            ran.err.contains(&format!("<stdin>:{place}\n")) && ran.err.contains(says),
            "{text}: {}",
            ran.err
        );
    }
}

#[test]
fn files_are_checked_apart_and_a_bad_one_stops_no_other() {
    let (first, second) = (r"let a = \x -> x eval e : a b =~> b", "eval e : a b\n  =~> b");
    let ran = betamill(&["check", "--format", "json", "-e", first, "missing.lc", "-e", "let", "-e", second]);
    let rows = ran.rows();
    assert_eq!((ran.code, rows.len()), (2, 2));
    assert_eq!(rows[0]["verdict"], "ok");
    assert_eq!([&rows[1]["step"], &rows[1]["line"], &rows[1]["column"]], [1, 2, 3]);
}

#[test]
fn deep_and_heavily_shared_terms_are_checked() {
    let n = 200_000;
    let nest = |inner: &str| format!("{}{inner}{}", "f (".repeat(n), ")".repeat(n));
    let (redex, reduct, binders) = (nest(r"(\x -> x) a"), nest("a"), r"\x -> ".repeat(n));
    let mut text = format!("eval beta : {redex} =b> {reduct} <*= {redex} =cbv> {reduct}\n");
    text += &format!("eval wrong : {redex} =b> {}\neval names : {binders}x =d> {binders}x\n", nest("b"));
    text += "let d0 = \\x -> x\n";
    text.extend((0..200).map(|i| format!("let d{} = \\f -> f d{i} d{i}\n", i + 1)));
    text += r"eval shared : (\x -> x) d200 =n> \f -> f d199 d199 =d> d200 eval unequal : d200 =*> d199";
    let rows = check(&text, &["--timeout", "60"]).rows();
    assert_eq!(
        rows.iter().map(outcome).collect::<Vec<_>>(),
        ["ok", "wrong-result", "ok", "ok", "wrong-result"]
    );
}

#[test]
fn a_trace_is_a_proof() {
    let program = r"
        open = \x. y x; eval = \conf. conf; even = \n. if n == 0 then True else odd (n - 1)
        odd = \n. if n == 0 then False else even (n - 1); 2 = \f x. f (f x); fix = \x. x
        S K K y; (\x y. x) y; (\y. open y) a; eval (\eval. eval); even 1; fix (2 2); \true. not; Ω; Y f; 1 + True";
    for strategy in ["normal", "cbv", "innermost", "head"] {
        let proof =
            betamill(&["trace", "--format", "proof", "--max-steps", "20", "--with", strategy, "-e", program])
                .out;
        assert!(proof.contains("=a>") && proof.contains("=d>"), "{proof}");
        let ran = check(&proof, &["--timeout", "60"]);
        assert_eq!((ran.code, ran.rows().len()), (0, 10), "{ran:?}\n{proof}");
    }
    assert_eq!(betamill(&["trace", "--format", "proof", "--with", "fast", "-e", "x"]).code, 2);
}
