//! Numbers as a ring, and products and quotients of their sparse polynomials without fractions.

use num_bigint::BigInt;
use num_rational::BigRational;

use super::coefficient::{Number, Numbers};
use super::flattening::{Moduli, common_denominator, is_polynomial};
use super::lazy_sum::NumberSum;
use super::rational::in_lowest_terms;
use super::size::lcm_of_denominators;
use crate::algebra::error::Result;
use crate::algebra::multivariate::sparse::Sparse;
use crate::algebra::ring::axioms::Ring;
use crate::algebra::ring::integers::Integers;
use crate::algebra::ring::long_integers::big_gcd;
use crate::algebra::ring::prime_field::PrimeField;
use crate::algebra::univariate::arithmetic::Polynomials;
use crate::control::Control;

/// From this length on, polynomials over the ground field are converted to integers or residues, to
/// be multiplied by Kronecker's substitution. The conversion is linear in the length and the plain
/// product quadratic; converting a coefficient costs as much as some ten products of short numbers.
/// Long fractions gain at once, since they are then cancelled once for each coefficient.
const MIN_LENGTH_FOR_KRONECKER: usize = 32;

/// The length from which the conversion pays if all coefficients are integers of one machine word.
/// It is higher because their plain products are several times cheaper.
const MIN_LENGTH_FOR_KRONECKER_OF_WORDS: usize = 256;

/// From this many products of terms on, polynomials over the moduli are flattened, so that their
/// rational coefficients can be cleared of denominators before they are multiplied. The value is a
/// rough guess, and a wrong one costs only time.
const MIN_PRODUCTS_FOR_FLATTENING: u64 = 256;

impl Ring for Numbers {
    type Element = Number;
    type Sum = NumberSum;

    fn integer(&self, value: i64) -> Number {
        value.into()
    }

    #[inline]
    fn is_zero(&self, a: &Number) -> bool {
        a.is_zero()
    }

    #[inline]
    fn plus(&self, a: &Number, b: &Number) -> Number {
        a + b
    }

    fn negated(&self, a: &Number) -> Number {
        -a
    }

    #[inline]
    fn minus(&self, a: &Number, b: &Number) -> Number {
        if b.is_zero() { a.clone() } else { a - b }
    }

    #[inline]
    fn times(&self, a: &Number, b: &Number) -> Number {
        a * b
    }

    fn inverse(&self, a: &Number) -> Result<Number> {
        a.inverse()
    }

    #[inline]
    fn add_product(&self, sum: &mut NumberSum, a: &Number, b: &Number) {
        sum.add_product(a, b);
    }

    #[inline]
    fn total(&self, sum: NumberSum) -> Number {
        sum.finish()
    }

    fn long_product(&self, a: &[Number], b: &[Number]) -> Option<Vec<Number>> {
        // With a constant factor the plain method takes one product for each coefficient, and each
        // of those products chooses its method by itself.
        let coefficients = || a.iter().chain(b);
        let mut shorter = a.len().min(b.len());
        // In the plain method a zero costs no more than a word does, and a polynomial in t^k has many.
        if shorter < MIN_LENGTH_FOR_KRONECKER_OF_WORDS {
            let terms = |list: &[Number]| list.iter().filter(|value| !value.is_zero()).count();
            shorter = terms(a).min(terms(b));
        }
        if shorter <= 1
            || shorter < MIN_LENGTH_FOR_KRONECKER_OF_WORDS
                && coefficients().all(|value| value.to_integer().is_some())
        {
            return None;
        }
        if coefficients().any(Number::has_moduli) {
            return product_over_moduli(a, b);
        }
        let is_long_fraction = |value: &Number| {
            value
                .large_rational()
                .is_some_and(|value| !value.is_integer())
        };
        let is_worthwhile = shorter >= MIN_LENGTH_FOR_KRONECKER
            || shorter > 2 && coefficients().any(is_long_fraction);
        if !is_worthwhile || !coefficients().all(Number::is_in_ground_field) {
            return None;
        }
        match coefficients().find_map(Number::as_residue) {
            None => Some(rational_product(a, b)),
            Some((_, prime)) => {
                let residue = |value: &Number| match value.as_residue() {
                    Some((residue, _)) => Some(residue),
                    None => value.to_integer().map(|integer| prime.of_word(integer)),
                };
                let [a, b] =
                    [a, b].map(|list| list.iter().map(residue).collect::<Option<Vec<_>>>());
                let product = PrimeField::new(prime).long_product(&a?, &b?)?;
                Some(
                    product
                        .into_iter()
                        .map(|value| Number::residue(value, prime))
                        .collect(),
                )
            }
        }
    }
}

/// Writes rationals over their least common denominator, and returns the numerators and that
/// denominator.
pub fn over_common_denominator(rationals: &[Number]) -> (Vec<BigInt>, BigInt) {
    let denominator = lcm_of_denominators(rationals);
    let numerator = |value: &Number| {
        let value = value.to_rational().unwrap_or_default();
        value.numer() * (&denominator / value.denom())
    };
    (rationals.iter().map(numerator).collect(), denominator)
}

/// Multiplies two polynomials over the rationals as polynomials over the integers, so that each
/// coefficient is cancelled only once.
fn rational_product(a: &[Number], b: &[Number]) -> Vec<Number> {
    let [(a, denominator_a), (b, denominator_b)] = [a, b].map(over_common_denominator);
    let (product, denominator) = (
        Polynomials(&Integers).multiply(&a, &b),
        denominator_a * denominator_b,
    );
    let fraction = |numerator: BigInt| in_lowest_terms(&numerator, &denominator).into();
    product.into_iter().map(fraction).collect()
}

/// The least common denominator of the rationals that some numbers are made of.
pub fn denominator_of_rationals<'a>(numbers: impl IntoIterator<Item = &'a Number>) -> Number {
    let (mut pending, mut rationals): (Vec<&Number>, _) =
        (numbers.into_iter().collect(), Vec::new());
    while let Some(number) = pending.pop() {
        match number.algebraic() {
            Some(value) => pending.extend(&value.coefficients),
            None => rationals.push(number),
        }
    }
    lcm_of_denominators(rationals).into()
}

/// The least multiplier that clears some numbers of all denominators, both polynomials in the
/// moduli and integers.
pub fn clearing_multiplier<'a>(numbers: impl Iterator<Item = &'a Number> + Clone) -> Number {
    let denominator = common_denominator(numbers.clone());
    let mut multiples: Vec<Number> = numbers.map(|number| number * &denominator).collect();
    multiples.push(denominator.clone());
    &denominator * &denominator_of_rationals(&multiples)
}

/// Whether one of the rationals that a number is made of is not an integer.
fn has_denominator(number: &Number) -> bool {
    match (number.to_words(), number.large_rational()) {
        (Some((_, denominator)), _) => denominator > 1,
        (_, Some(rational)) => !rational.is_integer(),
        _ => number.parts().any(has_denominator),
    }
}

/// Multiplies two polynomials in one variable whose coefficients are polynomials in the moduli, by
/// treating the moduli as further variables. `None` if that does not apply or would not pay.
fn product_over_moduli(a: &[Number], b: &[Number]) -> Option<Vec<Number>> {
    let terms = |list: &[Number]| list.iter().map(Number::terms).sum::<u64>();
    let is_small = || terms(a).saturating_mul(terms(b)) < MIN_PRODUCTS_FOR_FLATTENING;
    let coefficients = || a.iter().chain(b);
    if !coefficients().all(is_polynomial) || !coefficients().any(has_denominator) || is_small() {
        return None;
    }
    let moduli = Moduli::of(a.iter().chain(b));
    let [a, b] = [a, b].map(|list| moduli.flattened_univariate(list));
    let product = moduli.interruptibly(|control| sparse_product(&a, &b, control));
    Some(moduli.nested(&product).to_univariate())
}

/// Returns c f and c, where c makes the rational coefficients of f coprime integers. If some
/// coefficient is irrational, or all are small integers already, c is 1.
fn primitive_multiple(polynomial: &Sparse<Number>) -> (Sparse<Number>, Number) {
    let values = || polynomial.0.iter().map(|(_, coefficient)| coefficient);
    if !values().all(Number::is_rational) || values().all(|value| value.to_integer().is_some()) {
        return (polynomial.clone(), Number::ONE);
    }
    let mut numerator_gcd = BigInt::ZERO;
    for value in values().filter_map(Number::to_rational) {
        numerator_gcd = big_gcd(&numerator_gcd, value.numer());
    }
    let factor = Number::from(BigRational::new_raw(
        lcm_of_denominators(values()),
        numerator_gcd,
    ));
    (polynomial.scaled(&Numbers, &factor), factor)
}

fn times_number(polynomial: Sparse<Number>, factor: &Number) -> Sparse<Number> {
    if factor.is_one() {
        polynomial
    } else {
        polynomial.scaled(&Numbers, factor)
    }
}

/// The product. Rational coefficients are scaled to integers first, which spares a gcd in every
/// sum.
pub fn sparse_product(
    a: &Sparse<Number>,
    b: &Sparse<Number>,
    control: &Control,
) -> Result<Sparse<Number>> {
    let [(a, scale_a), (b, scale_b)] = [a, b].map(primitive_multiple);
    Ok(times_number(
        a.times(&Numbers, &b, control)?,
        &(&scale_a * &scale_b).inverse()?,
    ))
}

/// The exact quotient, or `None` if the division leaves a remainder. Rational coefficients are
/// scaled to coprime integers first, so that by Gauss's lemma an exact division meets no fraction.
pub fn sparse_quotient(
    dividend: &Sparse<Number>,
    divisor: &Sparse<Number>,
    control: &Control,
) -> Result<Option<Sparse<Number>>> {
    let [(dividend, dividend_scale), (divisor, divisor_scale)] =
        [dividend, divisor].map(primitive_multiple);
    let (quotient, factor) = (
        dividend.exact_quotient(&Numbers, &divisor, control)?,
        divisor_scale.over(&dividend_scale)?,
    );
    Ok(quotient.map(|quotient| times_number(quotient, &factor)))
}
