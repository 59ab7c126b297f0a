//! What the library offers beyond terms and engines. Each part is a thin wrapper of the code that the program uses.

pub mod check;
mod de_bruijn;
pub mod derivation;
mod figure;
pub mod grading;
pub mod graph;
mod names;
mod reader;
mod rules;
mod term;
pub mod trace;
mod value;

pub use de_bruijn::DeBruijn;
pub use figure::{Figure, Rendering};
pub use reader::Reader;
pub use value::Value;
