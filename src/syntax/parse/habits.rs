//! Notes on text that fits the grammar, but means something else in the book or language it came from.

use super::draft::{BUILT_IN, Introduction, Step};
use super::infix::{Grammar, Parser};
use super::letters::letters;
use super::token::{Lexeme, Symbol, Token};
use crate::syntax::characters::is_word;
use crate::syntax::error::quote;
use crate::syntax::{Code, Diagnostic, Dialect, Remedy};
use crate::term::Operator;
use std::ops::Range;

/// Words that begin a definition in other languages, and are ordinary names here.
const INTRODUCTIONS: [&str; 7] = ["val", "var", "const", "fun", "fn", "function", "rec"];

fn habit(span: Range<usize>, message: impl Into<String>) -> Diagnostic {
    Diagnostic::note(Code::Habit, message).at(span)
}

impl Parser<'_> {
    fn written(&self, at: usize) -> &str {
        &self.text[self.token(at).span()]
    }

    pub fn note_habit(&mut self, at: usize, message: impl Into<String>, help: impl Into<String>) {
        self.out.note(habit(self.token(at).span(), message).with_help(help));
    }

    fn touches_next(&self, at: usize) -> bool {
        self.token(at).end == self.token(at + 1).start
    }

    /// Whether the token is a free name of at least `length` bytes.
    fn is_free_word(&self, at: usize, length: usize) -> bool {
        let Lexeme::Word(word) = self.token(at).kind else { return false };
        let name = self.out.name(word);
        let is_given =
            || word.is_keyword() || BUILT_IN.contains(&name) || (self.out.known.is_predefined)(name);
        name.len() >= length && !self.out.is_taken(word) && !is_given()
    }

    /// Notes a definition that starts with another language's keyword. Called at the first parameter, if any.
    pub fn note_introduction(&mut self) {
        const FURTHEST: usize = 200;
        let (Some(word), Some(name)) = (self.token(self.at - 1).kind.name(), self.peek().name()) else {
            return;
        };
        let mut rest =
            self.tokens[self.at + 1..].iter().take(FURTHEST).take_while(|token| token.kind != Lexeme::In);
        let (is_used, is_short) =
            (rest.any(|token| token.kind == self.peek()), self.written(self.at).chars().count() <= 2);
        // A function that really has such a name takes a short parameter, and uses it.
        let is_known_word = INTRODUCTIONS.contains(&self.out.name(word));
        let takes_a_lambda =
            [1, 2].map(|ahead| self.token(self.at + ahead).kind) == [Lexeme::Define, Lexeme::Lambda];
        let is_plain = if is_known_word {
            !(is_short && is_used)
        } else {
            takes_a_lambda && !is_used && !is_short && self.at == 1
        };
        self.out.draft.traits.has_foreign_definition |= is_known_word && is_plain;
        if self.out.draft.introductions.len() < FURTHEST
            && (is_plain || self.at == 1 && (is_known_word || self.written(self.at).chars().count() > 1))
        {
            let span = self.token(self.at - 1).span().start..self.token(self.at).span().start;
            self.out.draft.introductions.push(Introduction { word, name, span, is_plain });
        }
    }

    /// Notes a statement after `;` that looks like a comment, as it would be in other languages.
    pub fn note_remark(&mut self, before: Option<Token>) {
        let is_after = |sign: &Token| &self.text[sign.span()] == ";" && self.tokens[0].indent.is_none();
        let Some(sign) = before.filter(is_after) else { return };
        let words = (0..self.tokens.len()).filter(|&at| self.is_free_word(at, 2)).count();
        let is_apart = !self.text[..sign.span().start].ends_with(|c: char| !c.is_whitespace());
        let is_prose = self
            .tokens
            .iter()
            .all(|token| token.kind.name().is_some() || matches!(token.kind, Lexeme::Number(_)));
        if is_prose && words >= if is_apart { 1 } else { 2 } {
            let note =
                Diagnostic::note(Code::OtherReading, "what follows this `;` is read as a further term")
                    .at(sign.span());
            self.out.note(note.advise(
                "a comment starts with ",
                Remedy::Replace { span: sign.span(), text: "--".into() },
                "",
            ));
        }
    }

    /// Whether the current word is the `Fix` of some lecture notes, which gets a note.
    pub fn is_capital_fix(&mut self, word: Symbol) -> bool {
        let has_operand =
            || matches!(self.token(self.at + 1).kind, Lexeme::Open | Lexeme::Lambda | Lexeme::Word(_));
        let is_fix = self.out.name(word) == "Fix"
            && self.out.known.may_guess
            && has_operand()
            && !self.out.is_taken(word);
        if is_fix && self.out.draft.notes.iter().all(|note| note.code() != Code::Guess) {
            let span = self.token(self.at).span();
            let note =
                Diagnostic::note(Code::Guess, "`Fix` is read as the built-in fixed point").at(span.clone());
            let note = note.advise("to say so, write ", Remedy::Replace { span, text: "fix".into() }, "");
            self.out.note(note.advise("for a free variable, use ", Remedy::Dialect(Dialect::Standard), ""));
        }
        is_fix
    }

    /// Notes an operator that may be a hyphen or the start of a comment. Its left operand has been parsed.
    pub fn note_operator(&mut self, operator: Operator) {
        let (before, after) = (self.at - 1, self.at + 1);
        let is_hyphen = self.touches_next(before) && self.touches_next(self.at);
        let joins_words = [before, after].iter().all(|&at| self.token(at).kind.name().is_some())
            && (self.is_free_word(before, 2) || self.is_free_word(after, 2));
        let starts_prose = self.is_free_word(after, 2) && !self.touches_next(before);
        let note = |message| habit(self.token(self.at).span(), message);
        let note = match (operator, self.written(self.at)) {
            (Operator::Sub, _) if is_hyphen && joins_words => note("this `-` subtracts")
                .with_help("a name with a hyphen must be bound or defined, or stand in backticks"),
            (Operator::Sub, "–") if starts_prose => {
                note("this dash subtracts").with_help("a comment starts with `--`")
            }
            (Operator::Mod, _) if starts_prose => {
                note("this `%` is the remainder").with_help("a comment starts with `--`")
            }
            _ => return,
        };
        self.out.note(note);
    }

    /// Notes a name in backticks that may be meant as an infix operator.
    pub fn note_quotes(&mut self, name: Symbol) {
        let word = self.out.name(name);
        let needs_quotes = self.grammar == Grammar::Elsa
            || !is_word(word)
            || name.is_keyword()
            || BUILT_IN.contains(&word)
            || ["let", "in", "lambda"].contains(&word);
        if self.has_term && !needs_quotes && self.token(self.at + 1).kind != Lexeme::End {
            self.note_habit(
                self.at,
                "backticks only quote a name, and do not make it infix",
                "write it before its arguments",
            );
        }
    }

    /// Notes a list of one item whose brackets may be meant to group or substitute. `item` is its last step.
    pub fn note_brackets(&mut self, open: usize, item: Step) {
        let is_name = |at: usize| self.token(at).kind.name().is_some();
        let (message, help) = match item {
            Step::Op(Operator::Div) if is_name(self.at - 2) || is_name(open + 1) => {
                ("this is a list that holds a quotient", "to substitute N for x in M, write `M[x := N]`")
            }
            Step::App | Step::Lam(_) if !self.has_data => {
                ("square brackets make a list", "to group terms, use round ones")
            }
            _ => return,
        };
        self.note_habit(open, message, help);
    }

    /// Gives the notes that need the whole statement.
    pub fn note_statement(&mut self, defines: Option<Symbol>) {
        if self.grammar == Grammar::Ait {
            return;
        }
        let last = self.tokens.len() - 1;
        let is_label = [self.token(0).kind, self.token(2).kind] == [Lexeme::Open, Lexeme::Close]
            && (self.is_free_word(1, 1) || matches!(self.token(1).kind, Lexeme::Number(_)));
        if is_label && last > 2 && !self.touches_next(2) {
            self.note_habit(
                0,
                "this is applied to what follows",
                "if it only labels an exercise, leave it out",
            );
        }
        // Every scope has closed by now, so the draft must tell whether the word was bound.
        let is_open = || self.out.open_symbols().any(|symbol| self.token(last).kind == Lexeme::Word(symbol));
        if self.written(last) == "end"
            && self.token(0).kind == Lexeme::Let
            && self.is_free_word(last, 0)
            && is_open()
        {
            self.note_habit(last, "`end` is a free variable", "a `let` needs no `end`");
        }
        let end = self.token(last).span().end;
        let after = self.text[end..].trim_start_matches(' ');
        let is_digit = |c: char| c.is_ascii_digit();
        let is_number = |text: &str| {
            text.trim_start_matches(' ').strip_prefix(is_digit).is_some_and(|rest| {
                matches!(rest.trim_start_matches(is_digit).chars().next(), None | Some('\n'))
            })
        };
        if self.text[end..].strip_prefix("--").is_some_and(|rest| rest.starts_with(is_digit)) {
            self.out.note(
                habit(end..end + 2, "`--` starts a comment")
                    .with_help("to subtract a negative number, write `a - (-1)`"),
            );
        } else if after.strip_prefix("//").is_some_and(is_number)
            && matches!(self.token(last).kind, Lexeme::Number(_))
        {
            let start = self.text.len() - after.len();
            self.out.note(
                habit(start..start + 2, "`//` starts a comment").with_help("`/` divides and rounds down"),
            );
        }
        defines.into_iter().for_each(|name| self.note_run_together(name));
    }

    /// Notes `Kxy = x`, which is how a textbook writes `K x y = x`.
    fn note_run_together(&mut self, defined: Symbol) {
        const LONGEST: usize = 6;
        let name = self.out.draft.symbols[defined].clone();
        if name.chars().count() > LONGEST
            || !name.starts_with(char::is_uppercase)
            || self.token(1).kind != Lexeme::Define
        {
            return;
        }
        let parts = letters(&name);
        let is_parameters =
            |symbol: Symbol| letters(self.out.name(symbol)).iter().all(|letter| parts[1..].contains(letter));
        let uses_them =
            self.out.open_symbols().any(|symbol| !self.out.is_taken(symbol) && is_parameters(symbol));
        if uses_them {
            let span = self.token(0).span();
            let note = habit(span.clone(), format!("this defines the one name {}", quote(&name)));
            self.out.note(note.advise(
                "for parameters, write ",
                Remedy::Replace { span, text: parts.join(" ") },
                "",
            ));
        }
    }
}

/// Whether a source has anything but pure terms, so that its square brackets are likely meant as lists.
pub(super) fn is_data(kind: Lexeme) -> bool {
    matches!(
        kind,
        Lexeme::Comma
            | Lexeme::Number(_)
            | Lexeme::Text(_)
            | Lexeme::Character(_)
            | Lexeme::Word(Symbol::CASE | Symbol::CONS | Symbol::NIL)
    )
}
