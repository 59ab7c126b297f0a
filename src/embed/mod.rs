//! Terms written as Rust closures.
