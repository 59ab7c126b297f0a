//! The data that machines hold and judgements speak of, as a tree.
//!
//! A state is described as [`Data`], and every format spells the [`Piece`]s of one walk over that.

mod answer;
mod changes;
mod describe;
mod state;
mod walk;

pub(crate) use answer::Answer;
pub(crate) use changes::{Change, ItemChanges};
pub(crate) use describe::{Abbreviations, Describer, Key};
pub(crate) use state::{Abbreviation, Register, State};
pub(crate) use walk::Piece;

use crate::limits::{Budget, Limit, SizedCharge};
use crate::syntax::Notation;
use crate::syntax::print::{Place, Tokens, print_tokens};
use crate::term::Term;
use std::borrow::Cow;
use std::fmt;
use std::sync::Arc;

/// The name of a register, a constructor or a rule, which may be known only at run time.
pub(crate) type Label = Cow<'static, str>;

/// A shape and its parts. Cloning is cheap, `Display` gives its text, and `==` tells bound names apart.
#[derive(Clone)]
pub(crate) struct Data(Arc<Node>);

struct Node {
    shape: Shape,
    parts: Vec<Data>,
    _charge: SizedCharge,
}

#[derive(PartialEq)]
pub(crate) enum Shape {
    /// A term. Its parts are the data that stand in place of some of its leaves, from left to right.
    Term(Term, Box<Tokens>),
    /// `halt`, or with parts `Clos(c, e)`
    Constructor(Label),
    /// `(a, b)`. With one part, it is that part in brackets.
    Tuple,
    /// `⟨a, b⟩`
    AngledTuple,
    /// `[a, b]`
    List,
    /// `x ↦ v`
    Binding,
    /// `ℓ₁`
    Address(u64),
    /// `ρ₁`, which an [`Abbreviation`] explains.
    Named(Label),
    /// `…`, or a term of which only the number of nodes is given.
    Omitted(Option<u64>),

    /// A variable or a metavariable.
    Name(Label),
    Number(Label),
    Keyword(Label),
    /// A symbol that stands alone, such as `□`.
    Sign(Label),
    /// `λx. M`, of a name and a body that may be any data. The name is written as it is.
    Lambda,
    /// `f a b`, or `callcc M` if the first part is a keyword.
    Application,
    /// Parts with spaces between them and no brackets: `return v`, `let x = N in M`.
    Phrase,
    /// `ρ ⊢ M`, `a → b`, `s ++ t`, `n op m`: the sign, and the tightest place where it needs no brackets.
    Infix(Label, Place),
    /// Parts with this sign between them and no spaces: `a:b:s`, `N/x`.
    Chain(Label),
    /// The first part, and then the others in square brackets: `E[M]`, `ρ[x ↦ v]`, `M[N/x]`.
    Indexed,
    /// Parts with nothing between them: `ρ(x)`, `⟦M⟧(g)`.
    Joined,
    /// `⟦M⟧`
    Meaning,
}

impl Data {
    pub fn new(shape: Shape, parts: impl Into<Vec<Data>>) -> Data {
        let parts = parts.into();
        let tokens = if let Shape::Term(_, tokens) = &shape { tokens.bytes() } else { 0 };
        let _charge = SizedCharge::new(size_of::<Node>() + size_of_val(&parts[..]) + tokens);
        Data(Arc::new(Node { shape, parts, _charge }))
    }

    /// The whole term, with names or with indices. `inserted` gives the data that stands in place of a leaf.
    pub fn term(
        term: &Term,
        notation: Notation,
        inserted: impl Fn(&Term) -> Option<Data>,
        budget: &Budget,
    ) -> Result<Data, Limit> {
        if let Some(data) = inserted(term) {
            return Ok(data);
        }
        let (tokens, parts) = print_tokens(term, notation, inserted, budget)?;
        Ok(Data::new(Shape::Term(term.clone(), Box::new(tokens)), parts))
    }

    pub fn constructor(name: impl Into<Label>, parts: impl Into<Vec<Data>>) -> Data {
        Data::new(Shape::Constructor(name.into()), parts)
    }

    pub fn tuple(parts: impl Into<Vec<Data>>) -> Data {
        Data::new(Shape::Tuple, parts)
    }

    pub fn list(items: Vec<Data>) -> Data {
        Data::new(Shape::List, items)
    }

    pub fn binding(key: Data, value: Data) -> Data {
        Data::new(Shape::Binding, [key, value])
    }

    pub fn address(number: u64) -> Data {
        Data::new(Shape::Address(number), [])
    }

    pub fn omitted() -> Data {
        Data::new(Shape::Omitted(None), [])
    }

    pub fn name(name: &str) -> Data {
        Data::new(Shape::Name(name.to_string().into()), [])
    }

    pub fn number(number: impl fmt::Display) -> Data {
        Data::new(Shape::Number(number.to_string().into()), [])
    }

    pub fn keyword(word: impl Into<Label>) -> Data {
        Data::new(Shape::Keyword(word.into()), [])
    }

    pub fn sign(sign: impl Into<Label>) -> Data {
        Data::new(Shape::Sign(sign.into()), [])
    }

    /// `□`
    pub fn hole() -> Data {
        Data::sign("□")
    }

    /// An arrow, `⊢` or `=` between two sides, neither of which gets brackets.
    pub fn relation(left: Data, sign: impl Into<Label>, right: Data) -> Data {
        Data::new(Shape::Infix(sign.into(), Place::Relation), [left, right])
    }

    /// Whether some part of it was left out.
    pub fn is_cut_short(&self) -> bool {
        let mut pending = vec![self];
        std::iter::from_fn(|| pending.pop().inspect(|next| pending.extend(next.parts())))
            .any(|part| matches!(part.shape(), Shape::Omitted(_)))
    }

    pub fn shape(&self) -> &Shape {
        &self.0.shape
    }

    pub fn parts(&self) -> &[Data] {
        &self.0.parts
    }
}

impl PartialEq for Data {
    fn eq(&self, other: &Data) -> bool {
        let mut pending = vec![(self, other)];
        while let Some((a, b)) = pending.pop() {
            if Arc::ptr_eq(&a.0, &b.0) {
                continue;
            }
            if a.shape() != b.shape() || a.parts().len() != b.parts().len() {
                return false;
            }
            pending.extend(a.parts().iter().zip(b.parts()));
        }
        true
    }
}

impl Eq for Data {}

impl Drop for Node {
    /// In a loop, since the derived drop would recurse as deep as the tree.
    fn drop(&mut self) {
        while let Some(part) = self.parts.pop() {
            if let Some(mut node) = Arc::into_inner(part.0) {
                self.parts.append(&mut node.parts);
            }
        }
    }
}

impl fmt::Display for Data {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let mut written = Ok(());
        self.walk(|piece| written = written.and_then(|()| f.write_str(piece.text())));
        written
    }
}

impl fmt::Debug for Data {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(self, f)
    }
}

/// `₁₂`
pub(crate) fn subscript(number: u64) -> String {
    let lowered = |digit: u8| char::from_u32('₀' as u32 + u32::from(digit - b'0'));
    number.to_string().bytes().filter_map(lowered).collect()
}

#[cfg(test)]
mod tests;
