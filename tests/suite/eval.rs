//! `eval`, `equal` and `convert`.

use crate::program::{betamill, betamill_fed, command};
use betamill::{Cancel, Limit, Limits, Stop, Term};
use std::io::Read;

const TWO: &str = r"(\f x. f (f x))";
const TIERS: [&str; 3] = ["interpreter", "native", "auto"];

#[test]
fn inputs_are_read_in_order_and_share_definitions() {
    let ran = betamill_fed(
        &["eval", "-e", "twice = \\f x. f (f x); a", "-", "(twice g c)", "-e", "d"],
        "twice f b",
    );
    assert_eq!((ran.code, &*ran.out), (0, "a\nf (f b)\ng (g c)\nd\n"));
}

#[test]
fn one_failure_does_not_stop_the_next_and_the_highest_code_wins() {
    let ran = betamill(&["eval", "--format", "json", "-e", r"1 + True; (\x. x x) (\x. x x); 6 * 7"]);
    let rows = ran.rows();
    assert_eq!(
        rows.iter().map(|row| row["status"].as_str().unwrap()).collect::<Vec<_>>(),
        ["stuck", "loops", "done"]
    );
    assert_eq!((ran.code, &rows[1]["period"], &rows[2]["result"]), (4, &1.into(), &"42".into()));
}

#[test]
fn a_limit_names_the_flag_that_raises_it() {
    let slow = r"fix (\count n. if n < 0 then n else count (n + 1)) 0";
    for tier in TIERS {
        let ran = betamill(&["eval", "--tier", tier, "--timeout", "0.05", "-e", slow]);
        assert!(ran.code == 3 && ran.err.contains("--timeout"), "{ran:?}");
        let ran = betamill(&["eval", "--tier", tier, "--max-memory", "5M", "-e", &TWO.repeat(6)]);
        assert!(ran.code == 3 && ran.err.contains("--max-memory"), "{ran:?}");
    }
}

#[test]
fn deep_terms_need_no_host_stack() {
    let n = 100_000;
    let nested = |open: &str, inner: &str, close: &str| open.repeat(n) + inner + &close.repeat(n);
    for (text, size) in [
        (nested("(", "a", ")"), 1),
        (nested(r"\x. ", "x", ""), n + 1),
        (nested("f (", "x", ")"), 2 * n + 1),
        (nested("", "f", " a"), 2 * n + 1),
        (nested(r"(\x. x) (", "a", ")"), 1),
        (nested("Cons 1 (", "Nil", ")"), 2 * n + 1),
        (nested("if a then b else ", "c", ""), 3 * n + 1),
        (nested("1 + (", "0", ")"), 1),
    ] {
        let normal = text.parse::<Term>().unwrap().normalize(&Limits::default()).unwrap();
        assert_eq!(normal.size(), size as u64, "{}", &text[..30]);
        assert!(normal.to_string().parse::<Term>().unwrap() == normal);
    }
}

#[test]
fn many_names_in_many_suspensions_take_linear_memory() {
    let names: Vec<String> = (0..5000).map(|number| format!("x{number}")).collect();
    let term: Term =
        format!(r"\{}. {}{}", names.join(" "), names.join(" ("), ")".repeat(4999)).parse().unwrap();
    assert!(term.normalize(&Limits::default().max_memory(20 << 20)).unwrap() == term);
}

#[test]
fn evaluations_on_separate_threads_do_not_interfere() {
    let cancel = Cancel::new();
    let endless: Term = r"fix (\count n. if n < 0 then n else count (n + 1)) 0".parse().unwrap();
    std::thread::scope(|scope| {
        let cancelled = scope.spawn(|| endless.normalize(&Limits::none().cancel_with(cancel.clone())));
        let sums = [100_000u64, 200_000, 300_000].map(|n| {
            let sum: Term =
                format!(r"fix (\sum n. if n <= 0 then 0 else n + sum (n - 1)) {n}").parse().unwrap();
            (n, scope.spawn(move || sum.normalize(&Limits::default())))
        });
        let results = sums.map(|(n, thread)| (n, thread.join()));
        cancel.trigger();
        for (n, result) in results {
            assert_eq!(result.unwrap().unwrap().to_string(), (n * (n + 1) / 2).to_string());
        }
        assert_eq!(cancelled.join().unwrap(), Err(Stop::Limit(Limit::Cancelled)));
    });
}

#[test]
fn a_closed_pipe_ends_quietly() {
    let mut child = command(&["eval", "-e", &format!("{0}; {0}; {0}", TWO.repeat(4))]).spawn().unwrap();
    child.stdout.take().unwrap().read_exact(&mut [0; 8]).unwrap();
    let ended = child.wait_with_output().unwrap();
    assert_eq!((ended.status.code(), &ended.stderr[..]), (Some(0), &b""[..]));
}

#[test]
fn jobs_give_what_one_thread_gives() {
    // The deep sum needs more than one thread's share of the memory, and the tower more than all of it.
    let sum = |n| format!(r"fix (\sum n. if n <= 0 then 0 else n + sum (n - 1)) {n}");
    let terms = [sum(9), sum(400_000), "1 / 0".into(), TWO.repeat(6), sum(99), TWO.repeat(3)].join("\n");
    let eval = |flags: &[&str]| {
        let ran = betamill_fed(&[&["eval", "--max-memory", "20M"], flags, &["-"]].concat(), &terms);
        (ran.code, ran.out)
    };
    let alone = eval(&[]);
    assert!(alone.1.starts_with("45\n80000200000\n4950\n"), "{alone:?}");
    assert_eq!([eval(&["--jobs"]), eval(&["--jobs", "4"])], [alone.clone(), alone]);
}

fn equal(by: &str, left: &str, right: &str) -> (i32, String) {
    let ran = betamill(&["equal", "--by", by, "--timeout", "20", "-e", left, "-e", right]);
    (ran.code, ran.out)
}

#[test]
fn equal_knows_three_relations() {
    for (left, right, codes) in [
        (r"\x. x", r"\y. y", [0, 0, 0]),
        (r"(\x. x) f", "f", [1, 0, 0]),
        (r"\x y. f x y", "f", [1, 1, 0]),
        (r"\x y. x", r"\x y. y", [1, 1, 1]),
    ] {
        assert_eq!(
            ["alpha", "beta", "beta-eta"].map(|by| equal(by, left, right).0),
            codes,
            "{left} and {right}"
        );
    }
}

#[test]
fn equal_says_where_terms_first_differ() {
    let said = "not equal: they first differ at □ in λf x. … (… □)\n  first:  x\n  second: f x\n";
    for by in ["alpha", "beta"] {
        assert_eq!(equal(by, r"\f x. f (f x)", r"\f x. f (f (f x))"), (1, said.into()));
    }
}

#[test]
fn equal_decides_endless_terms_where_it_can() {
    let (omega, grows) = (r"((\x. x x) (\x. x x))", r"((\x. x x x) (\x. x x x))");
    for endless in [omega, grows, "(fix g)", r"(fix (\r. g r))", r"(fix (\r n. r (n + 0)) 0)"] {
        assert_eq!(equal("beta", &format!("f {endless} a"), &format!("f {endless} b")).0, 1, "{endless}");
        assert_eq!(equal("beta", endless, endless).0, 0, "{endless}");
    }
    assert_eq!(equal("beta", omega, "a").0, 1);
}

#[test]
fn convert_does_not_evaluate() {
    let convert = |notation| betamill(&["convert", "--print", notation, "-e", r"(\x. x) (\x y. x)"]).out;
    assert_eq!(["debruijn", "blc", "size"].map(convert), ["(λ. #1) (λ. λ. #2)\n", "0100100000110\n", "6\n"]);
}

#[test]
fn completions_and_the_manual_name_every_command() {
    for arguments in [&["completions", "bash"][..], &["completions", "zsh"], &["man"]] {
        let printed = betamill(arguments).out;
        assert!(
            ["eval", "trace", "equal", "timeout"].iter().all(|word| printed.contains(word)),
            "{arguments:?}"
        );
    }
}
