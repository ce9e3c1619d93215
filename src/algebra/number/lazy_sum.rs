//! Sums of products that are brought to their normal form only at the end.
//!
//! Long fractions in one sum mostly share their denominators. One division then shows that the
//! denominator so far is a multiple of the new one, which costs far less than a gcd. Products in an
//! extension are added up as polynomials in its generator, so that the sum is reduced modulo the
//! relation only once.

use std::borrow::Cow;
use std::sync::Arc;

use num_bigint::BigInt;
use num_integer::Integer;
use num_rational::BigRational;
use num_traits::{One, Zero};

use super::coefficient::{Number, NumberField, Numbers, POLYNOMIALS};
use super::rational::in_lowest_terms;
use crate::algebra::ring::axioms::Ring;
use crate::algebra::ring::long_integers::big_gcd;

/// A sum of products, whose value is `short` plus the parts in `unfinished`.
#[derive(Clone, Debug, Default)]
pub struct LazySum {
    /// The part of the sum that is kept in normal form.
    short: Number,
    unfinished: Option<Box<Unfinished>>,
}

/// The parts of a sum that are not in normal form yet.
#[derive(Clone, Debug, Default)]
struct Unfinished {
    /// A numerator and a denominator, which may have common factors.
    fraction: Option<[BigInt; 2]>,
    polynomial: Option<PolynomialSum>,
}

/// A polynomial of any degree in the generator of a level.
#[derive(Clone, Debug)]
struct PolynomialSum {
    field: Arc<NumberField>,
    coefficients: Vec<NumberSum>,
}

/// A `LazySum` for inner loops, with the value `words + others`. Products of small integers are
/// added up in `words` for as long as they fit.
#[derive(Clone, Debug, Default)]
pub struct NumberSum {
    words: i128,
    others: LazySum,
}

impl NumberSum {
    #[inline]
    pub fn add_product(&mut self, left: &Number, right: &Number) {
        if let (Some(a), Some(b)) = (left.to_integer(), right.to_integer())
            && let Some(words) = self.words.checked_add(i128::from(a) * i128::from(b))
        {
            self.words = words;
        } else if !left.is_zero() && !right.is_zero() {
            self.others.add_product(left, right);
        }
    }

    #[inline]
    pub fn finish(self) -> Number {
        let others = self.others.finish();
        match i64::try_from(self.words) {
            Ok(0) => others,
            Ok(word) => &others + &word.into(),
            Err(_) => &others + &BigInt::from(self.words).into(),
        }
    }
}

impl PolynomialSum {
    fn new(field: &Arc<NumberField>) -> Self {
        PolynomialSum {
            field: field.clone(),
            coefficients: Vec::new(),
        }
    }

    /// Adds `left * right`, where `level` is their `common_level`.
    fn add_product(&mut self, left: &Number, right: &Number, level: &Arc<NumberField>) {
        if level.rank() > self.field.rank() {
            // The sum so far becomes the constant term of a polynomial in the higher generator.
            let lower = std::mem::replace(self, PolynomialSum::new(level)).finish();
            self.add_multiple(0, &Number::ONE, &[(0, &lower)]);
        }
        level.escape_if_stopped();
        let (left, right) = (
            left.coordinates(&self.field),
            right.coordinates(&self.field),
        );
        match Numbers.long_product(left, right) {
            Some(product) => self.add_multiple(0, &Number::ONE, &nonzero_terms(&product)),
            None => {
                let terms = nonzero_terms(right);
                for &(degree, factor) in nonzero_terms(left).iter().rev() {
                    self.add_multiple(degree, factor, &terms);
                }
            }
        }
    }

    /// Adds a polynomial times `factor` times a power of the generator.
    #[inline]
    fn add_multiple(&mut self, power: usize, factor: &Number, terms: &[(usize, &Number)]) {
        let length = terms.last().map_or(0, |(degree, _)| power + degree + 1);
        if self.coefficients.len() < length {
            self.coefficients.resize_with(length, NumberSum::default);
        }
        for &(degree, value) in terms {
            self.coefficients[power + degree].add_product(factor, value);
        }
    }

    fn finish(self) -> Number {
        let coefficients = self.coefficients.into_iter().map(NumberSum::finish);
        Number::reduced_in(&self.field, POLYNOMIALS.trimmed(coefficients.collect()))
    }
}

fn nonzero_terms(polynomial: &[Number]) -> smallvec::SmallVec<[(usize, &Number); 16]> {
    let terms = polynomial.iter().enumerate();
    terms
        .filter(|(_, coefficient)| !coefficient.is_zero())
        .collect()
}

fn rational(number: &Number) -> Cow<'_, BigRational> {
    number.large_rational().map_or_else(
        || Cow::Owned(number.to_rational().unwrap_or_default()),
        Cow::Borrowed,
    )
}

/// Whether both numbers are rational, and at least one does not fit machine words.
#[inline]
fn has_long_rational(left: &Number, right: &Number) -> bool {
    left.large_rational().or(right.large_rational()).is_some()
        && left.is_rational()
        && right.is_rational()
}

/// The product of two integers of which at least one is long. Any other numbers give `None`.
fn long_integer_product(left: &Number, right: &Number) -> Option<BigInt> {
    let long = |number| {
        Number::large_rational(number)
            .filter(|value| value.is_integer())
            .map(BigRational::numer)
    };
    match (long(left), long(right)) {
        (Some(left), Some(right)) => Some(left * right),
        (Some(left), None) => Some(left * right.to_integer()?),
        (None, right) => Some(right? * left.to_integer()?),
    }
}

impl LazySum {
    pub fn of_products<'a>(pairs: impl Iterator<Item = (&'a Number, &'a Number)>) -> Number {
        let mut sum = LazySum::default();
        pairs.for_each(|(left, right)| sum.add_product(left, right));
        sum.finish()
    }

    /// Whether this product is cheaper as part of a `LazySum` than on its own.
    #[inline]
    pub fn is_long(left: &Number, right: &Number) -> bool {
        has_long_rational(left, right) || left.common_level(right).is_some()
    }

    #[inline]
    pub fn add_product(&mut self, left: &Number, right: &Number) {
        if has_long_rational(left, right) {
            self.add_long(left, right);
        } else if let Some(level) = left.common_level(right) {
            let polynomial = &mut self.unfinished.get_or_insert_default().polynomial;
            polynomial
                .get_or_insert_with(|| PolynomialSum::new(level))
                .add_product(left, right, level);
        } else if self.short.large_rational().is_some() {
            // Short products can add up to a long number.
            let sum = std::mem::replace(&mut self.short, left * right);
            self.add_long(&sum, &Number::ONE);
        } else {
            self.short.add_product(left, right);
        }
    }

    /// Adds the product of two rationals to the unreduced fraction.
    fn add_long(&mut self, left: &Number, right: &Number) {
        let fraction = &mut self.unfinished.get_or_insert_default().fraction;
        if let Some([numerator, denominator]) = fraction
            && denominator.is_one()
            && let Some(product) = long_integer_product(left, right)
        {
            *numerator += product;
            return;
        }
        let (left, right) = (rational(left), rational(right));
        let (product_numerator, product_denominator) =
            (left.numer() * right.numer(), left.denom() * right.denom());
        let Some([numerator, denominator]) = fraction else {
            *fraction = Some([product_numerator, product_denominator]);
            return;
        };
        let (quotient, remainder) = denominator.div_rem(&product_denominator);
        if remainder.is_zero() {
            *numerator += product_numerator * quotient;
            return;
        }
        // This is the gcd of the two denominators. The new denominator is their least common
        // multiple.
        let common = big_gcd(&product_denominator, &remainder);
        let missing = product_denominator / &common;
        *numerator = &*numerator * &missing + product_numerator * (&*denominator / common);
        *denominator *= missing;
    }

    #[inline]
    pub fn finish(self) -> Number {
        match self.unfinished {
            None => self.short,
            Some(unfinished) => unfinished.added_to(self.short),
        }
    }
}

impl Unfinished {
    fn added_to(self, mut sum: Number) -> Number {
        if let Some([numerator, denominator]) = self.fraction {
            sum += &in_lowest_terms(&numerator, &denominator).into();
        }
        if let Some(polynomial) = self.polynomial {
            sum += &polynomial.finish();
        }
        sum
    }
}

impl From<Number> for LazySum {
    fn from(short: Number) -> LazySum {
        LazySum {
            short,
            unfinished: None,
        }
    }
}

#[cfg(test)]
#[test]
fn a_long_sum_is_the_sum_of_its_products() {
    let fraction = |k: u64| {
        Number::ratio(-(k as i64) - 2, 3 + k as i64 % 4)
            .power(9 * (k % 11))
            .unwrap()
    };
    let mut sum = LazySum::default();
    (0..60).for_each(|k| sum.add_product(&fraction(k), &fraction(k + 3)));
    assert_eq!(
        sum.finish(),
        (0..60).map(|k| &fraction(k) * &fraction(k + 3)).sum()
    );
}
