//! A machine's states as a table.
