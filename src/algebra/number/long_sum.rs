//! Sums of products of long fractions, brought to lowest terms only at the end.
//!
//! The summands of one sum mostly share their denominators. A division then shows that the common
//! one will do, at a small part of the cost of a common divisor.

use std::borrow::Cow;

use num_bigint::BigInt;
use num_integer::Integer;
use num_rational::BigRational;
use num_traits::{One, Zero};

use super::coefficient::Number;
use super::rational::in_lowest_terms;
use crate::algebra::ring::long_integers::big_gcd;

/// The products that have no long fraction as a factor go to `short`.
#[derive(Clone, Debug, Default)]
pub struct LongSum {
    short: Number,
    /// A numerator and a denominator.
    long: Option<Box<[BigInt; 2]>>,
}

fn rational(number: &Number) -> Cow<'_, BigRational> {
    number.large_rational().map_or_else(
        || Cow::Owned(number.to_rational().unwrap_or_default()),
        Cow::Borrowed,
    )
}

/// `None` unless both are whole, and one of them is long.
fn whole_product(left: &Number, right: &Number) -> Option<BigInt> {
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

impl LongSum {
    pub fn of_products<'a>(pairs: impl Iterator<Item = (&'a Number, &'a Number)>) -> Number {
        let mut sum = LongSum::default();
        pairs.for_each(|(left, right)| sum.add_product(left, right));
        sum.finish()
    }

    /// Whether this product gains from waiting.
    #[inline]
    pub fn is_long(left: &Number, right: &Number) -> bool {
        left.large_rational().or(right.large_rational()).is_some()
            && left.is_rational()
            && right.is_rational()
    }

    #[inline]
    pub fn add_product(&mut self, left: &Number, right: &Number) {
        if LongSum::is_long(left, right) {
            self.add_long(left, right);
        } else if self.short.large_rational().is_some() {
            // Short products can add up to a long number.
            let sum = std::mem::replace(&mut self.short, left * right);
            self.add_long(&sum, &Number::ONE);
        } else {
            self.short.add_product(left, right);
        }
    }

    fn add_long(&mut self, left: &Number, right: &Number) {
        if let Some([numerator, denominator]) = self.long.as_deref_mut()
            && denominator.is_one()
            && let Some(product) = whole_product(left, right)
        {
            *numerator += product;
            return;
        }
        let (left, right) = (rational(left), rational(right));
        let (above, below) = (left.numer() * right.numer(), left.denom() * right.denom());
        let Some([numerator, denominator]) = self.long.as_deref_mut() else {
            self.long = Some(Box::new([above, below]));
            return;
        };
        let (quotient, rest) = denominator.div_rem(&below);
        if rest.is_zero() {
            *numerator += above * quotient;
            return;
        }
        let common = big_gcd(&below, &rest);
        let missing = below / &common;
        *numerator = &*numerator * &missing + above * (&*denominator / common);
        *denominator *= missing;
    }

    /// False may be said of a zero.
    pub fn is_plainly_zero(&self) -> bool {
        self.short.is_zero() && self.long.is_none()
    }

    pub fn finish(self) -> Number {
        match self.long.as_deref() {
            Some([numerator, denominator]) if !numerator.is_zero() => {
                &self.short + &in_lowest_terms(numerator, denominator).into()
            }
            _ => self.short,
        }
    }
}

impl From<Number> for LongSum {
    fn from(short: Number) -> LongSum {
        LongSum { short, long: None }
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
    let mut sum = LongSum::default();
    (0..60).for_each(|k| sum.add_product(&fraction(k), &fraction(k + 3)));
    assert_eq!(
        sum.finish(),
        (0..60).map(|k| &fraction(k) * &fraction(k + 3)).sum()
    );
}
