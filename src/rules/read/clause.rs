//! Parses rules, equations and their conditions.

use super::expression::{Parsed, Parser};
use super::token::Kind;
use crate::rules::problem::Problem;
use crate::rules::tree::{Clause, Condition, Construct, Expression, Head, Order, Procedure, Span, Test};
use crate::syntax::nearest;
use crate::term::{Name, Operator};

/// A rule is a β step if it has such a name, or this after its name: `[Grab β]`.
const BETA: [&str; 2] = ["beta", "β"];

const ITEM_WORDS: [&str; 8] =
    ["extends", "without", "agrees", "registers", "indices", "form", "start", "final"];

impl Parser<'_> {
    /// `a → b where c`, which has this name at `span`.
    pub(super) fn rule(&mut self, name: Name, span: Span) -> Parsed<Clause> {
        let input = self.side()?;
        let Kind::Arrow(arrow) = self.peek() else {
            return Err(self.unexpected("an arrow, such as `→` or `⇓`"));
        };
        self.advance();
        let (defines, output) = (Procedure::Relation(arrow.clone()), self.side()?);
        let marked = BETA.iter().find_map(|mark| name.strip_suffix(mark)?.strip_suffix(' '));
        Ok(Clause {
            defines,
            is_beta: marked.is_some() || BETA.contains(&&*name),
            is_in_appendix: self.vocabulary.is_in_appendix,
            name: marked.map_or(name.clone(), |bare| bare.trim_end().into()),
            input,
            output,
            conditions: self.side_conditions()?,
            above_bar: None,
            span,
        })
    }

    /// What follows a keyword such as `start` or `final`. Without `= e`, it gives what it takes.
    pub(super) fn boundary(&mut self, defines: Procedure, span: Span) -> Parsed<Clause> {
        let input = self.side()?;
        let has_wildcard = input.all().any(|part| part.construct == Construct::Wildcard);
        self.shown_from = (defines == Procedure::Show).then_some(self.at + 1);
        let output = match self.eat("=") {
            true => self.side()?,
            false if defines == Procedure::Except => self.make(Construct::List, [], span)?,
            false if has_wildcard => return Err(self.unexpected("`=`, and what it gives")),
            false => input.clone(),
        };
        let name = defines.to_string().into();
        self.finish_clause(defines, name, [input, output], span)
    }

    /// `f(p, q) = e where c`
    pub(super) fn equation(&mut self) -> Parsed<Clause> {
        let first = self.ahead(0);
        let Expression { construct, mut parts, span, .. } = self.side()?;
        let name = match (construct, self.peek()) {
            (_, Kind::Arrow(_)) => {
                let problem = Problem::error(span, "this rule has no name");
                return Err(problem.help("write one before it, as in `[beta]`, or after a bar above it"));
            }
            (Construct::Call(name), _) => name,
            (Construct::Chain, Kind::End) => {
                let problem = Problem::error(span, "this is no declaration");
                return Err(problem.help("each has a line of its own, as in `M, N : term`"));
            }
            _ if let Kind::Word(word) = &first.kind
                && let Some(near) = nearest(word, ITEM_WORDS).filter(|near| near != word) =>
            {
                return Err(
                    Problem::error(first.span, format!("no item starts with `{word}`")).suggest(Some(near))
                );
            }
            _ => {
                let problem = Problem::error(span, "this is no rule, equation or declaration");
                return Err(problem.help("write `[name] a → b`, `f(p) = e` with an `f` that is no metavariable, `M : term` or `V ::= …`"));
            }
        };
        self.expect("=")?;
        let defines = Procedure::Function(name.clone(), parts.len());
        let input = match parts.len() {
            1 => parts.remove(0),
            _ => Expression {
                span,
                ..self.make(Construct::Tuple { is_angled: false, before_turnstile: None }, parts, span)?
            },
        };
        let output = self.side()?;
        self.finish_clause(defines, name, [input, output], span)
    }

    /// Reads the conditions of a clause that has no bar.
    fn finish_clause(
        &mut self,
        defines: Procedure,
        name: Name,
        sides: [Expression; 2],
        span: Span,
    ) -> Parsed<Clause> {
        let ([input, output], conditions) = (sides, self.side_conditions()?);
        let is_in_appendix = self.vocabulary.is_in_appendix;
        Ok(Clause {
            defines,
            is_beta: false,
            is_in_appendix,
            name,
            input,
            output,
            conditions,
            above_bar: None,
            span,
        })
    }

    /// `where c and d`, or nothing, up to the end.
    pub(super) fn side_conditions(&mut self) -> Parsed<Vec<Condition>> {
        let mut conditions = Vec::new();
        while self.eat("where") || (!conditions.is_empty() && self.eat("and")) {
            conditions.push(self.condition()?);
        }
        self.finish().map(|()| conditions)
    }

    /// All that stands above a bar.
    pub(super) fn premises(&mut self) -> Parsed<Vec<Condition>> {
        let mut premises = Vec::new();
        self.ends_at_wide_gap = true;
        while *self.peek() != Kind::End {
            if !premises.is_empty() && !self.eat("and") && !self.is_at_break() {
                return Err(self
                    .unexpected("the next premise")
                    .help("part premises by three spaces, or by a line end"));
            }
            self.began = self.at;
            premises.push(self.condition()?);
        }
        Ok(premises)
    }

    fn condition(&mut self) -> Parsed<Condition> {
        let start = self.ahead(0).span;
        let left = self.side()?;
        let (test, length) = match (self.peek(), &self.ahead(1).kind) {
            (Kind::Arrow(arrow), _) => (Test::Premise(arrow.clone()), 1),
            (Kind::Sign("="), _) => (Test::Equal(true), 1),
            (Kind::Sign("≠"), _) => (Test::Equal(false), 1),
            (Kind::Sign(">"), _) => (Test::Order(Order::Greater), 1),
            (Kind::Sign(">="), _) => (Test::Order(Order::AtLeast), 1),
            (Kind::Sign("is"), Kind::Sign("fresh")) => (Test::Fresh, 2),
            (Kind::Sign("is"), Kind::Sign("not")) => (Test::Fits(false), 2),
            (Kind::Sign("is"), _) => (Test::Fits(true), 1),
            (Kind::Sign("∈" | "in"), _) => (Test::Member(true), 1),
            (Kind::Sign("∉" | "notin"), _) => (Test::Member(false), 1),
            (Kind::Sign("not"), Kind::Sign("in")) => (Test::Member(false), 2),
            (Kind::Sign("fresh"), _) => (Test::Fresh, 1),
            _ => return self.comparison(left),
        };
        self.at += length;
        let right = if test == Test::Fresh { None } else { Some(self.side()?) };
        Ok(Condition { left, test, right, span: self.since(start) })
    }

    /// `<`, `<=` and `==` were read as a term's operators.
    fn comparison(&self, whole: Expression) -> Parsed<Condition> {
        let operator =
            whole.parts.get(1).and_then(Expression::head).filter(|_| whole.head() == Some(&Head::Operation));
        let test = match operator {
            Some(Head::Operator(Operator::Lt)) => Test::Order(Order::Less),
            Some(Head::Operator(Operator::Leq)) => Test::Order(Order::AtMost),
            Some(Head::Operator(Operator::Eq)) => Test::Equal(true),
            _ if self.ends_at_wide_gap
                && matches!(whole.construct, Construct::Chain | Construct::Tuple { .. }) =>
            {
                let problem = Problem::error(whole.span, "this stands above a bar, but is no premise");
                return Err(problem.help("leave an empty line before a rule with a bar"));
            }
            _ => {
                let problem = Problem::error(whole.span, "this is no condition");
                return Err(problem
                    .help("a condition has an arrow, `=`, `≠`, `<`, `is`, `is not`, `∈`, `∉` or `fresh`"));
            }
        };
        let Expression { mut parts, span, .. } = whole;
        Ok(Condition { right: parts.pop(), left: parts.remove(0), test, span })
    }
}
