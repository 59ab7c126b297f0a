//! What Windows and its shells need: `--ascii`, `--output`, garbled files, quotes and patterns.

use crate::program::{Ran, betamill, betamill_fed, command};
use proptest::prelude::{Strategy, prop_oneof};
use proptest::strategy::ValueTree;
use proptest::test_runner::TestRunner;
use std::fs;
use std::path::Path;

fn in_folder(folder: &Path, arguments: &[&str]) -> Ran {
    command(arguments).current_dir(folder).stdin(std::process::Stdio::null()).output().unwrap().into()
}

fn ascii(arguments: &[&str]) -> Ran {
    let ran = betamill(&[arguments, &["--ascii"]].concat());
    assert!(ran.out.is_ascii() && ran.err.is_ascii(), "{arguments:?}\n{}{}", ran.out, ran.err);
    ran
}

fn engines() -> Vec<String> {
    let rows = betamill(&["engines", "--format", "json"]).rows();
    rows.iter().map(|row| row["name"].as_str().unwrap().into()).filter(|name| name != "fast").collect()
}

#[test]
fn terms_in_ascii_read_back() {
    let terms = ["λα alpha. α alpha β", "λx₁ x1. x₁ (λ变. 变 x1 é)", "λα. alpha α", r#"λs. s "λ→" 'Ω'"#];
    for (term, notation) in
        terms.iter().flat_map(|term| ["named", "shared", "bracketed"].map(|one| (term, one)))
    {
        let printed = ascii(&["convert", "--syntax", "standard", "--print", notation, "-e", term]).out;
        let same = betamill(&["equal", "--syntax", "standard", "--by", "alpha", "-e", term, "-e", &printed]);
        assert_eq!(same.code, 0, "{term} became {printed}");
    }
    assert_eq!(ascii(&["eval", "λα. S K K α β"]).out, "\\alpha. alpha `\\u{3b2}`\n");
    assert_eq!(ascii(&["eval", r"(\x |-> x) y"]).out, "y\n");
    assert_eq!(ascii(&["eval", "--print", "sexpr", "-e", "K"]).out, "(lambda (x y) x)\n");
}

#[test]
fn every_command_can_write_ascii() {
    let formats = ["text", "json", "markdown", "html", "svg", "dot", "typst", "latex"];
    for view in ["eval", "trace", "derive", "compile", "compare", "graph", "draw", "inspect", "convert"] {
        formats.iter().for_each(|format| drop(ascii(&[view, "ω (λρ. I ρ)", "--format", format])));
    }
    let (solution, attempt) = ("examples/checking/solution.lc", "examples/checking/attempt.lc");
    let others: [&[&str]; 16] = [
        &["eval", "--with", "normal", "--stats", "Ω"],
        &["eval", r"\x y"],
        &["eval", "λx. (x"],
        &["equal", "λx. x x", "λx. x I"],
        &["trace", "--context", "ω I"],
        &["verify", "cbv", "--against", "cbn"],
        &["engines"],
        &["check", attempt],
        &["check", "-e", "eval a : (λx. x) (λy. y) =b> λx y. x"],
        &["grade", solution, "examples/checking/submissions"],
        &["handout", solution],
        &["invent"],
        &["census", "8"],
        &["man"],
        &["completions", "powershell"],
        &["graph", "--help"],
    ];
    for line in others {
        let ran = ascii(line);
        assert!(!ran.out.is_empty() || !ran.err.is_empty(), "{line:?}");
    }
    let script = betamill_fed(&["--ascii"], "K\nλx.\n\n:help\n:step --with cek ω I\n:step\n:defs K\n");
    assert!(script.out.starts_with(r"\x y. x") && (script.out + &script.err).is_ascii());
}

#[test]
fn ascii_keeps_columns_and_marks_in_line() {
    let table = ascii(&["trace", "--with", "cesk", "(λx. x) (λy. y)"]).out;
    let bars = |line: &str| line.match_indices(" | ").map(|(at, _)| at).take(4).collect::<Vec<_>>();
    let rows: Vec<_> = table.lines().filter(|line| line.contains(" | ")).map(bars).collect();
    assert!(rows.len() > 3 && rows.iter().all(|row| *row == rows[0]) && table.contains("|->"), "{table}");
    let trace = ascii(&["trace", "λα. α ((λβ. β) α)"]).out;
    assert!(
        trace.starts_with(
            "  0  \\alpha. alpha ((\\beta. beta) alpha)\n                    ^^^^^^^^^^^^^^^^^^^ "
        )
    );
}

#[test]
fn rules_and_tables_in_ascii_read_back() {
    let folder = tempfile::tempdir().unwrap();
    let (file, term) = (folder.path().join("copy.rules"), "(λx y. x) (λz. z) (λw. w w)");
    for engine in engines() {
        ascii(&["engines", &engine]);
        let rules = betamill(&["engines", &engine, "--format", "rules", "--ascii"]).out;
        assert!(rules.is_ascii() || rules.contains("\nextends "), "{rules}");
        fs::write(&file, rules).unwrap();
        let spelled = betamill(&["eval", "--with", file.to_str().unwrap(), term, "--ascii"]);
        fs::write(&file, betamill(&["engines", &engine, "--format", "rules"]).out).unwrap();
        let original = betamill(&["eval", "--with", file.to_str().unwrap(), term, "--ascii"]);
        assert_eq!((spelled.code, spelled.out), (0, original.out), "{engine}: {}", spelled.err);
        for view in ["trace", "derive"] {
            let proof = ascii(&[view, "--with", &engine, "--format", "proof", term]);
            assert!(proof.code != 0 || betamill_fed(&["check"], &proof.out).code == 0, "{}", proof.out);
        }
    }
}

/// Terms whose binders and free variables have names that ASCII could confuse with each other or with a machine's.
fn confusable_terms() -> impl Strategy<Value = String> {
    const NAMES: [&str; 12] = ["α", "alpha", "alpha_", "α'", "x₁", "x1", "x_1", "ℓ", "l", "l1", "l_1", "ω"];
    let name = || proptest::sample::select(&NAMES[..]);
    let term = name().prop_map(String::from).prop_recursive(4, 12, 2, move |part| {
        prop_oneof![
            (name(), part.clone()).prop_map(|(name, body)| format!("(λ{name}. {body})")),
            (name(), part.clone(), part.clone())
                .prop_map(|(name, body, value)| format!("((λ{name}. {body}) {value})")),
            (part.clone(), part).prop_map(|(operator, argument)| format!("({operator} {argument})")),
        ]
    });
    (name(), name(), term)
        .prop_map(|(one, other, body)| format!("(λ{one} {other}. {one} {body}) K (λy. y omega)"))
}

#[test]
fn a_proof_in_ascii_is_judged_as_the_original_is() {
    let (mut runner, mut accepted) = (TestRunner::deterministic(), 0);
    for engine in ["normal", "cbv", "cek", "cesk", "need", "kn", "secd"].into_iter().cycle().take(70) {
        let term = confusable_terms().new_tree(&mut runner).unwrap().current();
        let line = [
            "trace",
            "--with",
            engine,
            "--format",
            "proof",
            "--syntax",
            "standard",
            "--max-steps",
            "100",
            &term,
        ];
        if betamill_fed(&["check"], betamill(&line).out).code == 0 {
            let proof = ascii(&line).out;
            let checked = betamill_fed(&["check"], &proof);
            assert_eq!(checked.code, 0, "{term}\n{proof}\n{checked:?}");
            accepted += 1;
        }
    }
    assert!(accepted > 50, "only {accepted} terms had a proof");
}

#[test]
fn ascii_keeps_different_names_apart() {
    let cases: [(&[&str], &str); 5] = [
        (&["trace", "--with", "cek", "(λα alpha. α) I"], r"(\alpha_ alpha. alpha_)"),
        (&["trace", "--with", "cesk", "(λl1. l1) I"], "l1 |-> l_1"),
        (&["trace", "-e", "α = K; alpha = I; α alpha"], "alpha_ alpha"),
        (
            &["trace", "--with", "cek", "--state", "⟨α, [α ↦ (1, []), alpha ↦ (2, [])], []⟩"],
            "[alpha_ |-> 1, alpha |->",
        ),
        (&["trace", "-e", "omega I"], "omega I"),
    ];
    for (line, expected) in cases {
        let shown = ascii(line).out;
        assert!(shown.contains(expected), "{line:?}\n{shown}");
    }
    let session = betamill_fed(&["--ascii"], "α = K; alpha = I\n:defs\n:step α alpha\n").out;
    assert!(session.contains("alpha_ = K") && session.contains("alpha_ alpha"), "{session}");

    let folder = tempfile::tempdir().unwrap();
    fs::write(folder.path().join("own.rules"), "M : term\n[δ] M 0 → σ(M)\n").unwrap();
    in_folder(
        folder.path(),
        &["trace", "a 0", "--with", "own.rules", "--format", "proof", "--ascii", "-o", "p.lc"],
    );
    assert_eq!(in_folder(folder.path(), &["check", "p.lc"]).code, 0);
}

#[test]
fn ascii_leaves_the_users_text_alone() {
    let folder = tempfile::tempdir().unwrap();
    fs::write(folder.path().join("β.lc"), "eval Übung : (λx. x) a =b> b").unwrap();
    let ran = in_folder(folder.path(), &["check", "β.lc", "--ascii"]);
    assert!(
        ran.out.contains("Übung") && ran.out.contains("β.lc: 0 of 1") && !ran.out.contains('λ'),
        "{}",
        ran.out
    );
    assert_eq!(betamill(&["run", "--ascii", "-e", "putChar 955"]).out, "λ");
    assert!(betamill(&["eval", "--ascii", "-e", "⟨a⟩"]).err.contains("⟨a⟩"));
    let json = |flags: &[&str]| betamill(&[&["eval", "--format", "json", "λα. 𐐀"], flags].concat()).rows();
    assert_eq!(json(&["--ascii"]), json(&[]));
}

#[test]
fn every_command_writes_to_a_file_what_it_would_print() {
    let folder = tempfile::tempdir().unwrap();
    let file = folder.path().join("out");
    let lines: [&[&str]; 11] = [
        &["trace", "S K K"],
        &["equal", "-e", "K", "-e", "I"],
        &["convert", "--print", "blc8", "-e", "I"],
        &["check", "examples/checking/attempt.lc"],
        &["handout", "examples/checking/solution.lc"],
        &["invent"],
        &["census", "8"],
        &["run", "-e", "putChar 955"],
        &["completions", "bash"],
        &["man"],
        &["-e", "K"],
    ];
    for line in lines {
        let (printed, saved) =
            (betamill(line), betamill(&[line, &["--output", file.to_str().unwrap()]].concat()));
        assert_eq!((saved.code, &*saved.out), (printed.code, ""), "{line:?}: {}", saved.err);
        assert_eq!(fs::read_to_string(&file).unwrap(), printed.out, "{line:?}");
    }
}

#[test]
fn a_run_without_output_costs_no_file() {
    let folder = tempfile::tempdir().unwrap();
    fs::write(folder.path().join("kept.lam"), "K a").unwrap();
    let cases: [(&[&str], i32, &str); 8] = [
        (&["eval", "-e", "(", "-o", "kept.lam"], 2, "kept.lam is left as it was"),
        (&["eval", "Ω", "-o", "kept.lam"], 3, "kept.lam is left as it was"),
        (&["eval", "-e", "K", "--format", "dot", "-o", "new"], 2, "new was not written"),
        (&["eval", "kept.lam", "-o", "./kept.lam"], 2, "it is an input"),
        (&["engines", "kept.lam", "-o", "kept.lam"], 2, "it is an input"),
        (&["grade", "-e", "eval e : x", ".", "-o", "kept.lam"], 2, "it is an input"),
        (&["eval", "-e", "K", "-o", "no/such"], 2, "its folder does not exist"),
        (&["eval", "-e", "K", "-o", ".."], 2, "it is a folder"),
    ];
    for (line, code, message) in cases {
        let ran = in_folder(folder.path(), line);
        assert!(ran.code == code && ran.err.contains(message), "{line:?}: {ran:?}");
        assert_eq!(fs::read_to_string(folder.path().join("kept.lam")).unwrap(), "K a");
        assert_eq!(folder.path().read_dir().unwrap().count(), 1);
    }
}

#[test]
fn no_file_that_was_read_is_overwritten() {
    let folder = tempfile::tempdir().unwrap();
    let at = |name: &str| folder.path().join(name);
    let files = [
        ("deep.lam", "k = λx. x\n"),
        ("lib.lam", "import \"deep.lam\"\n"),
        ("base.rules", "extends cek\n"),
        ("own.rules", "extends base.rules\n"),
        ("table.lc", "run r with own.rules : λx. x\n  (λx. x, [], [])\n"),
        ("cat.blc", "0010"),
    ];
    files.iter().for_each(|(name, text)| fs::write(at(name), text).unwrap());
    fs::hard_link(at("deep.lam"), at("hard.lam")).unwrap();
    let import = "import \"lib.lam\"\nk a";
    let mut cases: Vec<(&[&str], &str)> = vec![
        (&["eval", "--with", "own.rules", "-e", "I"], "base.rules"),
        (&["invent", "--differs-from", "own.rules"], "own.rules"),
        (&["check", "table.lc"], "base.rules"),
        (&["run", "cat.blc"], "cat.blc"),
    ];
    let importing = ["eval", "-e", import];
    cases.extend(["lib.lam", "deep.lam", "hard.lam"].map(|output| (&importing[..], output)));
    #[cfg(unix)]
    {
        std::os::unix::fs::symlink("deep.lam", at("soft.lam")).unwrap();
        cases.push((&importing, "soft.lam"));
    }
    for (line, output) in cases {
        let ran = in_folder(folder.path(), &[line, &["-o", output]].concat());
        assert!(ran.code == 2 && ran.err.contains("it is an input"), "{line:?} {output}: {ran:?}");
    }
    let fed = |line: &[&str], input: &str| -> Ran {
        let stdin = fs::File::open(at(input)).unwrap();
        command(line).current_dir(folder.path()).stdin(stdin).output().unwrap().into()
    };
    assert!(fed(&["eval", "-o", "deep.lam"], "deep.lam").err.contains("it is an input"));
    let write = ":trace --format proof --output p.lc k a\n:check p.lc\n";
    fs::write(at("script"), format!(":load lib.lam\n{write}{write}:trace --output deep.lam k a\n")).unwrap();
    let session = fed(&[], "script");
    assert_eq!(session.err.trim_end(), "error: cannot write deep.lam: it is an input; name another file");
    files.iter().for_each(|(name, text)| assert_eq!(fs::read_to_string(at(name)).unwrap(), *text));
}

#[test]
fn what_powershell_saved_is_read_as_it_was_printed() {
    let saved =
        |text: &str| Vec::from_iter(format!("\u{feff}{text}\r\n").encode_utf16().flat_map(u16::to_le_bytes));
    for (bytes, page) in [(saved("(╬╗x. x) ╧ë"), "437"), ("(Î»x. x) Ï‰".into(), "1252")] {
        let ran = betamill_fed(&["eval"], bytes);
        assert!(ran.out == "λx. x x  -- ω\n" && ran.err.contains(page), "{ran:?}");
    }
    let table = "derivation d with closure : 1\r\n  [] Γèó 1 Γçô 1";
    assert_eq!(betamill_fed(&["check"], saved(table)).code, 0);
    let mixed = betamill_fed(&["eval"], "λx. ╬╗y. x");
    assert!(mixed.code == 2 && mixed.err.contains("`╬╗` is `λ`"), "{mixed:?}");
}

#[test]
fn single_quotes_that_cmd_kept_are_named() {
    let cut = betamill(&["eval", r"'(\x.", "x)", "y'", "--stats"]);
    assert!(cut.code == 2 && cut.err.ends_with("double quotes: \"(\\x. x) y\"\n"), "{cut:?}");
    let redirected = betamill(&["eval", r"'\x", "-"]);
    assert!(redirected.code == 2 && redirected.err.contains("`>`"), "{redirected:?}");
    assert_eq!(betamill(&["eval", "-e", "'a'", "-e", "'a' + 1", "-e", "x'"]).out, "97\n98\nx'\n");
}

#[test]
fn a_program_gets_and_gives_every_byte() {
    let bytes = "a\r\n\u{1a}\0b\n";
    assert_eq!(betamill_fed(&["run", r"\input. input"], bytes).out, bytes);
}

#[cfg(windows)]
#[test]
fn patterns_and_backslashes_name_files() {
    let folder = tempfile::tempdir().unwrap();
    fs::create_dir(folder.path().join("week 1")).unwrap();
    for name in ["a.lc", "B.LC", r"week 1\c.lc"] {
        fs::write(folder.path().join(name), "eval one :\r\n  (\\x -> x) a\r\n  =b> a\r\n").unwrap();
    }
    let ran = in_folder(folder.path(), &["check", "*.lc", r"w*\*.lc"]);
    assert_eq!((ran.code, ran.out.matches("1 of 1").count()), (0, 3), "{ran:?}");
    assert!(in_folder(folder.path(), &["check", "*.lam"]).err.contains("no file matches"));
    assert!(in_folder(folder.path(), &["eval", r"notes\a.md"]).err.contains("cannot read"));
}
