//! Arithmetic modulo a prime below 2^62, in machine words.

use std::hash::Hash;

use num_bigint::BigInt;
use num_integer::Integer;
use num_rational::BigRational;
use num_traits::{One, Signed};

/// A prime below 2^62. Its methods work on residues from 0 to p - 1, whose sums fit a word.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Prime(pub u64);

/// The primes from `start` upward.
pub fn primes_from(start: u64) -> impl Iterator<Item = Prime> {
    (start..)
        .filter(|&candidate| primal_check::miller_rabin(candidate))
        .map(Prime)
}

/// The Mersenne prime 2^61 - 1.
pub const FIRST_LARGE_PRIME: Prime = Prime((1 << 61) - 1);

/// The primes for modular work. The first, which nearly always suffices, needs no search.
pub fn large_primes() -> impl Iterator<Item = Prime> {
    std::iter::once(FIRST_LARGE_PRIME).chain(primes_from(1 << 61))
}

impl Prime {
    #[inline]
    pub fn plus(self, a: u64, b: u64) -> u64 {
        if a + b >= self.0 {
            a + b - self.0
        } else {
            a + b
        }
    }

    #[inline]
    pub fn negated(self, a: u64) -> u64 {
        if a == 0 { 0 } else { self.0 - a }
    }

    #[inline]
    pub fn times(self, a: u64, b: u64) -> u64 {
        match a.checked_mul(b) {
            Some(product) => product % self.0,
            None => (u128::from(a) * u128::from(b) % u128::from(self.0)) as u64,
        }
    }

    /// The inverse of a residue, which must not be zero.
    pub fn inverse(self, a: u64) -> u64 {
        self.of_word((a as i64).extended_gcd(&(self.0 as i64)).x)
    }

    /// The residue of a machine integer of either sign.
    #[inline]
    pub fn of_word(self, integer: i64) -> u64 {
        integer.rem_euclid(self.0 as i64) as u64
    }

    pub fn of_integer(self, integer: &BigInt) -> u64 {
        let step = |high: u64, low: u64| {
            ((u128::from(high) << 64 | u128::from(low)) % u128::from(self.0)) as u64
        };
        let residue = integer.iter_u64_digits().rev().fold(0, step);
        if integer.is_negative() {
            self.negated(residue)
        } else {
            residue
        }
    }

    /// The residue of a rational, or `None` if the prime divides its denominator.
    pub fn of_rational(self, value: &BigRational) -> Option<u64> {
        if value.denom().is_one() {
            return Some(self.of_integer(value.numer()));
        }
        let denominator = self.of_integer(value.denom());
        (denominator != 0)
            .then(|| self.times(self.of_integer(value.numer()), self.inverse(denominator)))
    }
}

/// A linear congruential generator modulo 2^61 - 1. Its sequence decides which roots of unity are
/// picked, so it must not change.
#[derive(Clone)]
pub struct Pseudorandom(u64);

impl Pseudorandom {
    pub fn new(seed: u64) -> Pseudorandom {
        Pseudorandom(seed)
    }

    /// The next number of the sequence.
    pub fn step(&mut self) -> u64 {
        self.0 = Prime((1 << 61) - 1).times(self.0, 6_364_136_223_846_793) + 1;
        self.0
    }
}
