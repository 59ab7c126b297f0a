//! The strategies and their views.
