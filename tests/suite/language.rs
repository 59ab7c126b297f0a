//! Input as people write it.
