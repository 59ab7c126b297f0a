//! Data as a term again.

use super::{Heap, Symbol, Value};
use crate::limits::{Budget, Limit};
use crate::rules::tree::Head;
use crate::term::{Case, Node, Term};
use rustc_hash::FxHashMap;

enum Task {
    Enter(Value),
    Bind(Value),
    Unbind(Value),
    Build(Value),
}

impl Heap {
    /// `None` if there is other data in it. A form is its name applied, and a `let` is its redex.
    pub fn as_term(&mut self, value: Value, budget: &Budget) -> Result<Option<Term>, Limit> {
        self.as_term_with(value, None, budget)
    }

    /// A term to be shown, if `leaves` is given. Those stand in place of their values, and de Bruijn terms count.
    pub fn as_term_with(
        &mut self,
        value: Value,
        leaves: Option<&FxHashMap<Value, Term>>,
        budget: &Budget,
    ) -> Result<Option<Term>, Limit> {
        self.measure(value, budget)?;
        let (mut tasks, mut built) = (vec![Task::Enter(value)], Vec::new());
        let (mut depth, mut levels, mut known) =
            (0, FxHashMap::<Value, Vec<u32>>::default(), FxHashMap::default());
        while let Some(task) = tasks.pop() {
            budget.tick()?;
            let index = |name: &Value| Some(depth - levels.get(name)?.last()?);
            // A shared part has the same term wherever its free names have the same indices.
            let key = |value: Value| Some((value, Vec::from_iter(self.measured(&value)?.iter().map(index))));
            match task {
                Task::Enter(name) if let Some(index) = index(&name) => built.push(Term::var(index)),
                Task::Enter(value) if let Some(leaf) = leaves.and_then(|leaves| leaves.get(&value)) => {
                    built.push(leaf.clone())
                }
                Task::Enter(name) if name.is_name() => built.push(Term::free(self.names.spelling(name))),
                Task::Enter(value) if let Some(integer) = self.as_integer(value) => {
                    built.push(Term::int(integer))
                }
                Task::Enter(value) if let Some(definition) = self.definition(value) => {
                    built.push(Term::new(Node::Def(definition.clone())))
                }
                Task::Enter(value) if let Some(term) = key(value).and_then(|key| known.get(&key)) => {
                    built.push(Term::clone(term))
                }
                Task::Enter(value) => {
                    let symbol = self.symbol(value);
                    let (binders, body) = symbol.binders().unwrap_or((&[], usize::MAX));
                    let names = || binders.iter().map(|at| self.part(value, *at));
                    let is_nameless = matches!(self.head(value), Head::Constructor(_));
                    if !symbol.is_term() || !names().all(Value::is_name) || (is_nameless && leaves.is_none())
                    {
                        return Ok(None);
                    }
                    tasks.push(Task::Build(value));
                    for (at, part) in self.parts(value).enumerate().rev() {
                        if at == body {
                            tasks.extend(
                                names()
                                    .map(Task::Unbind)
                                    .chain([Task::Enter(part)])
                                    .chain(names().rev().map(Task::Bind)),
                            );
                        } else if !binders.contains(&at) && (symbol, at) != (Symbol::OPERATION, 1) {
                            tasks.push(Task::Enter(part));
                        }
                    }
                }
                Task::Bind(name) => {
                    levels.entry(name).or_default().push(depth);
                    depth += 1;
                }
                Task::Unbind(name) => {
                    levels.entry(name).or_default().pop();
                    depth -= 1;
                }
                Task::Build(value) => {
                    let Some(term) = self.assemble(value, &mut built) else { return Ok(None) };
                    known.extend(key(value).map(|key| (key, term.clone())));
                    built.push(term);
                }
            }
        }
        Ok(built.pop())
    }

    /// The value's node, over the last of the `built`.
    fn assemble(&self, value: Value, built: &mut Vec<Term>) -> Option<Term> {
        let name = |at| self.names.spelling(self.part(value, at)).clone();
        let mut last = |count| built.split_off(built.len() - count).into_iter();
        let head = self.head(value);
        let mut parts = match head {
            Head::Lambda | Head::Operation | Head::Let => last(self.symbol(value).arity() - 1),
            Head::Case => last(3),
            _ => last(self.symbol(value).arity()),
        };
        Some(Term::new(match head {
            Head::Lambda => Node::Lam(name(0), parts.next()?),
            Head::Application => Node::App(parts.next()?, parts.next()?),
            Head::Operation if let Head::Operator(operator) = self.head(self.part(value, 1)) => {
                Node::Op(*operator, parts.next()?, parts.next()?)
            }
            Head::If => Node::If(parts.next()?, parts.next()?, parts.next()?),
            Head::Case => Node::Case(Box::new(Case {
                subject: parts.next()?,
                nil: parts.next()?,
                head: name(2),
                tail: name(3),
                cons: parts.next()?,
            })),
            Head::Fix => Node::Fix(parts.next()?),
            Head::Let => Node::App(Term::lam(name(0), parts.next_back()?), parts.next()?),
            Head::Cons => Node::Cons(parts.next()?, parts.next()?),
            Head::Nil => Node::Nil,
            Head::Boolean(holds) => Node::Bool(*holds),
            Head::Form(form) => return Some(parts.fold(Term::free(form), Term::app)),
            Head::Constructor(_) => match self.part(value, 0).as_small() {
                Some(index) => return Some(Term::var(u32::try_from(index).ok().filter(|index| *index > 0)?)),
                None => Node::Lam("x".into(), parts.next()?),
            },
            _ => return None,
        }))
    }
}
