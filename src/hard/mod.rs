//! Answers that brute force cannot give: shared and huge normal forms, equality without normal forms, and
//! proofs that there is none. `docs/hard-terms.md` says why each is sound.
//!
//! [`store`] keeps each term once, for the compressed normaliser ([`normalize`], with the laws of [`shortcut`] and
//! [`induction`]). [`endless`] searches for the proofs that [`crate::certificate`] verifies, and [`bohm`] and
//! [`apart`] use them on parts of a term. [`join`] looks for a common reduct, and [`meeting`] spells out the way there.
//! [`beside`] runs `fast`, and gives these methods their [`turns`] while it has no answer.

mod apart;
mod beside;
mod bohm;
mod built_in;
mod compress;
mod convert;
mod difference;
mod endless;
mod heads;
mod induction;
mod join;
mod kinds;
mod linear;
mod meeting;
mod normalize;
#[cfg(test)]
mod proof_tests;
mod recurrence;
mod shortcut;
mod store;
mod substitute;
#[cfg(test)]
mod tests;
mod turns;

pub(crate) use beside::{
    Request, difference, most_fuel_for_a_proof, normalize, unaided_difference, watch_for_no_end,
};
pub use bohm::BohmTree;
pub(crate) use bohm::bohm_tree;
#[cfg(feature = "cli")]
pub(crate) use compress::compressed_normal_form;
pub(crate) use endless::{certify, prove};
pub(crate) use kinds::Claim;
pub(crate) use meeting::meeting;
