//! Values as terms. Where `need` has tied a knot in its heap, the term has a `fix`.

use super::{Cells, Env, Value};
use crate::data::Key;
use crate::limits::{Budget, Limit};
use crate::machine::parts::Address;
use crate::machine::parts::read_back::{Template, Values, read_back};
use crate::term::{Name, Node, Term, Visit};
use rustc_hash::FxHashMap;

impl Value {
    pub fn read_back(&self, store: Cells, budget: &Budget) -> Result<Term, Limit> {
        let mut reader = Quoter { store, budget, open: FxHashMap::default(), tied: FxHashMap::default() };
        let term = read_back(&mut reader, self, budget)?;
        reader.expand_tied(term)
    }

    pub fn key(&self) -> Key {
        match self {
            Value::Closure(term, env) => (term.address(), env.address()),
            Value::Thunk { term, env, .. } => (term.address() + 1, env.address()),
            Value::Built(built) => (built.address(), 0),
            Value::Applied(pair) => (pair.address(), 0),
            Value::Fix(function) => (function.address(), 0),
            Value::Address(address) => (0, address.0 as usize),
        }
    }
}

struct Quoter<'a> {
    store: Cells<'a>,
    budget: &'a Budget,
    /// The cells being read. One that is met again inside itself gets a free name to stand in for it.
    open: FxHashMap<Address, Knot>,
    /// What the stand-ins of finished cells mean.
    tied: FxHashMap<Name, Term>,
}

#[derive(Default)]
struct Knot {
    stand_in: Option<Name>,
    /// Whether the next to close is the inner meeting, and not the cell.
    met_again: bool,
}

impl<'a> Values for Quoter<'a> {
    type Value = &'a Value;

    fn key(&self, value: &Value) -> Option<Key> {
        let is_leaf = matches!(value, Value::Closure(term, _) if term.loose() == 0);
        (!is_leaf).then(|| value.key())
    }

    fn open(&mut self, value: &'a Value, parts: &mut Vec<&'a Value>) -> Result<Template, Limit> {
        let bound = |env: &'a Env| env.iter().map(|(_, value)| value);
        match value {
            Value::Closure(term, env) | Value::Thunk { term, env, .. } => {
                Template::closure(term, 0, bound(env), parts, self.budget)
            }
            Value::Built(built) => {
                parts.extend(&built.parts.values);
                Template::closure(&built.term, parts.len(), bound(&built.env), parts, self.budget)
            }
            Value::Applied(pair) => {
                parts.extend(&pair[..]);
                Ok(Template::Application)
            }
            Value::Fix(function) => {
                Template::closure(&fix(Term::var(1)), 0, [&**function], parts, self.budget)
            }
            Value::Address(address) => Ok(match self.open.get_mut(address) {
                Some(knot) => {
                    knot.met_again = true;
                    // A control character keeps it apart from the names in the source.
                    let stand_in = knot.stand_in.insert(format!("\0{}", address.0).into());
                    Template::closed(Term::free(&*stand_in))
                }
                None => {
                    self.open.insert(*address, Knot::default());
                    parts.extend(self.store.map(|store| &store[*address]));
                    Template::Same
                }
            }),
        }
    }

    fn close(&mut self, value: &Value, term: Term) -> Result<Term, Limit> {
        let Value::Address(address) = value else { return Ok(term) };
        if self.open.get_mut(address).is_some_and(|knot| std::mem::take(&mut knot.met_again)) {
            return Ok(term);
        }
        let Some(stand_in) = self.open.remove(address).and_then(|knot| knot.stand_in) else {
            return Ok(term);
        };
        let body = self.expand_tied(term)?;
        let body =
            self.replace_free(&body, |name, depth| (*name == stand_in).then(|| Term::var(depth + 1)))?;
        let term = fix(Term::lam(self.name_of(*address), body));
        self.tied.insert(stand_in, term.clone());
        Ok(term)
    }
}

impl Quoter<'_> {
    /// A value that was read inside a knot may be met again outside it, with the stand-in still there.
    fn expand_tied(&self, mut term: Term) -> Result<Term, Limit> {
        let mut changed = !self.tied.is_empty();
        while std::mem::take(&mut changed) {
            term =
                self.replace_free(&term, |name, _| self.tied.get(name).inspect(|_| changed = true).cloned())?;
        }
        Ok(term)
    }

    fn replace_free(
        &self,
        term: &Term,
        mut by: impl FnMut(&Name, u32) -> Option<Term>,
    ) -> Result<Term, Limit> {
        term.rewrite(self.budget, |term, depth| {
            Ok(match term.node() {
                Node::Free(name) => by(name, depth).map_or(Visit::Keep, Visit::Replace),
                _ if term.has_free_names() => Visit::Descend,
                _ => Visit::Keep,
            })
        })
    }

    /// The name by which a cell's own closure knows it.
    fn name_of(&self, cell: Address) -> Name {
        let Some(Value::Closure(_, env) | Value::Thunk { env, .. }) = self.store.map(|store| &store[cell])
        else {
            return "self".into();
        };
        let binding =
            env.iter().find(|(_, value)| matches!(value, Value::Address(address) if *address == cell));
        binding.map_or_else(|| "self".into(), |(name, _)| name.clone())
    }
}

fn fix(operand: Term) -> Term {
    Term::new(Node::Fix(operand))
}
