//! Laws of checking, on random terms.

use super::arrow::StepKind;
use super::claim::{Claim, Likeness};
use super::{Options, Report, Script, Slip, Verdict, Written, check, practice};
use crate::engine::RunOptions;
use crate::fast::Tier;
use crate::limits::{Budget, Limits};
use crate::session::Session;
use crate::strategy::{Rule, Strategy};
use crate::syntax::{Notation, Source};
use crate::term::random::{Mix, seeded, terms};
use crate::term::{Definition, Node, Term};
use proptest::prelude::{Strategy as _, any, prop_assert, prop_assert_eq, prop_assume, proptest};
use rustc_hash::FxHashSet;

const STEPS: u64 = 8;

fn strategies() -> impl proptest::strategy::Strategy<Value = Strategy> {
    proptest::sample::select(Strategy::all().collect::<Vec<_>>())
}

/// Terms that use definitions whose names clash with their binders and their free variables.
fn programs(mix: Mix) -> impl proptest::strategy::Strategy<Value = Term> {
    (terms(mix), terms(Mix::CLOSED), terms(mix)).prop_map(|(main, closed, other)| {
        let define = |name: &str, body| Term::new(Node::Def(Definition::new(name.into(), body)));
        let x = define("x", closed);
        let f = define("f", other.substitute("x", &x));
        main.substitute("f", &f).substitute("y", &x)
    })
}

fn write(term: &Term, strategy: Strategy, eta: bool) -> (Script, Written) {
    let budget = Budget::new(&Limits::default().max_steps(STEPS).max_memory(4 << 20));
    let script = Script::new(&[term], &budget).unwrap();
    let (first, options) =
        (script.first_term(term, &budget).unwrap(), RunOptions { eta, ..RunOptions::default() });
    let mut session = Session::new(&strategy.into(), &first, options, Notation::Named, &budget).unwrap();
    let written = Written::of(&mut session, &budget).unwrap();
    (script, written)
}

fn checked(script: &Script, written: &Written) -> (Report, String) {
    let mut text = crate::render::proof::definitions(script);
    text += &format!("{} law : {}\n", if written.is_finished { "eval" } else { "conf" }, written.first);
    text.extend(written.steps.iter().map(|(arrow, term)| format!("{arrow} {term}\n")));
    let (source, options) =
        (Source::new("law", &text), Options { limits: Limits::default(), ..Options::default() });
    let report = check(&source, &options).unwrap_or_else(|error| panic!("{error}\n{text}")).next().unwrap();
    (report, text)
}

fn holds(kind: StepKind, from: &Term, to: &Term) -> Option<bool> {
    let claim = Claim { kind, from, to, likeness: Likeness::Alpha, tier: Tier::Interpreter };
    claim.holds(&Budget::new(&Limits::default())).ok()
}

/// Everything that the term reduces to, if that is little.
fn all_reducts(term: &Term) -> Option<Vec<Term>> {
    let (mut all, mut seen, mut next) = (vec![term.clone()], FxHashSet::from_iter([term.clone()]), 0);
    while let Some(term) = all.get(next).cloned() {
        if all.len() > 60 || term.size() > 300 {
            return None;
        }
        all.extend(term.reducts().filter(|reduct| seen.insert(reduct.clone())));
        next += 1;
    }
    Some(all)
}

proptest! {
    #![proptest_config(seeded(100))]

    #[test]
    fn every_trace_is_accepted(term in programs(Mix::ENRICHED), strategy in strategies(), eta in any::<bool>()) {
        let (script, written) = write(&term, strategy, eta);
        let (report, text) = checked(&script, &written);
        prop_assert_eq!(report.judgement.verdict, Verdict::Ok, "{:?}\n{}", report, text);
    }

    #[test]
    fn a_corrupted_trace_fails_at_that_step(term in programs(Mix::OPEN), strategy in strategies(), at in any::<usize>(), how in 0..3) {
        let (script, mut written) = write(&term, strategy, false);
        prop_assume!(!written.steps.is_empty());
        let at = at % written.steps.len();
        let (arrow, term) = &mut written.steps[at];
        prop_assume!(!arrow.contains('*'));
        *term = match how {
            0 => format!("({term}) stranger"),
            1 => format!("λv. {term}"),
            _ => format!("(λv. v) ({term})"),
        };
        let (report, text) = checked(&script, &written);
        prop_assert_eq!((report.judgement.verdict, report.step), (Verdict::Invalid, Some(at + 1)), "{}", text);
    }

    #[test]
    fn searches_agree_with_the_reduction_graph(term in terms(Mix::ENRICHED), strategy in strategies()) {
        let Some(all) = all_reducts(&term) else { return Ok(()) };
        for from in all.iter().step_by(all.len().div_ceil(4)) {
            let (next, reached) = (from.reducts().collect::<Vec<_>>(), all_reducts(from).unwrap());
            let limits = Limits::default().max_steps(100);
            let run: Vec<Term> = strategy.steps(from, &limits).map_while(|step| Some(step.ok()?.after)).collect();
            for to in &all {
                prop_assert_eq!(holds(StepKind::Beta, from, to), Some(next.contains(to)), "{} to {}", from, to);
                prop_assert_eq!(holds(StepKind::Reduces, from, to), Some(reached.contains(to)), "{} to {}", from, to);
                prop_assert_eq!(holds(StepKind::Step(strategy), from, to), Some(run.first() == Some(to)), "{} to {}", from, to);
                let by_steps = holds(StepKind::Steps(strategy), from, to);
                prop_assert_eq!(by_steps == Some(true), from == to || run.contains(to), "{} to {}", from, to);
            }
        }
    }

    #[test]
    fn practice_accepts_a_trace_and_no_other_redex(term in programs(Mix::OPEN), strategy in strategies()) {
        let limits = Limits::default().max_steps(3);
        for step in strategy.steps(&term, &limits).map_while(Result::ok).filter(|step| step.before.size() < 200) {
            let judge = |strategy, written| practice(&step.before, strategy, written, &Budget::new(&limits));
            prop_assert!([Some(strategy), None].iter().all(|by| judge(*by, &step.after).verdict == Verdict::Ok));
            let unfold = |term: &Term| Budget::unlimited(|budget| term.unfold_definitions(budget));
            let known = [unfold(&step.before), unfold(&step.after)];
            let other = step.before.reducts().find(|other| !known.contains(other));
            if let Some(other) = other.as_ref().filter(|_| step.rule != Rule::Unfold) {
                prop_assert_eq!(judge(None, other).verdict, Verdict::Ok);
                let mistake = judge(Some(strategy), other).mistake;
                prop_assert!(mistake.is_some_and(|slip| slip != Slip::WrongResult), "{} to {}", step.before, other);
            }
        }
    }
}
