//! The entry points of the compressed normaliser. Each returns `None` if the fuel runs out.

use super::normalize::Normalizer;
use super::store::{Attempt, Id, Store};
use crate::term::{Compressed, Difference, Term};

/// The β-normal form, or with `eta` the βη-normal form, with the names that any other engine gives its binders.
pub(crate) fn compressed_normal_form(term: &Term, eta: bool, fuel: u64) -> Option<Compressed> {
    let mut normalizer = Normalizer::new(Store::new(fuel));
    let normal = normalize(&mut normalizer, term, eta).ok()?;
    Some(normalizer.store.export(normal))
}

/// Where the normal forms first differ, or `Some(None)` if they are the same.
pub(super) fn compressed_difference(terms: [&Term; 2], eta: bool, fuel: u64) -> Option<Option<Difference>> {
    let mut normalizer = Normalizer::new(Store::new(fuel));
    let left = normalize(&mut normalizer, terms[0], eta).ok()?;
    let right = normalize(&mut normalizer, terms[1], eta).ok()?;
    normalizer.store.difference(left, right).ok()
}

fn normalize(normalizer: &mut Normalizer, term: &Term, eta: bool) -> Attempt<Id> {
    let term = normalizer.store.import(term)?;
    let normal = normalizer.normal_form(term)?;
    if eta { normalizer.store.eta_reduce(normal) } else { Ok(normal) }
}
