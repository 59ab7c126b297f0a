//! A derivation: one judgement to a line, above its indented premises.

use super::rows::Row;
use super::{Examiner, Objection};
use crate::engine::count;
use crate::proof::{Judgement, Slip};
use crate::rules::tree::{Clause, Construct, Procedure, Test};
use crate::rules::{Proof, Solution, Value};

/// Why a judgement is not accepted.
struct Fault {
    judgement: Judgement,
    /// Whether all is right but what stands right of the arrow.
    is_in_result: bool,
}

/// For each row, those that are its premises. And the rows that are no premise.
pub(super) fn children(rows: &[Row]) -> (Vec<Vec<usize>>, Vec<usize>) {
    let (mut children, mut roots, mut open) = (vec![Vec::new(); rows.len()], Vec::new(), Vec::<usize>::new());
    for (at, row) in rows.iter().enumerate() {
        open.truncate(open.partition_point(|above| rows[*above].indent < row.indent));
        open.last().map_or(&mut roots, |parent| &mut children[*parent]).push(at);
        open.push(at);
    }
    (children, roots)
}

impl Examiner<'_> {
    /// Small-step rules have a derivation for each step, and any number of these may be given.
    pub(super) fn derivation(&mut self, mut state: Solution) -> Result<(), Objection> {
        let (children, roots) = children(&self.table.rows);
        let is_big_step = self.table.rules.set.is_big_step();
        if roots.is_empty() && (is_big_step || self.interpreter.step(state, self.budget)?.is_some()) {
            let help = "write one on each line, with its premises indented below it";
            return Err(Judgement::further("this derivation has no judgements yet").help(help).into());
        }
        for root in roots {
            self.at = root;
            let next = match is_big_step {
                true if root == 0 => Some(self.interpreter.big_step(state, self.budget)?),
                true => None,
                false => self.interpreter.step(state, self.budget)?,
            };
            let Some((next, proof)) = next.and_then(|next| Some((next, self.interpreter.proof_of(next)?)))
            else {
                let judgement =
                    Judgement::invalid(Slip::Premises, "the derivation is complete before this judgement");
                return Err(judgement.help("a premise is indented further than its conclusion").into());
            };
            self.tree(proof, &children)?;
            state = next;
        }
        self.at = self.table.rows.len();
        if !self.table.answers.is_empty()
            && !is_big_step
            && self.interpreter.step(state, self.budget)?.is_some()
        {
            return Err(Judgement::further("there is another step before the answer").into());
        }
        self.answers(state)
    }

    /// The tree whose root is the row that is being looked at.
    fn tree(&mut self, root: Proof, children: &[Vec<usize>]) -> Result<(), Objection> {
        let mut pending = vec![(self.at, Ok(root), String::new())];
        while let Some((at, proof, role)) = pending.pop() {
            self.at = at;
            let proof: Proof = proof?;
            if let Some(Fault { judgement, is_in_result }) = self.fault(at, &proof, &role)? {
                let origin = is_in_result.then(|| self.origin(at, &proof, children)).flatten();
                return Err(match origin {
                    Some(origin) => {
                        judgement.help(format!("the mistake seems to start in judgement {}", origin + 1))
                    }
                    None => judgement,
                }
                .into());
            }
            if children[at].len() < proof.premises.len() {
                return Err(self.lacks_a_premise(&proof, &children[at]).into());
            }
            let clause = self.table.clause(proof.clause);
            for (place, child) in children[at].iter().enumerate().rev() {
                let premise = proof.premises.get(place).map(|premise| self.interpreter.proof(*premise));
                let extra = || {
                    let message = format!(
                        "[{}] has {}, so this is one too many",
                        clause.name,
                        premises(proof.premises.len())
                    );
                    Judgement::invalid(Slip::Premises, message).help("a side condition gets no line")
                };
                pending.push((*child, premise.ok_or_else(extra), self.premise_name(clause, place)));
            }
        }
        Ok(())
    }

    /// `role` says which premise it is, unless it is a root.
    fn fault(&mut self, at: usize, proof: &Proof, role: &str) -> Result<Option<Fault>, Objection> {
        let (row, clause) = (&self.table.rows[at], self.table.clause(proof.clause));
        let ((left, Some((arrow, right))), Some(output)) = (self.row(row)?, proof.output) else {
            unreachable!("a judgement has an arrow, and a finished proof a result")
        };
        let mut pairs = self.registers(proof.input, left);
        let inputs = pairs.len();
        pairs.push((output, right));
        let wanted = if role.is_empty() { "the judgement for this term" } else { role };
        let (judgement, mismatch) = match self.accept(&pairs)? {
            _ if clause.defines != Procedure::Relation(arrow) => (
                Judgement::invalid(Slip::WrongKind, format!("{wanted} has the arrow `{}`", clause.defines)),
                None,
            ),
            Some(mismatch) if mismatch.pair == inputs => {
                let fault = format!("the result is not what [{}] gives", clause.name);
                let judgement = self.slip_within(&pairs, mismatch, false, &fault);
                (self.with_rule(judgement, Some(proof.clause)), Some(mismatch))
            }
            Some(mismatch) => {
                let is_environment =
                    inputs > 1 && before_turnstile(clause).is_some_and(|before| mismatch.pair < before);
                let part = match before_turnstile(clause) {
                    Some(_) if is_environment => "what stands before `⊢`",
                    Some(_) if inputs > 1 => "what stands after `⊢`",
                    _ => "the left side",
                };
                let fault = format!("{part} is not that of {wanted}");
                (self.slip_within(&pairs, mismatch, is_environment, &fault), Some(mismatch))
            }
            None => {
                let name = row.rule.as_deref().filter(|name| !self.is_name_of(name, proof.clause));
                let judgement = name.map(|name| self.misnamed(name, "judgement", Some(proof.clause)));
                return Ok(judgement.map(|judgement| Fault { judgement, is_in_result: false }));
            }
        };
        let is_in_result = mismatch.is_some_and(|mismatch| mismatch.pair == inputs);
        Ok(Some(Fault { judgement: self.with_judgement(judgement, proof, mismatch), is_in_result }))
    }

    /// A wrong result is often only passed on. This finds the judgement below it that first has one of its own.
    fn origin(&mut self, at: usize, proof: &Proof, children: &[Vec<usize>]) -> Option<usize> {
        const DEEPEST: usize = 20;
        let (mut origin, mut premises) = (None, proof.premises.clone());
        for _ in 0..DEEPEST {
            let mut below = children[origin.unwrap_or(at)].iter().zip(premises);
            let wrong = below.find_map(|(child, premise)| {
                let proof = self.interpreter.proof(premise);
                Some((*child, self.fault(*child, &proof, "").ok()??.is_in_result, proof))
            });
            match wrong {
                Some((child, true, proof)) => (origin, premises) = (Some(child), proof.premises),
                Some((child, ..)) => return Some(child),
                None => break,
            }
        }
        origin
    }

    fn lacks_a_premise(&mut self, proof: &Proof, written: &[usize]) -> Judgement {
        let (budget, clause) = (self.tutor.budget(), self.table.clause(proof.clause));
        let mut is_given = |(row, premise): (&usize, &Value)| {
            let input = self.interpreter.proof(*premise).input;
            self.row(&self.table.rows[*row]).is_ok_and(|(left, _)| self.agree(&[(input, left)], &budget))
        };
        let place =
            written.iter().zip(&proof.premises).position(|pair| !is_given(pair)).unwrap_or(written.len());
        let message = format!("{} is missing", self.premise_name(clause, place));
        let help = format!(
            "[{}] has {}, each indented below this line",
            clause.name,
            premises(proof.premises.len())
        );
        let missing = self.interpreter.proof(proof.premises[place]);
        self.with_judgement(Judgement::invalid(Slip::Premises, message).help(help), &missing, None)
    }

    fn premise_name(&self, clause: &Clause, place: usize) -> String {
        let mut premises =
            clause.conditions.iter().filter(|condition| matches!(condition.test, Test::Premise(_)));
        let text =
            premises.nth(place).map(|premise| format!(" (`{}`)", self.table.rules.set.text(premise.span)));
        format!("premise {} of [{}]{}", place + 1, clause.name, text.unwrap_or_default())
    }
}

fn premises(number: usize) -> String {
    if number == 0 { "no premise".into() } else { count(number as u64, "premise") }
}

/// How many parts of the rule's input stand before a `⊢`.
pub(super) fn before_turnstile(clause: &Clause) -> Option<usize> {
    if let Construct::Tuple { before_turnstile, .. } = clause.input.construct {
        before_turnstile
    } else {
        None
    }
}
