//! Translates a hot block by running the machine's rules on symbols.
//!
//! Where the next block is known, it is inlined. So is one that the profile makes likely, behind a test: that is a
//! *bet*. Each path has an allowance of code to inline, which also bounds the recursion here.

mod body;
mod continuation;

use super::Runtime;
use super::assembler::{Assembler, Target};
use super::path::{Path, Pushed, Symbol};
use super::profile::{Profile, Site};
use crate::fast::block::{BlockId, BlockKind, Body, Program};
use crate::fast::memory::LEAST_SLACK;
use crate::fast::word::{FRAME_BIT, UPDATE_TAG, Word};
use cranelift_codegen::ir::{Function, InstBuilder, Value};

/// How many words of other blocks one function may inline.
const ALLOWANCE: f32 = 300.0;
/// How much more it may inline to finish arithmetic, since stopping there would push frames only to pop them.
const OVERDRAFT: f32 = 24.0;
/// The least share of a body's runs that a head must have for a bet on it.
const WORTH_A_BET: f32 = 0.15;
/// The part of the allowance for what follows when the root function meets an update frame.
const SHARE_OF_AN_UPDATE: f32 = 0.3;
/// A larger body gains nothing from native code, and would not fit the nursery's slack.
const LARGEST_BODY: usize = LEAST_SLACK / 8;

pub(super) fn translate(
    id: BlockId,
    program: &Program,
    profile: &Profile,
    runtime: Runtime,
) -> Option<Function> {
    let own_weight = program.code(id).bodies().iter().map(weight).sum::<f32>();
    if own_weight > LARGEST_BODY as f32 {
        return None;
    }
    let mut translator = Translator { program, profile, code: Assembler::for_block(id, runtime) };
    translator.code.leave_if_full();
    translator.root(id, Path::new(program, ALLOWANCE + own_weight));
    Some(translator.code.finish())
}

fn weight(body: &Body) -> f32 {
    (3 + body.allocates + body.pushes + 4 * body.steps) as f32
}

struct Translator<'a> {
    program: &'a Program,
    profile: &'a Profile,
    code: Assembler,
}

impl<'a> Translator<'a> {
    /// Translates the block that the function is for. This must take a step or return to the interpreter, and never
    /// just jump.
    fn root(&mut self, id: BlockId, mut path: Path<'a>) {
        let (block, node) = (self.program.block(id), self.code.registers[0]);
        match block.kind {
            BlockKind::Thunk => {
                let thunk = path.assume(node, id);
                self.begin_thunk(path, thunk, id);
            }
            BlockKind::Function => {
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

    fn enter(&mut self, path: Path<'a>, head: Symbol, site: &Site) {
        match path.block_of(head) {
            Some(id) => self.enter_known(path, head, id),
            None if matches!(path.best(head), Symbol::Truth(_)) => self.give(path, head),
            None => self.bet(path, head, site),
        }
    }

    fn enter_known(&mut self, path: Path<'a>, head: Symbol, id: BlockId) {
        match self.program.block(id).kind {
            BlockKind::Data => self.give(path, head),
            BlockKind::Neutral => self.absorb(path, head),
            BlockKind::Function => self.apply(path, head, id, false),
            BlockKind::Thunk if self.affords(&path, id) => self.begin_thunk(path, head, id),
            _ => self.exit(path, head, Target::Block(id)),
        }
    }

    /// Enters a head that is not known, after testing for the blocks that the profile makes likely.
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

        for (id, share) in site.shares().filter(|(id, share)| *share >= WORTH_A_BET && *id != BlockId::SMALL)
        {
            let mut won = path.fork(share);
            let is_worth_it = match self.program.block(id).kind {
                BlockKind::Function | BlockKind::Thunk => self.affords(&won, id),
                BlockKind::Data | BlockKind::Neutral => !path.pushed.is_empty(),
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
        let is_argument = |item: &&Pushed| matches!(item, Pushed::Word(_)) && !item.is_continuation();
        let given = path.pushed.iter().rev().take(arity).take_while(is_argument).count();
        if given < arity && given < path.pushed.len() {
            return self.apply_partly(path, function, id, given);
        }
        if !self.affords(&path, id) {
            return self.exit(path, function, Target::Block(id));
        }
        let words: Vec<_> = (0..arity - given).map(|depth| path.peek(depth, &mut self.code)).collect();
        let too_few = words.iter().copied().reduce(|a, b| self.code.cursor().ins().bor(a, b)).map(|all| {
            let (has_frame, label) = (self.code.mask(all, FRAME_BIT), self.code.label());
            self.code.goto_if(has_frame, label, &[]);
            (label, path.clone())
        });
        path.lift(words.iter().map(|word| Pushed::Word(Symbol::Register(*word))));
        let mut inputs = path.fields_of(function, id);
        inputs.extend(pop_words(&mut path, arity));
        self.execute(path, &self.program.code(id).bodies()[0], inputs);
        if let Some((label, path)) = too_few {
            self.code.place(label);
            match is_root {
                true => self.meet_update(path, function, id, &words),
                false => self.exit(path, function, Target::Block(id)),
            }
        }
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
                    (path.fork(SHARE_OF_AN_UPDATE), self.code.add(*word, -(UPDATE_TAG as i64)));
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

    /// Applies a function to the `given` arguments that lie above a virtual frame, which are too few.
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

    /// A neutral value takes the arguments on the virtual stack, and updates its thunks.
    fn absorb(&mut self, mut path: Path<'a>, mut neutral: Symbol) {
        while let Some(item) = path.pushed.pop_if(|item| !item.is_continuation()) {
            match item {
                Pushed::Word(argument) => {
                    neutral = path.add_object(BlockId::APPLY, vec![neutral, argument], None)
                }
                Pushed::Update(thunk) => path.update(thunk, neutral, &mut self.code),
            }
        }
        self.exit(path, neutral, Target::Block(BlockId::APPLY));
    }

    fn affords(&self, path: &Path, id: BlockId) -> bool {
        weight(&self.program.code(id).bodies()[0]) <= path.allowance
    }

    fn exit(&mut self, path: Path<'a>, head: Symbol, target: Target) {
        let registers = path.flush(head, &mut self.code);
        self.code.exit(target, registers);
    }
}

/// Pops `count` words from the virtual stack, the topmost first.
fn pop_words(path: &mut Path, count: usize) -> Vec<Symbol> {
    let symbol =
        |item| if let Pushed::Word(symbol) = item { symbol } else { unreachable!("these are no frames") };
    path.pushed.drain(path.pushed.len() - count..).rev().map(symbol).collect()
}
