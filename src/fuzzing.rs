//! What the targets in `fuzz/` check. Each takes any bytes, and panics only on a fault of ours.

use crate::engine::Engine;
use crate::fast::stress;
use crate::limits::{Budget, Limits};
use crate::proof;
use crate::stop::Stop;
use crate::strategy::Strategy;
use crate::syntax::{self, Dialect, NoImports, Notation, Numerals, ReadOptions, Reader, Source};
use crate::term::random::{Mix, from_choices};
use crate::term::{Built, Term};

/// Any input is read or refused, and what is printed of it reads back. The first byte picks the options.
pub fn readers(bytes: &[u8]) {
    use Dialect::*;
    let Some((&choice, bytes)) = bytes.split_first() else { return };
    let choice = usize::from(choice);
    let options = ReadOptions {
        dialect: [Auto, Standard, Compact, Sexpr, Ait, Latex, Blc, Auto][choice % 8],
        numerals: [Numerals::Builtin, Numerals::Builtin, Numerals::Church, Numerals::Scott][choice / 8 % 4],
        prelude: choice / 32 % 2 == 0,
    };
    let read = |options, source: Source| Reader::new(options).read(&source, &mut NoImports);
    let statements = match Source::decode("input", bytes.to_vec()).and_then(|source| read(options, source)) {
        Ok(reading) => reading.statements,
        Err(error) => {
            return assert!(error.to_string().contains("input"), "an error without its place: {error}");
        }
    };
    let budget = Budget::new(&Limits::none().max_memory(16 << 20));
    let terms = statements.iter().filter_map(|statement| statement.term.unfold_definitions(&budget).ok());
    for term in terms.filter(|term| term.size() < 10_000).take(3) {
        let notations =
            [Notation::Named, Notation::Debruijn, Notation::Sexpr, Notation::Latex, Notation::Blc];
        for (notation, dialect) in notations.into_iter().zip([Standard, Standard, Sexpr, Latex, Blc]) {
            let Ok(text) = syntax::print(&Built::Tree(term.clone()), notation, &budget) else { continue };
            let again = read(
                ReadOptions { dialect, numerals: Numerals::Builtin, prelude: false },
                Source::new("printed", &text),
            );
            let again: Vec<_> = again
                .unwrap_or_else(|error| panic!("{error}"))
                .statements
                .into_iter()
                .map(|read| read.term)
                .collect();
            assert!(again == [term.clone()], "{text} reads back as {again:?}");
        }
    }
}

/// Every tier and tuning of `fast` gives what normal order gives. The bytes choose the term.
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
    let fault = |stop| if let Stop::Stuck(stuck) = stop { Some(stuck.fault) } else { None };
    let limits =
        Limits::none().max_steps(3000).max_memory(2 << 20).timeout(std::time::Duration::from_millis(50));
    let expected = match Engine::from(Strategy::NORMAL).evaluate(&term, &limits) {
        Ok(evaluation) if evaluation.result.size() < 20_000 => Ok(evaluation.result),
        Err(stop @ Stop::Stuck(_)) => Err(fault(stop)),
        _ => return,
    };
    for (tuning, found) in stress::outcomes(&term, &Limits::default()) {
        assert_eq!(found.map_err(fault), expected, "{term} with {tuning}");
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

/// The inputs in `tests/regressions/` once made a target fail, or stand for a kind that could.
#[test]
fn regressions_pass() {
    let targets = [("readers", readers as fn(&[u8])), ("engines", engines), ("proofs", proofs)];
    for (name, target) in targets {
        let folder = std::path::Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/regressions").join(name);
        for path in std::fs::read_dir(folder).unwrap().map(|entry| entry.unwrap().path()) {
            println!("{}", path.display());
            target(&std::fs::read(path).unwrap());
        }
    }
}
