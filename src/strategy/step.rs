//! One step on a whole term, at any redex, with the renaming that a reader would do first.

use super::Rule;
use crate::limits::{Budget, Limit};
use crate::syntax;
use crate::term::{Name, Node, Term};
use rustc_hash::FxHashSet;

/// The most nodes of a term whose steps report their renamings. No one reads a larger term.
pub(super) const LARGEST_NAMED: u64 = 20_000;

/// The contraction of one redex within a term.
#[derive(Clone, Debug)]
pub struct Step {
    pub(crate) rule: Rule,
    pub(crate) before: Term,
    /// Of the redex. An unfolding of several names at once has the position of the whole term.
    pub(crate) position: Vec<u8>,
    pub(crate) renaming: Option<Renaming>,
    pub(crate) after: Term,
}

/// The α-conversion that keeps a step from capturing.
#[derive(Clone, Debug)]
pub(crate) struct Renaming {
    /// Each old name, with its new one.
    pub names: Vec<(Name, Name)>,
    /// The term before the step, with the new names.
    pub renamed: Term,
}

impl Step {
    /// The kind of step.
    pub fn rule(&self) -> Rule {
        self.rule
    }

    /// The whole term before the step.
    pub fn before(&self) -> &Term {
        &self.before
    }

    /// The whole term after the step.
    pub fn after(&self) -> &Term {
        &self.after
    }

    /// Where the redex is: the parts to enter from the root, each numbered from 0 and left to right.
    ///
    /// ```
    /// use betamill::{Limits, strategy::Strategy};
    ///
    /// let mut steps = Strategy::NORMAL.steps(&r"\f. f ((\x. x) y)".parse()?, &Limits::default());
    /// assert_eq!(steps.next().unwrap()?.position(), [0, 1]);
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    pub fn position(&self) -> &[u8] {
        &self.position
    }

    /// The subterm that was contracted. Variables that are bound outside it appear free.
    pub fn redex(&self) -> Term {
        self.before.subterm_alone(&self.position)
    }

    /// Contracts the redex of this rule at this position, as [`Term::redexes`] lists them.
    pub(crate) fn at(term: &Term, position: Vec<u8>, rule: Rule, budget: &Budget) -> Result<Step, Limit> {
        let before = as_printed(term, budget)?;
        let renaming = if before.size() <= LARGEST_NAMED { renaming(&before, &position, rule) } else { None };
        let source = renaming.as_ref().map_or(&before, |renaming| &renaming.renamed);
        let after = source.contract_at(&position, rule, budget)?;
        Ok(Step { rule, before, position, renaming, after })
    }
}

impl Term {
    /// The set of terms that one step of β, a primitive or `fix` can give, from the leftmost outermost
    /// redex on. Definitions are unfolded first.
    ///
    /// ```
    /// let term: betamill::Term = r"(\x. f x) ((\y. y) z)".parse()?;
    /// let reducts: Vec<String> = term.reducts().map(|reduct| reduct.to_string()).collect();
    /// assert_eq!(reducts, ["f ((λy. y) z)", "(λx. f x) z"]);
    /// # Ok::<(), betamill::SyntaxError>(())
    /// ```
    pub fn reducts(&self) -> impl Iterator<Item = Term> + use<> {
        let term = Budget::unlimited(|budget| self.unfold_definitions(budget));
        let mut seen = FxHashSet::default();
        term.redexes(false)
            .map(move |(position, rule)| {
                Budget::unlimited(|budget| term.contract_at(&position, rule, budget))
            })
            .filter(move |reduct| seen.insert(reduct.clone()))
    }

    /// The position and rule of every redex and folded definition, from the leftmost outermost on.
    pub(crate) fn redexes(&self, eta: bool) -> impl Iterator<Item = (Vec<u8>, Rule)> + use<> {
        self.search_redexes(eta, move |part| Rule::with_eta(part, eta))
    }

    /// The position and rule of every redex that `rule_of` accepts, from the leftmost outermost on.
    pub(super) fn search_redexes<F: Fn(&Term) -> Option<Rule>>(
        &self,
        eta: bool,
        rule_of: F,
    ) -> impl Iterator<Item = (Vec<u8>, Rule)> + use<F> {
        // Large parts are looked over first, so that a shared one with no redex is not walked as a tree.
        let holders = if self.size() > LARGEST_NAMED { Some(holders(self, &rule_of)) } else { None };
        let is_wanted = move |part: &Term| match &holders {
            Some(holders) => holders.contains(&part.address()),
            None => eta || !part.is_inert(),
        };
        self.search(is_wanted, move |part, position, _| rule_of(part).map(|rule| (position.to_vec(), rule)))
    }

    pub(crate) fn contract_at(&self, position: &[u8], rule: Rule, budget: &Budget) -> Result<Term, Limit> {
        let redex = self.subterm(position).expect("the position of a redex");
        Ok(self.with_subterm(position, rule.contract(redex, budget)?))
    }
}

/// The addresses of the subterms that hold a redex.
fn holders(term: &Term, rule_of: impl Fn(&Term) -> Option<Rule>) -> FxHashSet<usize> {
    let mut holders = FxHashSet::default();
    Budget::unlimited(|budget| {
        term.fold(budget, |term, mut parts| {
            let holds = parts.any(|holds| holds) || rule_of(term).is_some();
            holders.extend(holds.then(|| term.address()));
            Ok(holds)
        })
    });
    holders
}

/// The term with the names that a reader sees on its binders.
pub(super) fn as_printed(term: &Term, budget: &Budget) -> Result<Term, Limit> {
    if term.size() <= LARGEST_NAMED { syntax::with_printed_names(term, budget) } else { Ok(term.clone()) }
}

/// Renames each binder that a substituted term would fall under, if that term has the same name free.
fn renaming(term: &Term, position: &[u8], rule: Rule) -> Option<Renaming> {
    // Where in the redex the body is, and where the terms are that replace its indices 1 and 2.
    let (body_at, values_at): (&[u8], &[&[u8]]) = match rule {
        Rule::Beta => (&[0, 0], &[&[1]]),
        Rule::Fix => (&[0, 0], &[&[]]),
        Rule::CaseCons => (&[2], &[&[0, 0], &[0, 1]]),
        _ => return None,
    };
    let free_in = |at: &&[u8]| term.subterm_alone(&[position, at].concat()).visible_names();
    let free: Vec<FxHashSet<Name>> = values_at.iter().map(free_in).collect();
    let body_at = [position, body_at].concat();
    let find_captors = |part: &Term, within: &[u8], depth: u32| {
        let at = if let Node::Case(_) = part.node() { 2 } else { 0 };
        let (scope, binders) = part.node().child(at.into())?;
        let captures = |name: &&Name| {
            free.iter()
                .zip(1..)
                .any(|(free, index)| free.contains(*name) && scope.mentions(depth + binders + index))
        };
        let captors: Vec<Name> = part.node().binders(at).filter(captures).cloned().collect();
        (!captors.is_empty()).then(|| ([&body_at, within].concat(), captors))
    };
    let mut captors = term.subterm(&body_at)?.search(|part| part.loose() > 0, find_captors).peekable();
    captors.peek()?;

    let mut taken = term.visible_names();
    let binders = term.distinct_subterms(|_| true).flat_map(|part| [0, 2].map(|at| part.node().binders(at)));
    taken.extend(binders.flatten().cloned());
    let (mut names, mut renamed) = (Vec::new(), term.clone());
    for (position, captors) in captors {
        let rename = |old: &Name| {
            if !captors.contains(old) {
                return old.clone();
            }
            let new = old.claim(&mut taken);
            names.push((old.clone(), new.clone()));
            new
        };
        let binder = renamed.subterm(&position)?.node().clone().with_binders(rename);
        renamed = renamed.with_subterm(&position, Term::new(binder));
    }
    Some(Renaming { names, renamed })
}
