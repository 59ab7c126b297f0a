//! The abstract machines.
