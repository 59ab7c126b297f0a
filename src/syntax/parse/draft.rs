//! The output of every parser: stack code that builds terms, in which the names that no binder binds are still
//! unresolved. `dialect` compares drafts, and `scope` resolves those names.

use super::Known;
use super::token::{Symbol, Symbols};
use super::traits::Traits;
use crate::syntax::characters::is_integer;
use crate::syntax::prelude;
use crate::syntax::substitution::Substitution;
use crate::syntax::{Code, Diagnostic};
use crate::term::{Cell, NODE_BYTES, Name, Node, Operator, Sharing, Term};
use rustc_hash::FxHashSet;
use std::ops::Range;
use std::sync::LazyLock;

#[derive(Default)]
pub(in crate::syntax) struct Draft {
    pub symbols: Symbols,
    pub items: Vec<Item>,
    /// What is wrong with the statements that gave no item.
    pub errors: Vec<Diagnostic>,
    pub notes: Vec<Diagnostic>,
    /// Uses of a `let`'s name before that name is in scope.
    pub early_uses: Vec<EarlyUse>,
    /// The names that are declared to be free variables, as by `x/;`.
    pub declared: Vec<Symbol>,
    /// The definitions such as `defn pick = …`, whose first parameter may be the name that was meant.
    pub introductions: Vec<Introduction>,
    pub traits: Traits,
    pub(in crate::syntax) steps: Vec<Step>,
}

/// A definition, or a term to evaluate.
pub(in crate::syntax) struct Item {
    pub defines: Option<Symbol>,
    pub span: Range<usize>,
    pub(in crate::syntax) steps: Range<usize>,
}

pub(in crate::syntax) struct EarlyUse {
    pub symbol: Symbol,
    pub at: usize,
    /// Whether the use is in the name's own value, and not in an earlier binding's.
    pub in_own_value: bool,
}

/// The `defn pick` of `defn pick = …`.
pub(in crate::syntax) struct Introduction {
    pub word: Symbol,
    pub name: Symbol,
    /// From the word up to the name.
    pub span: Range<usize>,
    /// Whether the word was plainly meant as a keyword.
    pub is_plain: bool,
}

/// A name or number that no binder binds.
#[derive(Clone, Copy, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub(in crate::syntax) struct Reference {
    pub symbol: Symbol,
    pub quoted: bool,
}

/// One instruction for a stack of terms.
#[derive(Clone, Copy)]
pub(in crate::syntax) enum Step {
    /// A binder's scope begins. `Lam` and `Leave` end it.
    Enter(u32),
    Leave,
    /// Does nothing. It replaces the `Enter` of a recursive `let` that turned out not to recur.
    Skip,
    /// A binder's number while the item is being written, and a de Bruijn index afterwards.
    Var(u32),
    Open(Reference, u32),
    /// A free variable, whatever is defined.
    Constant(Symbol),
    /// `S`, `K`, `I` or `ι`, whatever is defined.
    Combinator(Symbol),
    /// What Racket means by this name.
    Racket(Symbol),
    /// `fix` as a function.
    FixFunction,
    Lam(Symbol),
    /// Makes an abstraction, as `Lam` does, whose binder is the name of a `let`.
    Let(Symbol),
    App,
    Swap,
    Int(i32),
    Op(Operator),
    Bool(bool),
    If,
    Nil,
    Cons,
    Case {
        head: Symbol,
        tail: Symbol,
    },
    Fix,
    /// Takes a term, a replacement, and the variable to replace.
    Substitute,
}

/// In an item of more steps than this, equal subterms share one node.
const SHARED_FROM: usize = 1 << 16;
const MOST_FOR_SHARING: usize = 256 << 20;

/// What `Cons` and `fix` are where they lack operands.
static CONS: LazyLock<Term> =
    LazyLock::new(|| Term::lam("h", Term::lam("t", Term::new(Node::Cons(Term::var(2), Term::var(1))))));
static FIX: LazyLock<Term> = LazyLock::new(|| Term::lam("f", Term::new(Node::Fix(Term::var(1)))));

pub(in crate::syntax) const BUILT_IN: [&str; 5] = ["True", "False", "Nil", "Cons", "fix"];

/// The meaning of a built-in name, where the input gives it no other.
pub(in crate::syntax) fn built_in(name: &str) -> Option<Term> {
    Some(match name {
        "True" | "False" => Term::new(Node::Bool(name == "True")),
        "Nil" => Term::new(Node::Nil),
        "Cons" => CONS.clone(),
        "fix" => FIX.clone(),
        _ => return None,
    })
}

impl Draft {
    pub fn is_valid(&self) -> bool {
        self.errors.is_empty()
    }

    /// Whether reading failed for want of memory or time, which says nothing about the dialect.
    pub fn is_cut_short(&self) -> bool {
        self.errors.iter().any(|error| matches!(error.code(), Code::TooLarge | Code::Limit))
    }

    /// The item's open names with their offsets, left to right.
    pub fn references(&self, item: &Item) -> impl Iterator<Item = (Reference, usize)> {
        self.steps[item.steps.clone()].iter().filter_map(|step| match step {
            Step::Open(reference, at) => Some((*reference, *at as usize)),
            _ => None,
        })
    }

    /// Each use of a name that is not bound, defined by the input or built in, with its offset.
    pub(in crate::syntax) fn free_names(&self, known: Known) -> impl Iterator<Item = (&Name, usize)> {
        let defined: FxHashSet<Symbol> =
            self.items.iter().filter_map(|item| item.defines).chain(self.declared.iter().copied()).collect();
        let open = self.items.iter().flat_map(|item| self.references(item));
        open.filter_map(move |(Reference { symbol, .. }, at)| {
            let name = &self.symbols[symbol];
            let is_given = defined.contains(&symbol) || is_integer(name) || BUILT_IN.contains(&&**name);
            (!is_given && !(known.is_defined)(name)).then_some((name, at))
        })
    }

    pub fn has_substitutions(&self, item: &Item) -> bool {
        self.steps[item.steps.clone()].iter().any(|step| matches!(step, Step::Substitute))
    }

    /// Whether it has digits that could all be numerals, and no arithmetic.
    pub fn has_only_counting_digits(&self) -> bool {
        let mut numbers = self.symbols.names().filter(|name| is_integer(name)).peekable();
        numbers.peek().is_some()
            && numbers.all(|digits| !digits.starts_with('-'))
            && !self.steps.iter().any(|step| matches!(step, Step::Op(_) | Step::Racket(_)))
    }

    /// The names of all abstractions' binders.
    pub fn binders(&self) -> impl Iterator<Item = &Name> {
        self.steps.iter().filter_map(|step| {
            if let Step::Lam(name) | Step::Let(name) = step { Some(&self.symbols[*name]) } else { None }
        })
    }

    /// An estimate of the bytes that the terms and definitions will take. With `encodes`, digits are numerals.
    pub fn memory_of_terms(&self, encodes: bool) -> usize {
        const PER_ITEM: usize = 400;
        const PER_USE: usize = 32;
        let nodes = |step: &Step| match step {
            Step::Enter(_)
            | Step::Leave
            | Step::Skip
            | Step::Swap
            | Step::Open(..)
            | Step::Var(..16)
            | Step::Combinator(_) => 0,
            Step::Case { .. } => 2,
            _ => 1,
        };
        let digits = |name: &Name| match name.strip_prefix('c').or(encodes.then_some(name)) {
            Some(digits) if digits.chars().all(char::is_numeric) => digits.len(),
            _ => 0,
        };
        let names = self.symbols.names().len();
        let numerals: usize = self.symbols.names().map(|name| 1 + 6 * digits(name)).sum();
        let uses: usize = self.items.iter().map(|item| self.references(item).take(2 * names).count()).sum();
        let nodes = self.steps.iter().map(nodes).sum::<usize>() + numerals;
        let bytes = [
            (nodes, NODE_BYTES + size_of::<Term>()),
            (uses, PER_USE),
            (self.items.len() + names / 4, PER_ITEM),
        ];
        bytes.into_iter().fold(0, |sum, (count, each)| sum.saturating_add(count.saturating_mul(each)))
    }

    /// Builds an item's term. `resolve` is given each unresolved name, with the number of binders above it.
    pub fn build(
        &self,
        item: &Item,
        mut resolve: impl FnMut(Reference, u32) -> Term,
        mut substitute: impl FnMut(Substitution) -> Term,
    ) -> Term {
        let mut stack: Vec<Term> = Vec::new();
        let mut variables: [Option<Term>; 16] = [const { None }; 16];
        let mut depth = 0;
        // Only a generated term is this large, and those repeat themselves.
        let mut sharing = (item.steps.len() > SHARED_FROM).then(Sharing::default);
        for step in &self.steps[item.steps.clone()] {
            let mut pop = || stack.pop().expect("a draft has every operand");
            let term = match *step {
                Step::Enter(_) => {
                    depth += 1;
                    continue;
                }
                Step::Leave => {
                    depth -= 1;
                    continue;
                }
                Step::Skip => continue,
                Step::Swap => {
                    let (top, below) = (pop(), pop());
                    stack.push(top);
                    below
                }
                Step::Var(index) if let Some(sharing) = &mut sharing => sharing.var(index),
                Step::Var(index @ ..16) => {
                    variables[index as usize].get_or_insert_with(|| Term::var(index)).clone()
                }
                Step::Var(index) => Term::var(index),
                Step::Open(reference, _) => resolve(reference, depth),
                Step::Constant(name) => Term::free(&self.symbols[name]),
                Step::Lam(name) => {
                    depth -= 1;
                    match &mut sharing {
                        Some(sharing) => sharing.lam(name.number(), &self.symbols[name], pop()),
                        None => Term::lam(&self.symbols[name], pop()),
                    }
                }
                Step::Let(name) => {
                    depth -= 1;
                    Term::lam(Name::of_let(&self.symbols[name]), pop())
                }
                Step::Combinator(name) => prelude::combinator(&self.symbols[name]),
                Step::Racket(name) => prelude::racket(&self.symbols[name]),
                Step::FixFunction => FIX.clone(),
                Step::Substitute => {
                    let (variable, value, body) = (pop(), pop(), pop());
                    substitute(Substitution { body, variable, value })
                }
                Step::App => {
                    let (argument, operator) = (pop(), pop());
                    match &mut sharing {
                        Some(sharing) if !operator.has_primitives() => sharing.app(operator, argument),
                        _ => apply(operator, argument),
                    }
                }
                Step::Int(value) => Term::int(value),
                Step::Op(op) => Cell::Op(op).build(&mut stack),
                Step::Bool(value) => Term::new(Node::Bool(value)),
                Step::If => Cell::If.build(&mut stack),
                Step::Nil => Term::new(Node::Nil),
                Step::Cons => Cell::Cons.build(&mut stack),
                Step::Case { head, tail } => {
                    Cell::Case { head: &self.symbols[head], tail: &self.symbols[tail] }.build(&mut stack)
                }
                Step::Fix => Cell::Fix.build(&mut stack),
            };
            stack.push(term);
            // A term that does not repeat itself would only pay for the table.
            sharing.take_if(|sharing| sharing.memory() > MOST_FOR_SHARING);
        }
        stack.pop().expect("an item is a term")
    }
}

/// An application, or the `fix` or `Cons` whose last operand this is.
fn apply(operator: Term, argument: Term) -> Term {
    let is = |term: &Term, function: &LazyLock<Term>| {
        term.has_primitives() && term.address() == function.address()
    };
    match operator.node() {
        Node::Lam(..) if is(&operator, &FIX) => Term::new(Node::Fix(argument)),
        Node::App(function, head) if is(function, &CONS) => Term::new(Node::Cons(head.clone(), argument)),
        _ => Term::app(operator, argument),
    }
}
