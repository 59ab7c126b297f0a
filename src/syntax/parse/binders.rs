//! The parts of the grammar that bring names into scope: definitions, abstractions, `let` and patterns.

use super::draft::Step;
use super::infix::{Binding, Construct, Grammar, Outcome, Parser, Pattern, Recursion};
use super::layout;
use super::token::{Lexeme, Symbol};
use crate::syntax::error::{mistake, quote};
use crate::syntax::{Code, Diagnostic, Remedy};
use rustc_hash::FxHashSet;

impl Parser<'_> {
    /// If the statement is a definition, moves to its name and returns that.
    pub fn defined_name(&mut self) -> Option<Symbol> {
        if self.out.known.has_a_term_a_line {
            return None;
        }
        if self.peek() == Lexeme::Let && !self.tokens[0].paired {
            self.at += 1;
            self.eat_rec();
        }
        let head = layout::definition_head(&self.tokens[self.at..])?;
        // Other languages' words for `let` would otherwise pass for the name of a function.
        let is_introduction = |word| ["def", "define"].contains(&self.out.name(word));
        if self.at == 0 && head > 1 && self.peek().word().is_some_and(is_introduction) {
            self.at += 1;
        }
        match self.peek() {
            Lexeme::Number(digits) => Some(digits),
            kind => kind.name(),
        }
    }

    pub fn definition_head(&mut self, name: Symbol) -> Outcome {
        if self.peek() == Lexeme::Number(name)
            && self.grammar != Grammar::Ait
            && !std::mem::replace(&mut self.has_defined_digits, true)
        {
            let note = Diagnostic::note(
                Code::Habit,
                "digits that the input defines are names, and no longer integers",
            );
            self.out.note(note.at(self.token(self.at).span()));
        }
        self.at += 1;
        self.parameters()
    }

    /// `rec` is a keyword only before the name that it makes recursive.
    fn eat_rec(&mut self) -> bool {
        let found = self.peek().word() == Some(Symbol::REC) && self.token(self.at + 1).kind.name().is_some();
        self.at += usize::from(found);
        found
    }

    /// The `x y =` of `f x y = …`.
    fn parameters(&mut self) -> Outcome {
        self.note_introduction();
        let mut seen = FxHashSet::default();
        while let Some(parameter) = self.peek().name() {
            // An equation such as `S K K = I` must not pass for a definition of its first name.
            let name = self.out.name(parameter);
            if name == "where" {
                let mistake = mistake(self.token(self.at).span(), "there is no `where`");
                return Err(mistake.with_help("write `let name = value in term`"));
            }
            if (name != "_" && !seen.insert(parameter)) || name.starts_with(char::is_uppercase) {
                let message = format!("{} cannot be a parameter of a definition", quote(name));
                return Err(mistake(self.token(self.at).span(), message).advise(
                    "`=` defines the name on its left; to compare two terms, use ",
                    Remedy::command("equal"),
                    "",
                ));
            }
            self.binder_name()?;
            self.bind(parameter);
        }
        self.expect(Lexeme::Define, "`=`")
    }

    fn bind(&mut self, name: Symbol) {
        self.out.bind_by_lambda(name);
        self.constructs.push(Construct::Abstraction);
    }

    fn binder_name(&mut self) -> Outcome<Symbol> {
        self.check_memory()?;
        let token = self.token(self.at);
        let name = match token.kind {
            Lexeme::Number(digits) if self.grammar == Grammar::Ait => digits,
            Lexeme::Word(word) => self.check_digits(word, token).map(|()| word)?,
            kind => kind.name().ok_or_else(|| self.expected("a name"))?,
        };
        self.at += 1;
        Ok(name)
    }

    fn eat_dot(&mut self) -> bool {
        self.eat(Lexeme::Dot) || self.eat(Lexeme::Arrow) || self.eat(Lexeme::CentredDot)
    }

    pub fn abstraction(&mut self) -> Outcome {
        self.begin_term();
        self.at += 1;
        if self.grammar == Grammar::Ait {
            let name = self.binder_name()?;
            self.bind(name);
            self.eat(Lexeme::Dot);
            return Ok(());
        }
        let has_no_names = matches!(self.grammar, Grammar::Indices { .. });
        if self.eat_dot() || (has_no_names && self.peek().name().is_none()) {
            self.out.bind_nameless();
            self.constructs.push(Construct::Abstraction);
            return Ok(());
        }
        if has_no_names {
            return Err(self
                .expected("a dot or an index")
                .with_help("where digits are indices, a λ binds no name"));
        }
        let is_bracketed = self.has_bracketed_binders() && self.eat(Lexeme::Open);
        loop {
            let is_splittable = matches!(self.peek(), Lexeme::Word(_));
            let name = self.binder_name()?;
            if is_splittable {
                self.observe_binder(name);
            }
            match self.letters_of(name).filter(|_| is_splittable) {
                Some(letters) => letters.into_iter().for_each(|letter| self.bind(letter)),
                None => self.bind(name),
            }
            self.at += usize::from(is_bracketed && self.peek() == Lexeme::Close);
            if self.eat_dot() {
                return Ok(());
            }
            if !self.eat(Lexeme::Lambda) && !self.eat(Lexeme::Comma) && self.peek().name().is_none() {
                return Err(self.missing_dot());
            }
        }
    }

    /// Whether the `(x, y).` of `λ(x, y). M` starts here.
    fn has_bracketed_binders(&self) -> bool {
        let is_inside =
            |at: &usize| self.token(*at).kind.name().is_some() || self.token(*at).kind == Lexeme::Comma;
        self.peek() == Lexeme::Open && {
            let close = self.at + 1 + (self.at + 1..).take_while(is_inside).count();
            [close, close + 1].map(|at| self.token(at).kind) == [Lexeme::Close, Lexeme::Dot]
        }
    }

    pub fn first_binding(&mut self) -> Outcome {
        self.begin_term();
        let let_start = self.token(self.at).start;
        self.at += 1;
        self.binding(let_start, self.grammar == Grammar::Ait)
    }

    /// Parses the next binding of a `let`. After `let rec`, it may be recursive too.
    pub fn next_binding(&mut self, previous: Binding) -> Outcome {
        self.end_binding(previous);
        self.binding(previous.let_start, previous.recursion != Recursion::Never)
    }

    fn binding(&mut self, let_start: u32, may_recur: bool) -> Outcome {
        let recursion = match (self.eat_rec(), may_recur) {
            (true, _) => Recursion::Always,
            (false, true) => Recursion::IfUsed,
            (false, false) => Recursion::Never,
        };
        let start = self.token(self.at).start;
        let name = self.binder_name()?;
        if recursion != Recursion::Never {
            self.out.bind(name);
        }
        self.constructs.push(Construct::LetValue(Binding { name, recursion, let_start, start }));
        self.parameters()
    }

    pub fn end_binding(&mut self, binding: Binding) {
        match binding.recursion {
            Recursion::Never => {}
            Recursion::IfUsed if self.out.drop_unused_binder() => {}
            Recursion::IfUsed if self.grammar == Grammar::Ait => {
                self.out.draft.traits.first_recursion.get_or_insert(binding.start as usize);
                self.out.end_abstraction();
                self.fixed_point_combinator();
                self.out.emit([Step::Swap, Step::App]);
            }
            Recursion::IfUsed | Recursion::Always => {
                self.out.end_abstraction();
                self.out.emit([Step::Fix]);
            }
        }
        self.out.check_early_use(binding.name, binding.let_start, binding.start);
        self.out.bind(binding.name);
        self.go_on(Construct::LetBody);
    }

    /// `λf. (λx. x x) (λx. f (x x))`, so that an AIT file stays in the pure calculus.
    fn fixed_point_combinator(&mut self) {
        let [f, x] = ["f", "x"].map(|name| self.out.draft.symbols.intern(name));
        self.out.bind(f);
        for indices in [&[1, 1][..], &[2, 1, 1]] {
            self.out.bind(x);
            indices.iter().for_each(|&index| _ = self.out.index(index));
            self.out.emit(indices[1..].iter().map(|_| Step::App));
            self.out.end_abstraction();
        }
        self.out.emit([Step::App]);
        self.out.end_abstraction();
    }

    /// Parses a pattern, such as `Nil ->` or `Cons head tail ->`.
    pub fn pattern(&mut self, pattern: Pattern) -> Outcome {
        let word = ["Nil", "Cons", "True", "False"][pattern as usize];
        if self.peek().word().is_some_and(|found| self.out.name(found) == word) {
            self.at += 1;
        } else if pattern == Pattern::Nil && self.eat(Lexeme::OpenList) {
            self.expect(Lexeme::CloseList, "`]`")?;
        } else {
            return Err(self.expected(&quote(word)));
        }
        if pattern == Pattern::Cons {
            let is_bracketed = self.eat(Lexeme::Open);
            let head = self.binder_name()?;
            self.eat(Lexeme::Comma);
            let tail = self.binder_name()?;
            if is_bracketed {
                self.expect(Lexeme::Close, "`)`")?;
            }
            self.out.bind(tail);
            self.out.bind(head);
        }
        self.expect(Lexeme::Arrow, "`->`")
    }
}
