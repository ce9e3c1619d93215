//! How large a number is, for the limits and for the rule that picks a monomial order.

use num_bigint::BigInt;

use super::coefficient::Number;
use crate::algebra::error::Result;
use crate::algebra::ring::long_integers::big_gcd;
use crate::limits;

/// In estimates of size and work, a coefficient counts as one more term for every so many bits. The
/// rate is a convention, in which the limit `EXPANSION` is stated.
pub const BITS_PER_TERM: u64 = 512;

impl Number {
    /// The number of bits of the longest integer in this number. A residue cannot grow, and counts
    /// as one bit.
    pub fn bits(&self) -> u64 {
        if let Some((numerator, denominator)) = self.to_words() {
            let longest = numerator.unsigned_abs() | denominator.unsigned_abs();
            return u64::from(64 - longest.leading_zeros());
        }
        match self.large_rational() {
            Some(value) => value.numer().bits().max(value.denom().bits()),
            None => self.parts().map(Number::bits).max().unwrap_or(1),
        }
    }

    /// The number of terms in the moduli, counting numerator and denominator. A number without
    /// moduli has one.
    pub fn terms(&self) -> u64 {
        if !self.has_moduli() {
            return 1;
        }
        self.parts()
            .filter(|part| !part.is_zero())
            .map(Number::terms)
            .sum()
    }

    /// A bound on the degree of this number in each modulus.
    pub fn degree_in_moduli(&self) -> u64 {
        if !self.has_moduli() {
            return 0;
        }
        let degree_in_generator = self
            .algebraic()
            .map_or(0, |value| value.coefficients.len() - 1);
        self.parts()
            .map(Number::degree_in_moduli)
            .fold(degree_in_generator as u64, u64::max)
    }

    /// The number of terms, each counted once more for every `BITS_PER_TERM` bits of the longest
    /// integer.
    pub fn size(&self) -> u64 {
        self.terms() * (1 + self.bits() / BITS_PER_TERM)
    }

    /// The power by repeated squaring. It fails if the result would exceed a limit on size.
    pub fn power(&self, exponent: u64) -> Result<Number> {
        let mut result = Number::ONE;
        for bit in (0..64 - exponent.leading_zeros()).rev() {
            // The limits are tested before each square is taken. That of an integer of n bits has
            // more than 2 (n - 1) bits.
            limits::NUMBER_BITS.admit(2 * result.bits().saturating_sub(1))?;
            if result.has_moduli() {
                limits::DEGREE.admit(2 * result.degree_in_moduli())?;
                limits::EXPANSION.admit(result.size().saturating_pow(2))?;
            }
            result = &result * &result;
            if exponent >> bit & 1 == 1 {
                result = &result * self;
            }
        }
        limits::NUMBER_BITS.admit(result.bits())?;
        Ok(result)
    }
}

/// The least common denominator of the rationals among some numbers.
pub fn lcm_of_denominators<'a>(numbers: impl IntoIterator<Item = &'a Number>) -> BigInt {
    let mut common = BigInt::from(1);
    for number in numbers {
        let denominator = match (number.large_rational(), number.to_words()) {
            (Some(value), _) if !value.is_integer() => value.denom(),
            (_, Some((_, word @ 2..))) => &BigInt::from(word),
            _ => continue,
        };
        common *= denominator / big_gcd(&common, denominator);
    }
    common
}
