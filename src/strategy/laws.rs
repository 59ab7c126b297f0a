//! The laws that tie the strategies and their views together, on random terms.
