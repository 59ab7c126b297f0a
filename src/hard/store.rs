//! Pure terms, each stored once, with `fⁿ x` as one node.
//!
//! A run of one operator is always merged into one node. So a term has exactly one form here, and two terms
//! are the same, with the same names for their binders, if and only if their [`Id`]s are.

use crate::term::Name;
use dashu_int::UBig;
use dashu_int::ops::BitTest;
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

/// A positive number: itself if it is below [`Times::FIRST_LARGE`], and otherwise a place in a table.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) struct Times(u32);

impl Times {
    pub const ONCE: Times = Times(1);
    const FIRST_LARGE: u32 = 1 << 31;
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) enum StoredNode {
    /// The number of binders between the variable and its own, so one less than its index.
    Var(u32),
    Free(Label),
    Lam(Label, Id),
    /// `fⁿ x`, where `x` is no application of `f`.
    Apply(Times, Id, Id),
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
    large_numbers: Vec<UBig>,
    large_times: FxHashMap<UBig, Times>,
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
            large_times: FxHashMap::default(),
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

    pub fn name(&self, label: Label) -> &Name {
        &self.names[label.0 as usize]
    }

    pub fn label(&mut self, name: &Name) -> Label {
        *self.labels.entry(name.clone()).or_insert_with(|| {
            self.names.push(name.clone());
            Label(self.names.len() as u32 - 1)
        })
    }

    pub fn number(&self, times: Times) -> UBig {
        match times.0.checked_sub(Times::FIRST_LARGE) {
            Some(place) => self.large_numbers[place as usize].clone(),
            None => times.0.into(),
        }
    }

    fn times(&mut self, number: UBig) -> Attempt<Times> {
        const BITS_FOR_A_UNIT: usize = 256;
        if let Ok(small @ ..Times::FIRST_LARGE) = u32::try_from(&number) {
            return Ok(Times(small));
        }
        self.spend((number.bit_len() / BITS_FOR_A_UNIT) as u64)?;
        Ok(*self.large_times.entry(number).or_insert_with_key(|number| {
            self.large_numbers.push(number.clone());
            Times(Times::FIRST_LARGE + self.large_numbers.len() as u32 - 1)
        }))
    }

    pub fn var(&mut self, skipped: u32) -> Attempt<Id> {
        self.make(StoredNode::Var(skipped))
    }

    pub fn lam(&mut self, name: Label, body: Id) -> Attempt<Id> {
        self.make(StoredNode::Lam(name, body))
    }

    pub fn app(&mut self, operator: Id, argument: Id) -> Attempt<Id> {
        self.make(StoredNode::Apply(Times::ONCE, operator, argument))
    }

    /// `fⁿ x`, for any `n`.
    pub fn iterate(&mut self, n: UBig, f: Id, x: Id) -> Attempt<Id> {
        if n.is_zero() {
            return Ok(x);
        }
        let times = self.times(n)?;
        self.make(StoredNode::Apply(times, f, x))
    }

    /// The `fⁿ⁻¹ x` that the outermost `f` of `fⁿ x` is applied to.
    pub fn outermost_argument(&mut self, times: Times, f: Id, x: Id) -> Attempt<Id> {
        if times == Times::ONCE { Ok(x) } else { self.iterate(self.number(times) - 1u8, f, x) }
    }

    /// The term of this shape, with runs merged.
    pub fn make(&mut self, mut shape: StoredNode) -> Attempt<Id> {
        self.spend(1)?;
        if let StoredNode::Apply(outer, f, inner) = shape
            && let StoredNode::Apply(more, g, x) = self.shape(inner)
            && f == g
        {
            shape = StoredNode::Apply(self.times(self.number(outer) + self.number(more))?, f, x);
        }
        let (loose, is_normal) = match shape {
            StoredNode::Var(skipped) => (skipped + 1, true),
            StoredNode::Free(_) => (0, true),
            StoredNode::Lam(_, body) => (self.loose(body).saturating_sub(1), self.is_normal(body)),
            StoredNode::Apply(_, f, x) => (
                self.loose(f).max(self.loose(x)),
                self.is_normal(f) && self.is_normal(x) && !self.is_abstraction(f),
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
