//! The integers modulo a prime below 2^62, in machine words.

use num_modular::Normalized2by1Divisor;

use super::axioms::{Coordinates, FiniteRing, Ring};
use super::kronecker;
use super::long_integers::big_product;
use super::prime::Prime;
use crate::algebra::error::{Error, Result};

/// The field Z/p. It keeps a reciprocal of the prime, so that a remainder takes two products and no
/// division.
#[derive(Clone, Copy, Debug)]
pub struct PrimeField {
    prime: Prime,
    /// The prime times 2^shift, which fills a word.
    divisor: Normalized2by1Divisor<u64>,
    shift: u32,
}

impl PrimeField {
    pub fn new(prime: Prime) -> PrimeField {
        let shift = prime.0.leading_zeros();
        PrimeField {
            prime,
            divisor: Normalized2by1Divisor::<u64>::new(prime.0 << shift),
            shift,
        }
    }

    /// The residue of a value below 2^64 times the prime.
    #[inline]
    fn remainder(&self, value: u128) -> u64 {
        self.divisor.div_rem_2by1(value << self.shift).1 >> self.shift
    }

    /// The residue of a long integer, given with its lowest word first.
    #[inline]
    fn remainder_of_words(&self, words: &[u64]) -> u64 {
        let step = |high: u64, &low: &u64| self.remainder(u128::from(high) << 64 | u128::from(low));
        words.iter().rev().fold(0, step)
    }
}

impl Ring for PrimeField {
    type Element = u64;
    type Sum = u128;

    fn integer(&self, value: i64) -> u64 {
        self.prime.of_word(value)
    }

    #[inline]
    fn plus(&self, a: &u64, b: &u64) -> u64 {
        self.prime.plus(*a, *b)
    }

    #[inline]
    fn negated(&self, a: &u64) -> u64 {
        self.prime.negated(*a)
    }

    #[inline]
    fn times(&self, a: &u64, b: &u64) -> u64 {
        self.remainder(u128::from(*a) * u128::from(*b))
    }

    fn inverse(&self, a: &u64) -> Result<u64> {
        match a {
            0 => Err(Error::DivisionByZero),
            1 => Ok(1),
            _ => Ok(self.prime.inverse(*a)),
        }
    }

    #[inline]
    fn add_product(&self, sum: &mut u128, a: &u64, b: &u64) {
        // A product is below 2^124, so it fits while the top bit is free.
        *sum += u128::from(*a) * u128::from(*b);
        if *sum >> 127 == 1 {
            *sum = self.total(*sum).into();
        }
    }

    #[inline(always)]
    fn total(&self, sum: u128) -> u64 {
        let (high, low) = ((sum >> 64) as u64, sum as u64);
        if sum == 0 {
            0
        } else if high < self.prime.0 {
            self.remainder(sum)
        } else {
            self.remainder_of_words(&[low, high])
        }
    }

    fn long_product(&self, a: &[u64], b: &[u64]) -> Option<Vec<u64>> {
        let shorter = a.len().min(b.len());
        // The prime has 64 - shift bits, and a coefficient of the product is a sum of at most
        // `shorter` products of two residues.
        let bits = 2 * (64 - self.shift as usize) + shorter.ilog2() as usize + 1;
        // The integers cost (bits/64)^2 products of words for each pair of coefficients, until
        // Karatsuba's method sets in. Packing costs as much as 16 pairs.
        if shorter < 16 + bits * bits / 64 {
            return None;
        }
        let pack = |residues: &[u64]| {
            kronecker::packed(residues.iter().map(|&word| std::iter::once(word)), bits)
        };
        let (product, count) = (big_product(&pack(a), &pack(b)), a.len() + b.len() - 1);
        Some(kronecker::unpacked(&product, bits, count, |words| {
            self.remainder_of_words(words)
        }))
    }
}

impl FiniteRing for PrimeField {
    fn characteristic(&self) -> Prime {
        self.prime
    }

    fn dimension(&self) -> usize {
        1
    }

    fn element(&self, coordinates: &[u64]) -> u64 {
        coordinates.first().copied().unwrap_or(0)
    }

    fn coordinates(&self, element: &u64) -> Coordinates {
        (*element != 0).then_some(*element).into_iter().collect()
    }
}
