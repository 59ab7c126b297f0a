//! Checking reductions that people wrote out.
