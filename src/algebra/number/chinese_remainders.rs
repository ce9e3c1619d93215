//! Rationals from their residues modulo several primes, by the Chinese remainder theorem and
//! rational reconstruction. The result is only likely, so the caller must check it.

use num_bigint::BigInt;
use num_rational::BigRational;
use num_traits::{One, Zero};

use super::lehmer::LehmerSteps;
use super::rational::in_lowest_terms;
use crate::algebra::ring::prime::Prime;

/// A list of numbers, known modulo a growing product of primes.
pub struct ChineseRemainders {
    modulus: BigInt,
    values: Vec<BigInt>,
}

impl ChineseRemainders {
    pub fn new(length: usize) -> ChineseRemainders {
        ChineseRemainders {
            modulus: BigInt::one(),
            values: vec![BigInt::zero(); length],
        }
    }

    /// Takes in the residues of the numbers modulo one more prime.
    pub fn add(&mut self, residues: &[u64], prime: Prime) {
        // With the modulus m so far, a value v becomes v + m ((residue - v)/m modulo the prime).
        let inverse = prime.inverse(prime.of_integer(&self.modulus));
        for (value, &residue) in self.values.iter_mut().zip(residues) {
            let difference = prime.plus(residue, prime.negated(prime.of_integer(value)));
            *value += &self.modulus * prime.times(difference, inverse);
        }
        self.modulus *= prime.0;
    }

    /// The fractions with these residues that are far shorter than the modulus, if there are any.
    pub fn rationals(&self) -> Option<Vec<BigRational>> {
        let reconstruction = Reconstruction::new(&self.modulus);
        // Neighbours tend to share their denominators, and a known one need not be paid for with primes.
        let (mut rationals, mut denominator) = (Vec::new(), BigInt::one());
        for value in &self.values {
            let scaled = if !denominator.is_one() && self.modulus.bits() > 2 * SPARE_BITS {
                // The denominator is only a guess, so just the stricter test may confirm it.
                let accepts_balanced = false;
                let product = value * &denominator % &self.modulus;
                reconstruction.by_euclid(&product, accepts_balanced)
            } else {
                None
            };
            let numerator;
            (numerator, denominator) = match scaled {
                Some((numerator, extra_denominator)) => {
                    (numerator, denominator * extra_denominator)
                }
                None => {
                    let accepts_balanced = true;
                    reconstruction.by_euclid(value, accepts_balanced)?
                }
            };
            rationals.push(in_lowest_terms(&numerator, &denominator));
        }
        Some(rationals)
    }
}

/// A fraction is accepted if its numerator and denominator together are this many bits shorter than
/// the modulus, however unequal they are: a random residue almost never gives one. The value is
/// above 64 so that the next quotient of Euclid's algorithm does not fit a word, and Lehmer's steps
/// cannot pass over the fraction.
const SPARE_BITS: u64 = 66;

/// Rational reconstruction: finds small n and d with n = d * value modulo the modulus, by the
/// extended Euclidean algorithm.
pub struct Reconstruction<'a> {
    modulus: &'a BigInt,
    /// The square root of modulus/2^17. Below that of modulus/2 a fraction is unique, and the
    /// further 16 bits make it rare for a random residue to have one.
    bound: BigInt,
}

impl<'a> Reconstruction<'a> {
    pub fn new(modulus: &'a BigInt) -> Self {
        let bound = (modulus >> 17u8).sqrt();
        Reconstruction { modulus, bound }
    }

    /// The first pair (n, d) of Euclid's algorithm that is `SPARE_BITS` shorter than the modulus
    /// or, if `accepts_balanced`, has both parts within the bound.
    fn by_euclid(&self, value: &BigInt, accepts_balanced: bool) -> Option<(BigInt, BigInt)> {
        // Both pairs are (remainder, cofactor), with remainder = cofactor * value modulo the
        // modulus.
        let mut previous = (self.modulus.clone(), BigInt::zero());
        let mut current = (value.clone(), BigInt::one());
        loop {
            let (remainder, cofactor) = &current;
            let is_balanced =
                *remainder <= self.bound && cofactor.magnitude() <= self.bound.magnitude();
            if accepts_balanced && is_balanced
                || remainder.bits() + cofactor.bits() + SPARE_BITS < self.modulus.bits()
            {
                return Some(current);
            } else if remainder.is_zero() {
                return None;
            }
            // Near the bound the steps are taken singly, so that none passes over a balanced pair.
            // The 128 bits are twice what one batch of Lehmer's steps can remove.
            let is_near_bound =
                (self.bound.bits()..=self.bound.bits() + 128).contains(&remainder.bits());
            if !is_near_bound && let Some(steps) = LehmerSteps::of(&previous.0, &current.0) {
                [previous.0, current.0] = steps.apply(&previous.0, &current.0);
                [previous.1, current.1] = steps.apply(&previous.1, &current.1);
                continue;
            }
            let quotient = &previous.0 / &current.0;
            let next = (
                previous.0 - &quotient * &current.0,
                previous.1 - &quotient * &current.1,
            );
            previous = std::mem::replace(&mut current, next);
        }
    }

    /// Reconstructs all values as numerators over one common denominator, which is returned with
    /// them. Once that denominator is known, a value costs one product.
    pub fn of_all(&self, values: &[BigInt]) -> Option<(Vec<BigInt>, BigInt)> {
        let (mut numerators, mut denominator) = (Vec::<BigInt>::new(), BigInt::one());
        for value in values {
            // This is the representative of value * denominator that lies between -bound and
            // modulus - bound.
            let scaled = (value * &denominator + &self.bound) % self.modulus - &self.bound;
            if scaled <= self.bound {
                numerators.push(scaled);
                continue;
            }
            let accepts_balanced = true;
            let (numerator, extra_denominator) = self.by_euclid(&scaled, accepts_balanced)?;
            let (numerator, extra_denominator) =
                in_lowest_terms(&numerator, &extra_denominator).into_raw();
            denominator *= &extra_denominator;
            if denominator > self.bound {
                return None;
            }
            numerators
                .iter_mut()
                .for_each(|earlier| *earlier *= &extra_denominator);
            numerators.push(numerator);
        }
        Some((numerators, denominator))
    }
}
