//! The ring of dense polynomials in one variable.

use crate::algebra::error::{Error, Result};
use crate::algebra::ring::axioms::Ring;

/// The coefficients of a polynomial, the lowest first and without trailing zeros.
pub type Univariate<R> = Vec<<R as Ring>::Element>;

/// The polynomials over a ring.
pub struct Polynomials<'a, R>(pub &'a R);

impl<R> Clone for Polynomials<'_, R> {
    fn clone(&self) -> Self {
        *self
    }
}

impl<R> Copy for Polynomials<'_, R> {}

impl<R: Ring> Polynomials<'_, R> {
    /// Removes trailing zeros.
    pub fn trimmed(self, mut coefficients: Univariate<R>) -> Univariate<R> {
        while coefficients.last().is_some_and(|last| self.0.is_zero(last)) {
            coefficients.pop();
        }
        coefficients
    }

    /// The terms whose degree is below `length`.
    pub fn truncated(self, mut polynomial: Univariate<R>, length: usize) -> Univariate<R> {
        polynomial.truncate(length);
        self.trimmed(polynomial)
    }

    pub fn add(self, left: &[R::Element], right: &[R::Element]) -> Univariate<R> {
        let (long, short) = if left.len() < right.len() {
            (right, left)
        } else {
            (left, right)
        };
        let mut sum = Vec::with_capacity(long.len());
        sum.extend(long.iter().zip(short).map(|(a, b)| self.0.plus(a, b)));
        sum.extend_from_slice(&long[short.len()..]);
        self.trimmed(sum)
    }

    pub fn difference(self, left: &[R::Element], right: &[R::Element]) -> Univariate<R> {
        let mut difference = left.to_vec();
        difference.resize(left.len().max(right.len()), R::Element::default());
        for (entry, subtrahend) in difference.iter_mut().zip(right) {
            *entry = self.0.minus(entry, subtrahend);
        }
        self.trimmed(difference)
    }

    pub fn scaled(self, polynomial: &[R::Element], factor: &R::Element) -> Univariate<R> {
        let terms = polynomial.iter().map(|value| self.0.times(value, factor));
        self.trimmed(terms.collect())
    }

    /// The coefficient of one degree in a product.
    #[inline]
    fn convolution(self, left: &[R::Element], right: &[R::Element], degree: usize) -> R::Element {
        let start = (degree + 1).saturating_sub(right.len()).min(left.len());
        let descending = right[..right.len().min(degree + 1)].iter().rev();
        self.0.dot(left[start..].iter().zip(descending))
    }

    pub fn multiply(self, left: &[R::Element], right: &[R::Element]) -> Univariate<R> {
        if left.is_empty() || right.is_empty() {
            return Vec::new();
        } else if let (polynomial, [constant]) | ([constant], polynomial) = (left, right) {
            return self.scaled(polynomial, constant);
        }
        self.trimmed(self.0.long_product(left, right).unwrap_or_else(|| {
            let degrees = 0..left.len() + right.len() - 1;
            degrees
                .map(|degree| self.convolution(left, right, degree))
                .collect()
        }))
    }

    pub fn product<'p>(self, factors: impl IntoIterator<Item = &'p Univariate<R>>) -> Univariate<R>
    where
        R::Element: 'p,
    {
        let factors = factors.into_iter();
        factors.fold(vec![self.0.one()], |product, factor| {
            self.multiply(&product, factor)
        })
    }

    /// The sum of the products of some pairs. Each coefficient is reduced once.
    pub fn sum_of_products<'p>(
        self,
        pairs: impl Iterator<Item = (&'p Univariate<R>, &'p Univariate<R>)>,
    ) -> Univariate<R>
    where
        R::Element: 'p,
    {
        let mut sums: Vec<R::Sum> = Vec::new();
        for (left, right) in pairs.filter(|(_, right)| !right.is_empty()) {
            sums.resize(sums.len().max(left.len() + right.len()), R::Sum::default());
            for (degree, a) in left.iter().enumerate().filter(|(_, a)| !self.0.is_zero(a)) {
                for (sum, b) in sums[degree..].iter_mut().zip(right) {
                    self.0.add_product(sum, a, b);
                }
            }
        }
        self.trimmed(sums.into_iter().map(|sum| self.0.total(sum)).collect())
    }

    /// The value at a point, by Horner's rule.
    pub fn value_at(self, polynomial: &[R::Element], point: &R::Element) -> R::Element {
        let step = |sum, coefficient| self.0.plus(&self.0.times(&sum, point), coefficient);
        polynomial.iter().rev().fold(R::Element::default(), step)
    }

    pub fn monic(self, polynomial: &[R::Element]) -> Result<Univariate<R>> {
        let leading = polynomial.last().ok_or(Error::DivisionByZero)?;
        Ok(self.scaled(polynomial, &self.0.inverse(leading)?))
    }

    pub fn derivative(self, polynomial: &[R::Element]) -> Univariate<R> {
        let terms = polynomial.iter().zip(0..).skip(1);
        let lowered = terms.map(|(value, degree)| self.0.times(value, &self.0.integer(degree)));
        self.trimmed(lowered.collect())
    }

    /// Quotient and remainder by a monic divisor.
    pub fn divide(
        self,
        dividend: &[R::Element],
        monic: &[R::Element],
    ) -> (Univariate<R>, Univariate<R>) {
        let degree = monic.len() - 1;
        if dividend.len() <= degree {
            return (Vec::new(), self.trimmed(dividend.to_vec()));
        }
        // Each coefficient of the dividend is that of quotient times divisor, plus the remainder's.
        let mut quotient = vec![R::Element::default(); dividend.len() - degree];
        for index in (0..quotient.len()).rev() {
            let known = self.0.dot(
                quotient[index + 1..]
                    .iter()
                    .zip(monic[..degree].iter().rev()),
            );
            quotient[index] = self.0.minus(&dividend[index + degree], &known);
        }
        let remainder = (0..degree)
            .map(|at| {
                self.0
                    .minus(&dividend[at], &self.convolution(&quotient, monic, at))
            })
            .collect();
        (self.trimmed(quotient), self.trimmed(remainder))
    }

    /// Divides a polynomial that is not zero by a monic one as often as possible, and tells how often.
    pub fn remove_factor(self, polynomial: &mut Univariate<R>, monic: &[R::Element]) -> u32 {
        let mut multiplicity = 0;
        while let (quotient, remainder) = self.divide(polynomial, monic)
            && remainder.is_empty()
        {
            (*polynomial, multiplicity) = (quotient, multiplicity + 1);
        }
        multiplicity
    }

    /// The first `length` terms of the power series 1/f. Newton's step r -> r (2 - f r) doubles the
    /// number of right terms.
    pub fn reciprocal(self, series: &[R::Element], length: usize) -> Result<Univariate<R>> {
        let constant = series.first().ok_or(Error::DivisionByZero)?;
        let (mut reciprocal, mut precision) = (vec![self.0.inverse(constant)?], 1);
        while precision < length {
            precision = length.min(2 * precision);
            let product = self.multiply(&series[..series.len().min(precision)], &reciprocal);
            let correction =
                self.difference(&[self.0.integer(2)], &self.truncated(product, precision));
            reciprocal = self.truncated(self.multiply(&reciprocal, &correction), precision);
        }
        Ok(reciprocal)
    }
}
