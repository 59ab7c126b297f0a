//! Proves two terms equal by finding a term that both reduce to. Neither needs a normal form.
//!
//! Two terms have a common reduct if they are the same; if they have one after steps at their heads; or if they
//! have one constructor and their parts have common reducts. By the standardisation theorem there is no other
//! way. A pair counts as proved only when its premises are, so no pair ever supports itself: that is why
//! `Y F` and `Θ F`, which unfold alike for ever, are not called equal.

use crate::limits::{Budget, Limit};
use crate::strategy::Rule;
use crate::term::{Node, Term};
use rustc_hash::FxHashMap;
use std::cmp::Reverse;
use std::collections::BinaryHeap;

/// The most steps that are taken at once, on the way to a weak head normal form.
const LONGEST_LEAP: usize = 200;
/// Pairs are tried in order of the total cost of the moves that led to them. Comparing the parts of two values is the
/// move most likely to succeed, so it costs least.
const COST_OF_VALUES: u32 = 1;
const COST_OF_REDEXES: u32 = 2;
const COST_OF_A_STEP: u32 = 3;
/// About what a pair takes in the tables here.
const BYTES_FOR_A_PAIR: usize = 200;
const WORK_FOR_A_PAIR: u64 = 4;

/// The steps of a reduction: where each redex is, and its rule.
pub(super) type Redexes = Vec<(Vec<u8>, Rule)>;

/// Searches for a common reduct. `false` means only that none was found within the budget.
pub(super) fn have_common_reduct(terms: [&Term; 2], eta: bool, budget: &Budget) -> bool {
    Search::new(eta, budget).run(terms).unwrap_or(false)
}

/// The steps from each term to a common reduct, if one is found and they are at most `most` in all.
pub(super) fn steps_to_common_reduct(
    terms: [&Term; 2],
    eta: bool,
    most: u64,
    budget: &Budget,
) -> Option<[Redexes; 2]> {
    let mut search = Search::new(eta, budget);
    search.run(terms).ok()?.then(|| search.steps(most))?
}

struct Search<'a> {
    eta: bool,
    budget: &'a Budget,
    pairs: Vec<Pair>,
    numbers: FxHashMap<[Term; 2], usize>,
    inferences: Vec<Inference>,
    /// The pairs that have not been looked into, by cost.
    queue: BinaryHeap<Reverse<(u32, usize)>>,
    /// A cache of the term that each term's head steps led to.
    leaps: FxHashMap<Term, Term>,
}

struct Pair {
    terms: [Term; 2],
    is_proved: bool,
    /// The inference that first proved it, unless its terms are the same.
    proof: Option<usize>,
    premise_of: Vec<usize>,
}

struct Inference {
    conclusion: usize,
    by: Move,
    premises: Vec<usize>,
    unproved_premises: usize,
}

/// How a conclusion comes to its premises.
#[derive(Clone, Copy)]
enum Move {
    HeadSteps,
    Parts,
    /// The term on this side is an abstraction. Its body is compared with the other term applied to its variable.
    Eta(usize),
}

/// Where one side of a pair stands in the whole term, and to how many variables η has applied what is there.
#[derive(Clone, Default)]
struct Site {
    position: Vec<u8>,
    added_arguments: usize,
}

impl Site {
    fn enter(mut self, at: usize) -> Site {
        match self.added_arguments.checked_sub(1) {
            Some(fewer) => self.added_arguments = fewer,
            None => self.position.push(at as u8),
        }
        self
    }
}

impl<'a> Search<'a> {
    fn new(eta: bool, budget: &'a Budget) -> Self {
        let (pairs, numbers, inferences, queue, leaps) = Default::default();
        Search { eta, budget, pairs, numbers, inferences, queue, leaps }
    }

    /// Reads the two reductions off the proof of the first pair.
    fn steps(&self, most: u64) -> Option<[Redexes; 2]> {
        let (mut redexes, mut pending) = ([Vec::new(), Vec::new()], vec![(0, <[Site; 2]>::default(), false)]);
        while let Some((pair, mut sites, has_premises)) = pending.pop() {
            self.budget.work(1 + sites[0].position.len() as u64).ok()?;
            let Some(proof) = self.pairs[pair].proof else { continue };
            let Inference { by, premises, .. } = &self.inferences[proof];
            match *by {
                Move::HeadSteps => {
                    for side in 0..2 {
                        let mut term = self.pairs[pair].terms[side].clone();
                        while term != self.pairs[premises[0]].terms[side] {
                            let (around, _, rule) = way_to_head_redex(&term)?;
                            let site =
                                around.iter().fold(sites[side].clone(), |site, (_, at)| site.enter(*at));
                            redexes[side].push((site.position, rule));
                            term = step(&term, self.budget).ok()??;
                        }
                    }
                    pending.push((premises[0], sites, false));
                }
                Move::Parts => {
                    let part = |(at, premise): (usize, &usize)| {
                        (*premise, sites.clone().map(|site| site.enter(at)), false)
                    };
                    pending.extend(premises.iter().enumerate().rev().map(part));
                }
                Move::Eta(side) if has_premises => {
                    redexes[side].push((sites[side].position.clone(), Rule::Eta))
                }
                Move::Eta(side) => {
                    pending.push((pair, sites.clone(), true));
                    sites[side].position.push(0);
                    sites[1 - side].added_arguments += 1;
                    pending.push((premises[0], sites, false));
                }
            }
            ((redexes[0].len() + redexes[1].len()) as u64 <= most).then_some(())?;
        }
        Some(redexes)
    }

    fn run(&mut self, [left, right]: [&Term; 2]) -> Result<bool, Limit> {
        let root =
            self.pair([left.unfold_definitions(self.budget)?, right.unfold_definitions(self.budget)?], 0);
        while !self.pairs[root].is_proved
            && let Some(Reverse((cost, pair))) = self.queue.pop()
        {
            self.budget.hold(self.pairs.len() * BYTES_FOR_A_PAIR);
            self.budget.work(WORK_FOR_A_PAIR)?;
            self.look_into(pair, cost)?;
        }
        Ok(self.pairs[root].is_proved)
    }

    fn look_into(&mut self, pair: usize, cost: u32) -> Result<(), Limit> {
        let [left, right] = self.pairs[pair].terms.clone();
        let steps = [step(&left, self.budget)?, step(&right, self.budget)?];
        let are_values = steps.iter().all(Option::is_none);
        if !are_values {
            let leaps = [self.leap(&left)?, self.leap(&right)?];
            let have_ended = leaps.iter().all(|term| way_to_head_redex(term).is_none());
            if have_ended && self.have_other_heads(&leaps) {
                return Ok(());
            }
            self.infer(pair, Move::HeadSteps, [leaps], cost + if have_ended { 0 } else { COST_OF_A_STEP });
        }
        if left.node().same_constructor(right.node()) {
            let parts = left.node().children().zip(right.node().children());
            let cost = cost + if are_values { COST_OF_VALUES } else { COST_OF_REDEXES };
            self.infer(
                pair,
                Move::Parts,
                parts.map(|((left, _), (right, _))| [left.clone(), right.clone()]),
                cost,
            );
        } else if self.eta && are_values {
            for (side, function, other) in [(0, &left, &right), (1, &right, &left)] {
                if let Node::Lam(_, body) = function.node() {
                    let expanded = Term::app(other.shift(1, self.budget)?, Term::var(1));
                    let mut premise = [body.clone(), expanded];
                    premise.swap(0, side);
                    self.infer(pair, Move::Eta(side), [premise], cost + COST_OF_VALUES);
                }
            }
        }
        let [from_left, from_right] = steps;
        let premises = [from_left.map(|left| [left, right]), from_right.map(|right| [left, right])];
        for premise in premises.into_iter().flatten() {
            self.infer(pair, Move::HeadSteps, [premise], cost + COST_OF_A_STEP);
        }
        Ok(())
    }

    /// Whether two weak head normal forms differ in a way that no further step can mend.
    fn have_other_heads(&self, [left, right]: &[Term; 2]) -> bool {
        let (mut left, mut right) = (left.node(), right.node());
        while let (Node::App(f, _), Node::App(g, _)) = (left, right) {
            (left, right) = (f.node(), g.node());
        }
        let may_expand =
            self.eta && [left, right].iter().any(|node| matches!(node, Node::Lam(..) | Node::Fix(_)));
        !left.same_constructor(right) && !may_expand
    }

    fn leap(&mut self, term: &Term) -> Result<Term, Limit> {
        let (mut passed, mut end) = (Vec::new(), term.clone());
        if let Some(known) = self.leaps.get(term) {
            return Ok(known.clone());
        }
        while passed.len() < LONGEST_LEAP
            && let Some(next) = step(&end, self.budget)?.filter(|next| *next != end)
        {
            passed.push(std::mem::replace(&mut end, next));
        }
        self.leaps.extend(passed.into_iter().map(|passed| (passed, end.clone())));
        Ok(end)
    }

    fn pair(&mut self, terms: [Term; 2], cost: u32) -> usize {
        *self.numbers.entry(terms).or_insert_with_key(|terms| {
            let (number, is_proved) = (self.pairs.len(), terms[0] == terms[1]);
            self.pairs.push(Pair { terms: terms.clone(), is_proved, proof: None, premise_of: Vec::new() });
            self.queue.extend((!is_proved).then_some(Reverse((cost, number))));
            number
        })
    }

    /// Notes that the conclusion holds once all the premises do.
    fn infer(
        &mut self,
        conclusion: usize,
        by: Move,
        premises: impl IntoIterator<Item = [Term; 2]>,
        cost: u32,
    ) {
        let premises = Vec::from_iter(premises.into_iter().map(|premise| self.pair(premise, cost)));
        let (number, mut unproved_premises) = (self.inferences.len(), 0);
        for &premise in &premises {
            if !self.pairs[premise].is_proved {
                self.pairs[premise].premise_of.push(number);
                unproved_premises += 1;
            }
        }
        self.inferences.push(Inference { conclusion, by, premises, unproved_premises });
        let mut complete = Vec::from_iter((unproved_premises == 0).then_some(number));
        while let Some(proof) = complete.pop() {
            let pair = &mut self.pairs[self.inferences[proof].conclusion];
            // A later proof may rest on the pair itself.
            if !std::mem::replace(&mut pair.is_proved, true) {
                pair.proof = Some(proof);
            }
            for waiting in std::mem::take(&mut pair.premise_of) {
                self.inferences[waiting].unproved_premises -= 1;
                complete.extend((self.inferences[waiting].unproved_premises == 0).then_some(waiting));
            }
        }
    }
}

/// The terms around the redex that call by name takes, each with the part to enter; and that redex.
type Way<'t> = (Vec<(&'t Term, usize)>, &'t Term, Rule);

fn way_to_head_redex(mut term: &Term) -> Option<Way<'_>> {
    let mut around = Vec::new();
    loop {
        if let Some(rule) = Rule::of(term) {
            return Some((around, term, rule));
        }
        let position = match term.node() {
            Node::Op(_, left, _) if matches!(left.node(), Node::Int(_)) => 1,
            Node::App(..) | Node::Op(..) | Node::If(..) | Node::Case(_) | Node::Fix(_) => 0,
            _ => return None,
        };
        around.push((term, position));
        term = term.node().child(position)?.0;
    }
}

fn step(term: &Term, budget: &Budget) -> Result<Option<Term>, Limit> {
    let Some((around, redex, rule)) = way_to_head_redex(term) else { return Ok(None) };
    budget.tick()?;
    around
        .into_iter()
        .rev()
        .try_fold(rule.contract(redex, budget)?, |inner, (outer, position)| {
            let mut positions = 0..;
            let part = |old: &Term, _| if positions.next() == Some(position) { &inner } else { old }.clone();
            budget.tick().map(|()| Term::new(outer.node().map(part)))
        })
        .map(Some)
}
