//! Rationals from their residues modulo several primes. The caller checks the result exactly.

use num_bigint::BigInt;
use num_rational::BigRational;
use num_traits::{One, Signed, Zero};

use super::euclid::Steps;
use super::rational::in_lowest_terms;
use crate::algebra::ring::prime::Prime;

/// A list of numbers, known modulo a growing product of primes.
pub struct Lifting {
    modulus: BigInt,
    values: Vec<BigInt>,
}

impl Lifting {
    pub fn new(length: usize) -> Lifting {
        Lifting {
            modulus: BigInt::one(),
            values: vec![BigInt::zero(); length],
        }
    }

    /// The Chinese remainder theorem, for one more prime.
    pub fn add(&mut self, residues: &[u64], prime: Prime) {
        let inverse = prime.inverse(prime.of_integer(&self.modulus));
        for (value, &residue) in self.values.iter_mut().zip(residues) {
            let missing = prime.plus(residue, prime.negated(prime.of_integer(value)));
            *value += &self.modulus * prime.times(missing, inverse);
        }
        self.modulus *= prime.0;
    }

    /// The fractions with these residues whose parts are well below the square root of the modulus,
    /// if there are any.
    pub fn rationals(&self) -> Option<Vec<BigRational>> {
        let reconstruction = Reconstruction::new(&self.modulus);
        self.values
            .iter()
            .map(|value| reconstruction.of(value))
            .collect()
    }
}

/// Finds the fraction with a given residue whose parts are well below the root of the modulus.
pub struct Reconstruction<'a> {
    modulus: &'a BigInt,
    bound: BigInt,
}

impl<'a> Reconstruction<'a> {
    pub fn new(modulus: &'a BigInt) -> Self {
        let bound = (modulus >> 17u8).sqrt();
        Reconstruction { modulus, bound }
    }

    pub fn of(&self, value: &BigInt) -> Option<BigRational> {
        // Each remainder of Euclid's algorithm is its cofactor times the value.
        let mut previous = (self.modulus.clone(), BigInt::zero());
        let mut current = (value.clone(), BigInt::one());
        while current.0 > self.bound {
            let is_far = current.0.bits() > self.bound.bits() + 128;
            if is_far && let Some(steps) = Steps::of(&previous.0, &current.0) {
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
        (current.1.abs() <= self.bound).then(|| in_lowest_terms(&current.0, &current.1))
    }

    /// Numerators over one denominator. Once that is known, a value costs one product.
    pub fn of_all(&self, values: &[BigInt]) -> Option<(Vec<BigInt>, BigInt)> {
        let (mut numerators, mut denominator) = (Vec::<BigInt>::new(), BigInt::one());
        for value in values {
            let scaled = (value * &denominator + &self.bound) % self.modulus - &self.bound;
            if scaled <= self.bound {
                numerators.push(scaled);
                continue;
            }
            let (numerator, further) = self.of(&scaled)?.into_raw();
            denominator *= &further;
            if denominator > self.bound {
                return None;
            }
            numerators
                .iter_mut()
                .for_each(|earlier| *earlier *= &further);
            numerators.push(numerator);
        }
        Some((numerators, denominator))
    }
}
