//! Arithmetic, written between its operands or before them, and the conditionals that follow their first part.

use super::draft::Step;
use super::infix::{Construct, Outcome, Parser};
use super::token::{Comparison, Lexeme};
use crate::syntax::error::{mistake, quote};
use crate::term::Operator;

/// Operators of a higher level bind tighter.
pub(in crate::syntax) fn level(operator: Operator) -> u8 {
    match operator {
        Operator::Leq | Operator::Lt | Operator::Eq => 1,
        Operator::Add | Operator::Sub => 2,
        Operator::Mul | Operator::Div | Operator::Mod => 3,
    }
}

impl Comparison {
    /// The steps that apply this comparison to two operands.
    pub(super) fn steps(self) -> &'static [Step] {
        match self {
            Comparison::Greater => &[Step::Swap, Step::Op(Operator::Lt)],
            Comparison::AtLeast => &[Step::Swap, Step::Op(Operator::Leq)],
            Comparison::Differs => &[Step::Op(Operator::Eq), Step::Bool(false), Step::Bool(true), Step::If],
        }
    }
}

impl Parser<'_> {
    pub fn operator(&mut self, operator: Operator) -> Outcome {
        let (token, next) = (self.token(self.at), self.token(self.at + 1));
        if let (Operator::Sub, Lexeme::Number(digits)) = (operator, next.kind)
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
                self.note_habit(
                    self.at,
                    "this `-` subtracts",
                    "a negative argument needs brackets, as in `f (-1)`",
                );
            }
        }
        if !self.has_term {
            return self.prefix_operator(operator);
        }
        if operator == Operator::Div && self.begins_replaced_variable()? {
            return Ok(());
        }
        self.note_operator(operator);
        self.after_operand(level(operator), Construct::Operand(operator))
    }

    /// Ends the operations of at least this level, and waits for the next part of `construct`.
    pub fn after_operand(&mut self, least: u8, construct: Construct) -> Outcome {
        if !self.has_term {
            return Err(self.expected("a term"));
        }
        loop {
            match self.constructs.last() {
                Some(&Construct::Operand(left)) if level(left) >= least => self.out.emit([Step::Op(left)]),
                Some(&Construct::Compared(how)) if least <= 1 => self.out.emit(how.steps().iter().copied()),
                _ => break,
            }
            self.constructs.pop();
        }
        self.constructs.push(construct);
        self.has_term = false;
        Ok(())
    }

    /// `+ a b`. It takes the next two atoms.
    fn prefix_operator(&mut self, operator: Operator) -> Outcome {
        let is_negation =
            operator == Operator::Sub && self.token(self.at).end == self.token(self.at + 1).start;
        if matches!(self.constructs.last(), Some(Construct::Operand(_) | Construct::Compared(_)))
            || (is_negation && self.token(self.at + 1).kind != Lexeme::Close)
        {
            return Err(self.expected("a term"));
        }
        if self.at == 0 {
            let message = format!("this {} is arithmetic on the next two terms", quote(operator.symbol()));
            self.note_habit(0, message, "a comment starts with `--`");
        }
        self.out.draft.traits.has_prefix_operator = true;
        self.constructs.push(Construct::Prefix { operator, sign: self.at as u32, has_left: false });
        Ok(())
    }

    /// After an atom, gives it to the prefix operators that wait for one.
    #[inline]
    pub fn feed_prefix_operators(&mut self) {
        while let Some(Construct::Prefix { operator, has_left, .. }) = self.constructs.last_mut() {
            if !std::mem::replace(has_left, true) {
                self.has_term = false;
                return;
            }
            self.out.emit([Step::Op(*operator)]);
            self.constructs.pop();
        }
    }

    /// `(+)` and `(+ 1)` are functions. Books differ on what `(- 1)` and `(< 1)` are, so those are refused.
    pub fn end_short_prefix(&mut self) -> Outcome {
        let Some(&Construct::Prefix { operator, sign, has_left }) = self.constructs.last() else {
            return Ok(());
        };
        let commutes = matches!(operator, Operator::Add | Operator::Mul | Operator::Eq);
        if self.peek() != Lexeme::Close || (has_left && !commutes) {
            let error = mistake(
                self.token(sign as usize).span(),
                format!("this {} needs two operands", quote(operator.symbol())),
            );
            return Err(error.with_help(match operator {
                Operator::Sub => "to negate a term, write `0 - x`",
                _ => "write `a + b` or `+ a b`; a comment starts with `--`, and an abstraction is `λx. body`",
            }));
        }
        self.constructs.pop();
        self.out.operator_function(operator, false);
        self.out.emit([Step::Swap, Step::App].into_iter().filter(|_| has_left));
        self.has_term = true;
        Ok(())
    }
}
