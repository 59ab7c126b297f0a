//! The grammar of the standard syntax, which the compact, AIT and LaTeX dialects vary.
//!
//! The parser keeps the constructs that are still open on a stack of its own, so depth costs no recursion.

use super::draft::Step;
use super::drafter::{BYTES_PER_LETTER, Drafter};
use super::scanner::Scanner;
use super::token::{Kind, Symbol, Token};
use super::{Known, Parsed, doubts, layout};
use crate::syntax::error::Mistake;
use crate::term::Operator;

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Grammar {
    Words,
    /// Each letter is a variable.
    Letters,
    /// One binder a lambda with the dot optional, digits in names, recursive `let`, and no primitives.
    Ait,
}

pub(super) struct Parser<'a> {
    pub text: &'a str,
    pub grammar: Grammar,
    pub out: Drafter<'a>,
    /// The current statement.
    pub tokens: &'a [Token],
    pub at: usize,
    pub frames: Vec<Frame>,
    /// Whether a whole term has just been read, so that another would be its argument.
    pub has_term: bool,
    /// Whether the source has signs of the built-in types.
    pub has_data: bool,
}

/// A construct that waits for its next part. Numbers are those of its first token.
#[derive(Clone, Copy)]
pub(super) enum Frame {
    // These reach as far right as they can.
    Argument,
    Operand(Operator),
    Abstraction,
    LetBody,
    Else,
    /// `case` is the finished `Cons` branch's step, if that came first.
    LastBranch {
        case: Option<Step>,
    },
    // These end at a token of their own.
    Bracket(u32),
    Fields(u32),
    List {
        open: u32,
        length: u32,
    },
    LetValue(Binding),
    Condition,
    Then,
    Subject,
    FirstBranch {
        is_cons: bool,
    },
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

pub(super) type Outcome<T = ()> = Result<T, Mistake>;

pub(super) fn parse(scanned: Scanner, grammar: Grammar, known: Known) -> Parsed {
    let Scanner { text, mut tokens, symbols, .. } = scanned;
    layout::pair(&mut tokens);
    let is_defined = |symbol| (known.is_defined)(&symbols[symbol]);
    let statements = layout::statements(&tokens, grammar == Grammar::Ait, is_defined);
    let out = Drafter::new(symbols, known);
    let has_data = tokens.iter().any(|token| doubts::is_data(token.kind));
    let mut parser =
        Parser { text, grammar, out, tokens: &[], at: 0, frames: Vec::new(), has_term: false, has_data };
    for statement in &statements {
        parser.begin(&tokens[statement.clone()]);
        if let Some(name) = parser.defined_name() {
            parser.out.declare(name);
        }
    }
    for statement in statements {
        parser.begin(&tokens[statement]);
        if import_path(parser.tokens).is_none() && !parser.out.has_given_up() {
            let defines = parser.statement();
            let span = parser.tokens[0].span().start..parser.tokens[parser.tokens.len() - 1].span().end;
            parser.out.end_item(span, defines);
        }
    }
    parser.out.finish()
}

/// If the statement is `import "path"`, the path's symbol.
pub(super) fn import_path(statement: &[Token]) -> Option<Symbol> {
    match statement {
        [Token { kind: Kind::Word(Symbol::IMPORT), .. }, Token { kind: Kind::Text(path), .. }] => Some(*path),
        _ => None,
    }
}

/// Operators of a higher level bind tighter.
pub(in crate::syntax) fn level(operator: Operator) -> u8 {
    match operator {
        Operator::Leq | Operator::Lt | Operator::Eq => 1,
        Operator::Add | Operator::Sub => 2,
        Operator::Mul | Operator::Div | Operator::Mod => 3,
    }
}

impl<'a> Parser<'a> {
    fn begin(&mut self, statement: &'a [Token]) {
        (self.tokens, self.at, self.has_term) = (statement, 0, false);
        self.frames.clear();
    }

    pub fn token(&self, at: usize) -> Token {
        Token::at(self.tokens, at)
    }

    pub fn peek(&self) -> Kind {
        self.token(self.at).kind
    }

    pub fn eat(&mut self, kind: Kind) -> bool {
        let found = self.peek() == kind;
        self.at += usize::from(found);
        found
    }

    pub fn expect(&mut self, kind: Kind, what: &str) -> Outcome {
        if self.eat(kind) { Ok(()) } else { Err(self.expected(what)) }
    }

    /// Returns the name that the statement defines.
    fn statement(&mut self) -> Outcome<Option<Symbol>> {
        let defines = self.defined_name();
        match defines {
            Some(name) => self.definition_head(name)?,
            None => self.at = 0,
        }
        while self.peek() != Kind::End {
            self.next_token()?;
        }
        self.close_open_ended()?;
        if !self.frames.is_empty() {
            return Err(self.misplaced());
        }
        self.doubt_statement(defines);
        Ok(defines)
    }

    /// Checks that there is memory for what the current token may add.
    #[inline]
    pub fn check_room(&mut self) -> Outcome {
        let token = self.token(self.at);
        let is_split = self.grammar == Grammar::Letters || matches!(token.kind, Kind::Text(_));
        let letters = if is_split { token.span().len() } else { 0 };
        self.out.check_room(size_of_val(&self.frames[..]) + letters * BYTES_PER_LETTER, token.span().start)
    }

    fn next_token(&mut self) -> Outcome {
        self.check_room()?;
        let token = self.token(self.at);
        if token.indent.is_some()
            && self.has_term
            && layout::definition_head(&self.tokens[self.at..]).is_some()
        {
            // A new line may stand for the `;` between two bindings.
            self.close_open_ended()?;
            let Some(&Frame::LetValue(binding)) = self.frames.last() else { return Err(self.misplaced()) };
            return self.next_binding(binding);
        }
        match token.kind {
            Kind::Lambda => return self.abstraction(),
            Kind::Let => return self.first_binding(),
            Kind::Open => self.open(Frame::Bracket(self.at as u32)),
            Kind::Word(word) | Kind::Whole(word) if self.is_keyword(word) => match word {
                Symbol::IF => self.open(Frame::Condition),
                Symbol::CASE => self.open(Frame::Subject),
                _ => return self.closer(),
            },
            Kind::Word(Symbol::CONS) | Kind::Whole(Symbol::CONS) if self.has_fields() => {
                self.open(Frame::Fields(self.at as u32 + 1));
                self.out.variable(Symbol::CONS, false, token.start);
                self.at += 1;
            }
            Kind::Word(word) | Kind::Number(word) => self.word(word, token)?,
            Kind::Whole(name) => self.atom(|out| out.variable(name, false, token.start)),
            Kind::Quoted(name) => {
                self.doubt_quotes(name);
                self.atom(|out| out.variable(name, true, token.start));
            }
            Kind::Close | Kind::In | Kind::Semicolon => return self.closer(),
            _ if self.grammar == Grammar::Ait => return Err(self.misplaced()),
            Kind::Index(index) if index == 0 || index as usize > self.out.depth() => {
                return Err(self.bad_index());
            }
            Kind::Index(index) => self.atom(|out| _ = out.index(index as usize)),
            Kind::Character(c) => self.atom(|out| out.emit([Step::Int(c as i32)])),
            Kind::Text(content) => self.atom(|out| out.text(content)),
            Kind::OpenList if self.token(self.at + 1).kind == Kind::CloseList => {
                self.atom(|out| out.end_list(0));
                self.at += 1;
            }
            Kind::OpenList => self.open(Frame::List { open: self.at as u32, length: 1 }),
            Kind::Operator(operator) => self.operator(operator)?,
            Kind::CentredDot => self.operator(Operator::Mul)?,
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
        next.kind == Kind::Open && next.has_comma
    }

    /// Begins a term, which is an argument if it follows another.
    pub fn begin_term(&mut self) {
        if std::mem::take(&mut self.has_term) {
            self.frames.push(Frame::Argument);
        }
    }

    fn open(&mut self, frame: Frame) {
        self.begin_term();
        self.frames.push(frame);
    }

    pub fn atom(&mut self, write: impl FnOnce(&mut Drafter)) {
        write(&mut self.out);
        if std::mem::replace(&mut self.has_term, true) {
            self.out.emit([Step::App]);
        }
    }

    /// Ends the innermost frame, whose term is an atom.
    fn close_atom(&mut self) {
        self.frames.pop();
        if self.frames.pop_if(|frame| matches!(frame, Frame::Argument)).is_some() {
            self.out.emit([Step::App]);
        }
    }

    fn word(&mut self, word: Symbol, token: Token) -> Outcome {
        self.check_digits(word, token)?;
        match self.letters_of_variable(word) {
            Some(letters) => {
                letters.into_iter().for_each(|l| self.atom(|out| out.variable(l, false, token.start)))
            }
            None => self.atom(|out| out.variable(word, false, token.start)),
        }
        Ok(())
    }

    fn operator(&mut self, operator: Operator) -> Outcome {
        let (token, next) = (self.token(self.at), self.token(self.at + 1));
        if let (Operator::Sub, Kind::Number(digits)) = (operator, next.kind)
            && token.end == next.start
        {
            if !self.has_term {
                self.check_digits(digits, next)?;
                let negative = format!("-{}", self.out.name(digits));
                let negative = self.out.draft.symbols.intern(&negative);
                self.atom(|out| out.variable(negative, false, token.start));
                self.at += 1;
                return Ok(());
            }
            if self.token(self.at - 1).end < token.start {
                let remark = "this `-` subtracts; a negative argument needs brackets, as in `f (-1)`";
                self.out.remark(token.span().start, remark);
            }
        }
        if !self.has_term {
            return Err(self.expected("a term"));
        }
        self.doubt_operator(operator);
        while let Some(&Frame::Operand(left)) = self.frames.last()
            && level(left) >= level(operator)
        {
            self.frames.pop();
            self.out.emit([Step::Op(left)]);
        }
        self.frames.push(Frame::Operand(operator));
        self.has_term = false;
        Ok(())
    }

    /// Ends every construct that reaches as far right as it can.
    fn close_open_ended(&mut self) -> Outcome {
        if !self.has_term {
            return Err(self.expected("a term"));
        }
        while let Some(&frame) = self.frames.last() {
            match frame {
                Frame::Argument => self.out.emit([Step::App]),
                Frame::Operand(operator) => self.out.emit([Step::Op(operator)]),
                Frame::Abstraction => self.out.end_abstraction(),
                Frame::LetBody => self.out.end_let(),
                Frame::Else => self.out.emit([Step::If]),
                Frame::LastBranch { case } => self.out.end_case(case),
                _ => break,
            }
            self.frames.pop();
        }
        Ok(())
    }

    /// A token that ends the term before it.
    fn closer(&mut self) -> Outcome {
        self.close_open_ended()?;
        let Some(&frame) = self.frames.last() else { return Err(self.misplaced()) };
        let kind = self.peek().word().map_or(self.peek(), Kind::Word);
        self.at += 1;
        match (frame, kind) {
            (Frame::Bracket(_), Kind::Close) => self.close_atom(),
            (Frame::Fields(_), Kind::Comma) => {
                self.out.emit([Step::App]);
                self.go_on(frame);
            }
            (Frame::Fields(_), Kind::Close) => {
                self.out.emit([Step::App]);
                self.close_atom();
            }
            (Frame::List { open, length }, Kind::Comma) => {
                self.go_on(Frame::List { open, length: length + 1 })
            }
            (Frame::List { open, length }, Kind::CloseList) => {
                if let (1, Some(&item)) = (length, self.out.draft.steps.last()) {
                    self.doubt_brackets(open as usize, item);
                }
                self.out.end_list(length as usize);
                self.close_atom();
            }
            (Frame::LetValue(binding), Kind::In) => self.end_binding(binding),
            (Frame::LetValue(binding), Kind::Semicolon | Kind::Comma) if self.eat(Kind::In) => {
                self.out.draft.has_semicolon_before_in |= kind == Kind::Semicolon;
                self.end_binding(binding)
            }
            (Frame::LetValue(binding), Kind::Semicolon | Kind::Comma) => self.next_binding(binding)?,
            (Frame::Condition, Kind::Word(Symbol::THEN)) => self.go_on(Frame::Then),
            (Frame::Then, Kind::Word(Symbol::ELSE)) => self.go_on(Frame::Else),
            (Frame::Subject, Kind::Word(Symbol::OF)) => {
                self.eat(Kind::Bar);
                let is_cons = self.peek().word() == Some(Symbol::CONS);
                self.pattern(is_cons)?;
                self.go_on(Frame::FirstBranch { is_cons });
            }
            (Frame::FirstBranch { is_cons }, Kind::Bar) => {
                let case = is_cons.then(|| self.out.end_pattern());
                self.pattern(!is_cons)?;
                self.go_on(Frame::LastBranch { case });
            }
            _ => {
                self.at -= 1;
                return Err(self.misplaced());
            }
        }
        Ok(())
    }

    /// Moves the innermost construct on to its next part.
    pub fn go_on(&mut self, frame: Frame) {
        self.frames.pop();
        self.frames.push(frame);
        self.has_term = false;
    }
}
