//! Verdicts, and traces written as proofs.
