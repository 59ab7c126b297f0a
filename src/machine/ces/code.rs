//! The compiler for CES. `v` is the list of names in scope.
//!
//! ```text
//! ⟦x⟧v             = Access(index of x in v)
//! ⟦λx. M⟧v         = Clo(⟦M⟧x:v, Ret)
//! ⟦M N⟧v           = ⟦N⟧v, ⟦M⟧v, App                 and likewise an operator, and Cons
//! ⟦if t a b⟧v      = ⟦t⟧v, If((⟦a⟧v, Ret), (⟦b⟧v, Ret))          and likewise case
//! ⟦fix (λf x. N)⟧v = Fix(⟦N⟧x:f:v, Ret)
//! ⟦fix (λf. N)⟧v   = Fixc(⟦N⟧f:v, Ret), App          where each use of f is Access(n), App
//! ⟦fix M⟧v         = ⟦(λm. fix (λf x. m f x)) M⟧v
//! ⟦d⟧v             = Call(d) if d is recursive, and otherwise its body's code
//! ```

use crate::limits::{Budget, Limit};
use crate::machine::parts::List;
use crate::term::{Definition, Index, Level, Node, Operator, Term};
use rustc_hash::FxHashMap;

/// The place of an instruction, and so the code from there to the next `Ret` or `Halt`.
pub(super) type Code = u32;

/// A place must fit beside a tag and a cell's number in one word.
const MOST_INSTRUCTIONS: usize = 1 << 28;

#[derive(Clone, Copy, Debug)]
pub(super) enum Instruction {
    Clo(Code),
    App,
    Access(Index),
    Ret,
    Const(i32),
    /// `Const` of the larger integer or the free name that is its source.
    Literal,
    True,
    False,
    Nil,
    Add,
    Sub,
    Mul,
    Div,
    Mod,
    Leq,
    Lt,
    Eq,
    Cons,
    If(Branches),
    Case(Branches),
    Call(Code),
    Fix(Code),
    /// The `Fix` in `λm. fix (λf x. m f x)`, which first looks at what `m` is.
    FixOfArgument(Code),
    Fixc(Code),
    /// Evaluates a branch of an `If` or `Case` whose subject is neutral.
    Branch(Code),
    /// Joins the subject and those branches into a neutral value.
    Block,
    /// The end of the main code.
    Halt,
}

#[derive(Clone, Copy, Debug)]
pub(super) struct Branches {
    pub first: Code,
    pub second: Code,
    /// What runs in their place if the subject is neutral.
    pub blocked: Code,
}

/// The main code starts at 0.
#[derive(Default)]
pub(super) struct Program {
    pub instructions: Vec<Instruction>,
    /// For each instruction, the term that it was compiled from.
    pub sources: Vec<Term>,
    /// For the code of each closure, its abstraction or its `fix`.
    pub origins: FxHashMap<Code, Term>,
    /// The program store: the code of each recursive definition.
    pub procedures: Vec<(Definition, Code)>,
}

impl Program {
    pub fn compile(term: &Term, budget: &Budget) -> Result<Program, Limit> {
        let call = Term::app(Term::app(Term::var(3), Term::var(2)), Term::var(1));
        let fix_of_argument = Term::new(Node::Fix(Term::lam("f", Term::lam("x", call))));
        let mut compiler =
            Compiler { budget, fix_of_argument, program: Program::default(), blocks: Blocks::default() };
        compiler.blocks.add(
            vec![Task::Compile(term.clone()), Task::Emit(Instruction::Halt, term.clone())],
            Scope::default(),
        );
        let mut starts = Vec::new();
        while let Some((tasks, scope)) = compiler.blocks.all.get_mut(starts.len()).map(std::mem::take) {
            starts.push(compiler.program.instructions.len() as Code);
            compiler.block(tasks, &scope)?;
        }
        Ok(compiler.program.linked(&starts))
    }

    pub fn bytes(&self) -> usize {
        size_of_val(&self.instructions[..]) + size_of_val(&self.sources[..]) + 24 * self.origins.len()
    }

    /// Turns the numbers of blocks into their places.
    fn linked(mut self, starts: &[Code]) -> Program {
        use Instruction::*;
        let link = |code: &mut Code| *code = starts[*code as usize];
        for instruction in &mut self.instructions {
            match instruction {
                Clo(code) | Call(code) | Fix(code) | FixOfArgument(code) | Fixc(code) | Branch(code) => {
                    link(code)
                }
                If(to) | Case(to) => {
                    [&mut to.first, &mut to.second, &mut to.blocked].into_iter().for_each(link)
                }
                _ => {}
            }
        }
        self.procedures.iter_mut().for_each(|(_, code)| link(code));
        self.origins = self.origins.into_iter().map(|(block, term)| (starts[block as usize], term)).collect();
        self
    }
}

enum Task {
    Compile(Term),
    Emit(Instruction, Term),
}

/// The number of names in scope, and the levels of those that a `Fixc` binds, innermost first.
#[derive(Clone)]
struct Scope {
    depth: Level,
    unrolled: List<Level>,
}

impl Default for Scope {
    fn default() -> Scope {
        Scope { depth: Level::ROOT, unrolled: List::EMPTY }
    }
}

impl Scope {
    fn under(&self, binders: u32) -> Scope {
        Scope { depth: self.depth.under(binders), unrolled: self.unrolled.clone() }
    }

    fn is_unrolled(&self, index: Index) -> bool {
        self.unrolled.iter().map(|level| level.index_at(self.depth)).find(|&other| other >= index)
            == Some(index)
    }
}

/// The blocks in the order in which they are laid out. Until linking, a [`Code`] is a number in this list.
#[derive(Default)]
struct Blocks {
    all: Vec<(Vec<Task>, Scope)>,
    of_closed_abstractions: FxHashMap<usize, Code>,
    of_definitions: FxHashMap<Definition, Code>,
}

impl Blocks {
    fn add(&mut self, tasks: Vec<Task>, scope: Scope) -> Code {
        self.all.push((tasks, scope));
        self.all.len() as Code - 1
    }

    /// `⟦body⟧, Ret`
    fn returning(&mut self, body: &Term, scope: Scope) -> Code {
        self.add(vec![Task::Compile(body.clone()), Task::Emit(Instruction::Ret, body.clone())], scope)
    }
}

struct Compiler<'a> {
    budget: &'a Budget,
    /// `fix (λf x. m f x)`
    fix_of_argument: Term,
    program: Program,
    blocks: Blocks,
}

impl Compiler<'_> {
    fn block(&mut self, mut tasks: Vec<Task>, scope: &Scope) -> Result<(), Limit> {
        tasks.reverse();
        while let Some(task) = tasks.pop() {
            self.budget.hold(self.program.bytes() + size_of_val(&self.blocks.all[..]));
            self.budget.tick()?;
            match task {
                Task::Compile(term) => tasks.extend(self.scheme(&term, scope).into_iter().rev()),
                Task::Emit(..) if self.program.instructions.len() == MOST_INSTRUCTIONS => {
                    return Err(Limit::OutOfMemory);
                }
                Task::Emit(instruction, source) => {
                    self.program.instructions.push(instruction);
                    self.program.sources.push(source);
                }
            }
        }
        Ok(())
    }

    fn scheme(&mut self, term: &Term, scope: &Scope) -> Vec<Task> {
        use Instruction::*;
        let code = |term: &Term| Task::Compile(term.clone());
        let emit = |instruction| Task::Emit(instruction, term.clone());
        match term.node() {
            Node::Var(index) if scope.is_unrolled(*index) => vec![emit(Access(*index)), emit(App)],
            Node::Var(index) => vec![emit(Access(*index))],
            Node::Lam(_, body) => vec![emit(Clo(self.abstraction(term, body, scope)))],
            Node::App(m, n) => vec![code(n), code(m), emit(App)],
            Node::Int(value) => {
                vec![emit(value.to_i64().and_then(|small| small.try_into().ok()).map_or(Literal, Const))]
            }
            Node::Free(_) => vec![emit(Literal)],
            Node::Bool(value) => vec![emit(if *value { True } else { False })],
            Node::Nil => vec![emit(Nil)],
            Node::Op(op, a, b) => vec![code(b), code(a), emit(operation(*op))],
            Node::Cons(a, b) => vec![code(b), code(a), emit(Cons)],
            Node::If(test, a, b) => vec![code(test), emit(If(self.branches(term, a, (b, 0), scope)))],
            Node::Case(case) => {
                vec![code(&case.subject), emit(Case(self.branches(term, &case.nil, (&case.cons, 2), scope)))]
            }
            Node::Fix(operand) => match operand.inlined().node() {
                Node::Lam(_, body) if let Node::Lam(_, inner) = body.inlined().node() => {
                    let fix =
                        if term.address() == self.fix_of_argument.address() { FixOfArgument } else { Fix };
                    vec![emit(fix(self.closure(term, inner, scope.under(2))))]
                }
                Node::Lam(_, body) => {
                    let inner = Scope {
                        depth: scope.depth.under(1),
                        unrolled: scope.unrolled.clone().with(scope.depth),
                    };
                    vec![emit(Fixc(self.closure(term, body, inner))), emit(App)]
                }
                _ => vec![code(&Term::app(Term::lam("m", self.fix_of_argument.clone()), operand.clone()))],
            },
            Node::Def(definition) if definition.is_recursive() => {
                vec![emit(Call(self.procedure(definition)))]
            }
            Node::Def(definition) => vec![Task::Compile(definition.body())],
        }
    }

    /// A closed abstraction has the same code wherever it stands.
    fn abstraction(&mut self, term: &Term, body: &Term, scope: &Scope) -> Code {
        if let Some(&code) = self.blocks.of_closed_abstractions.get(&term.address()) {
            return code;
        }
        let code = self.closure(term, body, scope.under(1));
        self.blocks.of_closed_abstractions.extend((term.loose() == 0).then_some((term.address(), code)));
        code
    }

    fn closure(&mut self, origin: &Term, body: &Term, scope: Scope) -> Code {
        let code = self.blocks.returning(body, scope);
        self.program.origins.insert(code, origin.clone());
        code
    }

    /// A blocked term keeps a branch that binds names as it is, like an abstraction.
    fn branches(
        &mut self,
        whole: &Term,
        first: &Term,
        (second, binders): (&Term, u32),
        scope: &Scope,
    ) -> Branches {
        use Instruction::*;
        let first = self.blocks.returning(first, scope.clone());
        let second = self.blocks.returning(second, scope.under(binders));
        let steps = [Branch(second), Branch(first), Block, Ret].into_iter().skip(usize::from(binders > 0));
        let blocked =
            self.blocks.add(steps.map(|step| Task::Emit(step, whole.clone())).collect(), scope.clone());
        Branches { first, second, blocked }
    }

    fn procedure(&mut self, definition: &Definition) -> Code {
        if let Some(&code) = self.blocks.of_definitions.get(definition) {
            return code;
        }
        let code = self.blocks.returning(&definition.body(), Scope::default());
        self.blocks.of_definitions.insert(definition.clone(), code);
        self.program.procedures.push((definition.clone(), code));
        code
    }
}

fn operation(op: Operator) -> Instruction {
    use Instruction::*;
    [Add, Sub, Mul, Div, Mod, Leq, Lt, Eq][op as usize]
}
