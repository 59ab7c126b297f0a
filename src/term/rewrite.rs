//! The one loop that rebuilds a term, of any depth and with any sharing.

use super::{SMALL, Term};
use crate::limits::{Budget, Limit};
use rustc_hash::FxHashMap;

/// Building this many nodes of a small subterm counts as one tick.
const NODES_FOR_A_TICK: u32 = 16;

/// What [`Term::rewrite`] should do with a subterm.
pub(crate) enum Visit {
    Keep,
    Replace(Term),
    /// Rewrite its parts.
    Descend,
}

impl Term {
    /// Rebuilds the term from the top. `visit` gets a subterm and the number of binders above it, and
    /// must depend on nothing else, because a large shared part is rewritten only once.
    #[inline]
    pub(crate) fn rewrite(
        &self,
        budget: &Budget,
        mut visit: impl FnMut(&Term, u32) -> Result<Visit, Limit>,
    ) -> Result<Term, Limit> {
        let mut rewriter = Rewriter { visit: &mut visit, failure: None, new_nodes: 0 };
        if self.size() <= SMALL {
            let rebuilt = rewriter.small(self, 0);
            return rewriter.account(budget).map(|()| rebuilt);
        }
        rewriter.large(self, budget)
    }
}

struct Rewriter<F> {
    visit: F,
    failure: Option<Limit>,
    /// The nodes that were built since the budget was last told.
    new_nodes: u32,
}

enum Task<'a> {
    Enter(&'a Term, u32),
    Build(&'a Term, u32),
}

impl<F: FnMut(&Term, u32) -> Result<Visit, Limit>> Rewriter<F> {
    #[inline(always)]
    fn account(&mut self, budget: &Budget) -> Result<(), Limit> {
        self.failure.map_or_else(|| budget.ticks(std::mem::take(&mut self.new_nodes) / NODES_FOR_A_TICK), Err)
    }

    /// The result for a subterm that needs no descent.
    #[inline(always)]
    fn settle(&mut self, term: &Term, depth: u32) -> Option<Term> {
        match (self.visit)(term, depth) {
            Ok(Visit::Descend) => None,
            Ok(Visit::Keep) => Some(term.clone()),
            Ok(Visit::Replace(new)) => Some(new),
            Err(limit) => {
                self.failure = Some(limit);
                Some(term.clone())
            }
        }
    }

    #[inline(always)]
    fn small(&mut self, term: &Term, depth: u32) -> Term {
        self.settle(term, depth).unwrap_or_else(|| self.small_parts(term, depth))
    }

    fn small_parts(&mut self, term: &Term, depth: u32) -> Term {
        self.new_nodes += 1;
        Term::new(term.node().map(|part, binders| self.small(part, depth + binders)))
    }

    fn large(&mut self, root: &Term, budget: &Budget) -> Result<Term, Limit> {
        let mut tasks = Vec::with_capacity(16);
        let mut built: Vec<Term> = Vec::with_capacity(16);
        let mut known: FxHashMap<(usize, u32), Term> = FxHashMap::default();
        tasks.push(Task::Enter(root, 0));
        while let Some(task) = tasks.pop() {
            match task {
                Task::Enter(term, depth) if term.size() <= SMALL => built.push(self.small(term, depth)),
                Task::Enter(term, depth) => {
                    let settled = self.settle(term, depth);
                    match settled.or_else(|| known.get(&(term.address(), depth)).cloned()) {
                        Some(done) => built.push(done),
                        None => {
                            tasks.push(Task::Build(term, depth));
                            let parts = term.node().children().rev();
                            tasks.extend(parts.map(|(part, binders)| Task::Enter(part, depth + binders)));
                        }
                    }
                }
                Task::Build(term, depth) => {
                    let mut parts = built.drain(built.len() - term.node().children().count()..);
                    let new = Term::new(term.node().map(|_, _| parts.next().expect("one for each part")));
                    drop(parts);
                    if term.is_shared() && !tasks.is_empty() {
                        known.insert((term.address(), depth), new.clone());
                    }
                    built.push(new);
                    budget.tick()?;
                }
            }
            self.account(budget)?;
        }
        Ok(built.pop().expect("the root was built"))
    }
}
