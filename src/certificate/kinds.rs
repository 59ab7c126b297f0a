//! Verifies a table that lists every outcome of evaluating the term by name, where arguments are known only by kind.
//!
//! Each row is checked by one rule of evaluation, from what the table claims of other rows. By induction on the
//! length of an evaluation that ends, its outcome is then listed. So if none is listed for the term, it has none.

use super::{Lacks, Refusal, require};
use crate::limits::Budget;
use crate::term::{Computed, DistinctPart, Integer, Node, Operator, Term};
use rustc_hash::{FxHashMap, FxHashSet};
use serde::{Deserialize, Serialize};

/// The kind of the variables that the result binds. No argument has it.
const BOUND: usize = 0;
const MAY_BE_STUCK: &str = "its evaluation may get stuck";

/// A part of the term with a kind for each of its variables, and what is claimed of all closures of that form.
#[derive(Clone, Debug, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub(crate) struct Row {
    /// Its number in [`Term::distinct_parts`].
    pub part: usize,
    /// The kinds of its loose variables, innermost first.
    pub variables: Vec<usize>,
    /// Its own kind, if it is ever an argument.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub kind: Option<usize>,
    /// All that it may evaluate to, if it is ever evaluated.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub values: Option<Vec<RowValue>>,
    /// Whether all its parts may reach the form, if it is an abstraction or a `Cons` of the result.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub ends: Option<bool>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub(crate) enum RowValue {
    /// A term that is blocked on a variable, and that has reached the form.
    Neutral,
    /// Any integer.
    Integer,
    True,
    False,
    /// The abstraction, list or literal integer in this row.
    #[serde(untagged)]
    Row(usize),
}

/// A part, and the kinds of its variables.
type Closure = (usize, Vec<usize>);

struct Table<'a> {
    parts: Vec<DistinctPart>,
    rows: &'a [Row],
    by_closure: FxHashMap<Closure, &'a Row>,
    by_kind: FxHashMap<usize, Vec<&'a Row>>,
    lacks: Lacks,
    budget: &'a Budget,
}

pub(super) fn verify(rows: &[Row], term: &Term, lacks: Lacks, budget: &Budget) -> Result<(), Refusal> {
    let (parts, by_closure, by_kind) =
        (term.distinct_parts(budget)?, FxHashMap::default(), FxHashMap::default());
    let mut table = Table { parts, rows, by_closure, by_kind, lacks, budget };
    let in_row = |number| {
        move |refusal| if let Refusal::Flaw(flaw) = refusal { Refusal::InRow(number, flaw) } else { refusal }
    };
    rows.iter().enumerate().try_for_each(|(number, row)| table.add(row).map_err(in_row(number)))?;
    (0..rows.len()).try_for_each(|number| table.check(number).map_err(in_row(number)))?;
    require(term.loose() == 0, "the term has a variable without a binder")?;
    require(
        !table.may_end(&(table.parts.len() - 1, Vec::new()))?,
        "by this table, the term may reach the form",
    )
}

impl<'a> Table<'a> {
    fn add(&mut self, row: &'a Row) -> Result<(), Refusal> {
        let part = self.parts.get(row.part).ok_or(Refusal::Flaw("the term has no such part"))?;
        require(part.loose.len() == row.variables.len(), "the part has another number of variables")?;
        require(row.kind != Some(BOUND), "no argument may have kind 0")?;
        let is_lost = |value: &RowValue| matches!(value, RowValue::Row(number) if *number >= self.rows.len());
        require(!row.values.iter().flatten().any(is_lost), "a value names no row")?;
        row.kind.into_iter().for_each(|kind| self.by_kind.entry(kind).or_default().push(row));
        let earlier = self.by_closure.insert((row.part, row.variables.clone()), row);
        require(earlier.is_none(), "an earlier row has the same part and variables")
    }

    fn check(&self, number: usize) -> Result<(), Refusal> {
        let row = &self.rows[number];
        if let Some(listed) = &row.values {
            let listed: FxHashSet<&RowValue> = listed.iter().collect();
            let is_complete = self.evaluate(number)?.iter().all(|value| listed.contains(value));
            require(is_complete, "it may have a value that is not listed")?;
        }
        if let Some(ends) = row.ends {
            require(!self.may_parts_end(row, 0)? || ends, "its parts may all reach the form")?;
        }
        Ok(())
    }

    /// The values that one rule of evaluation gives for this row.
    fn evaluate(&self, number: usize) -> Result<Vec<RowValue>, Refusal> {
        let row = &self.rows[number];
        match self.node(row) {
            Node::Free(_) => Ok(vec![RowValue::Neutral]),
            Node::Bool(true) => Ok(vec![RowValue::True]),
            Node::Bool(false) => Ok(vec![RowValue::False]),
            Node::Lam(..) | Node::Int(_) | Node::Nil | Node::Cons(..) => Ok(vec![RowValue::Row(number)]),
            Node::Var(_) | Node::Def(_) => Err(Refusal::Flaw("a variable has no row of its own")),
            Node::Op(op, ..) => self.for_values(row, 0, |left| {
                self.for_values(row, 1, |right| match (left, right) {
                    (RowValue::Neutral, _) | (_, RowValue::Neutral) => self.blocked(row, 0),
                    _ => self.compute(*op, self.literal(left)?, self.literal(right)?),
                })
            }),
            Node::App(..) | Node::Fix(_) | Node::If(..) | Node::Case(_) => {
                self.for_values(row, 0, |subject| self.eliminate(row, subject))
            }
        }
    }

    /// The values of a row whose first part has evaluated to `subject`.
    fn eliminate(&self, row: &Row, subject: RowValue) -> Result<Vec<RowValue>, Refusal> {
        let next = match (self.node(row), subject) {
            (_, RowValue::Neutral) => return self.blocked(row, 1),
            (Node::If(..), RowValue::True) => self.child(row, 1, &[]),
            (Node::If(..), RowValue::False) => self.child(row, 2, &[]),
            (node, RowValue::Row(number)) => {
                let (value, kind_at) = (&self.rows[number], |row, at| self.kind(&self.child(row, at, &[])));
                match (node, self.node(value)) {
                    (Node::App(..), Node::Lam(..)) => self.child(value, 0, &[kind_at(row, 1)?]),
                    (Node::Fix(_), Node::Lam(..)) => {
                        self.child(value, 0, &[self.kind(&(row.part, row.variables.clone()))?])
                    }
                    (Node::Case(_), Node::Nil) => self.child(row, 1, &[]),
                    (Node::Case(_), Node::Cons(..)) => {
                        self.child(row, 2, &[kind_at(value, 0)?, kind_at(value, 1)?])
                    }
                    _ => return Err(Refusal::Flaw(MAY_BE_STUCK)),
                }
            }
            _ => return Err(Refusal::Flaw(MAY_BE_STUCK)),
        };
        self.values(&next)
    }

    /// The values of a row that is blocked on a variable. Its normal form needs those of its parts from `first` on.
    fn blocked(&self, row: &Row, first: usize) -> Result<Vec<RowValue>, Refusal> {
        let may_end = self.lacks != Lacks::Normal || self.may_parts_end(row, first)?;
        Ok(if may_end { vec![RowValue::Neutral] } else { Vec::new() })
    }

    fn compute(
        &self,
        op: Operator,
        a: Option<&Integer>,
        b: Option<&Integer>,
    ) -> Result<Vec<RowValue>, Refusal> {
        use Operator::*;
        Ok(match (op, a, b) {
            (Add | Sub | Mul, ..) => vec![RowValue::Integer],
            (Div | Mod, _, Some(divisor)) if divisor.to_i64() != Some(0) => vec![RowValue::Integer],
            (Div | Mod, ..) => return Err(Refusal::Flaw(MAY_BE_STUCK)),
            (Leq | Lt | Eq, Some(a), Some(b)) => match op.apply(a, b, self.budget)? {
                Computed::Bool(true) => vec![RowValue::True],
                _ => vec![RowValue::False],
            },
            (Leq | Lt | Eq, ..) => vec![RowValue::True, RowValue::False],
        })
    }

    /// The integer that an operand is, or `None` if it may be any.
    fn literal(&self, operand: RowValue) -> Result<Option<&Integer>, Refusal> {
        match operand {
            RowValue::Integer => Ok(None),
            RowValue::Row(number) if let Node::Int(value) = self.node(&self.rows[number]) => Ok(Some(value)),
            _ => Err(Refusal::Flaw(MAY_BE_STUCK)),
        }
    }

    /// Whether the table allows the closure to reach the form.
    fn may_end(&self, closure: &Closure) -> Result<bool, Refusal> {
        let mut may_end = false;
        for value in self.values(closure)? {
            let row = if let RowValue::Row(number) = value { Some(&self.rows[number]) } else { None };
            may_end |= match (row.map(|row| self.node(row)), self.lacks) {
                (Some(Node::Lam(..)), Lacks::Normal | Lacks::HeadNormal)
                | (Some(Node::Cons(..)), Lacks::Normal) => {
                    row.and_then(|row| row.ends).ok_or(Refusal::Flaw("it needs a row's `ends`"))?
                }
                _ => true,
            };
        }
        Ok(may_end)
    }

    fn may_parts_end(&self, row: &Row, first: usize) -> Result<bool, Refusal> {
        for at in first..self.parts[row.part].children.len() {
            if !self.may_end(&self.child(row, at, &[BOUND, BOUND]))? {
                return Ok(false);
            }
        }
        Ok(true)
    }

    /// All that `next` gives for the values of the row's part at `at`.
    fn for_values(
        &self,
        row: &Row,
        at: usize,
        next: impl Fn(RowValue) -> Result<Vec<RowValue>, Refusal>,
    ) -> Result<Vec<RowValue>, Refusal> {
        let mut all = FxHashSet::default();
        for value in self.values(&self.child(row, at, &[]))? {
            all.extend(next(value)?);
        }
        Ok(all.into_iter().collect())
    }

    /// The values that the table lists. A variable has those of every argument of its kind.
    fn values(&self, closure: &Closure) -> Result<Vec<RowValue>, Refusal> {
        let rows = match self.kind_of_variable(closure) {
            Some(BOUND) => return Ok(vec![RowValue::Neutral]),
            Some(kind) => self.by_kind.get(&kind).cloned().unwrap_or_default(),
            None => vec![self.row(closure)?],
        };
        let mut all = FxHashSet::default();
        for row in rows {
            let values = row.values.as_ref().ok_or(Refusal::Flaw("it needs a row's `values`"))?;
            self.budget.work((1 + values.len() + closure.1.len()) as u64)?;
            all.extend(values);
        }
        Ok(all.into_iter().copied().collect())
    }

    fn kind(&self, argument: &Closure) -> Result<usize, Refusal> {
        let listed = || self.row(argument)?.kind.ok_or(Refusal::Flaw("it needs a row's `kind`"));
        self.kind_of_variable(argument).map_or_else(listed, Ok)
    }

    fn kind_of_variable(&self, (part, variables): &Closure) -> Option<usize> {
        matches!(self.parts[*part].term.node(), Node::Var(_)).then(|| variables[0])
    }

    /// The closure of the row's part at `at`. The binders on the way to it get the kinds `bound`, innermost first.
    fn child(&self, row: &Row, at: usize, bound: &[usize]) -> Closure {
        let whole = &self.parts[row.part];
        let (child, (_, binders)) =
            (whole.children[at], whole.term.node().child(at).expect("it has the part"));
        let kind = |&index: &u32| match index.checked_sub(binders + 1) {
            None => bound[index as usize - 1],
            Some(skipped) => row.variables[whole.loose.partition_point(|outer| *outer <= skipped)],
        };
        (child, self.parts[child].loose.iter().map(kind).collect())
    }

    fn row(&self, closure: &Closure) -> Result<&'a Row, Refusal> {
        self.by_closure.get(closure).copied().ok_or(Refusal::Flaw("a row that is needed is missing"))
    }

    fn node(&self, row: &Row) -> &Node {
        self.parts[row.part].term.node()
    }
}
