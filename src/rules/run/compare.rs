//! Whether data that someone wrote is the data that the rules give.
//!
//! Each part may be in any of its forms, a defined name may be folded or not, maps may be in any order, and
//! bound names may differ. Addresses and fresh names go by one renaming, which
//! grows from each comparison to the next.

use super::Interpreter;
use crate::limits::{Budget, Limit};
use crate::rules::heap::{Heap, Symbol, Value};
use crate::rules::tree::{Head, Sort};
use rustc_hash::{FxHashMap, FxHashSet};
use std::collections::VecDeque;

const PAIRS_BEFORE_SHARING: usize = 1000;

/// How the writer's names have stood for those of the rules so far.
#[derive(Clone, Default)]
pub(crate) struct Renaming {
    /// Of addresses and fresh names.
    made: Bijection,
    /// Each binder with a name that was written for it. Its variable may keep that name once it is free.
    binders: FxHashSet<(Value, Value)>,
    /// The free names of the program, which stand only for themselves.
    constants: FxHashSet<Value>,
    /// Whether a store may lack the cells that nothing leads to.
    omits_garbage: bool,
}

/// The first place where the two differ.
#[derive(Clone, Copy)]
pub(crate) struct Mismatch {
    /// Which of the pairs it is in.
    pub pair: usize,
    pub expected: Value,
    pub written: Value,
    /// Whether it is in a map of names.
    pub is_in_environment: bool,
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Atom {
    Address(i64),
    /// A name, a small integer, or a constructor with no parts.
    Plain(Value),
}

#[derive(Clone, Default)]
struct Bijection {
    forward: FxHashMap<Atom, Atom>,
    taken: FxHashSet<Atom>,
}

/// The binders around a pair, as a number into [`Comparison::scopes`].
type Scope = Option<usize>;

/// The bindings of two maps that are still to be paired.
struct Maps {
    at: Mismatch,
    expected: Vec<Value>,
    written: Vec<Value>,
}

struct Comparison<'a> {
    interpreter: &'a mut Interpreter,
    budget: &'a Budget,
    renaming: Renaming,
    /// Of all the free names and addresses in this comparison.
    atoms: Bijection,
    /// Each pair, as the mismatch that it would be.
    pending: Vec<(Mismatch, Scope)>,
    compared: FxHashSet<(Value, Value, Scope)>,
    scopes: Vec<(Value, Value, Scope)>,
    /// They wait until all else is compared, since that tells which keys belong together.
    maps: Vec<Maps>,
    reached: FxHashSet<Atom>,
    omitted: Vec<(Atom, Mismatch)>,
}

enum Failure {
    Differs(Mismatch),
    Limit(Limit),
}

impl From<Limit> for Failure {
    fn from(limit: Limit) -> Failure {
        Failure::Limit(limit)
    }
}

impl Renaming {
    pub fn new(constants: impl IntoIterator<Item = Value>, omits_garbage: bool) -> Renaming {
        Renaming { constants: constants.into_iter().collect(), omits_garbage, ..Renaming::default() }
    }
}

impl Interpreter {
    /// Each pair is what the rules give and what was written. If all agree, this gives the renaming that shows it.
    pub fn compare(
        &mut self,
        pairs: &[(Value, Value)],
        renaming: &Renaming,
        budget: &Budget,
    ) -> Result<Result<Renaming, Mismatch>, Limit> {
        let mut comparison = Comparison::new(self, renaming.clone(), Bijection::default(), budget)?;
        for (pair, &(expected, written)) in pairs.iter().enumerate().rev() {
            comparison.pending.push((Mismatch { pair, expected, written, is_in_environment: false }, None));
        }
        match comparison.finish() {
            Ok(()) => Ok(Ok(comparison.renaming)),
            Err(Failure::Differs(mismatch)) => Ok(Err(mismatch)),
            Err(Failure::Limit(limit)) => Err(limit),
        }
    }
}

impl Bijection {
    fn pair(&mut self, from: Atom, to: Atom) -> bool {
        match self.forward.get(&from) {
            Some(known) => *known == to,
            None => self.taken.insert(to) && self.forward.insert(from, to).is_none(),
        }
    }
}

impl<'a> Comparison<'a> {
    fn new(
        interpreter: &'a mut Interpreter,
        renaming: Renaming,
        atoms: Bijection,
        budget: &'a Budget,
    ) -> Result<Self, Limit> {
        budget.work((renaming.made.taken.len() + renaming.binders.len() + atoms.taken.len()) as u64 / 16)?;
        let (pending, compared, scopes, maps, reached, omitted) = Default::default();
        Ok(Comparison {
            interpreter,
            budget,
            renaming,
            atoms,
            pending,
            compared,
            scopes,
            maps,
            reached,
            omitted,
        })
    }

    fn heap(&self) -> &Heap {
        &self.interpreter.solver.heap
    }

    fn finish(&mut self) -> Result<(), Failure> {
        loop {
            self.walk()?;
            for maps in std::mem::take(&mut self.maps) {
                self.pair_known_keys(maps)?;
            }
            if self.pending.is_empty() {
                match self.maps.pop() {
                    Some(maps) => self.guess_a_key(maps)?,
                    None => break,
                }
            }
        }
        let needed = self.omitted.iter().find(|(address, _)| self.reached.contains(address));
        needed.map_or(Ok(()), |(_, at)| Err(Failure::Differs(*at)))
    }

    fn walk(&mut self) -> Result<(), Failure> {
        while let Some((at, scope)) = self.pending.pop() {
            self.heap().tick(self.budget)?;
            let Some((at, scope)) = self.unfold(at, scope) else { continue };
            let scope = if scope.is_some() && self.binders_matter(at)? { scope } else { None };
            if at.expected.is_cell() && !self.compared.insert((at.expected, at.written, scope)) {
                continue;
            }
            let written = self.interpreter.heap().plain(at.written);
            let expected = self.interpreter.form_like(at.expected, written, self.budget)?;
            let written = match self.heap().symbol(expected) {
                Symbol::CONS | Symbol::NIL => self.interpreter.heap().as_term_list(written),
                _ => written,
            };
            let has_names = |map| self.heap().some_key(map).is_some_and(Value::is_name);
            let is_in_environment = at.is_in_environment || has_names(expected) || has_names(written);
            let at = Mismatch { expected, written, is_in_environment, ..at };
            if !self.tops_agree(at, scope) {
                return Err(Failure::Differs(at));
            }
        }
        Ok(())
    }

    /// The pair with its defined names unfolded, or `None` if the right name was written for a definition.
    fn unfold(&self, at: Mismatch, scope: Scope) -> Option<(Mismatch, Scope)> {
        let heap = self.heap();
        let [expected, written] = [at.expected, at.written].map(|side| heap.unfolded(side));
        if let Some(definition) = heap.definition(at.expected)
            && self.around(scope).all(|(_, binder, _)| binder != at.written)
        {
            // A numeral is a definition whose name is its digits.
            let digits = || Some(heap.as_integer(at.written)?.to_string().into());
            if self.interpreter.name_of(at.written).cloned().or_else(digits).as_ref()
                == Some(definition.name())
            {
                return None;
            }
        }
        // Two bodies are closed, and comparing them outside all binders makes the walk over recursive ones end.
        let are_both_folded = expected != at.expected && written != at.written;
        Some((Mismatch { expected, written, ..at }, scope.filter(|_| !are_both_folded)))
    }

    /// The pairs of binders in a scope, the innermost first.
    fn around(&self, scope: Scope) -> impl Iterator<Item = (Value, Value, Scope)> {
        std::iter::successors(scope.map(|at| self.scopes[at]), |scope| Some(self.scopes[scope.2?]))
    }

    /// No binder reaches into data that is no term. Leaving the binders out for a large closed term lets it be
    /// compared once, however often it is shared.
    fn binders_matter(&mut self, Mismatch { expected, written, .. }: Mismatch) -> Result<bool, Limit> {
        if !self.heap().symbol(expected).is_term() {
            return Ok(self.atom(expected).is_some());
        }
        Ok(self.compared.len() < PAIRS_BEFORE_SHARING
            || !self.interpreter.heap().free_names(expected, self.budget)?.is_empty()
            || !self.interpreter.heap().free_names(written, self.budget)?.is_empty())
    }

    /// If so, their parts are left to be compared.
    fn tops_agree(&mut self, at: Mismatch, scope: Scope) -> bool {
        let Mismatch { expected, written, .. } = at;
        if let (Some(expected), Some(written)) = (self.bindings(expected), self.bindings(written)) {
            self.maps.push(Maps { at, expected, written });
            return true;
        }
        if let (Some(left), Some(right)) = (self.atom(expected), self.atom(written)) {
            let around: Vec<_> = self
                .around(scope)
                .filter(|(left, right, _)| expected == Value::HOLE || *left == expected || *right == written)
                .take(if expected == Value::HOLE { usize::MAX } else { 1 })
                .collect();
            self.reached.insert(left);
            return match around.first() {
                // What is put into a hole falls under the binders around it, by their names.
                _ if expected == Value::HOLE => {
                    written == expected
                        && around
                            .iter()
                            .all(|(left, right, _)| self.pair(Atom::Plain(*left), Atom::Plain(*right)))
                }
                Some(&(left, right, _)) => (left, right) == (expected, written),
                None => self.pair(left, right),
            };
        }
        let symbol = self.heap().symbol(expected);
        if symbol != self.heap().symbol(written)
            || self.interpreter.heap().length(expected) != self.interpreter.heap().length(written)
        {
            return false;
        }
        if symbol.has_sort(Sort::Int) {
            return self.heap().as_integer(expected) == self.heap().as_integer(written);
        }
        let (binders, body) = symbol.binders().unwrap_or((&[], usize::MAX));
        let mut inner = scope;
        for place in binders {
            let names = (self.heap().part(expected, *place), self.heap().part(written, *place));
            self.renaming.binders.insert(names);
            self.scopes.push((names.0, names.1, inner));
            inner = Some(self.scopes.len() - 1);
        }
        for place in (0..symbol.arity()).rev().filter(|place| !binders.contains(place)) {
            let (expected, written) = (self.heap().part(expected, place), self.heap().part(written, place));
            self.pending
                .push((Mismatch { expected, written, ..at }, if place == body { inner } else { scope }));
        }
        true
    }

    /// The items of a list that is a map.
    fn bindings(&mut self, list: Value) -> Option<Vec<Value>> {
        if list != Value::EMPTY_LIST
            && (self.heap().some_key(list).is_none() || self.interpreter.heap().odd_end(list).is_some())
        {
            return None;
        }
        let items: Vec<Value> = self.interpreter.heap().items(list).collect();
        items.iter().all(|item| self.heap().key(*item).is_some()).then_some(items)
    }

    fn atom(&self, value: Value) -> Option<Atom> {
        match self.heap().head(value) {
            Head::Address => {
                Some(Atom::Address(self.heap().as_integer(self.heap().part(value, 0))?.to_i64()?))
            }
            _ => (!value.is_cell()).then_some(Atom::Plain(value)),
        }
    }

    fn is_made(&self, atom: Atom) -> bool {
        match atom {
            Atom::Address(_) => true,
            Atom::Plain(value) => value.is_name() && self.heap().names.is_fresh(value),
        }
    }

    /// Has the one stand for the other from now on, if it can.
    fn pair(&mut self, expected: Atom, written: Atom) -> bool {
        let is_made = self.is_made(expected);
        let is_spare = |name: Value| name.is_name() && !self.renaming.constants.contains(&name);
        let may_stand = match (expected, written) {
            (_, Atom::Address(_)) => matches!(expected, Atom::Address(_)),
            // As in `l1`.
            (Atom::Address(_), Atom::Plain(name)) => {
                is_spare(name) && self.heap().names.spelling(name).ends_with(char::is_numeric)
            }
            (_, Atom::Plain(name)) if is_made => is_spare(name),
            (Atom::Plain(own), Atom::Plain(name)) => {
                own == name
                    || (is_spare(own) && is_spare(name) && self.renaming.binders.contains(&(own, name)))
            }
        };
        may_stand
            && self.atoms.pair(expected, written)
            && (!is_made || self.renaming.made.pair(expected, written))
    }

    /// Of two bindings for one key, the newer goes with the newer.
    fn pair_known_keys(&mut self, Maps { at, expected, written }: Maps) -> Result<(), Failure> {
        self.budget.work((expected.len() + written.len()) as u64)?;
        let mut places: FxHashMap<Option<Atom>, VecDeque<usize>> = FxHashMap::default();
        for (place, binding) in written.iter().enumerate() {
            places.entry(self.atom(self.heap().part(*binding, 0))).or_default().push_back(place);
        }
        let (mut written, mut unknown): (Vec<_>, _) = (written.into_iter().map(Some).collect(), Vec::new());
        for binding in expected {
            let key = self.atom(self.heap().part(binding, 0));
            let counterpart = key.and_then(|key| {
                let known = self.atoms.forward.get(&key).or(self.renaming.made.forward.get(&key)).copied();
                known.or((!self.is_made(key) && places.contains_key(&Some(key))).then_some(key))
            });
            if counterpart.is_none() {
                unknown.push(binding);
                continue;
            }
            match places.get_mut(&counterpart).and_then(|places| written[places.pop_front()?].take()) {
                Some(other) => self.pair_bindings(binding, other, at)?,
                None => self.miss(binding, at)?,
            }
        }
        let written: Vec<Value> = written.into_iter().flatten().collect();
        match (unknown.is_empty(), written.is_empty()) {
            (_, true) => unknown.into_iter().try_for_each(|binding| self.miss(binding, at)),
            (true, false) => Err(Failure::Differs(at)),
            (false, false) => {
                self.maps.push(Maps { at, expected: unknown, written });
                Ok(())
            }
        }
    }

    /// Pairs a key that nothing else mentions with the first that could be meant, by its value.
    fn guess_a_key(&mut self, mut maps: Maps) -> Result<(), Failure> {
        let binding = maps.expected.remove(0);
        let key = self.atom(self.heap().part(binding, 0));
        let mut candidates: Vec<usize> = (0..maps.written.len()).collect();
        candidates.sort_by_key(|place| self.atom(self.heap().part(maps.written[*place], 0)) != key);
        let mut found = None;
        for place in candidates {
            let mut trial =
                Comparison::new(self.interpreter, self.renaming.clone(), self.atoms.clone(), self.budget)?;
            match trial.pair_bindings(binding, maps.written[place], maps.at).and_then(|()| trial.walk()) {
                Err(Failure::Differs(_)) => continue,
                outcome => found = Some(outcome.map(|()| place)?),
            }
            break;
        }
        match found {
            Some(place) => self.pair_bindings(binding, maps.written.remove(place), maps.at)?,
            None => self.miss(binding, maps.at)?,
        }
        self.maps.push(maps);
        Ok(())
    }

    fn pair_bindings(&mut self, expected: Value, written: Value, at: Mismatch) -> Result<(), Failure> {
        let part = |place| Mismatch {
            expected: self.heap().part(expected, place),
            written: self.heap().part(written, place),
            ..at
        };
        let (keys, values) = (part(0), part(1));
        self.pending.push((values, None));
        // An address is not reached by being a key.
        match (self.atom(keys.expected), self.atom(keys.written)) {
            (Some(left), Some(right)) if !self.pair(left, right) => return Err(Failure::Differs(at)),
            (Some(_), Some(_)) => {}
            _ => self.pending.push((keys, None)),
        }
        Ok(())
    }

    fn miss(&mut self, binding: Value, at: Mismatch) -> Result<(), Failure> {
        match self.atom(self.heap().part(binding, 0)) {
            Some(address @ Atom::Address(_)) if self.renaming.omits_garbage => {
                self.omitted.push((address, at))
            }
            // A note on a cell, such as `met(ℓ)`, is never shown.
            None if self.renaming.omits_garbage => {}
            _ => return Err(Failure::Differs(at)),
        }
        Ok(())
    }
}
