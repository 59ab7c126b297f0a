//! The grammar of the standard syntax, which the compact, AIT and LaTeX dialects vary.
//!
//! The parser keeps the constructs that are still open on a stack of its own, so depth costs no recursion.

use super::brackets::Square;
use super::builder::{BYTES_PER_LETTER, DraftBuilder};
use super::draft::Step;
use super::scanner::Scanner;
use super::token::{Comparison, Lexeme, Symbol, Token};
use super::traits::Traits;
use super::{Draft, habits, layout};
use crate::syntax::Diagnostic;
use crate::term::Operator;
use std::ops::Range;

#[derive(Clone, Copy, PartialEq)]
pub(in crate::syntax) enum Grammar {
    Words,
    /// Each letter is a variable.
    Letters,
    /// One binder a lambda with the dot optional, digits in names, recursive `let`, and no primitives.
    Ait,
    /// A λ binds no name, and digits are indices that count from `first`.
    Indices {
        first: u8,
    },
    /// Every name comes quoted, so that none is a keyword.
    Elsa,
}

pub(super) struct Parser<'a> {
    pub text: &'a str,
    pub grammar: Grammar,
    pub out: DraftBuilder<'a>,
    /// The current statement.
    pub tokens: &'a [Token],
    pub at: usize,
    pub constructs: Vec<Construct>,
    /// Whether a whole term has just been read, so that another would be its argument.
    pub has_term: bool,
    /// Whether the source has signs of the built-in types.
    pub has_data: bool,
    pub has_defined_digits: bool,
    /// Whether the term that was just read is an application that ends in an atom.
    pub ends_in_argument: bool,
    /// The variables of the substitutions that are open.
    pub substituted: Vec<Symbol>,
}

/// A construct that waits for its next part. A `u32` in it is the position of its first token.
#[derive(Clone, Copy)]
pub(super) enum Construct {
    // These reach as far right as they can.
    Argument,
    Operand(Operator),
    Compared(Comparison),
    Abstraction,
    LetBody,
    Else,
    /// The branch for `True`, where that for `False` came first.
    TrueBranch,
    /// `case` is the finished `Cons` branch's step, if that came first.
    LastBranch {
        case: Option<Step>,
    },
    // These end at a token of their own.
    Bracket(u32),
    Fields(u32),
    List(Square),
    Substitution(Square),
    /// An operator before its operands. `sign` is its token.
    Prefix {
        operator: Operator,
        sign: u32,
        has_left: bool,
    },
    /// Python's test, which stands between the branches.
    Guard,
    LetValue(Binding),
    Condition,
    Then,
    Subject,
    FirstBranch(Pattern),
}

impl Construct {
    pub fn is_open_ended(&self) -> bool {
        use Construct::*;
        matches!(
            self,
            Argument
                | Operand(_)
                | Compared(_)
                | Abstraction
                | LetBody
                | Else
                | LastBranch { .. }
                | TrueBranch
        )
    }
}

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Pattern {
    Nil,
    Cons,
    True,
    False,
}

#[derive(Clone, Copy)]
pub(super) struct Binding {
    pub name: Symbol,
    pub recursion: Recursion,
    /// The offsets of the `let` and of the name.
    pub let_start: u32,
    pub start: u32,
}

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Recursion {
    Never,
    Always,
    IfUsed,
}

pub(super) type Outcome<T = ()> = Result<T, Diagnostic>;

pub(in crate::syntax) fn parse(scanned: Scanner, grammar: Grammar) -> Draft {
    let Scanner { text, mut tokens, symbols, notes, known, .. } = scanned;
    let statements = if known.has_a_term_a_line {
        let lines = layout::lines(&mut tokens);
        let in_line = |line: Range<usize>| {
            let statements = layout::statements(&tokens[line.clone()], false, |_| false).into_iter();
            statements.map(move |part| line.start + part.start..line.start + part.end)
        };
        lines.into_iter().flat_map(in_line).collect()
    } else {
        layout::pair(&mut tokens);
        layout::statements(&tokens, grammar == Grammar::Ait, |symbol| (known.is_defined)(&symbols[symbol]))
    };
    let mut out = DraftBuilder::new(symbols, known);
    (out.draft.notes, out.draft.traits) = (notes, Traits::of(&tokens, text));
    let mut parser = Parser {
        text,
        grammar,
        out,
        tokens: &[],
        at: 0,
        constructs: Vec::new(),
        has_term: false,
        has_data: tokens.iter().any(|token| habits::is_data(token.kind)),
        has_defined_digits: false,
        ends_in_argument: false,
        substituted: Vec::new(),
    };
    for statement in &statements {
        parser.begin(&tokens[statement.clone()]);
        let declared = declared_name(parser.tokens).filter(|_| !known.has_a_term_a_line);
        parser.out.draft.declared.extend(declared);
        if let Some(name) = declared.or_else(|| parser.defined_name()) {
            parser.out.declare(name);
        }
    }
    for statement in statements {
        let before = statement.start.checked_sub(1).map(|at| tokens[at]);
        parser.begin(&tokens[statement]);
        let is_directive =
            import_path(parser.tokens).or(declared_name(parser.tokens)).is_some() && !known.has_a_term_a_line;
        if !is_directive && !parser.out.has_given_up() {
            parser.note_remark(before);
            let defines = parser.defined_name();
            let outcome = parser.statement(defines);
            let span = parser.tokens[0].span().start..parser.tokens[parser.tokens.len() - 1].span().end;
            parser.out.end_item(span, defines, outcome);
        }
    }
    parser.out.finish()
}

/// If the statement is `x/`, with which TAPL declares a free variable, that name.
fn declared_name(statement: &[Token]) -> Option<Symbol> {
    match statement {
        [name, Token { kind: Lexeme::Operator(Operator::Div), .. }] => name.kind.name(),
        _ => None,
    }
}

/// If the statement is `import "path"`, the path's symbol.
pub(super) fn import_path(statement: &[Token]) -> Option<Symbol> {
    match statement {
        [Token { kind: Lexeme::Word(Symbol::IMPORT), .. }, Token { kind: Lexeme::Text(path), .. }] => {
            Some(*path)
        }
        _ => None,
    }
}

impl<'a> Parser<'a> {
    fn begin(&mut self, statement: &'a [Token]) {
        (self.tokens, self.at, self.has_term) = (statement, 0, false);
        self.constructs.clear();
        self.substituted.clear();
    }

    pub fn token(&self, at: usize) -> Token {
        Token::at(self.tokens, at)
    }

    pub fn peek(&self) -> Lexeme {
        self.token(self.at).kind
    }

    pub fn eat(&mut self, kind: Lexeme) -> bool {
        let found = self.peek() == kind;
        self.at += usize::from(found);
        found
    }

    pub fn expect(&mut self, kind: Lexeme, what: &str) -> Outcome {
        if self.eat(kind) { Ok(()) } else { Err(self.expected(what)) }
    }

    fn statement(&mut self, defines: Option<Symbol>) -> Outcome {
        match defines {
            Some(name) => self.definition_head(name)?,
            None => self.at = 0,
        }
        while self.peek() != Lexeme::End {
            self.next_token()?;
        }
        self.close_open_ended()?;
        if !self.constructs.is_empty() {
            return Err(self.misplaced());
        }
        self.note_statement(defines);
        Ok(())
    }

    /// Checks that there is memory for what the current token may add.
    #[inline]
    pub fn check_memory(&mut self) -> Outcome {
        let token = self.token(self.at);
        let is_split = self.grammar == Grammar::Letters || matches!(token.kind, Lexeme::Text(_));
        let letters = if is_split { token.span().len() } else { 0 };
        self.out
            .check_memory(size_of_val(&self.constructs[..]) + letters * BYTES_PER_LETTER, token.span().start)
    }

    fn next_token(&mut self) -> Outcome {
        self.check_memory()?;
        let token = self.token(self.at);
        if token.indent.is_some()
            && self.has_term
            && layout::definition_head(&self.tokens[self.at..]).is_some()
        {
            // A new line may stand for the `;` between two bindings.
            self.close_open_ended()?;
            let Some(&Construct::LetValue(binding)) = self.constructs.last() else {
                return Err(self.misplaced());
            };
            return self.next_binding(binding);
        }
        match token.kind {
            Lexeme::Lambda => return self.abstraction(),
            Lexeme::Let => return self.first_binding(),
            Lexeme::Open => self.open(Construct::Bracket(self.at as u32)),
            Lexeme::Word(word) | Lexeme::Whole(word) if self.is_keyword(word) => match word {
                Symbol::IF => self.open(Construct::Condition),
                Symbol::CASE => self.open(Construct::Subject),
                _ => return self.closer(),
            },
            Lexeme::Word(Symbol::CONS) | Lexeme::Whole(Symbol::CONS) if self.has_fields() => {
                self.open(Construct::Fields(self.at as u32 + 1));
                self.out.variable(Symbol::CONS, false, token.start);
                self.at += 1;
            }
            Lexeme::Number(digits) if let Grammar::Indices { first } = self.grammar => {
                self.bare_index(digits, first)?
            }
            Lexeme::Word(word) | Lexeme::Number(word) => self.word(word, token)?,
            Lexeme::Whole(name) => self.atom(|out| out.variable(name, false, token.start)),
            Lexeme::Quoted(name) => {
                self.note_quotes(name);
                self.atom(|out| out.variable(name, true, token.start));
            }
            Lexeme::Close | Lexeme::In | Lexeme::Semicolon => return self.closer(),
            _ if self.grammar == Grammar::Ait => return Err(self.misplaced()),
            Lexeme::Index(index) if index == 0 || index as usize > self.out.depth() => {
                return Err(self.bad_index());
            }
            Lexeme::Index(index) => self.atom(|out| _ = out.index(index as usize)),
            Lexeme::Character(c) => self.atom(|out| out.emit([Step::Int(c as i32)])),
            Lexeme::Text(content) => self.atom(|out| out.text(content)),
            Lexeme::OpenList if self.token(self.at + 1).kind == Lexeme::CloseList => {
                self.atom(|out| out.end_list(0));
                self.at += 1;
            }
            Lexeme::OpenList => self.open_square()?,
            Lexeme::Comparison(comparison) => self.after_operand(1, Construct::Compared(comparison))?,
            Lexeme::Question => self.after_operand(1, Construct::Then)?,
            Lexeme::Guard => self.after_operand(1, Construct::Guard)?,
            Lexeme::Operator(operator) => self.operator(operator)?,
            Lexeme::Define
                if self.at > 0 && matches!(self.token(self.at - 1).kind, Lexeme::Open | Lexeme::Dot) =>
            {
                self.operator(Operator::Eq)?
            }
            Lexeme::CentredDot => self.operator(Operator::Mul)?,
            _ => return self.closer(),
        }
        self.at += 1;
        Ok(())
    }

    pub fn is_keyword(&mut self, word: Symbol) -> bool {
        word.is_keyword()
            && self.grammar != Grammar::Ait
            && !self.out.is_taken(word)
            && !self.is_bound_letters(word)
    }

    /// Whether `Cons(a, b)` starts here.
    fn has_fields(&self) -> bool {
        let next = self.token(self.at + 1);
        next.kind == Lexeme::Open && next.has_comma
    }

    /// Begins a term, which is an argument if it follows another.
    pub fn begin_term(&mut self) {
        if std::mem::take(&mut self.has_term) {
            self.constructs.push(Construct::Argument);
        }
    }

    pub fn open(&mut self, construct: Construct) {
        self.begin_term();
        self.constructs.push(construct);
    }

    pub fn atom(&mut self, write: impl FnOnce(&mut DraftBuilder)) {
        write(&mut self.out);
        let is_argument = std::mem::replace(&mut self.has_term, true);
        self.end_atom(is_argument);
    }

    #[inline]
    fn end_atom(&mut self, is_argument: bool) {
        self.ends_in_argument = is_argument;
        if is_argument { self.out.emit([Step::App]) } else { self.feed_prefix_operators() }
    }

    /// Ends the innermost construct, whose term is an atom.
    fn close_atom(&mut self) {
        self.constructs.pop();
        let is_argument =
            self.constructs.pop_if(|construct| matches!(construct, Construct::Argument)).is_some();
        self.end_atom(is_argument);
    }

    fn word(&mut self, word: Symbol, token: Token) -> Outcome {
        self.check_digits(word, token)?;
        if self.is_capital_fix(word) {
            self.atom(|out| out.emit([Step::FixFunction]));
            return Ok(());
        }
        self.observe_variable(word);
        match self.letters_of_variable(word) {
            Some(letters) => {
                letters.into_iter().for_each(|l| self.atom(|out| out.variable(l, false, token.start)))
            }
            None => self.atom(|out| out.variable(word, false, token.start)),
        }
        Ok(())
    }

    /// Ends every construct that reaches as far right as it can.
    pub fn close_open_ended(&mut self) -> Outcome {
        if !self.has_term {
            self.end_short_prefix()?;
        }
        if !self.has_term {
            return Err(self.expected("a term"));
        }
        while let Some(&construct) = self.constructs.last() {
            match construct {
                Construct::Argument => self.out.emit([Step::App]),
                Construct::Operand(operator) => self.out.emit([Step::Op(operator)]),
                Construct::Compared(how) => self.out.emit(how.steps().iter().copied()),
                Construct::TrueBranch => self.out.emit([Step::Swap, Step::If]),
                Construct::Abstraction => self.out.end_abstraction(),
                Construct::LetBody => self.out.end_let(),
                Construct::Else => self.out.emit([Step::If]),
                Construct::LastBranch { case } => self.out.end_case(case),
                _ => break,
            }
            self.constructs.pop();
        }
        Ok(())
    }

    /// Parses a token that ends the term before it.
    fn closer(&mut self) -> Outcome {
        self.close_open_ended()?;
        let Some(&construct) = self.constructs.last() else { return Err(self.misplaced()) };
        let kind = self.peek().word().map_or(self.peek(), Lexeme::Word);
        self.at += 1;
        match (construct, kind) {
            (Construct::Bracket(_), Lexeme::Close) => self.close_atom(),
            (Construct::Fields(_), Lexeme::Comma) => {
                self.out.emit([Step::App]);
                self.go_on(construct);
            }
            (Construct::Fields(_), Lexeme::Close) => {
                self.out.emit([Step::App]);
                self.close_atom();
            }
            (Construct::Substitution(square), Lexeme::CloseList) => self.end_substitution(square),
            (Construct::List(mut square), Lexeme::Comma) => {
                square.items += 1;
                self.go_on(Construct::List(square));
            }
            (Construct::List(Square { open, items: length, .. }), Lexeme::CloseList) => {
                if let (1, Some(&item)) = (length, self.out.draft.steps.last()) {
                    self.note_brackets(open as usize, item);
                }
                self.out.end_list(length as usize);
                self.close_atom();
            }
            (Construct::LetValue(binding), Lexeme::In) => self.end_binding(binding),
            (Construct::LetValue(binding), Lexeme::Semicolon | Lexeme::Comma) if self.eat(Lexeme::In) => {
                self.out.draft.traits.has_semicolon_before_in |= kind == Lexeme::Semicolon;
                self.end_binding(binding)
            }
            (Construct::LetValue(binding), Lexeme::Semicolon | Lexeme::Comma) => {
                self.next_binding(binding)?
            }
            (Construct::Condition, Lexeme::Word(Symbol::THEN)) => self.go_on(Construct::Then),
            (Construct::Then, Lexeme::Word(Symbol::ELSE)) => self.go_on(Construct::Else),
            (Construct::Subject, Lexeme::Word(Symbol::OF)) => {
                self.eat(Lexeme::Bar);
                let first = match self.peek().word().map(|word| self.out.name(word)) {
                    Some("Cons") => Pattern::Cons,
                    Some("True") => Pattern::True,
                    Some("False") => Pattern::False,
                    _ => Pattern::Nil,
                };
                self.pattern(first)?;
                self.go_on(Construct::FirstBranch(first));
            }
            (Construct::FirstBranch(first), Lexeme::Bar) => {
                let (second, last) = match first {
                    Pattern::Nil => (Pattern::Cons, Construct::LastBranch { case: None }),
                    Pattern::Cons => {
                        (Pattern::Nil, Construct::LastBranch { case: Some(self.out.end_pattern()) })
                    }
                    Pattern::True => (Pattern::False, Construct::Else),
                    Pattern::False => (Pattern::True, Construct::TrueBranch),
                };
                self.pattern(second)?;
                self.go_on(last);
            }
            (Construct::Guard, Lexeme::Word(Symbol::ELSE)) => {
                self.out.emit([Step::Swap]);
                self.go_on(Construct::Else);
            }
            _ => {
                self.at -= 1;
                return Err(self.misplaced());
            }
        }
        Ok(())
    }

    /// Moves the innermost construct on to its next part.
    pub fn go_on(&mut self, construct: Construct) {
        self.constructs.pop();
        self.constructs.push(construct);
        self.has_term = false;
    }
}
