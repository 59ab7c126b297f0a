//! Terms within a file of another format.
