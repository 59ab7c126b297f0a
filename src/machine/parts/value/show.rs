//! Values, environments and frames as text.

use super::{Env, Partial, Value};
use crate::machine::describe::{Describer, verbatim};
use crate::machine::parts::Store;
use crate::machine::parts::primitive::with_parts;
use crate::machine::state::Register;
use crate::term::{Node, Term};

/// Describes values in the notation of one machine.
#[derive(Clone, Copy)]
pub(crate) struct Show<'a> {
    /// What addresses point into.
    store: Option<&'a Store<Value>>,
    closures: Closures,
}

#[derive(Clone, Copy, PartialEq)]
enum Closures {
    /// `(λx. M, ρ)`
    Round,
    /// `⟨λx. M, ρ⟩`
    Angled,
    /// `Clos(x, M, E)`
    Landin,
}

impl<'a> Show<'a> {
    pub fn with_store(store: &'a Store<Value>) -> Self {
        Show { store: Some(store), closures: Closures::Round }
    }

    pub fn landin() -> Self {
        Show { store: None, closures: Closures::Landin }
    }

    pub fn big_step() -> Self {
        Show { store: None, closures: Closures::Angled }
    }

    /// The registers for a control string and its environment.
    pub fn control(self, control: &Value, d: &mut Describer) -> [Register; 2] {
        let (text, bindings) = match control {
            Value::Closure(term, env) => (self.term(term, env, d), self.bindings(env, d)),
            value => (self.in_full(value, d), Vec::new()),
        };
        [Register::text("Control", text), Register::items("Env", bindings)]
    }

    pub fn store(self, name: &'static str, d: &mut Describer) -> Register {
        let cells = self.store.map(|store| store.describe(d, |d, content| self.in_full(content, d)));
        Register::items(name, cells.unwrap_or_default())
    }

    pub fn term(self, term: &Term, env: &Env, d: &mut Describer) -> String {
        d.term_in_scope(term, |index| env.at(index).0.clone())
    }

    pub fn bindings(self, env: &Env, d: &mut Describer) -> Vec<String> {
        d.bindings(env.iter().map(|(name, value)| (name, value)), |d, value| self.value(value, d))
    }

    pub fn env(self, env: &Env, d: &mut Describer) -> String {
        d.list(if self.closures == Closures::Landin { 'E' } else { 'ρ' }, (env.address(), 0), |d| {
            self.bindings(env, d)
        })
    }

    /// A value that stands inside something else.
    pub fn value(self, value: &Value, d: &mut Describer) -> String {
        d.part('v', Some(value.key()), |d| self.in_full(value, d))
    }

    /// What stands in the brackets of a frame: `M, ρ` for a closure.
    pub fn inside(self, value: &Value, d: &mut Describer) -> String {
        match value {
            Value::Closure(term, env) | Value::Thunk { term, env, .. } if !is_constant(term) => {
                format!("{}, {}", d.part('M', None, |d| self.term(term, env, d)), self.env(env, d))
            }
            Value::Thunk { term, env, .. } => self.term(term, env, d),
            _ => self.value(value, d),
        }
    }

    /// A primitive, with `□` for the part being evaluated.
    pub fn frame(self, partial: &Partial, d: &mut Describer) -> String {
        format!("part({})", self.partial(partial, true, d))
    }

    pub fn in_full(self, value: &Value, d: &mut Describer) -> String {
        match value {
            Value::Closure(term, env) if is_constant(term) => self.term(term, env, d),
            Value::Closure(term, env)
                if let (Closures::Landin, Node::Lam(name, body)) = (self.closures, term.node()) =>
            {
                let scope = env.clone().with((name.clone(), value.clone()));
                format!(
                    "Clos({name}, {}, {})",
                    d.part('M', None, |d| self.term(body, &scope, d)),
                    self.env(env, d)
                )
            }
            Value::Closure(..) if self.closures == Closures::Angled => format!("⟨{}⟩", self.inside(value, d)),
            Value::Closure(..) => format!("({})", self.inside(value, d)),
            Value::Thunk { .. } => format!("thunk({})", self.inside(value, d)),
            Value::Built(built) => match value.fields() {
                [head, tail] => format!("Cons({}, {})", self.value(head, d), self.value(tail, d)),
                _ => format!("({})", self.partial(built, false, d)),
            },
            Value::Applied(pair) => format!("({} {})", self.value(&pair[0], d), self.value(&pair[1], d)),
            Value::Fix(function) => format!("fix {}", self.value(function, d)),
            Value::Address(address) => self.store.map(|store| store.mention(*address, d)).unwrap_or_default(),
        }
    }

    fn partial(self, partial: &Partial, has_hole: bool, d: &mut Describer) -> String {
        let mut texts: Vec<String> = partial.parts.values.iter().map(|part| self.value(part, d)).collect();
        texts.extend(has_hole.then(|| "□".into()));
        let term = with_parts(&partial.term, |position| texts.get(position).map(|text| verbatim(text)));
        let text = d.part('M', None, |d| self.term(&term, &partial.env, d));
        if term.loose() == 0 { text } else { format!("{text}, {}", self.env(&partial.env, d)) }
    }
}

fn is_constant(term: &Term) -> bool {
    matches!(term.node(), Node::Int(_) | Node::Bool(_) | Node::Nil | Node::Free(_))
}
