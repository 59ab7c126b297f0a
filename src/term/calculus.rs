//! The textbook operations on terms, by name: free variables, substitution, renaming and η.

mod eta;
mod position;
mod view;

pub use view::View;

use super::{Cell, Name, Node, Term, Visit};
use crate::limits::{Budget, Limit};
use rustc_hash::FxHashSet;

impl Term {
    /// The names that occur free, here or in a definition used here: each once, left to right.
    ///
    /// ```
    /// let term: betamill::Term = r"\x. f x (g f)".parse()?;
    /// assert_eq!(term.free_variables(), ["f", "g"]);
    /// # Ok::<(), betamill::SyntaxError>(())
    /// ```
    pub fn free_variables(&self) -> Vec<String> {
        let mut seen = FxHashSet::default();
        let term = Budget::unlimited(|budget| self.with_free_names_in_sight(budget));
        let names = term.distinct_subterms(Term::has_free_names).filter_map(|part| match part.node() {
            Node::Free(name) if seen.insert(name) => Some(name.to_string()),
            _ => None,
        });
        names.collect()
    }

    /// `self[value/variable]`, which never captures.
    ///
    /// ```
    /// use betamill::Term;
    ///
    /// let term: Term = r"\y. x y".parse()?;
    /// assert_eq!(term.substitute("x", &Term::variable("y")), r"\z. y z".parse()?);
    /// # Ok::<(), betamill::SyntaxError>(())
    /// ```
    pub fn substitute(&self, variable: &str, value: &Term) -> Term {
        self.replace_free(variable, |_| value.clone())
    }

    /// α-conversion: this abstraction with its variable called `name`. `None` if this is no abstraction,
    /// or if `name` is free in it and so would be captured.
    ///
    /// ```
    /// let term: betamill::Term = r"\x. f x".parse()?;
    /// assert_eq!(term.rename("y").unwrap().to_string(), "λy. f y");
    /// assert_eq!(term.rename("f"), None);
    /// # Ok::<(), betamill::SyntaxError>(())
    /// ```
    pub fn rename(&self, name: &str) -> Option<Term> {
        match self.node() {
            Node::Lam(_, body) if !self.visible_names().contains(name) => Some(Term::lam(name, body.clone())),
            _ => None,
        }
    }

    /// The free and the defined names that are written in this term, which no binder around it may take.
    pub(crate) fn visible_names(&self) -> FxHashSet<Name> {
        let parts = self.distinct_subterms(|part| part.has_free_names() || part.has_definitions());
        let names = parts.filter_map(|part| match part.node() {
            Node::Free(name) => Some(name.clone()),
            Node::Def(definition) => Some(definition.name().clone()),
            _ => None,
        });
        names.collect()
    }

    /// Every subterm in prefix order, as often as it occurs.
    pub(crate) fn subterms(&self) -> impl Iterator<Item = &Term> + Clone {
        let mut pending = vec![self];
        std::iter::from_fn(move || pending.pop().inspect(|term| pending.extend(term.node().parts().rev())))
    }

    /// The nodes in prefix order.
    pub(crate) fn cells(&self) -> impl Iterator<Item = Cell<'_>> + Clone {
        self.subterms().map(|part| Cell::of(part.node()))
    }

    /// The subterms that pass `wanted`, and whose ancestors do, in prefix order. A shared one comes once.
    pub(crate) fn distinct_subterms(&self, wanted: impl Fn(&Term) -> bool) -> impl Iterator<Item = &Term> {
        self.subterms_through(move |_, _, part| wanted(part))
    }

    /// The term, and every subterm that is reached through parts that pass `enters`, which gets a node,
    /// a position in it, and the part there. A shared subterm comes once.
    pub(crate) fn subterms_through(
        &self,
        enters: impl Fn(&Node, usize, &Term) -> bool,
    ) -> impl Iterator<Item = &Term> {
        let mut pending = vec![self];
        let mut seen = FxHashSet::default();
        std::iter::from_fn(move || {
            let mut unseen = std::iter::from_fn(|| pending.pop());
            let term = unseen.find(|term| !term.is_shared() || seen.insert(term.address()))?;
            let parts = (0..3).rev().filter_map(|at| Some((at, term.node().child(at)?.0)));
            pending.extend(parts.filter(|(at, part)| enters(term.node(), *at, part)).map(|(_, part)| part));
            Some(term)
        })
    }

    /// Replaces a free variable by `value`, which gets the number of binders above the occurrence.
    fn replace_free(&self, variable: &str, value: impl Fn(u32) -> Term) -> Term {
        Budget::unlimited(|budget| {
            self.with_free_names_in_sight(budget)?.rewrite(budget, |part, depth| {
                Ok(match part.node() {
                    Node::Free(name) if **name == *variable => Visit::Replace(value(depth)),
                    _ if part.has_free_names() => Visit::Descend,
                    _ => Visit::Keep,
                })
            })
        })
    }

    /// Unfolds the definitions if one of them hides a free name.
    pub(crate) fn with_free_names_in_sight(&self, budget: &Budget) -> Result<Term, Limit> {
        let mut suspects = self.distinct_subterms(|part| part.has_definitions() && part.has_free_names());
        match suspects.any(|part| matches!(part.node(), Node::Def(_)) && part.has_free_names()) {
            true => self.unfold_definitions(budget),
            false => Ok(self.clone()),
        }
    }
}

impl Name {
    /// This name if it is not taken, or else the first of `x'`, `x1`, `x2`, … that is not.
    pub(crate) fn avoiding(&self, taken: &FxHashSet<Name>) -> Name {
        let numbered = (1..).map(|number: u64| Name::from(format!("{}{number}", self.stem())));
        let mut candidates = [self.clone(), format!("{self}'").into()].into_iter().chain(numbered);
        candidates.find(|name| !taken.contains(name)).expect("only finitely many are taken")
    }

    /// Finds a name as [`Name::avoiding`] does, and adds it to those that are taken.
    pub(crate) fn claim(&self, taken: &mut FxHashSet<Name>) -> Name {
        let name = self.avoiding(taken);
        taken.insert(name.clone());
        name
    }

    /// What a number is put after, to make another name of this one.
    pub(crate) fn stem(&self) -> &str {
        let stem = self.trim_end_matches(|c: char| c.is_ascii_digit() || c == '\'');
        if stem.starts_with(char::is_alphabetic) { stem } else { "x" }
    }
}
