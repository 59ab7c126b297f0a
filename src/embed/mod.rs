//! λ-terms written in Rust, with Rust's closures as their binders.
//!
//! [`hoas`] is typed, so an ill-typed term does not compile. [`phoas`] is untyped, and one of its terms can
//! be both evaluated and turned into a [`Term`](crate::Term) for any engine.
//!
//! Both run on Rust's own stack and under no [`Limits`](crate::Limits), as any Rust closure does.

pub mod hoas;
pub mod phoas;
