//! What square brackets hold: a list, or a substitution in the term before them.

use super::draft::Step;
use super::infix::{Construct, Outcome, Parser};
use super::token::{Lexeme, Symbol};
use crate::syntax::error::{mistake, quote};
use crate::syntax::{Code, Diagnostic};

/// An open square bracket.
#[derive(Clone, Copy)]
pub(super) struct Square {
    /// The position of its token.
    pub open: u32,
    pub items: u32,
    /// The number of binders that the statement had before it.
    binders: u32,
    /// If the term before it is an argument, the step that applies that.
    application: Option<std::num::NonZeroU32>,
}

impl Parser<'_> {
    /// Parses a `[` that is not followed by `]`.
    pub fn open_square(&mut self) -> Outcome {
        let last = (self.out.draft.steps.len() as u32).saturating_sub(1);
        let application = std::num::NonZeroU32::new(last).filter(|_| self.has_term && self.ends_in_argument);
        let square =
            Square { open: self.at as u32, items: 1, binders: self.out.binders_so_far(), application };
        let is_assignment =
            matches!(self.token(self.at + 2).kind, Lexeme::Define | Lexeme::Arrow | Lexeme::LeftArrow);
        let Some(variable) = self.token(self.at + 1).kind.name().filter(|_| is_assignment) else {
            self.open(Construct::List(square));
            return Ok(());
        };
        if !self.has_term {
            return Err(mistake(self.token(self.at).span(), "this substitution has no term before it")
                .with_help("write it after the term, as in `(λy. x y)[x := z]`"));
        }
        self.open(Construct::Substitution(square));
        self.substituted.push(variable);
        self.at += 2;
        Ok(())
    }

    /// Whether this `/` is that of `M[N/x]`. The bracket must touch `M`, and `x` must have no other meaning.
    pub fn begins_replaced_variable(&mut self) -> Outcome<bool> {
        let is_last =
            self.token(self.at + 2).kind == Lexeme::CloseList && self.has_term && self.out.known.may_guess;
        let Some(variable) = self.token(self.at + 1).kind.name().filter(|_| is_last) else {
            return Ok(false);
        };
        let innermost = self.constructs.iter().rev().find(|construct| !construct.is_open_ended());
        let Some(&Construct::List(square @ Square { open, items: 1, binders, .. })) = innermost else {
            return Ok(false);
        };
        let follows_term = open > 0 && {
            let before = self.token(open as usize - 1);
            before.end == self.token(open as usize).start && super::layout::can_end(before.kind)
        };
        let is_argument = |constructs: &[Construct]| matches!(constructs, [.., Construct::Argument, _]);
        let depth = self.constructs.iter().rposition(|construct| !construct.is_open_ended()).unwrap_or(0);
        if !follows_term || !is_argument(&self.constructs[..=depth]) || self.out.was_taken(variable, binders)
        {
            return Ok(false);
        }
        self.close_open_ended()?;
        self.substituted.push(variable);
        self.at += 2;
        self.end_substitution(square);
        Ok(true)
    }

    /// Ends a substitution, once its term and replacement are parsed. It binds tighter than application.
    pub fn end_substitution(&mut self, Square { open, application, .. }: Square) {
        let variable = self.substituted.pop().expect("a substitution is open");
        let bracket = self.token(open as usize);
        self.out.variable(variable, true, bracket.start);
        self.out.emit([Step::Substitute]);
        self.constructs.truncate(self.constructs.len() - 2);
        self.ends_in_argument = application.is_some();
        if let Some(step) = application {
            self.out.draft.steps[step.get() as usize] = Step::Skip;
            self.out.emit([Step::App]);
            self.note_reach(variable, open as usize);
        }
    }

    fn note_reach(&mut self, variable: Symbol, open: usize) {
        if self.token(open - 1).kind.name().is_some() || self.token(open - 1).end < self.token(open).start {
            let message = format!("{} is replaced only in the last argument", quote(self.out.name(variable)));
            let note = Diagnostic::note(Code::Habit, message).at(self.token(open).span());
            self.out.note(note.with_help("to substitute in the whole application, put it in brackets"));
        }
    }
}
