use super::{names, shipped, source};
use crate::limits::{Budget, Limits};
use crate::rules::{Input, RuleSet, Stepping};
use crate::syntax::{NoImports, Source, SyntaxError};

fn read(text: &str) -> Result<RuleSet, SyntaxError> {
    RuleSet::read(Source::new("test.rules", text), &mut NoImports)
}

/// The answer, and the number of steps.
fn run(text: &str, term: &str) -> (String, u64) {
    let (rules, budget) = (read(text).unwrap().into(), Budget::new(&Limits::default()));
    let input = Input::Term(term.parse().unwrap());
    let answer = Stepping::untraced(&rules, &input, &budget).and_then(|mut run| run.run(&budget));
    (answer.map_or_else(|stop| stop.to_string(), |answer| answer.to_string()), budget.steps())
}

#[test]
fn every_file_has_a_summary_and_a_claim_and_no_warning() {
    for name in names() {
        let rules = read(&source(name).unwrap()).unwrap_or_else(|error| panic!("{name}: {error}"));
        assert!(rules.items.summary.ends_with('.') && rules.items.agrees_with.is_some(), "{name}");
        assert_eq!(rules.warnings(), [], "{name}");
    }
}

#[test]
fn every_file_in_the_folders_has_its_name() {
    let folders =
        ["machines", "library"].map(|folder| format!("{}/rules/{folder}", env!("CARGO_MANIFEST_DIR")));
    for entry in folders.iter().flat_map(|folder| std::fs::read_dir(folder).unwrap()) {
        let path = entry.unwrap().path();
        assert!(source(path.file_stem().unwrap().to_str().unwrap()).is_some(), "{}", path.display());
    }
}

#[test]
fn shipped_files_do_what_they_are_for() {
    let cases = [
        ("cbv-small-step", r"(\x y. y) (I I)", "λy. y", 2),
        ("cbn-small-step", r"(\x y. y) Ω", "λy. y", 1),
        ("cbv-big-step", r"(\x. x) (\y. y)", "λy. y", 4),
        ("cbn-big-step", r"(\x y. y) Ω", "λy. y", 3),
        ("right-to-left", r"(\x. x) (\y. y) ((\x. x) (\z. z))", "λz. z", 3),
        ("parallel-innermost", "f (I a) (I b) (I (I c))", "f a b c", 2),
        ("cek-callcc", r"1 + callcc (\k. 10 + k 5)", "6", 12),
        ("cek-exceptions", r"1 + try (10 + raise 5) (\e. e * 2)", "11", 15),
        ("cek-exceptions", "1 + raise 2", "uncaught(2)", 4),
        ("cek-references", r"(\r. (\old. deref r) (assign r 2)) (ref 1)", "2", 15),
        ("zinc", r"(\x y. x - y) 5 3", "2", 11),
        ("zinc", r"(\f. f 3) ((\x y. x - y) 5)", "2", 18),
        ("zinc", r"(\x. x) (\y. y) 3", "3", 11),
        ("cam", r"(\x. x + 1) 2", "3", 12),
        ("tim", r"(\x y. x) 1 Ω", "1", 5),
        ("ski", r"(\x y. x) a b", "a", 4),
        ("cps", r"(\x. x + 1) 2", "3", 12),
    ];
    let ran = cases.map(|(name, term, ..)| (name, run(&source(name).unwrap(), term)));
    assert_eq!(ran, cases.map(|(name, _, answer, steps)| (name, (answer.to_string(), steps))));
    assert!(shipped().all(|name| cases.iter().any(|case| case.0 == name)));
}

#[test]
fn what_slides_write_is_read() {
    for (rules, answer) in [
        ("start M = M ▷ ·\n[push] M N ▷ s → M ▷ N · s", "f ▷ [a, b]"),
        ("start M = (M, ∅)\n(push) M N, s ↦ M, N :: s", "(f, [a, b])"),
        ("M ↦ M'\n---- left\nM N ↦ M' N\n\n[end] x N |-> N", "b"),
        ("[r] M N ---> M if M is not x", "f a"),
        ("[r] M ⇓ if M then M else N if N = 1", "if f a b then f a b else 1"),
        ("⊕ : operator\n[r] M ⇓ n ⊕ n where n = 3 and True⊕False = True * False", "9"),
        ("[r] M ⇓ dom(s) where s = [1 ↦ M, 2 ↦ M] and 2 ∈ dom(s) and 3 ∉ dom(s)", "[1, 2]"),
        ("[r] M ⇓ N where M ⇓head-spine N\n[h] M N ⇓head-spine N", "b"),
        ("[r] M N ⇓ fix:N:M", "fix:b:f a"),
        ("[r] M ⇓ length(M:M)\n[s] M ⇓ (M:M) ++ []\n[t] M ⇓ [0] ++ 1:2", "0:1:2"),
        (
            "F ::= □ N | M □\nE ::= □ | E N\nstart M = (M, □)\n[in] (F[M N], E) → (M N, E[F])\n[out] (x N, E[F]) → (F[x], E)",
            "(f b, □)",
        ),
    ] {
        assert_eq!(
            run(&format!("M, N : term\nx : name\nn : int\ns : list\n\n{rules}"), "f a b").0,
            answer,
            "{rules}"
        );
    }
}

#[test]
fn a_teachers_slips_are_named() {
    for (rules, said) in [
        ("[r] M N \\to M", "did you mean `→`"),
        ("[r] M N → M // left", "a comment starts with"),
        ("[r] (M | N) → M", "registers with `,`"),
        ("[r] M → f(g(M)]", "pair up"),
        ("[r] M → N when N = M", "conditions follow `where`"),
        ("[r] (λx. M) N → M[x/N]", "only a name can be replaced"),
        ("V ::= λy. M\n[r] V → V", "`y : name`"),
        ("V = λx. M\n[r] M → M", "`V ::= …`"),
        ("extend cek", "did you mean `extends`"),
        ("extends cekk", "did you mean `cek`"),
        ("y : name\nM → N\n---- r\nM M → N", "empty line before"),
        ("M → N\n---- r\nM M → N\n[s] x → x", "empty line after"),
        ("[r] (M N, env) → (M, env)", "`env` is matched, but never built"),
        ("[r] M N → M\n[s] λx. M ==> M", "`s` is never used"),
        ("final (x, _, _) = x\n[r] (M N, _, _) → (M, N)", "this state has 2 parts"),
    ] {
        let message = match read(&format!("M, N : term\nx : name\n\n{rules}")) {
            Ok(rules) => rules.warnings().iter().map(ToString::to_string).collect(),
            Err(error) => error.to_string(),
        };
        assert!(message.contains(said), "{rules}: {message}");
    }
}
