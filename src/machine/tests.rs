use super::{ALL, BuiltInMachine};
use crate::data::{Change, State};
use crate::limits::{Budget, Limit, Limits};
use crate::stop::Stop;
use crate::strategy::{Stepper, Strategy};
use crate::syntax::Notation;
use crate::term::random::{Mix, seeded, terms};
use crate::term::{Node, Term};
use proptest::prelude::*;

/// These share work, so they may take fewer β steps than their strategies.
const SHARING: [&str; 2] = ["need", "rknl"];

fn machine(name: &str) -> &'static BuiltInMachine {
    ALL.iter().find(|built_in| built_in.name == name).unwrap()
}

fn parse(text: &str) -> Term {
    text.parse().unwrap()
}

fn within(steps: u64) -> Budget {
    Budget::new(&Limits::none().max_steps(steps).max_memory(64 << 20))
}

fn run(name: &str, text: &str) -> Result<Term, Stop> {
    let budget = Budget::new(&Limits::default());
    Ok(machine(name).evaluate(&parse(text), &budget)?.unfold_definitions(&budget)?)
}

fn by_strategy(strategy: Strategy, term: &Term, steps: u64) -> (Result<Term, Stop>, u64) {
    let budget = within(steps);
    (Stepper::new(strategy, term).run(&budget), budget.betas())
}

fn with_primitives() -> impl Iterator<Item = &'static str> {
    ALL.iter().filter(|built_in| built_in.has_primitives).map(|built_in| built_in.name)
}

fn check_agreement(term: &Term) -> Result<(), TestCaseError> {
    for built_in in ALL.iter().filter(|built_in| built_in.has_primitives || !term.has_primitives()) {
        let (expected, betas) = by_strategy(built_in.strategy(), term, 100);
        if !built_in.follows_its_strategy_on(term) {
            continue;
        }
        let (budget, name) = (within(50_000), built_in.name);
        match expected {
            Ok(expected) if expected.size() > 2000 => {}
            // It goes on into the fields of a list, which may not end.
            Ok(expected) if name == "need" && matches!(expected.node(), Node::Cons(..)) => {}
            Ok(expected) if name == "need" => {
                let result = built_in.evaluate(term, &budget).unwrap();
                prop_assert!(budget.betas() <= betas);
                if let (Ok(normal), _) = by_strategy(Strategy::NORMAL, &expected, 200) {
                    prop_assert_eq!(by_strategy(Strategy::NORMAL, &result, 2000).0, Ok(normal));
                }
            }
            Ok(expected) => {
                prop_assert_eq!(built_in.evaluate(term, &budget), Ok(expected), "{}", name);
                prop_assert!(
                    budget.betas() == betas || (SHARING.contains(&name) && budget.betas() < betas),
                    "{name}"
                );
            }
            Err(Stop::Stuck(_)) if built_in.strategy().name() == "weak-rightmost" || name == "need" => {
                prop_assert!(built_in.evaluate(term, &budget).is_err(), "{name}");
            }
            Err(stuck @ Stop::Stuck(_)) => {
                prop_assert_eq!(built_in.evaluate(term, &budget), Err(stuck), "{}", name)
            }
            Err(Stop::Loops(_)) => prop_assert!(built_in.evaluate(term, &within(2000)).is_err(), "{name}"),
            Err(_) => {}
        }
    }
    Ok(())
}

proptest! {
    #![proptest_config(seeded(400))]

    #[test]
    fn machines_agree_with_their_strategies_on_closed_terms(term in terms(Mix::CLOSED)) {
        check_agreement(&term)?;
    }

    #[test]
    fn machines_agree_with_their_strategies_on_open_terms(term in terms(Mix::OPEN)) {
        check_agreement(&term)?;
    }

    #[test]
    fn machines_agree_with_their_strategies_on_primitives(term in terms(Mix::ENRICHED)) {
        check_agreement(&term)?;
    }
}

#[test]
fn exactly_the_stated_steps_are_allowed() {
    let term = parse("c3 c2 I I");
    for built_in in &ALL {
        let budget = within(10_000);
        built_in.evaluate(&term, &budget).unwrap();
        let steps = budget.steps();
        assert!(built_in.evaluate(&term, &within(steps)).is_ok(), "{}", built_in.name);
        assert_eq!(
            built_in.evaluate(&term, &within(steps - 1)),
            Err(Limit::Steps(steps - 1).into()),
            "{}",
            built_in.name
        );
    }
}

#[test]
fn a_definition_costs_no_step() {
    let folded = parse("id = \\x. x; same = id; two = \\f x. f (f x); four = two two; four same (same a)");
    let unfolded = Budget::unlimited(|budget| folded.unfold_definitions(budget));
    for built_in in &ALL {
        let [with, without] = [&folded, &unfolded].map(|term| {
            let budget = within(10_000);
            (built_in.evaluate(term, &budget).unwrap().unfold_definitions(&budget), budget.steps())
        });
        assert_eq!(with, without, "{}", built_in.name);
    }
}

#[test]
fn recursive_definitions_run_everywhere() {
    let parity = "even = \\n. n (\\p d. odd p) (\\d. yes) I; odd = \\n. n (\\p d. even p) (\\d. no) I;
next = \\n s z. s n; even (next (next (next (\\s z. z))))";
    for built_in in &ALL {
        assert_eq!(run(built_in.name, parity), Ok(parse("no")), "{}", built_in.name);
        let endless = built_in.evaluate(&parse("a = b; b = a; a"), &within(1000));
        assert!(matches!(endless, Err(Stop::Loops(_) | Stop::Limit(Limit::Steps(_)))), "{}", built_in.name);
    }
}

#[test]
fn ces_is_not_called_endless_where_it_departs_from_its_strategy() {
    let ces: crate::Engine = "ces".parse().unwrap();
    for text in [r"(\g. fix g) (\f. K I f) 1", r"r = \f. K I (\x. r) f; s = r; K 1 (fix s)"] {
        assert_eq!(ces.evaluate(&parse(text), &Limits::default()).unwrap().result, Term::int(1), "{text}");
    }
}

#[test]
fn what_is_stuck_is_shown() {
    for name in with_primitives() {
        for (text, stuck) in [
            (r"(\x. x + True) 1", "stuck at `1 + True`: both operands must be integers"),
            (r"(\x. x 3) 2", "stuck at `2 3`: only a function can be applied"),
            (r"(\y. if 1 then y else b) a", "stuck at `if 1 then a else b`: `if` needs True or False"),
            ("fix 2", "stuck at `fix 2`: only a function can be applied"),
            ("1 / 0", "stuck at `1 / 0`: division by zero"),
        ] {
            assert_eq!(run(name, text).unwrap_err().to_string(), stuck, "{name}");
        }
    }
}

#[test]
fn integers_outgrow_a_word_and_survive_collection() {
    let sum = "let big = 1152921504606846975 in fix (\\f n a. if n <= 0 then a - big else f (n - 1) (a + big)) 20000 big";
    assert_eq!(run("ces", sum), Ok(parse("23058430092136939500000")));
    let division = "[(0 - 7) / 2, (0 - 7) % 2, 7 / (0 - 2), 7 % (0 - 2), 1073741824 * 1073741824]";
    assert_eq!(run("ces", division), Ok(parse("[-4, 1, -4, -1, 1152921504606846976]")));
}

#[test]
fn need_multiplies_twice_where_name_does_so_three_times() {
    let multiplications = |name| {
        let trace = super::trace(name, &parse(r"square = \x. x * x; square (square 2)"), &Limits::default());
        trace.unwrap().filter(|state| state.as_ref().unwrap().rule() == Some("op")).count()
    };
    assert_eq!(["need", "ck-by-name"].map(multiplications), [2, 3]);
}

#[test]
fn need_ties_knots() {
    assert_eq!(run("need", r"fix (\xs. Cons 1 xs)"), Ok(parse(r"Cons 1 (fix (\t. Cons 1 t))")));
    assert_eq!(run("need", r"fix (\f x. f x)"), Ok(parse(r"\x. fix (\f x. f x) x")));
    assert!(matches!(run("need", r"fix (\n. n + 1)"), Err(Stop::Loops(_))));
}

#[test]
fn stores_reclaim_what_is_unreachable() {
    let count_down = parse(r"fix (\loop n. if n <= 0 then 0 else fix (\inner x. loop x) (n - 1)) 60000");
    for name in ["cks", "cesk", "need"] {
        let budget = Budget::new(&Limits::none().max_memory(4 << 20));
        assert_eq!(machine(name).evaluate(&count_down, &budget), Ok(Term::int(0)), "{name}");
        budget.hold(0);
        assert_eq!(budget.memory(), 0, "{name}");
    }
}

#[test]
fn what_grows_for_ever_meets_the_memory_limit() {
    for built_in in &ALL {
        let budget = Budget::new(&Limits::default().max_memory(1 << 20).max_steps(20_000_000));
        let growing = built_in.evaluate(&parse(r"(\x. x x x) (\x. x x x)"), &budget);
        assert!(matches!(growing, Err(Stop::Limit(_))), "{}", built_in.name);
        assert!(budget.peak_memory() < 2 << 20, "{}", built_in.name);
    }
}

#[test]
fn deep_values_are_read_back_and_dropped() {
    const DEPTH: u64 = 50_000;
    let closures = format!(r"fix (\f n. if n <= 0 then z else (\inner x. inner) (f (n - 1))) {DEPTH}");
    let list = format!(r"fix (\f n. if n <= 0 then Nil else Cons n (f (n - 1))) {DEPTH}");
    for name in ["ces", "c", "cc", "ck", "cks", "cek", "cesk", "secd", "closure"] {
        assert_eq!(run(name, &closures).unwrap().size(), DEPTH + 1, "{name}");
        assert_eq!(run(name, &list).unwrap().size(), 2 * DEPTH + 1, "{name}");
    }
    assert_eq!(run("need", &list).unwrap().size(), 2 * DEPTH + 1);
    for name in ["kn", "rknl"] {
        assert_eq!(run(name, r"c16 c2").unwrap().size(), 2 * 65536 + 3, "{name}");
    }
}

#[test]
fn shared_values_stay_shared() {
    let tower = (0..50).fold("I".to_string(), |inner, _| format!(r"(\x f. f x x) ({inner})"));
    for built_in in
        ALL.iter().filter(|built_in| ["cbv", "weak-rightmost"].contains(&built_in.strategy().name()))
    {
        let budget = within(10_000);
        let mut running = built_in.start(&parse(&tower), &budget).unwrap();
        while running.step(&budget).unwrap().is_some() {}
        assert!(running.result(&budget).unwrap().as_term().unwrap().size() > 1 << 50, "{}", built_in.name);
        assert!(
            format!("{:?}", running.state(Notation::Named, &budget).unwrap()).len() < 10_000,
            "{}",
            built_in.name
        );
    }
}

#[test]
fn rknl_takes_its_published_steps() {
    let steps = |text: String| {
        let budget = within(100_000);
        machine("rknl").evaluate(&parse(&text), &budget).unwrap();
        budget.steps()
    };
    for n in [1, 2, 9] {
        assert_eq!(steps(format!("c{n} c2 I")), 10 * (1 << n) + 5 * n + 5);
    }
    assert_eq!(steps(r"c40 (\x f. f x x) I".into()), 18 * 40 + 15);
}

#[test]
fn rknl_shares_open_parts_too() {
    for text in [r"\x. c50 (\y f. f y y) x", r"\x. c50 (\y f. f (\a. y) (\b. y)) x"] {
        assert!(machine("rknl").evaluate(&parse(text), &within(100_000)).unwrap().size() > 1 << 50);
    }
}

#[test]
fn code_is_written_as_on_paper() {
    let code = |name, text| {
        let state = machine(name).compile(&parse(text), &within(0)).unwrap().unwrap();
        let names = state.names.iter().map(|one| format!(" where {} = {}", one.name, one.content));
        state.registers[0].content.to_string() + &names.collect::<String>()
    };
    assert_eq!(code("ces", r"(\x. x + 1) 2"), "[Const(2), Clo([Const(1), Access(1), Add, Ret]), App]");
    assert_eq!(code("ces", r"fix (\f. f)"), "[Fixc([Access(1), App, Ret]), App]");
    assert_eq!(
        code("ces", r"f = \x. f x; f"),
        "[Call(f)] where Prog(f) = [Clo([Access(1), Call(f), App, Ret]), Ret]"
    );
    assert_eq!(code("krivine", r"(\x. x x) I"), "Push(Grab:Access(1)):Grab:Push(Access(1)):Access(1)");
}

#[test]
fn the_manual_quotes_every_rule_file() {
    let manual = include_str!("../../docs/machines.md");
    for BuiltInMachine { name, .. } in &ALL {
        let file =
            std::fs::read_to_string(format!("{}/rules/machines/{name}.rules", env!("CARGO_MANIFEST_DIR")));
        let file = file.unwrap();
        let without_reading_back =
            file.split("\nappendix\n").next().unwrap().split("\n-- The answer").next().unwrap();
        assert!(manual.contains(&format!("```text\n{without_reading_back}```")), "{name}");
    }
}

#[test]
fn a_row_is_short_however_large_the_state() {
    let chain = (0..2000).fold(parse("a"), |inner, _| Term::app(parse("I"), inner));
    for built_in in &ALL {
        let budget = within(1000);
        let mut running = built_in.start(&chain, &budget).unwrap();
        (0..600).for_each(|_| assert!(running.step(&budget).unwrap().is_some()));
        let state = format!("{:?}", running.state(Notation::Named, &budget).unwrap());
        assert!(state.contains('…') && state.len() < 100_000, "{}: {}", built_in.name, state.len());
    }
}

fn states(name: &str, text: &str) -> Vec<State> {
    let budget = within(1000);
    let mut running = machine(name).start(&parse(text), &budget).unwrap();
    let mut states = vec![running.state(Notation::Named, &budget).unwrap()];
    while running.step(&budget).unwrap().is_some() {
        states.push(running.state(Notation::Named, &budget).unwrap());
    }
    states
}

#[test]
fn a_variable_is_shown_by_its_name_whatever_that_is() {
    for name in ["verbatim_0_41_verbatim_0_", "ℓ₁", "M₁"] {
        for built_in in &ALL {
            let last = states(built_in.name, &format!(r"(\x. x) {name}")).pop().unwrap();
            assert!(format!("{last:?}").contains(name), "{}: {last:?}", built_in.name);
        }
    }
}

#[test]
fn a_variable_that_looks_like_an_address_is_no_reference() {
    let references = |text| -> Vec<Vec<Option<usize>>> {
        let of_heap =
            |state: &State| state.changes_since(state)[3].items.iter().map(|item| item.references).collect();
        states("need", text).iter().map(of_heap).collect()
    };
    assert_eq!(references(r"(λx. λℓ₁. x ℓ₁ ℓ₁) a"), [vec![], vec![Some(1)], vec![Some(1)]]);
}

#[test]
fn a_binder_does_not_take_the_name_of_an_address_under_it() {
    assert_eq!(states("cks", r"(λx. λℓ₁. x) a").pop().unwrap().registers[0].content.to_string(), "λℓ₁'. ℓ₁");
}

#[test]
fn a_cell_is_new_then_updated_then_reused() {
    let states = states("need", r"(\x. x * x) (1 + 2)");
    let of_cell = |pair: &[State]| pair[1].changes_since(&pair[0])[3].items.first()?.change;
    let changes: Vec<Change> = states.windows(2).filter_map(of_cell).collect();
    assert_eq!(changes, [Change::New, Change::Updated, Change::Reused]);
}
