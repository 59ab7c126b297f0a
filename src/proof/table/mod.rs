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
use super::read::NamedStatement;
use super::{Finding, Judgement, Options, Slip, undecided};
use crate::data::Answer;
use crate::limits::{Budget, Limit};
use crate::rules::tree::{Arrow, Clause, Expression, Head};
use crate::rules::{Forms, Interpreter, Mismatch, PartValues, Renaming, Solution, Unbuilt, Value};
use crate::stop::Stop;
use crate::syntax::Diagnostic;
use crate::term::{Definition, Name, Node, Term};
use rows::Row;
use rustc_hash::FxHashMap;
use std::ops::Range;
use std::sync::Arc;

/// What a byte of a row takes once it is parsed.
const PARSED_BYTES: u64 = 40;

/// The lines of a run or a derivation.
pub(super) struct Table {
    pub rules: Rules,
    is_run: bool,
    /// The file without comments and line ends, which the rows point into.
    bare: Arc<str>,
    rows: Vec<Row>,
    /// The lines that name parts, after `where`.
    parts: Vec<Row>,
    /// The lines that give the result, at the end of a pasted trace.
    answers: Vec<Row>,
}

/// The checking of one table.
struct Examiner<'a> {
    table: &'a Table,
    term: &'a Term,
    tutor: &'a Tutor<'a>,
    budget: &'a Budget,
    interpreter: Interpreter,
    parts: PartValues,
    /// The definitions that a row may use, and that none has used yet.
    definitions: FxHashMap<&'a Name, &'a Term>,
    renaming: Renaming,
    /// The number of the row that is being looked at, from 0. The answers come after the rows.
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
            Unbuilt::Mistake(mistake) => mistake.into(),
        }
    }
}

impl From<Diagnostic> for Objection {
    fn from(mistake: Diagnostic) -> Objection {
        Objection(Judgement::unreadable(mistake))
    }
}

/// What is wrong with the first of `lines` as the state after so many `steps`, if anything is. The other lines
/// name parts. This fails if a line cannot be read.
pub(crate) fn judge_state(
    rules: Rules,
    term: &Term,
    steps: usize,
    lines: &[String],
    options: &Options,
) -> Result<Option<Judgement>, Diagnostic> {
    let (mut text, mut spans) = (String::new(), Vec::new());
    for line in lines.iter().map(|line| line.trim().replace(['\n', '\r'], " ")) {
        spans.push(text.len()..text.len() + line.len());
        text += &(line + "\n");
    }
    let table = Table::read(rules, true, (&text, &text.replace('\n', " ").into()), &spans)?;
    let used = Definition::groups_used_by(&[term]).into_iter().flatten();
    let definitions = Vec::from_iter(used.map(|definition| Term::new(Node::Def(definition))));
    let tutor = Tutor { definitions: &definitions, has_elsas_lambdas: false, has_arrows: false, options };
    let budget = Budget::new(&options.limits);
    let mut examiner = Examiner::new(&table, term, &tutor, &budget);
    Ok(examiner
        .prepare()
        .and_then(|first| examiner.one_state(first, steps))
        .err()
        .map(|objection| objection.0))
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

    pub fn judge(&self, entry: &NamedStatement, term: &Term, tutor: &Tutor, budget: &Budget) -> Finding {
        Finding {
            unit: if self.is_run { "state" } else { "judgement" },
            ..self.examine(entry, term, tutor, budget)
        }
    }

    fn examine(&self, entry: &NamedStatement, term: &Term, tutor: &Tutor, budget: &Budget) -> Finding {
        let (mut examiner, is_run) = (Examiner::new(self, term, tutor, budget), self.is_run);
        let first = match examiner.prepare() {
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
        let span = |at: usize| -> Option<Range<usize>> {
            Some(self.rows.iter().chain(&self.answers).nth(at)?.span.clone())
        };
        let (last, at) = (examiner.at.checked_sub(1).and_then(span), examiner.at);
        match span(at) {
            Some(span) if is_run => Finding { step: Some(at), before: last, ..Finding::at(span, judgement) },
            Some(span) => Finding { step: Some(at + 1), ..Finding::at(span, judgement) },
            None => Finding::at(last.unwrap_or(entry.name_span.clone()), judgement),
        }
    }

    fn clause(&self, number: usize) -> &Clause {
        &self.rules.set.items.clauses[number]
    }
}

impl<'a> Examiner<'a> {
    fn new(table: &'a Table, term: &'a Term, tutor: &'a Tutor, budget: &'a Budget) -> Self {
        let interpreter = Interpreter::new(&table.rules.set).recording();
        let (parts, definitions, renaming) = Default::default();
        Examiner { table, term, tutor, budget, interpreter, parts, definitions, renaming, at: 0 }
    }

    /// Gives the first state. A line may use the file's definitions, unless the term has a variable of that name.
    fn prepare(&mut self) -> Result<Solution, Objection> {
        let (table, budget) = (self.table, self.budget);
        let program = self.interpreter.load(self.term, budget)?;
        let constants = self.term.free_variables().into_iter();
        let constants = constants.map(|name| self.interpreter.heap().names.intern(&name.into()));
        self.renaming = Renaming::new(constants, table.is_run && table.rules.may_omit_garbage());
        let own_names = self.interpreter.names_in(program, budget)?;
        for folded in self.tutor.definitions {
            if let Node::Def(definition) = folded.node()
                && !own_names.contains(definition.name())
            {
                self.definitions.insert(definition.name(), folded);
            }
        }
        let first = self.interpreter.start(self.term, budget)?;
        let (mut parts, mut bytes) = (Vec::new(), 0);
        for row in &table.parts {
            bytes += row.span.len() as u64;
            budget.afford(bytes * PARSED_BYTES)?;
            self.pay_for(row)?;
            parts.extend(table.parse(row)?.parts);
        }
        parts.iter().try_for_each(|part| self.load_definitions(&part.content))?;
        self.interpreter.define(&parts, Forms::AsWritten, &mut self.parts, budget)?;
        Ok(first)
    }

    /// Charges the budget for parsing a row.
    fn pay_for(&self, row: &Row) -> Result<(), Limit> {
        self.budget.afford(row.span.len() as u64 * PARSED_BYTES)?;
        self.budget.work(row.span.len() as u64 / 8)
    }

    fn load_definitions(&mut self, written: &Expression) -> Result<(), Limit> {
        for name in written.all().filter_map(Expression::variable) {
            if let Some(folded) = self.definitions.remove(name).filter(|_| !self.parts.contains_key(name)) {
                self.parts.insert(name.clone(), self.interpreter.load(folded, self.budget)?);
            }
        }
        Ok(())
    }

    fn build(&mut self, written: &Expression) -> Result<Value, Unbuilt> {
        self.load_definitions(written)?;
        self.interpreter.build(written, Forms::AsWritten, &self.parts, self.budget)
    }

    /// The state in this row, or the two sides of its judgement.
    fn row(&mut self, row: &Row) -> Result<(Value, Option<(Arrow, Value)>), Objection> {
        self.pay_for(row)?;
        let written = self.table.parse_row(row)?;
        let left = self.build(&written.left.expect("a row has a left side"))?;
        let Some((arrow, right)) = written.right else { return Ok((left, None)) };
        Ok((left, Some((arrow, self.build(&right)?))))
    }

    /// Checks the answers under a trace whose last state is `last`, from the one that is being looked at.
    fn answers(&mut self, last: Solution) -> Result<(), Objection> {
        let (table, budget) = (self.table, self.budget);
        for row in table.answers.iter().skip(self.at - table.rows.len()) {
            self.pay_for(row)?;
            let written = table.parse(row)?.left.map(|left| self.build(&left)).transpose()?;
            let mut results = vec![self.interpreter.finish(last, budget)?];
            // What `eval` prints has its recursive names written with `fix`.
            if let Answer::Term(result) = table.rules.engine.run_within(self.term, budget.limits())?.result {
                results.push(self.interpreter.load(&result, budget)?);
            }
            if !results
                .into_iter()
                .any(|result| written.is_some_and(|written| self.agree(&[(result, written)], budget)))
            {
                budget.poll()?;
                let judgement = Judgement::invalid(Slip::WrongResult, "this is not the answer of the run");
                return Err(judgement
                    .help("the run ends in the row before, and its answer is read from that state")
                    .into());
            }
            self.at += 1;
        }
        Ok(())
    }

    /// Register by register, if both are tuples of one size.
    fn registers(&mut self, expected: Value, written: Value) -> Vec<(Value, Value)> {
        let expected = self.interpreter.form_like(expected, written, self.budget).unwrap_or(expected);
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
