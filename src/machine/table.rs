//! The built-in machines, a row each.

use super::built_in::BuiltInMachine;
use super::built_in::Untraced::{Rules, Rust};
use super::cc::{C, Cc};
use super::cek::Cek;
use super::ces::{self, Ces};
use super::ck::Ck;
use super::closure::{self, Closures};
use super::kn::Kn;
use super::krivine::{self, Krivine};
use super::need::Need;
use super::rknl::Rknl;
use super::run::run;

/// Each has its name, its strategy, how it runs untraced, and its summary. A store changes no step of the CEK
/// machine, so `cesk` runs as `cek`.
#[rustfmt::skip]
pub(crate) static ALL: [BuiltInMachine; 16] = [
    BuiltInMachine::new("ces", "weak-rightmost", Rust(run::<Ces>),
        "code, environment and stack: the modern SECD, on compiled code").listing(ces::listing),
    BuiltInMachine::new("krivine", "cbn", Rust(run::<Krivine>),
        "Krivine's machine: three instructions, by name").listing(krivine::listing).pure(),
    BuiltInMachine::new("c", "cbv", Rust(run::<C<false>>),
        "control only: rewrites the whole term, by value"),
    BuiltInMachine::new("c-by-name", "cbn", Rust(run::<C<true>>),
        "control only, by name"),
    BuiltInMachine::new("cc", "cbv", Rust(run::<Cc<false>>),
        "control and context: finds the next redex in steps, by value"),
    BuiltInMachine::new("cc-by-name", "cbn", Rust(run::<Cc<true>>),
        "control and context, by name"),
    BuiltInMachine::new("ck", "cbv", Rust(run::<Ck<false, false>>),
        "control and continuation, with substitution, by value"),
    BuiltInMachine::new("ck-by-name", "cbn", Rust(run::<Ck<true, false>>),
        "control and continuation, by name"),
    BuiltInMachine::new("cks", "cbv", Rust(run::<Ck<false, true>>),
        "control, continuation and store: substitutes addresses, by value"),
    BuiltInMachine::new("cek", "cbv", Rust(run::<Cek>),
        "control, environment and continuation, by value"),
    BuiltInMachine::new("cesk", "cbv", Rust(run::<Cek>),
        "control, environment, store and continuation, by value"),
    BuiltInMachine::new("secd", "weak-rightmost", Rules,
        "Landin's stack, environment, control and dump"),
    BuiltInMachine::new("closure", "cbv", Rust(run::<Closures>),
        "the big-step evaluator with environments and closures, by value").big_step(closure::view),
    BuiltInMachine::new("need", "cbn", Rust(run::<Need>),
        "call by need, with a heap of thunks that are updated and shared"),
    BuiltInMachine::new("kn", "normal", Rust(run::<Kn>),
        "Crégut's strong Krivine machine, which reaches the normal form").pure(),
    BuiltInMachine::new("rknl", "normal", Rust(run::<Rknl>),
        "strong call by need, whose normal forms share their parts").pure(),
];
