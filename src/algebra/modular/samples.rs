//! Evaluation points in the coefficient field itself, which stay the same from one prime to the
//! next.

use super::reduction::Levels;
use crate::algebra::number::coefficient::{Number, POLYNOMIALS};
use crate::algebra::number::extension::Tier;
use crate::algebra::number::ground::GroundField;
use crate::algebra::ring::prime::Pseudorandom;

/// The element of a field with a given number, which is usually that integer. In characteristic p
/// with a transcendental modulus, its digits in base p are the coefficients of a polynomial in the
/// first such modulus, so the supply does not end.
pub fn numbered_element(mut number: u64, ground: GroundField, levels: &Levels) -> Number {
    let modulus = levels
        .iter()
        .find(|field| field.tier == Tier::Transcendental);
    let (GroundField::Prime(prime), Some(modulus)) = (ground, modulus) else {
        return ground.integer(number as i64);
    };
    let mut digits = Vec::new();
    while number > 0 {
        digits.push(ground.integer((number % prime.0) as i64));
        number /= prime.0;
    }
    POLYNOMIALS.value_at(&digits, &modulus.generator_value())
}

/// A source of pseudorandom elements of a field. Small values are cheap and nearly always good, so
/// the range grows only after a failure.
pub struct SamplePoints<'a> {
    ground: GroundField,
    levels: &'a Levels,
    rng: Pseudorandom,
    range: u64,
}

impl<'a> SamplePoints<'a> {
    pub fn new(ground: GroundField, levels: &'a Levels, range: u64) -> Self {
        SamplePoints {
            ground,
            levels,
            rng: Pseudorandom::new(13),
            range,
        }
    }

    /// The next element. Its number is at least 2, which avoids the special values 0 and 1.
    pub fn next(&mut self) -> Number {
        numbered_element(2 + self.rng.step() % self.range, self.ground, self.levels)
    }

    /// Doubles the range, up to a bound that keeps the numbers within an `i64`.
    pub fn widen(&mut self) {
        self.range = (2 * self.range).min(1 << 60);
    }
}
