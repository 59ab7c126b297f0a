//! Cuts terms into plans: each run of abstractions, each suspended argument and each continuation is one.
//!
//! A redex is a `let`. A `let`'s value is finished before its body begins, so the body knows whether it is
//! a constant, and with what arity.

use super::Calls;
use super::combinators::Combinators;
use super::demand::{Demand, Outer, demand_of, spine};
use super::knot::{Knot, KnotFinder};
use super::plan::{BodyId, LetValue, Operand, PlanId, Plans, Push, Role, VariableId};
use crate::fast::block::{BlockId, BlockKind, MAX_ARITY};
use crate::fast::word::Word;
use crate::limits::{Budget, Limit};
use crate::term::{Definition, Index, Name, Node, Operator, Term};
use rustc_hash::FxHashMap;
use std::ops::Range;

pub(super) fn lower(terms: &[&Term], calls: Calls, widest: usize, budget: &Budget) -> Result<Plans, Limit> {
    let mut lowering = Lowering {
        out: Plans::new(terms.iter().any(|term| term.has_primitives())),
        calls,
        scope: Vec::new(),
        tasks: Vec::new(),
        definitions: FxHashMap::default(),
        free_names: FxHashMap::default(),
        operators: FxHashMap::default(),
        shared: FxHashMap::default(),
        knots: KnotFinder::new(),
        combinators: Combinators::new(),
    };
    lowering.start(terms);
    while let Some(task) = lowering.tasks.pop() {
        budget.hold(lowering.out.bytes());
        budget.tick()?;
        match task {
            Task::Body(body, term, scope) => {
                lowering.scope.truncate(scope);
                lowering.body(body, term);
            }
            Task::Define(variable, body, term, scope) => {
                lowering.scope.truncate(scope);
                lowering.define(variable, body, &term);
            }
            Task::Bind(scope, operand) => {
                lowering.scope.truncate(scope);
                lowering.bind(operand);
            }
            Task::Finish(body) => lowering.finish(body),
            Task::Close(plan) => lowering.out.close(plan, widest),
            Task::Settle(group) => lowering.out.settle(group),
        }
    }
    Ok(lowering.out)
}

struct Lowering {
    out: Plans,
    calls: Calls,
    /// What each de Bruijn index stands for, the innermost last.
    scope: Vec<Binding>,
    tasks: Vec<Task>,
    definitions: FxHashMap<Definition, VariableId>,
    free_names: FxHashMap<Name, Word>,
    operators: FxHashMap<Operator, BlockId>,
    /// The closed subterms lowered so far, by address. One that became a constant or a thunk is not lowered again, so
    /// the cost of a heavily shared term follows its distinct nodes and not its size as a tree.
    shared: FxHashMap<usize, (Term, VariableId)>,
    knots: KnotFinder,
    combinators: Combinators,
}

#[derive(Clone, Copy)]
struct Binding {
    operand: Operand,
    /// See [`Knot::is_self_applied`].
    is_self_applied: bool,
}

/// Tasks run last first. Each `usize` is the length of the scope that the task sees.
enum Task {
    /// Go on with a body whose head is this term.
    Body(BodyId, Term, usize),
    /// Find the value of a `let` of this body.
    Define(VariableId, BodyId, Term, usize),
    Bind(usize, Operand),
    /// Note what the body's pushes and head use.
    Finish(BodyId),
    Close(PlanId),
    Settle(Range<VariableId>),
}

impl Lowering {
    /// The first plan binds every definition in use, and pushes the terms. Its head is never entered.
    fn start(&mut self, terms: &[&Term]) {
        let plan = self.out.add_plan(Role::Thunk, None, &[]);
        let body = self.out.plans[plan].bodies.start;
        self.out.program.start = self.out.plans[plan].block;
        let groups = Definition::groups_used_by(terms);
        let lets: Vec<_> = groups.iter().map(|group| self.out.add_lets(body, group.len())).collect();
        self.definitions.extend(groups.iter().flatten().cloned().zip(lets.iter().cloned().flatten()));
        for term in terms {
            let operand = self.operand(body, term);
            self.out.bodies[body].pushes.push(Push::Argument(operand));
        }
        self.out.bodies[body].head = Some(Operand::Constant(self.out.program.nil));
        for (group, lets) in groups.iter().zip(lets).rev() {
            self.tasks.push(Task::Settle(lets.clone()));
            let define =
                |(definition, variable): (&Definition, _)| Task::Define(variable, body, definition.body(), 0);
            self.tasks.extend(group.iter().zip(lets).map(define));
        }
    }

    /// Takes the next part off the spine of `term`, which is in head position.
    fn body(&mut self, body: BodyId, term: Term) {
        let term = self.combinators.expand(&term).unwrap_or(term);
        let (scope, first_task) = (self.scope.len(), self.tasks.len());
        let argument = match self.out.bodies[body].pushes.last() {
            Some(Push::Argument(Operand::Constant(word))) if word.is_frame() => None,
            Some(Push::Argument(argument)) => Some(*argument),
            _ => None,
        };
        let is_head = self.atom(&term).is_some() || self.knot(&term).is_some();
        if !is_head && self.call_strictly(body, &term) {
            return;
        }
        let next = match (term.node(), argument) {
            (Node::Lam(_, inner), Some(argument)) => {
                self.out.bodies[body].pushes.pop();
                self.bind(argument);
                Task::Body(body, inner.clone(), scope + 1)
            }
            (Node::App(operator, argument), _) if !is_head => {
                let operand = self.operand(body, argument);
                self.out.bodies[body].pushes.push(Push::Argument(operand));
                Task::Body(body, operator.clone(), scope)
            }
            (Node::Op(op, left, right), _) if matches!(left.node(), Node::Int(_)) => {
                let left = self.operand(body, left);
                self.push_operator(body, *op, left);
                Task::Body(body, right.clone(), scope)
            }
            (Node::Op(op, left, right), _) => {
                let (then, value) = self.continuation(body, Role::Then, &[]);
                self.push_operator(then, *op, Operand::Variable(value));
                self.tasks.push(Task::Body(then, right.clone(), scope));
                Task::Body(body, left.clone(), scope)
            }
            (Node::If(subject, yes, no), _) => {
                let (first, _) = self.continuation(body, Role::If, &[]);
                self.tasks.push(Task::Body(first, yes.clone(), scope));
                self.tasks.push(Task::Body(first + 1, no.clone(), scope));
                Task::Body(body, subject.clone(), scope)
            }
            (Node::Case(case), _) => {
                let (first, value) = self.continuation(body, Role::Case, &[&case.tail, &case.head]);
                let (head, tail) = (Operand::Variable(value + 1), Operand::Variable(value + 2));
                self.tasks.push(Task::Body(first, case.nil.clone(), scope));
                self.tasks.push(Task::Body(first + 1, case.cons.clone(), scope + 2));
                self.tasks.extend([Task::Bind(scope + 1, head), Task::Bind(scope, tail)]);
                Task::Body(body, case.subject.clone(), scope)
            }
            (Node::Fix(operand), _) if !is_head => {
                let (then, function) = self.continuation(body, Role::Fix, &[]);
                let knot = Term::new(Node::Fix(Term::lam("r", Term::app(Term::var(2), Term::var(1)))));
                self.tasks.extend([
                    Task::Body(then, knot, scope + 1),
                    Task::Bind(scope, Operand::Variable(function)),
                ]);
                Task::Body(body, operand.clone(), scope)
            }
            _ => {
                self.out.bodies[body].head = Some(self.operand(body, &term));
                Task::Finish(body)
            }
        };
        self.tasks.insert(first_task, next);
    }

    /// If the term calls a known function that is strict in an unevaluated argument, evaluates that argument first.
    fn call_strictly(&mut self, mut body: BodyId, term: &Term) -> bool {
        if !self.out.program.has_primitives {
            return false;
        }
        let (callee, arguments) = spine(term);
        let demand =
            self.variable_of(callee.node()).map_or(Demand::default(), |id| self.out.variables[id].demand);
        let has_work = |argument: &Term| {
            matches!(argument.node(), Node::App(..) | Node::Op(..) | Node::If(..) | Node::Case(_))
        };
        let is_early = |place: usize| demand.needs(place) && has_work(arguments[place]);
        if arguments.len() != usize::from(demand.arity) || !(0..arguments.len()).any(is_early) {
            return false;
        }
        self.out.program.has_strict_calls = true;
        if self.calls == Calls::Lazy {
            return false;
        }
        let (scope, mut values) = (self.scope.len(), vec![None; arguments.len()]);
        for place in (0..arguments.len()).filter(|place| is_early(*place)) {
            self.tasks.push(Task::Body(body, arguments[place].clone(), scope));
            let (then, value) = self.continuation(body, Role::Then, &[]);
            (body, values[place]) = (then, Some(Operand::Variable(value)));
        }
        self.tasks.push(Task::Body(body, callee.clone(), scope));
        for (argument, value) in arguments.iter().zip(values).rev() {
            let operand = value.unwrap_or_else(|| self.operand(body, argument));
            self.out.bodies[body].pushes.push(Push::Argument(operand));
        }
        true
    }

    /// The variable that a name or an index stands for.
    fn variable_of(&self, node: &Node) -> Option<VariableId> {
        match node {
            Node::Def(definition) => Some(self.definitions[definition]),
            Node::Var(index) => match index.look_up(&self.scope)? {
                Binding { operand: Operand::Variable(variable), is_self_applied: false } => Some(*variable),
                _ => None,
            },
            _ => None,
        }
    }

    fn note_demand(&mut self, variable: VariableId, function: &Term) {
        let outer = |node: &Node| match self.variable_of(node) {
            Some(other) if other == variable => Outer::Itself,
            other => Outer::Other(other.map_or(Demand::default(), |other| self.out.variables[other].demand)),
        };
        // Native code does without most thunks of pure terms anyway.
        if function.has_primitives() {
            self.out.variables[variable].demand = demand_of(function, &outer);
        }
    }

    fn finish(&mut self, body: BodyId) {
        let plan = self.out.bodies[body].plan;
        for position in 0..self.out.bodies[body].pushes.len() {
            if let Push::Argument(operand) = self.out.bodies[body].pushes[position] {
                self.out.note_use(operand, plan);
            }
        }
        self.out.note_use(self.out.bodies[body].head.expect("a finished body has a head"), plan);
    }

    fn define(&mut self, variable: VariableId, body: BodyId, term: &Term) {
        if term.loose() == 0 && self.reuse(variable, term) {
            return;
        }
        let expanded = self.combinators.expand(term);
        let term = expanded.as_ref().unwrap_or(term);
        let known = &mut self.out.variables[variable].combinator;
        *known = known.or(self.knots.combinator(term));
        if let Some(Knot { body: inner, is_self_applied }) = self.knot(term) {
            self.scope.push(Binding { operand: Operand::Variable(variable), is_self_applied });
            return self.tasks.push(Task::Define(variable, body, inner, self.scope.len()));
        }
        let value = match term.node() {
            Node::Lam(..) => {
                self.note_demand(variable, term);
                self.function(body, term)
            }
            Node::Cons(head, tail) => {
                LetValue::Object(BlockId::CONS, vec![self.operand(body, head), self.operand(body, tail)])
            }
            Node::Op(op, left, right) if is_arithmetic(term) => self.arithmetic(body, *op, left, right),
            _ => match self.atom(term).and_then(|atom| self.out.constant(atom)) {
                Some(word) => LetValue::Constant(word),
                None => self.partial_application(body, term).unwrap_or_else(|| self.thunk(body, term)),
            },
        };
        self.out.variables[variable].value = value;
    }

    /// Gives the variable the value that this closed term was lowered to before, if that value is valid in any scope.
    /// The uses of a thunk share its code, but each allocates its own object.
    fn reuse(&mut self, variable: VariableId, term: &Term) -> bool {
        let earlier = self.shared.entry(term.address()).or_insert_with(|| (term.clone(), variable)).1;
        let value = match self.out.variables[earlier].value {
            LetValue::Constant(word) => LetValue::Constant(word),
            LetValue::Closure(plan) if self.out.is_closed_thunk(plan) => LetValue::Closure(plan),
            _ => return false,
        };
        let combinator = self.out.variables[variable].combinator.or(self.out.variables[earlier].combinator);
        (self.out.variables[variable].value, self.out.variables[variable].combinator) = (value, combinator);
        true
    }

    fn function(&mut self, parent: BodyId, term: &Term) -> LetValue {
        let (mut term, mut binders) = (term.clone(), Vec::new());
        while let (Node::Lam(name, inner), true) = (term.node(), binders.len() < MAX_ARITY) {
            binders.push(name.clone());
            term = self.combinators.expand(inner).unwrap_or_else(|| inner.clone());
        }
        let (plan, body) = self.open(Role::Function, parent, &binders.iter().collect::<Vec<_>>());
        self.out.plans[plan].parameters.clone().for_each(|parameter| self.bind(Operand::Variable(parameter)));
        self.tasks.push(Task::Body(body, term, self.scope.len()));
        LetValue::Closure(plan)
    }

    fn thunk(&mut self, parent: BodyId, term: &Term) -> LetValue {
        let (plan, body) = self.open(Role::Thunk, parent, &[]);
        self.tasks.push(Task::Body(body, term.clone(), self.scope.len()));
        LetValue::Closure(plan)
    }

    /// Each operation gets a `let` of its own, since it may well be computed without its thunk.
    fn arithmetic(&mut self, parent: BodyId, op: Operator, left: &Term, right: &Term) -> LetValue {
        let (plan, body) = self.open(Role::Thunk, parent, &[]);
        let (scope, first_task) = (self.scope.len(), self.tasks.len());
        let operands = [left, right].map(|operand| self.operand(parent, operand));
        let operation = Term::new(Node::Op(op, Term::var(2), Term::var(1)));
        let [first, second] = [0, 1].map(|side| Task::Bind(scope + side, operands[side]));
        self.tasks.splice(first_task..first_task, [Task::Body(body, operation, scope + 2), second, first]);
        LetValue::Arithmetic(plan, Box::new((op, operands[0], operands[1])))
    }

    /// A constant function with fewer arguments than it takes, such as a Scott constructor with its fields.
    fn partial_application(&mut self, body: BodyId, mut term: &Term) -> Option<LetValue> {
        let mut arguments = Vec::new();
        while let (Node::App(operator, argument), None) = (term.node(), self.atom(term))
            && arguments.len() < MAX_ARITY
        {
            arguments.push(argument);
            term = operator;
        }
        let function = self.atom(term).and_then(|atom| self.out.constant(atom))?;
        // SAFETY: constants are always current.
        let id = unsafe { function.head() };
        let block = self.out.program.block(id);
        if block.kind != BlockKind::Function || usize::from(block.arity) <= arguments.len() {
            return None;
        }
        // SAFETY: a constant function has a field for each capture of its block.
        let held =
            (0..block.captures as usize).map(|index| Operand::Constant(unsafe { function.field(index) }));
        let fields =
            held.chain(arguments.iter().rev().map(|argument| self.operand(body, argument))).collect();
        Some(LetValue::Object(id.applied_to(arguments.len()), fields))
    }

    /// The term as an operand to push or capture. A term that is not an atom is first bound by a new `let`.
    fn operand(&mut self, body: BodyId, term: &Term) -> Operand {
        let met_before = (term.loose() == 0).then(|| self.shared.get(&term.address())).flatten();
        let met_before = met_before.map(|(_, variable)| Operand::Variable(*variable));
        let known = met_before.filter(|operand| self.out.constant(*operand).is_some());
        known.or_else(|| self.atom(term)).unwrap_or_else(|| {
            let lets = self.out.add_lets(body, 1);
            let variable = lets.start;
            self.tasks
                .extend([Task::Settle(lets), Task::Define(variable, body, term.clone(), self.scope.len())]);
            Operand::Variable(variable)
        })
    }

    fn atom(&mut self, term: &Term) -> Option<Operand> {
        let binding = |index: Index| *index.look_up(&self.scope).expect("a bound variable is in scope");
        Some(Operand::Constant(match term.node() {
            Node::Var(index) => return Some(binding(*index).operand),
            Node::Def(definition) => return Some(Operand::Variable(self.definitions[definition])),
            Node::App(operator, _) => {
                let Node::Var(index) = operator.node() else { return None };
                return binding(*index).is_self_applied.then(|| binding(*index).operand);
            }
            Node::Free(name) => *self.free_names.entry(name.clone()).or_insert_with(|| {
                let number = Word::number(self.out.name_number(name));
                self.out.program.constants.add(BlockId::FREE, &[number])
            }),
            Node::Int(value) => value.to_i64().and_then(Word::small).unwrap_or_else(|| {
                let word = self.out.program.constants.add(BlockId::LARGE, &[]);
                self.out.program.large_integers.push((word, value.clone()));
                word
            }),
            Node::Bool(value) => self.out.program.booleans[usize::from(*value)],
            Node::Nil => self.out.program.nil,
            _ => return None,
        }))
    }

    fn knot(&mut self, term: &Term) -> Option<Knot> {
        let named = match term.node() {
            Node::App(operator, _) => match self.atom(operator) {
                Some(Operand::Variable(variable)) => self.out.variables[variable].combinator,
                _ => None,
            },
            _ => None,
        };
        self.knots.find(term, named)
    }

    fn bind(&mut self, operand: Operand) {
        self.scope.push(Binding { operand, is_self_applied: false });
    }

    fn open(&mut self, role: Role, parent: BodyId, binders: &[&Name]) -> (PlanId, BodyId) {
        let plan = self.out.add_plan(role, Some(parent), binders);
        self.tasks.push(Task::Close(plan));
        (plan, self.out.plans[plan].bodies.start)
    }

    /// Pushes the frame of a new continuation, and gives its first body and the variable of its value.
    fn continuation(&mut self, parent: BodyId, role: Role, binders: &[&Name]) -> (BodyId, VariableId) {
        let (plan, first) = self.open(role, parent, binders);
        self.out.bodies[parent].pushes.push(Push::Frame(plan));
        (first, self.out.plans[plan].parameters.start)
    }

    fn push_operator(&mut self, body: BodyId, op: Operator, left: Operand) {
        let block = *self.operators.entry(op).or_insert_with(|| {
            let plan = self.out.add_plan(Role::Operate(op), None, &[]);
            self.out.plans[plan].block
        });
        self.out.bodies[body].pushes.push(Push::Argument(left));
        self.push_constant(body, Word::block(block));
    }

    fn push_constant(&mut self, body: BodyId, word: Word) {
        self.out.bodies[body].pushes.push(Push::Argument(Operand::Constant(word)));
    }
}

/// Whether the term is a few operations on variables and integers.
fn is_arithmetic(term: &Term) -> bool {
    match term.node() {
        Node::Op(_, left, right) => term.size() < 16 && is_arithmetic(left) && is_arithmetic(right),
        node => matches!(node, Node::Var(_) | Node::Int(_) | Node::Def(_)),
    }
}
