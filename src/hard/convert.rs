//! Converts a [`Term`] to a stored term, and a stored term to a [`Compressed`].

use super::store::{Attempt, GaveUp, Id, Store, StoredNode};
use crate::limits::Budget;
use crate::term::{Compressed, DagNode, Definition, Index, Name, Node, Term};
use rustc_hash::FxHashMap;

/// How many applications of a run cost one unit of fuel. Walking along a run allocates nothing, so it is cheap.
const RUN_FOR_A_UNIT: u64 = 128;

enum Task {
    Enter(Term),
    /// The term's parts are on the stack. If it is an application, it starts a run of this length.
    Build(Term, u64),
    /// The definition's body is on the stack.
    Define(Definition),
}

impl Store {
    /// Stores a term, with its definitions unfolded. `fix` on an abstraction is stored as `Y` applied to it, which
    /// has the same normal form. So recursive definitions are allowed too.
    pub fn import(&mut self, term: &Term) -> Attempt<Id> {
        // Each entry keeps its term alive, so that the address stays its own.
        let mut known: FxHashMap<usize, (Term, Id)> = FxHashMap::default();
        let mut defined: FxHashMap<Definition, Id> = FxHashMap::default();
        let (mut tasks, mut built) = (vec![Task::Enter(term.clone())], Vec::new());
        while let Some(task) = tasks.pop() {
            self.spend(1)?;
            match task {
                Task::Enter(term) => match (known.get(&term.address()), term.node()) {
                    (Some((_, id)), _) => built.push(*id),
                    (_, Node::Def(definition)) if defined.contains_key(definition) => {
                        built.push(defined[definition]);
                    }
                    (_, Node::Def(definition)) => {
                        tasks.push(Task::Define(definition.clone()));
                        tasks.push(Task::Enter(meaning(definition, &term)));
                    }
                    (_, Node::App(operator, _)) => {
                        let (length, argument) = self.run_of(operator, &term)?;
                        let parts = [Task::Enter(argument.clone()), Task::Enter(operator.clone())];
                        tasks.push(Task::Build(term, length));
                        tasks.extend(parts);
                    }
                    (_, Node::Var(index)) => built.push(self.var(index.0 - 1)?),
                    (_, Node::Free(name)) => {
                        let label = self.label(name);
                        built.push(self.make(StoredNode::Free(label))?);
                    }
                    (_, Node::Fix(part)) if !matches!(part.node(), Node::Lam(..)) => return Err(GaveUp),
                    (_, node) => {
                        tasks.push(Task::Build(term.clone(), 0));
                        tasks.extend(node.children().rev().map(|(part, _)| Task::Enter(part.clone())));
                    }
                },
                Task::Build(term, length) => {
                    let first = built.len() - term.node().children().count();
                    let id = match (term.node(), &built[first..]) {
                        (Node::Lam(name, _), &[body]) => {
                            let label = self.label(name);
                            self.lam(label, body)?
                        }
                        (Node::Fix(_), &[function]) => self.fixed_point(function)?,
                        (Node::App(..), &[f, x]) => self.iterate(length.into(), f, x)?,
                        (node, parts) => self.encode(node, parts.to_vec())?,
                    };
                    built.truncate(first);
                    known.insert(term.address(), (term, id));
                    built.push(id);
                }
                Task::Define(definition) => {
                    defined.insert(definition, *built.last().expect("the body came first"));
                }
            }
        }
        Ok(built.pop().expect("the term was built"))
    }

    /// How often `term` applies this very operator, and to what.
    fn run_of<'t>(&mut self, operator: &Term, mut term: &'t Term) -> Attempt<(u64, &'t Term)> {
        let mut length = 0;
        while let Node::App(next, argument) = term.node()
            && next.address() == operator.address()
        {
            (length, term) = (length + 1, argument);
            self.spend(u64::from(length % RUN_FOR_A_UNIT == 0))?;
        }
        Ok((length, term))
    }

    /// `(λx. f (x x)) (λx. f (x x))`
    fn fixed_point(&mut self, f: Id) -> Attempt<Id> {
        let (f, x, name) = (self.shift(f, 1)?, self.var(0)?, self.label(&Name::from("x")));
        let again = self.app(x, x)?;
        let body = self.app(f, again)?;
        let half = self.lam(name, body)?;
        self.app(half, half)
    }

    /// The term must have no constants.
    pub fn export(&self, term: Id) -> Compressed {
        let ids = self.parts_of(term);
        let position = |part: Id| ids.binary_search(&part).expect("it is a part");
        let part = |id: &Id| match self.shape(*id) {
            StoredNode::Var(skipped) => DagNode::Var(Index(skipped + 1)),
            StoredNode::Free(name) => DagNode::Free(self.name(name).clone()),
            StoredNode::Constant(_) => unreachable!("a term with constants is decoded"),
            StoredNode::Lam(name, body) => DagNode::Lam(self.name(name).clone(), position(body)),
            StoredNode::Apply(times, f, x) => {
                DagNode::Apply { times: self.count(times), operator: position(f), argument: position(x) }
            }
        };
        Compressed::new(ids.iter().map(part).collect())
    }
}

/// What a defined name stands for, in a form that does not lead back to the name.
fn meaning(definition: &Definition, name: &Term) -> Term {
    if definition.is_recursive() {
        Budget::unlimited(|budget| name.unfold_definitions(budget))
    } else {
        definition.body()
    }
}
