//! Gives each variable of the plans its slot, and writes the blocks.

use super::plan::{BodyId, Captures, LetValue, Operand, PlanId, Plans, Push, Role, VariableId};
use crate::fast::block::{
    Atom, Block, BlockId, BlockKind, Body, Code, EntryPoint, FIRST_SLOT, HEAP_SLOT, Program, RECORD_LINKS,
    Step, ZERO_SLOT, skip_from,
};
use crate::fast::word::{WORD_BYTES, Word};
use crate::limits::{Budget, Limit};
use rustc_hash::FxHashMap;

pub(super) fn emit(mut plans: Plans, budget: &Budget) -> Result<Program, Limit> {
    size_blocks(&mut plans);
    let mut emitter = Emitter {
        places: vec![(BodyId::MAX, constant(Word::PADDING)); plans.variables.len()],
        chains: FxHashMap::default(),
        record_fields: FxHashMap::default(),
        body: 0,
        slots: 0,
        steps: Vec::new(),
        atoms: Vec::new(),
        plans,
    };
    emitter.plans.program.codes.reserve_exact(emitter.plans.plans.len());
    for plan in 0..emitter.plans.plans.len() {
        budget.hold(emitter.plans.bytes() + emitter.plans.program.bytes);
        budget.tick()?;
        let code = emitter.code(plan);
        emitter.plans.program.codes.push(code);
        emitter.plans.program.bytes += size_of::<Code>();
    }
    let mut program = emitter.plans.program;
    program.entries = program.blocks.iter().map(|block| entry(block, &program.codes)).collect();
    program.bytes += program.blocks.len() * (size_of::<Block>() + size_of::<EntryPoint>());
    program.sizes = program.blocks.iter().map(|block| object_words(block.kind, block.captures)).collect();
    Ok(program)
}

fn entry(&Block { kind, arity, captures, code, .. }: &Block, codes: &[Code]) -> EntryPoint {
    let body = match (kind, &codes[code as usize]) {
        (BlockKind::Function | BlockKind::Thunk, Code::Run(body)) => *body,
        _ => Body::default(),
    };
    EntryPoint { kind, arity, captures, body }
}

/// A thunk needs a field for its value even if it captures nothing.
fn object_words(kind: BlockKind, captures: u32) -> u32 {
    1 + captures.max(u32::from(matches!(kind, BlockKind::Thunk | BlockKind::Input)))
}

/// Drops the captures that turned out to be constants, and counts the rest.
fn size_blocks(Plans { plans, variables, program, .. }: &mut Plans) {
    for plan in plans {
        let count = match &mut plan.captures {
            _ if matches!(plan.role, Role::Operate(_)) => 1,
            Captures::Linked => 1,
            Captures::Copied(captures) => {
                captures.retain(|captured| !matches!(variables[*captured].value, LetValue::Constant(_)));
                captures.len() as u32
            }
        };
        let blocks = match plan.role {
            Role::Function => plan.parameters.len(),
            Role::Thunk => 1,
            _ => 2,
        };
        for (extra, block) in program.blocks[plan.block.index()..][..blocks].iter_mut().enumerate() {
            block.captures = count + extra as u32;
        }
    }
}

struct Emitter {
    plans: Plans,
    /// For each variable: the body that last placed it, and where it is in that body.
    places: Vec<(BodyId, Atom)>,
    /// The record that each body offers to its linked closures.
    chains: FxHashMap<BodyId, Chain>,
    /// The depth of the record that holds a variable, and the field. A root holds its captures too, so
    /// one variable may be in many roots, and the key says which.
    record_fields: FxHashMap<(VariableId, Option<BodyId>), (u32, u32)>,
    body: BodyId,
    slots: u32,
    steps: Vec<Step>,
    atoms: Vec<Atom>,
}

/// Records link upwards as far as the nearest plan that copies its captures: the root, at depth 0.
#[derive(Clone, Copy)]
struct Chain {
    root: BodyId,
    depth: u32,
}

fn constant(word: Word) -> Atom {
    Atom { slot: ZERO_SLOT, offset: word.0 }
}

fn slot(slot: u32) -> Atom {
    Atom { slot, offset: 0 }
}

fn allocated_at(words: u32) -> Atom {
    Atom { slot: HEAP_SLOT, offset: u64::from(words) * WORD_BYTES as u64 }
}

impl Emitter {
    fn code(&mut self, plan: PlanId) -> Code {
        let first = self.plans.plans[plan].bodies.start;
        match self.plans.plans[plan].role {
            Role::Function | Role::Thunk | Role::Then => Code::Run(self.body(first)),
            Role::Operate(op) => Code::Operate(op),
            Role::If => Code::If(Box::new([self.body(first), self.body(first + 1)])),
            Role::Case => Code::Case(Box::new([self.body(first), self.body(first + 1)])),
            Role::Fix => Code::Fix(self.body(first)),
        }
    }

    fn body(&mut self, id: BodyId) -> Body {
        self.body = id;
        let lets = std::mem::take(&mut self.plans.bodies[id].lets);
        let mut own = self.place_inputs();
        let objects = self.place_lets(&lets);
        own.extend(lets);

        let words = objects.iter().map(|(_, words)| words).sum();
        let (record, record_fields) = self.record(&own, words);
        for (variable, words) in objects {
            let end = self.atoms.len() + words as usize;
            self.object(variable, record);
            self.atoms.resize(end, constant(Word::PADDING));
        }
        self.atoms.extend(record_fields);
        let allocates = self.atoms.len();

        for push in std::mem::take(&mut self.plans.bodies[id].pushes) {
            match push {
                Push::Argument(operand) => self.write(operand),
                Push::Frame(plan) => {
                    self.captures(plan, record);
                    self.write(Operand::Constant(Word::block(self.plans.plans[plan].block)));
                }
            }
        }
        let (allocates, pushes) = (allocates as u32, (self.atoms.len() - allocates) as u32);
        // One more than the pushes, for the update frame of a thunk.
        let cost = allocates.max(pushes + 1);
        let head = self.atom(self.plans.bodies[id].head.expect("a finished body has a head"));

        let program = &mut self.plans.program;
        program.most_slots = program.most_slots.max(self.slots);
        program.greatest_cost = program.greatest_cost.max(cost);
        program.bytes += size_of_val(&self.atoms[..]) + size_of_val(&self.steps[..]);
        program.sites += 1;
        let (first_atom, first_step) = (program.atoms.len() as u32, program.steps.len() as u32);
        let steps = self.steps.len() as u32;
        program.atoms.append(&mut self.atoms);
        program.steps.append(&mut self.steps);
        Body { head, first_atom, allocates, pushes, first_step, steps, cost, site: program.sites - 1 }
    }

    /// Puts the captures and the parameters in their slots, and lists those that this body can see.
    fn place_inputs(&mut self) -> Vec<VariableId> {
        let plan = &self.plans.plans[self.plans.bodies[self.body].plan];
        let (mut inputs, first) = match &plan.captures {
            Captures::Copied(captures) => (captures.clone(), FIRST_SLOT),
            Captures::Linked => (Vec::new(), FIRST_SLOT + 1),
        };
        inputs.extend(plan.parameters.clone());
        self.slots = first + inputs.len() as u32;
        if plan.role == Role::Case && self.body == plan.bodies.start {
            inputs.truncate(inputs.len() - 2);
        }
        for (variable, number) in inputs.iter().zip(first..) {
            self.places[*variable] = (self.body, slot(number));
        }
        inputs
    }

    /// Lays out the body's allocation. Returns each `let` that is allocated, with its size in words.
    fn place_lets(&mut self, lets: &[VariableId]) -> Vec<(VariableId, u32)> {
        let (mut objects, mut offset) = (Vec::new(), 0);
        for &variable in lets {
            let id = match &self.plans.variables[variable].value {
                LetValue::Closure(plan) | LetValue::Arithmetic(plan, _) => self.plans.plans[*plan].block,
                LetValue::Object(block, _) => *block,
                LetValue::Constant(_) | LetValue::Unknown => continue,
            };
            let block = self.plans.program.block(id);
            let place = if block.kind == BlockKind::Function && block.captures == 0 {
                constant(self.plans.program.constants.add(id, &[]))
            } else {
                let words = object_words(block.kind, block.captures);
                objects.push((variable, words));
                offset += words;
                allocated_at(offset - words)
            };
            self.places[variable] = (self.body, place);
        }
        for variable in std::mem::take(&mut self.plans.bodies[self.body].arithmetic) {
            self.compute_early(variable);
        }
        objects
    }

    fn compute_early(&mut self, variable: VariableId) {
        let LetValue::Arithmetic(plan, parts) = &self.plans.variables[variable].value else { return };
        let is_linked = matches!(self.plans.plans[*plan].captures, Captures::Linked);
        let (op, left, right) = **parts;
        let is_a_new_object = |operand| match operand {
            Operand::Variable(other) => {
                self.places[other].0 == self.body && self.places[other].1.slot == HEAP_SLOT
            }
            Operand::Constant(_) => false,
        };
        if !is_linked && !is_a_new_object(left) && !is_a_new_object(right) {
            let (left, right, thunk) = (self.atom(left), self.atom(right), self.places[variable].1);
            let into = self.new_slot();
            self.steps.push(Step::Compute { into, op, left, right, thunk });
            self.places[variable].1 = slot(into);
        }
    }

    /// The pointer that this body's linked closures hold, and the words of the record if it needs a new one.
    fn record(&mut self, own: &[VariableId], offset: u32) -> (Atom, Vec<Atom>) {
        if !self.plans.bodies[self.body].needs_record {
            return (constant(Word::PADDING), Vec::new());
        }
        let is_needed = |variable: &VariableId| {
            self.plans.variables[*variable].is_captured
                && self.plans.constant(Operand::Variable(*variable)).is_none()
        };
        let needed: Vec<_> = own.iter().copied().filter(is_needed).collect();
        let (chain, links) = match self.chain() {
            None => (Chain { root: self.body, depth: 0 }, [constant(Word::PADDING); 2]),
            Some(above) if needed.is_empty() => {
                self.chains.insert(self.body, above);
                return (slot(FIRST_SLOT), Vec::new());
            }
            Some(Chain { root, depth }) => {
                let skip = self.fetch(depth, skip_from(depth + 1), None);
                (Chain { root, depth: depth + 1 }, [slot(FIRST_SLOT), skip])
            }
        };
        self.chains.insert(self.body, chain);
        let block = self.plans.add_block(BlockKind::Record, RECORD_LINKS + needed.len() as u32);
        let mut words = vec![constant(Word::block(block)), links[0], links[1]];
        for (variable, field) in needed.into_iter().zip(RECORD_LINKS..) {
            words.push(self.places[variable].1);
            self.record_fields
                .insert((variable, (chain.depth == 0).then_some(self.body)), (chain.depth, field));
        }
        (allocated_at(offset), words)
    }

    /// The record that this body's own link points to.
    fn chain(&self) -> Option<Chain> {
        let plan = &self.plans.plans[self.plans.bodies[self.body].plan];
        plan.parent.filter(|_| matches!(plan.captures, Captures::Linked)).map(|parent| self.chains[&parent])
    }

    fn object(&mut self, variable: VariableId, record: Atom) {
        let mut header = |block: BlockId| self.atoms.push(constant(Word::block(block)));
        match &self.plans.variables[variable].value {
            &LetValue::Closure(plan) | &LetValue::Arithmetic(plan, _) => {
                header(self.plans.plans[plan].block);
                self.captures(plan, record);
            }
            LetValue::Object(block, fields) => {
                header(*block);
                fields.clone().into_iter().for_each(|field| self.write(field));
            }
            LetValue::Constant(_) | LetValue::Unknown => unreachable!("only objects were laid out"),
        }
    }

    fn captures(&mut self, plan: PlanId, record: Atom) {
        match &self.plans.plans[plan].captures {
            Captures::Linked => self.atoms.push(record),
            Captures::Copied(captures) => {
                captures.clone().into_iter().for_each(|captured| self.write(Operand::Variable(captured)));
            }
        }
    }

    fn write(&mut self, operand: Operand) {
        let atom = self.atom(operand);
        self.atoms.push(atom);
    }

    fn atom(&mut self, operand: Operand) -> Atom {
        let variable = match (self.plans.constant(operand), operand) {
            (Some(word), _) | (_, Operand::Constant(word)) => return constant(word),
            (None, Operand::Variable(variable)) => variable,
        };
        if self.places[variable].0 != self.body {
            let Chain { root, depth } = self.chain().expect("a variable that is not copied is linked");
            let in_root = self.record_fields.get(&(variable, Some(root)));
            let (to, field) = *in_root.unwrap_or_else(|| &self.record_fields[&(variable, None)]);
            self.places[variable] = (self.body, self.fetch(depth, to, Some(field)));
        }
        self.places[variable].1
    }

    fn fetch(&mut self, from: u32, to: u32, field: Option<u32>) -> Atom {
        let into = self.new_slot();
        self.steps.push(Step::Fetch { into, from, to, field });
        slot(into)
    }

    fn new_slot(&mut self) -> u32 {
        self.slots += 1;
        self.slots - 1
    }
}
