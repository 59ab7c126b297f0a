//! The names of variables and definitions.

use std::fmt;
use std::hash::{Hash, Hasher};
use std::ops::Deref;
use std::sync::Arc;

/// A name, one pointer wide and cheap to clone. Names are not interned, so none outlives its terms.
#[derive(Clone)]
pub(crate) struct Name(Arc<Spelling>);

struct Spelling {
    text: Box<str>,
    is_let: bool,
}

impl Name {
    /// The binder of `(λx. M) N`, where the input wrote `let x = N in M`.
    pub fn of_let(text: &str) -> Name {
        Name(Arc::new(Spelling { text: text.into(), is_let: true }))
    }

    /// Whether the input wrote this binder as a `let`. Comparing and hashing ignore that.
    pub fn is_let(&self) -> bool {
        self.0.is_let
    }
}

impl From<&str> for Name {
    fn from(text: &str) -> Self {
        Name(Arc::new(Spelling { text: text.into(), is_let: false }))
    }
}

impl From<String> for Name {
    fn from(text: String) -> Self {
        Name(Arc::new(Spelling { text: text.into(), is_let: false }))
    }
}

impl PartialEq for Name {
    #[inline]
    fn eq(&self, other: &Name) -> bool {
        Arc::ptr_eq(&self.0, &other.0) || **self == **other
    }
}

impl Eq for Name {}

impl Hash for Name {
    fn hash<H: Hasher>(&self, state: &mut H) {
        (**self).hash(state);
    }
}

impl From<&Name> for Name {
    #[inline]
    fn from(name: &Name) -> Self {
        name.clone()
    }
}

impl Deref for Name {
    type Target = str;

    fn deref(&self) -> &str {
        &self.0.text
    }
}

impl std::borrow::Borrow<str> for Name {
    fn borrow(&self) -> &str {
        self
    }
}

impl fmt::Display for Name {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(self)
    }
}

impl fmt::Debug for Name {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(self)
    }
}
