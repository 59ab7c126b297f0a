//! Racket's everyday functions, and what to say where we differ from Racket.

use super::{Form, Parser, is_close, is_open};
use crate::syntax::characters::is_integer;
use crate::syntax::error::{mistake, quote};
use crate::syntax::parse::builder::DraftBuilder;
use crate::syntax::parse::draft::Step;
use crate::syntax::parse::infix::Outcome;
use crate::syntax::parse::token::{Lexeme, Symbol};
use crate::syntax::parse::{level, sexpr_words};
use crate::syntax::{Code, Diagnostic};
use crate::term::Operator;

/// A form that takes any number of operands, or looks at how they are written.
#[derive(Clone, Copy)]
pub(super) enum Variadic {
    And,
    Or,
    /// A function of two arguments, applied from the left.
    Fold(Symbol),
    /// `equal?`, with the sort of its first operand if that can be seen in the text.
    Equal(Option<Sort>),
}

#[derive(Clone, Copy)]
pub(super) enum Sort {
    Integer,
    Boolean,
    List,
}

impl Parser<'_> {
    /// Notes a difference from Racket, once for each source.
    pub(super) fn differs(&mut self, at: usize, how: &'static str) {
        if !self.noted.contains(&how) {
            self.noted.push(how);
            self.out.note(
                Diagnostic::note(Code::Habit, format!("unlike in Racket, {how}")).at(self.token(at).span()),
            );
        }
    }

    pub(super) fn note_division(&mut self, at: usize) {
        self.differs(at, "there are no fractions, so `/` rounds down");
    }

    /// The error for a word such as `set!`. A `begin` is there for the sake of some effect, so that is named instead.
    pub(super) fn refusal(&self) -> Diagnostic {
        let refused =
            |at: usize| self.keyword(at).and_then(|word| Some((at, sexpr_words::refusal(&word)?, word)));
        let effect = (self.at..self.tokens.len()).filter_map(refused).find(|(.., word)| word.ends_with('!'));
        let (at, help, word) = effect.or_else(|| refused(self.at)).expect("the word is refused");
        mistake(self.token(at).span(), format!("there is no {}", quote(&word)))
            .coded(Code::Unsupported)
            .with_help(help)
    }

    /// Refuses a type annotation where a parameter's name is expected.
    pub(super) fn refuse_types(&self) -> Outcome {
        let is_colon = |at: usize| matches!(self.token(at).kind, Lexeme::Word(word) if self.out.name(word).ends_with(':'));
        match is_colon(self.at) || (is_open(self.peek()) && (is_colon(self.at + 1) || is_colon(self.at + 2)))
        {
            true => Err(mistake(self.token(self.at).span(), "a parameter cannot have a type")
                .with_help("write only its name, as in `(λ (x) body)`")),
            false => Ok(()),
        }
    }

    /// After the `x` of `(λ x body)`. Some courses write that for one parameter, but Racket does not.
    pub(super) fn lone_parameter(&mut self, name: Symbol) -> Outcome {
        if self.text.trim_start().starts_with("#lang") {
            let name = self.out.name(name);
            let message = format!(
                "{} would be the list of all arguments, and there are no rest parameters",
                quote(name)
            );
            return Err(mistake(self.token(self.at - 1).span(), message)
                .with_help(format!("for one parameter, write {}", quote(&format!("({name})")))));
        }
        self.differs(
            self.at - 1,
            "a name with no brackets after `lambda` is one parameter, not a list of all arguments",
        );
        Ok(())
    }

    /// Refuses a name of the `letrec` at offset `start` if an earlier binding has used it.
    pub(super) fn refuse_mutual_recursion(&self, name: Symbol, start: u32) -> Outcome {
        let Some(at) = self.out.last_use(name).filter(|&at| at > start) else { return Ok(()) };
        let message = format!(
            "{} is bound only later in this `letrec`, where a name can use only itself and those before it",
            quote(self.out.name(name))
        );
        Err(mistake(at as usize..at as usize, message)
            .with_help("for mutual recursion, use `define` at the top level"))
    }

    /// Starts a variadic form, after its head, if it has operands.
    pub(super) fn variadic(&mut self, word: &str) -> Option<Variadic> {
        match word {
            _ if is_close(self.peek()) => None,
            "and" => Some(Variadic::And),
            "or" => Some(Variadic::Or),
            "append" | "min" | "max" | "gcd" | "compose" => {
                Some(Variadic::Fold(self.out.draft.symbols.intern(word)))
            }
            "equal?" | "eq?" | "eqv?" => Some(Variadic::Equal(None)),
            _ => None,
        }
    }

    /// Goes on after the `count`th operand. Returns what the form needs next, unless it is complete.
    pub(super) fn after_operand(&mut self, variadic: Variadic, count: usize) -> Outcome<Option<Form>> {
        let is_last = is_close(self.peek());
        match variadic {
            Variadic::And if is_last => self.out.emit((1..count).flat_map(|_| [Step::Bool(false), Step::If])),
            Variadic::And => {}
            Variadic::Or if is_last => self.out.emit((1..count).map(|_| Step::If)),
            Variadic::Or => self.out.emit([Step::Bool(true)]),
            Variadic::Fold(function) => {
                self.out.emit((count > 1).then_some(Step::App));
                self.out
                    .emit([Step::Racket(function), Step::Swap, Step::App].into_iter().filter(|_| !is_last));
            }
            Variadic::Equal(_) if count == 1 => {
                return Ok(Some(Form::Variadic(Variadic::Equal(self.last_sort()))));
            }
            Variadic::Equal(first) => {
                self.equality(first.or(self.last_sort()));
                return self.close().map(|()| None);
            }
        }
        Ok((!self.eat(is_close)).then_some(Form::Variadic(variadic)))
    }

    /// The sort of the last term, if the text shows it. No built-in can test that at run time.
    fn last_sort(&self) -> Option<Sort> {
        match *self.out.draft.steps.last()? {
            Step::Nil | Step::Cons => Some(Sort::List),
            Step::Bool(_) => Some(Sort::Boolean),
            Step::Op(operator) => Some(if level(operator) == 1 { Sort::Boolean } else { Sort::Integer }),
            Step::Open(name, _) => is_integer(self.out.name(name.symbol)).then_some(Sort::Integer),
            _ => None,
        }
    }

    fn equality(&mut self, sort: Option<Sort>) {
        let function = match sort {
            Some(Sort::Boolean) => "boolean=?",
            Some(Sort::List) => "list=?",
            _ => {
                if sort.is_none() {
                    self.differs(
                        self.at,
                        "`equal?` compares only integers, unless one side is written as a Boolean or a list",
                    );
                }
                return self.out.emit([Step::Op(Operator::Eq)]);
            }
        };
        let function = Step::Racket(self.out.draft.symbols.intern(function));
        self.out.emit([function, Step::Swap, Step::App, Step::Swap, Step::App]);
    }

    fn abstraction(&mut self, binders: usize, body: impl FnOnce(&mut DraftBuilder)) {
        (0..binders).for_each(|_| self.out.bind_nameless());
        body(&mut self.out);
        (0..binders).for_each(|_| self.out.end_abstraction());
    }

    /// One of Racket's small functions, written with the primitives.
    pub(super) fn function(&mut self, word: &str) {
        let error = Step::Constant(self.out.draft.symbols.intern("error"));
        self.abstraction(1, |out| {
            out.index(1);
            let (if_nil, field) = match word {
                "add1" => return out.emit([Step::Int(1), Step::Op(Operator::Add)]),
                "sub1" => return out.emit([Step::Int(1), Step::Op(Operator::Sub)]),
                "zero?" => return out.emit([Step::Int(0), Step::Op(Operator::Eq)]),
                "car" => (error, Some(1)),
                "cdr" => (error, Some(2)),
                _ => (Step::Bool(true), None),
            };
            out.emit([if_nil]);
            (0..2).for_each(|_| out.bind_nameless());
            match field {
                Some(index) => _ = out.index(index),
                None => out.emit([Step::Bool(false)]),
            }
            let case = out.end_pattern();
            out.emit([case]);
        });
    }
}
