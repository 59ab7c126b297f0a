use super::*;
use crate::data::Answer;
use crate::limits::{Budget, Limit, Limits};
use crate::stop::Stop;
use crate::syntax::NoImports;
use crate::term::Term;
use crate::term::random::{Mix, seeded, terms};
use proptest::prelude::{prop_assert, prop_assert_eq, proptest};
use std::sync::Arc;

const WORDS: &str =
    "M, N, P : term\nx, y : name\nn, m : int\nop : operator\nℓ : address\ns, σ : list\nv : any\n\n";

fn read(text: &str) -> Result<RuleSet, SyntaxError> {
    RuleSet::read(Source::new("test.rules", format!("{WORDS}{text}")), &mut NoImports)
}

fn rules(text: &str) -> Arc<RuleSet> {
    Arc::new(read(text).unwrap_or_else(|error| panic!("{error}")))
}

fn run_within(text: &str, term: &Term, limits: &Limits) -> (Result<Answer, Stop>, u64) {
    let budget = Budget::new(limits);
    (
        Stepping::untraced(&rules(text), &term.into(), &budget).and_then(|mut run| run.run(&budget)),
        budget.steps(),
    )
}

fn run(text: &str, term: &str) -> String {
    run_within(text, &term.parse().unwrap(), &Limits::default())
        .0
        .map_or_else(|stop| stop.to_string(), |answer| answer.to_string())
}

/// The value of an expression in which `M` is the term.
fn value(expression: &str, term: &str) -> String {
    run(&format!("[it] M ⇓ {expression}"), term)
}

#[test]
fn expressions_have_the_values_of_the_manual() {
    for (expression, expected) in [
        ("1:2:[3] ++ [4]", "[1, 2, 3, 4]"),
        ("σ[2 ↦ c] where σ = [1 ↦ a, 2 ↦ b]", "[2 ↦ c, 1 ↦ a]"),
        ("(s(2), position(c, s), length(s)) where s = [a, b, c]", "(b, 3, 3)"),
        ("FV(M)", "[f, y]"),
        ("M[y/x] where M = λ_. x (_ y)", "λz. y (z y)"),
        ("(1 + 2 * 3, M + 1, 7 / -2, 1 < 2)", "(7, (λz. f (z y)) + 1, -4, True)"),
        ("n * n where n = 10000000000", "100000000000000000000"),
        ("(ℓ, ℓ', x, y) where ℓ, ℓ' fresh and x fresh and y fresh", "(ℓ₁, ℓ₂, x1, y2)"),
    ] {
        assert_eq!(value(expression, r"\z. f (z y)"), expected, "{expression}");
    }
}

#[test]
fn substitution_avoids_capture_and_stays_out_of_constructors() {
    for spelling in ["M[N/x]", "M[x := N]", "M[x ← N]", "M[x ↦ N]", "[x ↦ N]M", "[N/x] M"] {
        assert_eq!(
            run(&format!(r"[beta] (\x. M) N ==> {spelling}"), r"(\x y. x y) y"),
            "λy'. y y'",
            "{spelling}"
        );
    }
    assert_eq!(
        run("form raise M\n[r] x ⇓ (raise x) (box(x))[1/x] (raise (x box(x)))[2/x]", "a"),
        "raise a box(a) (raise (2 box(a)))"
    );
}

#[test]
fn a_failure_backtracks_into_premises_and_splits() {
    let choice = "[first] M N ⇓ P where M ⇝ P and P is n\n[left] M N ⇝ P where M ⇝ P\n[right] M N ⇝ P where N ⇝ P\n[self] M ⇝ M";
    assert_eq!(run(choice, "a (b 7) c d"), "7");
    assert_eq!(run("C ::= □ | C M | M C\n[big] C[n] → C[0] where n > 5", "f 3 (g 9) 8"), "f 3 (g 0) 0");
}

#[test]
fn a_rule_that_fails_makes_nothing_fresh() {
    assert_eq!(run("[no] M ⇓ ℓ where ℓ fresh and M is n\n[yes] M ⇓ ℓ where ℓ fresh", "a"), "ℓ₁");
}

#[test]
fn forms_win_over_the_prelude_but_not_inside_it_or_over_the_program() {
    let text = "form succ M\n[form] succ M ⇓ 1\n[other] M ⇓ 0";
    assert_eq!(["succ a", "succ a b", "succ = I; succ a"].map(|term| run(text, term)), ["1", "0", "0"]);
    assert_eq!(run("form pair M N\n[it] M ⇓ M", "cons"), "cons".parse::<Term>().unwrap().to_string());
}

#[test]
fn a_let_stays_only_if_the_rules_mention_one() {
    assert_eq!(run("[let] let x = N in M ⇓ N\n[other] M ⇓ 0", "let a = 5 in a"), "5");
    assert_eq!(run("[let] let x = N in M ⇓ N\n[other] M ⇓ 0", r"(\a. a) 5"), "0");
    assert_eq!(run("[redex] (λx. M) N ⇓ N", "let a = 5 in a"), "5");
}

/// Each of these would take minutes if a step cost as much as the state is large.
#[test]
fn stores_contexts_and_derivations_may_be_large() {
    let store = "start n = (n, [], 0)\nfinal (0, σ, m) = (length(σ), m)\n\
                 [put] (n, σ, m) → (n - 1, σ'[0 ↦ n], m + m') where n > 0 and ℓ fresh and σ' = σ[ℓ ↦ 2] and m' = σ'(ℓ)";
    assert_eq!(run(store, "20000"), "(20001, 40000)");
    let context = "E ::= □ | E n\nstart n = (n, □)\nfinal (done, □) = 1\n\
                   [in] (n, E) → (n - 1, E[□ n]) where n > 0\n[turn] (0, E) → (done, E)\n[out] (done, E[□ n]) → (done, E)";
    assert_eq!(run(context, "50000"), "1");
    assert_eq!(run("[zero] 0 ⇓ 0\n[more] n ⇓ m + 2 where n - 1 ⇓ m", "200000"), "400000");
}

#[test]
fn a_long_map_is_still_the_list_of_its_bindings() {
    let text = "fill(0, σ) = σ\nfill(n, σ) = fill(n - 1, σ[n % 40 ↦ n])\nkeys([]) = []\nkeys(σ[n ↦ _]) = n:keys(σ)\n\
                [it] n ⇓ keys(fill(n, [])) where 39 ∈ fill(n, []) and 40 ∉ fill(n, [])";
    let keys: Vec<String> = (1..=40).map(|key| (key % 40).to_string()).collect();
    assert_eq!(run(text, "100"), format!("[{}]", keys.join(", ")));
}

#[test]
fn a_big_step_is_allowed_exactly_its_rules() {
    let text = "[zero] 0 ⇓ 0\n[more] n ⇓ m where n - 1 ⇓ m";
    let within = |steps| run_within(text, &Term::integer(4), &Limits::default().max_steps(steps));
    assert_eq!(within(5), (Ok(Answer::Term(Term::integer(0))), 5));
    assert_eq!(within(4).0, Err(Limit::Steps(4).into()));
}

#[test]
fn repetition_is_proved() {
    assert!(run("[flip] n → 1 - n", "0").contains("every 2 steps"));
    assert!(matches!(
        run_within("[again] M ⇓ v where M ⇓ v", &Term::nil(), &Limits::default()).0,
        Err(Stop::Loops(_))
    ));
}

#[test]
fn a_stuck_state_names_what_failed() {
    let text = "start M = (M, [])\nfinal (n, []) = n\n[app] (M N, s) → (M, N:s)\n[beta] (λx. M, N:s) → (M[N/x], s)\n[var] (x, s) → (s(x), s)";
    let said = |term| format!("{:?}", run_within(text, &Term::clone(&term), &Limits::default()).0);
    assert!(
        said(Term::variable("a")).contains("[var] needs `s(x)`, which has no value for `x = a` and `s = []`")
    );
    assert!(said(r"\a. a".parse().unwrap()).contains("[beta] needs `N:s`, and finds `[]`"));
}

#[test]
fn the_nearest_rule_is_the_one_that_fits_most_and_not_first() {
    let text = "start M = (M, [right(1)])\nfinal (n, []) = n\n[arg] (λx. M, arg(N):s) → (N, s)\n[add] (n, right(m):s) → (n + m, s)";
    let said = run(text, r"\a. a");
    assert!(
        said.contains("[add] needs `n` (of sort int), and finds `λa. a`") && !said.contains("[arg]"),
        "{said}"
    );
}

#[test]
fn a_function_without_a_value_is_followed_to_its_cause() {
    let text = "start M = ⟦M⟧\n⟦M N⟧ = ⟦M⟧ ++ ⟦N⟧\n⟦x⟧ = [position(x, [])]\n⟦n⟧ = [n]\n[drop] _:s → s";
    assert!(run(text, "1 (2 True)").ends_with("since no equation of `⟦⟧` fits `True`"));
    assert!(run(text, "1 (2 y)").ends_with("needs `position(x, [])`, which has no value for `x = y`"));
}

#[test]
fn mistakes_have_a_place_and_a_mend() {
    for (text, said) in [
        ("[step] M → N", "`N` has no value"),
        ("[step] M → N where M →w N", "`→w` is unknown"),
        ("[step] M →N", "put a space"),
        ("M → M", "has no name"),
        ("[r] (M, N → M", "not closed"),
        ("[r] M → Clos (M, M)", "no space before"),
        ("[r] λz. M → M", "binder is not declared"),
        ("k : lsit", "did you mean `list`"),
        ("V ::= … | n\n[r] V → V", "no earlier alternatives"),
        ("E ::= □ | E E\n[r] E[n] → n", "just one place"),
        ("E ::= □ | E[f E] | f E[g □]\n[r] E[n] → n", "states"),
        ("f(M) = M\n[r] M → f(M, M)", "it takes 1"),
        ("without beta\n[r] M → M", "no rule `beta`"),
        ("M ⇓ N\n-----\nM ⇓ N", "no name"),
        ("", "no rule"),
        (&format!("[r] M → {}M{}", "(".repeat(9999), ")".repeat(9999)), "nested more than"),
    ] {
        let error = read(text).err().unwrap_or_else(|| panic!("{text} was accepted")).to_string();
        assert!(error.contains(said) && error.contains("test.rules:"), "{text}: {error}");
    }
}

#[test]
fn a_cycle_of_extends_is_named() {
    struct Other;
    impl Imports for Other {
        fn load(&mut self, _: &str, path: &str) -> Result<(String, Vec<u8>), String> {
            Ok((path.into(), if path == "b" { "extends d" } else { "extends b" }.into()))
        }
    }
    let error = RuleSet::read(Source::new("a", "extends b"), &mut Other).err().unwrap();
    assert!(error.message().ends_with("b extends d extends b"), "{error}");
}

#[test]
fn slips_get_warnings() {
    for (text, said) in [
        ("[r] (M, k) → (M, [])", "`k` is matched, but never built"),
        ("[r] Clos(M) → Clos(M, M)", "two arities"),
        ("[any] M N → M\n[beta] (λx. M) N → M", "`beta` is hidden by `any`"),
        ("[r] x y → x where x is not y", "always could"),
    ] {
        let rules = rules(text);
        assert!(
            matches!(rules.warnings(), [only] if only.message().contains(said)),
            "{text}: {:?}",
            rules.warnings()
        );
    }
    assert_eq!(rules("[same] M M → M\n[other] M N → N").warnings(), []);
}

proptest! {
    #![proptest_config(seeded(150))]

    #[test]
    fn a_term_is_loaded_shown_and_read_back_as_itself(term in terms(Mix::ENRICHED)) {
        let (rules, budget) = (rules("[r] M → M"), &Budget::new(&Limits::default()));
        let mut interpreter = Interpreter::new(&rules);
        let value = interpreter.load(&term, budget).unwrap();
        prop_assert_eq!(interpreter.heap().as_term(value, budget), Ok(Some(term)));
        let text = interpreter.whole(value, budget).unwrap().to_string();
        let written = rules.read_data(&text, 0..text.len()).unwrap_or_else(|error| panic!("{text}: {error}"));
        let read = interpreter.build(&written.left.unwrap(), Forms::AsWritten, &PartValues::default(), budget).ok().unwrap();
        prop_assert!(interpreter.heap().equal(value, read, budget).unwrap(), "{}", text);
    }

    #[test]
    fn beta_in_any_context_is_normal_order(term in terms(Mix::OPEN)) {
        let limits = Limits::default().max_steps(25).max_memory(1 << 22);
        if let Ok(expected) = crate::Engine::from(crate::strategy::Strategy::NORMAL).evaluate(&term, &limits) {
            let got = run_within("C ::= □ | C M | M C | λx. C\n[beta] C[(λx. M) N] → C[M[N/x]]", &term, &Limits::default());
            prop_assert_eq!(got, (Ok(Answer::Term(expected.result)), expected.counts.unwrap().steps));
        }
    }
}
