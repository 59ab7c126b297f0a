//! The entry points of the compressed normaliser. Each returns `None` if the fuel runs out.

use super::normalize::Normalizer;
use super::store::{Attempt, Id, Store};
use crate::term::{Built, Difference, Term};

/// The normal form, with the names that any other engine gives its binders. If it is pure it is compressed, and with
/// `eta` it is then η-normal too.
pub(crate) fn compressed_normal_form(term: &Term, eta: bool, fuel: u64) -> Option<Built> {
    let mut normalizer = Normalizer::new(Store::new(fuel));
    let (normal, mut store) = (normalize(&mut normalizer, term).ok()?, normalizer.store);
    if store.has_constants(normal) {
        return store.decode(normal).ok().map(Built::Tree);
    }
    let normal = if eta { store.eta_reduce(normal).ok()? } else { normal };
    Some(Built::Compressed(store.export(normal)))
}

/// Where the normal forms first differ, or `Some(None)` if they are the same.
pub(super) fn compressed_difference(terms: [&Term; 2], eta: bool, fuel: u64) -> Option<Option<Difference>> {
    let mut normalizer = Normalizer::new(Store::new(fuel));
    let (mut left, mut right) =
        (normalize(&mut normalizer, terms[0]).ok()?, normalize(&mut normalizer, terms[1]).ok()?);
    let store = &mut normalizer.store;
    if store.has_constants(left) || store.has_constants(right) {
        if store.difference(left, right).ok()?.is_none() {
            return Some(None);
        }
        // The store's own places and η-steps are those of its encoding.
        let (left, right) = (store.decode(left).ok()?, store.decode(right).ok()?);
        let difference = left.alpha_difference(&right);
        let are_atoms = left.size() == 1 && right.size() == 1;
        return (!eta || are_atoms || difference.is_none()).then_some(difference);
    }
    if eta {
        (left, right) = (store.eta_reduce(left).ok()?, store.eta_reduce(right).ok()?);
    }
    store.difference(left, right).ok()
}

fn normalize(normalizer: &mut Normalizer, term: &Term) -> Attempt<Id> {
    let term = normalizer.store.import(term)?;
    normalizer.normal_form(term)
}
