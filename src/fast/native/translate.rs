//! Translates a hot block by running the machine's rules on symbols.
//!
//! Where the next block is known, or the profile suggests a bet on it, the path goes on into that block,
//! until its allowance is spent. The recursion here is bounded by that allowance.

use super::Runtime;
use super::arithmetic::{compute_early, may_be_small, operate};
use super::assembler::{Assembler, Target};
use super::path::{Path, Pushed, Symbol};
use super::profile::{Profile, Site};
use crate::fast::block::{
    Atom, BlockId, Body, Code, FIRST_SLOT, HEAP_SLOT, Kind, Program, Step, ZERO_SLOT, route,
};
use crate::fast::memory::LEAST_SLACK;
use crate::fast::word::{FRAME_BIT, UPDATE_TAG, WORD_BYTES, Word};
use cranelift_codegen::ir::{Function, InstBuilder, Value};

fn knob(name: &str, default: f32) -> f32 {
    std::env::var(name).map_or(default, |v| v.parse().unwrap())
}
/// The words of other blocks that one function may take in.
static ALLOWANCE: std::sync::LazyLock<f32> = std::sync::LazyLock::new(|| knob("ALLOW", 100.0));
/// The least share of a body's runs that a head must have for a bet on it.
static WORTH_A_BET: std::sync::LazyLock<f32> = std::sync::LazyLock::new(|| knob("BET", 0.15));
/// A larger body gains nothing from native code, and would not fit the nursery's slack.
const LARGEST_BODY: usize = LEAST_SLACK / 8;

pub(super) fn translate(
    id: BlockId,
    program: &Program,
    profile: &Profile,
    runtime: Runtime,
) -> Option<Function> {
    let weights = program.code(id).bodies().iter().map(weight);
    let own_weight = weights.clone().sum::<f32>();
    if own_weight > LARGEST_BODY as f32 {
        return None;
    }
    let mut translator = Translator { program, profile, code: Assembler::new(runtime) };
    translator.code.leave_if_full();
    translator.root(id, Path::new(program, *ALLOWANCE + own_weight));
    Some(translator.code.finish())
}

fn weight(body: &Body) -> f32 {
    (2 + body.atoms.len() + 4 * body.steps.len()) as f32
}

struct Translator<'a> {
    program: &'a Program,
    profile: &'a Profile,
    code: Assembler,
}

impl<'a> Translator<'a> {
    /// The block that the function is for. It must take a step or return to the interpreter, never jump.
    fn root(&mut self, id: BlockId, mut path: Path<'a>) {
        let (block, node) = (self.program.block(id), self.code.registers[0]);
        match block.kind {
            Kind::Thunk => {
                let thunk = path.assume(node, id);
                self.begin_thunk(path, thunk, id);
            }
            Kind::Function => {
                let function = path.assume(node, id);
                self.apply(path, function, id, true);
            }
            _ => {
                let saved: Vec<_> =
                    (1..=block.captures as usize).map(|depth| path.peek(depth, &mut self.code)).collect();
                path.lift([Pushed::Word(Symbol::Constant(Word::block(id)))]);
                path.lift(saved.into_iter().map(|value| Pushed::Word(Symbol::Register(value))));
                self.continue_with(path, id, Symbol::Register(node));
            }
        }
    }

    fn execute(&mut self, mut path: Path<'a>, body: &Body, inputs: Vec<Symbol>) {
        path.allowance -= weight(body);
        let mut frame = Frame { slots: inputs, objects: Vec::new() };
        let (head, atoms) = body.atoms.split_last().expect("a body has a head");
        let (allocated, pushed) = atoms.split_at(body.allocates as usize);

        // Objects may point to each other and to what steps compute, so their fields come last.
        let mut offset = 0;
        while let Some(header) = allocated.get(offset) {
            let block = Word(header.offset).as_block();
            frame.objects.push((offset, path.objects.len()));
            path.add_object(block, Vec::new(), None);
            offset += self.program.sizes[block.index()] as usize;
        }
        let fields = |offset: usize, path: &Path, object: usize, frame: &Frame| {
            let size = self.program.sizes[path.objects[object].block.index()] as usize;
            allocated[offset + 1..offset + size].iter().map(|atom| frame.symbol(atom)).collect::<Vec<_>>()
        };
        for step in &body.steps {
            match step {
                Step::Fetch { into, from, to, field } => {
                    let mut symbol = frame.slots[0];
                    for index in route(*from, *to).chain(field.map(|field| field as usize)) {
                        symbol = match path.best(symbol) {
                            Symbol::Object(record) => path.objects[record].fields[index],
                            _ => Symbol::Field(path.word(symbol, &mut self.code), index as u32),
                        };
                    }
                    frame.set(*into, symbol);
                }
                Step::Compute { into, op, left, right, thunk } => {
                    let (operands, (offset, object)) =
                        ([left, right].map(|atom| frame.symbol(atom)), frame.object(thunk));
                    path.objects[object].fields = fields(offset, &path, object, &frame);
                    let result = match operands.iter().all(|operand| may_be_small(*operand, &path)) {
                        true => compute_early(*op, operands, object, &mut path, &mut self.code),
                        false => Symbol::Object(object),
                    };
                    frame.set(*into, result);
                }
            }
        }
        for &(offset, object) in &frame.objects {
            path.objects[object].fields = fields(offset, &path, object, &frame);
        }
        path.pushed.extend(pushed.iter().map(|atom| Pushed::Word(frame.symbol(atom))));
        self.enter(path, frame.symbol(head), self.profile.site(body.site));
    }

    fn enter(&mut self, path: Path<'a>, head: Symbol, site: &Site) {
        match path.block_of(head) {
            Some(id) => self.enter_known(path, head, id),
            None if matches!(path.best(head), Symbol::Truth(_)) => self.give(path, head),
            None => self.bet(path, head, site),
        }
    }

    fn enter_known(&mut self, path: Path<'a>, head: Symbol, id: BlockId) {
        match self.program.block(id).kind {
            Kind::Data => self.give(path, head),
            Kind::Function => self.apply(path, head, id, false),
            Kind::Thunk if self.affords(&path, id) => self.begin_thunk(path, head, id),
            _ => self.exit(path, head, Target::Block(id)),
        }
    }

    /// Enters a head that is not known, testing first for what it has mostly been.
    fn bet(&mut self, mut path: Path<'a>, head: Symbol, site: &Site) {
        let written = path.word(head, &mut self.code);
        let (small, [integer]) = self.code.join();
        let header_of = |node: Value, code: &mut Assembler| {
            if self.program.has_primitives {
                let is_small = code.is_small(node);
                code.goto_if(is_small, small, &[node]);
            }
            code.load(node, 0)
        };
        let (mut node, mut header) = (written, header_of(written, &mut self.code));
        if site.indirections > site.runs / 16 {
            let (found, [value, its_header]) = self.code.join();
            let is_indirection = self.code.is(header, Word::block(BlockId::INDIRECTION));
            self.code.goto_unless(is_indirection, found, &[node, header]);
            let behind = self.code.load(node, 1);
            let header_behind = header_of(behind, &mut self.code);
            self.code.goto(found, &[behind, header_behind]);
            self.code.place(found);
            (node, header) = (value, its_header);
        }
        let share_of_small = site.shares().find(|(id, _)| *id == BlockId::SMALL).map(|(_, share)| share);
        let mut if_small = path.fork(share_of_small.unwrap_or(if site.runs == 0 { 0.5 } else { 0.0 }));
        path.learn(head, Symbol::Register(node));

        for (id, share) in site.shares().filter(|(id, share)| *share >= *WORTH_A_BET && *id != BlockId::SMALL)
        {
            let mut won = path.fork(share);
            let is_worth_it = match self.program.block(id).kind {
                Kind::Function | Kind::Thunk => self.affords(&won, id),
                Kind::Data => !path.pushed.is_empty(),
                _ => false,
            };
            if is_worth_it {
                let (is_it, lost) = (self.code.is(header, Word::block(id)), self.code.label());
                self.code.goto_unless(is_it, lost, &[]);
                let object = won.assume(node, id);
                self.enter_known(won, object, id);
                self.code.place(lost);
            }
        }
        self.exit(path, Symbol::Register(node), Target::Word(header));

        if self.program.has_primitives {
            self.code.place(small);
            if_small.learn(head, Symbol::Register(integer));
            if_small.small_integers.push(integer);
            self.give(if_small, Symbol::Register(integer));
        }
    }

    fn begin_thunk(&mut self, mut path: Path<'a>, thunk: Symbol, id: BlockId) {
        let captures = path.fields_of(thunk, id);
        let Symbol::Object(index) = path.best(thunk) else { unreachable!("no thunk is a constant") };
        if let Some(address) = path.objects[index].address {
            // The update will overwrite the first field.
            if let Some(first) = captures.first() {
                path.word(*first, &mut self.code);
            }
            self.code.store_header(address, 0, BlockId::BLACK_HOLE);
        }
        (path.objects[index].block, path.objects[index].fields) = (BlockId::BLACK_HOLE, Vec::new());
        path.pushed.push(Pushed::Update(thunk));
        self.execute(path, &self.program.code(id).bodies()[0], captures);
    }

    fn apply(&mut self, mut path: Path<'a>, function: Symbol, id: BlockId, is_root: bool) {
        let arity = usize::from(self.program.block(id).arity);
        let is_argument = |item: &&Pushed| match item {
            Pushed::Word(Symbol::Constant(word)) => !word.is_frame(),
            Pushed::Word(_) => true,
            Pushed::Update(_) => false,
        };
        let given = path.pushed.iter().rev().take(arity).take_while(is_argument).count();
        if given < arity && given < path.pushed.len() {
            return self.apply_partly(path, function, id, given);
        }
        if !self.affords(&path, id) {
            return self.exit(path, function, Target::Block(id));
        }
        if given < arity {
            let words: Vec<_> = (0..arity - given).map(|depth| path.peek(depth, &mut self.code)).collect();
            let all = words
                .iter()
                .copied()
                .reduce(|a, b| self.code.cursor().ins().bor(a, b))
                .expect("one is missing");
            let (has_frame, enough) = (self.code.mask(all, FRAME_BIT), self.code.label());
            self.code.goto_unless(has_frame, enough, &[]);
            match is_root {
                true => self.meet_update(path.clone(), function, id, &words),
                false => self.exit(path.clone(), function, Target::Block(id)),
            }
            self.code.place(enough);
            path.lift(words.into_iter().map(|word| Pushed::Word(Symbol::Register(word))));
        }
        let mut inputs = path.fields_of(function, id);
        inputs.extend(pop_words(&mut path, arity));
        self.execute(path, &self.program.code(id).bodies()[0], inputs);
    }

    /// The root function has too few arguments. Handles the cases that the interpreter has seen.
    fn meet_update(&mut self, path: Path<'a>, function: Symbol, id: BlockId, words: &[Value]) {
        let leave = self.code.label();
        let seen = |given: &usize| self.profile.has_seen_update(id, *given);
        let cases = (0..words.len()).rfind(seen).map_or(0, |last| last + 1);
        for (given, word) in words[..cases].iter().enumerate() {
            if self.profile.has_seen_update(id, given) {
                let (is_update, other) = (self.code.has_tag(*word, UPDATE_TAG), self.code.label());
                self.code.goto_unless(is_update, other, &[]);
                let (mut path, thunk) =
                    (path.fork(knob("UPD", 0.3)), self.code.add(*word, -(UPDATE_TAG as i64)));
                path.lift(words[..given].iter().map(|word| Pushed::Word(Symbol::Register(*word))));
                path.lift([Pushed::Update(Symbol::Register(thunk))]);
                self.apply_partly(path, function, id, given);
                self.code.place(other);
            }
            if given + 1 < cases {
                let is_frame = self.code.mask(*word, FRAME_BIT);
                self.code.goto_if(is_frame, leave, &[]);
            }
        }
        self.code.goto(leave, &[]);
        self.code.place_cold(leave);
        self.code.exit(Target::Interpreter, self.code.registers);
    }

    /// A virtual frame lies under the `given` arguments.
    fn apply_partly(&mut self, mut path: Path<'a>, mut function: Symbol, id: BlockId, given: usize) {
        let Pushed::Update(thunk) = path.pushed[path.pushed.len() - 1 - given] else {
            return self.exit(path, function, Target::Interpreter);
        };
        if given > 0 {
            let mut fields = path.fields_of(function, id);
            fields.extend(pop_words(&mut path, given));
            function = path.add_object(id.applied_to(given), fields, None);
        }
        path.pushed.pop();
        path.update(thunk, function, &mut self.code);
        self.apply(path, function, id.applied_to(given), false);
    }

    /// An integer, a Boolean or a list meets the top of the stack.
    fn give(&mut self, mut path: Path<'a>, value: Symbol) {
        while let Some(&Pushed::Update(thunk)) = path.pushed.last() {
            path.pushed.pop();
            path.update(thunk, value, &mut self.code);
        }
        match path.pushed.last() {
            Some(&Pushed::Word(Symbol::Constant(frame))) if frame.is_frame() => match frame.as_block() {
                id if path.allowance > 0.0 && self.is_small_enough(id) => self.continue_with(path, id, value),
                id => self.exit(path, value, Target::Block(id)),
            },
            Some(_) => self.exit(path, value, Target::Interpreter),
            None => {
                let registers = path.flush(value, &mut self.code);
                self.code.exit_with_value(registers);
            }
        }
    }

    /// The continuation's frame is on top of the virtual stack.
    fn continue_with(&mut self, mut path: Path<'a>, id: BlockId, value: Symbol) {
        let before = path.clone();
        path.pushed.pop();
        let mut inputs = pop_words(&mut path, self.program.block(id).captures as usize);
        inputs.reverse();
        inputs.push(value);
        let otherwise = self.code.label();
        match (self.program.code(id), path.block_of(value)) {
            (Code::Run(body), _) => return self.execute(path, body, inputs),
            (Code::If(bodies), Some(BlockId::TRUE)) | (Code::Case(bodies), Some(BlockId::NIL)) => {
                return self.execute(path, &bodies[0], inputs);
            }
            (Code::If(bodies), Some(BlockId::FALSE)) => return self.execute(path, &bodies[1], inputs),
            (Code::Case(bodies), Some(BlockId::CONS)) => {
                inputs.extend(path.fields_of(value, BlockId::CONS));
                return self.execute(path, &bodies[1], inputs);
            }
            (Code::If(bodies), None) => {
                let no = self.code.label();
                let [if_true, if_false] = self.forks(&mut path, bodies);
                if let Symbol::Truth(condition) = path.best(value) {
                    self.code.goto_unless(condition, no, &[]);
                    self.execute(if_true, &bodies[0], inputs.clone());
                    self.code.place(no);
                    return self.execute(if_false, &bodies[1], inputs);
                }
                let word = path.word(value, &mut self.code);
                for (path, body, truth, lost) in
                    [(if_true, &bodies[0], 1, no), (if_false, &bodies[1], 0, otherwise)]
                {
                    let is_it = self.code.is(word, self.program.booleans[truth]);
                    self.code.goto_unless(is_it, lost, &[]);
                    self.execute(path, body, inputs.clone());
                    if lost == no {
                        self.code.place(no);
                    }
                }
            }
            (Code::Case(bodies), None) if !matches!(path.best(value), Symbol::Truth(_)) => {
                let (word, other) = (path.word(value, &mut self.code), self.code.label());
                let [if_nil, mut if_cons] = self.forks(&mut path, bodies);
                let is_nil = self.code.is(word, self.program.nil);
                self.code.goto_unless(is_nil, other, &[]);
                self.execute(if_nil, &bodies[0], inputs.clone());
                self.code.place(other);
                let is_small = self.code.is_small(word);
                self.code.goto_if(is_small, otherwise, &[]);
                let header = self.code.load(word, 0);
                let is_cons = self.code.is(header, Word::block(BlockId::CONS));
                self.code.goto_unless(is_cons, otherwise, &[]);
                let list = if_cons.assume(word, BlockId::CONS);
                inputs.extend(if_cons.fields_of(list, BlockId::CONS));
                self.execute(if_cons, &bodies[1], inputs);
            }
            (Code::Operate(op), _) if inputs.iter().all(|operand| may_be_small(*operand, &path)) => {
                let result = operate(*op, [inputs[0], value], otherwise, &mut path, &mut self.code);
                self.give(path, result);
            }
            _ => self.code.goto(otherwise, &[]),
        }
        self.code.place_cold(otherwise);
        self.exit(before, value, Target::Interpreter);
    }

    /// Shares the allowance between two branches by how often each has run.
    fn forks(&self, path: &mut Path<'a>, bodies: &[Body; 2]) -> [Path<'a>; 2] {
        let runs = bodies.each_ref().map(|body| 1.0 + self.profile.site(body.site).runs as f32);
        runs.map(|own| path.fork(own / (runs[0] + runs[1])))
    }

    fn affords(&self, path: &Path, id: BlockId) -> bool {
        weight(&self.program.code(id).bodies()[0]) <= path.allowance
    }

    /// A continuation is taken in even on a thin allowance, since that saves pushing its frame.
    fn is_small_enough(&self, id: BlockId) -> bool {
        self.program.code(id).bodies().iter().map(weight).sum::<f32>() <= *ALLOWANCE
    }

    fn exit(&mut self, path: Path<'a>, head: Symbol, target: Target) {
        let registers = path.flush(head, &mut self.code);
        self.code.exit(target, registers);
    }
}

/// The topmost first.
fn pop_words(path: &mut Path, count: usize) -> Vec<Symbol> {
    let symbol =
        |item| if let Pushed::Word(symbol) = item { symbol } else { unreachable!("these are no frames") };
    path.pushed.drain(path.pushed.len() - count..).rev().map(symbol).collect()
}

/// What the atoms of one body stand for.
struct Frame {
    /// From `FIRST_SLOT` on.
    slots: Vec<Symbol>,
    /// The offset of each object in the body's allocation, and its index in the path.
    objects: Vec<(usize, usize)>,
}

impl Frame {
    fn symbol(&self, atom: &Atom) -> Symbol {
        match atom.slot {
            ZERO_SLOT => Symbol::Constant(Word(atom.offset)),
            HEAP_SLOT => Symbol::Object(self.object(atom).1),
            slot => self.slots[(slot - FIRST_SLOT) as usize],
        }
    }

    fn object(&self, atom: &Atom) -> (usize, usize) {
        let offset = atom.offset as usize / WORD_BYTES;
        self.objects[self.objects.partition_point(|(start, _)| *start < offset)]
    }

    fn set(&mut self, slot: u32, symbol: Symbol) {
        let index = (slot - FIRST_SLOT) as usize;
        self.slots.resize(self.slots.len().max(index + 1), Symbol::Constant(Word::PADDING));
        self.slots[index] = symbol;
    }
}
