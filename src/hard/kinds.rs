//! Searches for a proof by kinds: evaluates a term by name, on finitely many kinds of argument.
//!
//! Normal order can be done with closures: a part of the term, with a closure for each of its variables.
//!
//! ```text
//! value(λx. M)  = λx. M                 value(x) = the value of what x stands for
//! value(M N)    = value(B[N/x])         if value(M) = λx. B
//! value(M N)    = neutral               if value(M) is neutral, and N has a normal form
//! M has a normal form if value(M) is neutral, or is λx. B where B[neutral/x] has one
//! ```
//!
//! A term has a normal form only if these rules give a finite derivation of that. Here a variable stands not
//! for one closure but for its *kind*: all that agree with it down to some depth. There are finitely many
//! kinds, so everything that the rules can derive is found. Each true derivation is among those, so if no
//! normal form is derived, there is none. Built-in operations have rules of the same sort.

use super::store::{Attempt, GaveUp};
use crate::certificate::{Lacks, Row, RowValue};
use crate::limits::Budget;
use crate::term::{Computed, DistinctPart, Node, Operator};
use rustc_hash::{FxHashMap, FxHashSet};
use std::collections::VecDeque;
use std::rc::Rc;

/// How finely arguments are told apart. Any way of sorting them is sound.
#[derive(Clone, Copy)]
pub(super) struct Sorting {
    /// Arguments of one kind agree down to this depth.
    pub depth: u32,
    /// Below that depth they are also made of the same parts, which tells apart long chains that start differently.
    pub by_ingredients: bool,
}

/// What is to be proved.
#[derive(Clone, Copy)]
pub(crate) struct Claim {
    pub lacks: Lacks,
    /// Show too that a weak strategy cannot get stuck in an argument or a field that call by name leaves alone.
    pub is_eager: bool,
}

/// The table of a proof. `None` if the form may be reached or the run get stuck, as far as these kinds tell.
pub(super) fn table(
    parts: &[DistinctPart],
    claim: Claim,
    sorting: Sorting,
    fuel: &mut u64,
) -> Attempt<Option<Vec<Row>>> {
    let mut analysis = Analysis {
        parts,
        claim,
        sorting,
        fuel,
        // A placeholder, so that no real closure gets the number of `BOUND`.
        closures: vec![(Shape { part: 0, kinds: Rc::default(), cut_off: 0 }, 0)],
        closure_numbers: FxHashMap::default(),
        cuts: FxHashMap::default(),
        members: FxHashMap::default(),
        kinds: FxHashMap::default(),
        goals: Vec::new(),
        goal_ids: FxHashMap::default(),
        found: FxHashSet::default(),
        tasks: VecDeque::new(),
        may_be_stuck: false,
    };
    Ok((!analysis.may_end()?).then(|| analysis.rows()))
}

/// The number of a [`Shape`].
type Closure = usize;
type GoalId = usize;

/// The kind of the variables that the result binds.
const BOUND: Closure = 0;

/// A part of the term, and a kind for each variable that it uses, innermost first. A kind is a closure
/// too, cut off at the depth of the analysis, where it has no variables left.
#[derive(Clone, PartialEq, Eq, Hash)]
struct Shape {
    part: usize,
    kinds: Rc<[Closure]>,
    /// The ingredients of what was cut off here: a bit for each part, by its number modulo 64.
    cut_off: u64,
}

/// In the results of a goal, [`RowValue::Row`] holds a closure. A goal that asks only "whether" has a neutral for yes.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Goal {
    RowValue(Closure),
    /// The value of any argument of this kind.
    ValueOfKind(Closure),
    /// Whether any result of this goal reaches the form.
    End(GoalId),
    /// Whether all parts of this value reach the form.
    ReadBack(Closure),
}

#[derive(Default)]
struct Findings {
    results: Vec<RowValue>,
    waiting: Vec<(Use, GoalId)>,
}

/// What is done with each result of a goal, for the sake of another.
#[derive(Clone, Copy)]
enum Use {
    Return,
    /// It is the value of this closure's first part.
    Eliminate(Closure),
    /// It is the right operand of this closure, and this is the left.
    Operate(Closure, RowValue),
    ReadBack,
    /// The parts of this closure have reached the form, up to the one at this position.
    FinishParts(Closure, u8),
}

enum Task {
    Start(Goal),
    Deliver(RowValue, Use),
}

struct Analysis<'a> {
    parts: &'a [DistinctPart],
    claim: Claim,
    sorting: Sorting,
    fuel: &'a mut u64,
    /// Each shape, with all its ingredients.
    closures: Vec<(Shape, u64)>,
    closure_numbers: FxHashMap<Shape, Closure>,
    cuts: FxHashMap<(Closure, u32), Closure>,
    /// The arguments that have come up, by kind, and the kind of each.
    members: FxHashMap<Closure, Vec<Closure>>,
    kinds: FxHashMap<Closure, Closure>,
    goals: Vec<Findings>,
    goal_ids: FxHashMap<Goal, GoalId>,
    found: FxHashSet<(GoalId, RowValue)>,
    tasks: VecDeque<(Task, GoalId)>,
    may_be_stuck: bool,
}

impl<'a> Analysis<'a> {
    fn may_end(&mut self) -> Attempt<bool> {
        let whole = self.closure(Shape { part: self.parts.len() - 1, kinds: Rc::default(), cut_off: 0 })?;
        let value = self.value_of(whole);
        let end = self.goal(Goal::End(value));
        while self.goals[end].results.is_empty() && !self.may_be_stuck {
            self.spend(1)?;
            match self.tasks.pop_front() {
                None => return Ok(false),
                // Give up early if the fuel cannot cover the pending tasks, which would only take memory.
                Some(_) if self.tasks.len() as u64 > *self.fuel => return Err(GaveUp),
                Some((Task::Start(goal), id)) => self.start(goal, id)?,
                Some((Task::Deliver(result, purpose), to)) => self.deliver(result, purpose, to)?,
            }
        }
        Ok(true)
    }

    fn start(&mut self, goal: Goal, id: GoalId) -> Attempt<()> {
        match goal {
            Goal::End(value) => self.wait_for(value, Use::ReadBack, id),
            Goal::ReadBack(value) => self.finish_parts(value, 0, id)?,
            Goal::ValueOfKind(BOUND) => self.conclude(id, RowValue::Neutral),
            Goal::ValueOfKind(kind) => {
                for member in self.members[&kind].clone() {
                    let value = self.value_of(member);
                    self.wait_for(value, Use::Return, id);
                }
            }
            Goal::RowValue(closure) => {
                let node = self.node(closure);
                if self.claim.is_eager && matches!(node, Node::App(..) | Node::Op(..) | Node::Cons(..)) {
                    (0..2).try_for_each(|at| self.value_at(closure, at, &[]).map(drop))?;
                }
                // `fast` evaluates both operands before it finishes a neutral one, so it may get stuck sooner.
                if self.claim.lacks == Lacks::Normal && matches!(node, Node::Op(..)) {
                    for at in 0..2 {
                        let operand = self.value_at(closure, at, &[])?;
                        self.goal(Goal::End(operand));
                    }
                }
                match node {
                    Node::Free(_) => self.conclude(id, RowValue::Neutral),
                    Node::Bool(value) => self.conclude(id, truth(*value)),
                    Node::Lam(..) | Node::Int(_) | Node::Nil | Node::Cons(..) => {
                        self.conclude(id, RowValue::Row(closure))
                    }
                    Node::Var(_) | Node::Def(_) => return Err(GaveUp),
                    _ => {
                        let first = self.value_at(closure, 0, &[])?;
                        self.wait_for(first, Use::Eliminate(closure), id);
                    }
                }
            }
        }
        Ok(())
    }

    fn deliver(&mut self, result: RowValue, purpose: Use, to: GoalId) -> Attempt<()> {
        match purpose {
            Use::Return => self.conclude(to, result),
            Use::Eliminate(whole) => self.eliminate(whole, result, to)?,
            Use::Operate(whole, left) if left == RowValue::Neutral || result == RowValue::Neutral => {
                self.block(whole, 0, to)?
            }
            Use::Operate(whole, left) => match self.operate(whole, left, result) {
                Some(values) => values.into_iter().for_each(|value| self.conclude(to, value)),
                None => self.may_be_stuck = true,
            },
            Use::FinishParts(whole, next) => self.finish_parts(whole, next, to)?,
            Use::ReadBack => match (self.constructor(result), self.claim.lacks) {
                (Some((value, Node::Lam(..))), Lacks::Normal | Lacks::HeadNormal)
                | (Some((value, Node::Cons(..))), Lacks::Normal) => {
                    let parts = self.goal(Goal::ReadBack(value));
                    self.wait_for(parts, Use::Return, to);
                }
                _ => self.conclude(to, RowValue::Neutral),
            },
        }
        Ok(())
    }

    fn eliminate(&mut self, whole: Closure, subject: RowValue, to: GoalId) -> Attempt<()> {
        let (mut purpose, constructor) = (Use::Return, self.constructor(subject));
        let next = match (self.node(whole), subject, constructor) {
            (Node::Op(..), ..) => {
                purpose = Use::Operate(whole, subject);
                self.value_at(whole, 1, &[])?
            }
            (_, RowValue::Neutral, _) => return self.block(whole, 1, to),
            (Node::App(..), _, Some((function, Node::Lam(..)))) => {
                let argument = self.kind_at(whole, 1)?;
                self.value_at(function, 0, &[argument])?
            }
            (Node::Fix(_), _, Some((function, Node::Lam(..)))) => {
                let itself = self.classify(whole)?;
                self.value_at(function, 0, &[itself])?
            }
            (Node::If(..), RowValue::True, _) | (Node::Case(_), _, Some((_, Node::Nil))) => {
                self.value_at(whole, 1, &[])?
            }
            (Node::If(..), RowValue::False, _) => self.value_at(whole, 2, &[])?,
            (Node::Case(_), _, Some((list, Node::Cons(..)))) => {
                let fields = [self.kind_at(list, 0)?, self.kind_at(list, 1)?];
                self.value_at(whole, 2, &fields)?
            }
            _ => {
                self.may_be_stuck = true;
                return Ok(());
            }
        };
        self.wait_for(next, purpose, to);
        Ok(())
    }

    /// What an operator may give, or `None` if it may be stuck. Only literals are known exactly.
    fn operate(&self, whole: Closure, left: RowValue, right: RowValue) -> Option<[RowValue; 2]> {
        let literal = |operand| match self.constructor(operand) {
            Some((_, Node::Int(value))) => Some(Some(value)),
            _ => (operand == RowValue::Integer).then_some(None),
        };
        let (Node::Op(op, ..), left, right) = (self.node(whole), literal(left)?, literal(right)?) else {
            return None;
        };
        match (op, left.zip(right)) {
            (Operator::Add | Operator::Sub | Operator::Mul, _) => Some([RowValue::Integer; 2]),
            (Operator::Div | Operator::Mod, _) => {
                (right?.to_i64() != Some(0)).then_some([RowValue::Integer; 2])
            }
            (_, None) => Some([RowValue::True, RowValue::False]),
            (_, Some((a, b))) => {
                Some([truth(Budget::unlimited(|budget| op.apply(a, b, budget)) == Computed::Bool(true)); 2])
            }
        }
    }

    /// Goes on with a closure that is blocked on a variable.
    fn block(&mut self, whole: Closure, first_part: u8, to: GoalId) -> Attempt<()> {
        // An eager strategy goes into the branches, which are not followed here.
        self.may_be_stuck |= self.claim.is_eager && matches!(self.node(whole), Node::If(..) | Node::Case(_));
        if self.claim.lacks == Lacks::Normal {
            return self.finish_parts(whole, first_part, to);
        }
        self.conclude(to, RowValue::Neutral);
        Ok(())
    }

    fn finish_parts(&mut self, whole: Closure, at: u8, to: GoalId) -> Attempt<()> {
        if self.node(whole).child(at.into()).is_none() {
            self.conclude(to, RowValue::Neutral);
        } else {
            let value = self.value_at(whole, at, &[BOUND; 2])?;
            let end = self.goal(Goal::End(value));
            self.wait_for(end, Use::FinishParts(whole, at + 1), to);
        }
        Ok(())
    }

    fn goal(&mut self, goal: Goal) -> GoalId {
        *self.goal_ids.entry(goal).or_insert_with(|| {
            self.tasks.push_back((Task::Start(goal), self.goals.len()));
            self.goals.push(Findings::default());
            self.goals.len() - 1
        })
    }

    fn wait_for(&mut self, goal: GoalId, purpose: Use, to: GoalId) {
        let findings = &mut self.goals[goal];
        findings.waiting.push((purpose, to));
        self.tasks.extend(findings.results.iter().map(|result| (Task::Deliver(*result, purpose), to)));
    }

    fn conclude(&mut self, goal: GoalId, result: RowValue) {
        if self.found.insert((goal, result)) {
            let findings = &mut self.goals[goal];
            findings.results.push(result);
            let deliveries =
                findings.waiting.iter().map(|&(purpose, to)| (Task::Deliver(result, purpose), to));
            self.tasks.extend(deliveries);
        }
    }

    fn value_of(&mut self, closure: Closure) -> GoalId {
        self.goal(self.looked_up(closure).map_or(Goal::RowValue(closure), Goal::ValueOfKind))
    }

    fn value_at(&mut self, whole: Closure, at: u8, bound: &[Closure]) -> Attempt<GoalId> {
        self.part(whole, at, bound).map(|part| self.value_of(part))
    }

    fn kind_at(&mut self, whole: Closure, at: u8) -> Attempt<Closure> {
        self.part(whole, at, &[]).and_then(|part| self.classify(part))
    }

    /// The kind of an argument. Whatever is asked of that kind is from now on asked of this argument too.
    fn classify(&mut self, argument: Closure) -> Attempt<Closure> {
        if let Some(kind) = self.looked_up(argument).or_else(|| self.kinds.get(&argument).copied()) {
            return Ok(kind);
        }
        let kind = self.cut(argument, self.sorting.depth)?;
        self.kinds.insert(argument, kind);
        self.members.entry(kind).or_default().push(argument);
        if let Some(&asked) = self.goal_ids.get(&Goal::ValueOfKind(kind)) {
            let value = self.value_of(argument);
            self.wait_for(value, Use::Return, asked);
        }
        Ok(kind)
    }

    fn cut(&mut self, closure: Closure, depth: u32) -> Attempt<Closure> {
        let (Shape { part, kinds, .. }, ingredients) = self.closures[closure].clone();
        if kinds.is_empty() {
            return Ok(closure);
        }
        if let Some(&known) = self.cuts.get(&(closure, depth)) {
            return Ok(known);
        }
        let (kinds, cut_off) = match depth {
            0 => (Rc::default(), if self.sorting.by_ingredients { ingredients } else { 0 }),
            _ => (kinds.iter().map(|kind| self.cut(*kind, depth - 1)).collect::<Attempt<_>>()?, 0),
        };
        let cut = self.closure(Shape { part, kinds, cut_off })?;
        self.cuts.insert((closure, depth), cut);
        Ok(cut)
    }

    /// The closure of the part at `at`. The binders on the way to it get the kinds `bound`, innermost first.
    fn part(&mut self, whole: Closure, at: u8, bound: &[Closure]) -> Attempt<Closure> {
        let (Shape { part, kinds, .. }, _) = &self.closures[whole];
        let (outer, at) = (&self.parts[*part], usize::from(at));
        let (part, (_, binders)) = (outer.children[at], outer.term.node().child(at).ok_or(GaveUp)?);
        let kind = |&index: &u32| match outer.loose.binary_search(&index.saturating_sub(binders)) {
            Ok(place) => kinds[place],
            Err(_) => bound[index as usize - 1],
        };
        self.closure(Shape { part, kinds: self.parts[part].loose.iter().map(kind).collect(), cut_off: 0 })
    }

    fn closure(&mut self, shape: Shape) -> Attempt<Closure> {
        self.spend(2 + shape.kinds.len() as u64 / 8)?;
        Ok(*self.closure_numbers.entry(shape).or_insert_with_key(|shape| {
            let own = shape.cut_off | 1 << (shape.part % 64);
            let ingredients = shape.kinds.iter().fold(own, |all, kind| all | self.closures[*kind].1);
            self.closures.push((shape.clone(), ingredients));
            self.closures.len() - 1
        }))
    }

    fn spend(&mut self, work: u64) -> Attempt<()> {
        *self.fuel = self.fuel.checked_sub(work).ok_or(GaveUp)?;
        Ok(())
    }

    fn node(&self, closure: Closure) -> &'a Node {
        self.parts[self.closures[closure].0.part].term.node()
    }

    fn constructor(&self, value: RowValue) -> Option<(Closure, &'a Node)> {
        if let RowValue::Row(closure) = value { Some((closure, self.node(closure))) } else { None }
    }

    /// The kind that the closure stands for, if it is a variable.
    fn looked_up(&self, closure: Closure) -> Option<Closure> {
        matches!(self.node(closure), Node::Var(_)).then(|| self.closures[closure].0.kinds[0])
    }

    /// What was found, with a row for each closure that was evaluated or passed.
    fn rows(&self) -> Vec<Row> {
        let results = |goal| self.goal_ids.get(&goal).map(|id| &self.goals[*id].results);
        let is_listed = |closure: &Closure| {
            results(Goal::RowValue(*closure)).is_some() || self.kinds.contains_key(closure)
        };
        let listed = Vec::from_iter((0..self.closures.len()).filter(is_listed));
        let renumbered = |value: &RowValue| match value {
            RowValue::Row(closure) => RowValue::Row(listed.partition_point(|earlier| earlier < closure)),
            other => *other,
        };
        let row = |&closure: &Closure| Row {
            part: self.closures[closure].0.part,
            variables: self.closures[closure].0.kinds.to_vec(),
            kind: self.kinds.get(&closure).copied(),
            values: results(Goal::RowValue(closure)).map(|values| values.iter().map(renumbered).collect()),
            ends: results(Goal::ReadBack(closure)).map(|results| !results.is_empty()),
        };
        listed.iter().map(row).collect()
    }
}

fn truth(value: bool) -> RowValue {
    if value { RowValue::True } else { RowValue::False }
}
