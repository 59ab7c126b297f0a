//! Finds the relations that give an input one solution at most. The solver looks for no second one of those.

use super::pattern::Comparison;
use super::program::{Case, Instruction};
use super::{Compiler, Pattern};
use crate::rules::tree::Procedure;

/// Pairs of rules are compared, so a relation with more is not looked at.
pub(super) const MOST_COMPARED: usize = 300;

pub(super) fn mark(compiler: &mut Compiler, inputs: &[Pattern]) {
    let mut verdicts: Vec<bool> = (compiler.routines.iter())
        .map(|routine| {
            !matches!(routine.procedure, Procedure::Relation(_))
                || rules_exclude_each_other(&routine.cases, compiler, inputs)
        })
        .collect();
    loop {
        let has_choice = |case: &Case| {
            compiler.instructions(case).any(|instruction| match instruction {
                Instruction::Premise { routine, .. } => !verdicts[*routine],
                other => matches!(other, Instruction::Split { .. }),
            })
        };
        let mut routines = compiler
            .routines
            .iter()
            .enumerate()
            .filter(|(_, one)| matches!(one.procedure, Procedure::Relation(_)));
        let Some((number, _)) =
            routines.find(|(number, one)| verdicts[*number] && one.cases.iter().any(has_choice))
        else {
            break;
        };
        verdicts[number] = false;
    }
    compiler
        .routines
        .iter_mut()
        .zip(verdicts)
        .for_each(|(routine, verdict)| routine.is_deterministic = verdict);
}

fn rules_exclude_each_other(cases: &[Case], compiler: &Compiler, inputs: &[Pattern]) -> bool {
    // An `unfold` that applies is the only case that does.
    let cases = &cases[cases.partition_point(|case| !compiler.items.clauses[case.clause].is_rule())..];
    let exclude = |a: &Case, b: &Case| {
        let parting = compiler
            .instructions(a)
            .zip(compiler.instructions(b))
            .find(|(a, b)| a != b || matches!(a, Instruction::Unless { .. }));
        parting.is_some_and(|(a, b)| contradict(a, b))
            || !Comparison::new(&compiler.grammars).may_overlap(&inputs[a.clause], &inputs[b.clause])
    };
    cases.len() <= MOST_COMPARED
        && cases.iter().enumerate().all(|(at, a)| cases[..at].iter().all(|b| exclude(a, b)))
}

/// Whether one of the two must fail, after the same instructions.
fn contradict(a: &Instruction, b: &Instruction) -> bool {
    use Instruction::{Is, Open, Relate};
    match (a, b) {
        (Is { from: a, .. } | Open { from: a, .. }, Is { from: b, .. } | Open { from: b, .. }) => a == b,
        (&Relate { left, right, test, wanted }, _) => *b == Relate { left, right, test, wanted: !wanted },
        _ => false,
    }
}

impl Compiler<'_> {
    /// All but the last, which concludes.
    pub(super) fn instructions(&self, case: &Case) -> impl Iterator<Item = &Instruction> + use<'_> {
        self.code[case.entry..]
            .iter()
            .take_while(|instruction| !matches!(instruction, Instruction::Conclude { .. }))
    }
}
