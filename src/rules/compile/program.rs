//! What a rule file is compiled to. Each clause is a straight run of instructions over numbered slots.

use super::Pattern;
use super::dispatch::Dispatch;
use super::grammar::Grammars;
use crate::rules::heap::{Extensions, Names, Symbol, Symbols, Value};
use crate::rules::tree::{Order, Procedure, Sort, Span};
use crate::term::{Integer, Name};
use std::sync::Arc;

pub(crate) struct Program {
    pub code: Vec<Instruction>,
    /// For each instruction, what it was written as.
    pub origins: Vec<Origin>,
    pub routines: Vec<Routine>,
    /// The lists that dispatching leads to, one after another.
    pub candidates: Vec<usize>,
    /// For each clause, the slot of each of its metavariables.
    pub metavariables: Vec<Vec<(Name, Slot)>>,
    /// For each clause, what can be known of its input ahead of a run.
    pub inputs: Vec<Pattern>,
    pub grammars: Grammars,
    pub symbols: Arc<Symbols>,
    /// The variables that the rules themselves write.
    pub names: Names,
    pub extensions: Extensions,
    pub first_index: i64,
    pub main: usize,
    pub start: Option<usize>,
    pub finish: Option<usize>,
    pub except: Option<usize>,
    pub show: Option<usize>,
    pub accept: Option<usize>,
    pub read: Option<usize>,
    pub touched: Option<usize>,
    /// The patterns after `abbreviate`.
    pub layouts: Vec<Pattern>,
    /// With short terms, the parts of cells that hold terms. The whole state counts as part 0 of `□`.
    pub term_places: Vec<(Symbol, usize)>,
}

/// The clauses of one relation or function, in the order in which they are tried.
pub(crate) struct Routine {
    pub procedure: Procedure,
    pub cases: Vec<Case>,
    /// The list of candidates that has every case, and the way to a shorter one.
    pub all_cases: usize,
    pub dispatch: Dispatch,
    pub slots: usize,
    /// Whether no input can have a second solution, so that none need be looked for.
    pub is_deterministic: bool,
}

#[derive(Clone, Copy)]
pub(crate) struct Case {
    /// Its place among the items.
    pub clause: usize,
    pub entry: usize,
    pub is_beta: bool,
}

pub(crate) type Slot = usize;

/// The slot that patterns match. Slot 0 keeps the input as it was before any `unfold`.
pub(crate) const INPUT: Slot = 1;

/// An instruction that fails sends the solver back to its last choice, or else on to the next clause.
#[derive(PartialEq)]
pub(crate) enum Instruction {
    /// Puts the parts of a cell in the slots from `to` on.
    Open {
        from: Slot,
        symbol: Symbol,
        to: Slot,
    },
    Is {
        from: Slot,
        value: Value,
    },
    HasSort {
        from: Slot,
        sort: Sort,
    },
    InGrammar {
        from: Slot,
        grammar: usize,
    },
    IsContext {
        from: Slot,
        state: usize,
    },
    /// Chooses a way to see a term as a context and what is in its hole, and puts these in `to` and the next slot.
    Split {
        from: Slot,
        state: usize,
        to: Slot,
    },
    /// Takes so many layers off the inside of a context, and puts the rest and the layers in `to` and the next slot.
    Peel {
        from: Slot,
        layers: usize,
        to: Slot,
    },
    Relate {
        left: Slot,
        right: Slot,
        test: Relation,
        wanted: bool,
    },
    /// Goes on at `otherwise` if the instructions before the next `Refute` fail.
    Unless {
        otherwise: usize,
    },
    Refute,

    Constant {
        value: Value,
        to: Slot,
    },
    LargeInteger {
        value: Integer,
        to: Slot,
    },
    Build {
        symbol: Symbol,
        parts: Box<[Slot]>,
        to: Slot,
    },
    Compute {
        operation: Operation,
        operands: Box<[Slot]>,
        to: Slot,
    },
    FreshName {
        stem: Name,
        /// The name that it is to be a primed copy of.
        original: Option<Slot>,
        to: Slot,
    },
    FreshAddress {
        to: Slot,
    },
    Call {
        routine: usize,
        input: Slot,
        to: Slot,
    },
    Premise {
        routine: usize,
        input: Slot,
        to: Slot,
    },
    /// An equation fits, so no other is tried.
    Commit,
    /// Tries the routine's clauses again from the first, on this input.
    Restart {
        input: Slot,
    },
    Conclude {
        output: Slot,
    },
}

#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Relation {
    Equal,
    Order(Order),
    Member,
}

/// What may have no value. The operands are in the order of the expression's parts.
#[derive(PartialEq)]
pub(crate) enum Operation {
    Arithmetic,
    /// `a:b:s`
    Chain,
    Append,
    Substitute,
    Update,
    LookUp,
    Fill,
    /// Fills a context with a piece that has a hole at the end of this way.
    Extend(Box<[u8]>),
    /// Fills a context with another.
    Compose,
    /// A context as a term, to stand inside another.
    Plain,
    Position,
    Length,
    FreeNames,
    Keys,
    /// What a defined name stands for.
    Body,
}

#[derive(Clone, Copy)]
pub(crate) struct Origin {
    /// The pattern that it matches, or the expression or condition that it works out.
    pub span: Span,
    pub stage: Stage,
}

#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Stage {
    Input,
    /// With its place among the clause's.
    Condition(usize),
    Output,
}
