//! The one description of a machine's state: plain data, from which every format is made.

use std::fmt;

#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct State {
    pub registers: Vec<Register>,
    /// Every abbreviation that the registers use, each after those that it uses itself.
    pub names: Vec<Abbreviation>,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Register {
    pub name: &'static str,
    pub content: Content,
}

#[derive(Clone, Debug, PartialEq, Eq, serde::Serialize)]
#[serde(untagged)]
pub(crate) enum Content {
    Text(String),
    /// The top of a stack, or the newest binding, comes first. The cells of a store are `ℓ₁ ↦ …`, oldest
    /// first. A list that was cut short ends in `…`.
    Items(Vec<String>),
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Abbreviation {
    pub name: String,
    pub text: String,
}

impl Register {
    pub(super) fn text(name: &'static str, text: String) -> Register {
        Register { name, content: Content::Text(text) }
    }

    pub(super) fn items(name: &'static str, items: Vec<String>) -> Register {
        Register { name, content: Content::Items(items) }
    }
}

impl fmt::Display for Content {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Content::Text(text) => f.write_str(text),
            Content::Items(items) => write!(f, "[{}]", items.join(", ")),
        }
    }
}
