//! Elsa's terms: `\x y -> body`, applications and brackets. It reserves no word of the standard syntax, and
//! its names may hold `#`.

use super::outline::KEYWORDS;
use super::tokens::is_in_name;
use crate::syntax::fragment::Fragment;
use crate::term::{Name, Term};
use rustc_hash::FxHashMap;
use std::ops::Range;

/// A bracket, or the whole term.
struct Group {
    /// How many binders were in scope where it opened.
    depth: usize,
    /// The application so far.
    term: Option<Term>,
}

/// What is known of a name.
struct Entry {
    name: Name,
    /// The depths of the binders in scope that have it.
    binders: Vec<usize>,
    /// Its meaning where none of those is.
    open: Option<Term>,
}

/// `None` if the span, which has no comments, holds no term of Elsa's.
pub(super) fn read(text: &str, span: Range<usize>, defined: &FxHashMap<Name, Term>) -> Option<Fragment> {
    let (mut entries, mut scope, mut free) = (FxHashMap::<&str, Entry>::default(), Vec::new(), Vec::new());
    let mut groups = vec![Group { depth: 0, term: None }];
    let (mut rest, mut is_binding) = (text[span.clone()].trim_start(), false);
    loop {
        let word = &rest[..rest.find(|c| !is_in_name(c)).unwrap_or(rest.len())];
        let mut length = 1;
        let operand = match rest.chars().next() {
            Some(c) if c.is_alphabetic() && !word.is_empty() && !KEYWORDS.contains(&word) => {
                length = word.len();
                let new = || Entry { name: word.into(), binders: Vec::new(), open: None };
                let Entry { name, binders, open } = entries.entry(word).or_insert_with(new);
                match binders.last() {
                    _ if is_binding => {
                        binders.push(scope.len());
                        scope.push(word);
                        None
                    }
                    Some(depth) => Some(Term::var((scope.len() - depth) as u32)),
                    None => Some(
                        open.get_or_insert_with(|| {
                            defined.get(word).cloned().unwrap_or_else(|| {
                                free.push((name.clone(), span.end - rest.len()));
                                Term::free(&*name)
                            })
                        })
                        .clone(),
                    ),
                }
            }
            Some('-') if is_binding && rest.starts_with("->") => {
                (length, is_binding) = (2, false);
                None
            }
            _ if is_binding => return None,
            Some('\\') if groups.last()?.term.is_none() => {
                is_binding = true;
                None
            }
            Some('(') => {
                groups.push(Group { depth: scope.len(), term: None });
                None
            }
            closer @ (Some(')') | None) => {
                let Group { depth, term } = groups.pop()?;
                let mut term = term?;
                for binder in scope.drain(depth..).rev() {
                    let entry = entries.get_mut(binder)?;
                    entry.binders.pop();
                    term = Term::lam(&entry.name, term);
                }
                if closer.is_none() {
                    return groups.is_empty().then_some(Fragment { term, free });
                }
                Some(term)
            }
            Some(_) => return None,
        };
        if let Some(operand) = operand {
            let group = groups.last_mut()?;
            group.term = Some(match group.term.take() {
                Some(operator) => Term::app(operator, operand),
                None => operand,
            });
        }
        rest = rest[length..].trim_start();
    }
}
