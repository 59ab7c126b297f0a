//! Parses what binds tightest: words, brackets, and the terms that start with a keyword.

use super::expression::{Parsed, Parser};
use super::token::{Gap, Kind};
use super::vocabulary::address_number;
use crate::rules::problem::Problem;
use crate::rules::tree::{Construct, Domain, Expression, Head, INDEXED, MEANING, Sort, Span};
use crate::term::{Integer, Operator};

impl Parser<'_> {
    /// With the brackets that touch it. Only one that `is_first` in an application may take arguments.
    pub(super) fn operand(&mut self, is_first: bool) -> Parsed {
        let start = self.ahead(0).span;
        let mut operand = self.nested(|parser| parser.primary(is_first))?;
        loop {
            if self.touches("[") {
                operand = self.nested(|parser| parser.indexed(operand, start))?;
            } else if self.touches("(") && is_container(&operand) {
                let key = self.nested(|parser| parser.primary(false))?;
                operand = self.make(Construct::LookUp, [operand, key], start)?;
            } else {
                return Ok(operand);
            }
        }
    }

    fn primary(&mut self, is_first: bool) -> Parsed {
        let (start, next) = (self.ahead(0).span, self.ahead(1));
        match (self.peek(), &next.kind) {
            (Kind::Operator(Operator::Sub), Kind::Integer(value)) if next.gap == Gap::None => {
                self.at += 2;
                let negated = format!("-{value}").parse().unwrap_or_else(|_| value.clone());
                return self.make(Construct::Integer(negated), [], start);
            }
            (Kind::Sign("@"), Kind::Integer(number)) if self.vocabulary.is_for_states() => {
                self.at += 2;
                return self.address(number.clone(), start);
            }
            (Kind::Sign("#"), Kind::Integer(index)) if self.vocabulary.is_for_states() => {
                self.at += 2;
                return self.index(index, start);
            }
            (Kind::Sign("λ"), Kind::Sign("," | "]" | ":" | "=") | Kind::End) if self.may_have_sign("λ") => {
                self.advance();
                return self.node(Head::Constructor("λ".into()), [], start);
            }
            (Kind::Operator(_), Kind::Sign("," | ")" | "⟩" | "]" | ":" | "|") | Kind::End) => {
                return self.operator();
            }
            (Kind::Sign("(" | "⟨" | "[" | "⟦"), _) => return self.bracket(),
            (Kind::Word(_) | Kind::Quoted(_) | Kind::Integer(_), _) => {}
            (Kind::Sign("□" | "·" | "∅" | "_" | "λ" | "if" | "case" | "let"), _) => {}
            _ => return Err(self.unexpected("a term or other data")),
        }
        match &self.advance().kind {
            Kind::Word(word) => self.word(word, is_first, start),
            Kind::Quoted(name) => self.make(Construct::Variable(name.as_str().into()), [], start),
            Kind::Integer(value) => self.make(Construct::Integer(value.clone()), [], start),
            Kind::Sign("□") => self.node(Head::Hole, [], start),
            Kind::Sign("·" | "∅") => self.make(Construct::List, [], start),
            Kind::Sign("_") => self.make(Construct::Wildcard, [], start),
            Kind::Sign("λ") => self.abstraction(start),
            Kind::Sign("if") => self.conditional(start),
            Kind::Sign("case") => self.case(start),
            _ => self.local_definition(start),
        }
    }

    fn address(&self, number: Integer, start: Span) -> Parsed {
        self.node(Head::Address, [self.make(Construct::Integer(number), [], start)?], start)
    }

    /// Whether a sign that only an appendix can make a constructor of is one here.
    fn may_have_sign(&self, sign: &str) -> bool {
        self.vocabulary.is_in_appendix || self.vocabulary.arities(sign).is_some()
    }

    fn de_bruijn(&self) -> Option<[Head; 2]> {
        Some(self.vocabulary.states.as_ref()?.de_bruijn.clone()?.map(Head::Constructor))
    }

    /// `#n`, which is the variable of the `n`th binder around it unless the rules have their own indices.
    fn index(&self, index: &Integer, start: Span) -> Parsed {
        if let Some([variable, _]) = self.de_bruijn() {
            return self.node(variable, [self.make(Construct::Integer(index.clone()), [], start)?], start);
        }
        let skipped = index.to_i64().and_then(|index| usize::try_from(index - 1).ok());
        match skipped.and_then(|skipped| self.bound.iter().nth_back(skipped)) {
            Some(name) => self.make(Construct::Variable(name.as_str().into()), [], start),
            None => Err(Problem::error(self.since(start), "this index has no binder")),
        }
    }

    /// `return v`, or `eval (M, e)` for a constructor of several parts.
    fn prefixed(&mut self, word: &str, start: Span) -> Parsed {
        let inner = self.expression()?;
        let has_several = |arities: &[usize]| arities.contains(&inner.parts.len());
        let is_spread = matches!(inner.construct, Construct::Tuple { .. })
            && self.vocabulary.arities(word).is_some_and(has_several);
        self.node(Head::Constructor(word.into()), if is_spread { inner.parts } else { vec![inner] }, start)
    }

    fn word(&mut self, word: &str, is_first: bool, start: Span) -> Parsed {
        let (vocabulary, name) = (self.vocabulary, word.into());
        if self.touches("⟦") {
            return self.meaning(word, start);
        }
        if self.bound.iter().any(|bound| bound == word) {
            return self.make(Construct::Variable(name), [], start);
        }
        if let Some(domain) = vocabulary.domain(word) {
            return self.make(Construct::Metavariable(name, domain), [], start);
        }
        if let Some(&arity) = vocabulary.forms.get(word) {
            return self.form(word, Head::Form(name), arity, is_first, start);
        }
        let is_applied = self.touches("(") && vocabulary.arities(word).is_some();
        match (word, address_number(word)) {
            ("True" | "False", _) => self.node(Head::Boolean(word == "True"), [], start),
            ("Nil", _) => self.node(Head::Nil, [], start),
            ("hole", _) => self.node(Head::Hole, [], start),
            ("fix", _) if self.starts_argument() => self.form(word, Head::Fix, 1, is_first, start),
            ("Cons", _) if self.touches("(") || (is_first && self.starts_argument()) => {
                self.form(word, Head::Cons, 2, is_first, start)
            }
            (_, Some(number)) if vocabulary.is_for_states() => self.address(number.into(), start),
            _ if vocabulary.is_prefix(word) && !self.touches("(") => self.prefixed(word, start),
            _ if vocabulary.is_for_states() && !vocabulary.claims(word) && !is_applied => {
                self.make(Construct::Variable(name), [], start)
            }
            _ => {
                let arguments = if self.touches("(") { self.enclosed(")")? } else { Vec::new() };
                match vocabulary.is_function(word) {
                    true => self.make(Construct::Call(name), arguments, start),
                    false => self.node(Head::Constructor(name), arguments, start),
                }
            }
        }
    }

    /// `try M N`, or `try(M, N)`.
    fn form(&mut self, word: &str, head: Head, arity: usize, is_first: bool, start: Span) -> Parsed {
        let mut arguments = if arity > 0 && self.touches("(") { self.enclosed(")")? } else { Vec::new() };
        let may_go_on = is_first && arguments.len() <= 1;
        while may_go_on && arguments.len() < arity {
            match self.peek() {
                Kind::Word(_) if self.operator_level().is_some() => arguments.push(self.operator()?),
                _ if self.starts_argument() => arguments.push(self.operand(false)?),
                _ => break,
            }
        }
        if arguments.len() != arity {
            let message = format!(
                "`{word}` takes {arity} {}, and has {} here",
                if arity == 1 { "argument" } else { "arguments" },
                arguments.len()
            );
            return Err(Problem::error(self.since(start), message)
                .help("as an argument itself, it needs brackets around it"));
        }
        self.node(head, arguments, start)
    }

    fn bracket(&mut self) -> Parsed {
        let (start, open) = (self.ahead(0).span, self.peek());
        let (close, construct) = match open {
            Kind::Sign("⟦") => return self.meaning("", start),
            Kind::Sign("[") => ("]", Construct::List),
            Kind::Sign("⟨") => ("⟩", Construct::Tuple { is_angled: true, before_turnstile: None }),
            _ => (")", Construct::Tuple { is_angled: false, before_turnstile: None }),
        };
        let starts_shown = self.shown_from == Some(self.at);
        let mut parts = self.enclosed(close)?;
        let is_shown = starts_shown && matches!(self.peek(), Kind::End | Kind::Sign("where"));
        match parts.len() {
            1 if construct != Construct::List && !is_shown => Ok(parts.remove(0)),
            _ => self.make(construct, parts, start),
        }
    }

    /// `⟦M⟧`, `⟦M⟧(a, b)` or `⟦M⟧ρ`, after any word that touches it.
    fn meaning(&mut self, prefix: &str, start: Span) -> Parsed {
        let mut arguments = self.enclosed("⟧")?;
        if self.touches("(") {
            arguments.extend(self.enclosed(")")?);
        } else if self.ahead(0).gap == Gap::None && matches!(self.peek(), Kind::Word(_)) {
            arguments.push(self.operand(false)?);
        } else if prefix.is_empty() && self.may_have_sign(MEANING) && !self.vocabulary.has_plain_meaning {
            return self.node(Head::Constructor(MEANING.into()), arguments, start);
        }
        self.make(Construct::Call(format!("{prefix}{MEANING}").into()), arguments, start)
    }

    fn enclosed(&mut self, close: &'static str) -> Parsed<Vec<Expression>> {
        self.each_enclosed(close, Self::expression)
    }

    /// What `item` parses, between the bracket that is next and its partner.
    fn each_enclosed<T>(&mut self, close: &'static str, item: fn(&mut Self) -> Parsed<T>) -> Parsed<Vec<T>> {
        let (open, mut items) = (self.advance().span, Vec::new());
        let outside = std::mem::replace(&mut self.ends_at_wide_gap, false);
        while !self.eat(close) {
            if matches!(self.peek(), Kind::End | Kind::Arrow(_)) {
                return Err(
                    Problem::error(open, "this bracket is not closed").help(format!("add a `{close}`"))
                );
            }
            if !items.is_empty() && !self.eat(",") {
                return Err(self.unexpected(&format!("`,` or `{close}`")));
            }
            items.push(item(self)?);
        }
        self.ends_at_wide_gap = outside;
        Ok(items)
    }

    /// `E[M]`, `ρ[x ↦ v]`, `M[N/x]`, `M[x := N]`, `M[x ← N]`, or `M[e]` for a term with a list.
    fn indexed(&mut self, base: Expression, start: Span) -> Parsed {
        if matches!(base.domain(), Some(Domain::Context(_))) {
            let mut parts = self.enclosed("]")?;
            parts.insert(0, base);
            return match parts.len() {
                2 => self.make(Construct::Fill, parts, start),
                _ => Err(Problem::error(self.since(start), "a context is filled with one term")),
            };
        }
        if self.vocabulary.arities(INDEXED).is_some() {
            let list = self.bracket()?;
            return self.node(Head::Constructor(INDEXED.into()), [base, list], start);
        } else if self.vocabulary.is_in_appendix && self.ahead(2).kind == Kind::Sign("]") {
            let list = self.enclosed("]")?;
            return self.node(Head::Constructor(INDEXED.into()), [vec![base], list].concat(), start);
        }
        let replacements = self.each_enclosed("]", Self::replacement)?;
        let construct = match &replacements[..] {
            [(first, _), rest @ ..] if rest.iter().all(|(construct, _)| construct == first) => first.clone(),
            _ => {
                return Err(Problem::error(
                    self.since(start),
                    "these brackets hold neither one substitution nor one update",
                ));
            }
        };
        let pairs = replacements.into_iter().flat_map(|(_, pair)| pair);
        self.make(construct, [base].into_iter().chain(pairs).collect::<Vec<_>>(), start)
    }

    /// A name or a key, and its value.
    fn replacement(&mut self) -> Parsed<(Construct, [Expression; 2])> {
        let slash = self.find_slash();
        let outer = std::mem::replace(&mut self.slash, slash);
        let first = self.operation(0)?;
        self.slash = outer;
        if slash == Some(self.at) {
            self.advance();
            let replaced = self.operand(false)?;
            let is_name = |part: &Expression| part.domain() == Some(Domain::Sort(Sort::Name));
            if is_name(&first) && replaced.domain().is_some() && !is_name(&replaced) {
                let problem = Problem::error(first.span.to(replaced.span), "only a name can be replaced");
                return Err(problem.help("`M[N/x]` puts `N` in place of `x`, and so does `M[x := N]`"));
            }
            return Ok((Construct::Substitution, [replaced, first]));
        }
        let construct = match self.peek() {
            Kind::Sign("↦") => Construct::Update,
            Kind::Sign(":=" | "←") => Construct::Substitution,
            _ => {
                let problem = self.unexpected("`/`, `:=` or `↦`");
                return Err(
                    problem.help("only a context can be filled, and it is declared as in `E ::= □ | E M`")
                );
            }
        };
        self.advance();
        Ok((construct, [first, self.expression()?]))
    }

    /// The last `/` outside brackets in the replacement that starts here, unless that is written another way.
    fn find_slash(&self) -> Option<usize> {
        let (mut depth, mut slash) = (0, None);
        for places in 0.. {
            match (&self.ahead(places).kind, depth) {
                (Kind::End, _) | (Kind::Sign("," | ")" | "⟩" | "]" | "⟧"), 0) => break,
                (Kind::Sign("↦" | ":=" | "←"), 0) => return None,
                (Kind::Operator(Operator::Div), 0) => slash = Some(self.at + places),
                (Kind::Sign("(" | "⟨" | "[" | "⟦"), _) => depth += 1,
                (Kind::Sign(")" | "⟩" | "]" | "⟧"), _) => depth -= 1,
                _ => {}
            }
        }
        slash
    }

    /// A metavariable, or a variable.
    fn binder(&mut self) -> Parsed {
        let construct = match self.peek() {
            Kind::Sign("_") => Construct::Wildcard,
            Kind::Word(word)
                if word == "_" && self.tokens.iter().any(|token| token.kind == Kind::Sign("#")) =>
            {
                self.nameless_binder()
            }
            Kind::Word(word) if let Some(domain) = self.vocabulary.domain(word) => {
                Construct::Metavariable(word.as_str().into(), domain)
            }
            Kind::Word(word) | Kind::Quoted(word) => Construct::Variable(word.as_str().into()),
            _ => return Err(self.unexpected("the name of a variable")),
        };
        let start = self.advance().span;
        self.make(construct, [], start)
    }

    /// A variable that only an index can mention.
    fn nameless_binder(&self) -> Construct {
        Construct::Variable(format!("#{}", self.at).into())
    }

    fn body_under(&mut self, binders: &[Expression]) -> Parsed {
        let outside = self.bound.len();
        for binder in binders {
            if let Construct::Variable(name) = &binder.construct {
                self.bound.push(name.to_string());
            }
        }
        let body = self.operation(0);
        self.bound.truncate(outside);
        body
    }

    fn abstraction(&mut self, start: Span) -> Parsed {
        let is_in_state = self.vocabulary.is_for_states();
        let mut binders = match (self.peek(), self.de_bruijn()) {
            (Kind::Sign("."), Some([_, abstraction])) => {
                self.advance();
                let body = self.operation(0)?;
                return self.node(abstraction, [body], start);
            }
            (Kind::Sign("."), None) if is_in_state => vec![self.make(self.nameless_binder(), [], start)?],
            _ => vec![self.binder()?],
        };
        while !(self.eat(".") || (is_in_state && self.case_arrow().is_ok())) {
            if !matches!(self.peek(), Kind::Word(_) | Kind::Quoted(_) | Kind::Sign("_")) {
                return Err(self.unexpected("`.`").help("an abstraction is written `λx. M` or `\\x. M`"));
            }
            binders.push(self.binder()?);
        }
        let body = self.body_under(&binders)?;
        binders.into_iter().try_rfold(body, |body, binder| self.node(Head::Lambda, [binder, body], start))
    }

    fn conditional(&mut self, start: Span) -> Parsed {
        let subject = self.operation(0)?;
        let yes = self.expect("then").and_then(|()| self.operation(0))?;
        let no = self.expect("else").and_then(|()| self.operation(0))?;
        self.node(Head::If, [subject, yes, no], start)
    }

    fn local_definition(&mut self, start: Span) -> Parsed {
        let name = self.binder()?;
        let value = self.expect("=").and_then(|()| self.operation(0))?;
        let body = self.expect("in").and_then(|()| self.body_under(std::slice::from_ref(&name)))?;
        self.node(Head::Let, [name, value, body], start)
    }

    fn case(&mut self, start: Span) -> Parsed {
        let subject = self.operation(0)?;
        self.expect("of")?;
        self.case_token(|kind| matches!(kind, Kind::Word(word) if word == "Nil"))?;
        let nil = self.case_arrow().and_then(|()| self.operation(0))?;
        self.case_token(|kind| *kind == Kind::Sign("|"))?;
        self.case_token(|kind| matches!(kind, Kind::Word(word) if word == "Cons"))?;
        let (head, tail) = (self.binder()?, self.binder()?);
        let cons = self.case_arrow().and_then(|()| self.body_under(&[tail.clone(), head.clone()]))?;
        self.node(Head::Case, [subject, nil, head, tail, cons], start)
    }

    fn case_arrow(&mut self) -> Parsed<()> {
        self.case_token(|kind| matches!(kind, Kind::Arrow(arrow) if arrow.suffix.is_empty()))
    }

    fn case_token(&mut self, is_right: fn(&Kind) -> bool) -> Parsed<()> {
        if !is_right(self.peek()) {
            return Err(self.unexpected("the rest of `case M of Nil -> N | Cons x y -> P`"));
        }
        self.advance();
        Ok(())
    }
}

/// Whether a round bracket that touches it looks something up. After a term, it is an argument.
fn is_container(expression: &Expression) -> bool {
    match &expression.construct {
        Construct::Metavariable(_, domain) => {
            matches!(domain, Domain::Sort(Sort::List | Sort::Any) | Domain::Grammar(_))
        }
        construct => {
            matches!(construct, Construct::Update | Construct::LookUp | Construct::Chain | Construct::Append)
        }
    }
}
