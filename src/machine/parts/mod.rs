//! What several machines are built from.

pub(super) mod frame;
mod link;
pub(super) mod primitive;
pub(super) mod read_back;
mod store;
pub(super) mod value;

pub(super) use link::{Link, List};
pub(super) use store::{Address, Store};
