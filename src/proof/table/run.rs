//! A run: one state to a line, from the first to the last.

use super::rows::Row;
use super::{Examiner, Objection};
use crate::proof::{Judgement, Slip};
use crate::rules::tree::Head;
use crate::rules::{Mismatch, Proof, Solution, Value};

/// So many states ahead are searched for the one that was written.
const MOST_SKIPPED: usize = 12;

impl Examiner<'_> {
    pub(super) fn run(&mut self, first: Solution) -> Result<(), Objection> {
        let mut last: Option<Solution> = None;
        for row in &self.table.rows {
            (last, self.at) = (Some(self.next_state(last, first, row)?), self.at + 1);
        }
        // If the run has not ended, the last line is no answer but a state that someone added by hand.
        if let [row] = &self.table.answers[..]
            && last.map_or(Ok(Some(first)), |last| self.interpreter.step(last, self.budget))?.is_some()
        {
            (last, self.at) = (Some(self.next_state(last, first, row)?), self.at + 1);
        }
        let Some(next) = self.state_after(last, first)? else { return self.answers(last.unwrap_or(first)) };
        let proof = last.and_then(|_| self.interpreter.proof_of(next));
        let judgement = match last {
            Some(_) => {
                Judgement::further("a run goes on until no rule applies, but one applies to this state")
            }
            None => Judgement::further("this run has no states yet")
                .help("write one on each line, from the first on"),
        };
        Err(self.with_state(judgement, proof.as_ref(), next.output, None).into())
    }

    /// Checks a table's only row, which is to be the state after so many steps.
    pub(super) fn one_state(&mut self, first: Solution, steps: usize) -> Result<(), Objection> {
        let last = (0..steps).try_fold(None, |last, _| self.state_after(last, first))?;
        let row = self.table.rows.first().ok_or_else(|| Judgement::further("there is no state here"))?;
        self.next_state(last, first, row).map(drop)
    }

    /// The state after `last`, if the row has it.
    fn next_state(
        &mut self,
        last: Option<Solution>,
        first: Solution,
        row: &Row,
    ) -> Result<Solution, Objection> {
        let Some(state) = self.state_after(last, first)? else {
            let judgement = Judgement::invalid(Slip::WrongRule, "no rule applies to the state before");
            return Err(judgement.help("the run ends there").into());
        };
        // `[a] b` may be a list that is applied, if no rule is called `a`.
        if let Some(whole) = row.with_unknown_label_as_data(&self.table.rules.set)
            && self.row(&whole).is_ok_and(|(written, _)| self.agree(&[(state.output, written)], self.budget))
        {
            return Ok(state);
        }
        let (written, _) = self.row(row)?;
        let proof = last.and_then(|_| self.interpreter.proof_of(state));
        let pairs = self.registers(state.output, written);
        if let Some(mismatch) = self.accept(&pairs)? {
            let judgement = self.wrong_state(last.zip(proof.as_ref()), state, written, mismatch);
            return Err(self.with_state(judgement, proof.as_ref(), state.output, Some(mismatch)).into());
        }
        match row.rule.as_deref().filter(|name| !self.names_the_step(name, proof.as_ref())) {
            Some(name) => Err(self.misnamed(name, "state", proof.map(|proof| proof.clause)).into()),
            None => Ok(state),
        }
    }

    fn state_after(
        &mut self,
        last: Option<Solution>,
        first: Solution,
    ) -> Result<Option<Solution>, Objection> {
        let Some(last) = last else { return Ok(Some(first)) };
        let next = self.interpreter.step(last, self.budget)?;
        next.map_or(Ok(()), |_| self.budget.step())?;
        Ok(next)
    }

    /// A step with premises may also be named for its innermost rule, where the work is done, or for all its rules.
    pub(super) fn names_the_step(&mut self, name: &str, proof: Option<&Proof>) -> bool {
        let Some(proof) = proof else { return name == "start" };
        let (mut innermost, mut premise) = (proof.clause, proof.premises.last().copied());
        while let Some(proof) = premise.map(|premise| self.interpreter.proof(premise)) {
            (innermost, premise) = (proof.clause, proof.premises.last().copied());
        }
        self.is_name_of(name, proof.clause)
            || self.is_name_of(name, innermost)
            || self.lists_the_rules(name, proof)
    }

    /// Whether the label has the rules of the proof in prefix order, with at most one `…` for some of them.
    fn lists_the_rules(&mut self, label: &str, proof: &Proof) -> bool {
        let names = Vec::from_iter(label.split(',').map(str::trim));
        let Ok(clauses) = self.interpreter.clauses_of(proof, self.budget) else { return false };
        let are_named = |names: &[&str], clauses: &[usize]| {
            names.len() == clauses.len()
                && names.iter().zip(clauses).all(|(name, clause)| self.is_name_of(name, *clause))
        };
        match names.iter().position(|name| matches!(*name, "…" | "...")) {
            Some(gap) if (1..=clauses.len()).contains(&names.len()) && gap > 0 => {
                let last = &names[gap + 1..];
                are_named(&names[..gap], &clauses[..gap])
                    && are_named(last, &clauses[clauses.len() - last.len()..])
            }
            _ => are_named(&names, &clauses),
        }
    }

    fn wrong_state(
        &mut self,
        step: Option<(Solution, &Proof)>,
        state: Solution,
        written: Value,
        mismatch: Mismatch,
    ) -> Judgement {
        let clause = step.map(|(_, proof)| proof.clause);
        let pairs = self.registers(state.output, written);
        let heading = self.table.rules.set.items.registers.get(mismatch.pair).filter(|_| pairs.len() > 1);
        let register = match heading {
            Some(heading) => format!("`{heading}`"),
            None if pairs.len() > 1 => format!("part {} of this state", mismatch.pair + 1),
            None => "this state".into(),
        };
        let fault = match clause {
            Some(clause) => format!("{register} is not what [{}] gives", self.table.clause(clause).name),
            None => format!("{register} is not as the machine starts on this term"),
        };
        let is_environment = heading.is_some_and(|heading| heading.to_lowercase().starts_with("env"));
        let judgement = (self.wrong_shape(state.output, written, &fault))
            .or_else(|| self.out_of_turn(step.map(|(last, _)| last), state, written, &fault))
            .or_else(|| self.by_another_rule(step?.0, step?.1, state.output, written, &fault))
            .unwrap_or_else(|| self.slip_within(&pairs, mismatch, is_environment, &fault));
        self.with_rule(judgement, clause)
    }

    fn wrong_shape(&mut self, expected: Value, written: Value, fault: &str) -> Option<Judgement> {
        let (heap, headings) = (self.interpreter.heap(), &self.table.rules.set.items.registers);
        let count = heap.parts(expected).len();
        (*heap.head(expected) == Head::Tuple && heap.symbol(expected) != heap.symbol(written)).then(|| {
            let names =
                if headings.len() == count { format!(": {}", headings.join(", ")) } else { String::new() };
            Judgement::invalid(Slip::WrongResult, fault).help(format!("a state has {count} parts{names}"))
        })
    }

    /// Whether it is an earlier or a later state of the run.
    fn out_of_turn(
        &mut self,
        last: Option<Solution>,
        mut state: Solution,
        written: Value,
        fault: &str,
    ) -> Option<Judgement> {
        let budget = self.tutor.budget();
        if last.is_some_and(|last| self.agree(&[(last.output, written)], &budget)) {
            return Some(Judgement::invalid(Slip::WrongKind, format!("{fault}: nothing has changed")));
        }
        for skipped in 1..=MOST_SKIPPED {
            state = self.interpreter.step(state, &budget).ok()??;
            if self.agree(&[(state.output, written)], &budget) {
                let rows = if skipped == 1 { "a row is".into() } else { format!("{skipped} rows are") };
                let judgement = Judgement::invalid(
                    Slip::SeveralSteps,
                    format!("{fault}: {rows} skipped before this one"),
                );
                return Some(judgement.help("each row takes one rule"));
            }
        }
        None
    }
}
