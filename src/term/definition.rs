//! Defined names. A term carries its definitions with it, so no engine needs a table of them.

use super::{FREE, Index, Name, Node, PRIMITIVE, Term, Visit};
use crate::limits::{Budget, Limit};
use rustc_hash::{FxHashMap, FxHashSet};
use std::hash::{Hash, Hasher};
use std::sync::Arc;

/// One top-level definition. Two are equal only if they come from the same place.
#[derive(Clone)]
pub(crate) struct Definition {
    group: Arc<Group>,
    member: u32,
}

/// Definitions that refer to each other. In their bodies the loose index `i + 1` stands for member `i`,
/// so that the references form no cycle and are freed by counting.
struct Group {
    members: Vec<(Name, Term)>,
    recursive: bool,
    contents: u8,
}

impl Definition {
    /// A definition that does not refer to itself. `body` has no loose index.
    pub fn new(name: Name, body: Term) -> Definition {
        Definition::group(vec![(name, body)]).remove(0)
    }

    /// Mutually recursive definitions, in whose bodies the loose index `i + 1` stands for `members[i]`.
    pub fn group(members: Vec<(Name, Term)>) -> Vec<Definition> {
        let recursive = members.iter().any(|(_, body)| body.loose() > 0);
        let contents = members.iter().fold(0, |all, (_, body)| all | body.0.contains) & (FREE | PRIMITIVE);
        Definition::members_of(&Arc::new(Group { members, recursive, contents }))
    }

    /// Mutually recursive definitions. `member_of` tells which of them a defined name in a body stands for.
    pub fn tie(
        members: Vec<(Name, Term)>,
        member_of: impl Fn(&Definition) -> Option<usize>,
        budget: &Budget,
    ) -> Result<Vec<Definition>, Limit> {
        let tied = |(name, body): (Name, Term)| {
            let body = body.replace_definitions(budget, |used, depth| {
                member_of(used).map(|member| Term::var(depth + member as u32 + 1))
            });
            Ok((name, body?))
        };
        members.into_iter().map(tied).collect::<Result<_, _>>().map(Definition::group)
    }

    /// Every definition that the terms need, in groups that refer only to themselves and to earlier groups.
    pub fn groups_used_by(terms: &[&Term]) -> Vec<Vec<Definition>> {
        let mut groups = Vec::new();
        let mut opened = FxHashSet::default();
        let used = terms.iter().flat_map(|term| term.definitions_used());
        let mut pending: Vec<_> = used.map(|definition| (definition, false)).collect();
        while let Some((next, is_ready)) = pending.pop() {
            if is_ready {
                groups.push(Definition::members_of(&next.group));
            } else if opened.insert(next.group_address()) {
                pending.push((next.clone(), true));
                let used = next.group.members.iter().flat_map(|(_, body)| body.definitions_used());
                pending.extend(used.map(|definition| (definition, false)));
            }
        }
        groups
    }

    fn members_of(group: &Arc<Group>) -> Vec<Definition> {
        (0..group.members.len() as u32).map(|member| Definition { group: group.clone(), member }).collect()
    }

    pub fn name(&self) -> &Name {
        &self.group.members[self.member as usize].0
    }

    /// The nodes of its body.
    pub fn size(&self) -> u64 {
        self.group.members[self.member as usize].1.size()
    }

    /// Whether unfolding it can lead back to it.
    pub fn is_recursive(&self) -> bool {
        self.group.recursive
    }

    /// Whether the two are of one group, so that each leads to the other.
    pub fn is_beside(&self, other: &Definition) -> bool {
        Arc::ptr_eq(&self.group, &other.group)
    }

    /// Whether it is only a name for itself, as in `a = b; b = a`.
    pub fn is_circular(&self, budget: &Budget) -> Result<bool, Limit> {
        let mut member = self.member;
        for _ in &self.group.members {
            let Node::Var(index) = self.group.members[member as usize].1.node() else { return Ok(false) };
            member = index.0 - 1;
            budget.tick()?;
        }
        Ok(true)
    }

    /// What the name stands for. Other defined names in it stay folded.
    pub fn body(&self) -> Term {
        let body = &self.group.members[self.member as usize].1;
        if !self.is_recursive() {
            return body.clone();
        }
        let sibling = |index: Index| Definition { group: self.group.clone(), member: index.0 - 1 };
        Budget::unlimited(|budget| {
            body.map_loose(budget, |index, _| Ok(Term::new(Node::Def(sibling(index)))))
        })
    }

    pub(super) fn weak(&self, passing: super::Passing) -> super::Weak {
        self.group.members[self.member as usize].1.weak(passing)
    }

    pub(super) fn contents(&self) -> u8 {
        self.group.contents
    }

    /// The bodies, if this was the last reference to them.
    pub(super) fn into_bodies(self) -> impl Iterator<Item = Term> {
        Arc::into_inner(self.group).into_iter().flat_map(|group| group.members).map(|(_, body)| body)
    }

    fn group_address(&self) -> usize {
        Arc::as_ptr(&self.group) as usize
    }
}

impl PartialEq for Definition {
    fn eq(&self, other: &Self) -> bool {
        (self.group_address(), self.member) == (other.group_address(), other.member)
    }
}

impl Eq for Definition {}

impl Hash for Definition {
    fn hash<H: Hasher>(&self, state: &mut H) {
        (self.group_address(), self.member).hash(state);
    }
}

impl Term {
    /// The term with every defined name replaced by its body, which all its uses share.
    /// A recursive definition has no finite unfolding, so it is written with `fix`.
    pub(crate) fn unfold_definitions(&self, budget: &Budget) -> Result<Term, Limit> {
        self.unfold_definitions_but(|_| false, budget)
    }

    /// The term, or the body of the definition that it names, unless that is recursive.
    pub(crate) fn inlined(&self) -> Term {
        let mut term = self.clone();
        while let Node::Def(definition) = term.node()
            && !definition.is_recursive()
        {
            term = definition.body();
        }
        term
    }

    /// Replaces defined names by their bodies, except for the definitions that `keeps` accepts.
    pub(crate) fn unfold_definitions_but(
        &self,
        keeps: impl Fn(&Definition) -> bool,
        budget: &Budget,
    ) -> Result<Term, Limit> {
        let mut unfolded: FxHashMap<Definition, Term> = FxHashMap::default();
        for members in Definition::groups_used_by(&[self]).into_iter().filter(|members| !keeps(&members[0])) {
            let group = &members[0].group;
            let unfold =
                |body: &Term| body.replace_definitions(budget, |used, _| unfolded.get(used).cloned());
            let bodies = group.members.iter().map(|(_, body)| unfold(body)).collect::<Result<_, _>>()?;
            let closed = close_group(group, bodies, budget)?;
            unfolded.extend(members.into_iter().zip(closed));
        }
        self.replace_definitions(budget, |used, _| unfolded.get(used).cloned())
    }

    /// The defined names that occur in the term itself, each once, left to right.
    pub(crate) fn definitions_used(&self) -> Vec<Definition> {
        let mut seen = FxHashSet::default();
        let used = self.distinct_subterms(Term::has_definitions).filter_map(|part| match part.node() {
            Node::Def(definition) if seen.insert(definition) => Some(definition.clone()),
            _ => None,
        });
        used.collect()
    }

    /// Replaces each defined name for which `replace`, given the number of binders above it, has a term.
    fn replace_definitions(
        &self,
        budget: &Budget,
        replace: impl Fn(&Definition, u32) -> Option<Term>,
    ) -> Result<Term, Limit> {
        self.rewrite(budget, |term, depth| {
            Ok(match term.node() {
                Node::Def(used) => replace(used, depth).map_or(Visit::Keep, Visit::Replace),
                _ if term.has_definitions() => Visit::Descend,
                _ => Visit::Keep,
            })
        })
    }
}

/// A closed term for each member. One recursive member is `fix (λf. body)`. Several are picked by number
/// from `fix (λgroup member. if member == 0 then body₀ else …)`, which is sound by value and by name.
fn close_group(group: &Group, mut bodies: Vec<Term>, budget: &Budget) -> Result<Vec<Term>, Limit> {
    if !group.recursive {
        return Ok(bodies);
    }
    if let [(name, _)] = &group.members[..] {
        return Ok(vec![Term::new(Node::Fix(Term::lam(name, bodies.remove(0))))]);
    }
    let mut choice = None;
    for (member, body) in bodies.iter().enumerate().rev() {
        let body = body
            .map_loose(budget, |index, depth| Ok(Term::app(Term::var(depth + 2), Term::int(index.0 - 1))))?;
        let test = Term::new(Node::Op(super::Operator::Eq, Term::var(1), Term::int(member)));
        choice = Some(match choice {
            Some(others) => Term::new(Node::If(test, body, others)),
            None => body,
        });
    }
    let choice = choice.expect("a group has members");
    let all = Term::new(Node::Fix(Term::lam("group", Term::lam("member", choice))));
    Ok((0..bodies.len()).map(|member| Term::app(all.clone(), Term::int(member))).collect())
}
