//! Gives defined names their meanings. In grading, these come from two files.

use super::read::{Content, Flaw, NamedStatement};
use super::{Judgement, Slip};
use crate::limits::{Budget, Limit};
use crate::syntax::diagnostic::in_plain_words;
use crate::syntax::strongly_connected;
use crate::term::{Definition, Name, Node, Term, Visit};
use rustc_hash::FxHashMap;

type IsFree<'a> = &'a dyn Fn(&str) -> bool;

/// A definition as it was read. An error is the verdict on whatever uses it.
pub(super) struct Let {
    pub name: Name,
    pub body: Result<Term, Judgement>,
    /// Whether neither it nor anything that it uses may have a built-in.
    pub must_be_pure: bool,
    pub is_recursive: bool,
}

#[derive(Default)]
pub(super) struct Definitions {
    meanings: FxHashMap<Name, Result<Term, Judgement>>,
    /// The definitions that have a meaning, each as its folded name.
    pub all: Vec<Term>,
    has_recursion: bool,
}

impl Let {
    pub fn of(entry: &NamedStatement) -> Let {
        let name = entry.name.clone();
        let body = match &entry.content {
            Ok(content) => Ok(content.first.term.clone()),
            Err(Flaw::Blank) => {
                Err(Judgement::further(format!("this uses `{:.40}`, which is still blank", &*name))
                    .help("write a term in place of its `?`"))
            }
            Err(Flaw::Unreadable(mistake)) => {
                let why = mistake.headline(in_plain_words);
                Err(Judgement::invalid(
                    Slip::Unreadable,
                    format!("this uses `{:.40}`, which cannot be read: {why}", &*name),
                ))
            }
        };
        Let {
            name,
            body,
            is_recursive: entry.is_recursive,
            must_be_pure: entry.directives.restrictions.forbid_builtins(),
        }
    }
}

impl Definitions {
    /// Links the definitions. They may use each other in any order, and no two may have one name.
    pub fn new(lets: &[Let]) -> Definitions {
        let numbers: FxHashMap<&Name, usize> =
            lets.iter().enumerate().map(|(at, one)| (&one.name, at)).collect();
        let uses = |one: &Let| {
            let used = one.body.iter().flat_map(Term::definitions_used);
            Vec::from_iter(used.filter_map(|used| numbers.get(used.name()).copied()))
        };
        let (edges, mut definitions) = (Vec::from_iter(lets.iter().map(uses)), Definitions::default());
        for group in strongly_connected(&edges) {
            let members = Vec::from_iter(group.iter().map(|at| &lets[*at]));
            let is_cycle = group.len() > 1 || edges[group[0]].contains(&group[0]);
            let meanings =
                definitions.meanings_of(&members, is_cycle && members.iter().any(|one| one.is_recursive));
            definitions.all.extend(meanings.iter().flatten().cloned());
            for (at, one) in members.iter().enumerate() {
                let meaning = meanings.as_ref().map(|all| all[at].clone()).map_err(Judgement::clone);
                definitions.meanings.insert(one.name.clone(), meaning);
            }
        }
        definitions
    }

    /// The name as a term, unless its definition is blank or faulty.
    #[cfg(feature = "lsp")]
    pub fn meaning(&self, name: &Name) -> Option<Term> {
        self.meanings.get(name)?.clone().ok()
    }

    /// The meanings of definitions that use each other, which fails unless they are `recursive`, or of a single one.
    fn meanings_of(&mut self, members: &[&Let], recursive: bool) -> Result<Vec<Term>, Judgement> {
        let folded = |definition| Term::new(Node::Def(definition));
        let stand_ins: FxHashMap<Definition, usize> = (members.iter().zip(0..).filter(|_| recursive))
            .map(|(one, at)| (Definition::new(one.name.clone(), Term::hole()), at))
            .collect();
        self.meanings.extend(stand_ins.keys().map(|one| (one.name().clone(), Ok(folded(one.clone())))));
        self.has_recursion |= recursive;
        let mut bodies = Vec::new();
        for Let { name, body, must_be_pure, .. } in members {
            let body = self.link(body.as_ref().map_err(Judgement::clone)?, &|_| false)?;
            if *must_be_pure && (recursive || body.has_primitives()) {
                return Err(Judgement::built_in(&format!("the definition of `{:.40}`", &**name)));
            }
            bodies.push((name.clone(), body));
        }
        let group = Budget::unlimited(|budget| {
            Definition::tie(bodies.clone(), |used| stand_ins.get(used).copied(), budget)
        });
        Ok(group.into_iter().map(folded).collect())
    }

    /// The term with a meaning for each defined name, except that those that `is_free` picks are free variables.
    pub fn link(&self, term: &Term, is_free: IsFree) -> Result<Term, Judgement> {
        let mut meanings = FxHashMap::default();
        for used in term.definitions_used() {
            let meaning = match self.meanings.get(used.name()) {
                _ if is_free(used.name()) => Term::free(used.name()),
                Some(meaning) => meaning.clone()?,
                None => {
                    let message =
                        format!("this uses `{:.40}`, which is defined in terms of itself", &**used.name());
                    return Err(Judgement::invalid(Slip::Unreadable, message)
                        .help("for recursion, use a fixed-point combinator such as Y"));
                }
            };
            meanings.insert(used, meaning);
        }
        Ok(Budget::unlimited(|budget| with_stand_ins(term, &meanings, budget)))
    }

    /// Links every term of a statement, as [`Self::link`] does one.
    pub fn link_all(&self, content: &Content, is_free: IsFree) -> Result<Content, Judgement> {
        let mut linked = content.clone();
        for line in [&mut linked.first].into_iter().chain(linked.steps.iter_mut().map(|step| &mut step.line))
        {
            line.term = self.link(&line.term, is_free)?;
            // No step of a reduction could ever finish unfolding such a name.
            if self.has_recursion
                && content.table.is_none()
                && let Some(used) = Definition::groups_used_by(&[&line.term])
                    .concat()
                    .into_iter()
                    .find(Definition::is_recursive)
            {
                let message = format!(
                    "this uses `{:.40}`, and only a run or a derivation can use a `let rec`",
                    &**used.name()
                );
                return Err(Judgement::invalid(Slip::Unreadable, message)
                    .help("define it with `fix`, or with a combinator such as Y"));
            }
        }
        Ok(linked)
    }
}

/// The term with each definition that it uses replaced by its stand-in.
pub(super) fn with_stand_ins(
    term: &Term,
    stand_ins: &FxHashMap<Definition, Term>,
    budget: &Budget,
) -> Result<Term, Limit> {
    term.rewrite(budget, |part, _| {
        Ok(match part.node() {
            Node::Def(used) => Visit::Replace(stand_ins[used].clone()),
            _ if part.has_definitions() => Visit::Descend,
            _ => Visit::Keep,
        })
    })
}
