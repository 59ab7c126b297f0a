//! Reads the terms of a file's statements.

use super::outline::{Body, Keyword, Statement};
use super::passage::Passage;
use super::{BLANK, Content, Flaw, Line, Step};
use crate::syntax::fragment::{Fragment, Fragments, mistake};
use crate::syntax::{Code, Diagnostic, ReadOptions};
use crate::term::{Definition, Name, Node, Term};
use rustc_hash::{FxHashMap, FxHashSet};

/// How often the terms are read again, without those that failed.
const MOST_READINGS: usize = 8;

pub(super) struct Terms {
    /// The content of each statement, or its mistake.
    pub contents: Vec<Result<Content, Flaw>>,
    pub notes: Vec<Diagnostic>,
    pub has_elsas_lambdas: bool,
}

struct TermReader<'a> {
    text: &'a str,
    fragments: Fragments,
    defined: FxHashMap<Name, Term>,
    all_defined: &'a FxHashSet<&'a str>,
}

/// A term with a mistake may sway the choice of a dialect, so the rest are then read again without it.
pub(super) fn read(text: &str, statements: &[Statement], options: ReadOptions, given: &[Name]) -> Terms {
    let name = |statement: &Statement| &text[statement.name.clone()];
    let (definitions, exercises): (Vec<usize>, Vec<usize>) =
        (0..statements.len()).partition(|at| statements[*at].keyword == Keyword::Let);
    let all_defined: FxHashSet<&str> =
        definitions.iter().map(|at| name(&statements[*at])).chain(given.iter().map(|name| &**name)).collect();
    let mut bodies: Vec<Result<&Body, Flaw>> =
        Vec::from_iter(statements.iter().map(|statement| match &statement.body {
            Ok(body) if statement.keyword == Keyword::Let && &text[body.term.span.clone()] == BLANK => {
                Err(Flaw::Blank)
            }
            body => body.as_ref().map_err(|mistake| Flaw::Unreadable(mistake.clone())),
        }));
    let mut readings = 0;
    loop {
        readings += 1;
        let whole = || bodies.iter().flatten();
        let spans: Vec<_> =
            whole().flat_map(|body| body.passages()).map(|passage| passage.span.clone()).collect();
        let is_elsas =
            whole().all(|body| body.engine.is_none() && body.steps.iter().all(|step| step.0.is_elsas));
        let fragments = Fragments::new(text, &spans, options, &|name| all_defined.contains(name), is_elsas);
        let recursive = statements.iter().filter(|it| it.is_recursive).map(|it| Name::from(name(it)));
        let defined =
            given.iter().cloned().chain(recursive).map(|name| (name.clone(), mention(&name))).collect();
        let mut reader = TermReader { text, fragments, defined, all_defined: &all_defined };

        // A definition sees those above it and every `let rec`, and any other statement sees all.
        let mut contents: Vec<Option<Result<Content, Diagnostic>>> = vec![None; statements.len()];
        for &at in &definitions {
            let name = Name::from(name(&statements[at]));
            contents[at] = bodies[at].as_ref().ok().map(|body| reader.definition(&name, body));
            reader.defined.entry(name).or_insert_with_key(mention);
        }
        for &at in &exercises {
            contents[at] = bodies[at].as_ref().ok().map(|body| reader.exercise(body));
        }

        let (mut has_failures, mut has_survivors) = (false, false);
        for ((statement, body), content) in statements.iter().zip(&mut bodies).zip(&contents) {
            match content {
                // Reading may have given up, with the error of an earlier statement.
                Some(Err(mistake))
                    if mistake.code() != Code::FreeName && mistake.start() >= statement.span.start =>
                {
                    (*body, has_failures) = (Err(Flaw::Unreadable(mistake.clone())), true);
                }
                content => has_survivors |= content.is_some(),
            }
        }
        if !(has_failures && has_survivors) || readings == MOST_READINGS {
            let content = |(body, content): (Result<_, Flaw>, Option<Result<_, _>>)| {
                body.and_then(|_| content.expect("a whole body was read").map_err(Flaw::Unreadable))
            };
            let Fragments { notes, has_elsas_lambdas, .. } = reader.fragments;
            return Terms {
                contents: bodies.into_iter().zip(contents).map(content).collect(),
                notes,
                has_elsas_lambdas,
            };
        }
    }
}

/// A defined name, without its meaning.
fn mention(name: &Name) -> Term {
    Term::new(Node::Def(Definition::new(name.clone(), Term::hole())))
}

impl TermReader<'_> {
    fn definition(&mut self, name: &Name, body: &Body) -> Result<Content, Diagnostic> {
        let fragment = self.fragments.term(self.text, &body.term.span, &self.defined)?;
        match fragment.free.first() {
            Some((free, at)) => Err(free_in_definition(name, free, *at, self.text, self.all_defined)),
            None => Ok(Content { first: line(fragment, &body.term), steps: Vec::new(), table: None }),
        }
    }

    fn exercise(&mut self, body: &Body) -> Result<Content, Diagnostic> {
        let first = self.line(&body.term)?;
        let steps = body.steps.iter().map(|(arrow, start, passage)| {
            Ok(Step { arrow: *arrow, start: *start, line: self.line(passage)? })
        });
        Ok(Content { first, steps: steps.collect::<Result<_, Diagnostic>>()?, table: None })
    }

    fn line(&mut self, passage: &Passage) -> Result<Line, Diagnostic> {
        Ok(line(self.fragments.term(self.text, &passage.span, &self.defined)?, passage))
    }
}

fn line(Fragment { term, mentions, .. }: Fragment, passage: &Passage) -> Line {
    Line { term, span: passage.span.clone(), has_names: passage.has_names, mentions }
}

fn free_in_definition(defined: &str, free: &str, at: usize, text: &str, all: &FxHashSet<&str>) -> Diagnostic {
    let like = || all.iter().filter(|name| name.eq_ignore_ascii_case(free)).min();
    let help = if free == defined {
        "a definition cannot use itself; for recursion, use a fixed-point combinator such as Y, or `let rec` for a machine's run".into()
    } else if all.contains(free) {
        "a definition can only use those above it; move that one up".into()
    } else if let Some(name) = (all.len() < 1000).then(like).flatten() {
        format!("did you mean `{name:.40}`?")
    } else {
        "bind it with a λ, or define it above with `let`; no name is predefined here".into()
    };
    let end = at + if text[at..].starts_with(free) { free.len() } else { 0 };
    mistake(at..end, format!("`{free:.40}` is free in the definition of `{defined:.40}`"))
        .coded(Code::FreeName)
        .with_help(help)
}
