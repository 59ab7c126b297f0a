//! `eval`, `equal` and `convert`.
