//! Figures for paper. That they compile and fit the page is checked by `.ci/figures`.

use crate::program::betamill;

const SQUARE: &str = r"square = \x. x * x; square (square 2)";

#[test]
fn a_repeated_subtree_is_given_once() {
    let latex = betamill(&["derive", "--with", "cbn", "--format", "latex", "--document", "-e", SQUARE]).out;
    assert_eq!(latex.matches(r"\begin{prooftree}").count(), 5, "{latex}");
    assert_eq!(latex.matches(r"\AxiomC{$\mathcal{D}_{3}$}").count(), 2, "{latex}");
    assert_eq!(latex.matches(r"\LeftLabel{$\mathcal{D}_{3} =$}").count(), 1, "{latex}");
}

#[test]
fn a_derivation_in_svg_fits_a_screen() {
    let svg = betamill(&["derive", "--format", "svg", "-e", "plus c2 c2"]).out;
    let width: u32 = svg.split("width=\"").nth(1).unwrap().split('"').next().unwrap().parse().unwrap();
    assert!(width < 1250, "{width}");
}

#[test]
fn only_a_document_has_a_heading() {
    for format in ["latex", "typst"] {
        let words = ["trace", "--with", "cek", "--format", format, "-e", SQUARE];
        let (fragment, document) =
            (betamill(&words).out, betamill(&[&words[..], &["--document"]].concat()).out);
        for word in ["Trace", "Term", "Control, environment"] {
            assert!(document.contains(word) && !fragment.contains(word), "{word}: {document}");
        }
        assert!(fragment.contains("Result"), "{fragment}");
    }
}

#[test]
fn an_abbreviation_does_not_look_like_a_numeral() {
    let latex =
        betamill(&["trace", "--with", "ces", "--format", "latex", "--document", "-e", "plus c1 c2"]).out;
    assert!(latex.contains(r"$c_{1} = \lambda"), "{latex}");
    assert!(latex.contains(r"{where}$\boldsymbol{c_{1}} = ["), "{latex}");
}

#[test]
fn reports_have_titles_as_documents() {
    for (title, words) in [
        ("== Forms and redexes", &["inspect", "-e", "K"][..]),
        ("== Engines", &["engines"]),
        (r"== Rules\: cek", &["engines", "cek"]),
        ("== cbn against cbv", &["verify", "cbn", "--against", "cbv", "--terms", "500"]),
    ] {
        let words = [words, &["--format", "typst"]].concat();
        assert!(!betamill(&words).out.contains(title));
        assert!(betamill(&[&words[..], &["--document"]].concat()).out.contains(title), "{title}");
    }
}

#[test]
fn names_stay_text_in_typst() {
    let typst = betamill(&["--format", "typst", "-e", r#"pi `#a$"b`"#]).out;
    assert_eq!(typst, "$ italic(\"pi\") thick italic(\"#a$\\\"b\") $\n");
}

#[test]
fn no_string_is_too_long_for_graphviz() {
    let term = "abcdefgh ".repeat(1900);
    let dot = betamill(&["graph", "--full", "--format", "dot", "-e", &term]).out;
    assert!(dot.len() > term.len() && dot.split('"').all(|part| part.len() < 16_384));
}

#[test]
fn signs_and_greek_names_of_rules_are_typeset() {
    let folder = tempfile::tempdir().unwrap();
    let file = folder.path().join("own.rules");
    for (arrow, command) in [("⇒", r"\Rightarrow"), ("⇓", r"\Downarrow"), ("⇝", r"\rightsquigarrow")] {
        let rules = format!("big step {arrow}\nn : int\n⟦n⟧ = n\n[δ-Βάση₁] n {arrow} ⟦n⟧\n");
        std::fs::write(&file, rules).unwrap();
        for words in [&["engines"][..], &["derive", "-e", "1", "--with"]] {
            let ran =
                betamill(&[words, &[file.to_str().unwrap(), "--format", "latex", "--document"]].concat());
            assert!(ran.out.contains(command) && ran.out.contains(r"\delta"), "{ran:?}");
            assert!(ran.out.is_ascii() && !ran.out.contains("U+"), "{}", ran.out);
        }
    }
}

#[test]
fn no_engine_has_a_code_point_or_a_backtick_on_paper() {
    for engine in betamill(&["engines", "--format", "json"]).rows() {
        for format in ["latex", "typst"] {
            let paper = betamill(&["engines", engine["name"].as_str().unwrap(), "--format", format]).out;
            let faults = ["U+", "`", "asciigrave"];
            assert!(!paper.is_empty() && !faults.iter().any(|fault| paper.contains(fault)), "{paper}");
        }
    }
}

#[test]
fn a_quoted_name_is_typeset_without_its_quotes() {
    for (command, format) in [("trace", "latex"), ("eval", "latex"), ("trace", "typst"), ("eval", "typst")] {
        let paper =
            betamill(&[command, "--format", format, "--document", "-e", "zero? = λn. n; zero? `True` `a-b`"])
                .out;
        assert!(paper.contains("True") && !paper.contains('`') && !paper.contains("asciigrave"), "{paper}");
    }
}
