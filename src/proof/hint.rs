//! Shows what a valid step gives.

use super::arrow::Kind;
use super::claim::{Claim, next_redex};
use super::diagnose::sides;
use super::{Hint, Options, aside};
use crate::fast;
use crate::limits::Budget;
use crate::strategy::{Form, Rule, Step, Stepper, Strategy, Trace};
use crate::syntax::{self, Notation};
use crate::term::{Built, Node, Term};
use std::time::Duration;

/// Each search for an explanation may take this long.
const PATIENCE: Duration = Duration::from_millis(250);
/// The nodes of the largest term that is searched for a mistake, and of the largest that is shown.
const LARGEST_STUDIED: u64 = 5000;
const LARGEST_SHOWN: u64 = 1000;
const MOST_REDUCTS: usize = 200;
const MOST_SHOWN: usize = 3;

/// What explanations need to know of the file.
pub(super) struct Tutor<'a> {
    pub definitions: &'a [Term],
    /// Whether to write `\x -> x`, as the file does.
    pub has_elsas_lambdas: bool,
    pub options: &'a Options,
}

pub(super) fn is_readable(term: &Term) -> bool {
    term.size() <= LARGEST_STUDIED
}

/// What one contraction in sight can give, by η alone or by the other rules.
pub(super) fn reducts(term: &Term, eta: bool, budget: &Budget) -> Vec<Term> {
    if !is_readable(term) {
        return Vec::new();
    }
    let redexes = term.redexes(eta).filter(|(_, rule)| *rule != Rule::Unfold && (*rule == Rule::Eta) == eta);
    let contract = |(at, rule): (Vec<u8>, Rule)| budget.poll().and_then(|()| term.contract_at(&at, rule, budget)).ok();
    redexes.take(MOST_REDUCTS).map_while(contract).collect()
}

impl Tutor<'_> {
    pub fn budget(&self) -> Budget {
        aside(&self.options.limits, PATIENCE)
    }

    /// The terms that a step of this kind most plainly gives.
    pub fn results(&self, kind: Kind, from: &Term, budget: &Budget) -> Vec<Term> {
        let unfolded = || from.unfold_definitions(budget).ok();
        let result = match kind {
            Kind::Alpha | Kind::Definitions => Some(from.clone()),
            Kind::Beta | Kind::Eta => return reducts(from, kind == Kind::Eta, budget),
            Kind::Step(strategy) => unfolded().and_then(|from| {
                let (position, rule) = next_redex(strategy, &from, budget).ok()??;
                from.contract_at(&position, rule, budget).ok()
            }),
            Kind::Steps(strategy) => unfolded().and_then(|from| Stepper::new(strategy, &from).run(budget).ok()),
            Kind::Reduces | Kind::Normalizes => {
                let options = fast::Options { tier: self.options.tier, ..fast::Options::default() };
                let normal = fast::normalize(from, options, budget).ok();
                normal.filter(|normal| normal.size() <= LARGEST_STUDIED).and_then(|normal| normal.to_term(budget).ok())
            }
        };
        result.into_iter().collect()
    }

    /// For a claim that does not hold.
    pub fn valid_step(&self, claim: Claim, is_reversed: bool) -> Option<Hint> {
        let (budget, Claim { kind, from, to, .. }) = (self.budget(), claim);
        let (subject, _) = sides(is_reversed);
        let gives = if is_reversed { "from this term, a valid step gives" } else { "a valid step gives" };
        match kind {
            Kind::Alpha => self.hint("any valid step gives this, but for the names of bound variables", [from.clone()]),
            Kind::Definitions => self.hint(gives, [nearest_unfolding(from, to, &budget)?]),
            Kind::Beta | Kind::Eta => {
                let source = if kind == Kind::Eta { from.unfold_definitions(&budget).ok()? } else { from.clone() };
                let mut results = self.results(kind, &source, &budget);
                results.sort_by_cached_key(|result| std::cmp::Reverse(agreement(result, to)));
                results.dedup();
                match results.len() {
                    0 if kind == Kind::Beta => self.way_on(from, Form::Normal),
                    0 | 1 => self.hint(gives, results),
                    2..=MOST_SHOWN => self.hint(&format!("{gives} one of"), results),
                    _ => self.hint(&format!("{gives}, for example"), results.into_iter().take(MOST_SHOWN)),
                }
            }
            Kind::Step(strategy) => {
                // The trace leaves folded what it can.
                let step = first_contraction(strategy, from, &budget)?;
                let is_valid = Claim { to: &step.after, ..claim }.holds(&budget) == Ok(true);
                let results = if is_valid { vec![step.after.clone()] } else { self.results(kind, from, &budget) };
                self.hint(&format!("the next redex is `{}`, so {gives}", self.show(&step.redex())?), results)
            }
            Kind::Steps(_) | Kind::Reduces | Kind::Normalizes => {
                let Some(result) = self.results(kind, from, &budget).pop() else {
                    let strategy = if let Kind::Steps(strategy) = kind { strategy } else { Strategy::NORMAL };
                    return self.hint(gives, [first_contraction(strategy, from, &self.budget())?.after]);
                };
                let text = match kind {
                    Kind::Steps(strategy) => format!("`{}` ends at", strategy.name()),
                    _ => format!("the normal form of {subject} is"),
                };
                let name = self.name_of(&result, &budget).map(|name| format!(" `{name}`, that is"));
                self.hint(&(text + &name.unwrap_or_default()), [result])
            }
        }
    }

    /// The next step towards a form that the term is not in.
    pub fn way_on(&self, term: &Term, form: Form) -> Option<Hint> {
        let strategy = match form {
            Form::Normal => Strategy::NORMAL,
            Form::WeakNormal => Strategy::WEAK_BY_NAME,
            Form::HeadNormal => Strategy::HEAD,
            Form::WeakHeadNormal => Strategy::CBN,
        };
        let step = is_readable(term).then(|| Trace::new(strategy, term, false).next(&self.budget()))?.ok()??;
        match (step.rule, &step.renaming) {
            (Rule::Unfold, _) => self.hint("you can go on with `=d>` to", [step.after]),
            (_, Some(renaming)) => self.hint("you can go on with `=a>` to", [renaming.renamed.clone()]),
            _ => self.hint(&format!("`{}` is a redex, so you can go on with `=b>` to", self.show(&step.redex())?), [step.after]),
        }
    }

    fn name_of(&self, result: &Term, budget: &Budget) -> Option<String> {
        let mut definitions = self.definitions.iter().take_while(|_| budget.poll().is_ok());
        let mut names = definitions.by_ref().filter(|name| name.unfold_definitions(budget).as_ref() == Ok(result));
        // Of two names, such as FALSE and ZERO, either may mislead.
        let only = names.next().filter(|_| names.next().is_none())?;
        self.show(only)
    }

    fn hint(&self, text: &str, terms: impl IntoIterator<Item = Term>) -> Option<Hint> {
        let terms: Vec<String> = terms.into_iter().map(|term| self.show(&term)).collect::<Option<_>>()?;
        (!terms.is_empty()).then(|| Hint { text: text.into(), terms })
    }

    fn show(&self, term: &Term) -> Option<String> {
        let built = (term.size() <= LARGEST_SHOWN).then(|| Built::Tree(term.clone()))?;
        let text = syntax::print(&built, Notation::Named, &self.budget()).ok()?;
        // No name holds a λ or a space, and Elsa's names need no quotes.
        Some(if self.has_elsas_lambdas { text.replace('λ', "\\").replace(". ", " -> ").replace('`', "") } else { text })
    }
}

fn first_contraction(strategy: Strategy, term: &Term, budget: &Budget) -> Option<Step> {
    let mut trace = is_readable(term).then(|| Trace::new(strategy, term, false))?;
    std::iter::from_fn(|| trace.next(budget).ok()?).find(|step| step.rule != Rule::Unfold)
}

/// The two terms side by side, wherever they have the same constructor, and the pairs where they part.
fn side_by_side<'a>(a: &'a Term, b: &'a Term) -> impl Iterator<Item = (&'a Term, &'a Term)> {
    let mut pending = vec![(a, b)];
    std::iter::from_fn(move || {
        let (a, b) = pending.pop()?;
        if a.node().same_constructor(b.node()) {
            pending.extend(a.node().children().zip(b.node().children()).map(|((a, _), (b, _))| (a, b)));
        }
        Some((a, b))
    })
}

/// How many nodes the terms have in the same place.
fn agreement(a: &Term, b: &Term) -> usize {
    side_by_side(a, b).take(LARGEST_STUDIED as usize).filter(|(a, b)| a.node().same_constructor(b.node())).count()
}

/// `from` with those names written out that `to` has something else for; or with all, if there are none.
fn nearest_unfolding(from: &Term, to: &Term, budget: &Budget) -> Option<Term> {
    let is_name = |term: &Term| matches!(term.node(), Node::Def(_));
    let is_changed = |part: &Term, at: &[u8], _| (is_name(part) && to.subterm(at) != Some(part)).then(|| at.to_vec());
    let changed: Vec<Vec<u8>> = is_readable(from).then(|| from.search(Term::has_definitions, is_changed).collect())?;
    if changed.is_empty() {
        return from.unfold_definitions(budget).ok();
    }
    changed.iter().try_fold(from.clone(), |term, at| {
        budget.poll().and_then(|()| term.contract_at(at, Rule::Unfold, budget)).ok()
    })
}
