//! The values of states that someone wrote out.

use super::Interpreter;
use super::operate::Operations;
use crate::limits::{Budget, Limit};
use crate::rules::compile::Operation;
use crate::rules::heap::{Symbol, Value};
use crate::rules::read::NamedPart;
use crate::rules::tree::{Construct, Expression, Head, INDEXED, Sort};
use crate::syntax::{Diagnostic, mistake};
use crate::term::Name;
use rustc_hash::FxHashMap;

/// What the names of parts stand for.
pub(crate) type PartValues = FxHashMap<Name, Value>;

/// What becomes of the short forms in a state.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Forms {
    /// They stay, for a state that is to be compared with the right one.
    AsWritten,
    /// The `read` clauses lengthen them, for a state that is to be run.
    Long,
}

/// Why a text has no value.
pub(crate) enum Unbuilt {
    Mistake(Diagnostic),
    Limit(Limit),
}

impl From<Limit> for Unbuilt {
    fn from(limit: Limit) -> Unbuilt {
        Unbuilt::Limit(limit)
    }
}

impl Interpreter {
    /// Adds the parts to `values`. They may use each other, in any order.
    pub fn define(
        &mut self,
        parts: &[NamedPart],
        forms: Forms,
        values: &mut PartValues,
        budget: &Budget,
    ) -> Result<(), Unbuilt> {
        let fault = |part: &NamedPart, what: &str| {
            Unbuilt::Mistake(mistake(part.span.bytes(), format!("`{}` {what}", part.name)))
        };
        let mut unbuilt = FxHashMap::default();
        for part in parts {
            if unbuilt.insert(&part.name, (part, false)).is_some() {
                return Err(fault(part, "names two parts"));
            }
        }
        let mut pending: Vec<(&Name, bool)> = parts.iter().map(|part| (&part.name, false)).collect();
        while let Some((name, is_ready)) = pending.pop() {
            match unbuilt.get_mut(name) {
                Some(&mut (part, _)) if is_ready => {
                    // A trace names terms, and nothing else, after `M`.
                    let mut builder = Builder { interpreter: self, forms, bound: Vec::new(), values, budget };
                    let value = builder.build(&part.content, name.starts_with('M'))?;
                    values.insert(name.clone(), value);
                    unbuilt.remove(name);
                }
                Some((part, true)) => return Err(fault(part, "is a part of itself")),
                Some((part, is_open)) => {
                    *is_open = true;
                    pending.push((name, true));
                    free_variables(&part.content, &mut Vec::new(), &mut |used| pending.push((used, false)));
                }
                None => {}
            }
        }
        Ok(())
    }

    pub fn build(
        &mut self,
        written: &Expression,
        forms: Forms,
        values: &PartValues,
        budget: &Budget,
    ) -> Result<Value, Unbuilt> {
        let is_term = self.rules.program.term_places.contains(&(Symbol::HOLE, 0));
        Builder { interpreter: self, forms, bound: Vec::new(), values, budget }.build(written, is_term)
    }
}

struct Builder<'a> {
    interpreter: &'a mut Interpreter,
    forms: Forms,
    /// The variables of the binders around the part that is being built.
    bound: Vec<&'a Name>,
    values: &'a PartValues,
    budget: &'a Budget,
}

impl<'a> Builder<'a> {
    /// Where the rules expect a term, `is_term`, a list such as `[1, 2]` is made of `Cons` and `Nil`.
    fn build(&mut self, written: &'a Expression, is_term: bool) -> Result<Value, Unbuilt> {
        let rules = self.interpreter.rules.clone();
        let symbol = match written.construct {
            Construct::List if is_term => Symbol::CONS,
            Construct::Node(_) | Construct::Tuple { .. } => self
                .interpreter
                .heap()
                .symbol_for(written.head().unwrap_or(&Head::Tuple), written.parts.len()),
            _ => Symbol::PUSH,
        };
        let mut parts = Vec::new();
        for (at, part) in written.parts.iter().enumerate() {
            let (outside, place) = (self.bound.len(), (symbol, if symbol == Symbol::PUSH { 0 } else { at }));
            self.bound.extend(binders_over(written, at));
            parts.push(self.build(part, symbol.is_term() || rules.program.term_places.contains(&place))?);
            self.bound.truncate(outside);
        }
        let value = self.assemble(written, symbol, parts)?;
        if self.forms == Forms::AsWritten {
            return Ok(value);
        }
        let is_term_list =
            written.construct == Construct::List && is_term && rules.items.conventions.has_short_terms;
        let value = if is_term_list { self.interpreter.heap().as_term_list(value) } else { value };
        Ok(self.interpreter.call(rules.program.read, value, self.budget)?.unwrap_or(value))
    }

    fn assemble(
        &mut self,
        written: &Expression,
        symbol: Symbol,
        mut parts: Vec<Value>,
    ) -> Result<Value, Unbuilt> {
        let Builder { interpreter: Interpreter { rules, solver }, bound, values, budget, .. } = self;
        let (heap, first_index) = (&mut solver.heap, rules.program.first_index);
        heap.tick(budget)?;
        let no_value = || {
            let error = mistake(written.span.bytes(), "this has no value in a state");
            Unbuilt::Mistake(
                error.with_help("write the data out; what follows the last `:` is a list, such as `[]`"),
            )
        };
        let operation = match &written.construct {
            Construct::Variable(name) => {
                return Ok(values
                    .get(name)
                    .filter(|_| !bound.contains(&name))
                    .copied()
                    .unwrap_or_else(|| heap.names.intern(name)));
            }
            Construct::Integer(integer) => return Ok(heap.integer(integer.clone())),
            Construct::List => return Ok(heap.list(&parts, Value::EMPTY_LIST)),
            Construct::Node(Head::Let) if !rules.program.extensions.has_let => {
                let function = heap.make(Symbol::LAMBDA, [parts[0], parts[2]]);
                return Ok(heap.make(Symbol::APPLICATION, [function, parts[1]]));
            }
            // In `M[e₁]`, the name stands for the whole list.
            Construct::Node(Head::Constructor(sign)) if **sign == *INDEXED => {
                let only =
                    heap.pop(parts[1]).filter(|(_, rest)| *rest == Value::EMPTY_LIST).map(|(item, _)| item);
                parts[1] = only.filter(|item| heap.has_sort(*item, Sort::List)).unwrap_or(parts[1]);
                return Ok(heap.make(symbol, parts));
            }
            Construct::Node(_) | Construct::Tuple { .. } => return Ok(heap.make(symbol, parts)),
            Construct::Chain => Operation::Chain,
            Construct::Append => Operation::Append,
            Construct::Substitution => Operation::Substitute,
            Construct::Update => Operation::Update,
            _ => return Err(no_value()),
        };
        Operations { heap, first_index, budget }.apply(&operation, &parts)?.ok_or_else(no_value)
    }
}

/// The variables that a node binds in its part at `at`. A binder counts as bound by itself.
fn binders_over(node: &Expression, at: usize) -> impl Iterator<Item = &Name> {
    let binders = match (node.head(), at) {
        (Some(Head::Lambda), _) | (Some(Head::Let), 0 | 2) => &node.parts[..1],
        (Some(Head::Case), 2..) => &node.parts[2..4],
        _ => &[],
    };
    binders.iter().filter_map(Expression::variable)
}

fn free_variables<'e>(written: &'e Expression, bound: &mut Vec<&'e Name>, take: &mut impl FnMut(&'e Name)) {
    if let Construct::Variable(name) = &written.construct
        && !bound.contains(&name)
    {
        take(name);
    }
    for (at, part) in written.parts.iter().enumerate() {
        let outside = bound.len();
        bound.extend(binders_over(written, at));
        free_variables(part, bound, take);
        bound.truncate(outside);
    }
}
