//! The machine's primitive operations as Cranelift instructions, and the stubs that all programs share.

use super::Runtime;
use crate::fast::block::BlockId;
use crate::fast::word::{BLOCK_TAG, FRAME_BIT, SMALL_TAG, TAG_MASK, UPDATE_TAG, WORD_BYTES, Word};
use cranelift_codegen::cursor::{Cursor, FuncCursor};
use cranelift_codegen::ir::condcodes::{CondCode, IntCC};
use cranelift_codegen::ir::types::I64;
use cranelift_codegen::ir::{
    AbiParam, Block, BlockArg, Function, InstBuilder, InstructionData, MemFlagsData, SigRef, Signature, Value,
};
use cranelift_codegen::isa::CallConv;

/// Node, stack pointer and heap pointer.
pub(super) type Registers = [Value; 3];

/// Where a block goes when it ends.
#[derive(Clone, Copy)]
pub(super) enum Target {
    Interpreter,
    Block(BlockId),
    /// The block of this header or frame.
    Word(Value),
}

pub(super) struct Assembler {
    function: Function,
    current: Block,
    signature: SigRef,
    runtime: Runtime,
    /// The registers on entry to the function.
    pub registers: Registers,
    /// The block that the function is for, and its start.
    own: Option<(BlockId, Block)>,
}

fn block_signature() -> Signature {
    Signature {
        params: vec![AbiParam::new(I64); 3],
        returns: vec![AbiParam::new(I64); 3],
        call_conv: CallConv::Tail,
    }
}

fn bytes(words: i32) -> i32 {
    words * WORD_BYTES as i32
}

impl Assembler {
    pub fn new(runtime: Runtime) -> Assembler {
        let mut function = Function::with_name_signature(Default::default(), block_signature());
        let (current, signature) = (function.dfg.make_block(), function.import_signature(block_signature()));
        function.layout.append_block(current);
        let registers = [(); 3].map(|()| function.dfg.append_block_param(current, I64));
        Assembler { function, current, signature, runtime, registers, own: None }
    }

    /// Starts the function for a block. It loops by a plain jump, since calling itself would save and restore
    /// registers.
    pub fn for_block(block: BlockId, runtime: Runtime) -> Assembler {
        let mut code = Assembler::new(runtime);
        let (given, (start, registers)) = (code.registers, code.join());
        code.goto(start, &given);
        code.place(start);
        Assembler { registers, own: Some((block, start)), ..code }
    }

    pub fn finish(self) -> Function {
        self.function
    }

    pub fn cursor(&mut self) -> FuncCursor<'_> {
        FuncCursor::new(&mut self.function).at_bottom(self.current)
    }

    pub fn label(&mut self) -> Block {
        self.function.dfg.make_block()
    }

    /// A label that is jumped to with `N` values.
    pub fn join<const N: usize>(&mut self) -> (Block, [Value; N]) {
        let label = self.label();
        (label, [(); N].map(|()| self.function.dfg.append_block_param(label, I64)))
    }

    pub fn place(&mut self, label: Block) {
        self.function.layout.append_block(label);
        self.current = label;
    }

    pub fn place_cold(&mut self, label: Block) {
        self.place(label);
        self.function.layout.set_cold(label);
    }

    pub fn goto(&mut self, label: Block, values: &[Value]) {
        self.cursor().ins().jump(label, &arguments(values));
    }

    pub fn branch(&mut self, condition: Value, yes: (Block, &[Value]), no: (Block, &[Value])) {
        self.cursor().ins().brif(condition, yes.0, &arguments(yes.1), no.0, &arguments(no.1));
    }

    /// Jumps to `label` if the condition holds, and otherwise goes on.
    pub fn goto_if(&mut self, condition: Value, label: Block, values: &[Value]) {
        let next = self.label();
        self.branch(condition, (label, values), (next, &[]));
        self.place(next);
    }

    /// Goes on if the condition holds, and otherwise jumps to `label`.
    pub fn goto_unless(&mut self, condition: Value, label: Block, values: &[Value]) {
        // Cranelift lays a branch's second target out first, so the test is turned round to fall through.
        let dfg = &self.function.dfg;
        let opposite = match dfg.value_def(condition).inst().map(|inst| dfg.insts[inst]) {
            Some(InstructionData::IntCompare { cond, args: [left, right], .. }) => {
                self.cursor().ins().icmp(cond.complement(), left, right)
            }
            _ => self.compare(IntCC::Equal, condition, 0),
        };
        self.goto_if(opposite, label, values);
    }

    pub fn constant(&mut self, bits: u64) -> Value {
        self.cursor().ins().iconst(I64, bits as i64)
    }

    pub fn load(&mut self, base: Value, words: i32) -> Value {
        self.cursor().ins().load(I64, MemFlagsData::trusted(), base, bytes(words))
    }

    pub fn store(&mut self, base: Value, words: i32, value: Value) {
        self.cursor().ins().store(MemFlagsData::trusted(), value, base, bytes(words));
    }

    pub fn store_header(&mut self, base: Value, words: i32, block: BlockId) {
        let header = self.constant(Word::block(block).0);
        self.store(base, words, header);
    }

    pub fn add(&mut self, value: Value, amount: i64) -> Value {
        if amount == 0 {
            return value;
        }
        let amount = self.constant(amount as u64);
        self.cursor().ins().iadd(value, amount)
    }

    pub fn advance(&mut self, pointer: Value, words: i32) -> Value {
        self.add(pointer, bytes(words).into())
    }

    pub fn mask(&mut self, value: Value, bits: u64) -> Value {
        let bits = self.constant(bits);
        self.cursor().ins().band(value, bits)
    }

    pub fn compare(&mut self, relation: IntCC, value: Value, bits: u64) -> Value {
        let bits = self.constant(bits);
        self.cursor().ins().icmp(relation, value, bits)
    }

    pub fn is(&mut self, value: Value, word: Word) -> Value {
        self.compare(IntCC::Equal, value, word.0)
    }

    pub fn is_small(&mut self, value: Value) -> Value {
        self.mask(value, SMALL_TAG)
    }

    pub fn has_tag(&mut self, value: Value, tag: u64) -> Value {
        let low_bits = self.mask(value, TAG_MASK);
        self.compare(IntCC::Equal, low_bits, tag)
    }

    /// The value behind an indirection, or the word as it is.
    pub fn resolve(&mut self, word: Value) -> Value {
        let (done, [value]) = self.join();
        let is_small = self.is_small(word);
        self.goto_if(is_small, done, &[word]);
        let header = self.load(word, 0);
        let is_indirection = self.is(header, Word::block(BlockId::INDIRECTION));
        self.goto_unless(is_indirection, done, &[word]);
        let behind = self.load(word, 1);
        self.goto(done, &[behind]);
        self.place(done);
        value
    }

    /// Returns to the interpreter if the nursery is full. This is the only check that a block makes.
    pub fn leave_if_full(&mut self) {
        let (leave, next) = (self.label(), self.label());
        let is_full = self.mask(self.registers[2], self.runtime.full_bit);
        self.branch(is_full, (leave, &[]), (next, &[]));
        self.place_cold(leave);
        self.exit(Target::Interpreter, self.registers);
        self.place(next);
    }

    /// Overwrites a thunk with its value. The thunk may enter the remembered set, so the caller must advance the heap
    /// pointer by one word.
    pub fn update(&mut self, thunk: Value, value: Value) {
        self.store_header(thunk, 0, BlockId::INDIRECTION);
        self.store(thunk, 1, value);
        let (remember, done) = (self.label(), self.label());
        let offset = self.add(thunk, (self.runtime.young.start as i64).wrapping_neg());
        let is_young = self.compare(IntCC::UnsignedLessThan, offset, self.runtime.young.bytes);
        self.branch(is_young, (done, &[]), (remember, &[]));
        self.place_cold(remember);
        let cell = self.constant(self.runtime.remembered_end);
        let end = self.load(cell, 0);
        self.store(end, 0, thunk);
        let end = self.advance(end, 1);
        self.store(cell, 0, end);
        self.goto(done, &[]);
        self.place(done);
    }

    pub fn exit(&mut self, target: Target, registers: Registers) {
        let cell = match target {
            Target::Interpreter => {
                self.cursor().ins().return_(&registers);
                return;
            }
            Target::Block(block) if let Some((_, start)) = self.own.filter(|(own, _)| *own == block) => {
                return self.goto(start, &registers);
            }
            Target::Block(block) => self.constant(self.runtime.entries + (block.index() * WORD_BYTES) as u64),
            Target::Word(word) => {
                let table = self.constant(self.runtime.entries - BLOCK_TAG);
                self.cursor().ins().iadd(table, word)
            }
        };
        let (entry, signature) = (self.load(cell, 0), self.signature);
        self.cursor().ins().return_call_indirect(signature, entry, &registers);
    }

    /// Ends with an integer, a Boolean or a list, which goes straight to a continuation if that is on top.
    pub fn exit_with_value(&mut self, registers: Registers) {
        let (top, other) = (self.load(registers[1], -1), self.label());
        let is_continuation = self.has_tag(top, BLOCK_TAG);
        self.goto_unless(is_continuation, other, &[]);
        self.exit(Target::Word(top), registers);
        self.place(other);
        self.exit(Target::Block(BlockId::SMALL), registers);
    }

    /// `extern "C" fn(registers: *mut [u64; 3], entry)`
    pub fn trampoline(call_conv: CallConv) -> Function {
        let signature = Signature { params: vec![AbiParam::new(I64); 2], returns: Vec::new(), call_conv };
        let mut function = Function::with_name_signature(Default::default(), signature);
        let (block, callee) = (function.dfg.make_block(), function.import_signature(block_signature()));
        let [saved, entry] = [(); 2].map(|()| function.dfg.append_block_param(block, I64));
        let mut cursor = FuncCursor::new(&mut function);
        cursor.insert_block(block);
        let registers =
            [0, 1, 2].map(|index| cursor.ins().load(I64, MemFlagsData::trusted(), saved, bytes(index)));
        let call = cursor.ins().call_indirect(callee, entry, &registers);
        for (register, index) in cursor.func.dfg.inst_results(call).to_vec().into_iter().zip(0..) {
            cursor.ins().store(MemFlagsData::trusted(), register, saved, bytes(index));
        }
        cursor.ins().return_(&[]);
        function
    }

    /// The entry of every block that has no code.
    pub fn leave_stub(runtime: Runtime) -> Function {
        let mut code = Assembler::new(runtime);
        code.exit(Target::Interpreter, code.registers);
        code.finish()
    }

    pub fn indirection_stub(runtime: Runtime) -> Function {
        let mut code = Assembler::new(runtime);
        let [node, stack, heap] = code.registers;
        let (value, small) = (code.load(node, 1), code.label());
        let is_small = code.is_small(value);
        code.goto_if(is_small, small, &[]);
        let header = code.load(value, 0);
        code.exit(Target::Word(header), [value, stack, heap]);
        code.place(small);
        code.exit_with_value([value, stack, heap]);
        code.finish()
    }

    /// The entry of integers, Booleans and lists: updates a thunk, or goes to a continuation.
    pub fn value_stub(runtime: Runtime) -> Function {
        let mut code = Assembler::new(runtime);
        let [value, stack, heap] = code.registers;
        code.leave_if_full();
        let (top, no_update, no_frame) = (code.load(stack, -1), code.label(), code.label());
        let is_update = code.has_tag(top, UPDATE_TAG);
        code.goto_unless(is_update, no_update, &[]);
        let thunk = code.add(top, -(UPDATE_TAG as i64));
        code.update(thunk, value);
        let after = [value, code.advance(stack, -1), code.advance(heap, 1)];
        code.exit_with_value(after);
        code.place(no_update);
        let is_continuation = code.has_tag(top, BLOCK_TAG);
        code.goto_unless(is_continuation, no_frame, &[]);
        code.exit(Target::Word(top), code.registers);
        code.place_cold(no_frame);
        code.exit(Target::Interpreter, code.registers);
        code.finish()
    }

    /// The entry of variables and their applications: takes an argument, or updates a thunk.
    pub fn neutral_stub(runtime: Runtime) -> Function {
        let mut code = Assembler::new(runtime);
        let [value, stack, heap] = code.registers;
        code.leave_if_full();
        let (top, frame, no_update) = (code.load(stack, -1), code.label(), code.label());
        let is_frame = code.mask(top, FRAME_BIT);
        code.goto_if(is_frame, frame, &[]);
        code.store_header(heap, 0, BlockId::APPLY);
        code.store(heap, 1, value);
        code.store(heap, 2, top);
        let after = [heap, code.advance(stack, -1), code.advance(heap, 3)];
        code.exit(Target::Block(BlockId::APPLY), after);
        code.place(frame);
        let is_update = code.has_tag(top, UPDATE_TAG);
        code.goto_unless(is_update, no_update, &[]);
        let thunk = code.add(top, -(UPDATE_TAG as i64));
        code.update(thunk, value);
        let after = [value, code.advance(stack, -1), code.advance(heap, 1)];
        code.exit(Target::Block(BlockId::APPLY), after);
        code.place(no_update);
        code.exit(Target::Interpreter, code.registers);
        code.finish()
    }
}

fn arguments(values: &[Value]) -> Vec<BlockArg> {
    values.iter().copied().map(BlockArg::Value).collect()
}
