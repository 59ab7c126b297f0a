//! Terms, each stored once, with `fⁿ x` as one node.
//!
//! A run of one operator is always merged into one node. So a term has exactly one form here, and two terms
//! are the same, with the same names for their binders, if and only if their [`Id`]s are.

use super::linear::Linear;
use crate::term::{Name, Operator};
use dashu_int::{IBig, UBig};
use rustc_hash::FxHashMap;

/// The fuel ran out, or the term is of a kind that is not handled. Nothing follows about the term.
#[derive(Debug)]
pub(super) struct GaveUp;

pub(super) type Attempt<T> = Result<T, GaveUp>;

/// A stored term. Its subterms have lower numbers than it has.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub(super) struct Id(u32);

/// A name, by its number.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) struct Label(u32);

/// A [`Linear`] number: itself if it is a natural number below [`Number::FIRST_LARGE`], and otherwise a place in a table.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) struct Number(u32);

impl Number {
    pub const ONE: Number = Number(1);
    const FIRST_LARGE: u32 = 1 << 31;
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) enum StoredNode {
    /// The number of binders between the variable and its own, so one less than its index.
    Var(u32),
    Free(Label),
    Constant(Constant),
    Lam(Label, Id),
    /// `fⁿ x`, where `n` is positive and `x` is no application of `f`.
    Apply(Number, Id, Id),
}

/// [`super::built_in`] says how these stand for terms.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) enum Constant {
    Int(Number),
    Bool(bool),
    Nil,
    Cons,
    If,
    Case,
    Op(Operator),
    /// An operator that has its left operand.
    Section(Operator, Number),
}

struct NodeFacts {
    shape: StoredNode,
    /// How many binders it needs around it.
    loose: u32,
    is_normal: bool,
}

pub(super) struct Store {
    /// The units of work that are left. One is about a look-up in a table.
    pub fuel: u64,
    entries: Vec<NodeFacts>,
    ids: FxHashMap<StoredNode, Id>,
    names: Vec<Name>,
    labels: FxHashMap<Name, Label>,
    large_numbers: Vec<Linear>,
    large_places: FxHashMap<Linear, Number>,
    pub(super) rewritten: FxHashMap<(Id, u32, super::substitute::Change), Id>,
}

impl Store {
    pub fn new(fuel: u64) -> Store {
        Store {
            fuel,
            entries: Vec::new(),
            ids: FxHashMap::default(),
            names: Vec::new(),
            labels: FxHashMap::default(),
            large_numbers: Vec::new(),
            large_places: FxHashMap::default(),
            rewritten: FxHashMap::default(),
        }
    }

    pub fn spend(&mut self, work: u64) -> Attempt<()> {
        self.fuel = self.fuel.checked_sub(work).ok_or(GaveUp)?;
        Ok(())
    }

    pub fn shape(&self, term: Id) -> StoredNode {
        self.entries[term.0 as usize].shape
    }

    pub fn loose(&self, term: Id) -> u32 {
        self.entries[term.0 as usize].loose
    }

    pub fn is_normal(&self, term: Id) -> bool {
        self.entries[term.0 as usize].is_normal
    }

    pub fn is_abstraction(&self, term: Id) -> bool {
        matches!(self.shape(term), StoredNode::Lam(..))
    }

    /// The term, if it is a constant that needs its argument as a value.
    pub fn as_strict(&self, term: Id) -> Option<Constant> {
        use Constant::*;
        match self.shape(term) {
            StoredNode::Constant(strict @ (If | Case | Op(_) | Section(..))) => Some(strict),
            _ => None,
        }
    }

    pub fn name(&self, label: Label) -> &Name {
        &self.names[label.0 as usize]
    }

    pub fn label(&mut self, name: &Name) -> Label {
        *self.labels.entry(name.clone()).or_insert_with(|| {
            self.names.push(name.clone());
            Label(self.names.len() as u32 - 1)
        })
    }

    pub fn number(&self, number: Number) -> Linear {
        match number.0.checked_sub(Number::FIRST_LARGE) {
            Some(place) => self.large_numbers[place as usize].clone(),
            None => number.0.into(),
        }
    }

    /// The length of a run outside any induction.
    pub fn count(&self, times: Number) -> UBig {
        let count = self.number(times).constant().and_then(|count| count.clone().try_into().ok());
        count.expect("no variable outlives its induction")
    }

    pub fn intern(&mut self, number: Linear) -> Attempt<Number> {
        const BITS_FOR_A_UNIT: usize = 256;
        if let Some(Ok(small @ ..Number::FIRST_LARGE)) = number.constant().map(u32::try_from) {
            return Ok(Number(small));
        }
        self.spend((number.bits() / BITS_FOR_A_UNIT) as u64)?;
        Ok(*self.large_places.entry(number).or_insert_with_key(|number| {
            self.large_numbers.push(number.clone());
            Number(Number::FIRST_LARGE + self.large_numbers.len() as u32 - 1)
        }))
    }

    pub fn var(&mut self, skipped: u32) -> Attempt<Id> {
        self.make(StoredNode::Var(skipped))
    }

    pub fn lam(&mut self, name: Label, body: Id) -> Attempt<Id> {
        self.make(StoredNode::Lam(name, body))
    }

    pub fn app(&mut self, operator: Id, argument: Id) -> Attempt<Id> {
        self.make(StoredNode::Apply(Number::ONE, operator, argument))
    }

    /// `fⁿ x`. Gives up if `n` is positive for only some values of its variables, since no one node is then right.
    pub fn iterate(&mut self, n: Linear, f: Id, x: Id) -> Attempt<Id> {
        if n.least() < IBig::ONE {
            return if n == 0.into() { Ok(x) } else { Err(GaveUp) };
        }
        let times = self.intern(n)?;
        self.make(StoredNode::Apply(times, f, x))
    }

    /// The `fⁿ⁻¹ x` that the outermost `f` of `fⁿ x` is applied to.
    pub fn outermost_argument(&mut self, times: Number, f: Id, x: Id) -> Attempt<Id> {
        if times == Number::ONE { Ok(x) } else { self.iterate(self.number(times) - 1u8, f, x) }
    }

    /// The term of this shape, with runs merged.
    pub fn make(&mut self, mut shape: StoredNode) -> Attempt<Id> {
        self.spend(1)?;
        if let StoredNode::Apply(outer, f, inner) = shape
            && let StoredNode::Apply(more, g, x) = self.shape(inner)
            && f == g
        {
            shape = StoredNode::Apply(self.intern(self.number(outer) + self.number(more))?, f, x);
        }
        let (loose, is_normal) = match shape {
            StoredNode::Var(skipped) => (skipped + 1, true),
            StoredNode::Free(_) | StoredNode::Constant(_) => (0, true),
            StoredNode::Lam(_, body) => (self.loose(body).saturating_sub(1), self.is_normal(body)),
            StoredNode::Apply(_, f, x) => (
                self.loose(f).max(self.loose(x)),
                self.is_normal(f)
                    && self.is_normal(x)
                    && !self.is_abstraction(f)
                    && self.as_strict(f).is_none(),
            ),
        };
        Ok(*self.ids.entry(shape).or_insert_with(|| {
            self.entries.push(NodeFacts { shape, loose, is_normal });
            Id(self.entries.len() as u32 - 1)
        }))
    }

    /// The distinct parts of a term, each after its own parts, and so the term itself last.
    pub fn parts_of(&self, term: Id) -> Vec<Id> {
        let mut is_part = vec![false; term.0 as usize + 1];
        is_part[term.0 as usize] = true;
        for number in (0..is_part.len()).rev() {
            match self.entries[number].shape {
                StoredNode::Lam(_, body) if is_part[number] => is_part[body.0 as usize] = true,
                StoredNode::Apply(_, f, x) if is_part[number] => {
                    (is_part[f.0 as usize], is_part[x.0 as usize]) = (true, true);
                }
                _ => {}
            }
        }
        (0..=term.0).filter(|number| is_part[*number as usize]).map(Id).collect()
    }
}
