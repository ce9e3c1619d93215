//! The common divisor of two polynomials in one variable over any tower. Euclid's algorithm would pass
//! through huge coefficients, although the divisor itself is small.

use super::multivariate::common_divisor;
use crate::algebra::error::Result;
use crate::algebra::multivariate::sparse::Sparse;
use crate::algebra::number::coefficient::{Number, POLYNOMIALS};
use crate::algebra::number::flattening::Moduli;
use crate::algebra::number::ground::GroundField;
use crate::algebra::number::levels::has_algebraic_moduli;
use crate::algebra::number::numbers::clearing_multiplier;
use crate::control::Control;

/// A multiple of a polynomial whose coefficients have no denominators.
pub fn without_denominators(polynomial: &[Number]) -> Vec<Number> {
    POLYNOMIALS.scaled(polynomial, &clearing_multiplier(polynomial.iter()))
}

/// The monic greatest common divisor, or zero if both polynomials are zero.
pub fn univariate_gcd(a: &[Number], b: &[Number], control: &Control) -> Result<Vec<Number>> {
    let all = || a.iter().chain(b);
    // In a finite field no coefficient can grow, so Euclid's algorithm serves.
    let is_over_finite_field = all().all(|value| !value.has_moduli())
        && all().any(|value| GroundField::of(value) != GroundField::Rationals);
    if a.is_empty() || b.is_empty() || is_over_finite_field {
        return POLYNOMIALS.gcd(a, b, control);
    } else if has_algebraic_moduli(all()) {
        let [a, b] = [a, b].map(|polynomial| Sparse::univariate(polynomial, 1));
        return Ok(common_divisor(&a, &b, control)?.divisor.to_univariate());
    }
    // By Gauss's lemma, the moduli can be variables.
    let [a, b] = [a, b].map(without_denominators);
    let moduli = Moduli::of(a.iter().chain(&b));
    let [a, b]: [Sparse<Number>; 2] =
        [a, b].map(|polynomial| moduli.flattened_univariate(&polynomial));
    POLYNOMIALS.monic(
        &moduli
            .nested(&common_divisor(&a, &b, control)?.divisor)
            .to_univariate(),
    )
}

/// The product of the distinct irreducible factors of a monic polynomial. In characteristic p it lacks
/// those whose multiplicity p divides, and those with repeated roots.
pub fn squarefree_part(monic: &[Number], control: &Control) -> Result<Vec<Number>> {
    let repeated = univariate_gcd(&POLYNOMIALS.derivative(monic), monic, control)?;
    Ok(POLYNOMIALS.divide(monic, &repeated).0)
}
