//! Chooses how `--ascii` writes the names of one command's input, so that no two of them look alike.

use crate::commands::Settings;
use crate::engine::Evaluator;
use crate::render::Format;
use crate::rules::tree::Head;
use crate::syntax::Statement;
use crate::syntax::ascii::{Spelling, spell};
use crate::term::{Definition, Node, Term};
use rustc_hash::FxHashSet;

/// The settings, with a spelling for the names in these statements, in a `--state`, and in the engine's rules.
pub(super) fn with_spelling(settings: &Settings, statements: &[Statement], state: Option<&str>) -> Settings {
    if !settings.ascii {
        return settings.clone();
    }
    let is_proof = settings.format == Format::Proof;
    let (constructors, labels) = settings.engine.as_ref().map(words_of_rules).unwrap_or_default();
    // `check` knows a rule file's own words only as that file spells them.
    let has_greek = |word: &String| word.contains(|c: char| c.is_alphanumeric() && !c.is_ascii());
    if is_proof && constructors.iter().chain(&labels).any(has_greek) {
        return Settings { spelling: Spelling::SIGNS_ONLY, ..settings.clone() };
    }
    let terms: Vec<&Term> = statements.iter().map(|statement| &statement.term).collect();
    let definitions = Definition::groups_used_by(&terms).concat();
    let bodies: Vec<Term> = definitions.iter().map(Definition::body).collect();
    // `Omega = Ω` gives one term two names. Only a proof, which has a `let` for each, must tell them apart.
    let is_alias = |it: &Definition| match it.body().node() {
        Node::Def(other) => spell(other.name()) == **it.name(),
        _ => false,
    };
    let defined = definitions.iter().filter(|it| is_proof || !is_alias(it)).map(|it| &**it.name());
    let names = variables(terms.into_iter().chain(&bodies).collect()).into_iter().chain(defined);
    let spelling =
        Spelling::distinguishing(names.chain(state).chain(constructors.iter().map(String::as_str)));
    Settings { spelling, ..settings.clone() }
}

/// The constructors of a rule file, and the names of its rules and relations.
fn words_of_rules(engine: &Evaluator) -> (Vec<String>, Vec<String>) {
    let Some(items) = engine.rule_file().map(|rules| &rules.items) else { return Default::default() };
    let constructors = items.expressions().filter_map(|part| match part.head()? {
        Head::Constructor(name) | Head::Form(name) => Some(name.to_string()),
        _ => None,
    });
    let rules = items.clauses.iter().filter(|clause| clause.is_rule());
    (
        constructors.collect(),
        rules.flat_map(|rule| [rule.name.to_string(), rule.defines.to_string()]).collect(),
    )
}

/// The names of the free variables and the binders, outside definitions.
fn variables(mut pending: Vec<&Term>) -> FxHashSet<&str> {
    let (mut names, mut seen) = (FxHashSet::default(), FxHashSet::default());
    while let Some(term) = pending.pop() {
        match term.node() {
            Node::Free(name) | Node::Lam(name, _) => names.extend([&**name]),
            Node::Case(case) => names.extend([&*case.head, &*case.tail]),
            _ => {}
        }
        let parts = term.node().children().map(|(part, _)| part);
        pending.extend(parts.filter(|part| !part.is_shared() || seen.insert(part.address())));
    }
    names
}
