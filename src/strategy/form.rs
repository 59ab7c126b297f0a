//! The four forms that strategies reach.

use super::{Rule, rule, scheme};
use crate::limits::Budget;
use crate::term::{Node, Term};

/// Where a term has no redex.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Form {
    /// Anywhere.
    Normal,
    /// Outside abstractions, and outside the binders of a `case`.
    WeakNormal,
    /// At the head, even under binders: `λx₁…xₙ. y N₁…Nₚ`.
    HeadNormal,
    /// At the head: an abstraction, or `y N₁…Nₚ`.
    WeakHeadNormal,
}

impl Form {
    pub(crate) const ALL: [Form; 4] =
        [Form::Normal, Form::WeakNormal, Form::HeadNormal, Form::WeakHeadNormal];

    /// Such as `weak head normal`.
    pub fn name(self) -> &'static str {
        ["normal", "weak normal", "head normal", "weak head normal"][self as usize]
    }
}

impl Term {
    /// Whether the term, with its definitions unfolded, is in this form. η is not considered.
    ///
    /// ```
    /// use betamill::strategy::Form;
    ///
    /// let term: betamill::Term = r"\x. x ((\y. y) x)".parse()?;
    /// assert!(term.is_in(Form::HeadNormal) && !term.is_in(Form::Normal));
    /// # Ok::<(), betamill::SyntaxError>(())
    /// ```
    pub fn is_in(&self, form: Form) -> bool {
        let term = Budget::unlimited(|budget| self.unfold_definitions(budget));
        let start = if form == Form::HeadNormal { term.binders_and_body().1 } else { &term };
        let looks_into = |node: &Node, at: usize| match form {
            Form::Normal => true,
            Form::WeakNormal => node.binders(at as u8).next().is_none(),
            Form::HeadNormal | Form::WeakHeadNormal => scheme::eliminates(node, at as u8),
        };
        let mut places = start.subterms_through(|node, at, part| !part.is_inert() && looks_into(node, at));
        places.all(|part| Rule::of(part).is_none())
    }

    /// Every form that the term is in.
    pub(crate) fn forms(&self) -> Vec<Form> {
        Form::ALL.into_iter().filter(|form| self.is_in(*form)).collect()
    }

    /// The strongest form that the term is in. Neither of weak normal and head normal is the stronger, so
    /// of those it is the one that was aimed at.
    pub(crate) fn strongest_form(&self, aim: Form) -> Option<Form> {
        let mut forms = Form::ALL;
        if aim == Form::HeadNormal {
            forms.swap(1, 2);
        }
        forms.into_iter().find(|form| self.is_in(*form))
    }

    /// Whether an ill-formed elimination, such as `1 + True`, stands anywhere in the term.
    pub(crate) fn has_stuck_part(&self) -> bool {
        self.distinct_subterms(|part| !part.is_inert()).any(|part| rule::fault(part).is_some())
    }
}
