//! The one list of engines, and the one way to run any of them.

mod abilities;
mod built_in;
mod evaluator;
mod explain;
#[cfg(test)]
mod laws;
mod outcome;
mod resolve;
pub(crate) mod verify;
mod views;

pub(crate) use abilities::Family;
pub use built_in::{Engine, UnknownEngine};
use evaluator::EngineKind;
pub use evaluator::Evaluator;
pub(crate) use explain::{count, describe_unwritten, is_proof, nodes, remark};
pub use outcome::{Counts, Evaluation};
pub(crate) use outcome::{Outcome, RunOptions};
pub use resolve::LoadError;

use crate::limits::Limits;
use crate::stop::Stop;
use crate::term::Term;

impl Term {
    /// The normal form, from the engine `fast`.
    pub fn normalize(&self, limits: &Limits) -> Result<Term, Stop> {
        Ok(Engine::FAST.evaluate(self, limits)?.result)
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::strategy::{Form, Strategy};
    use crate::term::random::{Mix, seeded, terms};
    use proptest::prelude::{prop_assert_eq, prop_oneof, proptest};

    proptest! {
        #![proptest_config(seeded(300))]

        #[test]
        fn strong_strategies_that_finish_agree_with_fast(term in prop_oneof![terms(Mix::OPEN), terms(Mix::ENRICHED)]) {
            for strategy in Strategy::all().filter(|strategy| strategy.reaches() == Form::Normal) {
                if let Ok(evaluation) = Engine::from(strategy).evaluate(&term, &Limits::default().max_steps(30).max_memory(1 << 20)) {
                    prop_assert_eq!(term.normalize(&Limits::default()), Ok(evaluation.result), "{:?}", strategy);
                }
            }
        }
    }
}
