//! Exact division and common divisors of polynomials in the transcendental moduli, which keep their
//! fractions in lowest terms.

use crate::algebra::error::Result;
use crate::algebra::gcd::multivariate::{CommonDivisor, common_divisor};
use crate::algebra::number::coefficient::Number;
use crate::algebra::number::flattening::{Moduli, leading_constant};
use crate::algebra::number::fraction::Domain;
use crate::algebra::number::numbers::sparse_quotient;
use crate::control::Control;

impl Domain for Number {
    fn cancel(&self, other: &Number) -> (Number, Number, Number) {
        // The gcd is then the nonzero polynomial made monic, which leaves the leading constants as
        // cofactors.
        if self.is_zero() || other.is_zero() || self == other {
            let nonzero = if self.is_zero() { other } else { self };
            let monic = nonzero
                .over(leading_constant(nonzero))
                .expect("one of the two is not zero");
            return (
                monic,
                leading_constant(self).clone(),
                leading_constant(other).clone(),
            );
        }
        let unchanged = || (Number::ONE, self.clone(), other.clone());
        if !self.has_moduli() || !other.has_moduli() {
            return unchanged();
        }
        let moduli = Moduli::of([self, other]);
        let [a, b] = [self, other].map(|polynomial| moduli.flattened_number(polynomial));
        let CommonDivisor { divisor, cofactors } =
            moduli.interruptibly(|control| common_divisor(&a, &b, control));
        if divisor.is_constant() {
            return unchanged();
        }
        let [left, right] = cofactors.map(|cofactor| moduli.nested_number(&cofactor));
        (moduli.nested_number(&divisor), left, right)
    }

    fn inverse_of_leading_coefficient(&self) -> Result<Number> {
        leading_constant(self).inverse()
    }
}

/// The exact quotient of two polynomials in the moduli, or `None` if the division leaves a
/// remainder.
pub fn divided(dividend: &Number, divisor: &Number, control: &Control) -> Result<Option<Number>> {
    if !divisor.has_moduli() {
        return dividend.over(divisor).map(Some);
    }
    let moduli = Moduli::of([dividend, divisor]);
    let [dividend, divisor] =
        [dividend, divisor].map(|polynomial| moduli.flattened_number(polynomial));
    let quotient = sparse_quotient(&dividend, &divisor, control)?;
    Ok(quotient.map(|quotient| moduli.nested_number(&quotient)))
}
