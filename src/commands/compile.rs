//! `betamill compile`

use super::command::View;
use super::{CommandContext, Exit, usage};
use crate::data::{Data, State};
use crate::engine::{Evaluator, Outcome, remark};
use crate::limits::Budget;
use crate::render::table::{Cell, Table};
use crate::render::{Format, states};
use crate::stop::Stop;
use crate::syntax::{Diagnostic, Notation, Remedy, Statement};
use crate::term::{Definition, Term};
use rustc_hash::FxHashSet;
use serde::Serialize;
use std::io;

#[derive(Clone, Default)]
pub(crate) struct Compile {}

impl View for Compile {
    const FORMATS: &[Format] = &[Format::Text, Format::Json, Format::Latex, Format::Typst, Format::Markdown];

    fn run(&self, statements: &[Statement], cx: &mut CommandContext) -> io::Result<Exit> {
        let compilers: Vec<Evaluator> =
            Evaluator::built_in().filter(|engine| engine.abilities().has_code).collect();
        let engine = cx.settings.engine.as_ref().unwrap_or(&compilers[0]);
        if !engine.abilities().has_code {
            let mut able = compilers.iter().map(|engine| Remedy::engine(engine.name()));
            let why = usage(format!("{engine} has no code to show")).advise(
                "use ",
                able.next().expect("some machine has code"),
                "",
            );
            return cx.refuse(able.fold(why, Diagnostic::or));
        }
        cx.each_apart(statements, |cx, statement| {
            cx.head("Code", Some(engine), statement)?;
            let budget = cx.budget();
            match Listing::new(engine, &statement.term, cx.settings.format, &budget) {
                Ok(listing) => listing.write(cx).map(|()| Exit::Done),
                Err(stop) => {
                    let mut outcome = Outcome::new(Err(stop), None, &budget);
                    if engine.admit(&statement.term).is_err() {
                        let able = compilers.iter().filter(|engine| engine.abilities().has_primitives);
                        let advice = |engine: &Evaluator| {
                            remark("another machine has them").with_remedy(Remedy::engine(engine.name()))
                        };
                        outcome.remarks.extend(able.map(advice));
                    }
                    cx.conclude(statement, cx.summarize(outcome, &budget))
                }
            }
        })
    }
}

struct Listing {
    named: Data,
    /// The term, and then each recursive definition.
    nameless: Vec<Data>,
    code: State,
}

#[derive(Serialize)]
struct Report {
    status: &'static str,
    term: String,
    debruijn: String,
    code: states::Content,
    #[serde(rename = "where", skip_serializing_if = "Option::is_none")]
    names: Option<states::Names>,
}

impl Listing {
    fn new(machine: &Evaluator, term: &Term, format: Format, budget: &Budget) -> Result<Listing, Stop> {
        if machine.admit(term).is_err() {
            return Err(Stop::Unsupported(format!(
                "{} has no integers, Booleans, lists or fix",
                machine.name()
            )));
        }
        let code = machine.compile(term, budget).expect("the machine has code")?;
        let print = |term: &Term, notation| Data::term(term, notation, |_| None, budget);
        let unfolded = term.unfold_definitions(budget)?;
        let (shown, called) = match format {
            Format::Json => (&unfolded, Vec::new()),
            _ => (term, recursive_definitions(term)),
        };
        let mut nameless = vec![print(if called.is_empty() { &unfolded } else { term }, Notation::Debruijn)?];
        for definition in called {
            let body = print(&definition.body(), Notation::Debruijn)?;
            nameless.push(Data::relation(Data::name(definition.name()), "=", body));
        }
        Ok(Listing { named: print(shown, Notation::Named)?, nameless, code })
    }

    fn write(self, cx: &mut CommandContext) -> io::Result<()> {
        let (style, code) = (cx.style(), &self.code.registers[0]);
        if style.format == Format::Json {
            return cx.write_json(&Report {
                status: "done",
                term: self.named.to_string(),
                debruijn: self.nameless[0].to_string(),
                code: states::Content::of(code),
                names: states::Names::of(&self.code.names),
            });
        }
        let nameless = ["de Bruijn"].into_iter().chain(std::iter::repeat("  with")).zip(&self.nameless);
        let lines = [("term", &self.named)].into_iter().chain(nameless).chain([("code", &code.content)]);
        let rows = lines.map(|(label, data)| vec![label.into(), Cell::data(data, style)]).collect();
        write!(
            cx.out,
            "{}{}",
            Table::new(&[], rows).render(style),
            states::footnotes(&self.code.names, style)
        )
    }
}

/// The recursive definitions that the term leads to, which the code calls rather than inlines.
fn recursive_definitions(term: &Term) -> Vec<Definition> {
    let (mut pending, mut seen, mut found) = (term.definitions_used(), FxHashSet::default(), Vec::new());
    while let Some(definition) = pending.pop() {
        if seen.insert(definition.clone()) {
            pending.extend(definition.body().definitions_used());
            found.extend(definition.is_recursive().then_some(definition));
        }
    }
    found
}
