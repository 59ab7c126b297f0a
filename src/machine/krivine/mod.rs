//! Krivine's machine, by name.
//!
//! A state `⟨c, e, s⟩` is the code in hand, an environment with a closure for each of its de Bruijn indices, and
//! a stack of the arguments that no `Grab` has taken yet. The code has one instruction for each node of a term,
//! so here the term stands for its code.

mod listing;

pub(super) use listing::listing;

use super::parts::List;
use super::parts::read_back::{Template, Values, read_back};
use super::run::{Context, Machine, Step, rules};
use crate::data::Key;
use crate::limits::{Budget, Limit};
use crate::term::{Index, Node, Term};
use std::mem::take;

rules! { PUSH "Push", GRAB "Grab" is_beta, ACCESS "Access" }

pub(super) struct Krivine {
    now: Closure,
    /// By how much the index of the `Access` in hand has been lowered.
    skipped: u32,
    stack: Vec<Closure>,
}

#[derive(Clone)]
struct Closure {
    code: Term,
    env: List<Closure>,
}

impl Machine for Krivine {
    fn load(term: &Term, _: &mut Context) -> Result<Self, Limit> {
        Ok(Krivine { now: Closure { code: term.clone(), env: List::EMPTY }, skipped: 0, stack: Vec::new() })
    }

    fn step(&mut self, cx: &mut Context) -> Step {
        let Krivine { now, skipped, stack } = self;
        cx.unfold_in(&mut now.code, &mut now.env)?;
        Ok(Some(match now.code.node() {
            Node::App(m, n) => {
                stack.push(Closure { code: n.clone(), env: now.env.clone() });
                now.code = m.clone();
                PUSH
            }
            Node::Lam(_, body) if let Some(argument) = stack.pop() => {
                *now = Closure { code: body.clone(), env: take(&mut now.env).with(argument) };
                GRAB
            }
            Node::Var(index) if index.outside(*skipped) == Index(1) => {
                (*now, *skipped) = (now.env.at(1).clone(), 0);
                ACCESS
            }
            Node::Var(_) => {
                (now.env, *skipped) = (now.env.rest().clone(), *skipped + 1);
                ACCESS
            }
            _ => return Ok(None),
        }))
    }

    fn tidy(&mut self, _: &Budget) -> Result<usize, Limit> {
        Ok(size_of_val(&self.stack[..]))
    }

    /// What is left on the stack are the arguments of a free name.
    fn read_back(&self, budget: &Budget) -> Result<Term, Limit> {
        let read = |closure| read_back(&mut Quoter(budget), closure, budget);
        self.stack
            .iter()
            .rev()
            .try_fold(read(&self.now)?, |head, argument| Ok(Term::app(head, read(argument)?)))
    }
}

struct Quoter<'a>(&'a Budget);

impl<'a> Values for Quoter<'a> {
    type Value = &'a Closure;

    fn key(&self, closure: &Closure) -> Option<Key> {
        Some((closure.code.address(), closure.env.address()))
    }

    fn open(&mut self, closure: &'a Closure, parts: &mut Vec<&'a Closure>) -> Result<Template, Limit> {
        Template::closure(&closure.code, 0, closure.env.iter(), parts, self.0)
    }
}
