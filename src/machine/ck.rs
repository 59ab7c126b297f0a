//! The CK machine, which keeps its context as a stack, and CKS, which adds a store.
//!
//! A state `⟨M, k⟩` is the term in hand and the continuation: a stack of frames, each an argument yet to be
//! evaluated or a function that waits for one. β substitutes. In CKS it substitutes an address, and the store
//! is the outermost scope of every term: the loose index `i + 1` is the address `i`.

use super::Rule;
use super::parts::frame::{self, ContextFrame, is_value};
use super::parts::primitive::{NEUTRAL, PART};
use super::parts::read_back::{Template, Values, loose_indices, read_back};
use super::parts::{Address, Store};
use super::run::{Context, Machine, Step, rules};
use crate::data::Key;
use crate::limits::{Budget, Limit};
use crate::stop::Stop;
use crate::term::{Node, Term, Weak};

rules! { APP "app", ARG "arg", BETA "beta" is_beta, VAR "var" }

pub(super) struct Ck<const NAME: bool, const STORE: bool> {
    control: Term,
    continuation: Vec<ContextFrame>,
    store: Store<Term>,
}

type Transition = Result<(&'static Rule, Term), Stop>;

impl<const NAME: bool, const STORE: bool> Ck<NAME, STORE> {
    fn transition(&mut self, cx: &mut Context) -> Option<Transition> {
        let control = self.control.clone();
        Some(match control.node() {
            _ if is_value(&control, frame::passing(NAME)) => match self.continuation.pop()? {
                ContextFrame::Arg(n) if NAME => self.apply(control, n, cx),
                ContextFrame::Arg(n) => self.descend(ARG, n, ContextFrame::Fun(control)),
                ContextFrame::Fun(v) => self.apply(v, control, cx),
                frame => self.primitive(&frame.plug(control), cx),
            },
            Node::App(m, n) => self.descend(APP, m.clone(), ContextFrame::Arg(n.clone())),
            Node::Var(index) => Ok((VAR, self.store[address(index.0)].clone())),
            _ => self.primitive(&control, cx),
        })
    }

    fn descend(&mut self, rule: &'static Rule, part: Term, frame: ContextFrame) -> Transition {
        self.continuation.push(frame);
        Ok((rule, part))
    }

    fn apply(&mut self, operator: Term, argument: Term, cx: &mut Context) -> Transition {
        if operator.weak(frame::passing(NAME)) == Weak::Neutral {
            return Ok((NEUTRAL, Term::app(operator, argument)));
        }
        Ok((BETA, frame::beta(operator, argument, |value| self.bind(value), cx)?))
    }

    fn primitive(&mut self, term: &Term, cx: &mut Context) -> Transition {
        match frame::split(term, frame::passing(NAME)) {
            Some((part, frame)) => self.descend(PART, part, frame),
            None => frame::contract(term, frame::passing(NAME), |value| self.bind(value), cx),
        }
    }

    /// What is substituted for a variable.
    fn bind(&mut self, value: Term) -> Term {
        if STORE { Term::var(self.store.allocate(value).0 + 1) } else { value }
    }

    fn fetch_all(&self, term: &Term, budget: &Budget) -> Result<Term, Limit> {
        read_back(&mut Fetch { store: &self.store, budget }, term, budget)
    }
}

impl<const NAME: bool, const STORE: bool> Machine for Ck<NAME, STORE> {
    fn load(term: &Term, _: &mut Context) -> Result<Self, Limit> {
        Ok(Ck { control: term.clone(), continuation: Vec::new(), store: Store::default() })
    }

    fn step(&mut self, cx: &mut Context) -> Step {
        if !is_value(&self.control, frame::passing(NAME)) {
            cx.unfold(&mut self.control)?;
        }
        match self.transition(cx).transpose() {
            Ok(Some((rule, control))) => {
                self.control = control;
                Ok(Some(rule))
            }
            Ok(None) => Ok(None),
            Err(Stop::Stuck(stuck)) => Err(Stop::stuck(self.fetch_all(&stuck.term, cx.budget)?, stuck.fault)),
            Err(stop) => Err(stop),
        }
    }

    fn tidy(&mut self, budget: &Budget) -> Result<usize, Limit> {
        if self.store.is_due() {
            let follow = |term: &Term, found: &mut Vec<Address>| {
                let indices = loose_indices(term, budget)?;
                found.extend(indices.iter().copied().map(address));
                Ok(indices.len())
            };
            let mut roots = Vec::new();
            for term in self.continuation.iter().map(ContextFrame::term).chain([&self.control]) {
                follow(term, &mut roots)?;
            }
            let work = self.continuation.len() + roots.len();
            self.store.collect(roots, work, follow)?;
        }
        Ok(size_of_val(&self.continuation[..]) + self.store.bytes())
    }

    fn read_back(&self, budget: &Budget) -> Result<Term, Limit> {
        self.fetch_all(&self.control, budget)
    }
}

fn address(index: u32) -> Address {
    Address(index - 1)
}

/// Replaces addresses by what they hold.
struct Fetch<'a> {
    store: &'a Store<Term>,
    budget: &'a Budget,
}

impl<'a> Values for Fetch<'a> {
    type Value = &'a Term;

    fn key(&self, term: &Term) -> Option<Key> {
        Some((term.address(), 0))
    }

    fn open(&mut self, term: &'a Term, parts: &mut Vec<&'a Term>) -> Result<Template, Limit> {
        let indices = loose_indices(term, self.budget)?;
        parts.extend(indices.iter().map(|&index| &self.store[address(index)]));
        Ok(Template::Filled { term: term.clone(), evaluated: 0, indices })
    }
}
