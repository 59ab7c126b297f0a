//! Shows what a valid step gives, unless hints are turned off.

use super::arrow::StepKind;
use super::claim::{Claim, next_redex};
use super::diagnose::sides;
use super::{Hint, Options};
use crate::fast;
use crate::limits::Budget;
use crate::strategy::{Form, Rule, Step, Stepper, Strategy, Trace};
use crate::syntax::{self, Notation};
use crate::term::{Built, Difference, Node, Term};

/// Each search for an explanation may do this much work.
const PATIENCE: u64 = 1_000_000;
/// The nodes of the largest term that is searched for a mistake, and of the largest that is shown.
const LARGEST_STUDIED: u64 = 5000;
const LARGEST_SHOWN: u64 = 1000;
/// The nodes of the largest term that is quoted within a sentence.
const LARGEST_QUOTED: u64 = 24;
const MOST_REDUCTS: usize = 200;
const MOST_SHOWN: usize = 3;

/// What explanations need to know of the file.
pub(super) struct Tutor<'a> {
    pub definitions: &'a [Term],
    /// Whether to write `\x -> x`, as the file does.
    pub has_elsas_lambdas: bool,
    /// Whether steps are written with arrows, so that help may speak of them.
    pub has_arrows: bool,
    pub options: &'a Options,
}

pub(super) fn is_readable(term: &Term) -> bool {
    term.size() <= LARGEST_STUDIED
}

/// The redexes outside defined names: the η-redexes with `eta`, and otherwise all others.
pub(super) fn redexes(term: &Term, eta: bool) -> impl Iterator<Item = (Vec<u8>, Rule)> + use<> {
    term.redexes(eta).filter(move |(_, rule)| *rule != Rule::Unfold && (*rule == Rule::Eta) == eta)
}

/// The terms that contracting one of the [`redexes`] gives.
pub(super) fn reducts(term: &Term, eta: bool, budget: &Budget) -> Vec<Term> {
    if !is_readable(term) {
        return Vec::new();
    }
    let contract =
        |(at, rule): (Vec<u8>, Rule)| budget.poll().and_then(|()| term.contract_at(&at, rule, budget)).ok();
    redexes(term, eta).take(MOST_REDUCTS).map_while(contract).collect()
}

impl Tutor<'_> {
    pub fn budget(&self) -> Budget {
        Budget::new(&self.options.limits.aside(PATIENCE))
    }

    /// The terms that a step of this kind most plainly gives.
    pub fn results(&self, kind: StepKind, from: &Term, budget: &Budget) -> Vec<Term> {
        let unfolded = || from.unfold_definitions(budget).ok();
        let result = match kind {
            StepKind::Alpha | StepKind::Definitions => Some(from.clone()),
            StepKind::Beta | StepKind::Eta => return reducts(from, kind == StepKind::Eta, budget),
            StepKind::Step(strategy) => unfolded().and_then(|from| {
                let (position, rule) = next_redex(strategy, &from, budget).ok()??;
                from.contract_at(&position, rule, budget).ok()
            }),
            StepKind::Steps(strategy) => {
                unfolded().and_then(|from| Stepper::new(strategy, &from).run(budget).ok())
            }
            StepKind::Reduces | StepKind::Normalizes => {
                let options = fast::Options { tier: self.options.tier, ..fast::Options::default() };
                let normal = fast::normalize(from, options, budget).ok();
                normal
                    .filter(|normal| normal.size() <= LARGEST_STUDIED)
                    .and_then(|normal| normal.to_term(budget).ok())
            }
        };
        result.into_iter().collect()
    }

    /// The hint for a claim that does not hold. With `compares`, it also says where the written term goes wrong.
    pub fn valid_step(&self, claim: Claim, is_reversed: bool, compares: bool) -> Option<Hint> {
        let (text, results) = self.options.hints.then(|| self.valid_results(claim, is_reversed))??;
        let difference =
            results.first().filter(|_| compares).and_then(|result| self.difference(result, claim.to));
        Some(Hint { difference, ..self.hint(&text, results)? })
    }

    fn difference(&self, result: &Term, written: &Term) -> Option<String> {
        let Difference { place, left, right, .. } =
            is_readable(written).then(|| result.alpha_difference(written))??;
        let unfold = |term: &Term| term.unfold_definitions(&self.budget()).ok();
        let is_telling = place.depth() > 0
            && left.size().max(right.size()) <= LARGEST_QUOTED
            && unfold(&left)? != unfold(&right)?;
        let (left, right) = (self.show(&left)?, self.show(&right)?);
        (is_telling && left != right)
            .then(|| format!("the first difference: that has `{left}` where you have `{right}`"))
    }

    fn valid_results(&self, claim: Claim, is_reversed: bool) -> Option<(String, Vec<Term>)> {
        let (budget, Claim { kind, from, to, .. }) = (self.budget(), claim);
        let (subject, _) = sides(is_reversed);
        let gives = if is_reversed { "from this term, a valid step gives" } else { "a valid step gives" };
        Some(match kind {
            StepKind::Alpha => {
                ("any valid step gives this, but for the names of bound variables".into(), vec![from.clone()])
            }
            StepKind::Definitions => (gives.into(), vec![nearest_unfolding(from, to, &budget)?]),
            StepKind::Beta | StepKind::Eta => {
                let source =
                    if kind == StepKind::Eta { from.unfold_definitions(&budget).ok()? } else { from.clone() };
                let mut results = self.results(kind, &source, &budget);
                results.sort_by_cached_key(|result| std::cmp::Reverse(agreement(result, to)));
                results.dedup();
                let text = match results.len() {
                    0 if kind == StepKind::Beta => return self.next_step(from, Form::Normal),
                    0 | 1 => gives.into(),
                    2..=MOST_SHOWN => format!("{gives} one of"),
                    _ => format!("{gives}, for example"),
                };
                results.truncate(MOST_SHOWN);
                (text, results)
            }
            StepKind::Step(strategy) => {
                // The trace leaves folded what it can.
                let step = first_contraction(strategy, from, &budget)?;
                let is_valid = Claim { to: &step.after, ..claim }.holds(&budget) == Ok(true);
                let results =
                    if is_valid { vec![step.after.clone()] } else { self.results(kind, from, &budget) };
                (format!("the next redex is `{}`, so {gives}", self.show(&step.redex())?), results)
            }
            StepKind::Steps(_) | StepKind::Reduces | StepKind::Normalizes => {
                let Some(result) = self.results(kind, from, &budget).pop() else {
                    let strategy =
                        if let StepKind::Steps(strategy) = kind { strategy } else { Strategy::NORMAL };
                    let step = first_contraction(strategy, from, &self.budget())?;
                    return Some(("the first step gives".into(), vec![step.after]));
                };
                let text = match kind {
                    StepKind::Steps(strategy) => format!("`{}` ends at", strategy.name()),
                    _ => format!("the normal form of {subject} is"),
                };
                let name = self.name_of(&result, &budget).map(|name| format!(" `{name}`, that is"));
                (text + &name.unwrap_or_default(), vec![result])
            }
        })
    }

    /// The next step towards a form that the term is not in.
    pub fn way_on(&self, term: &Term, form: Form) -> Option<Hint> {
        let (text, terms) = self.options.hints.then(|| self.next_step(term, form))??;
        self.hint(&text, terms)
    }

    fn next_step(&self, term: &Term, form: Form) -> Option<(String, Vec<Term>)> {
        let strategy = match form {
            Form::Normal => Strategy::NORMAL,
            Form::WeakNormal => Strategy::WEAK_BY_NAME,
            Form::HeadNormal => Strategy::HEAD,
            Form::WeakHeadNormal => Strategy::CBN,
        };
        let step =
            is_readable(term).then(|| Trace::new(strategy, term, false).next(&self.budget()))?.ok()??;
        Some(match (step.rule, &step.renaming) {
            (Rule::Unfold, _) => ("you can go on with `=d>` to".into(), vec![step.after]),
            (_, Some(renaming)) => ("you can go on with `=a>` to".into(), vec![renaming.renamed.clone()]),
            _ => (
                format!("`{}` is a redex, so you can go on with `=b>` to", self.show(&step.redex())?),
                vec![step.after],
            ),
        })
    }

    fn name_of(&self, result: &Term, budget: &Budget) -> Option<String> {
        let definitions = self.definitions.iter().take_while(|_| budget.poll().is_ok());
        let mut names = definitions.filter(|name| name.unfold_definitions(budget).as_ref() == Ok(result));
        // If several names fit, as FALSE and ZERO do, either may mislead, so none is used.
        let only = names.next().filter(|_| names.next().is_none())?;
        self.show(only)
    }

    fn hint(&self, text: &str, terms: Vec<Term>) -> Option<Hint> {
        let terms: Vec<String> = terms.iter().map(|term| self.show(term)).collect::<Option<_>>()?;
        (!terms.is_empty()).then(|| Hint { text: text.into(), terms, difference: None })
    }

    pub fn show(&self, term: &Term) -> Option<String> {
        let built = (term.size() <= LARGEST_SHOWN).then(|| Built::Tree(term.clone()))?;
        let text = syntax::print(&built, Notation::Named, &self.budget()).ok()?;
        // No name holds a λ or a space, and Elsa's names need no quotes.
        Some(if self.has_elsas_lambdas {
            text.replace('λ', "\\").replace(". ", " -> ").replace('`', "")
        } else {
            text
        })
    }
}

pub(super) fn first_contraction(strategy: Strategy, term: &Term, budget: &Budget) -> Option<Step> {
    let mut trace = is_readable(term).then(|| Trace::new(strategy, term, false))?;
    std::iter::from_fn(|| trace.next(budget).ok()?).find(|step| step.rule != Rule::Unfold)
}

/// How many nodes a small term and another have in the same place.
fn agreement(a: &Term, b: &Term) -> u64 {
    let (mut pending, mut count) = (vec![(a, b)], 0);
    while let Some((a, b)) = pending.pop().filter(|_| count < LARGEST_STUDIED) {
        if a.node().same_constructor(b.node()) {
            pending.extend(a.node().children().zip(b.node().children()).map(|((a, _), (b, _))| (a, b)));
            count += 1;
        }
    }
    count
}

/// Unfolds the names in `from` where `to` has something else. If there are no such names, it unfolds all.
fn nearest_unfolding(from: &Term, to: &Term, budget: &Budget) -> Option<Term> {
    let is_name = |term: &Term| matches!(term.node(), Node::Def(_));
    let is_changed =
        |part: &Term, at: &[u8], _| (is_name(part) && to.subterm(at) != Some(part)).then(|| at.to_vec());
    let changed: Vec<Vec<u8>> =
        is_readable(from).then(|| from.search(Term::has_definitions, is_changed).collect())?;
    if changed.is_empty() {
        return from.unfold_definitions(budget).ok();
    }
    changed.iter().try_fold(from.clone(), |term, at| {
        budget.poll().and_then(|()| term.contract_at(at, Rule::Unfold, budget)).ok()
    })
}
