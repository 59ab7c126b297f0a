//! Looks at the evaluated value on top of the stack, and takes it apart.

use super::Machine;
use crate::fast::block::{BlockId, BlockKind, Code};
use crate::fast::word::Word;
use crate::limits::Limit;
use crate::term::{Cell, Integer, Level, Name, Operator, Term};

/// The outermost constructor of an evaluated term. Numbers are indices into the program's tables.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(in crate::fast) enum Head {
    /// `arity` abstractions, whose names start at `binders`.
    Function {
        arity: u32,
        binders: u32,
    },
    Variable {
        level: Level,
        name: u32,
    },
    Free(u32),
    Apply,
    Int,
    Bool(bool),
    Nil,
    Cons,
    Operate(Operator),
    If,
    /// The tail's name is at `binders`, and the head's after it.
    Case {
        binders: u32,
    },
    Fix,
}

impl Head {
    /// The binders between this constructor and each part that [`Machine::open`] gives, left to right.
    #[inline(always)]
    pub fn parts(self) -> &'static [u32] {
        match self {
            Head::Apply | Head::Cons | Head::Operate(_) => &[0, 0],
            Head::If => &[0, 0, 0],
            Head::Case { .. } => &[0, 0, 2],
            Head::Fix => &[0],
            _ => &[],
        }
    }
}

impl<'a> Machine<'a> {
    #[inline(always)]
    pub fn head(&self) -> Head {
        // SAFETY: values on the stack are current.
        unsafe { self.head_of(self.peek(0)) }
    }

    /// # Safety
    /// The value is current.
    #[inline(always)]
    pub(super) unsafe fn head_of(&self, value: Word) -> Head {
        // SAFETY: the value's block says which fields it has.
        let (id, number) = unsafe { (value.head(), |index| value.field(index).as_small() as u32) };
        match id {
            BlockId::APPLY => Head::Apply,
            BlockId::VARIABLE => Head::Variable { level: Level(number(0)), name: number(1) },
            _ => match self.program.block(id) {
                block if block.kind == BlockKind::Function => {
                    Head::Function { arity: u32::from(block.arity), binders: block.binders }
                }
                _ if id == BlockId::FREE => Head::Free(number(0)),
                _ => self.primitive_head(id),
            },
        }
    }

    fn primitive_head(&self, id: BlockId) -> Head {
        match id {
            BlockId::SMALL | BlockId::LARGE => Head::Int,
            BlockId::FALSE | BlockId::TRUE => Head::Bool(id == BlockId::TRUE),
            BlockId::NIL => Head::Nil,
            BlockId::CONS => Head::Cons,
            _ => match self.program.code(id) {
                Code::Operate(op) => Head::Operate(*op),
                Code::If(_) => Head::If,
                Code::Case(_) => Head::Case { binders: self.program.block(id).binders },
                Code::Fix(_) => Head::Fix,
                Code::Run(_) => unreachable!("the value is evaluated"),
            },
        }
    }

    /// Replaces the value by its [`Head::parts`], the first on top. The variables that a `case` binds get
    /// the levels from `level` on.
    #[inline(always)]
    pub fn open(&mut self, level: Level) -> Result<(), Limit> {
        self.stack.ensure_headroom(self.budget)?;
        let (head, value) = (self.head(), self.pop());
        // SAFETY: the head says which fields the value has, and there is headroom.
        unsafe {
            let subjects_of_branches = match head {
                Head::Apply | Head::Cons | Head::Operate(_) => {
                    self.stack.push(value.field(1));
                    self.stack.push(value.field(0));
                    return Ok(());
                }
                Head::If => &self.program.booleans[..],
                Head::Case { binders } => {
                    let (tail, head) =
                        (self.variable(level, binders), self.variable(level.under(1), binders + 1));
                    &[self.allocate(BlockId::CONS, [head, tail]), self.program.nil]
                }
                Head::Fix => &[],
                _ => return Ok(()),
            };
            for subject in subjects_of_branches {
                let branch = self.allocate(BlockId::BRANCH, [value, *subject]);
                self.stack.push(branch);
            }
            self.stack.push(value.field(self.program.block(value.head()).captures as usize - 1));
        }
        Ok(())
    }

    pub fn integer(&self) -> Option<Integer> {
        self.integer_of(self.peek(0))
    }

    /// Calls `write` with the value's constructor, as seen from under `level` binders. For a function,
    /// that is its first abstraction.
    pub fn with_cell<T>(&self, level: Level, write: impl FnOnce(Cell) -> T) -> T {
        match (self.head(), self.integer()) {
            (_, Some(integer)) => write(Cell::Int(&integer)),
            (Head::Variable { level: bound_at, .. }, _) => write(Cell::Var(bound_at.index_at(level))),
            (head, _) => write(self.cell_of(head)),
        }
    }

    /// The constructor of a head, which must be neither an integer nor a bound variable.
    #[inline(always)]
    pub fn cell_of(&self, head: Head) -> Cell<'a> {
        match head {
            Head::Function { binders, .. } => Cell::Lam(self.binder_name(binders)),
            Head::Free(name) => Cell::Free(&self.program.names[name as usize]),
            Head::Apply => Cell::App,
            Head::Bool(value) => Cell::Bool(value),
            Head::Nil => Cell::Nil,
            Head::Cons => Cell::Cons,
            Head::Operate(op) => Cell::Op(op),
            Head::If => Cell::If,
            Head::Case { binders } => {
                Cell::Case { head: self.binder_name(binders + 1), tail: self.binder_name(binders) }
            }
            Head::Fix => Cell::Fix,
            Head::Int | Head::Variable { .. } => unreachable!("the head alone does not say"),
        }
    }

    pub fn binder_name(&self, binder: u32) -> &'a Name {
        &self.program.names[self.program.binders[binder as usize] as usize]
    }

    /// Whether the top two values are one object, and so equal even if they have no normal form.
    #[inline(always)]
    pub fn top_two_are_one(&self) -> bool {
        // SAFETY: values on the stack are current.
        unsafe { self.peek(0).resolved() == self.peek(1).resolved() }
    }

    /// The term that the value was read back as before, if that is still valid under `level` binders.
    pub fn recall(&self, level: Level) -> Option<Term> {
        let (term, noted_at) = self.heap.read_back.get(self.peek(0))?;
        (term.loose() == 0 || *noted_at == level).then(|| term.clone())
    }

    pub fn note(&mut self, term: Term, level: Level) {
        self.heap.read_back.insert(self.peek(0), (term, level));
    }
}
