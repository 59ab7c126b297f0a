//! Soundness: whatever these methods say, plain evaluation says too, wherever it finishes.

use super::beside::shared_difference;
use super::compress::{compressed_difference, compressed_normal_form};
use super::endless::prove;
use super::join::have_common_reduct;
use crate::certificate::Lacks;
use crate::fast;
use crate::limits::{Budget, Limits};
use crate::strategy::{Stepper, Strategy};
use crate::syntax::{self, Notation};
use crate::term::random::{Mix, from_choices, seeded, terms};
use crate::term::{Built, Term, Unit};
use dashu_int::UBig;
use proptest::prelude::{Strategy as _, any, prop, prop_assert, prop_assert_eq, prop_oneof, proptest};

const FUEL: u64 = 20_000;

fn parse(text: &str) -> Term {
    text.parse().unwrap()
}

fn small_budget() -> Budget {
    Budget::new(&Limits::none().max_steps(3000).max_memory(1 << 20))
}

fn plain_normal_form(term: &Term) -> Option<Term> {
    let budget = small_budget();
    let normal = Stepper::new(Strategy::NORMAL, term).run(&budget).ok()?.unfold_definitions(&budget).ok();
    normal.filter(|normal| normal.size() < 20_000)
}

fn joins(left: &Term, right: &Term, eta: bool) -> bool {
    have_common_reduct([left, right], eta, &Budget::new(&Limits::none().max_memory(1 << 18)))
}

fn numeral(text: &str) -> UBig {
    let Some(Built::Compressed(normal)) = compressed_normal_form(&parse(text), false, 10 * FUEL) else {
        panic!("{text}")
    };
    normal.church_numeral().expect(text).clone()
}

fn agrees_with_normal_order(term: &Term) {
    let (Some(expected), budget) = (plain_normal_form(term), Budget::new(&Limits::default())) else { return };
    assert!(prove(term, Lacks::Normal, FUEL).is_none(), "{term}");
    for (eta, expected) in [(true, expected.eta_normal_form(&budget).unwrap()), (false, expected)] {
        let found = compressed_normal_form(term, eta, 50 * FUEL).unwrap();
        // As text, so that the binders' names are compared too.
        assert_eq!(syntax::print(&found, Notation::Named, &budget).unwrap(), expected.to_string(), "{term}");
        assert_eq!(found.to_term(&budget).unwrap(), expected);
        assert_eq!(found.size(), expected.size());
        assert_eq!(found.length(Unit::Bits, &budget), Built::Tree(expected).length(Unit::Bits, &budget));
    }
}

fn tiny_terms() -> impl proptest::strategy::Strategy<Value = Term> {
    (1..7usize, prop::collection::vec(any::<u8>(), 32))
        .prop_map(|(size, choices)| from_choices(Mix::OPEN, size, choices))
}

/// Functions that fit a law of iteration, or just miss one.
fn iterated_functions() -> impl proptest::strategy::Strategy<Value = Term> {
    let around = [
        "#",
        "a #",
        "g #",
        "g (g #)",
        "g # #",
        "# a",
        "# (# g)",
        r"\y. # (# y)",
        r"\y. a (# y)",
        r"g # a",
        "z #",
    ];
    let passed = ["a", "g", "(g a)", "(a g)", "(a a)", r"(\y. a (a y))", "z", "(z a)", r"(\y. y)"];
    let passing = (prop::sample::select(around.to_vec()), prop::sample::select(passed.to_vec())).prop_map(
        |(around, passed)| parse(&format!(r"\z a. {}", around.replace('#', &format!("(z {passed})")))),
    );
    let named = [
        "c0",
        "c1",
        "c2",
        "succ",
        "pred",
        "not",
        "swap",
        "plus c2",
        "mult c2",
        "c2 g",
        r"\y. y y",
        r"\y. y (y y)",
    ];
    prop_oneof![3 => passing, 1 => prop::sample::select(named.to_vec()).prop_map(parse), 1 => tiny_terms()]
}

/// The term with one η-expansion, of the part that `way` leads to.
fn expanded(term: &Term, way: &[usize]) -> Term {
    let parts = term.node().children().count();
    let Some((turn, way)) = way.split_first().filter(|_| parts > 0) else {
        return Term::lam("e", Term::app(term.shift(1, &small_budget()).unwrap(), Term::var(1)));
    };
    let at = (turn % parts) as u8;
    term.clone().with_part(at, expanded(term.part(at), way))
}

/// The verdicts of all the methods that decide βη-equality, as far as they have any.
fn verdicts_by_eta(terms: [&Term; 2]) -> Vec<bool> {
    let budget = || Budget::new(&Limits::none().max_work(1 << 17).max_memory(1 << 20));
    let is_equal = [
        fast::difference(terms, true, fast::Options::default(), &budget()).ok().map(|found| found.is_none()),
        fast::shallow_difference(terms, true, 2, &budget()).map(|_| false),
        compressed_difference(terms, true, FUEL).map(|found| found.is_none()),
        shared_difference(terms, true, FUEL, &budget()).map(|found| found.is_none()),
        joins(terms[0], terms[1], true).then_some(true),
    ];
    is_equal.into_iter().flatten().collect()
}

proptest! {
    #![proptest_config(seeded(300))]

    #[test]
    fn no_method_tells_a_term_from_its_eta_expansion(
        term in terms(Mix::ENRICHED),
        way in prop::collection::vec(0..6usize, 0..6),
    ) {
        let expanded = expanded(&term, &way);
        for terms in [[&term, &expanded], [&expanded, &term]] {
            prop_assert!(!verdicts_by_eta(terms).contains(&false), "{term} and {expanded}");
        }
    }

    #[test]
    fn verdicts_by_eta_are_those_of_the_eta_normal_forms(
        left in terms(Mix::ENRICHED),
        other in prop::option::of(terms(Mix::ENRICHED)),
        way in prop::collection::vec(0..6usize, 0..6),
    ) {
        let right = expanded(other.as_ref().unwrap_or(&left), &way);
        let normal_form = |term| plain_normal_form(term)?.eta_normal_form(&small_budget()).ok();
        let (Some(first), Some(second)) = (normal_form(&left), normal_form(&right)) else { return Ok(()) };
        let verdicts = verdicts_by_eta([&left, &right]);
        prop_assert!(!verdicts.is_empty() && !verdicts.contains(&(first != second)), "{left} and {right}");
    }

    #[test]
    fn random_terms_have_the_normal_forms_of_normal_order(term in terms(Mix::OPEN)) {
        agrees_with_normal_order(&term);
    }

    #[test]
    fn terms_with_built_ins_have_the_normal_forms_of_normal_order(term in terms(Mix::ENRICHED)) {
        let Some(found) = compressed_normal_form(&term, false, FUEL) else { return Ok(()) };
        let (found, budget) = (found.to_term(&small_budget()), Budget::new(&Limits::none().max_work(1 << 20)));
        match (found, Stepper::new(Strategy::NORMAL, &term).run(&budget)) {
            (Err(_), _) | (_, Err(crate::stop::Stop::Limit(crate::limits::Limit::Work))) => {}
            (Ok(found), expected) => prop_assert_eq!(Ok(found.to_string()), expected.map(|normal| normal.to_string())),
        }
    }

    #[test]
    fn an_induction_gives_what_the_steps_give(
        times in 64..130u32,
        start in 0..200u32,
        run in prop::sample::select(vec![
            "# pred c@",
            "# (B pred pred) c@",
            r"# (\p. pair (pred (fst p)) (succ (snd p))) (pair c@ c3)",
            r"# (\n. iszero n c70 (pred n)) c@",
            r"# (\i. 2 * (i - 3) - i) @",
            r"# (\i. if i <= 40 then i else i - 1) @",
            r"# (\i. if i == 100 then 0 else i + 2) @",
            r"# (\i. (i + 1) % 50) @",
            r"# (\l. case l of Nil -> Nil | Cons h t -> t) (c@ (Cons a) Nil)",
            r"# (\i. 1 + i) (x + @)",
        ]),
    ) {
        let term = parse(&run.replace('#', &format!("c{times}")).replace('@', &start.to_string()));
        let budget = Budget::new(&Limits::default());
        let found = compressed_normal_form(&term, false, 50 * FUEL).expect(run).to_term(&budget).unwrap();
        let expected = fast::normalize(&term, fast::Options::default(), &budget).unwrap().to_term(&budget).unwrap();
        prop_assert_eq!(found.to_string(), expected.to_string());
    }

    #[test]
    fn every_shortcut_gives_what_the_steps_give(
        times in prop_oneof![4 => 2..6u32, 1 => 64..67u32],
        function in iterated_functions(),
        start in prop_oneof![tiny_terms(), prop::sample::select(vec!["c2", "true", "K x", "x"]).prop_map(parse)],
    ) {
        // Binding `g` makes the function an open term.
        agrees_with_normal_order(&parse(&format!(r"\g. c{times} ({function}) ({start})")));
    }

    #[test]
    fn verdicts_on_pairs_are_those_of_the_normal_forms(left in tiny_terms(), right in tiny_terms(), times in 0..4u32) {
        let [left, right] = [left, right].map(|term| parse(&format!("c{times} f ({term})")));
        let (Some(first), Some(second)) = (plain_normal_form(&left), plain_normal_form(&right)) else { return Ok(()) };
        let found = compressed_difference([&left, &right], false, FUEL).unwrap();
        let place = |difference: crate::term::Difference| (difference.depth(), difference.position());
        prop_assert_eq!(found.map(place), first.alpha_difference(&second).map(place));
        prop_assert_eq!(joins(&left, &right, false), first == second);
        let [first, second] = [first, second].map(|normal| normal.eta_normal_form(&small_budget()).unwrap());
        prop_assert!(!joins(&left, &right, true) || first == second);
    }

    #[test]
    fn arithmetic_on_numerals_is_arithmetic(a in 2..40u32, b in 20..90usize, c in 2..40u32, d in 1..30usize) {
        let (m, n) = (UBig::from(a).pow(b), UBig::from(c).pow(d));
        let check = |operation: &str| numeral(&format!("({operation}) (pow c{a} c{b}) (pow c{c} c{d})"));
        for sum in ["plus", r"\m n. m succ n", r"\m n. n (\k f x. k f (f x)) m"] {
            prop_assert_eq!(check(sum), &m + &n);
        }
        for product in ["mult", r"\m n. m (plus n) c0"] {
            prop_assert_eq!(check(product), &m * &n);
        }
        prop_assert_eq!(check(r"\m n. c3 (mult m) (pred n)"), m.pow(3) * (&n - 1u8));
        let by_pairs = r"\m n. n (\k. fst (k (\p. pair (snd p) (succ (snd p))) (pair c0 c0))) m";
        for difference in ["minus", by_pairs] {
            prop_assert_eq!(check(&format!(r"\m n. succ (({difference}) m n)")), &m - (&m).min(&n) + 1u8);
        }
    }
}

#[test]
fn towers_and_recurrences_take_time_in_their_digits() {
    assert_eq!(numeral("c2 c2 c2 c2 c2"), UBig::ONE << 65536);
    assert_eq!(numeral("factorial c200"), (1..=200u8).map(UBig::from).product::<UBig>());
    let integer = compressed_normal_form(&parse("toInt (factorial c20) + 1"), false, FUEL).unwrap();
    assert_eq!(integer.to_term(&small_budget()).unwrap(), Term::int((1..=20).product::<i64>() + 1));
    let fibonacci = r"fst (c100 (\p. pair (snd p) (plus (fst p) (snd p))) (pair c0 c1))";
    assert_eq!(numeral(fibonacci).to_string(), "354224848179261915075");
    assert_eq!(numeral("pow c3 c50 not true c1 c2"), 2u8.into());
    assert!(compressed_normal_form(&parse("c2 c2 c2 c2 c2 c2"), false, FUEL).is_none());
}

#[test]
fn an_abbreviated_result_reads_back() {
    let budget = Budget::new(&Limits::default());
    for text in ["pow c2 c100", "pair (pow c3 c50) c7", r"\g. pow c2 c70 (g a) (pow c5 c40 h b)"] {
        let normal = compressed_normal_form(&parse(text), false, FUEL).unwrap();
        let written = syntax::print(&normal, Notation::Shared, &budget).unwrap();
        assert!(matches!(compressed_difference([&parse(text), &parse(&written)], false, FUEL), Some(None)));
    }
}

#[test]
fn a_part_that_is_thrown_away_need_not_end() {
    for text in ["K a Ω", r"c3 (\x y. y) Ω", r"c70 (\x. K b (x Ω)) Ω", r"c2 (\x. x Ω) (K (K a))", "Y (K a)"]
    {
        assert!(plain_normal_form(&parse(text)).is_some(), "{text}");
        agrees_with_normal_order(&parse(text));
    }
}

#[test]
fn terms_that_never_repeat_are_proved_endless() {
    for text in [
        r"(\x. x x) (\x y. y (x x (y y)))",
        r"(\x. x x x) (\x y. x (y y y))",
        r"(\x. x x) (\x. x (\y. y (\a b. x) y))",
        r"Y (\from n. pair n (from (succ n))) c0",
    ] {
        assert!(prove(&parse(text), Lacks::Normal, FUEL).is_some(), "{text}");
    }
}

#[test]
fn a_common_reduct_is_needed_and_the_same_infinite_tree_is_not_enough() {
    for (left, right, are_equal) in [
        ("Y F", "F (Y F)", true),
        ("Θ F", "F (F (Θ F))", true),
        ("Y (S I)", "Θ", true),
        ("Y F (plus c2 c3)", "F (Y F) c5", true),
        (r"Y (\r n. n r)", r"Y (\r n. I n r)", true),
        (r"fix (\l. Cons 1 l)", r"Cons (0 + 1) (fix (\l. Cons 1 l))", true),
        ("Y F", "Θ F", false),
        ("Y F", r"Y (\x. F (F x))", false),
        ("Ω", r"(\x. x x x) (\x. x x x)", false),
        ("Y F", r"\x. Y F x", false),
    ] {
        assert_eq!(joins(&parse(left), &parse(right), false), are_equal, "{left} and {right}");
    }
    assert!(joins(&parse("Y F"), &parse(r"\x. Y F x"), true));
}
