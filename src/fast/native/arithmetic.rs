//! Operators on small integers, in their tagged form.

use super::assembler::Assembler;
use super::path::{Path, Symbol};
use crate::fast::block::BlockId;
use crate::fast::word::{SMALL_SHIFT, SMALL_TAG};
use crate::term::Operator;
use cranelift_codegen::ir::condcodes::IntCC;
use cranelift_codegen::ir::{Block, InstBuilder, Value};

/// Whether the symbol could be a small integer.
pub(super) fn may_be_small(symbol: Symbol, path: &Path) -> bool {
    !matches!(path.best(symbol), Symbol::Truth(_))
        && path.block_of(symbol).is_none_or(|block| block == BlockId::SMALL)
}

/// The operator on two operands that may be small. Jumps to `otherwise` unless they and the result are.
pub(super) fn operate(
    op: Operator,
    operands: [Symbol; 2],
    otherwise: Block,
    path: &mut Path,
    code: &mut Assembler,
) -> Symbol {
    let [left, right] = operands.map(|operand| {
        let value = path.word(operand, code);
        if path.block_of(operand).is_none() {
            let is_small = code.is_small(value);
            code.goto_unless(is_small, otherwise, &[]);
            path.small_integers.push(value);
        }
        value
    });
    let result = on_small(op, left, right, path.best(operands[1]), otherwise, code);
    if let Symbol::Register(value) = result {
        path.small_integers.push(value);
    }
    result
}

/// The operator's result if it can be had at once, and otherwise the virtual object `thunk`, made real.
pub(super) fn compute_early(
    op: Operator,
    operands: [Symbol; 2],
    thunk: usize,
    path: &mut Path,
    code: &mut Assembler,
) -> Symbol {
    let (block, fields) = (path.objects[thunk].block, path.objects[thunk].fields.clone());
    let offset = path.reserve(block);
    let [left, right] = operands.map(|operand| path.word(operand, code));
    let ((done, [result]), suspend) = (code.join(), code.label());
    let unknown = [0, 1].map(|side| path.block_of(operands[side]).is_none());
    let [left, right] = [(left, unknown[0]), (right, unknown[1])].map(|(value, is_unknown)| {
        if !is_unknown {
            return value;
        }
        let ((small, [integer]), look) = (code.join(), code.label());
        let is_small = code.is_small(value);
        code.branch(is_small, (small, &[value]), (look, &[]));
        code.place_cold(look);
        let resolved = code.resolve(value);
        let is_small = code.is_small(resolved);
        code.branch(is_small, (small, &[resolved]), (suspend, &[]));
        code.place(small);
        integer
    });
    let computed = on_small(op, left, right, path.best(operands[1]), suspend, code);
    let computed = path.word(computed, code);
    code.goto(done, &[computed]);

    code.place_cold(suspend);
    let heap = code.registers[2];
    code.store_header(heap, offset, block);
    // What is learned in this branch does not hold after it.
    let mut aside = path.clone();
    for (field, place) in fields.into_iter().zip(offset + 1..) {
        let value = aside.word(field, code);
        code.store(heap, place, value);
    }
    let address = code.advance(heap, offset);
    code.goto(done, &[address]);
    code.place(done);
    Symbol::Register(result)
}

/// `known` is what is known of the right operand.
fn on_small(
    op: Operator,
    left: Value,
    right: Value,
    known: Symbol,
    otherwise: Block,
    code: &mut Assembler,
) -> Symbol {
    let tag = SMALL_TAG as i64;
    let untagged = |code: &mut Assembler| match known {
        Symbol::Constant(word) => code.constant(word.0 - SMALL_TAG),
        _ => code.add(right, -tag),
    };
    let number = |value, code: &mut Assembler| {
        let shift = code.constant(SMALL_SHIFT.into());
        code.cursor().ins().sshr(value, shift)
    };
    let ((result, overflows), missing_tag) = match op {
        Operator::Leq => {
            return Symbol::Truth(code.cursor().ins().icmp(IntCC::SignedLessThanOrEqual, left, right));
        }
        Operator::Lt => return Symbol::Truth(code.cursor().ins().icmp(IntCC::SignedLessThan, left, right)),
        Operator::Eq => return Symbol::Truth(code.cursor().ins().icmp(IntCC::Equal, left, right)),
        Operator::Add => {
            let right = untagged(code);
            (code.cursor().ins().sadd_overflow(left, right), 0)
        }
        Operator::Sub => {
            let right = untagged(code);
            (code.cursor().ins().ssub_overflow(left, right), 0)
        }
        Operator::Mul => {
            let (left, right) = (number(left, code), untagged(code));
            (code.cursor().ins().smul_overflow(left, right), tag)
        }
        Operator::Div | Operator::Mod => {
            let (left, right) = (number(left, code), number(right, code));
            let is_positive = code.compare(IntCC::SignedGreaterThan, right, 0);
            code.goto_unless(is_positive, otherwise, &[]);
            let [quotient, remainder] = divide_down(left, right, code);
            let shift = code.constant(SMALL_SHIFT.into());
            let shifted =
                code.cursor().ins().ishl(if op == Operator::Div { quotient } else { remainder }, shift);
            return Symbol::Register(code.add(shifted, tag));
        }
    };
    code.goto_if(overflows, otherwise, &[]);
    Symbol::Register(code.add(result, missing_tag))
}

/// The divisor is positive, so the processor's division rounded up exactly if it left a negative remainder.
fn divide_down(dividend: Value, divisor: Value, code: &mut Assembler) -> [Value; 2] {
    let sign_bit = code.constant(63);
    let mut cursor = code.cursor();
    let quotient = cursor.ins().sdiv(dividend, divisor);
    let product = cursor.ins().imul(quotient, divisor);
    let remainder = cursor.ins().isub(dividend, product);
    let rounded_up = cursor.ins().sshr(remainder, sign_bit);
    let correction = cursor.ins().band(rounded_up, divisor);
    [cursor.ins().iadd(quotient, rounded_up), cursor.ins().iadd(remainder, correction)]
}
