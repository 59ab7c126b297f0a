//! The library as a Python extension.
