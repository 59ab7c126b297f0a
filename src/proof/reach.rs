//! Whether one term reduces to another, by any steps.
//!
//! By the standardisation theorem, `M` reduces to `N` only if some weak head reduct of `M` has the outermost
//! constructor of `N`, and parts that reduce to the parts of `N`. So the search follows the shape of `N`,
//! and never tries the same steps in another order. It ends on every term that has finitely many reducts.

use super::claim::contraction;
use crate::limits::{Budget, Limit};
use crate::strategy::Rule;
use crate::term::{Node, Term};
use rustc_hash::FxHashMap;

type Pair = (Term, Term);

/// `None` if the fuel ran out first.
type Answer = Option<bool>;

pub(super) struct Search<'a> {
    root: Pair,
    budget: &'a Budget,
    known: FxHashMap<Pair, Answer>,
}

/// The question whether `pair.0` reduces to `pair.1`.
struct Goal {
    pair: Pair,
    /// Whether the target has no head redex, so that only the last weak head reduct can match it.
    is_rigid: bool,
    reduct: Term,
    steps: u64,
    /// An earlier reduct, which is replaced at doubling intervals to detect a cycle (Brent's method).
    mark: Term,
    /// The next part of the reduct to match, and the answer for those before it.
    part: usize,
    parts: Answer,
    /// Whether an earlier reduct was left undecided.
    is_unsure: bool,
}

enum Move {
    Ask(Pair),
    Answer(Answer),
}

impl<'a> Search<'a> {
    /// Starts a search. The terms must have no defined names.
    pub fn new(from: &Term, to: &Term, budget: &'a Budget) -> Search<'a> {
        Search { root: (from.clone(), to.clone()), budget, known: FxHashMap::default() }
    }

    /// The answer, if this many contractions in all are enough.
    pub fn attempt(&mut self, contractions: u64) -> Result<Answer, Limit> {
        self.round(contractions / 8, self.budget.steps() + contractions)
    }

    /// Doubles the fuel of each goal until there is an answer, so that no endless part starves the others.
    pub fn finish(&mut self) -> Result<bool, Limit> {
        let mut fuel = 1u64;
        loop {
            fuel = fuel.saturating_mul(2);
            if let Some(answer) = self.round(fuel, u64::MAX)? {
                return Ok(answer);
            }
        }
    }

    fn round(&mut self, fuel: u64, last_step: u64) -> Result<Answer, Limit> {
        self.known.retain(|_, answer| answer.is_some());
        let mut goals: Vec<Goal> = Vec::new();
        let mut next = Move::Ask(self.root.clone());
        loop {
            self.budget.hold(size_of_val(&goals[..]) + self.known.capacity() * size_of::<(Pair, Answer)>());
            self.budget.tick()?;
            match next {
                Move::Ask(pair) if pair.0.is_inert() => next = Move::Answer(Some(pair.0 == pair.1)),
                Move::Ask(pair) if self.known.contains_key(&pair) => next = Move::Answer(self.known[&pair]),
                _ if self.budget.steps() >= last_step => return Ok(None),
                _ => {
                    match next {
                        Move::Ask(pair) => goals.push(Goal::new(pair, self.budget)?),
                        Move::Answer(answer) => match goals.last_mut() {
                            Some(goal) => goal.hear(answer),
                            None => return Ok(answer),
                        },
                    }
                    next = goals.last_mut().expect("a goal is open").pursue(fuel, self.budget)?;
                    if let Move::Answer(answer) = next {
                        self.known.extend(goals.pop().map(|goal| (goal.pair, answer)));
                    }
                }
            }
        }
    }
}

impl Goal {
    fn new(pair: Pair, budget: &Budget) -> Result<Goal, Limit> {
        let (is_rigid, reduct, mark) =
            (head_redex(&pair.1, budget)?.is_none(), pair.0.clone(), pair.0.clone());
        Ok(Goal { pair, is_rigid, reduct, steps: 0, mark, part: 0, parts: Some(true), is_unsure: false })
    }

    /// Takes the answer for the part that was asked about.
    fn hear(&mut self, answer: Answer) {
        self.part += 1;
        if answer != Some(true) {
            self.parts = answer;
        }
    }

    fn pursue(&mut self, fuel: u64, budget: &Budget) -> Result<Move, Limit> {
        let target = &self.pair.1;
        loop {
            if self.part == 0 && self.reduct == *target {
                return Ok(Move::Answer(Some(true)));
            }
            let redex = head_redex(&self.reduct, budget)?;
            let may_match =
                (redex.is_none() || !self.is_rigid) && self.reduct.node().same_constructor(target.node());
            if may_match && self.parts != Some(false) {
                match self.reduct.node().child(self.part).zip(target.node().child(self.part)) {
                    Some(((from, _), (to, _))) => return Ok(Move::Ask((from.clone(), to.clone()))),
                    None if self.parts.is_some() => return Ok(Move::Answer(Some(true))),
                    None => self.is_unsure = true,
                }
            }
            let no = Move::Answer((!self.is_unsure).then_some(false));
            let Some((position, rule)) = redex else { return Ok(no) };
            if self.steps == fuel {
                return Ok(Move::Answer(None));
            }
            budget.step()?;
            self.reduct = self.reduct.contract_at(&position, rule, budget)?;
            (self.steps, self.part, self.parts) = (self.steps + 1, 0, Some(true));
            if self.reduct == self.mark {
                return Ok(no);
            }
            if self.steps.is_power_of_two() {
                self.mark = self.reduct.clone();
            }
        }
    }
}

/// The redex that must be contracted before the outermost constructor can change.
fn head_redex(mut term: &Term, budget: &Budget) -> Result<Option<(Vec<u8>, Rule)>, Limit> {
    let mut position = Vec::new();
    while !term.is_inert() {
        budget.tick()?;
        if let Some(rule) = contraction(term) {
            return Ok(Some((position, rule)));
        }
        let at = match term.node() {
            Node::Op(_, left, _) => u8::from(matches!(left.node(), Node::Int(_))),
            Node::App(..) | Node::If(..) | Node::Case(_) | Node::Fix(_) => 0,
            _ => break,
        };
        position.push(at);
        term = term.part(at);
    }
    Ok(None)
}
