//! The steps that the inner loop of CES leaves out: large integers, neutral terms, getting stuck, and halting.

use super::code::{Branches, Instruction};
use super::heap::{Packed, View};
use super::{APP_WITHOUT_BETA, BLOCK, CASE, CONST, Ces, FIX, IF, OPERATIONS, read};
use crate::limits::Budget;
use crate::machine::Rule;
use crate::machine::parts::primitive::parts_needed;
use crate::machine::run::Step;
use crate::stop::{Fault, Stop};
use crate::term::{Computed, Index, Node, Operator, Passing};

impl Ces {
    pub(super) fn slow_step(&mut self, budget: &Budget) -> Step {
        let source = self.program.sources[self.code as usize].clone();
        let (rule, value): (&Rule, Packed) =
            match (self.program.instructions[self.code as usize], source.node()) {
                (Instruction::Halt, _) => return Ok(None),
                (Instruction::Literal, Node::Int(integer)) => {
                    (CONST, self.heap.store_integer(integer.clone()))
                }
                (Instruction::Literal, _) => (CONST, self.blocked(&[])),
                (Instruction::If(to), _) => {
                    return self.cannot_choose(IF, to, Fault::NotABoolean, budget);
                }
                (Instruction::Case(to), _) => {
                    return self.cannot_choose(CASE, to, Fault::NotAList, budget);
                }
                (Instruction::Block, node) => {
                    let needed = parts_needed(node, true, Passing::ByValue);
                    let mut parts: Vec<Packed> = (0..needed).map(|_| self.stack.pop()).collect();
                    parts.rotate_right(1);
                    (BLOCK, self.blocked(&parts))
                }
                (Instruction::FixOfArgument(_), _) => {
                    let operand = self.heap.pairs.look_up(self.env, Index(1));
                    (FIX, self.blocked_if(operand.is_neutral(), &[operand], Fault::NotAFunction, budget)?)
                }
                (_, Node::Op(op, ..)) => (OPERATIONS[*op as usize], self.operate(*op, budget)?),
                _ => {
                    let parts = [self.stack.pop(), self.stack.pop()];
                    (
                        APP_WITHOUT_BETA,
                        self.blocked_if(parts[0].is_neutral(), &parts, Fault::NotAFunction, budget)?,
                    )
                }
            };
        self.stack.push(value);
        self.code += 1;
        Ok(Some(rule))
    }

    fn operate(&mut self, op: Operator, budget: &Budget) -> Result<Packed, Stop> {
        let operands = [self.stack.pop(), self.stack.pop()];
        let [Some(a), Some(b)] = operands.map(|operand| self.heap.integer(operand)) else {
            let is_neutral = operands.iter().any(|operand| operand.is_neutral());
            return self.blocked_if(is_neutral, &operands, Fault::NotAnInteger, budget);
        };
        match op.apply(&a, &b, budget)? {
            Computed::Int(integer) => Ok(self.heap.store_integer(integer)),
            Computed::Bool(holds) => Ok(Packed::of(View::Bool(holds))),
            Computed::DivisionByZero => Err(self.stuck(&operands, Fault::DivisionByZero, budget)),
        }
    }

    fn cannot_choose(&mut self, rule: &'static Rule, to: Branches, fault: Fault, budget: &Budget) -> Step {
        let subject = self.stack.pop();
        if !subject.is_neutral() {
            return Err(self.stuck(&[subject], fault, budget));
        }
        self.stack.push(Packed::of(View::Clos(self.code + 1, self.env)));
        self.stack.push(subject);
        self.code = to.blocked;
        Ok(Some(rule))
    }

    fn blocked_if(
        &mut self,
        is_neutral: bool,
        parts: &[Packed],
        fault: Fault,
        budget: &Budget,
    ) -> Result<Packed, Stop> {
        if is_neutral { Ok(self.blocked(parts)) } else { Err(self.stuck(parts, fault, budget)) }
    }

    /// The source of the instruction in hand as a neutral value, with these as its first parts.
    fn blocked(&mut self, parts: &[Packed]) -> Packed {
        let needs_env = self.program.sources[self.code as usize].node().child(parts.len()).is_some();
        let rest = if needs_env { self.env } else { 0 };
        let list = parts.iter().rev().fold(rest, |rest, &part| self.heap.pairs.bind(part, rest));
        Packed::of(View::Neutral(self.code, list))
    }

    fn stuck(&mut self, parts: &[Packed], fault: Fault, budget: &Budget) -> Stop {
        let value = self.blocked(parts);
        read::stuck(self, value, parts.len(), budget).map_or_else(Stop::from, |term| Stop::stuck(term, fault))
    }
}
