//! The code and the state of CES as text.

use super::Ces;
use super::code::{Code, Instruction, Program};
use super::heap::{Cell, Value, View};
use crate::limits::Limit;
use crate::machine::describe::{Describer, verbatim};
use crate::machine::parts::primitive::{parts_needed, with_parts};
use crate::machine::state::Register;
use crate::term::{Passing, Term};

pub(super) fn registers(machine: &Ces, d: &mut Describer) -> Vec<Register> {
    vec![
        Register::items("Code", machine.program.items(machine.code, d)),
        Register::items("Env", machine.entries(machine.env, d)),
        Register::items(
            "Stack",
            d.items(machine.stack.items().iter().rev(), |d, value| machine.text(*value, d)),
        ),
    ]
}

/// The whole program. Inner code is written first, so that no depth is too great.
pub(super) fn listing(term: &Term, d: &mut Describer) -> Result<Register, Limit> {
    let program = Program::compile(term, d.budget)?;
    for (place, instruction) in program.instructions.iter().enumerate().rev() {
        if !matches!(instruction, Instruction::Branch(_)) {
            program.instruction(place, d);
        }
    }
    for (definition, code) in &program.procedures {
        let text = format!("[{}]", program.items(*code, d).join(", "));
        d.define(format!("Prog({})", definition.name()), text);
    }
    Ok(Register::items("Code", program.items(0, d)))
}

impl Program {
    fn items(&self, code: Code, d: &mut Describer) -> Vec<String> {
        let goes_on = |&place: &usize| !matches!(self.instructions[place], Instruction::Ret);
        let places = std::iter::successors(Some(code as usize), |place| goes_on(place).then_some(place + 1));
        let places = places.take_while(|&place| !matches!(self.instructions[place], Instruction::Halt));
        d.items(places, |d, place| self.instruction(place, d))
    }

    fn text(&self, code: Code, d: &mut Describer) -> String {
        d.list('c', (code as usize, 0), |d| self.items(code, d))
    }

    fn instruction(&self, place: usize, d: &mut Describer) -> String {
        use Instruction::*;
        let mut holding = |name: &str, codes: &[Code]| {
            let texts: Vec<String> = codes.iter().map(|code| self.text(*code, d)).collect();
            format!("{name}({})", texts.join(", "))
        };
        match self.instructions[place] {
            Clo(code) => holding("Clo", &[code]),
            Fix(code) | FixOfArgument(code) => holding("Fix", &[code]),
            Fixc(code) => holding("Fixc", &[code]),
            Branch(code) => holding("Branch", &[code]),
            If(to) => holding("If", &[to.first, to.second]),
            Case(to) => holding("Case", &[to.first, to.second]),
            Call(_) => format!("Call({})", d.closed_term(&self.sources[place])),
            Literal => format!("Const({})", d.closed_term(&self.sources[place])),
            plain => format!("{plain:?}"),
        }
    }
}

impl Ces {
    fn entries(&self, env: Cell, d: &mut Describer) -> Vec<String> {
        d.items(self.heap.pairs.cells(env), |d, cell| self.text(self.heap.pairs.get(cell)[0], d))
    }

    fn text(&self, value: Value, d: &mut Describer) -> String {
        let closure = |d: &mut Describer, name: &str, code: Code, env: Cell| {
            let code = self.program.text(code, d);
            format!("{name}({code}, {})", d.list('e', (env as usize, 0), |d| self.entries(env, d)))
        };
        d.part('v', Some(value.key()), |d| match value.view() {
            View::Clos(code, env) => closure(d, "Clos", code, env),
            View::FixClos(code, own) => closure(d, "FixClos", code, self.heap.pairs.rest(own)),
            View::FixcClos(code, own) => closure(d, "FixcClos", code, self.heap.pairs.rest(own)),
            View::Cons(cell) => {
                format!("Cons({})", self.heap.pairs.get(cell).map(|field| self.text(field, d)).join(", "))
            }
            View::Neutral(code, cells) => {
                let source = &self.program.sources[code as usize];
                let needed = parts_needed(source.node(), true, Passing::ByValue);
                let parts: Vec<_> = self
                    .heap
                    .pairs
                    .cells(cells)
                    .take(needed)
                    .map(|cell| self.text(self.heap.pairs.get(cell)[0], d))
                    .collect();
                let text =
                    d.nameless_term(&with_parts(source, |at| parts.get(at).map(|text| verbatim(text))));
                if needed == 0 { text } else { format!("({text})") }
            }
            View::Bool(holds) => if holds { "True" } else { "False" }.into(),
            _ => self.heap.integer(value).map_or("Nil".into(), |integer| integer.to_string()),
        })
    }
}
