//! Plans: the compiler's intermediate form. A plan is a block whose variables have no slots yet.

use super::demand::Demand;
use super::knot::Combinator;
use crate::fast::block::{Block, BlockId, BlockKind, Constants, Program};
use crate::fast::word::Word;
use crate::term::{Name, Operator};
use rustc_hash::{FxHashMap, FxHashSet};
use std::ops::Range;

pub(super) type VariableId = usize;
/// A plan's number is higher than its parent's.
pub(super) type PlanId = usize;
pub(super) type BodyId = usize;

pub(super) struct Plans {
    pub program: Program,
    pub plans: Vec<Plan>,
    pub bodies: Vec<PlannedBody>,
    pub variables: Vec<Variable>,
    name_numbers: FxHashMap<Name, u32>,
}

pub(super) struct Plan {
    pub block: BlockId,
    pub role: Role,
    /// The body that builds its closure or pushes its frame.
    pub parent: Option<BodyId>,
    /// A function's arguments, or a continuation's value; then for `case`, the head and the tail.
    pub parameters: Range<VariableId>,
    pub bodies: Range<BodyId>,
    /// While the plan is open: the variables used in it so far.
    pub used: FxHashSet<VariableId>,
    pub captures: Captures,
}

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Role {
    Function,
    Thunk,
    /// Goes on with the value of a left operand, or of a strict argument.
    Then,
    Operate(Operator),
    If,
    Case,
    Fix,
}

pub(super) enum Captures {
    Copied(Vec<VariableId>),
    /// One pointer to a record, since n nested closures that each copy n variables are quadratic.
    Linked,
}

#[derive(Default)]
pub(super) struct PlannedBody {
    pub plan: PlanId,
    pub lets: Vec<VariableId>,
    /// The `let`s that are [`LetValue::Arithmetic`], each after its operands.
    pub arithmetic: Vec<VariableId>,
    pub pushes: Vec<Push>,
    pub head: Option<Operand>,
    /// Whether a closure or frame made here is [`Captures::Linked`].
    pub needs_record: bool,
}

#[derive(Clone, Copy)]
pub(super) enum Push {
    Argument(Operand),
    /// A continuation's captures and its frame.
    Frame(PlanId),
}

#[derive(Clone, Copy)]
pub(super) enum Operand {
    Variable(VariableId),
    Constant(Word),
}

pub(super) struct Variable {
    pub owner: PlanId,
    pub value: LetValue,
    /// Whether a plan other than its owner uses it.
    pub is_captured: bool,
    pub combinator: Option<Combinator>,
    pub demand: Demand,
}

pub(super) enum LetValue {
    /// A parameter, or a `let` that is not yet lowered.
    Unknown,
    Constant(Word),
    Closure(PlanId),
    /// A thunk of one operation on variables and constants.
    Arithmetic(PlanId, Box<(Operator, Operand, Operand)>),
    /// A `Cons`, or a known function with too few arguments: a value that needs no thunk.
    Object(BlockId, Vec<Operand>),
}

impl Plans {
    pub fn new(has_primitives: bool) -> Plans {
        let mut constants = Constants::default();
        let program = Program {
            blocks: Vec::new(),
            sizes: Vec::new(),
            entries: Vec::new(),
            codes: Vec::new(),
            atoms: Vec::new(),
            steps: Vec::new(),
            binders: Vec::new(),
            names: Vec::new(),
            booleans: [BlockId::FALSE, BlockId::TRUE].map(|block| constants.add(block, &[])),
            nil: constants.add(BlockId::NIL, &[]),
            constants,
            large_integers: Vec::new(),
            start: BlockId::default(),
            sites: 0,
            most_slots: 0,
            greatest_cost: 0,
            has_primitives,
            has_strict_calls: false,
            bytes: 0,
        };
        let (plans, bodies, variables) = (Vec::new(), Vec::new(), Vec::new());
        let mut all = Plans { program, plans, bodies, variables, name_numbers: FxHashMap::default() };
        for (kind, fields) in BlockId::BUILT_IN {
            all.add_block(kind, fields);
        }
        all
    }

    pub fn add_block(&mut self, kind: BlockKind, captures: u32) -> BlockId {
        self.program.blocks.push(Block { kind, arity: 0, captures, code: 0, binders: 0 });
        BlockId(self.program.blocks.len() as u32 - 1)
    }

    /// Opens a plan. `binders` are the names that reading it back needs.
    pub fn add_plan(&mut self, role: Role, parent: Option<BodyId>, binders: &[&Name]) -> PlanId {
        let (id, block) = (self.plans.len(), BlockId(self.program.blocks.len() as u32));
        let first_binder = self.program.binders.len() as u32;
        for name in binders {
            let number = self.name_number(name);
            self.program.binders.push(number);
        }
        let mut add = |kind, arity: usize, bound: usize| {
            let (arity, binders) = (arity as u8, first_binder + bound as u32);
            self.program.blocks.push(Block { kind, arity, captures: bound as u32, code: id as u32, binders });
        };
        match role {
            Role::Function => (0..binders.len()).for_each(|k| add(BlockKind::Function, binders.len() - k, k)),
            Role::Thunk => add(BlockKind::Thunk, 0, 0),
            _ => [BlockKind::Continuation, BlockKind::Neutral].into_iter().for_each(|kind| add(kind, 0, 0)),
        }
        let (parameters, bodies) = match role {
            Role::Function => (binders.len(), 1),
            Role::Thunk => (0, 1),
            Role::Then | Role::Fix => (1, 1),
            Role::Operate(_) => (1, 0),
            Role::If => (1, 2),
            Role::Case => (3, 2),
        };
        let parameters = self.add_variables(id, parameters);
        let bodies = self.bodies.len()..self.bodies.len() + bodies;
        self.bodies.resize_with(bodies.end, || PlannedBody { plan: id, ..PlannedBody::default() });
        let (used, captures) = (FxHashSet::default(), Captures::Copied(Vec::new()));
        self.plans.push(Plan { block, role, parent, parameters, bodies, used, captures });
        id
    }

    fn add_variables(&mut self, owner: PlanId, count: usize) -> Range<VariableId> {
        let range = self.variables.len()..self.variables.len() + count;
        let unknown = || Variable {
            owner,
            value: LetValue::Unknown,
            is_captured: false,
            combinator: None,
            demand: Demand::default(),
        };
        self.variables.resize_with(range.end, unknown);
        range
    }

    pub fn add_lets(&mut self, body: BodyId, count: usize) -> Range<VariableId> {
        let variables = self.add_variables(self.bodies[body].plan, count);
        self.bodies[body].lets.extend(variables.clone());
        variables
    }

    pub fn name_number(&mut self, name: &Name) -> u32 {
        self.name_numbers.get(name).copied().unwrap_or_else(|| {
            let number = self.program.names.len() as u32;
            self.program.names.push(name.clone());
            self.name_numbers.insert(name.clone(), number);
            number
        })
    }

    pub fn constant(&self, operand: Operand) -> Option<Word> {
        match operand {
            Operand::Constant(word) => Some(word),
            Operand::Variable(variable) => match self.variables[variable].value {
                LetValue::Constant(word) => Some(word),
                _ => None,
            },
        }
    }

    /// Whether a finished plan is a thunk that captures nothing.
    pub fn is_closed_thunk(&self, plan: PlanId) -> bool {
        matches!(&self.plans[plan], Plan { role: Role::Thunk, captures: Captures::Copied(captures), .. } if captures.is_empty())
    }

    pub fn note_use(&mut self, operand: Operand, plan: PlanId) {
        if let Operand::Variable(variable) = operand
            && self.constant(operand).is_none()
            && self.variables[variable].owner != plan
        {
            self.variables[variable].is_captured = true;
            self.plans[plan].used.insert(variable);
        }
    }

    /// Decides what a finished plan captures, and passes those uses on to its parent.
    pub fn close(&mut self, id: PlanId, widest: usize) {
        let plan = &mut self.plans[id];
        let mut free = std::mem::take(&mut plan.used);
        let lets = self.bodies[plan.bodies.clone()].iter().flat_map(|body| body.lets.iter().copied());
        for own in plan.parameters.clone().chain(lets) {
            free.remove(&own);
        }
        let Some(parent) = plan.parent.map(|body| &mut self.bodies[body]) else { return };
        if free.len() > widest {
            (plan.captures, parent.needs_record) = (Captures::Linked, true);
        } else {
            // A set that was once large is slow to walk.
            free.shrink_to(4 * widest);
            let mut captures: Vec<_> = free.iter().copied().collect();
            captures.sort_unstable();
            plan.captures = Captures::Copied(captures);
        }
        // Moving the smaller set into the larger keeps the whole pass O(n log n).
        let outer = &mut self.plans[parent.plan].used;
        if outer.len() < free.len() {
            std::mem::swap(outer, &mut free);
        }
        outer.extend(free);
    }

    /// Turns finished `let`s into constants if they are values that use only constants and each other.
    pub fn settle(&mut self, group: Range<VariableId>) {
        let is_closed_function = |variable: VariableId| match self.variables[variable].value {
            LetValue::Closure(plan) => match &self.plans[plan] {
                Plan { role: Role::Function, captures: Captures::Copied(captures), .. } => {
                    captures.iter().all(|captured| group.contains(captured))
                }
                _ => false,
            },
            _ => false,
        };
        let are_closed_functions = group.clone().all(is_closed_function);
        for variable in group {
            let owner = self.variables[variable].owner;
            let (block, fields) = match &self.variables[variable].value {
                LetValue::Closure(plan) if are_closed_functions => (self.plans[*plan].block, Vec::new()),
                LetValue::Object(block, fields) => (*block, fields.clone()),
                LetValue::Arithmetic(plan, _) => {
                    let body = self.plans[*plan].parent.expect("a thunk is made somewhere");
                    self.bodies[body].arithmetic.push(variable);
                    continue;
                }
                _ => continue,
            };
            match fields.iter().map(|field| self.constant(*field)).collect::<Option<Vec<_>>>() {
                Some(words) => {
                    self.variables[variable].value =
                        LetValue::Constant(self.program.constants.add(block, &words));
                }
                None => fields.into_iter().for_each(|field| self.note_use(field, owner)),
            }
        }
    }

    /// Roughly what the plans take, for the memory limit.
    pub fn bytes(&self) -> usize {
        let for_each_body = size_of::<PlannedBody>() + 128;
        self.plans.len() * (size_of::<Plan>() + 64)
            + self.bodies.len() * for_each_body
            + self.variables.len() * size_of::<Variable>()
    }
}
