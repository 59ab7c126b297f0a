//! Records the stepper's moves as a derivation.

use super::derivation::{Arrow, Derivation};
use super::stepper::Event;
use super::{Rule, Stepper, Strategy};
use crate::data::Answer;
use crate::limits::Budget;
use crate::stop::Stop;
use crate::term::{Name, Node, Term};

/// The evaluation of one part of the term.
#[derive(Default)]
struct PartInProgress {
    /// How many names are in scope outside it.
    scope: usize,
    /// The rules of its judgements that wait for their last premise, the evaluation of a contractum.
    waiting: Vec<&'static str>,
}

impl Stepper {
    /// Takes every step of a fresh stepper. Gives the result, and records as much as it gets to.
    pub(crate) fn derive(&mut self, derivation: &mut Derivation, budget: &Budget) -> Result<Term, Stop> {
        let strategy = Strategy(self.relation);
        let mut scope: Vec<Name> = Vec::new();
        let mut parts = vec![PartInProgress::default()];
        let open = |derivation: &mut Derivation, stepper: &Stepper, scope: &[Name]| {
            let arrow = Arrow::new("⇝", strategy.subscript(stepper.relation));
            derivation.open(None, Answer::Term(stepper.focus.in_scope(scope)), arrow, budget)
        };
        open(derivation, self, &scope)?;
        loop {
            let (focus, goes_under) = (self.focus.clone(), self.relation.row().body.is_some());
            match self.advance::<false>(budget)? {
                Event::Entered(at) => {
                    parts.push(PartInProgress { scope: scope.len(), waiting: Vec::new() });
                    extend_scope(&mut scope, &focus, at);
                    // Naming takes time in step with the size of the term.
                    budget.poll()?;
                    open(derivation, self, &scope)?;
                }
                Event::Found(rule) => {
                    self.contract(rule, budget)?;
                    if rule != Rule::Unfold {
                        derivation.open(
                            None,
                            Answer::Term(focus.in_scope(&scope)),
                            Arrow::CONTRACTS,
                            budget,
                        )?;
                        derivation.close(rule.name(), Answer::Term(self.focus.in_scope(&scope)));
                    }
                    parts.last_mut().expect("the whole term").waiting.push(contracting_rule(rule));
                    open(derivation, self, &scope)?;
                }
                Event::Returned | Event::Finished => {
                    let part = parts.pop().expect("the whole term");
                    let result = Answer::Term(focus.in_scope(&scope));
                    for rule in part.waiting.into_iter().chain([concluding_rule(&focus, goes_under)]).rev() {
                        derivation.close(rule, result.clone());
                    }
                    scope.truncate(part.scope);
                    if parts.is_empty() {
                        return Ok(focus);
                    }
                }
            }
        }
    }
}

/// Adds the names that `parent` binds in its part at `at`, changed where they would hide another.
fn extend_scope(scope: &mut Vec<Name>, parent: &Term, at: u8) {
    if parent.node().binders(at).next().is_some() {
        let mut taken = parent.in_scope(scope).visible_names();
        scope.extend(parent.node().binders(at).map(|hint| hint.claim(&mut taken)));
    }
}

/// The big-step rule that has this contraction as its side premise.
fn contracting_rule(rule: Rule) -> &'static str {
    match rule {
        Rule::Beta | Rule::Eta | Rule::Substitute => "to-abstraction",
        Rule::Compute(_) => "operator",
        Rule::IfTrue | Rule::IfFalse => "if",
        Rule::CaseNil | Rule::CaseCons => "case",
        Rule::Fix => "recursion",
        Rule::Unfold => "definition",
    }
}

/// The big-step rule that gives this result without a contraction.
fn concluding_rule(result: &Term, goes_under_binders: bool) -> &'static str {
    match result.node() {
        Node::Var(_) | Node::Free(_) => "variable",
        Node::Lam(..) if goes_under_binders => "abstraction",
        Node::Lam(..) => "weak",
        Node::App(operator, _) if matches!(operator.node(), Node::Var(_) | Node::Free(_)) => "to-variable",
        Node::App(..) => "to-application",
        Node::Int(_) | Node::Bool(_) | Node::Nil => "constant",
        Node::Cons(..) => "cons",
        Node::Op(..) | Node::If(..) | Node::Case(_) | Node::Fix(_) => "blocked",
        Node::Def(_) => "folded",
    }
}
