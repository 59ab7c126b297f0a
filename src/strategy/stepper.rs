//! Runs the scheme one move at a time. The context of the redex is kept as a stack, so the search for the next redex
//! does not start again at the root.

use super::scheme::{self, Move};
use super::table::Relation;
use super::watch::{Growth, Sample, State, Watch};
use super::{Rule, Strategy, rule, step};
use crate::limits::{Budget, Limit};
use crate::stop::Stop;
use crate::term::{Node, Term};
use std::mem::replace;

pub(crate) struct Stepper {
    pub(super) focus: Term,
    pub(super) relation: Relation,
    next_move: u8,
    frames: Vec<Frame>,
    watch: Watch,
    /// Whether defined names stay folded until they are needed, as a trace shows them. That costs time, since a value
    /// that holds one is walked again at each use.
    keeps_names_folded: bool,
}

/// A term that waits for the result of one part. It still holds that part as it was.
struct Frame {
    term: Term,
    at: u8,
    relation: Relation,
    next_move: u8,
}

pub(super) enum Event {
    /// The focus moved to its part at this position.
    Entered(u8),
    /// The focus was a result, and moved to its parent.
    Returned,
    /// The focus is a redex.
    Found(Rule),
    /// The focus is the result of the whole term.
    Finished,
}

impl Stepper {
    pub fn new(strategy: Strategy, term: &Term) -> Stepper {
        let watch = Watch::new(strategy, term);
        Stepper {
            focus: term.clone(),
            relation: strategy.0,
            next_move: 0,
            frames: Vec::new(),
            watch,
            keeps_names_folded: true,
        }
    }

    /// Takes every step.
    pub fn run(&mut self, budget: &Budget) -> Result<Term, Stop> {
        self.keeps_names_folded = false;
        let mut arguments = Vec::new();
        loop {
            match self.advance::<true>(budget)? {
                Event::Found(rule) => self.contract(rule, budget)?,
                Event::Entered(_) => {}
                Event::Returned => continue,
                Event::Finished => return Ok(self.focus.clone()),
            }
            while self.call_by_name(&mut arguments, budget)? {}
        }
    }

    /// Moves on to the next redex. `None` if the term is the result.
    pub fn seek(&mut self, budget: &Budget) -> Result<Option<Rule>, Stop> {
        loop {
            match self.advance::<true>(budget)? {
                Event::Found(rule) => return Ok(Some(rule)),
                Event::Finished => return Ok(None),
                Event::Entered(_) | Event::Returned => {}
            }
        }
    }

    /// Contracts the redex that was found. If that proves the run endless, the step is still taken.
    pub fn contract(&mut self, rule: Rule, budget: &Budget) -> Result<(), Stop> {
        rule.count(budget)?;
        self.focus = rule.contract(&self.focus, budget)?;
        self.start_on_contractum(budget)
    }

    /// The whole term, as it is now.
    pub fn term(&self) -> Term {
        let plug = |part, frame: &Frame| frame.term.clone().with_part(frame.at, part);
        self.frames.iter().rev().fold(self.focus.clone(), plug)
    }

    /// Where the focus is in the whole term.
    pub fn position(&self) -> Vec<u8> {
        self.frames.iter().map(|frame| frame.at).collect()
    }

    pub fn growth(&self, budget: &Budget) -> Growth {
        self.watch.growth(self.sample(budget))
    }

    /// With `SKIP`, parts that are known to hold no work are not walked. The steps are the same.
    #[inline(always)]
    pub(super) fn advance<const SKIP: bool>(&mut self, budget: &Budget) -> Result<Event, Stop> {
        budget.tick()?;
        if self.next_move == 0
            && ((SKIP && scheme::is_result(self.relation, &self.focus)) || self.is_left_alone())
        {
            return Ok(self.conclude());
        }
        loop {
            self.next_move += 1;
            return match scheme::next(self.relation.row(), self.focus.node(), self.next_move - 1) {
                Move::Skip => continue,
                Move::Revisit(at, _) if SKIP && self.focus.part(at).is_inert() => continue,
                Move::Revisit(at, by) if SKIP => self.enter(at, by, scheme::AFTER_OPERATOR, budget),
                Move::Evaluate(at, by) | Move::Revisit(at, by) => self.enter(at, by, 0, budget),
                Move::Contract => Rule::of(&self.focus).map(Event::Found).ok_or_else(|| self.stuck(budget)),
                Move::Conclude => Ok(self.conclude()),
            };
        }
    }

    #[inline(always)]
    fn enter(&mut self, at: u8, by: Relation, first_move: u8, budget: &Budget) -> Result<Event, Stop> {
        if self.frames.len() == self.frames.capacity() {
            self.make_room(budget)?;
        }
        let part = self.focus.part(at).clone();
        self.frames.push(Frame {
            term: replace(&mut self.focus, part),
            at,
            relation: replace(&mut self.relation, by),
            next_move: replace(&mut self.next_move, first_move),
        });
        Ok(Event::Entered(at))
    }

    #[cold]
    fn make_room(&mut self, budget: &Budget) -> Result<(), Limit> {
        let more = (self.frames.len() / 2).max(16);
        budget.afford((more * size_of::<Frame>()) as u64)?;
        self.frames.try_reserve_exact(more).map_err(|_| Limit::OutOfMemory)?;
        budget.hold(self.frames.capacity() * size_of::<Frame>());
        Ok(())
    }

    #[inline(always)]
    fn conclude(&mut self) -> Event {
        let Some(Frame { term, at, relation, next_move }) = self.frames.pop() else { return Event::Finished };
        self.watch.returned_to(self.frames.len());
        if term.part(at).address() == self.focus.address() {
            self.focus = term;
        } else {
            self.focus = term.with_part(at, self.focus.clone());
        }
        (self.relation, self.next_move) = (relation, next_move);
        Event::Returned
    }

    /// Takes the β steps of `(λx₁…xₙ. B) N₁…Nₙ` by name, with one substitution and without building the
    /// redexes. False if the focus is no such operator.
    #[inline(always)]
    fn call_by_name(&mut self, arguments: &mut Vec<Term>, budget: &Budget) -> Result<bool, Stop> {
        let (mut body, mut relation) = (&self.focus, self.relation);
        for frame in self.frames.iter().rev() {
            let (Node::Lam(_, inner), Node::App(_, argument), 0) = (body.node(), frame.term.node(), frame.at)
            else {
                break;
            };
            let is_next = relation.row().body.is_none() && frame.relation.row().is_by_name();
            // A step that is refused here is refused again by `contract`, with the term as it should be.
            if !is_next || budget.limits().steps == Some(budget.steps()) {
                break;
            }
            Rule::Beta.count(budget)?;
            arguments.push(argument.clone());
            (body, relation) = (inner, frame.relation);
        }
        if arguments.is_empty() {
            return Ok(false);
        }
        arguments.reverse();
        (self.focus, self.relation) = (body.instantiate(arguments, budget)?, relation);
        self.frames.truncate(self.frames.len() - arguments.len());
        self.watch.returned_to(self.frames.len());
        arguments.clear();
        self.start_on_contractum(budget).map(|()| true)
    }

    #[inline(always)]
    fn start_on_contractum(&mut self, budget: &Budget) -> Result<(), Stop> {
        self.next_move = 0;
        if self.watch.is_due() {
            self.watch.measure(self.sample(budget));
        }
        let state = State { relation: self.relation, is_eliminated: self.is_eliminated() };
        self.watch.check(&self.focus, state, self.frames.len(), budget)
    }

    /// Whether the parent is waiting to see the constructor of the focus.
    #[inline(always)]
    fn is_eliminated(&self) -> bool {
        let waits = |frame: &Frame| frame.next_move <= scheme::AFTER_OPERATOR;
        self.frames
            .last()
            .is_some_and(|frame| waits(frame) && scheme::eliminates(frame.term.node(), frame.at))
    }

    /// By name, a list is taken apart without evaluating its fields. And a defined name whose body is a
    /// result already stays folded until something takes it apart.
    #[inline(always)]
    fn is_left_alone(&self) -> bool {
        let row = self.relation.row();
        match self.focus.node() {
            Node::Cons(..) => row.is_by_name() && self.is_eliminated(),
            Node::Def(definition)
                if self.keeps_names_folded && !definition.is_recursive() && !self.is_eliminated() =>
            {
                let body = definition.body();
                body.is_inert() || (row.body.is_none() && matches!(body.node(), Node::Lam(..)))
            }
            _ => false,
        }
    }

    fn sample(&self, budget: &Budget) -> Sample {
        let around = self.frames.iter().flat_map(|frame| {
            let others = frame.term.node().children().zip(0..).filter(|(_, at)| *at != frame.at);
            others.map(|((part, _), _)| part.size()).chain([1])
        });
        Sample { step: budget.steps(), size: around.fold(self.focus.size(), u64::saturating_add) }
    }

    #[cold]
    fn stuck(&self, budget: &Budget) -> Stop {
        let fault = rule::fault(&self.focus).expect("values that make no redex are stuck");
        match step::as_printed(&self.term(), budget) {
            Ok(term) => Stop::stuck(term.subterm_alone(&self.position()), fault),
            Err(limit) => limit.into(),
        }
    }
}
