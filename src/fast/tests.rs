//! Holds every tier, under every tuning, against a normaliser that is too simple to be wrong.

mod loops;
mod reference;

use super::stress::{normal_form, outcomes, tunings};
use super::*;
use crate::limits::{Limit, Limits};
use crate::stop::Fault;
use crate::term::Node;
use crate::term::random::{Mix, seeded, terms};
use proptest::prelude::*;
use reference::Failure;
use std::time::Duration;

fn agrees_with_the_reference(term: &Term) {
    let expected = match reference::normalize(term) {
        Ok(normal) => Ok(normal),
        Err(Failure::Stuck(fault)) => Err(Some(fault)),
        Err(Failure::TooLong) => return,
    };
    for (tuning, found) in outcomes(term, &Limits::default()) {
        let found =
            found.map_err(|stop| if let Stop::Stuck(stuck) = stop { Some(stuck.fault) } else { None });
        assert_eq!(found, expected, "{term} with {tuning}");
        if let (Ok(found), Ok(expected)) = (found, &expected) {
            assert!(found.is_identical(expected), "{term} with {tuning} names its binders as in {found}");
        }
    }
}

/// An α-equal term in which every abstraction has a name of its own.
fn renamed(term: &Term, count: &mut u32) -> Term {
    match term.node().map(|part, _| renamed(part, count)) {
        Node::Lam(_, body) => {
            *count += 1;
            Term::lam(format!("v{count}"), body)
        }
        node => Term::new(node),
    }
}

fn parse(text: &str) -> Term {
    text.parse().unwrap()
}

fn check(text: &str, expected: &str) {
    for tuning in tunings() {
        assert_eq!(
            normal_form(&parse(text), tuning, false, &Limits::default()),
            Ok(parse(expected)),
            "{tuning:?}"
        );
    }
}

fn stop(text: &str, limits: &Limits) -> Vec<Stop> {
    let budget = Budget::new(limits);
    let tiers = [Tier::Interpreter, Tier::Native, Tier::Auto];
    tiers.map(|tier| normal_form(&parse(text), Tuning::new(tier, &budget), false, limits).unwrap_err()).into()
}

/// Applications of `S`, `K`, `I`, a free name and two variables, with `S a b` and `K c` made common.
fn combinator_terms() -> impl Strategy<Value = Term> {
    let [s, k, i, f] = ["S", "K", "I", "f"].map(parse);
    let leaves = vec![s.clone(), k.clone(), i.clone(), i, f, Term::var(1), Term::var(2)];
    let open = prop::sample::select(leaves).prop_recursive(6, 60, 2, move |part| {
        let (s, k) = (s.clone(), k.clone());
        (0..4, part.clone(), part).prop_map(move |(kind, a, b)| match kind {
            0 => Term::app(a, b),
            1 => Term::app(k.clone(), a),
            _ => Term::app(Term::app(s.clone(), a), b),
        })
    });
    open.prop_map(|body| Term::lam("u", Term::lam("v", body)))
}

proptest! {
    #![proptest_config(seeded(200))]

    #[test]
    fn pure_terms_agree_with_the_reference(term in terms(Mix::OPEN)) {
        agrees_with_the_reference(&term);
    }

    #[test]
    fn enriched_terms_agree_with_the_reference(term in terms(Mix::ENRICHED)) {
        agrees_with_the_reference(&term);
    }

    /// One piece of code meets several heads, so that bets are made, won and lost.
    #[test]
    fn reused_code_agrees_with_the_reference(step in terms(Mix::OPEN), start in terms(Mix::ENRICHED)) {
        let repeat = parse(r"\f x. k (f x) (f (f x)) (f f) (f (\y. y)) (f (\y z. y)) (f (f (f k)))");
        agrees_with_the_reference(&Term::app(Term::app(repeat, step), start));
    }

    #[test]
    fn combinators_agree_with_the_reference(term in combinator_terms()) {
        agrees_with_the_reference(&renamed(&Budget::unlimited(|budget| term.unfold_definitions(budget)), &mut 0));
    }

    #[test]
    fn alpha_equal_parts_keep_their_own_names(part in terms(Mix::OPEN)) {
        for user in [r"\p. p", r"\p x. p", r"\p x y. y p", r"\p x y. y (\u. x x) p", r"\p x. p (\v. x x v)"] {
            let half = parse(user).part(0).instantiate(std::slice::from_ref(&part), &Budget::new(&Limits::none())).unwrap();
            let applied = Term::app(Term::app(half.clone(), half.clone()), parse(r"\a b. b"));
            for term in [Term::app(half.clone(), half), applied] {
                agrees_with_the_reference(&renamed(&term, &mut 0));
            }
        }
    }

    /// Every use of a closed part has the same code, and a thunk of its own.
    #[test]
    fn shared_parts_agree_with_the_reference(part in terms(Mix::ENRICHED), user in terms(Mix::OPEN)) {
        let used = Term::app(user.clone(), part.clone());
        let again = Term::lam("v", Term::app(Term::app(Term::var(1), used.clone()), part.clone()));
        let parts = [part.clone(), used.clone(), again.clone(), Term::app(again, user), used, part];
        agrees_with_the_reference(&parts.into_iter().fold(Term::free("k"), Term::app));
    }

    #[test]
    fn equal_says_whether_the_normal_forms_are(a in terms(Mix::ENRICHED), b in terms(Mix::OPEN), eta: bool) {
        let (Ok(normal_a), Ok(normal_b)) = (reference::normalize(&a), reference::normalize(&b)) else { return Ok(()) };
        let budget = Budget::new(&Limits::default());
        let reduce = |term: &Term| if eta { term.eta_normal_form(&budget).unwrap() } else { term.clone() };
        for tuning in tunings() {
            let is_equal = |a: &Term, b: &Term| difference_tuned([a, b], eta, Options::default(), tuning, &budget).unwrap().is_none();
            prop_assert!(is_equal(&a, &normal_a) && is_equal(&reduce(&normal_b), &b));
            // Far from the root, the way down is only counted.
            let bury = |term: &Term| (0..40).fold(term.clone(), |term, _| Term::app(Term::free("k"), term));
            prop_assert!(is_equal(&bury(&a), &bury(&normal_a)));
            prop_assert_eq!(is_equal(&bury(&a), &bury(&b)), is_equal(&a, &b));
            prop_assert_eq!(is_equal(&a, &b), reduce(&normal_a) == reduce(&normal_b));
        }
    }
}

#[test]
fn recursion_of_every_shape_ties_the_right_knot() {
    let factorial = r"(\fact n. if n <= 0 then 1 else n * fact (n - 1)) 25";
    for fixed_point in [
        "fix",
        r"(\g. fix g)",
        r"(\f. (\x. f (x x)) (\x. f (x x)))",
        r"(\f. (\x. x x) (\x. f (x x)))",
        r"(\f. (\x. f (\v. x x v)) (\x. f (\v. x x v)))",
        r"((\x y. y (x x y)) (\x y. y (x x y)))",
    ] {
        check(&format!("{fixed_point} {factorial}"), "15511210043330985984000000");
        check(&format!("let y = {fixed_point} in y {factorial}"), "15511210043330985984000000");
    }
    check(r"(\x. x x) (\x n. if n <= 0 then 7 else (\y. x y) x (n - 1)) 9", "7");
}

#[test]
fn definitions_may_be_cyclic_data_and_mutually_recursive() {
    let program = "
        take = \\n l. if n <= 0 then Nil else case l of Nil -> Nil | Cons h t -> Cons h (take (n - 1) t)
        ping = Cons (one + 0) pong
        pong = Cons 2 ping
        one = 3 - 2
        even = \\n. if n == 0 then True else odd (n - one)
        odd = \\n. if n == 0 then False else even (n - one)
        Cons (even 101) (take 3 ping)";
    check(&program.replace("        ", ""), "[False, 1, 2, 1]");
}

#[test]
fn long_runs_survive_many_collections() {
    let lists = r"let upto = fix (\upto a b. if a <= b then Cons a (upto (a + 1) b) else Nil);
                      map = fix (\map f l. case l of Nil -> Nil | Cons h t -> Cons (f h) (map f t));
                      sum = fix (\sum l. case l of Nil -> 0 | Cons h t -> h + sum t);
                      xs = upto (0 - 300) 700
                  in [sum xs, sum (map (\x. x / 7 + x % 7) xs), sum (map (\x. x * 4611686018427387904) xs)]";
    let sum = |f: fn(i128) -> i128| (-300..=700).map(f).sum::<i128>();
    check(
        lists,
        &format!("[{}, {}, {}]", sum(|x| x), sum(|x| x.div_euclid(7) + x.rem_euclid(7)), sum(|x| x << 62)),
    );
    let numerals = r"let two = \f x. f (f x); three = \f x. f (f (f x));
                         pred = \n f x. n (\g h. h (g f)) (\u. x) (\u. u)
                     in two (two three) pred (three three (\n f x. f (f (f (n f x)))) two)";
    check(numerals, r"\f x. f (f x)");
}

#[test]
fn cheap_arithmetic_is_done_at_once_and_only_if_it_can_be() {
    let total = r"fix (\go sum n. if n <= 0 then sum else go (sum + n * n % 7) (n - 1)) 0 300000";
    let expected = (1..=300_000i64).map(|n| n * n % 7).sum::<i64>();
    let few_thunks = Limits::none().max_memory(1 << 20);
    let tuning = Tuning::new(Tier::Auto, &Budget::new(&few_thunks));
    assert_eq!(normal_form(&parse(total), tuning, false, &few_thunks), Ok(Term::int(expected)));
    check(r"(\f. [f 1 0, f 1 True, f y 2]) (\a b. (\x y. a) (a / b + 1) (2 * (b - a)))", "[1, 1, y]");
}

#[test]
fn a_needed_argument_leaves_no_chain_of_thunks() {
    let program = "upto a b = if a <= b then Cons (I a) (upto (a + 1) b) else Nil
        total sum l = case l of Nil -> sum | Cons h t -> total (sum + h) t
        total 0 (upto 1 200000)";
    let (term, limits) = (parse(&program.replace("        ", "")), Limits::none().max_memory(1 << 20));
    let tuning = Tuning::new(Tier::Interpreter, &Budget::new(&limits));
    assert_eq!(normal_form(&term, tuning, false, &limits), Ok(Term::int(20_000_100_000i64)));
}

#[test]
fn of_two_faults_the_one_that_a_lazy_run_meets_is_given() {
    let late = r"fix (\f n a b. if n == 0 then b + a else f (n - 1) (a + True) (b / 0)) 50 1 1";
    let beside = r"[fix (\f n. if n == 0 then 1 / 0 else f (n - 1)) 500, 1 + True]";
    for text in [late, beside] {
        for (tuning, found) in outcomes(&parse(text), &Limits::default()) {
            assert!(
                matches!(found, Err(Stop::Stuck(stuck)) if stuck.fault == Fault::DivisionByZero),
                "{tuning}"
            );
        }
    }
}

#[test]
fn threads_put_a_wide_result_together_in_order() {
    let numbers = r"fix (\from n. if n == 700 then Nil else Cons (\f. f n (n * n)) (from (n + 1))) 0";
    let pairs: Vec<_> = (0..700).map(|n| format!(r"\f. f {n} {}", n * n)).collect();
    check(numbers, &format!("[{}]", pairs.join(", ")));
}

#[test]
fn limits_hold_on_several_threads() {
    let time = Duration::from_millis(30);
    for (text, limits, expected) in [
        (r"k (fix (\r x. r x) y) z", Limits::none().timeout(time), Limit::Time(time)),
        (r"k z ((\x. x x x) (\x. x x x))", Limits::none().max_memory(8 << 20), Limit::Memory(8 << 20)),
    ] {
        let tuning = Tuning { threads: 2, ..Tuning::new(Tier::Auto, &Budget::new(&limits)) };
        assert_eq!(normal_form(&parse(text), tuning, false, &limits), Err(expected.into()));
    }
}

#[test]
fn work_inside_a_combinator_is_done_once() {
    // Each level calls the one before it twice, so doing that again for each call would take 2^60 steps.
    let levels = "(\\f. S (K (f (f I))) I) (".repeat(60);
    check(&format!("{levels}I{}", ")".repeat(60)), r"\z. z");
}

#[test]
fn a_deep_difference_is_found_at_its_depth() {
    let nested = |inner| parse(&format!(r"\f. {}{inner}{}", r"f f (\x y. ".repeat(50), ") f".repeat(50)));
    let (left, right) = (nested("x y y"), nested("x x y"));
    let expected = left.alpha_difference(&right).unwrap().place.depth();
    for tuning in tunings() {
        let found = difference_tuned(
            [&left, &right],
            false,
            Options::default(),
            tuning,
            &Budget::new(&Limits::default()),
        );
        let Difference { place, left, right, .. } = found.unwrap().unwrap();
        assert_eq!((place.depth(), left, right), (expected, parse("y"), parse("x")));
    }
}

#[test]
fn a_value_that_needs_itself_is_a_loop() {
    for text in [r"(\x. x x) (\x. x x)", r"fix (\n. n + 1)"] {
        assert!(stop(text, &Limits::default()).iter().all(|stop| matches!(stop, Stop::Loops(_))));
    }
}

#[test]
fn limits_hold_in_every_tier() {
    let (memory, time) = (8 << 20, Duration::from_millis(30));
    let two = r"(\f x. f (f x)) ";
    for grows in [
        r"(\x. x x x) (\x. x x x)",
        r"fix (\r. f r)",
        r"fix (\r x. r)",
        r"fix (\r n. r (n * n)) 3 + 1",
        &two.repeat(6),
    ] {
        assert_eq!(
            stop(grows, &Limits::none().max_memory(memory)),
            [const { Stop::Limit(Limit::Memory(8 << 20)) }; 3]
        );
    }
    for stop in stop(r"fix (\r x. r x) y", &Limits::none().timeout(time)) {
        assert_eq!(stop, Stop::Limit(Limit::Time(time)));
    }
}

#[test]
fn a_stuck_term_is_shown_even_if_its_parts_never_end() {
    let omega = r"((\x. x x x) (\x. x x x))";
    for stop in stop(&format!(r"\y. if 1 then y else {omega}"), &Limits::default()) {
        let Stop::Stuck(stuck) = stop else { panic!("{stop}") };
        assert_eq!((stuck.fault, &*stuck.term.to_string()), (Fault::NotABoolean, "if 1 then y else …"));
    }
}

#[test]
#[should_panic(expected = "no call is waiting for input")]
fn only_an_interrupted_call_can_be_resumed() {
    let (tuning, budget) = (tunings()[0], Budget::new(&Limits::none()));
    let program = compile::compile(&[&parse(r"\x. x")], Calls::Lazy, tuning.widest, &budget).unwrap();
    _ = Machine::new(&program, tuning, &budget).unwrap().resume();
}

#[test]
fn a_shared_result_can_be_evaluated_again() {
    let (tuning, limits) = (tunings()[0], Limits::none().max_memory(8 << 20));
    let term = parse(&format!(r"(\d. {}(\x. x){}) (\x f. f x x)", "d (".repeat(40), ")".repeat(40)));
    let normal = normal_form(&term, tuning, true, &limits).unwrap();
    assert!(normal_form(&normal, tuning, true, &limits).unwrap() == normal);
}

#[test]
fn sharing_is_kept_when_asked_for() {
    let term = parse(&format!(r"\y. (\d. {}y{}) (\x f. f x x)", "d (".repeat(40), ")".repeat(40)));
    for tuning in tunings() {
        assert_eq!(normal_form(&term, tuning, true, &Limits::default()).unwrap().size(), 5 * (1 << 40) - 3);
    }
}
