//! A row of the table as inference rules: those that `derive` uses, written out as a rule file.

use super::Strategy;
use super::table::{Relation, Row};

/// An inference rule, as text.
#[derive(serde::Serialize)]
#[cfg_attr(test, derive(ts_rs::TS))]
pub(crate) struct Inference {
    pub name: &'static str,
    pub premises: Vec<String>,
    pub conclusion: String,
}

const DECLARATIONS: &str = "\
M, N, P, Q, B, R : term
x, y, z, f       : name
n, m             : int
op               : operator

-- A result is a value V, or else it is neutral: A. If it is a primitive that waits for a variable, it is a D.
k ::= n | True | False | Nil
V ::= λx. B | k | Cons M N
A ::= x | M N | D
D ::= M op N | fix M | (if P then M else N) | (case P of Nil -> M | Cons x y -> N)
";

const CONTRACTIONS: &str = "\
-- The contractions, which are the same in every strategy. Right of the arrow, n + m is computed.
[beta]      (λx. B) N → B[N/x]
[add]       n + m → n + m
[sub]       n - m → n - m
[mul]       n * m → n * m
[div]       n / m → n / m
[mod]       n % m → n % m
[leq]       n <= m → n <= m
[lt]        n < m → n < m
[eq]        n == m → n == m
[if-true]   if True then M else N → M
[if-false]  if False then M else N → N
[case-nil]  (case Nil of Nil -> M | Cons x y -> N) → M
[case-cons] (case Cons P Q of Nil -> M | Cons x y -> N) → N[z/x][Q/y][P/z]   where z fresh
[fix]       fix (λf. B) → B[fix (λf. B)/f]
";

impl Strategy {
    /// The rules for pure terms: the strategy's own, then those of the relation for its operators.
    pub(crate) fn rules(self) -> Vec<Inference> {
        let mut relations = vec![self.0, self.0.row().operator];
        relations.dedup();
        relations.into_iter().flat_map(|relation| Writer::new(self, relation).pure_rules()).collect()
    }

    /// A big-step rule file with the same results and β steps.
    pub(crate) fn rule_file(self) -> String {
        let mut writers = vec![Writer::new(self, self.0)];
        if writers[0].subject() != writers[0].operator() {
            writers.push(Writer { is_for_subjects: true, ..writers[0] });
        } else if self.0.row().operator != self.0 {
            writers.push(Writer::new(self, self.0.row().operator));
        }
        let (summary, name) = (self.summary(), self.name());
        let mut parts = vec![format!("-- {summary}.\nagrees with {name}\nbig step ⇝\n"), DECLARATIONS.into()];
        for writer in &writers {
            parts.push(writer.heading());
            parts.extend(writer.pure_rules().iter().map(Inference::over_bar));
        }
        parts.push(CONTRACTIONS.into());
        for writer in &writers {
            parts.push(format!("-- The primitives, for {}.\n", writer.own()));
            parts.extend(writer.primitive_rules().iter().map(Inference::over_bar));
        }
        parts.join("\n")
    }
}

impl Inference {
    fn over_bar(&self) -> String {
        let premises = self.premises.join("    ");
        let bar = "─".repeat(premises.chars().count().max(self.conclusion.chars().count()));
        format!("{premises}\n{bar} {}\n{}\n", self.name, self.conclusion).trim_start().into()
    }
}

/// Writes the rules of one relation of a strategy.
#[derive(Clone, Copy)]
struct Writer {
    strategy: Strategy,
    row: &'static Row,
    /// Whether this is the copy of the relation that leaves a list's fields alone.
    is_for_subjects: bool,
}

/// A part of a term in a rule, with the premise that evaluates it. A part that is left as it is has no premise.
struct EvaluatedPart {
    premise: Option<String>,
    result: String,
}

impl Writer {
    fn new(strategy: Strategy, relation: Relation) -> Writer {
        Writer { strategy, row: relation.row(), is_for_subjects: false }
    }

    fn arrow(&self, relation: Relation) -> String {
        format!("⇝{}", self.strategy.subscript(relation))
    }

    fn own(&self) -> String {
        if self.is_for_subjects { self.subject() } else { self.arrow(self.row.relation) }
    }

    fn operator(&self) -> String {
        self.arrow(self.row.operator)
    }

    /// The relation that evaluates the subject of a primitive. By name it stops at a `Cons`, where the strategy itself
    /// may go on.
    fn subject(&self) -> String {
        let row = self.row;
        let goes_on = row.is_by_name() && row.operator == self.strategy.0 && row.stuck_argument.is_some();
        if goes_on { "⇝subject".into() } else { self.operator() }
    }

    fn is_helper(&self) -> bool {
        self.is_for_subjects || self.row.relation != self.strategy.0
    }

    fn heading(&self) -> String {
        match (self.is_helper(), self.is_for_subjects) {
            (false, _) => {
                "-- Pure terms. An application's rule is named for what its operator becomes.\n".into()
            }
            (true, false) => format!("-- {} evaluates operators.\n", self.own()),
            (true, true) => format!("-- {} is the same, but it leaves a list's fields alone.\n", self.own()),
        }
    }

    /// The part `from`, which becomes `to` if the table has a relation for it.
    fn part(&self, from: &str, column: Option<Relation>, to: &str) -> EvaluatedPart {
        let premise = column.map(|by| format!("{from} {} {to}", self.arrow(by)));
        EvaluatedPart { result: if premise.is_some() { to } else { from }.into(), premise }
    }

    fn in_order(&self, first: Option<String>, second: Option<String>) -> [Option<String>; 2] {
        if self.row.goes_right_to_left() { [second, first] } else { [first, second] }
    }

    fn rule(&self, name: &'static str, premises: &[&[Option<String>]], from: &str, to: &str) -> Inference {
        let premises = premises.concat().into_iter().flatten().collect();
        Inference { name, premises, conclusion: format!("{from} {} {to}", self.own()) }
    }

    /// The last two premises of a rule that contracts `redex` and goes on with what that gives.
    fn contracting(&self, redex: &str) -> [Option<String>; 2] {
        [Some(format!("{redex} → B'")), Some(format!("B' {} R", self.own()))]
    }

    fn pure_rules(&self) -> [Inference; 5] {
        let body = self.part("B", self.row.body, "B'");
        let name = if body.premise.is_some() { "abstraction" } else { "weak" };
        let argument = self.part("N", self.row.argument, "N'");
        let parts = self.in_order(Some(format!("M {} λx. B", self.operator())), argument.premise);
        let beta = self.contracting(&format!("(λx. B) {}", argument.result));
        [
            self.rule("variable", &[], "x", "x"),
            self.rule(name, &[&[body.premise]], "λx. B", &format!("λx. {}", body.result)),
            self.rule("to-abstraction", &[&parts, &beta], "M N", "R"),
            self.neutral_application("to-variable", "x"),
            self.neutral_application("to-application", "P Q"),
        ]
    }

    fn neutral_application(&self, name: &'static str, head: &str) -> Inference {
        let operator = Some(format!("M {} {head}", self.operator()));
        let again = self.part(head, self.row.stuck_operator, "M'");
        let argument = self.part("N", self.row.stuck_argument, "N'");
        let result = format!("{} {}", again.result, argument.result);
        let premises = match self.row.goes_right_to_left() {
            true => [argument.premise, operator, again.premise],
            false => [operator, again.premise, argument.premise],
        };
        self.rule(name, &[&premises], "M N", &result)
    }

    fn primitive_rules(&self) -> Vec<Inference> {
        let mut rules = vec![self.rule("constant", &[], "k", "k"), self.list()];
        let operands = self.operands("V₁", "V₂");
        rules.push(self.rule("operator", &[&operands, &self.contracting("V₁ op V₂")], "M op N", "R"));
        let eliminations = [
            ("if", "if P then M else N"),
            ("case", "(case P of Nil -> M | Cons x y -> N)"),
            ("recursion", "fix P"),
        ];
        rules.extend(eliminations.map(|(name, term)| {
            let subject = [Some(format!("P {} V", self.subject()))];
            self.rule(name, &[&subject, &self.contracting(&term.replace('P', "V"))], term, "R")
        }));
        rules.push(self.neutral_application("to-application", "D"));
        rules.extend(
            [["A₁", "A₂"], ["A₁", "V₂"], ["V₁", "A₂"]].map(|operands| self.blocked_operator(operands)),
        );
        rules.extend(self.blocked_eliminations());
        rules
    }

    /// By name, a helper's result is about to be taken apart, so it leaves the fields alone.
    fn list(&self) -> Inference {
        let column = self.row.stuck_argument.filter(|_| !(self.row.is_by_name() && self.is_helper()));
        let (head, tail) = (self.part("M", column, "M'"), self.part("N", column, "N'"));
        let result = format!("Cons {} {}", head.result, tail.result);
        self.rule("cons", &[&self.in_order(head.premise, tail.premise)], "Cons M N", &result)
    }

    fn operands(&self, left: &str, right: &str) -> [Option<String>; 2] {
        let by = self.subject();
        self.in_order(Some(format!("M {by} {left}")), Some(format!("N {by} {right}")))
    }

    fn blocked_operator(&self, [left, right]: [&str; 2]) -> Inference {
        let finish = |operand: &str, to| match operand.starts_with('A') {
            true => self.part(operand, self.row.stuck_operator, to),
            false => self.part(operand, self.row.stuck_argument, to),
        };
        let (first, second) = (finish(left, "M'"), finish(right, "N'"));
        let result = format!("{} op {}", first.result, second.result);
        self.rule(
            "blocked",
            &[&self.operands(left, right), &[first.premise, second.premise]],
            "M op N",
            &result,
        )
    }

    /// The branch for `Cons` lies under binders, so it is treated as an abstraction's body.
    fn blocked_eliminations(&self) -> [Inference; 3] {
        let column = self.row.stuck_argument;
        let EvaluatedPart { premise, result: head } = self.part("A", self.row.stuck_operator, "P'");
        let subject = [Some(format!("P {} A", self.subject())), premise];
        let branches = |second_column, write: fn(&str, &str, &str) -> String| {
            let (first, second) = (self.part("M", column, "M'"), self.part("N", second_column, "N'"));
            let result = write(&head, &first.result, &second.result);
            let premises = self.in_order(first.premise, second.premise);
            self.rule("blocked", &[&subject, &premises], &write("P", "M", "N"), &result)
        };
        [
            branches(column, |p, m, n| format!("if {p} then {m} else {n}")),
            branches(column.and_then(|by| by.row().body), |p, m, n| {
                format!("(case {p} of Nil -> {m} | Cons x y -> {n})")
            }),
            self.rule("blocked", &[&subject], "fix P", &format!("fix {head}")),
        ]
    }
}
