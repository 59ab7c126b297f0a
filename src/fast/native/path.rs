//! The machine's state along one path through native code, as far as the translator knows it.
//!
//! Objects and pushes are *virtual*: nothing is written until the path ends or a real object must point
//! to them. So what one block builds and the next takes apart costs nothing.

use super::assembler::{Assembler, Registers};
use crate::fast::block::{BlockId, BlockKind, Program};
use crate::fast::word::{UPDATE_TAG, Word};
use cranelift_codegen::ir::{InstBuilder, Value};

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Symbol {
    Constant(Word),
    Register(Value),
    /// A field of a real object, which is loaded only if it is needed.
    Field(Value, u32),
    /// An index into [`Path::objects`].
    Object(usize),
    /// The Boolean of this comparison.
    Truth(Value),
}

#[derive(Clone)]
pub(super) struct Object {
    pub block: BlockId,
    pub fields: Vec<Symbol>,
    /// None while it is virtual.
    pub address: Option<Value>,
}

#[derive(Clone, Copy)]
pub(super) enum Pushed {
    /// An argument, a saved word, or a continuation's frame.
    Word(Symbol),
    Update(Symbol),
}

impl Pushed {
    pub fn is_continuation(self) -> bool {
        matches!(self, Pushed::Word(Symbol::Constant(word)) if word.is_frame())
    }
}

#[derive(Clone)]
pub(super) struct Path<'a> {
    program: &'a Program,
    /// The virtual stack, which lies above the real one.
    pub pushed: Vec<Pushed>,
    /// Taken from the real stack, the topmost first.
    popped: Vec<Option<Value>>,
    pub objects: Vec<Object>,
    /// For some symbols, a more precise symbol that a test on this path has shown them to equal.
    facts: Vec<(Symbol, Symbol)>,
    pub small_integers: Vec<Value>,
    allocated: i32,
    updates: i32,
    /// How much more code this path may inline, in words of blocks.
    pub allowance: f32,
}

impl<'a> Path<'a> {
    pub fn new(program: &'a Program, allowance: f32) -> Path<'a> {
        let (pushed, popped, objects, facts, small_integers) = Default::default();
        Path { program, pushed, popped, objects, facts, small_integers, allocated: 0, updates: 0, allowance }
    }

    /// The path for a branch that is taken `share` of the time, with that share of the allowance. A negative allowance
    /// is passed on whole, so that it ends every branch.
    pub fn fork(&self, share: f32) -> Path<'a> {
        Path { allowance: self.allowance.min(self.allowance * share), ..self.clone() }
    }

    pub fn best(&self, mut symbol: Symbol) -> Symbol {
        while let Some((_, better)) = self.facts.iter().find(|(known, _)| *known == symbol) {
            symbol = *better;
        }
        symbol
    }

    pub fn learn(&mut self, symbol: Symbol, better: Symbol) {
        let (symbol, better) = (self.best(symbol), self.best(better));
        if symbol != better {
            self.facts.push((symbol, better));
        }
    }

    pub fn add_object(&mut self, block: BlockId, fields: Vec<Symbol>, address: Option<Value>) -> Symbol {
        self.objects.push(Object { block, fields, address });
        Symbol::Object(self.objects.len() - 1)
    }

    /// Takes it as known from here on that the word in `node` points to an object of this block.
    pub fn assume(&mut self, node: Value, block: BlockId) -> Symbol {
        // A thunk that this path wrote out may be this very one, so what is known of it no longer holds.
        let is_thunk = self.program.block(block).kind == BlockKind::Thunk;
        for index in (0..self.objects.len()).filter(|_| is_thunk) {
            if let Object { block: other, address: Some(address), .. } = self.objects[index]
                && other == block
            {
                self.learn(Symbol::Object(index), Symbol::Register(address));
            }
        }
        let fields =
            (0..self.program.block(block).captures).map(|index| Symbol::Field(node, index)).collect();
        let object = self.add_object(block, fields, Some(node));
        self.learn(Symbol::Register(node), object);
        object
    }

    /// What the symbol is, if that is known.
    pub fn block_of(&self, symbol: Symbol) -> Option<BlockId> {
        match self.best(symbol) {
            // SAFETY: constants are always current.
            Symbol::Constant(word) => Some(unsafe { word.head() }),
            Symbol::Register(value) if self.small_integers.contains(&value) => Some(BlockId::SMALL),
            Symbol::Object(index) => Some(self.objects[index].block),
            _ => None,
        }
    }

    /// The fields of a symbol whose block is known.
    pub fn fields_of(&self, symbol: Symbol, block: BlockId) -> Vec<Symbol> {
        let count = self.program.block(block).captures as usize;
        match self.best(symbol) {
            Symbol::Constant(word) => {
                // SAFETY: a constant has the fields of its block.
                (0..count).map(|index| Symbol::Constant(unsafe { word.field(index) })).collect()
            }
            Symbol::Object(index) => self.objects[index].fields[..count].to_vec(),
            _ => unreachable!("only constants and objects have known fields"),
        }
    }

    pub fn is_virtual(&self, symbol: Symbol) -> bool {
        matches!(self.best(symbol), Symbol::Object(index) if self.objects[index].address.is_none())
    }

    /// The symbol in a register. A virtual object is written out, with all that it reaches.
    pub fn word(&mut self, symbol: Symbol, code: &mut Assembler) -> Value {
        match self.best(symbol) {
            Symbol::Constant(word) => code.constant(word.0),
            Symbol::Register(value) => value,
            Symbol::Field(object, index) => {
                let value = code.load(object, 1 + index as i32);
                self.learn(symbol, Symbol::Register(value));
                value
            }
            Symbol::Truth(condition) => {
                let [no, yes] = self.program.booleans.map(|word| code.constant(word.0));
                code.cursor().ins().select(condition, yes, no)
            }
            Symbol::Object(index) => {
                self.objects[index].address.unwrap_or_else(|| self.write_object(index, code))
            }
        }
    }

    /// Emits the stores for a virtual object. The recursion is bounded by the code that one function inlines.
    fn write_object(&mut self, index: usize, code: &mut Assembler) -> Value {
        let Object { block, fields, .. } = self.objects[index].clone();
        let (heap, offset) = (code.registers[2], self.reserve(block));
        let address = code.advance(heap, offset);
        self.objects[index].address = Some(address);
        code.store_header(heap, offset, block);
        for (field, place) in fields.into_iter().zip(offset + 1..) {
            let value = self.word(field, code);
            code.store(heap, place, value);
        }
        address
    }

    /// Sets words aside for an object, and gives their offset from the heap pointer on entry.
    pub fn reserve(&mut self, block: BlockId) -> i32 {
        let offset = self.allocated;
        self.allocated += self.program.sizes[block.index()] as i32;
        offset
    }

    /// Gives a thunk its value. If the thunk is still virtual, no code is emitted.
    pub fn update(&mut self, thunk: Symbol, value: Symbol, code: &mut Assembler) {
        if !self.is_virtual(thunk) {
            let (address, value) = (self.word(thunk, code), self.word(value, code));
            code.update(address, value);
            self.updates += 1;
        }
        self.learn(thunk, value);
    }

    /// The word `depth` under the top of what is left of the real stack.
    pub fn peek(&self, depth: usize, code: &mut Assembler) -> Value {
        code.load(code.registers[1], -1 - (self.popped.len() + depth) as i32)
    }

    /// Moves words from the real stack, the topmost first, to the bottom of the virtual one.
    pub fn lift(&mut self, words: impl IntoIterator<Item = Pushed>) {
        for word in words {
            self.popped.push(if let Pushed::Word(Symbol::Register(value)) = word {
                Some(value)
            } else {
                None
            });
            self.pushed.insert(0, word);
        }
    }

    /// Emits the stores for the virtual stack and what it reaches. Returns the registers, with `head` as the node.
    pub fn flush(mut self, head: Symbol, code: &mut Assembler) -> Registers {
        let [_, stack, heap] = code.registers;
        let pushed = std::mem::take(&mut self.pushed);
        // An update frame is needed only if something else has made its thunk real.
        for symbol in pushed
            .iter()
            .filter_map(|item| if let Pushed::Word(symbol) = item { Some(*symbol) } else { None })
            .chain([head])
        {
            if self.is_virtual(symbol) {
                self.word(symbol, code);
            }
        }
        let mut place = -(self.popped.len() as i32);
        for item in pushed {
            let value = match item {
                Pushed::Word(symbol) => self.word(symbol, code),
                Pushed::Update(thunk) if self.is_virtual(thunk) => continue,
                Pushed::Update(thunk) => {
                    let address = self.word(thunk, code);
                    code.add(address, UPDATE_TAG as i64)
                }
            };
            if place >= 0 || self.popped[(-1 - place) as usize] != Some(value) {
                code.store(stack, place, value);
            }
            place += 1;
        }
        let cost = self.allocated.max(place).max(self.updates).max(1);
        [self.word(head, code), code.advance(stack, place), code.advance(heap, cost)]
    }
}
