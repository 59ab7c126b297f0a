//! Says why no rule applies: for those that came nearest, which pattern or condition failed.

use super::Interpreter;
use super::solver::{Miss, Solution};
use crate::limits::{Budget, Limit};
use crate::rules::RuleSet;
use crate::rules::compile::{Instruction, Pattern, Stage};
use crate::rules::heap::Value;
use crate::rules::read::identity;
use crate::rules::tree::{Clause, Construct, Domain, Expression, Head, Procedure, Sort, Span, Test};
use crate::stop::Stop;

const MOST_RULES: usize = 3;
/// Each call that is followed to its cause is worked out again.
const MOST_CALLS: usize = 50;

impl Interpreter {
    /// For a big step that has just failed. It is about the premise that was furthest into the derivation.
    pub(super) fn underivable(&mut self, input: Solution, budget: &Budget) -> Stop {
        let (routine, at) = self.solver.culprit.unwrap_or((self.rules.program.main, input));
        self.explained(at, &[routine], budget, Stop::no_rule)
    }

    /// What `report` makes of the text of an input, and of the reasons that these routines have nothing for it.
    pub(super) fn explained(
        &mut self,
        input: Solution,
        routines: &[usize],
        budget: &Budget,
        report: impl FnOnce(String, Vec<String>) -> Stop,
    ) -> Stop {
        // Nothing is collected from here on, so that the input stays where it is.
        self.solver.held.clear();
        let mut reasons = Vec::new();
        for routine in routines {
            match self.reasons(*routine, input, budget) {
                Ok(found) => reasons.extend(found),
                Err(stop) => return stop,
            }
        }
        report(self.briefly(input.output).to_string(), reasons)
    }

    fn reasons(&mut self, routine: usize, input: Solution, budget: &Budget) -> Result<Vec<String>, Stop> {
        let (rules, mut reasons) = (self.rules.clone(), Vec::new());
        for (clause, miss) in self.nearest(routine, input, budget)? {
            let reason = self.reason(&rules, clause, &miss);
            reasons.push(match self.cause(&miss, input, budget)? {
                Some(cause) => format!("{reason}, since {cause}"),
                None => reason,
            });
        }
        Ok(reasons)
    }

    /// The clauses that came nearest, each with where it failed.
    fn nearest(
        &mut self,
        routine: usize,
        input: Solution,
        budget: &Budget,
    ) -> Result<Vec<(usize, Miss)>, Stop> {
        let rules = self.rules.clone();
        self.solver.misses = Some(Vec::new());
        let solved = self.solver.solve(&rules.program, routine, input, false, budget).map(drop);
        let misses = self.solver.misses.take().unwrap_or_default();
        let cases = rules.program.routines[routine].cases.iter();
        let mut scored = Vec::new();
        let is_unfolding = |clause: usize| rules.items.clauses[clause].defines == Procedure::Unfold;
        for (case, miss) in cases.zip(misses).filter(|(case, _)| !is_unfolding(case.clause)) {
            let (has_fitted, passed) = progress(&rules, case.entry, &miss);
            let agreeing = if has_fitted {
                0
            } else {
                self.agreement(&rules.program.inputs[case.clause], input.output, budget)?
            };
            scored.push(((has_fitted, agreeing, passed), case.clause, miss));
        }
        let best = scored.iter().map(|(score, ..)| *score).max();
        let nearest = scored.into_iter().filter(|(score, ..)| Some(*score) == best).take(MOST_RULES);
        solved.map(|()| nearest.map(|(_, clause, miss)| (clause, miss)).collect())
    }

    /// How much of a pattern fits, wherever else it does not. A constructor tells most of what a state is about.
    fn agreement(&mut self, pattern: &Pattern, value: Value, budget: &Budget) -> Result<usize, Limit> {
        let rules = self.rules.clone();
        match pattern {
            Pattern::Node(symbol, parts) => {
                let Some(cell) = self.heap().as_cell(value, *symbol) else { return Ok(0) };
                let mut agreeing = match self.heap().head(cell) {
                    Head::Tuple | Head::Push => 0,
                    Head::Constructor(_) => 2,
                    _ => 1,
                };
                for (at, part) in parts.iter().enumerate() {
                    agreeing += self.agreement(part, self.solver.heap.part(cell, at), budget)?;
                }
                Ok(agreeing)
            }
            Pattern::In(Domain::Sort(Sort::Term | Sort::List | Sort::Any))
            | Pattern::Filled(..)
            | Pattern::Computed => Ok(0),
            _ => self.solver.recogniser(&rules.program, budget).fits(pattern, value).map(usize::from),
        }
    }

    /// If a function had no value, what failed in the innermost call.
    fn cause(&mut self, miss: &Miss, from: Solution, budget: &Budget) -> Result<Option<String>, Stop> {
        let rules = self.rules.clone();
        let call_in = |miss: &Miss| match rules.program.code[miss.instruction] {
            Instruction::Call { routine, input, .. } => Some((routine, miss.slots[input])),
            _ => None,
        };
        let mut call = call_in(miss);
        for _ in 0..MOST_CALLS {
            let Some((routine, input)) = call else { break };
            let Some((clause, miss)) =
                self.nearest(routine, Solution { output: input, ..from }, budget)?.pop()
            else {
                break;
            };
            call = call_in(&miss);
            if rules.program.origins[miss.instruction].stage == Stage::Input {
                let function = &rules.program.routines[routine].procedure;
                return Ok(Some(format!("no equation of `{function}` fits `{}`", self.briefly(input))));
            } else if call.is_none() {
                return Ok(Some(self.reason(&rules, clause, &miss)));
            }
        }
        Ok(None)
    }

    fn reason(&mut self, rules: &RuleSet, number: usize, miss: &Miss) -> String {
        let (clause, origin) = (&rules.items.clauses[number], rules.program.origins[miss.instruction]);
        let name = if clause.is_rule() { format!("[{}]", clause.name) } else { format!("`{}`", clause.name) };
        let (text, slot) = (rules.quoted(origin.span), |slot: usize| miss.slots[slot]);
        let with = |own: &mut Self| own.bindings(rules, number, origin.span, miss);
        let condition =
            if let Stage::Condition(at) = origin.stage { Some(clause.conditions[at].span) } else { None };
        let within = condition
            .filter(|span| *span != origin.span)
            .map(|span| format!(" in {}", rules.quoted(span)))
            .unwrap_or_default();
        match rules.program.code[miss.instruction] {
            Instruction::Premise { input, .. } => {
                format!("{name} needs {text}, but no rule gives anything for `{}`", self.briefly(slot(input)))
            }
            Instruction::Call { .. } | Instruction::Compute { .. } => {
                format!("{name} needs {text}, which has no value{}", with(self))
            }
            Instruction::Open { from, .. }
            | Instruction::Is { from, .. }
            | Instruction::HasSort { from, .. }
            | Instruction::InGrammar { from, .. }
            | Instruction::IsContext { from, .. }
            | Instruction::Split { from, .. }
            | Instruction::Peel { from, .. } => {
                format!(
                    "{name} needs {text}{}{within}, and finds `{}`",
                    domain_at(rules, clause, origin.span),
                    self.briefly(slot(from))
                )
            }
            Instruction::Relate { left, right, .. } if condition != Some(origin.span) => {
                format!(
                    "{name} needs {text}{within}, which is `{}`, and finds `{}`",
                    self.briefly(slot(right)),
                    self.briefly(slot(left))
                )
            }
            _ => format!("{name} needs {text}, which does not hold{}", with(self)),
        }
    }

    /// ` for x = y and ρ = []`
    fn bindings(&mut self, rules: &RuleSet, number: usize, span: Span, miss: &Miss) -> String {
        let clause = &rules.items.clauses[number];
        let is_inside = |part: &&Expression| span.start <= part.span.start && part.span.end <= span.end;
        // The pattern of `is` has metavariables of its own.
        let patterns = clause.conditions.iter().filter(|one| matches!(one.test, Test::Fits(_)));
        let own: Vec<Span> =
            patterns.filter_map(|one| one.right.as_ref()).map(|pattern| pattern.span).collect();
        let mentioned: Vec<String> = (clause
            .expressions()
            .filter(|one| !own.contains(&one.span))
            .flat_map(Expression::all)
            .filter(is_inside))
        .filter_map(|part| {
            if let Construct::Metavariable(name, _) = &part.construct { Some(identity(name)) } else { None }
        })
        .collect();
        let named = rules.program.metavariables[number]
            .iter()
            .filter(|(name, _)| mentioned.contains(&identity(name)));
        let values: Vec<(String, Value)> =
            named.map(|(name, slot)| (name.to_string(), miss.slots[*slot])).collect();
        let equations: Vec<String> =
            values.into_iter().map(|(name, value)| format!("`{name} = {}`", self.briefly(value))).collect();
        if equations.is_empty() { String::new() } else { format!(" for {}", equations.join(" and ")) }
    }
}

/// Whether the rule's input fitted, and how many tests it passed that could well have failed.
fn progress(rules: &RuleSet, entry: usize, miss: &Miss) -> (bool, usize) {
    let program = &rules.program;
    let tells = |instruction: &&Instruction| match instruction {
        Instruction::Open { symbol, .. } => *program.symbols.head(*symbol) != Head::Tuple,
        Instruction::HasSort { sort, .. } => !matches!(sort, Sort::Term | Sort::List),
        other => matches!(
            other,
            Instruction::Is { .. }
                | Instruction::InGrammar { .. }
                | Instruction::Relate { .. }
                | Instruction::Premise { .. }
        ),
    };
    (
        program.origins[miss.instruction].stage != Stage::Input,
        program.code[entry..miss.instruction].iter().filter(tells).count(),
    )
}

/// ` (of sort int)`, if there is a metavariable at `span`.
fn domain_at(rules: &RuleSet, clause: &Clause, span: Span) -> String {
    let part = clause.expressions().flat_map(Expression::all).find(|part| part.span == span);
    match part.and_then(Expression::domain) {
        Some(Domain::Sort(sort)) => format!(" (of sort {})", sort.name()),
        Some(Domain::Grammar(grammar) | Domain::Context(grammar)) => {
            let alternatives = rules.items.grammars[grammar].alternatives.iter();
            format!(" ({})", alternatives.map(|one| rules.text(one.span)).collect::<Vec<_>>().join(" | "))
        }
        None => String::new(),
    }
}
