//! The laws that tie the strategies and their views together, on random terms.

use super::derivation::{Arrow, Derivation};
use super::graph::{End, Graph, VertexKind};
use super::{Form, Rule, Step, Stepper, Strategy, Trace};
use crate::limits::{Budget, Limit, Limits};
use crate::stop::Stop;
use crate::term::random::{Mix, seeded, terms};
use crate::term::{Definition, Node, Term, Visit};
use proptest::prelude::*;
use proptest::strategy::Strategy as Generator;

const STEPS: u64 = 40;

fn budget() -> Budget {
    Budget::new(&Limits::none().max_steps(STEPS))
}

fn any_term() -> impl Generator<Value = Term> {
    prop_oneof![tame(Mix::CLOSED), tame(Mix::OPEN), tame(Mix::ENRICHED)]
}

/// Leaves out the few terms that some strategy blows up, which would take minutes.
fn tame(mix: Mix) -> impl Generator<Value = Term> {
    let stays_small = |strategy: Strategy, term: &Term| {
        strategy.steps(term, &budget().limits().clone().max_memory(16 << 20)).all(|step| match step {
            Ok(step) => step.after.size() < 500,
            Err(stop) => !matches!(stop, Stop::Limit(Limit::Memory(_))),
        })
    };
    terms(mix)
        .prop_filter("it blows up", move |term| Strategy::all().all(|strategy| stays_small(strategy, term)))
}

/// The result, if there is one in time, and the counts of β steps and of all steps.
fn run(strategy: Strategy, term: &Term) -> (Result<Term, Stop>, [u64; 2]) {
    let budget = budget();
    (Stepper::new(strategy, term).run(&budget), [budget.betas(), budget.steps()])
}

fn steps(strategy: Strategy, term: &Term) -> Vec<Step> {
    strategy.steps(term, budget().limits()).map_while(Result::ok).collect()
}

fn unfolded(term: &Term) -> Term {
    Budget::unlimited(|budget| term.unfold_definitions(budget))
}

/// An equal term whose small closed parts have been turned into definitions.
fn folded(term: &Term) -> Term {
    let fold = |part: &Term, _| {
        Ok(match part.loose() == 0 && (2..9).contains(&part.size()) {
            true => Visit::Replace(Term::new(Node::Def(Definition::new("d".into(), part.clone())))),
            false => Visit::Descend,
        })
    };
    Budget::unlimited(|budget| term.rewrite(budget, fold))
}

proptest! {
    #![proptest_config(seeded(300))]

    #[test]
    fn result_trace_and_derivation_agree(term in any_term()) {
        for strategy in Strategy::all() {
            let (result, [beta, count]) = run(strategy, &term);
            let steps = steps(strategy, &term);
            let mut derivation = Derivation::default();
            let derived = Stepper::new(strategy, &term).derive(&mut derivation, &Budget::new(&budget().limits().clone().max_memory(8 << 20)));
            let Ok(result) = result else {
                prop_assert!(derived.is_err() && strategy.steps(&term, budget().limits()).any(|step| step.is_err()));
                continue;
            };
            prop_assert_eq!(steps.last().map_or(&term, Step::after), &result);
            prop_assert_eq!(steps.len() as u64, count);
            prop_assert_eq!(steps.iter().filter(|step| step.rule == Rule::Beta).count() as u64, beta);
            prop_assert_eq!(derived.as_ref(), Ok(&result));
            prop_assert_eq!(derivation.judgements()[0].result().and_then(|root| root.as_term()), Some(&result));
            let contractions = derivation.judgements().iter().filter(|judgement| judgement.arrow == Arrow::CONTRACTS);
            prop_assert!(contractions.map(|judgement| judgement.label()).eq(steps.iter().map(|step| step.rule.name())));
        }
    }

    #[test]
    fn every_step_gives_a_reduct_and_depends_only_on_the_term(term in any_term()) {
        for strategy in Strategy::all() {
            for step in steps(strategy, &term).iter().take(12).filter(|step| step.before.size() < 300) {
                prop_assert!(step.before.reducts().any(|reduct| reduct == step.after));
                let afresh = strategy.steps(&step.before, budget().limits()).next().unwrap().unwrap();
                prop_assert_eq!(&afresh.position, &step.position);
            }
        }
    }

    #[test]
    fn the_result_is_in_the_form_promised(term in any_term()) {
        for strategy in Strategy::all() {
            if let (Ok(result), [_, count]) = run(strategy, &term) {
                prop_assert!(result.is_in(strategy.reaches()), "{:?} gave {}", strategy, result);
                prop_assert_eq!(count == 0, term.is_in(strategy.reaches()), "{:?}", strategy);
            }
        }
    }

    #[test]
    fn strong_strategies_that_finish_agree_with_normal_order(term in any_term()) {
        let normal = Stepper::new(Strategy::NORMAL, &term).run(&Budget::new(&Limits::none().max_steps(2000).max_memory(4 << 20)));
        for strategy in Strategy::all().filter(|strategy| strategy.reaches() == Form::Normal) {
            if let (Ok(result), _) = run(strategy, &term) && !matches!(normal, Err(Stop::Limit(_))) {
                prop_assert_eq!(&Ok(result), &normal, "{:?}", strategy);
            }
        }
    }

    #[test]
    fn normal_order_takes_the_leftmost_outermost_redex(term in tame(Mix::OPEN)) {
        for step in steps(Strategy::NORMAL, &term).iter().take(12) {
            prop_assert_eq!(step.before.reducts().next(), Some(step.after.clone()));
        }
    }

    #[test]
    fn a_proved_loop_comes_back_to_its_term_after_its_period(term in any_term()) {
        for strategy in Strategy::all() {
            let mut stepper = Stepper::new(strategy, &term);
            let Err(Stop::Loops(repetition)) = stepper.run(&budget()) else { continue };
            let again = steps(strategy, &stepper.term());
            prop_assert_eq!(Some(again.len() as u64), repetition.period);
            prop_assert_eq!(again.last().map(Step::after), Some(&stepper.term()));
        }
    }

    #[test]
    fn proved_growth_does_not_end(term in any_term()) {
        for strategy in Strategy::all() {
            let (mut stepper, short) = (Stepper::new(strategy, &term), budget());
            if stepper.run(&short).is_err() && stepper.growth(&short).endless_every.is_some() {
                let longer = Budget::new(&Limits::none().max_steps(5 * STEPS).max_memory(4 << 20));
                prop_assert!(matches!(Stepper::new(strategy, &term).run(&longer), Err(Stop::Limit(_))));
            }
        }
    }

    #[test]
    fn definitions_change_neither_the_result_nor_the_counts(term in any_term()) {
        for strategy in Strategy::all() {
            if let (Ok(result), counts) = run(strategy, &term) {
                let (with_names, same_counts) = run(strategy, &folded(&term));
                let traced = steps(strategy, &folded(&term)).pop().map_or(folded(&term), |step| step.after);
                prop_assert_eq!(&unfolded(&traced), &result);
                prop_assert_eq!((with_names.map(|term| unfolded(&term)), same_counts), (Ok(result), counts));
            }
        }
    }

    #[test]
    fn a_step_after_its_renaming_needs_no_other(term in any_term()) {
        let hints = |term: &Term| {
            let names = |part: &Term, _: &[u8], _| Some([0, 2].map(|at| part.node().binders(at).cloned().collect::<Vec<_>>()));
            term.search(|_| true, names).collect::<Vec<_>>()
        };
        for step in steps(Strategy::NORMAL, &term).iter().take(8) {
            let printed = Budget::unlimited(|budget| super::step::as_printed(&step.after, budget));
            prop_assert_eq!(hints(&printed), hints(&step.after));
            if let Some(renaming) = &step.renaming {
                prop_assert_eq!(&renaming.renamed, &step.before);
            }
        }
    }

    #[test]
    fn eta_steps_end_at_the_eta_normal_form(term in any_term()) {
        let term = term.eta_expand().eta_expand().eta_expand();
        let (mut trace, budget) = (Trace::new(Strategy::CBN, &term, true), budget());
        while trace.next(&budget).unwrap().is_some() {}
        prop_assert_eq!(trace.term(), &term.eta_reduce());
        prop_assert_eq!(term.size() - trace.term().size(), 3 * budget.steps());
    }

    #[test]
    fn a_graph_has_one_normal_form_and_the_paths_follow_its_edges(term in tame(Mix::OPEN)) {
        let strategies: Vec<Strategy> = Strategy::all().collect();
        let graph = Budget::unlimited(|budget| Graph::explore(&term, false, &strategies, 40, budget));
        prop_assert!(graph.nodes.iter().filter(|node| node.kind == VertexKind::Normal).count() <= 1);
        for (path, strategy) in graph.paths.iter().zip(&strategies) {
            for pair in path.nodes.windows(2) {
                prop_assert!(graph.edges.iter().any(|edge| [edge.from, edge.to] == pair));
            }
            let last = &graph.nodes[path.nodes[path.nodes.len() - 1]];
            match path.end {
                End::Done => prop_assert_eq!(run(*strategy, &term).0.ok(), last.state.as_term().cloned()),
                End::Loops => prop_assert!(last.on_loop),
                End::Cut => prop_assert_eq!(last.kind, VertexKind::Cut),
                End::Stuck => prop_assert!(false, "a pure term is never stuck"),
            }
        }
    }
}
