//! Rust values as terms, and back.

use super::numerals::{Encoder, LARGEST_WRITTEN, over};
use super::{Code, Diagnostic, recognise};
use crate::limits::Budget;
use crate::term::{Node, Term};
use dashu_int::IBig;

/// A way to write integers, Booleans, lists and strings as terms. A string is the list of its code points.
///
/// ```
/// use betamill::{Encoding, Limits, Term};
///
/// let numbers = Encoding::Church.encode(&[1, 2, 3])?;
/// let program = Term::application("map (mult c2)".parse()?, numbers);
/// let result = program.normalize(&Limits::default())?;
/// assert_eq!(Encoding::Church.decode(&result), Some(vec![2, 4, 6]));
/// assert_eq!(Encoding::Church.decode::<bool>(&result), None);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Encoding {
    /// `2`, `True` and `Cons a Nil`
    Builtin,
    /// `λf x. f (f x)`, `λt f. t` and `λc n. c a n`
    Church,
    /// `λz s. s one`, `λt f. t` and `λn c. c a (λn c. n)`
    Scott,
}

/// The types that [`Encoding::encode`] takes: integers, `bool`, `char`, strings, [`Term`], and lists of these.
pub trait Encode: sealed::Encode {}
impl<T: sealed::Encode + ?Sized> Encode for T {}

/// The types that [`Encoding::decode`] gives: integers, `bool`, `char`, `String`, [`Term`], and a `Vec` of these.
pub trait Decode: sealed::Decode {}
impl<T: sealed::Decode> Decode for T {}

mod sealed {
    use super::{Diagnostic, Encoder, Encoding, Term};

    /// The numerals of one value share their parts.
    pub struct Writer {
        pub(super) encoding: Encoding,
        pub(super) numerals: Encoder,
    }

    pub trait Encode {
        fn write(&self, writer: &mut Writer) -> Result<Term, Diagnostic>;
    }

    pub trait Decode: Sized {
        fn read(term: &Term, encoding: Encoding) -> Option<Self>;
    }
}

use sealed::Writer;

impl Encoding {
    /// The term for a value. Church and Scott numerals are never negative. Beyond a million there is no Scott
    /// numeral, and a Church numeral is a term that computes it.
    pub fn encode<T: Encode + ?Sized>(self, value: &T) -> Result<Term, Diagnostic> {
        value.write(&mut Writer { encoding: self, numerals: Encoder::default() })
    }

    /// The value that a normal form encodes, if it is one of this type. Nothing is evaluated.
    pub fn decode<T: Decode>(self, term: &Term) -> Option<T> {
        T::read(&Budget::unlimited(|budget| term.unfold_definitions(budget)), self)
    }

    fn integer(self, term: &Term) -> Option<IBig> {
        match (self, term.node()) {
            (Encoding::Builtin, Node::Int(value)) => Some(value.to_big()),
            (Encoding::Builtin, _) => None,
            (Encoding::Church, _) => recognise::church(term.cells()).map(IBig::from),
            (Encoding::Scott, _) => recognise::scott(term.cells()).map(IBig::from),
        }
    }
}

impl Writer {
    fn integer(&mut self, value: IBig) -> Result<Term, Diagnostic> {
        let refuse = |why: String| {
            Diagnostic::error(Code::Unsupported, why).with_help("built-in integers have any sign and size")
        };
        match self.encoding {
            Encoding::Builtin => Ok(Term::int(value)),
            encoding if value < IBig::ZERO => {
                Err(refuse(format!("there is no {encoding:?} numeral for {value}")))
            }
            Encoding::Church => Ok(self.numerals.church(&value.to_string())),
            Encoding::Scott => {
                let numeral = self.numerals.scott(&value.to_string());
                numeral.ok_or_else(|| {
                    refuse(format!("Scott numerals go up to {LARGEST_WRITTEN}, not to {value}"))
                })
            }
        }
    }

    fn list<T: sealed::Encode>(&mut self, items: &[T]) -> Result<Term, Diagnostic> {
        let items: Vec<Term> = items.iter().map(|item| item.write(self)).collect::<Result<_, _>>()?;
        let from_last = items.into_iter().rev();
        let select = |index: u32, head, tail| Term::app(Term::app(Term::var(index), head), tail);
        Ok(match self.encoding {
            Encoding::Builtin => from_last.fold(Term::nil(), |tail, head| Term::cons(head, tail)),
            Encoding::Church => {
                over("c", "n", from_last.fold(Term::var(1), |tail, head| select(2, head, tail)))
            }
            Encoding::Scott => from_last
                .fold(over("n", "c", Term::var(2)), |tail, head| over("n", "c", select(1, head, tail))),
        })
    }
}

macro_rules! integers {
    ($($integer:ty),*) => {$(
        impl sealed::Encode for $integer {
            fn write(&self, writer: &mut Writer) -> Result<Term, Diagnostic> {
                writer.integer(IBig::from(*self))
            }
        }

        impl sealed::Decode for $integer {
            fn read(term: &Term, encoding: Encoding) -> Option<Self> {
                encoding.integer(term)?.try_into().ok()
            }
        }
    )*};
}

integers!(u8, u16, u32, u64, u128, usize, i8, i16, i32, i64, i128, isize);

impl sealed::Encode for bool {
    fn write(&self, writer: &mut Writer) -> Result<Term, Diagnostic> {
        Ok(match writer.encoding {
            Encoding::Builtin => Term::boolean(*self),
            Encoding::Church | Encoding::Scott => over("t", "f", Term::var(if *self { 2u32 } else { 1 })),
        })
    }
}

impl sealed::Decode for bool {
    fn read(term: &Term, encoding: Encoding) -> Option<bool> {
        [true, false].into_iter().find(|value| encoding.encode(value).as_ref() == Ok(term))
    }
}

impl sealed::Encode for char {
    fn write(&self, writer: &mut Writer) -> Result<Term, Diagnostic> {
        u32::from(*self).write(writer)
    }
}

impl sealed::Decode for char {
    fn read(term: &Term, encoding: Encoding) -> Option<char> {
        char::from_u32(u32::read(term, encoding)?)
    }
}

impl sealed::Encode for Term {
    fn write(&self, _: &mut Writer) -> Result<Term, Diagnostic> {
        Ok(self.clone())
    }
}

impl sealed::Decode for Term {
    fn read(term: &Term, _: Encoding) -> Option<Term> {
        Some(term.clone())
    }
}

impl<T: sealed::Encode> sealed::Encode for [T] {
    fn write(&self, writer: &mut Writer) -> Result<Term, Diagnostic> {
        writer.list(self)
    }
}

impl<T: sealed::Encode, const N: usize> sealed::Encode for [T; N] {
    fn write(&self, writer: &mut Writer) -> Result<Term, Diagnostic> {
        writer.list(self)
    }
}

impl<T: sealed::Encode> sealed::Encode for Vec<T> {
    fn write(&self, writer: &mut Writer) -> Result<Term, Diagnostic> {
        writer.list(self)
    }
}

impl<T: sealed::Decode> sealed::Decode for Vec<T> {
    fn read(term: &Term, encoding: Encoding) -> Option<Vec<T>> {
        let items = match encoding {
            Encoding::Builtin => recognise::builtin_list(term),
            Encoding::Church => recognise::church_list(term),
            Encoding::Scott => recognise::scott_list(term),
        };
        items?.into_iter().map(|item| T::read(item, encoding)).collect()
    }
}

impl sealed::Encode for str {
    fn write(&self, writer: &mut Writer) -> Result<Term, Diagnostic> {
        writer.list(&Vec::from_iter(self.chars()))
    }
}

impl sealed::Encode for String {
    fn write(&self, writer: &mut Writer) -> Result<Term, Diagnostic> {
        self.as_str().write(writer)
    }
}

impl sealed::Decode for String {
    fn read(term: &Term, encoding: Encoding) -> Option<String> {
        Vec::<char>::read(term, encoding).map(String::from_iter)
    }
}

impl<T: sealed::Encode + ?Sized> sealed::Encode for &T {
    fn write(&self, writer: &mut Writer) -> Result<Term, Diagnostic> {
        T::write(self, writer)
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::limits::Limits;
    use crate::term::random::seeded;
    use proptest::collection::vec;
    use proptest::prelude::{any, prop_assert_eq, proptest};

    const ALL: [Encoding; 3] = [Encoding::Builtin, Encoding::Church, Encoding::Scott];

    proptest! {
        #![proptest_config(seeded(50))]

        #[test]
        fn what_is_encoded_decodes(rows in vec(vec(any::<u8>(), 0..4), 0..4), flag: bool, text in "[a-zλ]{0,5}") {
            for encoding in ALL {
                prop_assert_eq!(encoding.decode(&encoding.encode(&rows).unwrap()), Some(rows.clone()));
                prop_assert_eq!(encoding.decode(&encoding.encode(&flag).unwrap()), Some(flag));
                prop_assert_eq!(encoding.decode(&encoding.encode(&text).unwrap()), Some(text.clone()));
            }
        }
    }

    #[test]
    fn the_encodings_are_those_of_the_prelude() {
        let written = [
            "[0, 1]",
            "cons c0 (cons c1 nil)",
            "scottCons scottZero (scottCons (scottSucc scottZero) scottNil)",
        ];
        for (encoding, text) in ALL.into_iter().zip(written) {
            let normal = text.parse::<Term>().unwrap().normalize(&Limits::default()).unwrap();
            assert_eq!(encoding.encode(&[0, 1]).unwrap(), normal);
        }
        assert_eq!(Encoding::Church.decode(&"true".parse().unwrap()), Some(true));
    }

    #[test]
    fn numbers_out_of_range_are_refused() {
        assert!(Encoding::Church.encode(&-1).is_err());
        assert!(Encoding::Scott.encode(&u64::MAX).is_err());
        let large = Encoding::Builtin.encode(&i128::MIN).unwrap();
        assert_eq!(Encoding::Builtin.decode(&large), Some(i128::MIN));
        assert_eq!(Encoding::Builtin.decode::<i64>(&large), None);
    }
}
