//! A pure term as a graph with iteration in it: `fⁿ x` is one part, for an `n` of any size.

use super::{Cell, Index, NODE_BYTES, Name, Term};
use crate::limits::{Budget, Limit};
use dashu_int::UBig;

/// A longer run of one operator is written with a numeral, where the notation allows that.
const LONGEST_RUN_WRITTEN: u32 = 1000;

pub(crate) struct Compressed {
    /// The nodes of the graph. Each comes after its children, so the whole term is the last.
    parts: Vec<DagNode>,
    size: u64,
}

/// A node of a [`Compressed`] term. It refers to its children by their positions.
pub(crate) enum DagNode {
    Var(Index),
    Free(Name),
    Lam(Name, usize),
    /// The operator, applied at least once.
    Apply {
        times: UBig,
        operator: usize,
        argument: usize,
    },
}

impl DagNode {
    /// Its outermost constructor.
    pub(super) fn cell(&self) -> Cell<'_> {
        match self {
            DagNode::Var(index) => Cell::Var(*index),
            DagNode::Free(name) => Cell::Free(name),
            DagNode::Lam(name, _) => Cell::Lam(name),
            DagNode::Apply { .. } => Cell::App,
        }
    }
}

impl Compressed {
    pub fn new(parts: Vec<DagNode>) -> Compressed {
        let mut sizes: Vec<u64> = Vec::with_capacity(parts.len());
        for part in &parts {
            sizes.push(match part {
                DagNode::Var(_) | DagNode::Free(_) => 1,
                DagNode::Lam(_, body) => sizes[*body].saturating_add(1),
                DagNode::Apply { times, operator, argument } => {
                    let each = sizes[*operator].saturating_add(1);
                    saturated(times).saturating_mul(each).saturating_add(sizes[*argument])
                }
            });
        }
        Compressed { size: *sizes.last().expect("a term has a part"), parts }
    }

    /// The number of nodes when written out as a tree, or `u64::MAX` if there are more.
    pub fn size(&self) -> u64 {
        self.size
    }

    pub(super) fn parts(&self) -> &[DagNode] {
        &self.parts
    }

    /// The `n` of `λf x. fⁿ x`, unless that is 0.
    pub fn church_numeral(&self) -> Option<&UBig> {
        self.numeral_at(self.parts.last()?)
    }

    fn numeral_at(&self, part: &DagNode) -> Option<&UBig> {
        let DagNode::Lam(_, inner) = part else { return None };
        let DagNode::Lam(_, body) = self.parts[*inner] else { return None };
        let DagNode::Apply { times, operator, argument } = &self.parts[body] else { return None };
        matches!(
            (&self.parts[*operator], &self.parts[*argument]),
            (DagNode::Var(Index(2)), DagNode::Var(Index(1)))
        )
        .then_some(times)
    }

    /// Whether a term of this size has room for a run that is abbreviated.
    pub fn may_have_long_run(size: u64) -> bool {
        size > 2 * u64::from(LONGEST_RUN_WRITTEN)
    }

    /// Whether [`Compressed::abbreviated`] differs from the term.
    pub fn has_long_run(&self) -> bool {
        self.parts.iter().any(|part| matches!(part, DagNode::Apply { times, .. } if is_long(times)))
    }

    /// The nodes of the term written out, in prefix order. Its size must have been found affordable.
    pub fn cells(&self) -> impl Iterator<Item = Cell<'_>> + Clone {
        // Each part that is still to write, with the number of applications of its run that are written already.
        let mut pending = vec![(self.parts.len() - 1, 0)];
        std::iter::from_fn(move || {
            let (position, written) = pending.pop()?;
            match &self.parts[position] {
                DagNode::Var(_) | DagNode::Free(_) => {}
                DagNode::Lam(_, body) => pending.push((*body, 0)),
                DagNode::Apply { times, operator, argument } => {
                    let is_last = written + 1 == saturated(times);
                    pending.push(if is_last { (*argument, 0) } else { (position, written + 1) });
                    pending.push((*operator, 0));
                }
            }
            Some(self.parts[position].cell())
        })
    }

    /// The term itself, which keeps the sharing.
    pub fn to_term(&self, budget: &Budget) -> Result<Term, Limit> {
        self.build(|_| None, budget)
    }

    /// Text for the same term: a long `fⁿ x` is `cN f x`, and a large numeral is the free name `cN`.
    pub fn abbreviated(&self, budget: &Budget) -> Result<Term, Limit> {
        self.build(|times| is_long(times).then(|| Term::free(format!("c{times}"))), budget)
    }

    fn build(&self, numeral: impl Fn(&UBig) -> Option<Term>, budget: &Budget) -> Result<Term, Limit> {
        let mut terms: Vec<Term> = Vec::with_capacity(self.parts.len());
        for part in &self.parts {
            budget.tick()?;
            terms.push(match part {
                DagNode::Var(index) => Term::var(*index),
                DagNode::Free(name) => Term::free(name),
                DagNode::Lam(..) if let Some(numeral) = self.numeral_at(part).and_then(&numeral) => numeral,
                DagNode::Lam(name, body) => Term::lam(name, terms[*body].clone()),
                DagNode::Apply { times, operator, argument } => {
                    let (operator, argument) = (terms[*operator].clone(), terms[*argument].clone());
                    match numeral(times) {
                        Some(numeral) => Term::app(Term::app(numeral, operator), argument),
                        None => iterate(saturated(times), &operator, argument, budget)?,
                    }
                }
            });
        }
        Ok(terms.pop().expect("a term has a part"))
    }
}

fn iterate(times: u64, operator: &Term, argument: Term, budget: &Budget) -> Result<Term, Limit> {
    if times > 1 {
        Limit::refuse_beyond_any_memory(times)?;
        budget.afford(times * NODE_BYTES as u64)?;
    }
    (0..times).try_fold(argument, |inner, _| budget.tick().map(|()| Term::app(operator.clone(), inner)))
}

fn is_long(times: &UBig) -> bool {
    saturated(times) > LONGEST_RUN_WRITTEN.into()
}

fn saturated(number: &UBig) -> u64 {
    u64::try_from(number).unwrap_or(u64::MAX)
}
