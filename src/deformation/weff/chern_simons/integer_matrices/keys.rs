//! Terms packed into 64 bits, coefficients as 128-bit integers, and the signal that one overflows.

use num_bigint::BigInt;
use num_traits::ToPrimitive;

use crate::algebra::{Number, Packing, Term, lcm_of_denominators};
use crate::deformation::error::Error;

/// Why a computation in machine integers was given up.
pub enum Halt {
    /// An integer or an exponent overflows. The caller can still use exact arithmetic.
    TooLarge,
    Failed(Error),
}

impl<E: Into<Error>> From<E> for Halt {
    fn from(error: E) -> Halt {
        Halt::Failed(error.into())
    }
}

pub type Attempt<T> = Result<T, Halt>;

/// The product, or `None` if it overflows. Two factors of 64 bits cannot, which spares the slow
/// check.
#[inline(always)]
pub fn checked_product(left: i128, right: i128) -> Option<i128> {
    match (i64::try_from(left), i64::try_from(right)) {
        (Ok(left), Ok(right)) => Some(i128::from(left) * i128::from(right)),
        _ => left.checked_mul(right),
    }
}

#[inline(always)]
pub fn add_product(sum: &mut i128, left: i128, right: i128) -> Attempt<()> {
    match checked_product(left, right).and_then(|product| sum.checked_add(product)) {
        Some(total) => *sum = total,
        None => return Err(Halt::TooLarge),
    }
    Ok(())
}

/// A machine integer as a `Number`.
pub fn to_number(integer: i128) -> Number {
    i64::try_from(integer).map_or_else(|_| BigInt::from(integer).into(), Number::from)
}

/// Writes some rationals as one common factor times integers. The first must not be zero.
pub fn as_integers<'a>(
    rationals: impl Iterator<Item = &'a Number> + Clone,
) -> Attempt<(Number, Vec<i128>)> {
    let mut scale = rationals.clone().next().cloned().unwrap_or(Number::ONE);
    let mut inverse = scale.inverse()?;
    for rational in rationals.clone() {
        let quotient = rational * &inverse;
        if quotient.to_integer().is_none() {
            inverse = &inverse * &lcm_of_denominators([&quotient]).into();
            scale = inverse.inverse()?;
        }
    }
    let integer = |rational: &Number| {
        let integral = rational * &inverse;
        integral
            .to_integer()
            .map(i128::from)
            .or_else(|| integral.large_rational()?.numer().to_i128())
    };
    Ok((
        scale,
        rationals
            .map(integer)
            .collect::<Option<_>>()
            .ok_or(Halt::TooLarge)?,
    ))
}

/// A row, a column and the exponents of the coordinates, packed in this order from the top bit
/// down. The sum of the keys of two monomials is the key of their product.
pub type Key = u64;

/// Tests all exponents of a key against their bounds with one addition. After `headroom` is added,
/// an exponent that has reached its bound carries into the top bit of its field.
#[derive(Clone, Copy, Default)]
pub struct ExponentBounds {
    headroom: Key,
    spare_bits: Key,
}

impl ExponentBounds {
    #[inline(always)]
    pub fn admits(self, key: Key) -> bool {
        key.wrapping_add(self.headroom) & self.spare_bits == 0
    }
}

/// How many bits of a `Key` hold the row, the column and each exponent.
pub struct Layout<'a> {
    pub packing: &'a Packing,
    index_bits: u32,
    exponent_bits: u32,
}

impl<'a> Layout<'a> {
    /// The row and the column get as many bits as `rows` needs, and the exponents share the others,
    /// with at most 15 each.
    pub fn new(packing: &'a Packing, rows: usize) -> Layout<'a> {
        let index_bits = rows.max(2).next_power_of_two().ilog2();
        let exponent_bits = ((64 - 2 * index_bits) / packing.variables().len() as u32).min(15);
        Layout {
            packing,
            index_bits,
            exponent_bits,
        }
    }

    /// Passes a total degree on if every exponent up to it fits its field, and halts otherwise.
    pub fn admit(&self, degree: u32) -> Attempt<u32> {
        if degree >> self.exponent_bits == 0 {
            Ok(degree)
        } else {
            Err(Halt::TooLarge)
        }
    }

    /// The test that each exponent is below its bound, for keys of at most this total degree. If
    /// the degree needs the top bit of a field, the test admits every key.
    pub fn exponent_bounds(&self, bounds: &[Option<u32>], degree: u32) -> ExponentBounds {
        let (mut exponent_bounds, spare) =
            (ExponentBounds::default(), (1 << self.exponent_bits) / 2);
        for (bound, index) in bounds.iter().zip(0..) {
            if let Some(bound) = bound.filter(|&bound| bound <= degree && degree < spare) {
                exponent_bounds.headroom |=
                    Key::from(spare - bound) << (index * self.exponent_bits);
                exponent_bounds.spare_bits |= Key::from(spare) << (index * self.exponent_bits);
            }
        }
        exponent_bounds
    }

    /// The key of the monomial 1 in a row and a column.
    #[inline]
    pub fn position(&self, row: usize, column: usize) -> Key {
        ((row << self.index_bits | column) as u64) << (64 - 2 * self.index_bits)
    }

    #[inline]
    pub fn row(&self, key: Key) -> usize {
        (key >> (64 - self.index_bits)) as usize
    }

    #[inline]
    pub fn column(&self, key: Key) -> usize {
        self.row(key << self.index_bits)
    }

    /// The key without its row and column.
    #[inline]
    pub fn monomial(&self, key: Key) -> Key {
        key & u64::MAX >> (2 * self.index_bits)
    }

    /// The key of a term, whose degree must have passed `admit`.
    pub fn key(&self, term: Term) -> Key {
        let exponents = self.packing.exponents(term).zip(0..);
        let monomial: Key = exponents
            .map(|(exponent, index)| u64::from(exponent) << (index * self.exponent_bits))
            .sum();
        self.position(term.row(), term.column()) | monomial
    }

    /// The monomial of a key, as a term in the entry (0, 0).
    pub fn term(&self, monomial: Key) -> Attempt<Term> {
        let exponent = |index| {
            (monomial >> (index * self.exponent_bits)) as u32 & ((1 << self.exponent_bits) - 1)
        };
        Ok(self.packing.with_exponents(
            self.packing.one(),
            (0..self.packing.variables().len() as u32).map(exponent),
        )?)
    }
}
