//! Soundness of the proofs: the verifier accepts what the searches find, and nothing about a term that ends.

use super::join::steps_to_common_reduct;
use super::{Claim, bohm_tree, prove};
use crate::certificate::{Argument, Lacks, Recurrence, RowValue};
use crate::limits::{Budget, Limits};
use crate::stop::Stop;
use crate::strategy::{Rule, Stepper, Strategy};
use crate::term::Term;
use crate::term::random::{Mix, seeded, terms};
use proptest::prelude::{Strategy as _, any, prop, prop_assert, prop_assert_eq, prop_oneof, proptest};

const FUEL: u64 = 10_000;
const FORMS: [Strategy; 3] = [Strategy::NORMAL, Strategy::HEAD, Strategy::CBN];
const ENDLESS: [&str; 8] = [
    "Ω",
    "Y f",
    "Y K",
    "S I I (S I I)",
    r"(\a. a a) (\a. a (\b. a (a (\c. b))))",
    r"fix (\f n. if n % 2 == 0 then f (n + 1) else f (n * 3)) 0",
    r"fix (\f n. if n == 5 then 0 else f ((n + 2) % 4)) 0",
    r"fix (\l. Cons 1 (case l of Nil -> Nil | Cons h t -> Cons (h + 1) t))",
];

fn budget() -> Budget {
    Budget::new(&Limits::none().max_work(100_000).max_memory(1 << 22))
}

fn parse(text: &str) -> Term {
    text.parse::<Term>().unwrap().unfold_definitions(&budget()).unwrap()
}

fn positions(term: &Term) -> Vec<Vec<u8>> {
    term.search(|_| true, |_, position, _| Some(position.to_vec())).collect()
}

/// A random term with an endless one in it, or an endless term with a random one in it.
fn nearly_endless() -> impl proptest::strategy::Strategy<Value = Term> {
    let random = prop_oneof![terms(Mix::OPEN), terms(Mix::ENRICHED)];
    (random, prop::sample::select(&ENDLESS[..]), any::<bool>(), any::<usize>()).prop_map(
        |(random, text, flips, at)| {
            let [outer, inner] = if flips { [parse(text), random] } else { [random, parse(text)] };
            let positions = positions(&outer);
            outer.with_subterm(&positions[at % positions.len()], inner)
        },
    )
}

fn run(strategy: Strategy, term: &Term) -> Result<Term, Stop> {
    Stepper::new(strategy, term).run(&budget())
}

/// Fails if the verifier accepts the argument although the strategy ends.
fn is_accepted(argument: &Argument, term: &Term, strategy: Strategy) -> bool {
    let is_accepted = argument.verify(term, Claim::form_of(strategy), &budget()).is_ok();
    assert!(!is_accepted || run(strategy, term).is_err(), "{strategy:?} ends on {term}: {argument:?}");
    is_accepted
}

proptest! {
    #![proptest_config(seeded(200))]

    #[test]
    fn a_proof_is_accepted_and_its_strategy_neither_ends_nor_gets_stuck(term in nearly_endless()) {
        for strategy in Strategy::all() {
            let Some(proof) = Claim::against(strategy, &term).and_then(|claim| prove(&term, claim, FUEL)) else { continue };
            prop_assert!(is_accepted(&proof, &term, strategy), "{:?} on {}", strategy, term);
            prop_assert!(!matches!(run(strategy, &term), Err(Stop::Stuck(_))), "{:?} on {}", strategy, term);
        }
    }

    #[test]
    fn a_loop_proves_nothing_where_it_is_not_needed(term in nearly_endless()) {
        for (at, again) in positions(&term).into_iter().flat_map(|at| [(at.clone(), vec![]), (at, vec![1])]) {
            let argument = Argument::Recurrence(Recurrence { lead: vec![], at, cycle: vec![vec![]], again });
            FORMS.into_iter().for_each(|strategy| _ = is_accepted(&argument, &term, strategy));
        }
    }

    #[test]
    fn a_bohm_tree_that_is_not_cut_is_the_normal_form(term in prop_oneof![terms(Mix::OPEN), terms(Mix::ENRICHED)]) {
        let Some(normal) = run(Strategy::NORMAL, &term).ok().filter(|normal| normal.size() < 2000) else { return Ok(()) };
        prop_assert_eq!(bohm_tree(&term, 2000, &Budget::new(&Limits::none())).unwrap().term, normal);
    }

    #[test]
    fn the_steps_to_a_common_reduct_meet(term in nearly_endless(), at in any::<usize>(), expands in any::<bool>()) {
        let (positions, budget) = (positions(&term), budget());
        let position = &positions[at % positions.len()];
        let part = term.subterm(position).unwrap();
        let longer = Term::app(parse("I"), if expands { part.eta_expand() } else { part.clone() });
        let mut pair = [term.with_subterm(position, longer), term.clone()];
        pair.swap(0, at % 2);
        let Some(steps) = steps_to_common_reduct(pair.each_ref(), expands, 1000, &budget) else { return Ok(()) };
        for (end, steps) in pair.iter_mut().zip(steps) {
            for (position, rule) in steps {
                prop_assert_eq!(Rule::with_eta(end.subterm(&position).unwrap(), true), Some(rule));
                *end = Budget::unlimited(|budget| end.contract_at(&position, rule, budget));
            }
        }
        prop_assert_eq!(&pair[0], &pair[1]);
    }
}

/// Every copy of the JSON with one number, truth value or entry of a list changed.
fn mutations(json: &serde_json::Value) -> Vec<serde_json::Value> {
    use serde_json::Value::{Array, Bool, Number, Object};
    let with = |key: &dyn serde_json::value::Index, new| {
        let mut copy = json.clone();
        copy[key] = new;
        copy
    };
    match json {
        Number(n) => [0, n.as_u64().unwrap() ^ 1, n.as_u64().unwrap() + 2, 255].map(Into::into).into(),
        Bool(truth) => vec![Bool(!truth)],
        Array(items) => {
            let without = |at: usize| Array([&items[..at], &items[at + 1..]].concat());
            let changed = |at: usize| mutations(&items[at]).into_iter().map(move |new| with(&at, new));
            (0..items.len()).flat_map(|at| changed(at).chain([without(at)])).collect()
        }
        Object(fields) => fields
            .iter()
            .flat_map(|(key, old)| mutations(old).into_iter().map(move |new| with(key, new)))
            .collect(),
        _ => vec![0.into()],
    }
}

#[test]
fn a_certificate_with_one_entry_changed_is_refused_or_true() {
    for term in ENDLESS.map(parse) {
        let proof = prove(&term, Lacks::Normal, 10 * FUEL).unwrap();
        assert!(is_accepted(&proof, &term, Strategy::NORMAL));
        for changed in mutations(&serde_json::to_value(&proof).unwrap()) {
            let Ok(changed) = serde_json::from_value(changed) else { continue };
            FORMS.into_iter().for_each(|strategy| _ = is_accepted(&changed, &term, strategy));
        }
        for (position, part) in
            positions(&term).iter().flat_map(|at| ["x", "0", "5", "I"].map(|part| (at, part)))
        {
            is_accepted(&proof, &term.with_subterm(position, parse(part)), Strategy::NORMAL);
        }
        // The search lists only what the rules give, so a table that leaves out any outcome is incomplete.
        let Argument::Kinds(rows) = proof else { continue };
        for number in 0..rows.len() {
            let mut fewer = [rows.clone(), rows.clone()];
            let value: Option<RowValue> = fewer[0][number].values.as_mut().and_then(Vec::pop);
            let end = fewer[1][number].ends.as_mut().is_some_and(std::mem::take);
            for (rows, _) in
                fewer.into_iter().zip([value.is_some(), end]).filter(|(_, is_changed)| *is_changed)
            {
                assert!(
                    !is_accepted(&Argument::Kinds(rows), &term, Strategy::NORMAL),
                    "{term}, row {number}"
                );
            }
        }
    }
}

#[test]
fn a_run_that_gets_stuck_late_is_not_called_endless() {
    let term = parse(r"fix (\f n. f (n + 1 / (1000000 - n))) 0");
    assert!(prove(&term, Claim::against(Strategy::CBN, &term).unwrap(), FUEL).is_some());
    assert!(prove(&term, Claim::against(Strategy::CBV, &term).unwrap(), FUEL).is_none());
    assert!(prove(&parse("y Ω + I 1 / 0"), Lacks::Normal, FUEL).is_none());
}
