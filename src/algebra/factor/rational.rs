//! Factors in one variable over the rationals. The polynomial is factored modulo a small prime, and
//! the factors are lifted by Hensel's lemma and recombined by van Hoeij's method.

use num_bigint::BigInt;

use super::van_hoeij;
use crate::algebra::error::Result;
use crate::algebra::finite::cantor_zassenhaus::{
    EqualDegree, distinct_degree_factors, equal_degree_factors,
};
use crate::algebra::modular::reduction::residue;
use crate::algebra::number::coefficient::{Number, POLYNOMIALS};
use crate::algebra::number::numbers::over_common_denominator;
use crate::algebra::ring::axioms::{FiniteRing, Ring};
use crate::algebra::ring::prime::{Prime, primes_from};
use crate::algebra::ring::prime_field::PrimeField;
use crate::algebra::univariate::arithmetic::Polynomials;
use crate::control::Control;
use crate::sorting::Sorting;

/// Of this many primes, the one with the fewest modular factors is used. Each prime costs a
/// factoring, and fewer factors make a smaller lattice. The choice also decides the order of the
/// factors, so it must not change.
const PRIMES_COMPARED: usize = 5;

/// The primes that are large enough to be seldom bad, and small enough for short powers.
pub fn small_primes() -> impl Iterator<Item = Prime> {
    primes_from(1 << 12)
}

/// For each degree, whether a factor can have it. The degree of a true factor is a sum of degrees
/// of modular factors, modulo every prime.
pub struct PossibleDegrees(Vec<bool>);

impl PossibleDegrees {
    pub fn all(degree: usize) -> Self {
        PossibleDegrees(vec![true; degree + 1])
    }

    /// Keeps only the sums of the degrees of these factors modulo one prime.
    pub fn restrict(&mut self, parts: &[EqualDegree<PrimeField>]) {
        let mut is_sum = vec![false; self.0.len()];
        is_sum[0] = true;
        for part in parts {
            for _ in 0..part.count() {
                for sum in (part.degree..is_sum.len()).rev() {
                    is_sum[sum] |= is_sum[sum - part.degree];
                }
            }
        }
        for (is_possible, is_sum) in self.0.iter_mut().zip(is_sum) {
            *is_possible &= is_sum;
        }
    }

    /// Whether no degree is left but 0 and that of the polynomial.
    pub fn prove_irreducibility(&self) -> bool {
        !self.0[1..self.0.len() - 1].contains(&true)
    }
}

/// With no more modular factors than this, the lattice is taken to cost less than a further prime.
/// This is a rough guess, and a wrong one costs only time.
const FEW_MODULAR_FACTORS: usize = 24;

/// The monic irreducible factors of a monic polynomial without repeated roots, in a fixed order.
pub fn factors(monic: &[Number], control: &Control) -> Result<Vec<Vec<Number>>> {
    // No prime leaves so few factors, so all `PRIMES_COMPARED` are compared.
    let few = 0;
    by_best_prime(monic, few, control)
}

/// Like `factors`, but in any order. It tries fewer primes, which suits a polynomial that they are
/// unlikely to prove irreducible.
pub fn unordered_factors(monic: &[Number], control: &Control) -> Result<Vec<Vec<Number>>> {
    by_best_prime(monic, FEW_MODULAR_FACTORS, control)
}

/// Factors by way of the prime with the fewest modular factors. A prime that leaves at most `few`
/// is taken at once.
fn by_best_prime(monic: &[Number], few: usize, control: &Control) -> Result<Vec<Vec<Number>>> {
    // The roots are multiplied by the common denominator before the reduction. That gives a monic
    // polynomial over the integers, whose degree no prime lowers.
    let (integral, denominator) = over_common_denominator(monic);
    let (mut degrees, mut images) = (PossibleDegrees::all(monic.len() - 1), Vec::new());
    let count = |(_, parts): &(PrimeField, Vec<EqualDegree<PrimeField>>)| {
        parts.iter().map(EqualDegree::count).sum::<usize>()
    };
    for prime in small_primes() {
        control.check()?;
        if degrees.prove_irreducibility() {
            return Ok(vec![monic.to_vec()]);
        }
        if images.len() == PRIMES_COMPARED || images.iter().any(|image| count(image) <= few) {
            break;
        }
        let field = PrimeField::new(prime);
        // For the denominator d, `integral` has the coefficients d a_k. Scaling those below the
        // leading one gives d^(n-k) a_k, with no division by d.
        let lower: Vec<u64> = integral[..integral.len() - 1]
            .iter()
            .map(|value| prime.of_integer(value))
            .collect();
        let mut image =
            Polynomials(&field).with_roots_scaled(&lower, &prime.of_integer(&denominator));
        image.push(1);
        if Polynomials(&field).is_squarefree(&image, control)? {
            let parts = distinct_degree_factors(&field, &image, usize::MAX, control)?;
            degrees.restrict(&parts);
            images.push((field, parts));
        }
    }
    images.order_by_key(count);
    let (field, parts) = images.swap_remove(0);
    let modular_factors = equal_degree_factors(&field, parts, control)?;

    let denominator = Number::from(denominator);
    // If the prime divides the denominator, the roots are scaled back only after the recombination.
    let Ok(inverse) = field.inverse(&residue(&denominator, field.characteristic())?) else {
        let scaled = POLYNOMIALS.with_roots_scaled(monic, &denominator);
        let scaled: Vec<BigInt> = over_common_denominator(&scaled).0;
        let (factors, inverse_denominator) = (
            van_hoeij::recombine(&scaled, &modular_factors, &field, control)?,
            denominator.inverse()?,
        );
        return Ok(factors
            .iter()
            .map(|factor| POLYNOMIALS.with_roots_scaled(factor, &inverse_denominator))
            .collect());
    };
    let unscaled = modular_factors
        .iter()
        .map(|factor| Polynomials(&field).with_roots_scaled(factor, &inverse));
    van_hoeij::recombine(&integral, &unscaled.collect::<Vec<_>>(), &field, control)
}
