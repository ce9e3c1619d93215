//! Quotients of polynomials in lowest terms, with Henrici's rules for where factors can cancel.

use std::ops::{Add, Mul};

use crate::algebra::error::Result;

/// Polynomials over a field, as elements of their field of fractions.
pub trait Domain: Sized {
    /// Returns (g, self/g, other/g), where g is the monic greatest common divisor.
    fn cancel(&self, other: &Self) -> (Self, Self, Self);
    /// The constant by which this polynomial must be multiplied to become monic.
    fn inverse_of_leading_coefficient(&self) -> Result<Self>;
}

/// A quotient of coprime polynomials with a monic denominator, which makes it unique.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Fraction<T> {
    pub numerator: T,
    pub denominator: T,
}

impl<T: Domain> Fraction<T>
where
    for<'a> &'a T: Add<Output = T> + Mul<Output = T>,
{
    /// With g = gcd(b, d), only a factor of g can cancel in a/b + c/d.
    pub fn sum(&self, other: &Self) -> Self {
        // Here `left` is b/g and `right` is d/g.
        let (common, left, right) = self.denominator.cancel(&other.denominator);
        let uncancelled = &(&self.numerator * &right) + &(&other.numerator * &left);
        let (_, numerator, common) = uncancelled.cancel(&common);
        let denominator = &(&left * &right) * &common;
        Fraction {
            numerator,
            denominator,
        }
    }

    /// In (a/b) (c/d), a can cancel only against d, and c only against b.
    pub fn product(&self, other: &Self) -> Self {
        let (_, a, d) = self.numerator.cancel(&other.denominator);
        let (_, c, b) = other.numerator.cancel(&self.denominator);
        Fraction {
            numerator: &a * &c,
            denominator: &b * &d,
        }
    }

    pub fn inverse(&self) -> Result<Self> {
        let scale = self.numerator.inverse_of_leading_coefficient()?;
        Ok(Fraction {
            numerator: &self.denominator * &scale,
            denominator: &self.numerator * &scale,
        })
    }
}
