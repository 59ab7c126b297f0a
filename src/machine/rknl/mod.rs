//! RKNL, of Biernacka, Charatonik and Drab: strong call by need. Its results share their parts.
//!
//! A state is a focus, a stack of frames, and a store. The focus is a closure `(M, e)` to evaluate or a value to
//! return: a normal term, or an abstraction with a cell that remembers its normal form. An environment gives each
//! variable a cell, which holds a closure until it is first needed. The store is just the cells that are linked to.

mod normal;

use super::Rule;
use super::parts::{Link, List};
use super::run::{Context, Machine, Step, rules};
use crate::limits::{Budget, Limit};
use crate::term::{Node, Term};
use normal::{Normal, Variable};
use std::cell::RefCell;

rules! {
    APP "app", LAM "lam", FORCE "force", REUSE "reuse", UPDATE "update", BETA "beta" is_beta, UNDER "under",
    REUSE_BODY "reuse-body", ARG "arg", BUILD_APP "build-app", BUILD_LAM "build-lam", FREE "free",
}

pub(super) struct Rknl {
    focus: Item,
    stack: Vec<RknlFrame>,
    variables_made: u64,
}

/// A closure to evaluate, or a value to return.
#[derive(Clone)]
enum Item {
    Closure(Term, Env),
    /// `ℓ:(λx. M, e)`, whose cell remembers its normal form.
    Abstraction(Link<Cell>, Term, Env),
    Normal(Normal),
}

type Cell = RefCell<Option<Item>>;

type Env = List<Binding>;

struct Binding {
    cell: Link<Cell>,
    /// The number of the newest fresh variable that the environment leads to from here, or 0.
    scope: u64,
}

enum RknlFrame {
    Arg(Term, Env),
    Update(Link<Cell>),
    Fun(Normal),
    /// With the scope of the abstraction's environment.
    Lam(Variable, u64),
}

fn scope(env: &Env) -> u64 {
    env.split().map_or(0, |(binding, _)| binding.scope)
}

impl Rknl {
    fn eval(&mut self, term: Term, env: Env) -> (&'static Rule, Item) {
        match term.node() {
            Node::App(m, n) => {
                self.stack.push(RknlFrame::Arg(n.clone(), env.clone()));
                (APP, Item::Closure(m.clone(), env))
            }
            Node::Lam(..) => (LAM, Item::Abstraction(Link::new(Cell::new(None)), term, env)),
            Node::Var(index) => {
                let cell = &env.at(*index).cell;
                match cell.borrow().clone().expect("a variable's cell is never empty") {
                    closure @ Item::Closure(..) => {
                        self.stack.push(RknlFrame::Update(cell.clone()));
                        (FORCE, closure)
                    }
                    value => (REUSE, value),
                }
            }
            _ => (FREE, Item::Normal(Normal::free(term))),
        }
    }

    fn return_abstraction(&mut self, cell: Link<Cell>, term: &Term, env: Env) -> (&'static Rule, Item) {
        let Node::Lam(name, body) = term.node() else { unreachable!("it is an abstraction") };
        let outer = scope(&env);
        let (rule, bound, inner) = match self.stack.pop_if(|top| matches!(top, RknlFrame::Arg(..))) {
            Some(RknlFrame::Arg(n, e)) => (BETA, Item::Closure(n, e.clone()), scope(&e)),
            _ if let Some(known) = &*cell.borrow() => return (REUSE_BODY, known.clone()),
            _ => {
                self.variables_made += 1;
                let fresh = Variable { name: name.clone(), number: self.variables_made };
                self.stack.extend([RknlFrame::Update(cell.clone()), RknlFrame::Lam(fresh.clone(), outer)]);
                (UNDER, Item::Normal(Normal::variable(fresh)), self.variables_made)
            }
        };
        let binding = Binding { cell: Link::new(Cell::new(Some(bound))), scope: outer.max(inner) };
        (rule, Item::Closure(body.clone(), env.with(binding)))
    }
}

impl Machine for Rknl {
    fn load(term: &Term, _: &mut Context) -> Result<Self, Limit> {
        let focus = Item::Closure(term.clone(), Env::EMPTY);
        Ok(Rknl { focus, stack: Vec::new(), variables_made: 0 })
    }

    fn step(&mut self, cx: &mut Context) -> Step {
        let rule;
        (rule, self.focus) = match (self.focus.clone(), self.stack.last()) {
            (Item::Closure(mut term, env), _) => {
                cx.unfold(&mut term)?;
                self.eval(term, env)
            }
            (value, Some(RknlFrame::Update(cell))) => {
                cell.replace(Some(value.clone()));
                self.stack.pop();
                (UPDATE, value)
            }
            (Item::Abstraction(cell, term, env), _) => self.return_abstraction(cell, &term, env),
            (Item::Normal(normal), _) => match self.stack.pop() {
                Some(RknlFrame::Arg(n, env)) => {
                    self.stack.push(RknlFrame::Fun(normal));
                    (ARG, Item::Closure(n, env))
                }
                Some(RknlFrame::Fun(operator)) => (BUILD_APP, Item::Normal(Normal::app(operator, normal))),
                Some(RknlFrame::Lam(x, outer)) => (BUILD_LAM, Item::Normal(Normal::lam(x, normal, outer))),
                _ => return Ok(None),
            },
        };
        Ok(Some(rule))
    }

    fn tidy(&mut self, _: &Budget) -> Result<usize, Limit> {
        Ok(size_of_val(&self.stack[..]))
    }

    fn read_back(&self, budget: &Budget) -> Result<Term, Limit> {
        let Item::Normal(normal) = &self.focus else { unreachable!("it halts on a normal term") };
        normal.to_term(budget)
    }
}
