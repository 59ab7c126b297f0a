//! A term as the list of its distinct subterms.

use super::{Node, Term};
use crate::limits::{Budget, Limit};
use rustc_hash::FxHashMap;

pub(crate) struct DistinctPart {
    pub term: Term,
    /// The numbers of its immediate subterms, left to right.
    pub children: Vec<usize>,
    /// Its loose indices, in increasing order.
    pub loose: Vec<u32>,
}

impl Term {
    /// The subterms in postfix order, without any that is α-equal to an earlier one. The term itself is the last.
    pub(crate) fn distinct_parts(&self, budget: &Budget) -> Result<Vec<DistinctPart>, Limit> {
        let (mut parts, mut numbers) = (Vec::<DistinctPart>::new(), FxHashMap::default());
        let (mut pending, mut done) = (vec![(self, false)], Vec::new());
        while let Some((term, has_children)) = pending.pop() {
            budget.tick()?;
            let node = term.node();
            if has_children {
                let children = done.split_off(done.len() - node.children().count());
                let mut loose = if let Node::Var(index) = node { vec![index.0] } else { Vec::new() };
                for (&child, (_, binders)) in children.iter().zip(node.children()) {
                    let inside: &DistinctPart = &parts[child];
                    budget.ticks(inside.loose.len() as u32)?;
                    loose.extend(inside.loose.iter().filter(|i| **i > binders).map(|i| i - binders));
                }
                loose.sort_unstable();
                loose.dedup();
                numbers.insert(term, parts.len());
                done.push(parts.len());
                parts.push(DistinctPart { term: term.clone(), children, loose });
            } else if let Some(&number) = numbers.get(term) {
                done.push(number);
            } else {
                pending.push((term, true));
                pending.extend(node.children().rev().map(|(child, _)| (child, false)));
            }
        }
        Ok(parts)
    }
}
