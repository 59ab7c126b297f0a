//! What an editor asks about text.
