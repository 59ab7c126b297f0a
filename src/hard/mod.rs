//! Answers that brute force cannot give: shared and huge normal forms, equality without normal forms, and
//! proofs that there is none. `docs/hard-terms.md` says why each is sound.
//!
//! [`store`] keeps each pure term once. On it stand the compressed normaliser ([`normalize`], with the laws of
//! [`shortcut`]) and the proofs of [`endless`]. [`join`] looks for a common reduct. [`beside`] runs `fast`, and
//! gives these methods their [`turns`] while it has no answer.

mod beside;
mod compress;
mod convert;
mod difference;
mod endless;
mod join;
mod normalize;
mod shortcut;
mod store;
mod substitute;
#[cfg(test)]
mod tests;
mod turns;

pub(crate) use beside::{Request, difference, most_fuel_for_a_proof, normalize, unaided_difference};
#[cfg(feature = "cli")]
pub(crate) use compress::compressed_normal_form;
pub(crate) use endless::{NoNormalForm, prove_no_normal_form};
