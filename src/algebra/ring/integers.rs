//! The integers, and the integers modulo a power of a prime.

use num_bigint::{BigInt, BigUint};
use num_integer::Integer;
use num_traits::{One, Signed, Zero};

use super::axioms::Ring;
use super::kronecker;
use super::long_integers::big_product;
use crate::algebra::error::{Error, Result};

/// From this length on, polynomials are multiplied by Kronecker's substitution. Packing a
/// coefficient costs about as much as four products of short ones, and three lists are packed or
/// unpacked.
const MIN_LENGTH_FOR_KRONECKER: usize = 12;

pub struct Integers;

impl Ring for Integers {
    type Element = BigInt;
    type Sum = BigInt;

    fn integer(&self, value: i64) -> BigInt {
        value.into()
    }

    fn plus(&self, a: &BigInt, b: &BigInt) -> BigInt {
        a + b
    }

    fn negated(&self, a: &BigInt) -> BigInt {
        -a
    }

    fn times(&self, a: &BigInt, b: &BigInt) -> BigInt {
        a * b
    }

    fn inverse(&self, a: &BigInt) -> Result<BigInt> {
        let is_unit = a.magnitude().is_one();
        is_unit.then(|| a.clone()).ok_or(Error::DivisionByZero)
    }

    fn add_product(&self, sum: &mut BigInt, a: &BigInt, b: &BigInt) {
        *sum += a * b;
    }

    fn total(&self, sum: BigInt) -> BigInt {
        sum
    }

    fn long_product(&self, a: &[BigInt], b: &[BigInt]) -> Option<Vec<BigInt>> {
        let shorter = a.len().min(b.len());
        if shorter < MIN_LENGTH_FOR_KRONECKER {
            return None;
        }
        let longest = |list: &[BigInt]| list.iter().map(BigInt::bits).max().unwrap_or(0) as usize;
        // A coefficient of the product is a sum of at most `shorter` products, which adds
        // ilog2(shorter) + 1 bits. One more is for the sign.
        let bits = longest(a) + longest(b) + shorter.ilog2() as usize + 2;
        // Only magnitudes can be packed, so the positive and the negative coefficients are packed
        // apart, each with zeros in place of the others, and then subtracted.
        let pack = |list: &[BigInt]| {
            let with_sign = |is_negative: bool| {
                let words = list.iter().map(|value| {
                    let length = if value.is_negative() == is_negative {
                        usize::MAX
                    } else {
                        0
                    };
                    value.iter_u64_digits().take(length)
                });
                BigInt::from(kronecker::packed(words, bits))
            };
            let [positive, negative] = [false, true].map(with_sign);
            positive - negative
        };
        // With half the range added to each coefficient, none borrows from the next.
        let (half, count) = (BigInt::one() << (bits - 1), a.len() + b.len() - 1);
        let halves = kronecker::packed((0..count).map(|_| half.iter_u64_digits()), bits);
        let (a, b) = (pack(a), pack(b));
        let magnitude = big_product(a.magnitude(), b.magnitude());
        let product = BigInt::from_biguint(a.sign() * b.sign(), magnitude) + BigInt::from(halves);
        Some(kronecker::unpacked(
            product.magnitude(),
            bits,
            count,
            |words| {
                let digits = words
                    .iter()
                    .flat_map(|&word| [word as u32, (word >> 32) as u32]);
                BigInt::from(BigUint::new(digits.collect())) - &half
            },
        ))
    }
}

/// The ring Z/m. Its elements are the integers from 0 to m - 1.
pub struct IntegersModulo(pub BigInt);

impl IntegersModulo {
    /// The representative between minus half the modulus and half of it.
    pub fn centred(&self, value: BigInt) -> BigInt {
        if &value * 2u8 > self.0 {
            value - &self.0
        } else {
            value
        }
    }
}

impl Ring for IntegersModulo {
    type Element = BigInt;
    type Sum = BigInt;

    fn integer(&self, value: i64) -> BigInt {
        self.total(value.into())
    }

    fn plus(&self, a: &BigInt, b: &BigInt) -> BigInt {
        let sum = a + b;
        if sum >= self.0 { sum - &self.0 } else { sum }
    }

    fn negated(&self, a: &BigInt) -> BigInt {
        if a.is_zero() {
            BigInt::ZERO
        } else {
            &self.0 - a
        }
    }

    fn times(&self, a: &BigInt, b: &BigInt) -> BigInt {
        self.total(a * b)
    }

    fn inverse(&self, a: &BigInt) -> Result<BigInt> {
        a.modinv(&self.0).ok_or(Error::DivisionByZero)
    }

    fn add_product(&self, sum: &mut BigInt, a: &BigInt, b: &BigInt) {
        *sum += a * b;
    }

    fn total(&self, sum: BigInt) -> BigInt {
        sum.mod_floor(&self.0)
    }

    fn long_product(&self, a: &[BigInt], b: &[BigInt]) -> Option<Vec<BigInt>> {
        let product = Integers.long_product(a, b)?;
        Some(product.into_iter().map(|value| self.total(value)).collect())
    }
}
