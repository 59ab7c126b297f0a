//! The functions of JavaScript, Python and ML, put into the tokens of the standard syntax.
//!
//! Every function is curried, so `f(a, b)` is `f(a)(b)`. What is not translated is left for the parser to refuse.

use super::Known;
use super::layout::{can_end, definition_head};
use super::scanner::Scanner;
use super::token::{Comparison, Lexeme, Symbol, Token};
use crate::syntax::{Code, Diagnostic};
use crate::term::Operator;

/// Reads one language's tokens, and writes the standard ones.
struct Translator<'a> {
    scanner: Scanner<'a>,
    source: Vec<Token>,
    at: usize,
    /// The indentation of a line whose first token was left out.
    indent: Option<u8>,
    /// For each open bracket, whether it holds the arguments of a call.
    brackets: Vec<bool>,
}

impl<'a> Translator<'a> {
    /// `signs` are the language's own tokens, each before those that it starts with.
    fn new(
        text: &'a str,
        known: Known<'a>,
        signs: &[(&str, Lexeme)],
        comment: fn(&mut Scanner) -> Option<Option<Lexeme>>,
    ) -> Self {
        let mut scanner = Scanner::new(text, known).scan(|scanner| {
            let own = signs.iter().find(|(sign, _)| scanner.eat_str(sign)).map(|(_, kind)| Some(*kind));
            own.or_else(|| comment(scanner)).unwrap_or_else(|| scanner.standard_token())
        });
        let source = std::mem::take(&mut scanner.tokens);
        Translator { scanner, source, at: 0, indent: None, brackets: Vec::new() }
    }

    fn is_done(&self) -> bool {
        self.at >= self.source.len()
    }

    fn token(&self, ahead: usize) -> Token {
        Token::at(&self.source, self.at + ahead)
    }

    fn written(&self, ahead: usize) -> &'a str {
        &self.scanner.text[self.token(ahead).span()]
    }

    fn is_name(&self, ahead: usize) -> bool {
        self.token(ahead).kind.name().is_some()
    }

    fn follows_term(&self) -> bool {
        let is_term = |last: &Token| can_end(last.kind) && !last.kind.word().is_some_and(Symbol::is_keyword);
        self.indent.or(self.token(0).indent).is_none() && self.scanner.tokens.last().is_some_and(is_term)
    }

    /// Writes these in front of the current token.
    fn insert(&mut self, kinds: &[Lexeme]) {
        let mut indent =
            self.source.get_mut(self.at).and_then(|token| token.indent.take()).or(self.indent.take());
        let span = self.token(0).span();
        self.scanner.tokens.extend(kinds.iter().map(|kind| Token::new(*kind, span.clone(), indent.take())));
        self.indent = indent;
    }

    /// Writes these in place of the current token.
    fn replace(&mut self, kinds: &[Lexeme]) {
        self.insert(kinds);
        self.at += 1;
    }

    fn skip(&mut self, count: usize) {
        (0..count).for_each(|_| self.replace(&[]));
    }

    fn keep(&mut self) {
        self.replace(&[self.token(0).kind]);
    }

    /// The number of tokens in a list such as `(a, b)`, if one starts `ahead` tokens from here.
    fn parameter_list(&self, ahead: usize) -> Option<usize> {
        let mut at = ahead;
        while self.token(at).kind == if at == ahead { Lexeme::Open } else { Lexeme::Comma }
            && self.is_name(at + 1)
        {
            at += 2;
        }
        (at > ahead && self.token(at).kind == Lexeme::Close).then_some(at + 1 - ahead)
    }

    /// Rewrites a parameter list of `length` tokens as `λa, b`.
    fn parameters(&mut self, length: usize) {
        self.replace(&[Lexeme::Lambda]);
        (2..length).for_each(|_| self.keep());
        self.skip(1);
    }

    /// Translates what JavaScript and Python share: calls, Booleans, and `/`, which rounds down here.
    fn expression_token(&mut self) {
        match (self.token(0).kind, self.written(0)) {
            (Lexeme::Open | Lexeme::OpenList, written) => {
                self.brackets.push(written == "(" && self.follows_term())
            }
            (Lexeme::Close | Lexeme::CloseList, _) => _ = self.brackets.pop(),
            (Lexeme::Comma, _) if self.brackets.last() == Some(&true) => {
                return self.replace(&[Lexeme::Close, Lexeme::Open]);
            }
            (_, "/") if self.scanner.notes.is_empty() => {
                let note = Diagnostic::note(Code::Habit, "there are only integers, so this `/` rounds down");
                self.scanner.notes.push(note.at(self.token(0).span()));
            }
            _ => {}
        }
        self.keep();
    }

    fn boolean(&mut self) {
        let name = if self.written(0) == "true" { "True" } else { "False" };
        let word = Lexeme::Word(self.scanner.intern(name));
        self.replace(&[word]);
    }
}

const GREATER: [(&str, Lexeme); 2] =
    [(">=", Lexeme::Comparison(Comparison::AtLeast)), (">", Lexeme::Comparison(Comparison::Greater))];
const DIFFERS: Lexeme = Lexeme::Comparison(Comparison::Differs);
const ELSE: Lexeme = Lexeme::Word(Symbol::ELSE);
const REC: Lexeme = Lexeme::Word(Symbol::REC);

pub(in crate::syntax) fn javascript<'a>(text: &'a str, known: Known<'a>) -> Scanner<'a> {
    let signs = [
        ("===", Lexeme::Operator(Operator::Eq)),
        ("!==", DIFFERS),
        ("!=", DIFFERS),
        ("?", Lexeme::Question),
        (":", ELSE),
    ];
    let mut js = Translator::new(text, known, &[&signs[..], &GREATER].concat(), |_| None);
    // For each open body: whether a local name waits for its `;`, and whether a bracket opened before `function`.
    let (mut bodies, mut is_bracketed): (Vec<(bool, bool)>, bool) = (Vec::new(), false);
    while !js.is_done() {
        if !bodies.is_empty() {
            let starts_line = js.source[js.at].indent.take().is_some();
            if (starts_line && ["return", "const", "let", "var"].contains(&js.written(0))
                || js.written(0) == ";")
                && let Some((waits @ true, _)) = bodies.last_mut()
            {
                *waits = false;
                js.insert(&[Lexeme::In]);
            }
        }
        match js.written(0) {
            "const" | "let" | "var" if js.is_name(1) && js.token(2).kind == Lexeme::Define => {
                match bodies.last_mut() {
                    Some((waits, _)) => {
                        *waits = true;
                        js.replace(&[Lexeme::Let]);
                    }
                    None => js.skip(1),
                }
            }
            "function" if let Some(length) = js.parameter_list(1) => {
                js.replace(&[Lexeme::Open]);
                js.parameters(length);
                js.insert(&[Lexeme::Dot]);
                is_bracketed = true;
            }
            "function" if let Some(length) = js.parameter_list(2).filter(|_| bodies.is_empty()) => {
                js.skip(1);
                js.keep();
                js.insert(&[Lexeme::Define]);
                js.parameters(length);
                js.insert(&[Lexeme::Dot]);
            }
            "(" if let Some(length) =
                js.parameter_list(0).filter(|length| js.written(*length) == "=>" && !js.follows_term()) =>
            {
                js.parameters(length);
            }
            _ if js.is_name(0) && js.written(1) == "=>" && !js.follows_term() => {
                js.replace(&[Lexeme::Lambda, js.token(0).kind])
            }
            "{" if js
                .scanner
                .tokens
                .last()
                .is_some_and(|last| matches!(last.kind, Lexeme::Dot | Lexeme::Arrow)) =>
            {
                bodies.push((false, std::mem::take(&mut is_bracketed)));
                js.brackets.push(false);
                js.replace(&[Lexeme::Open]);
            }
            "}" if let Some((_, is_bracketed)) = bodies.pop() => {
                js.brackets.pop();
                js.replace(&[Lexeme::Close; 2][..1 + usize::from(is_bracketed)]);
            }
            "return" if !bodies.is_empty() && !js.follows_term() => js.skip(1),
            ";" if !bodies.is_empty() && (js.written(1) == "}" || !js.follows_term()) => js.skip(1),
            "console" if [js.written(1), js.written(2)] == [".", "log"] && bodies.is_empty() => js.skip(3),
            "true" | "false" => js.boolean(),
            _ => js.expression_token(),
        }
    }
    js.scanner
}

pub(in crate::syntax) fn python<'a>(text: &'a str, known: Known<'a>) -> Scanner<'a> {
    let signs = [("//", Lexeme::Operator(Operator::Div)), ("!=", DIFFERS)];
    let comment = |scanner: &mut Scanner| scanner.eat('#').then(|| scanner.skip_line());
    let mut py = Translator::new(text, known, &[&signs[..], &GREATER].concat(), comment);
    // The statements in a `def` that wait for the next line of their indentation, and what that then begins with.
    let mut open: Vec<(u8, Lexeme)> = Vec::new();
    // What the next colon stands for.
    let (mut colons, mut is_in_def): (Vec<Lexeme>, bool) = (Vec::new(), false);
    while !py.is_done() {
        let line = py.token(0).indent.filter(|_| py.brackets.is_empty());
        is_in_def &= line != Some(0);
        let inner = line.filter(|_| is_in_def);
        if let Some(indent) = inner {
            py.source[py.at].indent = None;
            while let Some((_, kind)) = open.pop_if(|(own, _)| *own >= indent) {
                py.insert(&[kind]);
            }
        } else if line.is_some() {
            open.clear();
        }
        match (py.written(0), inner) {
            ("def", _) if let Some(length) = py.parameter_list(2) => {
                open.extend(inner.map(|indent| (indent, Lexeme::In)));
                py.replace(if inner.is_some() { &[Lexeme::Let, REC] } else { &[] });
                py.keep();
                py.insert(&[Lexeme::Define]);
                py.parameters(length);
                colons.push(Lexeme::Dot);
                is_in_def = true;
            }
            ("if" | "elif", Some(indent)) => {
                open.push((indent, ELSE));
                colons.push(Lexeme::Word(Symbol::THEN));
                py.replace(&[Lexeme::Word(Symbol::IF)]);
            }
            ("else", Some(_)) if py.written(1) == ":" => py.skip(2),
            (_, Some(indent)) if py.is_name(0) && py.token(1).kind == Lexeme::Define => {
                open.push((indent, Lexeme::In));
                py.replace(&[Lexeme::Let, py.token(0).kind]);
            }
            ("return", _) if is_in_def && !py.follows_term() => py.skip(1),
            ("lambda", _) if py.is_name(1) => {
                py.keep();
                while py.is_name(0) || py.token(0).kind == Lexeme::Comma {
                    py.keep();
                }
                colons.extend((py.written(0) == ":").then_some(Lexeme::Dot));
            }
            (":", _) if let Some(kind) = colons.pop() => py.replace(&[kind]),
            ("if", _) if py.follows_term() => py.replace(&[Lexeme::Guard]),
            ("print", None) if line.is_some() && py.token(1).kind == Lexeme::Open => py.skip(1),
            _ => py.expression_token(),
        }
    }
    py.scanner
}

/// OCaml and Standard ML.
pub(in crate::syntax) fn ml<'a>(text: &'a str, known: Known<'a>) -> Scanner<'a> {
    let comment = |scanner: &mut Scanner| {
        (!scanner.rest().starts_with("(*)") && scanner.eat_str("(*"))
            .then(|| scanner.skip_comment(Some("(*"), "*)"))
    };
    let mut ml = Translator::new(text, known, &[&[("<>", DIFFERS)][..], &GREATER].concat(), comment);
    // How many of Standard ML's `let`s wait for their `end`, and whether the next `=` belongs to a binding.
    let (mut open_lets, mut is_binding) = (0usize, false);
    while !ml.is_done() {
        is_binding |= ml.token(0).indent == Some(0) && definition_head(&ml.source[ml.at..]).is_some();
        let has_arrow = || {
            ml.token((1..).find(|&ahead| !ml.is_name(ahead) || ahead > 100).unwrap_or(1)).kind
                == Lexeme::Arrow
        };
        match ml.written(0) {
            "fun" | "fn" | "function" if has_arrow() => ml.replace(&[Lexeme::Lambda]),
            "let" | "val"
                if [ml.written(1), ml.written(2)] == ["_", "="]
                    && open_lets == 0
                    && ml.token(0).indent == Some(0) =>
            {
                ml.replace(&[Lexeme::Semicolon]);
                ml.skip(2);
            }
            "let" if ["val", "fun"].contains(&ml.written(1)) => {
                open_lets += 1;
                ml.replace(&[Lexeme::Open, Lexeme::Let]);
            }
            "end" if open_lets > 0 => {
                open_lets -= 1;
                ml.replace(&[Lexeme::Close]);
            }
            word @ ("val" | "fun" | "and")
                if ml.is_name(1) && (word != "and" || ml.token(0).indent == Some(0)) =>
            {
                let is_separated = ml
                    .scanner
                    .tokens
                    .last()
                    .is_none_or(|last| matches!(last.kind, Lexeme::Let | Lexeme::Semicolon));
                let starts: &[Lexeme] = match (open_lets > 0, word) {
                    (true, "fun") => &[Lexeme::Semicolon, REC],
                    _ => &[Lexeme::Semicolon],
                };
                ml.replace(&starts[usize::from(is_separated)..]);
                if open_lets == 0 && ml.written(0) == "rec" {
                    ml.skip(1);
                }
                is_binding = true;
            }
            "let" => {
                ml.keep();
                is_binding = true;
            }
            "=" if !std::mem::take(&mut is_binding) => ml.replace(&[Lexeme::Operator(Operator::Eq)]),
            "mod" if ml.follows_term() => ml.replace(&[Lexeme::Operator(Operator::Mod)]),
            "div" if ml.follows_term() => ml.replace(&[Lexeme::Operator(Operator::Div)]),
            "true" | "false" => ml.boolean(),
            _ => ml.keep(),
        }
    }
    ml.scanner
}
