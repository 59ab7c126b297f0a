//! The values of the machines that keep an environment of names: cek, closure and need.

mod reach;
mod read;

pub(crate) use reach::Reach;

use super::primitive::{self, Action, BUILD, CASE, OP, part};
use super::{Address, Link, List, Store};
use crate::limits::{Budget, Charge};
use crate::machine::Rule;
use crate::stop::{Fault, Stop};
use crate::term::{Name, Node, Passing, Term};

pub(crate) type Env = List<(Name, Value)>;
/// What addresses point into. Only `need` has any.
pub(crate) type Cells<'a> = Option<&'a Store<Value>>;

#[derive(Clone)]
pub(crate) enum Value {
    /// A term in its environment. As a result, the term is an abstraction, a constant or a free name.
    Closure(Term, Env),
    /// A `Cons`, or a primitive that is blocked on a neutral term.
    Built(Link<Partial>),
    /// A neutral term and its argument.
    Applied(Link<[Value; 2]>),
    /// `fix V`, which a recursive function knows itself as. It is yet to be unrolled.
    Fix(Link<Value>),
    Address(Address),
    /// A cell of `need` that is not yet updated.
    Thunk {
        term: Term,
        env: Env,
        running: bool,
    },
}

/// A primitive whose first parts are evaluated.
#[derive(Clone)]
pub(crate) struct Partial {
    pub term: Term,
    pub env: Env,
    parts: Parts,
}

struct Parts {
    values: Vec<Value>,
    _charge: Charge<{ 3 * size_of::<Value>() }>,
}

impl Clone for Parts {
    fn clone(&self) -> Self {
        Parts { values: self.values.clone(), _charge: Charge::new() }
    }
}

/// What a primitive asks for next.
pub(crate) enum Next {
    /// The value of this part, to be given to [`Partial::with`].
    Part(Term, Env, Partial),
    /// Nothing: this is its value.
    Return(&'static Rule, Value),
    /// That this branch be evaluated in its place.
    Branch(&'static Rule, Term, Env),
    /// That `fix` of this function be unrolled.
    Unroll(Value),
}

impl Value {
    pub fn closed(term: Term) -> Value {
        Value::Closure(term, Env::EMPTY)
    }

    /// The outermost constructor of a result, unless it is neutral.
    fn head(&self) -> Option<&Node> {
        match self {
            Value::Closure(term, _) => Some(term.node()).filter(|node| !matches!(node, Node::Free(_))),
            Value::Built(built) => Some(built.term.node()).filter(|node| matches!(node, Node::Cons(..))),
            _ => None,
        }
    }

    pub fn is_function(&self) -> bool {
        matches!(self.head(), Some(Node::Lam(..)))
    }

    /// The head and tail of a `Cons`. Anything else has none.
    pub fn fields(&self) -> &[Value] {
        match self {
            Value::Built(built) if self.head().is_some() => &built.parts.values,
            _ => &[],
        }
    }

    /// `(M, ρ[x ↦ argument])`, for the function `(λx. M, ρ)`.
    pub fn enter(self, argument: Value) -> (Term, Env) {
        if let Value::Closure(term, env) = self
            && let Node::Lam(name, body) = term.node()
        {
            return (body.clone(), env.with((name.clone(), argument)));
        }
        unreachable!("only a function is entered")
    }

    /// `fix self`, unrolled once.
    pub fn unroll(self) -> (Term, Env) {
        let itself = Value::Fix(Link::new(self.clone()));
        self.enter(itself)
    }

    /// Applies what is no function: a neutral term stays one, and data is stuck.
    pub fn apply_inert(self, argument: Value, store: Cells, budget: &Budget) -> Result<Value, Stop> {
        let is_neutral = self.head().is_none();
        let applied = Value::Applied(Link::new([self, argument]));
        if is_neutral { Ok(applied) } else { Err(applied.stuck(Fault::NotAFunction, store, budget)) }
    }

    fn stuck(&self, fault: Fault, store: Cells, budget: &Budget) -> Stop {
        self.read_back(store, budget).map_or_else(Stop::Limit, |term| Stop::stuck(term, fault))
    }
}

impl Partial {
    pub fn new(term: Term, env: Env) -> Partial {
        Partial { term, env, parts: Parts { values: Vec::new(), _charge: Charge::new() } }
    }

    /// With one more part evaluated.
    pub fn with(mut self, value: Value) -> Partial {
        if self.parts.values.is_empty() {
            self.parts.values.reserve_exact(2);
        }
        self.parts.values.push(value);
        self
    }

    /// The parts that have been evaluated.
    pub fn values(&self) -> &[Value] {
        &self.parts.values
    }

    pub fn next(mut self, passing: Passing, store: Cells, budget: &Budget) -> Result<Next, Stop> {
        let (node, parts) = (self.term.node(), &self.parts.values);
        let blocked = parts.first().is_some_and(|subject| subject.head().is_none());
        if parts.len() < primitive::parts_needed(node, blocked, passing) {
            return Ok(Next::Part(part(&self.term, parts.len()).clone(), self.env.clone(), self));
        }
        Ok(match (primitive::act(node, |position| parts[position].head(), budget)?, node) {
            (Action::Become(result), _) => Next::Return(OP, Value::closed(result)),
            (Action::Choose(at), _) => {
                Next::Branch(primitive::choice(node), part(&self.term, at).clone(), self.env)
            }
            (Action::TakeApart, Node::Case(case)) => {
                let [head, tail] = [0, 1].map(|field| parts[0].fields()[field].clone());
                let env = self.env.with((case.tail.clone(), tail)).with((case.head.clone(), head));
                Next::Branch(CASE, case.cons.clone(), env)
            }
            (Action::Unroll, _) => Next::Unroll(parts[0].clone()),
            (Action::Stick(fault), _) => {
                return Err(Value::Built(Link::new(self)).stuck(fault, store, budget));
            }
            _ => {
                if node.child(parts.len()).is_none() {
                    self.env = Env::EMPTY;
                }
                Next::Return(BUILD, Value::Built(Link::new(self)))
            }
        })
    }
}
