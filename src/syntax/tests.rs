//! The laws of reading and printing. What users see is tested from outside, in the suite.

use super::*;
use crate::term::random::{self, Mix};
use crate::term::{Flat, Node, Visit};
use proptest::prelude::*;

fn read(text: &str, dialect: Dialect) -> Result<Vec<Term>, SyntaxError> {
    let mut reader = Reader::new(ReadOptions {
        dialect,
        numerals: Numerals::Builtin,
        prelude: false,
        ..ReadOptions::default()
    });
    let reading = reader.read(&Source::new("test", text), &mut NoImports)?;
    Ok(reading.statements.into_iter().map(|statement| statement.term).collect())
}

fn one(text: &str, dialect: Dialect) -> Term {
    let terms = read(text, dialect).unwrap_or_else(|error| panic!("{text}\n{error}"));
    assert_eq!(terms.len(), 1, "{text}");
    terms[0].clone()
}

fn budget() -> Budget {
    Budget::new(&Limits::none())
}

fn written(term: &Term, notation: Notation) -> String {
    print(&Built::Tree(term.clone()), notation, &budget()).unwrap()
}

const READABLE: [(Notation, Dialect); 6] = [
    (Notation::Bracketed, Dialect::Standard),
    (Notation::Curried, Dialect::Sexpr),
    (Notation::Named, Dialect::Standard),
    (Notation::Debruijn, Dialect::Standard),
    (Notation::Sexpr, Dialect::Sexpr),
    (Notation::Latex, Dialect::Latex),
];

/// Random terms whose names are keywords, numbers, of other scripts, or no words at all.
fn awkward_terms() -> impl Strategy<Value = Term> {
    let names = "if then in let lambda Cons True fix case _ 1 -1 2x a'b x' x1 x₁ xy cons list define + is-zero? \
        Ж é ω α1 变量 𝑥 a.b `|\\ λ rec import x_1 ß";
    let names: Vec<&str> = names.split(' ').chain(["", "a b"]).collect();
    let mix = prop_oneof![random::terms(Mix::ENRICHED), random::terms(Mix::OPEN)];
    (mix, prop::collection::vec(prop::sample::select(names), 5))
        .prop_map(|(term, names)| renamed(&term, &names))
}

fn renamed(term: &Term, names: &[&str]) -> Term {
    let new =
        |old: &str| names[["x", "y", "z", "x1", "f"].iter().position(|name| *name == old).unwrap()].into();
    match term.node() {
        Node::Free(name) => Term::new(Node::Free(new(name))),
        node => Term::new(node.map(|part, _| renamed(part, names)).with_binders(|old| new(old))),
    }
}

/// Substitutes away the `let`s of `--print shared`, and the parameters of those that are functions.
fn inlined(term: &Term) -> Term {
    let term = Term::new(term.node().map(|part, _| inlined(part)));
    match term.node() {
        Node::App(operator, value) => match operator.node() {
            Node::Lam(name, body) if name.starts_with(['t', 'v']) => {
                inlined(&body.instantiate(std::slice::from_ref(value), &budget()).unwrap())
            }
            _ => term,
        },
        _ => term,
    }
}

proptest! {
    #![proptest_config(random::seeded(1000))]

    #[test]
    fn what_is_printed_reads_back(term in prop_oneof![random::terms(Mix::ENRICHED), awkward_terms()]) {
        for (notation, dialect) in READABLE {
            let text = written(&term, notation);
            prop_assert_eq!(&one(&text, dialect), &term, "{}", text);
        }
    }

    #[test]
    fn auto_reads_what_is_printed(term in random::terms(Mix::ENRICHED)) {
        for notation in [Notation::Named, Notation::Debruijn, Notation::Latex] {
            let text = written(&term, notation);
            // With no `#` in it, `λ. 0 0` is also how a course writes indices.
            let may_be_indices = notation == Notation::Debruijn && !text.contains('#');
            prop_assert!(may_be_indices || one(&text, Dialect::Auto) == term, "{}", text);
        }
    }

    #[test]
    fn indices_from_zero_read_back(term in random::terms(Mix::OPEN)) {
        prop_assert_eq!(one(&written(&term, Notation::Debruijn0), Dialect::Debruijn0), term);
    }

    #[test]
    fn combinators_are_equal_to_their_term(term in random::terms(Mix::OPEN)) {
        let text = written(&term, Notation::Ski);
        prop_assert!(!text.contains('λ'));
        let limits = Limits::default().max_steps(2000).max_memory(1 << 20);
        let normal = |term: &Term| crate::Engine::from(crate::strategy::Strategy::NORMAL).evaluate(term, &limits);
        if let (Ok(ours), Ok(theirs)) = (normal(&term), normal(&text.parse().unwrap())) {
            prop_assert_eq!(ours.result.eta_reduce(), theirs.result.eta_reduce(), "{}", text);
        }
    }

    #[test]
    fn a_written_substitution_is_the_librarys(body in random::terms(Mix::OPEN), value in random::terms(Mix::OPEN)) {
        for text in [format!("({body})[x := {value}]"), format!("({body})[({value})/x]")] {
            prop_assert_eq!(one(&text, Dialect::Auto), body.substitute("x", &value), "{}", text);
        }
    }

    #[test]
    fn bits_read_back(term in random::terms(Mix::CLOSED)) {
        prop_assert_eq!(one(&written(&term, Notation::Blc), Dialect::Auto), term);
    }

    #[test]
    fn every_form_of_a_term_prints_alike(term in awkward_terms()) {
        let text = written(&term, Notation::Named);
        let flat = Built::Flat(Flat::of(&term, &budget()).unwrap());
        prop_assert_eq!(&print(&flat, Notation::Named, &budget()).unwrap(), &text);
        prop_assert_eq!(written(&with_printed_names(&term, &budget()).unwrap(), Notation::Named), text);
    }

    #[test]
    fn a_closed_part_reads_back_from_its_span(term in random::terms(Mix::OPEN)) {
        let Mapped { text, spans } = print_mapped(&term, Notation::Debruijn, &budget()).unwrap();
        prop_assert_eq!(spans.len() as u64, term.size());
        for (span, part) in spans.into_iter().zip(term.subterms()) {
            prop_assert!(part.loose() > 0 || one(&text[span], Dialect::Standard) == *part);
        }
    }

    #[test]
    fn shared_parts_inline_to_the_term(outer in random::terms(Mix::ENRICHED), inner in random::terms(Mix::ENRICHED)) {
        // The same open part under many binders, where it means something else each time.
        let open = Term::app(Term::app(Term::var(3), Term::var(1)), Term::app(inner, Term::var(1)));
        let graft = |part: &Term, _| Ok(if part.size() == 1 { Visit::Replace(open.clone()) } else { Visit::Descend });
        let term = ["x", "y", "z"].into_iter().fold(outer.rewrite(&budget(), graft).unwrap(), |body, name| Term::lam(name, body));
        let text = written(&term, Notation::Shared);
        prop_assert_eq!(inlined(&one(&text, Dialect::Standard)), term, "{}", text);
    }

    #[test]
    fn no_text_panics_a_reader(words in prop::collection::vec(prop::sample::select(fragments()), 0..14)) {
        use Dialect::*;
        for dialect in [Auto, Standard, Compact, Sexpr, Ait, Latex, Blc, Debruijn0, Elsa, Javascript, Python, Ml, LazyK] {
            if let Err(error) = read(&words.concat(), dialect) {
                prop_assert!(error.to_string().contains("--> test:"));
            }
        }
    }
}

fn fragments() -> Vec<&'static str> {
    let words = "( ) ( ) [ ] λ \\ . . x xy ; , = -> - 1 0 01 #1 | \" ' ` $ { } _ 𝑥 é {- /* \\lambda \\mathit{ \\\\ '() (define (let (λ( \
        (match (cond (cons := / ^ L ? : => * s k If True def fun function return";
    let spaced = [
        " ", " ", "\n", "\n ", "let ", " in ", "rec ", "if ", " then ", " else ", "case ", " of ", "Nil ",
        "Cons ",
    ];
    words.split(' ').chain(spaced).collect()
}

#[test]
fn names_change_only_to_avoid_capture() {
    for (text, printed) in [
        ("λx. λx. x", "λx x. x"),
        ("λx. λx. #2", "λx x'. x"),
        ("λx x x x. #4 #3 #2 #1 x'", "λx x1 x2 x3. x x1 x2 x3 x'"),
        ("λy. (λx. #2) (λx. x) x", "λy. (λx. y) (λx. x) x"),
        ("λTrue if. if True", "λTrue if. if True"),
    ] {
        assert_eq!(one(text, Dialect::Standard).to_string(), printed);
    }
}

#[test]
fn a_million_clashing_binders_print_in_linear_space() {
    let depth = 1_000_000;
    let body = (2..=depth).fold(Term::var(1), |spine, index| Term::app(spine, Term::var(index)));
    let term = (0..depth).fold(body, |body, _| Term::lam("x", body));
    let text = term.to_string();
    assert!(text.len() < 16 * depth as usize);
    assert!(one(&text, Dialect::Auto) == term);
}

#[test]
fn deep_terms_read_back_in_every_notation() {
    let wrappers: [fn(Term) -> Term; 5] = [
        |term| Term::lam("x", term),
        |term| Term::app(term, Term::free("a")),
        |term| Term::app(Term::free("f"), term),
        |term| Term::new(Node::Cons(Term::int(1), term)),
        |term| Term::new(Node::If(term, Term::int(1), Term::int(2))),
    ];
    for wrap in wrappers {
        let term = (0..100_000).fold(Term::new(Node::Nil), |term, _| wrap(term));
        for (notation, dialect) in READABLE {
            assert!(one(&written(&term, notation), dialect) == term, "{notation:?}");
        }
    }
}

#[test]
fn an_astronomic_term_prints_only_when_shared() {
    let under_two_binders = |term: Term| {
        Term::app(
            Term::app(Term::free("g"), Term::lam("a", term.clone())),
            Term::lam("b", Term::app(term, Term::var(1))),
        )
    };
    let open = (0..200).fold(Term::app(Term::var(200), Term::var(100)), |term, _| under_two_binders(term));
    let closed = (0..200).fold(Term::free("a"), |term, _| Term::app(term.clone(), term));
    for term in [open, closed] {
        assert!(written(&term, Notation::Shared).len() < 100 * 200);
        let refused = print(&Built::Tree(term), Notation::Named, &Budget::new(&Limits::default()));
        assert!(matches!(refused, Err(Unprintable::Limit(_))));
    }
}

#[test]
fn an_error_leaves_the_reader_as_it_was() {
    let mut reader = Reader::new(ReadOptions { numerals: Numerals::Church, ..ReadOptions::default() });
    let mut read = |text| reader.read(&Source::new("test", text), &mut NoImports);
    assert!(read("a = p").is_ok() && read("a = q; -1").is_err());
    assert_eq!(read("a").unwrap().statements[0].term.to_string(), "p");
}

#[test]
fn reading_goes_on_past_a_bad_statement() {
    let source = Source::new("test", "a = p\nsucc = )\nb c)\na succ");
    let (rest, error) = Reader::new(ReadOptions::default()).read_past_errors(&source, &mut NoImports);
    let error = error.unwrap();
    assert_eq!((error.diagnostics().len(), error.place().line, error.span()), (2, 2, 13..14));
    assert_eq!(rest.statements.iter().map(|kept| kept.term.to_string()).collect::<Vec<_>>(), ["p succ"]);
}

#[test]
fn the_prelude_is_closed_and_leaves_variables_alone() {
    assert_eq!(prelude::scope().definitions().count(), prelude::names().len());
    for name in prelude::names() {
        assert!(!prelude::scope().get(name).unwrap().has_free_names(), "{name}");
        assert!(!matches!(name.as_bytes(), [b'a'..=b'z' | b'M' | b'N' | b'P' | b'Q']));
    }
}

#[test]
fn declared_names_are_neither_split_nor_remarked_on() {
    let mut reader = Reader::new(ReadOptions::default());
    reader.declare_forms(["ref".into(), "AB".into()].iter());
    let reading = reader.read(&Source::new("test", "(λe.e)ref AB A"), &mut NoImports).unwrap();
    assert_eq!((reading.statements[0].term.to_string(), reading.notes), ("(λe. e) ref AB A".into(), vec![]));
}

#[test]
fn reading_obeys_its_time_limit() {
    let options = ReadOptions { timeout: std::time::Duration::ZERO, ..ReadOptions::default() };
    let error =
        Reader::new(options).read(&Source::new("test", "a ".repeat(10_000)), &mut NoImports).unwrap_err();
    assert_eq!(error.diagnostics().map(Diagnostic::code).collect::<Vec<_>>(), [Code::Limit]);
}
