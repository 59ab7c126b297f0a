//! A rule file, arranged as a handout would have it.

mod spell;

use super::RuleSet;
use super::tree::{Clause, Construct, Domain, Expression, Grammar, Procedure, Test};
use crate::data::{Data, Shape};
use crate::syntax::print::Place;
use crate::term::Name;

pub(crate) struct Sheet {
    /// Metavariables, forms and grammars.
    pub grammar: Vec<Data>,
    pub start: Vec<Data>,
    pub finals: Vec<Data>,
    pub rules: Vec<WrittenRule>,
    pub equations: Vec<Data>,
    /// The rules of its appendix, and the grammars that only those use.
    pub appendix: Vec<WrittenRule>,
    pub appendix_grammar: Vec<Data>,
}

pub(crate) struct WrittenRule {
    pub name: String,
    /// What stands above its bar, if it has one.
    pub premises: Option<Vec<Data>>,
    pub conclusion: Data,
    /// Its other conditions.
    pub conditions: Vec<Data>,
}

impl Sheet {
    pub fn of(rules: &RuleSet) -> Sheet {
        let items = rules.core();
        let names = |names: &[Name]| spell::with_commas(names.iter().map(|name| Data::name(name)).collect());
        let sorts = items
            .sorts
            .iter()
            .map(|one| spell::phrase([names(&one.names), Data::sign(":"), Data::keyword(one.sort.name())]));
        let forms = items.forms.iter().map(|form| spell::phrase([Data::keyword("form"), spell::side(form)]));
        let grammar = |grammar: &Grammar| {
            let alternatives = Vec::from_iter(grammar.alternatives.iter().map(spell::side));
            Data::relation(
                names(&grammar.names),
                "::=",
                Data::new(Shape::Infix("|".into(), Place::Relation), alternatives),
            )
        };
        let lines = |wanted: fn(&Procedure) -> bool| {
            let clauses = items.clauses.iter().filter(|clause| wanted(&clause.defines));
            clauses.map(|clause| WrittenRule::of(clause, None).in_a_line()).collect()
        };
        // Once a relation has a rule with a bar, its axioms have one too.
        let barred: Vec<&Procedure> = items
            .clauses
            .iter()
            .filter(|clause| above_bar(clause).is_some())
            .map(|clause| &clause.defines)
            .collect();
        let rule = |clause: &Clause| {
            WrittenRule::of(clause, above_bar(clause).or(barred.contains(&&clause.defines).then_some(0)))
        };
        let appendix =
            || rules.items.clauses.iter().filter(|clause| clause.is_rule() && clause.is_in_appendix);
        let is_used = |(number, _): &(usize, &Grammar)| {
            let mut parts = appendix().flat_map(Clause::expressions).flat_map(Expression::all);
            parts.any(|part| matches!(part.construct, Construct::Metavariable(_, Domain::Grammar(own)) if own == *number))
        };
        let further = rules.items.grammars.iter().enumerate().skip(items.grammars.len());
        Sheet {
            appendix: appendix().map(rule).collect(),
            appendix_grammar: further.filter(is_used).map(|(_, one)| grammar(one)).collect(),
            grammar: sorts.chain(forms).chain(items.grammars.iter().map(grammar)).collect(),
            start: lines(|defined| *defined == Procedure::Start),
            finals: lines(|defined| *defined == Procedure::Final),
            rules: items.clauses.iter().filter(|clause| clause.is_rule()).map(rule).collect(),
            equations: lines(|defined| matches!(defined, Procedure::Function(..))),
        }
    }
}

/// As it was written, or else up to its last premise.
fn above_bar(clause: &Clause) -> Option<usize> {
    let last_premise =
        clause.conditions.iter().rposition(|condition| matches!(condition.test, Test::Premise(_)));
    clause.above_bar.max(last_premise.map(|last| last + 1))
}

impl WrittenRule {
    fn of(clause: &Clause, above_bar: Option<usize>) -> WrittenRule {
        let mut conditions: Vec<Data> = clause.conditions.iter().map(spell::condition).collect();
        let premises = above_bar.map(|count| conditions.drain(..count).collect());
        WrittenRule {
            name: clause.name.to_string(),
            premises,
            conclusion: spell::conclusion(clause),
            conditions,
        }
    }

    /// `a → b where c and d`
    pub fn in_a_line(&self) -> Data {
        let conditions = self.premises.iter().flatten().chain(&self.conditions);
        spell::phrase([self.conclusion.clone()].into_iter().chain(where_clause(conditions)))
    }

    /// `where c and d`, for the conditions that are not above its bar.
    pub fn proviso(&self) -> Option<Data> {
        where_clause(&self.conditions)
    }
}

fn where_clause<'a>(conditions: impl IntoIterator<Item = &'a Data>) -> Option<Data> {
    let leads = std::iter::once("where").chain(std::iter::repeat("and"));
    let words: Vec<Data> =
        leads.zip(conditions).flat_map(|(lead, one)| [Data::keyword(lead), one.clone()]).collect();
    (!words.is_empty()).then(|| spell::phrase(words))
}
