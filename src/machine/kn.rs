//! Crégut's KN: Krivine's machine, made to go under abstractions and so to reach the normal form.
//!
//! A state is a focus, a stack, and the level: how many abstractions the machine has gone under. The focus is a
//! closure `M[e]` to evaluate, or a finished part `R(M, level)` of the normal form. The stack holds arguments,
//! finished operators, and a mark `λ` for each abstraction that is yet to be rebuilt.

use super::parts::List;
use super::run::{Context, Machine, Step, rules};
use crate::limits::{Budget, Limit};
use crate::term::{Index, Level, Name, Node, Term};

rules! {
    SKIP "skip", VAR "var", INDEX "index", APP "app", BETA "beta" is_beta, UNDER "under", ARG "arg",
    BUILD_LAM "build-lam", BUILD_APP "build-app", FREE "free",
}

pub(super) struct Kn {
    focus: Item,
    stack: Vec<Item>,
    level: Level,
}

type Env = List<Item>;

#[derive(Clone)]
enum Item {
    /// `M[e]`
    Closure(Term, Env),
    /// `#n[e]`, part of the way down an environment.
    Variable(Index, Env),
    /// `L(n)`: the variable of the abstraction at this level. The rules count from 1, so `n` is one more.
    Level(Level),
    /// `R(M, level)`
    Result(Term, Level),
    /// `λ`, which is only ever on the stack.
    Lambda(Name),
}

fn look_up(index: Index, env: &Env) -> (&'static super::Rule, Item) {
    match env.split().expect("a bound variable is in its environment") {
        (bound, _) if index == Index(1) => (VAR, bound.clone()),
        (_, rest) => (SKIP, Item::Variable(index.outside(1), rest.clone())),
    }
}

impl Machine for Kn {
    fn load(term: &Term, _: &mut Context) -> Result<Self, Limit> {
        Ok(Kn { focus: Item::Closure(term.clone(), Env::EMPTY), stack: Vec::new(), level: Level::ROOT })
    }

    fn step(&mut self, cx: &mut Context) -> Step {
        if let Item::Closure(term, _) = &mut self.focus {
            cx.unfold(term)?;
        }
        let rule;
        (rule, self.focus) = match &self.focus {
            Item::Variable(index, env) => look_up(*index, env),
            Item::Closure(term, env) => match term.node() {
                Node::Var(index) => look_up(*index, env),
                Node::App(m, n) => {
                    self.stack.push(Item::Closure(n.clone(), env.clone()));
                    (APP, Item::Closure(m.clone(), env.clone()))
                }
                Node::Lam(name, body) => match self.stack.pop_if(|top| matches!(top, Item::Closure(..))) {
                    Some(argument) => (BETA, Item::Closure(body.clone(), env.clone().with(argument))),
                    None => {
                        self.stack.push(Item::Lambda(name.clone()));
                        let variable = Item::Level(self.level);
                        self.level = self.level.under(1);
                        (UNDER, Item::Closure(body.clone(), env.clone().with(variable)))
                    }
                },
                _ => (FREE, Item::Result(term.clone(), self.level)),
            },
            Item::Level(n) => (INDEX, Item::Result(Term::var(n.index_at(self.level)), self.level)),
            Item::Result(m, j) => match self.stack.pop() {
                None => return Ok(None),
                Some(Item::Lambda(name)) => (BUILD_LAM, Item::Result(Term::lam(name, m.clone()), *j)),
                Some(Item::Result(operator, j)) => {
                    (BUILD_APP, Item::Result(Term::app(operator, m.clone()), j))
                }
                Some(argument) => {
                    self.stack.push(self.focus.clone());
                    self.level = *j;
                    (ARG, argument)
                }
            },
            Item::Lambda(_) => unreachable!("λ is only ever on the stack"),
        };
        Ok(Some(rule))
    }

    fn tidy(&mut self, _: &Budget) -> Result<usize, Limit> {
        Ok(size_of_val(&self.stack[..]))
    }

    fn read_back(&self, _: &Budget) -> Result<Term, Limit> {
        let Item::Result(term, _) = &self.focus else { unreachable!("it halts on a result") };
        Ok(term.clone())
    }
}
