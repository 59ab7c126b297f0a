//! What the targets in `fuzz/` check. Each takes any bytes, and panics only on a fault of ours.

use crate::choice::Choice;
use crate::engine::{Engine, Evaluator};
use crate::fast::stress;
use crate::limits::{Budget, Limits};
use crate::proof;
use crate::stop::Stop;
use crate::strategy::{Step, Strategy};
use crate::syntax::{self, Dialect, NoImports, Notation, Numerals, ReadOptions, Reader, Remedy, Source};
use crate::term::random::{Mix, from_choices};
use crate::term::{Built, Term};

/// Any input is read or refused, and what is printed of it reads back. The first two bytes pick the options.
pub fn readers(bytes: &[u8]) {
    use Dialect::*;
    let [way, choice, bytes @ ..] = bytes else { return };
    let (way, choice) = (usize::from(*way), usize::from(*choice));
    let options = ReadOptions {
        dialect: Dialect::ALL.get(1 + way % 32).copied().unwrap_or(Auto),
        numerals: [
            Numerals::Auto,
            Numerals::Auto,
            Numerals::Builtin,
            Numerals::Auto,
            Numerals::Auto,
            Numerals::Auto,
            Numerals::Church,
            Numerals::Scott,
        ][choice % 8],
        prelude: choice / 8 % 2 == 0,
        strict: choice / 16 % 4 == 3,
        timeout: std::time::Duration::from_secs(1),
    };
    let Ok(source) = Source::decode("input", bytes.to_vec()) else { return };
    let (reading, error) = Reader::new(options).read_past_errors(&source, &mut NoImports);
    for diagnostic in reading.notes.iter().chain(error.iter().flat_map(|error| error.diagnostics())) {
        let edits = diagnostic.remedies().filter_map(|remedy| {
            if let Remedy::Replace { span, .. } = remedy { Some(span.clone()) } else { None }
        });
        let is_inside = edits.chain(diagnostic.span()).all(|span| source.text.get(span).is_some());
        assert!(is_inside && diagnostic.place().is_some(), "no place in the text: {diagnostic:?}");
    }
    assert!(error.is_none_or(|error| error.to_string().contains("input")));
    assert!(
        syntax::editing::tokens(&source.text, options.dialect)
            .into_iter()
            .all(|(_, span)| source.text.get(span).is_some())
    );

    let budget = Budget::new(&Limits::none().max_memory(16 << 20));
    let terms =
        reading.statements.iter().filter_map(|statement| statement.term.unfold_definitions(&budget).ok());
    for term in terms.filter(|term| term.size() < 2000).take(2) {
        for (notation, dialect) in [
            (Notation::Named, Standard),
            (Notation::Debruijn, Standard),
            (Notation::Debruijn0, Debruijn0),
            (Notation::Bracketed, Standard),
            (Notation::Sexpr, Sexpr),
            (Notation::Curried, Sexpr),
            (Notation::Latex, Latex),
            (Notation::Blc, Blc),
        ] {
            let Ok(text) = syntax::print(&Built::Tree(term.clone()), notation, &budget) else { continue };
            let options = ReadOptions { dialect, prelude: false, ..ReadOptions::default() };
            let again = Reader::new(options)
                .read_term(&Source::new("printed", &text))
                .unwrap_or_else(|error| panic!("{error}"));
            assert!(again == term, "{text} reads back as {again}");
        }
    }
    for statement in reading.statements.iter().take(2) {
        let mut term = statement.written.clone().filter(|term| term.size() < 200);
        while let Some(Ok(Some(step))) = term.as_ref().map(|term| Step::substituting(term, &budget)) {
            assert!(syntax::print_mapped(step.before(), Notation::Named, &budget).is_ok());
            term = Some(step.after).filter(|term| term.size() < 2000);
        }
    }
}

/// Every tier and tuning of `fast` gives what normal order gives. The bytes choose the tuning and the term.
pub fn engines(bytes: &[u8]) {
    let Some((&choice, bytes)) = bytes.split_first() else { return };
    let mix = if choice % 2 == 0 { Mix::OPEN } else { Mix::ENRICHED };
    let mut term = from_choices(mix, bytes.len().min(300) / 2, bytes.to_vec());
    // Code must run several times for the native tier to bet on anything.
    if choice / 2 % 2 == 0 {
        let reuse =
            r"\f. (\twice. k (twice twice f z) (twice f (\x y. x)) (twice f (\x y. y))) (\f x. f (f x))";
        term = Term::app(reuse.parse().expect("it is well formed"), term);
    }
    let limits =
        Limits::none().max_steps(3000).max_memory(2 << 20).timeout(std::time::Duration::from_millis(50));
    let choice = usize::from(choice / 4);
    match Engine::from(Strategy::NORMAL).evaluate(&term, &limits) {
        Ok(evaluation) if evaluation.result.size() < 20_000 => {
            let (tuning, found) = stress::outcome(&term, choice, &Limits::default());
            assert_eq!(found, Ok(evaluation.result), "{term} with {tuning}");
        }
        Err(Stop::Stuck(_)) => fails_as_the_plain_lazy_run_does(&term, choice),
        _ => {}
    }
}

/// Normal order looks inside a neutral left operand before it starts on the right one, and a lazy run afterwards. So
/// that may meet another fault first, or an endless part.
fn fails_as_the_plain_lazy_run_does(term: &Term, choice: usize) {
    let limits = Limits::default().timeout(std::time::Duration::from_secs(1));
    let [(_, plain), (tuning, found)] = [0, choice].map(|choice| stress::outcome(term, choice, &limits));
    assert!(plain.is_err() && found.is_err(), "{term} with {tuning}");
    if let (Err(Stop::Stuck(plain)), Err(Stop::Stuck(found))) = (plain, found) {
        assert_eq!(found.fault, plain.fault, "{term} with {tuning}");
    }
}

/// Any file gets its verdicts or is refused, and every place that a verdict names is in it.
pub fn proofs(bytes: &[u8]) {
    let limits = Limits::none().max_memory(8 << 20).timeout(std::time::Duration::from_millis(20));
    let options = proof::Options { limits, ..proof::Options::default() };
    let Ok(source) = Source::decode("input", bytes.to_vec()) else { return };
    match proof::check(&source, &options) {
        Ok(reports) => reports.for_each(|report| assert!(source.text.get(report.span).is_some())),
        Err(error) => assert!(error.to_string().contains("input"), "an error without its place: {error}"),
    }
}

/// Any rule file is refused with its place, or runs to an end within the limits, whether traced or not.
pub fn rules(bytes: &[u8]) {
    let source = Source::decode("input", bytes.to_vec());
    let engine = match source.and_then(|source| Evaluator::read_rules(source, &mut NoImports)) {
        Ok(engine) => engine,
        Err(error) => {
            return assert!(error.to_string().contains("input"), "an error without its place: {error}");
        }
    };
    let limits =
        Limits::none().max_steps(40).max_memory(4 << 20).timeout(std::time::Duration::from_millis(50));
    for text in [
        r"(\x y. x) (\z. z) (\w. w w)",
        r"case [1] of Nil -> a | Cons h t -> if h < 2 then fix (\f. h) else t",
    ] {
        let term: Term = text.parse().expect("it is well formed");
        let result = engine.run_within(&term, &limits).map(|evaluation| evaluation.result);
        std::hint::black_box(result.map_or_else(|stop| stop.to_string(), |answer| answer.to_string()));
        let budget = Budget::new(&limits);
        if engine.abilities().has_steps
            && let Ok(Some(mut running)) = engine.start(&(&term).into(), &budget)
        {
            while running.state(Notation::Named, &budget).is_ok()
                && matches!(running.step(&budget), Ok(Some(_)))
            {}
        }
    }
}

/// Cuts, repeats and exchanges pieces of the shipped files, so that most of each stays well formed.
#[test]
fn mutated_rule_files_pass() {
    use crate::generate::Dice;
    use crate::rules::library;
    let files: Vec<_> = library::names().filter_map(library::source).collect();
    let mut dice = Dice::new(12);
    for file in files.iter().cycle().take(12 * files.len()) {
        let mut pieces: Vec<&str> = file.split_inclusive(|c: char| !c.is_alphanumeric()).collect();
        for _ in 0..=dice.below(2) {
            let [here, there] = [dice.below(pieces.len()), dice.below(pieces.len())];
            match dice.below(4) {
                0 => drop(pieces.remove(here)),
                1 => pieces.insert(here, pieces[there]),
                2 => pieces[here] = pieces[there],
                _ => pieces.swap(here, there),
            }
        }
        let text = pieces.concat();
        assert!(std::panic::catch_unwind(|| rules(text.as_bytes())).is_ok(), "{text}");
    }
}

/// The inputs in `tests/regressions/` once made a target fail, or stand for a kind that could.
#[test]
fn regressions_pass() {
    let targets =
        [("readers", readers as fn(&[u8])), ("engines", engines), ("proofs", proofs), ("rules", rules)];
    for (name, target) in targets {
        let folder = std::path::Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/regressions").join(name);
        for path in std::fs::read_dir(folder).unwrap().map(|entry| entry.unwrap().path()) {
            println!("{}", path.display());
            target(&std::fs::read(path).unwrap());
        }
    }
}
