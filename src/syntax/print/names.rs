//! Chooses the name of every binder, in linear time.
//!
//! A binder keeps its hint unless its body mentions something further out of the same name. It then gets
//! a name that occurs nowhere else in the term, and that no binder around it has.

use super::{Lettering, Piece, spelling};
use crate::limits::{Budget, Limit};
use crate::term::{Cell, Index, Level, Name, Term};
use rustc_hash::FxHashMap;

#[derive(Default)]
pub(super) struct Names<'a> {
    pub lettering: Lettering,
    has_primitives: bool,
    words: Vec<Word>,
    by_text: FxHashMap<Name, u32>,
    by_hint: FxHashMap<&'a str, u32>,
    /// For each stem, the last number tried after it.
    counters: FxHashMap<String, u64>,
    /// For each binder, in the order in which scopes open: whether its hint would capture.
    captures: Vec<bool>,
    opened: usize,
    /// For each chain of `Cons`, in prefix order: whether it ends in `Nil`.
    is_list: std::collections::VecDeque<bool>,
    /// The binders in scope: the word of the hint, and the word that is written. In the first pass
    /// the two differ once the binder has lost its word.
    scope: Vec<(u32, u32)>,
}

struct Word {
    text: Name,
    as_bound: String,
    as_free: String,
    /// Whether the word is closed to all binders. This is known once the whole term has been seen.
    is_reserved: bool,
    /// The binders in scope that still keep this word, by level and number.
    holders: Vec<(Level, usize)>,
    /// The words that stand in for this one, and how many of them are in scope.
    substitutes: Vec<u32>,
    substitutes_in_scope: usize,
}

/// What the first pass must do when the current subterm of some node ends.
enum Due<'a> {
    Unbind,
    Bind(&'a Name),
    Tail(usize),
}

impl<'a> Names<'a> {
    pub fn choose(
        pieces: impl Iterator<Item = Piece<'a>>,
        lettering: impl Into<Lettering>,
        budget: &Budget,
    ) -> Result<Self, Limit> {
        let mut names = Names { lettering: lettering.into(), ..Names::default() };
        names.survey(pieces, budget)?;
        for word in &mut names.words {
            word.is_reserved =
                spelling::is_reserved(&word.text, names.lettering.notation, names.has_primitives);
        }
        Ok(names)
    }

    fn survey(&mut self, pieces: impl Iterator<Item = Piece<'a>>, budget: &Budget) -> Result<(), Limit> {
        // A subterm has ended when the number of subterms still to come first falls to a given value.
        let mut pending = 1usize;
        let mut agenda: Vec<(usize, Due)> = Vec::new();
        let mut chain = None;
        for (count, piece) in pieces.enumerate() {
            if count % 4096 == 4095 {
                budget.afford((self.memory() + size_of_val(&agenda[..])) as u64)?;
                budget.poll()?;
            }
            pending -= 1;
            let continued = chain.take();
            match piece {
                Piece::Cell(Cell::App) | Piece::Insert | Piece::Substitution => {}
                Piece::Cell(Cell::Var(index)) => self.mention_bound(index),
                Piece::Cell(Cell::Lam(hint)) => {
                    self.hold(hint);
                    agenda.push((pending, Due::Unbind));
                }
                Piece::Cell(Cell::Free(name)) => self.mention_free(name),
                Piece::Cell(Cell::Def(definition)) => {
                    self.mention_free(&spelling::defined_word(definition.name(), self.lettering))
                }
                Piece::Let(hint) => agenda.extend([(pending, Due::Unbind), (pending + 1, Due::Bind(hint))]),
                Piece::Cell(primitive) => {
                    self.has_primitives |= !matches!(primitive, Cell::Int(_) | Cell::Op(_));
                    match (primitive, continued) {
                        (Cell::Case { head, tail }, _) => {
                            agenda.extend([(pending, Due::Unbind), (pending, Due::Unbind)]);
                            agenda.extend([head, tail].map(|hint| (pending + 1, Due::Bind(hint))));
                        }
                        (Cell::Cons, Some(chain)) => agenda.push((pending + 1, Due::Tail(chain))),
                        (Cell::Cons, None) => {
                            agenda.push((pending + 1, Due::Tail(self.is_list.len())));
                            self.is_list.push_back(false);
                        }
                        (Cell::Nil, Some(chain)) => self.is_list[chain] = true,
                        _ => {}
                    }
                }
            }
            pending += match piece {
                Piece::Cell(cell) => cell.arity(),
                Piece::Let(_) => 2,
                Piece::Insert => 0,
                Piece::Substitution => 3,
            };
            while let Some((_, due)) = agenda.pop_if(|(at, _)| *at == pending) {
                match due {
                    Due::Unbind => self.release(),
                    Due::Bind(hint) => self.hold(hint),
                    Due::Tail(number) => chain = Some(number),
                }
            }
        }
        Ok(())
    }

    pub fn memory(&self) -> usize {
        self.captures.len() + self.is_list.len() + 24 * self.scope.len() + 256 * self.words.len()
    }

    fn word(&mut self, text: &str) -> u32 {
        self.by_text.get(text).copied().unwrap_or_else(|| {
            let (number, text) = (self.words.len() as u32, Name::from(text));
            self.words.push(Word {
                as_bound: spelling::bound(&text, self.lettering),
                as_free: spelling::free(&text, self.lettering),
                text: text.clone(),
                is_reserved: false,
                holders: Vec::new(),
                substitutes: Vec::new(),
                substitutes_in_scope: 0,
            });
            self.by_text.insert(text, number);
            number
        })
    }

    /// In de Bruijn notation only patterns have names, and those are blanks.
    fn word_of_hint(&mut self, hint: &'a Name) -> u32 {
        let hint: &str = if self.lettering.notation.is_nameless() { "_" } else { hint };
        self.by_hint.get(hint).copied().unwrap_or_else(|| {
            let word = self.word(&spelling::binder_word(hint, self.lettering));
            self.by_hint.insert(hint, word);
            word
        })
    }

    fn hold(&mut self, hint: &'a Name) {
        let word = self.word_of_hint(hint);
        self.words[word as usize].holders.push((Level(self.scope.len() as u32), self.captures.len()));
        self.captures.push(false);
        self.scope.push((word, word));
    }

    fn release(&mut self) {
        let (word, _) = self.scope.pop().expect("a scope is open");
        self.words[word as usize].holders.pop_if(|(level, _)| level.0 as usize == self.scope.len());
    }

    #[inline]
    fn mention_bound(&mut self, index: Index) {
        if let Some(level) = self.scope.len().checked_sub(index.0 as usize)
            && let (word, kept) = self.scope[level]
            && word == kept
            && !self.lettering.notation.is_nameless()
        {
            self.evict(word, Level(level as u32).under(1));
        }
    }

    fn mention_free(&mut self, name: &str) {
        let word = self.word(name);
        self.evict(word, Level::ROOT);
    }

    /// Marks the binders at `level` and deeper as losing this word. Each loses it once, so the time is linear.
    #[inline]
    fn evict(&mut self, word: u32, level: Level) {
        while let Some((level, binder)) = self.words[word as usize].holders.pop_if(|holder| holder.0 >= level)
        {
            self.captures[binder] = true;
            self.scope[level.0 as usize].1 = u32::MAX;
        }
    }

    /// Opens the scope of the next binder.
    pub fn bind(&mut self, hint: &'a Name) {
        let word = self.word_of_hint(hint);
        let must_change = self.captures[self.opened] || self.words[word as usize].is_reserved;
        let written = if must_change { self.substitute(word as usize) } else { word };
        self.opened += 1;
        self.scope.push((word, written));
    }

    pub fn unbind(&mut self) {
        let (word, written) = self.scope.pop().expect("a scope is open");
        self.words[word as usize].substitutes_in_scope -= usize::from(word != written);
    }

    fn substitute(&mut self, word: usize) -> u32 {
        let position = self.words[word].substitutes_in_scope;
        if position == self.words[word].substitutes.len() {
            let fresh = self.fresh(&self.words[word].text.clone());
            self.words[word].substitutes.push(fresh);
        }
        self.words[word].substitutes_in_scope += 1;
        self.words[word].substitutes[position]
    }

    /// A new name for `old`: `x'`, and then `x1`, `x2` and so on.
    fn fresh(&mut self, old: &Name) -> u32 {
        let counter = self.counters.entry(old.stem().into()).or_default();
        let numbered = std::iter::repeat_with(|| {
            *counter += 1;
            format!("{}{counter}", old.stem())
        });
        let primed = (!self.lettering.notation.is_sexpr()).then(|| format!("{old}'"));
        let is_unused = |name: &String| {
            !self.by_text.contains_key(&**name) && !spelling::is_reserved(name, self.lettering.notation, true)
        };
        let name = primed.into_iter().chain(numbered).find(is_unused).expect("only finitely many are used");
        self.word(&name)
    }

    /// The spelling of a bound variable, unless its binder lies outside the term.
    #[inline]
    pub fn variable(&self, index: Index) -> Option<&str> {
        let (_, written) = *index.look_up(&self.scope)?;
        Some(&self.words[written as usize].as_bound)
    }

    pub fn free(&self, name: &str) -> &str {
        &self.words[self.by_text[name] as usize].as_free
    }

    pub fn defined(&self, name: &str) -> &str {
        &self.words[self.by_text[&*spelling::defined_word(name, self.lettering)] as usize].as_bound
    }

    /// Whether the next chain of `Cons` ends in `Nil`.
    pub fn next_chain_is_list(&mut self) -> bool {
        self.is_list.pop_front().expect("the first pass saw every chain")
    }

    /// The term that was surveyed, with the chosen names as its hints.
    pub fn apply(mut self, term: &'a Term, budget: &Budget) -> Result<Term, Limit> {
        let mut path = vec![(term, 0)];
        let mut built: Vec<Term> = Vec::new();
        while let Some((term, position)) = path.pop() {
            budget.tick()?;
            term.node().binders(position as u8).for_each(|hint| self.bind(hint));
            if let Some((part, _)) = term.node().child(position) {
                path.extend([(term, position + 1), (part, 0)]);
                continue;
            }
            let mut parts = built.drain(built.len() - position..);
            let node = term.node().map(|_, _| parts.next().expect("one for each part"));
            drop(parts);
            let node = node.with_binders(|_| self.take_innermost());
            built.push(if position == 0 { term.clone() } else { Term::new(node) });
        }
        Ok(built.pop().expect("the root was built"))
    }

    fn take_innermost(&mut self) -> Name {
        let name = self.words[self.scope[self.scope.len() - 1].1 as usize].text.clone();
        self.unbind();
        name
    }
}
