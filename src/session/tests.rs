use super::*;
use crate::engine::Engine;
use crate::term::random::{Mix, seeded, terms};
use proptest::prelude::{prop_assert_eq, proptest};

fn start(evaluator: impl Into<Evaluator>, term: &Term, budget: &Budget) -> Result<Session, Stop> {
    Session::new(&evaluator.into(), term, RunOptions::default(), Notation::Named, budget)
}

fn to_the_end(session: &mut Session, budget: &Budget) -> Result<Term, Stop> {
    session.seek(usize::MAX, budget)?;
    Ok(session.outcome(budget).unwrap().result?.unfolded(budget)?.as_term().unwrap().clone())
}

fn shown(session: &mut Session, budget: &Budget) -> String {
    format!("{:?} {:?}", session.term().cloned(), session.state(budget))
}

#[test]
fn omega_ends_as_a_loop_on_every_engine() {
    for engine in Engine::all() {
        let budget = Budget::new(&Limits::default());
        let mut session = start(engine, &"Ω".parse().unwrap(), &budget).unwrap();
        assert!(matches!(to_the_end(&mut session, &budget), Err(Stop::Loops(_))), "{engine}");
        assert!(session.counts().steps <= TRANSITIONS_OF_A_LOOP, "{engine}");
    }
}

#[test]
fn going_back_forgets_later_choices_and_keeps_earlier_ones() {
    let budget = Budget::new(&Limits::default());
    let term = r"(\x. f x x) ((\y. y) ((\z. z) a))".parse().unwrap();
    let mut session = start(Strategy::NORMAL, &term, &budget).unwrap();
    assert!(!session.choose(Redex::Nth(3), &budget));
    assert!(session.choose(Redex::Nth(2), &budget) && session.choose(Redex::Nth(1), &budget));
    session.back(1, &budget).unwrap();
    assert_eq!(session.term().unwrap().to_string(), "(λx. f x x) ((λy. y) a)");
    session.step(&budget).unwrap();
    assert_eq!(session.term().unwrap().to_string(), "f ((λy. y) a) ((λy. y) a)");
    assert_eq!(session.counts().steps, 2);
}

#[test]
fn another_strategy_can_take_over_after_the_end() {
    let budget = Budget::new(&Limits::default());
    let mut session = start(Strategy::CBV, &r"(\x y. x y) (\z. z)".parse().unwrap(), &budget).unwrap();
    assert_eq!(to_the_end(&mut session, &budget).unwrap().to_string(), "λy. (λz. z) y");
    session.steer(Strategy::NORMAL);
    assert_eq!(to_the_end(&mut session, &budget).unwrap().to_string(), "λy. y");
}

/// Each frame, and the ending, is the same whether the run is stepped through or skipped through.
fn assert_skipping_changes_nothing(strategy: Strategy, term: &Term, detours: &[Detour]) {
    const FRAMES: usize = 60;
    let route =
        Route { detours: detours.into(), hurries_from: Some(1), unfolds_result: true, last_frame: None };
    let view = |session: &Session| {
        (session.frame(), session.counts(), session.term().map(Term::to_string), session.ending().cloned())
    };
    let limits = Limits::default();
    let budget = Budget::new(&limits);
    let mut stepped = start(strategy, term, &budget).unwrap().along(route.clone());
    for frame in 1..FRAMES {
        stepped.step(&budget);
        let budget = Budget::new(&limits);
        let mut skipped = start(strategy, term, &budget).unwrap().along(route.clone());
        skipped.seek(frame, &budget).unwrap();
        assert_eq!(view(&skipped), view(&stepped), "{term}");
        if stepped.ending().is_some() || stepped.term().unwrap().size() > 500 {
            break;
        }
    }
}

#[test]
fn skipping_passes_no_detour_unfolding_or_loop() {
    let detour = [Detour { at: 5, turn: Turn::Contract(Redex::Nth(1)) }];
    for text in ["factorial c2", "I (I (I Ω))", "mult c2 (I c3)", "1 + I (I (I K))"] {
        for detours in [&detour[..], &[]] {
            assert_skipping_changes_nothing(Strategy::NORMAL, &text.parse().unwrap(), detours);
        }
    }
}

proptest! {
    #![proptest_config(seeded(40))]

    #[test]
    fn skipping_changes_nothing(term in terms(Mix::OPEN)) {
        for strategy in [Strategy::NORMAL, Strategy::CBV] {
            assert_skipping_changes_nothing(strategy, &term, &[]);
        }
    }

    #[test]
    fn a_session_ends_as_its_engine_does_and_retraces_its_frames(term in terms(Mix::OPEN), frame in 0..6usize) {
        let limits = Limits::default().max_steps(40).max_memory(1 << 22);
        for engine in Engine::all().filter(|engine| *engine != Engine::FAST) {
            let Ok(expected) = engine.evaluate(&term, &limits) else { continue };
            let budget = Budget::new(&limits);
            let mut session = start(engine, &term, &budget).unwrap();
            session.seek(frame, &budget).unwrap();
            let (frame, seen) = (session.frame(), shown(&mut session, &budget));
            prop_assert_eq!(to_the_end(&mut session, &budget), Ok(expected.result), "{}", engine);
            prop_assert_eq!(Some(session.counts()), expected.counts, "{}", engine);
            session.seek(frame, &budget).unwrap();
            prop_assert_eq!(shown(&mut session, &budget), seen, "{}", engine);
        }
    }
}
