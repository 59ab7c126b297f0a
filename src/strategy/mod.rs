//! The reduction strategies: one table, one stepper, derivations and reduction graphs.
