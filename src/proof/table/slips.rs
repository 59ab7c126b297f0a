//! Explains a row that is known to be wrong. Only a hint gives the answer away.

use super::{Examiner, write};
use crate::limits::Budget;
use crate::proof::{Hint, Judgement, Slip};
use crate::rules::tree::{Construct, Expression, Head, Sort};
use crate::rules::{Heap, Mismatch, Proof, Solution, Spelling, Value};

/// The characters of the longest hint, and of the longest part that is quoted within a sentence.
const LONGEST_HINT: usize = 2000;
const LONGEST_QUOTED: usize = 100;

impl Examiner<'_> {
    pub(super) fn agree(&mut self, pairs: &[(Value, Value)], budget: &Budget) -> bool {
        matches!(self.interpreter.compare(pairs, &self.renaming, budget), Ok(Ok(_)))
    }

    /// For a row that is right but for the rule that it names.
    pub(super) fn misnamed(&self, name: &str, row: &str, clause: Option<usize>) -> Judgement {
        let Some(clause) = clause else {
            return Judgement::invalid(Slip::WrongRule, "the first state comes from no rule")
                .help("a rule's name stands before the state that it gives");
        };
        let is_known =
            (0..self.table.rules.set.items.clauses.len()).any(|other| self.is_name_of(name, other));
        let but = if is_known { "is not the rule that gives it" } else { "is the name of no rule" };
        let judgement =
            Judgement::invalid(Slip::WrongRule, format!("the {row} is right, but [{name:.40}] {but}"));
        let terms = vec![format!("[{}]", self.table.clause(clause).name)];
        let hint = Hint { text: "the rule that applies is".into(), terms, difference: None };
        Judgement { hint: self.tutor.options.hints.then_some(hint), ..judgement }
    }

    /// Whether the state is what another rule gives, or at least looks like that.
    pub(super) fn by_another_rule(
        &mut self,
        last: Solution,
        proof: &Proof,
        expected: Value,
        written: Value,
        fault: &str,
    ) -> Option<Judgement> {
        let (budget, table) = (self.tutor.budget(), self.table);
        let wrong_rule = |why: String| Judgement::invalid(Slip::WrongRule, format!("{fault}: {why}"));
        let others = self.interpreter.all_steps(last, &budget).unwrap_or_default();
        if let Some(other) = others.into_iter().find(|other| self.agree(&[(other.output, written)], &budget))
        {
            let name = &table.clause(self.interpreter.proof_of(other)?.clause).name;
            return Some(wrong_rule(format!("[{name}] gives this, but the first way that fits is the step")));
        }
        if let Some(name) = table.rows.get(self.at).and_then(|row| row.rule.as_deref()) {
            let is_own = self.names_the_step(name, Some(proof));
            return (!is_own).then(|| wrong_rule(format!("[{name:.40}] does not apply to the state before")));
        }
        let (heap, own) = (self.interpreter.heap(), table.clause(proof.clause));
        let mut rivals = table.rules.set.items.clauses.iter().filter(|other| {
            let mut fits = |state| has_shape(heap, &other.output, state);
            other.defines == own.defines
                && other.name != own.name
                && fits(written)
                && !fits(expected)
                && !fits(last.output)
        });
        let rival = rivals.next().filter(|rival| rivals.all(|other| other.name == rival.name))?;
        Some(wrong_rule(format!("this looks like what [{}] gives, which does not apply", rival.name)))
    }

    /// The likely slip, where one part of a row is wrong.
    pub(super) fn slip_within(
        &mut self,
        pairs: &[(Value, Value)],
        mismatch: Mismatch,
        is_environment: bool,
        fault: &str,
    ) -> Judgement {
        if let Some(how) = self.reordering(pairs[mismatch.pair]) {
            return Judgement::invalid(Slip::WrongOrder, format!("{fault}: {how}"))
                .help("a list has its top first, and `a:s` puts `a` in front");
        }
        if is_environment || mismatch.is_in_environment {
            return Judgement::invalid(Slip::WrongEnvironment, fault)
                .help("see which environment the rule takes there, and what it adds to it");
        }
        Judgement::invalid(Slip::WrongResult, fault)
    }

    /// How the items of a list are out of order, if that is all that is wrong with it.
    fn reordering(&mut self, (expected, written): (Value, Value)) -> Option<&'static str> {
        let (budget, items) =
            (self.tutor.budget(), self.interpreter.heap().items(written).collect::<Vec<_>>());
        type Change = fn(&mut [Value]);
        let changes: [(Change, _); 3] = [
            (<[_]>::reverse, "it is the wrong way up"),
            (|items| items.rotate_right(1), "its top is at the bottom"),
            (|items| items.swap(0, 1), "its first two items have changed places"),
        ];
        let mut is_cure = |change: Change| {
            let mut items = items.clone();
            change(&mut items);
            let list = self.interpreter.heap().list(&items, Value::EMPTY_LIST);
            self.agree(&[(expected, list)], &budget)
        };
        changes.into_iter().find(|(change, _)| items.len() > 1 && is_cure(*change)).map(|(_, how)| how)
    }

    /// Quotes the rule.
    pub(super) fn with_rule(&self, judgement: Judgement, clause: Option<usize>) -> Judgement {
        let (Some(clause), rules) = (clause.map(|clause| self.table.clause(clause)), &self.table.rules.set)
        else {
            return judgement;
        };
        let conditions: Vec<String> =
            clause.conditions.iter().map(|condition| rules.text(condition.span)).collect();
        let conditions = if conditions.is_empty() {
            String::new()
        } else {
            format!(" where {}", conditions.join(" and "))
        };
        let (input, output) = (rules.text(clause.input.span), rules.text(clause.output.span));
        judgement.help(format!("[{}] is `{input} {} {output}{conditions}`", clause.name, clause.defines))
    }

    pub(super) fn with_state(
        &mut self,
        judgement: Judgement,
        proof: Option<&Proof>,
        state: Value,
        mismatch: Option<Mismatch>,
    ) -> Judgement {
        let text = match proof {
            Some(proof) => format!("[{}] gives", self.table.clause(proof.clause).name),
            None => "the first state is".into(),
        };
        let hint = self.hint(text, &[state], |spelling| spelling.of(state).to_string(), mismatch);
        Judgement { hint, ..judgement }
    }

    pub(super) fn with_judgement(
        &mut self,
        judgement: Judgement,
        proof: &Proof,
        mismatch: Option<Mismatch>,
    ) -> Judgement {
        let clause = self.table.clause(proof.clause);
        let sides = write::Sides::of(proof, clause, self.interpreter.heap());
        let text = format!("by [{}], the judgement is", clause.name);
        let hint = self.hint(text, &sides.values, |spelling| sides.text(spelling), mismatch);
        Judgement { hint, ..judgement }
    }

    /// A part of a state in its short forms, or only its top if it is long.
    fn quoted(&mut self, part: Value) -> String {
        let spelling =
            self.interpreter.spell(&[part], &self.tutor.budget()).ok().filter(|all| all.parts.is_empty());
        let whole = spelling.map(|spelling| spelling.of(part).to_string());
        whole
            .filter(|text| text.chars().count() <= LONGEST_QUOTED)
            .unwrap_or_else(|| self.interpreter.briefly(part).to_string())
    }

    fn hint(
        &mut self,
        text: String,
        values: &[Value],
        line: impl Fn(&Spelling) -> String,
        mismatch: Option<Mismatch>,
    ) -> Option<Hint> {
        let spelling =
            self.tutor.options.hints.then(|| self.interpreter.spell(values, &self.tutor.budget()))?.ok()?;
        let mut terms: Vec<String> =
            [line(&spelling)].into_iter().chain(write::where_lines(&spelling)).collect();
        if terms.iter().map(|line| line.chars().count()).sum::<usize>() > LONGEST_HINT {
            terms = values.iter().map(|value| self.interpreter.briefly(*value).to_string()).collect();
        }
        let difference =
            mismatch.filter(|mismatch| !values.contains(&mismatch.expected)).and_then(|mismatch| {
                let [right, wrong] = [mismatch.expected, mismatch.written].map(|part| self.quoted(part));
                let is_telling =
                    right != wrong && right.chars().count().max(wrong.chars().count()) <= LONGEST_QUOTED;
                is_telling
                    .then(|| format!("the first difference: that has `{right}` where you have `{wrong}`"))
            });
        Some(Hint { text, terms, difference })
    }
}

/// Whether the value has the constructors that the right side of a rule writes out.
fn has_shape(heap: &mut Heap, side: &Expression, value: Value) -> bool {
    let value = heap.plain(value);
    let parts: Vec<Value> = match &side.construct {
        Construct::Tuple { .. } if *heap.head(value) == Head::Tuple => heap.parts(value).collect(),
        Construct::Node(head @ Head::Constructor(_)) if heap.head(value) == head => {
            heap.parts(value).collect()
        }
        Construct::Tuple { .. } | Construct::Node(Head::Constructor(_)) => return false,
        Construct::Chain if heap.symbol(value).has_sort(Sort::List) => {
            heap.items(value).take(side.parts.len() - 1).chain([Value::EMPTY_LIST]).collect()
        }
        _ => return true,
    };
    parts.len() == side.parts.len()
        && side.parts.iter().zip(parts).all(|(side, part)| has_shape(heap, side, part))
}
