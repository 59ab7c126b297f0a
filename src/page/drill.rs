//! Short questions on the notation itself. A seed gives the question, so an answer needs nothing else.

use super::response::{Marked, Response};
use super::{Answer, text};
use crate::generate::Dice;
use crate::limits::Budget;
use crate::render::outline;
use crate::syntax::{self, Dialect, Notation, ReadOptions, Reader, Source};
use crate::term::{Built, Term};
use serde::Deserialize;
use std::collections::BTreeSet;

const NAMES: [&str; 4] = ["x", "y", "z", "w"];

#[derive(Clone, Copy, Debug, PartialEq, Deserialize)]
#[cfg_attr(test, derive(ts_rs::TS))]
#[serde(rename_all = "kebab-case")]
pub(super) enum Topic {
    FreeVariables,
    Brackets,
    Alpha,
    Substitution,
    Indices,
}

enum Question {
    FreeVariables(Term),
    Brackets(Term),
    Alpha(Term, Term),
    /// The value is put for the first of the names.
    Substitution {
        body: Term,
        value: Term,
    },
    Indices(Term),
}

pub(super) fn ask(topic: Topic, seed: u64, answer: Option<&str>, budget: &Budget) -> Answer {
    let question = Question::new(topic, &mut Dice::new(seed));
    let solution = question.solution(budget)?;
    let fault = answer.map(|answer| question.fault(answer, &solution)).transpose()?;
    Ok(Response::Drill {
        task: question.task(),
        terms: question.terms(),
        choices: if topic == Topic::Alpha { vec!["yes", "no"] } else { Vec::new() },
        marked: fault.map(|fault| Marked { fault, solution }),
    })
}

impl Question {
    /// Draws random questions until one is not trivial.
    fn new(topic: Topic, dice: &mut Dice) -> Question {
        let are_alike = dice.one_in(2);
        loop {
            let (size, shape) = (7 + dice.below(4), dice.below(1 << 30) as u64);
            let named = |names: [&str; 3]| random_term(size, &names, &mut Dice::new(shape));
            let term = named([NAMES[0], NAMES[1], NAMES[2]]);
            let (free, bound) = (free_names(&term), outline::binder_names(&term));
            match topic {
                _ if bound.len() < 2 => {}
                Topic::FreeVariables if bound.iter().any(|name| free.contains(&**name)) => {
                    return Question::FreeVariables(term);
                }
                Topic::Brackets if bound.len() < 4 => return Question::Brackets(term),
                Topic::Alpha if bound.len() < 4 => {
                    let other = named([(); 3].map(|()| NAMES[dice.below(NAMES.len())]));
                    if (other == term) == are_alike && other.to_string() != term.to_string() {
                        return Question::Alpha(term, other);
                    }
                }
                Topic::Substitution if free.contains(NAMES[0]) => {
                    let value = random_term(1 + dice.below(3), &NAMES[1..3], dice);
                    if bound.iter().any(|name| free_names(&value).contains(&**name)) {
                        return Question::Substitution { body: term, value };
                    }
                }
                Topic::Indices if free.is_empty() && bound.len() < 5 => return Question::Indices(term),
                _ => {}
            }
        }
    }

    fn task(&self) -> &'static str {
        match self {
            Question::FreeVariables(_) => "Which variables occur free?",
            Question::Brackets(_) => "Put brackets round every application and every abstraction.",
            Question::Alpha(..) => "Are these terms α-equivalent?",
            Question::Substitution { .. } => "Carry out the substitution, without capturing a variable.",
            Question::Indices(_) => "Write it with de Bruijn indices, from 1: `λx y. x` is `λ λ 2`.",
        }
    }

    fn terms(&self) -> Vec<String> {
        match self {
            Question::FreeVariables(term) | Question::Brackets(term) | Question::Indices(term) => {
                vec![term.to_string()]
            }
            Question::Alpha(one, other) => vec![one.to_string(), other.to_string()],
            Question::Substitution { body, value } => vec![format!("({body})[{} := {value}]", NAMES[0])],
        }
    }

    fn solution(&self, budget: &Budget) -> Result<String, Response> {
        let print = |term: &Term, notation| syntax::print(&Built::Tree(term.clone()), notation, budget);
        Ok(match self {
            Question::FreeVariables(term) => Vec::from_iter(free_names(term)).join(", "),
            Question::Brackets(term) => print(term, Notation::Bracketed)?,
            Question::Alpha(one, other) => if one == other { "yes" } else { "no" }.into(),
            Question::Substitution { body, value } => body.substitute(NAMES[0], value).to_string(),
            Question::Indices(term) => print(term, Notation::Debruijn)?,
        })
    }

    /// What is wrong with the answer, if anything is.
    fn fault(&self, answer: &str, solution: &str) -> Result<Option<String>, Response> {
        let unless = |is_right: bool, fault: &str| (!is_right).then(|| fault.to_string());
        Ok(match self {
            Question::FreeVariables(term) => {
                let words = answer.split(|c: char| !c.is_alphanumeric()).filter(|word| !word.is_empty());
                let (given, free) = (words.map(String::from).collect::<BTreeSet<_>>(), free_names(term));
                let extra = given.difference(&free).next();
                extra.map(|name| format!("`{name}` does not occur free")).or_else(|| {
                    unless(given == free, "one is missing: a λ binds its name only inside its own body")
                })
            }
            Question::Brackets(term) if read(answer, Dialect::Standard)? != *term => Some(
                "this is another term: application groups to the left, and a λ reaches as far right as it can"
                    .into(),
            ),
            Question::Brackets(_) => {
                let squeezed = |text: &str| text.replace('\\', "λ").replace(char::is_whitespace, "");
                let (given, wanted) = (squeezed(answer), squeezed(solution));
                unless(
                    given == wanted || format!("({given})") == wanted || given == format!("({wanted})"),
                    "it is the same term, but each application and λ needs one pair of brackets; variables need none",
                )
            }
            Question::Alpha(one, other) => unless(
                answer.trim() == solution,
                match (one == other, free_names(one) == free_names(other)) {
                    (true, _) => "they differ only in the names of bound variables",
                    (_, false) => "their free variables differ, and those cannot be renamed",
                    (_, true) => "some variable is bound by a different λ in each term",
                },
            ),
            Question::Substitution { body, value } => {
                let (given, wanted) = (read(answer, Dialect::Standard)?, body.substitute(NAMES[0], value));
                let lost = free_names(&wanted).difference(&free_names(&given)).next().cloned();
                lost.map(|name| format!("`{name}` must stay free; rename any λ that would capture it")).or_else(
                    || unless(given == wanted, "replace each free occurrence and no bound one, and capture nothing"),
                )
            }
            Question::Indices(term) => unless(
                read(answer, Dialect::Debruijn1)? == *term && !answer.contains(|c: char| c.is_ascii_alphabetic()),
                "an index counts the λs from a variable out to its binder; the nearest is 1",
            ),
        })
    }
}

fn read(answer: &str, dialect: Dialect) -> Result<Term, Response> {
    let source = Source::new("input", answer);
    let mut reader = Reader::new(ReadOptions { dialect, prelude: false, ..ReadOptions::default() });
    reader.read_term(&source).map_err(|error| text::unreadable(&error, &source))
}

/// A small random term of about `size` nodes.
fn random_term(size: usize, names: &[&str], dice: &mut Dice) -> Term {
    let name = names[dice.below(names.len())];
    if size <= 1 {
        Term::variable(name)
    } else if size == 2 || dice.one_in(3) {
        Term::abstraction(name, random_term(size - 1, names, dice))
    } else {
        let left = 1 + dice.below(size - 2);
        Term::application(random_term(left, names, dice), random_term(size - 1 - left, names, dice))
    }
}

fn free_names(term: &Term) -> BTreeSet<String> {
    term.free_variables().into_iter().collect()
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::limits::Limits;

    #[test]
    fn the_solution_is_accepted_and_a_stray_name_is_not() {
        let budget = Budget::new(&Limits::none());
        for topic in
            [Topic::FreeVariables, Topic::Brackets, Topic::Alpha, Topic::Substitution, Topic::Indices]
        {
            for seed in 0..40 {
                let question = Question::new(topic, &mut Dice::new(seed));
                let solution = question.solution(&budget).ok().unwrap();
                assert_eq!(question.fault(&solution, &solution).ok(), Some(None), "{topic:?} {solution}");
                assert_ne!(question.fault("q", &solution).ok(), Some(None), "{topic:?} {solution}");
            }
        }
    }
}
