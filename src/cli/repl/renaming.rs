//! `:rename`, which gives a binder of a term another name.

use crate::limits::Budget;
use crate::render::outline::binder_names;
use crate::syntax::{self, Dialect, ReadOptions, Reader, Source};
use crate::term::{Node, Term};

/// The term with its leftmost `λold` called `new`. An error is a sentence for the user.
pub(super) fn rename(term: &Term, old: &str, new: &str, budget: &Budget) -> Result<Term, String> {
    if !is_name(new) {
        return Err(format!("`{new}` cannot be the name of a variable"));
    }
    let as_printed =
        |term: &Term| syntax::with_printed_names(term, budget).map_err(|limit| limit.to_string());
    let term = as_printed(term)?;
    let renamed = |part: &Term, position: &[u8], _| match part.node() {
        Node::Lam(name, body) if **name == *old => {
            Some(term.with_subterm(position, Term::lam(new, body.clone())))
        }
        _ => None,
    };
    let renamed = term.search(|_| true, renamed).next().ok_or_else(|| format!("the term has no `λ{old}`"))?;
    // Printing changes a name only where it would capture.
    match binder_names(&renamed) == binder_names(&as_printed(&renamed)?) {
        true => Ok(renamed),
        false => Err(format!(
            "that would capture a variable, since `{new}` is in use under `λ{old}`; choose another name"
        )),
    }
}

fn is_name(text: &str) -> bool {
    let options = ReadOptions { dialect: Dialect::Standard, prelude: false, ..ReadOptions::default() };
    let read = Reader::new(options).read_term(&Source::new("", text));
    read.is_ok_and(|term| matches!(term.node(), Node::Free(name) if **name == *text))
}
