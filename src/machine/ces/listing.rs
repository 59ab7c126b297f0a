//! The code of CES as `compile` shows it.

use super::code::{Code, Instruction, Program};
use crate::data::{Data, Describer, Register};
use crate::limits::Limit;
use crate::term::Term;

/// The whole program. Inner code is written first, so that no depth is too great.
pub(in crate::machine) fn listing(term: &Term, d: &mut Describer) -> Result<Register, Limit> {
    let program = Program::compile(term, d.budget)?;
    for (place, instruction) in program.instructions.iter().enumerate().rev() {
        if !matches!(instruction, Instruction::Branch(_)) {
            program.instruction(place, d);
        }
    }
    for (definition, code) in &program.procedures {
        let body = Data::list(program.items(*code, d));
        d.define(Data::constructor("Prog", [Data::name(definition.name())]), body);
    }
    Ok(Register::list("Code", program.items(0, d)))
}

impl Program {
    fn items(&self, code: Code, d: &mut Describer) -> Vec<Data> {
        let goes_on = |&place: &usize| !matches!(self.instructions[place], Instruction::Ret);
        let places = std::iter::successors(Some(code as usize), |place| goes_on(place).then_some(place + 1));
        let places = places.take_while(|&place| !matches!(self.instructions[place], Instruction::Halt));
        d.items(places, |d, place| self.instruction(place, d))
    }

    fn describe(&self, code: Code, d: &mut Describer) -> Data {
        d.list('c', (code as usize, 0), |d| self.items(code, d))
    }

    fn instruction(&self, place: usize, d: &mut Describer) -> Data {
        use Instruction::*;
        let mut holding = |name: &'static str, codes: &[Code]| {
            Data::constructor(name, Vec::from_iter(codes.iter().map(|code| self.describe(*code, d))))
        };
        match self.instructions[place] {
            Clo(code) => holding("Clo", &[code]),
            Fix(code) | FixOfArgument(code) => holding("Fix", &[code]),
            Fixc(code) => holding("Fixc", &[code]),
            Branch(code) => holding("Branch", &[code]),
            If(to) => holding("If", &[to.first, to.second]),
            Case(to) => holding("Case", &[to.first, to.second]),
            Access(index) => Data::constructor("Access", [Data::number(index.0)]),
            Const(value) => Data::constructor("Const", [Data::number(value)]),
            Call(_) => Data::constructor("Call", [d.closed_term(&self.sources[place])]),
            Literal => Data::constructor("Const", [d.closed_term(&self.sources[place])]),
            plain => Data::constructor(format!("{plain:?}"), []),
        }
    }
}
