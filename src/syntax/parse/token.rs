//! Tokens, and the table of the names in one source.

use crate::syntax::memory::Shortage;
use crate::term::{Name, Operator};
use indexmap::IndexSet;
use rustc_hash::FxBuildHasher;
use std::ops::Range;

#[derive(Clone, Copy, Debug, PartialEq)]
pub(in crate::syntax) enum Lexeme {
    /// A name, or a keyword where nothing binds or defines it.
    Word(Symbol),
    /// A word that is never split into letters.
    Whole(Symbol),
    /// A name that is never a keyword or a built-in.
    Quoted(Symbol),
    Number(Symbol),
    Index(u32),
    Character(char),
    /// A string, with what it holds.
    Text(Symbol),
    Lambda,
    Dot,
    /// `·`, which is a dot after binders and a product elsewhere.
    CentredDot,
    Arrow,
    LeftArrow,
    Define,
    Let,
    In,
    Semicolon,
    Comma,
    Bar,
    Open,
    Close,
    OpenList,
    CloseList,
    Operator(Operator),
    Comparison(Comparison),
    /// JavaScript's `?`, which follows the test.
    Question,
    /// Python's `if`, which follows the first branch.
    Guard,
    Bad(Flaw),
    /// What a parser sees past the last token of a statement.
    End,
}

/// The comparisons that other languages have beyond ours.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(in crate::syntax) enum Comparison {
    Greater,
    AtLeast,
    Differs,
}

/// Why some text is no token.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(in crate::syntax) enum Flaw {
    Character,
    Comment,
    Text,
    Escape,
    Quote,
    Number,
    Command,
    /// Syntax of Scheme that terms have no use for.
    Scheme,
    /// The dot before a rest parameter.
    Rest,
    /// A formula is there both as text and as LaTeX.
    Twice,
    LongName,
    /// Stands for all the tokens of a source that has too many.
    TooLarge(Shortage),
}

#[derive(Clone, Copy, Debug)]
pub(in crate::syntax) struct Token {
    pub kind: Lexeme,
    pub start: u32,
    pub end: u32,
    /// For the first token of a line, how far the line is indented.
    pub indent: Option<u8>,
    /// For a bracket, `let` or `in`: whether its partner exists.
    pub paired: bool,
    /// For an opening bracket: whether a comma stands directly inside.
    pub has_comma: bool,
}

impl Token {
    pub fn new(kind: Lexeme, span: Range<usize>, indent: Option<u8>) -> Token {
        Token {
            kind,
            start: span.start as u32,
            end: span.end as u32,
            indent,
            paired: false,
            has_comma: false,
        }
    }

    /// The token at a position of a statement, or its end.
    pub fn at(statement: &[Token], position: usize) -> Token {
        statement.get(position).copied().unwrap_or_else(|| {
            let end = statement.last().map_or(0, |last| last.span().end);
            Token::new(Lexeme::End, end..end, None)
        })
    }

    pub fn span(&self) -> Range<usize> {
        self.start as usize..self.end as usize
    }
}

impl Lexeme {
    /// The symbol of a token that may be a keyword.
    pub fn word(self) -> Option<Symbol> {
        match self {
            Lexeme::Word(symbol) | Lexeme::Whole(symbol) => Some(symbol),
            _ => None,
        }
    }

    /// The symbol of a token that may be bound.
    pub fn name(self) -> Option<Symbol> {
        match self {
            Lexeme::Quoted(symbol) => Some(symbol),
            _ => self.word(),
        }
    }
}

/// A name's number within one source.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub(in crate::syntax) struct Symbol(u32);

impl Symbol {
    pub const IF: Symbol = Symbol(0);
    pub const THEN: Symbol = Symbol(1);
    pub const ELSE: Symbol = Symbol(2);
    pub const CASE: Symbol = Symbol(3);
    pub const OF: Symbol = Symbol(4);
    pub const NIL: Symbol = Symbol(5);
    pub const CONS: Symbol = Symbol(6);
    pub const REC: Symbol = Symbol(7);
    pub const IMPORT: Symbol = Symbol(8);
    const PREDEFINED: [&str; 9] = ["if", "then", "else", "case", "of", "Nil", "Cons", "rec", "import"];

    /// Whether it is one of the words that make up `if` and `case`.
    pub fn is_keyword(self) -> bool {
        self.0 <= Symbol::OF.0
    }

    pub fn number(self) -> usize {
        self.0 as usize
    }
}

pub(in crate::syntax) struct Symbols {
    names: IndexSet<Name, FxBuildHasher>,
}

impl Default for Symbols {
    fn default() -> Symbols {
        Symbols { names: Symbol::PREDEFINED.into_iter().map(Name::from).collect() }
    }
}

impl Symbols {
    /// An estimate of the table's bytes, without the text of the names.
    pub fn memory(&self) -> usize {
        self.names.len() * 128
    }

    pub fn names(&self) -> impl ExactSizeIterator<Item = &Name> {
        self.names.iter()
    }

    pub fn intern(&mut self, text: &str) -> Symbol {
        let number = self.names.get_index_of(text).unwrap_or_else(|| self.names.insert_full(text.into()).0);
        Symbol(number as u32)
    }
}

impl std::ops::Index<Symbol> for Symbols {
    type Output = Name;

    fn index(&self, symbol: Symbol) -> &Name {
        &self.names[symbol.number()]
    }
}
