//! Integers and their operators: the one place where arithmetic is defined.

use super::large::{QUICK_BYTES, aside};
use crate::limits::{Budget, Limit, SizedCharge};
use dashu_int::ops::{BitTest, DivRem, UnsignedAbs};
use dashu_int::{IBig, Sign};
use std::borrow::Cow;
use std::cmp::Ordering;
use std::fmt;
use std::sync::Arc;

/// A binary operator on the built-in integers.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Operator {
    /// `+`
    Add,
    /// `-`
    Sub,
    /// `*`
    Mul,
    /// `/`, which rounds down.
    Div,
    /// `%`, which has the sign of the divisor.
    Mod,
    /// `<=`
    Leq,
    /// `<`
    Lt,
    /// `==`
    Eq,
}

/// An integer of any size, cheap to clone. `Large` never holds a value that fits `Small`.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Integer {
    Small(i64),
    Large(Arc<Large>),
}

#[derive(Debug, PartialEq, Eq, Hash)]
pub(crate) struct Large {
    value: IBig,
    /// It depends only on the value, so comparing it too changes nothing.
    _charge: SizedCharge,
}

/// What an operator gives for two integers.
#[derive(Debug, PartialEq)]
pub(crate) enum Computed {
    Int(Integer),
    Bool(bool),
    DivisionByZero,
}

impl Operator {
    pub(crate) const ALL: [Operator; 8] = {
        use Operator::*;
        [Add, Sub, Mul, Div, Mod, Leq, Lt, Eq]
    };

    /// How the standard syntax writes it.
    pub fn symbol(self) -> &'static str {
        ["+", "-", "*", "/", "%", "<=", "<", "=="][self as usize]
    }

    #[inline]
    pub(crate) fn apply(self, a: &Integer, b: &Integer, budget: &Budget) -> Result<Computed, Limit> {
        if let (&Integer::Small(a), &Integer::Small(b)) = (a, b)
            && let Some(computed) = self.apply_small(a, b)
        {
            return Ok(computed);
        }
        self.apply_large(a, b, budget)
    }

    /// Applies the operator to two machine integers. `None` if the result does not fit one.
    #[inline]
    pub(crate) fn apply_small(self, a: i64, b: i64) -> Option<Computed> {
        let rounds_up = |remainder: i64| remainder != 0 && (remainder < 0) != (b < 0);
        let value = match self {
            Operator::Add => a.checked_add(b)?,
            Operator::Sub => a.checked_sub(b)?,
            Operator::Mul => a.checked_mul(b)?,
            Operator::Div => a.checked_div(b)? - i64::from(rounds_up(a % b)),
            Operator::Mod => a.checked_rem(b).map(|r| if rounds_up(r) { r + b } else { r })?,
            Operator::Leq => return Some(Computed::Bool(a <= b)),
            Operator::Lt => return Some(Computed::Bool(a < b)),
            Operator::Eq => return Some(Computed::Bool(a == b)),
        };
        Some(Computed::Int(Integer::Small(value)))
    }

    #[cold]
    fn apply_large(self, a: &Integer, b: &Integer, budget: &Budget) -> Result<Computed, Limit> {
        // Multiplication and division need scratch space of several times their operands.
        budget.afford(8 * (a.bytes() + b.bytes()) as u64)?;
        budget.work(self.work_on(a.bytes() as u64, b.bytes() as u64))?;
        let (left, right) = (&*a.as_big(), &*b.as_big());
        let value = match self {
            Operator::Add => left + right,
            Operator::Sub => left - right,
            Operator::Mul => multiply(a, b, budget)?,
            Operator::Div | Operator::Mod if right.is_zero() => return Ok(Computed::DivisionByZero),
            Operator::Div => divide_down(a, b, budget)?.0,
            Operator::Mod => divide_down(a, b, budget)?.1,
            Operator::Leq => return Ok(Computed::Bool(left <= right)),
            Operator::Lt => return Ok(Computed::Bool(left < right)),
            Operator::Eq => return Ok(Computed::Bool(left == right)),
        };
        Ok(Computed::Int(value.into()))
    }

    /// The ticks that the operation is worth, on operands of `a` and `b` bytes.
    fn work_on(self, a: u64, b: u64) -> u64 {
        const BYTES_FOR_A_TICK: u64 = 256;
        let is_linear = !matches!(self, Operator::Mul | Operator::Div | Operator::Mod);
        // Karatsuba's method makes about so many passes over the operands.
        let passes = if is_linear { 1 } else { a.min(b).isqrt().max(1) };
        (a + b) * passes / BYTES_FOR_A_TICK
    }
}

/// Whether a product or a quotient takes too little time to need interrupting.
fn is_quick(a: &Integer, b: &Integer) -> bool {
    a.bytes().saturating_mul(b.bytes()) <= 16 * QUICK_BYTES * QUICK_BYTES
}

fn multiply(a: &Integer, b: &Integer, budget: &Budget) -> Result<IBig, Limit> {
    if is_quick(a, b) {
        return Ok(&*a.as_big() * &*b.as_big());
    }
    let ((sign, a), (other_sign, b)) = (a.to_big().into_parts(), b.to_big().into_parts());
    Ok(IBig::from_parts(sign * other_sign, aside(budget, move |pieces| pieces.multiply(&a, &b))?))
}

fn divide_down(a: &Integer, b: &Integer, budget: &Budget) -> Result<(IBig, IBig), Limit> {
    let divisor = &*b.as_big();
    let (quotient, remainder) = if is_quick(a, b) {
        (&*a.as_big()).div_rem(divisor)
    } else {
        let ((sign, a), b) = (a.to_big().into_parts(), divisor.unsigned_abs());
        let (quotient, remainder) = aside(budget, move |pieces| pieces.divide(&a, &b))?;
        (IBig::from_parts(sign * divisor.sign(), quotient), IBig::from_parts(sign, remainder))
    };
    if !remainder.is_zero() && remainder.sign() != divisor.sign() {
        return Ok((quotient - IBig::ONE, remainder + divisor));
    }
    Ok((quotient, remainder))
}

impl Integer {
    pub fn to_i64(&self) -> Option<i64> {
        match self {
            Integer::Small(value) => Some(*value),
            Integer::Large(_) => None,
        }
    }

    pub fn is_negative(&self) -> bool {
        match self {
            Integer::Small(value) => *value < 0,
            Integer::Large(large) => large.value.cmp(&IBig::ZERO) == Ordering::Less,
        }
    }

    /// The space that its digits take.
    pub fn bytes(&self) -> usize {
        match self {
            Integer::Small(_) => 8,
            Integer::Large(large) => large.value.bit_len() / 8,
        }
    }

    /// What `Display` gives, within the budget.
    pub fn to_decimal(&self, budget: &Budget) -> Result<String, Limit> {
        if self.bytes() <= QUICK_BYTES {
            return Ok(self.to_string());
        }
        budget.afford(8 * self.bytes() as u64)?;
        let (sign, magnitude) = self.to_big().into_parts();
        let digits = aside(budget, move |pieces| pieces.write_decimal(&magnitude))?;
        Ok(if sign == Sign::Negative { format!("-{digits}") } else { digits })
    }

    pub fn to_big(&self) -> IBig {
        self.as_big().into_owned()
    }

    fn as_big(&self) -> Cow<'_, IBig> {
        match self {
            Integer::Small(value) => Cow::Owned(IBig::from(*value)),
            Integer::Large(large) => Cow::Borrowed(&large.value),
        }
    }
}

impl From<IBig> for Integer {
    fn from(value: IBig) -> Self {
        match i64::try_from(&value) {
            Ok(small) => Integer::Small(small),
            Err(_) => {
                let _charge = SizedCharge::new(80 + value.bit_len() / 8);
                Integer::Large(Arc::new(Large { value, _charge }))
            }
        }
    }
}

macro_rules! integer_from {
    ($($source:ty),*) => {$(
        impl From<$source> for Integer {
            #[inline]
            fn from(value: $source) -> Self {
                Integer::Small(value as i64)
            }
        }
    )*};
}
integer_from!(i32, i64, u32, usize);

impl Integer {
    /// Parses decimal digits. Millions of them take long, so this asks the budget.
    pub(crate) fn from_decimal(digits: &super::Name, budget: &Budget) -> Result<Integer, Limit> {
        if digits.len() <= QUICK_BYTES {
            return Ok(digits.parse().expect("digits"));
        }
        let (sign, digits) =
            (if digits.starts_with('-') { Sign::Negative } else { Sign::Positive }, digits.clone());
        let magnitude =
            aside(budget, move |pieces| pieces.read_decimal(digits.trim_start_matches(['-', '+'])))?;
        Ok(IBig::from_parts(sign, magnitude).into())
    }
}

impl std::str::FromStr for Integer {
    type Err = <IBig as std::str::FromStr>::Err;

    fn from_str(digits: &str) -> Result<Self, Self::Err> {
        digits.parse::<IBig>().map(Integer::from)
    }
}

impl fmt::Display for Integer {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Integer::Small(value) => value.fmt(f),
            Integer::Large(large) => large.value.fmt(f),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn compute(a: &str, op: Operator, b: &str) -> String {
        match Budget::unlimited(|budget| op.apply(&a.parse().unwrap(), &b.parse().unwrap(), budget)) {
            Computed::Int(value) => Budget::unlimited(|budget| value.to_decimal(budget)),
            other => format!("{other:?}"),
        }
    }

    #[test]
    fn huge_integers_keep_their_signs() {
        let (zeros, nines) = ("0".repeat(100_000), "9".repeat(100_000));
        let (minus_power, square_and_one) = (format!("-1{zeros}"), format!("1{zeros}{}1", &zeros[1..]));
        assert!(compute(&minus_power, Operator::Mul, &nines) == format!("-{nines}{zeros}"));
        assert!(compute(&square_and_one, Operator::Div, &minus_power) == format!("-1{}1", &zeros[1..]));
        assert!(compute(&square_and_one, Operator::Mod, &minus_power) == format!("-{nines}"));
        let read = Budget::unlimited(|budget| Integer::from_decimal(&minus_power.as_str().into(), budget));
        assert!(read == minus_power.parse().unwrap());
    }

    #[test]
    fn huge_integers_are_exact() {
        let power_of_ten = |zeros| format!("1{}", "0".repeat(zeros));
        assert!(
            compute(&power_of_ten(100_000), Operator::Mul, &power_of_ten(100_000)) == power_of_ten(200_000)
        );
    }

    #[test]
    fn division_rounds_down() {
        let huge = "100000000000000000001";
        for (a, b, quotient, remainder) in [
            ("7", "2", "3", "1"),
            ("-7", "2", "-4", "1"),
            ("7", "-2", "-4", "-1"),
            ("-7", "-2", "3", "-1"),
            (huge, "-2", "-50000000000000000001", "-1"),
            ("-9223372036854775808", "-1", "9223372036854775808", "0"),
            ("1", "0", "DivisionByZero", "DivisionByZero"),
        ] {
            assert_eq!(compute(a, Operator::Div, b), quotient);
            assert_eq!(compute(a, Operator::Mod, b), remainder);
        }
    }
}
