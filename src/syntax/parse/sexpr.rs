//! The grammar of s-expressions: the functional core of Racket and Scheme, with every function curried.

mod racket;

use super::builder::{BYTES_PER_LETTER, DraftBuilder};
use super::complaints::{expected, unclosed, unopened};
use super::draft::{Reference, Step};
use super::infix::Outcome;
use super::scanner::Scanner;
use super::token::{Lexeme, Symbol, Token};
use super::{Draft, layout, sexpr_words};
use crate::syntax::Diagnostic;
use crate::syntax::error::{mistake, quote};
use crate::syntax::prelude;
use crate::term::{Name, Operator};
use racket::Variadic;
use std::ops::Range;

struct Parser<'a> {
    text: &'a str,
    out: DraftBuilder<'a>,
    /// One top-level form, whose brackets are balanced.
    tokens: &'a [Token],
    at: usize,
    /// The open forms, each with the number of its terms that are complete.
    forms: Vec<(Form, usize)>,
    /// The differences from Racket that have had their note.
    noted: Vec<&'static str>,
}

#[derive(Clone, Copy)]
enum Form {
    Application,
    Operation {
        operator: Operator,
        flipped: bool,
    },
    List,
    Variadic(Variadic),
    If,
    /// The body of a `lambda` or `define` with this many parameters.
    Body(usize),
    Value {
        scoping: Scoping,
        name: Symbol,
    },
    LetBody(usize),
    Cond,
    /// The last answer of a `cond` with this many tests.
    Otherwise(usize),
    Subject,
    FirstArm {
        is_cons: bool,
    },
    LastArm {
        case: Option<Step>,
    },
}

#[derive(Clone, Copy, PartialEq)]
enum Scoping {
    Parallel,
    Sequential,
    /// With the offset of the form.
    Recursive(u32),
}

pub(in crate::syntax) fn parse(scanned: Scanner) -> Draft {
    let Scanner { text, mut tokens, symbols, known, .. } = scanned;
    let parts = if known.has_a_term_a_line {
        layout::lines(&mut tokens)
    } else {
        layout::pair(&mut tokens);
        vec![0..tokens.len(); 1]
    };
    let forms = |part: Range<usize>| {
        let mut depth = 0;
        tokens[part].split_inclusive(move |token| {
            depth += i64::from(is_open(token.kind)) - i64::from(is_close(token.kind) && token.paired);
            depth == 0
        })
    };
    let statements: Vec<&[Token]> = parts.into_iter().flat_map(forms).collect();
    let mut parser = Parser {
        text,
        out: DraftBuilder::new(symbols, known),
        tokens: &[],
        at: 0,
        forms: Vec::new(),
        noted: Vec::new(),
    };
    for &statement in &statements {
        parser.tokens = statement;
        let name =
            statement.iter().skip(2).find(|token| !is_open(token.kind)).and_then(|token| token.kind.name());
        if let (Some("define"), Some(name)) = (parser.head().as_deref(), name) {
            parser.out.declare(name);
        }
    }
    for statement in statements {
        (parser.tokens, parser.at) = (statement, 0);
        parser.forms.clear();
        if !matches!(parser.head().as_deref(), Some("require" | "provide")) && !parser.out.has_given_up() {
            let mut defines = None;
            let outcome = parser.statement(&mut defines);
            parser.out.end_item(
                statement[0].span().start..statement[statement.len() - 1].span().end,
                defines,
                outcome,
            );
        }
    }
    parser.out.finish()
}

fn is_open(kind: Lexeme) -> bool {
    matches!(kind, Lexeme::Open | Lexeme::OpenList)
}

fn is_close(kind: Lexeme) -> bool {
    matches!(kind, Lexeme::Close | Lexeme::CloseList)
}

impl Parser<'_> {
    fn token(&self, at: usize) -> Token {
        Token::at(self.tokens, at)
    }

    fn peek(&self) -> Lexeme {
        self.token(self.at).kind
    }

    /// The word at `at`, unless the input gives it a meaning of its own.
    fn keyword(&self, at: usize) -> Option<Name> {
        let Lexeme::Word(word) = self.token(at).kind else { return None };
        (!self.out.is_taken(word)).then(|| self.out.draft.symbols[word].clone())
    }

    /// The keyword of the form that starts here.
    fn head(&self) -> Option<Name> {
        self.keyword(self.at + 1).filter(|_| is_open(self.peek()))
    }

    fn eat(&mut self, wanted: fn(Lexeme) -> bool) -> bool {
        let found = wanted(self.peek());
        self.at += usize::from(found);
        found
    }

    fn expected(&self, what: &str) -> Diagnostic {
        expected(self.text, self.token(self.at), what)
    }

    fn open(&mut self) -> Outcome {
        if self.eat(is_open) { Ok(()) } else { Err(self.expected("`(`")) }
    }

    fn close(&mut self) -> Outcome {
        if self.eat(is_close) {
            return Ok(());
        }
        Err(self
            .expected("`)`")
            .or_help("this form has all its parts; an application needs brackets, as in `(f x)`"))
    }

    fn check_memory(&mut self) -> Outcome {
        let token = self.token(self.at);
        let letters = if let Lexeme::Text(_) = token.kind { token.span().len() } else { 0 };
        self.out.check_memory(size_of_val(&self.forms[..]) + letters * BYTES_PER_LETTER, token.span().start)
    }

    fn name(&mut self) -> Outcome<Symbol> {
        self.check_memory()?;
        self.refuse_types()?;
        let name = match self.peek() {
            Lexeme::Word(name) if sexpr_words::is_name(self.out.name(name)) => name,
            Lexeme::Quoted(name) => name,
            _ => return Err(self.expected("a name")),
        };
        self.at += 1;
        Ok(name)
    }

    /// Binds names up to a closing bracket, and returns how many.
    fn parameters(&mut self) -> Outcome<usize> {
        let depth = self.out.depth();
        while !self.eat(is_close) {
            let name = self.name()?;
            self.out.bind(name);
        }
        Ok(self.out.depth() - depth)
    }

    /// Sets `defines` as soon as a definition's name is known.
    fn statement(&mut self, defines: &mut Option<Symbol>) -> Outcome {
        match self.tokens[0] {
            first if is_open(first.kind) && !first.paired => return Err(unclosed(self.text, first)),
            first if is_close(first.kind) => return Err(unopened(self.text, first)),
            _ => {}
        }
        if self.head().as_deref() == Some("define") {
            self.at += 2;
            let brackets = std::iter::from_fn(|| self.eat(is_open).then_some(())).count();
            *defines = Some(self.name()?);
            let parameters = (0..brackets).map(|_| self.parameters()).sum::<Outcome<usize>>()?;
            if brackets > 0 && parameters == 0 {
                self.differs(2, "a function with no parameters is read as its body");
            }
            self.forms.push((Form::Body(parameters), 0));
        }
        loop {
            let mut is_complete = self.begin_term()?;
            while is_complete {
                let Some((form, count)) = self.forms.pop() else { return Ok(()) };
                let next = self.after_part(form, count + 1)?;
                is_complete = next.is_none();
                self.forms.extend(next.map(|form| (form, count + 1)));
            }
        }
    }

    /// Reads an atom and returns true, or opens a form.
    fn begin_term(&mut self) -> Outcome<bool> {
        let (token, head) = (self.token(self.at), self.head());
        self.check_memory()?;
        if !self.eat(is_open) {
            self.atom(token)?;
            self.at += 1;
            return Ok(true);
        }
        if head.as_deref() == Some("/") {
            self.note_division(self.at);
        }
        let operation = head.as_deref().and_then(sexpr_words::operator);
        self.at += 1;
        let form = match (head.as_deref(), operation) {
            _ if self.token(self.at - 1).kind == Lexeme::Lambda => self.lambda()?,
            (_, Some((operator, flipped))) => Form::Operation { operator, flipped },
            (Some("list" | "'("), _) if self.eat(is_close) => {
                self.out.end_list(0);
                return Ok(true);
            }
            (Some("list" | "'("), _) => Form::List,
            (Some(word @ ("and" | "or")), _) if self.eat(is_close) => {
                self.out.emit([Step::Bool(word == "and")]);
                return Ok(true);
            }
            (Some(word), _) if let Some(variadic) = self.variadic(word) => Form::Variadic(variadic),
            (Some("if"), _) => Form::If,
            (Some("match"), _) => Form::Subject,
            (Some("cond"), _) => self.clause(0)?,
            (Some("let"), _) => self
                .open()
                .map_err(|error| error.or_help("there is no named `let`; use `letrec`"))
                .and_then(|()| self.binding(Scoping::Parallel, 0))?,
            (Some("let*"), _) => self.open().and_then(|()| self.binding(Scoping::Sequential, 0))?,
            (Some("letrec"), _) => {
                self.open().and_then(|()| self.binding(Scoping::Recursive(token.start), 0))?
            }
            _ => {
                self.at -= 1;
                Form::Application
            }
        };
        self.forms.push((form, 0));
        Ok(false)
    }

    fn atom(&mut self, token: Token) -> Outcome {
        match (token.kind, self.keyword(self.at).as_deref()) {
            (_, Some("#t")) => self.out.emit([Step::Bool(true)]),
            (_, Some("#f")) => self.out.emit([Step::Bool(false)]),
            (_, Some("'()" | "null" | "empty")) => self.out.emit([Step::Nil]),
            (_, Some("cons")) => {
                self.out.emit([Step::Open(Reference { symbol: Symbol::CONS, quoted: false }, token.start)])
            }
            (_, Some(word)) if sexpr_words::FUNCTIONS.contains(&word) => self.function(word),
            (_, Some(word)) if let Some((operator, flipped)) = sexpr_words::operator(word) => {
                if operator == Operator::Div {
                    self.note_division(self.at);
                }
                self.out.operator_function(operator, flipped);
            }
            (_, Some(word)) if sexpr_words::refusal(word).is_some() => return Err(self.refusal()),
            (Lexeme::Word(name), Some(word)) if prelude::is_rackets(word) => {
                self.out.racket(name, token.start)
            }
            (_, Some(word)) if sexpr_words::is_special(word) => {
                return Err(mistake(token.span(), format!("{} cannot stand here", quote(word)))
                    .with_help(sexpr_words::SUBSET));
            }
            (Lexeme::Word(name) | Lexeme::Number(name), _) => self.out.variable(name, false, token.start),
            (Lexeme::Quoted(name), _) => self.out.variable(name, true, token.start),
            (Lexeme::Whole(symbol), _) => self.out.emit([Step::Constant(symbol)]),
            (Lexeme::Text(content), _) => self.out.text(content),
            _ => return Err(self.expected("a term")),
        }
        Ok(())
    }

    fn lambda(&mut self) -> Outcome<Form> {
        if !self.eat(is_open) {
            let name = self.name()?;
            self.lone_parameter(name)?;
            self.out.bind(name);
            return Ok(Form::Body(1));
        }
        if is_close(self.peek()) {
            return Err(self
                .expected("a name")
                .or_help("every function takes an argument, even if it ignores it"));
        }
        self.parameters().map(Form::Body)
    }

    /// The next binding of a `let` that has `count` so far, or its body.
    fn binding(&mut self, scoping: Scoping, count: usize) -> Outcome<Form> {
        if self.eat(is_close) {
            self.out.reveal(if scoping == Scoping::Parallel { count } else { 0 });
            return Ok(Form::LetBody(count));
        }
        self.open()?;
        let name = self.name()?;
        if let Scoping::Recursive(let_start) = scoping {
            self.refuse_mutual_recursion(name, let_start)?;
            self.out.bind(name);
        }
        Ok(Form::Value { scoping, name })
    }

    /// The next clause of a `cond` that has `tests` so far.
    fn clause(&mut self, tests: usize) -> Outcome<Form> {
        self.open().map_err(|mistake| mistake.or_help("a `cond` ends with an `else` clause"))?;
        let is_last = self.keyword(self.at).as_deref() == Some("else");
        self.at += usize::from(is_last);
        Ok(if is_last { Form::Otherwise(tests) } else { Form::Cond })
    }

    /// The start of an arm of `match`, up to its term.
    fn arm(&mut self, is_cons: bool) -> Outcome {
        self.open()?;
        match (is_cons, self.head().as_deref(), self.keyword(self.at).as_deref()) {
            (false, _, Some("'()")) => self.at += 1,
            (false, Some("list"), _) if is_close(self.token(self.at + 2).kind) => self.at += 3,
            (true, Some("cons"), _) => {
                self.at += 2;
                let (head, tail) = (self.name()?, self.name()?);
                self.out.bind(tail);
                self.out.bind(head);
                self.close()?;
            }
            _ => return Err(self.expected(if is_cons { "`(cons head tail)`" } else { "`'()`" })),
        }
        Ok(())
    }

    /// Goes on after the form's `count`th term. Returns what the form needs next, unless it is complete.
    fn after_part(&mut self, form: Form, count: usize) -> Outcome<Option<Form>> {
        let is_last = is_close(self.peek());
        match form {
            Form::Variadic(variadic) => return self.after_operand(variadic, count),
            Form::Application if count == 1 && is_last => {
                self.differs(self.at, "brackets around one term call nothing, and are read as that term")
            }
            Form::Application => self.out.emit((count > 1).then_some(Step::App)),
            Form::Operation { operator: Operator::Sub, .. } if count == 1 && is_last => {
                self.out.emit([Step::Int(0), Step::Swap, Step::Op(Operator::Sub)]);
            }
            Form::Operation { .. } if count == 1 => return Ok(Some(form)),
            Form::Operation { operator, flipped } => {
                self.out.emit(flipped.then_some(Step::Swap).into_iter().chain([Step::Op(operator)]));
                if super::level(operator) == 1 {
                    return self.close().map(|()| None);
                }
            }
            Form::List if is_last => self.out.end_list(count),
            Form::List => {}
            _ => return self.after_fixed_part(form, count),
        }
        Ok((!self.eat(is_close)).then_some(form))
    }

    /// Goes on after the `count`th term of a form, such as `if`, whose shape says when it ends.
    fn after_fixed_part(&mut self, form: Form, count: usize) -> Outcome<Option<Form>> {
        match form {
            Form::If if count < 3 => return Ok(Some(form)),
            Form::Cond if count % 2 == 1 => return Ok(Some(form)),
            Form::Subject => {
                let is_cons = self.keyword(self.at + 2).as_deref() == Some("cons");
                return self.arm(is_cons).map(|()| Some(Form::FirstArm { is_cons }));
            }
            _ => self.close()?,
        }
        match form {
            Form::If => self.out.emit([Step::If]),
            Form::Body(parameters) => (0..parameters).for_each(|_| self.out.end_abstraction()),
            Form::LetBody(bindings) => (0..bindings).for_each(|_| self.out.end_let()),
            Form::Cond => return self.clause(count / 2).map(Some),
            Form::Otherwise(tests) => {
                self.out.emit(std::iter::repeat_n(Step::If, tests));
                self.close()?;
            }
            Form::Value { scoping, name } => {
                if let Scoping::Recursive(_) = scoping {
                    self.out.end_abstraction();
                    self.out.emit([Step::Fix]);
                }
                self.out.bind_hidden(name);
                self.out.reveal(usize::from(scoping != Scoping::Parallel));
                return self.binding(scoping, count).map(Some);
            }
            Form::FirstArm { is_cons } => {
                let case = is_cons.then(|| self.out.end_pattern());
                return self.arm(!is_cons).map(|()| Some(Form::LastArm { case }));
            }
            Form::LastArm { case } => {
                self.out.end_case(case);
                self.close()?;
            }
            _ => unreachable!("the other forms go on until their bracket closes"),
        }
        Ok(None)
    }
}
