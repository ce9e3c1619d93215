//! Polynomials with given roots, and what can be said of the roots without finding them.

use super::arithmetic::{Polynomials, Univariate};
use crate::algebra::ring::axioms::Ring;

impl<R: Ring> Polynomials<'_, R> {
    /// t^degree - constant.
    pub fn binomial(self, degree: usize, constant: &R::Element) -> Univariate<R> {
        let mut coefficients = vec![R::Element::default(); degree + 1];
        coefficients[0] = self.0.negated(constant);
        coefficients[degree] = self.0.one();
        coefficients
    }

    /// The cyclotomic polynomial of an order, built up one prime p at a time: Phi_n(t^p) is
    /// Phi_np(t) if p divides n, and Phi_np(t) Phi_n(t) otherwise.
    pub fn cyclotomic(self, order: usize) -> Univariate<R> {
        let (mut polynomial, mut current_order) = (self.binomial(1, &self.0.one()), 1);
        // A composite number never divides what is left of the order, since its primes came
        // earlier.
        for prime in 2..=order {
            while (order / current_order).is_multiple_of(prime) {
                let mut stretched = vec![R::Element::default(); (polynomial.len() - 1) * prime + 1];
                for (degree, coefficient) in polynomial.iter().enumerate() {
                    stretched[degree * prime] = coefficient.clone();
                }
                polynomial = if current_order.is_multiple_of(prime) {
                    stretched
                } else {
                    self.divide(&stretched, &polynomial).0
                };
                current_order *= prime;
            }
        }
        polynomial
    }

    /// The sums of the k-th powers of the roots, for k below the degree, by Newton's identities.
    pub fn power_sums(self, monic: &[R::Element]) -> Univariate<R> {
        let (ring, degree) = (self.0, monic.len() - 1);
        // For t^n + a_(n-1) t^(n-1) + ..., s_k = -(k a_(n-k) + sum over 0 < i < k of a_(n-k+i)
        // s_i). And s_0 = n, which the leading 1 turns into an element of the right field.
        let mut sums = vec![ring.times(&monic[degree], &ring.integer(degree as i64))];
        for k in 1..degree {
            let earlier = ring.dot(monic[degree - k + 1..degree].iter().zip(&sums[1..]));
            let last = ring.times(&monic[degree - k], &ring.integer(k as i64));
            sums.push(ring.negated(&ring.plus(&earlier, &last)));
        }
        sums
    }

    /// The Taylor shift f(t + shift).
    pub fn shifted(self, polynomial: &[R::Element], shift: &R::Element) -> Univariate<R> {
        // Each pass of Horner's rule fixes one more coefficient.
        let mut shifted = polynomial.to_vec();
        for fixed in 1..shifted.len() {
            for degree in (fixed..shifted.len()).rev() {
                let carry = self.0.times(&shifted[degree], shift);
                shifted[degree - 1] = self.0.plus(&shifted[degree - 1], &carry);
            }
        }
        self.trimmed(shifted)
    }

    /// The polynomial whose roots are those of a monic one times a factor. The coefficient of t^k
    /// is multiplied by factor^(n-k), where n + 1 is the length of the list.
    pub fn with_roots_scaled(self, monic: &[R::Element], factor: &R::Element) -> Univariate<R> {
        let powers = self.0.powers(factor, monic.len().saturating_sub(1));
        let terms = monic.iter().zip(powers.iter().rev());
        terms
            .map(|(value, power)| self.0.times(value, power))
            .collect()
    }
}
