//! Turns the parts of a state into data of bounded size. Long parts get names, so shared structure is
//! written once.

use super::{Abbreviation, Data, Register, Shape, State, subscript};
use crate::limits::{Budget, Limit, SizedCharge};
use crate::syntax::Notation;
use crate::term::{Index, Name, Node, Term, Visit};
use rustc_hash::{FxHashMap, FxHashSet};

/// Parts nested deeper than this are left out, which also bounds the recursion here.
const DEEPEST: usize = 100;
/// A term of more nodes than this has its long abstractions and shared parts named.
const LONG_TERM: u64 = 60;
const LONG_ABSTRACTION: u64 = 12;
/// A term is cut short after about this many nodes.
const LONGEST_TERM: u64 = 1000;

/// The letters of environments, which recur so often that even a short one is worth a name.
const ENVIRONMENTS: &str = "ρeE";

/// Identifies a part of one state.
pub(crate) type Key = (usize, usize);

/// The abbreviations of a run. The same text always gets the same name.
#[derive(Default)]
pub(crate) struct Abbreviations {
    by_text: FxHashMap<String, (String, SizedCharge)>,
    counts: FxHashMap<char, u64>,
    taken: FxHashSet<Name>,
}

impl Abbreviations {
    /// With names that differ from all those in `term`.
    pub fn avoiding(term: &Term) -> Abbreviations {
        let mut names = Abbreviations::default();
        let (mut pending, mut seen) = (vec![term], FxHashSet::default());
        while let Some(term) = pending.pop() {
            match term.node() {
                _ if term.is_shared() && !seen.insert(term.address()) => continue,
                Node::Free(name) | Node::Lam(name, _) => names.taken.extend([name.clone()]),
                Node::Case(case) => names.taken.extend([case.head.clone(), case.tail.clone()]),
                Node::Def(definition) => names.taken.extend([definition.name().clone()]),
                _ => {}
            }
            pending.extend(term.node().children().map(|(part, _)| part));
        }
        names
    }

    pub fn avoiding_names(taken: impl IntoIterator<Item = Name>) -> Abbreviations {
        Abbreviations { taken: taken.into_iter().collect(), ..Abbreviations::default() }
    }

    fn of(&mut self, letter: char, text: &str) -> String {
        if let Some((name, _)) = self.by_text.get(text) {
            return name.clone();
        }
        let count = self.counts.entry(letter).or_default();
        let mut fresh = std::iter::repeat_with(|| {
            *count += 1;
            format!("{letter}{}", subscript(*count))
        });
        let name = fresh.find(|name| !self.taken.contains(name.as_str())).expect("there is no last number");
        self.by_text.insert(text.into(), (name.clone(), SizedCharge::new(2 * text.len() + 200)));
        name
    }
}

/// Describes one state.
pub(crate) struct Describer<'a> {
    names: &'a mut Abbreviations,
    pub budget: &'a Budget,
    pub notation: Notation,
    /// A part of more characters than this gets a name.
    widest: usize,
    pub most_items: usize,
    parts_left: usize,
    depth: usize,
    described: FxHashMap<(Option<char>, Key), Data>,
    /// Terms whose addresses are keys.
    kept: Vec<Term>,
    /// The leaves that [`Describer::insert`] made, by their addresses.
    inserts: FxHashMap<usize, Data>,
    used: Vec<Abbreviation>,
    used_names: FxHashSet<String>,
    /// The addresses that were described. They decide which cells of a store are shown.
    pub mentioned: Vec<u64>,
    failure: Option<Limit>,
}

impl<'a> Describer<'a> {
    /// For a row of a table, whose cost has a bound however large the state.
    pub fn new(names: &'a mut Abbreviations, notation: Notation, budget: &'a Budget) -> Self {
        Describer {
            names,
            budget,
            notation: if notation == Notation::Debruijn { notation } else { Notation::Named },
            widest: 22,
            most_items: 100,
            parts_left: 5000,
            depth: 0,
            described: FxHashMap::default(),
            kept: Vec::new(),
            inserts: FxHashMap::default(),
            used: Vec::new(),
            used_names: FxHashSet::default(),
            mentioned: Vec::new(),
            failure: None,
        }
    }

    /// For a listing, which leaves nothing out.
    pub fn in_full(names: &'a mut Abbreviations, budget: &'a Budget) -> Self {
        let row = Describer::new(names, Notation::Named, budget);
        Describer { widest: 56, most_items: usize::MAX, parts_left: usize::MAX, ..row }
    }

    pub fn finish(self, registers: Vec<Register>) -> Result<State, Limit> {
        self.failure.map_or(Ok(State { registers, names: self.used }), Err)
    }

    /// A part or, if its text is long, a name for it that starts with `letter`. With no letter, it gets no name.
    pub fn part(
        &mut self,
        letter: impl Into<Option<char>>,
        key: Option<Key>,
        describe: impl FnOnce(&mut Self) -> Data,
    ) -> Data {
        let letter = letter.into();
        if let Some(known) = key.and_then(|key| self.described.get(&(letter, key))) {
            return known.clone();
        }
        let ticked = self.budget.tick();
        if self.attempt(ticked).is_none() || self.depth == DEEPEST || self.parts_left == 0 {
            return Data::omitted();
        }
        (self.depth, self.parts_left) = (self.depth + 1, self.parts_left - 1);
        let mut data = describe(self);
        self.depth -= 1;
        let widest = |letter| if ENVIRONMENTS.contains(letter) { self.widest / 2 } else { self.widest };
        if let Some((letter, text)) = letter.map(|letter| (letter, data.to_string()))
            && text.chars().count() > widest(letter)
        {
            let name = Data::new(Shape::Named(self.names.of(letter, &text).into()), []);
            self.define(name.clone(), std::mem::replace(&mut data, name));
        }
        self.described.extend(key.map(|key| ((letter, key), data.clone())));
        data
    }

    /// Lists `name = content` with the abbreviations.
    pub fn define(&mut self, name: Data, content: Data) {
        if self.used_names.insert(name.to_string()) {
            self.used.push(Abbreviation { name, content });
        }
    }

    /// The first items, and `…` if there are too many.
    pub fn items<T>(
        &mut self,
        items: impl IntoIterator<Item = T>,
        mut describe: impl FnMut(&mut Self, T) -> Data,
    ) -> Vec<Data> {
        let mut items = items.into_iter();
        let mut shown: Vec<_> =
            items.by_ref().take(self.most_items).map(|item| describe(self, item)).collect();
        shown.extend(items.next().map(|_| Data::omitted()));
        shown
    }

    /// A list that stands inside another part.
    pub fn list(&mut self, letter: char, key: Key, items: impl FnOnce(&mut Self) -> Vec<Data>) -> Data {
        self.part(letter, Some(key), |d| Data::list(items(d)))
    }

    /// An environment. A binding that a newer one hides is left out, unless variables are shown as indices.
    pub fn bindings<'n, T>(
        &mut self,
        bindings: impl Iterator<Item = (&'n Name, T)>,
        mut describe: impl FnMut(&mut Self, T) -> Data,
    ) -> Vec<Data> {
        let (mut seen, keeps_all) = (FxHashSet::default(), self.notation == Notation::Debruijn);
        let visible = bindings.filter(|(name, _)| keeps_all || seen.insert(*name));
        self.items(visible, |d, (name, bound)| Data::binding(Data::name(name), describe(d, bound)))
    }

    /// A leaf for a term, at any depth and under any binders, in whose place this describer will put `data`.
    /// It is known by its identity, so no variable can be taken for it.
    pub fn insert(&mut self, data: Data) -> Term {
        // An address reads like a variable, so a binder around it must be printed with another name.
        let leaf =
            Term::free(if let Shape::Address(_) = data.shape() { data.to_string() } else { "□".into() });
        self.inserts.insert(leaf.address(), data);
        self.kept.push(leaf.clone());
        leaf
    }

    /// A term whose loose indices point into an environment, whose names `name_of` gives.
    pub fn term_in_scope(&mut self, term: &Term, name_of: impl Fn(Index) -> Name) -> Data {
        if self.notation == Notation::Debruijn {
            return self.closed_term(term);
        }
        let closed = term.map_loose(self.budget, |index, _| Ok(Term::free(name_of(index))));
        self.attempt(closed).map_or_else(Data::omitted, |closed| self.closed_term(&closed))
    }

    /// A term with its indices as they are, for a machine that has no names.
    pub fn nameless_term(&mut self, term: &Term) -> Data {
        let notation = std::mem::replace(&mut self.notation, Notation::Debruijn);
        let data = self.closed_term(term);
        self.notation = notation;
        data
    }

    pub fn closed_term(&mut self, whole: &Term) -> Data {
        self.kept.push(whole.clone());
        let mut visited = 0;
        let short = whole.rewrite(self.budget, |term, _| {
            visited += 1;
            let is_long = match term.node() {
                Node::Lam(..) => term.size() > LONG_ABSTRACTION,
                _ => term.size() > LONG_TERM && term.is_shared(),
            };
            Ok(if whole.size() <= LONG_TERM || term.size() <= LONG_ABSTRACTION {
                Visit::Keep
            } else if visited > LONGEST_TERM {
                Visit::Replace(self.insert(Data::omitted()))
            } else if is_long && term.loose() == 0 && term.address() != whole.address() {
                let part = self.part('M', Some((term.address(), 0)), |d| d.closed_term(term));
                Visit::Replace(self.insert(part.bracketed()))
            } else {
                Visit::Descend
            })
        });
        let data = short.and_then(|short| {
            // A shared part with bound variables in it can have no name, and was visited only once.
            if short.size() > LONGEST_TERM * LONG_ABSTRACTION {
                return Ok(Data::new(Shape::Omitted(Some(whole.size())), []));
            }
            Data::term(&short, self.notation, |leaf| self.inserts.get(&leaf.address()).cloned(), self.budget)
        });
        self.attempt(data).unwrap_or_else(Data::omitted)
    }

    /// Keeps a failure for [`Describer::finish`], so that a machine describes itself without `?`.
    pub fn attempt<T>(&mut self, result: Result<T, Limit>) -> Option<T> {
        self.failure = self.failure.or(result.as_ref().err().copied());
        result.ok().filter(|_| self.failure.is_none())
    }
}
