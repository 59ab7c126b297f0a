//! Krivine code: compiling, reverse compiling and writing it.
//!
//! `⟦λ. M⟧ = Grab:⟦M⟧`, `⟦M N⟧ = Push(⟦N⟧):⟦M⟧` and `⟦#n⟧ = Access(n)`.

use crate::data::{Data, Describer, Shape};
use crate::limits::{Budget, Limit};
use crate::term::{Definition, Index, Name, Node, Term};
use rustc_hash::FxHashMap;

/// The place of an instruction, and so the code that starts there.
pub(super) type Code = usize;

/// An instruction, with the code after it. It comes later in the program than the code that it holds.
pub(super) enum Instruction {
    Push {
        argument: Code,
        then: Code,
    },
    Grab {
        name: Name,
        then: Code,
    },
    Access(Index),
    /// A free name.
    Const(Term),
    /// Stands for the code of a definition, and is no step.
    Defined(Definition),
}

pub(super) struct Program {
    pub instructions: Vec<Instruction>,
    pub definitions: FxHashMap<Definition, Code>,
    pub start: Code,
}

impl Program {
    pub fn compile(term: &Term, budget: &Budget) -> Result<Program, Limit> {
        let mut program = Program { instructions: Vec::new(), definitions: FxHashMap::default(), start: 0 };
        program.start = program.add(term, budget)?;
        let mut scanned = 0;
        while let Some(instruction) = program.instructions.get(scanned) {
            scanned += 1;
            if let Instruction::Defined(definition) = instruction
                && !program.definitions.contains_key(definition)
            {
                let definition = definition.clone();
                let code = program.add(&definition.body(), budget)?;
                program.definitions.insert(definition, code);
            }
        }
        Ok(program)
    }

    fn add(&mut self, term: &Term, budget: &Budget) -> Result<Code, Limit> {
        let mut known: FxHashMap<usize, Code> = FxHashMap::default();
        let (mut tasks, mut codes) = (vec![(term, false)], Vec::new());
        while let Some((term, has_parts)) = tasks.pop() {
            budget.tick()?;
            if let Some(&code) = known.get(&term.address()) {
                codes.push(code);
            } else if !has_parts {
                tasks.push((term, true));
                tasks.extend(term.node().children().map(|(part, _)| (part, false)));
            } else {
                let mut part = || codes.pop().expect("its parts were compiled");
                let instruction = match term.node() {
                    Node::App(..) => Instruction::Push { then: part(), argument: part() },
                    Node::Lam(name, _) => Instruction::Grab { name: name.clone(), then: part() },
                    Node::Var(index) => Instruction::Access(*index),
                    Node::Def(definition) => Instruction::Defined(definition.clone()),
                    _ => Instruction::Const(term.clone()),
                };
                known.extend(term.is_shared().then(|| (term.address(), self.instructions.len())));
                codes.push(self.instructions.len());
                self.instructions.push(instruction);
            }
        }
        Ok(codes[0])
    }

    /// For each place, the term whose code starts there.
    pub fn reverse_compile(&self, budget: &Budget) -> Result<Vec<Term>, Limit> {
        let mut terms: Vec<Term> = Vec::with_capacity(self.instructions.len());
        for instruction in &self.instructions {
            budget.tick()?;
            terms.push(match instruction {
                Instruction::Push { argument, then } => {
                    Term::app(terms[*then].clone(), terms[*argument].clone())
                }
                Instruction::Grab { name, then } => Term::lam(name, terms[*then].clone()),
                Instruction::Access(index) => Term::var(*index),
                Instruction::Const(name) => name.clone(),
                Instruction::Defined(definition) => Term::new(Node::Def(definition.clone())),
            });
        }
        Ok(terms)
    }

    /// `Push(c₁):Grab:Access(1)`
    fn describe(&self, code: Code, d: &mut Describer) -> Data {
        let sequence =
            std::iter::successors(Some(self.inline(code)), |&code| match self.instructions[code] {
                Instruction::Push { then, .. } | Instruction::Grab { then, .. } => Some(self.inline(then)),
                _ => None,
            });
        let instructions = d.items(sequence, |d, code| match &self.instructions[code] {
            Instruction::Push { argument, .. } => Data::constructor("Push", [self.abbreviate(*argument, d)]),
            Instruction::Grab { .. } => Data::constructor("Grab", []),
            Instruction::Access(index) => Data::constructor("Access", [Data::number(index.0)]),
            Instruction::Const(name) => Data::constructor("Const", [d.closed_term(name)]),
            Instruction::Defined(definition) => code_of(definition),
        });
        Data::new(Shape::Chain(":".into()), instructions)
    }

    fn abbreviate(&self, code: Code, d: &mut Describer) -> Data {
        d.part('c', Some((code, 0)), |d| self.describe(code, d))
    }

    /// The whole program. Inner code is written first, so that no depth is too great.
    pub fn listing(&self, d: &mut Describer) -> Data {
        for instruction in &self.instructions {
            if let Instruction::Push { argument, .. } = instruction {
                self.abbreviate(*argument, d);
            }
        }
        let mut recursive: Vec<_> = self.definitions.iter().filter(|(name, _)| name.is_recursive()).collect();
        recursive.sort_by_key(|(_, code)| **code);
        for (definition, &code) in recursive {
            let body = self.describe(code, d);
            d.define(code_of(definition), body);
        }
        self.describe(self.start, d)
    }

    /// A definition that is not recursive is written in place.
    fn inline(&self, mut code: Code) -> Code {
        while let Instruction::Defined(definition) = &self.instructions[code]
            && !definition.is_recursive()
        {
            code = self.definitions[definition];
        }
        code
    }
}

/// `⟦d⟧`
fn code_of(definition: &Definition) -> Data {
    Data::new(Shape::Meaning, [Data::name(definition.name())])
}
