//! The law of guessing: a term in any style, with any letters, is read right or gets a note.

use crate::syntax::{Code, NoImports, ReadOptions, Reader, Source};
use crate::term::random::{self, Mix};
use crate::term::{Node, Term};
use proptest::prelude::*;
use proptest::sample::{select, subsequence};

#[derive(Clone, Copy, Debug, PartialEq)]
enum Style {
    /// `λx y. x (y z)`, with a word for each name.
    Words,
    /// `λx y. x (y z)`, with a letter for each name.
    SpacedLetters,
    /// `λxy.x(yz)`
    Compact,
    /// `λx.λy.x(yz)`
    CompactWithEveryLambda,
    /// `λxy. x (yz)`
    LooselyCompact,
    /// `\lambda xy.\,x(yz)`
    Latex,
    /// `λ. λ. 1 0`, from this index.
    Indices(usize),
    /// `λ λ 1 0`
    DotlessIndices(usize),
    Sexpr,
    Javascript,
    Python,
    Ocaml,
    StandardMl,
    Caret,
}

const STYLES: [Style; 16] = {
    use Style::*;
    [
        Words,
        SpacedLetters,
        Compact,
        CompactWithEveryLambda,
        LooselyCompact,
        Latex,
        Indices(0),
        Indices(1),
        DotlessIndices(0),
        DotlessIndices(1),
        Sexpr,
        Javascript,
        Python,
        Ocaml,
        StandardMl,
        Caret,
    ]
};

/// Writes terms in other people's styles. It does not use the printer, so the law does not depend on that.
struct Scribe {
    style: Style,
    /// The first are for the free variables, and the rest for the binders by their depth.
    names: Vec<String>,
}

const FREE: [&str; 5] = ["x", "y", "z", "x1", "f"];

impl Scribe {
    fn free(&self, old: &str) -> &str {
        &self.names[FREE.iter().position(|name| *name == old).unwrap()]
    }

    fn with_its_names(&self, term: &Term) -> Term {
        match term.node() {
            Node::Free(name) => Term::free(self.free(name)),
            node => Term::new(node.map(|part, _| self.with_its_names(part))),
        }
    }

    fn write(&self, term: &Term, depth: usize) -> String {
        use Style::*;
        match (term.node(), self.style) {
            (Node::Free(name), _) => self.free(name).into(),
            (Node::Var(index), Indices(first) | DotlessIndices(first)) => {
                (index.0 as usize - 1 + first).to_string()
            }
            (Node::Var(index), _) => self.names[FREE.len() + depth - index.0 as usize].clone(),
            (Node::Lam(..), _) => self.abstraction(term, depth),
            (Node::App(operator, argument), style) => {
                let (mut left, mut right) = (self.write(operator, depth), self.write(argument, depth));
                if matches!(operator.node(), Node::Lam(..)) && style != Sexpr {
                    left = format!("({left})");
                }
                if matches!(style, Javascript | Python) || (argument.size() > 1 && style != Sexpr) {
                    right = format!("({right})");
                }
                match style {
                    Sexpr => format!("({left} {right})"),
                    LooselyCompact if left.ends_with(')') || right.starts_with('(') => {
                        format!("{left} {right}")
                    }
                    Compact | CompactWithEveryLambda | LooselyCompact | Latex | Javascript | Python => {
                        left + &right
                    }
                    _ => format!("{left} {right}"),
                }
            }
            _ => unreachable!("the term is pure"),
        }
    }

    fn abstraction(&self, mut term: &Term, mut depth: usize) -> String {
        use Style::*;
        let joins =
            matches!(self.style, Words | SpacedLetters | Compact | LooselyCompact | Latex | Ocaml | Caret);
        let mut names = Vec::new();
        while let Node::Lam(_, body) = term.node()
            && (joins || names.is_empty())
        {
            names.push(&*self.names[FREE.len() + depth]);
            (term, depth) = (body, depth + 1);
        }
        let (spaced, joined, body) = (names.join(" "), names.concat(), self.write(term, depth));
        match self.style {
            Words | SpacedLetters => format!("λ{spaced}. {body}"),
            Compact | CompactWithEveryLambda => format!("λ{joined}.{body}"),
            LooselyCompact => format!("λ{joined}. {body}"),
            Latex => format!(r"\lambda {joined}.\,{body}"),
            Indices(_) => format!("λ. {body}"),
            DotlessIndices(_) => format!("λ {body}"),
            Sexpr => format!("(lambda ({spaced}) {body})"),
            Javascript => format!("{spaced} => {body}"),
            Python => format!("lambda {spaced}: {body}"),
            Ocaml => format!("fun {spaced} -> {body}"),
            StandardMl => format!("fn {spaced} => {body}"),
            Caret => format!("^{spaced} . {body}"),
        }
    }
}

fn depth_of(term: &Term) -> usize {
    term.node().children().map(|(part, binders)| binders as usize + depth_of(part)).max().unwrap_or(0)
}

proptest! {
    #![proptest_config(random::seeded(4000))]

    #[test]
    fn a_term_is_read_right_or_gets_a_note(
        term in prop_oneof![random::terms(Mix::OPEN), random::terms(Mix::CLOSED)],
        style in select(&STYLES[..]),
        letters in subsequence(('a'..='z').collect::<Vec<_>>(), 26).prop_shuffle(),
        ending in "[a-z]{2,5}",
    ) {
        prop_assume!(FREE.len() + depth_of(&term) <= letters.len());
        let name = |letter: &char| if style == Style::Words { format!("{letter}{ending}") } else { letter.to_string() };
        let scribe = Scribe { style, names: letters.iter().map(name).collect() };
        let text = scribe.write(&term, 0);
        let options = ReadOptions { prelude: false, ..ReadOptions::default() };
        // An error is no misreading: letters may spell a keyword, and a free name after `λ ` looks bound.
        let Ok(reading) = Reader::new(options).read(&Source::new("law", &text), &mut NoImports) else {
            let spells_keyword = ["in", "if", "of", "let", "case", "then", "else", "lambda"].iter().any(|word| text.contains(word));
            let looks_bound = text.split("λ ").skip(1).any(|body| body.starts_with(|c: char| c.is_ascii_alphabetic()));
prop_assert!(spells_keyword || looks_bound, "{} is refused", text);
            return Ok(());
        };
        let is_right = matches!(&reading.statements[..], [only] if only.term == scribe.with_its_names(&term));
        let is_noted = reading.notes.iter().any(|note| matches!(note.code(), Code::Guess | Code::OtherReading));
        prop_assert!(is_right || is_noted, "{} is misread in silence", text);
        if style == Style::SpacedLetters {
            prop_assert!(is_right && reading.notes.is_empty(), "{} gets {:?}", text, reading.notes);
        }
    }
}
