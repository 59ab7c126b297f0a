//! Holds the census against published counts, and its methods against each other on all small terms.

use super::*;
use crate::limits::Limits;
use crate::strategy::{Stepper, Strategy};
use crate::term::Built;

fn for_each_term(sizes: std::ops::RangeInclusive<u32>, mut check: impl FnMut(&[Op])) {
    let mut code = Vec::new();
    for numbering in sizes.map(Numbering::new) {
        for number in 0..numbering.closed() {
            numbering.write(number, &mut code);
            check(&code);
        }
    }
}

fn bits(built: Built) -> UBig {
    Budget::unlimited(|budget| built.length(Unit::Bits, budget)).unwrap()
}

#[test]
fn each_term_of_a_size_comes_once() {
    let mut seen = std::collections::HashSet::new();
    for_each_term(20..=20, |code| {
        let term = terms::to_term(code);
        assert_eq!((term.loose(), bits(Built::Tree(term.clone()))), (0, 20u8.into()));
        assert!(seen.insert(term));
    });
    assert_eq!(seen.len(), 883);
    assert!(Numbering::new(MOST_BITS).closed() > Numbering::new(MOST_BITS - 1).closed());
}

/// The terms with a normal form are from `BB/BB.txt` in John Tromp's AIT, and the largest from OEIS A333479.
#[test]
fn the_counts_are_the_published_ones_on_any_number_of_threads() {
    for (size, halt, endless, largest) in
        [(26, 27_400, 65, 52u8), (28, 89_022, 248, 58), (29, 156_080, 280, 223)]
    {
        let champions = [1, 3].map(|threads| {
            let (census, mut tally) = (Census::new(size, Shard::WHOLE), Tally::default());
            let proofs = census.advance(&mut tally, threads, true, &|_| ());
            assert_eq!((tally.halt, tally.endless, tally.unknown.len()), (halt, endless, 0));
            assert_eq!((census.largest(&tally), proofs.len() as u64), (largest.into(), endless));
            for (number, proof) in proofs {
                proof.verify(&census.term(number), Lacks::Normal, &Budget::new(&Limits::none())).unwrap();
            }
            tally.champion
        });
        assert_eq!(champions[0], champions[1]);
    }
}

#[test]
fn every_method_agrees_with_normal_order_on_all_small_terms() {
    let mut machine = plain::Machine::default();
    for_each_term(0..=24, |code| {
        let (term, budget) = (terms::to_term(code), Budget::new(&Limits::none().max_steps(100)));
        let expected = Stepper::new(Strategy::NORMAL, &term).run(&budget).ok();
        let compressed = compressed_normal_form(&term, false, ROUNDS[0]);
        assert_eq!(compressed.map(|normal| normal.to_term(&budget).unwrap()), expected, "{term}");
        assert_eq!(prove(&term, Lacks::Normal, ROUNDS[0]).is_some(), expected.is_none(), "{term}");
        let measured = machine.normal_form_bits(code, TRANSITIONS).map(UBig::from);
        assert_eq!(measured, expected.map(|normal| bits(Built::Tree(normal))), "{term}");
    });
}

#[test]
fn a_term_that_is_called_endless_does_not_end_in_a_far_longer_run() {
    let mut machine = plain::Machine::default();
    for_each_term(25..=28, |code| {
        if matches!(decide(code, &mut machine), Verdict::Endless(_)) {
            assert_eq!(machine.normal_form_bits(code, 50 * TRANSITIONS), None, "{}", terms::to_term(code));
        }
    });
}
