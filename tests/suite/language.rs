//! The input language, as people write and save it.

use crate::program::{Ran, betamill, betamill_fed};

fn terms(ran: &Ran) -> Vec<String> {
    assert_eq!(ran.code, 0, "{ran:?}");
    ran.rows().iter().map(|row| row["result"].as_str().unwrap().into()).collect()
}

/// Each text must give these terms, parted by `; `, and a note that says this, or no note for "".
pub fn check(command: &[&str], cases: &[(&str, &str, &str)]) {
    let mut failures = String::new();
    for (text, expected, note) in cases {
        let ran = betamill_fed(&[command, &["--format", "json", "-"]].concat(), text);
        let is_noted = if note.is_empty() { ran.err.is_empty() } else { ran.err.contains(note) };
        if ran.code != 0 || terms(&ran).join("; ") != *expected || !is_noted {
            failures += &format!("\n{text}\n{}{}", ran.out, ran.err);
        }
    }
    assert!(failures.is_empty(), "{failures}");
}

#[test]
fn the_standard_syntax_is_read() {
    check(
        &["convert"],
        &[
            (r"\x\y -> x; lambda x. k λy → y", "λx y. x; λx. k (λy. y)", ""),
            (
                "1 + 2 * 3 - 4 <= f x % -2; (1 - 2) - (3 - 4)",
                "1 + 2 * 3 - 4 <= f x % -2; 1 - 2 - (3 - 4)",
                "",
            ),
            ("f Cons(a, Cons(b, [])) (Cons (a) b)", "f [a, b] (Cons a b)", ""),
            ("f (Cons a) fix", "f ((λh t. Cons h t) a) (λf. fix f)", ""),
            ("case l of\n| Cons(h, t) -> t\n| [] -> n", "case l of Nil -> n | Cons h t -> t", ""),
            ("if a\nthen b\nelse c\nd", "if a then b else c; d", ""),
            ("if = λc then else. c then else\nif a\nb", "(λc then' else'. c then' else') a; b", ""),
            (r#""a\n" 'λ' '\''"#, "[97, 10] 955 39", ""),
            ("let a = p\n    b = q\nin b", "(λa. (λb. b) q) p", ""),
            ("let a = p\nlet b = a in b", "(λb. b) p", ""),
            ("let rec f n = f n in f", "(λf. f) (fix (λf n. f n))", ""),
            ("def k = λx y. x\nk", "λx y. x", ""),
            ("twice f x = f (f x)\ntwice", "λf x. f (f x)", ""),
            ("f\n\n  a\n\tb\nc {- x {- y -} -} /* z */ # w", "f a b; c", ""),
            ("（𝜆𝑥′. 𝑥’\u{200b} − 1）\u{a0}(ﬁx e\u{301}) — a comment", "(λx'. x' - 1) (fix é)", ""),
            ("```\n`if` `is-odd?`\n```", "`if` `is-odd?`", ""),
            ("0 := λf x. x\ng 0 1", "g (λf x. x) 1", "names"),
            ("f -1", "f - 1", "subtracts"),
        ],
    );
}

#[test]
fn a_name_means_its_nearest_definition() {
    check(
        &["convert"],
        &[
            ("b; b = a; a = p", "p", ""),
            ("a = p; b = a; a; a = q; a; b", "p; q; p", "defined again"),
            ("true = p; not", "λp. p (λt f. f) (λt f. t)", ""),
        ],
    );
    let ran =
        betamill(&["convert", "--format", "json", "-e", "a = p; b = a c", "-e", "a = q; c = r", "-e", "b a"]);
    assert_eq!(terms(&ran), ["p r q"]);
}

#[test]
fn auto_takes_another_dialect_only_with_a_note() {
    check(
        &["convert"],
        &[
            (r"\f\x f x", "λf x. f x", "ait"),
            (r"let f = \x. f x in f", "(λf. f) ((λf. (λx. x x) (λx. f (x x))) (λf x. f x))", "let rec"),
            ("let a = p in a\na", "(λa. a) p; a", ""),
            ("01 0010\n0000110\n0010", "(λx. x) (λx y. x); λx. x", "blc"),
            ("(define (k a b) a) ; first\n(k 'p q)", "(λa b. a) p q", "sexpr"),
            ("(λ (x) (let ([x 1] [y x]) (> x y)))", "λx. (λx'. (λy. y < x') x) 1", "sexpr"),
            (
                "(cond [a (+ 1 2 3)] [#t (- b)] [else '()])",
                "if a then 1 + 2 + 3 else if True then 0 - b else Nil",
                "sexpr",
            ),
            (r"$\lambda f x_1.\, f\left(f x_{1}\right)$ $\alpha'$.", "λf x1. f (f x1); α'", "latex"),
            (r"\[ \lambda fx.f(fx)\;\mathit{foo} . \]", "λf x. f (f x) foo", "latex"),
            (r"($\lambda$x. x) \overline{1}", "(λx. x) (λf x. f x)", "latex"),
            ("\\begin{align*}\nT &= \\lambda x.\n x \\\\\nT\\ a\n\\end{align*}", "(λx. x) a", "latex"),
        ],
    );
}

#[test]
fn likely_slips_get_a_note() {
    check(
        &["convert"],
        &[
            ("square = p; sqaure", "sqaure", "did you mean `square`"),
            ("TRUE", "TRUE", "did you mean `true`"),
            ("λx. х", "λx. х", "letters differ"),
            ("let f = λn. f (n - 1) in f", "(λf. f) (λn. f (n - 1))", "let rec"),
            ("bindIO getChar putChar left tree x1 x2", "bindIO getChar putChar left tree x1 x2", ""),
        ],
    );
}

#[test]
fn mistakes_have_a_place_and_a_way_forward() {
    for (text, says) in [
        (
            "a = (x\nb = λx.\nc = x)\nx. x",
            &[":1:5", "never closed", ":2:8", "body", ":3:6", ":4:2", "quotes"][..],
        ),
        ("λx y x", &[":1:7", "expected `.`"]),
        ("if a then b", &["expected `else`"]),
        ("(if a then b)", &["expected `else`"]),
        ("f 2x", &[":1:3", "neither"]),
        ("λx:Int. x", &[":1:3", "no type"]),
        ("S K K = I", &["betamill equal"]),
        ("x where x = y", &["let name"]),
        ("let 2 = λf x. f (f x) in 2", &[":1:5", "top-level"]),
        ("a > b", &["b < a"]),
        ("p /* q", &[":1:3", "never closed"]),
        (r"$\lambda x. \frob x$", &[r"\frob", "latex"]),
        ("(define (f x) x x)", &[":1:17", "sexpr"]),
        ("%PDF-1.7", &["PDF"]),
    ] {
        let ran = betamill_fed(&["convert", "-"], text);
        assert!(ran.code == 2 && says.iter().all(|part| ran.err.contains(part)), "{text}\n{}", ran.err);
    }
}

#[test]
fn a_long_line_is_clipped_and_cannot_steer_the_terminal() {
    let half = "é ".repeat(500_000);
    let ran = betamill_fed(&["convert", "-"], format!("{half}\u{1b}[2J{half}"));
    assert!(
        ran.err.contains(":1:1000001") && ran.err.len() < 1000 && !ran.err.contains('\u{1b}'),
        "{}",
        ran.err
    );
}

#[test]
fn files_are_read_however_they_were_saved() {
    let text = "a = λx. x\r\na y\r\n";
    let utf_16 =
        |text: &str, bytes: fn(u16) -> [u8; 2]| text.encode_utf16().flat_map(bytes).collect::<Vec<_>>();
    let marked = format!("\u{feff}{text}");
    for (bytes, note) in [
        (marked.clone().into_bytes(), ""),
        (text.replace('\n', "").into_bytes(), ""),
        (format!("{text}\u{1a}").into_bytes(), ""),
        (utf_16(&marked, u16::to_be_bytes), ""),
        (utf_16(text, u16::to_le_bytes), ""),
        (marked.chars().flat_map(|c| u32::from(c).to_le_bytes()).collect(), ""),
        (b"-- d\xe9j\xe0\n(\\x. x) y".into(), ""),
        (b"(\xebx. x) y".into(), "windows-1253"),
        (b"(\x83\xc9x. x) y".into(), "Shift_JIS"),
        (b"(\xa6\xcbx. x) y".into(), "GBK"),
        (b"(\xa5\xebx. x) y".into(), "EUC-KR"),
    ] {
        let ran = betamill_fed(&["convert", "--format", "json", "-"], &bytes);
        assert_eq!(terms(&ran), ["(λx. x) y"]);
        assert!(ran.err.contains(note) && ran.err.is_empty() == note.is_empty(), "{ran:?}");
    }
}

#[test]
fn imports_are_relative_and_may_not_cycle() {
    let folder = tempfile::tempdir().unwrap();
    std::fs::create_dir(folder.path().join("lib")).unwrap();
    for (name, text) in [
        ("main.lam", "import \"lib/a.lam\"\nimport \"lib/../lib/b.lam\"\nb = r\na b"),
        ("lib/a.lam", "import \"b.lam\"\na = p b\nunevaluated"),
        ("lib/b.lam", "b = q"),
        ("ping.lam", "import \"pong.lam\""),
        ("pong.lam", "import \"ping.lam\""),
        ("lost.lam", "\nimport \"nowhere.lam\""),
    ] {
        std::fs::write(folder.path().join(name), text).unwrap();
    }
    let convert =
        |name| betamill(&["convert", "--format", "json", folder.path().join(name).to_str().unwrap()]);
    assert_eq!(terms(&convert("main.lam")), ["p q r"]);
    for (name, says) in [("ping.lam", "import each other"), ("lost.lam", "lost.lam:2:8")] {
        let ran = convert(name);
        assert!(ran.code == 2 && ran.err.contains(says), "{ran:?}");
    }
}

#[test]
fn the_prelude_computes_what_its_names_say() {
    let integers = |terms: &str| format!("toList (map toInt (fromList [{terms}]))");
    let list = "l = fromList [1, 2, 3]; ";
    check(
        &["eval", "--with", "normal"],
        &[
            (
                "S K K a; B f g a; C f a b; W f a; Y (K a); Z (K a); Θ (K a)",
                "a; f (g a); f b a; f a a; a; a; a",
                "",
            ),
            (&integers("succ c2, pred c2, pred c0, plus c2 c3, minus c5 c2"), "[3, 1, 0, 5, 3]", ""),
            (
                &integers("mult c2 c3, pow c2 c3, pow c2 c0, factorial c0, factorial c4, fromInt 7"),
                "[6, 8, 1, 1, 24, 7]",
                "",
            ),
            (
                "toBool (and (leq c2 c2) (not (lt c2 c2))); toBool (or (eq c1 c2) (xor true (iszero c0)))",
                "True; False",
                "",
            ),
            (
                "fst (swap (pair a b)); curry snd a b; uncurry f (pair a b); ite (fromBool False) a b",
                "b; b; f a b; b",
                "",
            ),
            (
                &format!("{list}head l; toList (tail l); toList (append (reverse l) l)"),
                "1; [2, 3]; [3, 2, 1, 1, 2, 3]",
                "",
            ),
            (
                &format!("{list}toInt (length (filter (λn. fromBool (1 < n)) l)); toBool (isnil l)"),
                "2; False",
                "",
            ),
            (&format!("{list}foldr (λa b. a - b) 0 l"), "2", ""),
            (
                "scottToInt (scottMult (scottFromInt 3) (scottPred (scottFromInt 5))); scottIsZero scottZero a b",
                "12; a",
                "",
            ),
            (
                "l = scottFromList [1, 2]; scottHead l; scottToList (scottTail l); scottIsNil l a b",
                "1; [2]; b",
                "",
            ),
        ],
    );
}

#[test]
fn numerals_may_be_of_any_size() {
    let ran = betamill(&["eval", "--with", "normal", "--print", "size", "-e", "c1000012"]);
    assert_eq!(ran.out, "2000027\n");
    check(&["convert", "--numerals", "scott"], &[("1", "λz s. s (λz s. z)", "")]);
}

#[test]
fn results_are_recognised() {
    for (text, comment) in [
        ("c0", "Church 0, false, nil"),
        ("K", "true, Scott 0, K, scottNil"),
        ("two = λs z. s (s z); succ c1", "Church 2, two"),
        ("pair c1 a", "pair (Church 1, a)"),
        ("cons c2 (cons 7 nil)", "Church list [Church 2, 7]"),
        ("scottCons I scottNil", "Scott list [λx. x]"),
        ("scottFromInt 2", "Scott 2"),
        ("c30000", "Church 30000"),
        ("\"hi\"", "\"hi\""),
    ] {
        let ran = betamill(&["eval", "--with", "normal", "-e", text]);
        assert_eq!(ran.out.trim_end().split_once("  -- ").map(|parts| parts.1), Some(comment));
    }
}

#[test]
fn habits_from_elsewhere_get_a_note_and_plain_uses_none() {
    check(
        &["convert"],
        &[
            ("m [n/x]", "m [n / x]", "to substitute"),
            ("λx.[x x]", "λx. [x x]", "use round ones"),
            ("[f x]; [1]; [6 / 2]", "[f x]; [1]; [6 / 2]", ""),
            ("Kxy = x; a", "a", "`K x y`"),
            ("Id = λd. d; Kxy = z; a", "a", ""),
            ("val x = a; x", "a", "ML"),
            ("rec twice f = f; x", "x", "this defines `rec`"),
            ("const x y = x; var x = λv. v x; const", "λx y. x", ""),
            ("a `div` b", "a div b", "infix"),
            ("is-zero a", "is - zero a", "hyphen"),
            ("λleft right. left-right x-y", "λleft right. left - right x - y", ""),
            ("a – remark", "a - remark", "a comment starts"),
            ("5--3", "5", "negative number"),
            ("10 // 2", "10", "divides"),
            ("10 // 2 apples\n3 -- 4", "10; 3", ""),
            ("(a) λx. x", "a (λx. x)", "labels an exercise"),
            ("λx₁. x1", "λx₁. x1", "did you mean `x₁`"),
            ("let x = a in x end", "(λx. x end) a", "needs no `end`"),
            ("let end = a in f end", "(λend. f end) a", ""),
            ("f _ _ = a; f", "λ_ _. a", ""),
        ],
    );
    for text in ["007", "0011", "f 007", "> (define x 1)", r"λ x . x {\displaystyle \lambda x.x}"] {
        assert_eq!(betamill(&["convert", "-e", text]).code, 2, "{text}");
    }
    assert_eq!(betamill(&["eval", "-e", "(define (my-id x) x)", "-e", "(my-id a)"]).out, "a\n");
}

#[test]
fn a_semicolon_before_in_is_tolerated_where_it_misreads_no_ait_program() {
    let recursive = "λf. (λa. (λa. a) ((λf. (λx. x x) (λx. f (x x))) (λa. f a))) f";
    check(
        &["convert"],
        &[
            (r"\f. let a = f; a = f a; in a", recursive, "--syntax ait"),
            (r"\f. let a = f; a = f a in a", "λf. (λa. (λa. a) (f a)) f", ""),
            (r"\f. let a = f; b = f a; in b", "λf. (λa. (λb. b) (f a)) f", ""),
            ("let a = 1; a = a + 1; in a", "(λa. (λa. a) (a + 1)) 1", ""),
        ],
    );
}

#[test]
fn an_input_that_would_fill_the_memory_is_refused() {
    for text in [format!("\"{}\"", "a".repeat(20_000_000)), "7".repeat(4_000_000)] {
        let ran = betamill_fed(&["convert", "--print", "size", "--numerals", "church"], text);
        assert!(ran.code == 2 && ran.err.contains("limit of 3 GiB"), "{}", ran.err);
    }
}

#[cfg(target_os = "linux")]
#[test]
fn a_tight_ulimit_gives_a_message() {
    let folder = tempfile::tempdir().unwrap();
    let cases = [
        ("x ".repeat(4_000_000), 2, "too large for the memory"),
        ("grow n = if n < 0 then 0 else 1 + grow (n + 1); grow 0".into(), 3, "the memory limit"),
    ];
    for ((text, code, message), limit) in cases.iter().flat_map(|case| [(case, "-v"), (case, "-d")]) {
        let file = folder.path().join("input.lam");
        std::fs::write(&file, text).unwrap();
        let script = r#"ulimit "$1" 300000; exec "$0" eval --with cek "$2""#;
        let mut shell = std::process::Command::new("sh");
        let ran =
            shell.args(["-c", script, env!("CARGO_BIN_EXE_betamill"), limit]).arg(file).output().unwrap();
        let said = String::from_utf8_lossy(&ran.stderr);
        assert!(ran.status.code() == Some(*code) && said.contains(message), "{limit}: {said}");
    }
}

#[test]
fn the_benchmarks_read_without_a_doubt() {
    for entry in std::fs::read_dir(concat!(env!("CARGO_MANIFEST_DIR"), "/benches/pure")).unwrap() {
        let path = entry.unwrap().path().display().to_string();
        if path.ends_with(".lam") {
            let ran = betamill(&["convert", "--print", "size", &path]);
            assert_eq!((ran.code, &*ran.err), (0, ""), "{path}");
        }
    }
}
