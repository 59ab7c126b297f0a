//! Proves that a term has no normal form, by running it on finitely many kinds of argument.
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
//! normal form is derived, there is none.

use super::store::{Attempt, GaveUp, Id, Store, StoredNode};
use crate::term::Term;
use rustc_hash::{FxHashMap, FxHashSet};
use std::collections::VecDeque;
use std::rc::Rc;

const DEPTHS: [u32; 10] = [0, 1, 2, 3, 4, 5, 6, 8, 11, 16];

/// How large a proof was, for the message that explains it.
#[derive(Clone, Copy, Debug)]
pub(crate) struct NoNormalForm {
    /// The depth to which arguments had to be told apart.
    pub depth: u32,
    /// How many different goals came up.
    pub cases: usize,
}

/// Tells arguments apart ever more finely, until that gives a proof or the fuel is gone.
pub(crate) fn prove_no_normal_form(term: &Term, fuel: u64) -> Option<NoNormalForm> {
    let mut store = Store::new(fuel);
    let root = store.import(term).ok().filter(|root| store.loose(*root) == 0)?;
    let mut variables = FxHashMap::default();
    for part in store.parts_of(root) {
        let used = match store.shape(part) {
            StoredNode::Var(skipped) => 1u64.checked_shl(skipped)?,
            StoredNode::Free(_) => 0,
            StoredNode::Lam(_, body) => variables[&body] >> 1,
            StoredNode::Apply(_, f, x) => variables[&f] | variables[&x],
        };
        variables.insert(part, used);
    }
    for depth in DEPTHS {
        let mut analysis = Analysis::new(&mut store, &mut variables, root, depth);
        if !analysis.may_have_normal_form(root).ok()? {
            return Some(NoNormalForm { depth, cases: analysis.goals.len() });
        }
    }
    None
}

/// A part of the term, and a kind for each variable that it uses, innermost first. A kind is a closure
/// too, cut off at the depth of the analysis, where it has no variables left.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
struct Closure(u32);

impl Closure {
    /// A variable applied to normal forms. As the result of [`Goal::NormalForm`], it says that there is one.
    const NEUTRAL: Closure = Closure(0);
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Goal {
    Value(Closure),
    /// The value of any argument of this kind.
    ValueOfKind(Closure),
    /// A normal form for any result of this goal.
    NormalForm(GoalId),
}

type GoalId = usize;

#[derive(Default)]
struct Findings {
    results: Vec<Closure>,
    waiting: Vec<Use>,
}

/// What is done with each result of a goal, for the sake of another.
#[derive(Clone, Copy)]
enum Use {
    Return(GoalId),
    Apply { kind: Closure, to: GoalId },
    ReadBack(GoalId),
}

enum Task {
    Start(Goal, GoalId),
    Deliver(Closure, Use),
}

struct Analysis<'a> {
    store: &'a mut Store,
    /// For each part of the term, a bit for each loose variable.
    variables: &'a mut FxHashMap<Id, u64>,
    depth: u32,
    closures: Vec<(Id, Rc<[Closure]>)>,
    closure_numbers: FxHashMap<(Id, Rc<[Closure]>), Closure>,
    cuts: FxHashMap<(Closure, u32), Closure>,
    /// The arguments that have come up, by kind.
    members: FxHashMap<Closure, Vec<Closure>>,
    arguments: FxHashSet<Closure>,
    goals: Vec<Findings>,
    goal_ids: FxHashMap<Goal, GoalId>,
    found: FxHashSet<(GoalId, Closure)>,
    tasks: VecDeque<Task>,
}

impl<'a> Analysis<'a> {
    fn new(store: &'a mut Store, variables: &'a mut FxHashMap<Id, u64>, root: Id, depth: u32) -> Self {
        Analysis {
            store,
            variables,
            depth,
            // A placeholder, so that no real closure gets the number of `NEUTRAL`.
            closures: vec![(root, Rc::default())],
            closure_numbers: FxHashMap::default(),
            cuts: FxHashMap::default(),
            members: FxHashMap::default(),
            arguments: FxHashSet::default(),
            goals: Vec::new(),
            goal_ids: FxHashMap::default(),
            found: FxHashSet::default(),
            tasks: VecDeque::new(),
        }
    }

    fn may_have_normal_form(&mut self, root: Id) -> Attempt<bool> {
        let whole = self.closure(root, Rc::default())?;
        let value = self.value_of(whole);
        let normal_form = self.goal(Goal::NormalForm(value));
        while self.goals[normal_form].results.is_empty() {
            self.store.spend(1)?;
            match self.tasks.pop_front() {
                None => return Ok(false),
                // Give up early if the fuel cannot cover the pending tasks, which would only take memory.
                Some(_) if self.tasks.len() as u64 > self.store.fuel => return Err(GaveUp),
                Some(Task::Start(goal, id)) => self.start(goal, id)?,
                Some(Task::Deliver(result, purpose)) => self.deliver(result, purpose)?,
            }
        }
        Ok(true)
    }

    fn start(&mut self, goal: Goal, id: GoalId) -> Attempt<()> {
        match goal {
            Goal::NormalForm(value) => self.wait_for(value, Use::ReadBack(id)),
            Goal::ValueOfKind(Closure::NEUTRAL) => self.conclude(id, Closure::NEUTRAL),
            Goal::ValueOfKind(kind) => {
                for member in self.members[&kind].clone() {
                    let value = self.value_of(member);
                    self.wait_for(value, Use::Return(id));
                }
            }
            Goal::Value(closure) => match self.store.shape(self.code(closure)) {
                StoredNode::Var(_) => unreachable!("a variable is looked up at once"),
                StoredNode::Free(_) => self.conclude(id, Closure::NEUTRAL),
                StoredNode::Lam(..) => self.conclude(id, closure),
                StoredNode::Apply(times, f, x) => {
                    let argument = self.store.outermost_argument(times, f, x)?;
                    if argument != x {
                        self.variables.insert(argument, self.variables[&f] | self.variables[&x]);
                    }
                    let (operator, argument) = (self.part(closure, f)?, self.part(closure, argument)?);
                    let (operator, kind) = (self.value_of(operator), self.classify(argument)?);
                    self.wait_for(operator, Use::Apply { kind, to: id });
                }
            },
        }
        Ok(())
    }

    fn deliver(&mut self, result: Closure, purpose: Use) -> Attempt<()> {
        match (result, purpose) {
            (_, Use::Return(to)) | (Closure::NEUTRAL, Use::ReadBack(to)) => self.conclude(to, result),
            (Closure::NEUTRAL, Use::Apply { kind, to }) => {
                let argument = self.goal(Goal::ValueOfKind(kind));
                let normal_form = self.goal(Goal::NormalForm(argument));
                self.wait_for(normal_form, Use::Return(to));
            }
            (function, Use::Apply { kind, to }) => {
                let body = self.call(function, kind)?;
                self.wait_for(body, Use::Return(to));
            }
            (function, Use::ReadBack(to)) => {
                let body = self.call(function, Closure::NEUTRAL)?;
                let normal_form = self.goal(Goal::NormalForm(body));
                self.wait_for(normal_form, Use::Return(to));
            }
        }
        Ok(())
    }

    fn goal(&mut self, goal: Goal) -> GoalId {
        *self.goal_ids.entry(goal).or_insert_with(|| {
            self.tasks.push_back(Task::Start(goal, self.goals.len()));
            self.goals.push(Findings::default());
            self.goals.len() - 1
        })
    }

    fn wait_for(&mut self, goal: GoalId, purpose: Use) {
        let findings = &mut self.goals[goal];
        findings.waiting.push(purpose);
        self.tasks.extend(findings.results.iter().map(|result| Task::Deliver(*result, purpose)));
    }

    fn conclude(&mut self, goal: GoalId, result: Closure) {
        if self.found.insert((goal, result)) {
            let findings = &mut self.goals[goal];
            findings.results.push(result);
            self.tasks.extend(findings.waiting.iter().map(|purpose| Task::Deliver(result, *purpose)));
        }
    }

    fn value_of(&mut self, closure: Closure) -> GoalId {
        self.goal(self.looked_up(closure).map_or(Goal::Value(closure), Goal::ValueOfKind))
    }

    /// The kind of an argument. Whatever is asked of that kind is from now on asked of this argument too.
    fn classify(&mut self, argument: Closure) -> Attempt<Closure> {
        if let Some(kind) = self.looked_up(argument) {
            return Ok(kind);
        }
        let kind = self.cut(argument, self.depth)?;
        if self.arguments.insert(argument) {
            self.members.entry(kind).or_default().push(argument);
            if let Some(&asked) = self.goal_ids.get(&Goal::ValueOfKind(kind)) {
                let value = self.value_of(argument);
                self.wait_for(value, Use::Return(asked));
            }
        }
        Ok(kind)
    }

    fn cut(&mut self, closure: Closure, depth: u32) -> Attempt<Closure> {
        let (code, kinds) = self.closures[closure.0 as usize].clone();
        if kinds.is_empty() {
            return Ok(closure);
        }
        if let Some(&known) = self.cuts.get(&(closure, depth)) {
            return Ok(known);
        }
        let kinds = match depth {
            0 => Rc::default(),
            _ => kinds.iter().map(|kind| self.cut(*kind, depth - 1)).collect::<Attempt<_>>()?,
        };
        let cut = self.closure(code, kinds)?;
        self.cuts.insert((closure, depth), cut);
        Ok(cut)
    }

    /// The goal of the value of a function's body, for an argument of this kind.
    fn call(&mut self, function: Closure, argument: Closure) -> Attempt<GoalId> {
        let (code, outer) = &self.closures[function.0 as usize];
        let StoredNode::Lam(_, body) = self.store.shape(*code) else { return Err(GaveUp) };
        let own = (self.variables[&body] & 1 == 1).then_some(argument);
        let body = self.closure(body, own.into_iter().chain(outer.iter().copied()).collect())?;
        Ok(self.value_of(body))
    }

    /// The closure of the operator or the argument of an application.
    fn part(&mut self, whole: Closure, part: Id) -> Attempt<Closure> {
        let (code, kinds) = &self.closures[whole.0 as usize];
        let (mut remaining, used) = (self.variables[code], self.variables[&part]);
        let is_used = |_: &Closure| {
            let variable = remaining.trailing_zeros();
            remaining &= remaining - 1;
            used >> variable & 1 == 1
        };
        self.closure(part, kinds.iter().copied().filter(is_used).collect())
    }

    fn closure(&mut self, code: Id, kinds: Rc<[Closure]>) -> Attempt<Closure> {
        self.store.spend(2)?;
        Ok(*self.closure_numbers.entry((code, kinds)).or_insert_with_key(|closure| {
            self.closures.push(closure.clone());
            Closure(self.closures.len() as u32 - 1)
        }))
    }

    fn code(&self, closure: Closure) -> Id {
        self.closures[closure.0 as usize].0
    }

    /// The kind that the closure stands for, if it is a variable.
    fn looked_up(&self, closure: Closure) -> Option<Closure> {
        let (code, kinds) = &self.closures[closure.0 as usize];
        matches!(self.store.shape(*code), StoredNode::Var(_)).then(|| kinds[0])
    }
}
