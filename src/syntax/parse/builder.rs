//! Writes a draft, and keeps track of what is in scope. All dialects go through this.

use super::Known;
use super::draft::{Draft, EarlyUse, Item, Reference, Step};
use super::token::{Symbol, Symbols};
use crate::syntax::Diagnostic;
use crate::syntax::error::MOST_MISTAKES;
use crate::syntax::memory::{self, Gauge};
use crate::term::Operator;
use std::ops::Range;

const MOST_EARLY_USES: usize = 1000;

/// The hints for binders that have no name, by their depth.
pub(in crate::syntax) const NAMELESS: [&str; 6] = ["x", "y", "z", "u", "v", "w"];

/// The most that one character of a string, or one letter of a word that is split, adds to a draft.
pub(super) const BYTES_PER_LETTER: usize = 96;

pub(super) struct DraftBuilder<'a> {
    pub draft: Draft,
    pub known: Known<'a>,
    facts: Vec<Facts>,
    /// The binders of the current item, and the numbers of those in scope, outermost first.
    binders: Vec<Binder>,
    scope: Vec<u32>,
    item_start: usize,
    gauge: Gauge,
    is_cut_short: bool,
}

/// What is known of a symbol so far.
#[derive(Clone, Copy, Default)]
struct Facts {
    binder: Option<u32>,
    defined: bool,
    last_open_use: Option<u32>,
}

struct Binder {
    symbol: Symbol,
    /// The binder of the same name that this one hides, once it is visible itself.
    hides: Option<Option<u32>>,
    entered_at: usize,
    /// The offset of its last use, where an index counts as 0.
    last_use: Option<u32>,
    is_of_lambda: bool,
}

impl<'a> DraftBuilder<'a> {
    pub fn new(symbols: Symbols, known: Known<'a>) -> Self {
        let draft = Draft { symbols, ..Draft::default() };
        DraftBuilder {
            draft,
            known,
            facts: vec![],
            binders: vec![],
            scope: vec![],
            item_start: 0,
            gauge: Gauge::new(memory::FOR_DRAFT),
            is_cut_short: false,
        }
    }

    fn facts(&self, symbol: Symbol) -> Facts {
        self.facts.get(symbol.number()).copied().unwrap_or_default()
    }

    fn facts_mut(&mut self, symbol: Symbol) -> &mut Facts {
        self.facts.resize(self.facts.len().max(symbol.number() + 1), Facts::default());
        &mut self.facts[symbol.number()]
    }

    pub fn name(&self, symbol: Symbol) -> &str {
        &self.draft.symbols[symbol]
    }

    /// Announces a definition of this source, since it may be used before it is reached.
    pub fn declare(&mut self, symbol: Symbol) {
        self.facts_mut(symbol).defined = true;
    }

    pub fn is_bound(&self, symbol: Symbol) -> bool {
        self.facts(symbol).binder.is_some()
    }

    /// Whether the input binds or defines this name here.
    pub fn is_taken(&self, symbol: Symbol) -> bool {
        self.is_bound(symbol) || self.facts(symbol).defined || (self.known.is_defined)(self.name(symbol))
    }

    pub fn is_bound_by_lambda(&self, symbol: Symbol) -> bool {
        self.facts(symbol).binder.is_some_and(|number| self.binders[number as usize].is_of_lambda)
    }

    pub fn binders_so_far(&self) -> u32 {
        self.binders.len() as u32
    }

    /// Whether the name was bound or defined when the item had only its first `binders` binders.
    pub fn was_taken(&self, symbol: Symbol, binders: u32) -> bool {
        let hidden = |number: &u32| self.binders[*number as usize].hides.flatten();
        std::iter::successors(self.facts(symbol).binder, hidden).any(|number| number < binders)
            || self.facts(symbol).defined
            || (self.known.is_defined)(self.name(symbol))
    }

    /// The offset of the last use of a name in the meaning that it has here.
    pub fn last_use(&self, symbol: Symbol) -> Option<u32> {
        let facts = self.facts(symbol);
        facts.binder.map_or(facts.last_open_use, |number| self.binders[number as usize].last_use)
    }

    pub fn depth(&self) -> usize {
        self.scope.len()
    }

    pub fn emit(&mut self, steps: impl IntoIterator<Item = Step>) {
        self.draft.steps.extend(steps);
    }

    /// Checks that the draft may go on at this offset, while its parser holds or is about to add `more` bytes.
    #[inline]
    pub fn check_memory(&mut self, more: usize, at: usize) -> Result<(), Diagnostic> {
        let Draft { steps, items, traits, .. } = &self.draft;
        let written = size_of_val(&steps[..]) + size_of_val(&items[..]) + traits.memory();
        let used = written + size_of_val(&self.binders[..]) + more;
        self.gauge.check(used, self.known.budget).map_err(|shortage| {
            self.is_cut_short = true;
            shortage.at(at)
        })
    }

    /// The names that no binder binds in the current item.
    pub fn open_symbols(&self) -> impl Iterator<Item = Symbol> {
        self.draft.steps[self.item_start..].iter().filter_map(|step| match step {
            Step::Open(reference, _) => Some(reference.symbol),
            _ => None,
        })
    }

    pub fn note(&mut self, note: Diagnostic) {
        if self.draft.notes.len() < MOST_MISTAKES {
            self.draft.notes.push(note);
        }
    }

    pub fn bind(&mut self, symbol: Symbol) {
        self.bind_hidden(symbol);
        self.reveal(1);
    }

    pub fn bind_by_lambda(&mut self, symbol: Symbol) {
        self.bind(symbol);
        self.binders.last_mut().into_iter().for_each(|binder| binder.is_of_lambda = true);
    }

    /// Opens a scope whose name does not refer to it yet.
    pub fn bind_hidden(&mut self, symbol: Symbol) {
        let number = self.binders.len() as u32;
        self.binders.push(Binder {
            symbol,
            hides: None,
            entered_at: self.draft.steps.len(),
            last_use: None,
            is_of_lambda: false,
        });
        self.scope.push(number);
        self.emit([Step::Enter(number)]);
    }

    /// Lets the names of the innermost `count` binders refer to them.
    pub fn reveal(&mut self, count: usize) {
        for position in self.scope.len() - count..self.scope.len() {
            let number = self.scope[position];
            let hidden = self.facts_mut(self.binders[number as usize].symbol).binder.replace(number);
            self.binders[number as usize].hides = Some(hidden);
        }
    }

    /// A binder that only an index can refer to. Its name is a hint for printing.
    pub fn bind_nameless(&mut self) {
        let letter = NAMELESS[self.depth() % NAMELESS.len()];
        let symbol = self.draft.symbols.intern(letter);
        self.bind_hidden(symbol);
    }

    fn unbind(&mut self) -> Symbol {
        let number = self.scope.pop().expect("a scope is open");
        let Binder { symbol, hides, .. } = self.binders[number as usize];
        if let Some(hidden) = hides {
            self.facts_mut(symbol).binder = hidden;
        }
        symbol
    }

    /// Makes an abstraction of the innermost binder and the last term.
    pub fn end_abstraction(&mut self) {
        let name = self.unbind();
        self.emit([Step::Lam(name)]);
    }

    /// Makes a `let` of the last value, binder and body.
    pub fn end_let(&mut self) {
        let name = self.unbind();
        self.emit([Step::Let(name), Step::Swap, Step::App]);
    }

    /// An operator as a function of two arguments, which it may take the other way round.
    pub fn operator_function(&mut self, operator: Operator, is_flipped: bool) {
        (0..2).for_each(|_| self.bind_nameless());
        (if is_flipped { [1, 2] } else { [2, 1] }).into_iter().for_each(|index| _ = self.index(index));
        self.emit([Step::Op(operator)]);
        (0..2).for_each(|_| self.end_abstraction());
    }

    /// Ends the scope of a `Cons` pattern, whose tail was bound before its head. Returns the step that
    /// makes the `case`.
    pub fn end_pattern(&mut self) -> Step {
        let (head, tail) = (self.unbind(), self.unbind());
        self.emit([Step::Leave, Step::Leave]);
        Step::Case { head, tail }
    }

    /// Makes a `case` of a subject and two branches. `cons_first` is the `Cons` branch's step, if that has ended.
    pub fn end_case(&mut self, cons_first: Option<Step>) {
        match cons_first {
            Some(case) => self.emit([Step::Swap, case]),
            None => {
                let case = self.end_pattern();
                self.emit([case]);
            }
        }
    }

    /// Ends the innermost scope if nothing refers to its binder, as though it had never begun.
    pub fn drop_unused_binder(&mut self) -> bool {
        let Binder { last_use, entered_at, .. } = self.binders[self.scope[self.depth() - 1] as usize];
        if last_use.is_none() {
            self.unbind();
            self.draft.steps[entered_at] = Step::Skip;
        }
        last_use.is_none()
    }

    pub fn variable(&mut self, symbol: Symbol, quoted: bool, at: u32) {
        match self.facts(symbol).binder {
            Some(number) => self.bound(number, at),
            None => {
                self.facts_mut(symbol).last_open_use = Some(at);
                self.emit([Step::Open(Reference { symbol, quoted }, at)]);
            }
        }
    }

    /// Emits a name that has Racket's meaning.
    pub fn racket(&mut self, symbol: Symbol, at: u32) {
        self.facts_mut(symbol).last_open_use = Some(at);
        self.emit([Step::Racket(symbol)]);
    }

    /// Emits the variable with this de Bruijn index. Returns whether enough binders are in scope.
    pub fn index(&mut self, index: usize) -> bool {
        let in_range = (1..=self.depth()).contains(&index);
        if in_range {
            self.bound(self.scope[self.depth() - index], 0);
        }
        in_range
    }

    fn bound(&mut self, number: u32, at: u32) {
        self.binders[number as usize].last_use = Some(at);
        self.emit([Step::Var(number)]);
    }

    /// Makes a list of the last `length` terms.
    pub fn end_list(&mut self, length: usize) {
        self.emit([Step::Nil]);
        self.emit(std::iter::repeat_n(Step::Cons, length));
    }

    pub fn text(&mut self, content: Symbol) {
        let content = self.draft.symbols[content].clone();
        self.emit(content.chars().map(|c| Step::Int(c as i32)));
        self.end_list(content.chars().count());
    }

    /// Notes whether a `let`'s name was used too early, given where the `let` and this binding start.
    pub fn check_early_use(&mut self, symbol: Symbol, let_start: u32, binding_start: u32) {
        if let Some(at) = self.facts(symbol).last_open_use.filter(|&at| at > let_start)
            && self.draft.early_uses.len() < MOST_EARLY_USES
            && !self.is_taken(symbol)
        {
            self.draft.early_uses.push(EarlyUse {
                symbol,
                at: at as usize,
                in_own_value: at > binding_start,
            });
        }
    }

    /// Keeps the steps since the last item as a new one, or else the error in them. A definition with an
    /// error makes its name a free variable, so that its uses take no other meaning and get no notes.
    pub fn end_item(&mut self, span: Range<usize>, defines: Option<Symbol>, outcome: Result<(), Diagnostic>) {
        let is_kept = outcome.is_ok() || defines.is_some();
        if let Err(error) = outcome {
            self.draft.errors.push(error);
            self.draft.steps.truncate(self.item_start);
            self.emit(defines.map(Step::Constant));
        }
        if is_kept {
            self.number_variables();
            self.draft.items.push(Item { defines, span, steps: self.item_start..self.draft.steps.len() });
        }
        while !self.scope.is_empty() {
            self.unbind();
        }
        self.binders.clear();
        self.item_start = self.draft.steps.len();
    }

    /// Indices are known only now, because a binder may have been dropped after its scope was read.
    fn number_variables(&mut self) {
        let (mut levels, mut depth) = (vec![0; self.binders.len()], 0);
        for step in &mut self.draft.steps[self.item_start..] {
            match step {
                Step::Enter(binder) => (levels[*binder as usize], depth) = (depth, depth + 1),
                Step::Lam(_) | Step::Let(_) | Step::Leave => depth -= 1,
                Step::Var(variable) => *variable = depth - levels[*variable as usize],
                _ => {}
            }
        }
    }

    pub fn has_given_up(&self) -> bool {
        (self.draft.errors.len() >= MOST_MISTAKES && !self.known.has_a_term_a_line) || self.is_cut_short
    }

    pub fn finish(mut self) -> Draft {
        self.draft.steps.shrink_to_fit();
        self.draft
    }
}
