//! The definitions read so far, and what each open name of a draft means.
//!
//! A name means its nearest definition above, or failing that its first one below. A later source leaves
//! earlier definitions as they are, except that it supplies the names which they left free.

use super::characters::is_integer;
use super::memory::Shortage;
use super::numerals::{Encoder, LARGEST_WRITTEN};
use super::parse::{Draft, Item, Reference, built_in};
use super::substitution::{self, Performer};
use super::{Code, Diagnostic, Numerals, Remedy, groups, memory, prelude};
use crate::limits::Budget;
use crate::term::{Definition, Integer, Name, Node, Term};
use rustc_hash::{FxHashMap, FxHashSet};
use std::collections::hash_map::Entry::{Occupied, Vacant};
use std::sync::Arc;

/// The name of the REPL's last result. Like the prelude's names, it yields to a definition.
pub(crate) const LAST_RESULT: &str = "it";

#[derive(Clone)]
pub(super) struct Scope {
    pub last_result: Option<Term>,
    /// Names that are free variables on purpose, whatever the prelude says.
    pub declared: FxHashSet<Name>,
    numerals: Numerals,
    has_prelude: bool,
    /// Every definition in the order read, and the number of the latest for each name.
    entries: Vec<ScopedDefinition>,
    latest: FxHashMap<Name, usize>,
    /// The numerals made so far, so that each is one definition.
    encoded: FxHashMap<Name, Term>,
    encoder: Encoder,
}

#[derive(Clone)]
struct ScopedDefinition {
    name: Name,
    draft: Arc<Draft>,
    item: usize,
    uses: Uses,
    /// The defined name as a term, once it is linked.
    folded: Option<Term>,
}

/// What each unresolved name of an item means. It is sorted, and shared between the copies of a scope.
#[derive(Clone)]
struct Uses(Arc<[(Reference, Meaning)]>);

impl std::ops::Index<&Reference> for Uses {
    type Output = Meaning;

    fn index(&self, wanted: &Reference) -> &Meaning {
        &self.0[self.0.partition_point(|(reference, _)| reference < wanted)].1
    }
}

#[derive(Clone)]
enum Meaning {
    Defined(usize),
    /// A number, a built-in, or a name of the prelude.
    Fixed(Term),
    Free(Term),
}

/// What a source adds, besides its definitions.
#[derive(Debug, Default)]
pub(super) struct Added {
    pub terms: Vec<Evaluand>,
    /// The names that mean nothing, each with the offset of its first use.
    pub free: Vec<(Name, usize)>,
    pub errors: Vec<Diagnostic>,
}

/// A term to evaluate.
#[derive(Debug)]
pub(super) struct Evaluand {
    pub term: Term,
    /// If it has substitutions, the term with those still pending.
    pub written: Option<Term>,
    pub at: usize,
}

impl Scope {
    pub fn new(numerals: Numerals, has_prelude: bool) -> Scope {
        let (latest, encoded, declared) = Default::default();
        let (entries, encoder) = Default::default();
        Scope { last_result: None, declared, numerals, has_prelude, entries, latest, encoded, encoder }
    }

    /// Changes what digits and the prelude's names mean from here on.
    pub fn configure(&mut self, numerals: Numerals, has_prelude: bool) {
        if numerals != self.numerals {
            self.encoded.retain(|name, _| !is_integer(name));
        }
        (self.numerals, self.has_prelude) = (numerals, has_prelude);
    }

    /// Undefines a name, and returns whether it was defined. Definitions that used it keep their meaning.
    #[cfg(feature = "cli")]
    pub fn forget(&mut self, name: &str) -> bool {
        self.latest.remove(name).is_some()
    }

    /// The latest definition of a name, folded.
    pub fn get(&self, name: &str) -> Option<&Term> {
        self.entries[*self.latest.get(name)?].folded.as_ref()
    }

    /// Every definition that was read, in order and folded.
    #[cfg(feature = "lsp")]
    pub fn meanings(&self) -> impl Iterator<Item = Option<&Term>> {
        self.entries.iter().map(|entry| entry.folded.as_ref())
    }

    /// The definitions in force, in the order read.
    pub fn definitions(&self) -> impl Iterator<Item = &Definition> {
        let entries = self.entries.iter().enumerate();
        let in_force = entries.filter(|(number, entry)| self.latest.get(&entry.name) == Some(number));
        in_force.filter_map(|(_, entry)| match entry.folded.as_ref()?.node() {
            Node::Def(definition) => Some(definition),
            _ => None,
        })
    }

    /// A term with a number that has no numeral is left out. In a definition, that number is a free variable.
    pub fn add(&mut self, draft: Arc<Draft>, budget: &Budget) -> Added {
        let needed = draft.memory_of_terms(matches!(self.numerals, Numerals::Church | Numerals::Scott));
        if let Err(shortage) = memory::ask(needed, memory::FOR_TERMS, needed / 8) {
            return Added { errors: vec![shortage.at(0)], ..Added::default() };
        }
        self.declared.extend(draft.declared.iter().map(|&name| draft.symbols[name].clone()));
        let first = self.entries.len();
        let defined =
            draft.items.iter().filter_map(|item| item.defines).map(|name| draft.symbols[name].clone());
        for (offset, name) in defined.collect::<Vec<_>>().into_iter().enumerate().rev() {
            self.latest.insert(name, first + offset);
        }
        let relink_from = if self.supply_free_names() { 0 } else { first };

        let mut added = Added::default();
        let (mut statements, mut lasting) = (Vec::new(), FxHashMap::default());
        for (number, item) in draft.items.iter().enumerate() {
            let name = item.defines.map(|name| draft.symbols[name].clone());
            self.latest.extend(name.clone().map(|name| (name, self.entries.len())));
            let errors = added.errors.len();
            let uses = self.uses(&draft, item, &mut lasting, &mut added, budget);
            match name {
                Some(name) => self.entries.push(ScopedDefinition {
                    name,
                    draft: draft.clone(),
                    item: number,
                    uses,
                    folded: None,
                }),
                None if added.errors.len() > errors => {}
                None => statements.push((item, uses)),
            }
        }
        let mut performer = Performer { budget, failure: None };
        self.link(relink_from, &mut performer);
        for (item, uses) in statements {
            let resolve = |reference, _| self.term(&uses[&reference]);
            let term = draft.build(item, resolve, |parts| performer.perform(parts));
            let written =
                draft.has_substitutions(item).then(|| draft.build(item, resolve, substitution::pending));
            added.terms.push(Evaluand { term, written, at: item.span.start });
        }
        if let Some(limit) = performer.failure.or_else(|| budget.poll().err()) {
            (added.terms, added.errors) = (Vec::new(), vec![Shortage::from(limit).at(0)]);
        }
        added
    }

    /// Points the free names of earlier definitions at new ones. Returns whether there were any.
    fn supply_free_names(&mut self) -> bool {
        let mut supplied = false;
        for ScopedDefinition { draft, uses: Uses(uses), .. } in &mut self.entries {
            for at in 0..uses.len() {
                if let (reference, Meaning::Free(_)) = &uses[at]
                    && let Some(&entry) = self.latest.get(&draft.symbols[reference.symbol])
                {
                    (Arc::make_mut(uses)[at].1, supplied) = (Meaning::Defined(entry), true);
                }
            }
        }
        supplied
    }

    /// Resolves an item's names. `lasting` caches the meanings that no definition gave, so that items share them.
    fn uses(
        &mut self,
        draft: &Draft,
        item: &Item,
        lasting: &mut FxHashMap<Reference, Meaning>,
        added: &mut Added,
        budget: &Budget,
    ) -> Uses {
        let (mut uses, mut seen) = (Vec::new(), FxHashSet::default());
        for (reference, at) in draft.references(item).filter(|(reference, _)| seen.insert(*reference)) {
            let name = &draft.symbols[reference.symbol];
            let meaning = match (self.latest.get(name), lasting.entry(reference)) {
                (Some(&entry), _) => Meaning::Defined(entry),
                (None, Occupied(known)) => known.get().clone(),
                (None, Vacant(slot)) => match self.meaning(name, reference.quoted, budget) {
                    Ok(meaning) => {
                        added.free.extend(matches!(meaning, Meaning::Free(_)).then(|| (name.clone(), at)));
                        slot.insert(meaning).clone()
                    }
                    Err(error) => {
                        added.errors.push(error.at(at..at));
                        Meaning::Fixed(Term::free(name))
                    }
                },
            };
            uses.push((reference, meaning));
        }
        uses.sort_unstable_by_key(|(reference, _)| *reference);
        Uses(uses.into())
    }

    /// The meaning of a name that the input does not define.
    fn meaning(&mut self, name: &Name, quoted: bool, budget: &Budget) -> Result<Meaning, Diagnostic> {
        if !quoted && is_integer(name) {
            return self.number(name, budget).map(Meaning::Fixed);
        }
        if self.declared.contains(name) {
            return Ok(Meaning::Fixed(Term::free(name)));
        }
        let fixed = built_in(name).filter(|_| !quoted).or_else(|| self.predefined(name));
        Ok(fixed.map_or_else(|| Meaning::Free(Term::free(name)), Meaning::Fixed))
    }

    fn number(&mut self, digits: &Name, budget: &Budget) -> Result<Term, Diagnostic> {
        let numeral = match self.numerals {
            Numerals::Auto | Numerals::Builtin => {
                let value =
                    Integer::from_decimal(digits, budget).map_err(|limit| Shortage::from(limit).at(0))?;
                return Ok(Term::new(Node::Int(value)));
            }
            _ if digits.starts_with('-') => {
                let error = Diagnostic::error(Code::Numeral, "a numeral cannot be negative");
                return Err(error.advise(
                    "for built-in integers, use ",
                    Remedy::Numerals(Numerals::Builtin),
                    "",
                ));
            }
            Numerals::Church => self.numeral(digits, |encoder| Some(encoder.church(digits))),
            Numerals::Scott => self.numeral(digits, |encoder| encoder.scott(digits)),
        };
        numeral.ok_or_else(|| {
            Diagnostic::error(Code::Numeral, format!("a Scott numeral can be at most {LARGEST_WRITTEN}"))
                .with_help("compute a larger one, as with `scottMult`")
        })
    }

    pub fn predefined(&mut self, name: &Name) -> Option<Term> {
        if &**name == LAST_RESULT {
            return self.last_result.clone();
        }
        if !self.has_prelude || !prelude::has(name) {
            return None;
        }
        match prelude::church_digits(name) {
            Some(digits) => self.numeral(name, |encoder| Some(encoder.church(&digits))),
            None => prelude::scope().get(name).cloned(),
        }
    }

    /// A numeral is a definition, so that a trace shows it folded.
    fn numeral(&mut self, name: &Name, encode: impl FnOnce(&mut Encoder) -> Option<Term>) -> Option<Term> {
        if !self.encoded.contains_key(name) {
            let definition = Definition::new(name.clone(), encode(&mut self.encoder)?);
            self.encoded.insert(name.clone(), Term::new(Node::Def(definition)));
        }
        self.encoded.get(name).cloned()
    }

    fn term(&self, meaning: &Meaning) -> Term {
        match meaning {
            Meaning::Defined(entry) => self.entries[*entry].folded.clone().expect("linked before its users"),
            Meaning::Fixed(term) | Meaning::Free(term) => term.clone(),
        }
    }

    /// Builds the entries from `first` on, each group of mutually recursive ones after those that it uses.
    fn link(&mut self, first: usize, performer: &mut Performer) {
        let used = |entry: &ScopedDefinition| {
            let new = |meaning: &Meaning| {
                if let Meaning::Defined(used) = meaning { used.checked_sub(first) } else { None }
            };
            entry.uses.0.iter().map(|(_, meaning)| meaning).filter_map(new).collect()
        };
        let edges: Vec<Vec<usize>> = self.entries[first..].iter().map(used).collect();
        for mut group in groups::strongly_connected(&edges) {
            group.sort_unstable();
            group.iter_mut().for_each(|member| *member += first);
            let members = group.iter().map(|&member| {
                let ScopedDefinition { name, draft, item, uses, .. } = &self.entries[member];
                let resolve = |reference, depth| match &uses[&reference] {
                    Meaning::Defined(used) if let Ok(sibling) = group.binary_search(used) => {
                        Term::var(depth + sibling as u32 + 1)
                    }
                    meaning => self.term(meaning),
                };
                (name.clone(), draft.build(&draft.items[*item], resolve, |parts| performer.perform(parts)))
            });
            for (definition, &member) in Definition::group(members.collect()).into_iter().zip(&group) {
                self.entries[member].folded = Some(Term::new(Node::Def(definition)));
            }
        }
    }
}
