//! Normal terms with named variables, so that one copy serves under any number of binders.

use crate::limits::{Budget, Limit};
use crate::machine::parts::Link;
use crate::term::{Index, Level, Name, Term};
use rustc_hash::FxHashMap;

/// A fresh variable. They are numbered from 1, and one that is bound further in has a higher number.
#[derive(Clone)]
pub(super) struct Variable {
    pub name: Name,
    pub number: u64,
}

/// A node, and its scope: the number of a variable that is bound around every use of the term, and no
/// further out than the term's free variables. A closed term may have 0.
#[derive(Clone)]
pub(super) struct Normal(Link<(NormalNode, u64)>);

enum NormalNode {
    Free(Term),
    /// Its scope is its number.
    Variable,
    Lam(Variable, Normal),
    App(Normal, Normal),
}

/// A node, the binder of its scope, and its distance from that binder. These settle all its indices.
type Place = (usize, u64, Index);

enum Task<'a> {
    Enter(&'a Normal),
    Build(&'a Normal, Place),
}

impl Normal {
    pub fn free(name: Term) -> Normal {
        Normal(Link::new((NormalNode::Free(name), 0)))
    }

    pub fn variable(variable: Variable) -> Normal {
        Normal(Link::new((NormalNode::Variable, variable.number)))
    }

    pub fn app(operator: Normal, argument: Normal) -> Normal {
        let scope = operator.scope().max(argument.scope());
        Normal(Link::new((NormalNode::App(operator, argument), scope)))
    }

    /// `outer` is a scope for all that the body has free besides `variable`.
    pub fn lam(variable: Variable, body: Normal, outer: u64) -> Normal {
        let scope = outer.min(body.scope());
        Normal(Link::new((NormalNode::Lam(variable, body), scope)))
    }

    fn scope(&self) -> u64 {
        self.0.1
    }

    /// The term with de Bruijn indices. A shared part stays shared wherever its indices are the same.
    pub fn to_term(&self, budget: &Budget) -> Result<Term, Limit> {
        // For each variable in scope: which visit of its binder this is, and its level.
        let mut binders: FxHashMap<u64, (u64, Level)> = FxHashMap::default();
        let (mut visits, mut depth) = (0, Level::ROOT);
        let mut known: FxHashMap<Place, Term> = FxHashMap::default();
        let (mut tasks, mut built) = (vec![Task::Enter(self)], Vec::<Term>::new());
        while let Some(task) = tasks.pop() {
            budget.tick()?;
            budget
                .afford((size_of_val(&tasks[..]) + known.capacity() * size_of::<(Place, Term)>()) as u64)?;
            match task {
                Task::Enter(normal) => {
                    let (visit, level) = binders.get(&normal.scope()).copied().unwrap_or((0, depth));
                    let place = (normal.0.address(), visit, level.index_at(depth));
                    match &normal.0.0 {
                        _ if let Some(term) = known.get(&place) => built.push(term.clone()),
                        NormalNode::Free(name) => built.push(name.clone()),
                        NormalNode::Variable => built.push(Term::var(level.index_at(depth))),
                        NormalNode::Lam(variable, body) => {
                            visits += 1;
                            binders.insert(variable.number, (visits, depth));
                            depth = depth.under(1);
                            tasks.extend([Task::Build(normal, place), Task::Enter(body)]);
                        }
                        NormalNode::App(m, n) => {
                            tasks.extend([Task::Build(normal, place), Task::Enter(n), Task::Enter(m)])
                        }
                    }
                }
                Task::Build(normal, place) => {
                    let last = built.pop().expect("its parts were built");
                    let term = if let NormalNode::Lam(variable, _) = &normal.0.0 {
                        binders.remove(&variable.number);
                        depth.0 -= 1;
                        Term::lam(&variable.name, last)
                    } else {
                        Term::app(built.pop().expect("its parts were built"), last)
                    };
                    known.extend(normal.0.is_shared().then(|| (place, term.clone())));
                    built.push(term);
                }
            }
        }
        Ok(built.pop().expect("the root was built"))
    }
}
