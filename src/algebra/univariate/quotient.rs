//! Arithmetic modulo one monic polynomial.

use num_bigint::BigUint;

use super::arithmetic::{Polynomials, Univariate};
use crate::algebra::error::Result;
use crate::algebra::ring::axioms::Ring;
use crate::control::Control;

/// The ring R[t]/(f) for a monic f. Where products are fast, a division takes two of them: the
/// reversed quotient is the reversed dividend over the reversed f, as power series.
pub struct Quotient<'a, R: Ring> {
    polynomials: Polynomials<'a, R>,
    modulus: &'a [R::Element],
    /// The power series 1 over the reversed modulus, if the ring has fast products of that length.
    reciprocal: Option<Univariate<R>>,
}

impl<'a, R: Ring> Quotient<'a, R> {
    pub fn new(ring: &'a R, modulus: &'a [R::Element]) -> Result<Self> {
        let polynomials = Polynomials(ring);
        // Two fast products must beat one plain one, so they must be fast at half the length.
        let half = &modulus[modulus.len() / 2..];
        let reciprocal = match ring.long_product(half, half) {
            Some(_) => {
                let reversed: Univariate<R> = modulus.iter().rev().cloned().collect();
                Some(polynomials.reciprocal(&reversed, modulus.len())?)
            }
            None => None,
        };
        Ok(Quotient {
            polynomials,
            modulus,
            reciprocal,
        })
    }

    /// Quotient and remainder.
    pub fn divide(&self, dividend: &[R::Element]) -> (Univariate<R>, Univariate<R>) {
        let (polynomials, degree) = (self.polynomials, self.modulus.len() - 1);
        // The number of coefficients of the quotient.
        let length = dividend.len().saturating_sub(degree);
        let Some(reciprocal) = &self.reciprocal else {
            return polynomials.divide(dividend, self.modulus);
        };
        if length > degree + 1 {
            // The reciprocal is known only for quotients as long as the modulus, so the upper part
            // of the dividend is divided first.
            let (low, high) = dividend.split_at(length / 2);
            let (upper_quotient, remainder) = self.divide(high);
            let (mut quotient, remainder) = self.divide(&[low, &remainder].concat());
            quotient.resize(low.len(), R::Element::default());
            quotient.extend(upper_quotient);
            return (polynomials.trimmed(quotient), remainder);
        }
        let top: Univariate<R> = dividend.iter().rev().take(length).cloned().collect();
        let mut quotient = polynomials.multiply(&top, &reciprocal[..length.min(reciprocal.len())]);
        quotient.resize(length, R::Element::default());
        quotient.reverse();
        let multiple = polynomials.truncated(polynomials.multiply(&quotient, self.modulus), degree);
        let remainder = polynomials.difference(&dividend[..degree.min(dividend.len())], &multiple);
        (polynomials.trimmed(quotient), remainder)
    }

    pub fn times(&self, left: &[R::Element], right: &[R::Element]) -> Univariate<R> {
        self.divide(&self.polynomials.multiply(left, right)).1
    }

    pub fn power(
        &self,
        base: &[R::Element],
        exponent: &BigUint,
        control: &Control,
    ) -> Result<Univariate<R>> {
        let mut power = vec![self.polynomials.0.one()];
        for bit in (0..exponent.bits()).rev() {
            control.check()?;
            power = self.times(&power, &power);
            if exponent.bit(bit) {
                power = self.times(&power, base);
            }
        }
        Ok(power)
    }
}
