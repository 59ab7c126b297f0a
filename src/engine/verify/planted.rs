//! Plants mistakes in the rules of the built-in machines, to see how many of them the search finds.

use super::Search;
use crate::engine::{Evaluator, Family};
use crate::limits::Limits;
use crate::rules::tree::{Clause, Construct, Domain, Expression, Span};
use crate::syntax::{NoImports, Source};
use crate::term::Name;

/// The metavariables of an expression, each with where it stands.
fn metavariables(expression: &Expression) -> impl Iterator<Item = (&Name, Domain, Span)> {
    expression.all().filter_map(|part| match &part.construct {
        Construct::Metavariable(name, domain) => Some((name, *domain, part.span)),
        _ => None,
    })
}

/// The texts in which the rule's result has one metavariable in place of another of its sort. That is how one
/// takes the wrong environment, the wrong branch or the wrong operand.
fn slips(rule: &Clause, text: &str) -> Vec<String> {
    let mut slips = Vec::new();
    for (name, domain, span) in metavariables(&rule.output) {
        for (other, ..) in
            rule.expressions().flat_map(metavariables).filter(|other| other.0 != name && other.1 == domain)
        {
            let slip = format!("{}{other}{}", &text[..span.start], &text[span.end..]);
            slips.extend((!slips.contains(&slip)).then_some(slip));
        }
    }
    slips
}

fn differs(text: &str, machine: &Evaluator, terms: usize) -> Option<bool> {
    let engine = Evaluator::read_rules(Source::new("planted", text), &mut NoImports).ok()?;
    let reference = machine.strategy()?.into();
    let search = Search { engine: &engine, reference: &reference, terms, seed: 0, limits: Limits::none() };
    Some(search.run().ok()?.difference.is_some())
}

/// Each machine, with the text of its rules and the texts that have a slip.
fn machines() -> impl Iterator<Item = (Evaluator, String, Vec<String>)> {
    Evaluator::built_in().filter(|engine| engine.abilities().family == Family::Machine).map(|machine| {
        let rules = machine.rules().unwrap();
        let (text, own) = (rules.source().text.to_string(), rules.core().clauses.iter());
        let slips = own
            .filter(|clause| clause.is_rule() && clause.span.file == 0)
            .flat_map(|rule| slips(rule, &text))
            .collect();
        (machine, text, slips)
    })
}

#[test]
fn each_machine_passes_and_its_first_slips_are_found() {
    for (machine, text, slips) in machines() {
        assert_eq!(differs(&text, &machine, 1500), Some(false), "{machine}");
        assert!(slips.iter().take(4).any(|slip| differs(slip, &machine, 1500) == Some(true)), "{machine}");
    }
}

#[test]
fn an_endless_rule_and_a_lost_environment_are_found() {
    let (cek, text, _) = machines().find(|(machine, ..)| machine.name() == "cek").unwrap();
    for (right, wrong) in [
        ("→ ⟨M, ρ, arg(N, ρ):k⟩", "→ ⟨M N, ρ, arg(N, ρ):k⟩"),
        ("part(Cons (V, ρ) □):k⟩", "part(Cons (V, ρ') □):k⟩"),
    ] {
        assert!(text.contains(right));
        assert_eq!(differs(&text.replace(right, wrong), &cek, 18_000), Some(true), "{wrong}");
    }
}

#[test]
#[ignore = "it measures the share that docs/cli.md states, and takes minutes"]
fn the_share_that_is_found() {
    let (mut found, mut planted) = (0, 0);
    for (machine, text, slips) in machines() {
        for (slip, is_found) in slips.iter().filter_map(|slip| Some((slip, differs(slip, &machine, 18_000)?)))
        {
            (found, planted) = (found + usize::from(is_found), planted + 1);
            let changed = slip.lines().zip(text.lines()).find(|(new, old)| new != old && !is_found);
            changed.inspect(|(line, _)| println!("{machine}: missed {}", line.trim()));
        }
    }
    println!("found {found} of {planted}");
    assert!(found * 20 > planted * 19);
}
