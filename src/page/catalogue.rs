//! What the page offers to choose from: engines, and the prelude's names.

use super::response::{Offer, Predefined, Response};
use crate::commands::engines;
use crate::engine::{Evaluator, Family};
use crate::syntax::NoImports;
use crate::term::Definition;

const TWICE: &str = "(λf. f (f 1)) (λx. x + 10)";
const PURE: &str = "(λf. f f) ((λx. x) (λy. y))";
const UNUSED: &str = "(λx y. y y) ((λz. z z) (λz. z z)) (λw. w)";
const SHARED: &str = "(λx. x + x * x) (1 + 2)";
const STRONG: &str = "(λf x. f (f x)) (λy z. y)";
const SUM: &str = "sum = fix (λgo l.\n  case l of Nil -> 0\n  | Cons x r -> x + go r)\n\nsum [1, 2, 3]";

/// The first `COMMON` engines of [`BUILT_IN`] are those that most courses teach.
const COMMON: usize = 9;

/// Each built-in engine's name, its full name and, for a machine, a term that shows what it is about.
const BUILT_IN: &[(&str, &str, Option<&str>)] = &[
    ("normal", "Normal order", None),
    ("innermost", "Applicative order", None),
    ("cbv", "Call by value", None),
    ("cbn", "Call by name", None),
    ("need", "Call by need", Some(SHARED)),
    ("cek", "CEK machine", Some(TWICE)),
    ("secd", "Landin’s SECD machine", Some(TWICE)),
    ("ces", "Modern SECD machine", Some(SUM)),
    ("krivine", "Krivine machine", Some(UNUSED)),
    ("head", "Head reduction", None),
    ("head-spine", "Head spine reduction", None),
    ("hybrid-normal", "Hybrid normal order", None),
    ("hybrid-applicative", "Hybrid applicative order", None),
    ("weak-by-name", "Weak reduction by name", None),
    ("weak-rightmost", "Weak rightmost reduction", None),
    ("strong-rightmost", "Strong rightmost reduction", None),
    ("c", "C machine", Some(PURE)),
    ("c-by-name", "C machine, by name", Some(UNUSED)),
    ("cc", "CC machine", Some(PURE)),
    ("cc-by-name", "CC machine, by name", Some(UNUSED)),
    ("ck", "CK machine", Some(PURE)),
    ("ck-by-name", "CK machine, by name", Some(UNUSED)),
    ("cks", "CKS machine", Some(PURE)),
    ("cesk", "CESK machine", Some(PURE)),
    ("closure", "Evaluator with closures", Some(TWICE)),
    ("kn", "Strong Krivine machine", Some(STRONG)),
    ("rknl", "Strong call by need", Some(STRONG)),
    ("fast", "Normal form at once", None),
];

/// All engines, in the order in which the page lists them.
pub(super) fn engines() -> Response {
    let mut all: Vec<Evaluator> = Evaluator::built_in().chain(Evaluator::shipped()).collect();
    all.sort_by_key(|engine| rank(engine).unwrap_or(BUILT_IN.len()));
    Response::Engines { engines: all.iter().map(offer).collect() }
}

fn rank(engine: &Evaluator) -> Option<usize> {
    BUILT_IN
        .iter()
        .position(|(name, ..)| engine.abilities().family != Family::Rules && *name == engine.name())
}

pub(super) fn offer(engine: &Evaluator) -> Offer {
    let row = rank(engine).map(|rank| BUILT_IN[rank]);
    Offer {
        report: engines::with_rules(engine),
        title: row.map(|(_, title, _)| title),
        is_common: rank(engine).is_some_and(|rank| rank < COMMON),
        example: row.and_then(|(.., example)| example),
        has_steps: engine.abilities().has_steps,
        has_derivations: engine.abilities().has_derivations,
        agrees_with: (engine.claim())
            .map(|name| {
                Evaluator::resolve(name, &mut NoImports).map_or(name.into(), |other| other.name().into())
            })
            .or(engine.strategy().map(|strategy| strategy.name().into())),
    }
}

pub(super) fn prelude() -> Response {
    let names = Definition::predefined()
        .map(|one| Predefined { name: one.name().to_string(), term: one.body().to_string() });
    Response::Prelude { names: names.collect() }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::limits::Limits;
    use crate::term::Term;

    #[test]
    fn every_engine_has_a_title_and_every_machine_an_example_that_it_runs() {
        for engine in Evaluator::built_in() {
            let Offer { title, example, .. } = offer(&engine);
            assert!(title.is_some(), "{engine}");
            assert_eq!(example.is_some(), engine.abilities().has_states, "{engine}");
            if let Some(example) = example {
                let term: Term = example.parse().unwrap();
                assert!(engine.evaluate(&term, &Limits::default()).is_ok(), "{engine}");
            }
        }
    }
}
