//! The abstract machines, state by state. To run one to its result, use an [`Engine`](crate::Engine).

// A machine is defined by its file in `rules/machines/`, and has a row in `table`. The Rust machines here only
// speed up untraced runs, and must give the results and the counts of the rules.

mod built_in;
mod parts;
mod run;
mod table;
mod trace;

mod cc;
mod cek;
mod ces;
mod ck;
mod closure;
mod kn;
mod krivine;
mod need;
mod rknl;

pub(crate) use built_in::BuiltInMachine;
use run::Rule;
pub(crate) use table::ALL;
pub use trace::{Snapshot, Trace, trace};

#[cfg(test)]
mod tests;
