//! Machine tables and derivations, held against the rules of their engine.
//!
//! The rules are run from the statement's term, and never from a line that someone wrote. So the first line
//! that differs is the one that is reported, and no mistake can make up for another.

mod derivation;
mod engines;
#[cfg(test)]
mod laws;
mod rows;
mod run;
mod slips;
mod write;

pub(super) use engines::Engines;
pub(crate) use engines::Rules;
pub(crate) use write::WrittenTable;

use super::hint::Tutor;
use super::read::{Entry, Keyword};
use super::{Finding, Judgement, Slip, undecided};
use crate::limits::{Budget, Limit};
use crate::rules::tree::{Clause, Construct, Expression, Head};
use crate::rules::{Interpreter, Mismatch, NamedPart, PartValues, Renaming, Solution, Unbuilt, Value};
use crate::stop::Stop;
use crate::term::{Name, Node, Term};
use rows::Row;
use rustc_hash::FxHashSet;
use std::ops::Range;

/// The lines of a run or a derivation.
pub(super) struct Table {
    pub rules: Rules,
    rows: Vec<Row>,
    parts: Vec<NamedPart>,
}

/// The checking of one table.
struct Examiner<'a> {
    table: &'a Table,
    tutor: &'a Tutor<'a>,
    budget: &'a Budget,
    interpreter: Interpreter,
    parts: PartValues,
    renaming: Renaming,
    /// The number of the row that is being looked at, from 0.
    at: usize,
}

/// Why the checking ends at the row that is being looked at.
struct Objection(Judgement);

impl From<Judgement> for Objection {
    fn from(judgement: Judgement) -> Objection {
        Objection(judgement)
    }
}

impl From<Limit> for Objection {
    fn from(limit: Limit) -> Objection {
        Stop::from(limit).into()
    }
}

impl From<Stop> for Objection {
    fn from(stop: Stop) -> Objection {
        Objection(match stop {
            Stop::Limit(_) | Stop::Loops(_) => undecided(&stop),
            _ => {
                Judgement::invalid(Slip::WrongResult, format!("the rules give nothing for this term: {stop}"))
            }
        })
    }
}

impl From<Unbuilt> for Objection {
    fn from(unbuilt: Unbuilt) -> Objection {
        match unbuilt {
            Unbuilt::Limit(limit) => limit.into(),
            Unbuilt::Mistake(mistake) => Objection(Judgement::unreadable(mistake)),
        }
    }
}

impl Table {
    /// The bytes of each state or judgement.
    #[cfg(feature = "lsp")]
    pub fn rows(&self) -> impl Iterator<Item = &Range<usize>> {
        self.rows.iter().map(|row| &row.span)
    }

    /// How many derivations it has, one for each step.
    pub fn trees(&self) -> usize {
        derivation::children(&self.rows).1.len()
    }

    pub fn judge(&self, entry: &Entry, term: &Term, tutor: &Tutor, budget: &Budget) -> Finding {
        let is_run = entry.keyword == Keyword::Run;
        Finding {
            unit: if is_run { "state" } else { "judgement" },
            ..self.examine(entry, is_run, term, tutor, budget)
        }
    }

    fn examine(&self, entry: &Entry, is_run: bool, term: &Term, tutor: &Tutor, budget: &Budget) -> Finding {
        let interpreter = Interpreter::new(&self.rules.set).recording();
        let (parts, renaming) = Default::default();
        let mut examiner = Examiner { table: self, tutor, budget, interpreter, parts, renaming, at: 0 };
        let first = match examiner.prepare(term, is_run) {
            Ok(first) => first,
            Err(Objection(judgement)) => {
                let span = judgement.reason.as_ref().and_then(|reason| reason.span());
                return Finding::at(span.unwrap_or(entry.name_span.clone()), judgement);
            }
        };
        let outcome = if is_run { examiner.run(first) } else { examiner.derivation(first) };
        let Err(Objection(judgement)) = outcome else {
            return Finding::at(entry.name_span.clone(), Judgement::OK);
        };
        let span = |at: usize| -> Option<Range<usize>> { Some(self.rows.get(at)?.span.clone()) };
        let (last, at) = (examiner.at.checked_sub(1).and_then(span), examiner.at);
        match span(at) {
            Some(span) if is_run => Finding { step: Some(at), before: last, ..Finding::at(span, judgement) },
            Some(span) => Finding { step: Some(at + 1), ..Finding::at(span, judgement) },
            None => Finding::at(last.unwrap_or(entry.name_span.clone()), judgement),
        }
    }

    fn variables(&self) -> FxHashSet<&Name> {
        let sides = self
            .rows
            .iter()
            .flat_map(|row| [&row.left].into_iter().chain(row.right.iter().map(|right| &right.1)));
        let all = sides.chain(self.parts.iter().map(|part| &part.content)).flat_map(Expression::all);
        all.filter_map(|part| if let Construct::Variable(name) = &part.construct { Some(name) } else { None })
            .collect()
    }

    fn clause(&self, number: usize) -> &Clause {
        &self.rules.set.items.clauses[number]
    }
}

impl Examiner<'_> {
    /// Gives the first state. A line may use the file's definitions, unless the term has a variable of that name.
    fn prepare(&mut self, term: &Term, is_run: bool) -> Result<Solution, Objection> {
        let (interpreter, budget) = (&mut self.interpreter, self.budget);
        let program = interpreter.load(term, budget)?;
        let constants = interpreter.heap().free_names(program, budget)?;
        self.renaming = Renaming::new(constants, is_run && self.table.rules.is_built_in);
        let (own_names, mentioned) = (interpreter.names_in(program, budget)?, self.table.variables());
        for folded in self.tutor.definitions {
            if let Node::Def(definition) = folded.node()
                && mentioned.contains(definition.name())
                && !own_names.contains(definition.name())
            {
                self.parts.insert(definition.name().clone(), interpreter.load(folded, budget)?);
            }
        }
        let first = interpreter.start(term, budget)?;
        interpreter.define(&self.table.parts, &mut self.parts, budget)?;
        Ok(first)
    }

    fn build(&mut self, written: &Expression) -> Result<Value, Unbuilt> {
        self.interpreter.build(written, &self.parts, self.budget)
    }

    /// Register by register, if both are tuples of one size.
    fn registers(&mut self, expected: Value, written: Value) -> Vec<(Value, Value)> {
        let heap = self.interpreter.heap();
        match *heap.head(expected) == Head::Tuple && heap.symbol(expected) == heap.symbol(written) {
            true => heap.parts(expected).zip(heap.parts(written)).collect(),
            false => vec![(expected, written)],
        }
    }

    /// If all the pairs agree, the renaming that shows it holds from now on.
    fn accept(&mut self, pairs: &[(Value, Value)]) -> Result<Option<Mismatch>, Limit> {
        let outcome = self.interpreter.compare(pairs, &self.renaming, self.budget)?;
        Ok(outcome.map(|renaming| self.renaming = renaming).err())
    }

    /// Whether a rule's name, as it was written, is that of this clause.
    fn is_name_of(&self, written: &str, clause: usize) -> bool {
        let plain = |name: &str| name.trim_end_matches(" β").replace('β', "beta").to_lowercase();
        let (own, clauses) = (&self.table.clause(clause).name, &self.table.rules.set.items.clauses);
        **own == *written
            || (plain(own) == plain(written) && clauses.iter().all(|other| *other.name != *written))
    }
}
