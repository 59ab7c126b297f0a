//! Gives defined names their meanings. In grading, these come from two files.

use super::read::{Content, Entry, Flaw};
use super::{Judgement, Slip};
use crate::limits::Budget;
use crate::syntax::diagnostic::in_plain_words;
use crate::term::{Definition, Name, Node, Term, Visit};
use rustc_hash::{FxHashMap, FxHashSet};

type IsFree<'a> = &'a dyn Fn(&str) -> bool;

/// A definition as it was read. An error is the verdict on whatever uses it.
pub(super) struct Let {
    pub name: Name,
    pub body: Result<Term, Judgement>,
    /// Whether neither it nor anything that it uses may have a built-in.
    pub must_be_pure: bool,
}

pub(super) struct Definitions {
    meanings: FxHashMap<Name, Result<Term, Judgement>>,
    /// The definitions that have a meaning, each as its folded name.
    pub all: Vec<Term>,
}

impl Let {
    pub fn of(entry: &Entry) -> Let {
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
        Let { name, body, must_be_pure: entry.directives.restrictions.forbid_builtins() }
    }
}

impl Definitions {
    /// Links the definitions. They may use each other in any order, and no two may have one name.
    pub fn new(lets: &[Let]) -> Definitions {
        let by_name: FxHashMap<&Name, &Let> = lets.iter().map(|one| (&one.name, one)).collect();
        let mut definitions = Definitions { meanings: FxHashMap::default(), all: Vec::new() };
        let (mut pending, mut opened) =
            (Vec::from_iter(lets.iter().rev().map(|one| (one, false))), FxHashSet::default());
        while let Some((one, is_ready)) = pending.pop() {
            if is_ready {
                let meaning = definitions.meaning_of(one);
                definitions.all.extend(meaning.iter().cloned());
                definitions.meanings.insert(one.name.clone(), meaning);
            } else if opened.insert(&one.name) {
                pending.push((one, true));
                let used = one.body.iter().flat_map(Term::definitions_used);
                pending.extend(used.filter_map(|used| Some((*by_name.get(used.name())?, false))));
            }
        }
        definitions
    }

    /// The name as a term, unless its definition is blank or faulty.
    #[cfg(feature = "lsp")]
    pub fn meaning(&self, name: &Name) -> Option<Term> {
        self.meanings.get(name)?.clone().ok()
    }

    fn meaning_of(&self, Let { name, body, must_be_pure }: &Let) -> Result<Term, Judgement> {
        let body = self.link(body.as_ref().map_err(Judgement::clone)?, &|_| false)?;
        if *must_be_pure && body.has_primitives() {
            return Err(Judgement::built_in(&format!("the definition of `{:.40}`", &**name)));
        }
        Ok(Term::new(Node::Def(Definition::new(name.clone(), body))))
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
        Ok(Budget::unlimited(|budget| {
            term.rewrite(budget, |part, _| {
                Ok(match part.node() {
                    Node::Def(used) => Visit::Replace(meanings[used].clone()),
                    _ if part.has_definitions() => Visit::Descend,
                    _ => Visit::Keep,
                })
            })
        }))
    }

    /// Links every term of a statement, as [`Self::link`] does one.
    pub fn link_all(&self, content: &Content, is_free: IsFree) -> Result<Content, Judgement> {
        let mut linked = content.clone();
        for line in [&mut linked.first].into_iter().chain(linked.steps.iter_mut().map(|step| &mut step.line))
        {
            line.term = self.link(&line.term, is_free)?;
        }
        Ok(linked)
    }
}
