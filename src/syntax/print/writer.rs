//! The loop that all notations with names share, and the text that it writes into.

use super::names::Names;
use super::{Mapped, Piece, Token, TokenKind};
use crate::limits::{Budget, Limit};
use crate::syntax::Notation;
use crate::term::{Cell, Index, Name, Operator};
use std::fmt::Write;
use std::ops::Range;

/// Text that grows only as far as a budget allows.
pub(super) struct Output<'b> {
    pub text: String,
    pub budget: &'b Budget,
    /// The tokens, if they are wanted, each with the offset at which it ends.
    pub tokens: Option<Vec<Token<usize>>>,
    spans: Option<Vec<Range<usize>>>,
    open_spans: Vec<usize>,
    /// The length of text at which to look at the budget again.
    next_check: usize,
}

impl<'b> Output<'b> {
    const CHECK_EVERY: usize = 1 << 14;

    /// Fails at once if the text of this many nodes could not fit the budget.
    pub fn new(nodes: u64, with_spans: bool, budget: &'b Budget) -> Result<Self, Limit> {
        let least = nodes.saturating_mul(if with_spans { 1 + size_of::<Range<usize>>() as u64 } else { 1 });
        budget.afford(least)?;
        let mut text = String::new();
        text.try_reserve(usize::try_from(nodes).unwrap_or(usize::MAX)).map_err(|_| Limit::OutOfMemory)?;
        let spans = with_spans.then(Vec::new);
        Ok(Output {
            text,
            budget,
            tokens: None,
            spans,
            open_spans: Vec::new(),
            next_check: Self::CHECK_EVERY,
        })
    }

    pub fn with_tokens(self) -> Self {
        Output { tokens: Some(Vec::new()), ..self }
    }

    /// Writes the end of a token, which began where the last one ended.
    #[inline(always)]
    pub fn token(&mut self, kind: TokenKind, text: &str) {
        self.text.push_str(text);
        if let Some(tokens) = &mut self.tokens {
            keep(tokens, Token::Text(kind, self.text.len()));
        }
    }

    /// To be called for each node, with the bytes that the printer holds besides the text.
    #[inline]
    pub fn pace(&mut self, held: usize) -> Result<(), Limit> {
        if self.text.len() < self.next_check { Ok(()) } else { self.check(held) }
    }

    #[cold]
    fn check(&mut self, held: usize) -> Result<(), Limit> {
        self.next_check = self.text.len() + Self::CHECK_EVERY;
        let marks =
            self.spans.as_deref().map_or(0, size_of_val) + self.tokens.as_deref().map_or(0, size_of_val);
        self.budget.afford((self.text.len() + held + marks) as u64)?;
        self.text.try_reserve(2 * Self::CHECK_EVERY).map_err(|_| Limit::OutOfMemory)?;
        self.budget.poll()
    }

    /// Returns whether spans are kept, and so whether to call [`Output::end_span`].
    #[inline]
    pub fn begin_span(&mut self) -> bool {
        let Some(spans) = &mut self.spans else { return false };
        self.open_spans.push(spans.len());
        spans.push(self.text.len()..self.text.len());
        true
    }

    pub fn end_span(&mut self) {
        if let (Some(spans), Some(span)) = (&mut self.spans, self.open_spans.pop()) {
            spans[span].end = self.text.len();
        }
    }

    pub fn finish(self) -> Mapped {
        Mapped { text: self.text, spans: self.spans.unwrap_or_default() }
    }
}

/// Records a token. It is not inlined, since large terms are printed without tokens.
#[cold]
fn keep(tokens: &mut Vec<Token<usize>>, token: Token<usize>) {
    tokens.push(token);
}

/// What is left to write. A task is two bytes, since ten million may be waiting.
#[derive(Clone, Copy)]
pub(super) enum Task {
    /// The next node, which stands in this place.
    Part(Place),
    Sign(Sign),
    Operator(Operator),
    /// Opens the scope of a `case`'s pattern, and writes it.
    Pattern,
    /// Opens the scope of a `let`'s name.
    Bind,
    Unbind,
    /// Passes over a node that is only there to mark a substitution.
    Skip,
    EndSpan,
}

/// Where a node stands. From `Relation` to `Argument`, each needs brackets around more than the one before.
#[derive(Clone, Copy, PartialEq, PartialOrd)]
pub(crate) enum Place {
    /// Directly under an abstraction whose dot is not written yet.
    Body,
    /// Directly under a `let` whose `in` is not written yet.
    LetBody,
    /// The rest of a list in square brackets.
    ListTail,
    /// Beside an arrow or `⊢`, which only a machine's data has.
    Relation,
    /// To the right of `:` or `↦`, which only a machine's data has.
    Chain,
    Open,
    NilBranch,
    Comparison,
    Sum,
    Product,
    Function,
    Argument,
    /// The rest of a chain of `Cons` that does not end in `Nil`.
    ChainTail,
}

/// Fixed text, which each notation spells in its own way.
#[derive(Clone, Copy)]
pub(super) enum Sign {
    Space,
    Close,
    CloseList,
    Then,
    Else,
    Of,
    OpenSubstitution,
    Becomes,
}

pub(super) struct Writer<'a, 'b> {
    pub names: Names<'a>,
    pub notation: Notation,
    pub output: Output<'b>,
    pub tasks: Vec<Task>,
    /// The names of the patterns and `let`s whose scopes have not opened yet.
    pub waiting: Vec<&'a Name>,
    /// The digits of the integer that is being written. A huge one takes long, so they are made under the budget.
    digits: String,
}

impl<'a, 'b> Writer<'a, 'b> {
    pub fn new(names: Names<'a>, output: Output<'b>) -> Self {
        let (notation, tasks) = (names.lettering.notation, vec![Task::Part(Place::Open)]);
        Writer { names, notation, output, tasks, waiting: Vec::new(), digits: String::new() }
    }

    pub fn write(mut self, mut pieces: impl Iterator<Item = Piece<'a>>) -> Result<Output<'b>, Limit> {
        let is_sexpr = self.notation.is_sexpr();
        while let Some(task) = self.tasks.pop() {
            match task {
                Task::Part(place) => {
                    self.output.pace(size_of_val(&self.tasks[..]) + self.names.memory())?;
                    let piece = pieces.next().expect("a term is complete");
                    if let Piece::Cell(Cell::Int(value)) = piece {
                        self.digits = value.to_decimal(self.output.budget)?;
                    }
                    match piece {
                        Piece::Cell(cell) if is_sexpr => self.sexpr_node(cell, place),
                        piece => self.infix_node(piece, place),
                    }
                }
                Task::Sign(sign) if is_sexpr => self.sexpr_sign(sign),
                Task::Sign(sign) => self.infix_sign(sign),
                Task::Operator(operator) => self.infix_operator(operator),
                Task::Pattern => {
                    self.bind_waiting();
                    self.bind_waiting();
                    if is_sexpr { self.sexpr_pattern() } else { self.infix_pattern() }
                }
                Task::Skip => {
                    pieces.next();
                    if self.output.begin_span() {
                        self.output.end_span();
                    }
                }
                Task::Bind => self.bind_waiting(),
                Task::Unbind => self.names.unbind(),
                Task::EndSpan => self.output.end_span(),
            }
        }
        Ok(self.output)
    }

    fn bind_waiting(&mut self) {
        self.names.bind(self.waiting.pop().expect("a name is waiting"));
    }

    #[inline]
    pub fn put(&mut self, text: &str) {
        self.output.text.push_str(text);
    }

    /// Schedules tasks, to be done from left to right before any that are waiting.
    #[inline]
    pub fn then<const N: usize>(&mut self, mut tasks: [Task; N]) {
        tasks.reverse();
        self.tasks.extend_from_slice(&tasks);
    }

    #[inline]
    pub fn begin_span(&mut self) {
        if self.output.begin_span() {
            self.tasks.push(Task::EndSpan);
        }
    }

    #[inline]
    pub fn put_variable(&mut self, index: Index) {
        match self.names.variable(index) {
            Some(name) => self.output.token(TokenKind::Name, name),
            None => self.put_index(index),
        }
    }

    pub fn put_index(&mut self, index: Index) {
        if self.notation == Notation::Debruijn0 {
            return self.output.token(TokenKind::Number, &index.skipped().to_string());
        }
        self.put(if self.notation == Notation::Latex { "\\#" } else { "#" });
        _ = write!(self.output.text, "{index}");
        self.output.token(TokenKind::Number, "");
    }

    /// A name or a number, which all notations write alike.
    #[inline]
    pub fn put_leaf(&mut self, cell: Cell) {
        match cell {
            Cell::Var(index) if self.notation.is_nameless() => self.put_index(index),
            Cell::Var(index) => self.put_variable(index),
            Cell::Free(name) => self.output.token(TokenKind::Name, self.names.free(name)),
            Cell::Def(definition) => {
                self.output.token(TokenKind::Name, self.names.defined(definition.name()))
            }
            Cell::Int(_) => self.output.token(TokenKind::Number, &self.digits),
            _ => unreachable!("each notation writes the other nodes itself"),
        }
    }
}
