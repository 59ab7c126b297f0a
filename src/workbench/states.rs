//! `trace` and `derive` on a machine.
