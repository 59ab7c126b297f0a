//! Parses patterns and expressions, from the loosest construct to the tightest.

use super::token::{Gap, Kind, Token};
use super::vocabulary::Vocabulary;
use super::written::names_a_part;
use crate::rules::problem::Problem;
use crate::rules::tree::{Construct, Domain, Expression, Head, INFIX_CONSTRUCTORS, Sort, Span};
use crate::term::Operator;

/// Everything that walks an expression recurses, so this bounds the stack.
const DEEPEST: usize = 150;
/// A cell of the heap has room for so many parts.
const MOST_PARTS: usize = u8::MAX as usize;

pub(super) type Parsed<T = Expression> = Result<T, Problem>;

pub(super) struct Parser<'a> {
    pub tokens: &'a [Token],
    pub at: usize,
    pub vocabulary: &'a Vocabulary,
    /// The variables that the binders around this place introduce.
    pub bound: Vec<String>,
    /// Above a bar and outside brackets, a wide gap ends a premise.
    pub ends_at_wide_gap: bool,
    /// The token at which the premise began.
    pub began: usize,
    /// The `/` of `M[N/x]`, which is no division.
    pub slash: Option<usize>,
    /// The token at which the output of a `show` starts. Brackets around all of that are kept, to be shown.
    pub shown_from: Option<usize>,
    nesting: usize,
}

impl<'a> Parser<'a> {
    pub fn new(tokens: &'a [Token], vocabulary: &'a Vocabulary) -> Self {
        let (bound, ends_at_wide_gap, began, slash, shown_from, nesting) = Default::default();
        Parser { tokens, at: 0, vocabulary, bound, ends_at_wide_gap, began, slash, shown_from, nesting }
    }

    /// The token so many places ahead, or the end.
    pub fn ahead(&self, places: usize) -> &'a Token {
        &self.tokens[(self.at + places).min(self.tokens.len() - 1)]
    }

    pub fn peek(&self) -> &'a Kind {
        &self.ahead(0).kind
    }

    pub fn advance(&mut self) -> &'a Token {
        let token = self.ahead(0);
        self.at += usize::from(token.kind != Kind::End);
        token
    }

    pub fn eat(&mut self, sign: &'static str) -> bool {
        let is_next = *self.peek() == Kind::Sign(sign);
        self.at += usize::from(is_next);
        is_next
    }

    pub fn expect(&mut self, sign: &'static str) -> Parsed<()> {
        if self.eat(sign) { Ok(()) } else { Err(self.unexpected(&format!("`{sign}`"))) }
    }

    pub fn touches(&self, sign: &'static str) -> bool {
        *self.peek() == Kind::Sign(sign) && self.ahead(0).gap == Gap::None
    }

    pub fn finish(&self) -> Parsed<()> {
        if *self.peek() == Kind::End { Ok(()) } else { Err(self.unexpected("nothing more")) }
    }

    pub fn unexpected(&self, wanted: &str) -> Problem {
        let found = match self.peek() {
            Kind::End => "nothing more".into(),
            Kind::Word(text) | Kind::Quoted(text) => format!("`{text}`"),
            Kind::Integer(_) => "a number".into(),
            Kind::Arrow(arrow) => format!("`{arrow}`"),
            Kind::Operator(operator) => format!("`{}`", operator.symbol()),
            Kind::Sign(sign) => format!("`{sign}`"),
        };
        let problem = Problem::error(self.ahead(0).span, format!("expected {wanted}, found {found}"));
        match (&self.tokens[self.at.saturating_sub(1)].kind, self.peek()) {
            (Kind::Arrow(arrow), _) if !arrow.suffix.is_empty() => problem.help(format!(
                "letters that touch an arrow name a relation; put a space after `{}`",
                arrow.sign
            )),
            (_, Kind::Operator(Operator::Lt)) => problem.help("a tuple is `⟨a, b⟩` or `(a, b)`"),
            (_, Kind::Sign("|")) => problem.help("part a state's registers with `,`"),
            (_, Kind::Sign(")" | "⟩" | "]" | "⟧")) => {
                problem.help("check that the brackets before this pair up")
            }
            (_, Kind::Sign("=" | "≠" | "∈" | "∉" | "is" | "fresh")) if self.is_past_arrow() => {
                problem.help("conditions follow `where`, with `and` between them")
            }
            (_, Kind::Arrow(_)) if self.is_past_arrow() => {
                problem.help("a premise follows `where`, and a rule with a bar has an empty line after it")
            }
            (_, Kind::Operator(Operator::Sub | Operator::Div | Operator::Mod) | Kind::Sign("#")) => {
                problem.help("a comment starts with `-- `, with its space")
            }
            (_, Kind::End) if !self.vocabulary.is_for_states() => {
                problem.help("an item goes on only over indented lines")
            }
            _ => problem,
        }
    }

    /// Whether this is in the output of a rule, or after it.
    fn is_past_arrow(&self) -> bool {
        let is_in_rule = !self.vocabulary.is_for_states() && !self.ends_at_wide_gap;
        is_in_rule && self.tokens[..self.at].iter().any(|token| matches!(token.kind, Kind::Arrow(_)))
    }

    /// From `start` to the last token taken.
    pub fn since(&self, start: Span) -> Span {
        Span { end: self.tokens[self.at.saturating_sub(1)].span.end.max(start.start), ..start }
    }

    pub fn make(&self, construct: Construct, parts: impl Into<Vec<Expression>>, start: Span) -> Parsed {
        let (parts, span): (Vec<Expression>, _) = (parts.into(), self.since(start));
        let depth = 1 + parts.iter().map(|part| part.depth).max().unwrap_or(0);
        if depth > DEEPEST {
            return Err(too_deep(span));
        }
        if parts.len() > MOST_PARTS && !matches!(construct, Construct::List | Construct::Chain) {
            return Err(
                Problem::error(span, format!("this has more than {MOST_PARTS} parts")).help("use a list")
            );
        }
        Ok(Expression { construct, parts, span, depth })
    }

    pub fn node(&self, head: Head, parts: impl Into<Vec<Expression>>, start: Span) -> Parsed {
        self.make(Construct::Node(head), parts, start)
    }

    /// Parses what stands inside something else.
    pub fn nested<T>(&mut self, parse: impl FnOnce(&mut Self) -> Parsed<T>) -> Parsed<T> {
        if self.nesting == DEEPEST {
            return Err(too_deep(self.ahead(0).span));
        }
        self.nesting += 1;
        let parsed = parse(self);
        self.nesting -= 1;
        parsed
    }

    /// Whether a wide gap ends the premise here. Only another expression can start the next.
    pub fn is_at_break(&self) -> bool {
        self.ends_at_wide_gap && self.at > self.began && self.ahead(0).gap == Gap::Wide
    }

    /// One side of an arrow: `ρ, σ ⊢ M`. Several parts are a tuple.
    pub fn side(&mut self) -> Parsed {
        let start = self.ahead(0).span;
        self.eat("⊢");
        let (mut parts, mut before_turnstile) = (vec![self.expression()?], None);
        loop {
            if before_turnstile.is_none() && self.eat("⊢") {
                before_turnstile = Some(parts.len());
            } else if !self.eat(",") {
                break;
            }
            parts.push(self.expression()?);
        }
        match parts.len() {
            1 => Ok(parts.remove(0)),
            _ => self.make(Construct::Tuple { is_angled: false, before_turnstile }, parts, start),
        }
    }

    pub fn expression(&mut self) -> Parsed {
        let start = self.ahead(0).span;
        let left = self.chain()?;
        let Some(sign) = INFIX_CONSTRUCTORS.into_iter().find(|sign| self.eat(sign)) else { return Ok(left) };
        let right = self.chain()?;
        self.node(Head::Constructor(sign.into()), [left, right], start)
    }

    /// `↦`, `:` and `++` all group to the right.
    fn chain(&mut self) -> Parsed {
        let start = self.ahead(0).span;
        let (mut items, mut last) = (Vec::new(), self.operation(0)?);
        while self.eat(":") || (!self.is_at_break() && self.eat("·")) {
            items.push(std::mem::replace(&mut last, self.operation(0)?));
        }
        for (sign, construct) in [("↦", Construct::Node(Head::Binding)), ("++", Construct::Append)] {
            if self.eat(sign) {
                let (from, right) = (last.span, self.nested(Self::chain)?);
                last = self.make(construct, [last, right], from)?;
            }
        }
        if items.is_empty() {
            return Ok(last);
        }
        items.push(last);
        self.make(Construct::Chain, items, start)
    }

    /// Operators of at least this level, which group to the left.
    pub fn operation(&mut self, least: u8) -> Parsed {
        let start = self.ahead(0).span;
        let mut left = self.application()?;
        while let Some(level) = self.operator_level().filter(|level| *level >= least) {
            let operator = self.operator()?;
            let right = self.operation(level + 1)?;
            left = self.node(Head::Operation, [left, operator, right], start)?;
        }
        Ok(left)
    }

    /// How tightly the next token binds, if it is an operator.
    pub fn operator_level(&self) -> Option<u8> {
        match self.peek() {
            Kind::Operator(_) if self.slash == Some(self.at) => None,
            Kind::Operator(Operator::Leq | Operator::Lt | Operator::Eq) => Some(0),
            Kind::Operator(Operator::Add | Operator::Sub) => Some(1),
            Kind::Operator(_) => Some(2),
            Kind::Word(word) if self.vocabulary.domain(word) == Some(Domain::Sort(Sort::Operator)) => Some(1),
            _ => None,
        }
    }

    pub fn operator(&mut self) -> Parsed {
        let token = self.advance();
        match &token.kind {
            Kind::Operator(operator) => self.node(Head::Operator(*operator), [], token.span),
            Kind::Word(word) => self.make(
                Construct::Metavariable(word.as_str().into(), Domain::Sort(Sort::Operator)),
                [],
                token.span,
            ),
            _ => unreachable!("the token has an operator's level"),
        }
    }

    fn application(&mut self) -> Parsed {
        let start = self.ahead(0).span;
        let mut operator = self.operand(true)?;
        while self.starts_argument() {
            let argument = self.operand(false)?;
            operator = self.applied(operator, argument, start)?;
        }
        Ok(operator)
    }

    pub fn starts_argument(&self) -> bool {
        let starts = match self.peek() {
            // In a list of named parts, `w =` or `Prog(f) =` starts the next.
            Kind::Word(_) if self.vocabulary.is_for_states() => !names_a_part(&self.tokens[self.at..]),
            Kind::Word(_) => self.operator_level().is_none(),
            Kind::Quoted(_) | Kind::Integer(_) => true,
            Kind::Sign(sign) => {
                ["(", "⟨", "[", "⟦", "λ", "□", "_", "@", "#", "if", "case", "let"].contains(sign)
            }
            _ => false,
        };
        starts && !self.is_at_break()
    }

    /// `M N`, or the substitution `[x ↦ N]M`.
    pub fn applied(&self, operator: Expression, argument: Expression, start: Span) -> Parsed {
        let is_binding = |item: &Expression| item.head() == Some(&Head::Binding);
        match (&operator.construct, &argument.construct) {
            (Construct::List, _) if !operator.parts.is_empty() && operator.parts.iter().all(is_binding) => {
                let pairs = operator.parts.into_iter().flat_map(|binding| binding.parts);
                self.make(
                    Construct::Substitution,
                    [argument].into_iter().chain(pairs).collect::<Vec<_>>(),
                    start,
                )
            }
            (Construct::List, _) if operator.parts.len() == 1 && is_quotient(&operator.parts[0]) => {
                let [value, _, name] = &operator.parts[0].parts[..] else {
                    unreachable!("an operation has three parts")
                };
                self.make(Construct::Substitution, [argument, name.clone(), value.clone()], start)
            }
            (Construct::Node(Head::Constructor(name)), Construct::Tuple { .. })
                if operator.parts.is_empty() =>
            {
                let problem = Problem::error(self.since(start), format!("`{name}` is applied to a tuple"));
                Err(problem.help(format!("leave no space before a constructor's bracket: `{name}(…)`")))
            }
            _ => self.node(Head::Application, [operator, argument], start),
        }
    }
}

fn is_quotient(expression: &Expression) -> bool {
    expression.head() == Some(&Head::Operation)
        && expression.parts[1].head() == Some(&Head::Operator(Operator::Div))
}

fn too_deep(span: Span) -> Problem {
    Problem::error(span, format!("this is nested more than {DEEPEST} deep")).help("give a part of it a name")
}
