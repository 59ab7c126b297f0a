//! A state as a row of a trace: in short forms, of bounded size, and with names for its long parts.

use super::Interpreter;
use crate::data::{Answer, Data, Describer, Register};
use crate::limits::Limit;
use crate::rules::compile::Pattern;
use crate::rules::heap::{Symbol, Value};
use crate::rules::tree::{Construct, Domain, Expression, Head, Sort};
use crate::syntax::Notation;
use rustc_hash::{FxHashMap, FxHashSet};
use std::collections::BTreeMap;

/// A term of more nodes than this has its long closed abstractions named.
const LONG_TERM: usize = 60;
const LONG_ABSTRACTION: usize = 16;
/// A term is cut short after so many nodes.
const LONGEST_TERM: usize = 1500;

/// How a part is shown where it stands.
#[derive(Clone, Copy)]
struct Role {
    /// What its name starts with if it is long. With none, it is always written out.
    letter: Option<char>,
    /// Whether a term here is printed whole, as program text. If not, it is a value made of other values.
    is_term: bool,
}

impl Role {
    const VALUE: Role = Role { letter: Some('v'), is_term: false };

    /// The role that a metavariable after `abbreviate` gives to its place.
    fn of(place: &Expression) -> Role {
        let letter =
            if let Construct::Metavariable(name, _) = &place.construct { name.chars().next() } else { None };
        Role { letter, is_term: place.domain() == Some(Domain::Sort(Sort::Term)) }
    }
}

impl Interpreter {
    /// A register for each part of a tuple, and one for any other state. The cell at `touched` is shown even if
    /// nothing leads to it.
    pub(super) fn registers(
        &mut self,
        state: Value,
        touched: Option<u64>,
        d: &mut Describer,
    ) -> Vec<Register> {
        let state = d.attempt(self.shortest_form(state, d.budget)).unwrap_or(state);
        let parts = match *self.heap().head(state) == Head::Tuple {
            true => self.parts_with_roles(state, Role::VALUE, d),
            false => vec![(state, self.usual_role(state))],
        };
        d.mentioned.extend(touched);
        let mut contents = Vec::from_iter(
            parts
                .iter()
                .map(|&(part, role)| (!self.is_pruned_store(part)).then(|| self.described(part, role, d))),
        );
        // A store comes last, since the other registers decide which of its cells are shown.
        let register = |(at, &(part, _)): (usize, &(Value, Role))| {
            let heading = match (self.rules.items.registers.get(at), parts.len()) {
                (Some(name), _) => name.clone(),
                (None, 1) if self.solver.heap.symbol(state).is_term() || !state.is_cell() => "Term".into(),
                (None, 1) => "State".into(),
                (None, _) => format!("Part {}", at + 1),
            };
            match contents[at].take() {
                Some(content) => Register::new(heading, content),
                None => Register { touched, ..Register::list(heading, self.reachable_cells(part, d)) },
            }
        };
        parts.iter().enumerate().map(register).collect()
    }

    /// A side of a judgement: a term, or other data with names for its long parts.
    pub(super) fn side(&mut self, value: Value, d: &mut Describer) -> Result<Answer, Limit> {
        Ok(match self.faithful_term(value, d.budget)? {
            Some(term) => Answer::Term(term),
            None => Answer::Data(self.described(value, self.usual_role(value), d)),
        })
    }

    /// The output of a judgement. A lone metavariable after `abbreviate` says that it is a value, and no term.
    pub(super) fn output(&mut self, value: Value, d: &mut Describer) -> Result<Answer, Limit> {
        match self
            .rules
            .items
            .conventions
            .layouts
            .iter()
            .find(|layout| layout.domain().is_some())
            .map(Role::of)
        {
            Some(role) => Ok(Answer::Data(self.described(value, role, d))),
            None => self.side(value, d),
        }
    }

    /// The value, or a name for it if it is long.
    pub(super) fn abbreviated(&mut self, value: Value, d: &mut Describer) -> Data {
        self.part(value, self.usual_role(value), d)
    }

    /// What the name of such a part starts with, unless the appendix says otherwise.
    pub(super) fn letter_for(&self, value: Value) -> char {
        let heap = &self.solver.heap;
        match heap.symbol(value) {
            _ if heap.some_key(value).is_some() => 'ρ',
            symbol if symbol.has_sort(Sort::List) => 's',
            symbol if symbol.is_term() || symbol == Symbol::CONTEXT => 'M',
            _ => 'v',
        }
    }

    fn usual_role(&self, value: Value) -> Role {
        let letter = self.letter_for(value);
        Role { letter: Some(letter), is_term: letter == 'M' }
    }

    fn part(&mut self, value: Value, role: Role, d: &mut Describer) -> Data {
        if !value.is_cell() {
            return self.described(value, role, d);
        }
        d.part(role.letter, Some((value.number(), role.is_term.into())), |d| self.described(value, role, d))
    }

    /// The top of the value in full, with names for the long parts below that.
    fn described(&mut self, value: Value, role: Role, d: &mut Describer) -> Data {
        let Some(value) = d.attempt(self.shortest_form(value, d.budget)) else { return Data::omitted() };
        d.mentioned.extend(self.address_number(value));
        let parts = match self.heap().symbol(value) {
            symbol if symbol.is_term() && role.is_term => return self.term(value, d),
            symbol if symbol.has_sort(Sort::List) => {
                let items = self.shown_parts(value, d.most_items.saturating_add(1));
                d.items(items, |d, item| self.part(item, self.role_in_list(item, role), d))
            }
            _ => {
                let parts = self.parts_with_roles(value, role, d);
                parts.into_iter().map(|(part, role)| self.part(part, role, d)).collect()
            }
        };
        self.node(value, parts)
    }

    /// `abbreviate v:s` names the items of a list `s` after `v`. Otherwise only an item that is a list is named.
    fn role_in_list(&self, item: Value, list: Role) -> Role {
        let (symbol, usual) = (self.solver.heap.symbol(item), self.usual_role(item));
        let mut layouts = self.rules.items.conventions.layouts.iter();
        let declared = layouts.find_map(|layout| match (&layout.construct, &layout.parts[..]) {
            (Construct::Chain, [item, rest]) if Role::of(rest).letter == list.letter => Some(Role::of(item)),
            _ => None,
        });
        (declared.filter(|role| symbol.is_term() || !role.is_term))
            .unwrap_or(Role { letter: usual.letter.filter(|_| symbol.has_sort(Sort::List)), ..usual })
    }

    /// The parts of a cell in this role, with the roles of the first pattern after `abbreviate` that it fits.
    fn parts_with_roles(&mut self, cell: Value, role: Role, d: &mut Describer) -> Vec<(Value, Role)> {
        let (rules, parts) = (self.rules.clone(), self.shown_parts(cell, usize::MAX));
        let mut layouts = rules.program.layouts.iter().zip(&rules.items.conventions.layouts);
        let layout = layouts.find(|(pattern, written)| {
            matches!(pattern, Pattern::Node(..) if pattern.is_plain() && written.parts.len() == parts.len())
                && d.attempt(self.solver.recogniser(&rules.program, d.budget).fits(pattern, cell))
                    == Some(true)
        });
        let heap = &self.solver.heap;
        let role_at = |at: usize, part: Value| match layout {
            Some((_, written)) => Role::of(&written.parts[at]),
            None if heap.symbol(cell).is_term() => {
                Role { letter: role.letter.or(Role::VALUE.letter), ..role }
            }
            None if self.is_bracket(cell) && heap.symbol(part) == Symbol::APPLICATION => {
                Role { letter: None, is_term: true }
            }
            None => self.usual_role(part),
        };
        parts.into_iter().enumerate().map(|(at, part)| (part, role_at(at, part))).collect()
    }

    /// Whether it is a map from addresses, of which only the reachable cells are to be shown.
    fn is_pruned_store(&self, register: Value) -> bool {
        let heap = &self.solver.heap;
        // A store may also hold notes on its cells, such as `met(ℓ)`.
        let is_about_a_cell =
            |key: Value| heap.parts(key).chain([key]).any(|part| heap.symbol(part) == Symbol::ADDRESS);
        self.rules.items.conventions.hides_unreachable_cells
            && heap.some_key(register).is_some_and(is_about_a_cell)
    }

    /// The cells that the data described so far leads to, the oldest first.
    fn reachable_cells(&mut self, store: Value, d: &mut Describer) -> Vec<Data> {
        let (mut shown, mut followed) = (BTreeMap::new(), 0);
        while let Some(&number) = d.mentioned.get(followed) {
            followed += 1;
            if shown.contains_key(&number) {
                continue;
            } else if shown.len() == d.most_items {
                return shown.into_values().chain([Data::omitted()]).collect();
            }
            let heap = self.heap();
            let integer = heap.integer((number as i64).into());
            let address = heap.make(Symbol::ADDRESS, [integer]);
            if let Some(content) = d.attempt(heap.look_up(store, address, d.budget)).flatten() {
                let cell = heap.make(Symbol::BINDING, [address, content]);
                shown.insert(number, self.described(cell, Role::VALUE, d));
            }
        }
        shown.into_values().collect()
    }

    fn term(&mut self, whole: Value, d: &mut Describer) -> Data {
        let is_short = self.rules.items.conventions.has_short_terms || d.notation == Notation::Debruijn;
        if is_short && let Some(data) = self.short_term(whole, d) {
            return data;
        }
        let (is_long, mut nodes_left) = (self.has_more_nodes(whole, LONG_TERM), LONGEST_TERM);
        self.converted(whole, 0, |own, value, _| {
            nodes_left = nodes_left.saturating_sub(1);
            let symbol = own.heap().symbol(value);
            let is_named = !symbol.is_term()
                || (is_long
                    && symbol == Symbol::LAMBDA
                    && own.has_more_nodes(value, LONG_ABSTRACTION)
                    && d.attempt(own.heap().free_names(value, d.budget))
                        .is_some_and(|names| names.is_empty()));
            if nodes_left == 0 && value.is_cell() {
                Some(Data::omitted())
            } else {
                is_named.then(|| own.abbreviated(value, d))
            }
        })
    }

    /// The term as the program's own printer writes it, unless that would hide a `let` that the rules see.
    fn short_term(&mut self, whole: Value, d: &mut Describer) -> Option<Data> {
        let (mut pending, mut seen, mut leaves) = (vec![whole], FxHashSet::default(), FxHashMap::default());
        while let Some(part) = pending.pop() {
            let symbol = self.heap().symbol(part);
            let leaf = match self.name_of(part) {
                _ if symbol == Symbol::LET => return None,
                _ if !seen.insert(part) || symbol.has_sort(Sort::Int) => continue,
                Some(name) if !self.rules.vocabulary.claims(name) => continue,
                _ if !symbol.is_term() => self.abbreviated(part, d),
                _ if part.is_cell() && seen.len() > 2 * LONGEST_TERM => Data::omitted(),
                _ => {
                    pending.extend(self.solver.heap.parts(part).rev());
                    continue;
                }
            };
            leaves.insert(part, d.insert(leaf));
        }
        let term = d.attempt(self.heap().as_term_with(whole, Some(&leaves), d.budget))??;
        Some(if self.rules.items.conventions.de_bruijn.is_some() {
            d.nameless_term(&term)
        } else {
            d.closed_term(&term)
        })
    }
}
