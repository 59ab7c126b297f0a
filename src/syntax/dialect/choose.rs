//! Picks the dialect of a text.
//!
//! The standard syntax wins unless another dialect has convincing evidence, or is plausible where the standard fails.

use super::Row;
use super::evidence::{Clue, Evidence, Survey, Weight};
use crate::syntax::Dialect;
use crate::syntax::parse::{Draft, Known};

/// The chosen parse, why it was chosen, and the other parses that are plausible.
pub(in crate::syntax) struct Choice {
    pub row: &'static Row,
    pub draft: Draft,
    pub(super) guesses: Vec<Guess>,
    pub(super) rivals: Vec<Candidate>,
}

/// The record that one dialect was chosen over another.
pub(super) struct Guess {
    pub row: &'static Row,
    pub clue: Option<Clue>,
    /// The dialect that it displaced, if the text is valid in that too.
    pub displaced: Option<Dialect>,
}

pub(super) struct Candidate {
    pub row: &'static Row,
    pub draft: Draft,
    pub evidence: Evidence,
}

/// `file` is the source's name. `habit` is the dialect that earlier entries of the REPL were found to be in.
pub(in crate::syntax) fn choose(
    file: &str,
    text: &str,
    stated: Dialect,
    habit: Option<&'static Row>,
    known: Known,
) -> Choice {
    let row = Row::of(stated);
    let mut choice = Choice { row, draft: row.read(text, known), guesses: Vec::new(), rivals: Vec::new() };
    if stated == Dialect::Auto {
        choice.weigh(file, text, habit, known);
    }
    if choice.row.dialect == Dialect::Latex {
        choice.weigh(file, text, habit, known);
    }
    choice
}

impl Choice {
    /// The dialect that was detected in the text, unless that is the standard syntax.
    pub fn habit(&self) -> Option<&'static Row> {
        self.guesses.last().map(|guess| guess.row).filter(|_| self.draft.is_valid())
    }

    /// Compares the current parse with those of the competing dialects, and keeps the best.
    fn weigh(&mut self, file: &str, text: &str, habit: Option<&'static Row>, known: Known) {
        if self.draft.is_cut_short() {
            return;
        }
        let (survey, base) = (Survey { file, text, base: &self.draft, known }, self.row.dialect);
        let mut candidates: Vec<Candidate> = Vec::new();
        for row in Row::all().filter(|row| row.against == Some(base)) {
            let leader = candidates.iter().find(|candidate| candidate.wins());
            if leader.is_some_and(|leader| !leader.row.kin.contains(&row.dialect)) || !(row.signs)(&survey) {
                continue;
            }
            let draft = row.read(text, known);
            // A parse that ran out of memory or time might have been the right one, so its error is reported.
            if draft.is_cut_short() {
                self.draft = draft;
                return;
            }
            let evidence = (row.evidence)(&survey, &draft);
            candidates.extend((evidence.weight >= Weight::Plausible).then_some(Candidate {
                row,
                draft,
                evidence,
            }));
        }

        let is_valid = self.draft.is_valid();
        let first = |wanted: &dyn Fn(&Candidate) -> bool| candidates.iter().position(wanted);
        let winner = first(&Candidate::wins)
            .or_else(|| first(&|candidate| !is_valid && candidate.draft.is_valid()))
            // The errors are then those of the dialect that the text is plainly meant to be in.
            .or_else(|| first(&|candidate| !is_valid && candidate.evidence.weight == Weight::Convincing));
        // The dialect of earlier entries is given up only for convincing evidence of an unrelated one.
        let yields = |habit: &Row| {
            let other = winner.map(|at| &candidates[at]).filter(|other| other.wins());
            other.is_some_and(|other| {
                other.row.dialect != habit.dialect && !other.row.kin.contains(&habit.dialect)
            })
        };
        if let Some(row) = habit.filter(|row| row.against == Some(base) && !yields(row)) {
            let draft = row.read(text, known);
            if draft.is_valid() && (row.evidence)(&survey, &draft).weight != Weight::Contrary {
                (self.row, self.draft) = (row, draft);
                return;
            }
        }
        if let Some(Candidate { row, draft, evidence }) = winner.map(|at| candidates.remove(at)) {
            self.guesses.push(Guess { row, clue: evidence.reason, displaced: is_valid.then_some(base) });
            (self.row, self.draft) = (row, draft);
            candidates.retain(|candidate| row.kin.contains(&candidate.row.dialect));
        }
        candidates.retain(|candidate| candidate.draft.is_valid());
        self.rivals = candidates;
    }
}

impl Candidate {
    fn wins(&self) -> bool {
        self.evidence.weight == Weight::Certain
            || (self.evidence.weight == Weight::Convincing && self.draft.is_valid())
    }
}
